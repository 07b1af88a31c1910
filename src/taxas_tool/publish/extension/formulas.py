"""Set up a book's formulas, and rewrite each so that the site and the PDF show the same."""

import re

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.config import Config

from taxas_tool.publish.formula_rules import WHOLE_FORMULA
from taxas_tool.publish.latex import tidied

_INNER_ENVIRONMENT = re.compile(r"\\begin\{([^}]+)\}.*?\\end\{\1\}|\\(text[a-z]*|substack)\{[^}]*\}", re.DOTALL)
_AMPERSAND = re.compile(r"(?<!\\)&")


def new_label(app: Sphinx) -> str:
    """Return a label for a numbered formula of the page that is being read, the same in every build."""
    return f"{app.env.docname}-formula-{app.env.new_serialno('formula')}"


def _laid_out(formula: nodes.math_block, tex: str) -> str:
    r"""Return a displayed formula, inside an environment if it has several lines.

    Sphinx would put any formula with a `\\` in `split`, where MathJax allows no `\tag`. It leaves alone one of class
    `amsmath`.
    """
    if r"\begin" in tex:
        tex = re.sub(r"\n\s*\n", "\n", tex)  # a blank line would cut the environment in two
    outside = _INNER_ENVIRONMENT.sub("", tex)
    if not WHOLE_FORMULA.match(tex) and ("\\\\" in outside or _AMPERSAND.search(outside)):
        lines = re.sub(r"\n\s*\n", r" \\\\ ", tex.strip())
        environment = "align*" if _AMPERSAND.search(outside) else "gather*"
        tex = f"\\begin{{{environment}}}{lines}\\end{{{environment}}}"
    if r"\begin" in tex:
        formula["classes"].append("amsmath")
    return tex


def _tidy_formulas(_: Sphinx, doctree: nodes.document) -> None:
    """Rewrite every formula of a page, wherever it came from, for the site and the PDF alike."""
    for formula in [*doctree.findall(nodes.math), *doctree.findall(nodes.math_block)]:
        tex = tidied(formula.astext())
        if "\\\\" not in tex:  # then an & lines nothing up, and between capitals it is a name's, as in O&M
            tex = re.sub(r"(?<=[A-Z])&(?=[A-Z])", r"\\&", tex)
        if isinstance(formula, nodes.math_block):
            tex = _laid_out(formula, tex)
        elif r"\begin" not in tex:
            tex = _AMPERSAND.sub(r"\\&", tex)
        formula.children.clear()
        formula.append(nodes.Text(tex))


def _enable_syntax(_: Sphinx, config: Config) -> None:
    """Turn on formulas, whatever the book's `_config.yml` lists, and keep MathJax away from all other text."""
    config.myst_enable_extensions = sorted({*config.myst_enable_extensions, "amsmath", "dollarmath"})
    # The extension's HTML is of use, but its rule would give each formula a random label.
    config.myst_disable_syntax = sorted({*config.myst_disable_syntax, "amsmath"})
    config.myst_fence_as_directive = sorted({*config.myst_fence_as_directive, "math"})
    config.mathjax3_config = (config.mathjax3_config or {}) | {"startup": {"elements": [".math"]}}


def setup(app: Sphinx) -> None:
    app.connect("config-inited", _enable_syntax)
    app.connect("doctree-read", _tidy_formulas, priority=100)
