"""The risk premium's cautions: inputs that are valid, but may not mean what the user meant."""

from collections.abc import Iterator

from taxas.finance.cashflows import sole
from taxas.language import Bilingual, bilingual, joined
from taxas.methods.fields import Caution
from taxas.methods.risk_premium import funding
from taxas.methods.risk_premium.flows import project_lines, yearly_loss
from taxas.methods.risk_premium.parameters import OUTFLOWS, Parameters, Risk
from taxas.methods.risk_premium.premium import NOISE
from taxas.methods.risk_premium.results import Results
from taxas.methods.rules import irr_caution, spell_years

_RANGES_TO_PROPOSE = ((-0.5, 1.0), (0.0, 1.0), (-0.5, 10.0), (0.0, 10.0))


def cautions(p: Parameters, r: Results) -> Iterator[Caution]:
    """Yield every caution on a case, those that change the results most first."""
    if p.cash_flows is not None:
        yield from funding.on_sources_and_uses(p.cash_flows)
    yield from _on_irrs(p, r)
    yield from _on_the_decision(r)
    yield from _on_signs(p.risks)
    yield from _on_reach(p)
    if p.cash_flows is None:
        yield from _on_the_interest_rate(p, r)
        yield from _on_cheap_interest(p)
        if p.flow_inflation is not None:
            finding = bilingual("flow_inflation has no effect, since cash_flows is not given")
            yield Caution.of(finding, bilingual("give cash_flows, or leave flow_inflation out"))
    else:
        yield from funding.on_the_operating_flow(p.cash_flows)
        yield from funding.on_the_debt(p, p.cash_flows)
    yield from _on_the_debt_cover(p, r)


def _names(risks: list[Risk]) -> Bilingual:
    """List the first three risks' names, each in its language's quotes."""
    names = [Bilingual(f"'{risk.name}'", f"“{risk.name}”") for risk in risks[:3]]
    return joined([*names, "…"] if len(risks) > 3 else names)


def _on_irrs(p: Parameters, r: Results) -> Iterator[Caution]:
    """Name each flow with no IRR or several, and propose a range that chooses among them."""
    yield from irr_caution(r.project_irrs, Bilingual("project_irr", "do projeto"), p.irr_range)
    yield from irr_caution(r.equity_irrs, Bilingual("equity_irr", "do acionista"), p.irr_range)
    yield from irr_caution(
        r.expected_equity_irrs, Bilingual("expected_equity_irr", "esperado do acionista"), p.irr_range
    )
    irrs_by_flow = [r.project_irrs, r.equity_irrs, r.expected_equity_irrs]
    if p.irr_range is None and any(len(irrs) > 1 for irrs in irrs_by_flow):
        finding = bilingual("to choose among several IRRs, give irr_range, a range that holds one of each flow's")
        yield Caution.of(finding, _example_range(irrs_by_flow))


def _example_range(irrs_by_flow: list[list[float]]) -> Bilingual:
    """Offer an option whose range holds exactly one IRR of each flow that has any, or else only a range's form."""
    for low, high in _RANGES_TO_PROPOSE:
        if all(sole(irrs, (low, high)) is not None for irrs in irrs_by_flow if irrs):
            ends = f"[{low:.0%}, {high:.0%}]"
            return bilingual('for example, -p irr_range "{ends}"', ends=ends)
    return bilingual("write it as [low, high]")


def _on_the_decision(r: Results) -> Iterator[Caution]:
    """Say when the IRR is no guide. It decides rightly only where present value falls as the rate rises."""
    if r.risk_premium is None or r.decision != "undetermined":
        return
    npv = funding.spell_amount(r.expected_npv)
    if r.risk_premium < -NOISE:
        finding = bilingual(
            "the losses raise the chosen IRR, so it measures a cost of borrowing and not a return, and the premium "
            "means nothing; decide by present value, and expected_npv is {npv}",
            npv=npv,
        )
    else:
        finding = bilingual(
            "expected_npv is {npv}, which contradicts the IRR; "
            "for this flow the IRR is no guide, so decide by present value",
            npv=npv,
        )
    yield Caution.of(finding, decisive=True)


def _on_signs(risks: list[Risk]) -> Iterator[Caution]:
    """Name the positive impacts of a matrix that mixes signs, since one may have been meant as a gain."""
    positive = [risk for risk in risks if risk.impact > 0]
    negative = [risk for risk in risks if risk.impact < 0]
    # A plus on costs beside a minus on revenue is a natural way to write two losses.
    pluses_are_outflows = all(risk.applies_to in OUTFLOWS for risk in positive)
    minuses_are_inflows = all(risk.applies_to not in OUTFLOWS for risk in negative)
    if positive and negative and not (pluses_are_outflows and minuses_are_inflows):
        finding = bilingual(
            "risks mixes positive ({names}) and negative impacts, and all are read as losses", names=_names(positive)
        )
        yield Caution.of(finding, bilingual("delete any that is a gain"))


def _on_reach(p: Parameters) -> Iterator[Caution]:
    """Name the risks that cite a year outside the flow, and those that hit nothing."""
    first = p.years[0]
    last = p.years[-1]

    def is_outside(year: int | None) -> bool:
        return year is not None and not first <= year <= last

    if outside := [risk for risk in p.risks if is_outside(risk.first_year) or is_outside(risk.last_year)]:
        finding = bilingual(
            "risks: a year of {names} is outside the flow, which runs from {first} to {last}",
            names=_names(outside),
            first=first,
            last=last,
        )
        yield Caution.of(finding, bilingual("count years as the flow does"))
    lines = project_lines(p)
    if idle := [risk for risk in p.risks if risk.loss and not yearly_loss([risk], lines).any()]:
        finding = bilingual(
            "risks: nothing is lost to {names}, since the line that it applies to is zero in its years",
            names=_names(idle),
        )
        yield Caution.of(finding)


def _on_the_interest_rate(p: Parameters, r: Results) -> Iterator[Caution]:
    """Say when debt costs more than the lower of the two costs of equity."""
    if r.expected_loss and r.cost_of_equity is not None and r.cost_of_equity < r.capm_cost_of_equity:
        lowest = r.cost_of_equity
        name = Bilingual("cost_of_equity", "custo do capital próprio pela matriz de risco")
    else:
        lowest = r.capm_cost_of_equity
        name = Bilingual("capm_cost_of_equity", "custo do capital próprio pelo CAPM")
    if p.debt_share and p.interest_rate > lowest:
        finding = bilingual(
            "interest_rate {interest:.2%} is above {name} {cost:.2%}, though lenders are paid first",
            interest=p.interest_rate,
            name=name,
            cost=lowest,
        )
        yield Caution.of(finding, bilingual("check interest_rate"))


def _on_cheap_interest(p: Parameters) -> Iterator[Caution]:
    """Say when the built-in project borrows below the Treasury. Lenders compare the two rates before tax."""
    if p.debt_share and p.interest_rate < p.government_bond_rate:
        finding = bilingual(
            "interest_rate {interest:.2%} is below government_bond_rate {bond:.2%}: the project borrows for less than "
            "the Treasury, which overstates equity_irr unless the loan is subsidised",
            interest=p.interest_rate,
            bond=p.government_bond_rate,
        )
        yield Caution.of(finding, bilingual("check interest_rate"))


def _on_the_debt_cover(p: Parameters, r: Results) -> Iterator[Caution]:
    """Name the years of operation whose flow does not pay the debt service, even before any loss."""
    years = [year.year for year in r.years if year.dscr is not None and year.dscr < 1 - NOISE]
    if not years:
        return
    finding = bilingual(
        "even with no loss, the operating flow does not cover the debt service {when}", when=spell_years(years)
    )
    if p.cash_flows is None:
        yield Caution.of(finding, bilingual("check debt_share, interest_rate and amortization_years"))
    else:
        yield Caution.of(finding, bilingual("check the column debt_service of cash_flows"))
