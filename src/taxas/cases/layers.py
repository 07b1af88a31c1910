"""A layer of users' values, read by dotted path. A parameter may go by its name or its Portuguese label."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from taxas.cases.catalog import Note
from taxas.cases.names import ORIGIN_KEYS, column_of, path_of, unknown
from taxas.cases.origins import Origin
from taxas.errors import InputError
from taxas.files.documents import validate
from taxas.files.outline import inside_another
from taxas.files.places import Place
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import FRACTIONS, Caution, Leaf, Model, specs
from taxas.notation.values import spaced_digits, tidy
from taxas.notation.words import fold


@dataclass(frozen=True)
class Layer:
    """Values from one place: a file, the flags or a notebook cell. Keys may be nested or dotted."""

    values: Mapping[str, Any]
    name: str = ""  # for messages
    base: Path | None = Path()  # the folder that table paths start from; None where no file may be read
    warnings: Mapping[str, Sequence[Caution]] = field(default_factory=dict)  # cautions on the file, by dotted path
    written_at: Place | None = field(default=None, compare=False, repr=False)  # where its file has lines

    @property
    def place(self) -> Place:
        """Where the values are written."""
        return self.written_at or Place(self.name)


class Given(NamedTuple):
    """What one layer gives, by dotted path."""

    values: dict[str, Any]
    cautions: dict[str, list[Caution]]
    places: dict[str, Place]


def _flatten(note: Note, values: Mapping[Any, Any], group: Place, prefix: str = "") -> Iterator[tuple[str, Any, Place]]:
    """Yield each of a layer's values with its dotted path and its place, refusing names that the note does not have."""
    for key, value in values.items():
        written = f"{prefix}{key}".strip()
        path = path_of(note, written)
        place = group.at(key)
        if path in note.leaves:
            yield path, value, place
        elif path and isinstance(value, Mapping):
            yield from _flatten(note, value, place, f"{path}.")
        elif path:
            first = next(leaf for leaf in note.leaves if leaf.startswith(f"{path}."))
            raise place.error(tr("{name} is a group; set one of its keys, like {key}", name=path, key=first))
        else:  # one year of a by-year parameter, like opportunity_cost.2019
            head, _, year = written.rpartition(".")
            parent = path_of(note, head)
            if parent not in note.leaves or note.leaves[parent].shape is not dict:
                raise place.error(unknown(note, written))
            yield parent, {year: value}, place


def _rename_keys(mapping: Mapping[Any, Any], names: Mapping[Any, Any]) -> Mapping[Any, Any]:
    """Return a mapping with some keys renamed; or as it is, for validation to refuse, if two would become one."""
    renamed = {names.get(key, key): value for key, value in mapping.items()}
    return renamed if len(renamed) == len(mapping) else mapping


def _with_field_names(rows: list[Any], model: type[Model]) -> list[Any]:
    """Return a table's rows keyed by their fields' names, where the user wrote labels or aliases."""
    written = {str(key) for row in rows if isinstance(row, Mapping) for key in row}
    names = {key: column_of(model, key) or key for key in written.difference(model.model_fields)}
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
                read = spec.spell(spec.read(bare[0]))
            except ValueError:
                continue  # validation refuses it
            finding = bilingual(
                "{table}.{column}: {written} has no % sign, unlike other rows, and was read as {read}",
                table=Bilingual(path, label),
                column=Bilingual(name, spec.label),
                written=bare[0],
                read=read,
            )
            yield Caution.of(finding)


def _spaces_read_as_thousands(path: str, label: str, value: Any) -> Iterator[Caution]:
    """Yield a caution if a list's only item is like `1 960`, which may have been meant as two."""
    items = value if isinstance(value, list) else [value]
    if len(items) == 1 and spaced_digits(items[0]):
        name = Bilingual(path, label)
        finding = bilingual("{name}: '{written}' was read as one value", name=name, written=tidy(items[0]))
        mend = bilingual("if it is two, which changes the result, put a semicolon between them")
        yield Caution.of(finding, mend, decisive=True)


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
        raise InputError(tr("{name} is given twice; keep one", name=path))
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


def _parameters(note: Note, layer: Layer) -> Iterator[tuple[str, Any, Place]]:
    """Yield each parameter that a layer sets, as it is written, with its dotted path and its place."""
    parameters = {key: value for key, value in layer.values.items() if _is_parameter(key)}
    return _flatten(note, parameters, layer.place)


def filing_entries(layer: Layer) -> Iterator[tuple[Any, Any, Place]]:
    """Yield each key that a layer has under `filing`, or as `filing.author` and so on, with its value and place."""
    group = layer.values.get("filing")
    if isinstance(group, Mapping):
        for key, value in group.items():
            yield key, value, layer.place.at("filing", key)
    for key, value in layer.values.items():
        if str(key).startswith("filing."):
            yield key.removeprefix("filing."), value, layer.place.at(key)


def read_layer(note: Note, layer: Layer) -> Given:
    """Return a layer's values, with its table files read, and the cautions about them."""
    for key, _, place in filing_entries(layer):
        if path_of(note, str(key)):  # or else its value would be lost
            raise place.error(inside_another(key, "filing"))
    given = Given({}, {path: list(found) for path, found in layer.warnings.items()}, {})
    for path, value, place in _parameters(note, layer):
        try:
            value, about_value = _read_value(path, note.leaves[path], value, layer.base)
            if path in given.values:
                value = _merge_years(path, given.values[path], value)
                place = layer.place  # the years are on several lines
        except InputError as error:
            raise place.error(str(error)) from None
        if about_value:
            given.cautions.setdefault(path, []).extend(about_value)
        given.values[path] = value
        given.places[path] = place
    return given


def lists_rows(note: Note, layer: Layer, table: str) -> bool:
    """Tell whether a layer holds a table's rows itself, and not the name of a file."""
    return any(path == table and isinstance(value, list) for path, value, _ in _parameters(note, layer))


def read_origins(note: Note, layer: Layer) -> dict[str, Origin]:
    """Return the origins that a layer states, by dotted path. Their keys may be in Portuguese."""
    given = layer.values.get("origins") or {}
    if not isinstance(given, Mapping):
        problem = tr("expected an entry for each parameter, like risk_free: {{reason: ..., source: ...}}")
        raise layer.place.at("origins").error("origins", problem)
    origins = {}
    for written, origin in given.items():
        path = path_of(note, str(written))
        place = layer.place.at("origins", written)
        if not path:
            raise place.error("origins", unknown(note, str(written)))
        if path in origins:
            raise place.error("origins", tr("{name} is given twice; keep one", name=path))
        if isinstance(origin, Mapping):
            origin = _rename_keys(origin, {key: ORIGIN_KEYS.get(fold(str(key)), key) for key in origin})
        elif not isinstance(origin, Origin):
            problem = tr("expected 'reason: ...' or 'source: ...' under it, indented further and with no hyphen")
            raise place.error(f"origins.{path}", problem)
        origins[path] = validate(Origin, origin, place, f"origins.{path}")
    return origins
