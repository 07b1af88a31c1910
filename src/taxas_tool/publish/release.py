"""Add an edition to a site of versions, and never alter one that is there."""

import contextlib
import json
import platform
import shutil
import subprocess
from importlib.metadata import distribution
from pathlib import Path

from filelock import FileLock

from taxas.cases.case import Case
from taxas.errors import InputError
from taxas.files.documents import validate
from taxas.language import tr
from taxas_tool.files.output import to_json
from taxas_tool.publish.book import Book, digest
from taxas_tool.publish.build import Builder
from taxas_tool.publish.downloads import injected
from taxas_tool.publish.folder import staged
from taxas_tool.publish.manifest import MANIFEST, Manifest, read_manifest
from taxas_tool.publish.versions import MARK, index_files
from taxas_tool.records.edition import Edition, Imprint, read_edition


def _commit(book: Book) -> str | None:
    """Return the commit of the book's checkout or, for an install from git, of the package."""
    command = ["git", "-C", str(book.root), "describe", "--always", "--dirty", "--abbrev=40", "--exclude=*"]
    if "site-packages" not in book.root.parts:
        with contextlib.suppress(OSError, subprocess.CalledProcessError):
            return subprocess.run(command, capture_output=True, check=True, encoding="utf-8").stdout.strip()
    origin = json.loads(distribution("caderno-de-taxas").read_text("direct_url.json") or "{}")
    commit: str | None = origin.get("vcs_info", {}).get("commit_id")
    return commit


def _released(site: Path) -> list[Manifest]:
    """Return the site's versions, oldest first. The manifests are the truth; the index pages follow from them."""
    for name in index_files([]):
        if (site / name).exists() and MARK not in (site / name).read_bytes():
            raise InputError(
                tr("{path} was not written by `taxas release`; give --site a folder of its own", path=site / name)
            )
    manifests = [read_manifest(path.parent) for path in site.glob(f"*/{MANIFEST}")]
    return sorted(manifests, key=lambda manifest: manifest.sequence)


def _input_hashes(book: Book, edition: Edition, edition_file: Path, cases: dict[str, Case]) -> dict[str, str]:
    """Return the SHA-256 of the edition's files, of each note's parameters, and of the book's sources."""
    parameter_files = [name for name in (edition.notes or {}).values() if name]
    hashes = {}
    for name in [edition_file.name, *parameter_files]:
        hashes[f"edition:{name}"] = digest((edition_file.parent / name).read_bytes())
    for slug, case in cases.items():
        hashes[f"parameters:{slug}"] = digest(injected(case))
    for name, content in book.sources.items():
        hashes[f"book:{name}"] = digest(content)
    return hashes


def _land(site: Path, staging: Path, manifests: list[Manifest], files: dict[str, bytes]) -> None:
    """Write everything beside the site, then rename it in: first the version, whole, then the pages that list it."""
    index = index_files(manifests)
    version = manifests[-1].imprint.version
    in_version = {f"{version}/{name}": content for name, content in files.items()}
    with staged(in_version | index, staging):
        if not site.exists():
            staging.rename(site)
            return
        if files:
            (staging / version).rename(site / version)
        for name, content in index.items():
            if not (site / name).is_file() or (site / name).read_bytes() != content:
                (staging / name).replace(site / name)


def release(builder: Builder, version: str, site: Path, edition_file: Path) -> Path:
    """Build an edition afresh and add it as `site/version`. Releases to one site take turns."""
    edition = read_edition(edition_file)
    imprint = validate(Imprint, edition.imprint.model_dump() | {"version": version}, "release")
    cases = builder.book.cases(edition, edition_file.parent)
    site = site.resolve()
    if site.exists() and not site.is_dir():
        raise InputError(tr("{path} is a file; give --site a folder", path=site))
    site.parent.mkdir(parents=True, exist_ok=True)
    staging = site.with_name(f".{site.name}.staging")
    with FileLock(site.with_name(f".{site.name}.lock")):
        shutil.rmtree(staging, ignore_errors=True)  # left by a release that was killed
        if manifests := _released(site):
            _land(site, staging, manifests, {})  # one killed between its renames is listed now
        if site.exists() and imprint.version.lower() in (path.name.lower() for path in site.iterdir()):
            raise InputError(
                tr("{path} already exists, and a release never changes; use a new version", path=site / imprint.version)
            )
        record = builder.record(list(cases.values()), kind="book", status="released", imprint=imprint)
        files = builder.whole(cases, record)
        manifest = Manifest(
            sequence=max((earlier.sequence for earlier in manifests), default=0) + 1,
            **dict(record),
            commit=_commit(builder.book),
            python=platform.python_version(),
            inputs=_input_hashes(builder.book, edition, edition_file, cases),
            files={name: digest(files[name]) for name in sorted(files)},
        )
        files[MANIFEST] = to_json(manifest.model_dump(mode="json")).encode()
        _land(site, staging, [*manifests, manifest], files)
    return site / imprint.version
