"""A table with a header, whose columns are parsed on request."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Any, NamedTuple

from taxas.errors import InputError
from taxas.methods.fields import Caution
from taxas.notation.dates import Order
from taxas_tool.files.tables.cells import Cell, CellError, Percent, in_quotes, shown, text
from taxas_tool.files.tables.dates import Days, is_date, parse_dates, proven_order
from taxas_tool.files.tables.numbers import NO_QUOTE, Numbers, is_number, parse_numbers, proven_marks
from taxas_tool.files.tables.options import TableOptions
from taxas_tool.files.tables.storage import Grid, Rows

_SAMPLE = 2000  # rows in which other columns are searched for a decimal mark or a date order
_MAX_NAMED = 8  # rows that a message lists
_MAX_CONVERTED = 4  # columns that a conversion lists
_IN_PORTUGUESE = {"percent": "%", "bp": "pontos-base", "fractions": "frações"}  # other units have one name


class Conversion(NamedTuple):
    """A column whose unit was changed. Those changed alike share one caution."""

    heading: str
    unit: str
    target: str
    by_title: bool


def _said_once(conversions: list[Conversion]) -> list[Caution]:
    """Return one caution for each change of unit, which names its columns."""
    headings: dict[tuple[str, str, bool], list[str]] = {}
    for conversion in conversions:
        headings.setdefault((conversion.unit, conversion.target, conversion.by_title), []).append(conversion.heading)
    cautions = []
    for (unit, target, by_title), converted in headings.items():
        names, nomes = in_quotes(converted[:_MAX_CONVERTED])
        more = len(converted) - _MAX_CONVERTED
        if more > 0:
            names, nomes = f"{names} and {more} more", f"{nomes} e mais {more}"
        was, teve = ("was", "teve") if len(converted) == 1 else ("were", "tiveram")
        why, conforme = (", as a title or a note says,", ", conforme um título ou uma nota,") if by_title else ("", "")
        unidade = _IN_PORTUGUESE.get(unit, unit)
        destino = _IN_PORTUGUESE.get(target, target)
        cautions.append(
            Caution(
                f"{names} {was} read in {unit}{why} and converted to {target}",
                f"{nomes} {teve} os valores lidos em {unidade}{conforme} e convertidos para {destino}",
            )
        )
    return cautions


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
        return self.grid.name

    @property
    def column_noun(self) -> tuple[str, str]:
        """What one of the table's columns is in the file, in English and in Portuguese."""
        return ("row", "linha") if self.across else ("column", "coluna")

    def name_rows(self, positions: Sequence[int]) -> tuple[str, str]:
        """Name some rows as the file has them, in English and in Portuguese: `rows 2, 5`, or `column C` if across."""
        lines = [self.lines[position] for position in positions[:_MAX_NAMED]]
        if self.across:
            from xlsxwriter.utility import xl_col_to_name  # slow to import

            listed = ", ".join(xl_col_to_name(line - 1) for line in lines)
        else:
            listed = ", ".join(map(str, lines))
        if len(positions) > _MAX_NAMED:
            listed += ", ..."
        english, portuguese = ("column", "coluna") if self.across else ("row", "linha")
        s = "s" if len(positions) > 1 else ""
        return f"{english}{s} {listed}", f"{portuguese}{s} {listed}"

    def place(self, position: int | None = None, index: int | None = None) -> str:
        """Name the file, and a row, a column or the cell where they meet, for an error."""
        parts = [self.name]
        if position is not None:
            parts.append(self.name_rows([position])[0])
        if index is not None:
            heading = f"'{self.header[index]:.60}'" if self.header[index] else index + 1
            parts.append(f"{self.column_noun[0]} {heading}")
        return ", ".join(parts)

    def fault(self, position: int, index: int, problem: object) -> InputError:
        """Return an error that names a cell."""
        return InputError(f"{self.place(position, index)}: {problem}")

    def caution(self, english: str, portuguese: str, decisive: bool = False) -> None:
        """Note that something in the table may be a mistake."""
        self.cautions.append(Caution(english, portuguese, decisive))

    def cautions_in(self, path: Path) -> list[Caution]:
        """Return the cautions, each once, under the file's name without its folder, since a document prints them."""
        in_english = shown(path.name)
        in_portuguese = f"Arquivo {in_english}"
        if self.grid.sheet is not None:
            in_english += shown(f", sheet '{self.grid.sheet}'")
            in_portuguese += shown(f", aba “{self.grid.sheet}”")
        noted = list(dict.fromkeys(self.cautions))
        cautions = [item for item in noted if isinstance(item, Caution)]
        cautions += _said_once([item for item in noted if isinstance(item, Conversion)])
        return [
            replace(
                caution,
                english=f"{in_english}: {caution.english}",
                portuguese=f"{in_portuguese}: {caution.portuguese}.",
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
                f"'{written}' is ambiguous, since nothing shows whether '{separator}' marks thousands or decimals; "
                "add the key 'decimal: comma' or 'decimal: point' beside 'file', or drop the thousands separators"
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
