"""Whether a monthly or yearly file holds each period's close, and not a mean or an unfinished period."""

from collections.abc import Sequence
from datetime import date
from typing import Any

import numpy as np

from taxas.language import bilingual
from taxas.methods.fields import Caution
from taxas_tool.market.series.samples import Part
from taxas_tool.market.spelling import caution_on, spell_day


def _unfinished_caution(name: str, part: Part, day: date) -> Caution:
    finding = bilingual(
        "the value of {day} in {file} is taken as its period's close, though it may be unfinished",
        day=spell_day(day),
        file=part.stamp.file,
    )
    return caution_on(name, finding, bilingual("give a file that holds the close"))


def _averages_caution(name: str, part: Part) -> Caution:
    file = part.stamp.file
    if part.averaged:
        finding = bilingual("{file} holds monthly averages, which are taken as month-ends", file=file)
    else:
        finding = bilingual("{file} may hold monthly averages, which are taken as month-ends", file=file)
    return caution_on(name, finding, bilingual("give the daily series"))


def cautions_on_closes(
    name: str, parts: Sequence[Part], part_numbers: Any, days: Any, closing_days: Any, last_day: Any, yearly: bool
) -> list[Caution]:
    """Return a caution for each file whose monthly or yearly values may not be their periods' closes.

    For each value, the three arrays hold its part, its date, and the last trading day of its period. `last_day` is
    the date on which the whole series ends.
    """
    on_first_day = days == days.astype("datetime64[Y]" if yearly else "datetime64[M]")
    # A holiday unknown here may bring a close forward. The file's last value gets no such slack.
    slack = np.where(days == last_day, 0, 4).astype("timedelta64[D]")
    before_the_close = days + slack < closing_days
    not_yet_closed = closing_days >= np.datetime64(date.today())

    cautions = []
    for number in dict.fromkeys(part_numbers):
        part = parts[number]
        own = part_numbers == number
        # A file that dates most values on the first day is naming their periods, not the days of the quotes.
        names_periods = on_first_day[own].mean() > 0.5
        early = before_the_close & ~on_first_day if names_periods else before_the_close
        unfinished = own & (early | not_yet_closed)
        if unfinished.any():
            cautions.append(_unfinished_caution(name, part, days[unfinished][-1].item()))
        unproven = names_periods and not part.confirmed and not part.source.is_fictitious
        if part.averaged or (unproven and not yearly):
            cautions.append(_averages_caution(name, part))
    return cautions
