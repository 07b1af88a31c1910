"""Find the parameters among a notebook's variables, with the help of Jupyter's history of the cells that ran."""

import ast
import sys
from contextlib import suppress
from typing import Any

from taxas.cases.catalog import load_note
from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.code import refuse_decimal_comma, thousands_caution

Variables = dict[str, Any]
_FIRST_LINE = "# Parâmetros"
_READ_AT = "_taxas_read_at"  # among Jupyter's variables: the length of its history when `start` last succeeded


def _parameters_runs(history: list[str]) -> list[int]:
    """Return the places in Jupyter's history at which the parameters cell ran."""
    return [number for number, source in enumerate(history) if source.startswith(_FIRST_LINE)]


def is_outdated(namespace: Variables) -> bool:
    """Tell whether the parameters cell has run in Jupyter since `start` last accepted its values."""
    runs = _parameters_runs(namespace.get("In", []))
    return bool(runs and _READ_AT in namespace and runs[-1] >= namespace[_READ_AT])


def mark_as_read(namespace: Variables) -> None:
    """Note, for `is_outdated`, that the parameters as they now stand were accepted."""
    if "In" in namespace:
        namespace[_READ_AT] = len(namespace["In"])


def _assignments(history: list[str]) -> list[tuple[str, str, ast.expr]]:
    """Return the cell, name and value of what was set since the parameters cell last ran, by papermill too.

    The namespace alone would not do: on a second "Run All" it still holds every variable of the first.
    """
    runs = _parameters_runs(history)
    # Where no cell has that first line, the parameters are taken to be in the cell before the one now running.
    cells = history[runs[-1] :] if runs else history[-2:]
    found = []
    for source in cells:
        if "= start(" in source:
            break
        try:
            statements = ast.parse(source).body
        except SyntaxError as error:
            problem = tr(
                'Python cannot read this line; write a number with a point (0.042), or as text in quotes ("4,2%")'
            )
            raise InputError(f"{problem}\n    {(error.text or '').strip()}") from None
        for statement in statements:
            if isinstance(statement, ast.Assign | ast.AnnAssign) and statement.value:
                targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
                found += [(source, target.id, statement.value) for target in targets if isinstance(target, ast.Name)]
    return found


def _names_set(cells: list[str]) -> set[str]:
    """Return the variables that some cells set, in whichever way."""
    names: set[str] = set()
    for source in cells:
        with suppress(SyntaxError):  # such a cell set nothing
            nodes = ast.walk(ast.parse(source))
            names.update(node.id for node in nodes if isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store))
    return names


def _deleted_names(history: list[str]) -> set[str]:
    """Return the names whose lines have left the parameters cell. The kernel still holds their last values."""
    runs = _parameters_runs(history)
    if not runs:
        return set()
    return _names_set([history[number] for number in runs[:-1]]) - _names_set(history[runs[-1] :])


def _check_numbers(slug: str, history: list[str]) -> None:
    """Refuse a decimal comma in the parameters cell, and warn of a point that may be meant to mark thousands."""
    leaves = load_note(slug).leaves
    for source, name, value in _assignments(history):
        refuse_decimal_comma(source, name, value)
        is_plain_number = name in leaves and leaves[name].spec.kind == "number"  # such as a beta
        caution = thousands_caution(source, name, value)
        if caution and not is_plain_number and source.startswith(_FIRST_LINE):
            print(caution, file=sys.stderr)


def _as_rows(value: Any) -> Any:
    """Return a pandas table as a list of rows without their blank cells, and any other value as it is."""
    if not hasattr(value, "iterrows"):
        return value
    return [row.dropna().to_dict() for _, row in value.convert_dtypes().astype(object).iterrows()]


def parameters_in(slug: str, namespace: Variables) -> Variables:
    """Return the entries that are meant as parameters: all of a plain mapping, but only some of `globals()`."""
    is_globals = "__builtins__" in namespace or "In" in namespace  # `In` is Jupyter's history of cells
    if not is_globals:
        return {name: _as_rows(value) for name, value in namespace.items()}
    history = namespace.get("In", [])
    _check_numbers(slug, history)
    names = [*load_note(slug).model.model_fields, "origins", *(name for _, name, _ in _assignments(history))]
    names += [name for name in namespace if "." in name or " " in name]  # no variable: a dotted path or a label
    deleted = _deleted_names(history)
    return {name: _as_rows(namespace[name]) for name in names if name in namespace and name not in deleted}
