"""Put finished files into an output folder, without harming what else is there or what a user has edited."""

import json
import secrets
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from taxas.errors import InputError
from taxas.files.text import os_reason
from taxas.language import tr
from taxas_tool.files.output import to_json
from taxas_tool.publish.book import digest

STAMP = ".taxas-files"
_STAGING = ".staging-"


@dataclass(frozen=True)
class _Stamp:
    """What taxas wrote into a folder. These are the only files that it replaces or removes."""

    key: str | None = None  # the hash of all that a whole book was built from
    files: dict[str, str] = field(default_factory=dict)  # each one's SHA-256


def _read_stamp(path: Path, out: Path) -> _Stamp:
    """Read a stamp, less any name that leads outside `out`. A missing or damaged one lists nothing."""
    try:
        stamp = json.loads(path.read_bytes())
        root = out.resolve()
        inside = {name: sha for name, sha in stamp["files"].items() if (out / name).resolve().is_relative_to(root)}
        return _Stamp(stamp["key"], inside)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return _Stamp()


def has_hash(path: Path, sha256: str) -> bool:
    """Tell whether a file has this SHA-256. A text file may have either line ends, which Git's `autocrlf` rewrites."""
    content = path.read_bytes()
    if digest(content) == sha256:
        return True
    if b"\0" in content:
        return False
    with_lf = content.replace(b"\r\n", b"\n")
    return sha256 in (digest(with_lf), digest(with_lf.replace(b"\n", b"\r\n")))


def _written(out: Path) -> dict[str, str]:
    """Return the SHA-256 of each file that taxas wrote into `out`, as it wrote it.

    A run that was killed may have set the earlier stamp aside, which still vouches for the files that match it.
    """
    written = _read_stamp(out / STAMP, out).files
    for set_aside in out.glob(f"{_STAGING}*/old/{STAMP}"):
        for name, sha in _read_stamp(set_aside, out).files.items():
            if (out / name).is_file() and has_hash(out / name, sha):
                written[name] = sha
    return written


def _holds(path: Path, content: bytes) -> bool:
    return path.is_file() and path.read_bytes() == content


def is_current(out: Path, key: str) -> bool:
    """Tell whether `out` holds, intact, the output for this key."""
    stamp = _read_stamp(out / STAMP, out)
    if stamp.key != key:
        return False
    return all((out / name).is_file() and digest((out / name).read_bytes()) == sha for name, sha in stamp.files.items())


def _is_repairable(out: Path, name: str) -> bool:
    """Tell whether a build takes a change to this file for damage: a page, what pages load, or a PDF.

    A signature or a comment is added after a PDF's end, with an end of its own, and is a user's work.
    """
    if name.endswith(".pdf"):
        return (out / name).read_bytes().count(b"%%EOF") < 2
    return name.endswith((".html", ".js")) or name.startswith(("_static/", "_images/", "_sphinx_design_static/"))


def _edited(out: Path, names: Iterable[str], written: dict[str, str]) -> list[str]:
    """Return those of `names` that taxas wrote, and that have changed since."""
    present = [name for name in names if name in written and (out / name).is_file()]
    return [name for name in present if not has_hash(out / name, written[name])]


def _refuse_edited(out: Path, names: list[str]) -> None:
    problems = [
        tr(
            "{path} was changed after taxas wrote it, and would be lost; move, rename or delete it, "
            "or write to another folder",
            path=out / name,
        )
        for name in names
    ]
    if problems:
        raise InputError("\n".join(problems))


def check_folder(out: Path, names: Iterable[str] = ()) -> None:
    """Refuse, before any long work, a folder that cannot be written, or in which one of `names` was edited."""
    if out.exists() and not out.is_dir():
        raise InputError(tr("{path} is a file; give --out a folder", path=out))
    for folder in (out.resolve(), *out.resolve().parents):
        if (folder.parent / "versions.json").is_file() and (folder / "manifest.json").is_file():
            raise InputError(
                tr("{path} is inside a released version, which never changes; give --out another folder", path=out)
            )
    _refuse_edited(out, _edited(out, names, _written(out)))


def check_book_folder(out: Path) -> None:
    """Refuse the same for a whole book, which replaces or removes all that taxas wrote there."""
    check_folder(out)
    written = _written(out)
    _refuse_edited(out, [name for name in _edited(out, written, written) if not _is_repairable(out, name)])


@contextmanager
def staged(files: dict[str, bytes], staging: Path) -> Iterator[Path]:
    """Write files into a scratch folder, from which moving them needs no more disk space."""
    try:
        for name, content in files.items():
            (staging / name).parent.mkdir(parents=True, exist_ok=True)
            (staging / name).write_bytes(content)
        yield staging
    finally:
        shutil.rmtree(staging, ignore_errors=True)


def _swap(out: Path, leaving: list[str], arriving: dict[str, bytes], stamp: _Stamp) -> None:
    """Move the `leaving` files out, the stamp in, and the `arriving` files in: all of that, or none of it.

    In that order, the stamp is true of every file that is present at each moment. So a kill leaves files missing,
    which a rerun writes, and none that looks edited.
    """
    if (out / STAMP).is_file():
        leaving = [*leaving, STAMP]
    arriving = {STAMP: to_json({"key": stamp.key, "files": stamp.files}).encode()} | arriving
    staging = out / f"{_STAGING}{secrets.token_hex(4)}"
    moves = [(name, out / name, staging / "old" / name) for name in leaving]
    moves += [(name, staging / "new" / name, out / name) for name in arriving]
    done = []
    with staged({f"new/{name}": content for name, content in arriving.items()}, staging):
        try:
            for name, origin, target in moves:
                _move(origin, target, name, out)
                done.append((origin, target))
        except BaseException:
            for origin, target in reversed(done):
                target.replace(origin)
            raise


def _move(origin: Path, target: Path, name: str, out: Path) -> None:
    """Move a file, or name it in the error. Windows refuses to move one that a viewer holds open."""
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        origin.replace(target)
    except OSError as error:
        raise InputError(
            tr(
                "{path} could not be replaced ({reason}); if a program has it open, close it there and run "
                "this again. Nothing in {folder} was changed",
                path=out / name,
                reason=os_reason(error),
                folder=out,
            )
        ) from None


def install(files: dict[str, bytes], out: Path, key: str | None = None) -> None:
    """Write `files` into `out`, whole or not at all, unless that would lose a user's file or edit.

    A whole book, which has a `key`, also repairs its damaged pages and PDFs, and removes the files that it no longer
    has. Anything else leaves earlier runs' files beside its own.
    """
    check_folder(out)
    written = _written(out)
    hashes = {name: digest(content) for name, content in files.items()}
    arriving = {name: content for name, content in files.items() if not _holds(out / name, content)}

    for name in arriving:
        if (out / name).exists() and name not in written:
            raise InputError(
                tr("{path} was not written by taxas; move it, or give --out another folder", path=out / name)
            )
    edited = _edited(out, arriving, written)
    if key:
        stale = sorted(written.keys() - files.keys())
        edited = [name for name in edited if not _is_repairable(out, name)] + _edited(out, stale, written)
        stamp = _Stamp(key, hashes)
    else:
        stale = []
        stamp = _Stamp(None, written | hashes)
    _refuse_edited(out, edited)

    leaving = [name for name in [*arriving, *stale] if (out / name).is_file()]
    _swap(out, leaving, arriving, stamp)
