"""Days, spans and numbers as the messages about market data write them in each language."""

from datetime import date

from taxas.language import Bilingual, bilingual
from taxas.methods.fields import Caution
from taxas.notation.brazilian import month_name, num, pct


def spell_day(day: date) -> Bilingual:
    """Write a day: `2015-12-31`, or `31/12/2015`."""
    return Bilingual(f"{day:%Y-%m-%d}", f"{day:%d/%m/%Y}")


def spell_month(month: str) -> Bilingual:
    """Write a month: `2015-12`, or `dezembro de 2015`."""
    return Bilingual(month, month_name(month))


def spell_span(first: Bilingual | str, last: Bilingual | str) -> Bilingual:
    """Write `first to last`, or only one of them if they are the same."""
    if first != last:
        return bilingual("{first} to {last}", first=first, last=last)
    return first if isinstance(first, Bilingual) else Bilingual(first, first)


def spell_number(value: float, digits: int = 2) -> Bilingual:
    """Write a number for a text that a document prints, whose Portuguese is rounded as the book's tables are."""
    return Bilingual(f"{value:.{digits}f}", num(value, digits))


def spell_percent(value: float) -> Bilingual:
    """Write a fraction as a percentage, for a text that a document prints."""
    return Bilingual(f"{value:.2%}", pct(value))


def caution_on(role: str, finding: Bilingual, mend: Bilingual) -> Caution:
    """Return a caution about a role's file, which names the role.

    The English opens with it. A document prints no keys, so the Portuguese has it at the end of the mend.
    """
    named_finding = Bilingual(f"{role}: {finding.english}", finding.portuguese)
    named_mend = Bilingual(mend.english, f"{mend.portuguese.removesuffix('.')} ({role}).")
    return Caution.of(named_finding, named_mend)
