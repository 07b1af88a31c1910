"""A released version's `manifest.json`."""

from pathlib import Path

from pydantic import Field

from taxas.files.documents import validate
from taxas_tool.files.documents import read_mapping
from taxas_tool.records.record import Record

MANIFEST = "manifest.json"


class Manifest(Record):
    """The book's record, with what made the release and the SHA-256 of each file in it."""

    attached: dict[str, str] = Field({}, exclude=True)  # `files` has the hash of the whole PDF
    sequence: int  # 1 for the site's first release
    commit: str | None
    python: str
    inputs: dict[str, str]
    files: dict[str, str]

    @property
    def record(self) -> Record:
        """The part that the book's PDF carries too."""
        return Record(**{name: getattr(self, name) for name in Record.model_fields})


def read_manifest(folder: Path) -> Manifest:
    """Read the manifest in a version's folder."""
    return validate(Manifest, read_mapping(folder / MANIFEST), folder / MANIFEST)
