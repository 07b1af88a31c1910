"""A workbook before it is a file: sheets of cells, the names that formulas use, and the rules that inputs obey.

Formulas are written as in Excel, without the `=`. Functions are in upper case and names in lower case. In a table,
`[balance]` is this row's cell in that column, `[balance-1]` the one above and `[balance+1]` the one below;
`[months_balance]` is the matching row of another table, `months`.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Generic, Literal, NamedTuple

from taxas.cases.case import Case
from taxas.methods.fields import Caution, Spec
from taxas.methods.method import P, R

Style = Literal["plain", "heading", "header", "input", "default", "idle", "name", "status", "caution", "headline"]
FIRST_ROW = 3  # below the title, the standing and the status line
# It dates the subsidy's results, and is shown beside them; it is no result to compare or to vary.
VALUATION_YEAR = Spec("Valores presentes em 31 de dezembro de", "year")


@dataclass(frozen=True, eq=False)
class Formula:
    """A formula's text, and the table that its references in square brackets are relative to."""

    text: str
    table: str = ""
    top: int = 0  # the table's first row


class Cell(NamedTuple):
    """A cell's content, and how it looks."""

    content: Formula | str | float | None
    kind: str = "text"  # a kind of `Spec`, or another key of the writer's number formats
    style: Style = "plain"


class Paragraph(NamedTuple):
    """A row of text across the sheet."""

    text: str
    style: Style = "plain"


class Area(NamedTuple):
    """What a name refers to: one cell, or `height` rows."""

    sheet: "Sheet"
    top: int
    left: int
    height: int | None = None
    width: int = 1

    def content(self, down: int = 0) -> Formula | str | float | None:
        """Return what the first column holds, `down` rows below the top."""
        return self.sheet.content(self.top + down, self.left)


class FormulaStep(NamedTuple):
    """A named formula. One that is a result of the note takes its label and unit from there."""

    name: str
    formula: str
    source: str = ""
    spec: Spec | None = None


class Column(NamedTuple):
    """A table's column: one formula for all rows, or a formula or a constant for each."""

    key: str
    label: str
    kind: str
    content: str | Sequence[Formula | str | float | None]
    first: str = ""  # the first row's formula, where it differs
    style: Style = "plain"

    def cells(self, table: str, top: int, height: int) -> list[Cell]:
        """Return the column's cells, with each formula told which table it stands in."""
        if isinstance(self.content, str):
            first = Formula(self.first or self.content, table, top)
            later = Formula(self.content, table, top)
            return [Cell(first, self.kind, self.style)] + [Cell(later, self.kind, self.style)] * (height - 1)
        cells = []
        for content in self.content:
            if isinstance(content, Formula):
                content = Formula(content.text, table, top)
            cells.append(Cell(content, self.kind, self.style))
        return cells


class Rule(NamedTuple):
    """A condition that must hold, and what the workbook says when it does not."""

    condition: str
    message: str
    blocks: bool  # withholds the results; otherwise it is only a caution
    decisive: bool = False  # as a `Caution` is: the page says it first


@dataclass(eq=False)
class Sheet:
    """A sheet that is filled from the top down; `end` is its first free row."""

    blueprint: "Blueprint"
    title: str
    widths: list[int] = field(default_factory=list)
    rows: dict[int, Paragraph | Sequence[Cell]] = field(default_factory=dict)
    headers: list[int] = field(default_factory=list)
    validations: list[tuple[Area, Mapping[str, Any]]] = field(default_factory=list)
    end: int = FIRST_ROW
    hidden: bool = False

    def content(self, row: int, column: int) -> Formula | str | float | None:
        """Return what a cell holds, or None where the row is empty or a paragraph."""
        cells = self.rows.get(row)
        if cells is None or isinstance(cells, Paragraph):
            return None
        return cells[column].content

    def add(self, row: Paragraph | Sequence[Cell]) -> None:
        self.rows[self.end] = row
        self.end += 1

    def section(self, heading: str, *paragraphs: str) -> None:
        """Add a blank row, a heading and its paragraphs."""
        self.end += 1
        self.add(Paragraph(heading, "heading"))
        for text in paragraphs:
            self.add(Paragraph(text))

    def header(self, widths: Mapping[str, int]) -> None:
        """Add a row of column headings, and widen the columns to suit."""
        self.headers.append(self.end)
        self.add([Cell(label, style="header") for label in widths])
        self.widths += [0] * (len(widths) - len(self.widths))
        for column, width in enumerate(widths.values()):
            self.widths[column] = max(self.widths[column], width)

    def steps(self, heading: str, *steps: FormulaStep) -> None:
        """Add named formulas, one a row, each with its text beside it for readers of a printed copy."""
        self.section(heading)
        widths = {"Etapa": 46, "Nome": 38, "Valor": 16, "Unidade": 13, "Fórmula": 62, "Fonte": 20}
        if not any(step.source for step in steps):
            del widths["Fonte"]
        self.header(widths)
        for step in steps:
            spec = step.spec or self.blueprint.case.note.outputs[step.name]
            self.blueprint.define(step.name, Area(self, self.end, 2))
            cells = [
                Cell(spec.label),
                Cell(step.name, style="name"),
                Cell(Formula(step.formula), spec.kind),
                Cell(spec.unit),
                Cell(step.formula, style="name"),
            ]
            if "Fonte" in widths:
                cells.append(Cell(step.source))
            self.add(cells)

    def table(self, name: str, *columns: Column, widths: Mapping[str, int] | None = None) -> None:
        """Add a table as long as its first column, and name each column `name_key`."""
        widths = widths or {}
        self.header({column.label: widths.get(column.key, 15) for column in columns})
        top = self.end
        height = len(columns[0].content)
        cells_by_column = [column.cells(name, top, height) for column in columns]
        for row in zip(*cells_by_column, strict=True):
            self.add(row)
        for left, column in enumerate(columns):
            self.blueprint.define(f"{name}_{column.key}", Area(self, top, left, height))


@dataclass
class Blueprint(Generic[P, R]):
    """The workbook of a case, as its layout describes it."""

    case: Case[P, R]
    sheets: list[Sheet] = field(default_factory=list)
    names: dict[str, Area] = field(default_factory=dict)
    rules: list[Rule] = field(default_factory=list)
    fixed: list[str] = field(default_factory=list)  # what only a new export can change
    observations: list[str] = field(default_factory=list)  # shown under the results
    unused: set[str] = field(default_factory=set)  # parameters that feed no formula
    notice: str = ""  # shown on every sheet

    def sheet(self, title: str) -> Sheet:
        """Add an empty sheet after the others, and return it."""
        sheet = Sheet(self, title)
        self.sheets.append(sheet)
        return sheet

    def define(self, name: str, area: Area) -> None:
        """Give an area a name that formulas can use."""
        if name in self.names and self.names[name] != area:
            raise ValueError(f"the name {name} is taken")
        self.names[name] = area

    def height(self, column: str) -> int:
        """Return the number of rows of a named column."""
        return self.names[column].height or 0

    def item(self, column: str, number: int) -> str:
        """Name one cell of a column, counting from 1, and return the name."""
        area = self.names[column]
        name = f"{column}_{number}"
        self.define(name, Area(area.sheet, area.top + number - 1, area.left))
        return name

    def require(self, condition: str, message: str) -> None:
        """Add a rule that withholds the results when its condition fails."""
        self.rules.append(Rule(condition, message, blocks=True))

    def caution_unless(self, condition: str, message: str, decisive: bool = False) -> None:
        """Add a rule that shows a caution when its condition fails."""
        self.rules.append(Rule(condition, message, blocks=False, decisive=decisive))

    def add_caution(self, caution: Caution, unless: str) -> None:
        """Add a rule that shows one of the method's own cautions, unless a condition holds."""
        self.caution_unless(unless, caution.portuguese, caution.decisive)


def position_formula(cell: str, labels: Sequence[str], otherwise: int) -> str:
    """Return the formula of a cell's position among `labels`, from 1. Any other content gives `otherwise`."""
    formula = str(otherwise)
    for position in range(len(labels), 0, -1):
        if position != otherwise:
            formula = f'IF({cell}="{labels[position - 1]}",{position},{formula})'
    return formula
