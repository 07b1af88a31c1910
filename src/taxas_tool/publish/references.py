"""The book's BibTeX files, of which a synced folder may hold a second copy."""

import re
from collections.abc import Callable

from taxas.files.text import decode
from taxas.language import tr
from taxas_tool.errors import as_warning

_ENTRY = re.compile(r"(?ims)^\s*@(?!string|comment|preamble)\w+\s*[{(]\s*(?P<key>[^,\s]+)\s*,.*?(?=^\s*@|\Z)")


def without_repeats(support: dict[str, bytes], report: Callable[[str], None]) -> dict[str, bytes]:
    """Return the files with each reference once. `references.bib` wins, and a different repeat is reported."""
    bibliographies = [name for name in support if name.endswith(".bib")]
    bibliographies.sort(key=lambda name: name != "references.bib")
    first_seen: dict[str, tuple[str, list[str]]] = {}  # each reference's file and words
    files = dict(support)
    for name in bibliographies:
        text = decode(support[name], f"notes/{name}")
        for entry in _ENTRY.finditer(text):
            key, words = entry["key"], entry[0].split()
            first_file, first_words = first_seen.setdefault(key.lower(), (name, words))
            if first_file == name:
                continue
            text = text.replace(entry[0], "\n")
            if words != first_words:
                problem = tr(
                    "notes/{file} has another '{key}'; the one in notes/{first} is used",
                    file=name,
                    key=key,
                    first=first_file,
                )
                report(as_warning(problem))
        files[name] = text.encode()
    return files
