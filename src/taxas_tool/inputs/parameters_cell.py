"""Read the assignments in a notebook's parameters cell, and write other values in their place."""

import ast
import io
import json
import re
import textwrap
import tokenize
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from taxas.notation.code import THOUSANDS

_IPYTHON_LINE = re.compile(r"\s*([\w.,\s]+=\s*)?[%!?]|.*\?\s*$")  # a magic, a shell command or a request for help
_WIDTH = 80
_ROW_WIDTH = 400  # a table is easier to read with long lines than with a line for each cell
_INDENT = "    "


@dataclass(frozen=True)
class Commented:
    """A mapping's value that is written with a comment beside it."""

    value: Any
    comment: str


def _lines(source: str) -> list[str]:
    """Split code where Python does, which is not at every character that `str.splitlines` takes for a line's end."""
    return io.StringIO(source, newline=None).readlines()


def _margin(line: str) -> str:
    return line.removesuffix(line.lstrip())


def parse_cell(source: str) -> ast.Module:
    """Parse a cell as Python, passing over IPython's `%` and `!` lines. Any other fault raises `SyntaxError`."""
    lines = _lines(source)
    while True:
        try:
            return ast.parse("".join(lines))
        except SyntaxError as error:
            index = (error.lineno or 0) - 1
            if not 0 <= index < len(lines) or not _IPYTHON_LINE.match(lines[index]):
                raise
            last = index
            while lines[last].endswith("\\\n") and last + 1 < len(lines):  # the command goes on in the next line
                last += 1
            statement = _margin(lines[index]) + "pass\n"
            lines[index : last + 1] = [statement for _ in range(index, last + 1)]


def assignments(source: str) -> list[tuple[str, ast.expr]]:
    """Return each `name = value` at the top level of a cell, in order."""
    found = []
    for statement in parse_cell(source).body:
        match statement:
            case ast.Assign([ast.Name(name)], value) | ast.AnnAssign(ast.Name(name), _, ast.expr() as value):
                found.append((name, value))
    return found


def plain_value(code: ast.expr) -> Any:
    """Return a literal's value as JSON holds it. Anything else raises `ValueError`."""
    try:
        return json.loads(json.dumps(ast.literal_eval(code), allow_nan=False))
    except TypeError as error:
        raise ValueError(error) from None


def _on_one_line(value: Any) -> str:
    """Write a value as a Python literal. No text can end its quotes or its line."""
    if isinstance(value, Mapping):
        return "{" + ", ".join(f"{_on_one_line(key)}: {_on_one_line(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_on_one_line, value)) + "]"
    if isinstance(value, str) and value.isprintable():
        return json.dumps(value, ensure_ascii=False)
    if isinstance(value, float) and repr(value) in ("nan", "inf", "-inf"):
        return f'float("{value}")'
    if isinstance(value, float) and THOUSANDS.fullmatch(repr(value)):
        return f"{value!r}0"  # four decimals cannot be a group of thousands
    if value is None or isinstance(value, str | int | float):
        return repr(value)
    return _on_one_line(str(value))  # such as a date


def _has_comment(value: Any) -> bool:
    if isinstance(value, Mapping):
        return any(map(_has_comment, value.values()))
    return isinstance(value, Commented)


def _entry(key: Any, value: Any) -> str:
    if isinstance(value, Commented):
        return f"{_on_one_line(key)}: {literal(value.value)},  # {value.comment}"
    return f"{_on_one_line(key)}: {literal(value)},"


def literal(value: Any, width: int = _WIDTH) -> str:
    """Write a value as a Python literal, in several lines if it is long. A table has a line for each row."""
    line = _on_one_line(value)
    if len(line) <= width and not _has_comment(value):
        return line
    if isinstance(value, Mapping):
        opening, closing = "{}"
        items = [_entry(key, item) for key, item in value.items()]
    elif isinstance(value, list):
        opening, closing = "[]"
        items = [f"{literal(item, _ROW_WIDTH)}," for item in value]
    else:
        opening, closing = "()"
        pieces = textwrap.wrap(str(value), _WIDTH, expand_tabs=False, replace_whitespace=False, drop_whitespace=False)
        items = [_on_one_line(piece) for piece in pieces]
    body = textwrap.indent("\n".join(items), _INDENT)
    return f"{opening}\n{body}\n{closing}"


def _comments(code: str) -> list[str]:
    tokens = tokenize.generate_tokens(io.StringIO(f"({code})").readline)
    return [token.string for token in tokens if token.type == tokenize.COMMENT]


def _replace(lines: list[str], old: ast.expr, value: Any) -> None:
    """Put a value in the place of an expression. The comments in it, and beside it, go on its first line."""
    assert old.end_lineno is not None
    before = lines[old.lineno - 1].encode()[: old.col_offset].decode()
    after = lines[old.end_lineno - 1].encode()[old.end_col_offset :].decode()
    whole = "".join(lines[old.lineno - 1 : old.end_lineno])
    comments = _comments(whole.removeprefix(before).removesuffix(after))
    if after.lstrip().startswith("#"):
        comments.append(after.strip())
        after = "\n"
    first, *rest = literal(value).split("\n")
    new = "\n".join([before + first, *(_margin(before) + line for line in rest)]) + after.rstrip("\n")
    opening, newline, following = new.partition("\n")
    lines[old.lineno - 1 : old.end_lineno] = _lines("  ".join([opening, *comments]) + newline + following + "\n")


def _replacements(old: ast.expr, value: Any) -> list[tuple[ast.expr, Any]]:
    """Return what to replace to give an expression this value: of a mapping with the same keys, only what differs."""
    try:
        written = plain_value(old)
    except ValueError:
        return [(old, value)]
    if json.dumps(written) == json.dumps(value, default=repr):  # which tells 1 from True
        return []
    same_keys = isinstance(value, Mapping) and isinstance(written, dict) and list(written) == list(value)
    if isinstance(old, ast.Dict) and same_keys and len(old.values) == len(value) and not _has_comment(value):
        pairs = zip(old.values, value.values(), strict=True)
        return [found for code, item in pairs for found in _replacements(code, item)]
    return [(old, value)]


def with_values(source: str, values: Mapping[str, Any]) -> str:
    """Return a cell that sets these values, with its order and comments. A name that it lacks is added at its end."""
    if not values:
        return source
    assigned = assignments(source)
    replacements = [found for name, code in assigned if name in values for found in _replacements(code, values[name])]
    lines = _lines(source.rstrip("\n") + "\n")
    for old, value in reversed(replacements):  # from the end, so that the earlier ones stay where they were found
        _replace(lines, old, value)
    names = {name for name, _ in assigned}
    lines += [f"{name} = {literal(value)}\n" for name, value in values.items() if name not in names]
    return "".join(lines).rstrip("\n")
