"""From a file to rows of cells. The format is told by the content, since downloads are often misnamed."""

import csv
import io
import json
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from taxas.errors import InputError
from taxas.files.text import decode
from taxas.language import tr
from taxas_tool.files.tables.archives import unpacked
from taxas_tool.files.tables.cells import Cell, Row, name_lines
from taxas_tool.files.tables.html import not_a_table, read_html
from taxas_tool.files.tables.options import TableOptions
from taxas_tool.files.tables.storage import Grid, Rows, TextRows
from taxas_tool.files.tables.workbooks import SIGNATURES, read_sheets

MAX_ROWS = 5_000_000
_NO_DELIMITER = "\x1f"
_LONE_NUMBER = re.compile(r"\s*(R\$)?[-+−\d., ]+%?\s*")


def _outside_quotes(line: str) -> str:
    return re.sub(r'"[^"]*"', "", line)


def _agreement(lines: list[str], delimiter: str) -> int:
    """Count the lines that split into the commonest number of cells, if that is two or more."""
    widths = Counter(_outside_quotes(line).count(delimiter) for line in lines)
    return max((count for width, count in widths.items() if width), default=0)


def _find_delimiter(content: str) -> str:
    """Return the delimiter that a text declares or uses. Any steady one wins over the comma, a decimal mark too."""
    lines = [line for line in content[:100_000].splitlines() if line.strip()][:300]
    if not lines:
        return _NO_DELIMITER
    if declared := re.fullmatch(r'"?sep=([;\t@|,])"?', lines[0], re.IGNORECASE):
        return declared[1]
    scores = {delimiter: _agreement(lines, delimiter) for delimiter in ";\t@|,"}
    steady = [delimiter for delimiter, score in scores.items() if 2 * score > max(scores.values())]
    if not steady or (steady[0] == "," and _is_one_column_of_numbers(lines)):
        return _NO_DELIMITER
    return steady[0]


def _is_one_column_of_numbers(lines: list[str]) -> bool:
    """Tell whether the first line that may be a single number, like `1,5`, stands under a heading with no comma."""
    for n, line in enumerate(lines):
        if _LONE_NUMBER.fullmatch(line):
            return n > 0 and "," not in _outside_quotes(lines[n - 1])
    return False


def _read_delimited(path: Path, content: str, delimiter: str | None) -> Grid:
    """Read a CSV or the like. Text with no quotes takes a faster way."""
    line_end = "\n" if "\n" in content else "\r"
    if len(content) > MAX_ROWS and content.count(line_end) > MAX_ROWS:
        problem = tr("the file is over the limit of {most:,} rows; keep only what is needed", most=MAX_ROWS)
        raise InputError(f"{path}: {problem}")
    delimiter = delimiter or _find_delimiter(content)
    if '"' in content:
        rows, lines = _split_quoted(path, content, delimiter)
    else:
        rows = TextRows.of(content, delimiter)
        lines = range(1, len(rows) + 1)
    open_ended = not content.endswith(("\n", "\r"))
    return Grid(path, rows, lines, delimited=True, commas=delimiter == ",", open_ended=open_ended)


def _start_of_faulty_row(reader: Any) -> int:
    """Return the line on which the first unreadable row starts. An open quote is noticed only at the file's end."""
    start = 1
    with suppress(csv.Error):
        for _ in reader:
            start = reader.line_num + 1
    return start


def _split_quoted(path: Path, content: str, delimiter: str) -> tuple[Rows, Sequence[int]]:
    """Return the rows of a text that has quotes, and the line on which each starts."""
    if '" ' in content:  # the strict reader allows no space after a closing quote
        content = re.sub(rf'" +(?=[{re.escape(delimiter)}\r\n]|$)', '"', content)

    def new_reader() -> Any:
        return csv.reader(io.StringIO(content, newline=""), delimiter=delimiter, skipinitialspace=True, strict=True)

    reader = new_reader()
    try:
        rows: list[Row] = list(map(tuple, reader))
    except csv.Error:
        problem = tr("a quote is out of place or never closed; if the file was cut off, download it again")
        raise InputError(f"{path}, {name_lines([_start_of_faulty_row(new_reader())])}: {problem}") from None
    if reader.line_num == len(rows):
        return Rows(rows), range(1, len(rows) + 1)
    reader = new_reader()  # some quoted cell spans lines
    last_lines = [reader.line_num for _ in reader]
    return Rows(rows), [1, *(line + 1 for line in last_lines[:-1])]


def _json_cell(value: object) -> Cell:
    if value is None:
        return ""
    return value if isinstance(value, str | float) else json.dumps(value)


def _json_record(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object with its keys trimmed, refusing a repeated one."""
    record = {name.strip(): value for name, value in pairs}
    if len(record) < len(pairs):
        raise ValueError(tr("a key is repeated"))
    return record


def _json_fault(error: Exception) -> str:
    """Say where or why a text could not be read as JSON."""
    if isinstance(error, json.JSONDecodeError):
        return tr("at line {line}, column {column}", line=error.lineno, column=error.colno)
    if isinstance(error, RecursionError):
        return tr("it has too many levels of nesting")
    return str(error)


def _json_records(path: Path, content: str) -> list[dict[str, Any]]:
    """Return a list of records, bare or inside one wrapper as in OData."""
    try:
        records = json.loads(content, parse_int=float, object_pairs_hook=_json_record)
    except (ValueError, RecursionError) as error:
        problem = tr("not valid JSON ({detail}); if it was cut off, download it again", detail=_json_fault(error))
        raise InputError(f"{path}: {problem}") from None
    if isinstance(records, dict):
        if any(name.endswith("nextLink") for name in records):
            problem = tr("this is only the first page of a reply; download all of it")
            raise InputError(f"{path}: {problem}")
        lists = [item for item in records.values() if isinstance(item, list)]
        records = lists[0] if len(lists) == 1 else None
    if not isinstance(records, list) or not all(isinstance(record, dict) for record in records):
        problem = tr("expected a list of records, like {example}", example='[{"data": "01/01/2020", "valor": 0.21}]')
        raise InputError(f"{path}: {problem}")
    return records


def _read_json(path: Path, content: str) -> Grid:
    """Read records as rows under their keys. Rows are numbered by record."""
    records = _json_records(path, content)
    header = tuple(dict.fromkeys(name for record in records for name in record))
    rows: list[Row] = [header]
    for record in records:
        rows.append(tuple(_json_cell(record.get(name)) for name in header))
    return Grid(path, Rows(rows), range(len(rows)))


def read_grids(path: Path, raw: bytes, options: TableOptions, sheets: Sequence[str]) -> list[Grid]:
    """Return a file's rows: one grid, or one for each sheet that may hold the table."""
    raw = unpacked(path, raw)
    if raw.startswith(SIGNATURES):
        return list(read_sheets(path, raw, options.sheet, sheets))
    content = decode(raw, path).lstrip("\ufeff").rstrip("\x1a")
    if re.match(r"\s*%PDF", content):
        raise not_a_table(path)
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + 1
        problem = tr(
            "there is an invisible character (NUL), so the file is damaged or is not a table; "
            "download it again, or save the data anew as CSV or xlsx"
        )
        raise InputError(f"{path}, {name_lines([line])}: {problem}")
    if re.match(r"\s*<[!?a-zA-Z]", content):
        return read_html(path, content, options.sheet)
    if re.match(r'\s*(\[\s*[{\[\]]|\{\s*["}])', content) or path.suffix.lower() == ".json":
        return [_read_json(path, content)]
    return [_read_delimited(path, content, options.delimiter)]
