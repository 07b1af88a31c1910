"""A field's amounts from its lines, whichever way their signs and their zeros are written."""

import numpy as np

from taxas.language import bilingual, tr
from taxas.methods.fields import Spec
from taxas_tool.files.statement.lines import ANY_AMOUNT, Amounts, StatementLine
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import in_quotes, quoted
from taxas_tool.files.tables.quantities import read_values


def amounts_of(table: Table, lines: list[StatementLine], spec: Spec) -> list[float | None]:
    """Return the sum of a field's lines, with outflows positive. A year that they all leave blank gives None."""
    written = [np.array(read_values(table, line.index, ANY_AMOUNT), dtype=float) for line in lines]
    is_blank = np.logical_and.reduce(np.isnan(written))
    for line, amounts in zip(lines, written, strict=True):
        _caution_gaps(table, line, amounts)
    signed = [np.nan_to_num(amounts) for amounts in written]
    if spec.direction == "in" and spec.low < 0:  # it may be a loss
        total = _net(table, lines, signed)
    else:
        total = np.sum([_sizes(table, line, amounts, spec) for line, amounts in zip(lines, signed, strict=True)], 0)
        _caution_unlike_signs(table, lines, signed)
    values = (total + 0.0).tolist()  # never -0.0
    if len(lines) > 1:
        values = [float(f"{value:.15g}") for value in values]  # so that 0,1 and 0,2 add up to 0.3
    if spec.blank_is_zero:
        return list(values)
    return [None if blank else value for value, blank in zip(values, is_blank, strict=True)]


def _net(table: Table, lines: list[StatementLine], signed: list[Amounts]) -> Amounts:
    """Add up lines whose signs count. Among several, one that is headed `(-)` and has no minus sign is subtracted."""
    total = np.zeros(len(table.rows))
    for line, amounts in zip(lines, signed, strict=True):
        is_deduction = line.sign == "-" and not (amounts < 0).any()
        if is_deduction and len(lines) > 1:
            total -= amounts
            continue
        if is_deduction:
            _caution_label(table, line)
        total += amounts
    return total


def _sizes(table: Table, line: StatementLine, amounts: Amounts, spec: Spec) -> Amounts:
    """Return the amounts of a line that goes one way, without the minus signs that only say which way."""
    gains, losses = np.flatnonzero(amounts > 0), np.flatnonzero(amounts < 0)
    if len(losses) > 0 and spec.direction == "in":
        problem = tr(
            "{name} is received by the project, so this minus sign is ambiguous; "
            "drop it or, if the amount is paid, move it to a line of outflows",
            name=line.field_name,
        )
        raise table.fault(int(losses[0]), line.index, problem)
    if len(losses) > 0 and len(gains) > 0:
        if spec.low < 0:  # the field takes either sign
            return amounts
        odd, usual = sorted([losses, gains], key=len)
        problem = tr(
            "its sign is not that of {row}, so it is ambiguous; "
            "give all of {name} one sign, and move an amount that goes the other way to its own line",
            row=table.name_rows([int(usual[0])]),
            name=line.field_name,
        )
        raise table.fault(int(odd[0]), line.index, problem)
    if len(gains) > 0 and (line.sign, spec.direction) == ("-", "in"):
        _caution_label(table, line)
    return abs(amounts)


def _caution_label(table: Table, line: StatementLine) -> None:
    """Note an inflow that is headed as an outflow."""
    finding = bilingual("{heading} is headed as an outflow, but was read as an inflow", heading=quoted(line.heading))
    mend = bilingual(
        "if it is paid, the result is wrong, so move it from {name} to a line of outflows", name=line.field_name
    )
    table.caution(finding, mend, decisive=True)


def _caution_unlike_signs(table: Table, lines: list[StatementLine], signed: list[Amounts]) -> None:
    """Note lines that were added by their sizes, where some are written as deductions and others are not."""
    ways = {
        line: line.sign == "-" or bool(amounts.sum() < 0)
        for line, amounts in zip(lines, signed, strict=True)
        if amounts.any()
    }
    if len(set(ways.values())) > 1:
        finding = bilingual(
            "{names} have opposite signs, and were added by their sizes", names=in_quotes(line.heading for line in ways)
        )
        mend = bilingual("if one offsets another, the result is wrong, so give their net amount in one line")
        table.caution(finding, mend, decisive=True)


def _caution_gaps(table: Table, line: StatementLine, amounts: Amounts) -> None:
    """Note a blank between two amounts, in a line that writes its zeros out: it may have been forgotten."""
    has_amount = np.nan_to_num(amounts) != 0
    is_gap = np.isnan(amounts[1:-1]) & has_amount[:-2] & has_amount[2:]
    if is_gap.any() and (amounts == 0).any():
        finding = bilingual(
            "{heading} is blank between two amounts ({rows}), and was read as zero; "
            "if an amount is missing, the result is wrong",
            heading=quoted(line.heading),
            rows=table.name_rows((np.flatnonzero(is_gap) + 1).tolist()),
        )
        table.caution(finding, decisive=True)
