"""Edits to an exported workbook that its inputs do not carry."""

import math
from collections.abc import Collection, Iterator
from dataclasses import replace

from xlsxwriter.utility import xl_rowcol_to_cell

from taxas.cases.case import Case
from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import Caution, Model
from taxas_tool.files.named_cells import CellRange, NamedCells
from taxas_tool.files.tables.cells import shown, text

RESULTS = "Resultados"
_NAME_COLUMN = 1  # of that sheet, from 0
_VALUE_COLUMN = 2
_MAX_LISTED = 5  # cells that a message names


def formula_names(book: NamedCells, inputs: Collection[str]) -> list[str]:
    """Work out the names that should hold formulas in a workbook of release 1.0.0, which does not list them.

    Away from the sheets of `inputs`, they are the single cells and the columns that still have some formula.
    """
    names = []
    for name, place in book.names.items():
        if not place or place.sheet in inputs:
            continue
        has_a_formula = len(book.constants(place)) < len(place.rows)
        is_a_single_step = len(place.rows) == 1 and place.sheet == "Cálculo"
        if has_a_formula or is_a_single_step:
            names.append(name)
    return names


def _results(book: NamedCells, case_outputs: Collection[str]) -> Iterator[tuple[str, int, object]]:
    """Yield each result on the sheet of results, with its row and its stored value."""
    grid = book.grid(RESULTS)
    for row, line in zip(grid.rows, grid.lines, strict=True):
        if len(row) > _VALUE_COLUMN and text(row[_NAME_COLUMN]) in case_outputs:
            yield text(row[_NAME_COLUMN]), line, row[_VALUE_COLUMN]


def refuse_overwritten(book: NamedCells, names: Collection[str], outputs: Collection[str]) -> None:
    """Refuse a workbook with a value typed over a formula, since the document would not show its results."""
    places = [(name, book.names.get(name)) for name in names]
    for name, line, _ in _results(book, outputs):
        places.append((name, CellRange(RESULTS, _VALUE_COLUMN, range(line, line + 1))))
    overwritten = {}
    for name, place in places:
        if place:
            for row in book.constants(place):
                overwritten[f"{place.sheet}!{xl_rowcol_to_cell(row - 1, place.column)}"] = name
    if not overwritten:
        return
    listed = ", ".join(f"{cell} ({name})" for cell, name in list(overwritten.items())[:_MAX_LISTED])
    if len(overwritten) > _MAX_LISTED:
        listed = tr("{cells}, and more", cells=listed)
    raise InputError(
        tr(
            "{file}: a formula was overwritten or cleared in {cells}. Only the "
            "yellow input cells can be carried; undo that edit, or copy your inputs into a new export",
            file=book.path,
            cells=listed,
        )
    )


def _differing(stored: dict[str, float], results: Model) -> list[str]:
    """Return the names of the workbook's `stored` results that are not the method's."""
    names = []
    for name, value in stored.items():
        due = getattr(results, name)
        if due is not None and not math.isclose(value, due, rel_tol=1e-7, abs_tol=1e-7):
            names.append(name)
    return names


def _explain_difference(stored: dict[str, float], case: Case) -> tuple[Bilingual, str]:
    """Say why the results differ, for the terminal and for a document: a later correction of the method, or an edit."""
    for correction in reversed(case.note.method.corrections):
        if not _differing(stored, correction.before(case.parameters)):
            version = correction.version
            why = bilingual(
                "release {version} corrected the method: {reason}", version=version, reason=correction.reason
            )
            return why, f"O método foi corrigido na versão {version}, depois da exportação."
    why = bilingual("a formula was changed, a new row lies outside the formulas, or the workbook was not recalculated")
    return why, "Este cálculo usa só as entradas da planilha, e não as suas fórmulas."


def disagreement(book: NamedCells, case: Case) -> Caution | None:
    """Return a caution if the workbook shows a result that its inputs do not give, as after a formula is rewritten."""
    stored = {name: value for name, _, value in _results(book, case.note.outputs) if isinstance(value, float)}
    names = _differing(stored, case.results)
    if not names:
        return None
    headline = case.note.method.headline
    name = headline if headline in names else names[0]
    spec = case.note.outputs[name]
    finding = bilingual(
        "{file} shows {name} = {shown}, but its inputs give {due}, which is used",
        file=shown(book.path.name),
        name=Bilingual(name, spec.label),
        shown=spec.spell(stored[name]),
        due=spec.spell(getattr(case.results, name)),
    )
    why, for_a_document = _explain_difference(stored, case)
    return replace(Caution.of(finding, why), portuguese=f"{finding.portuguese} {for_a_document}")
