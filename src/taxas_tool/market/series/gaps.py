"""The runs of dates that a window lacks, and how a message lists them."""

from typing import Any

import numpy as np
import pandas as pd

from taxas.language import Bilingual, tr_plural
from taxas_tool.market.spelling import spell_day, spell_span

_MOST_SPANS = 4  # that an error lists


def runs_of(missing: Any) -> list[tuple[int, int]]:
    """Return the first and last position of each run of true values."""
    edges = np.flatnonzero(np.diff(missing.astype(int), prepend=0, append=0))
    firsts = edges[::2]
    lasts = edges[1::2] - 1
    return list(zip(firsts.tolist(), lasts.tolist(), strict=True))


def spell_run(wanted: Any, first: int, last: int) -> Bilingual:
    """Write the span between two positions of some days, months or years."""
    if isinstance(wanted, pd.PeriodIndex):
        return spell_span(str(wanted[first]), str(wanted[last]))
    return spell_span(spell_day(wanted[first].item()), spell_day(wanted[last].item()))


def list_runs(wanted: Any, runs: list[tuple[int, int]]) -> str:
    """List the first few runs of some dates, and count the others."""
    spans = ", ".join(str(spell_run(wanted, first, last)) for first, last in runs[:_MOST_SPANS])
    if len(runs) <= _MOST_SPANS:
        return spans
    return tr_plural(
        "{spans} and {count} more span", "{spans} and {count} more spans", len(runs) - _MOST_SPANS, spans=spans
    )
