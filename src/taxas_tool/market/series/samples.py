"""The rows of a window, and all that the terminal and the document say about them."""

from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from taxas.cases.origins import Evidence
from taxas.language import Bilingual, bilingual, tr
from taxas.methods.fields import Caution
from taxas_tool.market.series.sources import Source, Stamp


class Part(NamedTuple):
    """One source of a history."""

    source: Source
    stamp: Stamp
    pattern: Path
    paths: list[Path]
    sheet: str
    heading: str
    remarks: list[str]
    cautions: list[Caution]
    confirmed: bool  # its values are the known closes of the role's series
    averaged: bool  # it is named as a series of monthly means


@dataclass(frozen=True)
class Sample:
    """The rows that an estimate uses, with their provenance."""

    rows: pd.DataFrame
    evidence: list[Evidence] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)
    cautions: list[Caution] = field(default_factory=list)
    readings: list[str] = field(default_factory=list)  # what was read, for the terminal
    sources: list[Source] = field(default_factory=list)
    coverage: float = 1  # below 1 only where holes were accepted

    @property
    def values(self) -> "pd.Series[float]":
        return self.rows["value"]

    def cite(
        self,
        source: Source,
        evidence: Evidence,
        sheet: str,
        heading: str,
        values: Bilingual,
        day: Bilingual | None = None,
    ) -> None:
        """Record a file, the place in it that was read, and the values taken.

        `day` is the date of values that do not show theirs. A document gives it with the evidence.
        """
        self.evidence.append(evidence.model_copy(update={"publisher": source.publisher}))
        self.sources.append(source)
        place = Bilingual(evidence.file, evidence.file)
        if sheet:
            place = bilingual("{read_in}, sheet '{sheet}'", read_in=place, sheet=sheet)
        if heading:
            place = bilingual("{read_in}, column '{heading}'", read_in=place, heading=heading)

        reading = f"{place}: {values}"
        if day:
            reading = tr("{reading}, of {day}", reading=reading, day=day)
        if source.stands_in:
            reading = tr("{reading} (substitute: {series})", reading=reading, series=source.substitute)
        self.readings.append(reading)

        provenance = f" Procedência: {source.provenance.rstrip('.')}." if source.provenance else ""
        self.remarks.append(f"Lido em {place.portuguese}: {values.portuguese}.{provenance}")
        if source.is_fictitious:
            self.remarks.append(f"A série de {evidence.file} é fictícia.")
        elif source.substitute:
            self.remarks.append(f"A série de {evidence.file} é substituta: {source.stands_in}.")
