"""A formula as a Brazilian economist means it, in LaTeX that the site's MathJax and the PDF both read alike."""

import re
from functools import cache
from importlib.metadata import distribution
from pathlib import Path

from taxas.language import tr
from taxas_tool.publish.delimiters import escape_prices

MATHJAX = Path(str(distribution("sphinx-mathjax-offline").locate_file("sphinx-mathjax-offline"))).joinpath(
    "static", "mathjax", "tex-svg-full.js"
)

_END = r"(?![a-zA-Z])"  # of a command's name
_PERCENT_SIGN = re.compile(r"(?<=[^\\\s])%|(?<=\d) %|(?<=\\[,;:]) %")  # any other % starts a comment
_COMMENT = re.compile(r"(?m)^[ \t]*%.*\n?|(?<!\\)%.*")
_REWRITES = {
    r"\\label\{[^}]*\}": "",
    rf"\\bm{_END}": r"\\boldsymbol",
    rf"\\bold{_END}": r"\\mathbf",
    rf"\\dd{_END}": r"\\mathrm{d}",
    rf"\\emph{_END}": r"\\textit",
    rf"\\(sgn|tr|sen|tg){_END}": r"\\operatorname{\1}",
    r"\\(begin|end)\{displaymath\}": "",
    "[\xa0\u2000-\u200a\u202f]": " ",
    "[\u200b\u2060-\u2064\ufeff]": "",  # Word's equations leave these, which show nothing
}
_TEXT = re.compile(r"(\\(?:text[a-z]*|mbox|tag|operatorname)\*?\s*\{(?:[^{}]|\{[^{}]*\})*\})")
_CURRENCY_SIGN = re.compile(r"(?<=[A-Za-z])\$")
_NUMBERS = re.compile(r"\d[\d.]*(,\d[\d.]*)+")  # digits with commas and no space
# What comes before and after a pair, as in \max(0,1 - x), x \in [0,1], \{1,2\} and N(0,1).
_BEFORE_PAIR = re.compile(r"(\\(max|min|in)\s*(\\left)?(\\?[(\[{])|\\\{|\\sim\s*\S*[NU]\}?(\\left)?[(\[])\s*\Z")
_REST_OF_PAIR = re.compile(r"[^,;]*?(\)|\]|\\\})")
_REST_OF_LIST = re.compile(r",\s*(\\[lc]?dots|\.\.\.|…)")
# LaTeX raises or lowers one character: 1,08^10 is 1,08¹ and then a 0.
_LOOSE_SCRIPT = re.compile(r"(?<!\\)[_^]\s*(\d[.,]?\d+|[-+]\w+|\([^()]*\)?|[a-z]{3,}(?![a-z]*[_^]))")


class FormulaError(ValueError):
    """Why a formula cannot be shown as it was meant, in the user's language."""


def _mark_decimal_comma(number: re.Match[str]) -> str:
    """Put braces around a number's comma, which LaTeX would follow with a space. A list keeps its commas."""
    before = number.string[: number.start()]
    after = number.string[number.end() :]
    is_list = number[0].count(",") > 1 or _REST_OF_LIST.match(after)
    is_pair = _BEFORE_PAIR.search(before) and _REST_OF_PAIR.match(after)
    if is_list or is_pair or before.endswith(("^", "_")):
        return number[0]
    return number[0].replace(",", "{,}")


def _tidied_mathematics(tex: str) -> str:
    return _NUMBERS.sub(_mark_decimal_comma, _CURRENCY_SIGN.sub(r"\\$", tex))


def _tidied_text(tex: str) -> str:
    r"""Escape the signs in a `\text{…}` that MathJax would refuse, and take out of it any `$…$`."""
    command, _, content = tex.removesuffix("}").partition("{")
    pieces = re.split(r"(?<!\\)\$", escape_prices(content))  # texts and mathematics, by turns
    texts = [re.sub(r"(?<!\\)[_&#]", r"\\\g<0>", text) for text in pieces[0::2]]
    pieces[0::2] = [f"{command}{{{text}}}" for text in texts]
    pieces[1::2] = map(_tidied_mathematics, pieces[1::2])
    return "".join(pieces)


def tidied(tex: str) -> str:
    """Return a formula in which `8,5%` is a percentage and `R$` is money, and which has no comment or label."""
    tex = _COMMENT.sub("", _PERCENT_SIGN.sub(r"\\%", tex))
    for pattern, replacement in _REWRITES.items():
        tex = re.sub(pattern, replacement, tex)
    parts = _TEXT.split(tex)  # mathematics and texts, by turns
    parts[0::2] = map(_tidied_mathematics, parts[0::2])
    parts[1::2] = map(_tidied_text, parts[1::2])
    return "".join(parts)


@cache
def _mathjax_names() -> frozenset[str]:
    """Return the keys of all tables in MathJax's script, among which are its commands."""
    return frozenset(re.findall(r'[{,](?:"\\\\)?([A-Za-z]+)"?:["[]', MATHJAX.read_text(encoding="utf-8")))


def check_formula(tex: str) -> None:
    """Refuse a tidied formula that would be drawn with no error, but not as meant, or only in the PDF."""
    mathematics = _TEXT.sub("{}", tex).replace("\\\\", " ")
    if loose := _LOOSE_SCRIPT.search(mathematics):
        sign = loose[0][0]
        mended = f"{sign}{{{loose[1].strip('()')}}}"
        raise FormulaError(tr("{sign} takes one character only; write {mended}", sign=sign, mended=mended))
    if stray := re.search(r"(?<!\\)[$#]", mathematics):
        raise FormulaError(tr("it has a {sign} inside it; close the formula, or write \\{sign}", sign=stray[0]))
    for name in re.findall(r"\\([a-zA-Z]+)", mathematics):
        if name in ("ref", "eqref"):
            raise FormulaError(tr("it holds a reference; write {example} outside it", example="{eq}`…`"))
        if name not in _mathjax_names():
            raise FormulaError(unknown_command(f"\\{name}"))


def unknown_command(command: str) -> str:
    """Return the reason to refuse a formula that has this command."""
    return tr("{command} is not a known command; check its spelling, or use plain LaTeX", command=command)
