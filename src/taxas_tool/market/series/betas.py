"""A sector's row in one of Damodaran's workbooks of betas."""

import re
from contextlib import suppress
from datetime import date
from hashlib import sha256
from pathlib import Path
from typing import NamedTuple

from taxas.errors import InputError
from taxas.files.text import read_bytes
from taxas.language import tr
from taxas.notation.hints import one_line, suggest
from taxas.notation.words import fold
from taxas_tool.files.tables import Table, read_table
from taxas_tool.files.tables.cells import filled
from taxas_tool.files.tables.dates import read_unambiguous
from taxas_tool.market.series.columns import headed, headed_or_required, required, sheet_of
from taxas_tool.market.series.sources import Source, Stamp

_SECTOR = ("Industry Name", "industry", "sector", "setor")
# The total-beta workbook calls "Average Unlevered Beta" what the plain one calls corrected for cash.
_CORRECTED = ("Unlevered beta corrected for cash", "Average Unlevered Beta", "beta desalavancado corrigido pelo caixa")
_PLAIN = ("Unlevered beta", "beta desalavancado")
_BETAS = (*_CORRECTED, *_PLAIN)
_YEAR = re.compile(r"2[.,\s]?0(\d\d)(?:[.,]0+)?")  # as a spreadsheet may format it: 2024, 2.024 or 2024,00
_RATIO = ("D/E Ratio", "D/E", "Market D/E", "razão D/E")


class Sector(NamedTuple):
    """One sector's figures, and the workbook that they come from."""

    name: str
    source: Source
    sheet: str
    stamp: Stamp
    day: date
    region: str
    column: str  # the heading that the source names, else that of the corrected beta, else that of the plain one
    corrected: str  # the heading of the beta corrected for cash; empty if there is none
    plain: str
    betas: dict[str, float]  # by heading
    earlier: dict[int, float]  # the corrected beta of earlier Januaries, by year
    debt_to_equity: float | None
    firms: int | None
    is_repeated: bool = False  # this is one of those earlier Januaries, and not the workbook's own


def _titled(table: Table, start: str) -> list[str]:
    """Return the other cells of the title row that starts with some words."""
    rows = (filled(tuple(row)) for row in table.above)
    return next((row[1:] for row in rows if row and fold(row[0]).startswith(start)), [])


def _day(table: Table, source: Source) -> date:
    """Return the workbook's date: the key `date`, or the one in its titles."""
    try:
        return read_unambiguous(source.date or _titled(table, "date updated")[0])
    except (IndexError, ValueError):
        problem = tr("{file}: the file does not show its date; add the key 'date: YYYY-MM-DD'", file=table.name)
        raise InputError(problem) from None


def _sector_row(table: Table, wanted: str) -> tuple[Table, str]:
    """Return the table with only a sector's row, and the sector's name as the file spells it."""
    names = table.texts(headed_or_required(table, _SECTOR, "betas"))
    rows = [row for row, name in enumerate(names) if fold(name) == fold(wanted)]
    rows = [row for row in rows if one_line(names[row]) == wanted] or rows  # where only a sign tells two apart
    if not rows:
        hint = suggest(wanted, names)
        raise InputError(
            tr(
                "{file}: no row holds the sector '{sector}'; set the key 'sector'. {hint}",
                file=table.name,
                sector=wanted,
                hint=hint,
            )
        )
    if len(rows) > 1:
        raise InputError(
            tr(
                "{file}: {count} rows hold the sector '{sector}'; keep one",
                file=table.name,
                count=len(rows),
                sector=wanted,
            )
        )
    return table.take(rows), names[rows[0]]


def _number(row: Table, index: int, low: float, high: float) -> float:
    """Return a cell of a one-row table, which must lie from `low` to `high`."""
    values, has_percent_sign = row.numbers(index, small=high < 1000)
    value = float(values[0])
    if "%" in row.header[index] and not has_percent_sign[0]:
        value /= 100
    if not low <= value <= high:
        raise row.fault(0, index, tr("a number from {low:g} to {high:.10g} is needed here", low=low, high=high))
    return value


def _beta_columns(table: Table, source: Source) -> list[int]:
    """Return the column of the beta to use, and then those of the usual betas, which the document also quotes."""
    usual = [*headed(table, _CORRECTED)[:1], *headed(table, _PLAIN)[:1]]
    if source.column:
        choices = [heading for heading in table.header if "beta" in fold(heading)]
        return [required(table, source.column, "column", choices)[0], *usual]
    return usual or required(table, _PLAIN[0], "betas")


def _heading(table: Table, names: tuple[str, ...]) -> str:
    """Return the heading that is one of some names, as the file spells it; empty if there is none."""
    found = headed(table, names)
    return table.header[found[0]] if found else ""


def _earlier_betas(table: Table, row: Table, this_year: int) -> dict[int, float]:
    """Return the betas under the title "Unlevered beta corrected for cash - Over time", whose headings are years."""
    titles = [fold(cell) for above in table.above for cell in filled(tuple(above))]
    if not any("corrected for cash" in title and "over time" in title for title in titles):
        return {}
    betas = {}
    for index, heading in enumerate(table.header):
        if found := _YEAR.fullmatch(heading):
            with suppress(InputError):  # a sector that did not exist that year has "NA"
                betas[2000 + int(found[1])] = _number(row, index, 0.01, 10)
    return {year: beta for year, beta in betas.items() if year < this_year}


def read_sector(source: Source, path: Path, default: str, raw: bytes | None = None) -> Sector:
    """Read, in one of a source's files, the sector that it names or the note's own."""
    if raw is None:
        raw = read_bytes(path)
    table = read_table(path, source, expect=[*_SECTOR, *_BETAS, *_RATIO], sheets=["Industry Averages"], raw=raw)
    row, name = _sector_row(table, source.sector or default)
    betas = _beta_columns(table, source)
    ratio = headed(table, _RATIO)
    firms = headed(table, ["Number of firms"])
    description = _titled(table, "what is this data")  # the subject, and then the region
    day = _day(table, source)
    return Sector(
        name=name,
        source=source,
        sheet=sheet_of(table),
        stamp=Stamp(path.name, sha256(raw).hexdigest()),
        day=day,
        region=description[1] if len(description) > 1 else "",
        column=table.header[betas[0]],
        corrected=_heading(table, _CORRECTED),
        plain=_heading(table, _PLAIN),
        earlier=_earlier_betas(table, row, day.year),
        betas={table.header[index]: _number(row, index, 0, 10) for index in betas},
        debt_to_equity=_number(row, ratio[0], 0, 20) if ratio else None,
        firms=int(_number(row, firms[0], 1, 1e6)) if firms else None,
    )
