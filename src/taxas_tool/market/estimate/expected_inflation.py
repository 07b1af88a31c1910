"""The inflation that the Focus survey expects from the day of a quote to the bond's maturity."""

from typing import Any

import numpy as np
import pandas as pd

from taxas.language import tr
from taxas.notation.brazilian import pct
from taxas_tool.market.estimate.worksheet import Worksheet
from taxas_tool.market.series.samples import Sample
from taxas_tool.market.series.windows import History, days_of
from taxas_tool.market.spelling import spell_day, spell_span

MAX_SURVEY_AGE = 35  # days
CARRIED_SURVEY_AGE = 270  # with `gaps: accept`


def _to_maturity(history: History, surveyed: Any, day: Any, maturities: Any) -> Any:
    """Return the yearly inflation expected from a day to each maturity, by the survey of the day `surveyed`.

    It is the geometric mean of the survey's calendar years, each weighted by the days that the bond lives in it.
    The survey's last year holds afterwards. A bond of unknown maturity is taken to live until that year ends.
    """
    survey = slice(history.days.searchsorted(surveyed), history.days.searchsorted(surveyed, "right"))
    rates = history.rows["value"].to_numpy()[survey]
    if "year" not in history.rows:
        return np.full(len(maturities), rates[0])
    years = pd.to_numeric(history.rows["year"].array[survey].to_numpy(), errors="coerce")
    this_year = day.item().year
    ahead = [row for row in np.argsort(years) if years[row] >= this_year]
    if not ahead or years[ahead].tolist() != list(range(this_year, this_year + len(ahead))):
        raise history.fault(
            tr("the survey of {day} lacks a year from {year} on", day=spell_day(surveyed.item()), year=this_year)
        )

    # From here on, time is counted in days from `day`.
    new_years = (day.astype("datetime64[Y]") + np.arange(1, len(ahead) + 1)).astype("datetime64[D]")
    year_ends = (new_years - day).astype(float)
    terms = np.where(np.isnat(maturities), year_ends[-1], (maturities - day).astype(float))
    terms = np.maximum(terms, 1)
    year_limits = np.concatenate([[0], year_ends[:-1], [np.inf]])
    days_lived = np.diff(np.minimum(year_limits, terms[:, None]))  # a row for each bond, a column for each year
    return np.expm1(days_lived @ np.log1p(rates[ahead]) / terms)


def _check_survey_ages(history: History, days: Any, ages: Any) -> None:
    """Refuse days that come before the first survey, or too long after their latest one."""
    accepted = any(part.source.gaps == "accept" for part in history.parts)
    limit = CARRIED_SURVEY_AGE if accepted else MAX_SURVEY_AGE
    lacking = days[(ages < 0) | (ages > limit)]
    if len(lacking) == 0:
        return
    problem = tr(
        "data is missing for {span}: each day needs a survey from the {days} days up to it",
        span=spell_span(spell_day(lacking[0].item()), spell_day(lacking[-1].item())),
        days=limit,
    )
    if ages.min() >= 0 and ages.max() <= CARRIED_SURVEY_AGE:
        mend = tr("Give a file that covers the window, or carry the last survey forward with the key 'gaps: accept'")
    else:
        mend = tr("Give a file that covers the window")
    raise history.uncovered(f"{problem}. {mend}")


def expected_inflation(sheet: Worksheet, quotes: pd.DataFrame) -> tuple[Any, Sample]:
    """Return each quote's expected inflation, from the latest survey by its day, and the surveys used."""
    history = sheet["expected_inflation"]
    days, first_rows = np.unique(days_of(quotes), return_index=True)
    maturities = days_of(quotes, "maturity") if "maturity" in quotes else np.full(len(quotes), "NaT", "datetime64[D]")
    latest_rows = np.maximum(history.days.searchsorted(days, "right") - 1, 0)
    survey_days = history.days[latest_rows]
    ages = (days - survey_days).astype(int)
    _check_survey_ages(history, days, ages)

    by_day: dict[Any, Any] = sheet.once("expected inflation by day", dict)  # the windows of other months overlap
    maturities_by_day = np.split(maturities, first_rows[1:])
    for day, surveyed, day_maturities in zip(days, survey_days, maturities_by_day, strict=True):
        if day not in by_day:
            by_day[day] = _to_maturity(history, surveyed, day, day_maturities)

    used = np.isin(history.days.astype(int), survey_days.astype(int))
    sample = history.sample(history.rows[used], "%d/%m/%Y")
    if "year" not in history.rows or np.isnat(maturities).any():
        sample.remarks.append("Sem o vencimento ou o ano projetado, a inflação esperada é a do horizonte da pesquisa.")
    stale = (ages > MAX_SURVEY_AGE).mean()
    if stale > 0:
        sample.readings.append(
            tr(
                "gaps accepted: on {share:.1%} of the days, the survey is up to {age} days old",
                share=stale,
                age=ages.max(),
            )
        )
        sample.remarks.append(
            f"Lacunas aceitas: em {pct(stale, 1)} dos dias, a última pesquisa tem mais de {MAX_SURVEY_AGE} dias; "
            f"a maior defasagem é de {ages.max()} dias."
        )
    return np.concatenate([by_day[day] for day in days]), sample
