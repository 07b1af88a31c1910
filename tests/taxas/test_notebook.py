import pytest

from taxas import InputError
from taxas.notebook import start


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
