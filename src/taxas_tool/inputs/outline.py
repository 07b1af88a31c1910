"""The names of a parameter file, group by group: its parameters, its `origins` and its `filing`."""

import re
from dataclasses import dataclass
from typing import Any

from taxas.cases.catalog import Note
from taxas.cases.names import FILING_KEYS, ORIGIN_KEYS, column_of, misplaced, path_of, unknown
from taxas.cases.origins import Origin
from taxas.files.faults import spell_keys, unknown_name
from taxas.files.outline import inside_another, only_text
from taxas.files.places import Keys
from taxas.language import tr
from taxas.methods.fields import Leaf, Model
from taxas.notation.words import fold
from taxas_tool.records.filing import Filing

_OF_A_RUN = ("note", "parameters", "results")  # the keys that `calc --json` writes
_WORD = re.compile(r"[^\W\d_]{4}")


@dataclass(frozen=True)
class ParameterOutline:
    """The outline of one note's parameter file."""

    note: Note

    def knows(self, keys: Keys, value: str) -> bool:
        """Tell whether an entry surely belongs where it is."""
        first, *inside = keys
        if first == "origins":
            return self._knows_origin(tuple(inside), value)
        if str(first).partition(".")[0] == "filing":
            written = ".".join(map(str, keys))
            return written.removeprefix("filing.") in Filing.model_fields or (written == "filing" and not value)
        path, rest = self._split(keys)
        if path not in self.note.leaves:
            return bool(path) and not rest and not value
        return _takes(self.note.leaves[path], rest, value)

    def refusal(self, keys: Keys, value: str) -> str:
        """Say why an entry cannot be where it is, with the mend; nothing if it may be."""
        if keys[0] in _OF_A_RUN or isinstance(keys[0], int):
            return ""
        if keys[0] == "origins":
            return self._refusal_in_origins(keys[1:], value)
        if str(keys[0]).partition(".")[0] == "filing":
            return self._refusal_in_filing(keys)
        path, rest = self._split(keys)
        if not rest:
            return ""
        if path in self.note.leaves:
            return self._refusal_in_parameter(path, rest)
        if any(isinstance(key, int) for key in rest):
            return ""
        written = ".".join(filter(None, [path, *map(str, rest)]))
        stray = self._stray(str(keys[-1]), path) if path else ""
        return stray or unknown(self.note, written)

    def _split(self, keys: Keys) -> tuple[str, Keys]:
        """Return the parameter or group that the first keys name, and the keys that follow."""
        path = ""
        for depth, key in enumerate(keys):
            written = f"{path}.{key}".strip() if path else str(key).strip()
            found = path_of(self.note, written)
            if not found:
                head, _, year = written.rpartition(".")
                parent = path_of(self.note, head) or ""
                is_by_year = parent in self.note.leaves and self.note.leaves[parent].shape is dict
                return (parent, (year, *keys[depth + 1 :])) if is_by_year else (path, keys[depth:])
            path = found
            if path in self.note.leaves:
                return path, keys[depth + 1 :]
        return path, ()

    def _stray(self, name: str, group: str) -> str:
        """Say where a name that is known elsewhere in the file belongs; nothing for any other."""
        if name in ("origins", "filing") or path_of(self.note, name):
            return inside_another(name, group)
        return misplaced(name)

    def _refusal_in_parameter(self, path: str, rest: Keys) -> str:
        leaf = self.note.leaves[path]
        name = str(rest[-1])
        if _takes(leaf, rest, "") or "columns" in rest:
            return ""
        if stray := self._stray(name, path):
            return stray
        if leaf.rows and len(rest) == 2 and isinstance(rest[0], int):
            return f"{spell_keys((path, *rest))}: {unknown_name(name, leaf.rows.model_fields)}"
        if not leaf.shape:
            return tr("{name} takes one value, on its own line, and nothing indented under it", name=path)
        return ""

    def _knows_origin(self, inside: Keys, value: str) -> bool:
        if not inside:
            return not value
        if not path_of(self.note, str(inside[0])):
            return False
        if len(inside) == 1:
            return not value
        return len(inside) == 2 and _is_origin_key(str(inside[1]))

    def _refusal_in_origins(self, inside: Keys, value: str) -> str:
        if not inside or self._knows_origin(inside, value) or any(isinstance(key, int) for key in inside):
            return ""
        name = str(inside[-1])
        if len(inside) == 1 and path_of(self.note, name):
            return tr(
                "'origins' holds no values; give the value of '{name}' outside it, with no indent, and under this "
                "line only 'reason: ...' and 'source: ...', indented further",
                name=name,
            )
        if len(inside) == 1:
            return self._stray(name, "origins") or f"origins: {unknown(self.note, name)}"
        if len(inside) == 2:
            place = spell_keys(("origins", *inside))
            return self._stray(name, "origins") or f"{place}: {unknown_name(name, ORIGIN_KEYS)}"
        return only_text(str(inside[1])) if fold(str(inside[1])) in ORIGIN_KEYS else ""

    def _refusal_in_filing(self, keys: Keys) -> str:
        """Refuse only what belongs elsewhere. A command that prints no filing does not check the rest."""
        name = str(keys[-1])
        if len(keys) == 1 or (len(keys) == 2 and fold(name) in FILING_KEYS):
            return ""
        return self._stray(name, "filing")


def without_unfilled(content: dict[str, Any]) -> dict[str, Any]:
    """Drop from the origins and the filing each `...`, with which `taxas params` shows where to write."""

    def filled(group: Any) -> Any:
        if not isinstance(group, dict):
            return group
        return {key: filled(value) for key, value in group.items() if value != "..."}

    return {key: filled(value) if key in ("origins", "filing") else value for key, value in content.items()}


def _is_origin_key(name: str) -> bool:
    return name in Origin.model_fields or fold(name) in ORIGIN_KEYS


def _takes(leaf: Leaf, rest: Keys, value: str) -> bool:
    """Tell whether a parameter takes a value, under the keys that follow its name."""
    if leaf.rows:
        return not rest or _table_takes(leaf.rows, rest)
    if leaf.spec.kind != "text" and _WORD.search(value):
        return False
    if len(rest) != 1:
        return not rest
    if isinstance(rest[0], int):
        return leaf.shape is list
    return leaf.shape is dict and rest[0].isdigit()


def _table_takes(rows: type[Model], rest: Keys) -> bool:
    """Tell whether some keys are those of a table's row, or those that name its file."""
    if isinstance(rest[0], int):
        return len(rest) == 1 or (len(rest) == 2 and bool(column_of(rows, str(rest[1]))))
    from taxas_tool.files.rows import RowsFile  # pandas is slow to import

    if rest[0] == "columns" and len(rest) > 1:
        return rest[1] in rows.model_fields
    return len(rest) == 1 and rest[0] in RowsFile.model_fields
