import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxas import InputError
from taxas.cases.case import Layer
from taxas_tool.inputs.own import OwnNote
from taxas_tool.inputs.parameters_cell import with_values

SINGLE = st.none() | st.booleans() | st.integers() | st.floats(allow_nan=False) | st.text(max_size=300)
PLAIN = st.recursive(SINGLE, lambda inner: st.lists(inner) | st.dictionaries(st.text(), inner), max_leaves=12)


def values_of(source):
    namespace = {}
    exec(source, {}, namespace)
    return namespace


def own(source):
    cell = {"cell_type": "code", "metadata": {"tags": ["parameters"]}, "source": source}
    return OwnNote.of("minha", {"cells": [cell]})


@given(PLAIN, PLAIN)
def test_any_value_reads_back_and_text_stays_text(first, second):
    source = with_values("ação = 'é'; b = [  # um\n  1,  # dois\n]  # três\nc = 3", {"ação": first, "b": second})
    assert values_of(source) == {"ação": first, "b": second, "c": 3}
    assert all(comment in source for comment in ("# um", "# dois", "# três"))


def test_only_what_differs_is_rewritten():
    source = "# Título\ntaxa: float = 0.08  # ao ano\ngrupo = {\n    'a': 1,  # fica\n    'b': 2,  # muda\n}"
    expected = "# Título\ntaxa: float = 0.1  # ao ano\ngrupo = {\n    'a': 1,  # fica\n    'b': 5,  # muda\n}\nnovo = 1"
    assert with_values(source, {"taxa": 0.1, "grupo": {"a": 1, "b": 5}, "novo": 1}) == expected


@pytest.mark.parametrize(
    "derivation",
    [
        "dobro = taxa * 2",
        "dobro, triplo = taxa * 2, taxa * 3",
        "def f():\n    return taxa * 2\ndobro = f()",
        "dobro = 0\nif taxa > 0.09:\n    dobro = 0.2",
        "d = {}\nd['x'] = taxa\ndobro = d['x']\ndobro *= 2",
    ],
)
def test_what_the_cell_derives_follows_a_change(derivation):
    namespace = {}
    exec(with_values(f"taxa = 0.08\n{derivation}", {"taxa": 0.1}), namespace)
    assert namespace["dobro"] == 0.2


@pytest.mark.parametrize(
    "line", ["%matplotlib inline", "!echo a \\\n  b", "%%time", "x = !dir", "len?", "if True:\n    %precision 3"]
)
def test_ipythons_lines_hide_no_parameter(line):
    source = f'{line}\ntaxa = 0.08\ntexto = """\n% a"""'
    assert own(source).defaults == {"taxa": 0.08, "texto": "\n% a"}
    assert with_values(source, {"taxa": 0.1}) == source.replace("0.08", "0.1")


@pytest.mark.parametrize(
    ("source", "said"),
    [
        ("%time taxa = 0.08", "'%time taxa = 0.08' does not make taxa a parameter"),
        ("taxa, prazo = 0.08, 10", "'taxa, prazo = 0.08, 10' does not make taxa a parameter"),
        ("taxa = 0.08\nprazo = 10 anos", "line 2 is not valid Python; mend it: prazo = 10 anos"),
        ("# taxa = 1", r"minha has no parameter 'taxa'\.$"),
    ],
)
def test_a_name_that_cannot_be_set_is_refused_by_its_line(source, said):
    with pytest.raises(InputError, match=said):
        own(source).changes(Layer({"taxa": 0.1}, "-p"))
