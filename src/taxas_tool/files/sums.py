"""Find the rows of a table that add others up, wherever they stand."""

import re
from collections.abc import Collection, Mapping
from contextlib import suppress
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from taxas.errors import InputError
from taxas.language import bilingual, tr
from taxas.methods.fields import Spec
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import quoted, shown
from taxas_tool.files.tables.dates import is_date, year_in
from taxas_tool.files.tables.numbers import is_number

Figures = NDArray[np.float64]  # a row for each of the table's rows
Flags = NDArray[np.bool_]  # one for each row
Verdict = Literal["sum", "possible sum", "false total", "data"]

# These match folded labels.
_SUM = r"((sub ?|grand )?(total|totais|totals|somas?|somatori[oa]|sum|σ)|consolidad[oa])"
_MEAN = r"(media|average|mean)"
_ONLY_A_SUM = re.compile(rf"{_SUM}( geral| parcial)?")
_TOTAL_OF = re.compile(r"(sub ?total|(total|totais) (d[aeo]s?|of|geral))\b")
_OPENS_AS_A_SUM = re.compile(rf"({_SUM}|{_MEAN})\b")
_HINTS_AT_A_SUM = re.compile(rf"\b({_SUM}|{_MEAN}|geral|global|acumulad[oa]s?|agregad[oa]s?|tod[ao]s|overall|all)\b")

_SCENARIO_TOTAL = re.compile(r"(sub.?|grand )?(tota|soma|sum\b)", re.IGNORECASE)
_MAX_TESTED = 1000  # complete rows, since each is set against all the others
_MAX_CAUTIONS = 10


def without_sums(table: Table, columns: Mapping[int, Spec], required: Collection[int]) -> Table:
    """Drop the rows that add others up, and say so.

    A row labelled just `Total` is a sum. Any other is judged by its label and by whether its figures add up.
    One that may be a sum or may be data, like `Total loss`, stays with a caution.
    """
    dates = {index: columns[index] for index in required if columns[index].kind in ("month", "year")}
    labels = _labels(table, columns)
    words = _folded(labels)
    named_sums = np.array([bool(_ONLY_A_SUM.fullmatch(label)) for label in words], bool)
    incomplete = _incomplete_rows(table, dates, required)
    is_data = ~(named_sums | incomplete)
    suspects = _suspects(words, is_data, dated=bool(dates))
    if not suspects:
        return table

    figures = _amounts_outside(table, columns, named_sums)
    sums: dict[int, str] = {}  # labels, by position
    possible_sums: dict[str, int] = {}  # positions, by label
    for n in suspects:
        verdict: Verdict
        if named_sums[n]:
            verdict = "sum"
        elif not incomplete[n]:
            verdict = _judge_complete_row(figures, n, is_data, words[n], dated=bool(dates))
        elif _is_incomplete_sum(figures, n, is_data, words[n], _count_blanks(table, n, required), dated=bool(dates)):
            verdict = "sum"
        else:
            break  # reading the row will say what it lacks

        if verdict == "false total":
            problem = tr(
                "{label} is named as a total, but is not the sum of the rows beside it; "
                "delete the row, or rename it if it is data",
                label=quoted(labels[n]),
            )
            raise InputError(f"{table.place(n)}: {problem}")
        if verdict == "sum":
            is_data[n] = False
            sums[n] = labels[n]
        elif verdict == "possible sum":
            possible_sums[shown(labels[n])] = n
    _caution_possible_sums(table, possible_sums)
    return _drop_sums(table, sums)


def scenarios_without_sums(table: Table, names: Collection[int], columns: Mapping[int, Spec]) -> Table:
    """Drop a row that is both named as a total and adds up. Any other is a scenario, which disturbs no other row."""
    totals = {n: cell for index in names for n, cell in enumerate(table.texts(index)) if _SCENARIO_TOTAL.match(cell)}
    if not totals:
        return table
    figures = _figures(table, columns, ("money", "share", "rate", "points", "number", "count"))
    is_data = np.array([n not in totals for n in range(len(figures))])
    sums = {}
    for n in sorted(totals)[:_MAX_TESTED]:
        adding_up, given = _count_adding_up(figures, n, is_data, fold(totals[n]), min_rows=2)
        if given > 0 and adding_up == given:
            sums[n] = totals[n]
    return _drop_sums(table, sums)


def _labels(table: Table, columns: Mapping[int, Spec]) -> list[str]:
    """Return each row's label, from its first column or a column of names or dates.

    It is a cell that says only `Total` or the like; failing that, the first cell with words.
    """
    naming = {index for index, spec in columns.items() if spec.kind in ("text", "month", "year")}
    texts = [table.texts(index) for index in sorted({0} | naming)]
    worded = {cell for cell in set().union(*texts) if _is_words(cell)}
    named_sums = {cell for cell in worded if _ONLY_A_SUM.fullmatch(fold(cell))}
    return [_first_among(row, named_sums) or _first_among(row, worded) for row in zip(*texts, strict=True)]


def _first_among(row: tuple[str, ...], wanted: set[str]) -> str:
    """Return a row's first cell that is `wanted`, or an empty text."""
    for cell in row:
        if cell in wanted:
            return cell
    return ""


def _is_words(cell: str) -> bool:
    return cell != "" and not is_number(cell) and not is_date(cell)


def _folded(labels: list[str]) -> list[str]:
    """Fold each label, working on a repeated one only once."""
    folded = {label: fold(label) for label in set(labels)}
    return [folded[label] for label in labels]


def _incomplete_rows(table: Table, dates: Mapping[int, Spec], required: Collection[int]) -> Flags:
    """Tell which rows cannot be data: those with no date or, in a table with no dates, with a required cell empty."""
    incomplete = np.zeros(len(table.rows), bool)
    for index in dates or required:
        texts = table.texts(index)
        valid = set(texts) - {""}
        if dates:
            valid = {cell for cell in valid if _is_period(cell, dates[index])}
        incomplete |= np.array([cell not in valid for cell in texts], bool)
    return incomplete


def _is_period(cell: str, spec: Spec) -> bool:
    """Tell whether a cell may be the year or the month of a row of data."""
    if spec.kind == "year":
        return is_number(cell) or year_in(cell) is not None
    return len(cell) != 4 and (is_number(cell) or is_date(cell))  # a year alone heads that year's subtotal


def _suspects(labels: list[str], is_data: Flags, dated: bool) -> list[int]:
    """Return the rows to judge, in order. A row that has its date is judged only if its label hints at a sum."""
    tested = [n for n, label in enumerate(labels) if not dated or _HINTS_AT_A_SUM.search(label)]
    return sorted({*tested[:_MAX_TESTED], *np.flatnonzero(~is_data).tolist()})


def _count_blanks(table: Table, n: int, columns: Collection[int]) -> int:
    return [table.texts(index)[n] for index in columns].count("")


def _figures(table: Table, columns: Mapping[int, Spec], kinds: Collection[str]) -> Figures:
    """Return the numbers in the columns of some kinds, with zero for a blank."""
    found = [np.zeros(len(table.rows))]  # so that there is always a column to stack
    for index, spec in columns.items():
        if spec.kind in kinds:
            with suppress(InputError):  # reported when the column is read
                found.append(np.nan_to_num(table.numbers(index, small=spec.kind != "money").values))
    return np.column_stack(found)


def _amounts_outside(table: Table, columns: Mapping[int, Spec], skipped: Flags) -> Figures:
    """Return the money and the shares, with zeros in the `skipped` rows, whose cells may hold anything."""
    others = _figures(table.take(np.flatnonzero(~skipped).tolist()), columns, ("money", "share"))
    figures = np.zeros((len(table.rows), others.shape[1]))
    figures[~skipped] = others
    return figures


def _count_adding_up(figures: Figures, n: int, is_data: Flags, label: str, min_rows: int) -> tuple[int, int]:
    """Return how many of row `n`'s figures add up, and how many it has that are not zero.

    Figures add up when they are the sum of one run of `min_rows` or more rows of data, just above or just below.
    A row labelled as a mean is set against the run's mean.
    """
    given = figures[n] != 0
    tolerance = 0.005 if _OPENS_AS_A_SUM.match(label) else 1e-4
    upwards = figures[:n][is_data[:n]][::-1]
    downwards = figures[n + 1 :][is_data[n + 1 :]]
    best = 0
    for neighbours in (upwards, downwards):
        runs = np.cumsum(neighbours[:, given], axis=0)
        if re.match(_MEAN, label):
            runs /= np.arange(1, len(runs) + 1)[:, None]
        close = np.isclose(runs[min_rows - 1 :], figures[n, given], rtol=tolerance, atol=0)
        best = max(best, close.sum(axis=1).max(initial=0))
    return best, int(given.sum())


def _is_incomplete_sum(figures: Figures, n: int, is_data: Flags, label: str, blanks: int, dated: bool) -> bool:
    """Tell whether a row that cannot be data is a sum, rather than data with a cell missing."""
    if _OPENS_AS_A_SUM.match(label):
        return True
    hinted = bool(_HINTS_AT_A_SUM.search(label))
    if label and not hinted and blanks == 1:  # an ordinary name, and one cell forgotten
        return False
    adding_up, given = _count_adding_up(figures, n, is_data, label, min_rows=1 if hinted else 2)
    enough = given / 2 if hinted or dated else given
    return adding_up > 0 and adding_up >= enough


def _judge_complete_row(figures: Figures, n: int, is_data: Flags, label: str, dated: bool) -> Verdict:
    """Judge a row that could be data. Figures alone may be a coincidence, and so may a label."""
    if _TOTAL_OF.match(label):
        adding_up, given = _count_adding_up(figures, n, is_data, label, min_rows=1)
        return "sum" if given > 0 and adding_up == given else "false total"

    adding_up, given = _count_adding_up(figures, n, is_data, label, min_rows=2)
    hinted = _HINTS_AT_A_SUM.search(label)
    if adding_up == given:
        if given > 1:
            return "sum" if hinted else "possible sum"
        if given == 1 and hinted:
            return "possible sum"
    return "possible sum" if _reads_as_a_sum(label, dated) else "data"


def _reads_as_a_sum(label: str, dated: bool) -> bool:
    """Tell whether a label opens like a sum's or, in a table with dates, names a sum anywhere."""
    if _OPENS_AS_A_SUM.match(label):
        return True
    return dated and bool(re.search(rf"\b{_SUM}\b", label))


def _caution_possible_sums(table: Table, positions: Mapping[str, int]) -> None:
    for label, position in list(positions.items())[:_MAX_CAUTIONS]:
        finding = bilingual(
            "{row}, {label}, looks like a sum of others but was counted",
            row=table.name_rows([position]),
            label=quoted(label),
        )
        mend = bilingual("if it is one, delete it to mend the result")
        table.caution(finding, mend, decisive=True)


def _drop_sums(table: Table, sums: Mapping[int, str]) -> Table:
    """Return the table without some rows, given with their labels, and name them in a caution."""
    if not sums:
        return table
    rows = table.name_rows(list(sums))
    labels = [shown(label) for label in dict.fromkeys(sums.values()) if label]
    listed = "; ".join(labels[:4])
    aside = f" ({listed})" if listed else ""
    table.caution(bilingual("left out as a sum: {rows}{labels}", rows=rows, labels=aside))
    return table.take(n for n in range(len(table.rows)) if n not in sums)
