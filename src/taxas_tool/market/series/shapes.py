"""Layouts that are first turned into the usual one: a row for each quote, with its date in one cell."""

import re
from collections.abc import Sequence
from dataclasses import replace
from datetime import date
from pathlib import Path

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.dates import read_date
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import Row, filled, key, text
from taxas_tool.files.tables.dates import is_date, read_unambiguous
from taxas_tool.files.tables.grids import read_grids
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.files.tables.storage import Grid, Rows
from taxas_tool.market.series import columns
from taxas_tool.market.series.roles import KEYS, Role
from taxas_tool.market.series.sources import Source
from taxas_tool.market.spelling import spell_day

_WHOLE_DATES = ("data", "date", "observation date", "valdata")
_LARGEST_CURVE = 500_000  # bytes; one day's curve has a few thousand
_TEN_YEARS_IN_DAYS = "2520"  # business days, 252 a year
_BOND_YEAR = r"(?:(?:ntn ?b|ipca|semestrais) ?20|^b)(\d\d)\b"
CURVE_REMARK = "A taxa é a do vértice de 2.520 dias úteis da curva de juros zero-cupom que a ANBIMA ajusta às NTN-B."
_YEAR_REMARK = "Do vencimento, o arquivo só traz o ano: adotou-se 15 de maio nos ímpares e 15 de agosto nos pares."


def _month_number(cell: str) -> int | None:
    """Return the month that a cell names with no year, like `JAN`, `março` or `3`."""
    if found := re.fullmatch(r"(0?[1-9]|1[0-2])([.,]0)?", cell):
        return int(found[1])
    day = read_date(f"{cell} 2000") if cell.rstrip(".").isalpha() else None
    return day.month if day else None


def _with_continued_headings(table: Table, first_data_row: int) -> list[str]:
    """Return the headings, each with the words that stand under it above the data: `(%)`, `NO`, `MÊS`."""
    below = list(table.rows.part(0, first_data_row))
    headings = []
    for index, heading in enumerate(table.header):
        headings.append(" ".join(filled((heading, *(row[index] for row in below)))))
    return headings


def _joined_dates(table: Table, years: int, months: int, days: Sequence[int]) -> dict[int, str]:
    """Return the date of each row that has a month, by position. A blank year is that of the row above."""
    dates = {}
    year = ""
    for position, row in enumerate(table.rows):
        written = text(row[years]).removesuffix(".0")
        month = _month_number(text(row[months]))
        if month is None:
            year = written if written.isdecimal() else year
            continue
        year = written or year
        if not re.fullmatch(r"\d{4}", year):
            raise table.fault(position, years, tr("the year is missing or mistyped; write it like 2015"))
        day = [text(row[index]).removesuffix(".0").zfill(2) for index in days]
        dates[position] = "-".join([year, f"{month:02}", *day])
    return dates


def _with_dates_first(table: Table, dates: dict[int, str], parts: Sequence[int]) -> Table:
    """Return the rows that have a date, with it in place of the columns that held its parts."""
    kept = [index for index in range(len(table.header)) if index not in parts]
    headings = _with_continued_headings(table, min(dates))
    rows = []
    for position, when in dates.items():
        row = table.rows[position]
        rows.append((when, *(row[index] for index in kept)))
    origins = [parts[0], *kept]  # the old column of each new one
    return replace(
        table,
        header=["Data", *(headings[index] for index in kept)],
        above=[[title[index] for index in origins] for title in table.above],
        rows=Rows(rows),
        lines=[table.lines[position] for position in dates],
        places=[table.places[index] for index in origins],
    )


def with_whole_dates(table: Table, source: Source, role: Role) -> Table:
    """Join a column of years and one of months, and any of days, as in IBGE's historical series.

    A row with no month is no data: a heading, repeated on every page, or a note.
    """
    years = columns.headed(table, ["ano", "year"])
    months = columns.headed(table, ["mes", "month"])
    has_other_dates = source.date_column or "year" in role.keys or columns.headed(table, _WHOLE_DATES)
    if len(years) != 1 or len(months) != 1 or has_other_dates:
        return table
    days = columns.headed(table, ["dia", "day"])[:1]
    dates = _joined_dates(table, years[0], months[0], days)
    return _with_dates_first(table, dates, [*years, *months, *days]) if dates else table


def _maturity_day(name: str) -> date | None:
    """Return the day of maturity in a bond's name, like `NTN-B150535` or `NTN-B 15/05/2035`."""
    if found := re.search(r"\d+[-/.]\d+[-/.]\d+", name):
        try:
            return read_unambiguous(found[0])
        except ValueError:
            return None
    if found := re.search(r"(?<!\d)(15)(\d\d)(\d\d|20\d\d)(?!\d)", name):
        return read_date("/".join(found.groups()))
    if found := re.search(r"(?<!\d)20\d{4}15(?!\d)", name):
        return read_date(found[0])
    return None


def _maturity_by_year(name: str) -> date | None:
    """Return the usual maturity of a bond named `NTN-B 2035` or `B35`: 15 May in odd years, 15 August in even ones."""
    if found := re.search(_BOND_YEAR, fold(name)):
        year = 2000 + int(found[1])
        return date(year, 8 if year % 2 == 0 else 5, 15)
    return None


def _columns_by_maturity(table: Table, dates: Sequence[int], role: Role) -> tuple[dict[date, list[int]], list[str]]:
    """Return the columns of numbers that are named after each maturity, and a remark if some give only its year."""
    bonds: dict[date, list[int]] = {}
    remarks = []
    free = [index for index in range(len(table.header)) if index not in dates]
    for index in columns.numeric(table, free):
        if role.is_tagged(fold(table.header[index])):
            return {}, []  # the ten-year rate itself is there
        if columns.is_another_series(table, role, dates, index):
            continue
        for name in columns.own_names(table, dates, index):
            day = _maturity_day(name.text)
            if maturity := day or _maturity_by_year(name.text):
                bonds.setdefault(maturity, []).append(index)
                if day is None:
                    remarks = [_YEAR_REMARK]
                break
    return bonds, remarks


def with_a_row_for_each_bond(table: Table, source: Source, role: Role) -> tuple[Table, list[str]]:
    """Stack the columns of a table that has one for each bond. Return the table, and any remark on the maturities."""
    if source.column or source.where or columns.headed(table, KEYS["maturity"]):
        return table, []
    dates = columns.date_columns(table, source, [])
    bonds, remarks = _columns_by_maturity(table, dates, role)
    if not dates or len(bonds) < 2:
        return table, []
    quotes = {}
    for maturity, candidates in sorted(bonds.items()):
        for index in columns.likeliest(table, role, dates, candidates):
            quotes[index] = maturity.isoformat()

    rows = []
    lines = []
    for row, line in zip(table.rows, table.lines, strict=True):
        for index, maturity_day in quotes.items():
            rows.append((row[columns.dates_of(dates, index)], maturity_day, row[index]))
            lines.append(line)
    names = [columns.label(table, dates, index) for index in quotes]
    stacked = replace(
        table,
        grid=table.grid._replace(open_ended=False),  # its last cell need not be the file's
        header=[table.header[dates[0]] or "Data", "Vencimento", f"{names[0]} … {names[-1]}"],
        above=[],
        rows=Rows(rows),
        lines=lines,
        places=range(3),
    )
    return stacked, remarks


def _curve_day(grid: Grid, above: Sequence[Row], source: Source) -> str:
    """Return the day of a curve: the one written above it, with which the key `date` must agree, or else that key's."""
    written = [cell for row in above for cell in filled(row) if is_date(cell) and not is_number(cell)]
    day = read_date(written[0], source.dates or "dmy") if written else None
    if day and source.date and source.date != day.isoformat():
        raise InputError(
            tr(
                "{file}: the curve is of {day}, and the key 'date' says {given}; remove the key",
                file=grid.name,
                day=spell_day(day),
                given=source.date,
            )
        )
    if day:
        return day.isoformat()
    if source.date:
        return source.date
    raise InputError(tr("{file}: the curve does not show its day; add the key 'date: YYYY-MM-DD'", file=grid.name))


def _ten_year_vertex(grid: Grid, header_at: int, source: Source) -> Table:
    """Return a table of one row, with the real rate at ten years of the curve under a row of headings."""
    headings = [key(text(cell)) for cell in grid.rows[header_at]]
    terms = headings.index("vertices")
    rates = headings.index("ettjipca")
    day = _curve_day(grid, list(grid.rows.part(0, header_at)), source)
    for position in range(header_at + 1, len(grid.rows)):
        row = grid.rows[position]
        if len(row) <= max(terms, rates) or not is_number(text(row[terms])):
            break
        may_be_cut = grid.open_ended and position == len(grid.rows) - 1 and len(row) == rates + 1
        if re.sub(r"\D", "", text(row[terms])) == _TEN_YEARS_IN_DAYS and not may_be_cut:
            header = ["Data", "ETTJ IPCA, 10 anos (%)"]
            return Table(grid, source, header, [], Rows([(day, row[rates])]), [grid.lines[position]], places=range(2))
    raise InputError(
        tr("{file}: the curve has no vertex of 2,520 business days, or ten years; download it again", file=grid.name)
    )


def ten_years_of_a_curve(path: Path, raw: bytes, source: Source) -> Table | None:
    """Return the ten-year real rate of one day of ANBIMA's term structure (ETTJ); None for any other file."""
    if len(raw) > _LARGEST_CURVE:
        return None
    for grid in read_grids(path, raw, source, ()):
        for position, row in enumerate(grid.rows.part(0, 30)):
            if {"vertices", "ettjipca"} <= set(map(key, filled(row))):
                return _ten_year_vertex(grid, position, source)
    return None
