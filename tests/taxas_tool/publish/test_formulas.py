"""LaTeX formulas in the PDF."""

import unicodedata

import pypdfium2 as pdfium
import pytest
import typst
from hypothesis import given, settings
from hypothesis import strategies as st

from taxas_tool.publish.latex import tidied
from taxas_tool.publish.typst_math import math


def compiled(formula, **options):
    return typst.compile(f"$ {formula} $".encode(), ignore_system_fonts=True, **options)


def printed(tex):
    text = pdfium.PdfDocument(compiled(math(tex)))[0].get_textpage().get_text_range()
    return "".join(unicodedata.normalize("NFKC", text).split())


@pytest.mark.parametrize(
    ("tex", "by_hand"),
    [
        (r"\frac{1 + i}{1 + \pi} - 1", "(1 + i) / (1 + pi) - 1"),
        (r"\frac123", "1/2 3"),
        (r"\sqrt12 \sqrt[3]{x}", "sqrt(1) 2 root(3, x)"),
        (r"K_d' + x_12 + 10^{-3}", "K'_d + x_1 2 + 10^(-3)"),
        (r"\sum_{t=1}^{n} \overline{x} \hat\beta", "sum_(t=1)^n overline(x) hat(beta)"),
        (r"\left[ \frac{D}{E} \right]", "lr([D/E])"),
        (r"\max_i a \ne \ln b", "max_i a != ln b"),
        (r"\begin{align} a &= 1 \\ bb &= 2 \end{align}", r"a &= 1 \ b b &= 2"),
        (r"\mathbb{E} \boldsymbol{\beta}", "bb(E) bold(beta)"),
    ],
)
def test_a_formula_is_drawn_as_one_written_in_typst(tex, by_hand):
    assert compiled(math(tex), format="png") == compiled(by_hand, format="png")


@pytest.mark.parametrize(
    ("tex", "text"),
    [
        (r"0{,}5 \cdot \text{R\$ \#a \& $b$}", "0,5⋅R$#a&$b$"),
        (r'\text{"); #panic("} \& \# \_ \$', '");#panic("&#_$'),
        (r"\begin{pmatrix} 1 & 2 \\ 3 & 4 \end{pmatrix} \tag{A}", "(1234)(A)"),
        (r"\left\{ \begin{aligned} a &= 1 \\ b &= 2 \end{aligned} \right.", "{a=1b=2"),
    ],
)
def test_every_character_reaches_the_page(tex, text):
    assert sorted(printed(tex)) == sorted(text)


@pytest.mark.parametrize(
    ("tex", "said"),
    [
        (r"\inventado{x}", "inventado is not a known command"),
        (r"\begin{tabular} a \end{tabular}", "tabular is not a known environment"),
        ("a_{b}_{c}", "double subscripts"),
        (r"\frac{a}", "lacks one of its arguments"),
        ("{a + b", "braces do not match"),
        ("a} + {b", "braces do not match"),
        (r"\left( x", r"missing \\right"),
    ],
)
def test_a_broken_formula_is_refused_with_its_reason(tex, said):
    with pytest.raises(ValueError, match=said):
        math(tex)


PIECES = [
    r"x",
    r"1",
    r"2.5",
    r"{a}",
    r"{}",
    r"^",
    r"_",
    r"'",
    r",",
    r";",
    r"#",
    r'"',
    r"$",
    r"/",
    r"*",
    r"&",
    r"\\",
    r"(",
    r"]",
    r"|",
    r"\frac",
    r"\sqrt",
    r"\hat",
    r"\overline",
    r"\binom",
    r"\boxed",
    r"\mathbf",
    r"\sum",
    r"\max",
    r"\text{a}",
    r"\,",
    r"\!",
    r"\left(",
    r"\right)",
    r"\right.",
    r"\dfrac",
    r"\phantom",
    r"\begin{cases}",
    r"\end{cases}",
    r"\begin{matrix}",
    r"\end{matrix}",
    r"é",
    r"~",
]


@settings(max_examples=400)
@given(st.lists(st.sampled_from(PIECES), min_size=1, max_size=7).map(" ".join))
def test_typst_takes_whatever_is_not_refused(tex):
    try:
        formula = math(tex)
    except ValueError:
        return
    assert compiled(formula).startswith(b"%PDF")


@pytest.mark.parametrize("gap", ["", " ", r"\,", r" \, "])
def test_a_percent_sign_after_a_number_starts_no_comment(gap):
    assert printed(tidied(f"100{gap}% + b")) == "100%+b"


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (r"8,75\% + 1.234,5", r"8{,}75\% + 1.234{,}5"),
        (r"(1,08)^{2,5} \ln(1,05) \max(0,5; x)", r"(1{,}08)^{2{,}5} \ln(1{,}05) \max(0{,}5; x)"),
        (r"\text{se $x > 0,5$ e a_b, R$ 1,5}", r"\text{se }x > 0{,}5\text{ e a\_b, R\$ 1,5}"),
        *((same, same) for same in ("f(1, 2)", r"x \in (0,1)", r"\max(0,1 - x)", r"\{1,2\}", "1,2,3", r"1,2,\dots")),
    ],
)
def test_a_decimal_comma_is_told_from_that_of_a_list(typed, meant):
    assert tidied(typed) == meant


def test_a_decimal_comma_is_drawn_with_no_space_after_it():
    assert compiled(math(tidied("1.234,56")), format="png") == compiled('"1.234,56"', format="png")
