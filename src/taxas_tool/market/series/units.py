"""Whether a column of rates is in percent, basis points or fractions."""

import re

import numpy as np
from numpy.typing import NDArray

from taxas.errors import InputError
from taxas.language import bilingual, tr
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.dates import Days
from taxas_tool.files.tables.units import SCALES, stated_unit
from taxas_tool.market.series.roles import Role

_BEYOND_PERCENT = 50  # no rate here has its median this high in percent


def _stated_unit(table: Table, index: int, label: str, role: Role) -> str | None:
    """Return the unit that the sources file or the heading gives, or that a known publisher always uses."""
    if unit := table.options.unit or stated_unit(table.header[index]):
        return unit
    if role.percent and re.search(role.percent, fold(label)):
        return "percent"
    if role.bp:
        if unit := stated_unit(label):
            return unit
        if re.search(role.bp, fold(table.header[index])):
            return "bp"
    return None


def _units_that_fit(written: float, low: float, high: float) -> list[str]:
    """Return the units in which a number is a fraction from `low` to `high`."""
    return [unit for unit, scale in SCALES.items() if low <= written / scale <= high]


def _unknown_unit(median: float, likely: list[str]) -> str:
    """Ask for the key `unit`, and name the first of the units that would make the values usual."""
    problem = tr("nothing shows whether the values are percent, basis points or fractions")
    if likely:
        mend = tr(
            "add the key 'unit' with percent, bp or fraction (values near {median:.4g} suggest 'unit: {unit}')",
            median=median,
            unit=likely[0],
        )
    else:
        mend = tr(
            "add the key 'unit' with percent, bp or fraction, but first check the column: values near {median:.4g} are "
            "unusual for this series",
            median=median,
        )
    return f"{problem}; {mend}"


def _settle_unit(stated: str | None, median: float, usual: tuple[float, float], place: str, is_spread: bool) -> str:
    """Return the unit of rates whose median, as written, is `median`; refuse one that is unknown or cannot be right.

    An unstated unit is inferred only when one alone puts the median in the usual range, and never for a spread. Values
    that are too high for the series, yet could be another's percentages, are not taken for basis points.
    """
    low, high = usual
    likely = _units_that_fit(median, low, high)
    possible = _units_that_fit(median, low / 5, high)
    if stated is not None and stated in possible:
        return stated
    if not possible:
        problem = tr(
            "the values are near {median:.4g}, and in no unit does that lie between {low:.2%} and {high:.0%}, as this "
            "series does; check the key 'column', and that it is the right series",
            median=median,
            low=low,
            high=high,
        )
    elif stated is not None:
        problem = tr(
            "read with unit {unit}, the values are near {median:.4%}, where this series lies between {low:.2%} and "
            "{high:.0%}; check the key 'unit', the column, and that it is the right series",
            unit=stated,
            median=median / SCALES[stated],
            low=low,
            high=high,
        )
    elif likely == ["bp"] and median < _BEYOND_PERCENT:
        problem = tr(
            "the values are near {median:.4g}, which in percent is above the {high:.0%} that this series reaches; "
            "check that it is the right series, or add the key 'unit: bp' if they are basis points",
            median=median,
            high=high,
        )
    elif len(likely) == 1 and not is_spread:
        return likely[0]
    else:
        problem = _unknown_unit(median, likely)
    raise InputError(f"{place}: {problem}")


def read_levels_or_rates(table: Table, index: int, label: str, role: Role, days: Days) -> NDArray[np.float64]:
    """Return a column's numbers: an index as it is, and a rate as fractions.

    A cell with a % sign carries its own unit. The other cells share one, which is judged by their median size.
    """
    place = tr("{file}, column '{heading:.60}'", file=table.name, heading=table.header[index] or label)
    unit = _stated_unit(table, index, label, role)
    if role.usual is None:
        levels, has_percent_sign = table.numbers(index)
        if has_percent_sign.any() and not np.isnan(levels).all():
            problem = tr("these are percentages, but an index is needed; name it with the key 'column'")
            raise InputError(f"{place}: {problem}")
        return levels

    is_spread = bool(role.bp)
    may_reach_thousands = is_spread and unit not in ("percent", "fraction")
    values, has_percent_sign = table.numbers(index, small=not may_reach_thousands)
    needs_unit = ~has_percent_sign & (abs(values) > 0)  # neither a blank nor a zero does
    if not needs_unit.any():
        return values

    # The usual range holds only from `role.since`, so older values are judged only when nothing else tells the unit.
    recent = needs_unit & (days >= np.datetime64(role.since))
    if recent.any() or unit is None:
        judged = values[recent] if recent.any() else values[needs_unit]
        stated = unit
        unit = _settle_unit(stated, float(np.median(abs(judged))), role.usual, place, is_spread)
        if unit == "bp" and stated is None:
            table.caution(
                bilingual("the values were taken as basis points for their size alone, and may be prices"),
                bilingual("add the key 'unit: bp' if they are rates"),
            )
    return np.where(has_percent_sign, values, values / SCALES[unit])
