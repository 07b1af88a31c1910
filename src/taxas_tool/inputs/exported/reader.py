"""Read back a workbook that `taxas export` wrote, by this release or an earlier one.

Sheets are found by the defined names, and columns by their headings, so a layout needs no reader of its own. A table
parameter's columns are named `PARAMETER_FIELD`, and the by-year paths `paths_year` and `paths_LASTNAME`.
"""

import math
import re
from collections.abc import Collection, Iterable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from taxas.cases.case import Case, resolve
from taxas.cases.catalog import Note
from taxas.cases.layers import Layer
from taxas.errors import InputError
from taxas.language import tr
from taxas.methods.fields import Caution, Leaf, Spec, pick, specs
from taxas_tool.files.headings import find_columns, headings_of
from taxas_tool.files.named_cells import NamedCells
from taxas_tool.files.rows import rows_of
from taxas_tool.files.tables import Table, TableOptions
from taxas_tool.files.tables.cells import filled, text
from taxas_tool.files.tables.frame import table_in
from taxas_tool.files.tables.quantities import read_values
from taxas_tool.files.tables.storage import Rows
from taxas_tool.files.unused import set_aside
from taxas_tool.inputs.exported import record as export_record
from taxas_tool.inputs.exported.filing import read_filing
from taxas_tool.inputs.exported.formulas import RESULTS, disagreement, formula_names, refuse_overwritten
from taxas_tool.inputs.exported.origins import (
    caution_typed_defaults,
    caution_typed_origins,
    edited_origins,
    old_origins,
)
from taxas_tool.inputs.named_values import EXPECTED, HEADINGS, Line, cautions_of, read_lines, value_of

MARK = "parameters_status"  # a name that every exported workbook has
YEAR = Spec("Ano", "year", 1900, 2300)
_EXPORTED_HEADINGS = {
    "default": ["default", "Publicado", "Padrão"],
    "origin": ["origin", "Origem"],
    "status": ["status", "Situação"],
}
# What the sheet of parameters shows in place of a value that is unset, or that has a sheet of its own.
_ELSEWHERE = re.compile(r"em aba própria|em branco|tabela de \d+ linhas?|.*\(\d{4}\)")


def _same(left: Any, right: Any, slack: float = 0) -> bool:
    """Tell whether two values are equal to the 15 digits that a spreadsheet keeps, or within `slack`."""
    if isinstance(left, dict) and isinstance(right, dict):
        return left.keys() == right.keys() and all(_same(left[key], right[key], slack) for key in left)
    if isinstance(left, list) and isinstance(right, list):
        return len(left) == len(right) and all(_same(*pair, slack) for pair in zip(left, right, strict=True))
    if isinstance(left, float) and isinstance(right, float):
        return math.isclose(left, right, rel_tol=2e-14, abs_tol=slack)
    return bool(left == right)


def _row_order(row: dict[str, Any]) -> list[Any]:
    """Return what a dated row is sorted by: its texts, the month among them, or else its first cell, the year."""
    cells = list(row.values())
    texts = [cell for cell in cells if isinstance(cell, str)]
    return texts or [cells[0]]


def _sorted(value: Any, leaf: Leaf) -> Any:
    """Sort what a workbook lists in its own order: choices, and rows that go by month or year."""
    if not value:
        return value
    if leaf.rows:
        first_field = next(iter(specs(leaf.rows).values()))
        if first_field.kind in ("month", "year"):
            return sorted(value, key=_row_order)
    if leaf.shape is list and leaf.spec.kind == "text":
        return [value] if isinstance(value, str) else sorted(value)
    return value


def _unchanged(now: Any, before: Any, leaf: Leaf) -> bool:
    """Tell whether a parameter has the value that was exported, in whatever order the workbook lists it."""
    return _same(_sorted(now, leaf), _sorted(before, leaf))


def _without_thousands(item: str, spec: Spec) -> str:
    """Drop the thousands separators from money that the workbook wrote as text, so that it reads one way only."""
    if spec.kind != "money":
        return item
    item = item.strip()
    if not re.fullmatch(r"−?[1-9]\d{0,2}(\.\d{3})*(,\d+)?", item):
        return item
    digits = item.replace(".", "")
    return digits + "0" if "," in digits else digits  # three decimals could be read as thousands


def _read_record(note: Note, book: NamedCells) -> export_record.ExportRecord | None:
    """Return a workbook's hidden record, or None for one of release 1.0.0. Another note's workbook is refused."""
    if place := book.names.get(export_record.NAME):
        rows = book.grid(place.sheet).rows.part(place.rows.start - 1, place.rows.stop - 1)
        record = export_record.unpack((text(row[place.column]) for row in rows), book.path)
        _refuse_other_note(note, book, record.note)
        return record
    results_sheet = " ".join(cell for row in book.grid(RESULTS).rows for cell in filled(row))
    if command := re.search(r"taxas export (\S+)", results_sheet):
        _refuse_other_note(note, book, command[1])
    if "Caderno de Taxas 1.0.0" not in results_sheet:
        raise InputError(
            tr("{file}: the hidden sheet Registro is gone; copy your inputs into a new export", file=book.path)
        )
    return None


def _refuse_other_note(note: Note, book: NamedCells, slug: str) -> None:
    if slug != note.slug:
        raise InputError(
            tr("{path} holds {held}, not {note}; name that note", path=book.path, held=slug, note=note.slug)
        )


class _WorkbookReader:
    """A workbook as it is read: each `read_…` adds the values and the cautions of some of its sheets."""

    def __init__(self, note: Note, book: NamedCells) -> None:
        self.note = note
        self.book = book
        self.file = book.path
        self.record = _read_record(note, book)
        self.exported: Case | None = None
        if self.record:
            stated = self.record.parameters | {"origins": self.record.origins}
            self.exported = resolve(note.slug, Layer(stated, str(self.file), base=None))
        self.values: dict[str, Any] = {}
        self.cautions: dict[str, list[Caution]] = {path: [] for path in note.leaves}
        self.file_cautions: list[Caution] = []
        self.input_sheets: set[str] = set()

    def _table(self, name: str, expect: Iterable[str], without: Collection[int] = ()) -> Table:
        """Return the table that holds a name, `without` some columns.

        Its rates are fractions, whatever their format, as they are for the formulas.
        """
        place = self.book.names.get(name)
        if not place:
            raise InputError(
                tr("{file}: the cells named {name} were deleted; undo that, or export again", file=self.file, name=name)
            )
        grid = self.book.grid(place.sheet)
        self.input_sheets.add(place.sheet)
        preview = self.book.names.get(export_record.PREVIEW)
        start = preview.rows.stop - 1 if preview and preview.sheet == place.sheet else 0  # below those results
        kept = grid.rows.part(start, len(grid.rows))
        rows = Rows([["" if n in without else cell for n, cell in enumerate(row)] for row in kept])
        table = table_in(grid._replace(rows=rows, lines=grid.lines[start:]), TableOptions(unit="fraction"), expect)
        return replace(table, titles=())

    def _calculated_columns(self, prefix: str, fields: Collection[str]) -> set[int]:
        """Return the columns of a table that the workbook calculates. In release 1.0.0, they are all but `fields`."""
        status = self.book.names.get(f"{prefix}_status")
        if not status:
            return set()
        inputs = {f"{prefix}_{field}" for field in fields}
        columns = set()
        for name, place in self.book.names.items():
            if not place or not name.startswith(f"{prefix}_"):
                continue
            if place.sheet != status.sheet or place.rows != status.rows:
                continue
            calculated = name in self.record.formulas if self.record else name.rstrip("_0123456789") not in inputs
            if calculated:
                columns.add(place.column)
        return columns

    def read_parameters(self) -> dict[str, list[Line]]:
        """Read the sheet of parameters, and return each one's rows."""
        table = self._table(MARK, EXPECTED)
        columns = find_columns(table, HEADINGS | _EXPORTED_HEADINGS)
        if "name" not in columns or "value" not in columns:
            raise InputError(tr("{file}: the headings Nome and Valor are needed; restore them", file=table.name))
        table = set_aside(table, columns.values())
        found = read_lines(self.note, table, columns)
        for path in self.note.leaves:
            is_input = path.replace(".", "_") in self.book.names
            if path in found:
                self._read_parameter(found[path], is_input)
                caution_typed_defaults(found[path], pick(self.note.defaults, path))
                caution_typed_origins(found[path], self.record.descriptions if self.record else None)
            elif is_input:
                raise InputError(
                    tr("{file}: the row of {name} was deleted; undo that, or export again", file=table.name, name=path)
                )
        self.file_cautions += table.cautions_in(self.file)
        return found

    def _read_parameter(self, lines: list[Line], is_input: bool) -> None:
        """Take a parameter's value from its rows, unless they only say where the value is."""
        first = lines[0]
        if is_input or first.item is not None:
            self.values[first.path] = value_of(lines)
            return
        written = first.text("value")
        if not written or _ELSEWHERE.fullmatch(written):
            return
        if first.leaf.rows or first.leaf.shape is dict:
            raise first.fault(
                tr("{name} cannot be typed here; use its own sheet, or export again with it", name=first.path)
            )
        self.values[first.path] = self._shown_value(first)

    def _shown_value(self, line: Line) -> Any:
        """Read a parameter that feeds no formula, and is only shown, as rounded Brazilian text."""
        cell = line.table.cells(line.columns["value"])[0]
        if not isinstance(cell, str):
            return line.value()
        spec = line.leaf.spec
        try:
            items = [spec.read(_without_thousands(item, spec)) for item in cell.split(";")]
        except ValueError as error:
            raise line.fault(f"{line.path}: {error}") from None
        value = items if line.leaf.shape or len(items) > 1 else items[0]
        before = pick(self.exported.values if self.exported else self.note.defaults, line.path)
        return before if _same(value, before, slack=6e-7) else value

    def read_tables(self) -> None:
        """Read the sheet of each parameter that is a table of rows."""
        for path, leaf in self.note.leaves.items():
            prefix = path.replace(".", "_")
            if not leaf.rows or f"{prefix}_status" not in self.book.names:
                continue
            headings = [heading for accepted in headings_of(leaf.rows).values() for heading in accepted]
            table = self._table(f"{prefix}_status", headings, self._calculated_columns(prefix, specs(leaf.rows)))
            rows = self._untouched_rows(table, path)
            if rows is None:
                table = replace(table, cautions=[])  # the next reading notes its own
                rows = rows_of(table, leaf.rows)
            is_unset = not rows and pick(self.note.defaults, path) is None
            self.values[path] = None if is_unset else rows
            self.cautions[path] += table.cautions_in(self.file)

    def _untouched_rows(self, table: Table, path: str) -> list[dict[str, Any]] | None:
        """Return a table's rows if they are still the exported ones, which are all data whatever their names."""
        leaf = self.note.leaves[path]
        if not self.exported or not leaf.rows:
            return None
        try:
            rows = rows_of(table, leaf.rows, sums=False)
        except InputError:
            return None
        return rows if _unchanged(rows, pick(self.exported.values, path), leaf) else None

    def read_paths(self) -> None:
        """Read the sheet that has a column of years, and a column for each rate that goes by year."""
        if "paths_year" not in self.book.names:
            return
        paths = {f"paths_{path.split('.')[-1]}": path for path, leaf in self.note.leaves.items() if leaf.shape is dict}
        table, columns = self._paths_table([name for name in ("paths_year", *paths) if name in self.book.names])
        years = _read_years(table, columns.pop("paths_year"))
        for name, index in columns.items():
            rates = read_values(table, index, self.note.leaves[paths[name]].spec)
            by_year = {year: rate for year, rate in zip(years, rates, strict=True) if rate is not None}
            self.values[paths[name]] = dict(sorted(by_year.items())) or None
        self.file_cautions += table.cautions_in(self.file)

    def _paths_table(self, names: list[str]) -> tuple[Table, dict[str, int]]:
        """Return the table of by-year paths, and the column of each of its `names`."""
        calculated = self._calculated_columns("paths", [name.removeprefix("paths_") for name in names])
        table = self._table("paths_year", [YEAR.label], calculated)
        columns = {}
        for name in names:
            place = self.book.names[name]
            if place and place.column in table.places:
                columns[name] = table.places.index(place.column)
        if gone := set(names) - set(columns):
            raise InputError(
                tr(
                    "{file}: the column named {name} was deleted; undo that, or export again",
                    file=table.name,
                    name=min(gone),
                )
            )
        return set_aside(table, columns.values()), columns

    def restore_unedited(self, exported: Case) -> set[str]:
        """Put back the exact value of whatever was not edited, and return the parameters that were."""
        edited = set()
        for path, leaf in self.note.leaves.items():
            before = pick(exported.values, path)
            now = self.values.get(path, before)
            still_empty = leaf.shape and not now and not before
            if _unchanged(now, before, leaf) or still_empty:
                self.values[path] = before
            else:
                edited.add(path)
        return edited


def _read_years(table: Table, index: int) -> list[int]:
    """Return a column of years, refusing one that is missing or repeated."""
    years = read_values(table, index, YEAR)
    for position, year in enumerate(years):
        if year is None or year in years[:position]:
            raise table.fault(position, index, tr("the year is missing or repeated; give each once"))
    return years


def workbook_layer(note: Note, book: NamedCells) -> Layer:
    """Return a workbook's inputs, tables, paths, reasons, sources and filing."""
    reader = _WorkbookReader(note, book)
    found = reader.read_parameters()
    reader.read_tables()
    reader.read_paths()
    formulas = reader.record.formulas if reader.record else formula_names(book, reader.input_sheets)
    refuse_overwritten(book, formulas, note.outputs)
    if reader.exported:
        edited = reader.restore_unedited(reader.exported)
        origins = edited_origins(reader.exported.origins, found, edited)
    else:
        origins = old_origins(found)

    cautions = reader.cautions
    for path, origin in origins.items():
        if origin.kind == "user" and path in cautions:
            cautions[path] = [*origin.warnings, *cautions[path]]
    for path, lines in found.items():
        cautions[path] += cautions_of(lines, book.path)
    stated = {path: origin.model_dump() for path, origin in origins.items()}
    values = reader.values | {"origins": stated}
    if filing := read_filing(book):
        values["filing"] = filing
    layer = Layer(values, str(book.path), None, cautions)
    return _with_file_cautions(note, book, layer, reader.file_cautions)


def _with_file_cautions(note: Note, book: NamedCells, layer: Layer, about_file: list[Caution]) -> Layer:
    """Add the cautions about the whole file, and one if its results are not what its inputs give.

    A layer's cautions go by parameter, so these go with each that is changed, or else with the first.
    """
    changed: Collection[str] = ()
    with suppress(InputError):  # a later layer may still mend it
        case = resolve(note.slug, layer)
        changed = case.changed
        if caution := disagreement(book, case):
            about_file = [*about_file, caution]
    first_parameter = next(iter(note.leaves))
    cautions = {path: list(own) for path, own in layer.warnings.items()}
    for path in changed or [first_parameter]:
        cautions[path] += about_file
    return replace(layer, warnings={path: own for path, own in cautions.items() if own})
