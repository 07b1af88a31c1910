"""Which columns of a table hold a role's dates and values."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NoReturn

from taxas.errors import InputError
from taxas.language import Bilingual, tr
from taxas.notation.hints import listed, one_line, suggest
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import key, text
from taxas_tool.files.tables.dates import is_date
from taxas_tool.files.tables.numbers import is_number
from taxas_tool.market.series.names import NameKind, SeriesName, name_of_another_series
from taxas_tool.market.series.roles import BRAZIL, DATES, Role
from taxas_tool.market.series.sources import Source

TITLE_ROWS = 3  # how far above its heading a column's own titles may stand
_CUT_NAME = 55  # releases 1.0.0 and 1.1.0 offered a long heading cut at 60 characters
_NOT_QUOTES = r"^pu\b|^vol(ume)?\b|^duration"


def _heading(table: Table, index: int) -> str:
    """Return a column's heading or, if that is blank, the first text above it."""
    return table.header[index] or next((row[index] for row in table.above if row[index]), "")


def headed(table: Table, names: Iterable[str], among: Iterable[int] | None = None) -> list[int]:
    """Return the columns under the first of `names` that any has, as its heading or in a row above it."""
    if among is None:
        among = range(len(table.header))
    exact: dict[str, list[int]] = {}
    loose: dict[str, list[int]] = {}
    for index in among:
        heading = _heading(table, index)
        exact.setdefault(fold(heading), []).append(index)
        loose.setdefault(key(heading), []).append(index)
    exact.pop("", None)  # a blank heading answers to no name
    loose.pop("", None)
    for name in names:
        if found := exact.get(fold(name)) or loose.get(key(name)):
            return found
    return []


def sheet_of(table: Table) -> str:
    """Return a table's sheet, where its workbook has several."""
    return table.grid.sheet or ""


def _spelt(table: Table, name: str, among: Sequence[int]) -> list[int]:
    """Return the columns that a user names. `EMBI+` is not `EMBI` where the table has both, so signs count first."""
    wanted = one_line(name)
    as_written = [index for index in among if _heading(table, index) == wanted]
    in_any_case = [index for index in among if _heading(table, index).casefold() == wanted.casefold()]
    return as_written or in_any_case or headed(table, [name], among)


def required(table: Table, name: str, setting: str, choices: Iterable[str] | None = None) -> list[int]:
    """Return the columns that a key of the sources file names, or that a table must have.

    Where there are none, the error offers the `choices` that the key may take.
    """
    if found := _spelt(table, name, range(len(table.header))):
        return found
    problem = f"{table.name}: {setting}: " + tr("no column is headed '{name}'", name=name)
    if choices is None:
        raise InputError(f"{problem}; " + tr("add it, or correct its heading"))
    raise InputError(f"{problem}. {suggest(name, choices)}".rstrip())


def headed_or_required(table: Table, names: Sequence[str], setting: str) -> int:
    """Return the first column under any of `names`. If there is none, the error asks for the first name."""
    found = headed(table, names) or required(table, names[0], setting)
    return found[0]


def _sampled_cells(table: Table, index: int) -> list[str]:
    """Return a column's filled cells in some 200 evenly spaced rows, which is enough to tell what it holds."""
    rows = table.rows.part(0, step=max(1, len(table.rows) // 200))
    cells = [text(row[index]) for row in rows]
    return [cell for cell in cells if cell]


def numeric(table: Table, among: Sequence[int]) -> list[int]:
    """Return the columns that hold numbers."""
    return [index for index in among if any(map(is_number, _sampled_cells(table, index)))]


def _looks_like_date(cell: str) -> bool:
    """Tell whether a cell is a date, even a mistyped one or a spreadsheet's serial number."""
    return is_date(cell) or bool(re.match(r"\d{5}|\d+[-/.]\d+[-/.]", cell))


def _holds_mostly_dates(table: Table, index: int) -> bool:
    with_digits = [cell for cell in _sampled_cells(table, index) if re.search(r"\d", cell)]
    dates = [cell for cell in with_digits if is_date(cell)]
    return len(dates) > len(with_digits) / 2


def date_headings(table: Table, taken: Sequence[int] = ()) -> list[str]:
    """Return the headings that the key `date_column` may take."""
    dated = [index for index in range(len(table.header)) if index not in taken and _holds_mostly_dates(table, index)]
    return [_heading(table, index) for index in dated if _heading(table, index)]


def date_columns(table: Table, source: Source, taken: Sequence[int]) -> list[int]:
    """Return the column of dates, or one for each block where series stand side by side."""
    if source.date_column:
        return required(table, source.date_column, "date_column", date_headings(table, taken))
    free = [index for index in range(len(table.header)) if index not in taken]
    for name in DATES:
        found = headed(table, [name], free)
        if found and any(map(_looks_like_date, _sampled_cells(table, found[0]))):
            return found
    for index in (0, 1):  # under an unknown heading, dates are looked for only at the left
        if index in free and _holds_mostly_dates(table, index):
            return [index]
    return []


def dates_of(dates: Sequence[int], index: int) -> int:
    """Return the date column that a value column belongs to: the nearest on its left."""
    return max((column for column in dates if column < index), default=dates[0])


def label(table: Table, dates: Sequence[int], index: int) -> str:
    """Return a column's heading, with the titles above it and above its dates."""
    titled = [index]
    if dates and dates_of(dates, index) != index:
        titled.append(dates_of(dates, index))
    words = [table.header[index]]
    for column in titled:
        words += [row[column] for row in table.above[-TITLE_ROWS:] if row[column]]
    return " ".join(words)


def own_names(table: Table, dates: Sequence[int], index: int) -> list[SeriesName]:
    """Return a column's heading, and then its heading with its titles."""
    return [SeriesName(NameKind.HEADING, table.header[index]), SeriesName(NameKind.TITLE, label(table, dates, index))]


def is_another_series(table: Table, role: Role, dates: Sequence[int], index: int) -> bool:
    """Tell whether a column's heading or its titles name a series that is not the role's."""
    return name_of_another_series(role, own_names(table, dates, index)) is not None


def _unique_names(table: Table, dates: Sequence[int], free: Sequence[int]) -> dict[int, Bilingual]:
    """Return a name for each column that no other has: its heading, or that with its titles, or with its position.

    A sources file may hold a position as either language offered it, so neither spelling can ever change.
    """
    headings = Counter(table.header[index] for index in free)
    names = {}
    for index in free:
        heading = table.header[index]
        names[index] = heading if heading and headings[heading] == 1 else one_line(label(table, dates, index))
    counts = Counter(names.values())
    unique = {}
    for index, name in names.items():
        if not name or counts[name] > 1 or headings[name] > 1:
            number = table.places[index] + 1
            unique[index] = Bilingual(f"{name} (column {number})".lstrip(), f"{name} (coluna {number})".lstrip())
        else:
            unique[index] = Bilingual(name, name)
    return unique


def _choices(
    table: Table, source: Source, role: Role, dates: Sequence[int], free: Sequence[int], among: Sequence[int]
) -> list[str]:
    """Return the names that the key `column` may take for some columns, less those that would then be refused."""
    names = _unique_names(table, dates, free)
    quotes = [index for index in numeric(table, among) if not re.search(_NOT_QUOTES, fold(table.header[index]))]
    if not source.is_declared_other:
        quotes = [index for index in quotes if not is_another_series(table, role, dates, index)]
    return [str(names[index]) for index in quotes]


def _asked_for(table: Table, name: str, dates: Sequence[int], free: Sequence[int]) -> list[int]:
    """Return the columns that the key `column` names: as a message offered, by heading, or by words of their titles."""
    names = _unique_names(table, dates, free)
    offered = [index for index, unique in names.items() if one_line(name) in (unique.english, unique.portuguese)]
    if found := offered or _spelt(table, name, free):
        return found
    ending = "" if len(name) >= _CUT_NAME else " "  # only a long name may stop inside a word
    return [index for index in free if f" {fold(name)}{ending}" in f" {fold(label(table, dates, index))} "]


def _under_usual_heading(table: Table, role: Role, among: Sequence[int]) -> list[int]:
    """Return the columns under a usual heading. One of several words may have more after it: `Taxa Compra 9:00`."""
    for name in role.columns:
        found = headed(table, [name], among)
        if not found and " " in name:
            found = [index for index in among if fold(table.header[index]).startswith(f"{fold(name)} ")]
        if found:
            return found
    return []


def _marked(table: Table, role: Role, dates: Sequence[int], among: list[int]) -> list[int]:
    """Narrow some columns by the series' name, its country and the variable's name; return none if no sign shows."""
    headings = {index: fold(table.header[index]) for index in among}
    labels = {index: fold(label(table, dates, index)) for index in among}
    country = "" if role.american else BRAZIL
    marked: list[int] = []
    for pattern, words in ((role.tag, labels), (country, headings), (country, labels), (role.variable, headings)):
        if pattern:
            remaining = marked or among
            if matching := [index for index in remaining if re.search(pattern, words[index])]:
                marked = matching
    return marked


def likeliest(table: Table, role: Role, dates: Sequence[int], candidates: list[int]) -> list[int]:
    """Narrow some columns by their names, and then by the usual headings.

    A sign that none of them shows is passed over. A column is never chosen only because the others are wrong.
    """
    possible = [index for index in candidates if not is_another_series(table, role, dates, index)] or candidates
    marked = _marked(table, role, dates, possible)
    return _under_usual_heading(table, role, marked or possible) or marked or candidates


def _continue_each_other(table: Table, role: Role, dates: Sequence[int], candidates: Sequence[int]) -> bool:
    """Tell whether columns are one series in blocks: all called the same, each with dates that no other spans."""
    names = {table.header[index] for index in candidates}
    if not all(role.is_tagged(fold(name)) for name in names):  # then only the titles say which series each is
        names = {label(table, dates, index) for index in candidates}
    if len(dates) < 2 or len(names) > 1:
        return False
    spans = []
    for index in candidates:
        column = dates_of(dates, index)
        dated = table.take(row for row, cell in enumerate(table.texts(column)) if is_date(cell))
        if dated.rows:
            days = dated.dates(column)
            spans.append((days.min(), days.max()))
    return all(earlier[1] < later[0] for earlier, later in pairwise(sorted(spans)))


def _refuse_unclear(table: Table, candidates: Sequence[int], choices: list[str], role: Role) -> NoReturn:
    """Refuse columns of which none, or more than one, may hold the values."""
    if role.named:
        problem = tr("several columns are headed '{heading}'; keep one of them", heading=table.header[candidates[0]])
        raise InputError(f"{table.name}: {problem}")
    if not choices:
        problem = tr(
            "none of the columns has numbers under a name that suits this role's series; give the right file, or "
            "declare this one with the key 'substitute: ITS NAME'"
        )
        raise InputError(f"{table.name}: {problem}")
    if role.is_bond:
        problem = tr(
            "nothing shows what each column holds; if each is a bond, head it with its maturity, like NTN-B "
            "15/05/2035, and if not, name one with the key 'column'"
        )
    elif len(choices) > 1 and len({table.header[index] for index in candidates}) == 1:
        problem = tr("several columns have one heading; name one with the key 'column'")
    else:
        problem = tr("nothing shows which column holds the values; name one with the key 'column'")
    hint = tr("Choose from: {names}.", names=listed(choices))
    raise InputError(f"{table.name}: {problem}. {hint}")


def value_columns(table: Table, source: Source, role: Role, dates: Sequence[int], free: Sequence[int]) -> list[int]:
    """Return the column that holds the role's values, refusing a table that leaves it unclear.

    There are several only where the series goes on in blocks side by side, each with its own dates.
    A `named` role is one of several quantities that a table may have, so its column may be absent: that gives none.
    """
    if role.named:
        candidates = headed(table, role.columns, free)
        if not candidates:
            return []
    elif source.column:
        candidates = _asked_for(table, source.column, dates, free)
        if not candidates:
            hint = suggest(source.column, _choices(table, source, role, dates, free, free))
            problem = tr("no column of values is headed '{name}'", name=source.column)
            raise InputError(f"{table.name}: column: {problem}. {hint}".rstrip())
    else:
        candidates = numeric(table, free) or list(free)

    if len(candidates) > 1:
        candidates = likeliest(table, role, dates, candidates)
    if len(candidates) == 1 or (candidates and _continue_each_other(table, role, dates, candidates)):
        return candidates
    _refuse_unclear(table, candidates, _choices(table, source, role, dates, free, candidates), role)
