"""Cautions on the subsidy's yearly rates: the outlook, the user's paths, and the rates that follow from them."""

from collections.abc import Iterator

from taxas.language import Bilingual, bilingual, bilingual_plural
from taxas.methods.fields import Caution
from taxas.methods.treasury_subsidy.accounts import Results
from taxas.methods.treasury_subsidy.parameters import Parameters
from taxas.methods.treasury_subsidy.projection import premise_paths
from taxas.methods.treasury_subsidy.tables import USUAL_DOLLAR, USUAL_RATES

DRIFT = 0.01  # how far the premises must move a rate for a frozen path to deserve a caution
BELOW_SELIC = 0.02 + 1e-9  # the most that the Treasury plausibly saves against the Selic
NO_TIME_TO_CONVERGE = Caution.of(
    bilingual("outlook uses up premises.convergence_years, so rates jump to their long-run levels after it"),
    bilingual("raise premises.convergence_years"),
)
_OF_THE_RATE = {
    "opportunity_cost": "do custo de oportunidade",
    "tjlp": "da TJLP",
    "selic": "da Selic",
    "ipca": "do IPCA",
    "usd": "do dólar",
}


def on_rates(p: Parameters, r: Results) -> Iterator[Caution]:
    """Yield every caution on the rates: the outlook's, the paths', and then the projection's."""
    yield from _on_outlook_years(p)
    yield from _on_outlook_rates(p)
    yield from _on_given_paths(p)
    yield from _on_negative_rates(p, r)
    yield from _on_a_cheap_treasury(p, r)


def _spell_rate(name: str) -> Bilingual:
    """Name a rate for a message: in Portuguese, as it follows a noun such as "a trajetória"."""
    return Bilingual(name, _OF_THE_RATE[name])


def _on_outlook_years(p: Parameters) -> Iterator[Caution]:
    """Say when the outlook starts before the projection, or leaves no time to converge."""
    if any(row.year <= p.reference_year for row in p.outlook or []):
        yield Caution.of(
            bilingual("outlook rows up to {year} are left out", year=p.reference_year),
            bilingual("the projection starts in {year}", year=p.reference_year + 1),
        )
    if p.premises.convergence_years <= len(p.outlook_rates) < p.horizon:
        yield NO_TIME_TO_CONVERGE


def _on_outlook_rates(p: Parameters) -> Iterator[Caution]:
    """Name each column of the outlook that a path replaces, or that holds an implausible rate."""
    rows = p.outlook_rates
    for name in _OF_THE_RATE:
        rates = [row[name] for row in rows if name in row]
        if rates and name in p.given_paths:
            finding = bilingual("the {rate} path replaces the outlook's column", rate=_spell_rate(name))
            yield Caution.of(finding, bilingual("give the path or the column, not both"))
        low, high = USUAL_DOLLAR if name == "usd" else USUAL_RATES
        if not all(low <= rate <= high for rate in rates):
            finding = bilingual("outlook.{rate} is implausible", rate=_spell_rate(name))
            yield Caution.of(finding, bilingual("check its unit (usually {low:.0%} to {high:.0%})", low=low, high=high))


def _on_given_paths(p: Parameters) -> Iterator[Caution]:
    """Name each of the user's paths that skips years, stops converging, or moves no contract."""
    in_use = p.rates_in_use
    for name, path in p.given_paths.items():
        rate = _spell_rate(name)
        years_spanned = max(path) - min(path) + 1
        if len(path) < years_spanned:
            yield Caution.of(bilingual("the {rate} path skips years: each keeps the rate before it", rate=rate))
        if name in in_use:
            yield from _on_a_frozen_path(p, name, path)
        elif p.flows is None:
            finding = bilingual("indexes.{rate} has no effect: no contract follows it", rate=rate)
            yield Caution.of(finding, bilingual("to move the other rates too, use outlook"))


def _on_a_frozen_path(p: Parameters, name: str, path: dict[int, float]) -> Iterator[Caution]:
    """Say when a path's last rate holds for years in which the premises would go on moving it."""
    is_deliberately_flat = len(path) == 1 and p.rates_in_use <= set(p.given_paths)  # no rate follows the premises
    if is_deliberately_flat:
        return
    path_end = max(path)
    by_the_premises = zip(p.projected_years, premise_paths(p)[name], strict=True)
    from_then_on = [rate for year, rate in by_the_premises if year >= path_end]
    if from_then_on and abs(from_then_on[-1] - from_then_on[0]) > DRIFT:
        finding = bilingual(
            "the {rate} path ends in {end}, and its last rate holds until {last}",
            rate=_spell_rate(name),
            end=path_end,
            last=p.projected_years[-1],
        )
        mend = bilingual(
            "the premises would take it to {level:.2%}; to let them run on from your years, give those in outlook "
            "instead",
            level=from_then_on[-1],
        )
        yield Caution.of(finding, mend)


def _on_negative_rates(p: Parameters, r: Results) -> Iterator[Caution]:
    """Say when an interest rate in use turns negative."""
    in_use = p.rates_in_use
    for name in ("opportunity_cost", "tjlp", "selic"):
        years = [row.year for row in r.years if getattr(row, name) < -1e-9]
        if years and name in in_use:
            finding = bilingual("{rate} is negative in {year}", rate=_spell_rate(name), year=years[0])
            mend = bilingual_plural(
                "that is the only such year; check the premises against each other",
                "there are {count} such years; check the premises against each other",
                len(years),
            )
            yield Caution.of(finding, mend)


def _on_a_cheap_treasury(p: Parameters, r: Results) -> Iterator[Caution]:
    """Say when the Treasury borrows well below the Selic that a contract pays."""
    years = [row.year for row in r.years if row.selic - row.opportunity_cost > BELOW_SELIC]
    if years and "selic" in p.rates_in_use:
        finding = bilingual("opportunity_cost is over 2 points below selic in {year}", year=years[0])
        mend = bilingual_plural(
            "that is the only such year; give a selic that goes with it",
            "there are {count} such years; give a selic that goes with it",
            len(years),
        )
        yield Caution.of(finding, mend)
