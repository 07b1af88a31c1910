"""A layer of users' values, read by dotted path. A parameter may go by its name or its Portuguese label."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from difflib import get_close_matches
from functools import cache
from pathlib import Path
from typing import Any

from taxas.cases.catalog import Note, load_note
from taxas.cases.origins import Origin
from taxas.errors import InputError
from taxas.files.documents import validate
from taxas.methods.fields import FRACTIONS, Caution, Leaf, Model, holder, specs
from taxas.notation.brazilian import respell
from taxas.notation.hints import suggest
from taxas.notation.values import spaced_digits, tidy
from taxas.notation.words import fold

_ORIGIN_KEYS = {"justificativa": "reason", "motivo": "reason", "fonte": "source"}


@dataclass(frozen=True)
class Layer:
    """Values from one place: a file, the flags or a notebook cell. Keys may be nested or dotted."""

    values: Mapping[str, Any]
    name: str = ""  # for messages
    base: Path | None = Path()  # the folder that table paths start from; None where no file may be read
    warnings: Mapping[str, Sequence[Caution]] = field(default_factory=dict)  # cautions on the file, by dotted path


@cache
def _spellings(slug: str) -> dict[str, str]:
    """Return the path of each parameter and group by its folded spellings, leaving out any that two share."""
    note = load_note(slug)
    meanings: dict[str, set[str]] = {}
    for leaf_path, leaf in note.leaves.items():
        groups: list[str] = []
        for name in leaf_path.split("."):  # each group on the way, and then the parameter
            path = ".".join([*groups, name])
            model, _ = holder(note.model, path)
            spec = specs(model)[name]
            labels_under_groups = [" ".join([*groups, label]) for label in (spec.label, *spec.aliases)]
            printed_label = leaf.label if path == leaf_path else spec.label
            for spelling in (path, *labels_under_groups, printed_label):
                meanings.setdefault(fold(spelling), set()).add(path)
            groups.append(name)
    return {spelling: paths.pop() for spelling, paths in meanings.items() if len(paths) == 1}


def path_of(note: Note, written: str) -> str | None:
    """Return the parameter or group that a name or a label stands for. Case, accents and punctuation do not count."""
    if written in note.leaves:
        return written
    if "%" in written:  # folding would drop the sign, and with it the unit that the user meant
        return None
    return _spellings(note.slug).get(fold(written))


def unknown(note: Note, written: str) -> str:
    """Say that a note has no such parameter, and offer the nearest name or label."""
    spellings = _spellings(note.slug)
    close = get_close_matches(fold(written), spellings, n=1)
    hint = f"Did you mean '{spellings[close[0]]}'?" if close else suggest(written, note.leaves)
    return f"{note.slug} has no parameter '{written}'. {hint}"


def _flatten(note: Note, values: Mapping[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield a layer's values by dotted path, refusing names that the note does not have."""
    for key, value in values.items():
        written = f"{prefix}{key}".strip()
        path = path_of(note, written)
        if path in note.leaves:
            yield path, value
        elif path and isinstance(value, Mapping):
            yield from _flatten(note, value, f"{path}.")
        elif path:
            first = next(leaf for leaf in note.leaves if leaf.startswith(f"{path}."))
            raise InputError(f"{path} is a group; set one of its keys, like {first}")
        else:  # one year of a by-year parameter, like opportunity_cost.2019
            head, _, year = written.rpartition(".")
            parent = path_of(note, head)
            if parent not in note.leaves or note.leaves[parent].shape is not dict:
                raise InputError(unknown(note, written))
            yield parent, {year: value}


def _rename_keys(mapping: Mapping[Any, Any], names: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Return a mapping with some keys renamed; or as it is, for validation to refuse, if two would become one."""
    renamed = {names.get(key, key): value for key, value in mapping.items()}
    return renamed if len(renamed) == len(mapping) else mapping


def _with_field_names(rows: list[Any], model: type[Model]) -> list[Any]:
    """Return a table's rows keyed by their fields' names, where the user wrote labels or aliases."""
    by_spelling = {}
    for name, spec in specs(model).items():
        for spelling in (*spec.loose_aliases, *spec.aliases, spec.label, name):
            by_spelling[fold(spelling)] = name
    written = {str(key) for row in rows if isinstance(row, Mapping) for key in row}
    names = {}
    for key in written.difference(model.model_fields):
        if fold(key) in by_spelling and "%" not in key:
            names[key] = by_spelling[fold(key)]
    if not names:
        return rows
    return [_rename_keys(row, names) if isinstance(row, Mapping) else row for row in rows]


def _is_bare_number(cell: str) -> bool:
    """Tell whether a cell is a number other than zero, with no % sign or other unit."""
    return cell.strip("+-0.,").replace(",", "").replace(".", "").isdecimal()


def _missing_percent_signs(path: str, label: str, model: type[Model], rows: list[Any]) -> Iterator[Caution]:
    """Yield a caution for each column of rates in which some rows have a % sign and another has none."""
    for name, spec in specs(model).items():
        if spec.kind not in FRACTIONS:
            continue
        cells = [str(row.get(name) or 0) for row in rows if isinstance(row, Mapping)]
        bare = [cell for cell in cells if _is_bare_number(cell)]
        if bare and any("%" in cell for cell in cells):
            try:
                read = spec.spell(spec.read(bare[0])).english
            except ValueError:
                continue  # validation refuses it
            yield Caution(
                f"{path}.{name}: {bare[0]} has no % sign, unlike other rows, and was read as {read}",
                f"{label}: em “{spec.label}”, {bare[0]} está sem o sinal % e foi lido como {respell(read)}.",
            )


def _spaces_read_as_thousands(path: str, label: str, value: Any) -> Iterator[Caution]:
    """Yield a caution if a list's only item is like `1 960`, which may have been meant as two."""
    items = value if isinstance(value, list) else [value]
    if len(items) == 1 and spaced_digits(items[0]):
        written = tidy(items[0])
        yield Caution(
            f"{path}: '{written}' was read as one value; if it is two, which changes the result, put a semicolon "
            "between them",
            f"{label}: “{written}” foi lido como um só valor, e não como dois.",
            decisive=True,
        )


def _read_table_with_the_tool(
    file: Any, model: type[Model], base: Path, inflation: str
) -> tuple[Any, Sequence[Caution]]:
    """Return the rows of the table file that a parameter names, and the cautions about it.

    This is the helper's one door to `taxas_tool`, which has the readers of CSV files and workbooks. The import waits
    until a file is named, since it brings in pandas, which is slow to import.
    """
    from taxas_tool.files.rows import read_rows

    return read_rows(file, model, base, inflation)


def _merge_years(path: str, earlier: Any, later: Any) -> dict[Any, Any]:
    """Join two entries of one layer that give different years of a parameter. Refuse any other repetition."""
    by_year = isinstance(earlier, Mapping) and isinstance(later, Mapping)
    if not by_year or earlier.keys() & later.keys():
        raise InputError(f"{path} is given twice; keep one")
    return {**earlier, **later}


def _is_parameter(key: object) -> bool:
    """Tell a parameter from the two other things that a layer may hold: the origins and the filing."""
    return key != "origins" and str(key).partition(".")[0] != "filing"


def _read_value(path: str, leaf: Leaf, value: Any, base: Path | None) -> tuple[Any, Sequence[Caution]]:
    """Return a parameter's value, with a table's file read or its rows' keys named, and the cautions about it."""
    if leaf.rows and isinstance(value, str | Path | Mapping) and base is not None:
        return _read_table_with_the_tool(value, leaf.rows, base, leaf.spec.inflation)
    if leaf.rows and isinstance(value, list):
        rows = _with_field_names(value, leaf.rows)
        return rows, list(_missing_percent_signs(path, leaf.label, leaf.rows, rows))
    if leaf.shape is list:
        return value, list(_spaces_read_as_thousands(path, leaf.label, value))
    return value, []


def read_layer(note: Note, layer: Layer) -> tuple[dict[str, Any], dict[str, list[Caution]]]:
    """Return a layer's values, with its table files read, and the cautions about them. Both go by dotted path."""
    given: dict[str, Any] = {}
    cautions = {path: list(found) for path, found in layer.warnings.items()}
    parameters = {key: value for key, value in layer.values.items() if _is_parameter(key)}
    for path, value in _flatten(note, parameters):
        value, about_value = _read_value(path, note.leaves[path], value, layer.base)
        if about_value:
            cautions.setdefault(path, []).extend(about_value)
        if path in given:
            value = _merge_years(path, given[path], value)
        given[path] = value
    return given, cautions


def lists_rows(note: Note, layer: Layer, table: str) -> bool:
    """Tell whether a layer holds a table's rows itself, and not the name of a file."""
    parameters = {key: value for key, value in layer.values.items() if _is_parameter(key)}
    return any(path == table and isinstance(value, list) for path, value in _flatten(note, parameters))


def read_origins(note: Note, layer: Layer) -> dict[str, Origin]:
    """Return the origins that a layer states, by dotted path. Their keys may be in Portuguese."""
    given = layer.values.get("origins") or {}
    if not isinstance(given, Mapping):
        raise InputError("origins: expected an entry for each parameter, like risk_free: {reason: ..., source: ...}")
    origins = {}
    for written, origin in given.items():
        path = path_of(note, str(written))
        if not path:
            raise InputError(f"origins: {unknown(note, str(written))}")
        if path in origins:
            raise InputError(f"origins: {path} is given twice; keep one")
        if isinstance(origin, Mapping):
            in_english = {key: _ORIGIN_KEYS.get(fold(str(key)), key) for key in origin}
            origin = _rename_keys(origin, in_english)
        origins[path] = validate(Origin, origin, f"origins.{path}")
    return origins
