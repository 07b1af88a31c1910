"""Plain tables of values as CSV or xlsx, in which users' text stays text."""

import io
import re
from collections.abc import Iterable, Sequence
from datetime import datetime
from html import escape
from itertools import chain
from math import isfinite
from typing import Any
from zipfile import ZIP_DEFLATED, ZipFile

from taxas.errors import InputError
from taxas.language import tr

_MOST_CHARACTERS = 32_767  # in one cell
_LIKE_A_FORMULA = re.compile(r"'*[=+\-@]")  # with any apostrophes, since a reader takes one off
# A Brazilian Excel splits at semicolons, and so misses our quotes: there, a semicolon or a line end starts a cell.
_INNER_FORMULA = re.compile(r"""([;\r\n])(?=['" \t]*[=+\-@])""")
_INNER_GUARD = re.compile(r"""([;\r\n])'(?=['" \t]*[=+\-@])""")
_NEEDS_QUOTES = re.compile(r'[,"\r\n]')
_NOT_XML = re.compile(r"[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


def _guard(text: str) -> str:
    """Return a CSV's text with an apostrophe before whatever a spreadsheet would run as a formula.

    Leading space, such as a tab or a line break, could hide the formula's sign; it is dropped, as our reader drops it.
    """
    text = _INNER_FORMULA.sub(lambda found: f"{found[1]}'", text.lstrip())
    return f"'{text}" if _LIKE_A_FORMULA.match(text) else text


def unguard(text: str) -> str:
    """Return a CSV's text without the apostrophes that `to_csv` put in it."""
    if "'" not in text:
        return text
    text = _INNER_GUARD.sub(r"\1", text)
    return text.removeprefix("'") if _LIKE_A_FORMULA.match(text) else text


def as_released_before(table: str) -> str:
    """Return a CSV of one-line texts as releases up to 1.1.0 wrote it, with no apostrophe after a semicolon."""
    return _INNER_GUARD.sub(lambda found: ";" if found[1] == ";" else found[0], table)


def _csv_field(cell: Any) -> str:
    """Write a cell as RFC 4180 asks. `csv.writer` is slower, and older Pythons leave a carriage return unquoted."""
    if cell is None:
        return ""
    if not isinstance(cell, str):
        return str(cell)
    text = _guard(cell)
    if _NEEDS_QUOTES.search(text):
        return '"' + text.replace('"', '""') + '"'
    return text


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return comma-separated values, in which no heading or text runs as a formula."""
    text = io.StringIO()
    for row in chain([header], rows):
        text.write(",".join(map(_csv_field, row)) + "\n")
    return text.getvalue()


def check_cell_text(text: str, place: str) -> None:
    """Refuse a text that an xlsx cell would cut short. Excel counts an emoji as two characters."""
    length = len(text.encode("utf-16-le")) // 2
    if length > _MOST_CHARACTERS:
        problem = tr(
            "the text that starts {start} has {length:,} characters, and an xlsx cell holds {most:,}; shorten it",
            start=repr(text[:30]),
            length=length,
            most=_MOST_CHARACTERS,
        )
        raise InputError(f"{place}: {problem}")


def write_text(sheet: Any, row: int, column: int, text: str, look: Any) -> None:
    """Write a text in an XlsxWriter sheet as it is: never as a formula, a link or markup."""
    if text.startswith("<r>"):  # write_string would take it for ready-made XML; rich text needs three pieces
        sheet.write_rich_string(row, column, "<", "r", text.removeprefix("<r"), look)
    else:
        sheet.write_string(row, column, text, look)


def _text_cell(place: str, text: str) -> str:
    """Return the XML of a cell of text."""
    if 2 * len(text) > _MOST_CHARACTERS:  # no shorter text can be too long, and naming every cell is slow
        check_cell_text(text, tr("cell {cell} of the output", cell=place))
    written = _NOT_XML.sub(lambda found: f"_x{ord(found[0]):04X}_", escape(text))
    return f'<c r="{place}" t="inlineStr"><is><t xml:space="preserve">{written}</t></is></c>'


def _row(number: str, letters: Sequence[str], row: Sequence[Any]) -> str:
    """Return the XML of a row. A number that a cell cannot hold, such as infinity, is written as text."""
    cells = []
    for letter, cell in zip(letters, row, strict=True):
        if cell is None:
            continue
        if isinstance(cell, str) or not isfinite(cell):
            cells.append(_text_cell(letter + number, str(cell)))
        else:
            cells.append(f'<c r="{letter}{number}"><v>{cell}</v></c>')
    return f'<row r="{number}">{"".join(cells)}</row>'


def _header_only(header: Sequence[str]) -> io.BytesIO:
    """Return a workbook whose one sheet has the headings and no rows."""
    from xlsxwriter import Workbook

    content = io.BytesIO()
    with Workbook(content, {"in_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})  # the same rows give the same bytes
        sheet = workbook.add_worksheet("Cenários")
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(header) - 1, 24)
        bold = workbook.add_format({"bold": True})
        for column, heading in enumerate(header):
            check_cell_text(heading, tr("the output's headings"))
            write_text(sheet, 0, column, heading, bold)
    return content


def to_xlsx(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    """Return a one-sheet workbook. The rows are spliced into XlsxWriter's file, since it is slow cell by cell."""
    from xlsxwriter.utility import xl_col_to_name

    letters = [xl_col_to_name(column) for column in range(len(header))]
    content = io.BytesIO()
    with ZipFile(_header_only(header)) as source, ZipFile(content, "w", ZIP_DEFLATED, compresslevel=1) as target:
        for name in source.namelist():
            before, end_of_rows, after = source.read(name).partition(b"</sheetData>")
            with target.open(name, "w") as part:
                part.write(re.sub(rb"<dimension [^>]*>", b"", before))  # it would count the headings alone
                if end_of_rows:  # only the sheet's own part has it
                    for number, row in enumerate(rows, 2):
                        part.write(_row(str(number), letters, row).encode("utf-8"))
                part.write(end_of_rows + after)
    return content.getvalue()
