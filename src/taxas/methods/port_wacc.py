"""The WACC of port terminals: Nota Conjunta SEI 2/2018/SEPRAC/STN/SEFEL-MF."""

from collections.abc import Iterator
from statistics import NormalDist
from typing import Annotated

import numpy as np

from taxas.finance.cashflows import Array
from taxas.finance.rates import after_tax, capm, deflate, relever, weighted_cost
from taxas.language import bilingual
from taxas.methods.fields import Caution, Model, Spec, rate, share
from taxas.methods.method import Method
from taxas.methods.wacc_cautions import cost_cautions

SHRINKING_MULTIPLIER = Caution.of(
    bilingual("volatility_multiplier is below 1, so it shrinks the country premium that the note meant to enlarge"),
    bilingual("check volatility_multiplier"),
)
_DRAWS_AT_ONCE = 500_000  # bounds the simulation's memory


class Parameters(Model):
    debt_share: Annotated[float, share("Participação do capital de terceiros", usual=(0, 0.9), high=0.99)]
    tax_rate: Annotated[float, share("Alíquota de IRPJ e CSLL", usual=(0, 0.5))]
    risk_free: Annotated[float, rate("Taxa livre de risco", usual=(-0.01, 0.15))]
    market_premium: Annotated[float, rate("Prêmio de risco de mercado", usual=(0.01, 0.15))]
    unlevered_beta: Annotated[float, Spec("Beta desalavancado", "number", 0, 10, usual=(0.1, 2.5))]
    country_premium: Annotated[float, rate("Prêmio de risco Brasil", usual=(0, 0.15))]
    volatility_multiplier: Annotated[float, Spec("Multiplicador de volatilidade", "number", 0, 10, usual=(0.5, 3))]
    us_inflation: Annotated[float, rate("Inflação dos Estados Unidos", usual=(-0.01, 0.1))]
    real_cost_of_debt: Annotated[float, rate("Custo real da dívida", usual=(0, 0.2))]
    market_premium_sd: Annotated[float, Spec("Desvio padrão do prêmio de mercado", "points", 0, 1, usual=(0, 0.05))]
    market_premium_cv: Annotated[
        float, Spec("Coeficiente de variação do prêmio de mercado", "number", 0, 10, usual=(0, 1))
    ]
    cost_of_debt_sd: Annotated[float, Spec("Desvio padrão do custo da dívida", "points", 0, 1, usual=(0, 0.05))]
    draws: Annotated[int, Spec("Sorteios da simulação", "count", 100, 10_000_000)]
    seed: Annotated[int, Spec("Semente da simulação", "count", 0, 2**32 - 1)]


class ClosedForm(Model):
    """The results that need no simulation."""

    equity_share: Annotated[float, share("Participação do capital próprio")]
    levered_beta: Annotated[float, Spec("Beta alavancado", "number")]
    business_premium: Annotated[float, rate("Prêmio de risco do negócio")]
    adjusted_country_premium: Annotated[float, rate("Prêmio de risco Brasil ajustado")]
    cost_of_equity_nominal: Annotated[float, rate("Custo nominal do capital próprio")]
    cost_of_equity_real: Annotated[float, rate("Custo real do capital próprio")]
    cost_of_debt_after_tax: Annotated[float, rate("Custo real da dívida após impostos")]
    wacc: Annotated[float, rate("WACC real, percentil 50")]
    wacc_sd: Annotated[float, Spec("Desvio padrão do WACC", "points")]
    wacc_p69: Annotated[float, rate("WACC real, percentil 69,15")]
    wacc_p84: Annotated[float, rate("WACC real, percentil 84,13")]
    wacc_sd_from_cv: Annotated[float, Spec("Desvio padrão do WACC pelo coeficiente de variação do prêmio", "points")]
    wacc_p69_from_cv: Annotated[float, rate("Percentil 69,15 pelo coeficiente de variação do prêmio")]
    wacc_p84_from_cv: Annotated[float, rate("Percentil 84,13 pelo coeficiente de variação do prêmio")]


class Results(ClosedForm):
    simulated_mean: Annotated[float, rate("Média simulada")]
    simulated_sd: Annotated[float, Spec("Desvio padrão simulado", "points")]
    simulated_p50: Annotated[float, rate("Percentil 50 simulado")]
    simulated_p69: Annotated[float, rate("Percentil 69,15 simulado")]
    simulated_p84: Annotated[float, rate("Percentil 84,13 simulado")]
    simulated_standard_error: Annotated[float, Spec("Erro padrão da média simulada", "points")]


def _wacc_deviation(p: Parameters, beta: float, market_premium_sd: float) -> float:
    """Return the WACC's standard deviation, when the market premium and the cost of debt vary independently.

    σ² = (E · β · σ_premium / (1 + π_US))² + (D · (1 − T) · σ_debt)²
    """
    from_equity = (1 - p.debt_share) * beta * market_premium_sd / (1 + p.us_inflation)
    from_debt = p.debt_share * after_tax(p.cost_of_debt_sd, p.tax_rate)
    deviation: float = (from_equity**2 + from_debt**2) ** 0.5
    return deviation


def closed_form(p: Parameters) -> ClosedForm:
    """Return Tabela 5: the real WACC, E · Ke + D · Kd, its steps and its percentiles.

        Ke = (1 + Rf + β · market premium + Rp · volatility multiplier) / (1 + π_US) − 1
        Kd = real cost of debt · (1 − T)

    The WACC is linear in two independent normals, so its percentiles are exact: 69.15 is half a deviation above the
    mean, and 84.13 is one. Every field of `p` may be an array: the simulation and `sweep` call this too.
    """
    beta = relever(p.unlevered_beta, p.debt_share, p.tax_rate)
    country_premium = p.country_premium * p.volatility_multiplier
    equity_nominal = capm(p.risk_free, beta, p.market_premium, country_premium)
    equity_real = deflate(equity_nominal, p.us_inflation)
    debt_after_tax = after_tax(p.real_cost_of_debt, p.tax_rate)
    wacc = weighted_cost(equity_real, debt_after_tax, p.debt_share)

    sd = _wacc_deviation(p, beta, p.market_premium_sd)
    sd_from_cv = _wacc_deviation(p, beta, p.market_premium_cv * p.market_premium)
    return ClosedForm.model_construct(
        equity_share=1 - p.debt_share,
        levered_beta=beta,
        business_premium=beta * p.market_premium,
        adjusted_country_premium=country_premium,
        cost_of_equity_nominal=equity_nominal,
        cost_of_equity_real=equity_real,
        cost_of_debt_after_tax=debt_after_tax,
        wacc=wacc,
        wacc_sd=sd,
        wacc_p69=wacc + sd / 2,
        wacc_p84=wacc + sd,
        wacc_sd_from_cv=sd_from_cv,
        wacc_p69_from_cv=wacc + sd_from_cv / 2,
        wacc_p84_from_cv=wacc + sd_from_cv,
    )


def simulate(p: Parameters) -> Array:
    """Return one WACC a draw (equations 10 to 12).

    NumPy keeps the stream of `RandomState` frozen across releases, so a cited seed gives the same draws for good.
    """
    generator = np.random.RandomState(p.seed)
    batches = []
    for done in range(0, p.draws, _DRAWS_AT_ONCE):
        size = min(_DRAWS_AT_ONCE, p.draws - done)
        debt_shocks, premium_shocks = generator.standard_normal((size, 2)).T
        drawn = {
            "real_cost_of_debt": p.real_cost_of_debt + p.cost_of_debt_sd * debt_shocks,
            "market_premium": p.market_premium + p.market_premium_sd * premium_shocks,
        }
        waccs = closed_form(p.model_copy(update=drawn)).wacc
        batches.append(np.asarray(waccs))
    return np.concatenate(batches)


def compute(p: Parameters) -> Results:
    """Return the exact results and, beside them, the note's Monte Carlo (equations 13 and 14)."""
    draws = simulate(p)
    probabilities = [NormalDist().cdf(deviations) for deviations in (0, 0.5, 1)]
    p50, p69, p84 = np.quantile(draws, probabilities).tolist()
    sd = float(draws.std())
    return Results.model_construct(
        **dict(closed_form(p)),
        simulated_mean=float(draws.mean()),
        simulated_sd=sd,
        simulated_p50=p50,
        simulated_p69=p69,
        simulated_p84=p84,
        simulated_standard_error=sd / p.draws**0.5,
    )


def cautions(p: Parameters, r: ClosedForm) -> Iterator[Caution]:
    """Yield a caution for costs that make no sense together, and for a multiplier that works against its purpose."""
    real_risk_free = deflate(p.risk_free, p.us_inflation)
    yield from cost_cautions(p.debt_share, real_risk_free, p.real_cost_of_debt, r.cost_of_equity_real, r.wacc)
    if p.volatility_multiplier < 1 and p.country_premium > 0:
        yield SHRINKING_MULTIPLIER


METHOD = Method(
    Parameters, Results, compute, main=("wacc", "wacc_p69", "wacc_p84"), closed_form=closed_form, cautions=cautions
)
