"""Dotted paths, like `scenarios.base.selic`, into a note's nested values."""

from collections.abc import Mapping
from typing import Any

from taxas.cases.catalog import Note
from taxas.cases.names import path_of, unknown
from taxas.errors import InputError
from taxas.language import tr


def check_path(note: Note, path: str) -> None:
    """Refuse a dotted path that names no parameter, no group of them and no year of a by-year parameter."""
    if path in note.leaves or any(is_within(leaf, path) for leaf in note.leaves):
        return
    if name := path_of(note, path):
        raise InputError(tr("only a parameter's own name will do here. Did you mean '{name}'?", name=name))
    parent = note.leaves.get(path.rpartition(".")[0])
    if parent is None or parent.shape is not dict:
        raise InputError(unknown(note, path))


def is_within(path: str, group: str) -> bool:
    """Tell whether a dotted path is `group` itself or lies inside it."""
    return path == group or path.startswith(f"{group}.")


def with_value(values: Mapping[str, Any], path: str, value: Any) -> dict[str, Any]:
    """Return a copy of nested values with one dotted path set. The original stays as it was, since cases share it."""
    if "." not in path:
        return {**values, path: value}
    name, rest = path.split(".", 1)
    group = values.get(name)
    if not isinstance(group, Mapping):  # such as a by-year parameter that was left blank
        group = {}
    return {**values, name: with_value(group, rest, value)}
