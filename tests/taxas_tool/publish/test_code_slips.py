"""Code that Python would run in a way that its author did not mean is refused, or gives a warning."""

import re

import pytest
from nbformat.v4 import new_code_cell, new_notebook

from taxas import InputError
from taxas_tool.inputs.parameters_cell import with_values
from taxas_tool.publish.slips import check_code, thousands_cautions, unshown_text


def note(parameters="x = 1", code="x"):
    cells = [
        new_code_cell(parameters, id="a", metadata={"tags": ["parameters"]}),
        new_code_cell("%matplotlib inline\nfrom taxas.display.blocks import say, escape, table as tabela", id="b"),
        new_code_cell(code, id="c"),
    ]
    return new_notebook(cells=cells)


@pytest.mark.parametrize("value", ["5,5", "-1.234,56", "100 * 1,5", "[-100,5, 60]", "{'ç': [1,5, 2,5]}"])
def test_a_decimal_comma_in_the_parameters_cell_is_refused(value):
    with pytest.raises(InputError, match=r"n.ipynb, cell 'a' .*: x: Python reads .* as two values"):
        check_code(note(f"x = {value}"), "n.ipynb")


@pytest.mark.parametrize("value", ["[1,2]", "[1,2,3]", "(0,1)", "5, 5", "range(1,10)", "'5,5'", "[[1,2], [3,4]]", "()"])
def test_a_comma_between_values_is_not(value):
    assert check_code(note(f"x = {value}"), "n.ipynb") is None


@pytest.mark.parametrize(
    "code", ["say('a')\nsay('b')", "if x:\n    say('a')", "for i in x:\n    say('a')", "tabela(1)\nx = 2"]
)
def test_text_that_a_cell_would_not_show_is_named(code):
    (said,) = unshown_text(note(code=code))
    assert re.match(r"cell 'c' .*would not appear.*write display\(", said)


@pytest.mark.parametrize("code", ["say('a')", "if x:\n    display(say('a'))", "a = say('a')\na", "table()\nx", ""])
def test_text_that_is_shown_or_kept_is_not(code):
    assert list(unshown_text(note(code=code))) == []


def test_a_point_that_may_mark_thousands_warns_unless_taxas_wrote_it():
    (caution,) = thousands_cautions(note("x = [110.000]\ny = 0.042\nz = '1.500'"))
    assert "x: Python reads the point in 110.000 as a decimal point; write 110000 for thousands" in caution
    assert not thousands_cautions(note(with_values("x = 1", {"x": [1.176, -12.345]})))
