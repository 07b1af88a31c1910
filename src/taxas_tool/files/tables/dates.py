"""A column of dates, months or years, in Portuguese or English."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date, timedelta
from itertools import pairwise

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from taxas.language import Bilingual, tr
from taxas.notation.dates import EITHER, Order, read_date, untimed
from taxas.notation.values import tidy
from taxas_tool.files.tables.cells import CellError, quoted

Days = NDArray[np.datetime64]
_FIELDS = {"dmy": ("%d", "%m", "%Y"), "mdy": ("%m", "%d", "%Y")}
_ORDER_NAMES = {"dmy": "dia/mês/ano (dmy)", "mdy": "mês/dia/ano (mdy)"}  # in Portuguese
_DAY_ZERO = date(1899, 12, 30)  # of a spreadsheet's day numbers
_DAY_ZERO_1904 = date(1904, 1, 1)
# `Ano 1`, `1º ano`, `2026E` or `2026 (ano 1)`.
_YEAR = re.compile(
    r"(?:(?:ano|year|yr|exerc[ií]cio|per[ií]odo|fy|a|y)[ ._]?)?(?P<year>-?\d{1,4}|[12]\.\d{3})(?:[.,]00?)?"
    r"(?:\.?[º°o])?(?: ?(?:ano|year|[epf]|\*+))?(?: ?\(.*\))?",
    re.IGNORECASE,
)


def is_date(written: str) -> bool:
    return bool(read_date(written) or read_date(written, "mdy"))


def year_in(written: str) -> int | None:
    """Return the year that heads a row or a column of a yearly table, or None. A date stands for its year."""
    if found := _YEAR.fullmatch(tidy(written)):
        return int(found["year"].replace(".", ""))
    if re.fullmatch(r"[\d.,]+", written) and not EITHER.fullmatch(written):  # an amount, although 2026.12 is a month
        return None
    day = read_date(written) or read_date(written, "mdy")
    return day.year if day else None


def are_consecutive(years: Sequence[int | None]) -> bool:
    """Tell whether there are two or more years, and each is one more than the last, or each one less."""
    known = [year for year in years if year is not None]
    steps = {after - before for before, after in pairwise(known)}
    return len(known) == len(years) and steps in ({1}, {-1})


def proven_order(texts: Iterable[str]) -> Order | None:
    """Tell day from month by a number over 12, or by the constant `01` of a monthly series."""
    firsts, seconds = set(), set()
    for written in texts:
        if found := EITHER.fullmatch(untimed(written)):
            first, second = int(found[1]), int(found[3])
            if (first > 12) != (second > 12):
                return "dmy" if first > 12 else "mdy"
            firsts.add(first)
            seconds.add(second)
    if firsts == {1} and len(seconds) > 2:
        return "dmy"
    if seconds == {1} and len(firsts) > 2:
        return "mdy"
    return None


def read_unambiguous(written: str, order: Order | None = None, from_1904: bool = False) -> date:
    """Return a date, refusing one that could be read in two ways."""
    if re.fullmatch(r"[1-7]\d{4}(\.\d+)?", written, re.ASCII):  # a spreadsheet's day number
        day_zero = _DAY_ZERO_1904 if from_1904 else _DAY_ZERO
        return day_zero + timedelta(int(float(written)))
    order = order or proven_order([written])
    day = read_date(written, order or "dmy")
    if not day and order and EITHER.fullmatch(written):
        raise ValueError(
            tr(
                "{written} is not a date when read as {order}; write it like 2015-12-31, or 2015-12 for a month",
                written=quoted(written),
                order=Bilingual(order, _ORDER_NAMES[order]),
            )
        )
    if not day:
        raise ValueError(
            tr("{written} is not a date; write it like 2015-12-31, or 2015-12 for a month", written=quoted(written))
        )
    if not order and day != read_date(written, "mdy"):
        raise ValueError(
            tr(
                "{written} is ambiguous, since nothing shows whether the day or the month comes first; "
                "add the key 'dates: dmy' or 'dates: mdy' beside 'file', as in \"{{file: NAME.csv, dates: dmy}}\", "
                "or write dates like 2015-12-31",
                written=quoted(written),
            )
        )
    return day


def parse_dates(texts: Sequence[str], order_of: Callable[[], Order | None], from_1904: bool = False) -> Days:
    """Parse trimmed cells, leaving NaT for the empty ones. `order_of` is asked only about forms like 01/02/2020.

    Each distinct text is parsed once: by pandas where it is written like the first, and else one by one.
    """
    codes, distinct = pd.factorize(np.array(texts, dtype=object))
    first = next(filter(None, distinct), "")
    layout = "%Y-%m-%d"
    order = None
    if found := EITHER.fullmatch(first):
        order = order_of()
        if order:
            separator = found[2]
            layout = separator.join(_FIELDS[order])
    parsed = pd.to_datetime(distinct, format=layout, errors="coerce", cache=False)
    days: Days = parsed.to_numpy().astype("datetime64[D]")

    unparsed = np.flatnonzero(np.isnat(days)).tolist()
    rest = {index: distinct[index] for index in unparsed if distinct[index]}
    if not order and any(map(EITHER.match, rest.values())):
        order = order_of()
    for index, written in _with_octobers_mended(rest).items():
        try:
            days[index] = read_unambiguous(written, order, from_1904)
        except ValueError as error:
            raise CellError(int(np.argmax(codes == index)), str(error)) from None
    return days[codes]


def _with_octobers_mended(texts: dict[int, str]) -> dict[int, str]:
    """Among months like Ipeadata's 2020.09, put back the zero of 2020.10, which a spreadsheet saves as 2020.1."""
    if not any(re.fullmatch(r"\d{4}\.0\d", written) for written in texts.values()):
        return texts
    octobers = {index: f"{month}0" for index, month in texts.items() if len(month) == 6 and month.endswith(".1")}
    return texts | octobers
