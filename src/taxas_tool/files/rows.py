"""A user's table file as the rows of a parameter: a risk matrix, contracts, cash flows."""

from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pydantic import ValidationError

from taxas.errors import InputError
from taxas.files.documents import explain, validate
from taxas.language import Bilingual, joined, tr
from taxas.methods.fields import Caution, Model, Text, specs
from taxas_tool.files.headings import (
    Own,
    accepted_headings,
    field_columns,
    repeated_header,
    with_twin_columns_joined,
    with_unit_rows,
)
from taxas_tool.files.statement import read_statement
from taxas_tool.files.statement.prices import caution_current_prices
from taxas_tool.files.sums import without_sums
from taxas_tool.files.tables import Table, read_table
from taxas_tool.files.tables.options import TableFile
from taxas_tool.files.tables.quantities import read_values
from taxas_tool.files.unused import set_aside


class RowsFile(TableFile):
    """A table of rows as a parameter file names it. `columns` gives the user's heading for a field.

    A line of a cash flow may have a list of headings, whose amounts are added.
    """

    columns: dict[Text, Text | list[Text]] = {}


class RowsRead(NamedTuple):
    """A file's rows, and the cautions about it."""

    rows: list[dict[str, Any]]
    cautions: list[Caution]


def rows_of(table: Table, model: type[Model], own: Own | None = None, sums: bool = True) -> list[dict[str, Any]]:
    """Return the rows of a table with one column for each field, valid for `model`.

    `own` gives the user's headings for some fields. With `sums`, rows that add others up are sought and dropped.
    """
    fields = specs(model)
    table = with_unit_rows(table)
    table = with_twin_columns_joined(table, model)
    columns = field_columns(table, model, own or {})
    required = [index for name, index in columns.items() if model.model_fields[name].is_required()]
    table = set_aside(table, columns.values())
    _refuse_repeated_header(table, required)
    if sums:
        table = without_sums(table, {index: fields[name] for name, index in columns.items()}, required)
    values = {name: read_values(table, columns[name], spec) for name, spec in fields.items() if name in columns}
    for name, column in values.items():
        if columns[name] in required and None in column:
            problem = tr("the cell is empty; fill it in (0 for none), or delete the row if it is not data")
            raise table.fault(column.index(None), columns[name], problem)
    return _validated_rows(table, model, columns, values)


def _refuse_repeated_header(table: Table, required: list[int]) -> None:
    """Refuse a row that repeats the required headings."""
    headings = tuple(table.header[index] for index in required)
    if len(headings) < 2:  # one cell may equal its heading by chance
        return
    for position, texts in enumerate(zip(*map(table.texts, required), strict=True)):
        if texts == headings:
            raise repeated_header(table, position)


def _validated_rows(
    table: Table, model: type[Model], columns: Mapping[str, int], values: Mapping[str, list[Any]]
) -> list[dict[str, Any]]:
    """Turn each field's column of values into rows that `model` accepts. An empty cell takes the field's default."""
    rows = []
    for position, row in enumerate(zip(*values.values(), strict=True)):
        given = {name: value for name, value in zip(values, row, strict=True) if value is not None}
        try:
            rows.append(model.model_validate(given).model_dump())
        except ValidationError as error:
            name, message = explain(model, error)[0]
            raise InputError(f"{table.place(position, columns.get(name))}: {message}") from None
    return rows


def _own_headings(source: RowsFile, model: type[Model]) -> Own:
    """Return the headings that the user's key `columns` gives, refusing an unknown field or a sum that has no sense."""
    fields = specs(model)
    own = {}
    for name, given in source.columns.items():
        if name not in fields:
            choices = joined(Bilingual(field, f"{field} ({spec.label})") for field, spec in fields.items())
            raise InputError(tr("columns: there is no field '{name}'; choose from {fields}", name=name, fields=choices))
        own[name] = given if isinstance(given, list) else [given]
        if len(own[name]) != 1 and not (own[name] and fields[name].direction):
            raise InputError(tr("columns: give {name} one heading", name=name))
    return own


def _open(path: Path, source: RowsFile, model: type[Model], own: Own) -> Table:
    """Find a model's table in a file. One with a row for each year may have its years across."""
    headings = accepted_headings(model, own)
    expect = [heading for accepted in headings.values() for heading in accepted]
    years = []
    for name, spec in specs(model).items():
        expect += [heading for synonyms in (*spec.parts, spec.extras) for heading in synonyms]
        if spec.kind == "year" and model.model_fields[name].is_required():
            years = list(own.get(name) or (spec.label, name, *spec.aliases))
    return read_table(path, source, expect=expect, years=years, stacked=True)


def read_rows(given: str | Path | Mapping[str, Any], model: type[Model], base: Path, inflation: str = "") -> RowsRead:
    """Return a file's rows and the cautions about it. `given` is a path from `base`, or `{file: path, ...}`.

    `inflation` names the parameter that the table needs if it is in current prices.
    """
    keys = given if isinstance(given, Mapping) else {"file": str(given)}
    source = validate(RowsFile, keys, tr("the table's keys"))
    own = _own_headings(source, model)
    path = source.path(base)
    table = _open(path, source, model, own)
    if any(spec.direction for spec in specs(model).values()):
        table, columns, values = read_statement(table, model, own)
        rows = _validated_rows(table, model, columns, values)
    else:
        rows = rows_of(table, model, own)
    if not rows:
        problem = tr("there are no rows under the header; add at least one")
        raise InputError(f"{table.name}: {problem}")
    if inflation:
        caution_current_prices(table, inflation)
    return RowsRead(rows, table.cautions_in(path))
