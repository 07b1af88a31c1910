"""Write MyST as the plain Markdown that Jupyter shows. It is parsed as the page is, and written again."""

import re
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from textwrap import indent

from markdown_it import MarkdownIt
from markdown_it.tree import SyntaxTreeNode as Node
from mdit_py_plugins.colon_fence import colon_fence_plugin
from mdit_py_plugins.deflist import deflist_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from mdit_py_plugins.footnote import footnote_plugin
from mdit_py_plugins.myst_blocks import myst_block_plugin
from mdit_py_plugins.myst_role import myst_role_plugin

from taxas.display.blocks import escape
from taxas_tool.publish import formula_rules
from taxas_tool.publish.handout.directives import Lookup, simplified
from taxas_tool.publish.latex import tidied

_UNLABELLED = "-"  # the label of a formula that has a number and no name
_WHOLE_FORMULA = re.compile(rf"\\(begin|end)\{{({formula_rules.NUMBERED})\}}")
_OPENS_A_BLOCK = re.compile(r"(?m)^(\d*)([-+=:%]|(?<=\d)[.)](?=\s))")
_NO_TEXT = ("myst_line_comment", "myst_block_break", "myst_target")
_ALIGNMENTS = {"text-align:right": "--:", "text-align:center": ":-:"}
_HTML_ROLES = {"sub": "sub", "subscript": "sub", "sup": "sup", "superscript": "sup", "kbd": "kbd"}
_HTML_IMAGE = re.compile(r"""(<img\b[^>]*?\bsrc=["'])([^"']+)""")
_IMAGE_CONTENT = re.compile(r"(?<=;base64,)[A-Za-z0-9+/]{200,}")
_TITLED_TARGET = re.compile(r"(?s)(?P<title>.+?)\s*<(?P<target>[^<>]+)>")


@cache
def _parser() -> MarkdownIt:
    parser = MarkdownIt("commonmark").enable("table")
    parser.use(colon_fence_plugin).use(deflist_plugin).use(myst_block_plugin).use(myst_role_plugin)
    parser.use(footnote_plugin, inline=False, move_to_end=False, always_match_refs=True)
    parser.use(dollarmath_plugin, double_inline=True)
    formula_rules.add_rules(parser, lambda: _UNLABELLED)
    parser.validateLink = lambda url: True  # type: ignore[method-assign]  # lets the charts' SVG through
    return parser


def _text(text: str) -> str:
    """Escape text. MathJax reads Jupyter's finished page for `$…$` and `\\(…\\)`, but not across an element."""
    apart = {"\\$": r"<span>\$</span>", "\\\\": "<span>&#92;</span>"}
    return re.sub(r"\\.", lambda escaped: apart.get(escaped[0], escaped[0]), escape(text))


def _code(text: str) -> str:
    ticks = "`" + max(re.findall("`+", text), default="")
    return f"{ticks} {text} {ticks}" if "`" in text else f"`{text}`"


def _hanging(marker: str, body: str) -> str:
    """Return a list's item, whose later lines are indented as far as its first."""
    return marker + indent(body, " " * len(marker)).lstrip()


def _is_product(emphasis: Node) -> bool:
    """Tell whether the stars around a text are those of `3*4*5`."""
    before, after = emphasis.previous_sibling, emphasis.next_sibling
    if before is None or after is None or emphasis.markup != "*":
        return False
    return bool(re.search(r"[\w)%]\Z", before.content) and re.match(r"[\w(]", after.content))


class _Writer:
    """Writes each kind of node by the method `on_KIND`. Any other is written as its children."""

    def __init__(self, lookup: Lookup) -> None:
        self.lookup = lookup

    def write(self, node: Node) -> str:
        if node.type in _NO_TEXT:
            return ""
        method: Callable[[Node], str] = getattr(self, f"on_{node.type}", self.inside)
        return method(node)

    def inside(self, node: Node) -> str:
        return "".join(map(self.write, node.children))

    def blocks(self, node: Node) -> str:
        return "\n\n".join(filter(None, map(self.write, node.children)))

    def document(self, myst: str) -> str:
        return self.blocks(Node(_parser().parse(myst)))

    def phrase(self, myst: str) -> str:
        return self.inside(Node(_parser().parseInline(myst)))

    def on_paragraph(self, node: Node) -> str:
        return _OPENS_A_BLOCK.sub(lambda start: f"{start[1]}&#{ord(start[2])};", self.inside(node))

    def on_heading(self, node: Node) -> str:
        level = int(node.tag.removeprefix("h"))
        return f"{'#' * level} {self.inside(node)}"

    def on_hr(self, _: Node) -> str:
        return "---"

    def on_blockquote(self, node: Node) -> str:
        return "\n".join(f"> {line}".rstrip() for line in self.blocks(node).split("\n"))

    def _items(self, node: Node, markers: list[str]) -> str:
        items = [_hanging(marker, self.blocks(item)) for marker, item in zip(markers, node.children, strict=True)]
        return "\n".join(items)

    def on_bullet_list(self, node: Node) -> str:
        return self._items(node, [f"{node.markup} " for _ in node.children])

    def on_ordered_list(self, node: Node) -> str:
        first = int(node.attrs.get("start", 1))
        return self._items(node, [f"{number}. " for number, _ in enumerate(node.children, first)])

    def on_dl(self, node: Node) -> str:
        return self.blocks(node)

    def on_dt(self, node: Node) -> str:
        return f"**{self.inside(node)}**"

    def on_dd(self, node: Node) -> str:
        return self.on_blockquote(node)

    def on_footnote_reference(self, node: Node) -> str:
        return f"{self.on_footnote_ref(node)} {self.blocks(node)}"

    def on_footnote_ref(self, node: Node) -> str:
        return f"<sup>{self.lookup('footnote', node.meta['label'])}</sup>"

    def on_table(self, node: Node) -> str:
        rows = [row.children for part in node.children for row in part.children]
        lines = [[re.sub(r"(?<!\\)\|", r"\\|", self.inside(cell)) for cell in row] for row in rows]
        lines.insert(1, [_ALIGNMENTS.get(str(cell.attrs.get("style")), ":--") for cell in rows[0]])
        return "\n".join(f"| {' | '.join(line)} |" for line in lines)

    def on_code_block(self, node: Node) -> str:
        return indent(node.content, "    ").rstrip()

    def on_fence(self, node: Node) -> str:
        if node.info.strip() == "math":
            return self._formula(node.content, "")
        if directive := re.match(r"\{([^{}\s]+)\}(.*)", node.info.strip()):
            return self.document(simplified(directive[1], directive[2].strip(), node.content, self.lookup))
        if node.type == "colon_fence":
            return self.document(node.content)
        return f"{node.markup}{node.info}\n{node.content}{node.markup}"

    on_colon_fence = on_fence

    def _formula(self, tex: str, label: str) -> str:
        tex = re.sub(r"\n\s*\n", "\n", tidied(tex)).strip()
        tex = _WHOLE_FORMULA.sub(r"\\\1{\2*}", tex)  # or each line could get a number of MathJax's own
        number = self.lookup("equation", tex if label == _UNLABELLED else label) if label else ""
        if number and r"\tag" not in tex:
            tex = re.sub(r"(\\end\{\w+\*\})?\Z", lambda end: rf" \tag{{{number}}}{end[0]}", tex, count=1)
        return f"$$\n{tex}\n$$"

    def on_math_block(self, node: Node) -> str:
        return self._formula(node.content, node.info)

    on_math_block_label = on_math_block

    def on_math_inline(self, node: Node) -> str:
        return f"${tidied(node.content).strip()}$"

    def on_math_inline_double(self, node: Node) -> str:
        return f"$${tidied(node.content).strip()}$$"

    def on_text(self, node: Node) -> str:
        return _text(node.content)

    on_text_special = on_text

    def on_softbreak(self, _: Node) -> str:
        return "\n"

    def on_hardbreak(self, _: Node) -> str:
        return "<br>"

    def on_code_inline(self, node: Node) -> str:
        return _code(node.content)

    def on_em(self, node: Node) -> str:
        star = r"\*" if _is_product(node) else "*"
        return star + self.inside(node) + star

    def on_strong(self, node: Node) -> str:
        return f"**{self.inside(node)}**"

    def on_html_inline(self, node: Node) -> str:
        return _HTML_IMAGE.sub(lambda image: image[1] + self._image_address(image[2]), node.content)

    def on_html_block(self, node: Node) -> str:
        return self.on_html_inline(node).rstrip().replace("$", "<span>&#36;</span>")

    def _image_address(self, address: str) -> str:
        return address if ":" in address else self.lookup("image", address) or address

    def on_image(self, node: Node) -> str:
        words = "".join(part.content for part in node.walk() if not part.children)
        description = re.sub(r"[\[\]\\\n]", " ", words).replace("$", "&#36;")
        return f"![{description}]({self._image_address(str(node.attrs['src']))})"

    def on_link(self, node: Node) -> str:
        """Write a link to the web. One into the book, which the reader may not have, becomes its text."""
        address = str(node.attrs["href"])
        if re.match(r"(?i)(https?|ftp|mailto):", address):
            return f"[{self.inside(node)}](<{address.replace('$', '%24')}>)"
        return self.inside(node) or _text(self.lookup("ref", address) or address)

    def on_myst_role(self, node: Node) -> str:
        role = node.meta["name"]
        if role == "math":
            return self.on_math_inline(node)
        if role in ("code", "literal", "file", "samp", "command"):
            return _code(node.content)
        if role in _HTML_ROLES:
            return f"<{_HTML_ROLES[role]}>{_text(node.content)}</{_HTML_ROLES[role]}>"
        if role.startswith(("cite", "glue")):
            return self.phrase(self.lookup(role, node.content)) or _text(node.content)
        return _text(self._reference(role, node.content))

    def _reference(self, role: str, content: str) -> str:
        """Return the text of a role that points somewhere, such as `{numref}` or `{term}`, or of an unknown one."""
        titled = _TITLED_TARGET.fullmatch(content)
        target = titled["target"] if titled else content
        if role in ("eq", "math:numref"):
            return f"({self.lookup('eq', target) or target})"
        if role == "numref":
            name = self.lookup("numref", target) or target
            if not titled:
                return name
            number = name.rpartition(" ")[2]
            title = titled["title"].replace("%s", number).replace("{number}", number)
            return title.replace("{name}", self.lookup("ref", target))
        if titled:
            return titled["title"]
        if role in ("ref", "doc"):
            return self.lookup("ref", target) or target
        return content


def sparing_images(convert: Callable[[str], str], markdown: str) -> str:
    """Convert Markdown with each embedded image's content set aside, since a parser is slow to step through it."""
    stand_ins = {content: sha256(content.encode()).hexdigest() for content in _IMAGE_CONTENT.findall(markdown)}
    converted = convert(_IMAGE_CONTENT.sub(lambda content: stand_ins[content[0]], markdown))
    for content, stand_in in stand_ins.items():
        converted = converted.replace(stand_in, content)
    return converted


def plain_markdown(myst: str, lookup: Lookup) -> str:
    """Return MyST as Markdown with no role, directive or label, in which a price is not taken for a formula."""
    return sparing_images(_Writer(lookup).document, myst)
