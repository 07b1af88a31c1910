"""A column of numbers, whichever decimal mark it was written with."""

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from taxas.language import tr
from taxas.notation import values
from taxas_tool.files.tables.cells import Cell, CellError, Percent, quoted
from taxas_tool.files.tables.dates import is_date

# What publishers write for "no quote".
_BLANKS = ("", ".", "..", "...", "-", "--", "–", "—", "null", "none", "nan", "na", "n/a", "nd", "n/d", "n.d.")
NO_QUOTE = frozenset(
    spelling for blank in (*_BLANKS, "#n/a", "#n/d", "#n/a n/a") for spelling in (blank, blank.upper(), blank.title())
) | {"NaN"}

_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}([.,])\d{3}", re.ASCII)
_NUMBER = re.compile(r"[+-]?(?=[.,]?\d)[\d., ]+([eE][+-]?\d+)? ?(%.*)?", re.ASCII)
_NOT_PLAIN = re.compile(r"[^\d.,%eE+\-\n]", re.ASCII)


class Numbers(NamedTuple):
    """A column's numbers, and which of them were percentages."""

    values: NDArray[np.float64]  # NaN where the cell is blank
    fractions: NDArray[np.bool_]  # where the cell had a % sign, which is already applied


def _bare(written: str) -> str:
    """Drop a currency sign, and write a negative amount with a plain minus."""
    written = values.tidy(re.sub(r"(R|US)?\$|^'", "", written))
    return re.sub(r"^\( ?(.+?) ?\)$|^- (.+)$|^([\d.,]+)-$", r"-\1\2\3", written)


def is_number(written: str) -> bool:
    return bool(_NUMBER.fullmatch(_bare(written)))


def is_value(written: str) -> bool:
    """Tell whether a text is a number or a date, rather than words."""
    return is_number(written) or is_date(written)


def _ambiguous_separator(written: str) -> str | None:
    """Return the separator of a number like `118.087`, which may mark thousands or decimals."""
    found = _AMBIGUOUS.fullmatch(written)
    return found[1] if found else None


def _proven_mark(written: str) -> str | None:
    """Return the decimal mark that a number proves, if it proves one."""
    marks = re.findall("[.,]", written.partition("%")[0])
    if not marks or _ambiguous_separator(written) or not _NUMBER.fullmatch(written):
        return None
    if marks.count(marks[-1]) == 1:
        return str(marks[-1])
    if re.fullmatch(r"[+-]?\d{1,3}([.,]\d{3})+", written):  # it marks thousands, so the other marks decimals
        return "." if marks[-1] == "," else ","
    return None


def proven_marks(cells: Iterable[Cell]) -> set[str]:
    """Return the decimal marks that some cell proves."""
    marks = {_proven_mark(_bare(cell)) for cell in set(cells) if isinstance(cell, str)}
    return {mark for mark in marks if mark}


def parse_numbers(
    cells: Sequence[Cell], blanks: frozenset[str], decimal: str | None, settle: Callable[[str], str]
) -> Numbers:
    """Parse trimmed cells. `settle` returns the decimal mark for a number that does not show it, or refuses."""
    if plain := _parse_at_once(cells, blanks, decimal):
        return plain
    known: dict[Cell, float] = {}
    for position, cell in enumerate(cells):
        if cell in known:
            continue
        try:
            known[cell] = _parse_text(cell, blanks, decimal, settle) if isinstance(cell, str) else values.number(cell)
        except ValueError as error:
            raise CellError(position, str(error)) from None
    percentages = {cell for cell in known if isinstance(cell, str) and "%" in _bare(cell)}
    signed = [cell in percentages or isinstance(cell, Percent) for cell in cells]
    return Numbers(np.array([known[cell] for cell in cells], dtype=float), np.array(signed, dtype=bool))


def _parse_text(cell: str, blanks: frozenset[str], decimal: str | None, settle: Callable[[str], str]) -> float:
    """Parse one cell, giving NaN for a blank."""
    if cell in blanks:
        return np.nan
    written = _bare(cell)
    if written in blanks:
        return np.nan
    if separator := _ambiguous_separator(written):
        decimal_mark = decimal or settle(written)
        if separator != decimal_mark:
            written = written.replace(separator, "")
    elif decimal and _proven_mark(written) not in (None, decimal):
        raise ValueError(
            tr(
                "{written} does not have the decimal mark '{mark}'; mend the cell or the key decimal",
                written=quoted(cell),
                mark=decimal,
            )
        )
    return values.fraction(written) if "%" in written else values.number(written)


def _parse_at_once(cells: Sequence[Cell], blanks: frozenset[str], decimal: str | None) -> Numbers | None:
    """Parse a whole column in one step, for speed, or return None unless it is plain.

    A plain column has only digits, one proven decimal mark, and a % sign in all of its cells or in none.
    """
    present = [cell for cell in cells if cell not in blanks]
    try:
        joined = "\n".join(present)  # type: ignore[arg-type]
        if _NOT_PLAIN.search(joined) or not _has_only_decimal_marks(joined, present, decimal):
            return None
        parsed = np.array(joined.replace(",", ".").replace("%", "e-2").split("\n"), dtype=float)
    except (TypeError, ValueError):  # a stored number, or a text that is no number
        return None
    if len(parsed) != len(present) or not np.isfinite(parsed).all() or joined.count("%") not in (0, len(present)):
        return None
    signed = np.full(len(cells), "%" in joined)
    if len(present) == len(cells):
        return Numbers(parsed, signed)
    column = np.full(len(cells), np.nan)
    column[[cell not in blanks for cell in cells]] = parsed
    return Numbers(column, signed)


def _has_only_decimal_marks(joined: str, cells: Sequence[Cell], decimal: str | None) -> bool:
    """Tell whether the separators in a column's text are the `decimal` mark, or else what its first cells prove."""
    marks = {mark for mark in ".," if mark in joined}
    if not marks:
        return True
    if decimal:
        return marks == {decimal}
    return marks == proven_marks(cells[:50])
