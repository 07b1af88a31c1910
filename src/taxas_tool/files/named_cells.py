"""An xlsx workbook seen through its defined names, which follow their cells when rows are inserted or deleted."""

import re
from functools import cache
from io import BytesIO
from pathlib import Path
from typing import NamedTuple
from xml.etree.ElementTree import ParseError, fromstring
from zipfile import BadZipFile, ZipFile

from taxas_tool.files.tables.storage import Grid
from taxas_tool.files.tables.workbooks import CELL, column_number, read_sheets, sheet_xml

_AREA = re.compile(r"(?:'(.+)'|([^'!]+))!\$([A-Z]+)\$(\d+)(?::\$[A-Z]+\$(\d+))?")
_FORMULA = re.compile(r"\s*<(\w+:)?f\b")


class CellRange(NamedTuple):
    """The first column of a name's cells. The column counts from 0, and the rows from 1."""

    sheet: str
    column: int
    rows: range


def _place(address: str) -> CellRange | None:
    """Read an address like `'My sheet'!$B$2:$B$9`. One whose cells were deleted gives None."""
    found = _AREA.fullmatch(address)
    if not found:
        return None
    quoted, plain, letters, top, bottom = found.groups()
    sheet = plain or quoted.replace("''", "'")
    return CellRange(sheet, column_number(letters), range(int(top), int(bottom or top) + 1))


class NamedCells:
    """A workbook's names and sheets. A file that is no xlsx has no names; a deleted name has no place."""

    def __init__(self, path: Path, raw: bytes) -> None:
        self.path = path
        self._raw = raw
        self.names: dict[str, CellRange | None] = {}
        self.grid = cache(self._grid)
        self.formulas = cache(self._formulas)
        try:
            self._archive = ZipFile(BytesIO(raw))
            book = fromstring(self._archive.read("xl/workbook.xml"))
        except (BadZipFile, KeyError, ParseError):
            return
        for name in book.iterfind("{*}definedNames/*"):
            if name.get("localSheetId") is None:
                self.names[name.get("name", "")] = _place(name.text or "")

    def _grid(self, sheet: str) -> Grid:
        return next(read_sheets(self.path, self._raw, sheet, ()))

    def _formulas(self, sheet: str) -> set[tuple[int, int]]:
        """Return the column and the row of each cell that holds a formula."""
        cells = CELL.findall(sheet_xml(self._archive, sheet))
        return {(column_number(letters), int(row)) for _, letters, row, _, content in cells if _FORMULA.match(content)}

    def constants(self, place: CellRange) -> list[int]:
        """Return the rows of a place that hold no formula."""
        formulas = self.formulas(place.sheet)
        return [row for row in place.rows if (place.column, row) not in formulas]
