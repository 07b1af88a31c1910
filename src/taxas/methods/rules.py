"""Checks that several methods make of users' tables and of their IRRs."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, TypeVar

from taxas.methods.fields import Caution

Row = TypeVar("Row", bound=Any)


def distinct(names: Sequence[str], what: str, most: int) -> None:
    """Refuse a repeated name, or more rows than `most`."""
    if len(names) > most:
        raise ValueError(f"{len(names)} rows is over the limit of {most}; group some of them")
    for name, times in Counter(names).items():
        if times > 1:
            raise ValueError(f"the {what} '{name}' appears {times} times; give each row its own name")


def consecutive_years(rows: list[Row]) -> list[Row]:
    """Return yearly rows in order, refusing a gap or a repeat: either would shift every later flow."""
    if not 2 <= len(rows) <= 200:
        raise ValueError("give 2 to 200 yearly rows")
    rows = sorted(rows, key=lambda row: row.year)
    for before, after in pairwise(rows):
        if after.year != before.year + 1:
            raise ValueError(
                f"year {before.year} is followed by {after.year}; give one row a year, with zeros if need be"
            )
    return rows


def irr_caution(rates: list[float], name: str, flow: str) -> Iterator[Caution]:
    """Say so when a flow has no IRR, or several."""
    listed = "; ".join(f"{rate:.2%}" for rate in rates)
    if not rates:
        yield Caution(f"{name} is undefined: the flow has no IRR", f"O fluxo {flow} não tem TIR.")
    elif len(rates) > 1:
        yield Caution(
            f"{name} is undefined: the flow has several IRRs ({listed}), and none is chosen",
            f"O fluxo {flow} tem mais de uma TIR ({listed.replace('.', ',')}); nenhuma foi escolhida.",
        )
