"""An edition file: what is printed on the cover, and each note's parameter file."""

import datetime
import re
from pathlib import Path
from typing import Annotated

from pydantic import AfterValidator, BeforeValidator, Field, field_validator

from taxas.cases.catalog import DATA, slugs
from taxas.files.documents import validate
from taxas.files.faults import unknown_name
from taxas.files.outline import inside_another, only_text
from taxas.files.places import Keys
from taxas.language import tr
from taxas.methods.fields import Model, Text
from taxas.notation.hints import suggest
from taxas_tool.files.documents import read_document

DEFAULT_EDITION = DATA / "editions" / "published.yml"
_FORMAT = 1
_FOLDER_NAME = re.compile(r"[A-Za-z0-9]([\w.-]{0,38}[A-Za-z0-9])?", re.ASCII)
# The names of Windows's devices, and those that the site's own files could have.
_RESERVED_NAME = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?|.*\.(html|json|js|css)", re.IGNORECASE)


def _another_format(number: object) -> str:
    return tr("format {number} was made by another version; upgrade caderno-de-taxas to read it", number=number)


def readable(newest: int) -> AfterValidator:
    """Return a validator that accepts a stored file's format, from 1 to `newest`."""

    def check(version: int) -> int:
        if not 1 <= version <= newest:
            raise ValueError(_another_format(version))
        return version

    return AfterValidator(check)


def _check_folder_name(version: str) -> str:
    """Refuse a version that cannot be the name of its folder on the site."""
    if not _FOLDER_NAME.fullmatch(version) or _RESERVED_NAME.fullmatch(version):
        raise ValueError(
            tr(
                "'{version}' cannot name a folder; use letters, digits, points and hyphens, like 2026.1",
                version=version,
            )
        )
    return version


def _check_iso_date(value: object) -> object:
    """Refuse a date in any other form: pydantic would read a bare number as seconds since 1970."""
    if isinstance(value, str) and not re.fullmatch(r"(19|2\d)\d\d-\d\d-\d\d", value):
        raise ValueError(tr("write the date as YYYY-MM-DD, not '{text}'", text=value))
    return value


FormatVersion = Annotated[int, readable(_FORMAT)]
Version = Annotated[Text, AfterValidator(_check_folder_name)]
Name = Annotated[Text, Field(min_length=1, max_length=200)]


def _no_such_note(name: str) -> str:
    return tr("there is no note '{name}'. {hint}", name=name, hint=suggest(name, slugs()))


class Imprint(Model):
    """What an edition prints on its cover."""

    version: Version
    date: Annotated[datetime.date, BeforeValidator(_check_iso_date)]
    title: Name
    publisher: Name
    url: Text | None = None  # of the site that holds the versions
    example: bool = False

    @field_validator("url")
    @classmethod
    def _web_address(cls, url: str | None) -> str | None:
        """Return the site's address without a final slash, refusing what is not one."""
        if url and not re.fullmatch(r"https?://[^\s\"<>{}\\]+", url):
            raise ValueError(tr("give an address that starts with https://, or leave it empty"))
        return url.rstrip("/") if url else None


class Edition(Imprint):
    """An edition file: the imprint, and the parameter file of each note that departs from the published inputs."""

    format_version: FormatVersion = 1
    notes: dict[str, str | None] | None = None  # parameter files, relative to the edition file

    @field_validator("notes")
    @classmethod
    def _check_notes(cls, notes: dict[str, str | None] | None) -> dict[str, str | None] | None:
        for slug in notes or {}:
            if slug not in slugs():
                raise ValueError(_no_such_note(slug))
        return notes

    @property
    def imprint(self) -> Imprint:
        return Imprint(**self.model_dump(include=set(Imprint.model_fields)))


class _EditionOutline:
    """The names of an edition file: its own keys, and the notes under `notes`."""

    def knows(self, keys: Keys, value: str) -> bool:
        if keys[0] == "notes":
            return keys[-1] in slugs() if len(keys) == 2 else len(keys) == 1 and not value
        return len(keys) == 1 and keys[0] in Edition.model_fields

    def refusal(self, keys: Keys, value: str) -> str:
        if keys == ("format_version",) and re.fullmatch("[0-9]{1,3}", value) and int(value) > _FORMAT:
            return _another_format(value)  # said before any key that this version lacks
        if self.knows(keys, "") or any(isinstance(key, int) for key in keys):
            return ""
        name = str(keys[-1])
        if name in slugs():
            return tr("'{name}' is a note; write it indented under a line 'notes:'", name=name)
        if name in Edition.model_fields:
            return inside_another(name, str(keys[-2]))
        if len(keys) == 1:
            return f"{name}: {unknown_name(name, Edition.model_fields)}"
        if keys[:-1] == ("notes",):
            return f"notes: {_no_such_note(name)}"
        return only_text(str(keys[-2]))


def read_edition(path: Path = DEFAULT_EDITION) -> Edition:
    content, place = read_document(path, _EditionOutline())
    return validate(Edition, content, place)
