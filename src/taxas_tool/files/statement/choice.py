"""Choose the lines of a statement that make up each field, so that none is lost and none counts twice."""

from dataclasses import dataclass, field

import numpy as np

from taxas.errors import InputError
from taxas.language import bilingual, tr
from taxas.methods.fields import Spec
from taxas_tool.files.statement.lines import Amounts, StatementLine
from taxas_tool.files.statement.subtotals import Subtotals
from taxas_tool.files.tables import Table
from taxas_tool.files.tables.cells import in_quotes, key, quoted
from taxas_tool.files.tables.stacked import bare_key


def _demerits(line: StatementLine) -> tuple[bool, bool, bool, int]:
    """Rank a line among those of one meaning. A blank one heads a section, and an outflow with `(+)` is added back."""
    return line.is_blank, line.is_percent, line.is_outflow and line.sign == "+", line.rank


@dataclass
class Chooser:
    """Chooses among a statement's lines, one field at a time."""

    table: Table
    lines: list[StatementLine]
    subtotals: Subtotals
    step: float  # to which the amounts are rounded
    details: set[StatementLine] = field(default_factory=set)  # not chosen, since a chosen line holds them

    def claiming(self, name: str, role: str) -> list[StatementLine]:
        """Return the lines that claim a role in a field."""
        return [line for line in self.lines if line.name == name and line.role == role]

    def choose(self, name: str, spec: Spec) -> list[StatementLine]:
        """Return the lines that add up to a field: its own line or else its parts, and then its extras."""
        wholes, parts = self.claiming(name, "whole"), self.claiming(name, "part")
        extras = self._without_inner(self._one_of_each(self.claiming(name, "extra")))
        if not all(line.is_blank for line in wholes):
            whole = self._best(wholes)
            self._note_parts_as_details(whole, parts, spec)
            return [whole, *(extra for extra in extras if self._is_outside(extra, whole, spec))]
        parts = self._one_of_each(parts)
        is_grouped = any(line.is_under_a_heading for line in parts)
        if len(parts) > 1 or is_grouped:
            return self._without_inner([*parts, *extras])
        return extras or wholes[:1]

    def _without_inner(self, lines: list[StatementLine]) -> list[StatementLine]:
        """Return lines to be added, without those that one of them is the sum of. Few figures draw only a caution."""
        inner: set[StatementLine] = set()
        for total in lines:
            terms = self.subtotals.terms.get(total, {})
            if len(terms) < 2 or not any(term in lines for term in terms):
                continue
            if total.has_many_years:
                inner.update(terms)
            else:
                finding = bilingual(
                    "{heading} equals the sum of {names}, and was added to them",
                    heading=quoted(total.heading),
                    names=in_quotes(term.heading for term in terms),
                )
                mend = bilingual("if it is their subtotal, the result is wrong, so delete it")
                self.table.caution(finding, mend, decisive=True)
        return [line for line in lines if line not in inner]

    def _one_of_each(self, lines: list[StatementLine]) -> list[StatementLine]:
        """Return a field's parts or its extras, each once, however often the statement repeats it."""
        ranks = dict.fromkeys(line.rank for line in lines)
        return [self._best([line for line in lines if line.rank == rank]) for rank in ranks]

    def _best(self, lines: list[StatementLine]) -> StatementLine:
        """Return the line to read among several of one meaning, refusing those that are headed alike and differ."""
        least = min(map(_demerits, lines))
        *others, best = [line for line in lines if _demerits(line) == least]
        for other in others:
            is_copy = best.amounts.any() and other.has_sizes_of(best, self.step)
            if not is_copy and self.table.texts(other.index) != self.table.texts(best.index):
                problem = tr(
                    "the {noun} {first} and {second} both give {name}; keep one or, to add them, list every heading "
                    "under the key 'columns: {{{name}: [HEADING, HEADING]}}'",
                    noun=self.table.column_noun(2),
                    first=quoted(other.heading),
                    second=quoted(best.heading),
                    name=best.name,
                )
                raise InputError(f"{self.table.name}: {problem}")
        self.details.update(others)
        return best

    def _may_hold(self, whole: StatementLine, sizes: Amounts) -> bool:
        """Tell whether a line is, in every year, at least as large as some amounts."""
        return bool((abs(whole.amounts) >= sizes - 2 * self.step).all())

    def _note_parts_as_details(self, whole: StatementLine, parts: list[StatementLine], spec: Spec) -> None:
        """Take the parts beside a field's own line as its details: all if they add up to it, or some if they fit."""
        distinct = {part.claim: part for part in parts}.values()  # of a part that is repeated, the last
        sizes = sum((abs(part.amounts) for part in distinct), np.zeros(len(whole.amounts)))
        adds_up = np.allclose(sizes, abs(whole.amounts), rtol=1e-9, atol=len(parts) * self.step)
        is_short_of_a_part = len(distinct) < len(spec.parts) and not spec.within
        if adds_up or (is_short_of_a_part and self._may_hold(whole, sizes)):
            self.details.update(distinct)

    def _is_outside(self, extra: StatementLine, whole: StatementLine, spec: Spec) -> bool:
        """Tell whether an extra is to be added to a field's own line, with a caution where that may hold it already."""
        part_keys = {key(heading) for synonyms in spec.parts for heading in synonyms}
        is_only_a_part = bare_key(whole.heading) in part_keys
        if is_only_a_part or not extra.amounts.any() or not self._may_hold(whole, abs(extra.amounts)):
            return True
        if whole.is_subtotal or extra in self.subtotals.counted_in(whole):
            self.details.add(extra)
            return False

        small, large = quoted(extra.heading), quoted(whole.heading)
        its_years = extra.amounts != 0
        if np.allclose(abs(extra.amounts[its_years]), abs(whole.amounts[its_years]), rtol=1e-9, atol=0):
            finding = bilingual(
                "{small} was not added to {large}, which has the same amounts in its years", small=small, large=large
            )
            mend = bilingual(
                "if they are apart, which changes the result, list both under the key 'columns: {{{name}: [HEADING, "
                "HEADING]}}'",
                name=whole.name,
            )
            self.table.caution(finding, mend, decisive=True)
            self.details.add(extra)
            return False
        finding = bilingual("{small} was added to {large}, which may already include it", small=small, large=large)
        mend = bilingual("if it does, the result is wrong, so head that line '{label} total'", label=spec.label)
        self.table.caution(finding, mend, decisive=True)
        return True

    def counted_once(
        self, holder: StatementLine, chosen: list[StatementLine], is_required: bool
    ) -> list[StatementLine]:
        """Return a field's lines without those that the `holder`, of another field, already counts.

        An operating flow may be net of a fee on the revenue, for one. A required line, such as the interest, is
        refused instead, since the method needs it apart.
        """
        of_the_field = [line for line in self.lines if line.name == chosen[0].name]
        inside = [line for line in of_the_field if self.subtotals.counts_its_cash(holder, line)]
        for line in inside:
            if is_required and line.role != "extra":
                problem = tr(
                    "{holder} already counts {heading}, which would count again as {name}; "
                    "give {holder_name} without it",
                    holder=quoted(holder.heading),
                    heading=quoted(line.heading),
                    name=line.field_name,
                    holder_name=holder.field_name,
                )
                raise InputError(f"{self.table.name}: {problem}")
        for line in chosen:
            if line in inside:
                finding = bilingual(
                    "{heading} is already counted in {holder}, and exposed to its risks, so it was not counted again",
                    heading=quoted(line.heading),
                    holder=quoted(holder.heading),
                )
                self.table.caution(finding)
        return [line for line in chosen if line not in inside]
