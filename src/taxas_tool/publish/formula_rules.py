r"""Markdown rules for formulas as people write them: between `$`, `\(…\)` or `\[…\]`, or in a LaTeX environment."""

import re
from collections.abc import Callable
from functools import partial

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock
from markdown_it.rules_inline import StateInline

from taxas_tool.publish.delimiters import closing_dollar, is_display_formula, is_inline_formula

NUMBERED = "equation|align|alignat|flalign|gather|multline|eqnarray"
WHOLE_FORMULA = re.compile(rf"\s*\\begin\{{({NUMBERED})\*?\}}")  # an environment that needs no delimiters
_ENVIRONMENT = re.compile(
    rf"\\begin\{{((?:{NUMBERED})\*?|displaymath|aligned|gathered|split|cases|array|[pbBvV]?matrix)\}}.*?\\end\{{\1\}}",
    re.DOTALL,
)
_PARENTHESES = re.compile(r"\\\(((?:[^\\]|\\[^()])*)\\\)")
_BRACKETS = re.compile(r"\\\[((?:[^\\]|\\[^\[\]])*)\\\]")
_DOLLARS = re.compile(r"\$\$(.+?)\$\$", re.DOTALL)
_LINE_END = re.compile(r"[ \t]*(?P<stop>[.,;]?)[ \t]*(\((?P<label>[^()$\n]+)\))?[ \t]*(\n|\Z)")
_LABEL = re.compile(r"\\label\{([^}]+)\}")
_REFERENCE = re.compile(r"(\$?)\\eqref\{([^}]+)\}\1")


def _formula_at(text: str, start: int) -> tuple[str, int] | None:
    r"""Return the displayed formula that `\[` or `\begin` opens at `start`, and where it ends."""
    if found := _ENVIRONMENT.match(text, start):
        return found[0], found.end()
    if found := _BRACKETS.match(text, start):
        stands_alone = _starts_line(text, start) and _LINE_END.match(text, found.end()) is not None
        if is_display_formula(found[1], stands_alone):
            return found[1], found.end()
    return None


def _starts_line(text: str, position: int) -> bool:
    return not text[:position].rpartition("\n")[2].strip()


def _push(state: StateInline, silent: bool, kind: str, content: str, end: int) -> bool:
    if not silent:
        token = state.push(kind, "", 0)
        token.content = content
        if kind == "myst_role":
            token.meta = {"name": "eq"}
    state.pos = end
    return True


def _read_inline(state: StateInline, silent: bool) -> bool:
    """Read a formula within a paragraph, or a reference to one. A `$` that stands for money becomes text."""
    text = state.src[: state.posMax]
    start = state.pos
    if found := _REFERENCE.match(text, start):
        return _push(state, silent, "myst_role", found[2], found.end())
    if text[start] == "$":
        if found := _DOLLARS.match(text, start):
            return _push(state, silent, "math_inline_double", found[1], found.end())
        end = closing_dollar(text, start)
        if end is None:
            return _push(state, silent, "text", "$", start + 1)
        return _push(state, silent, "math_inline", text[start + 1 : end], end + 1)
    found = _PARENTHESES.match(text, start)
    if found and is_inline_formula(found[1], _starts_line(text, start)):
        return _push(state, silent, "math_inline", found[1].strip(), found.end())
    if formula := _formula_at(text, start):
        return _push(state, silent, "math_inline_double", *formula)
    return False


def _is_within_formula(state: StateBlock, line: int) -> bool:
    """Tell whether the lines above this one, back to a blank line, have opened a formula and not closed it."""
    above = re.split(r"\n[\s>]*\n", state.src[: state.bMarks[line]])[-1].replace("\\\\", "")
    pairs = [(r"\[", r"\]"), (r"\(", r"\)"), (r"\begin{", r"\end{")]
    return above.count("$$") % 2 == 1 or any(above.count(opening) > above.count(closing) for opening, closing in pairs)


def _lines_of_block(state: StateBlock, start: int, end: int) -> str:
    """Return the lines from `start` to the end of the list item, quote or page that holds it, less their indent."""
    lines = []
    for line in range(start, end):
        text = state.src[state.bMarks[line] + state.tShift[line] : state.eMarks[line]]
        if text and line > start and state.sCount[line] < state.blkIndent and state.isEmpty(line - 1):
            break
        lines.append(text)
    return "\n".join(lines)


def _label_of(tex: str, new_label: Callable[[], str]) -> str:
    """Return the label of a formula that LaTeX would number: its own, or else a new one."""
    if found := _LABEL.search(tex):
        return found[1]
    if re.match(rf"\s*\\begin\{{({NUMBERED})\}}", tex) and r"\tag" not in tex:
        return new_label()
    return ""


def _read_block(new_label: Callable[[], str], state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """Read a formula on lines of its own, even right under a paragraph. A `+` or `-` in it then starts no list."""
    first = state.bMarks[start] + state.tShift[start]
    if state.is_code_block(start) or not state.src.startswith((r"\[", r"\begin{", "$$"), first):
        return False
    if silent and _is_within_formula(state, start):  # Markdown asks whether this line ends a paragraph
        return False
    text = _lines_of_block(state, start, end)
    dollars = _DOLLARS.match(text)
    formula = (dollars[1], dollars.end()) if dollars else _formula_at(text, 0)
    if formula is None:
        return False
    tex, length = formula
    line_end = _LINE_END.match(text, length)
    if line_end is None:
        return False
    if silent:
        return True
    label = re.sub(r"\s+", "-", line_end["label"] or _label_of(tex, new_label))
    state.line = start + text.count("\n", 0, length) + 1
    token = state.push("math_block_label" if label else "math_block", "math", 0)
    token.block = True
    token.content = tex if WHOLE_FORMULA.match(tex) else tex + line_end["stop"]
    token.info = label
    token.map = [start, state.line]
    return True


def add_rules(parser: MarkdownIt, new_label: Callable[[], str]) -> None:
    """Put our rules for formulas ahead of a parser's own, which must have those for `$`.

    `new_label` names a numbered formula that has no label.
    """
    parser.inline.ruler.before("math_inline", "formula", _read_inline)
    may_end = {"alt": ["paragraph", "reference", "blockquote", "list", "footnote_def"]}
    parser.block.ruler.before("table", "formula", partial(_read_block, new_label), may_end)  # type: ignore[arg-type]
