"""Turn each page's resolved doctree into Typst, with Sphinx's own numbers. An unknown node fails the build."""

import base64
from pathlib import Path
from typing import TypeGuard

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.locale import admonitionlabels

from taxas.language import tr
from taxas_tool.publish.extension.faults import refuse
from taxas_tool.publish.extension.generated import context
from taxas_tool.publish.extension.html_input import LINE_BREAK
from taxas_tool.publish.extension.typst_images import image
from taxas_tool.publish.extension.typst_tables import grid
from taxas_tool.publish.latex import FormulaError, check_formula
from taxas_tool.publish.typst_math import math
from taxas_tool.publish.typst_text import legible, prose, quote

# The Typst that goes around a node's content.
_WRAPPERS = {
    "emphasis": "#emph[{}]",
    "strong": "#strong[{}]",
    "subscript": "#sub[{}]",
    "superscript": "#super[{}]",
    "block_quote": "#quote(block: true)[{}]",
    "legend": "#source[{}]",
    "attribution": '#align(right)[#"— "{}]',
    "rubric": "#lead-in(strong[{}])",
    "line": "{}#linebreak()",
    "line_block": "#block[{}]",
    "transition": "#rule()",
}
_CONTENT_ONLY = {
    *("document", "inline", "compound", "title", "caption", "term", "definition", "entry", "list_item"),
    *("citation_reference", "glossary", "abbreviation", "title_reference"),
}
_NOTICES = {
    *("admonition", "attention", "caution", "danger", "error", "hint", "important", "note", "seealso", "tip"),
    *("warning", "topic", "sidebar"),
}
_ANCHORS_ONLY = {"target", "comment", "label", "index", "system_message", "HideCodeCellNode"}
_PLACES_OWN_ANCHORS = {"section", "figure", "table", "math_block", "citation", "footnote"}
_CLASSES_NOT_IN_PRINT = {"cell_input", "toctree-wrapper", "downloads"}


def _on_one_line(node: nodes.Node) -> str:
    return " ".join(node.astext().split())


def _is_source_line(node: nodes.Node | None) -> TypeGuard[nodes.container]:
    """Tell whether a node is the "Fonte:" line that follows a table."""
    return isinstance(node, nodes.container) and "source" in node["classes"]


class Writer:
    """Writes one page as Typst markup, which `assets/template.typ` styles. `on_NAME` writes the node of that name."""

    def __init__(self, app: Sphinx, docname: str) -> None:
        self.env = app.env
        self.docname = docname

    def write(self, node: nodes.Node) -> str:
        """Return the markup of any node, after the anchors that links to it need."""
        if not isinstance(node, nodes.Element):
            return prose(node.astext())
        if _CLASSES_NOT_IN_PRINT.intersection(node["classes"]) or node.get("nb_element") == "cell_code_source":
            return ""
        name = node.tagname
        anchors = "" if name in _PLACES_OWN_ANCHORS else self.anchors(node)
        if name in _ANCHORS_ONLY:
            return anchors
        if name in _CONTENT_ONLY:
            return anchors + self.inside(node)
        if name in _WRAPPERS:
            return anchors + _WRAPPERS[name].format(self.inside(node))
        if name in _NOTICES:
            return anchors + self.notice(node)
        if method := getattr(self, f"on_{name}", None):
            return anchors + str(method(node))
        if name == "problematic":  # docutils has warned of it
            return ""
        message = tr(
            "'{text:.60}' is in a form that the PDF lacks ({form}); write it as a paragraph, a list or a table",
            text=_on_one_line(node),
            form=name,
        )
        return self.leave_out(node, message)

    def leave_out(self, node: nodes.Element, message: str, text: str = "") -> str:
        """Warn of a node, which fails the build once all pages are written, and return no markup for it."""
        refuse(message, node, text)
        return ""

    def inside(self, node: nodes.Element, skip: int = 0) -> str:
        """Return the markup of a node's children, less the first `skip`."""
        return "".join(map(self.write, node.children[skip:]))

    def label(self, anchor: str) -> str:
        """Return the quoted name that an anchor of this page has in the whole book. "" is the top of the page."""
        return quote(f"{self.docname}#{anchor}")

    def anchors(self, node: nodes.Element) -> str:
        return "".join(f"#anchor({self.label(name)})" for name in node["ids"])

    def number(self, node: nodes.Element, kind: str) -> int:
        """Return the number that the site gives a table or a figure."""
        return self.env.toc_fignumbers[self.docname][kind][node["ids"][0]][0]

    def on_section(self, node: nodes.section) -> str:
        number = self.env.toc_secnumbers[self.docname].get(f"#{node['ids'][0]}", ())
        prefix = ".".join(map(str, number)) + ". " if number else ""
        title = prose(prefix) + self.write(node[0])
        anchors = self.anchors(node)
        is_page_title = not number and node is node.parent.next_node(nodes.section)  # a later top heading is not
        if is_page_title:
            anchors = f"#anchor({self.label('')})" + anchors
        heading = f"#section({len(number)}, {str(is_page_title).lower()})[{title}][{anchors}]"
        return f"{heading}\n{self.inside(node, skip=1)}\n"

    def on_paragraph(self, node: nodes.paragraph) -> str:
        """Write a paragraph. One that ends in a colon stays on the page of what it introduces."""
        if node.astext().endswith(":"):
            return f"#lead-in[{self.inside(node)}]"
        return f"{self.inside(node)}#parbreak()"

    def on_container(self, node: nodes.container) -> str:
        if "signature" in node["classes"]:
            return f"#signature({self.items(node)})"
        return "" if _is_source_line(node) else self.inside(node)  # `on_table` writes a source line

    def notice(self, node: nodes.Element) -> str:
        """Write a box, under its own title or under the name of its kind."""
        if node.children and isinstance(node[0], nodes.title):
            return f"#notice[{self.write(node[0])}][{self.inside(node, skip=1)}]"
        return f"#notice[{prose(str(admonitionlabels.get(node.tagname, '')))}][{self.inside(node)}]"

    def on_raw(self, node: nodes.raw) -> str:
        """Write a line break, the only HTML that `html_input` leaves. Markdown gives each one in LaTeX as well."""
        if LINE_BREAK.fullmatch(node.astext()) or node.astext().strip() == "\\\\":
            return "#linebreak()" if "html" in node["format"] else ""
        return self.leave_out(node, tr("Raw {form} cannot go into the PDF; write it in Markdown", form=node["format"]))

    def on_footnote_reference(self, node: nodes.footnote_reference) -> str:
        return f"#super(link(label({self.label(node['refid'])}))[{self.inside(node)}])"

    def on_footnote(self, node: nodes.footnote) -> str:
        return f"#endnote[{self.anchors(node)}{prose(node[0].astext())}][{self.inside(node, skip=1)}]"

    def items(self, node: nodes.Element) -> str:
        """Return a list's items as Typst arguments."""
        return "".join(f"[{self.write(item)}]," for item in node.children)

    def on_bullet_list(self, node: nodes.bullet_list) -> str:
        return f"#list({self.items(node)})"

    def on_enumerated_list(self, node: nodes.enumerated_list) -> str:
        return f"#enum(start: {int(node.get('start', 1))}, {self.items(node)})"

    def on_definition_list(self, node: nodes.definition_list) -> str:
        items = []
        for item in node.children:
            names = (self.write(child) for child in item.children if isinstance(child, nodes.term))
            texts = (self.write(child) for child in item.children if not isinstance(child, nodes.term))
            items.append(f"terms.item[{prose(', ').join(names)}][{''.join(texts)}],")
        return f"#terms({''.join(items)})"

    def on_citation(self, node: nodes.citation) -> str:
        return f"#reference[{self.anchors(node)}{self.inside(node)}]"

    def on_literal(self, node: nodes.literal) -> str:
        return f"#code({quote(legible(node.astext()))})"

    def on_literal_block(self, node: nodes.literal_block) -> str:
        return f"#raw({quote(legible(node.astext()))}, block: true)"

    def formula(self, node: nodes.Element) -> str:
        """Return a node's LaTeX as Typst's math."""
        try:
            check_formula(node.astext())
            return math(node.astext())
        except FormulaError as error:
            written = " ".join((node.rawsource or node.astext()).split())
            message = tr("The formula {formula:.200} cannot be shown: {reason}", formula=written, reason=str(error))
            return self.leave_out(node, message, written)

    def on_math(self, node: nodes.math) -> str:
        return f"#math.equation(alt: {quote(node.astext())}, ${self.formula(node)}$.body)"

    def on_math_block(self, node: nodes.math_block) -> str:
        number = node.get("number") or "none"
        return f"#formula({number}, {quote(node.astext().strip())}, ${self.formula(node)}$)[{self.anchors(node)}]"

    def on_reference(self, node: nodes.Element) -> str:
        """Write a link to the web, to this page, or to another page, which `go-to` makes only if the PDF has it."""
        address = node.get("refuri") or f"#{node.get('refid', '')}"
        page, _, anchor = address.partition("#")
        text = self.inside(node)
        if ":" in page:
            return f"#link({quote(address)})[{text}]"
        if not page:
            return f"#link(label({self.label(anchor)}))[{text}]"
        docname = page.removesuffix(".html") or self.docname
        return f"#go-to({quote(f'{docname}#{anchor}')})[{text}]"

    on_number_reference = on_reference

    def on_download_reference(self, node: nodes.Element) -> str:
        return self.inside(node)  # the file is on the site

    def on_image(self, node: nodes.image) -> str:
        address, _, embedded = node["uri"].partition(";base64,")
        if not embedded:
            if "://" in address:
                message = tr(
                    "The image {name} is on the web; save it in notes/, since a build has no network", name=address
                )
                return self.leave_out(node, message, address)
            path = Path(self.env.srcdir, node["candidates"].get("*", address))
            if not path.is_file():
                return ""  # Sphinx has said so
        try:
            return image(node, base64.b64decode(embedded) if embedded else path.read_bytes())
        except ValueError as error:
            return self.leave_out(node, str(error))

    def on_figure(self, node: nodes.figure) -> str:
        picture = self.write(node[0])
        legend = "".join(self.write(child) for child in node.children[1:] if not isinstance(child, nodes.caption))
        caption = node.next_node(nodes.caption)
        if caption is None:
            return self.anchors(node) + picture + legend
        number = prose(f"Figura {self.number(node, 'figure')} – ")
        return f"#chart[{self.anchors(node)}{number}{self.write(caption)}][{picture}][{legend}]"

    def on_table(self, node: nodes.table) -> str:
        """Write a table with its caption, if it has one, and with the source line that follows it."""
        following = node.next_node(descend=False, siblings=True)
        source = self.inside(following) if _is_source_line(following) else ""
        if not isinstance(node[0], nodes.title):
            return f"{self.anchors(node)}#data(none, {grid(node, self.cell)})[{source}]"
        number = prose(f"Tabela {self.number(node, 'table')} – ")
        caption = f"[{self.anchors(node)}{number}{self.write(node[0])}]"
        return f"#data({caption}, {grid(node, self.cell)})[{source}]"

    def cell(self, entry: nodes.Element) -> str:
        """Return a table cell's content, with breaks only between its paragraphs."""
        parts = [
            self.inside(child) if isinstance(child, nodes.paragraph) else self.write(child) for child in entry.children
        ]
        return "#parbreak()".join(parts)


def _write_page(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    """Hand a page's Typst to the build, which may then start a PDF."""
    shared = context(app)
    if not shared.is_bare:
        shared.pages[docname] = Writer(app, docname).write(doctree)
        shared.on_page()


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _write_page, priority=900)
