"""Read Markdown as an analyst means it: with our rules, and with links elsewhere in a note that stands alone."""

import re
from functools import partial
from itertools import pairwise
from typing import Any

from docutils import nodes
from markdown_it import MarkdownIt
from markdown_it.rules_core import StateCore
from markdown_it.rules_inline import StateInline
from mdit_py_plugins.dollarmath import dollarmath_plugin
from myst_parser.parsers import mdit
from sphinx import addnodes
from sphinx.application import Sphinx
from sphinx.config import Config
from sphinx.transforms.post_transforms import SphinxPostTransform

from taxas_tool.publish import formula_rules
from taxas_tool.publish.extension import formulas, lost_text
from taxas_tool.publish.extension.generated import context

_MULTIPLICATION = re.compile(r"(?<=[\w)%])\*(?=[\w(])")
_PASTED_ITEM = re.compile(r"[•◦▪●·]\s|\w{1,4}[.)]\t")  # Word puts a tab after an item's letter or number


def _read_multiplication(state: StateInline, silent: bool) -> bool:
    """Keep as text the stars of `3*4*5` and `F*(1+i)*n`, which Markdown takes for emphasis. One that ends it stays."""
    if not _MULTIPLICATION.match(state.src, state.pos):
        return False
    stars_before = [delimiter for delimiter in state.delimiters if delimiter.marker == ord("*")]
    if len(stars_before) % 2 == 1:
        return False
    if not silent:
        state.pending += "*"
    state.pos += 1
    return True


def _keep_pasted_items_apart(state: StateCore) -> None:
    """Break the line before each item of a list pasted from Word, which Markdown would run into one paragraph."""
    for block in state.tokens:
        for token, following in pairwise(block.children or []):
            if token.type == "softbreak" and _PASTED_ITEM.match(following.content):
                token.type = "hardbreak"


def _add_parser_rules(app: Sphinx, parser: MarkdownIt, **options: Any) -> None:
    """Give a Markdown parser the usual rules for `$`, and ours."""
    dollarmath_plugin(parser, **options)
    formula_rules.add_rules(parser, partial(formulas.new_label, app))
    lost_text.add_rules(app, parser)
    parser.inline.ruler.before("emphasis", "multiplication", _read_multiplication)
    parser.core.ruler.push("pasted_items", _keep_pasted_items_apart)


def _enable_syntax(_: Sphinx, config: Config) -> None:
    """Turn on `<img>`, whatever the book's `_config.yml` lists."""
    config.myst_enable_extensions = sorted({*config.myst_enable_extensions, "html_image"})


def _is_in_pages(target: str, pages: dict[str, bytes]) -> bool:
    """Tell whether a link's target is one of these pages, or looks like a label in the source of one."""
    page = target.removeprefix("notes/")  # as a bare Jupyter Book names it
    if any(page in (name, name.rpartition(".")[0]) for name in pages):
        return True
    before = r"""(\(|:name: |:label: |["' ])"""
    after = r"""(\)|"|\\n|\n|')"""  # a notebook's JSON spells a line's end as \n
    label = re.compile(f"(?i){before}{re.escape(target)}{after}".encode())
    return any(label.search(source) for source in pages.values())


class LinksElsewhere(SphinxPostTransform):
    """Turns a link into the rest of the book into its text, when one note is rendered alone."""

    default_priority = 1

    def run(self, **_: Any) -> None:
        elsewhere = context(self.app).elsewhere
        if not elsewhere:
            return
        own_labels = {*self.env.domaindata["std"]["anonlabels"], *self.env.domaindata["math"]["objects"]}
        for link in list(self.document.findall(addnodes.pending_xref)):
            page = link["reftarget"].partition("#")[0].removeprefix("./")
            target = page or link["reftarget"]
            if link["refdomain"] == "cite" or target in own_labels or not _is_in_pages(target, elsewhere):
                continue
            link.replace_self(nodes.inline("", "", *link.children) if link.astext() else nodes.Text(target))


def setup(app: Sphinx) -> None:
    # Patch: MyST makes a parser for each page and has no hook to add a rule to it, but it does hand each to this name.
    mdit.dollarmath_plugin = partial(_add_parser_rules, app)  # type: ignore[attr-defined]
    app.connect("config-inited", _enable_syntax)
    app.add_post_transform(LinksElsewhere)
