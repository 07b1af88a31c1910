"""Make each PDF as soon as its pages are ready, and put its code wherever the site cites it.

A code follows from the pages that print it, so they are written with a stand-in. The book prints the codes of its
notes' PDFs, and so waits for them.
"""

from concurrent.futures import Future, ThreadPoolExecutor
from typing import NamedTuple

from taxas_tool.publish.downloads import Cached
from taxas_tool.records.record import STAND_IN, Record

_NO_CODE = "indicado no próprio PDF"  # follows "Código de verificação"


class PdfContents(NamedTuple):
    record: Record
    pages: list[str]  # by stem


Pdfs = dict[str, PdfContents]  # by place in the site


def without_codes(text: str) -> str:
    """Put words in the place of every code, where none can be known."""
    return STAND_IN.sub(_NO_CODE, text)


def _with_codes(text: str, codes: dict[str, str]) -> str:
    """Replace each stand-in by its code, or by words if it has none here."""
    return STAND_IN.sub(lambda found: codes.get(found[0], _NO_CODE), text)


class PdfQueue:
    """Compiles PDFs in a pool's threads. Typst runs outside Python's lock, and so beside Sphinx."""

    def __init__(self, pdfs: Pdfs, pool: ThreadPoolExecutor, cached: Cached) -> None:
        self.notes = {name: pdf for name, pdf in pdfs.items() if pdf.record.kind != "book"}
        self.books = {name: pdf for name, pdf in pdfs.items() if pdf.record.kind == "book"}
        self.pool = pool
        self.cached = cached
        self.started_with: dict[str, list[str]] = {}
        self.making: dict[str, Future[tuple[bytes, str]]] = {}  # each PDF, and its code

    def start_ready(self, typst_pages: dict[str, str]) -> None:
        """Start each PDF whose pages are all written, or start it again if one of them has changed.

        The book has every note's page, so it starts after them, and its wait holds up none of them.
        """
        for name, pdf in (self.notes | self.books).items():
            texts = [typst_pages.get(stem, "") for stem in pdf.pages]
            if all(texts) and texts != self.started_with.get(name):
                self.started_with[name] = texts
                self._start(name, pdf.record, texts)

    def _start(self, name: str, record: Record, texts: list[str]) -> None:
        from taxas_tool.publish.pdf import pdf_source

        source = pdf_source(record, texts)
        cited = {}
        if name in self.books:
            cited = {pdf.record.stand_in: self.making[note] for note, pdf in self.notes.items()}

        def make() -> tuple[bytes, str]:
            codes = {record.stand_in: record.stand_in}  # the template leaves a blank for its own
            for stand_in, future in cited.items():
                _, codes[stand_in] = future.result()
            return self._make(name, record, _with_codes(source, codes))

        self.making[name] = self.pool.submit(make)

    def _make(self, name: str, record: Record, source: str) -> tuple[bytes, str]:
        """Return a PDF and its code, from the cache or from Typst."""
        from taxas_tool.publish.pdf import make_pdf

        def code_and_pdf() -> bytes:
            content, code = make_pdf(record, source, name)
            return code.encode() + b"\n" + content

        code, _, content = self.cached(name, [source, record.model_dump_json()], code_and_pdf).partition(b"\n")
        return content, code.decode()

    def finish(self, site: dict[str, bytes]) -> dict[str, bytes]:
        """Return a site with its PDFs, and with their codes in its pages, references and notebooks."""
        files = dict(site)
        codes = {}
        for name, pdf in (self.books | self.notes).items():
            files[name], codes[pdf.record.stand_in] = self.making[name].result()
        for name, content in site.items():
            is_linked_by_author = name.startswith("_downloads/")
            if name.endswith((".html", ".bib", ".ipynb")) and not is_linked_by_author:
                files[name] = _with_codes(content.decode(), codes).encode()
        return files
