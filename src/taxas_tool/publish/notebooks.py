"""A notebook: as its author saved it, with the outputs of a run, and as the page that Sphinx reads."""

import base64
import hashlib
import json
import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.publish.delimiters import is_one_formula
from taxas_tool.publish.terminal import ESCAPE, as_on_terminal

Notebook = dict[str, Any]
Cell = dict[str, Any]
Output = dict[str, Any]
Outputs = list[list[Output]]  # of each code cell

APPENDIX = "taxas-appendix"  # the id of the cell that lists the parameters of an own note, which are users' text
INJECTED = "injected-parameters"  # the tag of the cell that papermill adds
PLACES = "taxas_places"  # in a notebook's metadata: the ids of all cells in its file, if some were dropped
_NUMPY_SCALAR = re.compile(r"\Anp\.(?:float|u?int|str_)\d*\((.*)\)\Z")  # as in np.float64(0.08)
# The form of an output that goes to both the site and the PDF, best first.
_FORMS = ("text/markdown", "image/svg+xml", "image/png", "image/jpeg", "text/html", "text/latex", "text/plain")


@dataclass(frozen=True)
class Job:
    """A notebook to run, and the values to run it with."""

    notebook: Notebook
    parameters: dict[str, Any]  # papermill injects a method's; an own note has its changes in its parameters cell
    recorded: dict[str, Any]  # what its PDF says that it ran with: those, and an own note's plain defaults
    has_method: bool  # one of the book's notes, as against an author's own notebook
    sealed: bool

    @property
    def injected(self) -> dict[str, Any]:
        """What papermill sets in a cell of its own."""
        return self.parameters if self.has_method else {}


def code_cells(notebook: Notebook) -> list[Cell]:
    return [cell for cell in notebook["cells"] if cell["cell_type"] == "code"]


def has_tag(cell: Cell, tag: str) -> bool:
    return tag in cell["metadata"].get("tags", ())


def cell_name(notebook: Notebook, cell: dict[str, Any]) -> str:
    """Name a cell by its id, and by its place in the author's file."""
    ids = notebook["metadata"].get(PLACES) or [other["id"] for other in notebook["cells"]]
    if cell["id"] not in ids:
        return tr("cell '{id}'", id=cell["id"])
    return tr("cell '{id}' (number {number} from the top)", id=cell["id"], number=ids.index(cell["id"]) + 1)


def parse_notebook(text: str) -> Notebook:
    """Return a notebook in which each cell has an id of its own."""
    notebook: Notebook = json.loads(text)
    cells, seen = [], []
    for number, cell in enumerate(notebook["cells"], 1):
        cell_id = cell.get("id")
        if cell_id and cell_id not in seen:
            cells.append(cell)
        else:
            cells.append(cell | {"id": f"cell-{number}"})
        seen.append(cell_id)
    return {"metadata": {}} | notebook | {"cells": cells, "nbformat_minor": 5}


def with_parameters_cell(notebook: Notebook, rewrite: Callable[[str], str]) -> Notebook:
    """Return a notebook whose parameters cell has its code rewritten."""
    cells = []
    for cell in notebook["cells"]:
        if has_tag(cell, "parameters"):
            cell = cell | {"source": rewrite("".join(cell["source"]))}
        cells.append(cell)
    return notebook | {"cells": cells}


def check_parameters_tag(notebook: Notebook, path: Path) -> None:
    """Refuse the tag `parameters` on a cell that is not code, or on more than one.

    papermill injects a run's values after the first tagged cell, so a second would overwrite them.
    """
    tagged = [cell for cell in notebook["cells"] if has_tag(cell, "parameters")]
    for cell in tagged:
        if cell["cell_type"] != "code":
            problem = tr(
                "the tag 'parameters' is on a {kind} cell; keep it only on the code cell that sets the values",
                kind=cell["cell_type"],
            )
            raise InputError(f"{path}, {cell_name(notebook, cell)}: {problem}")
    if len(tagged) > 1:
        problem = tr(
            "only one cell may be tagged 'parameters'; move its lines into {cell}, and delete it",
            cell=cell_name(notebook, tagged[0]),
        )
        raise InputError(f"{path}, {cell_name(notebook, tagged[1])}: {problem}")


def _is_warning(output: Output) -> bool:
    return output.get("name") == "stderr"


def _line_number(place: re.Match[str]) -> str:
    return tr("line {line}", line=place[1]) + ":"


def warnings(notebook: Notebook, outputs: Outputs) -> Iterator[str]:
    """Yield what each cell wrote to standard error, without the kernel's temporary paths."""
    for cell, shown in zip(code_cells(notebook), outputs, strict=True):
        text = "".join(output["text"] for output in shown if _is_warning(output)).strip()
        if text:
            plain = re.sub(r"(?m)^.*ipykernel_\d+.\d+\.py:(\d+):", _line_number, as_on_terminal(text))
            yield f"{cell_name(notebook, cell)}: {plain:.600}"


def _kept_outputs(outputs: list[Output]) -> list[Output]:
    """Return a cell's outputs less its warnings, with printed text whole: the kernel sends it in pieces, by time."""
    kept: list[Output] = []
    for output in outputs:
        if _is_warning(output):
            continue
        if kept and "text" in output and "text" in kept[-1]:
            kept[-1]["text"] += output["text"]
        else:
            kept.append(dict(output))
    for output in kept:
        if "text" in output:
            output["text"] = as_on_terminal(output["text"])
    return kept


def renumber(notebook: Notebook) -> None:
    """Number the code cells from 1, as a fresh kernel would."""
    for count, cell in enumerate(code_cells(notebook), 1):
        cell["execution_count"] = count
        for output in cell["outputs"]:
            if "execution_count" in output:
                output["execution_count"] = count


def executed(notebook: Notebook, parameters: dict[str, Any], outputs: Outputs) -> Notebook:
    """Return the notebook with its outputs, and no times, paths or warnings, so the same inputs give the same."""
    cells = []
    remaining_outputs = iter(outputs)
    for original in notebook["cells"]:
        metadata = {key: value for key, value in original["metadata"].items() if key not in ("papermill", "execution")}
        cell = original | {"metadata": metadata}
        if cell["cell_type"] == "code":
            cell["outputs"] = _kept_outputs(next(remaining_outputs))
        cells.append(cell)
    metadata = notebook["metadata"] | {
        "papermill": {"parameters": parameters},
        "language_info": {"name": "python", "pygments_lexer": "ipython3"},
    }
    finished = notebook | {"cells": cells, "metadata": metadata}
    renumber(finished)
    return finished


def to_bytes(notebook: Notebook) -> bytes:
    return (json.dumps(notebook, ensure_ascii=False, indent=1, sort_keys=True) + "\n").encode()


def _best_form(forms: dict[str, Any]) -> dict[str, Any]:
    """Return the best of an output's forms, by its media type, or a mark that it has none fit for paper."""
    form = next((form for form in _FORMS if form in forms), None)
    interactive = any(form.startswith("application/") for form in forms)
    if form is None or (form == "text/plain" and interactive):  # then the text is only a placeholder
        return {"text/html": "<interactive-output></interactive-output>"}
    if form == "text/plain":
        return {form: as_on_terminal(forms[form])}
    if form == "text/latex" and not is_one_formula(forms[form]):  # prose with formulas in it
        return {"text/markdown": forms[form]}
    if form.startswith("text/"):
        return {form: ESCAPE.sub("", forms[form])}
    return {form: forms[form]}


def glued_forms(output: Output) -> dict[str, Any]:
    """Return a glued value's best form, and its plain text, which `{glue:text}` reads."""
    forms = {form.removeprefix(_glue_prefix(output)): content for form, content in output["data"].items()}
    kept = _best_form(forms)
    if "text/plain" in forms:
        kept["text/plain"] = _NUMPY_SCALAR.sub(r"\1", as_on_terminal(forms["text/plain"]))
    return kept


def _glue_prefix(output: Output) -> str:
    """Return what `glue(..., display=False)` has put before each media type, to hide the value."""
    return str(output["metadata"]["scrapbook"].get("mime_prefix", ""))


def _one_form(output: Output) -> Output:
    """Return an output in the one form that both the site and the PDF show."""
    if output["output_type"] == "error":  # from a cell tagged raises-exception
        text = as_on_terminal(f"{output['ename']}: {output['evalue']}")
        return {"output_type": "stream", "name": "stdout", "text": text}
    if output["output_type"] == "stream":
        return output
    if output.get("metadata", {}).get("scrapbook"):
        hidden = {_glue_prefix(output) + form: content for form, content in glued_forms(output).items()}
        return output | {"data": hidden}
    return output | {"data": _best_form(output["data"])}


def _pasted_image(forms: dict[str, Any]) -> tuple[str, bytes]:
    """Return a file name and the content for an image that was pasted into a cell."""
    media_type, encoded = next(iter(forms.items()))
    text = "".join(encoded)
    is_svg = text.lstrip().startswith("<")
    content = text.encode() if is_svg else base64.b64decode(text)
    suffix = re.sub(r"^.*/|[^a-z].*$", "", media_type)  # image/svg+xml gives svg
    return f"pasted-{hashlib.sha256(content).hexdigest()[:12]}.{suffix}", content


def is_left_out(notebook: Notebook, cell: Cell, defaults: dict[str, Any]) -> bool:
    """Tell whether a cell is tagged `remove-with-NAME`, and the notebook ran with the parameter NAME changed."""
    parameters = notebook["metadata"].get("papermill", {}).get("parameters", {})
    changed = [name for name, value in parameters.items() if value != defaults.get(name)]
    return any(has_tag(cell, f"remove-with-{name}") for name in changed)


def as_page(
    notebook: Notebook, appendix: str = "", defaults: dict[str, Any] | None = None
) -> tuple[bytes, dict[str, bytes]]:
    """Return a notebook with one form of each output, and the images that were pasted into it, as files."""
    cells, images = [], {}
    for original in notebook["cells"]:
        if is_left_out(notebook, original, defaults or {}):
            continue
        cell = dict(original)
        source = "".join(cell["source"])
        attachments = cell.pop("attachments", {})
        for name in sorted(attachments, reverse=True):  # a name comes before any that it starts with
            if attachments[name]:
                file, content = _pasted_image(attachments[name])
                images[file] = content
                for written in (name, name.replace(" ", "%20")):
                    source = source.replace(f"attachment:{written}", file)
        cell["source"] = source
        if cell["cell_type"] == "code":
            cell["outputs"] = [_one_form(output) for output in cell["outputs"]]
        cells.append(cell)
    if appendix:
        cells.append({"cell_type": "markdown", "id": APPENDIX, "metadata": {}, "source": appendix})
    return to_bytes(notebook | {"cells": cells}), images
