"""Users' YAML and JSON. It is read as the helper reads it, but an error in YAML also shows its line put right."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from taxas.files import documents
from taxas.files.outline import Outline
from taxas_tool.files.documents.slips import slip_error


@contextmanager
def _showing_the_mend() -> Iterator[None]:
    try:
        yield
    except documents.YamlError as error:
        raise slip_error(error.reading, error.slip, error.name) from None


def parse_yaml(text: str, name: object) -> Any:
    """Parse YAML, leaving every scalar as text."""
    with _showing_the_mend():
        return documents.parse_yaml(text, name)


def read_document(path: Path, outline: Outline | None = None) -> documents.Document:
    """Return the entries of a YAML or JSON file, and where each is written."""
    with _showing_the_mend():
        return documents.read_document(path, outline)


def read_mapping(path: Path) -> dict[str, Any]:
    """Return the entries of a YAML or JSON file."""
    with _showing_the_mend():
        return documents.read_mapping(path)
