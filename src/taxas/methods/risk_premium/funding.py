"""Cautions on a user's own flow: whether its sources meet its uses, and whether its debt makes sense.

Sources and uses are compared as they were typed, so that a caution's amounts are those of the user's table.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from taxas.finance.cashflows import Array, internal_rates, present_value, sole
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import Caution
from taxas.methods.risk_premium.flows import (
    Lines,
    amounts,
    deficit,
    equity_flow,
    funded_debt_share,
    outlay,
    own_lines,
    project_lines,
    to_finance,
)
from taxas.methods.risk_premium.parameters import MOST_DEBT, CashFlow, Parameters, states_debt
from taxas.methods.rules import spell_years
from taxas.notation.brazilian import money, pct

SLACK = 0.005  # a share of an amount that rounding in the user's table can explain
MOST_INSTALMENTS = 3  # of a terminal value; with more, the column may be a balance
UNPAID_DEBT = bilingual("cash_flows: part of the debt seems never to be repaid")


def _years(lines: Lines, is_named: NDArray[np.bool_]) -> list[int]:
    return [int(year) for year in lines["year"][is_named]]


def spell_amount(millions: float) -> Bilingual:
    """Write an amount for a message: as the user's table has it in English, and as the book does in Portuguese."""
    return Bilingual(f"{millions:.6g}", money(millions))


def on_sources_and_uses(rows: list[CashFlow]) -> Iterator[Caution]:
    """Yield a caution wherever the typed sources fall short of the uses, or exceed them."""
    lines = own_lines(rows)
    typed_equity = np.array([row.equity or 0 for row in rows], dtype=float)
    rounding = SLACK * (outlay(lines) + lines["debt_service"]) + 1e-9
    if not states_debt(rows):
        yield from _on_reinvestment(lines, typed_equity)
    elif any(row.equity is not None for row in rows):
        yield from _on_a_gap(lines, typed_equity, rounding)
    yield from _on_excess_equity(lines, typed_equity, rounding, is_counted=not states_debt(rows))
    yield from _on_excess_debt(lines, rounding)
    yield from _on_a_yearly_terminal_value(lines)


def _on_a_gap(lines: Lines, typed_equity: Array, rounding: Array) -> Iterator[Caution]:
    """Name the outlay that neither equity, debt, a grant nor the project's own cash pays for.

    A year with no equity may be paid from the cash that earlier years left.
    """
    flow = equity_flow(lines)
    gap = np.minimum(lines["equity"], -flow) - typed_equity
    is_paid_from_savings = (typed_equity == 0) & (np.cumsum(flow + typed_equity) >= -rounding)
    is_short = (gap > rounding) & ~is_paid_from_savings
    if years := _years(lines, is_short):
        finding = bilingual(
            "cash_flows leaves {missing} unfunded {when}: equity, debt_drawn, public_grant and operating cash do not "
            "cover the outlay, so the shareholder was taken to pay that too; if the government pays it, add the "
            "column public_grant (Aporte público)",
            missing=spell_amount(float(gap[is_short].sum())),
            when=spell_years(years),
        )
        yield Caution.of(finding, decisive=True)


def _on_excess_equity(lines: Lines, typed_equity: Array, rounding: Array, is_counted: bool) -> Iterator[Caution]:
    """Name the equity that is more than the year's outlay and deficit ask for."""
    excess = typed_equity - np.maximum(0, to_finance(lines) - lines["debt_drawn"] + deficit(lines))
    is_over = excess > rounding
    years = _years(lines, is_over)
    if not years:
        return
    spare = spell_amount(float(excess[is_over].sum()))
    if is_counted:
        finding = bilingual(
            "cash_flows: equity exceeds the outlay and the deficit by {spare} {when}; that was taken as paid in and "
            "never returned, which lowers equity_irr",
            spare=spare,
            when=spell_years(years),
        )
    else:
        finding = bilingual(
            "cash_flows: equity and the other sources exceed the uses by {spare} {when}; that much equity was not "
            "counted, so add any use that the table lacks, such as concession_fee (Outorga)",
            spare=spare,
            when=spell_years(years),
        )
    yield Caution.of(finding, decisive=True)


def _on_excess_debt(lines: Lines, rounding: Array) -> Iterator[Caution]:
    """Name the debt that pays for nothing in its year, and so reaches the shareholder as if it were a dividend."""
    excess = lines["debt_drawn"] - outlay(lines) - lines["debt_service"] - np.maximum(0, -lines["operating_cash_flow"])
    is_over = excess > rounding
    if years := _years(lines, is_over):
        finding = bilingual(
            "cash_flows: debt_drawn exceeds the uses by {spare} {when}; that was taken as paid out to the "
            "shareholder, which distorts equity_irr if it is kept for later works",
            spare=spell_amount(float(excess[is_over].sum())),
            when=spell_years(years),
        )
        yield Caution.of(finding, decisive=True)


def _on_a_yearly_terminal_value(lines: Lines) -> Iterator[Caution]:
    """Say when the terminal value recurs, as the assets' book value would."""
    years = _years(lines, amounts(lines, "terminal_value") > 0)
    if len(years) > MOST_INSTALMENTS:
        finding = bilingual(
            "cash_flows: terminal_value has an amount {when}, and each was counted as received; if it is the assets' "
            "book value, keep only what is paid",
            when=spell_years(years),
        )
        yield Caution.of(finding, decisive=True)


def _on_reinvestment(lines: Lines, typed_equity: Array) -> Iterator[Caution]:
    """Name the years of operation whose outlay is taken as new debt, with no equity or no later rise in service."""
    service = lines["debt_service"]
    implies_debt = typed_equity < (1 - SLACK) * to_finance(lines)
    is_operating = np.cumsum(lines["operating_cash_flow"] > 0) > 0
    service_rises = np.array([(service[index:] > paid).any() for index, paid in enumerate(service)])
    if years := _years(lines, implies_debt & is_operating & ((typed_equity == 0) | ~service_rises)):
        finding = bilingual(
            "cash_flows: {when}, the investment that equity does not cover is taken as new debt, but looks like "
            "reinvestment paid from cash, which would overstate equity_irr; add the column debt_drawn (Dívida captada)",
            when=spell_years(years),
        )
        yield Caution.of(finding, decisive=True)


def on_the_operating_flow(rows: list[CashFlow]) -> Iterator[Caution]:
    """Name the years whose operating flow exceeds revenue less costs."""
    lines = own_lines(rows)
    revenue = np.abs(amounts(lines, "revenue"))
    margin = (1 + SLACK) * revenue - np.abs(amounts(lines, "operating_costs"))
    if years := _years(lines, (revenue > 0) & (lines["operating_cash_flow"] > margin)):
        finding = bilingual(
            "cash_flows: {when}, operating_cash_flow exceeds revenue less operating_costs; it is not calculated from "
            "them",
            when=spell_years(years),
        )
        yield Caution.of(finding)


def on_the_debt(p: Parameters, rows: list[CashFlow]) -> Iterator[Caution]:
    """Say when the flow's debt is never repaid, costs less than the Treasury's, or is not the CAPM's."""
    typed = own_lines(rows)
    drawn = typed["debt_drawn"].sum()
    paid = typed["debt_service"].sum()
    lines = project_lines(p)
    if paid < (1 - SLACK) * drawn - 1e-9:
        mend = bilingual(
            "check the table, which draws {drawn:.10g} of debt, and all its debt_service adds up to only {paid:.10g}",
            drawn=drawn,
            paid=paid,
        )
        yield Caution.of(UNPAID_DEBT, mend, decisive=True)
    else:
        yield from _on_cheap_debt(lines, p.government_bond_rate)
    funded_share = funded_debt_share(lines)
    if funded_share is not None and abs(funded_share - p.debt_share) > SLACK:
        funded = Bilingual(f"{funded_share:.0%}", pct(funded_share, 1))
        levered = Bilingual(f"{p.debt_share:.0%}", pct(p.debt_share, 1))
        finding = bilingual(
            "debt funds {funded} of cash_flows, but the CAPM is levered at debt_share {levered}",
            funded=funded,
            levered=levered,
        )
        mend = bilingual("a debt_share of null takes the flow's own, up to {most:.0%}", most=MOST_DEBT)
        yield Caution.of(finding, mend)


def _on_cheap_debt(lines: Lines, bond_rate: float) -> Iterator[Caution]:
    """Say when the lenders would earn more from the Treasury's bond than from the flow's debt service."""
    lent = present_value(bond_rate, lines["debt_drawn"])
    if present_value(bond_rate, lines["debt_service"]) >= (1 - SLACK) * lent - 1e-9:
        return
    cost = sole(internal_rates(lines["debt_service"] - lines["debt_drawn"]))
    if cost is None:
        finding = bilingual(
            "the debt of cash_flows costs less than government_bond_rate {bond:.2%}: the project borrows for less "
            "than the Treasury, which overstates equity_irr unless the loan is subsidised",
            bond=bond_rate,
        )
    else:
        finding = bilingual(
            "the debt of cash_flows costs {cost} a year in real terms, below government_bond_rate {bond:.2%}: the "
            "project borrows for less than the Treasury, which overstates equity_irr unless the loan is subsidised",
            cost=Bilingual(f"{cost:.2%}", pct(cost)),
            bond=bond_rate,
        )
    yield Caution.of(finding)
