import json
import subprocess
import sys
from pathlib import Path

import pytest

from taxas import calculate


def test_help_imports_nothing_heavy():
    code = "import sys, taxas_tool.cli; print(*{'pandas', 'matplotlib', 'sphinx', 'numpy'} & set(sys.modules))"
    assert subprocess.run([sys.executable, "-c", code], capture_output=True, check=True).stdout.strip() == b""


def test_list_names_the_notes(cli):
    assert [line.split()[0] for line in cli("list").stdout.splitlines()][:5] == [
        *("social-discount-rate", "port-wacc", "forest-wacc", "risk-premium", "treasury-subsidy")
    ]


def test_calc_dates_the_subsidy(cli):
    assert "Present values are at 31 December 2015" in cli("calc", "treasury-subsidy").stdout
    assert "Present values" not in cli("calc", "port-wacc").stdout


def test_calc_names_a_changed_premise_that_has_no_effect(cli):
    said = cli("calc", "treasury-subsidy", "-p", "indexes.tjlp", "7%", "-p", "premises.tjlp", "9%").stderr
    assert "No effect with the other values given: premises.tjlp" in said


def test_params_then_calc_then_its_json_as_a_file(cli):
    assert cli("params", "port-wacc", "-o", "p.yml").exit_code == 0
    assert cli("params", "port-wacc", "-o", "p.yml").exit_code == 2
    done = cli("calc", "port-wacc", "-f", "p.yml", "-p", "risk_free", "0,97", "-p", "us_inflation", "-0,5%", "--json")
    found = json.loads(done.stdout)
    assert list(found) == ["note", "parameters", "results"]
    assert (found["parameters"]["risk_free"], found["parameters"]["us_inflation"]) == (0.97, -0.005)
    assert "implausible" in done.stderr
    Path("r.json").write_text(done.stdout, encoding="utf-8")
    assert cli("calc", "port-wacc", "-f", "r.json", "--json").stdout == done.stdout


def test_calc_says_what_changed(cli):
    text = cli("calc", "risk-premium", "-p", "capex", "[1000, 900]").stdout
    assert "not the official result: capex" in text
    assert f"{calculate('risk-premium', capex=[1000, 900]).cost_of_equity:.4%}  <- headline" in text


def test_compare_against_another_file(cli):
    Path("a.yml").write_text("risk_free: 3%", encoding="utf-8")
    found = json.loads(cli("compare", "port-wacc", "-p", "risk_free", "4%", "--against", "a.yml", "--json").stdout)
    assert found["contributions"] == {"risk_free": pytest.approx(0.01 * 0.585 / 1.0204)}


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("calc port", "Did you mean 'port-wacc'"),
        ("audit port", "Did you mean 'port-wacc'"),
        ("calc port-wacc -f none.yml", "none.yml: cannot read"),
        ("calc port-wacc -p seed 1 -p seed 2", "given twice"),
        ("run port-wacc -p risk_fre 4% --out x", "Did you mean 'Taxa livre de risco' (risk_free)"),
        ("run port-wacc -p risk_free 4.2 --out x", "write 4,2%"),
        ("export which-rate -o x.xlsx", "has no workbook"),
        ("export port-wacc -o x.csv", "must end in .xlsx"),
        ("release ../up --site x", "cannot name a folder"),
        ("build --edition none.yml", "none.yml"),
        ("verify .", "has no manifest.json"),
    ],
)
def test_bad_input_exits_2_and_writes_nothing(cli, arguments, said):
    done = cli(*arguments.split())
    assert (done.exit_code, said in done.stderr, list(Path().iterdir())) == (2, True, []), done.stderr


def test_init_never_overwrites(cli):
    assert [cli("init", "mine").exit_code, cli("init", "mine").exit_code] == [0, 2]
    assert Path("mine/notes/port-wacc.ipynb").is_file()


@pytest.mark.parametrize(("items", "warned"), [("capex_1;1300", True), ("capex_1;1300\ncapex_2;784", False)])
def test_items_that_shorten_a_list_are_questioned(cli, write, items, warned):
    done = cli("calc", "risk-premium", "-f", write(f"parâmetro;valor\n{items}\n"))
    assert (done.exit_code, "a list is replaced whole" in done.stderr) == (0, warned)


def test_a_users_flow_with_the_market_file_hears_nothing_of_the_published_case(cli, root):
    flow = root / "data/examples/tables/risk-premium-cash_flows.csv"
    command = ("calc", "risk-premium", "-f", str(root / "data/today/risk-premium.yml"), "-p", "cash_flows", str(flow))
    result = cli(*command)
    said = result.stdout + result.stderr
    assert "Changed: government_bond_rate" in said
    assert "interest_rate" not in said
    assert "Uaná" not in said
    assert "interest_rate has no effect" in cli(*command, "-p", "interest_rate", "7%").stderr


def test_calc_marks_a_headline_that_a_caution_can_change(cli, tmp_path):
    mark = "headline; read the warning"
    assert mark not in cli("calc", "port-wacc", "-p", "risk_free", "4%").stdout
    file = tmp_path / "p.yml"
    file.write_text("risk_free: 4%\norigins: {risk_free: {warnings: [[left out, ficou fora, true]]}}", encoding="utf-8")
    done = cli("calc", "port-wacc", "-f", file)
    assert done.stderr.startswith("Warning: left out")
    assert mark in done.stdout
