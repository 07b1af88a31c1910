"""The subsidy's valuation date, the bullet whose grace is its term, and the premises that a case leaves unused."""

import pytest

from taxas import InputError
from taxas.notebook import start

LOAN = {"name": "A", "amount": 10_000, "start": "2025-12", "index": "tjlp", "spread": 0}
LOAN |= {"grace_months": 24, "term_months": 240}
BULLET = LOAN | {"amount": 1000, "index": "fixed", "spread": 0.06, "amortization": "bullet", "payment_months": 12}
BULLET |= {"grace_months": 36, "term_months": 36}


def case(**values):
    return start("treasury-subsidy", values)


def decisive(**values):
    return [caution for caution in case(**values).cautions if caution.decisive]


def starting(*months):
    return [LOAN | {"name": month, "start": month} for month in months]


def test_a_portfolio_of_2025_is_not_valued_at_2015_in_silence():
    """Both values come from an independent calculation."""
    forgotten = case(contracts=[LOAN])
    assert forgotten.results.subsidy_present_value == pytest.approx(532.83, abs=0.005)
    assert forgotten.results.valuation_year == 2015
    first = forgotten.cautions[0]
    assert first.decisive
    assert "31 December 2015" in first.english
    assert "set reference_year to 2025" in first.english
    assert "use 2025 como ano de referência" in first.portuguese

    dated = case(contracts=[LOAN], reference_year=2025)
    assert dated.results.subsidy_present_value == pytest.approx(3191.64, abs=0.005)
    assert (dated.results.valuation_year, dated.cautions) == (2025, [])


@pytest.mark.parametrize(("month", "year"), [("2016-12", 2016), ("2017-01", 2016), ("2025-06", 2024)])
def test_the_suggested_year_draws_no_caution_of_its_own(month, year):
    (caution,) = decisive(contracts=starting(month))
    assert caution.english.endswith(f"set reference_year to {year}; on the command line, -p reference_year {year}")
    assert case(contracts=starting(month), reference_year=year).cautions == []


@pytest.mark.parametrize("months", [["2015-12"], ["2016-11"], ["2015-12", "2019-12"]])
def test_loans_of_the_next_years_suggest_no_other_date(months):
    assert case(contracts=starting(*months)).cautions == []


def test_an_old_contract_does_not_hide_a_late_one():
    (caution,) = decisive(contracts=starting("2010-04", "2024-03"))
    assert "starts in 2024-03 counts as still to be made" in caution.english


def test_a_contract_of_nothing_sets_no_date():
    emptied = LOAN | {"name": "B", "amount": 0, "start": "2015-12"}
    assert "nothing is owed until 2025-12" in decisive(contracts=[LOAN, emptied])[0].english
    assert decisive(contracts=[LOAN | {"amount": 0}]) == []


def test_an_older_contract_names_the_year_for_its_original_terms():
    (caution,) = case(contracts=starting("2009-06")).cautions
    assert caution.english.endswith(
        "if they are the original terms, set reference_year to 2008; on the command line, -p reference_year 2008"
    )


def test_own_flows_suggest_their_date_too():
    lent = {"month": "2025-12", "contract": "A", "amortization": 0, "interest_paid": 0, "additions": 9, "balance": 9}
    repaid = lent | {"month": "2026-01", "amortization": 9, "additions": 0, "balance": 0}
    assert "set reference_year to 2025" in decisive(flows=[lent, repaid])[0].english
    with pytest.raises(InputError, match="set reference_year"):
        case(flows=[lent | {"additions": 0}, repaid])


@pytest.mark.parametrize(
    ("capitalized", "repaid"),
    [(0, 60 / 1.1 + 60 / 1.1**2 + 1060 / 1.1**3), (1, 1000 * 1.06**3 / 1.1**3)],
)
def test_a_bullet_may_be_all_grace(capitalized, repaid):
    loan = BULLET | {"capitalized_share": capitalized}
    results = case(reference_year=2025, contracts=[loan], opportunity_cost=0.1).results
    assert results.subsidy_present_value == pytest.approx(1000 - repaid)
    assert results.years[-1].balance == pytest.approx(0, abs=1e-9)


@pytest.mark.parametrize("change", [{"amortization": "sac"}, {"amortization": "price"}, {"grace_months": 37}])
def test_no_other_grace_may_reach_the_term(change):
    with pytest.raises(InputError, match="equal only with amortization 'bullet'"):
        case(reference_year=2025, contracts=[BULLET | change])


def test_what_a_document_omits_cannot_move_its_result():
    outlook = [{"year": year, "selic": 0.12, "ipca": 0.04, "tjlp": 0.08} for year in range(2026, 2030)]
    given = case(reference_year=2025, contracts=[LOAN], outlook=outlook)
    premises = {path for path in given.omitted if path.startswith("premises.")}
    assert premises == {"premises.selic", "premises.ipca", "premises.tjlp"}
    moved = given.vary({"premises.selic": 0.2, "premises.ipca": 0.1, "premises.tjlp": 0.03, "indexes.usd": 0.1})
    assert moved.results.subsidy_present_value == pytest.approx(given.results.subsidy_present_value, rel=1e-12)
    assert "premises.selic" not in moved.omitted


def test_the_default_case_omits_nothing():
    assert case().omitted == set()
