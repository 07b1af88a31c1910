"""The site's look and language: offline math, accent-blind search, and no English in the interface."""

import html
import re
import shutil
import unicodedata
from collections.abc import Callable
from pathlib import Path
from typing import Any

from docutils import nodes
from jinja2 import Environment
from myst_nb import sphinx_ as myst_nb_html  # type: ignore[import-untyped]
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.jinja2glue import BuiltinTemplateLoader
from sphinx.search import SearchLanguage
from sphinx.writers.html5 import HTML5Translator

from taxas_tool.pages.citation import INDEPENDENT, standing, version_label
from taxas_tool.publish.extension.generated import context
from taxas_tool.publish.latex import MATHJAX

ASSETS = Path(__file__).resolve().parents[1] / "assets"
# What the theme's templates leave in English.
_TRANSLATIONS = {
    "Announcement": "Versão",
    "Back to top": "Voltar ao topo",
    "Color mode": "Tema de cores",
    "Dark": "Escuro",
    "Light": "Claro",
    "Main": "Capítulos",
    "next page": "próxima página",
    "Page": "Seções",
    "Please activate JavaScript to enable the search functionality.": "Ative o JavaScript para usar a busca.",
    "previous page": "página anterior",
    "Skip to main content": "Ir para o conteúdo",
    "System Settings": "Como no sistema",
    "Toggle primary sidebar": "Mostrar ou ocultar os capítulos",
    "Toggle secondary sidebar": "Mostrar ou ocultar as seções",
    "Version warning": "Aviso de versão",
}
# A phrase in a template: the whole of a label or a title, or of a message that the template asks to have translated.
_PHRASE = re.compile(
    r"""(?P<before>label="|title="|_\(["']|\{% trans %\})"""
    rf"(?P<phrase>{'|'.join(map(re.escape, _TRANSLATIONS))})"
    r"""(?=["']|\{% endtrans)"""
)
_ACCENT = re.compile("[\u0300-\u036f]")


class TranslatedTemplates(BuiltinTemplateLoader):
    """Loads the theme's templates with their phrases in Portuguese. An author's text is filled in later, untouched.

    A message catalog would not do, since the theme writes some of its labels straight into the HTML.
    """

    def get_source(self, environment: Environment, template: str) -> tuple[str, str, Callable[[], bool]]:
        source, filename, is_current = super().get_source(environment, template)
        translated = _PHRASE.sub(lambda found: found["before"] + _TRANSLATIONS[found["phrase"]], source)
        return translated, filename, is_current


class AccentBlind(SearchLanguage):
    """A search in which index and query lose their accents and plural endings: "avaliacao" finds "avaliações"."""

    lang = "pt"
    language_name = "Portuguese"
    js_stemmer_code = r"""
    var Stemmer = function () {
      this.stemWord = (word) =>
        word.toLowerCase().normalize("NFD").replace(/[\u0300-\u036f]/g, "").replace(/oes$/, "ao").replace(/s$/, "");
    };"""

    def stem(self, word: str) -> str:
        """Return a word as the index holds it. `js_stemmer_code` does the same to a query."""
        plain = _ACCENT.sub("", unicodedata.normalize("NFD", word.lower()))
        if plain.endswith("oes"):
            return plain.removesuffix("oes") + "ao"
        return plain.removesuffix("s")


def _open_folded_code(translator: HTML5Translator, node: nodes.Element) -> None:
    """Open a folded cell as MyST-NB does, with its label in Portuguese."""
    start = len(translator.body)
    # Patch: the label is written in MyST-NB's code, outside any template or catalog.
    myst_nb_html.visit_HideCellInput(translator, node)
    english = '<summary aria-label="Toggle hidden content">'
    portuguese = '<summary aria-label="Mostrar ou ocultar o código">'
    translator.body[start:] = [tag.replace(english, portuguese) for tag in translator.body[start:]]


def _open_reference(translator: HTML5Translator, node: nodes.citation) -> None:
    """Open a bibliography's entry as docutils does, but as a list item, since ARIA has deprecated docutils' role."""
    type(translator).visit_citation(translator, node)
    translator.body[-1] = translator.body[-1].replace('role="doc-biblioentry"', 'role="listitem"')


def _use_translated_templates(_: Sphinx, config: Config) -> None:
    config.template_bridge = f"{__name__}.{TranslatedTemplates.__name__}"


def _configure_theme(app: Sphinx) -> None:
    """Give the theme the edition's title and footer, and the book's style and script."""
    record = context(app).record
    footer = f"{INDEPENDENT} {version_label(record)}. {standing(record)}"
    app.config.html_theme_options["extra_footer"] = f"<p>{html.escape(footer)}</p>"
    app.config.html_theme_options["logo"] = {"text": html.escape(record.imprint.title)}  # the theme takes it as HTML
    app.config.html_static_path.append(str(ASSETS / "static"))
    app.add_css_file("taxas.css")
    app.add_js_file("taxas.js", loading_method="defer")


def _remove_late_assets(app: Sphinx) -> None:
    """Remove an earlier build's copy of the two files that are copied after the pages are written.

    Sphinx adds a checksum to a file's address only if the file is there, so the pages would differ from a cold build's.
    """
    static = Path(app.outdir, "_static")
    for path in [static / "mathjax.js", *static.glob("mystnb.*.css")]:
        path.unlink(missing_ok=True)


def _announce_edition(app: Sphinx, name: str, _template: str, page: dict[str, Any], _doctree: object) -> None:
    """Name the edition in the strip at the top of a page. A released one links to the other versions."""
    record = context(app).record
    label = html.escape(version_label(record))
    if record.status == "released":
        links = '<a href="../index.html">Todas as versões</a> <a href="../changes.html">O que mudou</a>'
        strip = f'<span id="edition" data-version="{record.imprint.version}">{label} {links}</span>'
    else:
        strip = f'<span id="edition">{label}</span>'
    page["theme_announcement"] = strip
    if name == "search":  # its template takes the title as HTML
        page["title"] = html.escape(record.imprint.title)
        page["docstitle"] = page["title"]


def _finish_site(app: Sphinx, error: Exception | None) -> None:
    """Copy MathJax into the site, and give its pages the same line ends on every system."""
    if error or app.builder.format != "html":
        return
    site = Path(app.outdir)
    shutil.copyfile(MATHJAX, site / "_static" / "mathjax.js")
    for path in site.rglob("*.html"):
        if not path.is_relative_to(site / "_downloads"):  # an author's linked file stays as it is
            path.write_text(path.read_text(encoding="utf-8"), encoding="utf-8", newline="\n")


def setup(app: Sphinx) -> None:
    app.add_search_language(AccentBlind)
    app.add_node(
        myst_nb_html.HideCodeCellNode, override=True, html=(_open_folded_code, myst_nb_html.depart_HideCellInput)
    )
    app.add_node(nodes.citation, override=True, html=(_open_reference, None))
    app.connect("config-inited", _use_translated_templates)
    app.connect("builder-inited", _configure_theme, priority=100)
    app.connect("builder-inited", _remove_late_assets)
    app.connect("html-page-context", _announce_edition, priority=900)
    app.connect("build-finished", _finish_site)
