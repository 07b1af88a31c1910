"""The download that a site offers for installing the program: its wheel, and the pins of its libraries.

The wheel is packed from the installed files, so that it needs neither a checkout, a build backend nor a network.
"""

import base64
import hashlib
import io
import tomllib
from typing import Any
from zipfile import ZIP_DEFLATED, ZIP_STORED, ZipFile, ZipInfo

from taxas import __version__
from taxas.cases.catalog import BOOK, DATA, PACKAGE
from taxas_tool.publish.book import PARAMETER_FOLDERS, TOOL, digest, read_tree

ARCHIVE = f"install/caderno-de-taxas-{__version__}.zip"
_DISTRIBUTION = f"caderno_de_taxas-{__version__}"
_WHEEL = f"{_DISTRIBUTION}-py3-none-any.whl"
_INFO = f"{_DISTRIBUTION}.dist-info"


def _zipped(files: dict[str, bytes], compression: int) -> bytes:
    """Return an archive that has no trace of the day or of the system that made it."""
    content = io.BytesIO()
    with ZipFile(content, "w") as archive:
        for name, data in files.items():
            entry = ZipInfo(name, date_time=(2000, 1, 1, 0, 0, 0))
            entry.create_system = 3  # Unix
            entry.external_attr = 0o100644 << 16  # a plain file that anyone can read
            archive.writestr(entry, data, compression)
    return content.getvalue()


def _record_line(name: str, content: bytes) -> str:
    checksum = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).decode().rstrip("=")
    return f"{name},sha256={checksum},{len(content)}\n"


def _settings() -> dict[str, Any]:
    return tomllib.loads((BOOK / "pyproject.toml").read_text(encoding="utf-8"))


def _book_files(*skipped: str) -> dict[str, bytes]:
    """Return the installed book, less the `skipped` folders, by its files' names in a wheel."""
    files: dict[str, bytes] = {}
    for source, target in _settings()["tool"]["hatch"]["build"]["targets"]["wheel"]["force-include"].items():
        if source in skipped:
            continue
        if (BOOK / source).is_dir():
            files |= {f"{target}/{name}": content for name, content in read_tree(BOOK / source).items()}
        else:
            files[target] = (BOOK / source).read_bytes()
    return files


def _installed_files() -> dict[str, bytes]:
    """Return both packages and the installed book, by their names in a wheel."""
    files = {f"taxas/{name}": content for name, content in read_tree(PACKAGE, "book").items()}
    files |= {f"taxas_tool/{name}": content for name, content in read_tree(TOOL).items()}
    return files | _book_files()


def key() -> str:
    """Return the hash of what the download holds beyond `Book.helpers`, which is in every key of a build."""
    trees = [_book_files("data"), *(read_tree(DATA / folder) for folder in PARAMETER_FOLDERS)]
    return digest([{name: digest(content) for name, content in files.items()} for files in trees])


def wheel() -> bytes:
    """Return a wheel of the installed files, as `pyproject.toml` describes it."""
    project = _settings()["project"]
    files = _installed_files()
    metadata = [
        "Metadata-Version: 2.4",
        f"Name: {project['name']}",
        f"Version: {__version__}",
        f"Summary: {project['description']}",
        f"License-Expression: {project['license']}",
        f"Requires-Python: {project['requires-python']}",
        *(f"Requires-Dist: {library}" for library in project["dependencies"]),
    ]
    described = {
        "METADATA": metadata,
        "WHEEL": ["Wheel-Version: 1.0", "Generator: taxas", "Root-Is-Purelib: true", "Tag: py3-none-any"],
        "entry_points.txt": ["[console_scripts]", *(f"{name} = {call}" for name, call in project["scripts"].items())],
    }
    for name, lines in described.items():
        files[f"{_INFO}/{name}"] = ("\n".join(lines) + "\n").encode()
    record = "".join(_record_line(name, content) for name, content in files.items())
    files[f"{_INFO}/RECORD"] = f"{record}{_INFO}/RECORD,,\n".encode()
    return _zipped(files, ZIP_DEFLATED)


def archive() -> bytes:
    """Return the wheel beside a `requirements.txt` that installs it, with every library at its pinned version."""
    lines = (BOOK / "requirements.txt").read_text(encoding="utf-8").splitlines()
    pins = [line for line in lines if not line.startswith("#")]
    requirements = "\n".join([f"./{_WHEEL}", *pins]) + "\n"
    return _zipped({"requirements.txt": requirements.encode(), _WHEEL: wheel()}, ZIP_STORED)
