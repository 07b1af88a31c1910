"""A reference as Google Scholar exports it is printed with no TeX left."""

import pytest
from pybtex.database import parse_string

from taxas_tool.pages.references import format_reference


def test_accents_signs_and_particles_are_as_meant():
    bib = r"""@book{a, title={Avalia{\c{c}}{\~a}o \& risco: 5\% de R\$ 1, ou 2% \textit{ex ante}}, year={2000},
        author={Jo{\~a}o da Concei{\c{c}}{\~a}o}, publisher={Ipea}, address={Bras{\'\i}lia}}"""
    assert str(format_reference(parse_string(bib, "bibtex").entries["a"])) == (
        "CONCEIÇÃO, João da. Avaliação & risco: 5% de R$ 1, ou 2% ex ante. Brasília: Ipea, 2000."
    )


@pytest.mark.parametrize(
    ("written", "address"),
    [
        ("https://example.org/nota--2018.pdf", "https://example.org/nota--2018.pdf"),
        (r"https://example.org/~ana/nota\_1\%20a.pdf", "https://example.org/~ana/nota_1%20a.pdf"),
        (r"\url{https://example.org/~ana}", "https://example.org/~ana"),
    ],
)
def test_an_address_keeps_its_hyphens_and_tildes(written, address):
    bib = "@misc{a, title={Nota}, year={2000}, url={" + written + "}}"
    assert str(format_reference(parse_string(bib, "bibtex").entries["a"])).endswith(f"Disponível em: {address}.")


def test_the_case_of_a_fields_name_does_not_count():
    bib = "@Article{a, Author={Ana Lima}, Title={Risco}, JOURNAL={Revista}, Year={2000}, Volume={3}}"
    assert str(format_reference(parse_string(bib, "bibtex").entries["a"])) == "LIMA, Ana. Risco. Revista, v. 3, 2000."
