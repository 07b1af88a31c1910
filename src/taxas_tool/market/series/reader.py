"""Join a role's files into one history with a single value for each date."""

import re
from collections.abc import Sequence
from hashlib import sha256
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from taxas.errors import InputError
from taxas.files.text import read_bytes
from taxas.language import tr
from taxas.notation.brazilian import points
from taxas.notation.words import fold
from taxas_tool.market.series.identity import Recognition, identify
from taxas_tool.market.series.layouts import read_layout
from taxas_tool.market.series.roles import Role
from taxas_tool.market.series.samples import Part
from taxas_tool.market.series.sources import Source, Stamp
from taxas_tool.market.series.windows import History, days_of
from taxas_tool.market.spelling import spell_day

_AVERAGES = r"\b(gs|fii)\d+\b|\briflgfc\w+( xii)? n m\b|\bmedias?\b|average|\bavg\b|\bmean\b"
_SAME_INDEX = 0.001  # two files of one index agree within this on 95% of their common dates


def _single_valued(frame: pd.DataFrame, source: Source, role: Role, paths: Sequence[Path]) -> pd.DataFrame:
    """Merge rows that repeat each other, and refuse rows that disagree."""
    present = [name for name in role.keys if name in frame]
    keys = ["date", *present[:1]]
    if not frame.duplicated(keys).any():
        return frame
    if source.duplicates == "median":
        frame = frame.assign(value=frame.groupby(keys)["value"].transform("median"))
    rounded = frame.assign(value=frame["value"].round(12))
    frame = frame[~rounded.duplicated([*keys, "value"])]
    clashing = frame[frame.duplicated(keys, keep=False)].sort_values(keys, kind="stable")
    if clashing.empty:
        return frame
    one = clashing.iloc[0]
    other = clashing.iloc[1]
    place = tr("{path}, row {row}", path=paths[one["file"]], row=one["line"])
    if one["file"] == other["file"]:
        places = tr("{place} and row {row}", place=place, row=other["line"])
        mend = tr("delete one or, if both are quotes of the same series, accept 'duplicates: median'")
    else:
        places = tr("{place} and {path}, row {row}", place=place, path=paths[other["file"]], row=other["line"])
        mend = tr("list the files one by one under the role, the best first")
    problem = tr("duplicate date {day} with conflicting values", day=spell_day(one["date"]))
    raise InputError(f"{places}: {problem}; {mend}")


def _stray_weekends(frame: pd.DataFrame) -> Any:
    """Tell which rows are of a weekend amid daily quotes: carried over from Friday, or wrongly dated.

    A row with no weekday's quote near it stays, since a monthly or yearly value may be dated on any day.
    """
    days = days_of(frame)
    on_weekend = ~np.is_busday(days)
    weekdays = np.sort(days[~on_weekend])
    reach = np.timedelta64(3, "D")
    quotes_near = np.searchsorted(weekdays, days + reach, side="right") - np.searchsorted(weekdays, days - reach)
    return on_weekend & (quotes_near > 0)


def _cleaned(frame: pd.DataFrame, source: Source, role: Role, file: str) -> tuple[pd.DataFrame, list[str]]:
    """Leave out the rows that are no quotes. Return the rest, and a remark on each rule that applied."""
    remarks = []
    if source.duplicates == "median":
        remarks.append(f"Em {file}, as datas repetidas valem pela mediana dos seus valores.")
    if role.zero_is_blank and (frame["value"] == 0).any():
        frame = frame[frame["value"] != 0]
        remarks.append(f"Em {file}, a taxa zero indica título sem oferta e foi desconsiderada.")
    weekends = _stray_weekends(frame)
    if role.exchange_days and weekends.any():
        frame = frame[~weekends]
        remarks.append(f"Em {file}, os valores datados de sábado ou domingo foram desconsiderados.")
    return frame, remarks


def _adjusted(frame: pd.DataFrame, name: str, source: Source, role: Role, file: str) -> tuple[pd.DataFrame, list[str]]:
    """Add the key `plus` to a substitute's rates. Return the rows, and a remark if they changed."""
    if not source.plus:
        return frame, []
    if not source.substitute or role.usual is None:
        problem = tr(
            "the key 'plus' only adjusts a rate that has the key 'substitute'; remove it, or declare the substitute"
        )
        raise InputError(f"{file}: {name}: {problem}")
    remark = f"Os valores lidos em {file} já incluem o ajuste de {points(source.plus, sign=True)}"
    return frame.assign(value=frame["value"] + source.plus), [remark]


def _read_part(
    name: str, source: Source, role: Role, base: Path, trusted: list[pd.DataFrame]
) -> tuple[pd.DataFrame, Part] | None:
    """Return the rows of one source's files and what to say of them; None if a `named` role's column is absent.

    `trusted` has the rows of the sources above it that were recognised as the role's series.
    """
    paths = source.paths(base)
    layouts = []
    digests = []
    for path in paths:
        raw = read_bytes(path)
        layout = read_layout(path, raw, source, role)
        if layout is None:
            return None
        layouts.append(layout)
        digests.append(sha256(raw).hexdigest())
    frame = pd.concat([layout.rows.assign(file=number) for number, layout in enumerate(layouts)], ignore_index=True)
    stamp = Stamp.of(source, digests)
    frame, cleaning_remarks = _cleaned(frame, source, role, stamp.file)
    frame = _single_valued(frame, source, role, paths).sort_values("date", kind="stable")
    if frame.empty:
        raise InputError(
            tr("{file}: the column holds no values; check the key 'column', or download again", file=source.path(base))
        )

    frame, adjustment_remarks = _adjusted(frame, name, source, role, stamp.file)

    latest = layouts[-1]
    remarks = [*latest.remarks, *cleaning_remarks, *adjustment_remarks]
    if latest.filters:
        remarks.insert(0, f"Linhas lidas em {stamp.file}: {latest.filters}.")
    reading_cautions = next((layout.cautions for layout in layouts if layout.cautions), [])  # of one file, not of all
    recognition = Recognition([])
    if not source.is_declared_other:
        recognition = identify(name, stamp.file, frame, role, [layout.names for layout in layouts], trusted)
    return frame, Part(
        source=source,
        stamp=stamp,
        pattern=source.path(base),
        paths=paths,
        sheet=latest.sheet,
        heading=latest.heading,
        remarks=remarks,
        cautions=[*reading_cautions, *recognition.cautions],
        confirmed=recognition.confirmed,
        averaged=bool(re.search(_AVERAGES, fold(latest.names))),
    )


def _refuse_other_base(name: str, part: Part, frame: pd.DataFrame, earlier: pd.DataFrame) -> None:
    """Refuse to continue an index from another file, unless the two agree on the dates that they share."""
    both = earlier.merge(frame, on="date", suffixes=("_earlier", "_own"))
    differing = both[(both["value_earlier"] / both["value_own"] - 1).abs() > _SAME_INDEX]
    if both.empty:
        problem = tr("the index shares no date with the files above it, so it may have another base")
    elif len(differing) > 0.05 * len(both):
        day, theirs, own = differing.iloc[0][["date", "value_earlier", "value_own"]]
        problem = tr(
            "the index has {own:g} on {day}, where the files above it have {theirs:g}",
            own=own,
            day=spell_day(day),
            theirs=theirs,
        )
    else:
        return
    mend = tr("give files that agree on an overlap, or one")
    raise InputError(f"{part.pattern}: {name}: {problem}; {mend}")


def read_history(name: str, role: Role, sources: Sequence[Source], base: Path) -> History | None:
    """Read a role's sources. Each one adds only the dates before or after those of the sources listed above it."""
    frames: list[pd.DataFrame] = []
    parts: list[Part] = []
    trusted: list[pd.DataFrame] = []
    for number, source in enumerate(sources):
        read = _read_part(name, source, role, base, trusted)
        if read is None:
            return None
        frame, part = read
        if frames and role.usual is None:
            _refuse_other_base(name, part, frame, pd.concat(frames))
        if not source.is_declared_other and not part.cautions:
            trusted.append(frame)
        for earlier in frames:
            frame = frame[~frame["date"].between(earlier["date"].min(), earlier["date"].max())]
        frames.append(frame.assign(part=number))
        parts.append(part)
    return History(name, role, pd.concat(frames).sort_values("date", kind="stable", ignore_index=True), parts)
