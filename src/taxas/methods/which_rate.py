"""The chapter "Qual taxa usar": the notes' rates side by side, and one cash flow valued at each."""

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Annotated

import numpy as np
from pydantic import ValidationInfo, field_validator

from taxas.errors import InputError
from taxas.finance.cashflows import annuity, internal_rates, present_value, sole
from taxas.finance.rates import after_tax, compound, deflate, relever, weighted_cost
from taxas.language import Bilingual, bilingual, tr
from taxas.methods import forest_wacc, port_wacc, risk_premium, social_discount_rate
from taxas.methods.fields import Caution, Model, Spec, rate, specs
from taxas.methods.forest_wacc import Parameters as ForestParameters
from taxas.methods.method import Correction, Derived, Method
from taxas.methods.port_wacc import Parameters as PortParameters
from taxas.methods.risk_premium import Parameters as MatrixParameters
from taxas.methods.rules import consecutive_years, irr_caution, suggest_choice
from taxas.methods.social_discount_rate import Parameters as SocialParameters

_CHOICES = {
    "flow_kind": {"project": "do projeto", "equity": "do acionista", "social": "social"},
    "flow_basis": {"real": "real", "nominal": "nominal"},
}


class YearlyAmount(Model):
    """A year of the cash flow that is valued."""

    year: Annotated[int, Spec("Ano", "year", 0, 2300)]
    amount: Annotated[float, Spec("Fluxo", "money", -1e12, 1e12, aliases=("valor", "fluxo de caixa", "cash flow"))]


class Parameters(Model):
    cash_flows: Annotated[list[YearlyAmount], Spec("Fluxo de caixa")]
    flow_kind: Annotated[str, Spec("Natureza do fluxo", "text", choices=tuple(_CHOICES["flow_kind"].items()))]
    flow_basis: Annotated[str, Spec("Base de preços do fluxo", "text", choices=tuple(_CHOICES["flow_basis"].items()))]
    inflation: Annotated[float, rate("Inflação projetada (IPCA)", usual=(0, 0.2))]
    social_discount_rate: Annotated[SocialParameters, Spec("Taxa social")]
    port_wacc: Annotated[PortParameters, Spec("Portos")]
    forest_wacc: Annotated[ForestParameters, Spec("Floresta")]
    risk_premium: Annotated[MatrixParameters, Spec("Matriz de risco")]

    @field_validator("cash_flows")
    @classmethod
    def _in_consecutive_years(cls, rows: list[YearlyAmount]) -> list[YearlyAmount]:
        return consecutive_years(rows)

    @field_validator(*_CHOICES)
    @classmethod
    def _check_choice(cls, value: str, info: ValidationInfo) -> str:
        choices = _CHOICES[str(info.field_name)]
        if value not in choices:
            raise ValueError(tr("unknown choice '{value}'. {hint}", value=value, hint=suggest_choice(value, choices)))
        return value


class Valuation(Model):
    """The flow's value at one of the notes' rates."""

    label: str
    kind: str  # the kind of flow that this rate discounts
    real_rate: float
    nominal_rate: float
    net_present_value: float


class Fee(Model):
    """The most that a bidder could pay for the project at one rate: at once, or every year."""

    label: str
    rate: float
    upfront: float
    yearly: float  # at constant prices


class Step(Model):
    """One choice swapped, in a bridge from one note's real cost to another's."""

    label: str
    cost: float
    change: float


class Results(Model):
    net_present_value: Annotated[float, Spec("VPL à primeira taxa adequada ao fluxo", "money")]
    irr: Annotated[float | None, rate("TIR real do fluxo")]
    irrs: list[float]
    real_flows: list[float]
    valuations: list[Valuation]
    fees: list[Fee]
    equity_port_to_forest: list[Step]
    equity_port_to_matrix: list[Step]
    debt_port_to_forest: list[Step]
    debt_order_in_wacc: Annotated[float, Spec("Efeito da ordem do benefício fiscal no WACC dos portos", "points")]


def _bridge(costs: dict[str, float]) -> list[Step]:
    """Turn labelled costs into steps, each with its change from the one before. The first has no change."""
    steps: list[Step] = []
    for label, cost in costs.items():
        change = cost - steps[-1].cost if steps else 0.0
        steps.append(Step(label=label, cost=cost, change=change))
    return steps


def _equity_port_to_forest(port: PortParameters, forest: ForestParameters) -> list[Step]:
    """Go from the port note's cost of equity to the forest's. Both use one formula, so each step swaps inputs."""
    swaps: dict[str, dict[str, float]] = {
        "Portos": {},
        "Taxa livre de risco histórica": {"risk_free": forest.risk_free},
        "Prêmio de mercado da nota florestal": {"market_premium": forest.market_return - forest.risk_free},
        "Beta do setor florestal": {"unlevered_beta": forest.unlevered_beta},
        "Alavancagem e alíquota da nota florestal": {"debt_share": forest.debt_share, "tax_rate": forest.tax_rate},
        "EMBI+ em vez de CDS": {"country_premium": forest.country_premium},
        "Sem multiplicador de volatilidade": {"volatility_multiplier": 1},
        "Inflação americana histórica": {"us_inflation": forest.us_inflation},
    }
    costs = {}
    swapped = port
    for label, swap in swaps.items():
        swapped = swapped.model_copy(update=swap)
        costs[label] = port_wacc.closed_form(swapped).cost_of_equity_real
    return _bridge(costs)


def _equity_port_to_matrix(
    port: PortParameters, matrix: MatrixParameters, matrix_results: risk_premium.Results
) -> list[Step]:
    """Go from the port note's cost of equity to the risk matrix's.

    Here the formula changes too: the base is a real Brazilian rate, and the premium is compounded with it.
    """
    port_results = port_wacc.closed_form(port)
    base_rate = matrix_results.net_bond_rate

    def cost_at(unlevered_beta: float, debt_share: float) -> float:
        beta = relever(unlevered_beta, debt_share, port.tax_rate)
        return compound(base_rate, beta * matrix.market_premium)

    costs = {
        "Portos": port_results.cost_of_equity_real,
        "NTN-B líquida como base": base_rate + port_results.business_premium / (1 + port.us_inflation),
        "Prêmio composto com a base, sem deflação": compound(base_rate, port_results.business_premium),
        "Prêmio de mercado do estudo": cost_at(port.unlevered_beta, port.debt_share),
        "Beta do setor elétrico": cost_at(matrix.unlevered_beta, port.debt_share),
        "Alavancagem do projeto": cost_at(matrix.unlevered_beta, matrix.debt_share),
        "Beta alavancado sem impostos": matrix_results.capm_cost_of_equity,
    }
    if matrix_results.cost_of_equity is not None:
        costs["Matriz de risco em vez de CAPM"] = matrix_results.cost_of_equity
    return _bridge(costs)


def _port_debt_in_forest_order(port: PortParameters, forest: ForestParameters) -> float:
    """Return the ports' real cost of debt with the tax shield on its nominal cost, as the forest note takes it."""
    nominal = compound(port.real_cost_of_debt, forest.inflation)
    return deflate(after_tax(nominal, port.tax_rate), forest.inflation)


def _real_flows(p: Parameters) -> list[float]:
    """Return the flow at its first year's prices: a nominal amount is divided by (1 + π)^t."""
    amounts = [row.amount for row in p.cash_flows]
    if p.flow_basis == "real":
        return amounts
    return [amount / (1 + p.inflation) ** year for year, amount in enumerate(amounts)]


def _net_present_value(label: str, real_rate: float, flows: list[float]) -> float:
    """Return the flow's present value. Refuse a rate of −100% or less, or so near it that the value overflows."""
    with np.errstate(all="ignore"):
        value = present_value(real_rate, flows)
    if real_rate <= -1 or not math.isfinite(value):
        raise InputError(
            tr(
                'the rate "{label}" is {rate:.2%}, at which the flow has no present value; check the parameters that '
                "give this rate",
                label=label,
                rate=real_rate,
            )
        )
    return value


def _fee(label: str, wacc: float, flows: list[float]) -> Fee:
    """Return the fee that leaves the project a present value of zero. A project that is worth less pays none."""
    upfront = max(0, present_value(wacc, flows))
    return Fee(label=label, rate=wacc, upfront=upfront, yearly=upfront / annuity(wacc, len(flows) - 1))


def compute(
    p: Parameters, of_matrix: Callable[[MatrixParameters], risk_premium.Results] = risk_premium.compute
) -> Results:
    """Value the flow, brought to constant prices, at each note's real rate, and bridge the gaps between the rates.

    `of_matrix` calculates the risk matrix; a correction passes an earlier release's way.
    """
    port = port_wacc.closed_form(p.port_wacc)
    forest = forest_wacc.compute(p.forest_wacc)
    social = social_discount_rate.compute(p.social_discount_rate)
    matrix = of_matrix(p.risk_premium)
    flows = _real_flows(p)
    irrs = internal_rates(flows)

    port_percentiles = {"50": port.wacc, "69,15": port.wacc_p69, "84,13": port.wacc_p84}
    rates = [
        *((f"WACC dos portos, percentil {name}", "project", wacc) for name, wacc in port_percentiles.items()),
        ("WACC florestal", "project", forest.wacc),
        ("Capital próprio, portos", "equity", port.cost_of_equity_real),
        ("Capital próprio, floresta", "equity", forest.cost_of_equity_real),
        ("Capital próprio, CAPM com NTN-B", "equity", matrix.capm_cost_of_equity),
        ("Capital próprio, matriz de risco", "equity", matrix.cost_of_equity),
        ("Taxa social de desconto", "social", social.recommended_rate),
    ]
    valuations = [
        Valuation(
            label=label,
            kind=kind,
            real_rate=real_rate,
            nominal_rate=compound(real_rate, p.inflation),
            net_present_value=_net_present_value(label, real_rate, flows),
        )
        for label, kind, real_rate in rates
        if real_rate is not None
    ]
    suited_to_the_flow = [valuation for valuation in valuations if valuation.kind == p.flow_kind]

    fees = []
    if p.flow_kind == "project":
        fees = [_fee(name, wacc, flows) for name, wacc in port_percentiles.items()]

    reordered_debt = _port_debt_in_forest_order(p.port_wacc, p.forest_wacc)
    reordered_wacc = weighted_cost(port.cost_of_equity_real, reordered_debt, p.port_wacc.debt_share)
    costs_of_debt = {
        "Portos": port.cost_of_debt_after_tax,
        "Benefício fiscal sobre o custo nominal": reordered_debt,
        "Índice de debêntures e alíquota da nota florestal": forest.cost_of_debt_real,
    }
    return Results.model_construct(
        net_present_value=suited_to_the_flow[0].net_present_value,
        irr=sole(irrs),
        irrs=irrs,
        real_flows=flows,
        valuations=valuations,
        fees=fees,
        equity_port_to_forest=_equity_port_to_forest(p.port_wacc, p.forest_wacc),
        equity_port_to_matrix=_equity_port_to_matrix(p.port_wacc, p.risk_premium, matrix),
        debt_port_to_forest=_bridge(costs_of_debt),
        debt_order_in_wacc=reordered_wacc - port.wacc,
    )


def _of_group(name: str, caution: Caution) -> Caution:
    """Head a note's caution with its group of parameters. A mend names them without the group, so it says to add it."""
    label = specs(Parameters)[name].label
    headed = replace(caution, english=f"{name}: {caution.english}", portuguese=f"{label}. {caution.portuguese}")
    if not caution.portuguese_mend:
        return headed
    prefix = bilingual("in this note, write '{group}.' before a parameter's name", group=name)
    return replace(
        headed,
        english=f"{headed.english}; {prefix.english}",
        portuguese_mend=f"{headed.portuguese_mend} {prefix.portuguese}",
    )


def cautions(p: Parameters, r: Results) -> Iterator[Caution]:
    """Yield a caution for an IRR that is not unique, then each note's own: the chapter prints a rate of every one."""
    yield from irr_caution(r.irrs, Bilingual("irr", "avaliado"))
    methods: dict[str, Method] = {
        "social_discount_rate": social_discount_rate.METHOD,
        "port_wacc": port_wacc.METHOD,
        "forest_wacc": forest_wacc.METHOD,
        "risk_premium": risk_premium.METHOD,
    }
    for name, method in methods.items():
        parameters = getattr(p, name)
        calculate = method.closed_form or method.compute
        for caution in method.cautions(parameters, calculate(parameters)):
            yield _of_group(name, caution)


# The chapter prints the risk matrix's cost, so it was wrong wherever that was.
CORRECTIONS = tuple(
    Correction[Parameters, Results](
        correction.version, correction.reason, partial(compute, of_matrix=correction.before)
    )
    for correction in risk_premium.METHOD.corrections
)
_DEBT_SHARE = risk_premium.METHOD.derived["debt_share"]
DERIVED = {
    "risk_premium.debt_share": Derived[Parameters](
        f"risk_premium.{_DEBT_SHARE.table}",
        tuple(f"risk_premium.{name}" for name in _DEBT_SHARE.replaced),
        lambda p: _DEBT_SHARE.value(p.risk_premium),
    )
}
METHOD = Method(
    Parameters,
    Results,
    compute,
    main=("net_present_value",),
    cautions=cautions,
    corrections=CORRECTIONS,
    replaces={rule.table: rule.replaced for rule in DERIVED.values()},
    derived=DERIVED,
)
