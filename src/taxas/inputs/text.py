"""Read a user's file as bytes or text, whatever saved it."""

import codecs
from pathlib import Path

from taxas.errors import InputError

MAX_BYTES = 200_000_000


def read_bytes(path: Path, limit: int = MAX_BYTES) -> bytes:
    """Return a file's bytes, refusing one past the limit before reading it."""
    try:
        if path.stat().st_size > limit:
            raise InputError(f"{path}: the file is over the limit of {limit // 1_000_000} MB; keep only what is needed")
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"{path}: cannot read the file ({error.strerror}); check its name and folder") from None


def decode(raw: bytes, name: object) -> str:
    """Decode UTF-8 with or without a BOM, UTF-16 or Windows-1252."""
    if raw.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        encodings = ["utf-16"]
    elif b"\0" in raw[:200]:
        encodings = ["utf-16-be" if raw[0] == 0 else "utf-16-le"]
    else:
        encodings = ["utf-8-sig", "cp1252"]
    for encoding in encodings:
        try:
            return raw.decode(encoding)
        except UnicodeDecodeError:
            continue
    raise InputError(f"{name}: this is not text in UTF-8, UTF-16 or Windows-1252; save it again as UTF-8")
