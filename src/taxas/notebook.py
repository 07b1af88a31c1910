"""The first call of every notebook: check its parameters, whoever is running it."""

import ast
from itertools import takewhile
from typing import Any

from taxas.errors import InputError
from taxas.inputs.case import Case, Layer, resolve
from taxas.inputs.catalog import load_note

_FIRST_LINE = "# Parâmetros"


def _assigned_names(history: list[str]) -> list[str]:
    """Return the names set since the parameters cell last ran, papermill's injected cell included.

    The namespace alone would not do: on a second "Run All" it still holds every variable of the first.
    """
    starts = [number for number, source in enumerate(history) if source.startswith(_FIRST_LINE)]
    cells = history[starts[-1] if starts else -2 :]
    names = []
    for source in takewhile(lambda source: "= start(" not in source, cells):
        for statement in ast.parse(source).body:
            if isinstance(statement, ast.Assign | ast.AnnAssign):
                targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
                names += [target.id for target in targets if isinstance(target, ast.Name)]
    return names


def start(slug: str, namespace: dict[str, Any]) -> Case:
    """Return the case that a notebook's variables describe. A misspelt or malformed one raises `InputError`."""
    names = [*load_note(slug).model.model_fields, "origins", *_assigned_names(namespace.get("In", []))]
    try:
        return resolve(slug, Layer({name: namespace[name] for name in names if name in namespace}))
    except InputError as error:
        raise error.with_traceback(None) from None  # the message is all that the reader needs
