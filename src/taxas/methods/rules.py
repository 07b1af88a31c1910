"""What several methods share about users' tables: their checks, lists of years, and the caution on an IRR."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from taxas.finance.cashflows import sole
from taxas.language import Bilingual, bilingual, joined, tr
from taxas.methods.fields import Caution
from taxas.notation.brazilian import respell
from taxas.notation.hints import suggest
from taxas.notation.words import listing

Row = TypeVar("Row", bound=Any)
_LAST_COUNTED_YEAR = 1000  # a later one is a year of the calendar, and not of the concession


def check_row_count(count: int, most: int) -> None:
    """Refuse more rows than `most`."""
    if count > most:
        raise ValueError(tr("{rows} rows is over the limit of {most}; group some of them", rows=count, most=most))


def first_repeated(names: Sequence[str]) -> tuple[str, int] | None:
    """Return the first name that is repeated, and how many times it appears."""
    for name, times in Counter(names).items():
        if times > 1:
            return name, times
    return None


def suggest_choice(written: str, labels: Mapping[str, str]) -> str:
    """Offer the choices of a text: by their stored names in English, and by the book's labels in Portuguese."""
    return suggest(written, [str(Bilingual(name, label)) for name, label in labels.items()])


def consecutive_years(rows: list[Row]) -> list[Row]:
    """Return yearly rows in order, refusing a gap or a repeat: either would shift every later flow."""
    if not 2 <= len(rows) <= 200:
        raise ValueError(tr("give 2 to 200 yearly rows"))
    rows = sorted(rows, key=lambda row: row.year)
    for before, after in pairwise(rows):
        if after.year != before.year + 1:
            raise ValueError(
                tr(
                    "year {before} is followed by {after}; give one row a year, with zeros if need be",
                    before=before.year,
                    after=after.year,
                )
            )
    return rows


def _spans(years: Sequence[int]) -> list[tuple[int, int]]:
    """Return the first and last year of each run of three or more. Any other year is a span by itself."""
    runs: list[list[int]] = []
    for year in years:
        if runs and year == runs[-1][-1] + 1:
            runs[-1].append(year)
        else:
            runs.append([year])
    spans = []
    for run in runs:
        if len(run) >= 3:
            spans.append((run[0], run[-1]))
        else:
            spans.extend((year, year) for year in run)
    return spans


def in_years(years: Sequence[int]) -> str:
    """Say when, in Portuguese: `nos anos 3 e 5`, `do ano 3 ao 7 e no ano 12`, `de 2029 a 2038`."""
    spans = _spans(years)
    if all(first == last for first, last in spans):
        opening = "nos anos" if len(years) > 1 else "no ano"
        return f"{opening} {listing(str(year) for year in years)}"
    if years[0] > _LAST_COUNTED_YEAR:
        return listing(f"de {first} a {last}" if first < last else f"em {first}" for first, last in spans)
    return listing(f"do ano {first} ao {last}" if first < last else f"no ano {first}" for first, last in spans)


def spell_years(years: Sequence[int]) -> Bilingual:
    """Say when, for a message: `in 2027–2030 and 2035` of the calendar, or `in year 1` of the concession."""
    listed = listing([f"{first}–{last}" if first < last else str(first) for first, last in _spans(years)], "and")
    if years[0] > _LAST_COUNTED_YEAR:
        return Bilingual(f"in {listed}", in_years(years))
    noun = "year" if len(years) == 1 else "years"
    return Bilingual(f"in {noun} {listed}", in_years(years))


def irr_caution(rates: list[float], name: Bilingual, within: Sequence[float] | None = None) -> Iterator[Caution]:
    """Yield a caution when a flow has no IRR or several, or when the range `within` leaves out its only one.

    In English `name` is the result's name, and in Portuguese what follows "O fluxo".
    """
    chosen = sole(rates, within)
    if len(rates) == 1 and chosen is not None:
        return
    percentages = [f"{rate:.2%}" for rate in rates]
    irrs = joined((Bilingual(text, respell(text)) for text in percentages), "; ")
    if not rates:
        yield Caution.of(bilingual("{name} is undefined: the flow has no IRR", name=name))
    elif len(rates) == 1:
        finding = bilingual(
            "{name} is undefined: the flow's only IRR, {irr}, is outside irr_range", name=name, irr=irrs
        )
        yield Caution.of(finding, bilingual("widen irr_range"))
    elif chosen is not None:
        finding = bilingual(
            "{name} is {chosen:.2%}, the one inside irr_range among the flow's IRRs ({irrs})",
            name=name,
            chosen=chosen,
            irrs=irrs,
        )
        yield Caution.of(finding)
    elif within:
        finding = bilingual(
            "{name} is undefined: the flow has several IRRs ({irrs}), and irr_range does not hold exactly one",
            name=name,
            irrs=irrs,
        )
        yield Caution.of(finding, bilingual("narrow or move irr_range"))
    else:
        finding = bilingual(
            "{name} is undefined: the flow has several IRRs ({irrs}), and none is chosen", name=name, irrs=irrs
        )
        yield Caution.of(finding)
