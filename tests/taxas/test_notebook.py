import pandas as pd
import pytest

from taxas import InputError
from taxas.notebook import start
from taxas.notebook.variables import is_outdated


@pytest.mark.parametrize(
    ("slug", "values", "changed"),
    [
        ("port-wacc", {"risk_free": "4,2%"}, {"risk_free": 0.042}),
        ("port-wacc", {"Taxa livre de risco": "4,2%"}, {"risk_free": 0.042}),
        ("port-wacc", {"Risk_Free": "4,2%", "filing": {"author": "Órgão"}}, {"risk_free": 0.042}),
        ("social-discount-rate", {"scenarios.base.selic": 0.09}, {"scenarios.base.selic": 0.09}),
        ("port-wacc", {}, {}),
    ],
)
def test_a_mapping_is_read_whole(slug, values, changed):
    assert start(slug, values).changed == pytest.approx(changed)


@pytest.mark.parametrize(
    ("slug", "name", "said"),
    [
        ("port-wacc", "risk_fre", r"Did you mean 'Taxa livre de risco' \(risk_free\)"),
        ("port-wacc", "Taxa livre de risc", r"Did you mean 'Taxa livre de risco' \(risk_free\)"),
        ("port-wacc", "xyz", "no parameter 'xyz'"),
        ("social-discount-rate", "scenario.base.selic", r"Did you mean 'Cenário base: Selic' \(scenarios.base.selic\)"),
    ],
)
def test_an_unknown_name_in_a_mapping_is_refused(slug, name, said):
    with pytest.raises(InputError, match=said):
        start(slug, {name: "4,2%"})


def test_the_globals_of_a_script_may_hold_other_things():
    namespace = {"start": start}
    exec("import math\nrisk_free = '5%'\nother = 1\ncase = start('port-wacc', globals())", namespace)
    assert namespace["case"].changed == {"risk_free": 0.05}


def test_a_dotted_name_added_to_globals_counts():
    namespace = globals() | {"scenarios.base.selic": 0.09}
    assert start("social-discount-rate", namespace).changed == {"scenarios.base.selic": 0.09}


def jupyter(*cells):
    """Return a kernel's globals when it reaches `start`, after these cells."""
    namespace = {"In": ["", *cells, "case = start('port-wacc', globals())"]}
    for cell in cells:
        exec(cell, namespace)
    return namespace


def test_a_notebook_answers_only_for_what_was_set_since_its_parameters_cell():
    cells = ["left_over = 1", "# Parâmetros\nrisk_free = '3%'", "# Parameters\nrisk_free = '5%'"]
    assert start("port-wacc", jupyter(*cells)).changed == {"risk_free": 0.05}
    with pytest.raises(InputError, match=r"Did you mean 'Taxa livre de risco' \(risk_free\)"):
        start("port-wacc", jupyter(*cells, "risk_fre = '4%'"))


def test_a_line_deleted_from_the_parameters_cell_gives_the_published_value():
    first = "# Parâmetros\nrisk_free = '5%'\ntax_rate = 0.3\ndebt_share = 0.5"
    second = "# Parâmetros\n# risk_free = '5%'\ntax_rate, _ = 0.3, 0\ndebt_share = 0.5"
    assert start("port-wacc", jupyter(first, second)).changed == {"tax_rate": 0.3, "debt_share": 0.5}


@pytest.mark.parametrize("line", ["debt_share = 0,6", "capex = [1176,5, 784]", "annual_revenue = 1.354,50"])
def test_a_decimal_comma_is_refused(line):
    with pytest.raises(InputError, match="as two values; write a decimal with a point"):
        start("risk-premium", jupyter(f"# Parâmetros\n{line}"))


def test_a_parameters_cell_that_is_not_python_gets_the_mend(portuguese):
    namespace = jupyter("# Parâmetros\nrisk_free = 0.05")
    namespace["In"].insert(-1, "# Parâmetros\nrisk_free = 0,07")
    with pytest.raises(InputError) as refusal:
        start("port-wacc", namespace)
    assert refusal.value._render_traceback_() == [
        'O Python não consegue ler esta linha; escreva o número com ponto (0.042) ou como texto, entre aspas ("4,2%")',
        "    risk_free = 0,07",
    ]


def test_a_point_that_may_mark_thousands_warns(capsys):
    start("risk-premium", jupyter("# Parâmetros\ncapex = [1.1760,784]\nunlevered_beta = 1.176"))
    assert not capsys.readouterr().err
    start("risk-premium", jupyter("# Parâmetros\ncapex = [1.176, 784]"))
    assert "capex: Python reads the point in 1.176 as a decimal point; write 1176 " in capsys.readouterr().err


def test_a_table_may_be_a_data_frame():
    frame = pd.DataFrame({"Risco": ["A", "B"], "Probabilidade": [0.2, 0.5], "Impacto": 0.1, "Ano final": [9, None]})
    case = start("risk-premium", {"risks": frame})
    assert [risk.last_year for risk in case.parameters.risks] == [9, None]
    assert case.results.expected_loss == pytest.approx(0.2 * 0.1 + 0.5 * 0.1)


def test_results_are_outdated_from_an_edit_until_start_accepts_it():
    namespace = jupyter("# Parâmetros\nrisk_free = 0.05")
    assert not is_outdated(namespace)
    start("port-wacc", namespace)
    assert not is_outdated(namespace)

    namespace |= {"risk_free": 7, "In": [*namespace["In"], "# Parâmetros\nrisk_free = 7"]}
    assert is_outdated(namespace)
    with pytest.raises(InputError):
        start("port-wacc", namespace)
    assert is_outdated(namespace)

    namespace |= {"risk_free": 0.07, "In": [*namespace["In"], "# Parâmetros\nrisk_free = 0.07"]}
    start("port-wacc", namespace)
    assert not is_outdated(namespace)
