"""The `{taxas}` directive: the parts of a page that depend on the edition and not on the notebook."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging
from sphinx.util.docutils import SphinxDirective

from taxas import __version__
from taxas.cases.catalog import BOOK, DATA, load_note, read_data, slugs
from taxas.display import agreement, today
from taxas.display.blocks import Block, say
from taxas.language import tr
from taxas.notation.brazilian import month_name
from taxas.notation.hints import suggest
from taxas_tool.pages import citation, front
from taxas_tool.pages.references import reference_markdown
from taxas_tool.publish import package
from taxas_tool.publish.book import Book
from taxas_tool.publish.downloads import Cached
from taxas_tool.publish.extension.calculator import calculator_of
from taxas_tool.publish.pdf_queue import without_codes
from taxas_tool.publish.sphinx_log import OURS, BuildWarning
from taxas_tool.records.edition import read_edition
from taxas_tool.records.record import Entry, Record

# Something that a page has read: the record or the downloads of a note (of the book, for None), or a file by its name.
Dependency = tuple[Literal["record", "downloads", "file"], str | None]

_DOWNLOADS = {
    "pdf": "PDF desta {what}, para citar",
    "xlsx": "Planilha desta {what}, com fórmulas (xlsx)",
    "ipynb": "Notebook executado (ipynb)",
    "yml": "Arquivo de parâmetros (YAML)",
    "json": "Parâmetros e resultados (JSON)",
    "bib": "Referência em BibTeX",
}

logger = logging.getLogger(__name__)


def _link_text(name: str, what: str) -> str:
    """Return the text of a link to a file of an edition or a run. An example table is named NOTE-PARAMETER.csv."""
    stem, _, kind = name.rpartition("/")[2].rpartition(".")
    if kind != "csv":
        return _DOWNLOADS[kind].format(what=what)
    slug, _, path = stem.rpartition("-")
    return f"Exemplo preenchido: {load_note(slug).leaves[path].label} (CSV)"


@dataclass
class Context:
    """What `taxas` and the extension tell each other during a build."""

    record: Record
    downloads: dict[str | None, list[str]]  # file names by note; None for the whole book
    book: Path = BOOK  # the folder of the book being built
    cached: Cached = lambda _name, _key, make: make()
    elsewhere: dict[str, bytes] = field(default_factory=dict)  # pages that may be linked to, and are not being made
    real_names: dict[str, str] = field(default_factory=dict)  # of a note that is rendered as the index
    pages: dict[str, str] = field(default_factory=dict)  # filled with each page's Typst
    faults: list[BuildWarning] = field(default_factory=list)  # filled with the warnings that fail the build
    warnings: list[BuildWarning] = field(default_factory=list)  # and with those that do not
    on_warning: Callable[[str], None] = lambda _: None  # called with each of the latter, once explained
    on_page: Callable[[], None] = lambda: None  # called as `pages` fills
    # For `incremental`: `site` sets these from the last build, and keeps them for the next.
    changed: set[str] = field(default_factory=set)  # the pages to read
    dependencies: dict[str, list[Dependency]] = field(default_factory=dict)  # by page
    outline: str = ""  # the hash of all that one page can show of another
    assets: str = ""  # the hash of the names of the images and linked files

    @classmethod
    def bare(cls, root: Path) -> "Context":
        """Return the context of a bare `jupyter-book build`: the default edition, as a draft."""
        book = Book(root)
        edition = read_edition()
        entries = [Entry.of(case) for case in book.cases(edition, DATA).values()]
        record = Record(kind="book", imprint=edition.imprint, status="draft", software=book.software(), entries=entries)
        return cls(record, downloads={}, book=root, elsewhere=book.left_out)

    @property
    def is_bare(self) -> bool:
        """Whether Jupyter Book runs without `taxas`, and so makes no PDF, download or calculator."""
        return not self.downloads

    def record_of(self, slug: str | None) -> Record:
        """Return one note's part of a book's record, or the whole record."""
        if slug and self.record.kind == "book":
            return self.record.only(slug)
        return self.record


# By source folder. Sphinx pickles its configuration, so a context cannot travel there.
contexts: dict[Path, Context] = {}


def context(app: Sphinx) -> Context:
    """Return the context of the build that `app` runs."""
    root = Path(app.srcdir).resolve()
    if root not in contexts:
        contexts[root] = Context.bare(root)
    return contexts[root]


def _has_own_pdf(slug: str) -> bool:
    """Tell whether a book gives a note a PDF. A chapter that follows no document is only in the book's."""
    return slug not in slugs() or bool(read_data(slug).document)


class Generated(SphinxDirective):
    """The `{taxas}` directive, which places a part of a page.

    The parts are `summary`, `today`, `history`, `estimates`, `package`, `audit`, `citation [NOTE]` and
    `downloads [NOTE]`.

    A part gets what it shows of the edition from `_read_record` and `_read_downloads`, which note the page's
    dependency on it. The others show only data files, and a change in those starts the build cold.
    """

    required_arguments = 1
    optional_arguments = 1
    final_argument_whitespace = True

    def run(self) -> list[nodes.Node]:
        part = self.arguments[0]
        slug = self.arguments[1] if len(self.arguments) > 1 else None
        if self._context.is_bare:  # nothing keeps its dependencies
            self.env.note_reread()
        if part == "downloads":
            calculator = self._calculator(slug)
            return calculator + self._downloads(slug, beside_calculator=bool(calculator))
        if part == "estimates":
            return self._estimates()
        if part == "package":
            return self._package()
        makers: dict[str, Callable[[], Block]] = {
            "summary": lambda: front.summary(self._read_record(None)),
            "audit": agreement.appendix,
            "today": lambda: front.today(self._context.book, self._context.record.names),
            "history": self._history,
            "citation": lambda: self._citation(slug),
        }
        if part not in makers:
            parts = ["downloads", "estimates", "package", *makers]
            self._refuse(
                tr("{name} has no part '{part}'. {hint}", name="{taxas}", part=part, hint=suggest(part, parts))
            )
            return []
        block = makers[part]()
        return self.parse_text_to_nodes(block.myst, allow_section_headings=True)

    @property
    def _context(self) -> Context:
        return context(self.env.app)

    def _refuse(self, message: str) -> None:
        logger.warning(message, location=self.get_location(), type=OURS)

    def _read_record(self, slug: str | None) -> Record:
        self._context.dependencies[self.env.docname].append(("record", slug))
        return self._context.record_of(slug)

    def _read_downloads(self, slug: str | None) -> list[str]:
        self._context.dependencies[self.env.docname].append(("downloads", slug))
        return self._context.downloads.get(slug, [])

    def _downloads(self, slug: str | None, beside_calculator: bool) -> list[nodes.Node]:
        """Return the list of links to a note's files, or to the book's."""
        what = "edição" if self._context.record.kind == "book" else "execução"
        links = [nodes.reference("", _link_text(name, what), refuri=name) for name in self._read_downloads(slug)]
        if not links:
            return []
        items = [nodes.list_item("", nodes.paragraph("", "", link)) for link in links]
        block = nodes.container("", nodes.bullet_list("", *items), classes=["downloads"])
        if beside_calculator:
            lead = f"Estes arquivos trazem os valores desta {what}, sem nenhuma alteração feita na página:"
            block.insert(0, nodes.paragraph("", lead, classes=["downloads-lead"]))
        return [block]

    def _estimates(self) -> list[nodes.Node]:
        """Return, for each stored estimate, links to its note's calculator opened on it, and to its files."""
        offered = self._read_downloads("today")
        lines = []
        for slug in today.NOTES:
            stem = f"estimates/{slug}-{today.MONTH}"
            if f"{stem}.yml" not in offered:
                continue
            line = nodes.paragraph("", f"{read_data(slug).title}, em {month_name(today.MONTH)}: ")
            line += nodes.reference("", "abrir na calculadora", refuri=f"{slug}.html#base={today.MONTH}")
            line += nodes.Text(", ou baixar a ")
            line += nodes.reference("", "planilha", refuri=f"{stem}.xlsx")
            line += nodes.Text(" ou o ")
            line += nodes.reference("", "arquivo de parâmetros", refuri=f"{stem}.yml")
            line += nodes.Text(".")
            lines.append(line)
        if "notebooks/today.ipynb" in offered:
            link = nodes.reference("", "Notebook deste capítulo (ipynb)", refuri="notebooks/today.ipynb")
            lines.append(nodes.paragraph("", "", link))
        return [nodes.container("", *lines, classes=["downloads"])] if lines else []

    def _package(self) -> list[nodes.Node]:
        """Return the link to the program, which every site of a whole book carries."""
        if self._context.is_bare or self._context.record.kind != "book":
            return []
        link = nodes.reference("", f"Baixar o programa, versão {__version__} (zip)", refuri=package.ARCHIVE)
        item = nodes.list_item("", nodes.paragraph("", "", link))
        return [nodes.container("", nodes.bullet_list("", item), classes=["downloads"])]

    def _history(self) -> Block:
        """Return the front page's chart, drawn only if the cache lacks it."""
        myst = self._context.cached("history", None, lambda: front.history(self._context.book).myst.encode())
        return Block(myst.decode())

    def _calculator(self, slug: str | None) -> list[nodes.Node]:
        """Return a note's calculator, once, and only on the note's own page."""
        if not slug or self._context.is_bare:
            return []
        is_own_page = self._context.record.kind == "note" or self.env.docname == slug
        if not is_own_page or self.env.temp_data.get("taxas_has_calculator"):
            return []
        self.env.temp_data["taxas_has_calculator"] = True
        kind = self._context.record.kind  # a calculator's wording tells a book from a run
        return calculator_of(self._read_record(slug).model_copy(update={"kind": kind}), slug, self._context.book)

    def _citation(self, slug: str | None) -> Block:
        """Return how to cite the PDF that holds a note, or the book's, and the document that the note follows."""
        names = self._context.record.names
        if slug and slug not in names:
            self._refuse(tr("There is no note '{name}' here. {hint}", name=slug, hint=suggest(slug, names)))
            return Block()
        cited_note = slug
        if slug and self._context.record.kind == "book" and not _has_own_pdf(slug):
            cited_note = None
        record = self._read_record(cited_note)
        whose = "deste cálculo" if cited_note else "do caderno"
        reference = citation.reference(record, cited_note)
        if self._context.is_bare:  # it makes no PDF, and so no code
            reference = without_codes(reference)
        block = say(f"{citation.standing(record)} Referência do PDF {whose}:", reference)
        data = read_data(slug) if slug in slugs() else None
        if data and data.citation and record.kind != "comparison":  # which has cited it already
            library = self.env.domaindata["cite"]["bibdata"].data
            official = reference_markdown(library.entries[data.citation])
            block += say("Para citar o método e os valores originais, use o próprio documento:", official)
        return block


def setup(app: Sphinx) -> None:
    app.add_directive("taxas", Generated)
