"""A book's sources: the user's copy in the current folder, or the one that ships with the package."""

import hashlib
import json
import re
import shutil
import sys
from collections.abc import Collection
from dataclasses import dataclass
from functools import cache, cached_property
from importlib.metadata import version
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from taxas import __version__
from taxas.cases.case import Case, Layer, resolve
from taxas.cases.catalog import BOOK, DATA, PACKAGE, group, read_data, slugs
from taxas.display.today import folder_in
from taxas.errors import InputError
from taxas.files.text import decode, read_bytes
from taxas.language import tr
from taxas.notebook.reasons import without_outdated_origins
from taxas_tool.inputs.layers import cell_layer, file_layer
from taxas_tool.inputs.own import OwnNote
from taxas_tool.publish.contents import Listing, read_contents
from taxas_tool.publish.handout.returned import as_source, losses
from taxas_tool.publish.handout.values import gives
from taxas_tool.publish.notebooks import Notebook, check_parameters_tag, parse_notebook
from taxas_tool.records.edition import DEFAULT_EDITION, Edition

TOOL = Path(__file__).resolve().parents[1]
# The packages that can move a digit or a line of a PDF.
_RECORDED = (
    *("numpy", "scipy", "pandas", "matplotlib", "pydantic", "babel", "papermill", "nbclient", "jupyter-book"),
    *("sphinx", "docutils", "myst-nb", "myst-parser", "sphinxcontrib-bibtex", "pybtex", "latex2mathml", "typst"),
)
# Folders of data/ whose values reach a notebook only as its parameters, which are hashed in their own right.
PARAMETER_FOLDERS = ("editions", "examples")
# What a system, an office suite or an editor leaves in a folder that was only downloaded or looked at.
LITTER = re.compile(
    r"(?i)desktop\.ini|(eh)?thumbs\.db(.encryptable)?|\.DS_Store|\._.*|\.directory|.*Zone\.Identifier(.\$DATA)?"
    r"|~\$.*|\.~lock\..*#|\.#.*|\..*\.(sw[a-p]|kate-swp)|\.(fuse_hidden|nfs)[0-9a-f]+"
)


def digest(content: object) -> str:
    """Return the SHA-256 of bytes, or of plain data."""
    data = content if isinstance(content, bytes) else json.dumps(content, sort_keys=True, default=str).encode()
    return hashlib.sha256(data).hexdigest()


def read_tree(folder: Path, *skipped: str) -> dict[str, bytes]:
    """Return a folder's files by relative POSIX name, less hidden ones, litter, caches and the `skipped` children."""
    files = {}
    for path in folder.rglob("*"):
        relative = path.relative_to(folder)
        hidden = any(part.startswith((".", "__py")) for part in relative.parts)
        if path.is_file() and not (hidden or relative.parts[0] in skipped or LITTER.fullmatch(path.name)):
            files[relative.as_posix()] = path.read_bytes()
    return dict(sorted(files.items()))


def _hashes(files: dict[str, bytes]) -> dict[str, str]:
    """Hash each file, whichever line ends git gave it."""
    return {name: digest(content.replace(b"\r\n", b"\n")) for name, content in files.items()}


@cache
def _versions() -> dict[str, str]:
    return {name: version(name) for name in _RECORDED}


def installed() -> list[str]:
    """Name Python and every installed distribution, with their versions."""
    distributions = [found.name for folder in sys.path for found in Path(folder).glob("*.dist-info")]
    return [sys.version, *sorted(distributions)]


def _inherited(used: list[Case]) -> Layer:
    """Return the changes and origins of other notes' cases, as the parameters of a chapter that uses them."""
    values: dict[str, object] = {}
    origins: dict[str, object] = {}
    for case in used:
        prefix = group(case.note.slug)
        values |= {f"{prefix}.{path}": value for path, value in case.changed.items()}
        origins |= {f"{prefix}.{path}": origin for path, origin in case.stated_origins().items()}
    return Layer(values | {"origins": origins})


@dataclass(frozen=True)
class Book:
    """The pages, notebooks and configuration under one folder. Each file is read once."""

    root: Path = BOOK

    @classmethod
    def here(cls) -> "Book":
        """Return the copy in the current folder, or else the installed book."""
        folder = Path.cwd()
        is_copy = (folder / "_toc.yml").is_file() and (folder / "notes").is_dir()
        return cls(folder if is_copy else BOOK)

    @property
    def edition_file(self) -> Path:
        """The edition that is built when none is named."""
        own = self.root / DEFAULT_EDITION.relative_to(BOOK)
        return own if own.is_file() else DEFAULT_EDITION

    @cached_property
    def sources(self) -> dict[str, bytes]:
        """The files of `notes/`, and the configuration."""
        notes = read_tree(self.root / "notes")
        return notes | {name: read_bytes(self.root / name) for name in ("_config.yml", "_toc.yml")}

    @cached_property
    def toc(self) -> dict[str, Listing]:
        """Each page's line in the contents, by its file name inside `notes/`, in the order of the book."""
        listings = {}
        for listing in read_contents(self.root / "_toc.yml"):
            suffix = ".ipynb" if f"{listing.stem}.ipynb" in self.sources else ".md"
            listings[listing.stem + suffix] = listing
        return listings

    @property
    def left_out(self) -> dict[str, bytes]:
        """The installed book's pages that this one's contents omit, with no content. A link to one becomes text."""
        return {name: b"" for name in Book().pages if name not in self.toc}

    @property
    def pages(self) -> list[str]:
        """The pages' file names, in order."""
        return list(self.toc)

    @property
    def notebook_names(self) -> list[str]:
        """The stems of the pages that are notebooks, in order."""
        return [Path(page).stem for page in self.pages if page.endswith(".ipynb")]

    @cached_property
    def support(self) -> dict[str, bytes]:
        """The sources that any page may use: images, references, included text and the configuration."""
        return {
            name: content
            for name, content in self.sources.items()
            if name not in self.toc and name != "_toc.yml" and not name.endswith(".ipynb")
        }

    def sources_for(self, page: str) -> dict[str, bytes]:
        """Return the sources that a page with this text may use: the support, and the pages that it may link to."""
        included = [content.decode(errors="replace") for name, content in self.support.items() if name.endswith(".md")]
        text = unquote(" ".join([page, *included]))
        named = {name: content for name, content in self.sources.items() if Path(name).stem in text}
        return named | self.support

    def source(self, name: str) -> bytes:
        """Return a file of `notes/`. A missing one is refused by its path."""
        return self.sources.get(name) or read_bytes(self.root / "notes" / name)

    def text(self, name: str) -> bytes:
        """Return a Markdown page in UTF-8, however it was saved."""
        return decode(self.source(name), self.root / "notes" / name).replace("\r\n", "\n").encode()

    def notebook(self, name: str) -> Notebook:
        """Return a notebook that is fit to run: at most one of its cells, a code cell, is tagged `parameters`."""
        notebook = self._read_notebook(name)
        check_parameters_tag(notebook, self._notebook_path(name))
        return notebook

    def _notebook_path(self, name: str) -> Path:
        return self.root / "notes" / f"{name}.ipynb"

    def _saved_notebook(self, name: str) -> Notebook:
        return parse_notebook(decode(self.source(f"{name}.ipynb"), self._notebook_path(name)))

    def _read_notebook(self, name: str) -> Notebook:
        try:
            return as_source(self._saved_notebook(name))
        except InputError:
            raise
        except (ValueError, LookupError, TypeError, AttributeError) as error:
            problem = tr("not a notebook ({detail}); restore it, or save it from JupyterLab", detail=str(error))
            raise InputError(f"{self._notebook_path(name)}: {problem}") from None

    def losses(self, name: str) -> list[str]:
        """Say what is ignored in a notebook that came from a run, such as the values that papermill injected."""

        def is_kept(parameter: str, value: Any) -> bool:
            if own := self.own_notes.get(name):
                return parameter in own.defaults and bool(own.defaults[parameter] == value)
            if name not in slugs():
                return False
            try:
                case = self.case(name)
            except InputError:  # its values are valid only beside those of this run
                return False
            return bool(value == case.stated_origins()) if parameter == "origins" else gives(case, parameter, value)

        return losses(self._saved_notebook(name), is_kept)

    @cached_property
    def own_notes(self) -> dict[str, OwnNote]:
        """The author's notebooks that have a parameters cell. A misplaced tag in one does not stop the others."""
        notes = {}
        for name in self.notebook_names:
            if name == "index" or name in slugs():
                continue
            if note := OwnNote.of(name, self._read_notebook(name)):
                notes[name] = note
        return notes

    def case(self, slug: str, *layers: Layer) -> Case:
        """Return a note's case. Values edited in its parameters cell count, under any `layers`."""
        read_data(slug)  # refuses an unknown note, before its notebook is missed
        cell = cell_layer(self.notebook(slug), self._notebook_path(slug))
        return resolve(slug, without_outdated_origins(slug, cell), *layers)

    def cases(self, edition: Edition, folder: Path) -> dict[str, Case]:
        """Return each note's case in an edition. A chapter that uses other notes takes their inputs."""
        parameter_files = edition.notes or {}
        cases: dict[str, Case] = {}
        for slug in slugs():
            if slug not in self.notebook_names:
                continue
            layers = [_inherited([cases[name] for name in read_data(slug).uses if name in cases])]
            if file := parameter_files.get(slug):
                layers.append(file_layer(slug, folder / file))
            cases[slug] = self.case(slug, *layers)
        return cases

    @cached_property
    def helpers(self) -> list[str]:
        """The hashes of all that a sealed notebook can read or be rendered by.

        That is both packages, the installed data, and the `data/today/` that this book's chapter reads.
        """
        today = folder_in(self.root)
        trees = [read_tree(PACKAGE, "book"), read_tree(TOOL), read_tree(DATA, *PARAMETER_FOLDERS), read_tree(today)]
        return [digest(_hashes(files)) for files in trees]

    def software(self, notes: Collection[str] | None = None) -> dict[str, str]:
        """Return what makes a PDF of these notes, or of the book. `source` tells an edited one from the released."""
        if notes is None:
            files = self.sources
        else:
            files = {name: content for name, content in self.support.items() if not name.endswith(".md")}
            files |= {name: content for name, content in self.sources.items() if Path(name).stem in notes}
        source = digest([self.helpers, _hashes(files)])
        return {"caderno-de-taxas": __version__, "source": source[:16], **_versions()}


def init(folder: Path) -> None:
    """Copy the book for editing. The published inputs stay in the package, as what "changed" is measured from."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise InputError(tr("{path} already exists and is not an empty folder; name a new one", path=folder))
    for name in ("notes", "data/editions", "data/examples", "data/today"):
        shutil.copytree(BOOK / name, folder / name, ignore=shutil.ignore_patterns(".*"), copy_function=shutil.copyfile)
    for name in ("_config.yml", "_toc.yml"):
        shutil.copyfile(BOOK / name, folder / name)
