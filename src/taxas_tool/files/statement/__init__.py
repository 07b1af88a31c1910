"""A statement: a yearly table of cash as its author keeps it, with signs, blanks, details and subtotals.

Each field's `Spec` tells its headings and its direction. The lines that no field takes are judged by their figures.
"""

from collections.abc import Mapping
from typing import Any, NamedTuple

from taxas.errors import InputError
from taxas.language import bilingual, tr
from taxas.methods.fields import Model, Spec, specs
from taxas.notation.hints import listed
from taxas_tool.files.headings import Own, accepted_headings, missing_field, with_unit_rows
from taxas_tool.files.statement.choice import Chooser
from taxas_tool.files.statement.lines import Claim, StatementLine, claims_of, rounding_step
from taxas_tool.files.statement.signs import amounts_of
from taxas_tool.files.statement.subtotals import Subtotals
from taxas_tool.files.statement.years import caution_wrong_totals, only_years, with_headed_years
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import in_quotes, key
from taxas_tool.files.tables.quantities import read_values
from taxas_tool.files.tables.stacked import bare_key
from taxas_tool.files.unused import has_figures, set_aside

Chosen = dict[str, list[StatementLine]]  # the lines that add up to each field


class Statement(NamedTuple):
    """A statement's years, with each field's first column and its values."""

    table: Table
    columns: dict[str, int]
    values: dict[str, list[Any]]


def read_statement(table: Table, model: type[Model], own: Own) -> Statement:
    """Read a table whose model has a year and lines of cash. `own` gives the user's headings for some fields."""
    fields = specs(model)
    year = next(name for name, spec in fields.items() if spec.kind == "year")
    headings = accepted_headings(model, own)
    whole_table = with_headed_years(with_unit_rows(table), headings[year])
    claims = claims_of(whole_table, fields, own)
    table = only_years(whole_table, claims, fields, year, headings[year])
    if not table.rows:
        return Statement(table, {}, {})

    chooser = _chooser(table, claims, fields)
    chosen = _choose(chooser, model, own)
    read = [line for lines in chosen.values() for line in lines]
    counted = _accounted_for(chooser, read)
    _refuse_missing(table, model, own, chosen, _not_understood(chooser, {*read, *counted}))
    table = set_aside(table, [line.index for line in read], [line.index for line in counted])
    caution_wrong_totals(whole_table, [line for line in read if line.name != year], chooser.step)
    values = _values_by_field(table, model, chosen)
    return Statement(table, {name: chosen[name][0].index for name in values}, values)


def _chooser(table: Table, claims: Mapping[int, Claim], fields: Mapping[str, Spec]) -> Chooser:
    """Gather a table's lines, and the sums among them."""
    spec_of = {index: fields[claim.name] for index, claim in claims.items()}
    lines = [StatementLine(table, index, claims.get(index), spec_of.get(index)) for index in range(len(table.header))]
    of_figures = [line for line in lines if line.is_cash or (not line.claim and has_figures(table, line.index))]
    step = rounding_step([line for line in lines if line.is_cash])
    nets = {spec.within for spec in fields.values() if spec.within}
    return Chooser(table, lines, Subtotals(of_figures, nets, step), step)


def _choose(chooser: Chooser, model: type[Model], own: Own) -> Chosen:
    """Return each field's lines. Those that the user listed are all taken."""
    fields = specs(model)
    chosen = {}
    for name, spec in fields.items():
        if len(own.get(name, ())) > 1:
            chosen[name] = chooser.claiming(name, "whole")
        else:
            chosen[name] = chooser.choose(name, spec)
    of_cash = [name for name, spec in fields.items() if spec.direction and not spec.within]
    for holder in [line for lines in chosen.values() for line in lines]:
        for name in of_cash:
            if chosen[name] and name != holder.name:
                chosen[name] = chooser.counted_once(holder, chosen[name], model.model_fields[name].is_required())
    return chosen


def _accounted_for(chooser: Chooser, read: list[StatementLine]) -> set[StatementLine]:
    """Return the lines of figures that are not read and lose nothing: sums, terms of those read, and indicators."""
    counted = set(chooser.details)
    for line in (*read, *chooser.details):
        counted.update(chooser.subtotals.counted_in(line))
    for line in chooser.lines:
        is_a_section = line.is_blank and line.claim is not None
        if is_a_section or chooser.subtotals.terms.get(line) or (line.is_memo and not line.claim):
            counted.add(line)
    return counted.difference(read)


def _not_understood(chooser: Chooser, understood: set[StatementLine]) -> list[int]:
    """Return the columns of the other lines of figures."""
    return [line.index for line in chooser.lines if line not in understood and has_figures(chooser.table, line.index)]


def _refuse_missing(table: Table, model: type[Model], own: Own, chosen: Chosen, spare: list[int]) -> None:
    """Refuse a statement that lacks a required field or a heading that the user gave, naming the `spare` lines."""
    for name, headings in own.items():
        found = {key(line.heading) for line in chosen[name]} | {bare_key(line.heading) for line in chosen[name]}
        if absent := [heading for heading in headings if key(heading) not in found]:
            raise missing_field(table, name, absent[:1], spare)
    for name, accepted in accepted_headings(model, own).items():
        if model.model_fields[name].is_required():
            _refuse_no_line(table, name, accepted, chosen[name], spare)


def _refuse_no_line(table: Table, name: str, accepted: list[str], lines: list[StatementLine], spare: list[int]) -> None:
    """Refuse a required field with no line of its own, or with a blank one whose amounts may be in the `spare`."""
    if all(line.role == "extra" for line in lines):
        raise missing_field(table, name, accepted, spare)
    if spare and all(line.is_blank for line in lines):
        problem = tr(
            "it is empty, and these were not understood: {names}; "
            "fill it in (0 for none), or list its lines under the key 'columns: {{{name}: [HEADING, HEADING]}}'",
            names=listed(table.header[index] for index in spare),
            name=name,
        )
        raise InputError(f"{table.place(index=lines[0].index)}: {problem}")


def _values_by_field(table: Table, model: type[Model], chosen: Chosen) -> dict[str, list[Any]]:
    """Return each field's values. An optional field whose lines are all blank was not given."""
    values = {}
    for name, spec in specs(model).items():
        if model.model_fields[name].is_required() or not all(line.is_blank for line in chosen[name]):
            values[name] = _values(table, chosen[name], spec)
    return values


def _values(table: Table, lines: list[StatementLine], spec: Spec) -> list[Any]:
    """Return a field's value in each year, naming the lines that were added only for standing under its heading."""
    if not spec.direction:
        return read_values(table, lines[0].index, spec)
    if any(line.is_under_a_heading for line in lines):
        names = in_quotes(line.heading for line in lines)
        table.caution(bilingual("{name} is the sum of {names}", name=lines[0].field_name, names=names))
    return amounts_of(table, lines, spec)
