"""The first call of every notebook: check its parameters, whoever is running it."""

from __future__ import annotations

import ast
import hashlib
import sys
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Literal, overload

from pydantic import TypeAdapter

from taxas.cases.case import Case, Layer, resolve
from taxas.cases.catalog import load_note
from taxas.cases.names import path_of
from taxas.display.origins import label_of
from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import Caution, pick
from taxas.notation.code import refuse_decimal_comma, thousands_caution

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
_READ_AT = "_taxas_read_at"  # among Jupyter's variables: the length of its history when `start` last succeeded


def _parameters_runs(history: list[str]) -> list[int]:
    """Return the places in Jupyter's history at which the parameters cell ran."""
    return [number for number, source in enumerate(history) if source.startswith(_FIRST_LINE)]


def is_outdated(namespace: Variables) -> bool:
    """Tell whether the parameters cell has run in Jupyter since `start` last accepted its values."""
    runs = _parameters_runs(namespace.get("In", []))
    return bool(runs and _READ_AT in namespace and runs[-1] >= namespace[_READ_AT])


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


def _parameters_in(slug: str, namespace: Variables) -> Variables:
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
        case = resolve(slug, without_outdated_origins(slug, Layer(_parameters_in(slug, namespace))))
    except InputError as error:
        raise error.with_traceback(None) from None  # the message is all that the reader needs
    if "In" in namespace:
        namespace[_READ_AT] = len(namespace["In"])
    return case
