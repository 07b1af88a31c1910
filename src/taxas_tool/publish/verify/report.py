"""What `taxas verify` finds, and how it says so."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, Literal

from taxas.language import Bilingual, joined, tr

Status = Literal["consistent", "altered", "unconfirmed"]
Compared = Literal["everything", "text", "numbers"]
SHOWN = 12  # differences of each kind


def quoted(text: str) -> str:
    """Quote text from the file, whole and free of control characters."""
    return repr(" ".join(text.split()))


def shortened(text: str) -> str:
    """Quote the start of a text from the file."""
    line = " ".join(text.split())
    return quoted(line if len(line) <= 80 else f"{line[:80]}…")


def _printable(line: str) -> str:
    """Blank out what would let a text from the file start a line of its own, or move a terminal's cursor."""
    return "".join(letter if letter.isprintable() else " " for letter in line)


def _in_english(value: Any) -> Any:
    """Return a field's value with its sentences in English."""
    if isinstance(value, list):
        return [_in_english(item) for item in value]
    return value.english if isinstance(value, Bilingual) else value


@dataclass(frozen=True)
class Verification:
    """The verdict on a PDF or a folder, with its grounds. Most of its fields are keys of `--json`."""

    status: Status
    differences: list[Bilingual]
    compared: Compared
    results: dict[str, dict[str, Any]]  # calculated again, by note; a comparison has NOTE-before and NOTE-after
    changed: dict[str, dict[str, Any]]  # the inputs that are not the published ones, likewise
    numbers: list[str]  # the main results and the changed inputs, for the terminal
    code: str | None = None  # calculated again, and not read from a page
    other_version: list[Bilingual] = field(default_factory=list)  # how the file's software differs from the installed
    results_agree: bool | None = None  # None where they cannot be calculated
    rewritten: list[Bilingual] = field(default_factory=list)  # how another program compressed, converted or scaled it
    additions: list[Bilingual] = field(default_factory=list)  # what signing and filing added
    corrections: list[Bilingual] = field(default_factory=list)  # recorded results that a later release mended
    not_compared: Bilingual | None = None
    is_folder: bool = False

    def as_json(self) -> dict[str, Any]:
        """Return what `--json` prints, which is in English whatever the user's language."""
        data = {key: _in_english(value) for key, value in vars(self).items() if key not in ("numbers", "is_folder")}
        data["not_compared"] = data["not_compared"] or ""
        return data

    def verdict(self) -> str:
        """Return the first line, which names whatever was left unchecked."""
        if self.status == "altered":
            return tr("Altered.")
        if self.status == "unconfirmed" and self.differences:
            return tr("Not confirmed. Only the version or the book that made it can settle this.")
        if self.status == "unconfirmed":
            return self._verdict_on_rewritten()
        sentences = [self._verdict_on_consistent()]
        if self.corrections:
            sentences.append(tr("Some of its results have since been corrected."))
        if self.additions:
            sentences.append(tr("What was added to it is listed below, and was not checked."))
        sentences.append(tr("This does not show who made it."))
        return " ".join(sentences)

    def _verdict_on_consistent(self) -> str:
        if self.compared == "text":
            return tr(
                "Consistent in a partial check: its pages are those that its code covers, but whether they follow "
                "from its inputs was not checked."
            )
        if self.compared == "numbers":
            return tr(
                "Consistent in a partial check: only its inputs and main results were compared with its pages, and "
                "its code does not cover them."
            )
        if self.is_folder:
            return tr("Consistent with its manifest, which lists every file.")
        return tr("Consistent.")

    def _verdict_on_rewritten(self) -> str:
        if self.compared == "text":
            return tr(
                "Not confirmed: another program rewrote this file. No number differs from the pages that its code "
                "covers, but whether those follow from its inputs was not checked."
            )
        if self.compared == "numbers":
            return tr(
                "Not confirmed: another program rewrote this file. No number differs among its inputs and main "
                "results, and the others were not checked."
            )
        return tr(
            "Not confirmed: another program rewrote this file. No number differs, and its pages look like the original."
        )

    def lines(self, name: object) -> Iterator[str]:
        """Yield what the terminal shows for the file called `name`."""
        yield f"{name}: {self.verdict()}"
        yield from map(_printable, self._grounds())

    def _grounds(self) -> Iterator[str]:
        yield from self.numbers
        yield agreement(self.results_agree)
        lists = {
            tr("Differences:"): self.differences,
            tr("Rewritten:"): self.rewritten,
            tr("Corrected:"): self.corrections,
            tr("Added after it was made:"): self.additions,
        }
        for heading, items in lists.items():
            if items:
                yield heading
                yield from (f"  {item}" for item in items)
        if self.code and self.status != "altered":
            yield tr(
                "Its code is {code}. Compare this one with the code that its publisher or its author gives.",
                code=self.code,
            )
        if self.other_version:
            yield tr("Made by another version: {programs}.", programs=joined(self.other_version, "; "))
        if self.not_compared:
            yield str(self.not_compared)


def agreement(results_agree: bool | None) -> str:
    """Say whether the recorded inputs give the recorded results."""
    if results_agree is None:
        return tr("The recorded results were not calculated again.")
    if results_agree:
        return tr("The recorded inputs give the recorded results.")
    return tr("The recorded inputs do not give the recorded results in this version.")
