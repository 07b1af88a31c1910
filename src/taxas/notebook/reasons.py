"""Tie a reason in a parameters cell to the value that it was written for, which a reader may edit."""

import hashlib
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from pydantic import TypeAdapter

from taxas.cases.case import Case, Layer, resolve
from taxas.cases.names import path_of
from taxas.display.origins import label_of
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import Caution, pick

WRITTEN_FOR = "written_for"  # in an origin: the `fingerprint` of the value that it tells of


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
