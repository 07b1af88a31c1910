"""Turn HTML, such as a DataFrame's, into ordinary nodes, so that the site and the PDF show the same."""

import re
from collections.abc import Iterator
from itertools import groupby

from bs4 import BeautifulSoup, Comment, Tag
from bs4.element import PageElement
from docutils import nodes
from sphinx.application import Sphinx

from taxas.language import tr
from taxas_tool.publish.extension.faults import refuse
from taxas_tool.publish.extension.generated import context
from taxas_tool.publish.extension.typst_tables import is_too_wide

_INLINE: dict[str, type[nodes.TextElement]] = {
    "b": nodes.strong,
    "strong": nodes.strong,
    "i": nodes.emphasis,
    "em": nodes.emphasis,
    "sub": nodes.subscript,
    "sup": nodes.superscript,
    "code": nodes.literal,
    "span": nodes.inline,
}
# What a column of numbers may hold: a number with its unit, a mark for a missing one, or nothing.
_NUMBER = re.compile(r"[-−+(]?(R\$|US\$)?\s?[-−+]?\d[\d.,e+-]*\s?(%|p\.p\.)?\)?|NaN|\.\.\.|–|")
LINE_BREAK = re.compile(r"(?i)<br ?/?>\s*")
_INTERACTIVE = "interactive-output"  # the element that `notebooks.as_page` leaves for an output with no printable form
_OPENING_TAG = re.compile(r"<[a-zA-Z]\w*(\s[^<>]*)?>")
_CELL_TAGS = ["td", "th"]

# A table's cells, row by row, in rows of equal length. None is a place covered by a wider cell to its left.
_Grid = list[list[nodes.entry | None]]


class UnsupportedHtmlError(Exception):
    """An HTML element that has no form in the PDF."""

    def __init__(self, tag: str) -> None:
        super().__init__(tag)
        self.tag = tag


def _is_web_link(element: Tag) -> bool:
    return element.name == "a" and str(element.get("href")).startswith(("http:", "https:"))


def _convert(element: PageElement) -> Iterator[nodes.Node]:
    """Yield the nodes that stand for a piece of HTML. Comments and styles have none."""
    if isinstance(element, Comment):
        return
    if not isinstance(element, Tag):
        yield nodes.Text(re.sub(r"[ \t\n]+", " ", str(element)))
    elif element.name == "br":
        yield nodes.raw("", "<br>", format="html")
    elif element.name == "table":
        yield _table(element)
    elif element.name in _INLINE:
        yield _INLINE[element.name]("", "", *_convert_children(element))
    elif _is_web_link(element):
        yield nodes.reference("", "", *_convert_children(element), refuri=element["href"])
    elif element.name in ("p", "div", "[document]"):
        yield from _in_paragraphs(_convert_children(element))
    elif element.name != "style":
        raise UnsupportedHtmlError(element.name)


def _convert_children(element: Tag) -> list[nodes.Node]:
    return [node for child in element.children for node in _convert(child)]


def _is_block(node: nodes.Node) -> bool:
    return isinstance(node, nodes.table | nodes.paragraph)


def _in_paragraphs(content: list[nodes.Node]) -> list[nodes.Node]:
    """Wrap in a paragraph each run of text between tables and paragraphs. A blank run is dropped."""
    blocks: list[nodes.Node] = []
    for are_blocks, group in groupby(content, _is_block):
        run = list(group)
        if are_blocks:
            blocks += run
        elif any(node.astext().strip() for node in run):
            blocks.append(nodes.paragraph("", "", *run))
    return blocks


def _span(cell: Tag, attribute: str) -> int:
    """Return a cell's `colspan` or `rowspan`, or 1 if it has none that makes sense."""
    text = str(cell.get(attribute, ""))
    return int(text) if text.isdecimal() and 0 < int(text) < 1000 else 1


def _place_cells(rows: list[Tag]) -> _Grid:
    """Convert each cell, and put it in the first free column of its row. Short rows are filled with empty cells.

    A cell that spans rows stands over empty ones instead, so that a page can end after any row.
    """
    places: dict[tuple[int, int], nodes.entry | None] = {}  # by row and column
    for row_number, row in enumerate(rows):
        column = 0
        for cell in row.find_all(_CELL_TAGS, recursive=False):
            while (row_number, column) in places:
                column += 1
            columns_spanned = _span(cell, "colspan")
            for covered in range(column, column + columns_spanned):
                places[row_number, covered] = None
                for below in range(row_number + 1, row_number + _span(cell, "rowspan")):
                    places[below, covered] = nodes.entry()
            entry = nodes.entry("", *_in_paragraphs(_convert_children(cell)))
            if columns_spanned > 1:
                entry["morecols"] = columns_spanned - 1
            places[row_number, column] = entry
    width = 1 + max(column for _, column in places)
    return [[places.get((row, column), nodes.entry()) for column in range(width)] for row in range(len(rows))]


def _count_heading_rows(rows: list[Tag]) -> int:
    """Count the rows at the top that are in `<thead>` or have only `<th>` cells. The last row is never one of them."""
    for row_number, row in enumerate(rows):
        if row.find("td") and not row.find_parent("thead"):
            return row_number
    return len(rows) - 1


def _align_numbers_right(grid: _Grid, heading_rows: int) -> None:
    """Align to the right each column that has only numbers under its headings."""
    for column in zip(*grid, strict=True):
        texts = [entry.astext().strip() for entry in column[heading_rows:] if entry is not None]
        if all(_NUMBER.fullmatch(text) for text in texts):
            for entry in column:
                if entry is not None:
                    entry["classes"].append("text-right")


def _table(table: Tag) -> nodes.table:
    """Convert an HTML table, with its caption and headings, and with its columns of numbers aligned right."""
    rows = [row for row in table.find_all("tr") if row.find_parent("table") is table and row.find(_CELL_TAGS)]
    if not rows:
        raise UnsupportedHtmlError("table")
    grid = _place_cells(rows)
    heading_rows = _count_heading_rows(rows)
    _align_numbers_right(grid, heading_rows)

    row_nodes = [nodes.row("", *(entry for entry in entries if entry is not None)) for entries in grid]
    width = len(grid[0])
    group = nodes.tgroup(cols=width)
    group.extend([nodes.colspec(colwidth=1) for _ in range(width)])
    if heading_rows:
        group.append(nodes.thead("", *row_nodes[:heading_rows]))
    group.append(nodes.tbody("", *row_nodes[heading_rows:]))

    converted = nodes.table(classes=["colwidths-auto"])
    if caption := table.find("caption"):
        converted.append(nodes.title("", "", *_convert_children(caption)))
    converted.append(group)
    return converted


def _opened_tag(raw: nodes.raw) -> Tag | None:
    """Return the element that raw HTML opens, if it is only the opening tag of a link or of styled text."""
    if not _OPENING_TAG.fullmatch(raw.astext()):
        return None
    tag = BeautifulSoup(raw.astext(), "html.parser").find()
    return tag if tag and (tag.name in _INLINE or _is_web_link(tag)) else None


def _join_inline_tags(parent: nodes.Element) -> None:
    """Make one node of `<sub>`, its text and `</sub>`, and of the like, which Markdown leaves as separate nodes."""
    raw_children = [child for child in parent.children if isinstance(child, nodes.raw)]
    for opening in reversed(raw_children):  # so an inner pair is joined before the one around it
        tag = _opened_tag(opening)
        if tag is None:
            continue
        following = parent.children[parent.index(opening) + 1 :]
        for place, closing in enumerate(following):
            if isinstance(closing, nodes.raw) and closing.astext().lower() == f"</{tag.name}>":
                element = next(_convert(tag))
                assert isinstance(element, nodes.Element)
                for node in [*following[:place], closing]:
                    parent.remove(node)
                element.extend(following[:place])
                opening.replace_self(element)
                break


def _converted(raw: nodes.raw) -> list[nodes.Node]:
    """Return the nodes that stand for raw HTML. What the PDF cannot show is refused."""
    try:
        return list(_convert(BeautifulSoup(raw.astext(), "html.parser")))
    except UnsupportedHtmlError as error:
        if error.tag == _INTERACTIVE:
            refuse(tr("An interactive output cannot go into the PDF; show a table or an image instead"), raw)
        else:
            message = tr(
                "The HTML element <{tag}> cannot go into the PDF; write it in Markdown, or \\< for the sign itself",
                tag=error.tag,
            )
            refuse(message, raw, f"<{error.tag}")
        return []


def _convert_raw(raw: nodes.raw, doctree: nodes.document) -> list[nodes.Node]:
    """Return raw HTML as nodes of this page. A tag left open in a paragraph, as in `a<b e c>d`, is refused."""
    if _opened_tag(raw):
        tag = raw.astext()
        refuse(tr("{tag} is read as HTML, and is not closed; close it, or write \\<", tag=tag), raw, tag)
    converted = _converted(raw)
    for node in converted:
        if isinstance(node, nodes.table):
            doctree.set_id(node)  # a captioned table is numbered by its id
            if is_too_wide(node):
                message = tr(
                    "This table is too wide to read in the PDF; "
                    "transpose it, round its numbers, or show fewer columns at a time"
                )
                refuse(message, raw)
    return converted


def _replace_html(app: Sphinx, doctree: nodes.document) -> None:
    """Replace all of a page's raw HTML, except for line breaks."""
    if context(app).is_bare:
        return
    for parent in dict.fromkeys(raw.parent for raw in doctree.findall(nodes.raw)):
        _join_inline_tags(parent)
    for raw in list(doctree.findall(nodes.raw)):
        if "html" in raw["format"] and not LINE_BREAK.fullmatch(raw.astext()):
            raw.parent.replace(raw, _convert_raw(raw, doctree))


def setup(app: Sphinx) -> None:
    app.connect("doctree-read", _replace_html, priority=100)
