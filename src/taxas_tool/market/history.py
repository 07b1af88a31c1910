"""A note estimated and calculated for every month of a span."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

from taxas.cases.case import Case, Layer, resolve
from taxas.errors import InputError
from taxas.language import Bilingual, tr
from taxas.methods.fields import Caution
from taxas_tool.market.estimate import Estimate, estimator, reference_month
from taxas_tool.market.series.windows import UncoveredError
from taxas_tool.market.spelling import spell_span


class Recurring(NamedTuple):
    """A caution, as it was first given, and every month that has it."""

    caution: Caution
    months: list[str]


@dataclass(frozen=True)
class Timeline:
    """A row a month. That of a month which the data does not cover holds only the role that is `missing`."""

    rows: list[dict[str, Any]] = field(default_factory=list)
    problems: dict[str, str] = field(default_factory=dict)  # by month
    file_cautions: dict[str, Caution] = field(default_factory=dict)  # by their English, which tells them apart
    value_cautions: dict[str, Recurring] = field(default_factory=dict)  # likewise
    kept: list[str] = field(default_factory=list)  # inputs that stay at their published values in some month
    readings: dict[str, list[str]] = field(default_factory=dict)  # of each input, when it was last estimated

    @property
    def header(self) -> list[str]:
        """The names of the columns, in order of first appearance, with the two of notes at the end."""
        last = ["substitutes", "missing"]
        names = dict.fromkeys(name for row in self.rows for name in row)
        return [name for name in names if name not in last] + last

    def add(self, month: str, found: Estimate, case: Case) -> None:
        """Add a month's estimates and results, and gather what there is to say about them."""
        row: dict[str, Any] = {"month": month}
        row.update(_flat(found.values))
        for name in case.note.outputs:
            row[name] = getattr(case.results, name)
        substituted = [path for path, origin in found.origins.items() if origin.substitute or origin.fictitious]
        row["substitutes"] = " ".join(substituted) or None
        self.rows.append(row)

        self.readings.update(found.readings)
        for caution in case.cautions:
            recurring = self.value_cautions.setdefault(caution.english, Recurring(caution, []))
            recurring.months.append(month)
        for path, origin in found.origins.items():
            if origin.kind == "kept" and path not in self.kept:
                self.kept.append(path)
            for caution in origin.warnings:
                self.file_cautions.setdefault(caution.english, caution)

    def add_uncovered(self, month: str, error: UncoveredError) -> None:
        """Add a month that the data does not cover."""
        self.rows.append({"month": month, "missing": error.role})
        self.problems[month] = str(error)

    def holes(self) -> Iterator[tuple[Bilingual, str]]:
        """Yield each run of months that one role fails to cover, and why its first month is not covered."""
        for role, run in groupby(self.rows, lambda row: row.get("missing")):
            months = [row["month"] for row in run]
            if role:
                yield spell_span(months[0], months[-1]), self.problems[months[0]]


def span(first: str, last: str) -> pd.PeriodIndex:
    """Return the months from `--from` to `--to`."""
    months = pd.period_range(reference_month(first, "--from"), reference_month(last, "--to"))
    if months.empty:
        raise InputError(tr("--from {first} is after --to {last}; swap them", first=first, last=last))
    return months


def _flat(values: dict[Any, Any], prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Yield each value of a nested mapping with its dotted path."""
    for name, value in values.items():
        if isinstance(value, dict):
            yield from _flat(value, f"{prefix}{name}.")
        else:
            yield f"{prefix}{name}", value


def history(note: str, sources: Path, months: pd.PeriodIndex, tick: Callable[[], None] = lambda: None) -> Timeline:
    """Return what `estimate` and then `calc` give at each month. A faulty file stops it, as it stops them."""
    estimate_at = estimator(note, sources)
    timeline = Timeline()
    for month in months:
        tick()
        try:
            found = estimate_at(month)
        except UncoveredError as error:
            timeline.add_uncovered(str(month), error)
            continue
        if not found.values:
            raise InputError(
                tr(
                    "{path}: no input of {note} can be estimated from these roles; add those that it uses",
                    path=sources,
                    note=note,
                )
            )
        case = resolve(note, Layer(found.values, tr("{path}, at {month}", path=sources, month=month)))
        timeline.add(str(month), found, case)
    if len(timeline.problems) == len(months):
        problem = timeline.problems[str(months[-1])]
        raise InputError(
            tr(
                "No month from {first} to {last} is covered. {problem}",
                first=months[0],
                last=months[-1],
                problem=problem,
            )
        )
    return timeline
