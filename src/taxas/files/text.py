"""Read a user's file as bytes or text, whatever saved it."""

import codecs
import errno
import os
import re
import sys
import unicodedata
from pathlib import Path

from taxas.errors import InputError
from taxas.language import tr

MAX_BYTES = 200_000_000
_HIDDEN_ENDINGS = (".txt", ".yml", ".csv", ".xlsx", ".pdf")
_UTF8_LETTER = re.compile(rb"\xc3[\x80-\xbf]")


def _as_cp1252(error: UnicodeError) -> tuple[str, int]:
    """Read as Windows-1252 the bytes that are not UTF-8. This is an error handler for `bytes.decode`."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252"), error.end


codecs.register_error("cp1252", _as_cp1252)


def os_reason(error: OSError) -> str:
    """Say why the system refused a file or a folder. A rare cause is given in the system's own words."""
    in_use = tr("it is in use by another program")
    disk_full = tr("the disk is full")
    too_long = tr("the name or the path is too long")
    bad_name = tr("the name has a character that the system does not allow")
    unreachable = tr("the drive or the network folder is not available")
    read_only = tr("the disk is read-only")
    # Python gives several of Windows' errors one errno, so their own numbers come first.
    by_windows_number = {
        15: unreachable,
        19: read_only,
        21: unreachable,
        32: in_use,
        33: in_use,
        39: disk_full,
        53: unreachable,
        64: unreachable,
        67: unreachable,
        112: disk_full,
        123: bad_name,
        206: too_long,
        362: tr("it is kept in the cloud, and the program that downloads it is not running"),
        1224: in_use,
    }
    by_errno = {
        errno.ENOENT: tr("no such file or folder"),
        errno.EACCES: _denied(error),
        errno.EPERM: _denied(error),
        errno.EBUSY: in_use,
        errno.ETXTBSY: in_use,
        errno.ENOSPC: disk_full,
        errno.EDQUOT: tr("your disk quota is used up"),
        errno.EROFS: read_only,
        errno.EISDIR: tr("it is a folder, not a file"),
        errno.ENOTDIR: tr("part of the path is a file, not a folder"),
        errno.EEXIST: tr("a file or folder of that name already exists"),
        errno.ENOTEMPTY: tr("the folder is not empty"),
        errno.ENAMETOOLONG: too_long,
        errno.EFBIG: tr("the file is too large for this disk"),
        errno.ELOOP: tr("the path has a link that leads back to itself"),
        errno.EMFILE: tr("too many files are open"),
        errno.EIO: tr("the disk failed to read or write"),
    }
    if sys.platform == "win32" and error.filename:
        by_errno[errno.EINVAL] = bad_name
    known = by_windows_number.get(getattr(error, "winerror", 0)) or by_errno.get(error.errno or 0)
    return known or error.strerror or str(error)


def _denied(error: OSError) -> str:
    """Say that permission was denied. On Windows, `open` says the same of a folder and of a file that Excel holds."""
    if sys.platform != "win32":
        return tr("permission denied")
    is_folder = os.path.isdir(error.filename or "")  # noqa: PTH112 (pathlib's may itself be denied)
    if is_folder and not getattr(error, "winerror", 0):
        return tr("it is a folder, not a file")
    return tr("permission denied, or it is in use by another program")


def _refuse_hidden_ending(path: Path) -> None:
    """Offer the file that has a missing one's name and one more ending, as Notepad's `meus.yml.txt` has."""
    for ending in _HIDDEN_ENDINGS:
        whole = f"{path}{ending}"
        if os.path.isfile(whole):  # noqa: PTH113 (pathlib's may raise on a name that is too long)
            raise InputError(
                tr(
                    "{path}: there is no such file, but there is {whole}; "
                    "write that name (Windows may hide its ending)",
                    path=path,
                    whole=whole,
                )
            )


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """Return a file's bytes, refusing one past the limit before reading it."""
    if "\0" in str(path):
        raise InputError(tr("{path!r}: no file can have this name; write it again", path=str(path)))
    if path.name.startswith(("~$", ".~lock.")):
        raise InputError(
            tr(
                "{path}: this is the lock file that Excel or LibreOffice keeps beside an open workbook, and holds no "
                "data; name the workbook itself, {workbook}",
                path=path,
                workbook=path.name.removeprefix("~$").removeprefix(".~lock.").rstrip("#"),
            )
        )
    try:
        if path.stat().st_size > limit:
            raise InputError(
                tr(
                    "{path}: the file is over the limit of {megabytes} MB; keep only what is needed",
                    path=path,
                    megabytes=limit // 1_000_000,
                )
            )
        return path.read_bytes()
    except OSError as error:
        if isinstance(error, FileNotFoundError):
            _refuse_hidden_ending(path)
        raise InputError(
            tr("{path}: cannot read the file ({reason}); check its name and folder", path=path, reason=os_reason(error))
        ) from None


def _encodings(raw: bytes) -> list[tuple[str, str]]:
    """Return the encodings to try, in order, each with its error handler."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return [("utf-16", "strict")]
    opening = raw[:200]
    if opening.count(0) > len(opening) / 4:  # in UTF-16, each Latin letter has a zero byte
        return [("utf-16-be" if raw[0] == 0 else "utf-16-le", "strict")]
    if _UTF8_LETTER.search(raw):
        return [("utf-8-sig", "strict"), ("utf-8-sig", "cp1252")]
    return [("utf-8-sig", "strict"), ("cp1252", "strict")]


def decode(raw: bytes, name: object) -> str:
    """Decode UTF-8 with or without a BOM, UTF-16, Windows-1252, or UTF-8 with some letters pasted from the last."""
    for encoding, errors in _encodings(raw):
        try:
            return unicodedata.normalize("NFC", raw.decode(encoding, errors))
        except UnicodeDecodeError:
            continue
    raise InputError(tr("{name}: this is not text in UTF-8, UTF-16 or Windows-1252; save it again as UTF-8", name=name))
