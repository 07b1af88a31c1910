"""What a PDF's pages are measured against. Each format finds it in its own way."""

from dataclasses import dataclass, field

from taxas.language import Bilingual
from taxas_tool.publish.verify.pages import Page
from taxas_tool.publish.verify.report import Compared


@dataclass
class Baseline:
    """The pages as taxas made them, and what came up in establishing them."""

    pages: list[Page]
    compared: Compared
    not_compared: Bilingual | None = None
    labels: list[str] | None = None  # the titles, bookmarks and descriptions, if they are known
    alterations: list[Bilingual] = field(default_factory=list)  # what no version does
    mismatches: list[Bilingual] = field(default_factory=list)  # each may be no more than another version's way
