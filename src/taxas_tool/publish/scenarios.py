"""A PDF for each scenario of a sweep, made in parallel."""

import multiprocessing
import os
import signal
import sys
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.publish.book import Book
from taxas_tool.publish.build import Builder
from taxas_tool.publish.folder import check_folder, install
from taxas_tool.records.record import Entry
from taxas_tool.sweep import ScenarioTable

MAX_RENDERED = 1000


def _leave_stopping_to_the_parent() -> None:
    """Make a worker ignore Ctrl-C. The pool then ends it, and it shuts its kernel down on the way out."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))


def _render(job: tuple[str, Path, Entry]) -> tuple[str, bytes]:
    """Make one scenario's PDF, in a worker, and return it with its file name."""
    name, root, entry = job
    return name, Builder(Book(root)).note(entry.case())[f"{entry.note}.pdf"]


def render_scenarios(scenarios: ScenarioTable, out: Path, tick: Callable[[], None]) -> None:
    """Write `NOTE-001.pdf` and so on, in the order of the rows. Sphinx needs a process for each worker."""
    if len(scenarios.lines) > MAX_RENDERED:
        raise InputError(
            tr(
                "{path}: --render takes at most {most} scenarios; split the table",
                path=scenarios.path,
                most=MAX_RENDERED,
            )
        )
    cases = {f"{case.note.slug}-{row:03d}.pdf": case for row, case in enumerate(scenarios.cases(), 1)}
    check_folder(out, cases)
    root = Book.here().root
    jobs = [(name, root, Entry.of(case)) for name, case in cases.items()]
    workers = min(os.cpu_count() or 1, len(jobs), 8)
    files: dict[str, bytes] = {}
    with multiprocessing.get_context("spawn").Pool(workers, _leave_stopping_to_the_parent) as pool:
        made = pool.imap_unordered(_render, jobs)
        while len(files) < len(jobs):
            with suppress(multiprocessing.TimeoutError):  # on Windows, Ctrl-C cannot end an endless wait
                name, pdf = made.next(0.1)
                files[name] = pdf
                tick()
    install(dict(sorted(files.items())), out)
