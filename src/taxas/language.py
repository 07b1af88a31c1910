"""Messages in the user's language. They are written in English, and one gettext catalog holds their Portuguese.

`tr` gives a message for the terminal alone. `bilingual` gives one in both languages, for whatever is also stored or
printed in a document: no file may depend on the language of whoever made it.
"""

import gettext
import os
import sys
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from string import Formatter
from typing import Any, Literal

Language = Literal["en", "pt"]
DOMAIN = "taxas"
LOCALE = "pt_BR"
CATALOGS = Path(__file__).with_name("locale")
_WINDOWS_PORTUGUESE = 0x16  # the low ten bits of a language's id, whatever its country


def chosen_language() -> str:
    """Return what `TAXAS_LANG` names, without a country: `pt_BR.UTF-8` gives `pt`."""
    return _without_country(os.environ.get("TAXAS_LANG", ""))


def _without_country(locale: str) -> str:
    name = locale.strip().strip("\"'").lower()
    for separator in "_-.:@":
        name = name.partition(separator)[0]
    return name


def _system_language() -> str:
    """Return the language of the first of gettext's variables that is set, or else that of Windows' menus."""
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        name = _without_country(os.environ.get(variable, ""))
        if name not in ("", "c", "posix"):
            return name
        if name and sys.platform != "win32":  # on Windows, a shell sets `C.UTF-8` for its encoding alone
            return "en"
    if sys.platform == "win32":
        import ctypes

        if ctypes.windll.kernel32.GetUserDefaultUILanguage() & 0x3FF == _WINDOWS_PORTUGUESE:
            return "pt"
    return "en"


def language() -> Language:
    """Return the user's language: that of `TAXAS_LANG`, or else the system's. Any but Portuguese gives English."""
    name = chosen_language()
    if name not in ("en", "pt"):
        name = _system_language()
    return "pt" if name == "pt" else "en"


@dataclass(frozen=True)
class Bilingual:
    """A text in both languages. Printed, or put in an f-string, it is in the user's."""

    english: str
    portuguese: str

    def __str__(self) -> str:
        return self.portuguese if language() == "pt" else self.english

    def __format__(self, spec: str) -> str:
        return format(str(self), spec)


def joined(parts: Iterable[Bilingual | str], separator: str = ", ") -> Bilingual:
    """Join texts in each language. A plain `str`, such as a name from a user's file, is the same in both."""
    pairs = [part if isinstance(part, Bilingual) else Bilingual(part, part) for part in parts]
    english = separator.join(pair.english for pair in pairs)
    portuguese = separator.join(pair.portuguese for pair in pairs)
    return Bilingual(english, portuguese)


class _English(Formatter):
    """Fills in an English message."""

    def format_field(self, value: Any, format_spec: str) -> str:
        return format(value.english if isinstance(value, Bilingual) else value, format_spec)


class _Portuguese(Formatter):
    """Fills in a Portuguese message, in which a number has a decimal comma."""

    def format_field(self, value: Any, format_spec: str) -> str:
        if isinstance(value, Bilingual):
            return format(value.portuguese, format_spec)
        written = format(value, format_spec)
        if isinstance(value, int | float):
            return written.translate(str.maketrans(".,-", ",.−"))
        return written


@cache
def _catalog() -> gettext.NullTranslations:
    return gettext.translation(DOMAIN, CATALOGS, [LOCALE])


def bilingual(message: str, /, **values: object) -> Bilingual:
    """Return a message in both languages, with `values` in its `{placeholders}`. A value may be bilingual too."""
    translation = _catalog().gettext(message)
    return Bilingual(_English().format(message, **values), _Portuguese().format(translation, **values))


def bilingual_plural(one: str, many: str, count: int, /, **values: object) -> Bilingual:
    """Return, in both languages, the message that fits `count`, which is also one of its values."""
    message = one if count == 1 else many
    translation = _catalog().ngettext(one, many, count)
    values["count"] = count
    return Bilingual(_English().format(message, **values), _Portuguese().format(translation, **values))


def tr(message: str, /, **values: object) -> str:
    """Translate a message into the user's language, with `values` in its `{placeholders}`."""
    return str(bilingual(message, **values))


def tr_plural(one: str, many: str, count: int, /, **values: object) -> str:
    """Translate the message that fits `count`, which is also one of its values."""
    return str(bilingual_plural(one, many, count, **values))
