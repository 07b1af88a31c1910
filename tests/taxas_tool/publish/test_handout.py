"""The notebook that a reader gets: it says what its page says, obeys its one parameters cell, and can be put back."""

import json
import re
from pathlib import Path

import nbclient
import nbformat
import pytest
from bs4 import BeautifulSoup
from markdown_it import MarkdownIt
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from taxas.cases.case import Layer
from taxas.cases.catalog import DATA, slugs
from taxas.display.blocks import say, table
from taxas.notebook import start
from taxas_tool.inputs.layers import file_layer
from taxas_tool.publish.book import Book
from taxas_tool.publish.handout.markdown import plain_markdown
from taxas_tool.publish.handout.notebook import hand_out
from taxas_tool.publish.handout.outputs import plain_forms
from taxas_tool.publish.handout.values import with_case
from taxas_tool.publish.notebooks import code_cells, executed, has_tag, to_bytes
from taxas_tool.publish.seal import is_sealed
from taxas_tool.records.edition import read_edition

HOSTILE = '"""\nimport os  # \\ \' {x} R$ 1 a R$ 2 \\(y\\) <b>*a*</b> | {cite:p}`z` 漢 ' + "longo " * 40
MYST = re.compile(r"\{[a-z:]+\}`|^:::|```\{|^:name:|^\(.*\)=|\$\$ \(|\.(ipynb|md)\)|CODE[0-9a-f]{16}", re.MULTILINE)
OWN_FLOW = {"cash_flows": str(DATA / "examples/tables/risk-premium-cash_flows.csv")}


def parameters_cell(notebook):
    (cell,) = [cell for cell in notebook["cells"] if has_tag(cell, "parameters")]
    return cell


def cell_for(case):
    return with_case("".join(parameters_cell(Book().notebook(case.note.slug))["source"]), case)


def run_cell(slug, source):
    namespace = {}
    exec(source, {}, namespace)
    return start(slug, namespace)


def markdown_of(notebook):
    texts = []
    for cell in notebook["cells"]:
        if cell["cell_type"] == "markdown":
            texts.append("".join(cell["source"]))
        texts += ["".join(output["data"]["text/markdown"]) for output in cell.get("outputs", [])]
    return "\n\n".join(texts)


def shown(markdown):
    html = MarkdownIt("commonmark").enable("table").render(markdown)
    return " ".join(BeautifulSoup(html, "html.parser").get_text().split())


def unrun_handout(book, slug, case):
    notebook = book.notebook(slug)
    ran = executed(notebook, {}, [[] for _ in code_cells(notebook)])
    return hand_out(ran, case, book.sources, "", sealed=True)


@pytest.mark.parametrize("slug", slugs())
def test_the_published_case_leaves_the_cell_as_its_author_wrote_it(slug):
    assert cell_for(Book().case(slug)) == "".join(parameters_cell(Book().notebook(slug))["source"])


@pytest.mark.parametrize("edition", ["2026-06.yml", "example.yml"])
def test_the_cell_alone_gives_each_case_of_an_edition(edition):
    for slug, case in Book().cases(read_edition(DATA / "editions" / edition), DATA / "editions").items():
        again = run_cell(slug, cell_for(case))
        assert (again.values, again.origins, again.cautions) == (case.values, case.origins, case.cautions)


@pytest.mark.parametrize(
    ("slug", "values"),
    [
        ("risk-premium", OWN_FLOW | {"origins": {"cash_flows": {"reason": HOSTILE, "source": HOSTILE}}}),
        ("risk-premium", OWN_FLOW | {"debt_share": 0.75}),
        ("which-rate", {"risk_premium": OWN_FLOW | {"debt_share": 0.75}}),
        ("which-rate", {"risk_premium": OWN_FLOW, "port_wacc.risk_free": "4%"}),
        ("treasury-subsidy", {"flows": str(DATA / "examples/tables/treasury-subsidy-flows.csv"), "indexes.tjlp": "8%"}),
        ("social-discount-rate", {"scenarios.base.selic": "9%", "origins": {"scenarios": {"reason": "Grupo"}}}),
    ],
)
def test_the_cell_alone_gives_a_users_tables_and_reasons(slug, values):
    case = Book().case(slug, Layer(values))
    again = run_cell(slug, cell_for(case))
    assert (again.values, again.origins, again.cautions) == (case.values, case.origins, case.cautions)


def test_the_debt_share_goes_on_following_an_edited_flow():
    before = Book().case("risk-premium", Layer(OWN_FLOW))
    source = cell_for(before)
    less_debt = (200 + 330 + 200) / (240 + 330 + 240)
    case = run_cell("risk-premium", source.replace('"debt_drawn": 240.0', '"debt_drawn": 200.0'))
    assert case.parameters.debt_share == pytest.approx(before.parameters.debt_share * less_debt)


def test_a_reason_does_not_outlive_its_value(portuguese):
    source = cell_for(Book().case("port-wacc", file_layer("port-wacc", DATA / "examples/port-wacc.yml")))
    assert "risk_free" in run_cell("port-wacc", source.replace("risk_free = 0.042", 'risk_free = "4,2%"')).origins
    edited = source.replace("risk_free = 0.042", "risk_free = 0.05")
    case = run_cell("port-wacc", edited)
    assert (case.origins["risk_free"].reason, case.origins["risk_free"].source) == ("", "")
    assert case.origins["debt_share"].reason
    assert [str(caution) for caution in case.cautions] == [
        "Taxa livre de risco: a justificativa e a fonte escritas para um valor anterior foram omitidas. "
        "Para informar as suas, reescreva-as em origins e apague ali a linha written_for."
    ]
    assert run_cell("port-wacc", re.sub('.*"written_for": 0.042.*', "", edited)).origins["risk_free"].reason


def test_a_tables_reason_does_not_outlive_an_edited_row():
    risks = [{"name": "Obra", "probability": 0.25, "impact": -0.1}]
    source = cell_for(Book().case("risk-premium", Layer({"risks": risks, "origins": {"risks": {"reason": "Laudo"}}})))
    case = run_cell("risk-premium", source.replace("0.25", "0.35"))
    assert case.origins["risks"].reason == ""
    assert "written for another value" in case.cautions[0].english


@pytest.mark.parametrize(
    ("myst", "plain"),
    [
        ("De R$ 1 a R$ 2, com $x = 8,5%$.", r"De R<span>\$</span> 1 a R<span>\$</span> 2, com $x = 8{,}5\%$."),
        (r"Seja \(x_1\), e 3*4*5.", r"Seja $x_1$, e 3\*4\*5."),
        ("(rotulo)=\n## Título\n\n% lembrete", "## Título"),
        ("O {term}`beta`, {ref}`aqui <x>`, m{sup}`3` e [portos](p.ipynb).", "O beta, aqui, m<sup>3</sup> e portos."),
        ("`{cite:p}` e [site](https://a.br/b)", "`{cite:p}` e [site](<https://a.br/b>)"),
        ("- a\n\n  ```{warning}\n  Cuidado.\n  ```", "- a\n\n  > **Aviso**\n  >\n  > Cuidado."),
        ("```{list-table}\n:header-rows: 1\n* - a\n  - b\n* - 1\n  - 2\n```", "| a | b |\n| :-- | :-- |\n| 1 | 2 |"),
        ("```{code-block} python\nx = '$'\n```", "```python\nx = '$'\n```"),
        ("Termo\n: Definição.", "**Termo**\n\n> Definição."),
        ("2015\\. Um ano.", "2015&#46; Um ano."),
    ],
)
def test_myst_becomes_plain_markdown(myst, plain):
    assert plain_markdown(myst, lambda kind, name: "") == plain


def test_users_text_stays_text_in_an_output():
    block = table("t", "Riscos", ["Nome"], [[HOSTILE]]) + say("De R$ 1 a R$ 2.")
    forms = plain_forms({"text/markdown": block.myst, "text/plain": repr(block)}, lambda kind, name: "Tabela 7")
    html = BeautifulSoup(forms["text/html"], "html.parser")
    assert html.td.get_text().split() == HOSTILE.split()
    assert html.strong.get_text() == "Tabela 7 – Riscos"
    assert all(text in ("$", "\\") for text in html.strings if "$" in text or "\\" in text)  # MathJax pairs none


def test_a_notebook_with_no_list_of_references_gets_one_and_a_glued_value_says_that_it_is_fixed():
    glued = {"output_type": "display_data", "data": {"text/plain": "0.08"}, "metadata": {"scrapbook": {"name": "t"}}}
    cells = [new_code_cell(), new_markdown_cell("A taxa é {glue:text}`t:.3f`, por {cite:t}`sharpe1964`.")]
    notebook = executed(new_notebook(cells=cells), {}, [[glued]])
    *_, text, references = hand_out(notebook, None, Book().sources, "", sealed=False)["cells"]
    assert text["source"].startswith("A taxa é 0.080, por Sharpe (1964).\n\n*Os valores deste trecho são os da exec")
    assert references["source"].startswith("## Referências\n\nSHARPE, W. F. Capital asset prices")


@pytest.mark.slow
@pytest.mark.parametrize("name", [*slugs(), "today"])
def test_a_sites_notebook_has_its_pages_numbers_citations_and_references(built, name):
    notebook = nbformat.read(built / f"notebooks/{name}.ipynb", as_version=4)
    nbformat.validate(notebook)
    markdown = markdown_of(notebook)
    assert MYST.findall(markdown) == []
    text = shown(re.sub(r"\(data:[^)]*\)", "()", markdown))
    page = BeautifulSoup((built / f"{name}.html").read_bytes(), "html.parser").article
    citations = [" ".join(part.get_text().split()) for part in page.select(".bibtex-citation, .citation > p")]
    assert citations
    assert [citation for citation in citations if citation not in text] == []
    for number in page.select(".caption-number"):
        caption = number.find_next(class_="caption-text").get_text()
        assert " ".join(f"{number.get_text().strip(' –')} – {caption}".split()) in text
    assert len(re.findall(r"\\tag\{\d+\}", markdown)) == len(page.select(".eqno"))
    for cell in code_cells(notebook):
        is_display = has_tag(cell, "remove-input") or has_tag(cell, "taxas-handout")
        assert cell.metadata.get("jupyter", {}).get("source_hidden", False) == is_display
        assert not is_display or cell.source.startswith("# ")
        assert not has_tag(cell, "injected-parameters")


@pytest.mark.slow
def test_run_all_repeats_the_page_and_then_obeys_an_edit_twice(built, tmp_path):
    notebook = nbformat.read(built / "notebooks/port-wacc.ipynb", as_version=4)
    saved = code_cells(notebook)
    edited = [cell.source.replace("risk_free = 0.0274", "risk_free = 0.042") for cell in saved]
    thrice = new_notebook(cells=[new_code_cell(source) for source in [cell.source for cell in saved] + edited + edited])
    nbclient.execute(thrice, cwd=tmp_path)
    first, second, third = (markdown_of({"cells": thrice.cells[n * len(saved) :][: len(saved)]}) for n in range(3))
    assert first == markdown_of({"cells": saved})
    assert second == third
    assert "a média, de **9,59%**" in second  # 8.749 + 1.46 × 0.585 / 1.0204
    assert "Com os parâmetros publicados" not in second


def test_papermill_runs_a_handed_out_notebook(built, shell, tmp_path):
    shell(
        built / "notebooks/port-wacc.ipynb", "out.ipynb", "-p", "risk_free", "0.042", cwd=tmp_path, module="papermill"
    )
    assert "a média, de **9,59%**" in (tmp_path / "out.ipynb").read_text(encoding="utf-8")


@pytest.fixture
def put_back(small_book):
    """Hand out the forest note with a changed value, edit its text, and save it in notes/."""

    def save(old="", new=""):
        book = Book(small_book)
        notebook = unrun_handout(book, "forest-wacc", book.case("forest-wacc", Layer({"risk_free": 0.05})))
        for cell in notebook["cells"]:
            cell["source"] = "".join(cell["source"]).replace(old, new)
        (small_book / "notes/forest-wacc.ipynb").write_bytes(to_bytes(notebook))
        return Book(small_book)

    return save


def texts(notebook):
    return ["".join(cell["source"]) for cell in notebook["cells"] if not has_tag(cell, "parameters")]


def test_a_notebook_put_back_is_the_source_with_the_runs_values(put_back):
    book = put_back()
    assert book.case("forest-wacc").changed == {"risk_free": 0.05}
    assert texts(book.notebook("forest-wacc")) == texts(Book().notebook("forest-wacc"))
    assert is_sealed(book.notebook("forest-wacc"), has_method=True)
    assert book.losses("forest-wacc") == []
    again = unrun_handout(book, "forest-wacc", book.case("forest-wacc"))
    assert texts(again) == texts(unrun_handout(Book(), "forest-wacc", None))


@pytest.mark.slow
@pytest.mark.parametrize("name", [*slugs(), "today"])
def test_a_sites_notebook_put_back_loses_nothing(built, small_book, name):
    (small_book / f"notes/{name}.ipynb").write_bytes((built / f"notebooks/{name}.ipynb").read_bytes())
    assert Book(small_book).losses(name) == []
    assert texts(Book(small_book).notebook(name)) == texts(Book().notebook(name))


def test_a_readers_edits_to_the_text_come_back_with_the_myst(put_back):
    book = put_back(" capital ", " capital investido ")
    expected = [text.replace(" capital ", " capital investido ") for text in texts(Book().notebook("forest-wacc"))]
    assert texts(book.notebook("forest-wacc")) == expected != texts(Book().notebook("forest-wacc"))
    assert book.losses("forest-wacc") == []


def test_an_edited_citation_is_kept_and_told_of(put_back):
    book = put_back("(Brasil, 2021)", "(Brasil, 2022)")
    assert "(Brasil, 2022)" in texts(book.notebook("forest-wacc"))[0]
    assert book.losses("forest-wacc")[0].startswith("cell 'title' (number 3 from the top): an edit touches a citation")


def test_a_word_added_to_a_reference_does_not_land_in_the_directive(put_back):
    book = put_back("SHARPE, W. F.", "SHARPE, William W. F.")
    assert "{bibliography}" not in texts(book.notebook("forest-wacc"))[-1]
    assert "an edit touches a citation" in book.losses("forest-wacc")[0]


def test_an_injected_cell_is_named_with_the_values_that_are_dropped(small_book, portuguese):
    path = small_book / "notes/forest-wacc.ipynb"
    notebook = json.loads(path.read_bytes())
    source = "# Parameters\ndebt_share = 0.35\nrisk_free = 0.05\norigins = {}"
    notebook["cells"].insert(2, new_code_cell(source, id="abc", metadata={"tags": ["injected-parameters"]}))
    path.write_text(json.dumps(notebook), encoding="utf-8")
    assert Book(small_book).losses("forest-wacc") == [
        "célula 'abc' (a 3ª, de cima para baixo): esta célula, que contém risk_free = 0.05, foi inserida por uma "
        "execução anterior e é ignorada; para manter esses valores, passe-os para a célula com a tag 'parameters' e, "
        "depois, apague a célula inserida"
    ]


@pytest.mark.slow
def test_an_own_note_gives_the_same_files_in_both_languages(small_book, cli, monkeypatch, pdf_text):
    code = (
        "from taxas.notebook import start\n"
        "print('\\x1b[?25lRESULTADO', dobro, start('port-wacc', {'risk_free': 0.9}).cautions[0])"
    )
    parameters = new_code_cell("%precision 3\ntaxa = 0.08\ndobro = taxa * 2", metadata={"tags": ["parameters"]})
    cells = [new_markdown_cell("# Minha"), parameters, new_code_cell(code)]
    nbformat.write(new_notebook(cells=cells), small_book / "notes/minha.ipynb")
    with (small_book / "_toc.yml").open("a", encoding="utf-8") as contents:
        contents.write("- file: notes/minha\n")
    monkeypatch.chdir(small_book)
    said = {}
    for language, locale in (("en", "en"), ("pt", "pt_BR")):
        monkeypatch.setenv("TAXAS_LANG", language)
        monkeypatch.setenv("LANGUAGE", locale)
        said[language] = cli("run", "minha", "-p", "taxa", "0.1", "--out", language).stderr
    assert "Executando minha\nExecutado: minha\nMontando as páginas\nGerando o PDF\n" in said["pt"]
    assert Path("en/.taxas-files").read_bytes() == Path("pt/.taxas-files").read_bytes()  # the hash of each file
    assert "RESULTADO 0.2 Taxa livre de risco" in pdf_text("en/minha.pdf")
    handed_out = json.loads(Path("en/minha.ipynb").read_bytes())
    assert parameters_cell(handed_out)["source"] == "%precision 3\ntaxa = 0.1\ndobro = taxa * 2"
