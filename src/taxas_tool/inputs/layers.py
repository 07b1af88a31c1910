"""Where users' parameters come from: files, PDFs, flags and a notebook's parameters cell."""

import ast
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from taxas.cases.catalog import load_note
from taxas.cases.layers import Layer
from taxas.errors import InputError
from taxas.files.places import Keys, Place, Span
from taxas.files.text import read_bytes
from taxas.language import tr
from taxas_tool.files.documents import read_document
from taxas_tool.inputs.flags import flag_value
from taxas_tool.inputs.outline import ParameterOutline, without_unfilled

_TABLES = (".csv", ".tsv", ".xls", ".xlsx", ".xlsm", ".xlsb", ".ods")


def _table_layer(slug: str, path: Path) -> Layer:
    """Read one of our exported workbooks, or else a table of names and values."""
    from taxas_tool.files.named_cells import NamedCells
    from taxas_tool.inputs import named_values  # pandas is slow to import
    from taxas_tool.inputs.exported import reader as exported

    note = load_note(slug)
    content = read_bytes(path)
    cells = NamedCells(path, content)
    if exported.MARK in cells.names:
        return exported.workbook_layer(note, cells)
    return named_values.table_layer(note, path, content)


def _of_another_note(path: Path, held: str, slug: str) -> InputError:
    return InputError(tr("{path} holds {held}, not {note}; name that note", path=path, held=held, note=slug))


def _pdf_layer(slug: str, path: Path) -> Layer:
    """Read the inputs that a PDF records. Of a comparison's two sides, that is the proposal."""
    from taxas_tool.records.record import read_record

    entries = read_record(path).entries
    of_note = [entry for entry in entries if entry.note == slug]
    if not of_note:
        raise _of_another_note(path, ", ".join(entry.note for entry in entries), slug)
    return of_note[-1].layer(str(path))


def file_layer(slug: str, path: Path) -> Layer:
    """Read a YAML or JSON parameter file, a table of names and values, or a run's JSON, PDF or workbook."""
    if path.suffix.lower() in _TABLES:
        return _table_layer(slug, path)
    if path.suffix.lower() == ".pdf":
        return _pdf_layer(slug, path)
    content, place = read_document(path, ParameterOutline(load_note(slug)))
    if isinstance(content.get("parameters"), dict) and "note" in content:  # as `calc --json` writes it
        if content["note"] != slug:
            raise _of_another_note(path, content["note"], slug)
        content = content["parameters"]
        place = place.at("parameters")
    return Layer(without_unfilled(content), str(path), path.parent, written_at=place)


def flag_layer(pairs: Iterable[tuple[str, str]]) -> Layer:
    """Read `-p NAME VALUE` flags."""
    values = {}
    for name, text in pairs:
        flag = f"-p {name}"
        if name in values:
            raise InputError(tr("{name} is given twice; keep one", name=flag))
        values[name] = flag_value(text, flag)
    return Layer(values, "-p")


def cell_layer(notebook: dict[str, Any], path: Path) -> Layer:
    """Read the literals in a notebook's parameters cell, without running it."""
    cells = [cell for cell in notebook["cells"] if "parameters" in cell["metadata"].get("tags", ())]
    if not cells:
        raise InputError(
            tr("{path}: no cell is tagged 'parameters'; give that tag to the code cell that sets the values", path=path)
        )
    source = "".join(cells[0]["source"])
    spans: dict[Keys, Span] = {}
    cell = Place(tr("{path}, parameters cell", path=path), source.split("\n"), spans)
    problem = tr(
        "the cell tagged 'parameters' must hold only lines of name = plain value; "
        "move anything else to a cell after the one that calls start"
    )
    try:
        statements = ast.parse(source).body
    except (SyntaxError, ValueError) as error:
        raise cell.line((getattr(error, "lineno", None) or 1) - 1).error(problem) from None
    values = {}
    for statement in statements:
        first = statement.lineno - 1
        try:
            name, value = _assignment(statement)
        except (ValueError, TypeError):
            raise cell.line(first).error(problem) from None
        values[name] = value
        spans[name,] = Span(first, (statement.end_lineno or statement.lineno) - 1)
    return Layer(values, cell.name, path.parent, written_at=cell)


def _assignment(statement: ast.stmt) -> tuple[str, Any]:
    """Return the name and the literal value that a statement sets. Any other statement raises `ValueError`."""
    match statement:
        case ast.Assign(targets=[ast.Name(id=name)], value=value):
            return name, ast.literal_eval(value)
    raise ValueError
