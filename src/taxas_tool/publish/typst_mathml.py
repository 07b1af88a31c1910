"""Write the MathML that latex2mathml makes as Typst mathematics. What has no counterpart raises `FormulaError`."""

import html
import re
from xml.etree.ElementTree import Element

from taxas.language import tr
from taxas_tool.publish.latex import FormulaError, unknown_command
from taxas_tool.publish.typst_text import quote

_GAP = "/**/"  # an empty comment parts two items, where a space would be printed beside a text
_NEW_LINE = " \\ "
_FRAME = "stroke: 0.5pt, inset: 3pt, outset: (y: 1pt)"
_SYMBOLS = {"*": "∗", "~": "∼", "·": "⋅", "&": " & "}
_LIMITS_BELOW = {"det", "gcd", "inf", "lim", "lim inf", "lim sup", "max", "min", "Pr", "sup"}
_STYLES = {
    "normal": "upright({})",
    "italic": "italic({})",
    "bold": "bold(upright({}))",
    "bold-italic": "bold({})",
    "double-struck": "bb({})",
    "script": "cal({})",
    "fraktur": "frak({})",
    "sans-serif": "sans(upright({}))",
    "monospace": "mono({})",
}
_MARKS_ABOVE = {
    "^": "hat",
    "~": "tilde",
    "¯": "macron",
    "―": "overline",
    "→": "arrow",
    "←": "arrow.l",
    "˙": "dot",
    "¨": "dot.double",
    "⃛": "dot.triple",
    "´": "acute",
    "`": "grave",
    "˘": "breve",
    "ˇ": "caron",
    "˚": "circle",
    "⏞": "overbrace",
}
_MARKS_BELOW = {"―": "underline", "⏟": "underbrace"}
# Each element that takes a fixed number of arguments.
_FORMS = {
    "mfrac": "frac({0}, {1})",
    "mroot": "root({1}, {0})",
    "msub": "attach({0}, b: {1})",
    "msup": "attach({0}, t: {1})",
    "msubsup": "attach({0}, b: {1}, t: {2})",
    "munder": "attach(limits({0}), b: {1})",
    "mover": "attach(limits({0}), t: {1})",
    "munderover": "attach(limits({0}), b: {1}, t: {2})",
}


def _text(element: Element) -> str:
    return html.unescape(element.text or "")


def _token(element: Element) -> str:
    """Write a number, a letter, a symbol, or the name of a function such as `max`."""
    text = _text(element)
    if text.startswith("\\") and len(text) > 1:
        raise FormulaError(unknown_command(text))
    if element.tag == "mn":
        return text if re.fullmatch(r"\d+(\.\d+)?", text) else quote(text)
    if re.fullmatch(r"[′″‴]", text):
        return f"primes(#{'′″‴'.index(text) + 1})"
    if len(text) > 1:
        name = " ".join(text.split())
        return f"op({quote(name)}, limits: #true)" if name in _LIMITS_BELOW else f"op({quote(name)})"
    if text in _SYMBOLS:
        return _SYMBOLS[text]
    if text and not text.isalnum():
        return f"\\u{{{ord(text):x}}}"  # escaped, a bracket or a comma is no part of Typst's syntax
    return text


def _styled_token(element: Element) -> str:
    token = _token(element)
    if size := element.get("minsize"):
        return f"stretch({token}, size: #{size})"
    return _STYLES.get(element.get("mathvariant", ""), "{}").format(token or '""')


def _space(element: Element) -> str:
    if element.get("linebreak"):
        return _NEW_LINE
    width = element.get("width", "0em").replace("negativethinmathspace", "-0.167em")
    return f"#h({width});" if re.fullmatch(r"-?\d*\.?\d+(em|pt|mm|cm|in)", width) else ""


def _sequence(element: Element) -> str:
    """Write an element's children side by side. Brackets from `\\left` and `\\right` grow with what they hold."""
    items = [typst_of(child) for child in element]
    if items and element[0].get("form") == "prefix":
        return f"lr({_GAP.join(map(_stacked, items))})"
    return _GAP.join(items) or '""'


def _stacked(item: str) -> str:
    """Make one block of several lines, so that a bracket can span them."""
    if _NEW_LINE in item:
        return f"#box(baseline: 50% - 0.25em, $display({item})$);"
    return item


def _table(element: Element) -> str:
    rows = [", ".join(_sequence(cell) for cell in row) for row in element]
    first_cell = element.find("mtr/mtd")
    side = "center" if first_cell is None else first_cell.get("columnalign", "center")
    return f"mat(delim: #none, align: #{side}, column-gap: #1em, {'; '.join(rows)})"


def _with_arguments(element: Element) -> str:
    """Write a fraction, a root, or something with scripts or an accent."""
    form = _FORMS[element.tag]
    if len(element) != form.count("{"):
        raise FormulaError(tr("a command lacks one of its arguments; give each in braces"))
    arguments = [typst_of(child) or '""' for child in element]
    mark = _text(element[1]) if element[1].tag == "mo" else ""
    if element.tag == "mover" and mark in _MARKS_ABOVE:
        return f"{_MARKS_ABOVE[mark]}({arguments[0]})"
    if element.tag == "munder" and mark in _MARKS_BELOW:
        return f"{_MARKS_BELOW[mark]}({arguments[0]})"
    if element.get("linethickness") == "0":  # a binomial coefficient
        return f"vec(delim: #none, {arguments[0]}, {arguments[1]})"
    return form.format(*arguments)


def typst_of(element: Element) -> str:
    """Return the Typst for a MathML element."""
    if element.tag in _FORMS:
        return _with_arguments(element)
    match element.tag, element.attrib:
        case "mi" | "mn" | "mo", _:
            return _styled_token(element)
        case "mtext", _:
            is_bold = element.get("mathvariant", "").startswith("bold")
            return f"bold({quote(_text(element))})" if is_bold else quote(_text(element))
        case "mspace", _:
            return _space(element)
        case "mtable", _:
            return _table(element)
        case "msqrt", _:
            return f"sqrt({_sequence(element)})"
        case "mphantom", _:
            return f"#hide(${_sequence(element)}$);"
        case "menclose", {"notation": "box"}:
            return f"#box({_FRAME}, $display({_sequence(element)})$);"
        case "menclose", _:
            return f"cancel({_sequence(element)})"
        case "mstyle", {"displaystyle": "true"}:
            return f"display({_sequence(element)})"
        case "mstyle", {"displaystyle": "false"}:
            return f"inline({_sequence(element)})"
        case "math" | "mrow" | "mstyle" | "mpadded", _:
            return _sequence(element)
    raise FormulaError(tr("the PDF has no form for a part of it ({part}); use plain LaTeX", part=element.tag))
