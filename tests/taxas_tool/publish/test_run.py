import html
import json
import re
from pathlib import Path

import pytest
from pypdf import PdfReader

from taxas import calculate
from taxas.cases.catalog import load_note
from taxas.display.numbers import amount, money, pct

pytestmark = pytest.mark.slow

HOSTILE = r'=1+1 <b>x</b> *a* `b` $c$ {d} [e](f) #g "h" \ | & @i 漢'


def page_text(path):
    return html.unescape(re.sub(r"<[^>]+>", "", path.read_text(encoding="utf-8")))


@pytest.mark.parametrize(
    ("slug", "name", "value"),
    [
        ("port-wacc", "risk_free", "4,2%"),
        ("forest-wacc", "country_premium", "4%"),
        ("social-discount-rate", "roic_mean", "11%"),
        ("risk-premium", "annual_revenue", "300"),
        ("treasury-subsidy", "opportunity_cost", "9%"),
        ("which-rate", "flow_kind", "social"),
    ],
)
def test_a_changed_run_moves_and_says_so(cli, pdf_text, slug, name, value):
    assert cli("run", slug, "-p", name, value, "--out", "x").exit_code == 0
    assert Path(f"x/{slug}.json").read_text(encoding="utf-8") == cli("calc", slug, "-p", name, value, "--json").stdout
    note = load_note(slug)
    spec = note.outputs[note.method.headline]
    writers = (amount, money) if spec.kind == "money" else (pct,)
    headlines = (note.headline(calculate(slug, **p)) for p in ({}, {name: value}))
    old, new = ([" ".join(write(headline).split()) for write in writers] for headline in headlines)
    cells = json.loads(Path(f"x/{slug}.ipynb").read_bytes())["cells"]
    notebook = " ".join("".join(out["data"]["text/markdown"]) for cell in cells for out in cell.get("outputs", []))
    notebook = re.sub(r"</?span>|\\", "", notebook)  # what keeps Jupyter from reading a price as a formula
    for text in (pdf_text(f"x/{slug}.pdf"), page_text(Path("x/index.html")), notebook):
        # Up to the section that speaks of the published inputs; the table beside the printed figures aside.
        live = " ".join(text.split()).split("O documento imprime")[0]
        live = re.sub(r"Impresso no documento.*?Fonte:", "", live)
        assert any(form in live for form in new)
        assert not any(form in live.split("Cada parâmetro percorre")[0] for form in old)
        assert "não são os valores oficiais" in live
        assert "alterado" in live
        assert "Com os parâmetros publicados" not in live
    assert "não é uma edição publicada" in pdf_text(f"x/{slug}.pdf")
    assert "http" not in pdf_text(f"x/{slug}.pdf").rpartition("Referências")[0]  # a run has no address of its own


def test_users_text_stays_text_and_several_irrs_are_reported(cli, pdf_text):
    flows = [[0, 100, 100, 0, 0], [1, 0, 0, 230, 0], [2, 0, 0, -132, 0]]
    names = ["year", "investment", "equity", "operating_cash_flow", "debt_service"]
    values = {
        "cash_flows": [dict(zip(names, row, strict=True)) for row in flows],
        "risks": [{"name": HOSTILE, "probability": 0.1, "impact": 0.1}],
        "unlevered_beta": 4,
        "origins": {"risks": {"reason": f"\n:::\n```{{raw}} html\n{HOSTILE}"}},
    }
    Path("p.json").write_text(json.dumps(values), encoding="utf-8")
    assert cli("run", "risk-premium", "-f", "p.json", "--out", "x").exit_code == 0
    page, pdf = page_text(Path("x/index.html")), pdf_text("x/risk-premium.pdf")
    assert page.count(HOSTILE) == 2  # the matrix and the reason; with no unique IRR, no risk is removed in turn
    assert HOSTILE.replace("漢", "[U+6F22]") in pdf
    for text in (page, pdf):
        assert "mais de uma TIR (10,00%; 20,00%)" in text
        assert "fora da faixa usual" in text
        assert "capital próprio fica indefinido" in text
    assert (
        f"'{HOSTILE}".replace('"', '""')
        in PdfReader("x/risk-premium.pdf").attachments["risk-premium-risks.csv"][0].decode()
    )
    again = json.loads(cli("calc", "risk-premium", "-f", "x/risk-premium.pdf", "--json").stdout)
    assert again["parameters"]["risks"][0]["name"] == HOSTILE


def test_a_table_taller_than_a_page_loses_no_row(cli):
    risks = [{"name": f"{'WWWW ' * 9}N{n}", "probability": 0.01, "impact": 0.1} for n in range(40)]
    Path("p.json").write_text(json.dumps({"risks": risks}), encoding="utf-8")
    assert cli("run", "risk-premium", "-f", "p.json", "--out", "x").exit_code == 0
    rows = [len(re.findall(r"\bN\d+", page.extract_text())) for page in PdfReader("x/risk-premium.pdf").pages]
    assert sum(rows) == 2 * 40  # the matrix, and the table of removals
    assert max(rows) < 40


def test_an_empty_matrix_runs(cli, pdf_text):
    assert cli("run", "risk-premium", "-p", "risks", "[]", "--out", "x").exit_code == 0
    assert "prêmio de risco é de 0,00%, e o custo do capital próprio, de 4,92%" in pdf_text("x/risk-premium.pdf")


def test_the_users_own_flows_run(cli, pdf_text):
    rows = "mês;contrato;amortização;juros pagos;ampliações;saldo\n12/2015;a;0;0;0;100\n01/2016;a;100;0,5;0;0\n"
    Path("flows.csv").write_text(rows, encoding="cp1252")
    assert cli("run", "treasury-subsidy", "-p", "flows", "flows.csv", "--out", "x").exit_code == 0
    assert "A carteira informada pelo usuário soma R$ 100 milhões" in pdf_text("x/treasury-subsidy.pdf")


def test_the_example_update_runs_through_to_its_pdf(cli, root, pdf_text):
    sources = root / "data/examples/update/sources.yml"
    assert cli("estimate", "port-wacc", "--as-of", "2023-12", "--sources", sources, "-o", "p.yml").exit_code == 0
    assert cli("run", "port-wacc", "-f", "p.yml", "--out", "x").exit_code == 0
    digests = re.findall(r"sha256: (\w{64})", Path("p.yml").read_text(encoding="utf-8"))
    for text in (pdf_text("x/port-wacc.pdf"), " ".join(page_text(Path("x/index.html")).split())):
        assert digests
        assert all(digest in text.replace(" ", "") for digest in digests)
        assert "estimado para dezembro de 2023" in text


def test_a_comparison_is_fit_to_file_and_verifies(cli, root, pdf_text):
    assert cli("compare", "port-wacc", "-f", root / "data/examples/port-wacc.yml", "--out", "x").exit_code == 0
    text = pdf_text("x/port-wacc-comparison.pdf")
    for part in (
        "vale 8,75% na referência",
        "Exemplo de risco-país mais baixo",
        "Fonte: Valor ilustrativo",
        "Nota Conjunta SEI",
        "Shapley",
    ):
        assert part in text
    assert cli("verify", "x/port-wacc-comparison.pdf").exit_code == 0


def test_a_sweep_renders_each_scenario(shell, tmp_path, pdf_text):
    (tmp_path / "s.csv").write_text("inflation\n3,33%\n5,55%\n", encoding="utf-8")
    shell("sweep", "forest-wacc", "--scenarios", "s.csv", "-o", "o.csv", "--render", "pdfs", cwd=tmp_path)
    assert ["5,55%" in pdf_text(path) for path in sorted(tmp_path.glob("pdfs/*.pdf"))] == [False, True]
