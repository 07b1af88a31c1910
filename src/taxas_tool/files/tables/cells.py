"""What a cell is, how a message names cells, and how headings are compared."""

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from taxas.language import Bilingual, bilingual, bilingual_plural, joined, tr
from taxas.notation.words import fold

Cell = str | float  # a float was stored as a number, so it has no separator to interpret
Row = tuple[Cell, ...]
UNSAVED = "a formula with no saved result"  # stands for such a cell; no message prints it untranslated
_MAX_NAMED = 8  # rows that a message lists


class Percent(float):
    """A workbook's number that is shown with a % sign: it is already a fraction."""


class Foreign(float):
    """A workbook's number that is shown with the sign of a currency other than the real."""


class CellError(ValueError):
    """A fault at a position of a column. The table adds the file, the row and the heading."""

    def __init__(self, position: int, problem: str) -> None:
        super().__init__(problem)
        self.position = position


def text(cell: Cell) -> str:
    """Return a cell as trimmed text."""
    return cell.strip() if isinstance(cell, str) else repr(float(cell)).removesuffix(".0")


def shown(written: str) -> str:
    """Return a user's text as a message may quote it: short, printable and on one line."""
    line = " ".join("".join(c if c.isprintable() else " " for c in written[:200]).split())
    return line if len(line) <= 60 else line[:59] + "…"


def quoted(written: str) -> Bilingual:
    """Return a user's text as `shown` does, in each language's quotes."""
    if written == UNSAVED:
        return bilingual("'a formula with no saved result'")
    short = shown(written)
    return Bilingual(f"'{short}'", f"“{short}”")


def unsaved_problem() -> str:
    """Return what an error says of a formula with no saved result."""
    return tr("this is a formula with no saved result; open the file in a spreadsheet program and save it")


def in_quotes(texts: Iterable[str]) -> Bilingual:
    """List some of a user's texts, each in quotes."""
    return joined(map(quoted, texts))


def name_lines(lines: Sequence[int], as_columns: bool = False) -> Bilingual:
    """Name some rows by their numbers in the file, like `rows 2, 5`, or else as columns, like `column C`."""
    if as_columns:
        from xlsxwriter.utility import xl_col_to_name  # slow to import

        listed = ", ".join(xl_col_to_name(line - 1) for line in lines[:_MAX_NAMED])
    else:
        listed = ", ".join(map(str, lines[:_MAX_NAMED]))
    if len(lines) > _MAX_NAMED:
        listed += ", ..."
    if as_columns:
        return bilingual_plural("column {letters}", "columns {letters}", len(lines), letters=listed)
    return bilingual_plural("row {numbers}", "rows {numbers}", len(lines), numbers=listed)


def filled(row: Row) -> list[str]:
    """Return the texts of the cells that are not empty."""
    return [written for written in map(text, row) if written]


@lru_cache(maxsize=4096)
def key(heading: str) -> str:
    """Return what two headings must share to be the same: their letters and digits, outside brackets."""
    return fold(re.sub(r"\([^()]*\)|\[[^\[\]]*\]|% ?a\.? ?a\b", " ", heading[:500])).replace(" ", "")
