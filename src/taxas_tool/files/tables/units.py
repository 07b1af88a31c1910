"""The unit that a heading or a title states, against the unit that a field is read in."""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import FRACTIONS, Spec
from taxas.notation.words import fold, listing
from taxas_tool.files.tables.options import Unit

SCALES = {"fraction": 1, "percent": 100, "bp": 10_000}
FOREIGN = re.compile(r"U\$|US ?\$|[€£¥]|\b(USD|EUR|GBP|JPY|CHF|CNY)\b", re.IGNORECASE)

_MONEY = {  # in R$ million; a longer name stands before any that it holds
    "R$ bilhões": (Fraction(1000), r"mil milhoes|bi|bil|bilh(ao|oes)|billions?|bn|(?<=brl )b"),
    "R$ trilhões": (Fraction(10**6), r"tri|trilh(ao|oes)|trillions?"),
    "R$ milhões": (Fraction(1), r"mi|mm|mn|mln|mio|milh(ao|oes)|millions?|(?<=brl )m"),
    "R$ mil": (Fraction(1, 1000), r"mil|milhar(es)?|thousands?|k"),
    "R$": (Fraction(1, 10**6), r"brl"),
}
_SCALES_IN_FIGURES = {"milhões": r"1[.,]000[.,]000|10\^?6|10⁶", "mil": r"1[.,]?000|['’]?000|10\^?3|10³"}
_MONTHS = {  # in each unit of time; days and weeks are known only to be refused
    "meses": (1, r"mes|meses|months?"),
    "trimestres": (3, r"trimestres?|quarters?"),
    "semestres": (6, r"semestres?|semesters?"),
    "anos": (12, r"anos?|years?|yrs?"),
    "dias": (0, r"dias?|days?|du|semanas?|weeks?"),
}
_NOT_YEARLY = (
    r"a ?m|a [dts]|p m|(ao|por|per) (mes|dia|trimestre|semestre|month|day|quarter)|pct (mes|dia)"
    r"|mensa(l|is)|trimestra(l|is)|semestra(l|is)|diari[ao]s?|monthly|quarterly|daily"
)
_OF_AN_INDEX = r"pct d[ao] (cdi|di|selic|tjlp|tlp|ipca)"
_FRACTION = r"fracao|fracoes|fractions?|decimal|decimais"
_WORDS = "|".join(
    [
        *(pattern for _, pattern in (*_MONEY.values(), *_MONTHS.values())),
        _NOT_YEARLY,
        _FRACTION,
        "foreign|pct|a ?a|ao ano|p p|bps?|pb|pontos base",
    ]
)
_ONLY_UNITS = re.compile(rf"((em|in|de|of) )?({_WORDS})( ((de|of) )?({_WORDS}))*")
_TAIL = re.compile(r"(?:[(\[:;]|, | [-–—] )([^()\[\]:;–—]*(?:[$€£%]|\w{3})[^()\[\]:;–—]*)")  # as in `Carteira (R$)`
_IN_PORTUGUESE = {"percent": "%", "bp": "pontos-base", "fraction": "frações", "fractions": "frações"}


def unit_name(unit: str) -> Bilingual:
    """Name a unit in a message. Those of money and of time have only their Portuguese names."""
    if not unit:
        return bilingual("plain numbers")
    return Bilingual(unit, _IN_PORTUGUESE.get(unit, unit))


def _all_of(units: list[str]) -> Bilingual:
    """List some units of money or of time."""
    return Bilingual(listing(units, "and"), listing(units))


def _words(text: str) -> str:
    """Fold a text, turning its signs into words. An amount, like the one in `obra de R$ 2 bi`, states no unit."""
    text = re.sub(r"R\$ ?/ ?US\$|US\$ ?/ ?R\$", " ", text[:1000])  # an exchange rate
    for word, figure in _SCALES_IN_FIGURES.items():
        text = re.sub(rf"(?i)(\$|\bx|×|\(|^) ?({figure})(,00)?\s*(?=$|[)\]])", rf"\1 {word}", text)
    text = re.sub(r"\$ ?1,00\b", "$ ", text)
    text = re.sub(r"(?i)(R|US)?[$€] ?\d[\d.,]*( ?(mil|mi|bi|tri|[mb]ilh\w+)\b)?|\d[\d.,]* ?%", " ", text)  # amounts
    text = FOREIGN.sub(" foreign ", text)
    text = re.sub(r"(?i)R ?\$|(\bem |\bde |\bin |[(\[]|^)reais\b", r" \1 brl ", text)
    text = re.sub(r"(?i)\$|\b(d[óo]lares|dollars|euros)\b", " foreign ", text)
    return fold(text.replace("%", " pct "))


def _has(pattern: str, words: str) -> bool:
    """Tell whether a pattern matches whole words of a folded text."""
    return bool(re.search(rf"\b({pattern})\b", words))


def is_unit(text: str) -> bool:
    """Tell whether a text is a unit and nothing else, like `R$ mil` or `em anos`."""
    if len(text) >= 40 or re.search(r"\d ?%|\$ ?[2-9]", text):  # a sentence, or an amount
        return False
    return bool(_ONLY_UNITS.fullmatch(_words(text)))


def without_unit(heading: str) -> str:
    """Return `Prazo` for `Prazo, em anos`."""
    for separator in re.finditer(r"[\s_,/-]", heading[:200]):
        if is_unit(heading[separator.start() :]):
            return heading[: separator.start()]
    return heading


def stated_unit(heading: str) -> Unit | None:
    """Return the unit of a rate, where a heading or a title states it."""
    if re.search(r"\b(bps?|pb|p b|basis points?|pontos base)\b", fold(heading)):
        return "bp"
    if "%" in heading or re.search(r"\b(pct|percent\w*|p p)\b", fold(heading)):
        return "percent"
    return None


def states_percent(heading: str) -> bool:
    """Tell whether a heading's unit is a percentage. The one in `Outorga (2% da receita)` is no unit."""
    return stated_unit(re.sub(r"\d ?%", " ", heading)) is not None


class Stated(NamedTuple):
    """A column's unit, where the file states one."""

    name: str = ""
    factor: Fraction = Fraction(1)  # to the field's unit
    by_title: bool = False  # a title or a note states it, and the heading does not


def stated(heading: str, titles: Sequence[str], spec: Spec) -> Stated:
    """Return the unit that a file states for a column. One that cannot be converted raises a `ValueError`."""
    heading_words = _words(heading)
    if label := re.escape(_words(spec.label)):  # the field's own label states no unit, whatever its words
        heading_words = re.sub(rf"\b{label}\b", " ", heading_words, count=1)
    try:
        return _unit_for_kind(heading, heading_words, _title_words(titles), spec)
    except ValueError as error:
        raise ValueError(
            tr(
                "this column is read in {unit}, but {conflict}; convert its values, and state that unit in its heading",
                unit=unit_name(spec.unit),
                conflict=error,
            )
        ) from None


def _title_words(titles: Sequence[str]) -> list[str]:
    """Return the words of each title, and then of each unit that ends a title, as in `Carteira (R$)`."""
    tails = []
    for title in titles:
        names_own_currency = re.match("(?i)moeda|currency", title) and not FOREIGN.search(title)
        if not names_own_currency:  # `Moeda: R$` gives no scale
            tails += _TAIL.findall(title[:1000])
    return [_words(text) for text in (*titles, *filter(is_unit, tails))]


def _unit_for_kind(heading: str, heading_words: str, titles: list[str], spec: Spec) -> Stated:
    """Seek the units that the field's kind may have, in the words of a heading and of the titles."""
    if spec.kind in FRACTIONS:
        _refuse_other_than_a_rate(heading, heading_words)
        if spec.kind != "share":
            _refuse_rate_not_yearly(heading_words, titles)
        return _rate_unit(heading, heading_words, titles)
    if spec.kind in ("money", "number", "count") and states_percent(heading):
        raise ValueError(tr("its heading states a percentage"))
    if spec.kind == "money":
        if _has("anual", fold(spec.label)) and _has(f"mes|{_NOT_YEARLY}", heading_words):
            raise ValueError(tr("it is stated for another period than the year"))
        return _money_unit(heading_words, titles)
    if spec.unit in _MONTHS:
        brackets = _words(" ".join(re.findall(r"[(\[].*?[)\]]", heading)))  # they win, as in `grace_years (meses)`
        return _duration_unit(brackets if is_unit(brackets) else heading_words, titles, spec.unit)
    if spec.kind in ("number", "count") and _money_scales(heading_words):
        raise ValueError(tr("its heading states a scale"))
    return Stated()


def _money_scales(words: str) -> list[str]:
    """Return the scales of money that a text names. Plain `R$` counts only where there is no other."""
    found = []
    for name, (_, pattern) in _MONEY.items():
        words, count = re.subn(rf"\b({pattern})\b", "", words)
        if count:
            found.append(name)
    scaled = [name for name in found if name != "R$"]
    return scaled or found


def _money_phrases(title: str) -> str:
    """Return the parts of a title that state a unit of money, like `em milhões de reais`."""
    if _ONLY_UNITS.fullmatch(title):
        return title
    scale = "|".join(pattern for _, pattern in _MONEY.values())
    phrase = rf"\b((em|in|brl|foreign) ({scale})|({scale}) (de |of )?(brl|foreign)|(em|in) foreign)\b( ({scale})\b)*"
    return " ".join(found[0] for found in re.finditer(phrase, title))


def _money_unit(heading_words: str, titles: list[str]) -> Stated:
    """Return a column's scale of money. A heading's wins over a title's, but `R$` alone yields to a title's scale."""
    phrases = " | ".join(map(_money_phrases, titles))
    if _has("foreign", heading_words) or (_has("foreign", phrases) and not _has("brl", heading_words)):
        raise ValueError(tr("it is stated in another currency"))
    in_heading = _money_scales(heading_words)
    in_titles = _money_scales(phrases)
    by_title = in_heading in ([], ["R$"]) and in_titles not in ([], in_heading)
    scales = in_titles if by_title else in_heading
    if not scales:
        return Stated()
    if len(scales) > 1:
        raise ValueError(tr("the file speaks of both {units}", units=_all_of(scales)))
    factor, _ = _MONEY[scales[0]]
    return Stated(scales[0], factor, by_title)


def _duration_unit(heading_words: str, titles: list[str], field_unit: str) -> Stated:
    """Return the unit of time that a heading states.

    A title may speak of one duration and not of another, so it converts none: one with another unit is refused.
    """
    found = [name for name, (_, pattern) in _MONTHS.items() if _has(pattern, heading_words)]
    if len(found) > 1 or found == ["dias"]:
        raise ValueError(tr("it is stated in {units}", units=_all_of(found)))
    if found:
        months_given, _ = _MONTHS[found[0]]
        months_wanted, _ = _MONTHS[field_unit]
        return Stated(found[0], Fraction(months_given, months_wanted))
    for name, (_, pattern) in _MONTHS.items():
        plural = rf"(em |in |prazos? |carencias? |^(?=\w+$))({pattern})(?<=s)(?<!mes)"  # not `em dia` or `Ano: 2015`
        if name != field_unit and any(_has(plural, title) for title in titles):
            raise ValueError(tr("a title or a note speaks of {unit}", unit=name))
    return Stated()


def _refuse_other_than_a_rate(heading: str, heading_words: str) -> None:
    """Refuse a heading that states per mille, a share of an index, or money."""
    in_money = _money_scales(heading_words) or re.search(r"[$€£]", heading)  # `usd` alone names an index
    if "‰" in heading or _has(_OF_AN_INDEX, heading_words) or (in_money and not stated_unit(heading)):
        raise ValueError(tr("its heading states another unit"))


def _refuse_rate_not_yearly(heading_words: str, titles: list[str]) -> None:
    """Refuse a rate for another period, stated by the heading or, unless that says yearly, by a title."""
    in_title = any(_has(rf"(pct|taxas?|juros|spreads?|rates?) ({_NOT_YEARLY})", title) for title in titles)
    if _has(_NOT_YEARLY, heading_words) or (in_title and not _has("a ?a|ao ano|anual", heading_words)):
        raise ValueError(tr("the file states a rate for another period than the year"))


def _rate_unit(heading: str, heading_words: str, titles: list[str]) -> Stated:
    """Return the unit of a rate: the heading's, or else the one on which the titles agree."""
    if unit := stated_unit(heading):
        return Stated(unit, Fraction(1, SCALES[unit]))
    if _has(_FRACTION, heading_words):
        return Stated("fraction")
    units = r"pct|percent\w*|porcent\w*|p p|bps?|pb|pontos base|basis points"
    phrase = rf"\b(em|in) ({units})\b|^({units})( a ?a)?$"
    phrases = [found[0] for title in titles for found in re.finditer(phrase, title)]
    in_titles = {stated_unit(words) or "percent" for words in phrases}
    if not in_titles:
        return Stated()
    if len(in_titles) > 1:
        raise ValueError(tr("the file speaks of both percent and basis points"))
    name = in_titles.pop()
    return Stated(name, Fraction(1, SCALES[name]), by_title=True)
