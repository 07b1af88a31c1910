"""Write a `Blueprint` as an xlsx file: looks, stored values and print set-up."""

import io
import math
import textwrap
from collections.abc import Sequence
from datetime import datetime
from functools import cache
from typing import Any

import xlsxwriter
from xlsxwriter.utility import quote_sheetname, xl_range_abs

from taxas import __version__
from taxas.language import tr
from taxas_tool.files.spreadsheet import check_cell_text, write_text
from taxas_tool.pages.citation import INDEPENDENT
from taxas_tool.workbook.blueprint import FIRST_ROW, Area, Blueprint, Cell, Formula, Paragraph, Sheet
from taxas_tool.workbook.evaluator import Evaluator
from taxas_tool.workbook.inputs import CHANGED, EDITED, INVALID, UNUSUAL
from taxas_tool.workbook.summary import CAUTION, ERROR, MORE

_NAVY = "#1F3A5F"
_NUMBERS = {
    **dict.fromkeys(("rate", "share", "points"), "0.00%"),
    "number": "0.0000",
    "money": '#,##0.00;-#,##0.00;"–"',
    "count": "0",
    "year": "0",
    "month": "mm/yyyy",
    "fine_rate": "0.0000%",
    "exact_rate": "#,##0.00000000%",
    "scientific": "0.00E+00",
}
_STYLES: dict[str, dict[str, Any]] = {
    "plain": {},
    "title": {"bold": True, "font_size": 14, "font_color": _NAVY},
    "heading": {"bold": True, "font_size": 11, "font_color": _NAVY},
    "header": {"bold": True, "font_color": "white", "bg_color": _NAVY, "align": "center"},
    "input": {"font_color": "#0000C0", "bg_color": "#FFF9DB"},
    "default": {"font_color": "#595959"},
    "idle": {"italic": True, "font_color": "#595959"},
    "name": {"font_size": 9, "font_color": "#595959"},
    "status": {"align": "center"},
    "caution": {"bold": True, "font_color": "#6B4400", "bg_color": "#FFE0A3"},
    "headline": {"bold": True, "bg_color": "#E3ECF6"},
}
_CENTRED = ("header", "status")
_RED = {"bold": True, "font_color": "#9C0006", "bg_color": "#FFC7CE"}
_AMBER = {"bold": True, "font_color": "#6B4400", "bg_color": "#FFE0A3"}
_ALERTS = {ERROR: _RED, INVALID: _RED, CAUTION: _AMBER, UNUSUAL: _AMBER, EDITED: _AMBER, CHANGED: _AMBER}
_LEAST_WIDTH = 98  # in characters: room for the lines of text above a narrow table
_PAGE = 62  # in rows
_LINE, _TALLEST = 13, 409  # in points


def _corners(area: Area) -> tuple[int, int, int, int]:
    """Return an area's first row and column, and its last row and column."""
    return area.top, area.left, area.top + (area.height or 1) - 1, area.left + area.width - 1


def _lines(cells: Sequence[Cell], widths: list[int]) -> int:
    """Estimate the lines that a row's text takes, since not every program grows a row to fit it."""
    counts = []
    for cell, width in zip(cells, widths, strict=False):
        if isinstance(cell.content, str):
            counts.append(sum(len(textwrap.wrap(line, width - 1)) for line in cell.content.splitlines()))
    return max(counts, default=1)


def _row_height(lines: int) -> int:
    return min(_LINE * lines + 4, _TALLEST)


def _set_up_view(page: Any, sheet: Sheet, widths: list[int]) -> None:
    """Set the columns' widths, and keep the opening rows, or a long table's headings, in view."""
    for column, width in enumerate(widths):
        page.set_column(column, column, width)
    page.hide_gridlines(2)
    is_one_long_table = len(sheet.headers) == 1 and sheet.end > 45
    if is_one_long_table:
        page.freeze_panes(sheet.headers[0] + 1, 0)
        page.repeat_rows(sheet.headers[0])
    else:
        page.freeze_panes(FIRST_ROW, 0)


def _set_up_printing(page: Any, sheet: Sheet, widths: list[int]) -> None:
    """Fit a sheet to the width of A4 paper."""
    if sum(widths) > 140:
        page.set_landscape()
    page.set_paper(9)  # A4
    page.set_margins(left=0.5, right=0.5, top=0.6, bottom=0.7)
    fits_one_page = len(sheet.headers) == 1 and sheet.end <= _PAGE
    page.fit_to_pages(1, 1 if fits_one_page else 0)  # 0 is as many pages as it takes
    if sheet.end > _PAGE:  # each long table starts a page
        headings = [
            number for number, row in sheet.rows.items() if isinstance(row, Paragraph) and row.style == "heading"
        ]
        page.set_h_pagebreaks(headings[1:])
    page.set_footer(f"&L&8Caderno de Taxas {__version__}: reprodução independente&C&8&A&R&8Página &P de &N")


class _SheetWriter:
    """Writes a blueprint's sheets into an XlsxWriter file. A `page` is XlsxWriter's worksheet."""

    def __init__(self, blueprint: Blueprint, file: Any) -> None:
        self.blueprint = blueprint
        self.file = file
        self.evaluator = Evaluator(blueprint)
        self.look = cache(self._look)

    def _look(self, kind: str, style: str, ruled: bool = True) -> Any:
        """Add the format of one kind and style of cell to the file, and return it."""
        look: dict[str, Any] = {"font_name": "Arial", "font_size": 10, "valign": "vcenter"}
        if kind in _NUMBERS:
            digits = _NUMBERS[kind].replace("0.00%", "0.00##%") if style in ("input", "default") else _NUMBERS[kind]
            look |= {"num_format": digits, "align": "right"}
        else:
            look |= {"text_wrap": True, "align": "right" if kind == "word" else "left"}
            if style == "input":
                look["num_format"] = "@"  # stays text when edited
        if ruled:
            look |= {"border": 1, "border_color": "#D0D5DB"}
            if kind == "text" and style not in _CENTRED:
                look["indent"] = 1
        return self.file.add_format(look | _STYLES[style])

    def _cell(self, page: Any, sheet: Sheet, row: int, column: int, cell: Cell) -> None:
        content = cell.content
        look = self.look(cell.kind, cell.style)
        if isinstance(content, Formula):
            value = self.evaluator.value(sheet, row, column)
            stored = value if isinstance(value, str) else float(value) + 0.0  # no negative zero
            page.write_formula(row, column, self.evaluator.text(content, sheet, row), look, stored)
        elif content is None or content == "":
            page.write_blank(row, column, None, look)
        elif isinstance(content, str):
            write_text(page, row, column, content, look)
        else:
            page.write_number(row, column, content, look)

    def _paragraph(self, page: Any, widths: list[int], row: int, text: str, style: str) -> None:
        """Write a text across all the columns, in a row tall enough for it."""
        look = self.look("text", style, ruled=False)
        page.merge_range(row, 0, row, len(widths) - 1, "", look)
        write_text(page, row, 0, text, look)
        lines = _lines([Cell(text)], [sum(widths)])
        page.set_row(row, 24 if style == "title" else _row_height(lines))

    def _masthead(self, page: Any, widths: list[int]) -> None:
        """Write the rows that open every sheet: the title, the standing and the outcome of the rules."""
        line = self.blueprint.names["status_line"]
        status = self.evaluator.value(line.sheet, line.top, line.left)
        self._paragraph(page, widths, 0, self.blueprint.case.note.data.title, "title")
        self._paragraph(page, widths, 1, f"{INDEPENDENT} {self.blueprint.notice}".strip(), "idle")
        # The row is sized for the longest message, and the formula then takes that text's place.
        longest = max((rule.message for rule in self.blueprint.rules), key=len)
        self._paragraph(page, widths, 2, longest + MORE, "plain")
        page.write_formula(2, 0, "=status_line", self.look("text", "plain", ruled=False), status)

    def _alerts(self, page: Any, sheet: Sheet) -> None:
        """Colour the status line, and each cell that reports a problem or a change."""
        for word, look in _ALERTS.items():
            alert = {"format": self.file.add_format(look)}
            if word in (ERROR, CAUTION):
                page.conditional_format("A3", alert | {"type": "text", "criteria": "begins with", "value": word})
            equals_word = {"type": "cell", "criteria": "==", "value": f'"{word}"'}
            page.conditional_format(FIRST_ROW, 1, sheet.end, len(sheet.widths) - 1, alert | equals_word)

    def sheet(self, sheet: Sheet) -> None:
        """Write one sheet."""
        page = self.file.add_worksheet(sheet.title)
        spare_columns = max(math.ceil((_LEAST_WIDTH - sum(sheet.widths)) / 14), 0)
        widths = sheet.widths + [14] * spare_columns
        _set_up_view(page, sheet, widths)
        _set_up_printing(page, sheet, widths)
        if sheet.hidden:
            page.hide()
        self._masthead(page, widths)
        self._alerts(page, sheet)
        for row, cells in sheet.rows.items():
            if isinstance(cells, Paragraph):
                self._paragraph(page, widths, row, cells.text, cells.style)
                continue
            lines = _lines(cells, widths)
            if lines > 1:
                page.set_row(row, _row_height(lines))
            for column, cell in enumerate(cells):
                self._cell(page, sheet, row, column, cell)
        for area, validation in sheet.validations:
            page.data_validation(*_corners(area), {"error_title": "Valor inválido", **validation})
            page.set_tab_color("#F2C744")


def check_texts(blueprint: Blueprint) -> None:
    """Refuse a workbook in which some text is too long for its cell."""
    for sheet in blueprint.sheets:
        place = tr("the workbook's sheet {title}", title=sheet.title)
        for row in sheet.rows.values():
            contents = [row.text] if isinstance(row, Paragraph) else [cell.content for cell in row]
            for content in contents:
                if isinstance(content, str):
                    check_cell_text(content, place)


def write(blueprint: Blueprint) -> bytes:
    """Return the bytes of a blueprint's xlsx file."""
    content = io.BytesIO()
    file = xlsxwriter.Workbook(content, {"in_memory": True})
    # A fixed date, so that the same case gives the same bytes.
    file.set_properties(
        {"title": blueprint.case.note.data.title, "comments": INDEPENDENT, "created": datetime(2000, 1, 1)}
    )
    writer = _SheetWriter(blueprint, file)
    for sheet in blueprint.sheets:
        writer.sheet(sheet)
    for name, area in blueprint.names.items():
        file.define_name(name, f"={quote_sheetname(area.sheet.title)}!{xl_range_abs(*_corners(area))}")
    file.close()
    return content.getvalue()
