"""The social discount rate by Harberger's weights: Nota Técnica SEI 19911/2020/ME."""

import math
from collections.abc import Iterator
from itertools import product
from statistics import fmean
from typing import Annotated, Self

from pydantic import field_validator, model_validator

from taxas.finance.rates import after_tax, compound, deflate
from taxas.language import bilingual, tr
from taxas.methods.fields import Caution, Model, Spec, rate, share
from taxas.methods.method import Method

# Where each scenario takes the ROIC and the Treasury rate: at the mean, or at an end of its confidence interval.
SIDES = {"base": 0, "optimistic": -1, "pessimistic": 1}
# The projections that make capital dearer, and so should rise from the optimistic scenario to the pessimistic.
RISING = ("selic", "sovereign_spread", "currency_depreciation")
CAUTIONS = {
    "order": Caution.of(
        bilingual("the scenarios are out of order: the mean rate should rise from optimistic to base to pessimistic")
    ),
    "projections": Caution.of(
        bilingual(
            "a scenario's selic, sovereign_spread or currency_depreciation is out of order: each should rise from "
            "optimistic to base to pessimistic"
        ),
        bilingual("the rate is the mean of the three, so update them together"),
    ),
    "wedge": Caution.of(
        bilingual("roic_mean is below the saver's real return in the base scenario"),
        bilingual("check roic_mean, scenarios.base.selic and scenarios.base.inflation"),
    ),
    "external": Caution.of(
        bilingual("the average external cost is negative in a scenario, and the marginal cost multiplies it"),
        bilingual("check each scenario's currency_depreciation and inflation"),
    ),
    "degrees": Caution.of(
        bilingual("degrees_of_freedom exceeds sample_size"),
        bilingual("lower degrees_of_freedom to sample_size or less"),
    ),
}


class MacroScenario(Model):
    """The economy's savings and investment, as shares of GDP. They weigh the sources of funds."""

    savings: Annotated[float, Spec("poupança interna", "share", 0, 1, usual=(0.05, 0.4), measure="% do PIB")]
    private_investment: Annotated[
        float, Spec("investimento privado", "share", 0.001, 1, usual=(0.05, 0.4), measure="% do PIB")
    ]
    foreign_savings: Annotated[float, Spec("poupança externa", "share", 0, 1, usual=(0, 0.1), measure="% do PIB")]
    public_investment: Annotated[
        float, Spec("investimento público", "share", 0, 1, usual=(0, 0.15), measure="% do PIB")
    ]

    @model_validator(mode="after")
    def _check_uses_equal_sources(self) -> Self:
        uses = self.private_investment + self.public_investment
        sources = self.savings + self.foreign_savings
        if abs(uses - sources) > 0.0005:  # half of Tabela 3's last digit
            raise ValueError(
                tr(
                    "private_investment + public_investment is {uses:.2%} of GDP but savings + foreign_savings is "
                    "{sources:.2%}; change them together so that the two sums agree",
                    uses=uses,
                    sources=sources,
                )
            )
        return self


class MacroScenarios(Model):
    A: Annotated[MacroScenario, Spec("Cenário macroeconômico A")]
    B: Annotated[MacroScenario, Spec("Cenário macroeconômico B")]
    C: Annotated[MacroScenario, Spec("Cenário macroeconômico C")]
    D: Annotated[MacroScenario, Spec("Cenário macroeconômico D")]


class Scenario(Model):
    """A projection of interest, prices and the exchange rate. It prices the sources of funds."""

    selic: Annotated[float, rate("Selic", usual=(0.01, 0.25))]
    inflation: Annotated[float, rate("IPCA", usual=(0, 0.2))]
    sovereign_spread: Annotated[float, rate("prêmio de risco soberano", usual=(0, 0.15))]
    currency_depreciation: Annotated[float, rate("variação cambial", usual=(-0.1, 0.2))]


class Scenarios(Model):
    base: Annotated[Scenario, Spec("Cenário base")]
    optimistic: Annotated[Scenario, Spec("Cenário otimista")]
    pessimistic: Annotated[Scenario, Spec("Cenário pessimista")]


class Parameters(Model):
    savings_elasticities: Annotated[
        list[float], Spec("Elasticidades da poupança interna", "number", 0, 10, usual=(0, 2))
    ]
    investment_elasticities: Annotated[
        list[float], Spec("Elasticidades do investimento privado", "number", -10, -0.001, usual=(-5, -0.1))
    ]
    foreign_savings_elasticity: Annotated[
        float, Spec("Elasticidade da poupança externa", "number", 0.01, 100, usual=(0.1, 5))
    ]
    macro_scenarios: Annotated[MacroScenarios, Spec("Cenários macroeconômicos")]
    selected_macro_scenarios: Annotated[list[str], Spec("Cenários macroeconômicos usados", "text")]
    scenarios: Annotated[Scenarios, Spec("Cenários")]
    income_tax: Annotated[float, share("Imposto de renda do poupador", usual=(0, 0.3))]
    roic_mean: Annotated[float, rate("Média do ROIC", usual=(0.02, 0.25))]
    roic_sd: Annotated[float, Spec("Desvio padrão do ROIC", "points", 0, 1, usual=(0, 0.1))]
    treasury_mean: Annotated[float, rate("Média do Treasury de 10 anos", usual=(0, 0.15))]
    treasury_sd: Annotated[float, Spec("Desvio padrão do Treasury de 10 anos", "points", 0, 1, usual=(0, 0.05))]
    sample_size: Annotated[int, Spec("Observações anuais", "count", 2, 500)]
    confidence: Annotated[float, Spec("Nível de confiança", "share", 0.5, 0.9999)]
    degrees_of_freedom: Annotated[int | None, Spec("Graus de liberdade", "count", 1, 500)]

    @field_validator("savings_elasticities", "investment_elasticities", "selected_macro_scenarios")
    @classmethod
    def _check_few_and_different(cls, items: list[object]) -> list[object]:
        if not 1 <= len(items) <= 6 or len(set(items)) < len(items):
            raise ValueError(tr("give 1 to 6 different values"))
        return items

    @field_validator("selected_macro_scenarios")
    @classmethod
    def _check_names(cls, names: list[str]) -> list[str]:
        if not set(names) <= set(MacroScenarios.model_fields):
            raise ValueError(tr("choose among A, B, C and D, like [B, D]"))
        return names


class Weights(Model):
    """The shares of a project's funds that come from new savings, displaced investment and foreign savings."""

    macro_scenario: str
    savings_elasticity: float
    investment_elasticity: float
    savings: float
    investment: float
    foreign: float


class Interval(Model):
    low: float
    high: float


class Costs(Model):
    """What each source of funds costs in one scenario."""

    scenario: str
    saver_nominal: float
    saver_real: float
    private_return: float
    foreign_rate: float
    average_external_cost: float
    marginal_external_cost: float


class GridRow(Model):
    """The social rate for one set of weights in one scenario."""

    weights: Weights
    costs: Costs
    rate: float


class Results(Model):
    rate_mean: Annotated[float, rate("Taxa social de desconto média")]
    rate_min: Annotated[float, rate("Taxa social de desconto mínima")]
    rate_max: Annotated[float, rate("Taxa social de desconto máxima")]
    recommended_rate: Annotated[float, rate("Taxa social de desconto arredondada")]
    t_value: Annotated[float, Spec("Valor t de Student", "number")]
    roic_interval: Interval
    treasury_interval: Interval
    weights: list[Weights]
    selected_weights: list[Weights]
    costs: list[Costs]
    grid: list[GridRow]


def harberger_weights(p: Parameters) -> list[Weights]:
    """Return Tabela 4: each source's share of a marginal project, for every pair of elasticities and macro scenario.

    A source responds by its elasticity times its size, and its weight is its part in the three responses.
    """
    rows = []
    for savings_elasticity, investment_elasticity in product(p.savings_elasticities, p.investment_elasticities):
        for name, macro in p.macro_scenarios:
            savings = savings_elasticity * macro.savings
            investment = -investment_elasticity * macro.private_investment
            foreign = p.foreign_savings_elasticity * macro.foreign_savings
            total = savings + investment + foreign
            rows.append(
                Weights(
                    macro_scenario=name,
                    savings_elasticity=savings_elasticity,
                    investment_elasticity=investment_elasticity,
                    savings=savings / total,
                    investment=investment / total,
                    foreign=foreign / total,
                )
            )
    return rows


def student_t(p: Parameters) -> float:
    """Return the two-tailed t. Unless told otherwise it has `sample_size` degrees of freedom, as the note's has."""
    from scipy.special import stdtrit  # slow to import, and only this method needs it

    degrees_of_freedom = p.degrees_of_freedom or p.sample_size
    return float(stdtrit(degrees_of_freedom, (1 + p.confidence) / 2))


def funding_costs(p: Parameters) -> list[Costs]:
    """Return Tabelas 7, 8, 10 and 11: what each source of funds costs in each scenario.

        the saver's return       (1 + Selic · (1 − T)) / (1 + π) − 1
        the private return       the mean ROIC, or an end of its interval: mean ± t · σ / √n
        average external cost    (1 + Treasury + spread) · (1 + depreciation) / (1 + π) − 1
        marginal external cost   the average · (1 + 1 / elasticity of foreign savings)

    The Treasury rate is taken from its own interval, on the same side as the ROIC.
    """
    half_interval = student_t(p) / math.sqrt(p.sample_size)  # in standard deviations
    rows = []
    for name, scenario in p.scenarios:
        deviations = SIDES[name] * half_interval
        saver_nominal = after_tax(scenario.selic, p.income_tax)
        foreign_rate = p.treasury_mean + deviations * p.treasury_sd
        external_in_reais = compound(foreign_rate + scenario.sovereign_spread, scenario.currency_depreciation)
        average_external = deflate(external_in_reais, scenario.inflation)
        rows.append(
            Costs(
                scenario=name,
                saver_nominal=saver_nominal,
                saver_real=deflate(saver_nominal, scenario.inflation),
                private_return=p.roic_mean + deviations * p.roic_sd,
                foreign_rate=foreign_rate,
                average_external_cost=average_external,
                marginal_external_cost=average_external * (1 + 1 / p.foreign_savings_elasticity),
            )
        )
    return rows


def social_rate(w: Weights, c: Costs) -> float:
    """Return the weighted cost of the three sources of funds: TSD = wp · P + wr · R + wx · CMgX."""
    return w.savings * c.saver_real + w.investment * c.private_return + w.foreign * c.marginal_external_cost


def _to_a_tenth_of_a_point(rate: float) -> float:
    """Round a rate to 0.1 percentage point. A half rounds up, as in a spreadsheet."""
    tenths = round(rate * 1000, 9)  # so that a half is not missed by a floating-point error
    return math.floor(tenths + 0.5) / 1000


def compute(p: Parameters) -> Results:
    """Return Tabela 12: the rate for every selected set of weights under every scenario, and their mean."""
    weights = harberger_weights(p)
    selected_weights = [row for row in weights if row.macro_scenario in p.selected_macro_scenarios]
    costs = funding_costs(p)
    grid = [GridRow(weights=w, costs=c, rate=social_rate(w, c)) for c, w in product(costs, selected_weights)]
    rates = [row.rate for row in grid]
    _base, optimistic, pessimistic = costs
    return Results.model_construct(
        rate_mean=fmean(rates),
        rate_min=min(rates),
        rate_max=max(rates),
        recommended_rate=_to_a_tenth_of_a_point(fmean(rates)),
        t_value=student_t(p),
        roic_interval=Interval(low=optimistic.private_return, high=pessimistic.private_return),
        treasury_interval=Interval(low=optimistic.foreign_rate, high=pessimistic.foreign_rate),
        weights=weights,
        selected_weights=selected_weights,
        costs=costs,
        grid=grid,
    )


def cautions(p: Parameters, r: Results) -> Iterator[Caution]:
    """Yield a caution for each of the method's assumptions that the inputs contradict."""

    def mean_rate(scenario: str) -> float:
        return fmean(row.rate for row in r.grid if row.costs.scenario == scenario)

    def rises(projection: str) -> bool:
        in_order = (p.scenarios.optimistic, p.scenarios.base, p.scenarios.pessimistic)
        values = [getattr(scenario, projection) for scenario in in_order]
        return values == sorted(values)

    base, _optimistic, _pessimistic = r.costs
    if not mean_rate("optimistic") <= mean_rate("base") <= mean_rate("pessimistic"):
        yield CAUTIONS["order"]
    elif not all(rises(projection) for projection in RISING):
        yield CAUTIONS["projections"]
    if p.roic_mean < base.saver_real:
        yield CAUTIONS["wedge"]
    if any(costs.average_external_cost < 0 for costs in r.costs):
        yield CAUTIONS["external"]
    if p.degrees_of_freedom is not None and p.degrees_of_freedom > p.sample_size:
        yield CAUTIONS["degrees"]


METHOD = Method(Parameters, Results, compute, main=("rate_mean", "recommended_rate"), cautions=cautions)
