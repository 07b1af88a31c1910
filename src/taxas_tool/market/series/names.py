"""What a file calls its series, and whether that is the name of another one."""

import re
from collections.abc import Iterable
from enum import Enum, auto
from typing import NamedTuple

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.words import fold
from taxas_tool.market.series.roles import BRAZIL, Role

# How publishers and users name the series that get mixed up. A role's `kin` are those that may name its own.
_KNOWN = {
    "treasury": r"\b(d?gs|gt|usgg|ust|riflgfc[my]) ?\d\d?(y|yr|mo)?\b|\b[tf][nyv]x\b|treasur(y|ies)|\bt bond",
    "tips": r"\b(d?fii|gtii)\d|\btips\b",
    "breakeven": r"\bt\d+yie|breakeven|inflacao implicita",
    "fed": r"fedfunds|fed funds|\bdff\b|\bsofr\b|\blibor\b|\bvix(cls)?\b",
    "sp500": r"\bs ?p ?500|\bgspc\b|\bspxt?\b|\bspy\b",
    "stocks": r"nasdaq|russell|\bixic\b|\bdji\b|dow jones industrial|\bmsci\b|\bibrx|\bifix\b",
    "ibovespa": r"\bibov|bvsp",
    "cds": r"\bcds(\d|\b)",
    "embi": r"\bembi",
    "exchange": r"usd ?brl|brl ?usd|\bbrl x\b|\bptax\b|\bcambio\b|exchange rate|dexbzus",
    "selic": r"\bselic\b|\bcdi\b|\bsgs ?(4390|432|4189)\b",
    "development": r"\btj?lp\b",
    "di": r"\bdi1?\b",
    "futures": r"\b(dap|ddi|frc|dol|wdo|ind|win)[fghjkmnquvxz]\d\d\b",
    "debentures": r"debentur",
    "ipca": r"ipca|\bsgs ?433\b",
    "prices": r"\binpc\b|\bigp|\bpce",
    "inflation": r"inflacao|inflation",
    "roic": r"\broic\b",
    "issuance": r"dpmfi|emiss|issuance",
    "cpi": r"\bcpi",
    "ida": r"\bida\b|\bida(ipca|geral|di)",
    "ntnb": r"\bntn ?b|tesouro ipca",
    "bonds": r"\b(ltn|lft)(\b|\d)|\bntn ?[cf](\b|\d)|prefixado|\bima\b|tesouro (renda|educa)",
}
_COUNTRIES = (
    r"argentin|bolivia|\bchile|colombia|costa rica|dominican|e[cq]uador|el salvador|guatemala|honduras|\bmexic|panama"
    r"|paragua[iy]|\bperu\b|urugua[iy]|venezuela|turk|turquia|africa|russia"
    r"|german|alemanha|\bital|\bspain|espanha|\bfranc[ea]\b|portugal|\buk\b|united kingdom|reino unido"
    r"|\bindia\b|\bchina|\bjapa[no]|canada|indonesia|korea|coreia|australia"
)
_SPAN = r"\b(ultimos|last|past) \d+ ?(y|anos|years)\b"  # how long the file is, not how long the bond


class NameKind(Enum):
    """Where a file names its series."""

    HEADING = auto()
    TITLE = auto()
    LABEL = auto()
    SHEET = auto()
    FILE = auto()


class SeriesName(NamedTuple):
    """One of the things that a column is called."""

    kind: NameKind
    text: str


def _is_unrelated(role: Role, words: str) -> bool:
    """Tell whether some folded words name only series that are no kin of the role's, or another country."""
    named = {series for series, pattern in _KNOWN.items() if re.search(pattern, words)}
    if len(named) > 1:
        named.discard("inflation")  # in `Inflação - INPC`, the index decides
    if named and named.isdisjoint(role.kin):
        return True
    return bool(re.search(_COUNTRIES, words)) and not re.search(BRAZIL, words)


def names_another_series(role: Role, name: str) -> bool:
    """Tell whether a name is that of an unrelated series, another country's, or a near relative of the role's."""
    if role.code and re.fullmatch(role.code, name.upper()):
        return False  # a security's code may spell anything
    words = re.sub(_SPAN, "", fold(name))
    if role.kin and _is_unrelated(role, words):
        return True
    if role.never and re.search(role.never, words):
        return True
    if role.foreign and re.search(role.foreign, words):
        return not role.is_tagged(words)
    return False


def name_of_another_series(role: Role, names: Iterable[SeriesName]) -> SeriesName | None:
    """Return the name that shows a column to be another series. The nearest one that tells either way decides."""
    for name in names:
        if names_another_series(role, name.text):
            return name
        if role.is_tagged(re.sub(_SPAN, "", fold(name.text))):
            break
    return None


def _not_the_series(name: SeriesName) -> str:
    """Say that a name is another series', and what to do about it."""
    text = f"{name.text:.80}"
    mend = tr("give the right file or column, or declare it with the key 'substitute: ITS NAME'")
    match name.kind:
        case NameKind.HEADING:
            problem = tr("the heading '{name}' is not this role's series", name=text)
            return f"{problem}; {mend}"
        case NameKind.TITLE:
            problem = tr("the title '{name}' is not this role's series", name=text)
        case NameKind.LABEL:
            problem = tr("the label '{name}' is not this role's series", name=text)
        case NameKind.SHEET:
            problem = tr("the sheet's name '{name}' is not this role's series", name=text)
        case NameKind.FILE:
            problem = tr("the file's name '{name}' is not this role's series", name=text)
    return f"{problem}; {mend}; " + tr("if that name misleads, change it")


def refuse_other_series(file: str, role: Role, names: Iterable[SeriesName]) -> None:
    """Refuse a column that is named as another series."""
    if name := name_of_another_series(role, names):
        raise InputError(f"{file}: {_not_the_series(name)}")
