"""Cautions on what an estimate comes to: a value that no market has given, and the rate by another reading."""

from pathlib import Path
from typing import NamedTuple

from taxas.cases.case import Case, Layer, resolve
from taxas.cases.catalog import Note
from taxas.display.today import QUOTED
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import FRACTIONS, Caution
from taxas.notation.brazilian import pct
from taxas_tool.market.estimate.worksheet import Worksheet
from taxas_tool.market.spelling import spell_month, spell_number, spell_percent

_NOTABLE = 0.001  # an alternative that moves the rate by less is not worth a caution


class Plausible(NamedTuple):
    """A range that holds, with room to spare, every value that an input's real series have given."""

    low: float
    high: float
    roles: str  # whose files to check


# A file is recognised by its name and by a few known values, which age. These ranges need no date.
PLAUSIBLE = {
    "port-wacc": {
        "us_inflation": Plausible(0.005, 0.045, "treasury_10y, tips_10y"),
        "real_cost_of_debt": Plausible(0.03, 0.15, "debentures, expected_inflation"),
    },
    "forest-wacc": {
        "us_inflation": Plausible(0.01, 0.045, "us_cpi"),
        "inflation": Plausible(0.02, 0.12, "ipca"),
    },
    "risk-premium": {"government_bond_rate": Plausible(0.01, 0.115, "ntnb")},
}


def caution_implausible(sheet: Worksheet, note: Note) -> None:
    """Add a caution to each estimate outside its plausible range, as a breakeven inflation of zero is."""
    for path, (low, high, roles) in PLAUSIBLE.get(note.slug, {}).items():
        value = sheet.result.values.get(path)
        if value is None or low <= value <= high or sheet.result.origins[path].fictitious:
            continue
        leaf = note.leaves[path]
        finding = bilingual(
            "{name}: {estimate} is outside {low} to {high}, where the real series put it, so a file may hold another "
            "series and the rate be wrong",
            name=Bilingual(path, leaf.label),
            estimate=Bilingual("the estimate", pct(value)),  # with no figure, a history says it once for all its months
            low=leaf.spec.spell(low),
            high=leaf.spec.spell(high),
        )
        sheet.add_caution(path, Caution.of(finding, bilingual("check {roles}", roles=roles), decisive=True))


def _both_ways(case: Case, other: Case) -> Bilingual | None:
    """Give each quoted rate that differs notably between a case and another; return None if none does."""
    said = None
    for name, called in QUOTED[case.note.slug].items():
        rate = getattr(case.results, name)
        instead = getattr(other.results, name)
        if rate is None or instead is None or abs(instead - rate) < _NOTABLE:
            continue
        clause = bilingual(
            "{result} = {instead} instead of {rate}",
            result=Bilingual(name, called),
            instead=spell_percent(instead),
            rate=spell_percent(rate),
        )
        said = bilingual("{rates}, and {another}", rates=said, another=clause) if said else clause
    return said


def state_alternatives(sheet: Worksheet, note: Note, sources: Path) -> None:
    """Record each alternative that moves the rate, with a caution that gives the rate both ways.

    The caution speaks of this estimate, so it stays true when a user changes other inputs afterwards.
    """
    if not sheet.offered:
        return
    case = resolve(note.slug, Layer(sheet.result.values, str(sources)))
    for path, (alternative, why, decisive) in sheet.offered.items():
        rates = _both_ways(case, case.vary({path: alternative.value}))
        if rates is None:
            continue
        leaf = note.leaves[path]
        value = spell_percent(alternative.value) if leaf.spec.kind in FRACTIONS else spell_number(alternative.value, 4)
        change = Bilingual(
            f"{path} = {value.english}", f"{alternative.name} ({leaf.label.lower()} de {value.portuguese})"
        )
        finding = bilingual(
            "{why}. With {change}, the estimate for {month} gives {rates}",
            why=why,
            change=change,
            month=spell_month(str(sheet.month)),
            rates=rates,
        )
        parameter = bilingual("The parameter is {path}.", path=path)  # which only the English finding names
        caution = Caution(finding.english, finding.portuguese, decisive, portuguese_mend=parameter.portuguese)
        sheet.add_caution(path, caution)
        sheet.amend(path, alternative=alternative)
