"""The risk premium of a project from its risk matrix: the LT Uaná case.

`flows` builds the project's yearly lines and the losses to them; `premium` goes from those to the cost of equity.
"""

from taxas.methods.method import Derived, Method
from taxas.methods.risk_premium.cautions import cautions
from taxas.methods.risk_premium.earlier import FUNDING_AND_COVER, SIGNED_LOSSES
from taxas.methods.risk_premium.flows import expected_loss, flow_debt_share, project_lines
from taxas.methods.risk_premium.parameters import BASES, REPLACES, CashFlow, Parameters, Risk, unused
from taxas.methods.risk_premium.premium import compute, cost_at_loss
from taxas.methods.risk_premium.results import Results

__all__ = [
    "BASES",
    "METHOD",
    "CashFlow",
    "Parameters",
    "Results",
    "Risk",
    "compute",
    "cost_at_loss",
    "expected_loss",
    "project_lines",
]

METHOD = Method(
    Parameters,
    Results,
    compute,
    main=("cost_of_equity",),
    cautions=cautions,
    replaces=REPLACES,
    unused=unused,
    corrections=(SIGNED_LOSSES, FUNDING_AND_COVER),
    derived={"debt_share": Derived("cash_flows", REPLACES["cash_flows"], flow_debt_share)},
)
