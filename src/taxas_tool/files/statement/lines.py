"""The lines of a statement: what each heading claims to be, and its amounts."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from taxas.errors import InputError
from taxas.language import Bilingual
from taxas.methods.fields import Spec
from taxas.notation.words import fold
from taxas_tool.files.headings import Own
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import key
from taxas_tool.files.tables.quantities import unit_of
from taxas_tool.files.tables.stacked import GROUP_MARK, bare_key
from taxas_tool.files.tables.units import states_percent

Amounts = NDArray[np.float64]  # one for each year

_SIGN = re.compile(r"[(\[] ?([-+=]) ?[)\]]|^([-+=]) ")  # `(-) Capex`, `Capex (-)` or `- Capex`
# These match folded headings.
_SUBTOTAL = re.compile(
    r"\b(total|subtotal|soma|liquid[oa]s?|brut[oa]s?|ebitda|ebit|ebt|lajida|lajir|lair|nopat|lucro|margem|geracao"
    r"|fluxos?|fc[adelop]?|fcf[ef]?|fcl[ap]|fcsd|cfads|apos|antes|net|gross|profit|flow|resultado(?! financeiro))\b"
)
_MEMO = re.compile(
    r"\b(acumulad[oa]s?|descontad[oa]s?|cumulative|discounted|icsd|dscr|tir|irr|vpl|npv|payback)\b"
    r"|^(\d+ )*(saldo|depreciacao|depreciation|dividendos|valor presente)\b"
)
_QUANTITY = re.compile(
    r"(\d+ )*((indice|fator|deflator|ipca|inflacao|demanda|trafego|volume|movimentacao|populacao)\b"
    r"|cobertura d[ao] (servico|divida)|tarifa($| r\b| media| basica| de pedagio))"
)
ANY_AMOUNT = Spec("", "money")  # of either sign


class Claim(NamedTuple):
    """What a heading says of its line: that it is a field, one of its parts, or an extra that is added to it."""

    name: str
    role: Literal["whole", "part", "extra"]
    rank: int  # of a whole, how far down the field's headings it stands; of a part or an extra, which one it is
    # A line under a field's heading, as in `Investimento: Obras`, is a part with a negative rank of its own.


def _claims_by_key(fields: Mapping[str, Spec], own: Own) -> dict[str, Claim]:
    """Return what each known heading claims. The user's `own` replace the usual ones, and win over all others."""
    claims: dict[str, Claim] = {}
    for name, headings in own.items():
        for heading in headings:
            claims.setdefault(key(heading), Claim(name, "whole", 0))
    for name, spec in fields.items():
        if name in own:
            continue
        for rank, heading in enumerate((name, spec.label, *spec.aliases)):
            claims.setdefault(key(heading), Claim(name, "whole", max(rank, 1)))
        singulars = [key(heading).replace("s", "") for heading in spec.extras]  # a plural is the same line
        for heading, singular in zip(spec.extras, singulars, strict=True):
            claims.setdefault(key(heading), Claim(name, "extra", singulars.index(singular)))
        for rank, synonyms in enumerate(spec.parts):
            for heading in synonyms:
                claims.setdefault(key(heading), Claim(name, "part", rank))
    return claims


def claims_of(table: Table, fields: Mapping[str, Spec], own: Own) -> dict[int, Claim]:
    """Return the claim of each column that has a known heading, or stands under one as in `Investimento: Obras`."""
    known = _claims_by_key(fields, own)
    claims = {}
    for index, heading in enumerate(table.header):
        group, _, item = heading.partition(GROUP_MARK)
        of_group = known.get(bare_key(group)) if item else None
        with_brackets = fold(heading).replace(" ", "")  # so that `Aporte (público)` is no `Aporte`
        if claim := known.get(with_brackets) or known.get(key(heading)) or known.get(bare_key(heading)):
            claims[index] = claim
        elif of_group and key(item) in ("total", "subtotal"):
            claims[index] = of_group
        elif of_group and of_group.role == "whole" and fields[of_group.name].direction and _names_an_amount(item):
            claims[index] = Claim(of_group.name, "part", -1 - index)
    return _without_namesakes(table, claims, own)


def _names_an_amount(heading: str) -> bool:
    """Tell a line of cash from a subtotal, a balance or a quantity."""
    words = fold(heading)
    return not (_SUBTOTAL.search(words) or _MEMO.search(words) or _QUANTITY.match(words))


def _without_namesakes(table: Table, claims: dict[int, Claim], own: Own) -> dict[int, Claim]:
    """Where the user's heading is a column's exactly, drop the columns that differ from it only in their brackets."""
    for name, headings in own.items():
        wanted = set(map(fold, headings))
        exact = {key(heading) for heading in table.header if fold(heading) in wanted}
        claims = {
            index: claim
            for index, claim in claims.items()
            if claim.name != name or key(table.header[index]) not in exact or fold(table.header[index]) in wanted
        }
    return claims


@dataclass(frozen=True, eq=False)
class StatementLine:
    """A column of the table, which is a row of the file where the years run across."""

    table: Table = field(repr=False)
    index: int
    claim: Claim | None
    spec: Spec | None  # of the field that it claims

    @property
    def heading(self) -> str:
        return self.table.header[self.index]

    @property
    def name(self) -> str | None:
        """The field that its heading claims."""
        return self.claim.name if self.claim else None

    @property
    def field_name(self) -> Bilingual:
        """That field as a message names it: in Portuguese, by its label."""
        return Bilingual(self.name or "", f"“{self.spec.label}”" if self.spec else "")

    @property
    def role(self) -> str | None:
        return self.claim.role if self.claim else None

    @property
    def rank(self) -> int:
        return self.claim.rank if self.claim else 0

    @property
    def is_under_a_heading(self) -> bool:
        """Whether it is a part of its field only for standing under that heading, as in `Investimento: Obras`."""
        return self.rank < 0

    @property
    def is_cash(self) -> bool:
        """Whether it claims a field that goes in or out, unlike the year."""
        return self.spec is not None and self.spec.direction is not None

    @property
    def is_outflow(self) -> bool:
        return self.spec is not None and self.spec.direction == "out"

    @cached_property
    def has_many_years(self) -> bool:
        """Whether it has amounts in so many years that their agreeing with others' is no chance."""
        return int(np.count_nonzero(self.amounts)) >= 3

    @cached_property
    def sign(self) -> str:
        """The `-`, `+` or `=` that its heading has, or nothing."""
        found = _SIGN.search(re.sub("[−–—]", "-", self.heading))
        return found[found.lastindex or 0] if found else ""

    @cached_property
    def is_blank(self) -> bool:
        return not any(self.table.texts(self.index))

    @cached_property
    def is_percent(self) -> bool:
        """Whether its heading or its cells say that it holds percentages."""
        try:
            return states_percent(self.heading) or bool(self.table.numbers(self.index, small=True).fractions.any())
        except InputError:
            return False

    @cached_property
    def amounts(self) -> Amounts:
        """Its amounts in R$ million, for comparing lines. Blanks are zeros, and so is a line that cannot be read."""
        try:
            numbers = self.table.numbers(self.index).values
            return np.nan_to_num(numbers) * float(unit_of(self.table, self.index, ANY_AMOUNT).factor)
        except InputError:
            return np.zeros(len(self.table.rows))

    @cached_property
    def is_subtotal(self) -> bool:
        """Whether it is headed as a sum of other lines is."""
        return self.sign == "=" or bool(_SUBTOTAL.search(fold(self.heading)))

    @cached_property
    def is_memo(self) -> bool:
        """Whether it is no cash of the project: a balance, depreciation, a ratio or a quantity."""
        words = fold(self.heading)
        is_quantity = _QUANTITY.match(words) and not self.sign and not (self.amounts < 0).any()
        return self.is_percent or (not self.claim and bool(is_quantity or _MEMO.search(words)))

    def has_sizes_of(self, other: "StatementLine", step: float) -> bool:
        """Tell whether two lines have the same amounts but for their signs, to within a rounding `step`."""
        return bool(np.allclose(abs(self.amounts), abs(other.amounts), rtol=1e-9, atol=step / 2))


def rounding_step(lines: list[StatementLine]) -> float:
    """Return the largest power of ten, up to one, of which all of some lines' amounts are multiples."""
    amounts = np.concatenate([np.zeros(1), *(line.amounts for line in lines)])
    for decimals in range(8):
        if np.allclose(amounts, amounts.round(decimals), rtol=1e-13, atol=0):
            return 10.0**-decimals
    return 1e-8
