"""A sheet whose dates or years run across the columns, with a line of figures in each row."""

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from taxas.language import tr
from taxas.notation.dates import read_date
from taxas.notation.words import fold
from taxas_tool.files.tables.cells import Row, filled, key, text
from taxas_tool.files.tables.dates import are_consecutive, year_in
from taxas_tool.files.tables.numbers import is_number, is_value
from taxas_tool.files.tables.options import TableOptions
from taxas_tool.files.tables.stacked import GROUP_MARK, is_known, stack
from taxas_tool.files.tables.storage import TOP_ROWS, Grid, Rows
from taxas_tool.files.tables.table import Table
from taxas_tool.files.tables.units import is_unit

_MAX_LINES = 2000  # of a sheet whose years run across
_CALENDAR = 1900  # a year from this on is no count of years
_SIGN = re.compile(r"[-–—−+=/±() ]+")  # a column may hold each line's sign


def row_of_dates(grid: Grid) -> int | None:
    """Return the position of the dates that run across a sheet, or None if they do not.

    It is the first row with several values, if these are three or more steady dates beside at most two labels.
    """
    for n, row in enumerate(grid.rows.part(0, TOP_ROWS)):
        cells = filled(row)
        values = [cell for cell in cells if is_value(cell)]
        if len(values) < 2:
            continue
        labels = len(cells) - len(values)
        return n if len(values) > 2 and labels <= 2 and _are_steady_dates(values) else None
    return None


def _are_steady_dates(texts: list[str]) -> bool:
    """Tell whether texts are all dates that go one way, at most a year apart."""
    days = [day for day in map(read_date, texts) if day]
    if len(days) < len(texts):
        return False
    steps = {(after - before).days for before, after in pairwise(days)}
    return all(0 < step <= 366 for step in steps) or all(-366 <= step < 0 for step in steps)


def find_years(grid: Grid, headings: Sequence[str], expected: set[str], header_row: int | None) -> "YearsAcross | None":
    """Return a sheet by its longest row of years, or None if it has none. `headings` may label that row.

    Of two numberings, such as 1, 2, 3 and 2026, 2027, 2028, it takes the one with the earlier heading, or the first.
    """
    if len(grid.rows) > _MAX_LINES:
        return None
    year_keys = [key(heading) for heading in headings]
    sought = [n for n, line in enumerate(grid.lines) if line == header_row] or range(min(TOP_ROWS, len(grid.rows)))
    of_each_row = {n: _years_in(grid.rows[n], year_keys) for n in sought}
    found = {n: years for n, years in of_each_row.items() if years}
    if not found:
        return None

    def merit(n: int) -> tuple[int, int]:
        ranks = [year_keys.index(key(cell)) for cell in filled(grid.rows[n]) if key(cell) in year_keys]
        return len(found[n]), -min(ranks, default=len(year_keys))

    best = max(found, key=merit)
    return YearsAcross(grid, best, found[best], headings, expected)


def _years_in(row: Row, year_keys: Collection[str]) -> dict[int, int]:
    """Return a row's years by their columns; or nothing, unless its label says so or they follow one another."""
    years = {}
    labels = []
    for column, written in enumerate(map(text, row)):
        year = year_in(written) if written else None
        if year is not None:
            years[column] = year
        elif is_value(written):
            return {}
        elif written:
            labels.append(written)
    is_labelled = not set(map(key, labels)).isdisjoint(year_keys)
    are_worded = not any(is_value(text(row[column])) for column in years)  # as in `Ano 1`
    if len(years) > 1 and (is_labelled or are_worded):
        return years
    return years if are_consecutive(list(years.values())) else {}


def _words_of(cell: str) -> str:
    """Return a label, or nothing for a code or a sign."""
    return cell if fold(cell) and not is_number(cell) else ""


@dataclass(frozen=True)
class YearsAcross:
    """A sheet with a row of years. To their left stand the lines' labels, and perhaps codes, units and totals."""

    grid: Grid
    years_at: int  # the position of the row of years
    years: dict[int, int]  # by column
    year_headings: Sequence[str]
    expected: set[str]  # the keys of the known headings

    @cached_property
    def _texts(self) -> list[list[str]]:
        """Every row's texts, each on one line, with the rows made equally wide."""
        width = max(self.grid.rows.widths())
        rows = [[" ".join(text(cell).split()) for cell in row] for row in self.grid.rows]
        return [row + [""] * (width - len(row)) for row in rows]

    def _below(self, column: int) -> list[str]:
        """Return what a column holds under the years."""
        return [row[column] for row in self._texts[self.years_at + 1 :] if row[column]]

    def _heading(self, column: int) -> str:
        """Return what heads a column: its cell among the years or, as when it is merged, the one above."""
        own = self._texts[self.years_at][column]
        if own or self.years_at == 0 or not self._below(column):
            return own
        return self._texts[self.years_at - 1][column]

    @cached_property
    def _known_by_column(self) -> list[int]:
        """How many known headings each column to the left of the years holds."""
        lines = self.expected - set(map(key, self.year_headings))
        columns = range(min(self.years))
        return [len({cell for cell in self._below(column) if is_known(cell, lines)}) for column in columns]

    @property
    def known_lines(self) -> int:
        """How many lines have a known heading."""
        return sum(self._known_by_column)

    @property
    def is_plainly_yearly(self) -> bool:
        """Whether it has a run of years with room for labels beside it, even if no label is known."""
        return min(self.years) > 0 and len(self.years) > 2 and are_consecutive(list(self.years.values()))

    @cached_property
    def _unit_columns(self) -> list[int]:
        """The columns that give each line's unit."""
        columns = []
        for column in range(len(self._texts[0])):
            cells = [cell for cell in self._below(column) if not _SIGN.fullmatch(cell)]
            is_headed_so = key(self._heading(column)) in ("unidade", "unidades", "unid", "un", "unit", "units")
            if column not in self.years and (is_headed_so or 2 * sum(map(is_unit, cells)) > len(cells)):
                columns.append(column)
        return columns

    @cached_property
    def _label_columns(self) -> list[int]:
        """The columns up to the one with most known headings, and any of words and with no heading just after it."""
        last = self._known_by_column.index(max(self._known_by_column))
        for column in range(last + 1, min(self.years)):
            cells = self._below(column)
            is_of_words = 2 * sum(map(is_number, cells)) <= len(cells)
            if not is_of_words or (self._texts[self.years_at][column] and not self._known_by_column[column]):
                break
            last = column
        return [column for column in range(last + 1) if column not in self._unit_columns]

    @cached_property
    def _data_columns(self) -> list[int]:
        """The years, and any other column that holds something, such as a total."""
        others = {*self._label_columns, *self._unit_columns}
        columns = [column for column in range(len(self._texts[0])) if column not in others]
        return [column for column in columns if column in self.years or self._below(column)]

    def _worded_labels(self) -> list[str]:
        """Return the words that label each row. Of several columns of words, the first holds the groups."""
        words = [[_words_of(row[column]) for column in self._label_columns] for row in self._texts]
        worded = [n for n, column in enumerate(zip(*words[self.years_at + 1 :], strict=True)) if any(column)]
        if len(worded) < 2:
            return [" ".join(filter(None, row)) for row in words]
        groups = [row[worded[0]] for row in words]
        items = [" ".join(filter(None, row[worded[1] :])) for row in words]
        below = self.years_at + 1  # a title is no group of the lines under the years
        above = stack(groups[:below], items[:below], self.expected)
        return above + stack(groups[below:], items[below:], self.expected)

    def _labels(self) -> list[str]:
        """Return each row's heading, from its sign, its words and its unit."""
        headings = []
        for words, row in zip(self._worded_labels(), self._texts, strict=True):
            signs = [row[column] for column in self._label_columns if _SIGN.fullmatch(row[column])]
            units = [f"({row[column].strip('()')})" for column in self._unit_columns if row[column].strip("-–—")]
            headings.append(" ".join([*signs, words, *units]) if words else "")
        return headings

    def _is_line(self, position: int, label: str) -> bool:
        """Tell a line of figures from a title, a note or the heading of a section."""
        row = self._texts[position]
        if position < self.years_at:
            cells = [row[column] for column in self.years if row[column]]
            enough = 1 if is_known(label, self.expected) else 2
            return label != "" and len(cells) >= enough and all(map(is_value, cells))
        cells = [row[column] for column in self._data_columns if row[column]]
        return is_known(label, self.expected) or any(map(is_value, cells)) or bool(label and cells)

    def _repeats_the_years(self, position: int) -> bool:
        """Tell whether a row is the years again, over another block. Other years in such a row are refused."""
        year_keys = list(map(key, self.year_headings))
        years = _years_in(self.grid.rows[position], year_keys)
        label = " ".join(self._texts[position][column] for column in self._label_columns).strip()
        if not years or (is_known(label, self.expected) and key(label) not in year_keys):
            return False
        if years == self.years:
            return True
        are_calendar_years = min(years.values()) >= _CALENDAR
        heads_a_block = are_calendar_years or label == "" or key(label) in year_keys
        is_other_numbering = years.keys() == self.years.keys() and (
            are_calendar_years != (min(self.years.values()) >= _CALENDAR)
        )
        if heads_a_block and not is_other_numbering and abs(position - self.years_at) > 1:
            problem = tr(
                "these years are not those of row {row}; keep one table, with each year in one column",
                row=self.grid.lines[self.years_at],
            )
            raise self.grid.fault(self.grid.lines[position], problem)
        return False

    def _refuse_cut_off(self) -> None:
        """Refuse a text that ends in the middle of its last line of figures, whose other years would be zeros."""
        rows = self.grid.rows
        is_short = len(rows[-1]) <= max(self.years) < len(rows[-2])
        if self.grid.open_ended and is_short and any(map(is_number, filled(rows[-1]))):
            problem = tr(
                "the file is cut off before the last year of its last row; save it again, or complete that row"
            )
            raise self.grid.fault(self.grid.lines[-1], problem)

    def _with_totals_named(self, labels: list[str]) -> list[str]:
        """Give a line that says only `Total` the heading of its section, which is the last row with no figures."""
        named = []
        section = ""
        for label, row in zip(labels, self._texts, strict=True):
            if not any(row[column] for column in self._data_columns):
                section = label
            is_bare_total = section != "" and key(label) in ("total", "subtotal")
            named.append(f"{section}{GROUP_MARK}{label}" if is_bare_total else label)
            if is_bare_total:
                section = ""
        return named

    def _turned(self, lines: list[int]) -> Rows:
        """Return a row for each column of data: its year, and then its cell in each of some lines."""
        cells = [self.grid.rows[position] for position in lines]
        rows = []
        for column in self._data_columns:
            year = str(self.years[column]) if column in self.years else self._heading(column)
            rows.append((year, *(row[column] if column < len(row) else "" for row in cells)))
        return Rows(rows)

    def table(self, options: TableOptions) -> Table:
        """Return the table with a row for each year. What is neither a line nor the years is kept as titles."""
        self._refuse_cut_off()
        labels = self._with_totals_named(self._labels())
        lines = []
        titles = [self._texts[self.years_at][column] for column in self._label_columns]
        for position, label in enumerate(labels):
            if position == self.years_at or self._repeats_the_years(position):
                continue
            if self._is_line(position, label):
                lines.append(position)
            else:
                titles += self._texts[position]

        turned = self.grid._replace(rows=self._turned(lines), looks=self.grid.looks.turned())
        return Table(
            turned,
            options,
            header=[self.year_headings[0], *(labels[position] for position in lines)],
            above=[],
            rows=turned.rows,
            lines=[column + 1 for column in self._data_columns],
            across=True,
            titles=list(filter(None, titles)),
            places=[self.grid.lines[position] - 1 for position in (self.years_at, *lines)],
        )
