"""The subsidy chapter's computed sentences, for inputs that once made them false. The cells run with no kernel."""

import ast
import json
import re

import pytest

from taxas.cases.case import Layer, resolve
from taxas.display.numbers import num
from taxas_tool.publish.downloads import injected
from taxas_tool.publish.notebooks import as_page

pytestmark = pytest.mark.slow

LOAN = {"name": "A", "amount": 100_000, "start": "2025-12", "index": "tjlp", "spread": 0}
LOAN |= {"grace_months": 60, "term_months": 360}
OWN = {"reference_year": 2025, "contracts": [LOAN]}
CONVERGES = "depende da quarta premissa"


@pytest.fixture(scope="module")
def chapter(root):
    cells = json.loads((root / "notes/treasury-subsidy.ipynb").read_bytes())["cells"]

    def read(**values):
        names, shown = {}, []
        for cell in cells:
            if cell["cell_type"] != "code":
                continue
            tree = ast.parse("".join(cell["source"]))
            last = tree.body.pop() if isinstance(tree.body[-1], ast.Expr) else None
            exec(compile(tree, cell["id"], "exec"), names)
            if last:
                shown.append(eval(compile(ast.Expression(last.value), cell["id"], "eval"), names).myst)
            if "parameters" in cell["metadata"]["tags"]:
                names |= values
        return " ".join(re.sub(r"data:image\S+|\\", "", " ".join(shown)).split())

    return read


def test_the_invented_portfolio_says_so_and_claims_no_reproduction(chapter):
    text = chapter()
    assert "A carteira ilustrativa, de contratos fictícios, soma R$ 500,0 bilhões" in text
    assert "os resultados não estimam o subsídio efetivamente concedido" in text
    assert text.lower().count("carteira ilustrativa") == 2  # the box and the summary
    sources = re.findall(r"Fonte: cálculo próprio[^.]*", text)
    assert all(re.search("fictícios|ilustrativas|hipóteses do texto", source) for source in sources)
    assert CONVERGES in text
    assert not re.search(r"fixed|\| usd \|.{0,5}\d|2015-12", text)


def subsidy_of_2009(cost):
    """A second calculation: 100 lent at 6% and 0.63%, less 60 months of interest and 300 of constant amortization."""
    interest = (1.06 * 1.0063) ** (1 / 12) - 1
    payments = [100 * interest] * 60 + [100 / 300 * (1 + left * interest) for left in range(300, 0, -1)]
    return 100 - sum(payment / (1 + cost) ** (month / 12) for month, payment in enumerate(payments, 1))


def test_the_loan_of_2009_stands_beside_its_published_estimate_whatever_the_run(chapter):
    low, high = subsidy_of_2009(0.1025), subsidy_of_2009(0.125)
    assert low < 36.6 < high  # as the text says
    text = chapter(premises={"selic": 0.2}, opportunity_cost=0.09)
    assert f"| As quatro hipóteses | {num(low, 1)} | {num(high, 1)} | 36,6 |" in text
    assert "não é uma reprodução" in text


@pytest.mark.parametrize(("values", "shown"), [({}, True), ({"opportunity_cost": 0.1}, True), (OWN, False)])
def test_a_document_on_the_users_portfolio_leaves_the_example_and_the_manual_out(root, values, shown):
    case = resolve("treasury-subsidy", Layer(values))
    notebook = json.loads((root / "notes/treasury-subsidy.ipynb").read_bytes())
    notebook["metadata"]["papermill"] = {"parameters": injected(case)}
    page = as_page(notebook, defaults=case.note.defaults)[0].decode()
    assert ("Um caso concreto" in page, "Como refazer" in page, "Como citar" in page) == (shown, shown, True)


def test_a_year_left_behind_is_the_first_thing_said(chapter):
    text = chapter(contracts=[LOAN])
    assert text.index("use 2025 como ano de referência") < text.index("Parâmetros alterados")
    assert "Valores presentes em 31 de dezembro de 2015" in text


def test_a_frozen_cost_does_not_make_the_subsidy_fade(chapter):
    text = chapter(**OWN, opportunity_cost={2026: 0.145, 2027: 0.14, 2028: 0.135, 2029: 0.13})
    assert CONVERGES not in text
    assert "use a grade de parâmetros" in text
    assert "A carteira informada pelo usuário soma" in text
    assert "dependem de valores ilustrativos para a Selic do primeiro ano" in text
    assert "carteira ilustrativa" not in text.lower()


def test_own_flows_claim_no_check_and_have_a_sensitivity(chapter, root):
    text = chapter(flows=str(root / "data/examples/tables/treasury-subsidy-flows.csv"), opportunity_cost="12%")
    assert "valem por construção" in text
    assert "subsidy-identities" not in text
    assert "nem pagamentos antecipados" not in text
    assert "Deslocamento do custo de oportunidade" in text
    assert "premissas valem" not in text
    assert "valores ilustrativos" not in text


def test_prepaying_a_profitable_loan_raises_the_subsidy(chapter):
    text = chapter(
        **OWN,
        prepayments=[{"month": "2030-06", "contract": "A", "amount": 50_000}],
        outlook=[{"year": year, "selic": 0.1, "tjlp": 0.07} for year in range(2026, 2030)],
        premises={"selic": 0.2, "issuance_spread": -0.04, "convergence_years": 4},
    )
    assert "rendem mais do que custam ao Tesouro. Contados só" in text
    assert "dos quais" not in text  # the first four years are positive, and the whole is negative
    assert "aumentam o subsídio a valor presente" in text
    assert "Não afeta o resultado o que foi informado para a Selic do primeiro ano." in text
    assert "premises.tjlp" not in text  # the outlook gives it
    assert "a duração do curto prazo" not in text  # the outlook is as long as it can be


def test_a_small_short_loan_is_not_rounded_to_nothing(chapter):
    loan = LOAN | {"amount": 0.8, "index": "fixed", "spread": 0.05, "grace_months": 0, "term_months": 12}
    loan |= {"amortization": "bullet", "payment_months": 12}
    text = chapter(reference_year=2025, contracts=[loan], opportunity_cost=0)
    assert "é de **−R$ 40 mil**" in text  # 5% of 0.8, against no cost
    assert "2029" not in text
    assert "nenhum ano tem subsídio positivo" in text


def test_lending_at_cost_shows_neither_a_peak_nor_a_profit(chapter):
    text = chapter(reference_year=2025, contracts=[LOAN | {"index": "selic"}], premises={"issuance_spread": 0})
    assert "é de **R$ 0 milhões**." in text
    assert "atinge o máximo" not in text
    assert "rendem mais" not in text
    assert "entre ele e a TJLP" not in text


def test_a_saving_too_small_to_show_is_not_set_beside_an_equal_total(chapter):
    text = chapter(**OWN, prepayments=[{"month": "2030-06", "contract": "A", "amount": 1}])
    assert ("reduzem o subsídio" in text, "sem eles" in text) == (True, False)


@pytest.mark.parametrize(("index", "warned"), [("selic", True), ("tjlp", False)])
def test_an_opportunity_cost_far_below_the_selic_is_questioned(chapter, index, warned):
    text = chapter(**OWN | {"contracts": [LOAN | {"index": index}]}, opportunity_cost="8%")
    assert ("2 p.p. abaixo da Selic em 2026" in text) == warned


def test_an_illustrative_value_that_was_kept_has_no_date(chapter):
    text = chapter(origins={"premises": {"kind": "kept", "as_of": "2018-06"}})
    assert ("não estimado (ilustrativo" in text, "mantido o valor de" in text) == (True, False)


def test_the_worked_months_are_those_of_a_calculation_by_hand(chapter):
    """At 1% a month, 1,000 earns 10, half of it capitalised; then 1,005 earns 10.05. The Treasury pays 2%."""
    loan = LOAN | {"amount": 1000, "index": "fixed", "spread": 1.01**12 - 1, "capitalized_share": 0.5}
    loan |= {"grace_months": 1, "term_months": 4}
    text = chapter(reference_year=2025, contracts=[loan], opportunity_cost=1.02**12 - 1)
    for row in [
        "| Item | Janeiro de 2026 | Fevereiro de 2026 |",
        "| (+) Juros capitalizados | 5,00 | 0,00 |",
        "| (−) Juros pagos | 5,00 | 10,05 |",
        "| (−) Amortização | 0,00 | 335,00 |",
        "| (=) Saldo devedor final | 1.005,00 | 670,00 |",
        "| Dívida inicial do Tesouro | 1.000,00 | 1.015,00 |",
        "| (=) Subsídio do mês | **10,00** | **10,25** |",
    ]:
        assert row in text


def test_own_flows_show_no_month_by_the_contracts_rules(chapter, root):
    """The first month of the example's flows: 1,200 is owed, and 6 of interest is paid."""
    flows = str(root / "data/examples/tables/treasury-subsidy-flows.csv")
    text = chapter(flows=flows, opportunity_cost=1.01**12 - 1)
    assert "são os informados, e não foram calculados" in text
    assert "Evolução mensal" not in text
    assert "| Despesa financeira | 12,00 | | (−) Rendimento implícito nos fluxos | 6,00 |" in text


def test_the_peak_of_a_level_subsidy_is_its_first_year(chapter):
    loan = LOAN | {"index": "fixed", "spread": 0.05, "amortization": "bullet"}
    text = chapter(reference_year=2025, contracts=[loan], opportunity_cost=0.1)
    assert re.search(r"atinge o máximo de R\$ [\d,]+ bilhões em 2026", text)
