"""Which column of a table gives each field of a model."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from difflib import get_close_matches

from pydantic import ValidationError

from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, joined, tr
from taxas.methods.fields import Model, specs
from taxas.notation.hints import listed
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import key, quoted
from taxas_tool.files.tables.dates import year_in
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.files.tables.quantities import DASHES
from taxas_tool.files.tables.storage import Rows
from taxas_tool.files.tables.units import is_unit, without_unit

Own = Mapping[str, Sequence[str]]  # the user's headings for some fields: one each, or several that add up
_SAMPLE = 50  # cells by which a column is told to fit a field


def headings_of(model: type[Model]) -> dict[str, list[str]]:
    """Return what may head each field's column: its name, its label, then its aliases."""
    return {name: [name, spec.label, *spec.aliases] for name, spec in specs(model).items()}


def accepted_headings(model: type[Model], own: Own) -> dict[str, list[str]]:
    """Return what may head each field's column. The user's `own` headings replace the usual, and are sought first."""
    headings = {name: list(given) for name, given in own.items()}
    for name, accepted in headings_of(model).items():
        headings.setdefault(name, accepted)
    return headings


def find_columns(table: Table, headings: Mapping[str, list[str]]) -> dict[str, int]:
    """Return the column of each field that has one. A name or a label wins over an alias; a unit may follow either."""
    as_written = [key(heading) for heading in table.header]
    without_units = [key(without_unit(heading)) for heading in table.header]
    names_and_labels = {name: accepted[:2] for name, accepted in headings.items()}
    aliases = {name: accepted[2:] for name, accepted in headings.items()}
    found: dict[str, int] = {}
    for keys in (as_written, without_units):
        found = _match_columns(table, keys, names_and_labels, found)
        found = _match_columns(table, keys, aliases, found)
    return found


def _match_columns(
    table: Table, keys: list[str], headings: Mapping[str, list[str]], already: Mapping[str, int]
) -> dict[str, int]:
    """Return the columns `already` found and, for each other field, the free one whose key is among its headings."""
    found = dict(already)
    for name, accepted in headings.items():
        if name in found:
            continue
        wanted = set(map(key, accepted))
        matches = [index for index, heading in enumerate(keys) if heading in wanted and index not in found.values()]
        if len(matches) > 1:
            both = _listed_with(Bilingual(" and ", " e "), [table.header[index] for index in matches])
            problem = tr(
                "the {noun} {headings} both give {name}; keep one",
                noun=table.column_noun(len(matches)),
                headings=both,
                name=name,
            )
            raise InputError(f"{table.name}: {problem}")
        if matches:
            found[name] = matches[0]
    return found


def _listed_with(conjunction: Bilingual, headings: Sequence[str]) -> Bilingual:
    """Quote some headings, with a conjunction between each two."""
    quotes = list(map(quoted, headings))
    return Bilingual(joined(quotes, conjunction.english).english, joined(quotes, conjunction.portuguese).portuguese)


def field_columns(table: Table, model: type[Model], own: Own) -> dict[str, int]:
    """Return each field's column, refusing a table that lacks one that is required or that the user named."""
    headings = accepted_headings(model, own)
    found = _with_loose_aliases(table, model, own, find_columns(table, headings))
    spare = _spare(table, found)
    taken_stems = _stems([heading for name in found for heading in headings[name]])
    for name, accepted in headings.items():
        if name in found:
            continue
        field = model.model_fields[name]
        needed = field.is_required() or name in own
        near_miss = _near_miss([table.header[index] for index in spare], accepted, taken_stems)
        if near_miss is not None and (needed or field.default == 0):  # its figures would silently count as zero
            meant = accepted[0] if name in own else Bilingual(name, specs(model)[name].label)
            problem = tr(
                "unknown column {heading}. Did you mean '{meant}'? Rename the column",
                heading=quoted(near_miss),
                meant=meant,
            )
            raise InputError(f"{table.name}: {problem}")
        if needed:
            raise missing_field(table, name, accepted, spare)
        _caution_if_meant(table, model, name, spare, near_miss)
    return found


def _with_loose_aliases(table: Table, model: type[Model], own: Own, already: Mapping[str, int]) -> dict[str, int]:
    """Return the columns `already` found, and those whose heading may mean a field and whose cells fit it."""
    found = dict(already)
    for name, spec in specs(model).items():
        if name not in found and name not in own:
            loose = set(map(key, spec.loose_aliases))
            spare = [index for index in _spare(table, found) if key(table.header[index]) in loose]
            if fitting := [index for index in spare if _fits(table, index, model, name)]:
                found[name] = fitting[0]

    return found


def missing_field(table: Table, name: str, accepted: Sequence[str], spare: Iterable[int]) -> InputError:
    """Return the error for a field that no column gives, which names the `spare` columns as not understood."""
    wanted = _listed_with(Bilingual(" or ", " ou "), accepted[:2])
    if headings := [table.header[index] for index in spare if table.header[index]]:
        problem = tr(
            "no {noun} is headed {wanted}, and these were not understood: {headings}; "
            "rename one, or name yours with the key 'columns: {{{name}: HEADING}}'",
            noun=table.column_noun(),
            wanted=wanted,
            headings=listed(headings),
            name=name,
        )
    else:
        problem = tr(
            "no {noun} is headed {wanted} among {headings:.200}; "
            "add it, or name yours with the key 'columns: {{{name}: HEADING}}'",
            noun=table.column_noun(),
            wanted=wanted,
            headings=", ".join(table.header),
            name=name,
        )
    return InputError(f"{table.name}: {problem}")


def repeated_header(table: Table, position: int) -> InputError:
    """Return the error for a row that repeats the headings, as where two tables are stacked."""
    problem = tr("the headings are repeated here; keep one table, with one header")
    return InputError(f"{table.place(position)}: {problem}")


def _spare(table: Table, found: Mapping[str, int]) -> list[int]:
    return [index for index in range(len(table.header)) if index not in found.values()]


def _accepts(model: type[Model], name: str, cell: str) -> bool:
    """Tell whether a field accepts a cell, whatever the rest of its row."""
    try:
        model.model_validate({name: cell})
    except ValidationError as error:
        return all(fault["loc"] != (name,) for fault in error.errors())
    return True


def _fits(table: Table, index: int, model: type[Model], name: str) -> bool:
    """Tell whether a field accepts one of a column's first cells."""
    cells = set(table.take(range(min(_SAMPLE, len(table.rows)))).texts(index)) - {""}
    if specs(model)[name].kind == "year":
        return any(year_in(cell) is not None for cell in cells)
    return any(_accepts(model, name, cell) for cell in cells)


def _caution_if_meant(table: Table, model: type[Model], name: str, spare: list[int], near_miss: str | None) -> None:
    """Note a spare column that may be an optional field: one that holds the field's words, or else a near miss."""
    spec = specs(model)[name]
    worded = []
    if table.rows and (spec.choices or spec.takes_words):
        worded = [index for index in spare if not is_number(table.take([0]).texts(index)[0])]
    fitting = [table.header[index] for index in worded if _fits(table, index, model, name)]
    named = Bilingual(name, spec.label)
    mend = bilingual("if it is {name}, head it '{label}'", name=name, label=spec.label)
    if fitting:
        finding = bilingual(
            "{heading} was not read as {name}, which can change the result", heading=quoted(fitting[0]), name=named
        )
        table.caution(finding, mend, decisive=True)
    elif near_miss is not None:
        table.caution(bilingual("{heading} was not read as {name}", heading=quoted(near_miss), name=named), mend)


def with_twin_columns_joined(table: Table, model: type[Model]) -> Table:
    """Join the two columns that give one field, one in words and one in numbers.

    The number wins where a row has both: `Compartilhado` beside `40%` is 40%.
    """
    for name, spec in specs(model).items():
        if not spec.takes_words:
            continue
        wanted = set(map(key, headings_of(model)[name]))
        pair = [index for index, heading in enumerate(table.header) if key(without_unit(heading)) in wanted]
        numeric = [index for index in pair if all(is_number(cell) for cell in table.texts(index) if fold(cell))]
        if len(pair) == 2 and len(numeric) == 1:
            pair.remove(numeric[0])
            table = _as_one_column(table, numeric[0], pair[0])
    return table


def _as_one_column(table: Table, numbers: int, words: int) -> Table:
    """Return a table without its column of `words`, which has filled the blanks of its `numbers`."""
    finding = bilingual(
        "{words} was read only where {numbers} has no number",
        words=quoted(table.header[words]),
        numbers=quoted(table.header[numbers]),
    )
    table.caution(finding)
    rows = [list(row) for row in table.rows]
    for row, number in zip(rows, table.texts(numbers), strict=True):
        if not is_number(number):
            row[numbers] = row[words]
    kept = [index for index in range(len(table.header)) if index != words]
    return replace(
        table,
        header=[table.header[index] for index in kept],
        rows=Rows([[row[index] for index in kept] for row in rows]),
        places=[table.places[index] for index in kept],
    )


def _stems(names: list[str]) -> set[str]:
    """Return the first seven letters of each long word."""
    return {word[:7] for name in names for word in fold(name).split() if len(word) > 6}


def _near_miss(spare: list[str], accepted: list[str], taken_stems: set[str]) -> str | None:
    """Return the first spare heading that is spelt nearly like an accepted one, or shares a free stem with one."""
    free_stems = _stems(accepted) - taken_stems
    for heading in spare:
        if get_close_matches(key(heading), map(key, accepted), cutoff=0.75) or _stems([heading]) & free_stems:
            return heading
    return None


def with_unit_rows(table: Table) -> Table:
    """Take a row of units, just under or just over the headings, as part of them."""
    if table.rows:
        first_row = [table.texts(index)[0] for index in range(len(table.header))]
        below = _without_dashes(first_row)
        if below and key(below[0]) in ("unidade", "unidades", "unit", "units"):  # the row's own label
            below[0] = ""
        opens_with_text = bool(below) and below[0] != ""  # alone, that may be a row's name
        only_dashes = any(first_row[1:]) and not any(below)
        if only_dashes or _are_units(below, at_least=2 if opens_with_text else 1):
            return _with_units(table, below).take(range(1, len(table.rows)))
    above = _without_dashes(table.above[-1]) if table.above else []
    return _with_units(table, above) if _are_units(above, at_least=2) else table


def _without_dashes(row: list[str]) -> list[str]:
    """Return a row with its dashes as empty cells: among units, a dash is a column that has none."""
    return ["" if set(cell) <= DASHES else cell for cell in row]


def _are_units(row: list[str], at_least: int) -> bool:
    """Tell whether a row holds units and nothing else."""
    given = [cell for cell in row if cell]
    return len(given) >= at_least and all(map(is_unit, given))


def _with_units(table: Table, units: list[str]) -> Table:
    """Return the table with each unit in brackets after its heading, and no longer among the titles."""
    header = [
        f"{heading} ({unit.strip('()')})" if unit else heading
        for heading, unit in zip(table.header, units, strict=True)
    ]
    return replace(table, header=header, titles=[title for title in table.titles if title not in units])
