"""The cautions of both WACCs, on costs that make no sense together. The workbooks print the same sentences."""

from collections.abc import Iterator

from taxas.language import bilingual
from taxas.methods.fields import Caution

DEBT_ABOVE_EQUITY = Caution.of(
    bilingual("debt costs more than equity, in real terms and before tax; check that both are of the same date")
)
DEBT_BELOW_RISK_FREE = Caution.of(
    bilingual("debt costs less than the risk-free rate, in real terms and before tax; check it and the inflation rates")
)
NOT_POSITIVE = Caution.of(bilingual("the real WACC is not positive"), bilingual("check the inputs"))


def cost_cautions(debt_share: float, risk_free: float, debt: float, equity: float, wacc: float) -> Iterator[Caution]:
    """Yield a caution for a WACC that is not positive, and for costs that are out of order.

    Debt before tax should cost between the risk-free rate and equity. Every rate is real.
    """
    if wacc <= 0:
        yield NOT_POSITIVE
    if debt_share and debt > equity:
        yield DEBT_ABOVE_EQUITY
    if debt_share and debt < risk_free:
        yield DEBT_BELOW_RISK_FREE
