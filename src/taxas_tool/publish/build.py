"""From cases to finished files: one note, one comparison, or the whole book."""

import json
from collections.abc import Callable, Iterable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from dataclasses import dataclass, field, replace
from functools import partial
from importlib import import_module
from pathlib import Path
from typing import TYPE_CHECKING, Any

from taxas.cases.case import Case
from taxas.cases.catalog import load_note
from taxas.language import tr, tr_plural
from taxas_tool.errors import as_warning
from taxas_tool.files.output import to_json
from taxas_tool.inputs.own import OwnNote
from taxas_tool.inputs.parameters_cell import with_values
from taxas_tool.publish import downloads, notebooks, package
from taxas_tool.publish.book import Book, digest, installed
from taxas_tool.publish.cache import Cache
from taxas_tool.publish.downloads import Downloads, injected
from taxas_tool.publish.environment import isolate
from taxas_tool.publish.folder import check_book_folder, install, is_current
from taxas_tool.publish.notebooks import Job, Notebook, Outputs
from taxas_tool.publish.pdf_queue import PdfContents, PdfQueue, Pdfs
from taxas_tool.publish.seal import is_sealed
from taxas_tool.publish.slips import check_code, thousands_cautions, unshown_text
from taxas_tool.records.edition import read_edition
from taxas_tool.records.filing import Filing
from taxas_tool.records.record import Entry, OwnEntry, Record

if TYPE_CHECKING:
    from taxas.analysis.compare import Comparison


Files = dict[str, bytes]
Pages = dict[str, bytes | Notebook]  # by file name: Markdown, or a notebook with its outputs
Links = dict[str | None, list[str]]  # the files that each note's page offers; None is the front page


def _import_sphinx() -> None:
    """Import what rendering needs, which is slow enough to be worth doing while the notebooks run."""
    for module in ("taxas_tool.publish.site", "myst_nb.sphinx_ext", "sphinx_book_theme", "taxas_tool.publish.pdf"):
        import_module(module)


def own_entry(note: OwnNote, changes: dict[str, Any]) -> OwnEntry:
    """Return what a PDF records of an author's own note."""
    parameters = note.defaults | note.expressions | changes
    return OwnEntry(note=note.name, title=note.title, parameters=parameters, changed=list(changes))


@dataclass(frozen=True)
class Builder:
    """Makes the files of a note, a comparison or the book, in memory.

    Sphinx, papermill and Typst are imported on first use, so that an unchanged book costs little.
    """

    book: Book = field(default_factory=Book.here)
    cache: Cache = field(default_factory=Cache)
    report: Callable[[str], None] = lambda _: None
    announce: Callable[[Case], None] = lambda _: None  # shows the changes and cautions of each case in an edition
    timeout: int = 600  # seconds for one cell

    def __post_init__(self) -> None:
        isolate()

    def note(self, case: Case, record: Record | None = None, filing: Filing | None = None) -> Files:
        """Return one note's notebook, page, PDF and data."""
        return self._one_note(record or self.record([case], filing=filing), {case.note.slug: case})

    def own_note(self, note: OwnNote, changes: dict[str, Any], filing: Filing | None = None) -> Files:
        """Return the notebook, page and PDF of a note of the author's own."""
        return self._one_note(self.record([], own=[own_entry(note, changes)], filing=filing), {})

    def comparison(self, comparison: "Comparison", record: Record | None = None, filing: Filing | None = None) -> Files:
        """Return a comparison's PDF and its numbers."""
        from taxas_tool.pages.comparison import comparison_page

        if record is None:
            cases = [comparison.before, comparison.after]
            record = self.record(cases, kind="comparison", result=comparison.result, filing=filing)
        stem = f"{comparison.after.note.slug}-comparison"
        pdf = f"{stem}.pdf"
        pages: Pages = {"index.md": comparison_page(comparison, record.filing).encode()}
        site = self._publish(record, pages, {pdf: PdfContents(record, ["index"])}, {None: []}, {})
        return {pdf: site[pdf], f"{stem}.json": to_json(comparison.summary()).encode()}

    def run_all(self, cases: dict[str, Case]) -> dict[str, Notebook]:
        """Return every notebook of the book with its outputs."""
        for case in cases.values():
            self.announce(case)
        return self._execute(self.book.notebook_names, cases)

    def whole(self, cases: dict[str, Case], record: Record, ran: dict[str, Notebook] | None = None) -> Files:
        """Return the site of an edition, with a PDF for the book and one for each note."""
        from taxas_tool.pages.citation import bibtex

        if ran is None:
            ran = self.run_all(cases)
        stems = {file: Path(file).stem for file in self.book.pages}
        pages: Pages = {file: ran.get(stem) or self.book.text(file) for file, stem in stems.items()}
        pdfs = {"pdf/book.pdf": PdfContents(record, list(stems.values()))}
        offered: Downloads = {"citations/book.bib": bibtex(record, None).encode}
        links: Links = {None: [*pdfs, *offered]}
        offered[package.ARCHIVE] = lambda: self._cached("package", package.key(), package.archive)
        for name in record.names:
            case = cases.get(name)
            if case and not case.note.data.document:  # a chapter that follows no document is cited by the book
                pdf = "pdf/book.pdf"
            else:
                pdf = f"pdf/{name}.pdf"
                pdfs[pdf] = PdfContents(self._with_software(record.only(name)), [name])
            of_note = self._downloads(record, name, case, ran[name])
            offered |= of_note
            links[name] = [pdf, *of_note]
        if "today" in stems.values():
            estimates = downloads.of_estimates(self.book.root, record.names, self._cached)
            if "today" in ran:
                estimates["notebooks/today.ipynb"] = partial(self._handout, record, "today", None, ran["today"])
            offered |= estimates
            links["today"] = list(estimates)
        return self._publish(record, pages, pdfs, links, offered)

    def record(self, cases: list[Case], **fields: Any) -> Record:
        """Return the record of a one-off run, unless `fields` say otherwise."""
        defaults = {"kind": "note", "status": "run", "imprint": read_edition().imprint, "software": {}}
        if fields.get("kind") == "book":
            defaults["own"] = [own_entry(note, {}) for note in self.book.own_notes.values()]
        entries = [self._entry(case) for case in cases]
        return self._with_software(Record.model_validate(defaults | fields | {"entries": entries}))

    def key(self, *parts: object) -> str:
        """Hash `parts` with the helper source, the data files and the package versions."""
        return digest([*parts, self.book.helpers, installed()])

    def _cached(self, name: str, key: object, make: Callable[[], bytes]) -> bytes:
        """Return what the cache holds under this name and key, or make it and keep it."""
        full_key = self.key(key)
        content = self.cache.get(name, full_key)
        if content is None:
            content = make()
            self.cache.put(name, full_key, content)
        return content

    def _entry(self, case: Case) -> Entry:
        """Return a case's inputs and results, which are calculated only if the cache lacks them."""

        def calculate() -> bytes:
            return to_json(Entry.of(case).model_dump()).encode()

        return Entry.model_validate_json(self._cached(f"{case.note.slug}.entry", to_json(injected(case)), calculate))

    def _with_software(self, record: Record) -> Record:
        notes = None if record.kind == "book" else record.names
        return record.model_copy(update={"software": self.book.software(notes)})

    def _one_note(self, record: Record, cases: dict[str, Case]) -> Files:
        """Return the files of a record's one note, all in one folder."""
        (name,) = record.names
        notebook = self._execute([name], cases, record.own)[name]
        in_folders = self._downloads(record, name, cases.get(name), notebook)
        offered = {Path(path).name: make for path, make in in_folders.items()}
        pdf = f"{name}.pdf"
        pdfs = {pdf: PdfContents(record, ["index"])}
        return self._publish(record, {f"{name}.ipynb": notebook}, pdfs, {name: [pdf, *offered]}, offered)

    def _downloads(self, record: Record, name: str, case: Case | None, notebook: Notebook) -> Downloads:
        handout = partial(self._handout, record, name, case, notebook)
        return downloads.of_note(record.only(name), case, handout, self._cached, self.report)

    def _handout(self, record: Record, name: str, case: Case | None, notebook: Notebook) -> bytes:
        """Return an executed notebook as the file that readers download."""
        from taxas_tool.pages.citation import reference, standing
        from taxas_tool.publish.references import without_repeats

        follows_document = case.note.data.document if case else name in record.names
        has_own_pdf = follows_document or record.kind == "note"
        cited = reference(record.only(name), name) if has_own_pdf else reference(record, None)
        citation = f"{standing(record)} Referência do PDF que traz os valores originais deste notebook:\n\n{cited}"
        text = json.dumps(notebook, ensure_ascii=False)
        sources = self.book.sources_for(text)

        def make() -> bytes:
            from taxas_tool.publish.handout.notebook import hand_out

            files = sources | without_repeats(self.book.support, lambda _: None)
            sealed = is_sealed(notebook, has_method=case is not None)
            return notebooks.to_bytes(hand_out(notebook, case, files, citation, sealed))

        hashes = {file: digest(content) for file, content in sources.items()}
        return self._cached(f"{name}.ipynb", [text, citation, hashes], make)

    def _warn(self, name: str, problem: str) -> None:
        self.report(as_warning(f"notes/{name}.ipynb, {problem}"))

    def _job(self, name: str, case: Case | None, changes: dict[str, Any]) -> Job:
        """Return what to run for a note's case, for an own note's changes, or for a notebook with no parameters."""
        notebook = self.book.notebook(name)
        sealed = is_sealed(notebook, has_method=case is not None)
        check_code(notebook, f"notes/{name}.ipynb")
        for loss in [*self.book.losses(name), *unshown_text(notebook)]:
            self._warn(name, loss)
        if case:
            values = injected(case)
            return Job(notebook, parameters=values, recorded=values, has_method=True, sealed=sealed)
        note = self.book.own_notes.get(name)
        defaults = note.defaults if note else {}
        # In the cell itself, so that what the cell derives from a value follows it.
        notebook = notebooks.with_parameters_cell(notebook, partial(with_values, values=changes))
        for caution in thousands_cautions(notebook):  # in a note of the book, `start` gives them
            self._warn(name, caution)
        return Job(notebook, parameters=changes, recorded=defaults | changes, has_method=False, sealed=sealed)

    def _execute(
        self, names: Iterable[str], cases: dict[str, Case], own: Iterable[OwnEntry] = ()
    ) -> dict[str, Notebook]:
        """Return notebooks with their outputs, from the cache or from a kernel."""
        changes = {entry.note: {name: entry.parameters[name] for name in entry.changed} for entry in own}
        jobs = {name: self._job(name, cases.get(name), changes.get(name, {})) for name in names}
        outputs: dict[str, Outputs] = {}
        waiting = {}
        for name, job in jobs.items():
            kept = self.cache.get(f"{name}.outputs", self._outputs_key(job)) if job.sealed else None
            if kept:
                outputs[name] = json.loads(kept)
            else:
                waiting[name] = job
        if waiting:
            outputs |= self._run(waiting)
        return {name: notebooks.executed(job.notebook, job.parameters, outputs[name]) for name, job in jobs.items()}

    def _outputs_key(self, job: Job) -> str:
        return self.key(job.notebook["metadata"]["taxas_seal"], to_json(job.parameters))

    def _run(self, jobs: dict[str, Job]) -> dict[str, Outputs]:
        """Run notebooks. Only a sealed one that gave no warning is kept for the next build."""
        from taxas_tool.publish.execute import execute

        self.report(tr("Running {notebooks}", notebooks=", ".join(jobs)))
        done = {}
        with closing(execute(jobs, self.book.root / "notes", self.timeout, _import_sphinx)) as running:
            for name, outputs in running:
                self.report(tr("Ran {notebook}", notebook=name))
                warnings = list(notebooks.warnings(jobs[name].notebook, outputs))
                for warning in warnings:
                    self._warn(name, warning)
                if jobs[name].sealed and not warnings:
                    self.cache.put(f"{name}.outputs", self._outputs_key(jobs[name]), json.dumps(outputs).encode())
                done[name] = outputs
        return done

    def _sources(self, record: Record, pages: Pages) -> tuple[Files, Files]:
        """Return the pages as Sphinx reads them, and the other files that they may use."""
        from taxas_tool.pages.own import own_section
        from taxas_tool.publish.references import without_repeats

        support = without_repeats(self.book.support, self.report)
        appendices = {f"{entry.note}.ipynb": own_section(entry) for entry in record.own}
        defaults = {f"{entry.note}.ipynb": load_note(entry.note).defaults for entry in record.entries}
        sources = {}
        for name, page in pages.items():
            if isinstance(page, bytes):
                sources[name] = page
            else:
                sources[name], images = notebooks.as_page(page, appendices.get(name, ""), defaults.get(name))
                support |= images
        return sources, support

    def _publish(self, record: Record, pages: Pages, pdfs: Pdfs, links: Links, offered: Downloads) -> Files:
        """Return the site with its PDFs and downloads. A note's only page becomes the index."""
        from taxas_tool.publish.extension.generated import Context
        from taxas_tool.publish.site import render

        self.report(tr("Rendering the pages"))
        sources, support = self._sources(record, pages)
        context = Context(record, links, self.book.root, self._cached, elsewhere=self.book.left_out)
        context.on_warning = lambda message: self.report(as_warning(message))
        if record.kind == "note":
            (name,) = sources
            sources = {"index.ipynb": sources[name]}
            context.real_names = {"index.ipynb": name}
            context.elsewhere |= {other: self.book.sources.get(other, b"") for other in self.book.pages}
            context.elsewhere[name] = b""
        key = self.key(record.model_dump(include={"imprint", "status"}))
        with ThreadPoolExecutor(2) as pool:
            queue = PdfQueue(pdfs, pool, self._cached)
            context.on_page = lambda: queue.start_ready(context.pages)
            files = render(self.book, sources, support, context, self.cache.workplace("sphinx"), key)
            self.report(tr_plural("Making the PDF", "Making the PDFs", len(pdfs)))
            queue.start_ready(context.pages)
            files |= {name: make() for name, make in offered.items()}
            return queue.finish(files)


def build(builder: Builder, edition_file: Path, out: Path) -> bool:
    """Build an edition into `out`, as a draft. Return False when it was already there."""
    check_book_folder(out)
    book = builder.book
    edition = read_edition(edition_file)
    cases = book.cases(edition, edition_file.parent)
    inputs = [edition.model_dump(), book.software(), to_json([injected(case) for case in cases.values()])]
    key = builder.key(inputs, package.key())
    unsealed = [name for name in book.notebook_names if not is_sealed(book.notebook(name), name in cases)]
    if not unsealed and is_current(out, key):
        return False
    ran = builder.run_all(cases)
    if unsealed:
        # Only their outputs tell whether something that they read has changed. They may have written files too,
        # so the book is read again.
        builder = replace(builder, book=Book(book.root))
        key = digest([key, builder.book.software(), [ran[name] for name in unsealed]])
        if is_current(out, key):
            return False
    record = builder.record(list(cases.values()), kind="book", status="draft", imprint=edition.imprint)
    install(builder.whole(cases, record, ran), out, key)
    return True
