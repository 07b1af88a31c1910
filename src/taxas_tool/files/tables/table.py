"""A table with a header, whose columns are parsed on request."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any

from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, bilingual_plural, tr
from taxas.methods.fields import Caution
from taxas.notation.dates import Order
from taxas_tool.files.tables.cells import (
    UNSAVED,
    Cell,
    CellError,
    Percent,
    name_lines,
    quoted,
    shown,
    text,
    unsaved_problem,
)
from taxas_tool.files.tables.conversions import Conversion, conversion_cautions
from taxas_tool.files.tables.dates import Days, is_date, parse_dates, proven_order
from taxas_tool.files.tables.numbers import NO_QUOTE, Numbers, is_number, parse_numbers, proven_marks
from taxas_tool.files.tables.options import TableOptions
from taxas_tool.files.tables.storage import Grid, Rows

_SAMPLE = 2000  # rows in which other columns are searched for a decimal mark or a date order


@dataclass(frozen=True)
class Table:
    """Data rows under their headings. `lines` holds each row's number in the file, as the user sees it."""

    grid: Grid
    options: TableOptions
    header: list[str]
    above: list[list[str]]  # the title rows, aligned with the header
    rows: Rows
    lines: Sequence[int]
    across: bool = False  # the file's columns were taken as rows
    titles: Sequence[str] = ()  # every text above and below the table
    places: Sequence[int] = ()  # each column's position in the file
    cautions: list[Caution | Conversion] = field(default_factory=list)  # noted as it is read; shared with its parts

    @property
    def name(self) -> str:
        """The file and the sheet, for an error."""
        return self.grid.name

    def column_noun(self, count: int = 1) -> Bilingual:
        """Return what some of the table's columns are in the file: `column` or `columns`, or rows if it is across."""
        if self.across:
            return bilingual_plural("row", "rows", count)
        return bilingual_plural("column", "columns", count)

    def name_rows(self, positions: Sequence[int]) -> Bilingual:
        """Name some rows as the file has them: `rows 2, 5`, or `column C` if it is across."""
        return name_lines([self.lines[position] for position in positions], as_columns=self.across)

    def place(self, position: int | None = None, index: int | None = None) -> str:
        """Name the file, and a row, a column or the cell where they meet, for an error."""
        parts = [self.name]
        if position is not None:
            parts.append(str(self.name_rows([position])))
        if index is not None:
            heading = quoted(self.header[index]) if self.header[index] else index + 1
            parts.append(f"{self.column_noun()} {heading}")
        return ", ".join(parts)

    def fault(self, position: int, index: int, problem: object) -> InputError:
        """Return an error that names a cell. In a formula with no saved result, that is the problem."""
        if self.rows[position][index] == UNSAVED:
            problem = unsaved_problem()
        return InputError(f"{self.place(position, index)}: {problem}")

    def caution(
        self, finding: Bilingual, mend: Bilingual | None = None, *, decisive: bool = False, unless: str = ""
    ) -> None:
        """Note that something in the table may be a mistake.

        The `finding` follows the file's name, so its Portuguese has no capital and no full stop; the mend's has both.
        """
        self.cautions.append(Caution.of(finding, mend, decisive=decisive, unless=unless))

    def cautions_in(self, path: Path) -> list[Caution]:
        """Return the cautions, each once, under the file's name without its folder, since a document prints them."""
        place = Bilingual(shown(path.name), f"Arquivo {shown(path.name)}")
        if self.grid.sheet is not None:
            place = bilingual("{file}, sheet '{sheet}'", file=place, sheet=shown(self.grid.sheet))
        noted = list(dict.fromkeys(self.cautions))
        cautions = [item for item in noted if isinstance(item, Caution)]
        cautions += conversion_cautions(item for item in noted if isinstance(item, Conversion))
        return [
            replace(
                caution,
                english=f"{place.english}: {caution.english}",
                portuguese=f"{place.portuguese}: {caution.portuguese}.",
            )
            for caution in cautions
        ]

    @contextmanager
    def _naming_the_cell(self, index: int) -> Iterator[None]:
        """Turn a fault in a column into an error that names the file, the row and the heading."""
        try:
            yield
        except CellError as error:
            raise self.fault(error.position, index, error) from None

    def take(self, positions: Iterable[int]) -> "Table":
        """Return the table with only these rows."""
        kept = list(positions)
        return replace(self, rows=self.rows.take(kept), lines=[self.lines[n] for n in kept])

    def cells(self, index: int) -> Sequence[Cell]:
        """Return a column as trimmed text and stored numbers."""
        if self.grid.delimited:
            return self.texts(index)
        return [cell.strip() if isinstance(cell, str) else cell for cell in self.rows.column(index)]

    def texts(self, index: int) -> list[str]:
        """Return a column as trimmed text."""
        if index not in self._texts:
            trim: Callable[[Any], str] = str.strip if self.grid.delimited else text
            self._texts[index] = list(map(trim, self.rows.column(index)))
        return self._texts[index]

    @cached_property
    def _texts(self) -> dict[int, list[str]]:
        """The columns that `texts` has already trimmed."""
        return {}

    @cached_property
    def marks(self) -> set[str]:
        """The decimal marks in use, leaving out months like 2020.01 and numbered items like 1.2 in a first column."""
        cells = {cell for row in self.rows.part(0, _SAMPLE) for cell in row[1:] if isinstance(cell, str)}
        return proven_marks(cell for cell in cells if not is_date(cell.strip()))

    @cached_property
    def has_percent_signs(self) -> bool:
        """Whether some number on the sheet is written or shown with a % sign."""
        for row in self.grid.rows.part(0, _SAMPLE):
            for cell in row:
                if isinstance(cell, Percent):
                    return True
                if isinstance(cell, str) and "%" in cell and is_number(cell.strip()):
                    return True
        return False

    def numbers(self, index: int, blanks: frozenset[str] = NO_QUOTE, small: bool = False) -> Numbers:
        """Return a column's numbers. In a `small` column, such as one of rates, `1.234` cannot be thousands."""
        cells = self.cells(index)
        marks = cache(lambda: proven_marks(cells) or self.marks)

        def decimal_mark_of(written: str) -> str:
            separator = written[-4]  # as in 1.234
            if small:
                return separator
            if len(marks()) == 1:
                return min(marks())
            raise ValueError(
                tr(
                    "'{written}' is ambiguous, since nothing shows whether '{separator}' marks thousands or decimals; "
                    "add the key 'decimal: comma' or 'decimal: point' beside 'file', "
                    'as in "{{file: NAME.csv, decimal: comma}}", or drop the thousands separators',
                    written=written,
                    separator=separator,
                )
            )

        with self._naming_the_cell(index):
            return parse_numbers(cells, blanks, self.options.decimal, decimal_mark_of)

    def dates(self, index: int) -> Days:
        """Return a column's dates, with NaT for an empty cell."""
        texts = self.texts(index)

        def order() -> Order | None:
            others = (text(cell) for row in self.rows.part(0, _SAMPLE) for cell in row)
            return self.options.dates or proven_order(texts) or proven_order(others)

        with self._naming_the_cell(index):
            return parse_dates(texts, order, self.grid.from_1904)
