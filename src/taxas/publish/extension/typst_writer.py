"""Turn each page's resolved doctree into Typst, with Sphinx's own numbers. An unknown node fails the build."""

import base64
from pathlib import Path

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.util import logging

from taxas.publish.extension.generated import context
from taxas.publish.typst_text import legible, math, prose, quote

_WRAPPERS = {
    "emphasis": "#emph[{}]",
    "strong": "#strong[{}]",
    "subscript": "#sub[{}]",
    "superscript": "#super[{}]",
    "block_quote": "#quote(block: true)[{}]",
    "legend": "#source[{}]",
    **dict.fromkeys(("document", "inline", "compound", "title", "caption", "term", "definition", "entry"), "{}"),
    **dict.fromkeys(("list_item", "citation_reference"), "{}"),
    **dict.fromkeys(("target", "comment", "label", "index", "system_message", "HideCodeCellNode"), ""),
}
_NOT_IN_PRINT = {"cell_input", "toctree-wrapper", "downloads"}
_LINE = 100  # characters across a table; the template shrinks the type of a wider one


class Writer:
    """Each method returns Typst markup for the node that it is named after; `assets/template.typ` styles it."""

    def __init__(self, app: Sphinx, docname: str) -> None:
        self.env, self.docname = app.env, docname

    def write(self, node: nodes.Node) -> str:
        if not isinstance(node, nodes.Element):
            return prose(node.astext())
        if _NOT_IN_PRINT.intersection(node["classes"]) or node.get("nb_element") == "cell_code_source":
            return ""
        if node.tagname in _WRAPPERS:
            return _WRAPPERS[node.tagname] and _WRAPPERS[node.tagname].format(self.inside(node))
        if method := getattr(self, f"on_{node.tagname}", None):
            return str(method(node))
        logging.getLogger(__name__).warning(
            f"a '{node.tagname}' element cannot go into the PDF: {node.astext():.60}", location=self.docname
        )
        return ""

    def inside(self, node: nodes.Element, skip: int = 0) -> str:
        return "".join(map(self.write, node.children[skip:]))

    def anchors(self, node: nodes.Element) -> str:
        return "".join(f"#anchor({quote(f'{self.docname}#{name}')})" for name in node["ids"])

    def number(self, node: nodes.Element, kind: str) -> int:
        return self.env.toc_fignumbers[self.docname][kind][node["ids"][0]][0]

    def on_section(self, node: nodes.section) -> str:
        number = self.env.toc_secnumbers[self.docname].get(f"#{node['ids'][0]}", ())
        title = prose(".".join(map(str, number)) + ". " if number else "") + self.write(node[0])
        start = "" if number else f"#anchor({quote(f'{self.docname}#')})"
        return f"#section({len(number)})[{title}][{start}{self.anchors(node)}]\n{self.inside(node, 1)}\n"

    def on_paragraph(self, node: nodes.paragraph) -> str:
        """A paragraph that ends in a colon stays on the page of what it introduces."""
        return ("#lead-in[{}]" if node.astext().endswith(":") else "{}#parbreak()").format(self.inside(node))

    def on_container(self, node: nodes.container) -> str:
        return "" if "source" in node["classes"] else self.inside(node)  # a source line is set with its table

    def on_admonition(self, node: nodes.Element) -> str:
        return f"#notice[{self.write(node[0])}][{self.inside(node, 1)}]"

    def on_bullet_list(self, node: nodes.Element, function: str = "list") -> str:
        return f"#{function}({''.join(f'[{self.write(item)}],' for item in node.children)})"

    def on_enumerated_list(self, node: nodes.Element) -> str:
        return self.on_bullet_list(node, "enum")

    def on_definition_list(self, node: nodes.Element) -> str:
        items = (
            f"terms.item[{self.write(item[0])}][{self.inside(item, 1)}],"
            for item in node.findall(nodes.definition_list_item)
        )
        return f"#terms({''.join(items)})"

    def on_citation(self, node: nodes.citation) -> str:
        return f"#reference[{self.anchors(node)}{self.inside(node)}]"

    def on_literal(self, node: nodes.literal) -> str:
        return f"#code({quote(legible(node.astext()))})"

    def on_literal_block(self, node: nodes.literal_block) -> str:
        return f"#raw({quote(legible(node.astext()))}, block: true)"

    def on_math(self, node: nodes.math) -> str:
        return f"#math.equation(alt: {quote(node.astext())}, ${math(node.astext())}$.body)"

    def on_math_block(self, node: nodes.math_block) -> str:
        tex, number = node.astext(), node.get("number") or "none"
        return f"#formula({number}, {quote(tex.strip())}, ${math(tex)}$)[{self.anchors(node)}]"

    def on_reference(self, node: nodes.Element) -> str:
        address = node.get("refuri") or f"#{node.get('refid', '')}"
        if ":" in address.partition("#")[0]:
            return f"#link({quote(address)})[{self.inside(node)}]"
        page, _, name = address.partition("#")
        target = quote(f"{page.removesuffix('.html') or self.docname}#{name}")
        return f"#go-to({target})[{self.inside(node)}]" if page else f"#link(label({target}))[{self.inside(node)}]"

    on_number_reference = on_reference

    def on_image(self, node: nodes.image) -> str:
        kind, _, content = node["uri"].partition(";base64,")
        data = base64.b64decode(content) if content else Path(self.env.srcdir, node["candidates"]["*"]).read_bytes()
        is_svg = kind.endswith(("svg+xml", ".svg")) or b"<svg" in data[:500]
        literal = quote(data.decode()) if is_svg else f"({','.join(map(str, data))})"
        return f"#image(bytes({literal}), width: 100%, alt: {quote(node.get('alt') or 'Figura')})"

    def on_figure(self, node: nodes.figure) -> str:
        picture, *rest = (self.write(child) for child in node.children)
        if not rest:
            return picture
        caption = prose(f"Figura {self.number(node, 'figure')} – ") + rest[0]
        return f"#chart[{self.anchors(node)}{caption}][{picture}][{''.join(rest[1:])}]"

    def on_table(self, node: nodes.table) -> str:
        rows = [list(row.findall(nodes.entry)) for row in node.findall(nodes.row)]
        head, *body = ["".join(f"[{''.join(map(self.cell, entry.children))}]," for entry in row) for row in rows]
        aligns = "".join("right," if "text-right" in entry["classes"] else "left," for entry in rows[0])
        texts = [[entry.astext() for entry in row] for row in rows]
        widths = _widths(list(zip(*texts, strict=True)))
        lines = sum(max(len(text) // (width - 1) + 1 for text, width in zip(row, widths, strict=True)) for row in texts)
        caption = "none"
        if isinstance(node[0], nodes.title):
            number = prose(f"Tabela {self.number(node, 'table')} – ")
            caption = f"[{self.anchors(node)}{number}{self.write(node[0])}]"
        after = node.next_node(descend=False, siblings=True)
        source = self.inside(after) if isinstance(after, nodes.container) and "source" in after["classes"] else ""
        columns = "".join(f"{width}," for width in widths)
        return f"#data({caption}, {lines}, ({columns}), ({aligns}), ({head}), ({''.join(body)}))[{source}]"

    def cell(self, node: nodes.Node) -> str:
        return self.inside(node) if isinstance(node, nodes.paragraph) else self.write(node)


def _widths(columns: list[tuple[str, ...]]) -> list[int]:
    """Return each column's width in characters. Text gives way to fit the line, but no word or number is split."""
    needed = [2 + min(22, max(len(word) for text in texts for word in text.split(" "))) for texts in columns]
    wanted = [
        2 + max(min(len(heading) // 2, 14), min(max(map(len, cells), default=0), 60)) for heading, *cells in columns
    ]
    extra = [max(0, want - need) for need, want in zip(needed, wanted, strict=True)]
    granted = min(1, max(0, _LINE - sum(needed)) / max(1, sum(extra)))
    return [need + int(granted * more) for need, more in zip(needed, extra, strict=True)]


def _write_page(app: Sphinx, doctree: nodes.document, docname: str) -> None:
    if (shared := context(app)).downloads:  # only `taxas` makes PDFs
        shared.pages[docname] = Writer(app, docname).write(doctree)


def setup(app: Sphinx) -> None:
    app.connect("doctree-resolved", _write_page, priority=900)
