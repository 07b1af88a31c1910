"""Make a cell's outputs read well in Jupyter: those saved in the file, and those of the reader's own kernel."""

import sys
from typing import Any

from IPython.core.formatters import DisplayFormatter
from IPython.core.getipython import get_ipython
from markdown_it import MarkdownIt

from taxas.display.blocks import Block
from taxas.language import tr
from taxas.notebook.variables import is_outdated
from taxas_tool.publish.handout.directives import Lookup
from taxas_tool.publish.handout.markdown import plain_markdown, sparing_images

Forms = dict[str, Any]  # of one output, by media type
Answers = dict[str, dict[str, str]]  # what a `Lookup` gave, by kind and name


def _html(markdown: str) -> str:
    parser = MarkdownIt("commonmark").enable("table")
    parser.validateLink = lambda url: True  # type: ignore[method-assign]  # lets the charts' SVG through
    return sparing_images(parser.render, markdown)


def plain_forms(forms: Forms, lookup: Lookup) -> Forms:
    """Return an output with plain Markdown in place of MyST, and with HTML in which MathJax finds no formula."""
    plain = dict(forms)
    if "text/markdown" in forms:
        plain["text/markdown"] = plain_markdown(forms["text/markdown"], lookup)
    if forms.get("text/plain") == repr(Block()):
        plain["text/html"] = _html(plain["text/markdown"])
    elif "$" in forms.get("text/html", ""):
        plain["text/html"] = f'<div class="tex2jax_ignore mathjax_ignore">{forms["text/html"]}</div>'
    return plain


def prepare(answers: Answers) -> None:
    """Make this kernel show outputs as the page does. `answers` has the page's numbers and citations."""
    from taxas_tool.publish import kernel

    kernel.prepare()
    shell: Any = get_ipython()
    formatter = shell.display_formatter

    def lookup(kind: str, name: str) -> str:
        return answers.get(kind, {}).get(name, "")

    def format_plainly(shown: object, *arguments: Any, **options: Any) -> tuple[Forms, dict[str, Any]]:
        if isinstance(shown, Block) and is_outdated(shell.user_ns):
            caution = tr("This still uses the earlier parameters. To use the new ones, choose Run > Run All Cells.")
            print(caution, file=sys.stderr)
        forms, metadata = DisplayFormatter.format(formatter, shown, *arguments, **options)
        return plain_forms(forms, lookup), metadata

    # Patch: IPython's hooks go by an object's type, and any object may show itself as Markdown.
    formatter.format = format_plainly
