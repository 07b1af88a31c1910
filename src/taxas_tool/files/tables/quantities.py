"""A column as the values of a field: in its unit and within its bounds, with any caution noted on the table."""

import math
import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import FRACTIONS, Spec
from taxas.notation.brazilian import respell
from taxas.notation.dates import EITHER
from taxas_tool.files.spreadsheet import unguard
from taxas_tool.files.tables.cells import UNSAVED, Foreign, quoted, shown, text, unsaved_problem
from taxas_tool.files.tables.conversions import Conversion
from taxas_tool.files.tables.dates import year_in
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.files.tables.table import Table
from taxas_tool.files.tables.units import FOREIGN, SCALES, Stated, stated, unit_name

Column = NDArray[np.float64]
Flags = NDArray[np.bool_]

_TRILLION = 1e6  # in R$ million
_SUSPECT_PERCENT = {"share": 1, "rate": 0.2, "points": 0.05}  # a column in % that stays within this may hold fractions
DASHES = frozenset({"-", "--", "–", "—"})


def read_values(table: Table, index: int, spec: Spec) -> list[Any]:
    """Return a column as values of a field. An empty cell gives None."""
    _refuse_merged_cells(table, index)
    _refuse_unsaved_formulas(table, index)
    _caution_hidden_rows(table)
    unit = unit_of(table, index, spec)
    if spec.takes_words:
        return _amounts_or_words(table, index, spec, unit)
    if spec.kind not in ("month", "text", "count", "year"):
        return _amounts(table, index, spec, unit)
    texts = _texts_to_read(table, index, spec, unit)
    values: dict[str | None, Any] = {None: None}
    for position, written in enumerate(texts):
        if written not in values:
            values[written] = _read_cell(table, position, index, spec, written)
    return [values[written] for written in texts]


def unit_of(table: Table, index: int, spec: Spec) -> Stated:
    """Return the unit that the file states for a column, refusing one that cannot be converted."""
    labels = set() if spec.kind == "money" else _format_labels(table, index)  # a money format may scale the number
    heading = table.header[index] + "".join(f" ({label})" for label in sorted(labels) if label)
    try:
        if len(labels) > 1 and spec.kind not in FRACTIONS:
            raise ValueError(
                tr("only some cells are formatted to show {unit}; give them all one unit", unit=quoted(max(labels)))
            )
        return stated(heading, table.titles, spec)
    except ValueError as error:
        raise InputError(f"{table.place(index=index)}: {error}") from None


def _format_labels(table: Table, index: int) -> set[str]:
    """Return the units that a column's number formats show; an empty one for a cell that shows none."""
    labels = table.grid.looks.labels
    if not labels:
        return set()
    cells = zip(table.lines, table.cells(index), strict=True)
    return {labels.get((line, table.places[index]), "") for line, cell in cells if cell not in ("", 0)}


def _refuse_merged_cells(table: Table, index: int) -> None:
    """Refuse a cell that shows another's value, since a merged cell has its value in the top left corner alone."""
    for rows, columns in table.grid.looks.merged:
        place = table.places[index]
        if place not in columns:
            continue
        for position, line in enumerate(table.lines):
            if line in rows and (line, place) != (rows[0], columns[0]):
                problem = tr("the cell is merged with another; unmerge them, and fill in each")
                raise table.fault(position, index, problem)


def _refuse_unsaved_formulas(table: Table, index: int) -> None:
    texts = table.texts(index)
    if UNSAVED in texts:
        raise table.fault(texts.index(UNSAVED), index, unsaved_problem())


def _caution_hidden_rows(table: Table) -> None:
    """Name the hidden rows, which count although the user may not see them."""
    hidden = table.grid.looks.hidden
    if not hidden:
        return
    if counted := [position for position, line in enumerate(table.lines) if line in hidden]:
        table.caution(bilingual("hidden or filtered out, and counted: {rows}", rows=table.name_rows(counted)))


def _read_cell(table: Table, position: int, index: int, spec: Spec, cell: object) -> Any:
    """Return a cell as the field reads it, or raise an error that names the cell."""
    try:
        return spec.read(cell)
    except ValueError as error:
        raise table.fault(position, index, error) from None


def _texts_to_read(table: Table, index: int, spec: Spec, unit: Stated) -> list[str | None]:
    """Return a column of months, texts or whole numbers, written as the field reads them."""
    if spec.kind == "month":
        return _months(table, index)
    if spec.kind == "year":
        return _years(table, index)
    if spec.kind == "text":
        holds_durations = unit.factor != 1 and any(map(is_number, table.texts(index)))  # as an interval may
        if not holds_durations:
            return _unguarded_texts(table, index)
    if unit.factor == 1:
        return _counts(table, index)
    return _durations(table, index, spec, unit)


def _unguarded_texts(table: Table, index: int) -> list[str | None]:
    """Return a column's texts, without the apostrophe that guards a CSV's cell."""
    if table.grid.delimited:
        return [unguard(cell) or None for cell in table.texts(index)]
    return [cell or None for cell in table.texts(index)]


def _months(table: Table, index: int) -> list[str | None]:
    """Return a column's months, as in `2015-12`. A year alone is left as written, for the field to refuse."""
    parsed = table.dates(index).astype("datetime64[M]").astype(str).tolist()
    _caution_days_of_january(table, index, parsed)
    months: list[str | None] = []
    for written, month in zip(table.texts(index), parsed, strict=True):
        if not written:
            months.append(None)
        elif len(written) == 4:
            months.append(written)
        else:
            months.append(month)
    return months


def _caution_days_of_january(table: Table, index: int, months: list[str]) -> None:
    """Note dates like 02/01/2026 and 05/01/2026, taken month first only because their second number is always 01."""
    read_as = dict(zip(table.texts(index), months, strict=True))
    found = [match for match in map(EITHER.fullmatch, read_as) if match]
    after_january = [match[0] for match in found if not read_as[match[0]].endswith("-01")]
    if table.options.dates or not after_january or any(int(match[3]) != 1 for match in found):
        return
    written = after_january[0]
    finding = bilingual(
        "{heading} was read with the month first, {written} as {month}",
        heading=quoted(table.header[index]),
        written=written,
        month=read_as[written],
    )
    mend = bilingual("if these are days of January, the result is wrong, so add the key 'dates: dmy' beside 'file'")
    table.caution(finding, mend, decisive=True)


def _years(table: Table, index: int) -> list[str | None]:
    """Return a column's years, which may be written like `Ano 1`. A dash is an empty cell."""
    counts = _counts(table, index)
    in_figures: dict[str | None, str | None] = dict.fromkeys(DASHES)
    for written in set(counts) - DASHES:
        year = year_in(written) if written else None
        in_figures[written] = written if year is None else str(year)
    return [in_figures[written] for written in counts]


def _counts(table: Table, index: int) -> list[str | None]:
    """Return a column's whole numbers. `30.000` is thirty thousand, or is refused where the point marks decimals."""
    cells = table.cells(index)
    for position, cell in enumerate(cells):
        if isinstance(cell, float) and cell.is_integer():
            continue
        if found := re.fullmatch(r"\d{1,3}([.,])\d{3}", text(cell)):
            separator = found[1]
            if isinstance(cell, float) or separator == table.options.decimal or table.marks == {separator}:
                problem = tr(
                    "{written} is ambiguous; write a whole number with no point or comma", written=quoted(text(cell))
                )
                raise table.fault(position, index, problem)
    return [re.sub(r"[.,]0{1,2}$", "", text(cell)) or None for cell in cells]


def _durations(table: Table, index: int, spec: Spec, unit: Stated) -> list[str | None]:
    """Return a column of durations in the field's unit, refusing one that is not whole in it."""
    given = table.numbers(index, frozenset({""}), small=True).values
    column = _convert(table, index, given, unit, spec.unit)
    broken = abs(column - column.round()) > 1e-9
    if broken.any():
        position = int(broken.argmax())
        problem = tr(
            "{written} {unit} is not a whole number of {target}; give it in these",
            written=table.texts(index)[position],
            unit=unit.name,
            target=spec.unit,
        )
        raise table.fault(position, index, problem)
    return [None if math.isnan(value) else f"{value:.0f}" for value in column.tolist()]


def _convert(table: Table, index: int, column: Column, unit: Stated, target: str) -> Column:
    """Change a column's unit, with a caution unless its own heading says %.

    The result is rounded, so that 4,2 in percent is exactly 0.042.
    """
    if len(column) > 0 and (unit.by_title or unit.name != "percent"):
        table.cautions.append(Conversion(table.header[index], unit.name, target, unit.by_title))
    times, over = unit.factor.as_integer_ratio()
    return np.array([float(f"{value * times / over:.15g}") for value in column.tolist()])


def _amounts_or_words(table: Table, index: int, spec: Spec, unit: Stated) -> list[Any]:
    """Return a column's numbers as `_amounts` does, and its words as written, for the row's model to read."""
    values: list[Any] = [None if written in {"", *DASHES} else written for written in table.texts(index)]
    numeric = [position for position, written in enumerate(table.texts(index)) if is_number(written)]
    if numeric:
        for position, amount in zip(numeric, _amounts(table.take(numeric), index, spec, unit), strict=True):
            values[position] = amount
    return values


def _amounts(table: Table, index: int, spec: Spec, unit: Stated) -> list[float | None]:
    """Return a column of rates, money or plain numbers, in the field's unit and within its bounds."""
    _refuse_currencies(table, index, spec)
    is_rate = spec.kind in FRACTIONS
    blanks = {"", *DASHES} if spec.kind == "money" else {""}
    column, signed = table.numbers(index, frozenset(blanks), small=is_rate or spec.high < 1000)
    signed = signed & ~np.isnan(column)
    if is_rate:
        column = _rates(table, index, spec, unit, column, signed)
    elif signed.any():
        problem = tr("this column does not take percentages; remove the % sign")
        raise table.fault(int(signed.argmax()), index, problem)
    elif spec.kind == "money":
        column = _money(table, index, unit, column)

    _refuse_out_of_range(table, index, spec, unit, column, signed)
    return [None if math.isnan(value) else value for value in column.tolist()]


def _refuse_out_of_range(table: Table, index: int, spec: Spec, unit: Stated, column: Column, signed: Flags) -> None:
    """Refuse the first number that is outside the field's bounds, or is a rate above 1 with nothing to say %."""
    is_rate = spec.kind in FRACTIONS
    out_of_range = (column < spec.low) | (column > spec.high)
    if is_rate and unit.factor == 1 and not table.options.unit:
        out_of_range |= ~signed & (abs(column) > 1)  # a forgotten % sign, even where a rate may exceed 100%
    if out_of_range.any():
        position = int(out_of_range.argmax())
        in_percent = is_rate and (signed[position] or unit.factor != 1)
        value = str(spec.spell(column[position])) if in_percent else float(column[position])
        _read_cell(table, position, index, spec, value)  # the field refuses it, in its own words


def _refuse_currencies(table: Table, index: int, spec: Spec) -> None:
    """Refuse a foreign currency in a column of money, and any currency in another column."""
    texts = table.texts(index)
    cells = table.cells(index)
    if not re.search(r"[$€£¥A-Z]", "".join(texts)) and Foreign not in set(map(type, cells)):
        return
    signs = re.compile(rf"{FOREIGN.pattern}|(?<!R)\$" if spec.kind == "money" else r"[$€£¥]", re.IGNORECASE)
    for position, cell in enumerate(cells):
        if isinstance(cell, Foreign) or signs.search(texts[position]):
            problem = tr(
                "this column is read in {unit}, but the cell shows a currency that differs from it; convert the value",
                unit=unit_name(spec.unit),
            )
            raise table.fault(position, index, problem)


def _rates(table: Table, index: int, spec: Spec, unit: Stated, column: Column, signed: Flags) -> Column:
    """Return a column of rates as fractions.

    The `signed` numbers had a % sign, and are fractions already. The bare ones are in the unit that the user's key
    gives, or else in the one that the file states, or else fractions; those that may mean something else get a caution.
    """
    bare = ~signed & (abs(column) > 0)
    if not bare.any():
        return column
    rates = column.copy()
    if table.options.unit:
        scale = SCALES[table.options.unit]
        rates[bare] = [float(f"{value / scale:.15g}") for value in column[bare].tolist()]
        return rates

    largest_written = abs(column[bare]).max()
    if unit.name == "percent" and largest_written <= 1:
        _refuse_unclear_percent(table, index, unit)
    if unit.factor != 1:
        rates[bare] = _convert(table, index, column[bare], unit, "%" if unit.name == "bp" else "fractions")
    smallest_read = abs(rates[bare]).min()
    if _may_be_misread(table, spec, unit, largest_written, smallest_read, beside_signs=bool(signed.any())):
        _caution_bare_rates(table, index, spec, rates, bare)
    return rates


def _refuse_unclear_percent(table: Table, index: int, unit: Stated) -> None:
    """Refuse small numbers said to be in %, where only a title says so or the cells' formats cannot be read."""
    if unit.by_title:
        problem = tr(
            "this title does not show whether 0.25 is 25% or 0.25%; "
            "write the % signs, or add the key 'unit: fraction' or 'unit: percent' beside 'file'"
        )
    elif table.grid.hides_percent:
        problem = tr(
            "this format does not show whether 0.25 is 25% or 0.25%; "
            "save the file as xlsx, or add the key 'unit: fraction' or 'unit: percent' beside 'file'"
        )
    else:
        return
    raise InputError(f"{table.place(index=index)}: {problem}")


def _may_be_misread(
    table: Table, spec: Spec, unit: Stated, largest_written: float, smallest_read: float, beside_signs: bool
) -> bool:
    """Tell whether rates with no % sign may be in another unit than the one that they were read in."""
    if not unit.name:  # they were read as fractions, and may be percentages
        return beside_signs or (largest_written >= 0.1 and table.has_percent_signs)
    if beside_signs and (largest_written <= 1 or smallest_read <= 0.01):
        return True
    return unit.name == "percent" and largest_written <= _SUSPECT_PERCENT[spec.kind]


def _caution_bare_rates(table: Table, index: int, spec: Spec, rates: Column, bare: Flags) -> None:
    """Name the rows that have no % sign, and say how the first was read."""
    positions = np.flatnonzero(bare).tolist()
    read = spec.spell(rates[positions[0]]).english
    finding = bilingual(
        "{heading} has no % sign in {rows}: {written} was read as {read}",
        heading=quoted(table.header[index]),
        rows=table.name_rows(positions),
        written=shown(table.texts(index)[positions[0]]),
        read=Bilingual(read, respell(read, minus="-")),
    )
    table.caution(finding, bilingual("write the sign to settle it"))


def _money(table: Table, index: int, unit: Stated, column: Column) -> Column:
    """Return a column of money in R$ million, with a caution where it states no scale and may be in reais."""
    texts = table.texts(index)
    blank = np.isnan(column)
    if blank.any():
        dashes = blank & [written != "" for written in texts]  # the accounting format's zero
        column[dashes] = 0
    if unit.factor != 1:
        return _convert(table, index, column, unit, "R$ milhões")
    shows_currency = "R$" in "".join(texts) or any(_format_labels(table, index))
    if not unit.name and (shows_currency or np.nanmax(abs(column), initial=0) >= _TRILLION):
        finding = bilingual("{heading} states no scale and was read in R$ milhões", heading=quoted(table.header[index]))
        table.caution(finding, bilingual("if it is in reais, add (R$) to its heading"))
    return column
