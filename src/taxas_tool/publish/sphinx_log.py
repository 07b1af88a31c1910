"""Say what Sphinx found wrong in an author's terms: the real file, the cell, the text and a mend."""

import json
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from taxas.language import tr
from taxas_tool.publish.notebooks import Cell, cell_name
from taxas_tool.publish.terminal import ESCAPE

OURS = "taxas"  # the type of a warning that is already in our words
CELL_LINES = 10_000  # MyST-NB numbers a line as its cell times this, plus its line in the cell
_LOCATION = re.compile(r"(?P<path>.*?)(:(?P<line>\d+|None)?)?")
_KIND_IN_TEXT = re.compile(r" \[((?:myst|mystnb|myst-nb|etoc)[\w.]*)\]")  # where MyST gives a warning's type
_QUOTED = re.compile(r"""["'](.+?)["']""")
# docutils gives its warnings no type, and MyST-NB too broad a one. Neither translates them.
_KINDS_BY_TEXT = {
    r"Unknown directive type": "myst.directive_unknown",
    r"Unknown interpreted text role": "myst.role_unknown",
    r"Duplicate (explicit target name|ID)": "label.duplicate",
    r"(Error parsing content block for|Content block expected for) the \"[\w-]*table\"|uniform two-level": "table",
    r"(begin|end) with a transition|separate transitions": "transition",
    r"Too many autonumbered footnote|Unknown target name": "myst.footnote",
    r"No key '.*' found in glue data": "glue.missing",
    r"Found an unexpected `code-cell`": "code-cell",
    r"Problems with \"include\"|Directive \"include\": file not found": "include",
}


@dataclass(frozen=True)
class BuildWarning:
    """A warning of Sphinx, of a library that it runs, or of our extension."""

    kind: str  # its type and subtype, as in `image.not_readable`
    message: str
    location: str  # a path, and perhaps a colon and a line
    subject: str  # the name or the text that it speaks of, if it gives that apart


def code_cell_not_run() -> str:
    """Return the message for a `{code-cell}` in Markdown."""
    return tr(
        "A code cell in Markdown is not run; put the code in a code cell of a notebook (.ipynb), "
        "or start the block with ```python only to show it"
    )


def _kind_of(fault: BuildWarning) -> str:
    for pattern, kind in _KINDS_BY_TEXT.items():
        if re.search(pattern, fault.message):
            return kind
    in_text = _KIND_IN_TEXT.search(fault.message)
    return in_text[1] if in_text else fault.kind


def _missing_name(kind: str, name: str) -> str | None:
    """Return our sentence for a warning that something which a page names does not exist."""
    match kind.split("."):
        case ["image", "not_readable"] if name.startswith("attachment:"):
            name = name.removeprefix("attachment:")
            return tr("The pasted image {name} is not stored in this cell; paste it again", name=name)
        case ["image", "not_readable"]:
            return tr("The image {name} was not found; put it in notes/, and check its name", name=name)
        case ["download", "not_readable"] | ["include"]:
            return tr("The file {name} was not found; put it in notes/, and check its name", name=name)
        case ["ref", "eq"]:
            return tr("No formula has the label {name}; write ({name}) after the $$ that closes it", name=name)
        case ["myst", "xref_missing"] | ["ref", "doc" | "ref" | "numref" | "term" | "any"]:
            return tr(
                "The link to {name} has no target; name a page of _toc.yml, a file in notes/ or a label", name=name
            )
        case ["bibtex", "key_not_found"]:
            return tr(
                "The citation {name} was not found; check that this key is in notes/references.bib, and that the page "
                "ends with its list of references:\n{block}",
                name=name,
                block="```{bibliography}\n:filter: docname in docnames\n```",
            )
        case ["glue", "missing"]:
            return tr("Nothing is glued as {name}; call glue with that name in a cell of the notebook", name=name)
        case ["myst", "directive_unknown" | "role_unknown"]:
            return tr("There is no {name}; check its spelling", name="{" + name + "}")
    return None


def _faulty_structure(kind: str, message: str) -> str | None:
    """Return our sentence for a warning about a page's headings or blocks."""
    levels = re.findall(r"\bH(\d)", message)
    if kind == "myst.header" and "level increase" in message:
        return tr("A heading skips from level {above} to {below}; use fewer #", above=levels[0], below=levels[1])
    match kind:
        case "myst.header" | "toc.no_title":
            return tr("The page has no title; start it with a line like '# Título'")
        case "myst.footnote":
            return tr("A footnote has two texts, or is called from another; give it one, and call it from the text")
        case "label.duplicate":
            return tr("Two places have the same label; give each a label of its own")
        case "table":
            return tr("This table cannot be read; give the block one table, with as many cells in every row")
        case "transition":
            return tr("A rule (---) cannot open or close a page or a section, nor follow another; delete it")
        case "misc.highlighting_failure":
            return tr("This code is not in a language that can be coloured; start its block with ```text")
        case "code-cell":
            return code_cell_not_run()
    return None


def _with_detail(kind: str, detail: str) -> str:
    """Return our sentence for any other warning, followed by the library's."""
    if kind.startswith("myst.directive_"):
        return tr("This block cannot be read; check its first line and its options ({detail})", detail=detail)
    if kind == "myst.topmatter":
        return tr("The lines between --- at the top are not valid settings; delete them ({detail})", detail=detail)
    return tr("The page cannot be made as it is written ({detail})", detail=detail)


def _name_in(subject: str, kind: str, message: str) -> str:
    """Return the name that a library's warning speaks of: given apart, or in quotes, or after a colon."""
    if subject:
        return subject
    quoted: list[str] = _QUOTED.findall(message)
    if not quoted:
        return message.rpartition(": ")[2]
    return quoted[0] if kind == "glue.missing" else quoted[-1]


def _reword(fault: BuildWarning, source: Path) -> tuple[str, str]:
    """Return a warning in an author's words, and the name or text that it speaks of, if any."""
    if fault.kind == OURS:
        return fault.message.replace(str(source), "notes"), fault.subject
    kind = _kind_of(fault)
    message = _KIND_IN_TEXT.sub("", fault.message).strip().replace(str(source), "notes")
    name = _name_in(fault.subject, kind, message).replace(str(source), "").lstrip("/\\").removeprefix("notes/")
    if kind == "myst.xref_missing" and (name.endswith(".ipynb") or (source / f"{name}.md").is_file()):
        return tr("The link to {name} leads to a page that is not in _toc.yml; list it there", name=name), name
    if sentence := _missing_name(kind, name):
        return sentence, name
    subject = f"[^{name}]" if kind == "myst.footnote" else ""
    return _faulty_structure(kind, message) or _with_detail(kind, " ".join(message.split())), subject


def _find_line(lines: list[str], number: int, subject: str) -> int:
    """Return the first line from `number` on that has `subject`, or else the first that has text, or else 0.

    Sphinx gives the line where a paragraph starts, counting from 1, or 0 for none.
    """
    first = max(number, 1)
    numbered = [(place, line) for place, line in enumerate(lines[first - 1 :], first) if line.strip()]
    for place, line in numbered:
        if subject and subject in line:
            return place
    return numbered[0][0] if numbered and number > 0 else 0


def _cell_with(cells: list[Cell], subject: str) -> Cell | None:
    """Return the first cell that shows a text, in its own Markdown or in that of its outputs."""
    for cell in cells:
        shown = ["".join(output.get("data", {}).get("text/markdown", "")) for output in cell.get("outputs", [])]
        if cell["cell_type"] == "markdown":
            shown.append(cell["source"])
        if subject and any(subject in text for text in shown):
            return cell
    return None


def _locate(name: str, content: bytes, line: int, subject: str) -> tuple[str, str]:
    """Return a place in a page, by its line or its cell, and the text there. A `line` of 0 is unknown."""
    file = f"notes/{name}"
    if not name.endswith(".ipynb"):
        lines = content.decode("utf-8-sig", errors="replace").split("\n")
        number = _find_line(lines, line, subject)
        if not number:
            return file, ""
        return tr("{file}, line {line}", file=file, line=str(number)), lines[number - 1]
    notebook = json.loads(content)
    cells = notebook["cells"]
    cell_number, line_in_cell = divmod(line, CELL_LINES)
    cell = cells[cell_number - 1] if 0 < cell_number <= len(cells) else _cell_with(cells, subject)
    if cell is None:
        return file, ""
    lines = cell["source"].splitlines()
    start = len(lines) if cell["cell_type"] == "code" else max(line_in_cell - 1, 1)  # code shows its last line
    number = _find_line(lines, start, subject)
    return f"{file}, {cell_name(notebook, cell)}", lines[number - 1] if number else ""


def explain(
    faults: Iterable[BuildWarning], source: Path, pages: Mapping[str, bytes], names: Mapping[str, str]
) -> list[str]:
    """Return a message for each of a build's warnings.

    `names` gives the real name of a page that was rendered under another.
    """
    page_spelt = {spelling: name for name in pages for spelling in (name, Path(name).stem, f"{name}.rst")}
    messages = []
    for fault in faults:
        message, subject = _reword(fault, source)
        location = _LOCATION.fullmatch(fault.location)
        assert location  # the pattern takes any line
        if name := page_spelt.get(Path(location["path"]).name):
            number = int(location["line"]) if str(location["line"]).isdecimal() else 0
            place, quoted = _locate(names.get(name, name), pages[name], number, subject)
            message = f"{place}: {message}"
            if quoted:
                message += f"\n    {quoted.strip():.200}"
        messages.append(message)
    return list(dict.fromkeys(messages))


def explain_log(log: str, source: Path) -> str:
    """Return the message for a build that failed with no warning."""
    detail = ESCAPE.sub("", log).strip().replace(str(source), "notes")
    return tr("The pages could not be made; check _config.yml and the pages that you changed ({detail})", detail=detail)
