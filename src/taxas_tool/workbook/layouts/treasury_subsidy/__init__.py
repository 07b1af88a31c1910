"""The Treasury's subsidy: yearly rates, each contract month by month, and the Treasury's accounts."""

from taxas.errors import InputError
from taxas.language import tr
from taxas.methods.treasury_subsidy import Parameters, Results
from taxas.methods.treasury_subsidy.tables import MAX_YEARS
from taxas_tool.workbook.blueprint import Blueprint
from taxas_tool.workbook.inputs import add_parameters
from taxas_tool.workbook.layouts.treasury_subsidy import accounts, contracts, portfolio, rates

SPARE_YEARS = 5
MAX_CONTRACTS = 200  # a sheet each
MAX_ROWS = 60_000  # contracts × months, or rows of the user's flows


def _years(blueprint: Blueprint[Parameters, Results]) -> int:
    """Return the years that the sheets cover, refusing a portfolio that is too big."""
    p = blueprint.case.parameters
    if p.flows:
        if len(p.flows) > MAX_ROWS:
            raise InputError(
                tr(
                    "{rows} rows of flows is too much for a workbook, whose limit is {most_rows} monthly rows; "
                    "export the portfolio in parts, or use `taxas calc`",
                    rows=len(p.flows),
                    most_rows=MAX_ROWS,
                )
            )
        return p.horizon
    years = min(p.horizon + SPARE_YEARS, MAX_YEARS)
    contract_count = len(p.contracts)
    if contract_count > MAX_CONTRACTS or contract_count * 12 * years > MAX_ROWS:
        raise InputError(
            tr(
                "{contracts} contracts over {months} months is too much for a workbook, whose limit is "
                "{most_contracts} contracts and {most_rows} monthly rows; export the portfolio in parts, or use "
                "`taxas calc`",
                contracts=contract_count,
                months=12 * years,
                most_contracts=MAX_CONTRACTS,
                most_rows=MAX_ROWS,
            )
        )
    return years


def lay_out(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the note's inputs, steps and rules."""
    p = blueprint.case.parameters
    years = _years(blueprint)
    add_parameters(blueprint)
    if p.flows:
        portfolio.add_own_flows(blueprint, years)
        totals = {key: f"SUMIF(flows_number,[number],flows_{key})" for key in (*accounts.MOVEMENTS, "balance")}
        saving = '"n.d."'
    else:
        portfolio.add_contracts(blueprint, years)
        portfolio.add_prepayments(blueprint)
        totals = contracts.totals(p)
        saving = "SUM(terms_saving)" if p.prepayments else "0"
    rates.add_outlook(blueprint)
    rates.add_paths(blueprint, years)
    accounts.add_totals(blueprint.sheet("Cálculo"), saving)
    accounts.add_accounts(blueprint, totals, years)
    rates.add_rates(blueprint, years)
    if not p.flows:
        contracts.add_schedules(blueprint, years)
