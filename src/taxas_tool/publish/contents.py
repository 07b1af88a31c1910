"""A book's `_toc.yml`: its pages in order, flat or in groups."""

import re
from collections.abc import Sequence
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.files.documents import read_mapping


class Listing(NamedTuple):
    """A page's line in the contents."""

    stem: str
    title: str | None = None  # in the site's menu, where it is not the page's own
    group: str | None = None  # the caption of its part


def _listing(entry: dict[str, Any], group: str | None) -> Listing:
    stem = re.sub(r"^notes/|\.(md|ipynb)$", "", entry["file"])
    if "/" in stem or "sections" in entry:
        raise ValueError("a page is nested")
    return Listing(stem, entry.get("title"), group)


def read_contents(path: Path) -> list[Listing]:
    """Return the pages, refusing all but the index followed by pages of `notes/`, as `chapters` or in `parts`."""
    toc = read_mapping(path)
    malformed = InputError(
        tr(
            "{path}: give 'root: notes/index' and chapters of '- file: notes/NAME', either alone or all inside parts",
            path=path,
        )
    )
    try:
        listings = [_listing({"file": toc["root"]}, None)]
        for part in toc.get("parts") or [toc]:
            listings += [_listing(entry, part.get("caption")) for entry in part["chapters"]]
    except (KeyError, TypeError, ValueError, AttributeError):
        raise malformed from None
    if listings[0].stem != "index" or (toc.get("parts") and "chapters" in toc):
        raise malformed
    if taken := {"book", "search", "genindex"}.intersection(listing.stem for listing in listings):
        raise InputError(tr("{path}: the site uses the name '{name}'; rename that page", path=path, name=min(taken)))
    return listings


def _entry(listing: Listing) -> dict[str, str]:
    if listing.title:
        return {"file": listing.stem, "title": listing.title}
    return {"file": listing.stem}


def write_contents(chapters: Sequence[Listing]) -> bytes:
    """Return the `_toc.yml` of a folder that holds the index and these pages."""
    toc: dict[str, Any] = {"format": "jb-book", "root": "index"}
    parts = []
    for caption, listings in groupby(chapters, key=lambda listing: listing.group):
        part: dict[str, Any] = {"chapters": [_entry(listing) for listing in listings]}
        if caption:
            part["caption"] = caption
        parts.append(part)
    if parts:
        toc["parts"] = parts
    return yaml.safe_dump(toc).encode()
