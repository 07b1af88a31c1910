"""Parameter files as people type them, tables of names and values, and how long a file's warnings last."""

import pytest

from taxas import InputError
from taxas.cases.case import Layer, resolve
from taxas.display.parameters import status
from taxas_tool.inputs.layers import file_layer
from taxas_tool.inputs.parameter_file import parameter_file
from taxas_tool.records.filing import filing_of
from taxas_tool.records.record import Entry

NOTED = "Risco;Probabilidade;Impacto;Dono\nAtraso;25%;20%;Ana\n"


@pytest.fixture
def case(write):
    return lambda slug, text, name="p.yml": resolve(slug, file_layer(slug, write(text, name)))


@pytest.mark.parametrize(
    ("slug", "text", "changed"),
    [
        ("port-wacc", "risk_free: “4,2%”\ndraws: ‘20.000’", {"risk_free": 0.042, "draws": 20_000}),
        ("port-wacc", "Taxa livre de risco: –0,5%", {"risk_free": -0.005}),
        ("port-wacc", "market_premium_sd: 1,8 p.p.", {"market_premium_sd": 0.018}),
        ("treasury-subsidy", "Premissas:\n  Selic do primeiro ano: 9%", {"premises.selic": 0.09}),
        ("social-discount-rate", "'Cenário base: Selic': 9%", {"scenarios.base.selic": 0.09}),
    ],
)
def test_typed_as_in_a_report(case, slug, text, changed):
    assert case(slug, text).changed == changed


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("Receita anual (R$ mil): 354000", r"Did you mean 'Receita anual' \(annual_revenue\)"),
        ("annual_revenue: R$ 1,2 bi", "amount in R\\$ million"),
        ("tax_rate: 30%\nAlíquota de IRPJ e CSLL: 20%", "tax_rate is given twice"),
        ("capex:\n  – 1176", "plain hyphen"),
        ("capex: [“1176,5”, 784]", "straight quotes"),
        ('risks: "C:\\Users\\ana\\riscos"', "backslash"),
    ],
)
def test_the_cause_is_named(case, text, said):
    with pytest.raises(InputError, match=said):
        case("risk-premium", text)


@pytest.mark.parametrize("path", ['"dados\\riscos.csv"', '"dados\\\\riscos.csv"', "“dados\\riscos.csv”"])
def test_a_windows_path(case, write, tmp_path, path):
    (tmp_path / "dados").mkdir()
    write(NOTED, "dados/riscos.csv")
    assert case("risk-premium", f"risks: {path}").results.expected_loss == pytest.approx(0.05)


def test_rows_written_out_take_labels_and_are_questioned_too(case):
    rows = "- {Risco: a, Probabilidade: 25%, Impacto: 20%}\n- {name: b, probability: 1, impact: 1%}"
    found = case("risk-premium", f"risks:\n{rows}\norigins: {{Matriz de risco: {{justificativa: nossa}}}}")
    assert (found.results.expected_loss, found.origins["risks"].reason) == (pytest.approx(0.06), "nossa")
    assert "1 has no % sign" in found.cautions[0].english


def test_a_warning_reaches_the_document_and_lasts_as_long_as_its_value(case, write):
    noted = Layer({"risks": str(write(NOTED))})
    first = resolve("risk-premium", noted, Layer({"origins": {"risks": {"reason": "Nossa matriz"}}}))
    assert first.cautions[0].english == "table.csv: column not used: 'Dono'"
    assert "Dono" in status(first).myst
    assert Entry.of(first).case().origins == case("risk-premium", parameter_file(first)).origins == first.origins
    clean = {"risks": [{"name": "a", "probability": 0.1, "impact": 0.1}], "origins": {"risks": {"reason": "Nova"}}}
    plain = resolve("risk-premium", Layer(clean)).cautions
    for earlier in (noted, Entry.of(first).layer("")):
        assert resolve("risk-premium", earlier, Layer(clean)).cautions == plain


def test_a_table_of_names_and_values(case, write):
    write(NOTED)
    lines = [
        "Parâmetro;Valor;Unidade;Justificativa;Fonte;Conferido",
        "Receita anual;400000;R$ mil;Edital;ANEEL;sim",
        "Participação da dívida (%);70;;;;",
        "capex_2;900;;;;\ncapex_1;1000,5;;;;",
        "grace_years;24;meses;;;",
        "risks;table.csv;;;;",
        "tax_rate;;;;;",
    ]
    found = case("risk-premium", "\n".join(lines) + "\n", "p.csv")
    expected = {"annual_revenue": 400, "capex": [1000.5, 900], "debt_share": 0.7, "grace_years": 2}
    assert found.changed == expected | {"risks": found.values["risks"]}
    assert (found.origins["annual_revenue"].reason, found.origins["annual_revenue"].source) == ("Edital", "ANEEL")
    said = " ".join(caution.english for caution in found.cautions)
    assert all(part in said for part in ("'Conferido'", "read in R$ mil", "tax_rate has no value", "'Dono'"))


def test_a_table_may_say_who_files_the_document(write):
    layer = file_layer("port-wacc", write("nome;valor\nfiling.author;Associação\nrisk_free;4%\n"))
    assert (filing_of([layer]).author, resolve("port-wacc", layer).changed) == ("Associação", {"risk_free": 0.04})


def test_a_path_by_year_in_a_table(case):
    text = "name,value\nopportunity_cost.2016,12%\nopportunity_cost.2017,11%\n"
    assert case("treasury-subsidy", text, "p.csv").changed == {"opportunity_cost": {2016: 0.12, 2017: 0.11}}


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("nome;valor\ntax_rat;30%\n", r"row 2: .*Did you mean 'Alíquota de IRPJ e CSLL' \(tax_rate\)"),
        ("nome;valor\ntax_rate;30%\ntax_rate;20%\n", "row 3: tax_rate is given twice"),
        ("nome;valor\ncapex_2;900\n", "item 1 of capex"),
        ("nome;valor\ntax_rate;30\n", "row 2.*write 30%"),
        ("nome;valor (US$)\nannual_revenue;30\n", "another currency"),
        ("tax_rate;30%\n", "headings 'parâmetro' and 'valor'"),
        (NOTED, "with -p NAME FILE"),
    ],
)
def test_a_bad_table_of_names_and_values(case, text, said):
    with pytest.raises(InputError, match=said):
        case("risk-premium", text, "p.csv")
