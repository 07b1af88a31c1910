"""Lay users' values over a note's published inputs, and validate the outcome."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from pydantic import BaseModel, TypeAdapter, ValidationError

from taxas.cases.catalog import Note
from taxas.cases.layers import Layer, lists_rows, read_layer, read_origins
from taxas.cases.origins import Origin
from taxas.cases.paths import is_within, with_value
from taxas.errors import InputError
from taxas.files.faults import faults_of, spell_keys
from taxas.files.places import Keys, Place
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import Caution, Leaf, holder, pick


@dataclass
class Draft:
    """A note's values while layers are laid over them, and what is known of each, by dotted path."""

    note: Note
    values: dict[str, Any]  # nested, and not yet validated
    set_by: dict[str, Place] = field(default_factory=dict)  # where each value was last given
    origins: dict[str, Origin] = field(default_factory=dict)
    cautions: dict[str, tuple[Caution, ...]] = field(default_factory=dict)  # about the file that gave each value
    chosen: set[str] = field(default_factory=set)  # parameters that could be derived, but that the user gave

    def add(self, layer: Layer) -> None:
        """Take a layer's values, then its origins, then the cautions that reading it gave."""
        given, new_cautions, places = read_layer(self.note, layer)
        stated = read_origins(self.note, layer)

        for path in self.note.method.derived:
            self._track_choice(path, given, layer)
            if path in given and given[path] is None:  # it stays as published until it is derived
                given[path] = pick(self.note.defaults, path)

        for path, value in given.items():
            for about in self._reasons_outdated_by(path, value):
                if about not in stated:  # or the layer brings its own reason
                    self.origins[about] = self.origins[about].model_copy(update={"reason": "", "source": ""})
                    new_cautions.setdefault(path, []).append(_reason_left_out(self.note, path, about))
            self.values = with_value(self.values, path, value)
            self.set_by[path] = places[path]
            self.cautions[path] = ()  # they were about the value that has just been replaced

        for path, origin in stated.items():
            if origin.kind == "user":  # its cautions are kept apart, so that they go when the value does
                self.cautions[path] = self.cautions.get(path, ()) + origin.warnings
                origin = origin.model_copy(update={"warnings": ()})
            self.origins[path] = origin

        for path, cautions in new_cautions.items():
            self.cautions[path] = tuple(cautions)

    def _track_choice(self, path: str, given: dict[str, Any], layer: Layer) -> None:
        """Keep track of whether the user has chosen a derivable parameter, given one more layer's values.

        A full parameter file lists the published value beside those that the table replaces, and that is no choice.
        A record lists them too, but beside the table's rows, and its value stands until the table is replaced.
        """
        rule = self.note.method.derived[path]
        if path not in given:
            if rule.table in given and path in self.chosen and self._is_derived(path):
                self.chosen.remove(path)
            return
        is_full_file = any(name in given for name in rule.replaced) and not lists_rows(self.note, layer, rule.table)
        published = pick(self.note.defaults, path)
        if given[path] is None or (is_full_file and _same_value(self.note.model, path, published, given[path])):
            self.chosen.discard(path)
        else:
            self.chosen.add(path)

    def _is_derived(self, path: str) -> bool:
        """Tell whether a parameter's value so far is the one that follows from the table so far."""
        try:
            parameters = self.note.model.model_validate(self.values)
        except ValidationError:
            return False
        return bool(self.note.method.derived[path].value(parameters) == pick(parameters.model_dump(), path))

    def derive_from_tables(self) -> None:
        """Give each derivable parameter that the user did not choose the value that follows from its table."""
        for path, rule in self.note.method.derived.items():
            if path not in self.chosen and pick(self.values, rule.table) is not None:
                self.values = with_value(self.values, path, rule.value(self.valid_parameters()))

    def _reasons_outdated_by(self, path: str, value: Any) -> list[str]:
        """Return the paths whose reason or source was written for an earlier layer's value, which `value` replaces."""
        if path not in self.set_by:  # a file of reasons alone may come before the values
            return []
        argued = [
            about
            for about, origin in self.origins.items()
            if (origin.reason or origin.source) and is_within(path, about)
        ]
        if argued and not _same_value(self.note.model, path, pick(self.values, path), value):
            return argued
        return []

    def valid_parameters(self) -> Any:
        """Return the values as the note's parameters, or raise an error that names the layers behind each fault."""
        try:
            return self.note.model.model_validate(self.values)
        except ValidationError as error:
            lines = []
            for keys, problem in faults_of(self.note.model, error):
                written = spell_keys(keys)
                lines.append(self._place_of(keys).say(written, problem))
                lines += [line for line in self._left_out_behind(written) if line not in lines]
            raise InputError("\n".join(lines)) from None

    def _left_out_behind(self, place: str) -> list[str]:
        """Return what was said of the table files at a fault's place: a column that was not used may be its cause."""
        tables = [path for path, leaf in self.note.leaves.items() if leaf.rows and path.startswith(place)]
        cautions = [caution for path in tables for caution in self.cautions.get(path, ())]
        return [str(caution) for caution in cautions if not caution.unless]

    def _place_of(self, keys: Keys) -> Place:
        """Return where the value at a fault's keys was given. For several values, only their layers are named."""
        at_fault = ".".join(map(str, keys))
        for path, place in self.set_by.items():
            if is_within(at_fault, path):
                inside = keys[len(path.split(".")) :]
                return place.at(*inside or _refused_item(self.note.leaves[path], pick(self.values, path)))
        behind = [place for path, place in self.set_by.items() if not keys or is_within(path, at_fault)]
        if len(behind) == 1:
            return behind[0]
        return Place(", ".join(sorted({place.name for place in behind if place.name})))

    def origins_for(self, values: Mapping[str, Any]) -> dict[str, Origin]:
        """Return the origins that hold for the final values, with the cautions about them. Empty ones are left out."""
        origins = {path: _origin_that_holds(self.note, values, path, origin) for path, origin in self.origins.items()}
        noted = dict(self.cautions)
        for path, origin in self.origins.items():
            gives_a_value = origin.kind == "user" and origin.value is not None and path in self.note.leaves
            if gives_a_value and not _same_value(self.note.model, path, pick(values, path), origin.value):
                noted[path] = (*noted.get(path, ()), _value_among_origins(self.note, path))
        for path, cautions in noted.items():
            if cautions:
                origin = origins.get(path, Origin())
                each_once = tuple(dict.fromkeys(origin.warnings + cautions))
                origins[path] = origin.model_copy(update={"warnings": each_once})
        return {path: origin for path, origin in origins.items() if origin != Origin()}


def _refused_item(leaf: Leaf, value: Any) -> Keys:
    """Return the position, or the year, of the first item that a parameter refuses. Its field names none."""
    if leaf.rows or not leaf.shape or not isinstance(value, list | dict):
        return ()
    items = value.items() if isinstance(value, dict) else enumerate(value)
    for key, item in items:
        try:
            leaf.spec.read(item)
        except ValueError:
            return (key,)
    return ()


def _reason_left_out(note: Note, path: str, about: str) -> Caution:
    finding = bilingual(
        "{name} was replaced, so the earlier reason and source of {about} are left out",
        name=Bilingual(path, note.leaves[path].label),
        about=Bilingual(about, "um valor anterior"),
    )
    return Caution.of(finding, bilingual("give yours under origins"))


def _value_among_origins(note: Note, path: str) -> Caution:
    name = Bilingual(path, note.leaves[path].label)
    finding = bilingual("the value of {name} under origins was not used, which changes the result", name=name)
    mend = bilingual("write it as '{path}: VALUE', on a line of its own with no indent", path=path)
    return Caution.of(finding, mend, decisive=True)


def _origin_that_holds(note: Note, values: Mapping[str, Any], path: str, origin: Origin) -> Origin:
    """Return an origin whole if it still describes the value, or else only its reason and source."""
    current = pick(values, path)
    if origin.kind == "kept" and current == pick(note.defaults, path):
        return origin
    if origin.kind == "estimated" and _parse_value(note.model, path, origin.value) == current:
        return origin.model_copy(update={"value": current})
    return Origin(reason=origin.reason, source=origin.source)


def _same_value(model: type[BaseModel], path: str, old: Any, new: Any) -> bool:
    """Tell whether two values of a field are the same, however they are written: `9%` is `0.09`."""
    if old == new:
        return True
    parsed = _parse_value(model, path, old)
    return parsed is not None and bool(parsed == _parse_value(model, path, new))


def _parse_value(model: type[BaseModel], path: str, value: Any) -> Any:
    """Return a value as its field reads it, as plain data; None if the field refuses it."""
    model, name = holder(model, path)
    adapter: TypeAdapter[Any] = TypeAdapter(model.model_fields[name].rebuild_annotation())
    try:
        return adapter.dump_python(adapter.validate_python(value))
    except ValidationError:
        return None
