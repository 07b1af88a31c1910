"""What earlier releases calculated, so that `verify` can tell their PDFs from altered ones."""

import numpy as np

from taxas.language import bilingual
from taxas.methods.method import Correction
from taxas.methods.risk_premium.flows import Lines, expected_loss, exposure, project_lines, yearly_loss
from taxas.methods.risk_premium.parameters import Parameters, states_debt
from taxas.methods.risk_premium.premium import results_of
from taxas.methods.risk_premium.results import Results


def _lines_before_1_2(p: Parameters) -> Lines:
    """Return the lines with all typed equity taken as an outlay, even the part that covered a deficit."""
    lines = project_lines(p)
    if p.cash_flows is None or states_debt(p.cash_flows):
        return lines
    equity = np.array([row.equity for row in p.cash_flows], dtype=float)
    return lines | {"equity": equity, "debt_drawn": lines["investment"] - equity}


def _as_before_1_2(r: Results) -> Results:
    """Return results with the totals, the debt cover and the decision that releases before 1.2.0 gave."""
    years = []
    for year in r.years:
        cover = year.operating_cash_flow / year.debt_service if year.debt_service > 1e-9 else None
        years.append(year.model_copy(update={"dscr": cover}))
    decision = "undetermined"
    if r.equity_irr is not None and r.cost_of_equity is not None:
        decision = "invest" if r.equity_irr > r.cost_of_equity else "reject"
    earlier = {
        "total_equity": sum(year.equity for year in years),
        "total_debt": sum(year.debt_drawn for year in years),
        "minimum_dscr": min((year.dscr for year in years if year.dscr is not None), default=None),
        "decision": decision,
        "years": years,
    }
    return r.model_copy(update=earlier)


def _compute_as_1_1(p: Parameters) -> Results:
    lines = _lines_before_1_2(p)
    exposed = exposure(p.risks, lines)
    return _as_before_1_2(results_of(p, lines, loss_to=lambda risks: yearly_loss(risks, lines), exposed=exposed))


def _compute_as_1_0(p: Parameters) -> Results:
    """Calculate with equation 9 to the letter, which shrinks a negative flow too."""
    lines = _lines_before_1_2(p)
    operating = lines["operating_cash_flow"]
    return _as_before_1_2(
        results_of(p, lines, loss_to=lambda risks: expected_loss(risks) * operating, exposed=operating)
    )


SIGNED_LOSSES = Correction(
    "1.1.0",
    bilingual("The expected loss made a negative operating flow less negative; it now makes it worse."),
    _compute_as_1_0,
)
FUNDING_AND_COVER = Correction(
    "1.2.0",
    bilingual(
        "total_equity is now what the shareholder pays in; a refinanced loan, and equity that covers a deficit, count "
        "once; debt cover is of the years of operation; and no decision is given where the IRR is no guide."
    ),
    _compute_as_1_1,
)
