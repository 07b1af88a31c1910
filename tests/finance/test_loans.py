import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from taxas.finance.loans import schedule


def loan(amount, start, grace, term, capitalized, interest, indexation=0.0):
    shape = (start + term + 2, 1)
    rates = {"interest": np.full(shape, interest), "indexation": np.full(shape, indexation)}
    return schedule(amount=amount, start=start, grace=grace, term=term, capitalized_share=capitalized, **rates)


def test_a_sac_table_by_hand():
    table = loan(100, start=0, grace=1, term=3, capitalized=1, interest=0.1)
    assert table.balance[:, 0] == pytest.approx([100, 110, 55, 0, 0])
    assert table.interest_paid[:, 0] == pytest.approx([0, 0, 11, 5.5, 0])


@given(
    st.floats(1, 1e6),
    st.integers(0, 12),
    st.integers(0, 30),
    st.integers(1, 60),
    st.floats(0, 1),
    st.floats(0, 0.1),
    st.floats(-0.02, 0.05),
)
def test_a_loan_is_repaid_in_full(amount, start, grace, repaying, capitalized, interest, indexation):
    table = loan(amount, start, grace, grace + repaying, capitalized, interest, indexation)
    payments = (table.amortization + table.interest_paid)[start:, 0]
    growth = (1 + interest) * (1 + indexation)
    assert table.balance[start + grace + repaying, 0] == 0
    assert sum(paid / growth**age for age, paid in enumerate(payments)) == pytest.approx(amount, rel=1e-9)
