"""A note with valid parameters: its results, what differs from the published inputs, and its cautions."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Generic

from taxas.cases.catalog import Note, load_note
from taxas.cases.draft import Draft
from taxas.cases.layers import Layer as Layer
from taxas.cases.origins import Origin
from taxas.cases.paths import check_path, with_value
from taxas.files.documents import validate
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import Caution, Spec, pick, specs
from taxas.methods.method import P, R


@dataclass(frozen=True)
class Case(Generic[P, R]):
    """A note with valid parameters."""

    note: Note[P, R]
    parameters: P
    origins: Mapping[str, Origin] = field(default_factory=dict)

    @cached_property
    def results(self) -> R:
        return self.note.method.compute(self.parameters)

    @cached_property
    def values(self) -> dict[str, Any]:
        """The parameters as plain data."""
        return self.parameters.model_dump()

    @cached_property
    def changed(self) -> dict[str, Any]:
        """The values that differ from the published ones, by dotted path."""
        current = {path: pick(self.values, path) for path in self.note.leaves}
        return {path: value for path, value in current.items() if value != pick(self.note.defaults, path)}

    @cached_property
    def replaced(self) -> dict[str, str]:
        """The parameters that have no effect because a user's table stands in for them, each with that table."""
        replaces = self.note.method.replaces
        return {name: table for table, names in replaces.items() if pick(self.values, table) for name in names}

    @cached_property
    def unused(self) -> set[str]:
        """The parameters that the other values leave with no effect, though no table replaces them."""
        return set(self.note.method.unused(self.parameters))

    @cached_property
    def reported_changes(self) -> dict[str, Any]:
        """The changed values that the terminal and a page tell of: all but the estimates that a table replaces."""
        return {path: value for path, value in self.changed.items() if not self._is_replaced_estimate(path)}

    @cached_property
    def reported_origins(self) -> dict[str, Origin]:
        """The origins that the terminal and a page tell of: all but those of the estimates that a table replaces."""
        return {path: origin for path, origin in self.origins.items() if not self._is_replaced_estimate(path)}

    def _is_replaced_estimate(self, path: str) -> bool:
        """Tell whether a value came with a file of market estimates, and has no effect. The user did not choose it."""
        return path in self.replaced and path in self.origins and self.origins[path].kind == "estimated"

    @cached_property
    def omitted(self) -> set[str]:
        """The parameters that a document leaves out: they have no effect here, and the user did not change them."""
        without_effect = self.replaced.keys() | self.unused
        return without_effect - self.reported_changes.keys()

    @cached_property
    def derived(self) -> dict[str, str]:
        """The parameters whose value is the one that follows from a user's table, each with that table."""
        rules = self.note.method.derived
        return {
            path: rule.table for path, rule in rules.items() if rule.value(self.parameters) == pick(self.values, path)
        }

    @cached_property
    def cautions(self) -> list[Caution]:
        """What may be a mistake in the changed values, in their files or in the results, each said once.

        Those that can change the answer come first, and routine notes on how a file was read come last.
        """
        found = [caution for path in self.reported_changes for caution in self._cautions_about(path)]
        found += [caution for caution in self.file_cautions if caution.decisive]
        found += self.note.method.cautions(self.parameters, self.results)
        found += self.file_cautions
        return sorted(dict.fromkeys(found), key=lambda caution: not caution.decisive)

    @cached_property
    def file_cautions(self) -> list[Caution]:
        """The cautions about the files that the values came from, less those that some parameter has settled."""
        stored = [caution for origin in self.reported_origins.values() for caution in origin.warnings]
        return [caution for caution in stored if self.values.get(caution.unless) is None]

    def _cautions_about(self, path: str) -> Iterator[Caution]:
        """Yield a caution if a changed value has no effect, or is outside its usual range."""
        leaf = self.note.leaves[path]
        value = self.changed[path]
        if path in self.replaced:
            name = Bilingual(path, leaf.label)
            table = Bilingual(self.replaced[path], "fluxos próprios")
            yield Caution.of(bilingual("{name} has no effect, since {table} is given", name=name, table=table))
        elif value is None or path in self.derived:
            return
        elif leaf.rows:
            for column, spec in specs(leaf.rows).items():
                cells = [row[column] for row in value]
                yield from implausible(f"{path}.{column}", f"{leaf.label}: {spec.label}", spec, cells)
        elif leaf.shape is dict:
            yield from implausible(path, leaf.label, leaf.spec, list(value.values()))
        elif leaf.shape is list:
            yield from implausible(path, leaf.label, leaf.spec, value)
        else:
            yield from implausible(path, leaf.label, leaf.spec, [value])

    def summary(self) -> dict[str, Any]:
        """Return what `calc --json` prints."""
        return {
            "note": self.note.slug,
            "parameters": self.parameters.model_dump(mode="json"),
            "results": self.results.model_dump(mode="json"),
        }

    def stated_origins(self) -> dict[str, Any]:
        """Return the origins as plain data."""
        return {path: origin.model_dump(mode="json", exclude_defaults=True) for path, origin in self.origins.items()}

    def vary(self, changes: Mapping[str, Any]) -> "Case[P, R]":
        """Return this case with some values, by dotted path, replaced. A bad path or value raises `InputError`."""
        values = self.values
        for path, value in changes.items():
            check_path(self.note, str(path))
            values = with_value(values, path, value)
        return Case(self.note, validate(self.note.model, values, self.note.slug))


def implausible(path: str, label: str, spec: Spec, items: list[float]) -> Iterator[Caution]:
    """Yield a caution about the first value outside a field's usual range, if there is one."""
    if not spec.usual:
        return
    low, high = spec.usual
    if outside := [item for item in items if not low <= item <= high]:
        finding = bilingual(
            "{name} = {value} is implausible (usually {low} to {high})",
            name=Bilingual(path, label),
            value=spec.spell(outside[0]),
            low=spec.spell(low),
            high=spec.spell(high),
        )
        yield Caution.of(finding, bilingual("check its unit"))


def resolve(slug: str, *layers: Layer) -> Case:
    """Return the case that results from laying each layer, in order, over a note's published inputs.

    A later layer wins, and overrides only what it names. The values are validated once, after the last layer, since
    some are only valid together. A parameter that follows from a user's table, as the debt share does from a cash
    flow, takes that value unless a layer chose another.
    """
    note = load_note(slug)
    draft = Draft(note, note.defaults)
    for layer in layers:
        draft.add(layer)
    draft.derive_from_tables()
    parameters = draft.valid_parameters()
    return Case(note, parameters, draft.origins_for(parameters.model_dump()))
