"""Bring the Portuguese catalog up to date with the source, compile it, and list the messages that it lacks."""

import io
from collections.abc import Iterator
from pathlib import Path

import click
from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po, write_po

from taxas.language import CATALOGS, DOMAIN, LOCALE

SOURCE = Path(__file__).resolve().parents[1] / "src"
CLICK = Path(click.__file__).parent
PO = CATALOGS / LOCALE / "LC_MESSAGES" / f"{DOMAIN}.po"
MO = PO.with_suffix(".mo")
PLURAL = (1, 2)  # the arguments that hold the two forms
IN_DOCUMENTS = "Also stored or printed in documents."
MessageId = str | tuple[str, ...]


def _found_in(path: Path, functions: dict[str, tuple[int, ...] | None]) -> list[MessageId]:
    return [message for _line, message, _comments, _context in extract_from_file("python", path, functions)]


def _own_messages() -> Iterator[tuple[MessageId, str, list[str]]]:
    """Yield each message of both packages, with its file and its comments for a translator."""
    for path in sorted(SOURCE.rglob("*.py")):
        file = path.relative_to(SOURCE).as_posix()
        if file == "taxas/language.py":
            continue
        for message in _found_in(path, {"tr": None, "tr_plural": PLURAL}):
            yield message, file, []
        for message in _found_in(path, {"bilingual": None, "bilingual_plural": PLURAL}):
            yield message, file, [IN_DOCUMENTS]


def _click_messages() -> Iterator[MessageId]:
    """Yield every message of click. Most are for programmers, or for features that we do not use."""
    for module in ("core", "decorators", "exceptions", "formatting", "parser", "types"):
        yield from _found_in(CLICK / f"{module}.py", {"_": None, "ngettext": PLURAL})
    yield "required"  # it reaches gettext in a variable


def updated() -> Catalog:
    """Return the stored catalog with the source's messages and no others. A new one has no translation.

    Of click's messages, it keeps those that have been given a translation.
    """
    stored = read_po(io.BytesIO(PO.read_bytes()))
    catalog = Catalog(LOCALE, DOMAIN, header_comment=stored.header_comment, fuzzy=False)
    catalog.mime_headers = stored.mime_headers
    for message, file, comments in _own_messages():
        known = stored.get(message)
        translation = known.string if known and known.id == message and not known.fuzzy else ""
        catalog.add(message, translation, locations=[(file, 0)], auto_comments=comments)
    for message in _click_messages():
        if known := stored.get(message):
            catalog.add(message, known.string, locations=[("click", 0)])
    return catalog


def compiled(catalog: Catalog) -> bytes:
    content = io.BytesIO()
    write_mo(content, catalog)
    return content.getvalue()


def save(catalog: Catalog) -> None:
    with PO.open("wb") as file:
        write_po(file, catalog, width=120, include_lineno=False)
    MO.write_bytes(compiled(read_po(io.BytesIO(PO.read_bytes()))))


def untranslated(catalog: Catalog) -> list[MessageId]:
    """Return the messages that lack their translation, or one of its plural forms."""
    missing = []
    for message in catalog:
        forms = [message.string] if isinstance(message.string, str) else message.string
        if message.id and not all(forms):
            missing.append(message.id)
    return missing


if __name__ == "__main__":
    current = updated()
    save(current)
    for text in untranslated(current):
        print(f"Translate in {PO.name}, and run this again: {text!r}")
