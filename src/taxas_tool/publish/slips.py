"""Find, before a notebook runs, the code that Python would run in a way that its author did not mean."""

import ast
from collections.abc import Iterator

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.code import refuse_decimal_comma, thousands_caution
from taxas_tool.inputs.parameters_cell import assignments, parse_cell
from taxas_tool.publish.notebooks import Cell, Notebook, cell_name, code_cells, has_tag

_BLOCK_MAKERS = ("say", "bullets", "paragraphs", "notice", "annex", "table", "image", "join")


def _parsed(cells: list[Cell]) -> list[tuple[Cell, ast.Module]]:
    """Return code cells with their syntax, less those that are not Python, which the kernel runs or refuses."""
    parsed = []
    for cell in cells:
        try:
            parsed.append((cell, parse_cell("".join(cell["source"]))))
        except SyntaxError:
            continue
    return parsed


def _block_makers(code: ast.Module) -> set[str]:
    """Return the names under which a cell imports the functions that give a piece of the page."""
    names: set[str] = set()
    for statement in ast.walk(code):
        if isinstance(statement, ast.ImportFrom) and statement.module == "taxas.display.blocks":
            names.update(alias.asname or alias.name for alias in statement.names if alias.name in _BLOCK_MAKERS)
            if statement.names[0].name == "*":
                names.update(_BLOCK_MAKERS)
    return names


def _unshown_blocks(code: ast.Module, makers: set[str]) -> Iterator[str]:
    """Name each piece of the page that is made and dropped, since a cell shows only the value that it ends with."""
    for statement in ast.walk(code):
        match statement:
            case ast.Expr(ast.Call(ast.Name(name))) if name in makers and statement is not code.body[-1]:
                yield tr(
                    "the text of {name}(…), on line {line}, would not appear, since a cell shows only the value "
                    "that it ends with; write display({name}(…))",
                    name=name,
                    line=statement.lineno,
                )


def unshown_text(notebook: Notebook) -> Iterator[str]:
    """Yield a caution for each text that a cell would make but not show."""
    makers: set[str] = set()
    for cell, code in _parsed(code_cells(notebook)):
        makers |= _block_makers(code)
        for caution in _unshown_blocks(code, makers):
            yield f"{cell_name(notebook, cell)}: {caution}"


def _parameters(notebook: Notebook) -> Iterator[tuple[Cell, str, ast.expr]]:
    """Yield the cell, the name and the value's syntax of each parameter that is set."""
    tagged = [cell for cell in code_cells(notebook) if has_tag(cell, "parameters")]
    for cell, _ in _parsed(tagged):
        for name, value in assignments("".join(cell["source"])):
            yield cell, name, value


def check_code(notebook: Notebook, file: str) -> None:
    """Refuse a decimal comma in the parameters cell."""
    for cell, name, value in _parameters(notebook):
        try:
            refuse_decimal_comma("".join(cell["source"]), name, value)
        except InputError as error:
            raise InputError(f"{file}, {cell_name(notebook, cell)}: {error}") from None


def thousands_cautions(notebook: Notebook) -> list[str]:
    """Return a caution for each parameter that is written like `1.960`."""
    cautions = []
    for cell, name, value in _parameters(notebook):
        if caution := thousands_caution("".join(cell["source"]), name, value):
            cautions.append(f"{cell_name(notebook, cell)}: {caution}")
    return cautions
