"""From cases to finished files: one note, one comparison, or the whole book."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field
from importlib import import_module
from pathlib import Path
from typing import Any

from taxas.analysis.compare import Comparison
from taxas.errors import InputError
from taxas.inputs.case import Case
from taxas.inputs.edition import read_edition
from taxas.inputs.output import to_json
from taxas.inputs.record import Entry, Record
from taxas.publish.book import Book, digest, installed
from taxas.publish.cache import Cache
from taxas.publish.folder import check_folder, install, is_current

Files = dict[str, bytes]
_FOLDERS = {"xlsx": "workbooks", "ipynb": "notebooks", "yml": "parameters", "json": "results", "bib": "citations"}


def injected(case: Case) -> dict[str, Any]:
    """Return what papermill injects: every input, tables included, so that the notebook needs no other file."""
    return case.parameters.model_dump(mode="json") | {"origins": case.stated_origins()}  # type: ignore[no-any-return]


@dataclass(frozen=True)
class Builder:
    """Sphinx, papermill and Typst are imported on first use, so that an unchanged book costs little."""

    book: Book = field(default_factory=Book.here)
    cache: Cache = field(default_factory=Cache)
    report: Callable[[str], None] = lambda _: None
    timeout: int = 600  # seconds for one cell

    def record(self, cases: list[Case], **fields: Any) -> Record:
        """Return the record of a one-off run, unless `fields` say otherwise."""
        defaults = {"kind": "note", "status": "run", "imprint": read_edition().imprint, "software": self.book.software}
        return Record.model_validate(defaults | fields | {"entries": [Entry.of(case) for case in cases]})

    def key(self, *parts: object) -> str:
        """Hash `parts` with the helper source, the data files and the package versions."""
        return digest([*parts, self.book.helpers, installed()])

    def _execute(self, names: list[str], cases: dict[str, Case]) -> Files:
        jobs = {name: (self.book.notebook(name), injected(cases[name]) if name in cases else {}) for name in names}
        keys = {name: self.key(to_json(job)) for name, job in jobs.items()}
        done = {name: content for name in names if (content := self.cache.get(f"{name}.ipynb", keys[name]))}
        if waiting := {name: job for name, job in jobs.items() if name not in done}:
            from taxas.publish.execute import execute

            self.report(f"Running {', '.join(waiting)}")
            folder = self.book.root / "notes"
            with closing(
                execute(waiting, folder, self.timeout, lambda: import_module("taxas.publish.site"))
            ) as running:
                for name, content in running:
                    self.report(f"Ran {name}")
                    self.cache.put(f"{name}.ipynb", keys[name], content)
                    done[name] = content
        return done

    def _publish(
        self,
        record: Record,
        pages: Files,
        pdfs: dict[str, tuple[Record, list[str]]],
        links: dict[str | None, list[str]],
    ) -> Files:
        """Return the site, and each PDF in `pdfs`: its name, with its record and its pages."""
        from taxas.publish.extension.generated import Context
        from taxas.publish.pdf import compile_pdf, pdf_source
        from taxas.publish.site import render

        self.report("Rendering the pages")
        context = Context(record, links)
        site = render(self.book, pages, context)
        self.report("Making the PDFs" if len(pdfs) > 1 else "Making the PDF")

        def make(name: str) -> bytes:
            source = pdf_source(pdfs[name][0], [context.pages[page] for page in pdfs[name][1]])
            key = self.key(source)
            content = self.cache.get(name, key) or compile_pdf(source, name)
            self.cache.put(name, key, content)
            return content

        with ThreadPoolExecutor(2) as pool:
            return site | dict(zip(pdfs, pool.map(make, pdfs), strict=True))

    def _downloads(self, record: Record, case: Case, notebook: bytes) -> Files:
        """Return what a note's page offers beside its PDF, by extension."""
        from taxas.display.citation import bibtex
        from taxas.display.parameter_file import parameter_file
        from taxas.workbook import export, has_workbook

        slug, files = case.note.slug, {}
        if has_workbook(slug):
            try:
                files["xlsx"] = export(case)
            except InputError as error:  # too large for a workbook; the rest is still worth having
                self.report(f"No workbook for {slug}: {error}")
        files |= {"ipynb": notebook, "yml": parameter_file(case).encode(), "json": to_json(case.summary()).encode()}
        if case.note.data.document or record.kind == "note":
            files["bib"] = bibtex(record.only(slug), slug).encode()
        return files

    def note(self, case: Case, record: Record | None = None) -> Files:
        """Return one note's notebook, page, PDF and data."""
        slug, record = case.note.slug, record or self.record([case])
        notebook = self._execute([slug], {slug: case})[slug]
        files = {f"{slug}.{kind}": content for kind, content in self._downloads(record, case, notebook).items()}
        pdf = f"{slug}.pdf"
        return files | self._publish(
            record, {"index.ipynb": notebook}, {pdf: (record, ["index"])}, {slug: [pdf, *files]}
        )

    def comparison(self, comparison: Comparison, record: Record | None = None) -> Files:
        """Return a comparison's PDF and its numbers."""
        from taxas.display.comparison import comparison_page

        record = record or self.record([comparison.before, comparison.after], kind="comparison")
        stem = f"{comparison.after.note.slug}-comparison"
        pdf = f"{stem}.pdf"
        made = self._publish(
            record, {"index.md": comparison_page(comparison).encode()}, {pdf: (record, ["index"])}, {None: []}
        )
        return {pdf: made[pdf], f"{stem}.json": to_json(comparison.summary()).encode()}

    def whole(self, cases: dict[str, Case], record: Record) -> Files:
        """Return the site of an edition, with a PDF for the book and one for each note."""
        from taxas.display.citation import bibtex

        stems = [Path(name).stem for name in self.book.pages]
        notebooks = self._execute([Path(name).stem for name in self.book.pages if name.endswith(".ipynb")], cases)
        pages = {name: notebooks.get(Path(name).stem) or self.book.source(name) for name in self.book.pages}
        files = {"citations/book.bib": bibtex(record, None).encode()}
        pdfs = {"pdf/book.pdf": (record, stems)}
        links: dict[str | None, list[str]] = {None: [*pdfs, *files]}
        for slug, case in cases.items():
            own = {
                f"{_FOLDERS[kind]}/{slug}.{kind}": c
                for kind, c in self._downloads(record, case, notebooks[slug]).items()
            }
            pdf = f"pdf/{slug if case.note.data.document else 'book'}.pdf"
            pdfs.setdefault(pdf, (record.only(slug), [slug]))
            files, links[slug] = files | own, [pdf, *own]
        return files | self._publish(record, pages, pdfs, links)


def build(builder: Builder, edition_file: Path, out: Path) -> bool:
    """Build an edition into `out`, as a draft. Return False when it was already there."""
    check_folder(out)
    edition = read_edition(edition_file)
    cases = builder.book.cases(edition, edition_file.parent)
    key = builder.key(edition.model_dump(), builder.book.software, to_json([injected(case) for case in cases.values()]))
    if is_current(out, key):
        return False
    record = builder.record(list(cases.values()), kind="book", status="draft", imprint=edition.imprint)
    install(builder.whole(cases, record), out, key)
    return True
