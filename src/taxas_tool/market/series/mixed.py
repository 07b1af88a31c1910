"""Long tables, whose rows hold several series: which rows are the role's."""

import json
import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import pandas as pd

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.hints import listed, one_line, suggest
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.numbers import NO_QUOTE, is_number
from taxas_tool.market.series import columns
from taxas_tool.market.series.names import NameKind, SeriesName, names_another_series, refuse_other_series
from taxas_tool.market.series.roles import KEYS, Role
from taxas_tool.market.series.sources import Source

_USUAL_CHOICE = r"^bra([sz]il)?$|indice geral"  # among countries, or among the groups of a price index
_KINDS = ("tipo titulo", "titulo", "tipo", "bond", "type", "mercadoria", "commodity")  # say what a security is


class _SeriesColumn(NamedTuple):
    """A column that tells several series apart."""

    position: int
    names: list[str]
    numeric: bool
    own: str | None  # the role's series, if exactly one of the names is marked as it


def _only_match(table: Table, index: int, pattern: str) -> str | None:
    """Return the text of a column that fits a pattern, if exactly one does."""
    matches = [cell for cell in set(table.texts(index)) if re.search(pattern, fold(cell))]
    return matches[0] if len(matches) == 1 else None


def _headings_of_groups(table: Table) -> list[str]:
    """Return the headings that the key `where` may take: those of the columns in which some text comes back."""
    headings = []
    for index, heading in enumerate(table.header):
        cells = table.texts(index)
        if len(set(cells)) < len(cells) and heading not in columns.date_headings(table):
            headings.append(heading)
    return headings


def _choices(names: Iterable[str], source: Source, role: Role) -> list[str]:
    """Return the texts that the key `where` may take, less those that would then be refused."""
    filled = sorted(name for name in names if name)
    return filled if source.is_declared_other else [name for name in filled if not names_another_series(role, name)]


def _filters(table: Table, source: Source, role: Role) -> dict[int, str]:
    """Return what some columns must hold: by the role's own filters, then by `where`, which overrides them."""
    filters = {}
    for name, wanted in role.where.items():
        if found := columns.headed(table, [name]):
            filters[found[0]] = wanted
    if role.variable:
        for index in columns.headed(table, ["variavel", "variable", "bond", "type"]):
            if own := _only_match(table, index, role.variable):
                filters[index] = own
    for name, wanted in source.where.items():
        filters[columns.required(table, name, "where", _headings_of_groups(table))[0]] = wanted
    return filters


def _letters(written: str) -> str:
    return fold(written).replace(" ", "")


def _signs(written: str) -> str:
    """Return the signs of a text that may change its meaning: all but those that only join words."""
    return re.sub(r"[\w\s]|(?<=\D)[-./]", "", written)


def _rows_holding(table: Table, index: int, wanted: str, source: Source, role: Role) -> Table:
    """Return the rows that hold some text in a column, whatever its case, accents and spaces.

    Signs count only where they tell two texts apart, as in `IMA-B 5` and `IMA-B 5+`.
    """
    cells = table.texts(index)
    distinct = set(cells)
    matching = {cell for cell in distinct if _letters(cell) == _letters(wanted)}
    if len({_signs(cell) for cell in matching}) > 1:
        matching = {cell for cell in matching if _signs(cell) == _signs(wanted)}
    if not matching:
        hint = suggest(wanted, _choices(distinct, source, role))
        problem = tr(
            "no row has '{wanted}' in the column '{heading}'; check the file, and the key 'where'",
            wanted=wanted,
            heading=table.header[index],
        )
        raise InputError(f"{table.name}: {problem}. {hint}".rstrip())
    return table.take([row for row, cell in enumerate(cells) if cell in matching])


def _without_other_securities(table: Table, source: Source, role: Role) -> Table:
    """Leave out the rows whose kind or code is that of another security. If all are, it must be a declared one."""
    for index in [*columns.headed(table, _KINDS), *columns.headed(table, KEYS["code"])]:
        cells = table.texts(index)
        others = {cell for cell in set(cells) if names_another_series(role, cell)}
        if not others:
            continue
        kept = [row for row, cell in enumerate(cells) if cell not in others]
        if kept:
            table = table.take(kept)
        elif not source.is_declared_other:
            refuse_other_series(table.name, role, [SeriesName(NameKind.LABEL, cells[0])])
    return table


def filtered(table: Table, source: Source, role: Role) -> tuple[Table, dict[int, str]]:
    """Return the rows that pass `where` and the role's own filters, and what each column had to hold."""
    filters = _filters(table, source, role)
    for index, wanted in filters.items():
        table = _rows_holding(table, index, wanted, source, role)
    if "maturity" in role.keys:
        table = _without_other_securities(table, source, role)
    return table, filters


def _own_name(names: Sequence[str], role: Role) -> str | None:
    """Return the one among the names of several series that is marked as the role's, if any."""
    possible = [name for name in names if not names_another_series(role, name)]
    for pattern in (role.variable, role.tag, "" if role.american else _USUAL_CHOICE):
        marked = [name for name in possible if pattern and re.search(pattern, fold(name))]
        if len(marked) == 1:
            return marked[0]
    return None


def _series_columns(
    table: Table, role: Role, identity: Sequence[int], index: int, others: Sequence[int]
) -> list[_SeriesColumn]:
    """Return those of the `others` that name a series in the rows whose values conflict."""
    cells = pd.DataFrame({column: table.texts(column) for column in [*identity, index, *others]})
    quotes = cells[~cells[index].isin(NO_QUOTE)]
    conflicting = quotes[quotes.groupby(list(identity))[index].transform("nunique") > 1]
    if conflicting.empty:
        return []
    by_date = conflicting.groupby(list(identity))
    found = []
    for column in others:
        names = sorted(set(conflicting[column]))
        numeric = all(map(is_number, names))
        # A series' name comes back date after date; a trade's time or a second price does not.
        varies_within_a_date = by_date[column].nunique().max() > 1
        few = len(names) <= 2 * by_date.size().max()
        recurring = 2 * len(names) <= len(conflicting)
        if varies_within_a_date and few and (recurring or not numeric):
            found.append(_SeriesColumn(column, names, numeric, _own_name(names, role)))
    return found


def refuse_mixed(table: Table, source: Source, role: Role, identity: Sequence[int], index: int) -> None:
    """Refuse conflicting rows of one date that another column tells apart: they are different series.

    The columns of `identity`, the date and any key, should single out a row; `index` is that of the values.
    """
    used = [*identity, index]
    others = [column for column, heading in enumerate(table.header) if heading and column not in used]
    if not others:
        return
    identities = set(zip(*map(table.texts, identity), strict=True))
    if len(identities) == len(table.rows):
        return
    candidates = _series_columns(table, role, identity, index, others)
    if not candidates:
        return
    # Suggest first a column that names the role's own series, then one of words, then the leftmost.
    best = min(candidates, key=lambda column: (column.own is None, column.numeric, column.position))
    heading = table.header[best.position]
    where = source.where | {heading: one_line(best.own or tr("ONE OF THEM"))}
    choices = _choices(best.names, source, role)
    if not choices:
        refuse_other_series(table.name, role, [SeriesName(NameKind.LABEL, name) for name in best.names])
    raise InputError(
        tr(
            "{file}: the rows hold several series, told apart by the column '{heading}'; name one with the key 'where: "
            "{where}'. Choose from: {names}.",
            file=table.name,
            heading=heading,
            where=json.dumps(where, ensure_ascii=False),
            names=listed(choices),
        )
    )
