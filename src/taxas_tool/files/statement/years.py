"""The years of a statement, apart from the totals and the indicators that stand among them."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from taxas.errors import InputError
from taxas.language import bilingual, tr
from taxas.methods.fields import Spec
from taxas.notation.words import fold
from taxas_tool.files.headings import missing_field, repeated_header
from taxas_tool.files.statement.lines import Claim, StatementLine
from taxas_tool.files.sums import without_sums
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import filled, in_quotes, key, quoted
from taxas_tool.files.tables.dates import are_consecutive, year_in
from taxas_tool.files.tables.numbers import is_number, is_value
from taxas_tool.files.tables.stacked import bare_key

_INDICATOR = re.compile(r"(vpl?|npv|pv|tir|irr|valor presente|payback|wacc|taxa de desconto|av|cagr)\b")  # folded
_TOTALS = ("total", "totalgeral", "soma")  # keys


def with_headed_years(table: Table, headings: Sequence[str]) -> Table:
    """Give its heading to a first column of years that has none."""
    keys = set(map(key, headings))
    if table.header[0] or any(bare_key(heading) in keys for heading in table.header):
        return table
    years = [year for year in map(year_in, table.texts(0)) if year is not None]
    return replace(table, header=[headings[0], *table.header[1:]]) if are_consecutive(years) else table


def only_years(
    table: Table, claims: Mapping[int, Claim], fields: Mapping[str, Spec], year: str, headings: Sequence[str]
) -> Table:
    """Return the table without its sums, and without the rows that have no year and are an indicator or only words."""
    of_years = {index: claim.rank for index, claim in claims.items() if claim.name == year}
    if not of_years:
        raise missing_field(table, year, headings, [index for index in range(len(table.header)) if index not in claims])
    year_at = min(of_years, key=lambda index: of_years[index])

    table = _without_indicators(table, year_at, claims)
    amounts = {index: fields[claim.name] for index, claim in claims.items() if claim.name != year}
    table = without_sums(table, {year_at: fields[year]} | amounts, [year_at])
    for position, written in enumerate(table.texts(year_at)):
        if not written:
            problem = tr("the cell is empty; fill it in, or delete what is not data")
            raise table.fault(position, year_at, problem)
        if year_in(written) is None and not is_number(written):
            problem = tr(
                "{written} is not a year; give these amounts one, like 3 or 2027, or delete them if they are not data",
                written=quoted(written),
            )
            raise InputError(f"{table.place(position)}: {problem}")
    return table


def _without_indicators(table: Table, year_at: int, claims: Mapping[int, Claim]) -> Table:
    """Drop and name the rows that have no year and no cash. Their labels join the titles."""
    aside = {}  # labels, by position
    for position, written in enumerate(table.texts(year_at)):
        cells = filled(table.rows[position])
        if len(cells) > 1 and cells == filled(tuple(table.header)):
            raise repeated_header(table, position)
        if cells and year_in(written) is None and _is_no_cash(table, position, cells, claims):
            aside[position] = cells[0]
    if aside:
        rows = table.name_rows(list(aside))
        names = in_quotes(list(aside.values())[:4])
        table.caution(bilingual("left out, with no year: {rows} ({names})", rows=rows, names=names))
        table = replace(table, titles=[*table.titles, *aside.values()])
    return table.take(position for position in range(len(table.rows)) if position not in aside)


def _is_no_cash(table: Table, position: int, cells: list[str], claims: Mapping[int, Claim]) -> bool:
    """Tell whether a row is an indicator, such as a present value, or has no number under a known heading."""
    if _INDICATOR.match(fold(cells[0])) or cells[0].startswith("%"):
        return True
    return not any(is_value(table.texts(index)[position]) for index in claims)


def caution_wrong_totals(whole_table: Table, lines: list[StatementLine], step: float) -> None:
    """Note the lines whose years do not add up to the one total that stands before or after them all."""
    if not lines:
        return
    years = lines[0].table.lines
    totals = [
        position
        for position, row in enumerate(whole_table.rows)
        if whole_table.lines[position] not in years and any(key(cell) in _TOTALS for cell in filled(row))
    ]
    if len(totals) != 1 or years[0] < whole_table.lines[totals[0]] < years[-1]:
        return
    total_row = whole_table.take(totals)
    wrong = []
    for line in lines:
        stated = abs(replace(line, table=total_row).amounts[0])
        if stated and not np.isclose(stated, abs(line.amounts.sum()), rtol=0.001, atol=step * len(years) / 2):
            wrong.append(line.heading)
    if wrong:
        finding = bilingual(
            "the years of {names} do not add up to the total in {row}; if an amount is missing, the result is wrong",
            names=in_quotes(wrong),
            row=whole_table.name_rows(totals),
        )
        whole_table.caution(finding, decisive=True)
