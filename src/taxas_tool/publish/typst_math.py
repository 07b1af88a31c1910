"""Convert a LaTeX formula to Typst, by way of MathML. What latex2mathml lacks, or gets wrong, is rewritten first."""

import re
from functools import cache

from latex2mathml.converter import convert_to_element
from latex2mathml.exceptions import DoubleSubscriptsError, DoubleSuperscriptsError, ExtraLeftOrMissingRightError

from taxas.language import tr
from taxas_tool.publish.latex import FormulaError
from taxas_tool.publish.typst_mathml import typst_of
from taxas_tool.publish.typst_text import legible, quote

_END = r"(?![a-zA-Z])"  # of a command's name
_LINES = "split|gather|gathered|multline|align|aligned|flalign|eqnarray"
_REWRITES = {
    rf"\\(nonumber|notag|[bB]igg?[lrm]?{_END})": "",
    r"\\(begin|end)\{equation\*?\}": "",
    rf"\\begin\{{({_LINES})\*?\}}": "{",  # Typst itself lines up at each & and breaks at each \\
    rf"\\end\{{({_LINES})\*?\}}": "}",
    r"\\\\\[[^\]]*\]": r"\\\\",
    r"\\hspace\*?\{[^}]*\}": r"\\quad ",
    rf"\\stackrel{_END}": r"\\overset",
    r"\\sqrt\s*(\d)": r"\\sqrt{\1}",
    rf"\\[lr]vert{_END}": "|",
    rf"\\[lr]Vert{_END}": r"\\|",
    r"\\not\s*=": r"\\ne ",
    rf"\\not\s*\\in{_END}": r"\\notin ",
    rf"\\not{_END}\s*(\\[a-zA-Z]+|.)": r"\\cancel{\1}",
    rf"\\arg{_END}": r"\\operatorname{arg}",
}
_MATRIX_BRACKETS = {"p": ("(", ")"), "b": ("[", "]"), "B": (r"\{", r"\}"), "v": ("|", "|"), "V": (r"\|", r"\|")}
_ENVIRONMENTS = {"array", "cases", "matrix", "smallmatrix"}
_TEXTS = {
    "text": "upright({})",
    "textrm": "upright({})",
    "mbox": "upright({})",
    "textbf": "bold(upright({}))",
    "textit": "italic({})",
    "tag": "#h(2em);{}",
    "operatorname": "op({})",
    "operatorname*": "op({}, limits: #true)",
}
_TEXT_COMMAND = re.compile(rf"\\({'|'.join(map(re.escape, _TEXTS))})\s*\{{")
_NUMBER = r"(?<![_^])(\d[\d.]*(\{,\}\d+)+|\d+(\.\d{3}){2,})"  # with a decimal comma, or in millions
_BRACE = re.compile(r"\\.|[{}]")


class _Held:
    """Pieces that are already Typst. In the LaTeX, a numbered text stands for each."""

    def __init__(self) -> None:
        self.pieces: list[str] = []

    def hold(self, piece: str) -> str:
        self.pieces.append(piece)
        return f"\\text{{@{len(self.pieces) - 1}@}}"

    def put_back(self, converted: str) -> str:
        return re.sub(r'"@(\d+)@"', lambda place: self.pieces[int(place[1])], converted)


def _unmatched_braces() -> FormulaError:
    return FormulaError(tr("its braces do not match; close each one, and write \\$ for a dollar sign inside it"))


def _unreadable(error: Exception) -> str:
    """Return the reason for an error of latex2mathml."""
    if isinstance(error, DoubleSubscriptsError | DoubleSuperscriptsError):
        return tr("it has double subscripts or superscripts; group them in braces")
    if isinstance(error, ExtraLeftOrMissingRightError):
        return tr("it has a missing \\right or \\left; give each its pair")
    return tr("it is incomplete, or is not plain LaTeX; check it ({detail})", detail=type(error).__name__)


def _closing_brace(tex: str, start: int) -> int | None:
    """Return the position of the brace that closes a group begun just before `start`."""
    depth = 1
    for brace in _BRACE.finditer(tex, start):
        depth += {"{": 1, "}": -1}.get(brace[0], 0)
        if depth == 0:
            return brace.start()
    return None


def _hold_texts(tex: str, held: _Held) -> str:
    """Take out each text, which we must quote ourselves for it to stay text."""
    found = _TEXT_COMMAND.search(tex)
    if not found:
        return tex
    command = found[1]
    end = _closing_brace(tex, found.end())
    if end is None:
        raise _unmatched_braces()
    text = tex[found.end() : end].replace("{,}", ",").replace("~", " ").replace(r"\,", " ")
    text = re.sub(r"\\([$%&#_{} ])", r"\1", text)
    if "\\" in text:
        raise FormulaError(tr("{command} holds a command; put that outside its braces", command="\\" + command))
    if command == "tag":
        text = f"({text})"
    piece = _TEXTS[command].format(quote(legible(text)))
    return tex[: found.start()] + held.hold(piece) + _hold_texts(tex[end + 1 :], held)


def _rewritten(tex: str, held: _Held) -> str:
    """Return the formula in the LaTeX that latex2mathml reads rightly."""
    tex = _hold_texts(tex.strip(), held)
    tex = re.sub(_NUMBER, lambda number: held.hold(quote(number[0].replace("{,}", ","))), tex)
    tex = re.sub(r"(?<!\\)\\&", lambda _: held.hold(quote("&")), tex)
    for pattern, replacement in _REWRITES.items():
        tex = re.sub(pattern, replacement, tex)
    for letter, (left, right) in _MATRIX_BRACKETS.items():
        tex = tex.replace(f"\\begin{{{letter}matrix}}", f"\\left{left}\\begin{{matrix}}")
        tex = tex.replace(f"\\end{{{letter}matrix}}", f"\\end{{matrix}}\\right{right}")
    return tex


def _convert(line: str) -> str:
    if _closing_brace(line + "}", 0) != len(line):
        raise _unmatched_braces()
    if unknown := set(re.findall(r"\\begin\{(.*?)\}", line)) - _ENVIRONMENTS:
        raise FormulaError(tr("{name} is not a known environment; use aligned, cases or matrix", name=min(unknown)))
    try:
        mathml = convert_to_element(line)
    except Exception as error:  # its errors have no common class and no message, only a telling name
        raise FormulaError(_unreadable(error)) from None
    return typst_of(mathml)


@cache
def math(tex: str) -> str:
    """Convert a `tidied` formula, or raise `FormulaError`. A blank line starts a new line, as in MyST."""
    held = _Held()
    lines = re.split(r"\n\s*\n", _rewritten(tex, held).strip())
    return held.put_back(" \\ ".join(_convert(line) for line in lines if line))
