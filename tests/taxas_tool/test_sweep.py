import csv
import dataclasses
from pathlib import Path

import openpyxl
import pytest
from pydantic import model_validator

from taxas import calculate
from taxas.cases.catalog import load_note
from taxas.methods import port_wacc


def sweep(cli, slug, text, out="out.csv"):
    Path("in.csv").write_text(text, encoding="utf-8")
    return cli("sweep", slug, "--scenarios", "in.csv", "-o", out)


@pytest.mark.parametrize(
    ("slug", "name", "cell"),
    [
        ("port-wacc", "risk_free", "4,2%"),
        ("forest-wacc", "inflation", "0,05"),
        ("social-discount-rate", "scenarios.base.selic", "9%"),
        ("risk-premium", "capex", "[1000, 900]"),
        ("treasury-subsidy", "opportunity_cost", "12%"),
    ],
)
def test_each_row_is_a_calc_and_an_empty_cell_keeps_the_default(cli, slug, name, cell):
    assert sweep(cli, slug, f"cenário;{name}\nmeu;{cell}\nbase;\n").exit_code == 0
    rows = list(csv.DictReader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines()))
    note, value = load_note(slug), [1000, 900] if name == "capex" else cell
    expected = [note.headline(calculate(slug, **changes)) for changes in ({name: value}, {})]
    assert [float(row[note.method.headline]) for row in rows] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("slug", "text", "said"),
    [
        ("port-wacc", "risk_free;tax_rate\n4%;30%\n4%;abc\n", ["row 3", "tax_rate"]),
        ("port-wacc", "risk_free;tax_rate\n4%;30%\n4,2;30%\n", ["row 3", "risk_free", "4,2%"]),
        ("port-wacc", "risk_fre;tax_rate\n4%;30%\n", ["Did you mean 'Taxa livre de risco' (risk_free)"]),
        ("risk-premium", "name;amortization_years\na;10\nb;60\n", ["row 3", "amortization_years"]),
    ],
)
def test_a_bad_row_is_named_and_nothing_is_written(cli, slug, text, said):
    done = sweep(cli, slug, text)
    assert done.exit_code == 2
    assert all(part in done.stderr for part in said), done.stderr
    assert not Path("out.csv").exists()


def test_a_name_that_looks_like_a_formula_stays_text(cli):
    for out in ("out.xlsx", "out.csv"):
        sweep(cli, "port-wacc", "name;risk_free\n=1+1;4%\n", out)
    cell = openpyxl.load_workbook("out.xlsx").active["A2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    assert "\n'=1+1," in Path("out.csv").read_text(encoding="utf-8")


def test_headings_may_be_labels_in_any_case(cli):
    assert sweep(cli, "port-wacc", "Risk Free;CUSTO REAL DA DIVIDA (%)\n4%;8,5\n").exit_code == 0
    assert Path("out.csv").read_text(encoding="utf-8").splitlines()[1].startswith("0.04,0.085,")


def test_the_input_is_never_overwritten(cli):
    assert sweep(cli, "port-wacc", "risk_free\n4%\n", "in.csv").exit_code == 2


def test_remarks_are_carried_along_and_a_sum_is_no_scenario(cli):
    text = "cenário;risk_free;Observação;;\nAlto;4,2%;conferir;;ver anexo\nMédia;3%;;;\nTotal;7,2%;;;\n"
    done = sweep(cli, "port-wacc", text)
    rows = list(csv.DictReader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines()))
    assert [(row["cenário"], row["Observação"]) for row in rows] == [("Alto", "conferir"), ("Média", "")]
    assert float(rows[0]["wacc"]) == pytest.approx(0.095858, abs=5e-7)
    assert all(part in done.stderr for part in ("'Observação'", "ver anexo", "as a sum: row 4"))


def test_a_heading_s_unit_is_converted_or_refused(cli):
    done = sweep(cli, "risk-premium", "Receita anual em R$ mil;Carência (meses)\n354000;36\n400000;24\n")
    assert Path("out.csv").read_text(encoding="utf-8").splitlines()[1].startswith("354.0,3,")
    assert done.stderr.count("converted") == 2
    assert "not converted" in sweep(cli, "risk-premium", "nome;capex (R$ mil)\na;[1000, 900]\n").stderr
    assert "Selic" in sweep(cli, "port-wacc", "risk_free;Selic\n4%;10%\n").stderr


def test_a_heading_that_looks_like_a_formula_stays_text_and_reads_back(cli):
    table = "name,real_cost_of_debt,=1+1\n-a,0.08,@b\n"
    sweep(cli, "port-wacc", table, "out.xlsx")
    cell = openpyxl.load_workbook("out.xlsx").active["B1"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")
    sweep(cli, "port-wacc", table)
    first = Path("out.csv").read_text(encoding="utf-8")
    inputs = [",".join(line.split(",")[:3]) for line in first.splitlines()]
    assert inputs == ["name,'=1+1,real_cost_of_debt", "'-a,'@b,0.08"]
    assert sweep(cli, "port-wacc", "\n".join(inputs), "again.csv").exit_code == 0
    assert Path("again.csv").read_text(encoding="utf-8") == first


def test_a_comment_too_long_for_xlsx_is_refused_and_csv_keeps_it(cli):
    comment = "x" * 40_000
    table = f"risk_free;Observação\n4%;{comment}\n"
    done = sweep(cli, "port-wacc", table, "out.xlsx")
    assert (done.exit_code, "32,767" in done.stderr, Path("out.xlsx").exists()) == (2, True, False)
    assert sweep(cli, "port-wacc", table).exit_code == 0
    assert comment in Path("out.csv").read_text(encoding="utf-8")


def cautions_in(done):
    return [line.removeprefix("Warning: ") for line in done.stderr.splitlines() if line.startswith("Warning: ")]


@pytest.mark.parametrize(
    ("slug", "names", "rows"),
    [
        ("port-wacc", ["real_cost_of_debt", "debt_share"], ["8%;", "19%;", "19%;0%", "0,5%;95%", "25%;", "30%;"]),
        ("port-wacc", ["us_inflation", "debt_share"], ["2%;40%", "12%;0%"]),
        ("forest-wacc", ["market_return", "nominal_cost_of_debt"], ["3,5%;", ";17%", ";5%", "25%;", "11%;"]),
        ("social-discount-rate", ["roic_mean", "scenarios.base.selic"], ["2%;7%", "9%;", "2%;7%"]),
    ],
)
@pytest.mark.parametrize("base", ["tax_rate: 34%", "tax_rate: 60%"])
def test_each_row_gets_the_cautions_of_calc(cli, slug, names, rows, base):
    if slug == "social-discount-rate":
        base = base.replace("tax_rate", "income_tax")
    Path("base.yml").write_text(base, encoding="utf-8")
    expected = []
    for line, row in enumerate(rows, 2):
        flags = []
        for name, cell in zip(names, row.split(";"), strict=True):
            if cell:
                flags += ["-p", name, cell]
        expected += [f"row {line}: {said}" for said in cautions_in(cli("calc", slug, "-f", "base.yml", *flags))]
    Path("in.csv").write_text("\n".join([";".join(names), *rows]), encoding="utf-8")
    done = cli("sweep", slug, "--scenarios", "in.csv", "-f", "base.yml", "-o", "out.csv")
    assert expected
    assert sorted(said for said in cautions_in(done) if said.startswith("row ")) == sorted(expected)


def test_a_frequent_caution_hides_no_other_and_all_are_counted(cli):
    done = sweep(cli, "port-wacc", "nome;real_cost_of_debt\n" + "a;19%\n" * 50 + "b;0,5%\n")
    said = cautions_in(done)
    assert len(said) == 20
    assert said[0].startswith("row 2: debt costs more than equity")
    assert said[-1].startswith("row 52: debt costs less than the risk-free rate")
    assert "... and 31 more warnings" in done.stderr


def test_a_method_on_arrays_refuses_a_row_that_its_validator_refuses(cli, monkeypatch):
    class Ordered(port_wacc.Parameters):
        @model_validator(mode="after")
        def check_order(self):
            if self.risk_free > self.real_cost_of_debt:
                raise ValueError("risk_free is above real_cost_of_debt")
            return self

    note = load_note("port-wacc")
    stricter = dataclasses.replace(note, method=dataclasses.replace(note.method, parameters=Ordered))
    monkeypatch.setattr("taxas.cases.case.load_note", lambda _slug: stricter)
    done = sweep(cli, "port-wacc", "risk_free;real_cost_of_debt\n4%;8%\n9%;8%\n")
    assert (done.exit_code, Path("out.csv").exists()) == (2, False)
    assert "row 3: risk_free is above real_cost_of_debt" in done.stderr


def test_two_columns_of_remarks_with_one_heading_are_both_kept(cli):
    sweep(cli, "port-wacc", "risk_free;Obs;Obs\n4%;uma;outra\n")
    [row] = csv.DictReader(Path("out.csv").read_text(encoding="utf-8-sig").splitlines())
    assert (row["Obs"], row["Obs (2)"]) == ("uma", "outra")
