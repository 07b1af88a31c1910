"""Write a case into its note's parameters cell, so that the cell alone gives that case."""

from collections.abc import Collection
from typing import Any

from taxas.cases.case import Case, Layer, resolve
from taxas.cases.names import path_of
from taxas.cases.paths import is_within, with_value
from taxas.errors import InputError
from taxas.methods.fields import pick
from taxas.notebook.reasons import WRITTEN_FOR, fingerprint
from taxas_tool.inputs.parameters_cell import Commented, assignments, plain_value, with_values

_TIED = "apague esta linha se reescrever o texto para outro valor"


def gives(case: Case, name: str, written: Any) -> bool:
    """Tell whether a value as someone wrote it, with no file to read, is the one that a case has."""
    try:
        alone = resolve(case.note.slug, Layer({name: written}, base=None))
    except InputError:
        return False
    path = path_of(case.note, name)
    return path is not None and bool(pick(alone.values, path) == pick(case.values, path))


def _origins(case: Case) -> dict[str, Any]:
    """Return the origins. One that holds a user's words, or cautions about a file, is tied to its value."""
    origins = case.stated_origins()
    for path, origin in case.origins.items():
        if origin.reason or origin.source or (origin.kind == "user" and origin.warnings):
            origins[path][WRITTEN_FOR] = Commented(fingerprint(case, path), _TIED)
    return origins


def _beside_tables(case: Case) -> list[str]:
    """Return the parameters that a case's tables could give. The cell must say whether each follows its table."""
    return [path for path, rule in case.note.method.derived.items() if pick(case.values, rule.table) is not None]


def _changes_in(group: str, case: Case, values: dict[str, Any]) -> Any:
    """Return, nested, only the changed parameters of a group."""
    changes: dict[str, Any] = {group: {}}
    for path in [*case.changed, *_beside_tables(case)]:
        if is_within(path, group):
            changes = with_value(changes, path, pick(values, path))
    return changes[group]


def _values(case: Case) -> dict[str, Any]:
    """Return a case's parameters as plain data. A derived one is left blank, so that it goes on following its table."""
    values: dict[str, Any] = case.parameters.model_dump(mode="json")
    for path in case.derived:
        values = with_value(values, path, None)
    return values


def _missing(case: Case, assigned: Collection[str]) -> list[str]:
    """Return the top-level names that a case needs, and that are not among the paths which a cell assigns."""
    needed = [*case.changed, *_beside_tables(case)]
    return [path.partition(".")[0] for path in needed if not any(is_within(path, given) for given in assigned)]


def with_case(source: str, case: Case) -> str:
    """Return a parameters cell that sets a case's values and origins. What it has right stays as it was written."""
    values = _values(case)
    always_written = {path.partition(".")[0] for path in _beside_tables(case)}
    written = {name: plain_value(code) for name, code in assignments(source)}
    wanted = {}
    assigned = []
    for name, value in written.items():
        path = path_of(case.note, name)
        if path is None:
            continue
        assigned.append(path)
        if value == {} and path not in case.note.leaves:
            wanted[name] = _changes_in(path, case, values)
        elif path in always_written or not gives(case, path, value):
            wanted[name] = pick(values, path)
    wanted |= {name: values[name] for name in _missing(case, assigned)}
    if case.origins or "origins" in written:
        wanted["origins"] = _origins(case)
    return with_values(source, wanted)
