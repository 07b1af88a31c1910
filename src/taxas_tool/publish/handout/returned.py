"""Take back a notebook that came from a run and was put in notes/: it becomes a source of the book again."""

import ast
import base64
import json
import re
import textwrap
from collections.abc import Callable
from difflib import SequenceMatcher
from typing import Any

from taxas.language import tr
from taxas_tool.inputs.parameters_cell import assignments, parse_cell, plain_value
from taxas_tool.publish.notebooks import INJECTED, PLACES, Cell, Notebook, cell_name, has_tag
from taxas_tool.records.record import STAND_IN

ADDED = "taxas-handout"  # the tag of a cell that only the reader's notebook has
DISPLAY_HEADING = "# Código de apresentação\n"  # Jupyter shows the first line of a collapsed cell
_PAPERMILL_ERROR = "papermill-error-cell-tag"  # of the cells with which papermill points at a failure
_ORIGINAL = "taxas_original"  # in a text cell's metadata: its MyST, and the Markdown that was made of it
_CODE = re.compile(r"Código de verificação ([0-9A-F-]{14})")
_WORD = re.compile(r"\w+|\s+|.")
_FEWEST_BETWEEN = 3

Span = tuple[int, int, list[str]]  # some words of a text, by their places, and those that replace them


def with_original(cell: Cell, plain: str) -> Cell:
    """Return a text cell that shows plain Markdown, and keeps its MyST.

    That is encoded, so that a search of the file finds only what the reader sees.
    """
    myst = "".join(cell["source"])
    if plain == myst:
        return cell
    original = base64.b64encode(json.dumps([myst, plain], ensure_ascii=False).encode()).decode()
    return cell | {"source": plain, "metadata": cell["metadata"] | {_ORIGINAL: original}}


def _changes(old: list[str], new: list[str]) -> list[Span]:
    steps = SequenceMatcher(None, old, new, autojunk=False).get_opcodes()
    return [(start, end, new[first:last]) for kind, start, end, first, last in steps if kind != "equal"]


def _joined(spans: list[Span], words: list[str]) -> list[Span]:
    """Join the spans that only a word or two part. They are one piece of markup, which matched there by chance."""
    joined: list[Span] = []
    for start, end, replacement in spans:
        if joined:
            first, last, earlier = joined[-1]
            between = words[last:start]
            if len([word for word in between if word.isalpha()]) < _FEWEST_BETWEEN:
                joined[-1] = (first, end, [*earlier, *between, *replacement])
                continue
        joined.append((start, end, replacement))
    return joined


def _clash(one: Span, other: Span) -> bool:
    """Tell whether two spans overlap, or insert at one place."""
    (start, end, _), (first, last, _) = one, other
    return (start < last and first < end) or (start, end) == (first, last)


def _merged(plain: str, myst: str, edited: str) -> str | None:
    """Return the MyST with the edits that a reader made to its Markdown, or None if one touches what differs."""
    if edited == plain:
        return myst
    words = _WORD.findall(plain)
    edits = _changes(words, _WORD.findall(edited))
    markup = _joined(_changes(words, _WORD.findall(myst)), words)
    if any(_clash(edit, span) for edit in edits for span in markup):
        return None
    for start, end, replacement in sorted([*markup, *edits], key=lambda span: span[:2], reverse=True):
        words[start:end] = replacement
    return "".join(words)


def _myst_of(cell: Cell) -> str | None:
    """Return a cell's source as the book needs it, or None if its MyST cannot be restored."""
    source = "".join(cell["source"])
    if cell["cell_type"] != "markdown" or _ORIGINAL not in cell["metadata"]:
        return source
    myst, plain = json.loads(base64.b64decode(cell["metadata"][_ORIGINAL]))
    if codes := _CODE.findall(source):  # it took the place of its stand-in after the cell was written
        plain = STAND_IN.sub(codes[-1], plain)
    return _merged(plain, myst, source)


def as_source(notebook: Notebook) -> Notebook:
    """Return a notebook with its MyST, and without the cells that papermill or a handout added."""
    cells = []
    for cell in notebook["cells"]:
        if any(has_tag(cell, tag) for tag in (INJECTED, _PAPERMILL_ERROR, ADDED)):
            continue
        if _ORIGINAL in cell["metadata"]:
            metadata = {key: value for key, value in cell["metadata"].items() if key != _ORIGINAL}
            cell = cell | {"source": _myst_of(cell) or cell["source"], "metadata": metadata}
        source = "".join(cell["source"])
        if cell["cell_type"] == "code" and source.startswith(DISPLAY_HEADING):
            cell = cell | {"source": source.removeprefix(DISPLAY_HEADING)}
        cells.append(cell)
    metadata = dict(notebook["metadata"])
    if len(cells) < len(notebook["cells"]):
        metadata[PLACES] = [cell["id"] for cell in notebook["cells"]]
    return notebook | {"cells": cells, "metadata": metadata}


def _lost_lines(cell: Cell, is_kept: Callable[[str, Any], bool]) -> list[str]:
    """Return the statements of an injected cell, less those that set what the parameters cell sets."""
    source = "".join(cell["source"])
    try:
        statements = [ast.unparse(statement) for statement in parse_cell(source).body]
    except SyntaxError:
        return [" ".join(source.split())]
    lost = []
    for statement in statements:
        try:
            ((name, code),) = assignments(statement)
            if not is_kept(name, plain_value(code)):
                lost.append(statement)
        except ValueError:
            lost.append(statement)
    return lost


def losses(notebook: Notebook, is_kept: Callable[[str, Any], bool]) -> list[str]:
    """Say what `as_source` loses of a notebook. `is_kept` tells whether the parameters cell has a name's value."""
    found = []
    for cell in notebook["cells"]:
        if has_tag(cell, INJECTED):
            lines = [textwrap.shorten(line, 80, placeholder=" …") for line in _lost_lines(cell, is_kept)]
            if not lines:
                continue
            problem = tr(
                "this cell was injected by an earlier run and is ignored, with {values}; to keep these values, move "
                "them into the cell tagged 'parameters', and then delete this one",
                values="; ".join(lines),
            )
        elif _myst_of(cell) is None:
            problem = tr(
                "an edit touches a citation, a number or a formula that taxas had written out, so this cell's "
                "citations and numbers stay as plain text; undo that edit, or write the cell in a new one, in MyST"
            )
        else:
            continue
        found.append(f"{cell_name(notebook, cell)}: {problem}")
    return found
