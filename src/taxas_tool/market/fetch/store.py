"""The folder of downloads: raw replies, the record of each, and a sources file."""

import re
from datetime import UTC, date, datetime
from hashlib import sha256
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any
from urllib.parse import urlsplit

import pandas as pd
import yaml

from taxas.errors import InputError
from taxas.files.text import decode, read_bytes
from taxas.language import tr, tr_plural
from taxas.notation.words import listing
from taxas_tool.files.documents import parse_yaml, read_mapping
from taxas_tool.files.output import to_json, write_file
from taxas_tool.market.fetch.download import Refused
from taxas_tool.market.fetch.services import SERVICES, Feed, Request
from taxas_tool.market.series.betas import read_sector
from taxas_tool.market.series.reader import read_history
from taxas_tool.market.series.roles import ROLES
from taxas_tool.market.series.sources import FORMAT_VERSION, Source, read_sources
from taxas_tool.market.spelling import spell_day, spell_span

RECORD = "downloads.json"
SOURCES = "sources.yml"
_ADDED_IN_1_2 = ("substitute", "gaps")  # keys that earlier releases did not write
Entry = dict[str, str]


def _dates(role: str, feed: Feed, folder: Path) -> "pd.Series[pd.Timestamp]":
    """Return the dates that a feed's files in a folder cover."""
    source = Source.model_validate(feed.keys)
    if role == "betas":
        return pd.Series([pd.Timestamp(read_sector(source, path, "Power").day) for path in source.paths(folder)])
    history = read_history(role, ROLES[role], [source], folder)
    assert history is not None
    return history.rows["date"]


def _dates_if_no_worse(role: str, feed: Feed, replies: dict[Request, bytes], folder: Path) -> "pd.Series[pd.Timestamp]":
    """Return the replies' dates, unless they disagree with each other or lack dates that the stored files have."""
    with TemporaryDirectory() as draft:
        for request, raw in replies.items():
            Path(draft, request.name).write_bytes(raw)
        try:
            new = _dates(role, feed, Path(draft))
        except InputError as error:
            raise Refused(tr("bad reply: {problem}", problem=str(error).replace(draft, role))) from None
    try:
        old = _dates(role, feed, folder)
    except InputError:
        return new  # nothing good is stored
    # A workbook of betas has one date, and a later edition rightly follows it.
    lost = old[old > new.max()] if role == "betas" else old[~old.isin(new)]
    if not lost.empty:
        raise Refused(
            tr_plural(
                "the reply lacks {count} date that is stored, {span}; if the publisher withdrew it, delete {folder} "
                "and fetch again",
                "the reply lacks {count} dates that are stored, from {span}; if the publisher withdrew them, delete "
                "{folder} and fetch again",
                lost.nunique(),
                span=spell_span(spell_day(lost.min()), spell_day(lost.max())),
                folder=folder,
            )
        )
    return new


def _lines(role: str, entries: list[Entry]) -> str:
    """Write a role's part of the sources file."""
    given = entries[0] if len(entries) == 1 else entries
    return yaml.safe_dump({role: given}, sort_keys=False, allow_unicode=True, width=1000)


def _as_earlier_releases_wrote(role: str) -> str:
    """Return a role's lines in a folder that release 1.0.0 or 1.1.0 made."""
    keys = SERVICES[role].feeds[0].keys
    entry = {name: value for name, value in keys.items() if name not in _ADDED_IN_1_2}
    return _lines(role, [entry | {"file": f"{role}/{keys['file']}"}])


def _with_lines(text: str, old: str, new: str) -> str | None:
    """Put a role's new lines in place of its old ones; return None unless those are there, as written and no more."""
    line_end = "\r\n" if "\r\n" in text else "\n"
    text = text.replace("\r\n", "\n").rstrip() + "\n"
    more_of_the_role = r"( *(#.*)?\n)*( +[^ #\n]|-)"  # after any comments, a line that is indented or a list's item
    found = re.search(rf"^{re.escape(old)}(?!{more_of_the_role})", text, re.MULTILINE)
    if not found:
        return None
    return (text[: found.start()] + new + text[found.end() :]).replace("\n", line_end)


def _is_yaml(text: str, path: Path) -> bool:
    """Tell whether a text can be read. A file written in braces cannot be extended with lines."""
    try:
        parse_yaml(text, path)
    except InputError:
        return False
    return True


class Store:
    """A folder of downloads. Opening it reads its own files, so that a fault shows before anything is downloaded."""

    def __init__(self, out: Path) -> None:
        self.out = out
        self.listed = set(read_sources(out / SOURCES).roles) if (out / SOURCES).exists() else set()
        # `files` has each file's address, time and hash; `sources`, the lines last written or proposed for each role.
        self.record: dict[str, Any] = {"format_version": 1, "files": {}, "sources": {}}
        if (out / RECORD).exists():
            self.record |= read_mapping(out / RECORD)
        is_whole = isinstance(self.record["files"], dict) and isinstance(self.record["sources"], dict)
        if self.record["format_version"] != 1 or not is_whole:
            raise InputError(
                tr(
                    "{path}: this version cannot read the record of downloads; upgrade, or use another folder",
                    path=out / RECORD,
                )
            )

    def save(self, role: str, feed: Feed, replies: dict[Request, bytes]) -> tuple[date, date]:
        """Store a feed's replies, and return the first and the last day that they cover."""
        dates = _dates_if_no_worse(role, feed, replies, self.out / role)
        now = datetime.now(UTC).isoformat(timespec="seconds")
        for request, raw in replies.items():
            if role == "betas":
                self._keep_earlier_edition(feed, request.name, raw)
            write_file(self.out / role / request.name, raw)
            entry = {"url": request.url, "fetched_at": now, "sha256": sha256(raw).hexdigest()}
            self.record["files"][f"{role}/{request.name}"] = entry
        write_file(self.out / RECORD, to_json(self.record))
        return dates.min().date(), dates.max().date()

    def _keep_earlier_edition(self, feed: Feed, name: str, raw: bytes) -> None:
        """Copy a workbook of betas that a later one is about to replace: the months before that one still need it."""
        path = self.out / "betas" / name
        source = Source.model_validate(feed.keys)
        try:
            day = read_sector(source, path, "Power").day
        except InputError:
            return  # nothing good is stored
        if day < read_sector(source, path, "Power", raw).day:
            copy = path.with_stem(f"{path.stem}-{day}")
            write_file(copy, read_bytes(path))
            if entry := self.record["files"].get(f"betas/{name}"):
                self.record["files"][f"betas/{copy.name}"] = entry

    def _host(self, name: str) -> str:
        """Return the host that a stored file was downloaded from; empty if the record does not say."""
        entry = self.record["files"].get(name)
        if not isinstance(entry, dict):
            return ""
        return urlsplit(str(entry.get("url"))).hostname or ""

    def _entries(self, role: str) -> list[Entry]:
        """Return a source for each of a role's feeds that is stored, saying where its files were downloaded."""
        entries = []
        for feed in SERVICES[role].all_feeds:
            pattern = f"{role}/{feed.keys['file']}"
            hosts = {self._host(f"{role}/{path.name}") for path in self.out.glob(pattern)}
            if not hosts:
                continue
            provenance = feed.publisher
            if known := sorted(hosts - {""}):
                provenance += f"; baixado de {listing(known)}"
            entries.append(feed.keys | {"file": pattern, "provenance": provenance})
        return entries

    def declare(self, role: str) -> str:
        """Write a role's stored files in the sources file, whose other lines and comments stay as they are.

        Lines that the user wrote or changed for the role stay too. Ours are then returned, the first time they differ.
        """
        path = self.out / SOURCES
        text = decode(read_bytes(path), path) if path.exists() else f"format_version: {FORMAT_VERSION}\n"
        lines = _lines(role, self._entries(role))
        earlier = str(self.record["sources"].get(role) or _as_earlier_releases_wrote(role))
        updated = _with_lines(text, earlier, lines) if role in self.listed else f"{text.rstrip()}\n{lines}"
        if updated is not None and _is_yaml(updated, path):
            write_file(path, updated)
            unwritten = ""
        elif role in self.listed and lines == earlier:
            unwritten = ""
        else:
            unwritten = lines
        self.record["sources"][role] = lines
        write_file(self.out / RECORD, to_json(self.record))
        return unwritten
