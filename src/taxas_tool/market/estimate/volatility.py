"""The port note's multiplier: the volatility of the Ibovespa over that of ten-year DI."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from taxas.language import tr
from taxas.notation.brazilian import pct
from taxas_tool.market.estimate.statistics import ten_year_rates
from taxas_tool.market.estimate.worksheet import Worksheet
from taxas_tool.market.series.samples import Sample
from taxas_tool.market.series.windows import History, days_of

_MONTH_CODES = "FGHJKMNQUVXZ"
_LONGEST_STEP = 7  # calendar days; a longer one crosses a hole


def _maturities_from_codes(history: History) -> "pd.Series[pd.Timestamp]":
    """Return each contract's maturity from its code: DI1F35 matures on the first weekday after 1 January 2035."""
    codes = history.rows["code"]
    parts = codes.str.upper().str.extract(rf"(?P<month>[{_MONTH_CODES}])(?P<year>\d\d)\b")
    unknown = parts["month"].isna()
    if unknown.any():
        code = codes[unknown].iloc[0]
        raise history.fault(tr("'{code}' is not a code like DI1F35; add a column 'maturity'", code=code))
    years = 2000 + parts["year"].astype(int)
    months = parts["month"].map(_MONTH_CODES.index) + 1
    second_days = pd.to_datetime(pd.DataFrame({"year": years, "month": months, "day": 2}))
    return second_days + pd.offsets.BDay(0)


def _ten_year_di(history: History) -> History:
    """Return each day's ten-year rate, between the January contracts on either side of it."""
    rows = history.rows
    if "maturity" not in rows:
        rows = rows.assign(maturity=_maturities_from_codes(history))
    january = rows[rows["maturity"].dt.month == 1]
    days = january.drop_duplicates("date").drop(columns=["code", "maturity"], errors="ignore")
    parts = [part._replace(heading=f"{part.heading} (10y)") for part in history.parts]
    curve = replace(history, rows=days.assign(value=ten_year_rates(january).to_numpy()), parts=parts)
    condition = tr("with a January contract on each side of ten years")
    return curve.keep(curve.rows["value"].notna(), condition)


def _di_levels(sheet: Worksheet) -> tuple[Sample, "pd.Series[float]", str]:
    """Return five years of ten-year DI, the levels whose returns are measured, and what the formula calls them."""
    window = sheet.last_months(60)
    by_rate = sheet.options.di_returns == "rate"
    if "di_futures" not in sheet:
        if by_rate:
            raise sheet.fault(tr("options: 'di_returns: rate' needs di_futures in place of di_10y_price"))
        prices = sheet["di_10y_price"].daily(*window)
        return prices, prices.values, "do índice de preço do DI de 10 anos"
    curve = sheet.once("ten-year DI", lambda: _ten_year_di(sheet["di_futures"]))
    rates = curve.daily(*window)
    interpolated = "de 10 anos, interpolada entre os contratos futuros de DI de janeiro"
    if by_rate:
        return rates, rates.values, f"da taxa r {interpolated}"
    return rates, (1 + rates.values) ** -10, f"do preço (1 + r)^−10, em que r é a taxa {interpolated}"


def _log_returns_between(levels: "pd.Series[float]", positions: Any) -> Any:
    """Return the logarithmic return from each of some positions to the next."""
    return np.diff(np.log(levels.to_numpy()[positions]))


def estimate_multiplier(sheet: Worksheet) -> None:
    """Estimate the ratio of the deviations of daily log returns, over the days of five years that have both quotes."""
    if "di_futures" in sheet and "di_10y_price" in sheet:
        raise sheet.fault(tr("di_10y_price and di_futures serve the same estimate; keep one"))
    di_role = "di_futures" if "di_futures" in sheet else "di_10y_price"
    if not sheet.can_estimate("volatility_multiplier", using=["ibovespa", di_role]):
        return
    stocks = sheet["ibovespa"].daily(*sheet.last_months(60))
    di, di_levels, basis = _di_levels(sheet)

    days, in_stocks, in_di = np.intersect1d(
        days_of(stocks.rows), days_of(di.rows), assume_unique=True, return_indices=True
    )
    stock_returns = _log_returns_between(stocks.values, in_stocks)
    di_returns = _log_returns_between(di_levels, in_di)
    gap_remark = ""
    if stocks.coverage < 1 or di.coverage < 1:
        daily = np.diff(days).astype(int) <= _LONGEST_STEP
        stock_returns = stock_returns[daily]
        di_returns = di_returns[daily]
        gap_remark = "O retorno que atravessa uma lacuna não é diário e fica de fora."

    stock_sd = stock_returns.std(ddof=1)
    di_sd = di_returns.std(ddof=1)
    if not di_sd > 1e-9:
        raise sheet[di_role].fault(tr("the series does not vary, so no multiplier exists; check the key 'column'"))
    sheet.put(
        "volatility_multiplier",
        stock_sd / di_sd,
        f"Desvio padrão dos retornos logarítmicos diários do Ibovespa em 5 anos, dividido pelo dos retornos {basis}.",
        stocks,
        di,
        f"Desvios nos {len(days)} dias com as duas cotações: {pct(stock_sd, 3)} no Ibovespa e {pct(di_sd, 3)} no DI.",
        gap_remark,
    )
