"""From the inputs to yearly rates and to each contract's monthly flows."""

import numpy as np

from taxas.finance.cashflows import Array
from taxas.finance.loans import Schedule, schedule
from taxas.finance.rates import compound, converge, deflate, monthly
from taxas.methods.treasury_subsidy.parameters import Parameters, Premises, month_number


def premise_paths(q: Premises) -> dict[str, list[float]]:
    """Return the yearly rates under the document's five premises, from the first year until they converge."""
    real = converge(deflate(q.selic, q.ipca), q.long_run_real_rate, q.convergence_years)  # (i)
    ipca = converge(q.ipca, q.long_run_inflation, q.convergence_years)  # (ii)
    selic = list(map(compound, real, ipca))  # (iii)
    gap = [q.selic - q.tjlp] * (q.short_run_years - 1)  # (iv): held in the short run, then closed
    gap += converge(q.selic - q.tjlp, 0, q.convergence_years - len(gap))
    return {
        "opportunity_cost": [rate + q.issuance_spread for rate in selic],
        "tjlp": [rate - below for rate, below in zip(selic, gap, strict=True)],
        "selic": selic,
        "ipca": ipca,
        "usd": [deflate(rate, q.long_run_inflation) for rate in ipca],  # (v)
    }


def yearly_paths(p: Parameters) -> dict[str, Array]:
    """Return each rate for every year of the horizon; the last rate of a path holds afterwards."""
    first = p.reference_year + 1
    paths = {name: dict(enumerate(rates, first)) for name, rates in premise_paths(p.premises).items()} | p.given_paths
    years = np.arange(first, first + p.horizon)
    return {
        name: np.array(list(path.values()))[np.searchsorted(list(path), years, side="right") - 1]
        for name, path in paths.items()
    }


def by_month(yearly: Array) -> Array:
    """Spread years × contracts of yearly rates over months, after a row of zeros for the reference December."""
    rates = np.asarray(monthly(yearly))  # type: ignore[arg-type]
    return np.concatenate([np.zeros_like(rates[:1]), np.repeat(rates, 12, axis=0)])


def contract_flows(p: Parameters, paths: dict[str, Array]) -> Schedule:
    """Run the contracts. IPCA and the dollar update the principal; the other indexes compound with the spread."""
    index = np.column_stack([paths.get(c.index, np.zeros(p.horizon)) for c in p.contracts])
    updates = np.array([c.index in ("ipca", "usd") for c in p.contracts])
    spread = np.array([c.spread for c in p.contracts])
    return schedule(
        amount=[c.amount for c in p.contracts],
        start=[p.start(c) for c in p.contracts],
        grace=[c.grace_months for c in p.contracts],
        term=[c.term_months for c in p.contracts],
        capitalized_share=[c.capitalized_share for c in p.contracts],
        interest=by_month(np.where(updates, spread, compound(index, spread))),  # type: ignore[arg-type]
        indexation=by_month(np.where(updates, index, 0)),
    )


def own_flows(p: Parameters) -> Schedule:
    """Lay out the user's flows. What a contract earned is what its balance and its payments imply."""
    contracts = p.flows_by_contract
    flows = Schedule(*np.zeros((5, 12 * p.horizon + 1, len(contracts))))
    for column, rows in enumerate(contracts.values()):
        for row in rows:
            if (number := month_number(row.month, p.reference_year)) >= 0:
                for name in ("amortization", "interest_paid", "additions", "balance"):
                    getattr(flows, name)[number, column] = getattr(row, name)
    paid = flows.amortization + flows.interest_paid - flows.additions
    flows.earnings[1:] = np.diff(flows.balance, axis=0) + paid[1:]
    return flows
