"""The columns and rows of a table that are not read. Each is named, and those of numbers are named first."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace
from itertools import combinations

import numpy as np

from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, bilingual_plural, joined
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import UNSAVED, filled, key, quoted, shown
from taxas_tool.files.tables.dates import are_consecutive, year_in
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.files.tables.units import FOREIGN

_IDLE_FORMULAS = {"0", "ok", UNSAVED}  # what formulas show beside a row that was left empty
_IDENTIFIER = re.compile(r"(n|no|nr|num|numero|id|item|cod|codigo|code|cnpj|processo|ordem|ref)( d[aeo] \w+)?")
_SAMPLE = 200  # cells by which a column is judged


def set_aside(table: Table, used: Collection[int], counted: Collection[int] = ()) -> Table:
    """Name in cautions the columns that are not `used`, and drop the rows that have nothing in those that are.

    Every column stays in its place. An unused one of numbers can change the answer, unless it is known to be `counted`
    in those that are used. What an unused column says about units joins the titles, where units are sought.
    """
    unused = [index for index in range(len(table.header)) if index not in used]
    _caution_unused(table, [index for index in unused if index not in counted], used)
    if counted:
        finding = bilingual(
            "not needed, as subtotals, details of other lines or indicators: {names}",
            names=_names(table, sorted(counted)),
        )
        table.caution(finding)
    if notes := [note for index in unused for note in _unit_notes(table, index)]:
        table = replace(table, titles=[*table.titles, *notes])
    return _without_empty_rows(table, used)


def _caution_unused(table: Table, unused: list[int], used: Collection[int]) -> None:
    """Name the unused columns: those of numbers, which can change the answer, and then the others."""
    figures = [index for index in unused if has_figures(table, index) and not _is_a_product(table, index, used)]
    if figures:
        finding = bilingual_plural(
            "{noun} of numbers not used: {names}",
            "{noun} of numbers not used: {names}",
            len(figures),
            noun=table.column_noun(len(figures)),
            names=_names(table, figures),
        )
        mend = bilingual_plural(
            "this can change the result, so check the heading",
            "this can change the result, so check the headings",
            len(figures),
        )
        table.caution(finding, mend, decisive=True)
    if plain := [index for index in unused if index not in figures]:
        finding = bilingual_plural(
            "{noun} not used: {names}",
            "{noun} not used: {names}",
            len(plain),
            noun=table.column_noun(len(plain)),
            names=_names(table, plain),
        )
        table.caution(finding)


def has_figures(table: Table, index: int) -> bool:
    """Tell whether a column is mostly numbers, not all zero, which do more than number or identify its rows."""
    cells = [cell for cell in _distinct_texts(table, index)[:_SAMPLE] if fold(cell)]
    numbers = [cell for cell in cells if is_number(cell) or cell == UNSAVED]
    are_zeros = UNSAVED not in numbers and not re.search("[1-9]", "".join(numbers))
    if are_zeros or 2 * len(numbers) < len(cells) or _IDENTIFIER.fullmatch(fold(table.header[index])):
        return False
    first_cells = table.texts(index)[:_SAMPLE]
    return len(first_cells) < 3 or not are_consecutive(list(map(year_in, first_cells)))


def _is_a_product(table: Table, index: int, used: Collection[int]) -> bool:
    """Tell whether a column is one used column times another, as an expected loss is, to within its rounding."""
    sample = table.take(range(min(_SAMPLE, len(table.rows))))
    columns = {}
    for place in (index, *used):
        with suppress(InputError):
            columns[place] = np.abs(np.nan_to_num(sample.numbers(place).values))
    own = columns.pop(index, None)
    if own is None or np.count_nonzero(own) < 2:  # one figure may agree by chance
        return False
    products = (first * second for first, second in combinations(columns.values(), 2))
    return any(np.allclose(own, product / scale, rtol=0.02, atol=0) for product in products for scale in (1, 100))


def _names(table: Table, indexes: list[int]) -> Bilingual:
    """List some columns, each by its heading or, where it has none, by its first text."""
    names = []
    for index in indexes:
        if shown(table.header[index]):
            names.append(quoted(table.header[index]))
        else:
            cells = _distinct_texts(table, index)
            names.append(bilingual("one with no heading ({sample})", sample=quoted(cells[0] if cells else "")))
    return joined(dict.fromkeys(names))


def _distinct_texts(table: Table, index: int) -> list[str]:
    """Return what a column's filled cells say, each text once."""
    return [cell for cell in dict.fromkeys(table.texts(index)) if cell]


def _unit_notes(table: Table, index: int) -> list[str]:
    """Return the texts of an unused column that may state a unit: a side note, units, or a foreign currency."""
    heading = shown(table.header[index])
    cells = _distinct_texts(table, index)
    if not cells:
        return [table.header[index]]
    if not heading or key(heading) in ("unidade", "unit", "escala"):
        return cells[:50]
    if key(heading) in ("moeda", "currency"):
        return ["US$" for cell in cells if FOREIGN.search(cell) or fold(cell).startswith(("dolar", "euro"))]
    return []


def _without_empty_rows(table: Table, used: Collection[int]) -> Table:
    """Drop the rows with nothing in the `used` columns, with a caution for those that say something elsewhere."""
    if all(table.texts(min(used))):
        return table
    has_data = [any(row) for row in zip(*map(table.texts, used), strict=True)]
    empty = [n for n, has in enumerate(has_data) if not has]
    if noted := [n for n in empty if set(filled(table.rows[n])) - _IDLE_FORMULAS]:
        finding = bilingual("left out, with nothing in the columns that are read: {rows}", rows=table.name_rows(noted))
        table.caution(finding)
    if not empty:
        return table
    return table.take(n for n, has in enumerate(has_data) if has)
