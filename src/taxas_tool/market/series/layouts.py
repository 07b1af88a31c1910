"""One file of a role as rows of date and value, with the columns that tell apart the rows of one date."""

import re
from collections.abc import Sequence
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from typing import NamedTuple, NoReturn

import numpy as np
import pandas as pd
from python_calamine import CalamineError, CalamineWorkbook

from taxas.errors import InputError
from taxas.language import tr
from taxas.methods.fields import Caution
from taxas.notation.dates import read_date
from taxas.notation.hints import listed
from taxas.notation.words import fold
from taxas_tool.files.tables import Table, read_table
from taxas_tool.files.tables.cells import filled, text
from taxas_tool.files.tables.dates import is_date, read_unambiguous
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.files.tables.workbooks import SIGNATURES
from taxas_tool.market.series import columns, mixed, shapes
from taxas_tool.market.series.identity import refuse_price_index
from taxas_tool.market.series.names import NameKind, SeriesName, refuse_other_series
from taxas_tool.market.series.observations import data_rows, read_observations
from taxas_tool.market.series.roles import BRAZIL, DATES, KEYS, VALUES, Role
from taxas_tool.market.series.sources import Source

_BOND_SHEET = r"^(ntn|ltn|lft|tesouro).* \d{6}$"  # Tesouro Direto's yearly workbook has one for each maturity
_BOND_COLUMNS = r"^(taxa|tx) (compra|venda|indicativa)|^pu\b"
_MATURITY = r" \d{6}|15\d{4}|20\d{4}15|20[3-9]\d|15 \d\d \d+|\d\d 15 \d+"
_BOND_NAME = rf"(ntn ?b( 6)?|ipca|semestrais) ?({_MATURITY})\b|^b\d\d\b"  # like NTN-B 150535 or B35
_FIELDS = rf"{_BOND_COLUMNS}|^(open|high|low|abertura|maxima|minima)$"  # say which quote, and not of what


class Layout(NamedTuple):
    """A file's observations, and where in the file they were found."""

    rows: pd.DataFrame
    sheet: str
    heading: str
    names: str  # all that the column is called: its heading, titles, sheet and file
    filters: str
    remarks: Sequence[str] = ()
    cautions: Sequence[Caution] = ()


class _ColumnUses(NamedTuple):
    """What each column of a table is for. Columns are given by position."""

    filters: dict[int, str]  # those that chose the role's rows, and what each had to hold
    keys: dict[str, int]  # those that tell apart the rows of one date, such as a bond's maturity
    dates: list[int]  # several where series stand side by side; none in a file of one day
    day: str | None  # the date of a file of one day
    free: list[int]  # the rest, which may hold the values


def _day_of(path: Path, source: Source) -> str | None:
    """Return the day of a one-day file: the key `date`, or its name, like db210420.txt or di_2025-09-24.csv."""
    if source.date:
        return source.date
    if found := re.search(r"(?<!\d)(20\d\d)-?(\d\d)-?(\d\d)(?!\d)", path.stem):
        day = read_date("-".join(found.groups()))
    elif found := re.search(r"(?<![a-z])(?:db|ms)(\d\d)(\d\d)(\d\d)$", path.stem.lower()):
        day = read_date("20" + "-".join(found.groups()))
    else:
        return None
    return day.isoformat() if day else None


def _refuse_undated(table: Table, role: Role, taken: Sequence[int]) -> NoReturn:
    """Refuse a table in which no dates were found, with the mend that suits its shape."""
    month_headings = [heading for heading in table.header if heading.isalpha() and is_date(f"{heading} 2000")]
    if len(month_headings) > 1:
        raise InputError(
            tr(
                "{file}: a grid with a column for each month is not read: save the series as a column of dates and one "
                "of values",
                file=table.name,
            )
        )
    if choices := columns.date_headings(table, taken):
        raise InputError(
            tr(
                "{file}: no column of dates was recognised; name it with the key 'date_column'. Choose from: {names}.",
                file=table.name,
                names=listed(choices),
            )
        )
    if role.keys:
        raise InputError(
            tr("{file}: no column of dates was found; give the file's one day with the key 'date'", file=table.name)
        )
    raise InputError(tr("{file}: no column of dates was found; add one, with dates like 2015-12-31", file=table.name))


def _column_uses(table: Table, path: Path, source: Source, role: Role, filters: dict[int, str]) -> _ColumnUses:
    """Find the keys and the dates among a table's columns. The others are free to hold the values."""
    keys = {}
    for name in role.keys:
        if found := columns.headed(table, KEYS[name]):
            keys[name] = found[0]
    taken = [*filters, *keys.values()]
    dates = columns.date_columns(table, source, taken)
    day = _day_of(path, source) if role.keys else None
    if not dates and not day:
        _refuse_undated(table, role, taken)
    free = [index for index in range(len(table.header)) if index not in dates and index not in taken]
    return _ColumnUses(filters, keys, dates, day, free)


def _read_securities(table: Table, uses: _ColumnUses, role: Role) -> tuple[pd.DataFrame, str]:
    """Read a table with a column for each security. Return its rows, each with a code, and the list of codes."""
    codes = []
    securities = []
    for index in uses.free:
        if code := re.search(role.code, columns.label(table, uses.dates, index).upper()):
            quotes = read_observations(data_rows(table, uses.dates, index), index, uses.dates, {}, uses.day, role)
            securities.append(quotes.assign(code=code[0]))
            codes.append(code[0])
    if not codes:
        raise InputError(
            tr("{file}: add a column 'code', or put each security's code above its column", file=table.name)
        )
    return pd.concat(securities), f"{', '.join(codes):.80}"


def _constant_labels(table: Table) -> list[str]:
    """Return the text of each column that says the same in every row, such as a ticker."""
    labels = []
    last_row = table.rows[-1]
    for index, cell in enumerate(table.rows[0]):
        if cell == last_row[index] and not is_number(text(cell)) and len(set(table.texts(index))) == 1:
            labels.append(text(cell))
    return labels


def _names_a_field(heading: str, role: Role) -> bool:
    """Tell whether a heading says which figure of a series its column holds, like `Close`, and not which series."""
    words = fold(heading)
    if words in VALUES or words in map(fold, role.columns) or re.search(_FIELDS, words):
        return True
    return bool(re.search(r"^variacao mensal|\bno mes$", words))


def _all_names(table: Table, path: Path, uses: _ColumnUses, names: list[SeriesName], role: Role) -> str:
    """Join all that may show a column to be the role's series.

    In a file of several series, the sheet and the file complete a heading that says part of it: `10y` in `cds.csv`.
    """
    texts = [*(name.text for name in names), *uses.filters.values()]
    heading = fold(names[0].text)
    if any(pattern and re.search(pattern, heading) for pattern in (role.tag, role.variable, BRAZIL)):
        texts += [columns.sheet_of(table), path.name]
    return " ".join(dict.fromkeys(texts))


def _series_names(table: Table, path: Path, uses: _ColumnUses, index: int, role: Role) -> list[SeriesName]:
    """Return what a column is called, nearest first. A file of several series is not named after each of them."""
    names = columns.own_names(table, uses.dates, index)
    if "code" in uses.keys:
        names.append(SeriesName(NameKind.LABEL, table.texts(uses.keys["code"])[0]))
    alone = len(columns.numeric(table, uses.free)) < 2
    if len(uses.dates) < 2 and (alone or _names_a_field(table.header[index], role)):
        names += [SeriesName(NameKind.LABEL, label) for label in _constant_labels(table)]
        for row in table.above[: -columns.TITLE_ROWS]:
            names.append(SeriesName(NameKind.TITLE, " ".join(filled(tuple(row)))))
        names.append(SeriesName(NameKind.SHEET, columns.sheet_of(table)))
        names.append(SeriesName(NameKind.FILE, path.name))
    return names


def _check_series(table: Table, uses: _ColumnUses, index: int, names: list[SeriesName], role: Role) -> None:
    """Refuse a column whose names or neighbours show that it is not the role's series."""
    if uses.keys:  # a table of several bonds rightly names other maturities
        role = replace(role, foreign="")
    if uses.filters:  # the sheet and the file hold other series too, and may be named after any of them
        names = [name for name in names if name.kind not in (NameKind.SHEET, NameKind.FILE)]
    refuse_other_series(table.name, role, names)
    refuse_price_index(table, index, role)


def _maturity(table: Table, names: str, source: Source, role: Role) -> np.datetime64 | None:
    """Return the maturity written above one bond's quotes. With none, the file must be the ten-year rate itself."""
    for row in table.above:
        title = " ".join(row)
        day = re.search(r"\d+[-/.]\d+[-/.]\d+", title)
        if day and fold(title).startswith(("venc", "maturity")):
            try:
                return np.datetime64(read_unambiguous(day[0], source.dates or "dmy"), "s")
            except ValueError as error:
                problem = tr("{file}: the maturity above the headings: {problem}", file=table.name, problem=error)
                raise InputError(problem) from None
    if source.substitute or role.is_tagged(fold(names)):
        return None
    has_bond_columns = any(re.search(_BOND_COLUMNS, fold(heading)) for heading in table.header)
    if has_bond_columns or re.search(_BOND_NAME, fold(names)):
        raise InputError(
            tr(
                "{file}: these are the quotes of a bond whose maturity is not given; add a column 'maturity' and the "
                "bonds on either side of ten years, or declare this one with the key 'substitute: ITS NAME'",
                file=table.name,
            )
        )
    return None


def _read_series(table: Table, uses: _ColumnUses, index: int, names: str, source: Source, role: Role) -> pd.DataFrame:
    """Read one column of values, which must hold one series. One bond's quotes get the maturity written above them."""
    table = data_rows(table, uses.dates, index)
    if len(uses.dates) == 1:
        first_key = list(uses.keys.values())[:1]
        mixed.refuse_mixed(table, source, role, [*uses.dates, *first_key], index)
    rows = read_observations(table, index, uses.dates, uses.keys, uses.day, role)
    if role.is_bond and not uses.keys:
        maturity = _maturity(table, names, source, role)
        if maturity:
            return rows.assign(maturity=maturity)
    return rows


def _read_table(table: Table, path: Path, source: Source, role: Role) -> Layout | None:
    """Read a role's observations in one table; return None if it lacks a `named` role's column.

    It keeps the role's rows, finds the dates and the values, checks that they are the right series, and reads them.
    """
    if not table.rows:
        raise InputError(tr("{file}: there are no rows under the header; download the series again", file=table.name))
    sheet = columns.sheet_of(table)
    table, filters = mixed.filtered(table, source, role)
    filters_shown = "; ".join(f"{table.header[index]} = {wanted}" for index, wanted in filters.items())
    uses = _column_uses(table, path, source, role, filters)

    has_a_column_for_each_security = role.code and not uses.keys
    if has_a_column_for_each_security:
        rows, codes = _read_securities(table, uses, role)
        return Layout(rows, sheet, heading=codes, names=codes, filters=filters_shown, cautions=table.cautions_in(path))

    value_columns = columns.value_columns(table, source, role, uses.dates, uses.free)
    if not value_columns:
        return None
    index = value_columns[0]  # any others continue the same series, so the first names them all
    names = _series_names(table, path, uses, index, role)
    if not source.is_declared_other:
        _check_series(table, uses, index, names, role)
    all_names = _all_names(table, path, uses, names, role)
    rows = pd.concat(_read_series(table, uses, column, all_names, source, role) for column in value_columns)

    heading = table.header[index]
    if not heading or len(uses.dates) > 1:  # series that stand side by side differ only in their titles
        heading = columns.label(table, uses.dates, index).strip()
    return Layout(rows, sheet, heading, all_names, filters_shown, cautions=table.cautions_in(path))


def _bond_sheets(raw: bytes) -> list[str]:
    """Return the sheets of a workbook that each hold one bond: only the NTN-B's, where it has several of those."""
    if not raw.startswith(SIGNATURES):
        return []
    try:
        names = CalamineWorkbook.from_filelike(BytesIO(raw)).sheet_names
    except CalamineError:
        return []  # the table reader says what is wrong
    bonds = [name for name in names if re.search(_BOND_SHEET, fold(name))]
    ntnb = [name for name in bonds if re.match(r"(ntn ?b|tesouro ipca com juros semestrais) \d", fold(name))]
    return ntnb if len(ntnb) > 1 else bonds


def _join_bonds(tables: list[Table], path: Path, source: Source, role: Role) -> Layout | None:
    """Read a table for each bond, and join those that have quotes."""
    layouts = [_read_table(table, path, source, role) for table in tables if table.rows]
    bonds = [layout for layout in layouts if layout]
    if not bonds:
        return _read_table(tables[0], path, source, role)  # which says that it is empty
    rows = pd.concat(bond.rows for bond in bonds)
    return bonds[0]._replace(rows=rows, sheet=f"{bonds[0].sheet} … {bonds[-1].sheet}")


def read_layout(path: Path, raw: bytes, source: Source, role: Role) -> Layout | None:
    """Return a file's observations and what was read; None if it lacks a `named` role's column."""
    key_headings = [KEYS[name][0] for name in role.keys]
    expect = [*DATES, *role.columns, *key_headings, source.column or "", *source.where]

    def open_table(options: Source) -> Table:
        return read_table(path, options, expect=expect, sheets=role.sheets, dated=True, raw=raw)

    if not role.is_bond:
        return _read_table(shapes.with_whole_dates(open_table(source), source, role), path, source, role)
    if not source.sheet:
        sheets = _bond_sheets(raw)
        if len(sheets) > 1:
            tables = [open_table(source.model_copy(update={"sheet": name})) for name in sheets]
            return _join_bonds(tables, path, source, role)
    if curve := shapes.ten_years_of_a_curve(path, raw, source):
        table = curve
        remarks = [shapes.CURVE_REMARK]
    else:
        table, remarks = shapes.with_a_row_for_each_bond(open_table(source), source, role)
    layout = _read_table(table, path, source, role)
    return layout._replace(remarks=remarks) if layout else None
