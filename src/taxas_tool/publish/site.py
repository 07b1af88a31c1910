"""Render executed pages with Jupyter Book: the HTML files, and each page's Typst."""

import contextlib
import gc
import io
import json
import re
import shutil
import tempfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from filelock import FileLock
from jupyter_book.sphinx import build_sphinx

from taxas_tool.errors import BuildError
from taxas_tool.files.output import write_file
from taxas_tool.publish.book import Book, digest, read_tree
from taxas_tool.publish.contents import Listing, write_contents
from taxas_tool.publish.extension.generated import Context, Dependency, contexts
from taxas_tool.publish.extension.incremental import page_key
from taxas_tool.publish.sphinx_log import explain, explain_log

Files = dict[str, bytes]
# What Sphinx and the theme write, and no page loads.
_UNUSED = re.compile(r"(?!_downloads/).*\.(map|po|mo|ttf|inv)|genindex\.html|_static/.*macros\.html")
_STATE_FILE = "state.json"


@dataclass(frozen=True)
class _State:
    """What a build leaves for the next one. All but `keys` come from its `Context`."""

    keys: dict[str, str] = field(default_factory=dict)  # each page's `page_key`, by file name
    dependencies: dict[str, list[Dependency]] = field(default_factory=dict)
    pages: dict[str, str] = field(default_factory=dict)
    outline: str = ""
    assets: str = ""


@contextlib.contextmanager
def _workplace(kept: Path | None) -> Iterator[Path]:
    """Yield the kept folder, or a temporary one if there is none, it cannot be written or another build has it."""
    with contextlib.ExitStack() as stack:
        folder = None
        if kept:
            try:
                folder = kept.resolve()
                folder.mkdir(parents=True, exist_ok=True)
                stack.enter_context(FileLock(folder.with_suffix(".lock"), timeout=0))
            except OSError:
                folder = None
        if folder is None:
            temporary = stack.enter_context(tempfile.TemporaryDirectory(ignore_cleanup_errors=True))
            folder = Path(temporary).resolve()
        yield folder


def _checksum(folder: Path, key: str, state: bytes) -> bytes:
    """Hash a build's key and state with every file that it left in its folder."""
    files = sorted(path for path in folder.rglob("*") if path.is_file() and path.name != _STATE_FILE)
    hashes = [(path.relative_to(folder).as_posix(), digest(path.read_bytes())) for path in files]
    return digest([key, digest(state), hashes]).encode()


def _save_state(folder: Path, key: str, state: _State) -> None:
    content = json.dumps(vars(state)).encode()
    write_file(folder / _STATE_FILE, _checksum(folder, key, content) + b"\n" + content)


def _take_state(folder: Path, key: str) -> _State | None:
    """Return the last build's state, if it had this key and its folder has not been touched.

    The file is removed, so that a build which fails leaves none.
    """
    with contextlib.suppress(OSError, ValueError, TypeError):
        checksum, _, content = (folder / _STATE_FILE).read_bytes().partition(b"\n")
        (folder / _STATE_FILE).unlink()
        if checksum == _checksum(folder, key, content):
            return _State(**json.loads(content))
    return None


def _run_sphinx(folder: Path, context: Context, bibliographies: list[str]) -> str | None:
    """Run Jupyter Book, and return its log if it found anything wrong."""
    source = folder / "source"
    overrides = {
        "nb_execution_mode": "off",
        "bibtex_bibfiles": bibliographies,
        "html_title": context.record.imprint.title,
        "external_toc_path": str(source / "_toc.yml"),
        "latex_individualpages": False,
    }
    contexts[source] = context
    gc.disable()  # Sphinx makes many objects and frees few, so collecting them only costs time
    try:
        with contextlib.redirect_stderr(io.StringIO()) as log, contextlib.redirect_stdout(log):
            outcome = build_sphinx(
                source,
                folder / "html",
                doctreedir=folder / "doctrees",
                noconfig=True,
                path_config=source / "_config.yml",
                confoverrides=overrides,
                quiet=True,
                warningiserror=True,
                keep_going=True,
            )
    finally:
        gc.enable()
        del contexts[source]
    if isinstance(outcome, KeyboardInterrupt):
        raise outcome
    if not outcome:  # an exit status, or an exception
        return None
    return log.getvalue() or str(outcome)


def _build(folder: Path, pages: Files, support: Files, context: Context, earlier: _State | None) -> _State:
    """Render the pages that changed since the `earlier` build, or all of them in an emptied folder."""
    source = folder / "source"
    if earlier is None:
        earlier = _State()
        shutil.rmtree(folder)
        for name, content in support.items():
            write_file(source / name, content)
    context.dependencies = dict(earlier.dependencies)
    context.pages = dict(earlier.pages)
    context.outline = earlier.outline
    context.assets = earlier.assets

    changed = [name for name in pages if page_key(name, pages, context) != earlier.keys.get(name)]
    context.changed = {Path(name).stem for name in changed}
    for name in changed:
        write_file(source / name, pages[name])
    bibliographies = [name for name in support if name.endswith(".bib")]
    bibliographies.sort(key=lambda name: name != "references.bib")  # that one first
    if log := _run_sphinx(folder, context, bibliographies):
        messages = explain(context.faults, source, pages, context.real_names)
        raise BuildError("\n".join(messages) or explain_log(log, source))

    # A page that was read has noted its dependencies anew.
    new_keys = {name: page_key(name, pages, context) for name in pages if Path(name).stem in context.changed}
    return _State(earlier.keys | new_keys, context.dependencies, context.pages, context.outline, context.assets)


def render(
    book: Book, pages: Files, support: Files, context: Context, kept: Path | None = None, key: str = ""
) -> Files:
    """Return the site for `pages`, by file name with the root first, and fill `context.pages`. A fault fails it.

    With a `kept` folder whose last build had the same `key`, contents and `support` files, only the pages that changed
    are read again. Anything else starts cold.
    """
    chapters = [book.toc.get(name, Listing(Path(name).stem)) for name in list(pages)[1:]]
    support = support | {"_toc.yml": write_contents(chapters)}
    support_hashes = {name: digest(content) for name, content in support.items()}
    with _workplace(kept) as folder:
        key = digest([key, str(folder), list(pages), support_hashes])
        earlier = _take_state(folder, key)
        state = _build(folder, pages, support, context, earlier)
        if earlier and state.assets != earlier.assets:  # an image came or went, and Sphinx never removes one
            state = _build(folder, pages, support, context, earlier=None)
        for message in explain(context.warnings, folder / "source", pages, context.real_names):
            context.on_warning(message)
        if kept:
            _save_state(folder, key, state)
        return {name: content for name, content in read_tree(folder / "html").items() if not _UNUSED.fullmatch(name)}
