"""A zip that holds one table, as publishers hand them out."""

import re
import zlib
from io import BytesIO
from pathlib import Path
from zipfile import BadZipFile, ZipFile

from taxas.errors import InputError
from taxas.files.text import MAX_BYTES
from taxas.language import tr

ZIP = b"PK\x03\x04"  # how a zip starts
_WORKBOOK = {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}
_LITTER = re.compile(r"(^|/)(__MACOSX/|\.|~\$|thumbs\.db$|readme|leia-?me)|/$|\.pdf$", re.IGNORECASE)


def unpacked(path: Path, raw: bytes) -> bytes:
    """Return the one table of a zip. Any other file, a workbook included, comes back as it is."""
    if not raw.startswith(ZIP):
        return raw
    try:
        with ZipFile(BytesIO(raw)) as archive:
            if _WORKBOOK.intersection(archive.namelist()):
                return raw
            if "[Content_Types].xml" in archive.namelist():
                problem = tr("this is a document, not a table; save the data as CSV or xlsx")
                raise InputError(f"{path}: {problem}")
            members = [item for item in archive.infolist() if not _LITTER.search(item.filename)]
            if not members:
                problem = tr("this zip holds no table; unpack it and name the file that is needed")
                raise InputError(f"{path}: {problem}")
            if len(members) > 1:
                problem = tr(
                    "this zip holds {names:.200}; unpack it and name the file that is needed",
                    names=", ".join(item.filename for item in members),
                )
                raise InputError(f"{path}: {problem}")
            if members[0].file_size > MAX_BYTES:
                problem = tr("the zip unpacks to over {most} MB; keep only what is needed", most=MAX_BYTES // 1_000_000)
                raise InputError(f"{path}: {problem}")
            return archive.read(members[0])
    except (BadZipFile, RuntimeError, EOFError, zlib.error) as error:
        problem = tr("the file is cut off, damaged or has a password; download or save it again")
        raise InputError(f"{path}: {problem}") from error
