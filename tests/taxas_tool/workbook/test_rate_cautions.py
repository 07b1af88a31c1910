"""Inputs that make no sense together get the same warning from a method and from its workbook."""

import pytest

from taxas.cases.case import Layer, resolve
from taxas_tool.workbook import export
from taxas_tool.workbook.summary import CAUTION

CASES = [
    ("port-wacc", {"real_cost_of_debt": "12%"}, "custa mais que o capital próprio"),  # equity costs 11.46%
    ("port-wacc", {"real_cost_of_debt": "0,5%"}, "custa menos que o título livre de risco"),  # 1.0274 / 1.0204
    ("port-wacc", {"debt_share": 0, "us_inflation": "12%"}, "não é positivo"),  # equity costs 11.29% nominal
    ("forest-wacc", {"market_return": "3,5%", "debt_share": 0}, "não supera a taxa livre de risco"),
    ("forest-wacc", {"nominal_cost_of_debt": "17%"}, "custa mais que o capital próprio"),  # 12.1% real
    ("forest-wacc", {"nominal_cost_of_debt": "5%"}, "custa menos que o título livre de risco"),
    ("port-wacc", {"volatility_multiplier": 0.93}, "menor que 1"),
    ("forest-wacc", {"nominal_cost_of_debt": "15%", "inflation": "10%"}, "é negativo"),  # 15% × 0.66 is 9.9%
    ("forest-wacc", {"nominal_cost_of_debt": "9%"}, "menos que a do governo brasileiro"),  # 4.4% real, against 4.7%
    ("social-discount-rate", {"scenarios.optimistic.currency_depreciation": "30%"}, "fora de ordem"),
    ("social-discount-rate", {"roic_mean": "2%", "scenarios.base.selic": "7%"}, "rende menos do que o poupador"),
    ("social-discount-rate", {"scenarios.optimistic.currency_depreciation": "-3%"}, "custo médio externo negativo"),
    ("social-discount-rate", {"scenarios.base.selic": "9%"}, "atualizá-los juntos"),  # the pessimistic is 7.39%
    ("social-discount-rate", {"scenarios.optimistic.sovereign_spread": "3%"}, "atualizá-los juntos"),
    ("social-discount-rate", {"degrees_of_freedom": 11}, "mais graus de liberdade"),
]


def own_cautions(slug, values):
    case = resolve(slug, Layer(values))
    return case, [caution.portuguese for caution in case.note.method.cautions(case.parameters, case.results)]


def warned(book):
    return [row for row in book.sheets["Verificações"] if CAUTION in row]


@pytest.mark.parametrize(("slug", "values", "phrase"), CASES)
def test_the_method_and_the_workbook_warn_alike(opened, slug, values, phrase):
    case, (caution,) = own_cautions(slug, values)
    assert phrase in caution
    assert any(caution in row for row in warned(opened(export(case))))


@pytest.mark.parametrize("debt", ["5%", "6,5%", "9%"])
def test_a_cheap_debt_gets_one_caution_in_the_workbook_too(opened, debt):
    case, _ = own_cautions("forest-wacc", {"nominal_cost_of_debt": debt})
    assert len(warned(opened(export(case)))) == 1


@pytest.mark.parametrize("slug", ["port-wacc", "forest-wacc", "social-discount-rate"])
def test_the_published_inputs_give_no_warning(opened, slug):
    case, cautions = own_cautions(slug, {})
    assert (cautions, warned(opened(export(case)))) == ([], [])


def test_the_cost_of_debt_does_not_matter_without_debt():
    assert own_cautions("port-wacc", {"debt_share": 0, "real_cost_of_debt": "19%"})[1] == []


def test_the_closing_chapter_passes_a_notes_warning_on():
    (caution,) = own_cautions("which-rate", {"port_wacc.real_cost_of_debt": "12%"})[1]
    assert caution.startswith("Portos. Em termos reais, a dívida")


@pytest.mark.parametrize(("service", "is_short"), [(60, False), (61, True)])
def test_a_debt_that_operations_do_not_cover_gets_a_caution_in_both(opened, service, is_short):
    rows = [
        {"year": 1, "investment": 200, "equity": 100, "operating_cash_flow": 0, "debt_service": 0},
        {"year": 2, "investment": 0, "equity": 0, "operating_cash_flow": 60, "debt_service": service},
        {"year": 3, "investment": 0, "equity": 0, "operating_cash_flow": 200, "debt_service": 60},
    ]
    case, cautions = own_cautions("risk-premium", {"cash_flows": rows})
    sentence = "Mesmo sem perdas, o fluxo operacional não cobre o serviço da dívida no ano 2."
    assert cautions == ([sentence] if is_short else [])
    assert ("não cobre o serviço da dívida" in str(warned(opened(export(case))))) == is_short
