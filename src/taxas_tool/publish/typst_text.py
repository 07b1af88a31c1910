"""Text for Typst. Text is always a quoted string, so nothing that a user wrote is ever markup."""

import re
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from fontTools.ttLib import TTFont

# Behind Typst's own fonts, for letters that they lack.
FALLBACK_FONT = Path(str(find_spec("matplotlib").origin)).parent / "mpl-data/fonts/ttf/DejaVuSans.ttf"  # type: ignore[union-attr]
_BEYOND_LATIN_1 = re.compile(r"[^\n -ÿ]")
_LONG_WORD = re.compile(r"(?<!\S)(?!https?://)\S{33,}")
# What Word and chatbots leave in a text, and no reader sees: marks of no width, and spaces of other widths.
_UNSEEN = str.maketrans(
    dict.fromkeys("\u200b\u2060\ufe0e\ufe0f\ufeff", "")
    | dict.fromkeys("\u2007\u202f", "\xa0")
    | dict.fromkeys("\t\n\u2002\u2003\u2004\u2005\u2006\u2008\u2009\u200a\u2028", " ")
)
_MAY_BREAK = "\0"  # no text has it once it is `legible`


@cache
def _printable() -> frozenset[int]:
    """Return the code points that the fallback font can draw."""
    return frozenset(code for code in TTFont(FALLBACK_FONT).getBestCmap() if chr(code).isprintable())


def quote(text: str) -> str:
    """Return a Typst string literal."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\r", "\\r").replace("\n", "\\n") + '"'


def _drawn_or_spelt(found: re.Match[str]) -> str:
    code = ord(found[0])
    return found[0] if code in _printable() else f"[U+{code:04X}]"


def legible(text: str) -> str:
    """Spell out any character that no font here can draw, since PDF/A forbids a missing glyph."""
    return _BEYOND_LATIN_1.sub(_drawn_or_spelt, text)


def undrawable(text: str) -> list[str]:
    """Return the characters that `prose` would have to spell out, each once. Line ends are no part of a text."""
    found = _BEYOND_LATIN_1.findall(text.translate(_UNSEEN).replace("\r", ""))
    return [character for character in dict.fromkeys(found) if ord(character) not in _printable()]


def _mark_breaks(word: re.Match[str]) -> str:
    return _MAY_BREAK.join(re.findall(".{1,16}", word[0]))


def prose(text: str) -> str:
    """Return text as Typst content. A very long word, such as a hash, may break at the end of a line."""
    line = legible(text.translate(_UNSEEN))
    pieces = _LONG_WORD.sub(_mark_breaks, line).split(_MAY_BREAK)
    return "#h(0pt)".join(f"#{quote(piece)}" for piece in pieces)
