"""Downloads of the open series. Nothing else in the package uses the network."""

import re
from collections.abc import Callable, Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import NamedTuple

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.hints import suggest
from taxas_tool.market.fetch.download import Downloader, GaveUp, Refused, connect
from taxas_tool.market.fetch.notes import OPEN_ROLES, Reach, reach, where_to_find
from taxas_tool.market.fetch.services import SERVICES, Feed, Request
from taxas_tool.market.fetch.store import SOURCES, Store
from taxas_tool.market.series.betas import read_sector
from taxas_tool.market.series.layouts import read_layout
from taxas_tool.market.series.roles import NAMES, ROLES
from taxas_tool.market.series.sources import Source
from taxas_tool.market.spelling import spell_day, spell_span

_NO_RECORDS = re.compile(rb'\s*(\[\s*\]|\{.*"value"\s*:\s*\[\s*\]\s*\})\s*', re.DOTALL)


class Downloads(NamedTuple):
    """What came of each role, and of each note. A role with two feeds may be both stored and failed."""

    stored: dict[str, str]  # the span of the new files
    failed: dict[str, str]
    passing: list[str]  # the failed roles that are worth trying later
    fell_back: dict[str, str]  # why a role came from its second service
    unlisted: dict[str, str]  # the lines that were not written, since the user has their own for the role
    notes: dict[str, Reach]


def _has_data(role: str, feed: Feed, name: str, raw: bytes) -> bool:
    """Tell whether a reply has records. One that an estimate could not read as the series raises an `InputError`."""
    if len(raw) < 2000 and _NO_RECORDS.fullmatch(raw):
        return False
    source = Source.model_validate(feed.keys)
    if role == "betas":
        read_sector(source, Path(name), "Power", raw)
    else:
        read_layout(Path(name), raw, source, ROLES[role])
    if feed.ends_lines and not raw.endswith(b"\n"):
        raise InputError(tr("{file}: the last line is cut off", file=name))
    return True


def _no_data(url: str) -> Refused:
    return Refused(tr("{url}: the service returned no data", url=url))


def _replies(role: str, feed: Feed, downloader: Downloader, today: date) -> dict[Request, bytes]:
    """Download a feed's files. Where each is a range of dates, only the first ones and the last may be empty."""
    requests = feed.requests(today)
    replies = {}
    for name, address in requests:
        url = downloader.address(address)
        raw = downloader.get(f"{role}/{name}", address, partial(_has_data, role, feed, name), may_be_empty=feed.ranged)
        if raw is not None:
            replies[Request(name, url)] = raw
        elif not feed.ranged:
            raise _no_data(url)
        elif replies and name != requests[-1].name:
            raise Refused(tr("{url}: no data, though the range before it has some", url=url))
    if not replies:
        raise _no_data(url)
    return replies


def _update(role: str, downloader: Downloader, store: Store, today: date, downloads: Downloads) -> None:
    """Download and store each of a role's feeds, or its fallback, and record in `downloads` what came of it."""
    days: list[date] = []
    failures: list[Refused] = []

    def try_feed(feed: Feed) -> None:
        try:
            days.extend(store.save(role, feed, _replies(role, feed, downloader, today)))
        except Refused as error:
            failures.append(error)

    service = SERVICES[role]
    for feed in service.feeds:
        try_feed(feed)
    if failures and service.fallback:
        try_feed(service.fallback)
        if days:
            downloads.fell_back[role] = str(failures.pop())
    if days:
        downloads.stored[role] = str(spell_span(spell_day(min(days)), spell_day(max(days))))
        if lines := store.declare(role):
            downloads.unlisted[role] = lines
    if failures:
        downloads.failed[role] = "; ".join(map(str, failures))
    if any(isinstance(error, GaveUp) for error in failures):
        downloads.passing.append(role)


def roles_to_fetch(names: Sequence[str]) -> list[str]:
    """Return the roles that some notes and roles stand for, or every open one. Refuse one that no service offers."""
    roles: list[str] = []
    for name in names:
        if name in OPEN_ROLES:
            roles += OPEN_ROLES[name]
        elif name in SERVICES:
            roles.append(name)
        elif name in NAMES:
            problem = tr("{role} has no open service: give your own file.", role=name)
            raise InputError(f"{problem} {where_to_find(name)}".rstrip())
        else:
            hint = suggest(name, [*OPEN_ROLES, *SERVICES])
            raise InputError(tr("'{name}' is no note or role to fetch. {hint}", name=name, hint=hint))
    return list(dict.fromkeys(roles or SERVICES))


def fetch(
    names: Sequence[str],
    out: Path,
    *,
    base_url: str | None = None,
    timeout: float = 60,
    attempts: int = 4,
    pause: float = 2,
    progress: Callable[[str, int], None] = lambda name, size: None,
    today: date | None = None,
) -> Downloads:
    """Download the series of some notes or roles, or all, into a folder with a `sources.yml`. A failed one stays.

    `base_url` stands in for every service's scheme and host. `progress` gets a file's name and its bytes so far.
    """
    roles = roles_to_fetch(names)
    if base_url and not re.fullmatch(r"https?://[\w.-]+(:\d{1,5})?(/\S*)?", base_url):
        raise InputError(
            tr("--base-url: '{url}' is not an address; write it like https://HOST or http://HOST:PORT", url=base_url)
        )
    today = today or date.today()
    downloads = Downloads(stored={}, failed={}, passing=[], fell_back={}, unlisted={}, notes={})
    with connect() as client:
        out.mkdir(parents=True, exist_ok=True)
        store = Store(out)
        downloader = Downloader(client, timeout, attempts, pause, progress, base_url)
        for role in roles:
            _update(role, downloader, store, today, downloads)
    for note in OPEN_ROLES:
        if downloads.stored and (note in names or not names):
            downloads.notes[note] = reach(note, out / SOURCES, today)
    return downloads
