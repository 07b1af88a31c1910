"""The subsidy's cautions on its loans: readings that the user might not expect, and inputs at odds with each other."""

from collections.abc import Iterator, Sequence
from itertools import pairwise

from taxas.language import Bilingual, bilingual, bilingual_plural, joined
from taxas.methods.fields import Caution
from taxas.methods.treasury_subsidy.accounts import NEXT_YEARS, Results
from taxas.methods.treasury_subsidy.parameters import Parameters, month_number
from taxas.methods.treasury_subsidy.projection import prepayments_by_month
from taxas.methods.treasury_subsidy.rate_cautions import on_rates
from taxas.methods.treasury_subsidy.tables import USUAL_RATES, Contract, Flow
from taxas.notation.brazilian import month_name

MONTHLY_LOSS = 0.02  # the most that a loan in reais loses in a month: 22% a year
MONTHLY_GAIN = 0.03  # and the most that it earns: 43% a year
ROUNDING = 0.02  # R$ million: what four cells, rounded to two decimals, can leave over
FIRST_TLP = "2017-12"  # a balance owed at the end of this month is the first that can earn it
STILL_OWED = Caution.of(bilingual("flows end with a balance still owed: later subsidies are not counted"))

_CAPPED_INDEXES = ("tjlp", "selic")


def cautions(p: Parameters, r: Results) -> Iterator[Caution]:
    """Yield every caution on a case: on its date, on the loans, and then on the rates."""
    yield from _on_the_valuation_date(p)
    if p.flows is None:
        yield from _on_older_contracts(p)
        yield from _on_caps_and_capitalization(p.contracts)
        yield from _on_contract_rates(p)
        yield from _on_prepayments(p, r)
    else:
        yield from _on_what_flows_leave_out(p, p.flows)
        yield from _on_absurd_returns(p)
    yield from on_rates(p, r)


def _first_three(items: Sequence[Bilingual | str]) -> Bilingual:
    """List up to three items and count the rest: `a; b; c (and another 2)`."""
    listed = joined(items[:3], "; ")
    if len(items) <= 3:
        return listed
    return bilingual("{listed} (and another {rest})", listed=listed, rest=len(items) - 3)


def _naming_contracts(names: list[str], finding: Bilingual, mend: Bilingual | None = None) -> Iterator[Caution]:
    """Yield one caution if there are any names, with them after `finding`, whose translation has no full stop."""
    if names:
        yield Caution.of(bilingual("{finding} (contracts: {names})", finding=finding, names=_first_three(names)), mend)


def _spell_month(month: str) -> Bilingual:
    return Bilingual(month, month_name(month))


def _reference_year_option(year: int) -> Bilingual:
    return bilingual("on the command line, -p reference_year {year}", year=year)


def _starts(p: Parameters) -> list[str]:
    """Return the month from which each loan is owed, in order. A loan of nothing has none."""
    if p.flows is None:
        return sorted(contract.start for contract in p.contracts if contract.amount)
    starts = []
    for rows in p.flows_by_contract.values():
        if months_owed := [row.month for row in rows if row.is_owing]:
            starts.append(months_owed[0])
    return sorted(starts)


def _last_december(month: str) -> int:
    """Return the year of the last December up to a month, itself included."""
    year, month_of_year = month.split("-")
    return int(year) if month_of_year == "12" else int(year) - 1


def _on_the_valuation_date(p: Parameters) -> Iterator[Caution]:
    """Say when the loans start so late that the reference year may have been left behind."""
    starts = _starts(p)
    if not starts:
        return
    year = p.reference_year
    first, last = starts[0], starts[-1]
    suggested = _last_december(first)
    if suggested > year:
        finding = bilingual(
            "present values are at 31 December {year}, but nothing is owed until {month}, so they are discounted over "
            "years with no loan; to value the loans from their start, set reference_year to {suggested}",
            year=year,
            month=_spell_month(first),
            suggested=suggested,
        )
        yield Caution.of(finding, _reference_year_option(suggested), decisive=True)
    elif month_number(last, year) > 12 * NEXT_YEARS:
        finding = bilingual(
            "present values are at 31 December {year}, and a loan that starts in {month} counts as still to be made",
            year=year,
            month=_spell_month(last),
        )
        mend = bilingual("if the amounts are balances at a later date, set reference_year to that date's year")
        yield Caution.of(finding, mend, decisive=True)


def _on_older_contracts(p: Parameters) -> Iterator[Caution]:
    """Say how the contracts that start before the reference December are read."""
    older = [contract for contract in p.contracts if contract.start < p.reference_december]
    if not older:
        return
    suggested = _last_december(min(contract.start for contract in older))
    finding = bilingual_plural(
        "one contract starts before {year}-12: amount, grace and term are read as what remains then; "
        "if they are the original terms, set reference_year to {suggested}",
        "{count} contracts start before {year}-12: amount, grace and term are read as what remains then; "
        "if they are the original terms, set reference_year to {suggested}",
        len(older),
        year=p.reference_year,
        suggested=suggested,
    )
    yield Caution.of(finding, _reference_year_option(suggested))


def _on_caps_and_capitalization(contracts: list[Contract]) -> Iterator[Caution]:
    """Name the contracts whose cap or capitalised share does nothing, or whose cap takes the whole index."""
    capped = [contract for contract in contracts if contract.index_cap is not None]
    yield from _naming_contracts(
        [contract.name for contract in capped if contract.index not in _CAPPED_INDEXES],
        bilingual("index_cap has no effect, since it applies only to the TJLP and the Selic"),
    )
    yield from _naming_contracts(
        [contract.name for contract in capped if contract.index_cap == 0 and contract.index in _CAPPED_INDEXES],
        bilingual("an index_cap of zero capitalises the whole index; for no cap, leave it blank"),
    )
    yield from _naming_contracts(
        [contract.name for contract in contracts if contract.capitalized_share > 0 and contract.grace_months == 0],
        bilingual("capitalized_share has no effect without grace_months"),
    )


def _on_contract_rates(p: Parameters) -> Iterator[Caution]:
    """Name the contracts with a fixed rate of zero, an implausible real rate, or the TLP before it existed."""
    yield from _naming_contracts(
        [contract.name for contract in p.contracts if contract.index == "fixed" and contract.spread == 0],
        bilingual("a fixed contract's whole rate is its spread, and that is zero"),
    )
    low, high = USUAL_RATES
    yield from _naming_contracts(
        [contract.name for contract in p.contracts if contract.real_rate and not low <= contract.real_rate <= high],
        bilingual("real_rate is implausible"),
        bilingual("check its unit"),
    )
    if p.reference_december < FIRST_TLP:
        yield from _naming_contracts(
            [contract.name for contract in p.contracts if contract.index == "tlp" and contract.start < FIRST_TLP],
            bilingual("the TLP is applied before January 2018, when it began"),
        )


def _on_prepayments(p: Parameters, r: Results) -> Iterator[Caution]:
    """Say which prepayments were left out, or cut to what was owed."""
    if any(row.month <= p.reference_december for row in p.prepayments or []):
        finding = bilingual(
            "prepayments up to {year}-12 are left out: each contract's amount must already be net of them",
            year=p.reference_year,
        )
        yield Caution.of(finding)
    names = []
    amounts = []
    asked_by_contract = prepayments_by_month(p).sum(axis=0)
    for contract, asked in zip(r.contracts, asked_by_contract, strict=True):
        if asked > contract.prepaid + ROUNDING:
            names.append(contract.name)
            amounts.append(
                bilingual("{name}, {paid:.2f} of {asked:.2f}", name=contract.name, paid=contract.prepaid, asked=asked)
            )
    finding = bilingual("prepayments exceed what is owed, so only that was paid")
    mend = bilingual("check the amounts, in R$ million: {amounts}", amounts=_first_three(amounts))
    yield from _naming_contracts(names, finding, mend)


def _on_what_flows_leave_out(p: Parameters, flows: list[Flow]) -> Iterator[Caution]:
    """Say what plays no part when the user gives flows: earlier months, later subsidies and the indexes."""
    if any(row.month < p.reference_december for row in flows):
        finding = bilingual("flows before {year}-12 are left out", year=p.reference_year)
        yield Caution.of(finding, bilingual("the projection opens with that month's balance"))
    if any(rows[-1].is_owing for rows in p.flows_by_contract.values()):
        yield STILL_OWED
    if any(name != "opportunity_cost" for name in p.given_paths):
        yield Caution.of(bilingual("indexes have no effect on flows"))


def _absurd_months(rows: list[Flow]) -> Iterator[tuple[Flow, float | None]]:
    """Yield each month of a contract whose balance does not follow from its payments, with the return implied.

    The return is None where there was no balance to earn it.
    """
    months_of_interest = 12  # how many a payment may cover: those since the last one, up to a year
    opening = rows[0].model_copy(update={"balance": 0, "interest_paid": 0})
    for before, row in pairwise([opening, *rows]):
        months_of_interest = 1 if before.interest_paid else min(months_of_interest + 1, 12)
        invested = before.balance + row.additions
        growth = row.balance + row.amortization - invested
        earned = growth + row.interest_paid
        loses_too_much = -earned - MONTHLY_LOSS * invested > ROUNDING
        grows_too_much = growth - MONTHLY_GAIN * invested > ROUNDING
        earns_too_much = earned - MONTHLY_GAIN * invested * months_of_interest > ROUNDING
        if loses_too_much or grows_too_much or earns_too_much:
            implied_return = earned / invested if invested else None
            yield row, implied_return


def _describe_month(row: Flow, implied_return: float | None) -> Bilingual:
    """Name a month of a contract, with the return that it implies."""
    year, month_of_year = row.month.split("-")
    month = Bilingual(row.month, f"{month_of_year}/{year}")
    if implied_return is None:
        return bilingual("'{name}' in {month}, on no balance", name=row.contract, month=month)
    return bilingual(
        "'{name}' in {month}, {rate:.1%} in the month", name=row.contract, month=month, rate=implied_return
    )


def _on_absurd_returns(p: Parameters) -> Iterator[Caution]:
    """Name the projected months of the user's flows that imply an absurd return."""
    months = []
    for rows in p.flows_by_contract.values():
        for row, implied_return in _absurd_months(rows):
            if month_number(row.month, p.reference_year) > 0:
                months.append(_describe_month(row, implied_return))
    if months:
        finding = bilingual(
            "flows imply an absurd return: {months}. Unless the dollar moved so much, a payment, a prepayment or an "
            "addition is missing from its column, or a balance is wrong",
            months=_first_three(months),
        )
        yield Caution.of(finding)
