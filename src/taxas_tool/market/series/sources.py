"""The sources file: which file plays each role, and the estimators' options."""

import re
from dataclasses import dataclass
from hashlib import sha256
from pathlib import Path
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import BeforeValidator

from taxas.errors import InputError
from taxas.files.documents import validate
from taxas.files.faults import unknown_name
from taxas.files.outline import inside_another, only_text
from taxas.files.places import Keys, Place
from taxas.language import tr
from taxas.methods.fields import Model, Spec, Text, rate
from taxas.notation.hints import suggest
from taxas_tool.files.documents import read_document
from taxas_tool.files.tables.dates import read_unambiguous
from taxas_tool.files.tables.options import TableFile
from taxas_tool.market.series.roles import NAMES, TABLES

FORMAT_VERSION = 1
MAX_FILES = 10_000


def _day(value: object) -> str:
    try:
        return read_unambiguous(str(value)).isoformat()
    except ValueError:
        problem = tr("'{value}' is not a date, or could be read in two ways; write it like 2015-12-31", value=value)
        raise ValueError(problem) from None


Day = Annotated[str, BeforeValidator(_day)]


class Source(TableFile):
    """One file of a role, or several where `file` has a `*`."""

    column: Text | None = None
    date_column: Text | None = None
    where: dict[Text, Text] = {}
    date: Day | None = None  # for a file that holds one day and does not say which
    duplicates: Literal["error", "median"] = "error"
    substitute: Text | None = None  # the name of a series that stands in for the role's own
    plus: Annotated[float | None, Spec("Acréscimo", "points", -0.05, 0.05)] = None  # added to a substitute's rates
    fictitious: bool = False
    provenance: Text | None = None  # where the file came from
    gaps: Literal["error", "accept"] = "error"
    sector: Text | None = None

    @property
    def is_fictitious(self) -> bool:
        """Whether the series is made up. Sources files that predate the key `fictitious` say so in `substitute`."""
        return self.fictitious or bool(re.search(r"(?i)fict[ií](ci[ao]|tious)", self.substitute or ""))

    @property
    def is_declared_other(self) -> bool:
        """Whether the user says that this is not the role's own series, so that it need not look like it."""
        return bool(self.substitute) or self.is_fictitious

    @property
    def stands_in(self) -> str:
        """The name of the real series that replaces the role's own, if any."""
        return "" if self.is_fictitious else (self.substitute or "").rstrip(".")

    @property
    def publisher(self) -> str:
        """Who publishes the series: the provenance up to its first semicolon, unless that holds an address."""
        start = (self.provenance or "").partition(";")[0].strip().rstrip(".")
        return "" if re.search(r"\w\.\w+/", start) else start

    def paths(self, base: Path) -> list[Path]:
        """Return the file, or those that its pattern matches, less hidden files and Excel's locks."""
        path = self.path(base)
        if "*" not in path.name:
            return [path]
        paths = sorted(match for match in path.parent.glob(path.name) if not match.name.startswith((".", "~$")))
        if not paths:
            raise InputError(tr("{pattern}: no file matches; check the folder and the name", pattern=path))
        if len(paths) > MAX_FILES:
            raise InputError(
                tr(
                    "{pattern}: {count} files match; give a pattern that matches at most {most:,}",
                    pattern=path,
                    count=len(paths),
                    most=MAX_FILES,
                )
            )
        return paths


class Options(Model):
    """Choices that the documents leave open. The defaults give their printed figures."""

    di_returns: Literal["price", "rate"] = "price"
    debenture_sample: Text | None = None
    gross_up: Literal["compound", "additive"] = "compound"
    market_premium_sd: Literal["published", "standard_error"] = "published"
    debt_share: Literal["workbook", "published"] = "workbook"
    loan_rate: Literal["spread", "published"] = "spread"
    forest_rule: Literal["printed", "described"] = "printed"
    projection_years: Annotated[int, Spec("Anos de projeção", "count", 1, 50)] = 11
    premium_years: Annotated[int, Spec("Anos do prêmio de mercado", "count", 2, 100)] = 30
    ntnb_day: Day | None = None
    long_run_rate: Annotated[float | None, rate("Custo de oportunidade de longo prazo")] = None
    convergence_years: Annotated[int | None, Spec("Prazo de convergência", "count", 1, 100)] = None


class Stamp(NamedTuple):
    """What identifies the files of one source."""

    file: str
    sha256: str

    @classmethod
    def of(cls, source: Source, digests: list[str]) -> "Stamp":
        """Name files without their folders. Several share one hash: that of their hashes, a line each."""
        name = source.path(Path()).name
        if len(digests) == 1:
            return cls(name, digests[0])
        lines = "".join(f"{digest}\n" for digest in digests)
        return cls(f"{name} ({len(digests)} arquivos)", sha256(lines.encode()).hexdigest())


@dataclass(frozen=True)
class Sources:
    """A sources file, as read."""

    path: Path
    roles: dict[str, list[Source]]
    options: Options

    def files(self) -> list[Path]:
        """Return the files that it names, with each pattern's matches in its place."""
        named = [source.path(self.path.parent) for sources in self.roles.values() for source in sources]
        if self.options.debenture_sample:
            named.append(TableFile(file=self.options.debenture_sample).path(self.path.parent))
        files: list[Path] = []
        for path in named:
            if "*" in path.name:
                files.extend(path.parent.glob(path.name))
            else:
                files.append(path)
        return files

    def single(self, role: str) -> Source:
        """Return the source of a role that takes only one."""
        if len(self.roles[role]) > 1:
            raise InputError(tr("{path}: {role}: give one file, not a list", path=self.path, role=role))
        return self.roles[role][0]


def _unknown_role(name: str) -> str:
    """Say what is wrong with a name that is not indented; nothing if it is a role."""
    if name in NAMES:
        return ""
    if name in Options.model_fields:
        return tr("'{name}' is an option; write it indented under a line 'options:'", name=name)
    if name in Source.model_fields:
        return tr("'{name}' is a key of a role; write it indented under that role's name", name=name)
    return tr("unknown role '{name}'. {hint}", name=name, hint=suggest(name, [*NAMES, "options"]))


def _another_format(version: object) -> str:
    """Say that a file's format cannot be read; nothing if it can."""
    if str(version) == str(FORMAT_VERSION):
        return ""
    return tr(
        "format_version is {found}, but this program reads version {known}; upgrade caderno-de-taxas "
        "to read a newer file",
        found=str(version),
        known=FORMAT_VERSION,
    )


class _SourcesOutline:
    """The names of a sources file: the roles, each with the keys of a source, and the options."""

    def knows(self, keys: Keys, value: str) -> bool:
        role, inside = self._split(keys)
        if not inside:
            return role in (*NAMES, "format_version") or (role == "options" and not value)
        if role == "options":
            return len(inside) == 1 and inside[0] in Options.model_fields
        return role in NAMES and len(inside) == 1 and inside[0] in Source.model_fields

    def refusal(self, keys: Keys, value: str) -> str:
        role, inside = self._split(keys)
        if keys == ("format_version",):
            return _another_format(value)
        if isinstance(keys[0], int) or self.knows(keys, "") or "where" in inside:
            return ""
        if not inside:
            return _unknown_role(role)
        name = inside[-1]
        if name in (*NAMES, "options", "format_version"):
            return inside_another(name, role)
        if len(inside) > 1:
            return only_text(inside[-2])
        if name in Options.model_fields:
            return _unknown_role(name)
        if role in TABLES:  # its names depend on whether it has a `file`
            return ""
        names = Options.model_fields if role == "options" else Source.model_fields
        return f"{role}: {name}: {unknown_name(name, names)}"

    def _split(self, keys: Keys) -> tuple[str, list[str]]:
        """Return the first name, and those under it less the quantity of a table, like `selic`."""
        role = str(keys[0]).strip().lower()
        inside = [key for key in keys[1:] if isinstance(key, str)]
        if inside and inside[0] in TABLES.get(role, ()):
            return role, inside[1:]
        return role, inside


def _role_sources(role: str, given: Any, place: Place) -> list[Source]:
    """Read what is written under a role: a file's name, some keys, or a list of either."""
    entries = [(given, place)]
    if isinstance(given, list) and given:
        entries = [(entry, place.at(index)) for index, entry in enumerate(given)]
    sources = []
    for entry, entry_place in entries:
        if not entry or not isinstance(entry, str | dict):
            raise entry_place.error(role, tr("give a file's name, or keys like {{file: data.csv, unit: bp}}"))
        keys = {"file": entry} if isinstance(entry, str) else entry
        sources.append(validate(Source, keys, entry_place, role))
    return sources


def _read_role(role: str, given: Any, place: Place) -> dict[str, list[Source]]:
    """Read a role. A table that gives a source for each quantity becomes roles named like `projections, selic`."""
    if role not in TABLES or not given or not isinstance(given, dict) or "file" in given:
        return {role: _role_sources(role, given, place)}
    roles = {}
    for name, entry in given.items():
        if name not in TABLES[role]:
            raise place.at(name).error(role, name, unknown_name(name, ["file", *TABLES[role]]))
        roles[f"{role}, {name}"] = _role_sources(f"{role}, {name}", entry, place.at(name))
    return roles


def read_sources(path: Path) -> Sources:
    """Read a sources file. The files that it names are opened only when an estimate needs them."""
    written, file = read_document(path, _SourcesOutline())
    content, places = {}, {}
    for key, value in written.items():
        name = key.strip().lower()
        if name in content:
            raise file.at(key).error(tr("a role appears twice, in different letter case; keep one"))
        content[name] = value
        places[name] = file.at(key)
    if problem := _another_format(content.pop("format_version", FORMAT_VERSION)):
        raise places["format_version"].error(problem)
    options = validate(Options, content.pop("options", None) or {}, places.get("options", file), "options")
    roles: dict[str, list[Source]] = {}
    for name, given in content.items():
        if problem := _unknown_role(name):
            raise places[name].error(problem)
        roles |= _read_role(name, given, places[name])
    return Sources(path, roles, options)
