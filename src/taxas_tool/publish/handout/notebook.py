"""Rewrite an executed notebook for its reader: one parameters cell, plain Markdown and collapsed display code."""

from functools import partial

from taxas import __version__
from taxas.cases.case import Case
from taxas_tool.inputs.parameters_cell import literal
from taxas_tool.publish.handout.markdown import plain_markdown
from taxas_tool.publish.handout.outputs import Answers, plain_forms
from taxas_tool.publish.handout.page import PageIndex
from taxas_tool.publish.handout.returned import ADDED, DISPLAY_HEADING, with_original
from taxas_tool.publish.handout.values import with_case
from taxas_tool.publish.notebooks import (
    PLACES,
    Cell,
    Notebook,
    has_tag,
    is_left_out,
    renumber,
    with_parameters_cell,
)

_KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
_INSTALL = (
    "**Como executar.** Instale o programa `taxas`, versão {version}, como explica a página “Como instalar o programa” "
    "do site do Caderno de Taxas. Na mesma janela de comandos, digite `python -m pip install jupyterlab` e, depois, "
    "`python -m jupyterlab`, e abra este arquivo."
)
_EDIT = "Edite a célula de parâmetros e escolha *Run* > *Run All Cells*."
_RUN = "Para refazer as contas, escolha *Run* > *Run All Cells*."
_COLLAPSED = "Clique em uma célula recolhida para ver o seu código."
_OTHER_FILES = "Se o notebook lê outros arquivos, peça-os ao autor."
_GLUED = "*Os valores deste trecho são os da execução original, e não mudam quando o notebook é executado de novo.*"
_PREPARE = """\
# Numeração das tabelas e citações, como no site
from taxas.publish.jupyter import prepare

prepare({answers})"""


def _added_cell(kind: str, name: str, source: str) -> Cell:
    cell = {"cell_type": kind, "id": f"taxas-{name}", "metadata": {"tags": [ADDED]}, "source": source}
    return cell | {"outputs": []} if kind == "code" else cell


def _collapsed(cell: Cell) -> Cell:
    return cell | {"metadata": cell["metadata"] | {"jupyter": {"source_hidden": True}}}


def _how_to_run(notebook: Notebook, sealed: bool) -> Cell:
    has_parameters = any(has_tag(cell, "parameters") for cell in notebook["cells"])
    sentences = [_INSTALL.format(version=__version__), _EDIT if has_parameters else _RUN, _COLLAPSED]
    if not sealed:
        sentences.append(_OTHER_FILES)
    return _added_cell("markdown", "how-to-run", "> " + " ".join(sentences))


def _plain_text_cell(cell: Cell, page: PageIndex) -> Cell:
    myst = "".join(cell["source"])
    plain = plain_markdown(myst, page.lookup)
    if "{glue" in myst:
        plain += f"\n\n{_GLUED}"
    return with_original(cell, plain)


def _plain_code_cell(cell: Cell, page: PageIndex, answers: Answers) -> Cell:
    """Return a cell with plain outputs, and add to `answers` what the page had for them."""

    def lookup(kind: str, name: str) -> str:
        answer = page.lookup(kind, name)
        answers.setdefault(kind, {})[name] = answer
        return answer

    outputs = []
    for output in cell["outputs"]:
        outputs.append(output | {"data": plain_forms(output["data"], lookup)} if "data" in output else output)
    plain = cell | {"outputs": outputs}
    if has_tag(cell, "parameters"):
        return plain | {"metadata": {key: value for key, value in cell["metadata"].items() if key != "jupyter"}}
    is_display = any(has_tag(cell, tag) for tag in ("remove-input", "remove-cell", "remove_input", "remove_cell"))
    if not is_display:
        return plain
    source = "".join(cell["source"])
    if not source.lstrip().startswith("%%"):  # a cell magic must come first
        plain["source"] = DISPLAY_HEADING + source
    return _collapsed(plain)


def hand_out(notebook: Notebook, case: Case | None, files: dict[str, bytes], citation: str, sealed: bool) -> Notebook:
    """Return an executed notebook as its reader gets it. An author's own note has its values in its cell already.

    `files` are those of notes/, and `citation` says in MyST how to cite the notebook's PDF.
    """
    if case:
        notebook = with_parameters_cell(notebook, partial(with_case, case=case))
    page = PageIndex(notebook, files, citation)

    def is_off_the_page(cell: Cell) -> bool:
        is_removed = any(has_tag(cell, tag) for tag in ("remove-cell", "remove-output"))
        return is_removed or is_left_out(notebook, cell, case.note.defaults if case else {})

    for cell in sorted(notebook["cells"], key=is_off_the_page):  # what the page shows keeps the page's numbers
        page.survey(cell)

    answers: Answers = {}
    cells = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            cells.append(_plain_text_cell(cell, page))
        elif cell["cell_type"] == "code":
            cells.append(_plain_code_cell(cell, page, answers))
        else:
            cells.append(cell)
    if page.cited and not page.lists_references:
        references = plain_markdown("## Referências\n\n```{bibliography}\n```", page.lookup)
        cells.append(_added_cell("markdown", "references", references))

    preparation = _added_cell("code", "prepare", _PREPARE.format(answers=literal(answers)))
    cells = [_how_to_run(notebook, sealed), _collapsed(preparation), *cells]
    metadata = {key: value for key, value in notebook["metadata"].items() if key != PLACES}
    finished = notebook | {"cells": [dict(cell) for cell in cells], "metadata": metadata | {"kernelspec": _KERNEL}}
    renumber(finished)
    return finished
