"""The chapter's sentences at inputs far from the article's. The cells run in this process, with no kernel."""

import ast
import json

import pytest

from taxas import calculate
from taxas.files.documents import read_mapping
from taxas_tool.publish.notebooks import as_page, parse_notebook

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def chapter(root):
    cells = json.loads((root / "notes/risk-premium.ipynb").read_bytes())["cells"]

    def run(**values):
        """Return what each code cell shows, by its id."""
        names, shown = {}, {}
        for cell in (cell for cell in cells if cell["cell_type"] == "code"):
            body = ast.parse("".join(cell["source"])).body
            last = body.pop().value if isinstance(body[-1], ast.Expr) else None
            exec(compile(ast.Module(body, []), cell["id"], "exec"), names)
            if last:
                shown[cell["id"]] = eval(compile(ast.Expression(last), cell["id"], "eval"), names).plain
            if cell["id"] == "parameters":
                names |= values
        return shown

    return run


def flow(*rows):
    keys = ("investment", "debt_drawn", "operating_cash_flow", "debt_service")
    return [dict(zip(keys, row, strict=True), year=year) for year, row in enumerate(rows, 2027)]


def test_the_articles_case_is_called_hypothetical_and_calibrated(chapter):
    shown = chapter()
    assert "linha de transmissão hipotética" in shown["summary"]
    assert "**calibradas**" in shown["summary"]
    assert "12.23% a year" in shown["summary"]
    assert "Multiplicador da probabilidade" in shown["sensitivity"]
    assert "Prêmio idiossincrático † | 0,45% | 0,49%" in shown["results"]
    assert "“Prêmio idiossincrático” (0,45%, dentro da faixa" in shown["agreement"]
    assert "“TIR esperada do acionista” (10,1%, fora" in shown["agreement"]
    assert "contadas as repetições" not in shown["agreement"]


@pytest.mark.parametrize("worse", [{"annual_revenue": 334}, {"interest_rate": "7%"}])
def test_a_worse_project_has_a_lower_cost_and_a_thinner_margin(worse):
    before, after = calculate("risk-premium"), calculate("risk-premium", **worse)
    assert 0 < before.cost_of_equity - after.cost_of_equity < before.equity_irr - after.equity_irr


def test_a_users_project_that_starts_at_a_loss_and_fails_the_capm(chapter):
    shown = chapter(cash_flows=flow((100, 50, -5, 0), (0, 0, 80, 30), (0, 0, 80, 30)), unlevered_beta=5, debt_share=0.7)
    assert "um projeto do usuário" in shown["summary"]
    assert "A matriz de risco, porém, é a do caso hipotético" in shown["summary"]
    assert "pelo CAPM, o projeto seria rejeitado" in shown["summary"]  # 50 a year on 55 is 51%; the CAPM asks 66%
    assert "Mesmo sem as perdas, o acionista precisa aportar" in shown["expected"]
    assert "no ano 2027" in shown["expected"]
    assert "não pode ser lida como um prêmio" in shown["capm-told"]
    assert "Prêmio idiossincrático" not in shown["results"]
    assert not any("calibrad" in text for key, text in shown.items() if key not in ("agreement", "inputs"))


def test_no_debt_no_risks_and_a_negative_return(chapter):
    shown = chapter(annual_revenue=60, concession_years=12, debt_share=0, risks=[])
    assert "uma variante, definida pelo usuário" in shown["summary"]
    assert "o projeto não é atrativo" in shown["summary"]
    assert "A dívida é de" not in shown["flow-told"]
    assert "o ICSD não se aplica" in shown["flow-told"]
    assert "não há risco a eliminar" in shown["removal"]


def test_a_flow_whose_irr_misleads_is_not_called_attractive(chapter):
    """A loan in disguise: 70 comes in and 80 goes out, an IRR of 14% that destroys value at 4.9%."""
    shown = chapter(cash_flows=flow((20, 90, 0, 0), (0, 0, 30, 110)), risks=[])
    assert "deve-se decidir pelo valor presente" in shown["summary"]
    assert not any("é atrativo" in text for text in shown.values())


def test_a_total_loss_leaves_no_rate_in_the_prose(chapter):
    shown = chapter(risks=[{"name": "Tudo", "probability": 1, "impact": 1}])
    assert "fica indefinido" in shown["summary"]
    assert not any(" de n.d." in text for text in shown.values())


def test_the_examples_show_no_raw_value_and_explain_the_sum(chapter, root):
    shown = chapter(
        **{name: root / f"data/examples/tables/risk-premium-{name}.csv" for name in ("risks", "cash_flows")}
    )
    assert "| Investimento | 1 a 3 |" in shown["matrix-table"]
    assert "não se compara aos percentuais do estudo" in shown["matrix-told"]
    assert "18,5%" not in shown["results"] and "| 20% |" not in shown["results"]
    assert not any(raw in text for text in shown.values() for raw in ("operating_cash_flow", "None", "nan%"))


def test_a_users_project_dates_its_market_inputs_and_stands_alone(chapter, root):
    files = root / "tests/taxas/methods/concessions"
    shown = chapter(cash_flows=files / "saneamento.csv", risks=files / "saneamento-riscos.csv", market_premium="5%")
    assert "o juro da NTN-B é o do estudo, de outubro de 2023" in shown["summary"]
    assert "o prêmio de mercado foi informado pelo usuário" in shown["summary"]
    assert "O acionista desembolsa R\\$\xa0187,2\xa0milhões" in shown["flow-told"]
    assert "para R\\$\xa0485,3\xa0milhões" in shown["expected"]
    assert "Com 38,3% de dívida" in shown["capm-told"]  # 1,190 of 3,110
    assert "Uaná" not in shown["results"] and "annual_revenue" not in shown["inputs"]


def test_a_bridge_loan_a_grant_and_current_prices_are_told(chapter):
    rows = flow((130, 70, 0, 0), (0, 88, 44, 99), (0, 0, 181.5, 99))
    rows[0]["public_grant"] = 30
    risks = [{"name": "Demanda", "probability": 0.5, "impact": 0.2, "retained_share": "Poder concedente"}]
    shown = chapter(cash_flows=rows, risks=risks, flow_inflation="10%")
    told = (shown["flow-told"] + shown["flow-table"]).replace("\\", "").replace("\xa0", " ")
    assert "estão a preços de 2027" in told and "R$ milhões correntes" in told
    assert "A dívida é de R$ 70 milhões, ou 70,0% do que há a financiar" in told
    assert "R$ 80 milhões que apenas refinancia" in told
    assert "O acionista desembolsa R$ 30 milhões." in told
    assert "| Demanda | 50,0% | 20,0% | 0% | 0,0% |" in shown["matrix-table"]
    assert "não há risco a eliminar" in shown["removal"]


REINVESTING = flow((40, 20, 0, 0), (0, 0, 30, 12), (40, 0, 32, 12), (0, 0, 45, 0))


def test_an_attractive_project_that_cannot_service_its_debt_says_so_once_at_the_top(chapter, root):
    today = read_mapping(root / "data/today/risk-premium.yml")
    summary = chapter(**today)["summary"]
    assert "o projeto é atrativo" in summary
    assert summary.count("não cobre o serviço da dívida") == 1
    assert "definida pelo usuário" not in summary
    assert "não cobre o serviço da dívida" not in chapter()["summary"]


def test_the_market_file_keeps_the_caveat_on_the_sector_and_says_nothing_of_its_loan(chapter, root):
    shown = chapter(**read_mapping(root / "data/today/risk-premium.yml"), cash_flows=REINVESTING, debt_share=None)
    assert "por padrão é o elétrico" in shown["capm-told"]
    assert "Juro real da dívida" not in shown["summary"] + shown["inputs"]
    assert "5 parâmetros diferem" in shown["summary"]
    assert shown["inputs"].count("**alterado**") == 5


def test_a_reinvestment_shows_in_the_pay_in_and_in_the_debt_share(chapter):
    """The shareholder pays 20 and then 20; the debt is 20 of the 80 invested, and of the 60 raised."""
    shown = chapter(cash_flows=REINVESTING, debt_share=None)
    assert "| 2027 | 40,00 | 20,00 |" in shown["flow-table"]
    assert "O aumento ocorre no ano 2029." in shown["expected"]
    assert "Com 25% de dívida" in shown["capm-told"]
    assert "seria de 33,3%, e o custo pelo CAPM, de 7,46%" in shown["capm-told"]  # 1.049215 × (1 + 0.46 × 1.5 × 3.5%)


def test_the_example_of_leverage_is_given_only_where_there_is_debt(chapter):
    """A fifth of 80 is lost, and 16 is 32% of the 50 that the debt leaves."""
    shown = chapter(cash_flows=flow((100, 50, 0, 0), (0, 0, 80, 20), (0, 0, 80, 30)))
    assert "no ano 2029, por exemplo" in shown["expected"]
    assert "a 20,0% do fluxo operacional, mas a 32,0% do que sobraria" in shown["expected"]
    assert "A dívida amplia" not in chapter(debt_share=0)["expected"]


def test_the_subject_is_said_once_however_many_the_cautions(chapter):
    shown = chapter(cash_flows=REINVESTING, annual_revenue=300, tax_rate=0.3, grace_years=2, interest_rate=0.07)
    assert shown["summary"].startswith("Esta execução avalia")
    assert shown["summary"].count("Esta execução avalia") == 1


@pytest.mark.parametrize("cash_flows", [None, [{"year": 1}]])
def test_the_audit_of_the_published_case_is_left_off_a_users_page(root, cash_flows):
    notebook = parse_notebook((root / "notes/risk-premium.ipynb").read_text(encoding="utf-8"))
    notebook["metadata"]["papermill"] = {"parameters": {"cash_flows": cash_flows}}
    page = as_page(notebook)[0].decode()
    for heading in ("## Concordância com a fonte", "### Achados", "## Como refazer"):
        assert (heading in page) == (cash_flows is None)
    assert "## Limites" in page
