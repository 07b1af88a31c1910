"""Markdown as economists paste it is shown as they meant it, or is refused with its place and its mend."""

import json

import nbformat
import pytest
from bs4 import BeautifulSoup

from taxas.display.blocks import paragraphs, table
from taxas_tool.errors import BuildError
from taxas_tool.publish.book import Book
from taxas_tool.publish.delimiters import escape_prices, is_one_formula
from taxas_tool.publish.extension.generated import Context
from taxas_tool.publish.site import render
from taxas_tool.records.edition import read_edition
from taxas_tool.records.record import Record

# What is typed, and what the page shows, with each formula between ‹ and ›. None is "as typed".
SHOWN = {
    r"Seja \( d = \frac{1}{2} \), \(n\), \(VPL\) e \(1 + r\).": r"Seja ‹d = \frac{1}{2}›, ‹n›, ‹VPL› e ‹1 + r›.",
    r"\[ e = \frac{3}{4} \]": r"‹e = \frac{3}{4}›",
    "A fórmula:\n\\[\nV = a\n+ b\n- c\n\\]\nonde": "A fórmula: ‹V = a + b - c› onde",
    "1. Passo:\n   $$\n   x\n   - 1\n   $$": "Passo: ‹x - 1›",
    "> \\[\n> a\n> + b\n> \\].": "‹a + b .›",
    r"Logo $$y$$ e \[x^2\] e \begin{equation*}z\end{equation*}.": (
        r"Logo ‹y› e ‹x^2› e ‹\begin{equation*}z\end{equation*}› ."
    ),
    "Seja\n\\begin{equation}a\\label{eq:a}\\end{equation}\nem \\eqref{eq:a}.": (
        r"Seja ‹\begin{equation}a\end{equation}› em (1)."
    ),
    "\\begin{align}\na &= 1 \\\\\n\nb &= 2\n\\end{align}": r"‹\begin{align} a &= 1 \\ b &= 2 \end{align}›",
    r"$$a &= 1 \\ b &= 2 \tag{3}$$": r"‹\begin{align*}a &= 1 \\ b &= 2 \tag{3}\end{align*}›",
    "```math\na^2\n```": "‹a^2›",
    r"$1.234,56 \times 8,75\%$ e $O&M$": r"‹1.234{,}56 \times 8{,}75\%› e ‹O\&M›",
    r"\(1\) Disse \[sic\], \[1\], \[...\], \[n = 30\] e \(ver nota\).": (
        "(1) Disse [sic], [1], [...], [n = 30] e (ver nota)."
    ),
    r"\[2010-2019\]": "[2010-2019]",
    "De MR$ 10 a MR$ 20, de r$ 10 a r$ 20, com $x$.": "De MR$ 10 a MR$ 20, de r$ 10 a r$ 20, com ‹x›.",
    "| Em kR$ ou BRL$ |\n|-|\n| $10 a $20 |": "Em kR$ ou BRL$ $10 a $20",
    r"F*(1+i)*n, receita*taxa*prazo e C:\dados\taxa.xlsx": None,
    "se *ênfase* e **3*4*5**": "se ênfase e 3*4*5",
    "1. um\n1. dois": "um dois",
}
USERS_TEXTS = [
    r"[x = a^2]",
    "[\nV = 1\n]",
    "(a^2\n) b",
    r"\(x\) \[y^2\] \frac{1}{2} $z$",
    "[^a] ~~b~~ [@c]\n#Dd",
    "a\tb\nc\td",
]
# What is typed from line 3 on, the line that is named, and how the message starts.
REFUSED = [
    ("Um\ne dois[^q].", 4, "The footnote [^q] has no text"),
    ("A[^d]\n\n[^d]: um\n[^d]: dois", 3, "A footnote has two texts"),
    ("Um^[uma nota no meio do texto]", 3, "A footnote cannot stand within its paragraph"),
    ("$\\beta$\ne \\beta", 4, "This line has LaTeX outside a formula"),
    (r"[ V = \frac{a}{b} ]", 3, "This line has LaTeX outside a formula"),
    ("$1,08^10$", 3, "The formula 1,08^10 cannot be shown: ^ takes one character only; write ^{10}"),
    ("$(1+i)^(1/12)$", 3, "The formula (1+i)^(1/12) cannot be shown: ^ takes one character only; write ^{1/12}"),
    (r"$\euro$", 3, r"The formula \euro cannot be shown: \euro is not a known command"),
    ("$$ a\n\nTexto.\n\n$$ b $$", 3, "The formula a Texto. $$ b cannot be shown: it has a $ inside it"),
    ("Ano\tValor\n2020\t1,5", 3, "These lines look like a table pasted from Excel or Word"),
    ("| a | b |\n|---|\n| 1 | 2 |", 3, "This table is not read as one"),
    ("|a|\n|-|\n|1|2|", 5, "The row |1|2| has more cells"),
    ("```{list-table}\n* - a\n  - b\n* - c\n```", 3, "This table cannot be read"),
    ("É de 10\n% ao ano.", 4, "A line that starts with % is a comment"),
    ("se a<b e c>d", 3, "<b e c> is read as HTML"),
    (r"<p>$\beta$</p>", 3, "Formulas and Markdown are not read inside HTML"),
    ("<!-- sem fim\n\nTexto.", 3, "This comment is not closed"),
    ("[@sharpe1964]", 3, "[@sharpe1964] is not read as a citation"),
    ("![a](minha figura.png)", 3, "The address of this link or image has a space"),
    ("~~não~~", 3, "Text cannot be struck through"),
    ("#Título", 3, "A heading needs a space"),
    ("#### Quatro", 3, "A heading skips from level 1 to 4"),
    ("Um\ne {cite:p}`ninguem`", 4, "The citation ninguem was not found"),
    ("{ref}`nenhures`", 3, "The link to nenhures has no target"),
    ("[a](#nada)", 3, "The link to nada has no target"),
    ("[a](fora.md)", 3, "The link to fora leads to a page that is not in _toc.yml"),
    ("{eq}`nenhuma`", 3, "No formula has the label nenhuma"),
    ("{foo}`x`", 3, "There is no {foo}"),
    ("![a](falta.png)", 3, "The image falta.png was not found"),
    ("```{include} falta.md\n```", 3, "The file falta.md was not found"),
    ("```{taxas} sumary\n```", 3, "{taxas} has no part 'sumary'. Did you mean 'summary'?"),
    ("```{note}\n```", 3, "The page cannot be made as it is written (Content block expected"),
]


def build(pages, bib="", on_warning=pytest.fail):
    record = Record(kind="book", imprint=read_edition().imprint, status="draft", software={}, entries=[])
    context = Context(record, {None: []}, on_warning=on_warning)
    support = Book().support | {"fora.md": b"# Fora", "mais.bib": bib.encode()}
    site = render(Book(), {name: text.encode() for name, text in pages.items()}, support, context)
    return site, context.pages


def refusals(pages, bib=""):
    with pytest.raises(BuildError) as error:
        build(pages, bib)
    return str(error.value)


def text_of(element):
    for formula in element.select(".math"):
        for number in formula.select(".eqno"):
            number.decompose()
        formula.string = f"‹{formula.get_text().strip()[2:-2].strip()}›"
    return " ".join(element.get_text().split())


def boxed(text):
    return f"`````{{container}} sample\n\n{text}\n`````\n\n"


PAGES = {
    "index.md": "# Autor\n\n" + "".join(map(boxed, SHOWN)),
    "users.md": "# Usuário\n\n"
    + "".join(boxed(paragraphs(text).myst) for text in USERS_TEXTS)
    + table("t", "T", ["[a^2]"], [[text] for text in USERS_TEXTS]).myst,
    "word.md": '# Word\n\n•\tum\n•\tdois\n\n10\u202f% <B>forte</B> <a href="https://example.org">sítio</a>\n',
}


@pytest.fixture(scope="module")
def made():
    return build(PAGES)


def test_formulas_are_formulas_and_the_rest_is_text(made):
    samples = BeautifulSoup(made[0]["index.html"], "html.parser").select(".sample")
    assert [text_of(sample) for sample in samples] == [shown or typed for typed, shown in SHOWN.items()]


def test_a_users_text_never_becomes_a_formula(made):
    site, typst = made
    page = BeautifulSoup(site["users.html"], "html.parser")
    as_typed = [" ".join(text.split()) for text in USERS_TEXTS]
    assert [text_of(sample) for sample in page.select(".sample")] == as_typed
    assert [text_of(cell) for cell in page.select("td")] == as_typed
    assert "#formula" not in typst["users"]
    assert b'"elements": [".math"]' in site["index.html"]  # or MathJax would look for \( in any text


def test_what_word_leaves_reaches_the_pdf(made):
    typst = made[1]["word"]
    for part in (
        '#"• um"#linebreak()#"• dois"',
        "10\xa0%",
        '#strong[#"forte"]',
        '#link("https://example.org")[#"sítio"]',
    ):
        assert part in typst


def test_the_pages_are_the_same_in_another_build_and_language(made, portuguese, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "pt_BR")
    assert build(PAGES) == made


def test_what_would_be_lost_or_garbled_is_refused_by_its_line():
    pages = {f"p{number}.md": f"# Título\n\n{text}\n" for number, (text, _, _) in enumerate(REFUSED)}
    said = refusals({"index.md": "# Início\n"} | pages)
    expected = [f"notes/p{number}.md, line {line}: {start}" for number, (_, line, start) in enumerate(REFUSED)]
    assert [message for message in expected if message not in said] == []


def test_what_earlier_releases_left_out_by_rule_still_builds_and_is_named():
    cells = [nbformat.v4.new_markdown_cell("# Nota", id="a"), nbformat.v4.new_raw_cell("Texto", id="b")]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    said = []
    page = "# Início\n\nFeito ✅\n\n1. um\n5. cinco\n\n[^z]: Solta.\n"
    build({"index.md": page, "nota.ipynb": json.dumps(notebook)}, on_warning=said.append)
    expected = [
        "notes/index.md, line 3: The PDF's fonts lack the character ✅ (U+2705)",
        "notes/index.md, line 6: Item 5 of this list would be printed as 2",
        "notes/index.md, line 8: The text never calls the footnote [^z]",
        "notes/nota.ipynb, cell 'b' (number 2 from the top): A Raw cell is not shown",
    ]
    assert [message[: len(start)] for message, start in zip(sorted(said), expected, strict=True)] == expected


@pytest.mark.parametrize(
    ("bib", "said"),
    [
        ("@article{a, title={T}}", "line 3: The reference a is incomplete; in its .bib file, add: year, journal"),
        ("@book{a, title={T} year={2000}}", "notes/mais.bib cannot be read; check its braces and commas"),
    ],
)
def test_a_faulty_reference_is_named(bib, said):
    assert said in refusals({"index.md": "# Início\n\n{cite:p}`a`\n\n```{bibliography}\n```\n"}, bib)


def test_a_refusal_in_portuguese_names_the_line_or_the_cell(portuguese, monkeypatch):
    monkeypatch.setenv("LANGUAGE", "pt_BR")
    output = nbformat.v4.new_output("display_data", {"text/markdown": r"Vale \alpha."})
    cells = [
        nbformat.v4.new_markdown_cell("# Nota", id="a"),
        nbformat.v4.new_code_cell("mostrar()", id="c", outputs=[output]),
    ]
    notebook = nbformat.v4.new_notebook(cells=cells, metadata={"language_info": {"name": "python"}})
    said = refusals({"index.md": "# Início\n\n![a](mapa.png)\n\n$x^10$\n", "nota.ipynb": json.dumps(notebook)})
    assert "notes/index.md, linha 3: A imagem mapa.png não foi encontrada; ponha-a em notes/ e confira o nome" in said
    assert "linha 5: A fórmula x^10 não pode ser exibida: ^ vale para um só caractere; escreva ^{10}" in said
    (latex,) = (line for line in said.splitlines() if "Esta linha tem LaTeX fora de uma fórmula" in line)
    assert "'c'" in latex


@pytest.mark.parametrize(
    "text",
    [
        *("MR$ 10 e MR$ 20", "kR$ e BRL$", "R$10 a R$20", "(R$) e (US$)", "$10 a $20", "$ 10 a $ 20", "10$ a 20$"),
        *("$10-$20", "$10/$20", "$ 10 + $ 20", "($) e ($)", "$/t e $/MWh", "**$10** e **$20**", "US $ 5 e US $ 6"),
        *(
            "$10 (R$)",
            "$1 = R$ 5",
            "$-10 a $-20",
            "em $ e em R$",
            "$ milhões e $ bilhões",
            "$HOME e $PATH",
            "1:000$000",
        ),
        *("$5 mil, ou 25 mil em R$.", "$1.000,00 ou $ 2.000,00", "R$ 10/m^2 e R$ 20/m^2", "$10/m^2 a $20/m^2"),
    ],
)
def test_a_price_is_no_formula(text):
    assert escape_prices(text) == text.replace("$", r"\$")


@pytest.mark.parametrize(
    "text",
    [
        *("$R$", "$R$ 10 vezes", "$1 + R$", "$ x $", "$ a + b $", "$2x$", "$10$ e $20$", "$0,5$", "$-1$", "$(1 + i)$"),
        *("$i^*$", "$ i^* $", "R$^2$", "CO$_2$", "p$<$0,05", r"$2 \times R$", "$1 + taxa$", "$ taxa = 5 $", "$2R$"),
        *("$1, 2, 3$", r"$10\%$", r"$R\$ 10$", "$ VPL $", "$t$-ésimo", "$[0, 1]$", "$1 - T$", "$2 x + 1$"),
    ],
)
def test_a_formula_is_no_price(text):
    assert escape_prices(text) == text


def test_a_latex_output_is_one_formula_or_a_text():
    formulas = [r"$\displaystyle x$", "$$a$$", r"\[ a \]", r"\frac{1}{2}", r"\begin{align}a\end{align}", r"$R\$ 1$"]
    texts = ["A taxa é $x$", "$a$ e $b$", r"\(a\) e \(b\)", "Texto simples", "De R$ 1 a R$ 2"]
    assert [latex for latex in formulas + texts if is_one_formula(latex)] == formulas
