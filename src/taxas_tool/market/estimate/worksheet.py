"""Where a note's estimators find their series and write their results."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, TypeVar

import pandas as pd

from taxas.cases.origins import Alternative, Origin
from taxas.errors import InputError
from taxas.language import Bilingual, tr
from taxas.methods.fields import Caution
from taxas_tool.market.series.reader import read_history
from taxas_tool.market.series.roles import ROLES, TABLES, VALUES
from taxas_tool.market.series.samples import Sample
from taxas_tool.market.series.sources import Options, Sources
from taxas_tool.market.series.windows import History

T = TypeVar("T")


class Offer(NamedTuple):
    """Another value that an estimate could take."""

    alternative: Alternative
    why: Bilingual  # opens the caution that will give the rate with it
    decisive: bool


@dataclass(frozen=True)
class Estimate:
    """The estimated values by dotted path, and the origin of every input that the note derives from data."""

    values: dict[str, Any] = field(default_factory=dict)
    origins: dict[str, Origin] = field(default_factory=dict)
    readings: dict[str, list[str]] = field(default_factory=dict)  # what was read for each value, for the terminal


def _rounded(value: Any) -> Any:
    """Round away the noise of floating point, far below any digit that is shown."""
    if isinstance(value, dict):
        return {name: _rounded(item) for name, item in value.items()}
    return value if isinstance(value, int) else round(float(value), 10)


def _distinct(items: Iterable[T]) -> tuple[T, ...]:
    """Return each item once, in order of first appearance."""
    return tuple(dict.fromkeys(items))


def series_name(sample: Sample, name: str) -> str:
    """Name a series in a formula, after "média": `do NAME`, unless a substitute gave some of the sample."""
    substituted = [bool(source.stands_in) for source in sample.sources]
    if all(substituted):
        return f"da série que substitui o {name}"
    if any(substituted):
        return f"do {name} e da série que o substitui"
    return f"do {name}"


@dataclass(frozen=True)
class Worksheet:
    """One note's estimate at one month: `sheet[role]` gives a series, and `put` or `keep` settles an input."""

    sources: Sources
    month: pd.Period
    defaults: dict[str, Any]
    shared: dict[str, Any] = field(default_factory=dict)  # what does not depend on the month
    result: Estimate = field(default_factory=Estimate)
    offered: dict[str, Offer] = field(default_factory=dict)  # by path

    @property
    def options(self) -> Options:
        return self.sources.options

    @property
    def last_year(self) -> int:
        """The last calendar year that has ended by the reference month."""
        return self.month.year if self.month.month == 12 else self.month.year - 1

    def last_months(self, count: int) -> tuple[pd.Period, pd.Period]:
        """Return the first and the last of the `count` months that end in the reference month."""
        return self.month - (count - 1), self.month

    def once(self, name: str, make: Callable[[], T]) -> T:
        """Return what `make` gives, which the worksheets of other months then reuse."""
        if name not in self.shared:
            self.shared[name] = make()
        made: T = self.shared[name]
        return made

    def __contains__(self, role: str) -> bool:
        """Tell whether a role has a source. A table's may stand under its quantities, like `projections, selic`."""
        return any(name.partition(",")[0] == role for name in self.sources.roles)

    def __getitem__(self, role: str) -> History:
        base = self.sources.path.parent
        history = self.once(role, lambda: read_history(role, ROLES[role], self.sources.roles[role], base))
        assert history is not None  # only a table's quantity can be absent
        return history

    def quantities(self, role: str) -> dict[str, History]:
        """Return the quantities of a yearly table, from its one file or from a source for each."""
        return self.once(role, lambda: self._read_quantities(role))

    def _read_quantity(self, role: str, name: str) -> History | None:
        """Read a quantity from its own source, or else from its column of the role's table, if either exists."""
        quantity = TABLES[role][name]
        if sources := self.sources.roles.get(f"{role}, {name}"):
            quantity = replace(quantity, named=False, columns=(*quantity.columns, *VALUES))
        elif role in self.sources.roles:
            table = self.sources.single(role)
            if name == "sovereign_spread":  # it keeps its own unit, whatever the key says of the table's rates
                table = table.model_copy(update={"unit": None})
            sources = [table]
        else:
            return None
        return read_history(f"{role}, {name}", quantity, sources, self.sources.path.parent)

    def _read_quantities(self, role: str) -> dict[str, History]:
        found = {}
        for name in TABLES[role]:
            if history := self._read_quantity(role, name):
                found[name] = history
        if not found:
            raise self.fault(
                tr(
                    "{role}: {file} has none of the columns {columns}; add them, or give each its own source, like "
                    "'{role}: {{{first}: {{file: FILE, column: HEADING}}, ...}}'",
                    role=role,
                    file=self.sources.single(role).file,
                    columns=", ".join(TABLES[role]),
                    first=next(iter(TABLES[role])),
                )
            )
        return found

    def fault(self, problem: str) -> InputError:
        """Return an error that names the sources file."""
        return InputError(f"{self.sources.path}: {problem}")

    def can_estimate(self, *paths: str, using: Sequence[str]) -> bool:
        """Tell whether every role in `using` has a source. If not, record that `paths` keep their published values."""
        absent = [role for role in using if role not in self]
        if absent:
            for path in paths:
                self.keep(path, f"O arquivo de fontes não traz {' nem '.join(absent)}.")
        return not absent

    def keep(self, path: str, *remarks: str, cautions: tuple[Caution, ...] = ()) -> None:
        """Record that an input keeps its published value, and why."""
        self.result.origins[path] = Origin(kind="kept", as_of=str(self.month), remarks=remarks, warnings=cautions)

    def amend(self, path: str, **fields: Any) -> None:
        """Replace some fields of the origin that was recorded for an input."""
        self.result.origins[path] = self.result.origins[path].model_copy(update=fields)

    def add_caution(self, path: str, caution: Caution) -> None:
        self.amend(path, warnings=(*self.result.origins[path].warnings, caution))

    def add_remark(self, path: str, remark: str) -> None:
        self.amend(path, remarks=(*self.result.origins[path].remarks, remark))

    def offer(self, path: str, alternative: Alternative, why: Bilingual, decisive: bool = False) -> None:
        """Propose another value for an estimate."""
        rounded = alternative.model_copy(update={"value": _rounded(alternative.value)})
        self.offered[path] = Offer(rounded, why, decisive)

    def put(self, path: str, value: Any, formula: str, *support: Sample | str) -> None:
        """Record an estimate with the samples behind it, and any remarks. An empty remark is left out."""
        remarks = []
        readings = []
        evidence = []
        cautions = []
        sources = []
        for item in support:
            if isinstance(item, str):
                remarks.append(item)
            else:
                remarks += item.remarks
                readings += item.readings
                evidence += item.evidence
                cautions += item.cautions
                sources += item.sources
        self.result.values[path] = _rounded(value)
        self.result.readings[path] = readings
        self.result.origins[path] = Origin(
            kind="estimated",
            value=_rounded(value),
            as_of=str(self.month),
            formula=formula,
            evidence=_distinct(evidence),
            remarks=_distinct(remark for remark in remarks if remark),
            warnings=_distinct(cautions),
            substitute="; ".join(_distinct(source.stands_in for source in sources if source.stands_in)),
            coverage=round(min((item.coverage for item in support if isinstance(item, Sample)), default=1), 3),
            fictitious=any(source.is_fictitious for source in sources),
        )
