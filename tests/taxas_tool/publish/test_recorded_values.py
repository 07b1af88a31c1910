"""A notebook computes with the values that its PDF records, or is refused by the cell that departs from them."""

import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from taxas import InputError
from taxas.cases.case import Layer
from taxas_tool.publish.book import Book, init
from taxas_tool.publish.build import Builder, own_entry
from taxas_tool.publish.seal import is_sealed
from taxas_tool.publish.watch import Watch

TAGGED = {"tags": ["parameters"]}


@pytest.fixture
def book(tmp_path, monkeypatch):
    """A copy of the book, which is also the current folder."""
    init(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def edit_forest(book, edit):
    """Change the forest note's cells, which start with the title, the parameters and `start`."""
    path = book / "notes/forest-wacc.ipynb"
    notebook = json.loads(path.read_bytes())
    edit(notebook["cells"])
    path.write_text(json.dumps(notebook), encoding="utf-8")


def add_own_note(book, parameters, *cells):
    first = [new_markdown_cell("# Minha"), new_code_cell(parameters, id="values", metadata=TAGGED)]
    nbformat.write(new_notebook(cells=[*first, *cells]), book / "notes/minha.ipynb")
    toc = "format: jb-book\nroot: notes/index\nchapters:\n- file: notes/minha\n"
    (book / "_toc.yml").write_text(toc, encoding="utf-8")


def run_own_note(book, **changes):
    builder = Builder(Book(book))
    return builder._execute(["minha"], {}, [own_entry(builder.book.own_notes["minha"], changes)])["minha"]


@pytest.mark.parametrize("command", ["run forest-wacc -p risk_free 0.07 --out out", "build", "release 1 --site out"])
@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (
            lambda cells: cells.insert(2, new_code_cell("risk_free = 0.0382", id="more", metadata=TAGGED)),
            "cell 'more' (number 3 from the top): only one cell may be tagged 'parameters'; move its lines into cell",
        ),
        (
            lambda cells: cells[0].update(metadata=TAGGED),
            "cell 'title' (number 1 from the top): the tag 'parameters' is on a markdown cell",
        ),
        (lambda cells: cells[1].update(metadata={}), "no cell is tagged 'parameters'"),
    ],
)
def test_a_misplaced_tag_is_refused(book, cli, command, edit, said):
    edit_forest(book, edit)
    done = cli(*command.split())
    assert (done.exit_code, said in done.stderr) == (2, True)


def test_an_own_notes_second_tagged_cell_is_named_and_stops_no_other_note(book, cli):
    add_own_note(book, "taxa = 0.08", new_code_cell("prazo = 10", id="more", metadata=TAGGED))
    done = cli("run", "minha", "-p", "prazo", "5", "--out", "out")
    assert (done.exit_code, "cell 'more' (number 3 from the top): only one cell" in done.stderr) == (2, True)
    assert "minha" in cli("list").stdout


@pytest.mark.slow
def test_a_default_that_the_cell_derives_follows_a_change(book):
    add_own_note(book, "taxa = 0.08\ndobro = taxa * 2", new_code_cell("print(dobro)"))
    assert run_own_note(book, taxa=0.1)["cells"][-1]["outputs"][0]["text"] == "0.2\n"


def test_moving_the_parameters_cell_breaks_the_seal_so_no_cached_output_is_used(book):
    assert is_sealed(Book(book).notebook("forest-wacc"), has_method=True)
    edit_forest(book, lambda cells: cells.insert(2, cells.pop(1)))
    assert not is_sealed(Book(book).notebook("forest-wacc"), has_method=True)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (
            lambda cells: cells.insert(2, new_code_cell("risk_free = 0.05", id="more")),
            r"cell 'more' \(number 3 from the top\): risk_free becomes 0.05, but the PDF would record 0.07",
        ),
        (
            lambda cells: cells.insert(2, cells.pop(1)),
            r"cell 'start' .*: the case has risk_free = 0.0382, but the PDF would record 0.07",
        ),
    ],
)
def test_a_note_whose_kernel_has_other_values_is_refused(book, edit, said):
    edit_forest(book, edit)
    builder = Builder(Book(book))
    with pytest.raises(InputError, match=said):
        builder.note(builder.book.case("forest-wacc", Layer({"risk_free": 0.07})))


@pytest.mark.slow
def test_an_own_note_may_convert_a_parameter_but_not_replace_it(book):
    converts = new_code_cell("%precision 3\nimport numpy\nfluxos = numpy.array(fluxos) * 2\ntaxa /= 100")
    add_own_note(book, "taxa = 8\nfluxos = (1, 2)\nanos = {1: 2}", converts, new_code_cell("taxa = 0.05", id="more"))
    with pytest.raises(InputError, match=r"cell 'more' \(number 4 from the top\): taxa becomes 0.05"):
        run_own_note(book, taxa=10)


def snapshot(code="", cases=None, **variables):
    return {"variables": variables, "cases": cases or {}, "code": code}


@pytest.mark.parametrize("code", ["taxa = 2", "for taxa in (1, 2): pass", "taxa = 1\ntaxa += 1", "from m import *"])
def test_each_way_of_replacing_a_parameter_is_refused(code):
    with pytest.raises(InputError, match="here: taxa becomes 2"):
        Watch({"taxa": 1}, has_method=False).check_cell(snapshot(code, taxa=2), "here")


def test_after_start_a_variable_is_free_and_so_is_a_second_case_but_the_notes_own_is_not():
    watch = Watch({"taxa": 1, "origins": {}}, has_method=True)
    watch.check_cell(snapshot(cases={"case": {"taxa": 1}}, taxa=1), "start")
    watch.check_cell(snapshot(cases={"case": {"taxa": 1}, "other": {"taxa": 2}}, taxa=2), "scenario")
    with pytest.raises(InputError, match="varied: the case has taxa = 2"):
        watch.check_cell(snapshot(cases={"case": {"taxa": 2}}), "varied")
    with pytest.raises(InputError, match="end: the case has taxa = 2"):
        watch.check_end(snapshot(cases={"renamed": {"taxa": 2}}), "end")


@pytest.mark.slow
def test_a_glued_value_reaches_the_text_whether_or_not_it_is_displayed(book, cli, pdf_text):
    code = (
        "from IPython.display import Markdown\nfrom myst_nb import glue\nglue('t', taxa, display=False)\n"
        "glue('m', Markdown('texto **colado**'), display=False)\nglue('p', 31416)"
    )
    prose = "A taxa é {glue:text}`t:.3f` ao ano, por {glue:text}`p` dias, com {glue:md}`m`."
    add_own_note(book, "taxa = 0.08", new_code_cell(code), new_markdown_cell(prose))
    assert cli("run", "minha", "-p", "taxa", "0.1", "--out", "out").exit_code == 0
    text = pdf_text("out/minha.pdf")
    assert "A taxa é 0.100 ao ano, por 31416 dias, com texto colado." in text
    assert (text.count("31416"), text.count("colado")) == (2, 1)
    assert "0.100" in (book / "out/index.html").read_text(encoding="utf-8")


def test_a_copys_own_estimates_count_in_its_source_and_cache_keys(book):
    installed = Book().software(), Builder(Book()).key()
    assert (Book(book).software(), Builder(Book(book)).key()) == installed
    with (book / "data/today/port-wacc.yml").open("a", encoding="utf-8") as estimate:
        estimate.write("debt_share: 0.5\n")
    assert Book(book).software() != installed[0]
    assert Builder(Book(book)).key() != installed[1]
