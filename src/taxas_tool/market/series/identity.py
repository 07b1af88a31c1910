"""Whether a file that is not named as another series holds its role's own.

Something must show that it does: a known value, a file that it continues, or its names. Known values age, and names
do not, so a file of any year is either recognised or draws a caution.
"""

import re
from typing import NamedTuple

import pandas as pd

from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import Caution
from taxas.notation.brazilian import num
from taxas.notation.words import fold
from taxas_tool.files.tables import Table
from taxas_tool.market.series.columns import headed
from taxas_tool.market.series.landmarks import FIVE_YEAR_CDS, LANDMARKS, Landmarks, observe
from taxas_tool.market.series.roles import Role
from taxas_tool.market.series.windows import period_of
from taxas_tool.market.spelling import caution_on, spell_number

_MONTHLY_SLACK = 0.45  # how far December's mean may lie from its close, in percentage points
_QUOTED = ("treasury_10y", "tips_10y", "cds_10y", "embi", "ntnb")  # daily rates, also published as means
_SAME_RATE = 0.0005  # two vendors' quotes of one rate differ by less than this on most days
_FEWEST_SHARED = 3  # dates, to compare two files
_EMBI_END = pd.Timestamp("2024-07-31")


class Recognition(NamedTuple):
    """What was found of a file's series."""

    cautions: list[Caution]
    confirmed: bool = False  # its values are the known closes of the role's series


def refuse_price_index(table: Table, index: int, role: Role) -> None:
    """Refuse, as a total return, an index whose dividends stand beside it: it does not hold them."""
    heading = fold(table.header[index])
    if not role.returns or role.is_tagged(heading) or heading == "adj close":
        return
    dividends = headed(table, ["dividend", "dividends", "dividendos"])
    if dividends and any(re.search("[1-9]", cell) for cell in table.texts(dividends[0])):
        raise InputError(
            tr(
                "{file}: '{heading}' stands beside a column of dividends, so it is the price index and not this role's "
                "series; give the total return (^SP500TR, SPXT), or the key 'substitute: ITS NAME'",
                file=table.name,
                heading=table.header[index],
            )
        )


def _is_five_year_cds(rows: pd.DataFrame) -> bool:
    """Tell whether daily quotes close each year that they cover where the five-year CDS did."""
    seen = observe(FIVE_YEAR_CDS, rows, "daily")
    misses = [abs(value - FIVE_YEAR_CDS.values[year]) for year, value in seen.items()]
    return bool(misses) and all(miss <= FIVE_YEAR_CDS.tolerance for miss in misses)


def _five_year_caution(name: str, file: str) -> Caution:
    finding = bilingual(
        "the values of {file} are those of the five-year CDS ({source})", file=file, source=FIVE_YEAR_CDS.source
    )
    return caution_on(name, finding, bilingual("give the ten-year one, or the key 'substitute: ITS NAME'"))


def _other_series_caution(name: str, finding: Bilingual) -> Caution:
    mend = bilingual("check the file and the column, or declare it with the key 'substitute: ITS NAME'")
    return caution_on(name, finding, mend)


def _missed_landmark_caution(name: str, file: str, marks: Landmarks, year: int, found: float) -> Caution:
    known = Bilingual(f"{marks.values[year]:g}", num(marks.values[year], 1, most=2))
    if marks.statistic == "close":
        finding = bilingual(
            "{file} gives {found}% at the end of {year}, where this series has {known}% ({source})",
            file=file,
            found=spell_number(found),
            year=year,
            known=known,
            source=marks.source,
        )
    else:
        finding = bilingual(
            "{file} gives {found}% over {year}, where this series has {known}% ({source})",
            file=file,
            found=spell_number(found),
            year=year,
            known=known,
            source=marks.source,
        )
    return _other_series_caution(name, finding)


def _by_landmarks(name: str, file: str, rows: pd.DataFrame) -> Recognition | None:
    """Compare a file with the known values of its role's series; return None if it spans none of them."""
    period = period_of(rows)
    may_be_means = name in _QUOTED and period != "daily"
    if name not in LANDMARKS or "maturity" in rows or (may_be_means and period == "yearly"):
        return None
    if name == "cds_10y" and period == "daily" and _is_five_year_cds(rows):
        return Recognition([_five_year_caution(name, file)])
    marks = LANDMARKS[name]
    seen = observe(marks, rows, period)
    if not seen:
        return None
    worst_year = max(seen, key=lambda year: abs(seen[year] - marks.values[year]))
    miss = abs(seen[worst_year] - marks.values[worst_year])
    allowed = _MONTHLY_SLACK if may_be_means else marks.tolerance
    if miss <= allowed:
        return Recognition([], confirmed=miss <= marks.tolerance)
    return Recognition([_missed_landmark_caution(name, file, marks, worst_year, seen[worst_year])])


def _by_overlap(
    name: str, file: str, rows: pd.DataFrame, role: Role, trusted: list[pd.DataFrame]
) -> Recognition | None:
    """Compare a file with those of the role that were already recognised; return None if they share too few dates."""
    if not trusted or role.keys:
        return None
    both = pd.concat(trusted).merge(rows, on="date", suffixes=("_trusted", "_own"))
    if role.usual is None and not both.empty:
        return Recognition([])  # an index that disagrees is refused when the files are joined
    if len(both) < _FEWEST_SHARED:
        return None
    gap = float((both["value_trusted"] - both["value_own"]).abs().median())
    if gap <= _SAME_RATE:
        return Recognition([])
    finding = bilingual(
        "{file} differs from the files above it by about {gap} percentage points on the dates that they share",
        file=file,
        gap=spell_number(100 * gap),
    )
    return Recognition([_other_series_caution(name, finding)])


def _by_names(name: str, file: str, rows: pd.DataFrame, role: Role, names: list[str]) -> Recognition:
    """Tell whether each of a source's files is called what its role's series is called."""
    words = [fold(text) for text in names]
    if role.is_bond and "maturity" not in rows and not all(map(role.is_tagged, words)):
        finding = bilingual("nothing shows that {file} holds the ten-year rate", file=file)
        mend = bilingual(
            "if it does, write 'NTN-B 10y' in its heading or its name, and if it is one bond, give a file with a "
            "column 'maturity' and the bonds on either side"
        )
    elif all(map(role.is_named, words)):
        return Recognition([])
    else:
        finding = bilingual(
            "nothing shows that {file} holds this series ({title}), since it is not named as it and spans none of its "
            "known values",
            file=file,
            title=role.title,
        )
        mend = bilingual(
            "if it does, write '{title}' in the column's heading, and if not, give the right file or declare this one "
            "with the key 'substitute: ITS NAME'",
            title=role.title,
        )
    return Recognition([caution_on(name, finding, mend)])


def _past_the_end_caution(file: str) -> Caution:
    finding = bilingual("{file} goes past July 2024, when EMBI+ ended, so it holds another series", file=file)
    return caution_on("embi", finding, bilingual("declare it with the key 'substitute: ITS NAME'"))


def identify(
    name: str, file: str, rows: pd.DataFrame, role: Role, names: list[str], trusted: list[pd.DataFrame]
) -> Recognition:
    """Tell whether some rows are the role's series, with a caution if they are not or if nothing shows it.

    `names` has all that each of the source's files calls them; `trusted`, the role's rows that were recognised before.
    """
    if name == "embi" and rows["date"].max() > _EMBI_END:
        return Recognition([_past_the_end_caution(file)])
    by_values = [_by_landmarks(name, file, rows), _by_overlap(name, file, rows, role, trusted)]
    recognitions = [recognition for recognition in by_values if recognition is not None]
    for recognition in recognitions:
        if recognition.cautions:
            return recognition
    return recognitions[0] if recognitions else _by_names(name, file, rows, role, names)
