"""The methods' errors and cautions, as a user who reads Portuguese meets them."""

import pytest

from taxas.cases.case import Layer, resolve
from taxas.errors import InputError

pytestmark = pytest.mark.usefixtures("portuguese")


def contract(name="A", **terms):
    usual = {"amount": 100, "start": "2015-12", "index": "tjlp", "spread": 0, "grace_months": 0, "term_months": 24}
    return {"name": name} | usual | terms


def own_flow(*net_amounts):
    """Return rows with no debt, in which the shareholder pays for each negative amount."""
    rows = []
    for year, amount in enumerate(net_amounts, 1):
        outlay = max(0, -amount)
        lines = {"investment": outlay, "equity": outlay, "operating_cash_flow": max(0, amount), "debt_service": 0}
        rows.append({"year": year} | lines)
    return rows


def said(slug, values):
    return [str(caution) for caution in resolve(slug, Layer(values)).cautions]


@pytest.mark.parametrize(
    ("slug", "values", "sentence"),
    [
        (
            "risk-premium",
            {"risks": [{"name": "Demanda", "probability": 0.1, "impact": 0.1, "applies_to": "receitta"}]},
            "um risco não pode incidir sobre 'receitta'. Você quis dizer 'Receita'?",
        ),
        (
            "risk-premium",
            {"cash_flows": [row | {"equity": None} for row in own_flow(-100, 60, 60)]},
            "falta o aporte do acionista do ano 1 ao 3; informe o de cada ano na coluna Aporte do acionista (equity)",
        ),
        (
            "treasury-subsidy",
            {"contracts": [contract("{A}"), contract("{A}")]},
            "o contrato '{A}' aparece 2 vezes; dê a cada linha um nome diferente",
        ),
        (
            "social-discount-rate",
            {"macro_scenarios.A.savings": "30%", "macro_scenarios.A.foreign_savings": "1,5%"},
            "a poupança (savings + foreign_savings) é de 31,50%; altere-os juntos",
        ),
    ],
)
def test_an_error_gives_its_mend(slug, values, sentence):
    with pytest.raises(InputError) as refusal:
        resolve(slug, Layer(values))
    assert sentence in str(refusal.value)


def test_the_terminal_adds_what_to_type_to_the_documents_sentence():
    (caution,) = resolve("treasury-subsidy", Layer({"contracts": [contract(start="2009-06")]})).cautions
    in_the_document = (
        "Um contrato começa antes de dezembro de 2015. O valor, a carência e o prazo dele foram lidos como os "
        "remanescentes nessa data. Se são os originais, use 2008 como ano de referência."
    )
    assert caution.portuguese == in_the_document
    assert str(caution) == f"{in_the_document} Para isso, acrescente -p reference_year 2008 ao comando."


def test_several_contracts_are_counted_and_three_are_named():
    contracts = [contract(name, start="2009-06", index="fixed") for name in "ABCDE"]
    older, at_no_interest = said("treasury-subsidy", {"contracts": contracts})
    assert older.startswith("5 contratos começam antes de dezembro de 2015. O valor, a carência e o prazo de cada um")
    assert at_no_interest == (
        "A taxa de um contrato prefixado é o seu spread, que foi informado como zero. Contratos: A; B; C (e mais 2)."
    )


def test_rates_have_a_decimal_comma_and_an_option_stays_as_it_is_typed():
    flow = own_flow(-100, 410, -330)  # −100 · (1 − 1.1 x) · (1 − 3 x), so the IRRs are 10% and 200%
    cautions = said("risk-premium", {"cash_flows": flow, "risks": []})
    assert "O fluxo do projeto tem mais de uma TIR (10,00%; 200,00%); nenhuma foi escolhida." in cautions
    assert (
        "Para escolher entre várias TIRs, informe no parâmetro irr_range uma faixa que contenha só uma TIR de cada "
        'fluxo. Por exemplo, acrescente -p irr_range "[-50%, 100%]" ao comando.'
    ) in cautions


def test_the_closing_chapter_says_how_a_notes_parameter_is_named_there():
    (caution,) = said("which-rate", {"port_wacc.volatility_multiplier": 0.9})
    assert caution.startswith("Portos. O multiplicador de volatilidade é menor que 1")
    assert caution.endswith(
        "Confira o parâmetro volatility_multiplier. Nesta nota, escreva 'port_wacc.' antes do nome do parâmetro."
    )
