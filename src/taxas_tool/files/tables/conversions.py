"""The cautions about columns whose unit was changed: one for all those that were changed alike."""

from collections.abc import Iterable
from typing import NamedTuple

from taxas.language import Bilingual, bilingual, bilingual_plural
from taxas.methods.fields import Caution
from taxas_tool.files.tables.cells import in_quotes
from taxas_tool.files.tables.units import unit_name

_MAX_LISTED = 4  # columns in one caution


class Conversion(NamedTuple):
    """A column whose unit was changed."""

    heading: str
    unit: str
    target: str
    by_title: bool


def conversion_cautions(conversions: Iterable[Conversion]) -> list[Caution]:
    """Return one caution for each change of unit, which names its columns."""
    headings: dict[tuple[str, str, bool], list[str]] = {}
    for conversion in conversions:
        headings.setdefault((conversion.unit, conversion.target, conversion.by_title), []).append(conversion.heading)
    return [Caution.of(_finding(converted, *change)) for change, converted in headings.items()]


def _finding(headings: list[str], unit: str, target: str, by_title: bool) -> Bilingual:
    names = in_quotes(headings[:_MAX_LISTED])
    if len(headings) > _MAX_LISTED:
        names = bilingual("{names} and {more} more", names=names, more=len(headings) - _MAX_LISTED)
    if by_title:
        return bilingual_plural(
            "{names} was read in {unit}, as a title or a note says, and converted to {target}",
            "{names} were read in {unit}, as a title or a note says, and converted to {target}",
            len(headings),
            names=names,
            unit=unit_name(unit),
            target=unit_name(target),
        )
    return bilingual_plural(
        "{names} was read in {unit} and converted to {target}",
        "{names} were read in {unit} and converted to {target}",
        len(headings),
        names=names,
        unit=unit_name(unit),
        target=unit_name(target),
    )
