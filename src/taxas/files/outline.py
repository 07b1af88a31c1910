"""The names that a kind of file has. They tell a wrong indent from a wrong name, and where a line belongs."""

from functools import lru_cache
from typing import Protocol

from taxas.files.places import Keys
from taxas.language import tr

# The keys whose value is prose, which may hold any sign and run over several lines.
PORTUGUESE_PROSE = ("justificativa", "motivo", "fonte")
PROSE = (
    *PORTUGUESE_PROSE,
    *("reason", "source", "formula", "substitute", "provenance"),
    *("author", "title", "consultation", "request", "reference", "publisher", "name"),
)


class Outline(Protocol):
    """What a reader asks about an entry. `value` is its text, which is empty for a group or a list."""

    def knows(self, keys: Keys, value: str) -> bool:
        """Tell whether the entry surely belongs where it is."""

    def refusal(self, keys: Keys, value: str) -> str:
        """Say why the entry cannot be where it is, with the mend; nothing if it may be."""


@lru_cache(maxsize=1000)  # a long table repeats its keys
def is_prose(key: str | int) -> bool:
    """Tell whether a key, like `reason` or `filing.author`, takes prose."""
    return str(key).rpartition(".")[2].lower() in PROSE


def inside_another(name: str, group: str) -> str:
    """Say that a key of the top level has landed inside another."""
    return tr(
        "'{name}' cannot be inside '{group}'; move it to a line of its own, with no indent", name=name, group=group
    )


def only_text(key: str) -> str:
    """Say that a key has entries under it, where it takes a text."""
    return tr("'{key}' takes only a text; put one that has a colon in quotes", key=key)
