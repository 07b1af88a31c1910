"""A table with a parameter in each row: its name and its value, and perhaps a unit, a reason and a source."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from taxas.cases.catalog import Note
from taxas.cases.layers import Layer
from taxas.cases.names import path_of, unknown
from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import FRACTIONS, Caution, Leaf, Spec, pick
from taxas.notation.values import tidy_lines
from taxas_tool.files.headings import find_columns
from taxas_tool.files.tables import Table, TableNotFoundError, TableOptions, read_table
from taxas_tool.files.tables.cells import UNSAVED
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.files.tables.quantities import read_values, unit_of
from taxas_tool.files.tables.units import unit_name, without_unit
from taxas_tool.files.unused import set_aside
from taxas_tool.inputs.flags import flag_value

HEADINGS = {
    "name": ["name", "nome", "chave", "key"],
    "label": ["parameter", "parâmetro", "parâmetros", "premissa", "variável", "variable"],
    "value": ["value", "valor", "valores"],
    "unit": ["unit", "unidade"],
    "reason": ["reason", "justificativa", "motivo"],
    "source": ["source", "fonte"],
}
EXPECTED = [heading for headings in HEADINGS.values() for heading in headings]
_UNIT_IN_BRACKETS = r"\(([^()]*[^\d()][^()]*)\)"  # `(% a.a.)`, but not the item in `(2)`
_ITEM = re.compile(r"(.+?)[ _.(]+(\d{1,4})\)?")  # `capex_2` or `Selic (2020)`


def parameter_column(table: Table, index: int, leaf: Leaf) -> list[Any]:
    """Return a column whose every cell is a whole parameter: a number, a list, a by-year path or a table's file."""
    if not leaf.shape:
        return read_values(table, index, leaf.spec)
    texts = table.texts(index)
    unit = unit_of(table, index, leaf.spec)
    if unit.factor != 1:
        if leaf.shape is dict and all(is_number(text) for text in texts if text):  # one rate for every year
            return read_values(table, index, leaf.spec)
        _refuse_lists_to_convert(table, index, leaf.spec, unit.name)
    place = tr("{file}, column '{heading}'", file=table.name, heading=table.header[index])
    return [text.split("+") if leaf.spec.kind == "text" and "+" in text else flag_value(text, place) for text in texts]


def _refuse_lists_to_convert(table: Table, index: int, spec: Spec, unit: str) -> None:
    """Refuse a cell of several values under a heading in another `unit`, unless each is a rate with its % sign."""
    if spec.kind in FRACTIONS:
        problem = tr(
            "several values in a cell are not converted from {unit}; write them in {own}, each with its sign",
            unit=unit_name(unit),
            own=spec.unit,
        )
    else:
        problem = tr(
            "several values in a cell are not converted from {unit}; write them in {own}",
            unit=unit_name(unit),
            own=spec.unit,
        )
    for position, text in enumerate(table.texts(index)):
        items = len(re.split(r";|, ", text))
        all_signed = spec.kind in FRACTIONS and text.count("%") >= items
        if text and not all_signed:
            raise table.fault(position, index, problem)


@dataclass(frozen=True)
class Line:
    """A row, as a table of one row whose column of values is headed by the parameter and its unit."""

    path: str
    item: int | None  # the place in a list, or the year of a path
    leaf: Leaf
    table: Table
    columns: Mapping[str, int]

    def text(self, column: str) -> str:
        """Return the text under one of the `HEADINGS`, or nothing where the table lacks that column."""
        return self.table.texts(self.columns[column])[0] if column in self.columns else ""

    def value(self) -> Any:
        """Return the parameter's value, or its item's. An empty cell gives None."""
        leaf = self.leaf if self.item is None else self.leaf._replace(shape=None)
        return parameter_column(self.table, self.columns["value"], leaf)[0]

    def fault(self, problem: str) -> InputError:
        """Return an error that names the row."""
        return self.table.grid.fault(self.table.lines[0], problem)


def _find_parameter(note: Note, written: str) -> tuple[str, int | None] | None:
    """Return the parameter that a name stands for, and which of its items, as in `capex_2`. A unit may follow."""
    without_brackets = re.sub(rf"\s*{_UNIT_IN_BRACKETS}\s*$", "", written)
    for name in (written, without_unit(written), without_brackets):
        path = path_of(note, name)
        if path in note.leaves:
            return path, None
        numbered = _ITEM.fullmatch(name)
        if not numbered:
            continue
        if path := path_of(note, numbered[1]):
            leaf = note.leaves.get(path)
            has_items = leaf and leaf.shape and not leaf.rows
            return (path, int(numbered[2])) if has_items else None
    return None


def read_lines(note: Note, table: Table, columns: Mapping[str, int]) -> dict[str, list[Line]]:
    """Return each parameter's rows: one, or one for each of its items."""
    options = _with_proven_mark(table)
    heading = table.header[columns["value"]]
    before_brackets = re.split(r"\s*[(\[]", heading)[0]
    column_unit = heading.removeprefix(without_unit(before_brackets))  # the ` (%)` of `Valor (%)`
    found: dict[str, list[Line]] = {}
    for position in range(len(table.rows)):
        row = replace(table.take([position]), cautions=[], options=options)
        line = _read_line(note, row, columns, column_unit)
        earlier = found.setdefault(line.path, [])
        if any(line.item is None or other.item is None or line.item == other.item for other in earlier):
            raise line.fault(tr("{name} is given twice; keep one", name=line.path))
        earlier.append(line)
    return found


def _with_proven_mark(table: Table) -> TableOptions:
    """Return a table's options with the decimal mark that its rows prove together, which one row alone may not."""
    options = table.options
    if options.decimal or options.unit or len(table.marks) != 1:
        return options
    return options.model_copy(update={"decimal": min(table.marks)})


def _read_line(note: Note, row: Table, columns: Mapping[str, int], column_unit: str) -> Line:
    """Find the parameter of a table of one row, and head its value with the name and every unit that is stated."""
    cells = {column: row.texts(index)[0] for column, index in columns.items()}
    names = [cells[column] for column in ("name", "label") if cells.get(column)]
    for name in names:
        if parameter := _find_parameter(note, name):
            break
    else:
        problem = unknown(note, names[0]) if names else tr("the parameter's name is missing; add it")
        raise row.grid.fault(row.lines[0], problem)
    path, item = parameter

    units = [cells.get("unit", "")]
    if len(names) > 1:
        units += re.findall(_UNIT_IN_BRACKETS, cells["label"])
    header = list(row.header)
    header[columns["value"]] = names[0] + "".join(f" ({unit})" for unit in units if unit) + column_unit
    return Line(path, item, note.leaves[path], replace(row, header=header), columns)


def value_of(lines: list[Line]) -> Any:
    """Return the value of a parameter from its rows, or None if they are all empty."""
    first = lines[0]
    if first.item is None:
        return first.value()
    items = {}
    for line in lines:
        value = line.value()
        if line.item is not None and value is not None:
            items[line.item] = value
    if not items:
        return None
    if first.leaf.shape is dict:
        return items
    if missing := set(range(1, len(lines) + 1)) - set(items):
        raise first.fault(
            tr(
                "item {number} of {name} is missing or empty; give every item, from 1 on",
                number=min(missing),
                name=first.path,
            )
        )
    return [items[number] for number in sorted(items)]


def justification(lines: list[Line]) -> Iterator[tuple[str, str]]:
    """Yield the reason and the source that a parameter's rows give, where the table has such columns."""
    for name in ("reason", "source"):
        if name in lines[0].columns:
            if unsaved := [line for line in lines if line.text(name) == UNSAVED]:
                raise unsaved[0].table.fault(0, unsaved[0].columns[name], "")
            if name == "reason":
                texts = [tidy_lines(line.text(name)) for line in lines]
            else:
                texts = [" ".join(line.text(name).split()) for line in lines]
            yield name, " ".join(dict.fromkeys(filter(None, texts)))


def cautions_of(lines: list[Line], file: Path) -> list[Caution]:
    """Return the cautions that were noted on a parameter's rows."""
    noted = [caution for line in lines for caution in line.table.cautions]
    return replace(lines[0].table, cautions=noted).cautions_in(file) if lines else []


def table_layer(note: Note, file: Path, raw: bytes) -> Layer:
    """Read a table of names and values, with their reasons and sources, and any rows named `filing.…`.

    An empty value leaves its parameter as it was. A caution about the whole table goes with every value.
    """
    table, columns = _open_table(note, file, raw)
    table, filing = _split_off_filing(table, columns)
    values, origins, own_cautions = {}, {}, {}
    for path, lines in read_lines(note, table, columns).items():
        value = value_of(lines)
        if value is None:
            name = Bilingual(path, lines[0].leaf.label)
            table.caution(bilingual("{name} has no value, and stays as it was", name=name))
            continue
        _caution_shortened_list(note, lines[0], value)
        values[path] = value
        own_cautions[path] = cautions_of(lines, file)
        if stated := {name: text for name, text in justification(lines) if text}:
            origins[path] = stated
    if not values and not filing:
        raise InputError(tr("{file}: there are no values under the header; add at least one", file=table.name))
    cautions = {path: table.cautions_in(file) + own for path, own in own_cautions.items()}
    return Layer(values | filing | {"origins": origins}, str(file), file.parent, cautions)


def _open_table(note: Note, file: Path, raw: bytes) -> tuple[Table, dict[str, int]]:
    """Return a file's table of names and values, and its columns. Any other table is refused."""
    mend = tr("-f takes a table with the headings 'parâmetro' and 'valor', or a workbook from `taxas export`")
    if table_parameters := [path for path, leaf in note.leaves.items() if leaf.rows]:
        mend += "; " + tr("give the rows of {names} with -p NAME FILE", names=", ".join(table_parameters))
    try:
        table = read_table(file, expect=EXPECTED, sheets=["Parâmetros", "Parameters"], raw=raw)
    except TableNotFoundError:
        raise InputError(tr("{file}: {mend}; among several sheets, name it Parâmetros", file=file, mend=mend)) from None
    columns = find_columns(table, HEADINGS)
    has_names = "name" in columns or "label" in columns
    if not has_names or "value" not in columns:
        raise InputError(
            tr(
                "{file}: the headings are {headings:.200}, but {mend}",
                file=table.name,
                headings=", ".join(table.header),
                mend=mend,
            )
        )
    if any("Edite as células amarelas" in title for title in table.titles):
        raise InputError(
            tr(
                "{file}: this exported workbook has lost its names, so its tables cannot be found; "
                "save it whole as xlsx",
                file=file,
            )
        )
    return set_aside(table, columns.values()), columns


def _split_off_filing(table: Table, columns: Mapping[str, int]) -> tuple[Table, dict[str, str]]:
    """Return the table without its rows named like `filing.author`, and their texts by name."""
    names = table.texts(columns["name"] if "name" in columns else columns["label"])
    texts = table.texts(columns["value"])
    filing = {name: text for name, text in zip(names, texts, strict=True) if name.startswith("filing.")}
    return table.take(n for n, name in enumerate(names) if name not in filing), filing


def _caution_shortened_list(note: Note, first: Line, value: Any) -> None:
    """Note a list given item by item that is shorter than its default, since the user may expect the rest to stay."""
    if first.item is None or first.leaf.shape is not list:
        return
    default = pick(note.defaults, first.path) or ()
    if len(value) < len(default):
        finding = bilingual(
            "{name} ends at item {count}, since a list is replaced whole",
            name=Bilingual(first.path, first.leaf.label),
            count=len(value),
        )
        first.table.caution(finding, bilingual("give every item to keep"))
