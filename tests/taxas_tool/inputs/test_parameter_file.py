import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxas.cases.case import Layer, resolve
from taxas.cases.catalog import slugs
from taxas_tool.files.documents import parse_yaml
from taxas_tool.inputs.parameter_file import parameter_file


def reread(case):
    return resolve(case.note.slug, Layer(parse_yaml(parameter_file(case), "file")))


@pytest.mark.parametrize("slug", slugs())
def test_the_defaults_read_back(slug):
    assert reread(resolve(slug)).changed == {}


@given(
    st.floats(-0.5, 1),
    st.floats(1, 1e9) | st.just(354.125),
    st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=30) | st.just("null"),
)
def test_any_value_and_any_text_read_back(rate, amount, text):
    values = {"government_bond_rate": rate, "annual_revenue": amount, "capex": [amount]}
    values |= {
        "risks": [{"name": text, "probability": abs(rate), "impact": rate}],
        "origins": {"risks": {"reason": text}},
    }
    case = resolve("risk-premium", Layer(values))
    assert (reread(case).values, reread(case).origins) == (case.values, case.origins)
