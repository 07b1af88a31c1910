"""Refuse what Markdown would drop or garble without a word: LaTeX in prose, pasted tables, unread markup.

What Markdown, Jupyter or an earlier release does by rule, such as leaving out a footnote that nothing calls, only
warns: authors' copies that have it must go on building.
"""

import json
import re
from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from pathlib import Path

from docutils import nodes
from latex2mathml.symbols_parser import convert_symbol
from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, table
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline
from markdown_it.token import Token
from myst_nb.core.read import is_myst_markdown_notebook, read_myst_markdown_notebook  # type: ignore[import-untyped]
from sphinx.application import Sphinx
from sphinx.config import Config

from taxas.language import tr
from taxas_tool.publish.extension.faults import refuse, warn
from taxas_tool.publish.extension.generated import context
from taxas_tool.publish.notebooks import APPENDIX
from taxas_tool.publish.sphinx_log import CELL_LINES, code_cell_not_run
from taxas_tool.publish.typst_text import undrawable

_COMMAND = re.compile(r"\\([a-zA-Z]+|,)")
_WITHIN_PATH = re.compile(r"[\w:.%~\\]\Z")
_CELL_DIVIDER = re.compile(r"(?<!\\)\|")
_TABLE_RULE = re.compile(r"[-:| ]*-[-: ]*\|[-:| ]*")
_PASTED_MARKER = re.compile(r"^(\W|\S{1,5}[.)])\t")  # Word puts a tab after an item's bullet, letter or number
_MARKDOWN_IN_HTML = re.compile(
    r"\\\(.+?\\\)|\\\[.+?\\\]|\$\$.+?\$\$|(?<![\w\\])\$[^$<]*[\\^_][^$<]*\$"  # a formula
    r"|\*\*\w[^*<]*\*\*|\[[^\]<]+\]\([^)\s<]+\.\w[^)\s<]*\)"  # bold text, or a link
)
# Markup that other dialects have, or that no rule has read. `_mend` has a sentence for each.
_UNREAD = re.compile(
    r"(?P<footnote>\[\^[^\]\s]+\])"
    r"|(?P<inline_note>\^\[[^\]]{12,}\])"
    r"|(?P<citation>\[-?@\w[^\]]*\])"
    r"|(?P<alert>\[![A-Z]+\])"
    r"|(?P<link>\[[^\]]*\]\([^()]*\s[^()]*\.[a-zA-Z]{2,5}\))"
    r"|(?P<struck>~~[^~]+~~)"
    r"|(?P<size>\{\s*(width|height)=[^}]*\})"
    r"|(?P<heading>(?<![^\n])#+[A-ZÀ-Ú][a-zà-ÿ])"
)
_FOOTNOTES = "taxas_footnotes"  # the key under which a page's footnotes are kept while it is read


def _line_at(state: StateInline) -> str:
    """Return the line of the paragraph that is being read."""
    before = state.src[: state.pos].rpartition("\n")[2]
    after = state.src[state.pos :].partition("\n")[0]
    return (before + after).strip()


def _refuse_latex_in_prose(app: Sphinx, state: StateInline, silent: bool) -> bool:
    r"""Refuse a LaTeX command outside a formula. A path such as `C:\dados` is text."""
    command = _COMMAND.match(state.src, state.pos)
    if silent or not command:
        return False
    is_surely_latex = command[1] == "," or state.src.startswith("{", command.end()) or convert_symbol(command[0])
    if is_surely_latex or not _WITHIN_PATH.search(state.src[: state.pos]):
        message = tr(
            "This line has LaTeX outside a formula; put mathematics between $ and $, write the rest in Markdown, "
            "and type \\\\ for a backslash"
        )
        refuse(message, app.env.docname, _line_at(state))
    return False


def _mend(kind: str | None, text: str) -> str:
    """Return the sentence for one kind of `_UNREAD` markup."""
    match kind:
        case "footnote":
            return tr("The footnote {name} has no text; add a line that starts with '{name}: '", name=text)
        case "inline_note":
            return tr("A footnote cannot stand within its paragraph; write [^1] here, and '[^1]: ' before its text")
        case "citation":
            return tr("{text} is not read as a citation; write {example}", text=text, example="{cite:p}`…`")
        case "alert":
            return tr("{text} is not read as a notice; use a {example} block", text=text, example="```{note}")
        case "link":
            return tr("The address of this link or image has a space; put the address between < and >")
        case "struck":
            return tr("Text cannot be struck through; delete it, or remove the ~~ around it")
        case "size":
            return tr("{text} does not size an image; use {example}", text=text, example='<img src="…" width="300">')
    return tr("A heading needs a space after its #; add one, or write \\# for the sign itself")


def _refuse_unread_markup(app: Sphinx, state: StateInline, silent: bool) -> bool:
    """Refuse markup that every other rule has passed over, and that would be printed as it was typed."""
    found = _UNREAD.match(state.src, state.pos)
    if found and not silent:
        refuse(_mend(found.lastgroup, found[0]), app.env.docname, _line_at(state))
    return False


def _read_table(app: Sphinx, state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Read a table as Markdown does, and refuse a row with more cells than headings, since Markdown drops them."""
    is_table = table(state, start, end, silent)
    if silent or not is_table:
        return is_table
    head, *rows = (state.src[state.bMarks[line] : state.eMarks[line]].strip() for line in range(start, state.line))
    headings = _CELL_DIVIDER.split(head.removeprefix("|").removesuffix("|"))
    for row in rows:
        if len(_CELL_DIVIDER.split(row.strip("| "))) > len(headings):
            message = tr(
                "The row {row:.100} has more cells than its table has headings; add a heading, or write \\|", row=row
            )
            refuse(message, app.env.docname, row)
    return True


def _joins_its_lines(paragraph: Token) -> bool:
    """Tell whether a paragraph has several lines, and shows them as one. Users' text keeps its line breaks."""
    kinds = {child.type for child in paragraph.children or []}
    return "softbreak" in kinds and "hardbreak" not in kinds


def _paragraph_faults(paragraph: Token) -> Iterator[tuple[str, str]]:
    """Yield a message and a line for a table whose rows Markdown would run together as a paragraph."""
    lines = [line.strip() for line in paragraph.content.split("\n")]
    with_bars = [line for line in lines if line.startswith("|") or _TABLE_RULE.fullmatch(line)]
    with_tabs = [line for line in lines if "\t" in _PASTED_MARKER.sub("", line)]
    if len(with_bars) > 1 or any(map(_TABLE_RULE.fullmatch, with_bars)):
        message = tr("This table is not read as one; under its headings, put a line like |---|---| with as many cells")
        yield message, with_bars[0]
    elif len(with_tabs) > 1:
        message = tr(
            "These lines look like a table pasted from Excel or Word; part its cells with |, "
            "and put a line like |---|---| under its headings"
        )
        yield message, with_tabs[0]


def _list_faults(tokens: list[Token], start: int) -> Iterator[tuple[str, str]]:
    """Yield a message and a text for an item that Markdown would number anew. All may have the same number."""
    items = []
    for position in range(start + 1, len(tokens)):
        token = tokens[position]
        if token.level == tokens[start].level:
            break
        if token.type == "list_item_open" and token.level == tokens[start].level + 1:
            items.append((int(token.info), tokens[position + 2].content.partition("\n")[0]))
    if len({number for number, _ in items}) == 1:
        return
    for (previous, _), (number, text) in pairwise(items):
        if number != previous + 1:
            message = tr(
                "Item {typed} of this list would be printed as {shown}; number it so, or write {typed}\\. to keep it",
                typed=str(number),
                shown=str(previous + 1),
            )
            yield message, text
            return


def _html_faults(html: str) -> Iterator[tuple[str, str]]:
    """Yield a message and a text for a comment that never ends, or for Markdown that HTML would show as typed."""
    shown = re.sub(r"(?s)<!--.*?-->", "", html)
    if "<!--" in shown:
        yield tr("This comment is not closed; end it with -->"), html.partition("\n")[0]
    elif found := _MARKDOWN_IN_HTML.search(shown):
        yield tr("Formulas and Markdown are not read inside HTML; write this part without its tags"), found[0]


def _comment_faults(before: list[Token], comment: Token) -> Iterator[tuple[str, str]]:
    """Yield a message and a text for a line that starts with the % of the number above it, and would be dropped."""
    above = next((token for token in reversed(before) if token.type == "inline"), None)
    if above and above.map and comment.map and above.map[1] == comment.map[0] and above.content[-1:].isdigit():
        message = tr("A line that starts with % is a comment, and is not shown; join it to the line above")
        yield message, "%" + comment.content.partition("\n")[0]


def _check_blocks(app: Sphinx, state: StateCore) -> None:
    """Refuse the blocks that would be garbled, and note the footnotes that have a text."""
    faults: list[tuple[str, str]] = []
    for position, token in enumerate(state.tokens):
        if _joins_its_lines(token):
            faults += _paragraph_faults(token)
        elif token.type == "ordered_list_open":
            for message, text in _list_faults(state.tokens, position):
                warn(app, message, text)
        elif token.type == "html_block":
            faults += _html_faults(token.content)
        elif token.type == "myst_line_comment":
            faults += _comment_faults(state.tokens[:position], token)
        elif token.type == "footnote_reference_open":
            app.env.temp_data.setdefault(_FOOTNOTES, []).append(token.meta["label"])
    for message, text in faults:
        refuse(message, app.env.docname, text)


def add_rules(app: Sphinx, parser: MarkdownIt) -> None:
    """Give a Markdown parser the rules that refuse."""
    parser.inline.ruler.before("escape", "latex_in_prose", partial(_refuse_latex_in_prose, app))
    parser.inline.ruler.push("unread_markup", partial(_refuse_unread_markup, app))
    parser.block.ruler.at("table", partial(_read_table, app), {"alt": ["paragraph", "reference"]})
    parser.core.ruler.after("inline", "check_blocks", partial(_check_blocks, app))


def _warn_of_uncalled_footnotes(app: Sphinx, doctree: nodes.document) -> None:
    """Warn of a footnote that nothing calls, which MyST leaves out."""
    calls = {call.rawsource for call in doctree.findall(nodes.footnote_reference)}
    for label in app.env.temp_data.get(_FOOTNOTES, []):
        name = f"[^{label}]"
        if name not in calls:
            message = tr(
                "The text never calls the footnote {name}; put {name} in it, or delete the footnote", name=name
            )
            warn(app, message, f"{name}:")


def _warn_of_undrawable(app: Sphinx, source: str) -> None:
    for character in undrawable(source):
        code = f"{ord(character):04X}"
        message = tr(
            "The PDF's fonts lack the character {character} (U+{code}); delete it, or use a word instead",
            character=character,
            code=code,
        )
        warn(app, message, character)


def _check_notebook(app: Sphinx, text: str) -> None:
    for number, cell in enumerate(json.loads(text)["cells"], 1):
        source = "".join(cell["source"])
        is_removed = {"remove-cell", "remove_cell"}.intersection(cell["metadata"].get("tags", ()))
        if is_removed or cell.get("id") == APPENDIX:
            continue
        if cell["cell_type"] == "markdown":
            _warn_of_undrawable(app, source)
        elif cell["cell_type"] == "raw" and source.strip() and not {"format", "raw_mimetype"} & set(cell["metadata"]):
            message = tr("A Raw cell is not shown; change its type to Markdown, or tag it remove-cell")
            warn(app, message, line=number * CELL_LINES)


def _check_markdown_page(app: Sphinx, text: str, path: Path) -> None:
    """Refuse each `{code-cell}`: `taxas` runs only notebooks, so it would have no output."""
    _warn_of_undrawable(app, text)
    if not is_myst_markdown_notebook(text):  # then MyST-NB refuses a cell itself
        return
    notebook = read_myst_markdown_notebook(text, add_source_map=True, path=path)
    for cell, line in zip(notebook.cells, notebook.metadata["source_map"], strict=True):
        if cell.cell_type == "code":
            refuse(code_cell_not_run(), (app.env.docname, line))


def _check_source(app: Sphinx, _: nodes.document) -> None:
    """Look for what an author typed and the PDF would lack. A comparison's page is users' text, and is left alone."""
    shared = context(app)
    if shared.is_bare or shared.record.kind == "comparison":
        return
    path = Path(app.env.doc2path(app.env.docname))
    text = path.read_text(encoding="utf-8-sig", errors="replace")
    if path.suffix == ".ipynb":
        _check_notebook(app, text)
    else:
        _check_markdown_page(app, text, path)


def _silence_missing_lexer(app: Sphinx, config: Config) -> None:
    """Drop MyST-NB's warning that a `{code-cell}` has no language, which names no mend and the wrong line."""
    if not context(app).is_bare:
        config.suppress_warnings = [*config.suppress_warnings, "myst-nb.lexer"]


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _silence_missing_lexer)
    app.connect("doctree-read", _warn_of_uncalled_footnotes)
    app.connect("doctree-read", _check_source)
