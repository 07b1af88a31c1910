"""Find the table in a file: its sheet, its header, and where its data ends."""

import re
from collections.abc import Iterable, Sequence
from itertools import pairwise, zip_longest
from pathlib import Path
from typing import NamedTuple

from taxas.errors import InputError
from taxas.files.text import read_bytes
from taxas.language import tr
from taxas.notation.hints import listed
from taxas_tool.files.tables.across import YearsAcross, find_years, row_of_dates
from taxas_tool.files.tables.cells import Row, filled, key, text
from taxas_tool.files.tables.dates import is_date
from taxas_tool.files.tables.grids import read_grids
from taxas_tool.files.tables.numbers import is_value
from taxas_tool.files.tables.options import TableOptions
from taxas_tool.files.tables.stacked import with_one_header_row
from taxas_tool.files.tables.storage import TOP_ROWS, Grid, Looks, Rows
from taxas_tool.files.tables.table import Table

_MAX_COLUMNS = 20_000
_NOTE = re.compile(
    r"```|#(\s|$)|\*|©|\(\d\) |(fontes?|sources?|notas?|notes?|obs\.?|observaç\w+|elaboração( própria)?)\s*(:|$)"
    r"|(valores|values|amounts) (expressos )?(em|in) |\(?em (R\$|US\$|reais|milh|bilh)"
    r"|(gerado|exportado|atualizado|generated|exported|downloaded) (em|por|on|at|by|from)\b",
    re.IGNORECASE,
)


class TableNotFoundError(InputError):
    """The file can be read, but it has no header, or the table may be in any of several sheets."""


def read_table(
    path: Path,
    options: TableOptions | None = None,
    *,
    expect: Iterable[str] = (),
    sheets: Sequence[str] = (),
    dated: bool = False,
    years: Sequence[str] = (),
    stacked: bool = False,
    raw: bytes | None = None,
) -> Table:
    """Read a table.

    `expect` lists known headings, which help to find the sheet and the header; `sheets` lists usual sheet names.
    A `dated` table may have its dates across the columns, and so may the years of one whose column of years has one of
    the headings in `years`. A `stacked` header may take two rows. `raw` is the file's content, if already read.
    """
    options = options or TableOptions()
    expected = _keys(expect)
    if raw is None:
        raw = read_bytes(path)
    grids = [grid for grid in map(_without_blank_rows, read_grids(path, raw, options, sheets)) if grid.rows]
    if not grids:
        problem = tr("the file is empty; give a header and a row of data")
        raise InputError(f"{path}: {problem}")
    years_across = _find_years_across(path, grids, years, expected, options.header_row) if years else None
    if years_across:
        return years_across.table(options)
    grid = _choose_sheet(path, grids, expected)
    if dated and not options.header_row:
        dates_at = row_of_dates(grid)
        if dates_at is not None:
            return _table_across(grid, dates_at, options)
    header_at = _find_header(grid, expected, options.header_row)
    if stacked:
        grid, header_at = with_one_header_row(grid, header_at, expected)
    return _frame(grid, header_at, options)


def table_in(grid: Grid, options: TableOptions, expect: Iterable[str]) -> Table:
    """Return the table of a sheet that is already read."""
    grid = _without_blank_rows(grid)
    return _frame(grid, _find_header(grid, _keys(expect), options.header_row), options)


def _keys(headings: Iterable[str]) -> set[str]:
    return set(map(key, headings)) - {""}


def _count_known_headings(row: Row, expected: set[str]) -> int:
    return len(expected & _keys(filled(row)))


def _without_blank_rows(grid: Grid) -> Grid:
    rows = grid.rows
    blank = {n for n in rows.opening_empty() if not filled(rows[n])}
    if not blank:
        return grid
    kept = [n for n in range(len(rows)) if n not in blank]
    return grid._replace(rows=rows.take(kept), lines=[grid.lines[n] for n in kept])


def _find_years_across(
    path: Path, grids: list[Grid], years: Sequence[str], expected: set[str], header_row: int | None
) -> YearsAcross | None:
    """Return the sheet with most known lines under a row of years, unless some sheet has its years down a column."""
    if any(_has_years_down(grid, _keys(years), expected) for grid in grids):
        return None
    found = [find_years(grid, years, expected, header_row) for grid in grids]
    scores = [sheet.known_lines if sheet else 0 for sheet in found]
    if any(scores):
        return found[_best_sheet(path, grids, scores)]
    return next((sheet for sheet in found if sheet and sheet.is_plainly_yearly), None)  # whose lines are then named


def _has_years_down(grid: Grid, year_keys: set[str], expected: set[str]) -> bool:
    """Tell whether some row heads a column of years and another known column."""
    rows = (_keys(filled(row)) for row in grid.rows.part(0, TOP_ROWS))
    return any(keys & year_keys and keys & (expected - year_keys) for keys in rows)


def _choose_sheet(path: Path, grids: list[Grid], expected: set[str]) -> Grid:
    """Return the sheet that has the row with most known headings."""
    if len(grids) == 1:
        return grids[0]
    scores = [max(_count_known_headings(row, expected) for row in grid.rows.part(0, TOP_ROWS)) for grid in grids]
    return grids[_best_sheet(path, grids, scores)]


def _best_sheet(path: Path, grids: list[Grid], scores: list[int]) -> int:
    """Return the position of the sheet with the highest score, refusing a tie."""
    best = [n for n, score in enumerate(scores) if score == max(scores)]
    if len(best) > 1:
        problem = tr(
            "the table may be in any of {sheets}; "
            "add the key 'sheet' beside 'file', as in \"{{file: {file}, sheet: NAME}}\"",
            sheets=listed(str(grids[n].sheet) for n in best),
            file=path.name,
        )
        raise TableNotFoundError(f"{path}: {problem}")
    return best[0]


class _HeaderScore(NamedTuple):
    """How much a row looks like the header. An earlier field outweighs the later ones."""

    known_headings: float
    only_words_over_values: bool
    words: int


def _find_header(grid: Grid, expected: set[str], header_row: int | None) -> int:
    """Return the header's position: the row that the user gave, or else the one that looks most like a header."""
    if header_row:
        if header_row not in grid.lines:
            problem = tr("header_row {row} is empty or past the end; give the headings' row", row=header_row)
            raise InputError(f"{grid.name}: {problem}")
        return grid.lines.index(header_row)
    top = [filled(row) for row in grid.rows.part(0, TOP_ROWS)]
    scores = {}
    for n, (row, below) in enumerate(pairwise([*top, []])):
        if score := _score_as_header(row, below, expected):
            scores[n] = score
    if not scores:
        problem = tr("no header was found; add a first row that names the columns, or one that has a year over each")
        raise TableNotFoundError(f"{grid.name}: {problem}")
    best = max(scores, key=lambda n: scores[n])
    return top.index(top[best])  # of a header that is repeated, the first


def _score_as_header(row: list[str], below: list[str], expected: set[str]) -> _HeaderScore | None:
    """Score the filled cells of a row, given those of the next. A row that cannot be a header gives None."""
    if is_value(row[0]):
        return None
    known = len(expected & _keys(row))
    words = len([cell for cell in row if not is_value(cell)])
    if 2 * words <= len(row) and known < 2:
        return None
    over_values = any(map(is_value, below))
    if over_values and row[0].endswith(":") and below[0].endswith(":"):
        over_values = False  # a list of `Unit:`, `Multiplier:` and the like, as above the Fed's H.15
    if known == 1 and not over_values:  # one known word may be a title
        return _HeaderScore(0.5, False, words)
    return _HeaderScore(known, over_values and words == len(row), words)


def _table_across(grid: Grid, dates_at: int, options: TableOptions) -> Table:
    """Return the table of a sheet whose dates run across a row, with the sheet's columns taken as rows."""
    columns = list(zip_longest(*grid.rows.part(dates_at), fillvalue=""))
    upright = grid._replace(rows=Rows(columns), lines=range(1, len(columns) + 1), open_ended=False, looks=Looks())
    upright = _without_blank_rows(upright)
    label_rows = [row for row in upright.rows.part(0, 2) if not is_date(text(row[0]))]
    header_at = 1 if len(label_rows) == 2 else 0
    return _frame(upright, header_at, options, across=True)


def _frame(grid: Grid, header_at: int, options: TableOptions, across: bool = False) -> Table:
    """Cut the table out of a sheet, given its header's position.

    The data runs from the header to any closing notes. Its rows are made equally wide, and a column with neither a
    heading nor data is dropped. The texts above and below are kept as titles.
    """
    end = _end_of_data(grid, header_at)
    rows = grid.rows.part(header_at + 1, end)
    lines = grid.lines[header_at + 1 : end]
    top = [list(map(text, row)) for row in grid.rows.part(0, header_at + 1)]  # the title rows, then the header

    headed_width = _headed_width(top)
    _refuse_cut_off(grid, rows, lines, headed_width)
    width = headed_width if grid.delimited else len(top[-1])
    if max(rows.widths(), default=0) > width:
        width = _width_with_side_notes(grid, header_at, rows, lines, width)
    if width > _MAX_COLUMNS:
        problem = tr("the table is over the limit of {most:,} columns; keep only those needed", most=_MAX_COLUMNS)
        raise InputError(f"{grid.name}: {problem}")

    rows, places = _filled_columns(rows, top[-1], width)
    *above, header = [_headings_at(row, places) for row in top]
    around = [*grid.rows.part(0, header_at), *grid.rows.part(end)]
    titles = [cell for row in around for cell in filled(row)]
    return Table(grid, options, header, above, rows, lines, across, titles, places)


def _end_of_data(grid: Grid, header_at: int) -> int:
    """Return the position after the last row that is not a closing note."""
    width = len(grid.rows[header_at])
    end = len(grid.rows)
    while end > header_at + 1 and _is_note(grid.rows[end - 1], width):
        end -= 1
    return end


def _is_note(row: Row, width: int) -> bool:
    """Tell whether a row is a comment or a credit. One that has a value or fills the table is always data."""
    cells = filled(row)
    fills_the_table = width > 2 and len(cells) == width
    return bool(_NOTE.match(cells[0])) and not fills_the_table and not any(map(is_value, cells[1:]))


def _headed_width(top: list[list[str]]) -> int:
    """Count the columns up to the last with a heading, which may stand in the two rows over the header."""
    header = top[-1]
    heading_rows = [row for row in top[-3:] if len(row) <= len(header)]
    return max(index + 1 for row in heading_rows for index, cell in enumerate(row) if cell)


def _refuse_cut_off(grid: Grid, rows: Rows, lines: Sequence[int], width: int) -> None:
    """Refuse a last row that starts like the others and stops short of them, as when a download breaks off."""
    if not grid.delimited or len(rows) < 2:
        return
    last = rows[-1]
    if len(last) >= min(width, len(rows[-2])):
        return
    start = text(last[0])
    starts_alike = start[:1].isdigit() or any(text(row[0]).startswith(start) for row in rows.part(0, -1))
    if starts_alike or (grid.open_ended and any(map(is_value, filled(last)))):
        problem = tr(
            "the file is cut off, with {cells} of {width} cells in its last row; "
            "download it again, or complete that row",
            cells=len(last),
            width=width,
        )
        raise grid.fault(lines[-1], problem)


def _width_with_side_notes(grid: Grid, header_at: int, rows: Rows, lines: Sequence[int], width: int) -> int:
    """Return the width that takes in any notes beside the table, refusing cells that a stray delimiter pushed out."""
    header_cells = len(grid.rows[header_at])
    widest = width
    for row, line in zip(rows, lines, strict=True):
        if len(row) <= width or not filled(row[width:]):
            continue
        beside = text(row[width])
        split_at_a_comma = grid.commas and len(row) > header_cells
        pushed_out = beside != "" and (is_value(beside) or split_at_a_comma)
        if not pushed_out:
            widest = max(widest, len(row))
        elif any(map(is_value, filled(row))):
            problem = tr(
                "there are more cells than the {width} headings of row {row}; "
                "name every column, and put in quotes any cell that holds the delimiter",
                width=width,
                row=grid.lines[header_at],
            )
            raise grid.fault(line, problem)
    return widest


def _filled_columns(rows: Rows, header: list[str], width: int) -> tuple[Rows, list[int]]:
    """Keep those of the first `width` columns that have a heading or data. Return the rows, and the columns' places."""
    if rows.widths() - {width}:
        rows = Rows([row[:width] + ("",) * (width - len(row)) for row in rows])
    headed = {place for place, heading in enumerate(header) if heading}
    places = [place for place in range(width) if place in headed or any(text(row[place]) for row in rows)]
    if len(places) < width:
        rows = Rows([[row[place] for place in places] for row in rows])
    return rows, places


def _headings_at(row: list[str], places: list[int]) -> list[str]:
    """Return a row's texts at some places, each on one line."""
    return [" ".join(row[place].split()) if place < len(row) else "" for place in places]
