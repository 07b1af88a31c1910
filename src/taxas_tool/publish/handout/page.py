"""What a notebook's page has for each of its labels, citations, images and glued values."""

import base64
import mimetypes
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath
from typing import Any
from urllib.parse import unquote

from myst_nb.core.variables import format_plain_text  # type: ignore[import-untyped]
from pybtex.database import Entry, parse_string
from pybtex.style import FormattedEntry
from sphinxcontrib.bibtex.citation_target import parse_citation_targets
from sphinxcontrib.bibtex.style.referencing import format_references
from sphinxcontrib.bibtex.style.template import SphinxReferenceInfo

from taxas.display.blocks import escape, say
from taxas_tool.pages.references import format_reference, reference_markdown
from taxas_tool.publish.extension.abnt import Alphabetical, Citations, register_styles
from taxas_tool.publish.handout.markdown import plain_markdown
from taxas_tool.publish.notebooks import Cell, Notebook, code_cells, glued_forms

_NUMBERS = {"table": "Tabela {}", "figure": "Figura {}", "equation": "{}", "footnote": "{}"}
_ONLY_ON_THE_PAGE = "*Este trecho consta apenas da página e do PDF.*"
_GLUED_ELSEWHERE = "*(valor calculado em outro notebook)*"


def _outputs(cell: Cell) -> Iterator[dict[str, Any]]:
    return (output for output in cell.get("outputs", []) if "data" in output)


def _glued_value(forms: dict[str, Any]) -> str:
    """Return a glued value as Markdown, given its best form and its plain text."""
    form, content = next(iter(forms.items()))
    if form == "image/svg+xml":
        content = base64.b64encode(content.encode()).decode()
    if form.startswith("image/"):
        return f"![](data:{form};base64,{content.strip()})"
    if form == "text/html":
        return re.sub(r"\n\s*", " ", content)
    return escape(content) if form == "text/plain" else str(content)


@dataclass
class PageIndex:
    """Answers a `Lookup` for one notebook, once `survey` has met all that the notebook numbers and cites."""

    notebook: Notebook
    files: dict[str, bytes]  # of notes/, with each reference once
    citation: str  # how to cite the notebook's PDF, as MyST
    numbers: dict[str, dict[str, str]] = field(default_factory=lambda: {kind: {} for kind in _NUMBERS})
    cited: set[str] = field(default_factory=set)
    lists_references: bool = False

    def survey(self, cell: Cell) -> None:
        """Give the next numbers to a cell's tables, figures, equations and footnotes, and note what it cites."""
        texts = [output["data"].get("text/markdown", "") for output in _outputs(cell)]
        if cell["cell_type"] == "markdown":
            texts = ["".join(cell["source"])]
        for text in texts:
            plain_markdown(text, self._note)

    def _note(self, kind: str, name: str) -> str:
        if kind in _NUMBERS:
            numbers = self.numbers[kind]
            numbers.setdefault(name.lower(), _NUMBERS[kind].format(len(numbers) + 1))
        elif kind.startswith("cite"):
            self.cited.update(target.key for target in parse_citation_targets(name))
        elif kind == "bibliography":
            self.lists_references = True
            self.cited.update(name.split())
        return self._included(name) if kind == "include" else ""

    def lookup(self, kind: str, name: str) -> str:
        """Return what the page has for a kind of thing and its name, or nothing."""
        if kind in _NUMBERS:
            return self.numbers[kind].get(name.lower(), "")
        if kind.startswith("cite"):
            return self._citation(kind.partition(":")[2] or "p", name)
        if kind.startswith("glue"):
            return self._glued(kind, name)
        answers: dict[str, Callable[[], str]] = {
            "eq": lambda: self.lookup("equation", name),
            "numref": lambda: self.lookup("table", name) or self.lookup("figure", name) or self._title(name),
            "ref": lambda: self._title(name),
            "bibliography": self._references,
            "image": lambda: self._image(name),
            "include": lambda: self._included(name),
            "taxas": lambda: self._generated(name),
        }
        return answers[kind]()

    @cached_property
    def _entries(self) -> dict[str, Entry]:
        """The cited references, in the order of the list."""
        register_styles()
        entries: dict[str, Entry] = {}
        for name, content in self.files.items():
            if name.endswith(".bib"):
                entries |= dict(parse_string(content.decode(), "bibtex").entries)
        cited = [entry for key, entry in entries.items() if key in self.cited]
        return {entry.key: entry for entry in Alphabetical().sort(cited)}

    def _citation(self, role: str, keys: str) -> str:
        targets = {target.key: target for target in parse_citation_targets(keys)}
        references: list[Any] = []
        for number, (key, entry) in enumerate(self._entries.items(), 1):
            if key in targets:
                place = SphinxReferenceInfo(None, "", "", "", None, targets[key].pre, targets[key].post)  # type: ignore[arg-type]
                references.append((entry, FormattedEntry(key, format_reference(entry), str(number)), place))
        return escape(str(format_references(Citations(), role, references)))

    def _references(self) -> str:
        return say(*(reference_markdown(entry) for entry in self._entries.values())).myst

    def _glued(self, role: str, name: str) -> str:
        if "::" in name:
            return _GLUED_ELSEWHERE
        key, format_spec = name, ""
        if role in ("glue:text", "glue:md") and ":" in name:
            key, format_spec = name.rsplit(":", 1)
        for cell in code_cells(self.notebook):
            for output in _outputs(cell):
                if output.get("metadata", {}).get("scrapbook", {}).get("name") != key:
                    continue
                forms = glued_forms(output)
                if role == "glue:text":
                    return escape(format_plain_text(forms["text/plain"], format_spec))
                return _glued_value(forms)
        return ""

    def _title(self, target: str) -> str:
        """Return the title of a page of the book, or of the section, table or figure that has a label."""
        page, _, label = unquote(target).partition("#")
        stem = re.sub(r"\.(md|ipynb)$", "", PurePosixPath(page).name)
        if content := self.files.get(f"{stem}.md") or self.files.get(f"{stem}.ipynb"):
            heading = re.search(r'(?m)(?:^|")# +([^\\"\n]+)', content.decode(errors="replace"))
            return heading[1].strip() if heading else stem
        name = re.escape(label or page)
        own = "\n".join("".join(cell["source"]) for cell in self.notebook["cells"])
        titled = re.search(rf"(?i)\({name}\)=\s+#+ +(.+)|table\}} +(.+)\n:name: {name}\n", own)
        if titled:
            return titled[1] or titled[2]
        return self.lookup("table", label or page) or self.lookup("figure", label or page)

    def _image(self, address: str) -> str:
        """Return an image of notes/ as an address that holds it, so that the notebook needs no other file."""
        name = unquote(address).removeprefix("./")
        if name not in self.files:
            return ""
        media_type = mimetypes.MimeTypes().guess_type(name)[0] or f"image/{name.rpartition('.')[2].lower()}"
        return f"data:{media_type};base64,{base64.b64encode(self.files[name]).decode()}"

    def _included(self, name: str) -> str:
        return self.files.get(name.removeprefix("./"), b"").decode("utf-8-sig", errors="replace")

    def _generated(self, argument: str) -> str:
        """Return a `{taxas}` directive. Those that offer the site's files give nothing."""
        part = argument.partition(" ")[0]
        if part in ("downloads", "estimates", "package"):
            return ""
        return self.citation if part == "citation" else _ONLY_ON_THE_PAGE
