"""Windows over a series. A window is either covered or an error that names what is missing."""

from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property
from typing import Any, Literal

import numpy as np
import pandas as pd

from taxas.cases.origins import Evidence
from taxas.errors import InputError
from taxas.language import Bilingual, joined, tr
from taxas.notation.brazilian import pct
from taxas_tool.market.series.closes import cautions_on_closes
from taxas_tool.market.series.gaps import list_runs, runs_of, spell_run
from taxas_tool.market.series.holidays import first_day, trading_days
from taxas_tool.market.series.roles import Role
from taxas_tool.market.series.samples import Part, Sample
from taxas_tool.market.spelling import spell_day, spell_number, spell_percent, spell_span

MAX_SKIPPED = 3  # trading days in a row, beyond holidays, that a daily series may lack
MIN_COVERAGE = 0.9
GAPS_FLOOR = 0.75  # the coverage that `gaps: accept` still needs
Period = Literal["daily", "monthly", "yearly"]
_ISO_FORMS = {"daily": "%Y-%m-%d", "monthly": "%Y-%m", "yearly": "%Y"}


class UncoveredError(InputError):
    """The files are sound, but lack what one reference month needs."""

    def __init__(self, message: str, role: str) -> None:
        super().__init__(message)
        self.role = role


def december(year: int) -> pd.Period:
    return pd.Period(f"{year}-12", "M")


def days_of(rows: pd.DataFrame, column: str = "date") -> Any:
    """Return a column of dates as an array of days."""
    return rows[column].to_numpy().astype("datetime64[D]")


def period_of(rows: pd.DataFrame) -> Period:
    """Tell the period of rows that are in order of date."""
    steps = np.diff(days_of(rows)).astype(int)
    step = np.median(steps[steps > 0]) if steps.any() else 1
    if step > 360:
        return "yearly"
    if step > 27:
        return "monthly"
    return "daily"


def _security(key: object) -> str:
    """Name a security by its maturity or its code."""
    return f"{key:%m/%Y}" if isinstance(key, pd.Timestamp) else str(key)


@dataclass(frozen=True)
class History:
    """A role's observations in order of date. A monthly or yearly value stands for the end of its period."""

    name: str
    role: Role
    rows: pd.DataFrame
    parts: list[Part]
    condition: str = ""  # what `keep` asked of the rows, in the user's language

    @cached_property
    def days(self) -> Any:
        """Each row's day."""
        return days_of(self.rows)

    @cached_property
    def period(self) -> Period:
        return period_of(self.rows)

    @cached_property
    def _by_day(self) -> pd.DataFrame:
        return self.rows.set_axis(pd.DatetimeIndex(self.rows["date"]).rename(None))

    @cached_property
    def _by_month(self) -> pd.DataFrame:
        """The last row of each month."""
        frequency = "Y" if self.period == "yearly" else "M"
        months = pd.PeriodIndex(self.rows["date"], freq=frequency).asfreq("M", "END")
        return self.rows.set_axis(months.rename(None))[~months.duplicated(keep="last")]

    def keep(self, mask: Any, condition: str) -> "History":
        """Return the history of the rows that meet a condition, which error messages then repeat."""
        return replace(self, rows=self.rows[mask], condition=condition)

    def fault(self, problem: str) -> InputError:
        """Return an error that names the role and its files."""
        files = ", ".join(str(part.pattern) for part in self.parts)
        return InputError(f"{files}: {self.name}: {problem}")

    def uncovered(self, problem: str) -> UncoveredError:
        """Return the error for sound files that lack what this reference month needs."""
        return UncoveredError(str(self.fault(problem)), self.name)

    def _gap(self, wanted: Any, runs: list[tuple[int, int]], needed: str, hint: str = "") -> UncoveredError:
        """Return the error that lists the runs of `wanted` dates with no data."""
        spans = list_runs(wanted, runs)
        if self.condition:
            sentences = [tr("data {condition} is missing for {spans}", condition=self.condition, spans=spans)]
        else:
            sentences = [tr("data is missing for {spans}", spans=spans)]
        need = tr("The estimate needs {needed}", needed=needed)
        if len(self.days):
            start = spell_day(self.days[0].item())
            end = spell_day(self.days[-1].item())
            need += "; " + tr("the data runs from {first} to {last}", first=start, last=end)
        mend = tr(
            "Give a file that covers the window, change the month, or remove the role to keep the published value"
        )
        sentences += [need, mend]
        if hint:
            sentences.append(hint)
        if self.name == "embi":
            sentences.append(
                tr("EMBI+ ended on 30 July 2024: for a later month, list a second file with 'substitute: ITS NAME'")
            )
        return self.uncovered(". ".join(sentences))

    def _wrong_period(self, needed: str, mend: str) -> InputError:
        """Return the error for a series whose period is not the one that the estimate needs."""
        problems = {
            "daily": tr("the series is daily, but the estimate needs {needed}", needed=needed),
            "monthly": tr("the series is monthly, but the estimate needs {needed}", needed=needed),
            "yearly": tr("the series is yearly, but the estimate needs {needed}", needed=needed),
        }
        return self.fault(f"{problems[self.period]}; {mend}")

    def _check_values(self, rows: pd.DataFrame, values: Any, days: Any) -> None:
        """Refuse a value that shows a change of unit or base inside the window."""
        if self.role.usual:
            low, high = self.role.usual
            odd = abs(values) > 3 * high
            if self.role.floored:
                odd |= values < low / 3
            odd &= days >= np.datetime64(self.role.since)
        elif (values <= 0).any():
            odd = values <= 0
        else:
            largest_factor = 5 if self.period == "yearly" else 2
            logs = np.log(values)
            odd = abs(np.diff(logs, prepend=logs[:1])) > np.log(largest_factor)
        if odd.any():
            raise self._odd_value(rows.iloc[int(odd.argmax())])

    def _odd_value(self, row: "pd.Series[Any]") -> InputError:
        """Return the error that names the file and the row of a value that cannot be right."""
        value = row["value"]
        day = spell_day(row["date"])
        if self.role.usual:
            problem = tr("{value:.4%} on {day} is out of range for this series", value=value, day=day)
        elif value <= 0:
            problem = tr("{value:g} on {day} cannot be the level of an index", value=value, day=day)
        else:
            problem = tr("{value:g} on {day} breaks with the value before it", value=value, day=day)
        place = tr("{path}, row {row}", path=self.parts[row["part"]].paths[row["file"]], row=row["line"])
        mend = tr("check its unit and its decimal mark, or the key 'column'")
        return InputError(f"{place}: {self.name}: {problem}; {mend}")

    def _describe(self, value: float, day: date, security: object, form: str) -> Bilingual:
        """Write one observation: its value, and then its date and any security in brackets."""
        number = spell_percent(value) if self.role.usual else spell_number(value)
        when = Bilingual(f"{day:{_ISO_FORMS[self.period]}}", f"{day:{form}}")
        if security is not None:
            when = joined([when, _security(security)])
        return joined([number, " (", when, ")"], separator="")

    def sample(self, rows: pd.DataFrame, form: str) -> Sample:
        """Return some rows with their evidence. `form` is how the window's ends are written."""
        values = rows["value"].to_numpy()
        days = days_of(rows)
        self._check_values(rows, values, days)
        securities = None
        if self.role.keys and self.role.keys[0] in rows:
            securities = rows[self.role.keys[0]].array
        part_numbers = rows["part"].to_numpy()

        sample = Sample(rows)
        for number, part in enumerate(self.parts):
            own = np.flatnonzero(part_numbers == number)
            if len(own) == 0:
                continue
            ends = sorted({own[0], own[-1]})  # the first and the last row, which may be the same
            described = []
            for end in ends:
                security = None if securities is None else securities[end]
                described.append(self._describe(values[end], days[end].item(), security, form))
            window = " a ".join(dict.fromkeys(f"{days[end].item():{form}}" for end in ends))
            distinct_days = 1 + int(np.count_nonzero(np.diff(days[own])))
            evidence = Evidence(**part.stamp._asdict(), window=window, observations=distinct_days)
            sample.cite(part.source, evidence, part.sheet, part.heading, spell_span(described[0], described[-1]))
            sample.remarks.extend(part.remarks)
            sample.cautions.extend(part.cautions)
        return sample

    def between(self, first: pd.Period, last: pd.Period) -> pd.DataFrame:
        """Return the rows of some months, indexed by date."""
        start = self.days.searchsorted(first_day(first))
        stop = self.days.searchsorted(first_day(last + 1))
        return self._by_day.iloc[start:stop]

    def _holes(self, wanted: Any, gaps: list[tuple[int, int]]) -> list[tuple[int, int]]:
        """Return the gaps that no unknown holiday explains: those too long, or beyond either end of the data."""
        return [
            (first, last)
            for first, last in gaps
            if last - first + 1 > MAX_SKIPPED or wanted[first] < self.days[0] or wanted[last] > self.days[-1]
        ]

    def _sample_with_gaps(self, rows: pd.DataFrame, wanted: Any, gaps: list[tuple[int, int]], share: float) -> Sample:
        """Return rows that cover only a share of the `wanted` days, saying so and naming the longest gap."""
        sample = replace(self.sample(rows, "%d/%m/%Y"), coverage=share)
        first, last = max(gaps, key=lambda gap: gap[1] - gap[0])
        start = wanted[first].item()
        end = wanted[last].item()
        longest = spell_run(wanted, first, last)
        sample.readings.append(
            tr("gaps accepted: {share:.1%} of trading days; the longest is {span}", share=share, span=longest)
        )
        sample.remarks.append(
            f"Lacunas aceitas: {sample.evidence[0].file} cobre {pct(share, 1)} dos dias de negociação da janela; "
            f"a maior vai de {start:%d/%m/%Y} a {end:%d/%m/%Y}."
        )
        return sample

    def daily(self, first: pd.Period, last: pd.Period) -> Sample:
        """Return every day of some months, indexed by date."""
        needed = tr("daily values from {first} to {last}", first=first, last=last)
        if self.period != "daily":
            raise self._wrong_period(needed, tr("give a daily file"))
        wanted = trading_days(first, last, self.role.american)
        rows = self.between(first, last)
        days = days_of(rows)
        missing = ~np.isin(wanted.astype(int), days.astype(int))
        gaps = runs_of(missing)
        if len(days) == 0:
            raise self._gap(wanted, gaps, needed)
        holes = self._holes(wanted, gaps)
        coverage = 1 - float(missing.mean())
        if not holes and coverage >= MIN_COVERAGE:
            return self.sample(rows, "%d/%m/%Y")

        reaches_both_ends = days[0] < first_day(first + 1) and days[-1] >= first_day(last)
        usable = coverage >= GAPS_FLOOR and reaches_both_ends
        hint = ""
        if self._accepts_gaps(rows):
            if usable:
                return self._sample_with_gaps(rows, wanted, gaps, coverage)
            hint = tr(
                "Even 'gaps: accept' needs {share:.0%} of the days, and some in the first and the last month",
                share=GAPS_FLOOR,
            )
        elif usable:
            hint = tr("The key 'gaps: accept' uses the {share:.1%} of trading days that have data", share=coverage)
        raise self._gap(wanted, holes or gaps, needed, hint)

    def _accepts_gaps(self, rows: pd.DataFrame) -> bool:
        """Tell whether the source of any of these rows has the key `gaps: accept`."""
        return any(self.parts[number].source.gaps == "accept" for number in rows["part"].unique())

    def month_ends(self, first: pd.Period, last: pd.Period, step: int = 1) -> Sample:
        """Return the closing value of every month, or with `step=12` of every year, indexed by month."""
        wanted = pd.period_range(first, last)[::step]
        if step == 1:
            needed = tr("the end of each month from {first} to {last}", first=first, last=last)
        else:
            needed = tr("the end of each year from {first} to {last}", first=first, last=last)
        if self.period == "yearly" and (wanted.month != 12).any():
            raise self._wrong_period(needed, tr("give a daily or monthly file instead"))
        rows = self._by_month.reindex(wanted)
        days = days_of(rows)
        trading = trading_days(first, last, self.role.american)
        next_months = np.arange(first.ordinal + 1, last.ordinal + 2, step).astype("datetime64[M]")
        closing_days = trading[trading.searchsorted(next_months.astype("datetime64[D]")) - 1]
        missing = np.isnat(days)
        if self.period == "daily":
            missing |= days < closing_days
        if missing.any():
            raise self._gap(wanted, runs_of(missing), needed)
        sample = self.sample(rows, "%Y" if self.period == "yearly" else "%m/%Y")
        if self.period != "daily" and self.role.traded:
            part_numbers = rows["part"].to_numpy()
            yearly = self.period == "yearly"
            cautions = cautions_on_closes(
                self.name, self.parts, part_numbers, days, closing_days, self.days[-1], yearly
            )
            sample.cautions.extend(cautions)
        return sample

    def year_ends(self, first: int, last: int) -> Sample:
        """Return the closing value of each year, indexed by month."""
        return self.month_ends(december(first), december(last), step=12)

    def months(self, first: pd.Period, last: pd.Period) -> Sample:
        """Return a series that has one value a month, such as a monthly inflation rate."""
        if self.period != "monthly" and self.days[0] != self.days[-1]:
            raise self._wrong_period(tr("one value a month"), tr("give a monthly file"))
        return self._one_each(self.between(first, last), pd.period_range(first, last), "%m/%Y")

    def years(self, first: int, last: int) -> Sample:
        """Return a series that has one value a year."""
        rows = self.between(pd.Period(f"{first}-01", "M"), december(last))
        return self._one_each(rows, pd.period_range(str(first), str(last), freq="Y"), "%Y")

    def _one_each(self, rows: pd.DataFrame, wanted: pd.PeriodIndex, form: str) -> Sample:
        """Return the rows indexed by period, refusing a `wanted` period with no value or with several."""
        periods = pd.PeriodIndex(rows["date"], freq=wanted.freq).rename(None)
        if periods.has_duplicates:
            period = periods[periods.duplicated()][0]
            raise self.fault(tr("{period} has several values; give one for each period", period=period))
        missing = ~wanted.isin(periods)
        if missing.any():
            needed = tr("a value for each of {span}", span=spell_run(wanted, 0, -1))
            raise self._gap(wanted, runs_of(missing), needed)
        return self.sample(rows.set_axis(periods), form)
