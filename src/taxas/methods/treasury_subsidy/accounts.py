"""The Treasury's side of the loans: subsidy, financial expense and debt impact.

An array has one row a month or a year, and one column a contract.
"""

from collections.abc import Iterator
from typing import Annotated, Any

import numpy as np

from taxas.finance.cashflows import Array
from taxas.finance.loans import Schedule
from taxas.methods.fields import Model, Spec
from taxas.methods.treasury_subsidy.parameters import Parameters
from taxas.methods.treasury_subsidy.projection import by_month, contract_flows, own_flows, yearly_paths

NEXT_YEARS = 4  # the cut that Acórdão 3.071/2012 asks for


class SubsidyYear(Model):
    """A year of the whole portfolio, with that year's rates."""

    year: int
    subsidy: float
    financial_expense: float
    gross_debt_impact: float
    net_debt_impact: float
    discount_factor: float
    earnings: float
    payments: float  # with any prepayment
    prepaid: float
    additions: float
    balance: float
    opportunity_cost: float
    tjlp: float
    selic: float
    ipca: float
    usd: float


class ContractAccount(Model):
    """One contract's part in the results."""

    name: str
    amount: float
    subsidy_present_value: float
    financial_expense_present_value: float
    subsidy_present_value_four_years: float
    financial_expense_present_value_four_years: float
    prepaid: float
    prepayment_saving: float
    subsidy: list[float]  # one value for each row of `years`
    financial_expense: list[float]


class Results(Model):
    subsidy_present_value: Annotated[float, Spec("Subsídio a valor presente", "money")]
    financial_expense_present_value: Annotated[float, Spec("Despesa financeira a valor presente", "money")]
    subsidy_present_value_four_years: Annotated[float, Spec("Subsídio a valor presente, quatro anos", "money")]
    financial_expense_present_value_four_years: Annotated[
        float, Spec("Despesa financeira a valor presente, quatro anos", "money")
    ]
    subsidy_nominal: Annotated[float, Spec("Subsídio nominal", "money")]
    financial_expense_nominal: Annotated[float, Spec("Despesa financeira nominal", "money")]
    subsidy_nominal_four_years: Annotated[float, Spec("Subsídio nominal, quatro anos", "money")]
    financial_expense_nominal_four_years: Annotated[float, Spec("Despesa financeira nominal, quatro anos", "money")]
    lent_present_value: Annotated[float, Spec("Valor emprestado, a valor presente", "money")]
    repaid_present_value: Annotated[float, Spec("Pagamentos e saldo final, a valor presente", "money")]
    prepayment_saving: Annotated[  # undefined with the user's flows, which do not tell a prepayment apart
        float | None, Spec("Subsídio evitado pelos pagamentos antecipados, a valor presente", "money")
    ]
    valuation_year: int  # present values are at its 31 December
    years: list[SubsidyYear]
    contracts: list[ContractAccount]


def compute(p: Parameters) -> Results:
    """Return the subsidy and the financial expense: by year, by contract, and at present value."""
    paths = yearly_paths(p)
    if p.flows is None:
        flows = contract_flows(p, paths)
        names = [contract.name for contract in p.contracts]
    else:
        flows = own_flows(p)
        names = list(p.flows_by_contract)
    payments = _payments(flows)
    additions = flows.additions[1:]
    owed_in_december = flows.balance[::12]
    opening_balance = owed_in_december[0]
    final_balance = owed_in_december[-1]

    monthly_cost = by_month(paths["opportunity_cost"])[1:]
    subsidy, expense = _subsidy_and_expense(owed_in_december, payments, additions, monthly_cost)

    discount = _discount_factors(paths["opportunity_cost"])
    monthly_discount = _discount_factors(monthly_cost)
    discounted_subsidy = _discounted(subsidy, discount)
    discounted_expense = _discounted(expense, discount)
    lent = opening_balance.sum() + _discounted(additions, monthly_discount).sum()
    repaid = _discounted(payments, monthly_discount).sum() + discount[-1] * final_balance.sum()

    # With prepayments the same amount is lent, so the subsidy falls by what the payments gain in present value.
    saving = np.zeros(len(names))
    if p.prepayments and p.flows is None:
        agreed_payments = _payments(contract_flows(p, paths, prepay=False))
        saving = _discounted(payments - agreed_payments, monthly_discount).sum(axis=0)

    by_contract = {
        "name": np.array(names),
        "amount": opening_balance + additions.sum(axis=0),
        "subsidy_present_value": discounted_subsidy.sum(axis=0),
        "financial_expense_present_value": discounted_expense.sum(axis=0),
        "subsidy_present_value_four_years": discounted_subsidy[:NEXT_YEARS].sum(axis=0),
        "financial_expense_present_value_four_years": discounted_expense[:NEXT_YEARS].sum(axis=0),
        "prepaid": flows.prepaid.sum(axis=0),
        "prepayment_saving": saving,
        "subsidy": subsidy.T,
        "financial_expense": expense.T,
    }
    return Results.model_construct(
        subsidy_present_value=_total(discounted_subsidy),
        financial_expense_present_value=_total(discounted_expense),
        subsidy_present_value_four_years=_total(discounted_subsidy[:NEXT_YEARS]),
        financial_expense_present_value_four_years=_total(discounted_expense[:NEXT_YEARS]),
        subsidy_nominal=_total(subsidy),
        financial_expense_nominal=_total(expense),
        subsidy_nominal_four_years=_total(subsidy[:NEXT_YEARS]),
        financial_expense_nominal_four_years=_total(expense[:NEXT_YEARS]),
        lent_present_value=float(lent),
        repaid_present_value=float(repaid),
        prepayment_saving=float(saving.sum()) if p.flows is None else None,
        valuation_year=p.reference_year,
        years=_subsidy_years(p, paths, flows, subsidy, expense),
        contracts=[ContractAccount(**row) for row in _rows(by_contract)],
    )


def _subsidy_and_expense(
    owed_in_december: Array, payments: Array, additions: Array, monthly_cost: Array
) -> tuple[Array, Array]:
    """Return each year's subsidy and financial expense, by contract.

    Every January the Treasury's balance starts at what BNDES owes, and is then carried at the opportunity cost, c:

        balance[m] = balance[m − 1] · (1 + c[m]) − payments[m] + additions[m]

    The financial expense is the year's interest on that balance. The subsidy is how far it ends above what BNDES owes.
    """
    treasury_balance = owed_in_december[:-1]
    expense = np.zeros_like(treasury_balance)
    for month in range(12):
        of_every_year = slice(month, None, 12)  # no year depends on another, so all advance together
        interest = treasury_balance * monthly_cost[of_every_year, np.newaxis]
        expense += interest
        treasury_balance = treasury_balance + interest - payments[of_every_year] + additions[of_every_year]
    subsidy = treasury_balance - owed_in_december[1:]
    return subsidy, expense


def _subsidy_years(
    p: Parameters, paths: dict[str, Array], flows: Schedule, subsidy: Array, expense: Array
) -> list[SubsidyYear]:
    """Add up the contracts, year by year, and work out the impact on the public debt.

    gross debt impact = financial expense − payments + additions
    net debt impact   = the subsidies so far
    """

    def yearly(amounts: Array) -> Array:
        """Add all that falls in each year, whether the rows are months or years."""
        return np.asarray(amounts.reshape(p.horizon, -1).sum(axis=1))

    payments = yearly(_payments(flows))
    additions = yearly(flows.additions[1:])
    by_year = {
        "year": np.array(p.projected_years),
        "subsidy": yearly(subsidy),
        "financial_expense": yearly(expense),
        "gross_debt_impact": yearly(expense) - payments + additions,
        "net_debt_impact": np.cumsum(yearly(subsidy)),
        "discount_factor": _discount_factors(paths["opportunity_cost"]),
        "earnings": yearly(flows.earnings[1:]),
        "payments": payments,
        "prepaid": yearly(flows.prepaid[1:]),
        "additions": additions,
        "balance": yearly(flows.balance[12::12]),  # each December's
        **paths,
    }
    return [SubsidyYear(**row) for row in _rows(by_year)]


def _payments(flows: Schedule) -> Array:
    """Return what BNDES pays in each month after the reference December: amortization and interest."""
    return flows.amortization[1:] + flows.interest_paid[1:]


def _discount_factors(rates: Array) -> Array:
    """Return what 1 at the end of each period is worth at the start of the first: 1 / ∏ (1 + rate)."""
    return 1 / np.cumprod(1 + rates)


def _discounted(amounts: Array, factors: Array) -> Array:
    """Multiply every contract's amounts by the discount factor of their period."""
    return factors[:, np.newaxis] * amounts


def _total(amounts: Array) -> float:
    """Add each contract's years, and then the contracts."""
    return float(amounts.sum(axis=0).sum())


def _rows(columns: dict[str, Array]) -> Iterator[dict[str, Any]]:
    """Yield the rows of a table that is given by columns, in plain Python values."""
    plain_columns = [column.tolist() for column in columns.values()]
    for row in zip(*plain_columns, strict=True):
        yield dict(zip(columns, row, strict=True))
