"""The record inside every PDF: which edition it is, what made it, and each note's inputs and results."""

import hashlib
import json
import re
from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import model_validator

from taxas.cases.case import Case, Layer, resolve
from taxas.cases.catalog import read_data
from taxas.errors import InputError
from taxas.files.documents import validate
from taxas.files.text import read_bytes
from taxas.language import tr
from taxas.methods.fields import Model, Text
from taxas_tool.records.edition import Imprint, readable
from taxas_tool.records.filing import Filing

RECORD_FILE = "record.json"
STAND_IN = re.compile(r"CODE[0-9a-f]{16}")
# A code is short enough to read aloud. Being slow to calculate is what stops a search for other pages that have it.
_ROUNDS = 100_000


def _as_code(digest: bytes) -> str:
    return digest[:6].hex("-", 2).upper()


@cache
def _slow_code(covered: bytes) -> str:
    return _as_code(hashlib.pbkdf2_hmac("sha256", covered, b"caderno-de-taxas", _ROUNDS))


class Entry(Model):
    """One note's inputs and results, as plain data."""

    note: str
    parameters: dict[str, Any]
    origins: dict[str, Any]
    results: dict[str, Any]

    @classmethod
    def of(cls, case: Case) -> "Entry":
        return cls(**case.summary(), origins=case.stated_origins())

    def layer(self, name: str) -> Layer:
        """Return the inputs as data alone: a record can point to no file."""
        return Layer(self.parameters | {"origins": self.origins}, name, base=None)

    def case(self, name: str = RECORD_FILE) -> Case:
        """Return the case of these inputs. `name` stands for the record in an error's message."""
        return resolve(self.note, self.layer(name))


class OwnEntry(Model):
    """An author's own note. Only its notebook can calculate it, so it has no results."""

    note: Text
    title: Text
    parameters: dict[str, Any]
    changed: list[str]  # from the notebook's parameters cell


class Record(Model):
    """All that a PDF states of itself, attached to it as `RECORD_FILE`."""

    format_version: Annotated[int, readable(3)] = 3
    kind: Literal["note", "book", "comparison"]
    imprint: Imprint
    status: Literal["run", "draft", "released"]
    software: dict[Text, Text]
    entries: list[Entry]  # a comparison has two: before, then after
    own: list[OwnEntry] = []
    result: str | None = None  # that a comparison splits; format 1 always splits the headline
    filing: Filing | None = None
    attached: dict[Text, Text] = {}  # the SHA-256 of every other attachment, once the PDF is made

    @model_validator(mode="after")
    def _check_format(self) -> Self:
        """Refuse fields that the format lacks."""
        if self.format_version == 1 and (self.own or self.result or self.filing):
            raise ValueError(tr("format 1 has no own, result or filing"))
        if self.format_version == 2 and self.filing and (self.filing.request or self.filing.reference):
            raise ValueError(tr("the filing of format 2 has no request or reference"))
        if self.format_version < 3 and self.attached:
            raise ValueError(tr("formats 1 and 2 list no attachments"))
        return self

    @model_validator(mode="after")
    def _check_entries(self) -> Self:
        """Refuse entries that do not suit the kind of document."""
        names = self.names
        if self.kind == "note":
            suits = len(names) == 1
        elif self.kind == "comparison":
            suits = len(names) == 2 and names[0] == names[1] and not self.own
        else:
            suits = len(set(names)) == len(names)
        if not suits:
            raise ValueError(tr("these are not the entries of a document of kind '{kind}'", kind=self.kind))
        return self

    @property
    def names(self) -> list[str]:
        """The note of each entry, the author's own last."""
        return [entry.note for entry in self.entries] + [entry.note for entry in self.own]

    def title(self, slug: str) -> str:
        """Return a note's title: an own note's from the record, any other's from its data file."""
        for entry in self.own:
            if entry.note == slug and entry.title:
                return entry.title
        return read_data(slug).title

    @property
    def made_by(self) -> str:
        """The release of the package."""
        return self.software.get("caderno-de-taxas", "")

    @property
    def code(self) -> str:
        """The verification code, which covers the edition, the release, the inputs and every attachment.

        One attachment is the pages. Until they are made this is the `stand_in`, which the build then replaces.
        """
        if self.format_version < 3:
            return self._code_of_formats_1_and_2()
        return _slow_code(self._covered()) if self.attached else self.stand_in

    @property
    def stand_in(self) -> str:
        """A word that holds the place of the code in a page. It changes with the inputs, and no input can hold it."""
        unmade = self.model_copy(update={"attached": {}})
        return "CODE" + hashlib.sha256(unmade._covered()).hexdigest()[:16]

    def _covered(self) -> bytes:
        """Return what the code covers. A field at its default is left out, so that adding one moves no code.

        Results follow from the inputs, but their last digit differs between systems. The libraries count only by what
        they draw.
        """
        covered = self.model_dump(mode="json", exclude={"software"}, exclude_defaults=True)
        covered |= {"format_version": self.format_version, "made_by": self.made_by}
        for entry in covered["entries"]:
            del entry["results"]
        return json.dumps(covered, sort_keys=True).encode()

    def _code_of_formats_1_and_2(self) -> str:
        """Return a code that covers no page. Format 1 hashed the results, and format 2 the release in their place."""
        covered = self.model_dump(mode="json", include={"format_version", "kind", "imprint", "status", "entries"})
        if self.format_version == 2:
            covered |= self.model_dump(mode="json", include={"own", "result", "filing"})
            covered["made_by"] = self.made_by
            for entry in covered["entries"]:
                del entry["results"]
            if filing := covered["filing"]:
                covered["filing"] = {name: filing[name] for name in ("author", "title", "consultation", "date")}
        return _as_code(hashlib.sha256(json.dumps(covered, sort_keys=True).encode()).digest())

    def only(self, slug: str) -> "Record":
        """Return the record of one note's PDF, from the book's."""
        entries = [entry for entry in self.entries if entry.note == slug]
        own = [entry for entry in self.own if entry.note == slug]
        return self.model_copy(update={"kind": "note", "entries": entries, "own": own, "attached": {}})


def parse_record(attachments: dict[str, bytes], name: object) -> Record:
    """Return the record among a PDF's attachments. `name` stands for the PDF in an error's message."""
    if RECORD_FILE not in attachments:
        raise InputError(
            tr(
                "{name}: no {record} is attached, since printing a PDF or merging it into another drops its "
                "attachments; use the PDF as taxas made it, signed or not",
                name=name,
                record=RECORD_FILE,
            )
        )
    try:
        content = json.loads(attachments[RECORD_FILE])
    except (ValueError, RecursionError):
        raise InputError(
            tr("{name}: the attached {record} is not valid JSON; get the PDF again", name=name, record=RECORD_FILE)
        ) from None
    return validate(Record, content, f"{name}: {RECORD_FILE}")


def read_record(path: Path) -> Record:
    """Return the record attached to a PDF file."""
    from taxas_tool.files.pdf import attached_files, open_pdf

    document = open_pdf(read_bytes(path), path)
    return parse_record(attached_files(document, path), path)
