"""Loan schedules: grace, capitalised interest, indexed principal and constant amortization (SAC)."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from taxas.finance.cashflows import Array


class Schedule(NamedTuple):
    """Arrays of periods × loans. Row 0 is the opening position; row k closes period k."""

    additions: Array
    earnings: Array  # interest accrued, paid or not, plus the update of the principal
    interest_paid: Array
    amortization: Array
    balance: Array


def schedule(
    *,
    amount: ArrayLike,
    start: ArrayLike,
    grace: ArrayLike,
    term: ArrayLike,
    capitalized_share: ArrayLike,
    interest: Array,
    indexation: Array,
) -> Schedule:
    """Run loans side by side. Each `amount` is owed from the end of period `start`; `term` includes `grace`.

    `interest` and `indexation` are rates per period, of periods × loans. After grace, each period repays
    the updated balance over the periods left.
    """
    result = Schedule(*np.zeros((5, *interest.shape)))
    amount, start, grace, term, capitalized_share = map(np.asarray, (amount, start, grace, term, capitalized_share))
    balance = np.zeros(interest.shape[1])
    for period in range(len(interest)):
        age = period - start
        updated = balance * (1 + indexation[period])
        accrued = updated * interest[period]
        capitalized = np.where(age <= grace, accrued * capitalized_share, 0)
        result.additions[period] = np.where(age == 0, amount, 0)
        result.earnings[period] = updated - balance + accrued
        result.interest_paid[period] = accrued - capitalized
        result.amortization[period] = np.where(age > grace, updated / np.maximum(term - age + 1, 1), 0)
        balance = updated + capitalized - result.amortization[period] + result.additions[period]
        result.balance[period] = balance
    return result
