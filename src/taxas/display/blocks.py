"""Prose, tables and notices that read well in Jupyter, on the site and in the PDF."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

# An escaped cell that lets its column align right.
_NUMERIC = re.compile(
    r"""
    \**                                  # bold
    (
        [−+-]? (R\\\$\xa0[−+]?)?         # a sign, the currency
        \d[\d.,]*
        (% | \xa0p\.p\. | \xa0milh\w+)?  # a unit
        ([;\s].{0,20})?                  # a few more words or numbers
      | n\.d\. | em\ branco | –          # or no number
    )?
    \**
    (\ \(era\ .+\))?                     # what a changed cell was
    """,
    re.VERBOSE,
)


class Markup(str):
    """Text that is already Markdown. Any other text in a table is escaped."""


@dataclass(frozen=True)
class Block:
    """A piece of a page. Blocks add up, and a cell shows the one that it ends with."""

    myst: str = ""  # for the book, with captions and labels
    plain: str = ""  # for Jupyter, which does not read MyST

    def __add__(self, other: "Block") -> "Block":
        return Block(f"{self.myst}\n\n{other.myst}".strip(), f"{self.plain}\n\n{other.plain}".strip())

    def __repr__(self) -> str:
        return "<trecho do Caderno de Taxas>"

    def _repr_markdown_(self) -> str:
        return self.myst or " "

    def _repr_html_(self) -> str:
        from markdown_it import MarkdownIt

        parser = MarkdownIt("commonmark", {"html": False}).enable("table")
        parser.validateLink = lambda url: True  # type: ignore[method-assign]  # lets the charts' SVG through
        html: str = parser.render(self.plain)
        return html.replace("$", "<span>$</span>")  # or Jupyter reads two prices as a formula


def join(blocks: Iterable[Block]) -> Block:
    """Return blocks one after the other, as one."""
    return sum(blocks, Block())


def escape(text: object) -> Markup:
    """Make text safe inside a line of Markdown. Everything that a user wrote goes through here."""
    if isinstance(text, Markup):
        return text
    line = re.sub(r"[\r\n]+", " ", str(text))
    escaped = re.sub(r"[\\`*_{}<>#|$&~]", r"\\\g<0>", line)
    return Markup(escaped.replace("[", "&#91;").replace("]", "&#93;"))  # after a backslash, they enclose a formula


def literal(text: str) -> Markup:
    """Make text safe at the start of a line too, where `1.`, `-` or `:::` would open a list or a directive."""
    return Markup(re.sub(r"^(\d*)([!-%'-/:-@^])", lambda start: f"{start[1]}&#{ord(start[2])};", escape(text)))


def paragraphs(text: str) -> Block:
    """Return a user's text with its paragraphs, which a blank line parts, and its other line breaks."""
    return say(*("\\\n".join(map(literal, paragraph.splitlines())) for paragraph in text.split("\n\n")))


def strong(text: object) -> Markup:
    """Return text, escaped, in bold."""
    return Markup(f"**{escape(text)}**")


def _escape_dollars(text: str) -> str:
    """Escape each dollar sign that is not yet escaped, so that two prices make no formula."""
    return re.sub(r"(?<!\\)\$", r"\\$", text)


def say(*paragraphs: str) -> Block:
    """Return paragraphs of Markdown. A dollar sign here is money, never math."""
    text = "\n\n".join(_escape_dollars(paragraph) for paragraph in paragraphs if paragraph)
    return Block(text, text)


def bullets(items: Iterable[str]) -> Block:
    """Return a list with a bullet for each line of Markdown."""
    return say("\n".join(f"- {item}" for item in items))


def notice(title: str, body: Block, kind: str = "warning") -> Block:
    """Return a titled box. `kind` is the class of a MyST admonition, which sets its colour."""
    quoted = "\n".join(f"> {line}" for line in f"**{title}**\n\n{body.plain}".splitlines())
    return Block(f"::::{{admonition}} {title}\n:class: {kind}\n\n{body.myst}\n::::", quoted)


def annex(title: str, body: Block) -> Block:
    """Return a section that the site and the PDF move to the end of the page. Jupyter shows it in place."""
    return Block(f"::::{{container}} annex\n{title}\n\n{body.myst}\n::::", f"**{title}**\n\n{body.plain}")


def _grid(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    """Return a Markdown table. Columns of numbers align right, save the first; no rows give a row of dashes."""
    cells = [[escape(cell) for cell in row] for row in rows]
    if not cells:
        cells = [[Markup("–") for _ in header]]
    alignments = []
    for index, column in enumerate(zip(*cells, strict=True)):
        is_numeric = all(_NUMERIC.fullmatch(cell) for cell in column)
        alignments.append("--:" if is_numeric and index > 0 else ":--")
    lines: list[Sequence[str]] = [[escape(heading) for heading in header], alignments, *cells]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def table(
    name: str, caption: str, header: Sequence[str], rows: Iterable[Sequence[object]], source: str = "cálculo próprio"
) -> Block:
    """Return a numbered table with its source line. `name` is its label; columns of numbers align right."""
    grid = _grid(header, rows)
    caption = _escape_dollars(caption)
    source = _escape_dollars(f"Fonte: {source.rstrip('.')}.")
    return Block(
        f":::{{table}} {caption}\n:name: {name}\n\n{grid}\n:::\n\n:::{{container}} source\n{source}\n:::",
        f"**{caption}**\n\n{grid}\n\n{source}",
    )


def image(name: str, caption: str, address: str, alt: str, source: str) -> Block:
    """Return a numbered figure with its alternative text and source line."""
    caption = _escape_dollars(caption)
    source = _escape_dollars(f"Fonte: {source}.")
    return Block(
        f':::{{figure}} {address}\n:name: {name}\n:alt: "{alt}"\n\n{caption}\n\n{source}\n:::',
        f"**{caption}**\n\n![{alt}]({address})\n\n{source}",
    )
