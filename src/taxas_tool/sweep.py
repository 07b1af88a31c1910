"""Run a table of scenarios through a method, with no kernel."""

import re
from collections import defaultdict, namedtuple
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, replace
from difflib import get_close_matches
from itertools import chain, count
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from taxas.cases.case import Case, Layer, implausible, resolve
from taxas.cases.catalog import Note
from taxas.cases.names import offer, unknown
from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import Caution, pick
from taxas_tool.files.headings import with_unit_rows
from taxas_tool.files.spreadsheet import unguard
from taxas_tool.files.sums import scenarios_without_sums
from taxas_tool.files.tables import Table, read_table
from taxas_tool.files.tables.cells import key
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.files.tables.units import without_unit
from taxas_tool.files.unused import set_aside
from taxas_tool.inputs.named_values import parameter_column

MAX_SCENARIOS = 1_000_000
MAX_CAUTIONS = 20  # that are given in full; the rest are counted
_NAME_HEADINGS = ("scenario", "cenario", "name", "nome", "id")
_COMMENT_HEADING = re.compile(r"obs|nota|note|coment|comment|remark|descri|fonte|source|justific|motivo|reason")
_LIST_OR_FILE = re.compile(r"^[\[{]|\.(csv|xlsx?|ods)$")

Columns = dict[str, list[Any]]


@dataclass(frozen=True)
class ScenarioTable:
    """Overrides of a base case, a row each. An empty cell keeps the base value."""

    base: Case
    path: Path
    lines: list[int]  # each scenario's row in the file
    texts: dict[str, list[str]]  # the names and comments, which are copied to the output
    columns: Columns  # by parameter
    cautions: list[Caution]  # about the file

    def cases(self) -> Iterator[Case]:
        """Yield each row's case, refusing a row as `calc` would."""
        base = Layer(self.base.values | {"origins": self.base.stated_origins()}, base=None)
        for row, line in enumerate(self.lines):
            given = {path: cells[row] for path, cells in self.columns.items() if cells[row] is not None}
            cautions = dict.fromkeys(given, self.cautions) if self.cautions else {}
            layer = Layer(given, tr("{file}, row {line}", file=self.path, line=line), self.path.parent, cautions)
            yield resolve(self.base.note.slug, base, layer)

    def values_of(self, path: str) -> list[Any]:
        """Return a parameter's value in each scenario."""
        base_value = pick(self.base.values, path)
        if path not in self.columns:
            return [base_value] * len(self.lines)
        return [base_value if cell is None else cell for cell in self.columns[path]]


class Swept(NamedTuple):
    """The outcome of a sweep."""

    columns: Columns  # the texts, the inputs and the results
    cautions: list[Caution]  # at most MAX_CAUTIONS
    more_cautions: int


# The cautions of one kind, each with its row in the file.
_RowCautions = list[tuple[int, Caution]]


def _is_comment(table: Table, index: int, known: Collection[str]) -> bool:
    """Tell whether a column holds comments. One of values, or headed nearly as a parameter is, may be a mistake."""
    heading = key(table.header[index])
    if not heading or _COMMENT_HEADING.match(heading):
        return True
    has_values = any(is_number(cell) or _LIST_OR_FILE.search(cell) for cell in set(table.texts(index)))
    return not has_values and not get_close_matches(heading, known, cutoff=0.75)


def _find_columns(table: Table, path: Path, note: Note, known: Mapping[str, str]) -> tuple[list[int], dict[str, int]]:
    """Return the columns that name the scenarios, and the column of each parameter. Refuse any other but comments."""
    names = []
    places = {}
    for index, heading in enumerate(table.header):
        name = known.get(key(heading)) or known.get(key(without_unit(heading)))
        if key(heading) in _NAME_HEADINGS:
            names.append(index)
        elif name in places:
            raise InputError(tr("{path}: the column '{heading}' appears twice; keep one", path=path, heading=heading))
        elif name:
            places[name] = index
        elif not _is_comment(table, index, known):
            place = tr("{file}, column '{heading}'", file=path, heading=heading)
            remarks = tr("Head a column of remarks 'Observação'.")
            raise InputError(f"{place}: {unknown(note, heading)}\n{remarks}")
    if not places:
        hint = offer(note, table.header[-1])
        raise InputError(tr("{path}: no column is headed by a parameter. {hint}", path=path, hint=hint))
    return names, places


def _text_columns(table: Table, parameter_columns: Collection[int]) -> dict[str, list[str]]:
    """Return the headed columns that are no parameter. The table may be an earlier sweep's CSV, with its guards."""
    texts: dict[str, list[str]] = {}
    for index, heading in enumerate(table.header):
        if not heading or index in parameter_columns:
            continue
        cells = table.texts(index)
        if table.grid.delimited:
            heading, cells = unguard(heading), list(map(unguard, cells))
        texts[_free_heading(heading, texts)] = cells
    return texts


def _free_heading(heading: str, taken: Collection[str]) -> str:
    """Return a heading or, where it is taken, the same with a number: `Obs (2)`."""
    numbered = (f"{heading} ({number})" for number in count(2))
    return next(option for option in chain([heading], numbered) if option not in taken)


def read_scenarios(base: Case, path: Path) -> ScenarioTable:
    """Read a table whose headings are parameters, by name or label, and perhaps the scenario's name and comments."""
    leaves = base.note.leaves
    known = {}
    for name, leaf in leaves.items():
        known[key(name)] = name
        known[key(leaf.label)] = name
    table = with_unit_rows(read_table(path, expect=[*known, *_NAME_HEADINGS]))
    names, places = _find_columns(table, path, base.note, known)
    table = set_aside(table, [*names, *places.values()])
    scalars = {index: leaves[name].spec for name, index in places.items() if not leaves[name].shape}
    table = scenarios_without_sums(table, names, scalars)
    if not 0 < len(table.lines) <= MAX_SCENARIOS:
        raise InputError(
            tr(
                "{path}: give 1 to {most:,} scenarios, a row each, under the parameters' names",
                path=path,
                most=MAX_SCENARIOS,
            )
        )
    columns = {name: parameter_column(table, index, leaves[name]) for name, index in places.items()}
    texts = _text_columns(table, places.values())
    return ScenarioTable(base, path, list(table.lines), texts, columns, table.cautions_in(path))


def _sweep_by_case(
    scenarios: ScenarioTable, common: Collection[Caution], tick: Callable[[], None]
) -> tuple[Columns, list[_RowCautions]]:
    """Calculate one row at a time. Return the results, and the rows' cautions other than the `common` ones."""
    results: Columns = {name: [] for name in scenarios.base.note.outputs}
    by_sentence = defaultdict(list)
    for line, case in zip(scenarios.lines, scenarios.cases(), strict=True):
        for name, column in results.items():
            column.append(getattr(case.results, name))
        for caution in case.cautions:
            if caution not in common:
                by_sentence[caution].append((line, caution))
        tick()
    return results, list(by_sentence.values())


def _check_rows(scenarios: ScenarioTable) -> None:
    """Refuse a row that the parameters' own validators refuse. Reading the table checked only each cell's bounds."""
    declared = scenarios.base.note.model.__pydantic_decorators__
    if declared.model_validators or declared.field_validators:
        for _ in scenarios.cases():
            pass


def _implausible_rows(scenarios: ScenarioTable, path: str, values: list[float]) -> _RowCautions:
    """Return the caution of each row in which a parameter is outside its usual range."""
    leaf = scenarios.base.note.leaves[path]
    if not any(implausible(path, leaf.label, leaf.spec, values)):
        return []
    by_value = {}
    for value in set(values):
        for caution in implausible(path, leaf.label, leaf.spec, [value]):
            by_value[value] = caution
    return [(line, by_value[value]) for line, value in zip(scenarios.lines, values, strict=True) if value in by_value]


def _rows(columns: Columns) -> Iterator[Any]:
    """Return each row with its values as attributes. It stands in for a model, which is far slower to make."""
    row_type = namedtuple("row_type", list(columns))  # type: ignore[misc]
    return map(row_type._make, zip(*columns.values(), strict=True))


def _sweep_on_arrays(scenarios: ScenarioTable) -> tuple[Columns, list[_RowCautions]]:
    """Calculate all rows at once, by the method's closed form. Return the results and the rows' cautions."""
    _check_rows(scenarios)
    base = scenarios.base
    note = base.note
    inputs = {path: scenarios.values_of(path) for path in note.leaves}
    arrays = {path: np.array(inputs[path]) for path in scenarios.columns}
    exact = note.exact(base.parameters.model_copy(update=arrays))
    results = {name: np.broadcast_to(value, len(scenarios.lines)).tolist() for name, value in exact}

    changed = [path for path in note.leaves if path in scenarios.columns or path in base.changed]
    by_parameter = [_implausible_rows(scenarios, path, inputs[path]) for path in changed]
    by_sentence = defaultdict(list)
    for line, row_inputs, row_results in zip(scenarios.lines, _rows(inputs), _rows(results), strict=True):
        for caution in note.method.cautions(row_inputs, row_results):
            by_sentence[caution].append((line, caution))
    return results, [*by_parameter, *by_sentence.values()]


def _first_of_each_kind(kinds: list[_RowCautions], most: int) -> list[Caution]:
    """Return up to `most` cautions, each headed by its row. The kinds take turns, so that a frequent one hides none."""
    kinds = sorted(filter(None, kinds), key=lambda kind: not kind[0][1].decisive)
    in_turns = []
    for turn in range(most):
        in_turns += [kind[turn] for kind in kinds if turn < len(kind)]
    by_row = sorted(in_turns[:most], key=lambda pair: pair[0])
    return [_in_row(line, caution) for line, caution in by_row]


def _in_row(line: int, caution: Caution) -> Caution:
    """Return a caution headed by its row."""
    headed = bilingual("row {line}: {caution}", line=line, caution=Bilingual(caution.english, caution.portuguese))
    return replace(caution, english=headed.english, portuguese=headed.portuguese)


def sweep(scenarios: ScenarioTable, tick: Callable[[], None] = lambda: None) -> Swept:
    """Calculate every scenario, with the cautions that `calc` would give for it."""
    note = scenarios.base.note
    of_files = [caution for caution in scenarios.base.file_cautions if caution.unless not in scenarios.columns]
    common = sorted(dict.fromkeys(of_files + scenarios.cautions), key=lambda caution: not caution.decisive)
    if note.method.closed_form:
        results, kinds = _sweep_on_arrays(scenarios)
    else:
        results, kinds = _sweep_by_case(scenarios, common, tick)

    inputs = {}
    for path in scenarios.columns:
        values = scenarios.values_of(path)
        inputs[path] = [str(value) for value in values] if note.leaves[path].shape else values

    cautions = common[:MAX_CAUTIONS]
    cautions += _first_of_each_kind(kinds, MAX_CAUTIONS - len(cautions))
    cautions.sort(key=lambda caution: not caution.decisive)
    total = len(common) + sum(len(kind) for kind in kinds)
    return Swept(scenarios.texts | inputs | results, cautions, total - len(cautions))
