"""The WACC of the Humaitá forest concession: Nota Técnica 40/2021/DCM/SFB."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Annotated

from taxas.finance.rates import after_tax, capm, compound, deflate, relever, weighted_cost
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import Caution, Model, Spec, rate, share
from taxas.methods.method import Method
from taxas.methods.wacc_cautions import cost_cautions


def _cheap_debt(finding: Bilingual) -> Caution:
    """Make a caution on a low cost of debt, with its likely cause."""
    with_cause = bilingual(
        "{finding}; if it is the IDA-IPCA's past return, which falls when yields rise, the WACC understates the cost "
        "of capital",
        finding=finding,
    )
    return Caution.of(with_cause, bilingual("check nominal_cost_of_debt"), decisive=True)


NO_PREMIUM = Caution.of(
    bilingual("market_return is not above risk_free, so the market premium is not positive"),
    bilingual("check market_return and risk_free"),
)
NEGATIVE_DEBT = _cheap_debt(bilingual("the real cost of debt after tax is negative"))
DEBT_BELOW_SOVEREIGN = _cheap_debt(
    bilingual("debt costs less than Brazil's own, risk_free plus country_premium, in real terms")
)
_DEBT = replace(rate("Custo nominal da dívida", usual=(0.02, 0.3)), aliases=("Custo nominal da dívida (IDA-IPCA)",))


class Parameters(Model):
    debt_share: Annotated[float, share("Participação do capital de terceiros", usual=(0, 0.9), high=0.99)]
    tax_rate: Annotated[float, share("Alíquota de IRPJ e CSLL", usual=(0, 0.5))]
    risk_free: Annotated[float, rate("Taxa livre de risco", usual=(-0.01, 0.15))]
    market_return: Annotated[float, rate("Retorno do mercado", usual=(0.03, 0.2))]
    unlevered_beta: Annotated[float, Spec("Beta desalavancado", "number", 0, 10, usual=(0.1, 2.5))]
    country_premium: Annotated[float, rate("Prêmio de risco Brasil", usual=(0, 0.15))]
    us_inflation: Annotated[float, rate("Inflação dos Estados Unidos", usual=(-0.01, 0.1))]
    nominal_cost_of_debt: Annotated[float, _DEBT]
    inflation: Annotated[float, rate("Inflação brasileira (IPCA)", usual=(0, 0.2))]


class Results(Model):
    equity_share: Annotated[float, share("Participação do capital próprio")]
    market_premium: Annotated[float, rate("Prêmio de risco de mercado")]
    levered_beta: Annotated[float, Spec("Beta alavancado", "number")]
    business_premium: Annotated[float, rate("Prêmio de risco do negócio")]
    cost_of_equity_nominal: Annotated[float, rate("Custo nominal do capital próprio")]
    cost_of_equity_real: Annotated[float, rate("Custo real do capital próprio")]
    cost_of_equity_nominal_brl: Annotated[float, rate("Custo nominal do capital próprio, em reais")]
    cost_of_debt_after_tax: Annotated[float, rate("Custo nominal da dívida após impostos")]
    cost_of_debt_real: Annotated[float, rate("Custo real da dívida após impostos")]
    wacc: Annotated[float, rate("WACC real")]
    wacc_nominal: Annotated[float, rate("WACC nominal")]
    cost_of_debt_real_shield: Annotated[float, rate("Custo real da dívida, com benefício fiscal sobre o custo real")]
    wacc_real_shield: Annotated[float, rate("WACC real, com benefício fiscal sobre o custo real")]


def compute(p: Parameters) -> Results:
    """Return Tabela 2: the real WACC, E · Ke + D · Kd, and its steps.

        Ke = (1 + Rf + β · (Rm − Rf) + Rp) / (1 + π_US) − 1
        Kd = (1 + i · (1 − T)) / (1 + π) − 1

    The port note takes inflation out of the cost of debt first, and the tax shield after. The results that end in
    `real_shield` follow that order. Every field of `p` may be an array.
    """
    market_premium = p.market_return - p.risk_free
    beta = relever(p.unlevered_beta, p.debt_share, p.tax_rate)
    equity_nominal = capm(p.risk_free, beta, market_premium, p.country_premium)
    equity_real = deflate(equity_nominal, p.us_inflation)

    debt_after_tax = after_tax(p.nominal_cost_of_debt, p.tax_rate)
    debt_real = deflate(debt_after_tax, p.inflation)
    debt_real_shield = after_tax(deflate(p.nominal_cost_of_debt, p.inflation), p.tax_rate)

    wacc = weighted_cost(equity_real, debt_real, p.debt_share)
    return Results.model_construct(
        equity_share=1 - p.debt_share,
        market_premium=market_premium,
        levered_beta=beta,
        business_premium=beta * market_premium,
        cost_of_equity_nominal=equity_nominal,
        cost_of_equity_real=equity_real,
        cost_of_equity_nominal_brl=compound(equity_real, p.inflation),
        cost_of_debt_after_tax=debt_after_tax,
        cost_of_debt_real=debt_real,
        wacc=wacc,
        wacc_nominal=compound(wacc, p.inflation),
        cost_of_debt_real_shield=debt_real_shield,
        wacc_real_shield=weighted_cost(equity_real, debt_real_shield, p.debt_share),
    )


def cautions(p: Parameters, r: Results) -> Iterator[Caution]:
    """Yield a caution for a market premium that is not positive, and for costs that make no sense together."""
    if p.market_return <= p.risk_free:
        yield NO_PREMIUM
    real_risk_free = deflate(p.risk_free, p.us_inflation)
    real_debt = deflate(p.nominal_cost_of_debt, p.inflation)
    yield from cost_cautions(p.debt_share, real_risk_free, real_debt, r.cost_of_equity_real, r.wacc)
    if not p.debt_share or real_debt < real_risk_free:  # the latter has had its caution
        return
    if r.cost_of_debt_real < 0:
        yield NEGATIVE_DEBT
    elif real_debt < deflate(p.risk_free + p.country_premium, p.us_inflation):
        yield DEBT_BELOW_SOVEREIGN


METHOD = Method(Parameters, Results, compute, main=("wacc", "wacc_nominal"), closed_form=compute, cautions=cautions)
