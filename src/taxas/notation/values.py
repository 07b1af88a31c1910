"""Values as people write them: `2,74%`, `0.0274`, `30.000`, `2015-12`."""

import math
import re
from datetime import date
from numbers import Integral, Real

from taxas.language import tr
from taxas.notation.brazilian import respell
from taxas.notation.dates import read_date

# 0,0274, 1960 or 3e4: one separator at most.
_PLAIN = re.compile(r"[+-]?(\d+[.,]?\d*|[.,]\d+)([eE][+-]?\d{1,3})?", re.ASCII)
# 1.960: the separator may mark thousands or decimals.
_AMBIGUOUS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}", re.ASCII)
# 1.960,50, 1,960.50 and 1 960,50, each under its decimal mark. One number has one thousands separator.
_GROUPED = {
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([. ])\d{3}(\1\d{3})*(,\d+)?", re.ASCII),
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([, ])\d{3}(\1\d{3})*(\.\d+)?", re.ASCII),
}
# 900 800: each space may mark thousands or part two values. In 12 000 it can only mark thousands.
_SPACED = re.compile(r"(?:R\$ ?)?[+-]?(?P<whole>[1-9]\d{0,2}( [1-9]\d\d)+)([.,]\d+)?", re.ASCII)
# Direction marks, which Windows and web pages put around a copied number, and their like.
_INVISIBLE = "\u061c\u200c-\u200f\u202a-\u202e\u2060\u2066-\u2069\ufeff"
_INVISIBLE_MARK = re.compile(f"[{_INVISIBLE}]")
# Between two figures, a tab, a line break, an invisible mark or several spaces is the edge of a pasted cell.
_CELL_EDGE = re.compile(rf"(?<=[\d.,])([\s{_INVISIBLE}]{{2,}}|[\t-\r\x85\u2028\u2029{_INVISIBLE}])(?=[\d.,])")
_POINTS = re.compile(r"(?<=\d) ?(p\.? ?p\.?|pontos? percentua(l|is))$", re.IGNORECASE)
_PERCENTAGE = re.compile(r"(?P<number>.+?) ?%( ?a\.? ?a\.?| ao ano)?")
_NUMERIC_MONTHS = (
    re.compile(r"(?P<year>\d{4})[-/](?P<month>\d\d?)(-\d\d)?", re.ASCII),
    re.compile(r"(?P<month>\d\d?)[-/](?P<year>\d{4})", re.ASCII),
)


def _mend_for(text: str) -> str:
    """Say how to write a text that is not a number, by what is found in it."""
    mends = {
        r"\d ?% ?(a\.? ?[mdst]\b|ao (m|d|s|t)|/ ?m)": tr("rates are yearly, so convert it"),
        r"US ?\$|[€£]|\b(USD|EUR)\b": tr("amounts are in R$ million, so convert it"),
        r"\d ?(mil|mi|mm|bi|tri|[mb]ilh\w+|reais)\b": tr("write the figure alone, and an amount in R$ million"),
        r"\d ?(anos?|m[eê]s(es)?|years?|months?)\b": tr("write the figure alone, in the parameter's own unit"),
        r"\d ?(p\.?b\b|bps?\b|pontos?[- ]base)": tr("write it as a percentage: 100 basis points are 1%"),
        r"^-\d[\d.,%]* -\d": tr("if these are the items of a list, put a space after each hyphen"),
        r"\d;? [+-]?\d": tr("give one value, or part the items of a list with semicolons"),
        r"^[-•] ": tr("start each item of a list with a plain hyphen, and put no space after a minus sign"),
    }
    for pattern, mend in mends.items():
        if re.search(pattern, text, re.IGNORECASE):
            return mend
    return tr("write it like 0,0274, 2,74% or 1960")


class NotANumberError(ValueError):
    """A text that is no number. Its message is made only if it is shown, since readers try many cells."""

    def __str__(self) -> str:
        text = self.args[0].encode(errors="replace").decode()  # half of a character cannot be printed
        return tr("'{text}' is not a number; {mend}", text=text, mend=_mend_for(text))


def _in_python_spelling(text: str) -> str:
    """Rewrite a number as `float` reads it. A single separator is the decimal mark."""
    if _PLAIN.fullmatch(text):
        return text.replace(",", ".")
    for decimal_mark, pattern in _GROUPED.items():
        if pattern.fullmatch(text):
            ungrouped = re.sub(rf"[^\d+\-{decimal_mark}]", "", text)
            return ungrouped.replace(",", ".")
    raise NotANumberError(text)


def _without_separators(text: str) -> str:
    return re.sub("[.,]", "", text)


def _plain(text: str) -> str:
    """Undo a word processor's quotes, dashes, spaces and invisible marks."""
    if not text.isascii():
        text = _INVISIBLE_MARK.sub("", text.replace("\u200b", ""))
        text = re.sub("[−–—‐‑]", "-", text)
        text = text.strip().strip("“”„‘’«»")
    return " ".join(text.split())


def tidy(text: str) -> str:
    """Return a number's text in plain characters. A percentage point is a percent.

    Pasted cells come out with a semicolon between them, so that they never read as one number.
    """
    if not text.strip("0123456789.,%+-"):  # most cells of a large table are plain already
        return text
    text = text.replace("\u200b", "")  # a space of no width
    return _POINTS.sub("%", _plain(_CELL_EDGE.sub("; ", text)))


def spaced_digits(item: object) -> int:
    """Count the whole digits of a text like `900 800`, which may be one number or several; zero for any other."""
    found = _SPACED.fullmatch(tidy(item)) if isinstance(item, str) else None
    return len(found["whole"].replace(" ", "")) if found else 0


def list_items(items: list[object]) -> list[object]:
    """Return the items of a list of numbers, with pasted cells parted at their tabs and line breaks.

    A space marks thousands in `1 960`, and in `[12 500, 9 800]`, whose items are parted otherwise. In `900 800`, or in
    a lone `90 800`, it more likely parts two values, so these are refused.
    """
    parted: list[object] = []
    for item in items:
        parted += re.split(r"\t|\r\n?|\n", item.strip()) if isinstance(item, str) else [item]
    most_digits = 4 if len(parted) == 1 else 5
    for item in parted:
        if spaced_digits(item) > most_digits:
            raise ValueError(
                tr(
                    "'{text:.60}' could be one value or several; part the items with semicolons, "
                    "and write each with no space",
                    text=tidy(str(item)),
                )
            )
    return parted


def number(value: object) -> float:
    """Read a finite number, with a decimal comma or point."""
    if isinstance(value, str):
        value = float(_in_python_spelling(tidy(value)))
    if value is None:
        raise ValueError(tr("a number is needed here"))
    if isinstance(value, list | dict):
        raise ValueError(tr("a number is needed here, not a list or a group"))
    if isinstance(value, bool) or not isinstance(value, Real):
        raise ValueError(tr("a number is needed here, not {value!r:.60}", value=value))
    is_finite = abs(value) < math.inf  # type: ignore[operator]  # math.isfinite overflows on a huge int
    if not is_finite or abs(value) > 1e300:  # type: ignore[operator]
        raise ValueError(tr("a finite number is needed here"))
    return float(value)


def _hundredths(text: str) -> float:
    """Read a percentage's number as a fraction. The point is moved, with no division, so 4,2 is exactly 0.042."""
    digits, _, exponent = _in_python_spelling(text).lower().partition("e")
    shifted_exponent = int(exponent or 0) - 2
    return number(float(f"{digits}e{shifted_exponent}"))


def fraction(value: object) -> float:
    """Read a rate or a share: a fraction, or a percentage with its sign."""
    percentage = _PERCENTAGE.fullmatch(tidy(value)) if isinstance(value, str) else None
    if percentage:
        try:
            return _hundredths(percentage["number"])
        except NotANumberError:
            raise NotANumberError(percentage[0]) from None  # quote it whole, with its sign
    result = number(value)
    if abs(result) > 1:
        written = respell(f"{result:g}", minus="-")
        raise ValueError(
            tr(
                "{number:g} would mean {percent:g}%; for a percentage write {written}%",
                number=result,
                percent=result * 100,
                written=written,
            )
        )
    return result


def money(value: object) -> float:
    """Read an amount, refusing one whose separator could mark either thousands or decimals."""
    if isinstance(value, str):
        value = tidy(value).removeprefix("R$").strip()
        if _AMBIGUOUS.fullmatch(value):
            whole = _without_separators(value)
            decimal = respell(value, minus="-") + "0"  # four decimals cannot be a group of thousands
            raise ValueError(
                tr(
                    "'{text}' is ambiguous; write {whole} for thousands or {decimal} for decimals",
                    text=value,
                    whole=whole,
                    decimal=decimal,
                )
            )
    return number(value)


def count(value: object) -> int:
    """Read a whole number. `30.000` is thirty thousand."""
    if isinstance(value, Integral) and not isinstance(value, bool):
        return int(value)
    if isinstance(value, str) and _AMBIGUOUS.fullmatch(tidy(value)):
        return int(_without_separators(tidy(value)))
    result = number(value)
    may_be_thousands = isinstance(value, float) and 0 < result < 1000  # papermill and Python turn 30.000 into 30.0
    if not result.is_integer() or may_be_thousands:
        raise ValueError(
            tr("a whole number is needed, not {value!s}; write it with no point or comma, like 30000", value=value)
        )
    return int(result)


def month(value: object) -> str:
    """Read a month as `YYYY-MM`, from that form, `12/2015`, `dez/2015` or a date."""
    if value is None:
        raise ValueError(tr("this cannot be empty; fill it in"))
    text = value.isoformat()[:7] if isinstance(value, date) else _plain(str(value))
    for pattern in _NUMERIC_MONTHS:
        found = pattern.fullmatch(text)
        if found and 1 <= int(found["month"]) <= 12:
            return f"{found['year']}-{int(found['month']):02d}"
    readings = [read_date(text, "dmy"), read_date(text, "mdy")]
    months = sorted({f"{day.year:04d}-{day.month:02d}" for day in readings if day})
    if len(months) > 1:
        raise ValueError(tr("'{text}' is ambiguous; write {one} or {other}", text=text, one=months[0], other=months[1]))
    is_only_a_year = re.fullmatch(r"\W*\d{4}", text)
    if not months or is_only_a_year:
        raise ValueError(tr("'{text}' is not a month; write it like 2015-12", text=text))
    return months[0]


def text(value: object) -> str:
    """Read one line of text."""
    if isinstance(value, bool) or not isinstance(value, str | int | float):
        raise ValueError(tr("text is needed here; put it in quotes"))
    line = " ".join(str(value).split())
    if re.search(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", line):
        raise ValueError(tr("the text holds a control character; remove it"))
    return line


def tidy_lines(written: str) -> str:
    """Return a text with single spaces within its lines, and at most one blank line between them."""
    lines = "\n".join(" ".join(line.split()) for line in written.splitlines())
    return re.sub(r"\n{3,}", "\n\n", lines).strip()


def paragraphs(value: object) -> str:
    """Read a text of several lines. A blank line parts two paragraphs, and any other line break is kept."""
    line = text(value)  # which refuses what is no text
    return tidy_lines(value) if isinstance(value, str) else line
