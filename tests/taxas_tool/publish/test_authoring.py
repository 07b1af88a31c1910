"""What an analyst writes reaches the site and the PDF, or fails in their own terms."""

import base64
import io
import json
import re
from pathlib import Path
from xml.etree.ElementTree import XML

import nbformat
import pytest
from bs4 import BeautifulSoup
from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.text import Text
from PIL import Image
from pypdf import PdfReader

from taxas_tool.files.pdf import open_pdf
from taxas_tool.publish.book import init
from taxas_tool.publish.kernel import prepare
from taxas_tool.publish.verify.pages import BODY

pytestmark = pytest.mark.slow


def add_notebook(book, name, text):
    """Add a notebook whose cells each follow a line `%% md`, `%% py` or `%% parameters`."""
    Image.new("RGB", (8, 8), "navy").save(dot := io.BytesIO(), "PNG")
    (book / "notes/ponto.png").write_bytes(dot.getvalue())
    cells, parts = [], re.split(r"(?m)^%% (\w+)\n", text)[1:]
    for number, (kind, source) in enumerate(zip(parts[::2], parts[1::2], strict=True), 1):
        make = nbformat.v4.new_markdown_cell if kind == "md" else nbformat.v4.new_code_cell
        cells.append(make(source.strip(), id=f"c{number}", metadata={"tags": [kind] * (kind == "parameters")}))
        if "attachment:colada.png" in source:
            cells[-1]["attachments"] = {"colada.png": {"image/png": base64.b64encode(dot.getvalue()).decode()}}
    nbformat.write(nbformat.v4.new_notebook(cells=cells), book / f"notes/{name}.ipynb")
    toc = book / "_toc.yml"
    toc.write_text(toc.read_text(encoding="utf-8") + f"- file: notes/{name}\n", encoding="utf-8")


@pytest.fixture(scope="module")
def specimen(tmp_path_factory, shell):
    init(book := tmp_path_factory.mktemp("specimen"))
    toc = "format: jb-book\nroot: notes/index\nchapters:\n- file: notes/forest-wacc\n  title: Título do sumário\n"
    (book / "_toc.yml").write_text(toc, encoding="utf-8")
    (book / "notes/index.md").write_text("# Início\n", encoding="utf-8")
    (book / "notes/apoio.py").write_text("BETA = 0.9", encoding="utf-8")
    (book / "notes/dados.csv").write_text("a,b", encoding="utf-8")
    (book / "notes/references (2).bib").write_bytes((book / "notes/references.bib").read_bytes())
    add_notebook(book, "especime", Path(__file__).with_name("specimen.txt").read_text(encoding="utf-8"))
    edition = "version: x\ndate: 2027-03-01\ntitle: 'T </title><i id=MARK>x</i>'\npublisher: Órgão\n"
    (book / "e.yml").write_text(edition, encoding="utf-8")
    shell("build", "--edition", "e.yml", cwd=book)
    return book


def test_the_specimens_pdf_and_html_have_the_same_text_in_the_same_order(specimen):
    site = specimen / "_build/site"
    article = BeautifulSoup((site / "especime.html").read_bytes(), "html.parser").article
    for hidden in article.select(".cell_input, .headerlink, .math, .downloads, .fn-bracket, .citation > .label"):
        hidden.decompose()
    for numbered in article.select("ol"):
        for number, item in enumerate(numbered.find_all("li", recursive=False), int(numbered.get("start", 1))):
            item.insert(0, f"{number}.")
    letters = []

    def keep(text, matrix, text_matrix, font, _size):
        """Leave out the header, the footer and the formulas, which are not text on the site."""
        y = text_matrix[5] * matrix[3] + matrix[5]
        if font and "NewCM" not in font["/BaseFont"] and BODY[1] < y < BODY[3]:
            letters.append(text)

    for page in PdfReader(site / "pdf/especime.pdf").pages:
        page.extract_text(visitor_text=keep)
    printed, shown = "".join(letters), article.get_text()
    printed, shown = (
        printed[printed.index("Texto com") : printed.rindex("O código de verificação depende")],
        shown[shown.index("Texto com") :],
    )
    assert re.sub(r"[\s•‣:–\xad]", "", printed) == re.sub(r"[\s:]", "", shown)


def test_the_specimen_is_as_written(specimen, pdf_text):
    site = specimen / "_build/site"
    text = pdf_text(site / "pdf/especime.pdf")
    for written in ("de R$ 10 a R$ 20, de US$5 a US$7, de $10 a $20", "(R$/MWh)", "3. Terceiro.", "<b>a</b> & $b$"):
        assert written in text
    assert "lembrete" not in text
    assert all(part in text.replace(" ", "") for part in ("3*4*5", "60%+41%", "ocorteaomeio"))
    assert "total Rodovia 3 1.2597 301.0" in text  # 1.08³
    assert "Anexo técnico" in pdf_text(site / "pdf/book.pdf")
    assert "Título do sumário" in (site / "index.html").read_text(encoding="utf-8")
    assert not any("<i id=MARK>" in page.read_text(encoding="utf-8") for page in site.glob("*.html"))
    assert [path.read_bytes() for path in site.glob("_downloads/*/dados.csv")] == [b"a,b"]
    pages = open_pdf((site / "pdf/especime.pdf").read_bytes(), "")
    widths = [box[2] - box[0] for page in pages for item in page.get_objects([3]) if (box := item.get_bounds())]
    assert widths[:5] == pytest.approx([30, 6, 6, 60, 459 / 4], abs=0.1)  # a pixel is 3/4 of a point


def test_an_own_note_is_listed_run_and_recorded(specimen, shell, pdf_text):
    assert "especime" in shell("list", cwd=specimen).stdout
    flags = ["-p", "taxa", "10%", "-p", "anos", "2", "-p", "fluxos", "[1, 2]", "-p", "nome", '*a* "{b}']
    assert (
        "Changed: taxa = 0.1 (in the notebook: 0.08)"
        in shell("run", "especime", *flags, "-o", "x", cwd=specimen).stderr
    )
    text = pdf_text(specimen / "x/especime.pdf")
    assert 'total *a* "{b} 2 1.2100 3.0' in text
    assert "Ver os portos" in text
    assert "não consegue refazer o cálculo a partir do caderno instalado" in text
    (entry,) = json.loads(PdfReader(specimen / "x/especime.pdf").attachments["record.json"][0])["own"]
    assert entry["parameters"] == {"taxa": 0.1, "anos": 2, "nome": '*a* "{b}', "fluxos": [1, 2]}
    report = json.loads(shell("verify", "x/especime.pdf", "--json", cwd=specimen, status=1).stdout)
    assert (report["status"], report["results_agree"], len(report["differences"])) == ("unconfirmed", None, 1)


@pytest.mark.parametrize(
    ("arguments", "said"),
    [
        ("run especime -p txa 1% -o y", "Did you mean 'taxa'"),
        ("run especime -p anos dois -o y", "anos: 'dois' is not a number"),
        ("run especime -p fluxos 1 -o y", "write a list"),
        ("run especim -o y", "Did you mean 'especime'"),
        ("calc especime", "use `taxas run especime"),
    ],
)
def test_an_own_note_refuses_bad_input(specimen, cli, monkeypatch, arguments, said):
    monkeypatch.chdir(specimen)
    done = cli(*arguments.split())
    assert (done.exit_code, said in done.stderr) == (2, True)


def test_what_is_unsupported_names_the_file_the_cell_the_text_and_a_mend(small_book, shell):
    faults = {
        "### Premissas": "A heading skips from level 1 to 3; use fewer #\n    ### Premissas",
        "Antes.\n\n![Mapa](mapa.png)": "The image mapa.png was not found; put it in notes/, and check its name\n"
        "    ![Mapa]",
        "![Mapa](attachment:m.png)": "The pasted image m.png is not stored in this cell; paste it again",
        "![Mapa](https://example.org/m.png)": "The image https://example.org/m.png is on the web; save it in notes/",
        r"Seja $a_{b}_{c}$.": r"The formula a_{b}_{c} cannot be shown: it has double subscripts",
        r"Seja $\inventado{x}$.": r"The formula \inventado{x} cannot be shown: \inventado is not a known command",
        "[Ver](nenhuma.md)": "The link to nenhuma.md has no target",
        "<video src='a.mp4'></video>": "The HTML element <video> cannot go into the PDF",
        "```{notta}\nx\n```": "There is no {notta}",
    }
    cells = "".join(f"%% md\n{text}\n" for text in faults)
    cells += "%% py\nimport numpy\nnumpy.log(0)\n%% md\n|a|b|\n|-|-|\n| 1 | 2 | 3 |\n"
    cells += "%% py\nimport pandas\npandas.DataFrame([[1 / 3] * 20])"
    add_notebook(small_book, "minha", f"%% md\n# Minha\n%% parameters\na = 1\n{cells}")
    said = shell("run", "minha", "-p", "a", "2", "--out", "x", cwd=small_book, status=1).stderr
    for number, message in enumerate(faults.values(), 3):
        assert f"notes/minha.ipynb, cell 'c{number}' (number {number} from the top): {message}" in said
    assert "The row | 1 | 2 | 3 | has more cells than its table has headings" in said
    assert "cell 'c14' (number 14 from the top): This table is too wide" in said
    assert "cell 'c12' (number 12 from the top): line 2: RuntimeWarning: divide by zero" in said
    assert not re.search("Traceback|index.ipynb|tmp", said)


def test_a_changed_file_or_module_changes_the_output(small_book, shell, pdf_text):
    add_notebook(
        small_book, "receita", "%% md\n# Receita\n%% py\nimport apoio\nprint(open('../r.csv').read(), apoio.X)"
    )
    for data, module in (("111", "X = 1"), ("222", "X = 1"), ("222", "X = 2")):
        (small_book / "r.csv").write_text(data, encoding="utf-8")
        (small_book / "notes/apoio.py").write_text(module, encoding="utf-8")
        shell("build", cwd=small_book)
        assert f"{data} {module[-1]}" in pdf_text(small_book / "_build/site/pdf/book.pdf")
    assert "Up to date" in shell("build", cwd=small_book).stderr


@pytest.mark.parametrize("command", ["calc", "export -o x.xlsx", "compare"])
def test_a_command_that_ignores_the_parameters_cell_says_so(small_book, edit_cell, cli, monkeypatch, command):
    edit_cell(small_book / "notes/forest-wacc.ipynb", "parameters", lambda source: source + "\ndebt_share = 0.5")
    monkeypatch.chdir(small_book)
    assert cli(*command.split(), "forest-wacc").stderr.count("this command ignores debt_share") == 1


@pytest.mark.parametrize("parse_math", [True, False])
def test_a_price_in_a_chart_is_text_and_a_formula_is_still_one(monkeypatch, parse_math):
    monkeypatch.setattr(Text, "_preprocess_math", Text._preprocess_math)
    monkeypatch.setattr("pandas.set_option", lambda *_: None)
    prepare()
    figure = Figure()
    figure.text(0, 0, "De R$ 10 a US$ 20", parse_math=parse_math)
    figure.text(0, 0.5, "$R$ e $x_1$", parse_math=True)
    with rc_context({"svg.fonttype": "none"}):
        figure.savefig(drawn := io.StringIO(), format="svg")
    price, formula = ("".join(text.itertext()) for text in XML(drawn.getvalue()).iterfind(".//{*}text"))
    assert (price, sorted("".join(formula.split()))) == ("De R$ 10 a US$ 20", sorted("Rex1"))
