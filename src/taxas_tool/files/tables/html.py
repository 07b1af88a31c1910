"""The tables of a web page, which many sites hand out under the name of an xls."""

from dataclasses import dataclass, field
from html.parser import HTMLParser
from pathlib import Path

from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.files.tables.storage import Grid, Rows

_MAX_SPAN = 1000


def _span(written: str | None) -> int:
    """Read a colspan or a rowspan. Anything but a positive number counts as 1."""
    if not written or not written.isdecimal():
        return 1
    return min(max(int(written[:9]), 1), _MAX_SPAN)


@dataclass
class _HtmlTable:
    """A table as it is being parsed. A cell that spans others has its text in the first, and leaves the rest empty."""

    titles: list[str]
    rows: list[list[str]] = field(default_factory=list)
    held: dict[int, int] = field(default_factory=dict)  # the last row that a tall cell covers, by column
    cell: int | None = None  # the column being written

    def open_cell(self, attributes: dict[str, str | None]) -> None:
        """Start a cell in the last row, past the columns that tall cells above it cover."""
        if not self.rows:
            self.rows.append([])
        row = self.rows[-1]
        row_number = len(self.rows)
        while self.held.get(len(row), 0) >= row_number:
            row.append("")
        self.cell = len(row)
        last_row = row_number + _span(attributes.get("rowspan")) - 1
        for _ in range(_span(attributes.get("colspan"))):
            self.held[len(row)] = last_row
            row.append("")

    def to_grid(self, path: Path, sheet: str | None) -> Grid:
        """Return the last few titles and then the rows, all equally wide."""
        width = max(map(len, self.rows))
        rows = [[title] for title in self.titles[-5:]] + self.rows
        cells = [[" ".join(cell.split()) for cell in row] + [""] * (width - len(row)) for row in rows]
        return Grid(path, Rows(cells), range(1, len(cells) + 1), sheet)


class _TableParser(HTMLParser):
    """A parser that gathers each table, with the text that stands before it as its titles."""

    def __init__(self) -> None:
        super().__init__()
        self.open: list[_HtmlTable] = []
        self.closed: list[_HtmlTable] = []
        self.titles: list[str] = []

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag == "table":
            self.open.append(_HtmlTable(self.titles))
            self.titles = []
        elif self.open and tag == "tr":
            self.open[-1].rows.append([])
            self.open[-1].cell = None
        elif self.open and tag in ("td", "th"):
            self.open[-1].open_cell(dict(attrs))
        elif self.open and tag in ("br", "p", "div", "sup"):
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if self.open and tag == "table":
            self.closed.append(self.open.pop())

    def handle_data(self, data: str) -> None:
        if self.cdata_elem in ("script", "style"):
            return
        table = self.open[-1] if self.open else None
        if table and table.cell is not None:
            table.rows[-1][table.cell] += data
        elif data.strip():
            titles = table.titles if table else self.titles
            titles.append(data)


def not_a_table(path: Path) -> InputError:
    """Return the error for a page with no table, or for a document."""
    problem = tr("this is a web page or a document, not a table; save the data as CSV or xlsx")
    return InputError(f"{path}: {problem}")


def read_html(path: Path, content: str, sheet: str | None) -> list[Grid]:
    """Return the tables that have a header and data. `sheet` picks one by its number."""
    page = _TableParser()
    page.feed(content)
    found = [table for table in page.closed if len(table.rows) > 1]
    if any(len(table.rows) > 1 for table in page.open):
        problem = tr("the web page is cut off inside a table; download it again")
        raise InputError(f"{path}: {problem}")
    if not found:
        raise not_a_table(path)
    if len(found) == 1:
        return [found[0].to_grid(path, sheet=None)]
    grids = {str(number): table.to_grid(path, str(number)) for number, table in enumerate(found, 1)}
    if not sheet:
        return list(grids.values())
    if sheet not in grids:
        problem = tr(
            "there is no sheet '{sheet}'; give a table's number, from 1 to {last}", sheet=sheet, last=len(grids)
        )
        raise InputError(f"{path}: {problem}")
    return [grids[sheet]]
