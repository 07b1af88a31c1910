"""A note's parameters from market series, for any reference month."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import pandas as pd

from taxas.cases.catalog import load_note
from taxas.errors import InputError
from taxas.language import tr
from taxas.notation import values
from taxas_tool.market.estimate import forest_wacc, port_wacc, risk_premium, social_discount_rate, treasury_subsidy
from taxas_tool.market.estimate.forest_debt import compare_with_market
from taxas_tool.market.estimate.sense import caution_implausible, state_alternatives
from taxas_tool.market.estimate.worksheet import Estimate, Worksheet
from taxas_tool.market.series.sources import read_sources

__all__ = ["Estimate", "estimate", "estimator", "reference_month"]

_ESTIMATORS = {
    "social-discount-rate": social_discount_rate.estimate,
    "port-wacc": port_wacc.estimate,
    "forest-wacc": forest_wacc.estimate,
    "risk-premium": risk_premium.estimate,
    "treasury-subsidy": treasury_subsidy.estimate,
}


def reference_month(written: str, flag: str) -> pd.Period:
    """Read the month that was given to a flag."""
    try:
        month = values.month(written)
    except ValueError as error:
        raise InputError(f"{flag}: {error}") from None
    if not "1996-01" <= month <= "2100-12":
        raise InputError(tr("{flag}: {month} is out of range; use 1996-01 to 2100-12", flag=flag, month=month))
    return pd.Period(month, "M")


def _worksheets(note: str, sources: Path) -> Callable[[pd.Period], Worksheet]:
    """Return a function that fills a note's worksheet at any month. It reads each file once, when first needed."""
    loaded = load_note(note)
    if note not in _ESTIMATORS:
        raise InputError(
            tr("{note} takes no market data; estimate one of {notes}", note=note, notes=", ".join(_ESTIMATORS))
        )
    given = read_sources(sources)
    shared: dict[str, Any] = {}

    def at(month: pd.Period) -> Worksheet:
        sheet = Worksheet(given, month, loaded.defaults, shared)
        _ESTIMATORS[note](sheet)
        caution_implausible(sheet, loaded)
        return sheet

    return at


def estimator(note: str, sources: Path) -> Callable[[pd.Period], Estimate]:
    """Return a function that estimates a note at any month, with no alternatives: what a history repeats."""
    worksheet_at = _worksheets(note, sources)
    return lambda month: worksheet_at(month).result


def estimate(note: str, as_of: str, sources: Path) -> Estimate:
    """Estimate each input that has a source, from data dated up to the end of the month `as_of`.

    Where another value is defensible, the input's origin holds it, with a caution that gives the rate both ways.
    """
    month = reference_month(as_of, "--as-of")
    sheet = _worksheets(note, sources)(month)
    if note == "forest-wacc":
        compare_with_market(sheet)
    state_alternatives(sheet, load_note(note), sources)
    return sheet.result
