"""The first call of every notebook: check its parameters, whoever is running it."""

from __future__ import annotations

import ast
import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, overload

from pydantic import TypeAdapter

from taxas.cases.case import Case, Layer, resolve
from taxas.cases.catalog import load_note
from taxas.cases.names import path_of
from taxas.display.origins import label_of
from taxas.errors import InputError
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import Caution, pick

if TYPE_CHECKING:
    from taxas.methods import forest_wacc as forest
    from taxas.methods import port_wacc as port
    from taxas.methods import risk_premium as risk
    from taxas.methods import social_discount_rate as social
    from taxas.methods import treasury_subsidy as subsidy
    from taxas.methods import which_rate as which

Variables = dict[str, Any]
WRITTEN_FOR = "written_for"  # in an origin: the `fingerprint` of the value that it tells of
_FIRST_LINE = "# Parâmetros"


def _assigned_names(history: list[str]) -> list[str]:
    """Return the names set since the parameters cell last ran, papermill's injected cell included.

    The namespace alone would not do: on a second "Run All" it still holds every variable of the first.
    """
    starts = [number for number, source in enumerate(history) if source.startswith(_FIRST_LINE)]
    # Where no cell has that first line, the parameters are taken to be in the cell before the one now running.
    cells = history[starts[-1] :] if starts else history[-2:]
    names = []
    for source in cells:
        if "= start(" in source:
            break
        for statement in ast.parse(source).body:
            if isinstance(statement, ast.Assign | ast.AnnAssign):
                targets = statement.targets if isinstance(statement, ast.Assign) else [statement.target]
                names += [target.id for target in targets if isinstance(target, ast.Name)]
    return names


def _parameters_in(slug: str, namespace: Variables) -> Variables:
    """Return the entries that are meant as parameters: all of a plain mapping, but only some of `globals()`."""
    is_globals = "__builtins__" in namespace or "In" in namespace  # `In` is Jupyter's history of cells
    if not is_globals:
        return namespace
    names = [*load_note(slug).model.model_fields, "origins", *_assigned_names(namespace.get("In", []))]
    names += [name for name in namespace if "." in name or " " in name]  # no variable: a dotted path or a label
    return {name: namespace[name] for name in names if name in namespace}


def fingerprint(case: Case, path: str) -> Any:
    """Return a parameter's value if it is a single one, or else a short hash of it."""
    value = pick(case.parameters, path)
    if value is None or isinstance(value, str | int | float):
        return value
    given = TypeAdapter(Any).dump_json(value, exclude_defaults=True)  # a column that a release adds changes no hash
    return hashlib.sha256(given).hexdigest()[:12]


def _reason_left_out(case: Case, path: str) -> Caution:
    finding = bilingual(
        "the reason and source of {name} were written for another value, and are left out",
        name=Bilingual(path, label_of(case, path)),
    )
    return Caution.of(finding, bilingual("to give yours, rewrite them in origins, and delete written_for there"))


def _tied_origins(origins: object) -> dict[str, Mapping[str, Any]]:
    """Return the origins that say which value they were written for. Malformed ones are refused later."""
    if not isinstance(origins, Mapping):
        return {}
    return {name: origin for name, origin in origins.items() if isinstance(origin, Mapping) and WRITTEN_FOR in origin}


def without_outdated_origins(slug: str, cell: Layer) -> Layer:
    """Return a parameters cell's layer, less each origin that was written for another value.

    A reason or a source that is left out gives a caution.
    """
    tied = _tied_origins(cell.values.get("origins"))
    if not tied:
        return cell
    kept = dict(cell.values["origins"])
    for name, origin in tied.items():
        kept[name] = {key: value for key, value in origin.items() if key != WRITTEN_FOR}
    case = resolve(slug, replace(cell, values={**cell.values, "origins": kept}))
    cautions = {}
    for name, origin in tied.items():
        path = path_of(case.note, str(name))
        if path is None or origin[WRITTEN_FOR] == fingerprint(case, path):
            continue
        del kept[name]
        if origin.get("reason") or origin.get("source"):
            cautions[path] = [_reason_left_out(case, path)]
    return replace(cell, values={**cell.values, "origins": kept}, warnings=cautions)


@overload
def start(slug: Literal["social-discount-rate"], namespace: Variables) -> Case[social.Parameters, social.Results]: ...
@overload
def start(slug: Literal["port-wacc"], namespace: Variables) -> Case[port.Parameters, port.Results]: ...
@overload
def start(slug: Literal["forest-wacc"], namespace: Variables) -> Case[forest.Parameters, forest.Results]: ...
@overload
def start(slug: Literal["risk-premium"], namespace: Variables) -> Case[risk.Parameters, risk.Results]: ...
@overload
def start(slug: Literal["treasury-subsidy"], namespace: Variables) -> Case[subsidy.Parameters, subsidy.Results]: ...
@overload
def start(slug: Literal["which-rate"], namespace: Variables) -> Case[which.Parameters, which.Results]: ...
@overload
def start(slug: str, namespace: Variables) -> Case: ...
def start(slug: str, namespace: Variables) -> Case:
    """Return the case that a notebook's `globals()`, or a mapping of parameters, describes.

    A misspelt name or a malformed value raises `InputError`.
    """
    try:
        return resolve(slug, without_outdated_origins(slug, Layer(_parameters_in(slug, namespace))))
    except InputError as error:
        raise error.with_traceback(None) from None  # the message is all that the reader needs
