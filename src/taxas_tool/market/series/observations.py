"""One column of a table as rows of date and value."""

import re
import string
from collections.abc import Sequence
from datetime import date

import numpy as np
import pandas as pd

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.dates import EITHER, untimed
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import text
from taxas_tool.files.tables.dates import Days, is_date
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.market.series import columns
from taxas_tool.market.series.roles import Role
from taxas_tool.market.series.units import read_levels_or_rates

_DIGITS = tuple(string.digits)


def _footer_start(date_cells: Sequence[str]) -> int:
    """Return the row after the last date, or the number of rows if no footer follows it."""
    for row in reversed(range(len(date_cells))):
        if is_date(date_cells[row]):
            following = next((cell for cell in date_cells[row + 1 :] if cell), None)
            if following and following[0].isdigit():
                break  # a mistyped date is not a footer
            return row + 1
    return len(date_cells)


def data_rows(table: Table, dates: list[int], index: int) -> Table:
    """Leave out the statistics under the last date, and rows with neither a date nor a number."""
    if not dates:
        return table
    date_cells = table.texts(columns.dates_of(dates, index))
    end = _footer_start(date_cells)
    wordy = [row for row, cell in enumerate(date_cells) if not cell.startswith(_DIGITS)]
    idle = {row for row in wordy if not is_number(text(table.rows[row][index])) and not is_date(date_cells[row])}
    if end == len(date_cells) and not idle:
        return table
    return table.take(row for row in range(end) if row not in idle)


def _decimal_width(number: str) -> int:
    """Count a number's characters from its last point or comma on."""
    mark = max(number.rfind("."), number.rfind(","))
    return len(number) - mark if mark >= 0 else 0


def _refuse_cut_number(table: Table, index: int) -> None:
    """Refuse a file that stops, with no line end, in a number with fewer decimals than all those before it."""
    ends_the_file = table.lines[-1] == table.grid.lines[-1] and index == len(table.header) - 1
    if not (table.grid.open_ended and ends_the_file):
        return
    last_cells = [text(row[index]) for row in table.rows.part(-40)]
    widths = [_decimal_width(cell) for cell in last_cells if is_number(cell)]
    earlier = widths[:-1]
    if len(earlier) > 20 and len(set(earlier)) == 1 and widths[-1] < earlier[0]:
        problem = tr("the file seems cut off in this number; download it again, or end the line if it is whole")
        raise table.fault(len(table.rows) - 1, index, problem)


def _refuse_january_as_months(table: Table, column: int, days: Days) -> None:
    """Refuse dates that were read as months for their constant 01, and may be the first trading days of a January."""
    known = pd.DatetimeIndex(days).dropna().unique()
    if table.options.dates or len(known) < 2 or (known.day != 1).any() or known.year.nunique() > 1:
        return
    written = next(cell for cell in table.texts(column) if cell)
    in_january = [date(day.year, 1, day.month) for day in known]
    if EITHER.fullmatch(untimed(written)) and all(day.day > 1 and day.weekday() < 5 for day in in_january):
        raise InputError(
            tr(
                "{file}: '{written}' and the other dates may be months, or days of January; add the key 'dates: dmy' "
                "or 'dates: mdy' beside 'file', or write dates like 2015-12-31",
                file=table.name,
                written=written,
            )
        )


def _compounded(table: Table, returns: pd.DataFrame) -> pd.DataFrame:
    """Turn yearly returns, in fractions, into an index. A missing year ends it."""
    rows = returns.dropna().sort_values("date")
    if not (rows["value"].abs() < 1).all():
        raise InputError(
            tr("{file}: give yearly returns as fractions or with a % sign, or give the index itself", file=table.name)
        )
    follows_the_year_before = rows["date"].dt.year.diff().fillna(1) == 1
    unbroken_years = follows_the_year_before.cummin().sum()
    levels = rows.assign(value=(1 + rows["value"]).cumprod())
    return levels.iloc[:unbroken_years]


def read_observations(
    table: Table, index: int, dates: list[int], keys: dict[str, int], day: str | None, role: Role
) -> pd.DataFrame:
    """Return the date, value, line and keys of each row that has a value in the column `index`.

    In a table with no column of dates, every row is of `day`.
    """
    if table.rows:
        _refuse_cut_number(table, index)
    if dates:
        days = table.dates(columns.dates_of(dates, index))
        _refuse_january_as_months(table, columns.dates_of(dates, index), days)
    else:
        days = np.full(len(table.rows), day, dtype="datetime64[D]")
    values = read_levels_or_rates(table, index, columns.label(table, dates, index), role, days)
    undated = np.isnat(days) & ~np.isnan(values)
    if undated.any():
        problem = tr("the date is missing; fill it in, or delete the row")
        raise table.fault(int(undated.argmax()), columns.dates_of(dates, index), problem)

    rows = pd.DataFrame({"date": days.astype("datetime64[s]"), "value": values, "line": pd.Index(table.lines)})
    for name, column in keys.items():
        rows[name] = table.dates(column) if name == "maturity" else table.texts(column)
    if role.returns and re.search(role.returns, fold(table.header[index])):
        return _compounded(table, rows)
    return rows[~np.isnan(values)]
