"""Calculate a record's results again, and tell a later release's correction from any other difference."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import isclose
from typing import Any

from packaging.version import InvalidVersion, Version

from taxas.cases.case import Case
from taxas.display import numbers
from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, bilingual_plural, tr
from taxas.methods.fields import pick
from taxas.methods.method import Correction
from taxas.notation.brazilian import respell
from taxas_tool.publish.pdf import stems
from taxas_tool.publish.verify.report import SHOWN
from taxas_tool.records.record import Entry, Record


def differing(stored: Any, fresh: Any, path: str) -> Iterator[tuple[str, Any, Any]]:
    """Yield each stored value that a fresh one contradicts. A later version may have added names."""
    if isinstance(stored, dict) and isinstance(fresh, dict):
        for key in stored:
            yield from differing(stored[key], fresh.get(key), f"{path}.{key}")
    elif isinstance(stored, list) and isinstance(fresh, list) and len(stored) == len(fresh):
        for index, pair in enumerate(zip(stored, fresh, strict=True)):
            yield from differing(*pair, f"{path}.{index}")
    elif not _same(stored, fresh):
        yield path, stored, fresh


def _same(stored: Any, fresh: Any) -> bool:
    """Tell whether two values are equal, but for the last digits, which differ between systems."""
    if isinstance(stored, float) and isinstance(fresh, float):
        return isclose(stored, fresh, rel_tol=1e-9, abs_tol=1e-9)
    return bool(stored == fresh)


def _shortened(lines: list[Bilingual]) -> list[Bilingual]:
    """Return the first lines, and a count of the rest."""
    if len(lines) <= SHOWN:
        return lines
    rest = bilingual_plural("and {count} more value", "and {count} more values", len(lines) - SHOWN)
    return [*lines[:SHOWN], rest]


def _written(value: object) -> Bilingual:
    """Write a result with all its digits."""
    return Bilingual(str(value), respell(str(value)) if isinstance(value, float) else str(value))


def _older(made_by: str, version: str) -> bool:
    """Tell whether a release came before another. One that cannot be read did not."""
    try:
        return Version(made_by) < Version(version)
    except InvalidVersion:
        return False


@dataclass
class Recalculation:
    """How a record's results compare with those that its inputs give now."""

    cases: list[Case] = field(default_factory=list)
    invalid: bool = False  # some recorded inputs are refused, so `cases` is incomplete
    differences: list[Bilingual] = field(default_factory=list)
    corrections: list[Bilingual] = field(default_factory=list)
    # These three are as in `Verification`.
    results: dict[str, dict[str, Any]] = field(default_factory=dict)
    changed: dict[str, dict[str, Any]] = field(default_factory=dict)
    numbers: list[str] = field(default_factory=list)

    @property
    def agree(self) -> bool | None:
        """Whether every result is as recorded; None if they could not be calculated."""
        if self.invalid:
            return None
        return not (self.differences or self.corrections)

    def add(self, entry: Entry, made_by: str) -> None:
        """Calculate an entry of release `made_by` again, and note each result that moved, the headline first."""
        case = entry.case()
        self.cases.append(case)
        moved = list(differing(entry.results, case.summary()["results"], entry.note))
        if not moved:
            return
        headline = f"{entry.note}.{case.note.method.headline}"
        moved.sort(key=lambda difference: difference[0] != headline)
        if corrections := _corrections_that_explain(entry, case, made_by):
            self.corrections += [
                bilingual(
                    "{note}, in release {version}: {reason}", note=entry.note, version=each.version, reason=each.reason
                )
                for each in corrections
            ]
            lines = [
                bilingual("{path} was {old:.60}, and is now {new:.60}", path=path, old=_written(old), new=_written(new))
                for path, old, new in moved
            ]
            self.corrections += _shortened(lines)
        else:
            lines = [
                bilingual(
                    "{path} is recorded as {old:.60}, but the recorded inputs give {new:.60}",
                    path=path,
                    old=_written(old),
                    new=_written(new),
                )
                for path, old, new in moved
            ]
            self.differences += _shortened(lines)


def _corrections_that_explain(entry: Entry, case: Case, made_by: str) -> list[Correction[Any, Any]]:
    """Return the corrections since release `made_by`, if the method before them gives exactly the recorded results."""
    later = [correction for correction in case.note.method.corrections if _older(made_by, correction.version)]
    if not later:
        return []
    as_it_was = later[0].before(case.parameters).model_dump(mode="json")
    if any(differing(entry.results, as_it_was, "")):
        return []
    return later


def _number_lines(name: str, case: Case, compared: str | None) -> Iterator[str]:
    """Yield a case's main results and changed inputs, labelled and written as its pages have them."""
    note = case.note
    yield tr("{note}: the recorded inputs give", note=name)
    for result in dict.fromkeys([*note.method.main, compared]):
        if result in note.outputs:
            spec = note.outputs[result]
            yield f"  {spec.label} ({result}): {numbers.result(getattr(case.results, result), spec)}"
    yield "  " + (tr("Changed inputs:") if case.changed else tr("No input was changed."))
    for path, value in case.changed.items():
        spec = note.leaves[path].spec
        default = numbers.given(pick(note.defaults, path), spec)
        change = tr("{value}, in place of {default}", value=numbers.given(value, spec), default=default)
        yield f"    {note.leaves[path].label} ({path}): {change}"


def recalculate(record: Record) -> Recalculation:
    """Calculate every entry of a record again."""
    found = Recalculation()
    for name, entry in zip(stems(record), record.entries, strict=True):
        try:
            found.add(entry, record.made_by)
        except InputError as error:
            found.invalid = True
            found.differences.append(bilingual("the recorded inputs are not valid for {note}", note=name))
            found.numbers.append(str(error))  # in the user's language, so for the terminal alone
            continue
        case = found.cases[-1]
        found.results[name] = case.results.model_dump(mode="json")
        found.changed[name] = case.changed
        found.numbers += _number_lines(name, case, record.result)
    return found
