"""Rows of cells, held so that a large file costs only the columns that are read."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from operator import itemgetter
from pathlib import Path
from typing import Any, NamedTuple, Self

import numpy as np

from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.files.tables.cells import Cell, Row, name_lines

TOP_ROWS = 60  # filled rows in which a header, or a row of dates or of years, is sought


@dataclass(frozen=True)
class Rows:
    """Rows that are already split into cells."""

    items: Any

    def __len__(self) -> int:
        return len(self.items)

    def __getitem__(self, position: int) -> Row:
        return tuple(self.items[position])

    def __iter__(self) -> Iterator[Row]:
        return map(self.__getitem__, range(len(self)))

    def part(self, start: int | None, stop: int | None = None, step: int = 1) -> Self:
        """Return a slice of the rows."""
        return replace(self, items=self.items[start:stop:step])

    def take(self, positions: Sequence[int]) -> Self:
        """Return the rows at some positions."""
        return replace(self, items=[self.items[n] for n in positions])

    def widths(self) -> set[int]:
        """Return the numbers of cells that the rows have."""
        return set(map(len, self.items))

    def column(self, index: int) -> Iterable[Cell]:
        """Return a column that every row has."""
        return map(itemgetter(index), self.items)

    def opening_empty(self) -> list[int]:
        """Return the positions of at least those rows whose first cell is empty."""
        return [n for n, row in enumerate(self.items) if not (row and str(row[0]).strip())]


@dataclass(frozen=True)
class TextRows(Rows):
    """Delimited text with no quotes, cut into cells on request.

    Cell k is `content[edges[k] + 1 : edges[k + 1]]`; each of `items` is a row's first cell and the next row's.
    """

    content: str
    codes: Any  # a byte for each character, with `?` for one outside Latin-1
    edges: Any
    delimiter: str

    @classmethod
    def of(cls, content: str, delimiter: str) -> Self:
        """Find where each cell and each row of a text ends."""
        if "\r" in content:
            content = content.replace("\r\n", "\n").replace("\r", "\n")
        if not content.endswith("\n"):
            content += "\n"
        codes = np.frombuffer(content.encode("latin-1", "replace"), np.uint8)
        cell_ends = np.flatnonzero((codes == ord(delimiter)) | (codes == ord("\n")))
        first_cells = np.r_[0, np.flatnonzero(codes[cell_ends] == ord("\n")) + 1]
        items = np.column_stack([first_cells[:-1], first_cells[1:]])
        return cls(items, content, codes, edges=np.r_[-1, cell_ends], delimiter=delimiter)

    def __getitem__(self, position: int) -> Row:
        before, end = self.edges[self.items[position]].tolist()
        return tuple(self.content[before + 1 : end].split(self.delimiter))

    def take(self, positions: Sequence[int]) -> Self:
        return replace(self, items=self.items[np.asarray(positions, dtype=int)])

    def widths(self) -> set[int]:
        rows_by_width = np.bincount(self.items[:, 1] - self.items[:, 0])
        return set(np.flatnonzero(rows_by_width).tolist())

    def column(self, index: int) -> Iterable[Cell]:
        content = self.content
        cells = self.items[:, 0] + index
        starts = (self.edges[cells] + 1).tolist()
        ends = self.edges[cells + 1].tolist()
        return [content[start:end] for start, end in zip(starts, ends, strict=True)]

    def opening_empty(self) -> list[int]:
        first_characters = self.codes[self.edges[self.items[:, 0]] + 1]
        suspects = [code for code in range(256) if chr(code).isspace() or chr(code) in ("?", self.delimiter)]
        return np.flatnonzero(np.isin(first_characters, suspects)).tolist()


class Looks(NamedTuple):
    """What a sheet shows beyond its values. Rows count from 1, and columns from 0."""

    merged: Sequence[tuple[range, range]] = ()  # the rows and the columns of each merged cell that has a value
    hidden: Collection[int] = ()  # rows
    labels: Mapping[tuple[int, int], str] = {}  # the text that a cell's number format adds, like `anos`

    def turned(self) -> "Looks":
        """Return the looks of the sheet with its columns taken as rows."""
        merged = [
            (range(columns.start + 1, columns.stop + 1), range(rows.start - 1, rows.stop - 1))
            for rows, columns in self.merged
        ]
        return Looks(merged, labels={(column + 1, row - 1): label for (row, column), label in self.labels.items()})


class Grid(NamedTuple):
    """The rows of a file or a sheet, before anything is known about a header."""

    path: Path
    rows: Rows
    lines: Sequence[int]  # each row's number, as the user sees it
    sheet: str | None = None  # given only where the file has several
    delimited: bool = False
    commas: bool = False  # the delimiter is also a decimal mark
    open_ended: bool = False  # the last line has no line end, as when a download stops
    hides_percent: bool = False  # a workbook whose number formats cannot be read
    looks: Looks = Looks()
    from_1904: bool = False  # a workbook that counts its days from 1904, as old Macs did

    @property
    def name(self) -> str:
        """The file and the sheet, as an error names them. It is in the user's language, so it is never stored."""
        if self.sheet is None:
            return str(self.path)
        return tr("{file}, sheet '{sheet}'", file=self.path, sheet=self.sheet)

    def fault(self, line: int, problem: object) -> InputError:
        """Return an error that names a row by its number in the file."""
        return InputError(f"{self.name}, {name_lines([line])}: {problem}")
