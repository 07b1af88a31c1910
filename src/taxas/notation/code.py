"""Find the numbers in a parameters cell that are written the Brazilian way, which Python reads as something else."""

import ast
import re
from itertools import pairwise

from taxas.errors import InputError
from taxas.language import tr

THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")  # a decimal to Python


def _tight_pairs(source: str, items: ast.List | ast.Tuple) -> list[str]:
    """Return each two neighbouring items that have only a comma between their digits, as they were written."""
    pairs = []
    for left, right in pairwise(items.elts):
        if right.lineno != left.end_lineno or right.col_offset - 1 != left.end_col_offset:
            continue
        before = ast.get_source_segment(source, left) or ""
        after = ast.get_source_segment(source, right) or ""
        if before[-1].isdigit() and after[0].isdigit():
            pairs.append(f"{before},{after}")
    return pairs


def _decimal_commas(source: str, value: ast.expr) -> list[str]:
    """Return what reads as a decimal comma: `5,5` with no brackets, or in a list whose other commas have a space."""
    found = []
    for part in ast.walk(value):
        if not isinstance(part, ast.List | ast.Tuple):
            continue
        pairs = _tight_pairs(source, part)
        is_bare = isinstance(part, ast.Tuple) and not (ast.get_source_segment(source, part) or "").endswith(")")
        if len(pairs) < len(part.elts) - 1 or (is_bare and len(part.elts) == 2):
            found += pairs
    return found


def refuse_decimal_comma(source: str, name: str, value: ast.expr) -> None:
    """Refuse a value that Python splits in two at a decimal comma. `source` is the cell that assigns it."""
    if found := _decimal_commas(source, value):
        problem = tr(
            "Python reads {written} as two values; write a decimal with a point, as in 1234.5, "
            "or put a space after a comma that parts two values",
            written=found[0],
        )
        raise InputError(f"{name}: {problem}")


def thousands_caution(source: str, name: str, value: ast.expr) -> str:
    """Return a caution if a value holds a number such as `1.960`, or else an empty text."""
    for part in ast.walk(value):
        if not isinstance(part, ast.Constant):
            continue
        written = ast.get_source_segment(source, part) or ""
        if THOUSANDS.fullmatch(written):
            problem = tr(
                "Python reads the point in {written} as a decimal point; write {whole} for thousands, "
                "or {decimal} to confirm the decimals",
                written=written,
                whole=written.replace(".", ""),
                decimal=written + "0",
            )
            return f"{name}: {problem}"
    return ""
