"""A document, a workbook or JSON is the same whatever the user's language, with cautions and refused steps in play."""

import json

import pytest

from taxas.analysis.compare import compare
from taxas.analysis.sensitivity import tornado
from taxas.cases.case import Layer, resolve
from taxas.display.parameters import status
from taxas.display.sensitivity import sensitivity
from taxas_tool.pages.comparison import comparison_page
from taxas_tool.workbook import export

OLD_CONTRACT = {
    "name": "A",
    "amount": 100,
    "start": "2009-06",
    "index": "fixed",
    "spread": 0,
    "grace_months": 0,
    "term_months": 24,
}
CASES = {
    "forest-wacc": {"nominal_cost_of_debt": "9%", "debt_share": "98%"},  # a higher share is refused
    "risk-premium": {"interest_rate": "1%", "concession_years": 40, "amortization_years": 35},  # only valid together
    "treasury-subsidy": {"contracts": [OLD_CONTRACT], "indexes.usd": "5%"},
}


def written(slug):
    case = resolve(slug, Layer(CASES[slug]))
    assert case.cautions
    comparison = compare(resolve(slug), case)
    pages = [status(case).myst, sensitivity(case).myst, comparison_page(comparison)]
    return pages, json.dumps([case.summary(), comparison.summary()]), export(case)


@pytest.mark.parametrize("slug", CASES)
def test_what_is_written_does_not_depend_on_the_language(monkeypatch, slug):
    monkeypatch.setenv("TAXAS_LANG", "en")
    in_english = written(slug)
    monkeypatch.setenv("TAXAS_LANG", "pt")
    assert written(slug) == in_english


def test_the_cases_meet_a_refused_swing_and_a_refused_step():
    assert any(swing.cut for swing in tornado(resolve("forest-wacc", Layer(CASES["forest-wacc"]))))
    comparison = compare(resolve("risk-premium"), resolve("risk-premium", Layer(CASES["risk-premium"])))
    assert ("concession_years", "amortization_years") in comparison.contributions
