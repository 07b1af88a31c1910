"""A reference as Google Scholar exports it is printed with no TeX left."""

from pybtex.database import parse_string

from taxas_tool.pages.references import format_reference


def test_accents_signs_and_particles_are_as_meant():
    bib = r"""@book{a, title={Avalia{\c{c}}{\~a}o \& risco: 5\% de R\$ 1, ou 2% \textit{ex ante}}, year={2000},
        author={Jo{\~a}o da Concei{\c{c}}{\~a}o}, publisher={Ipea}, address={Bras{\'\i}lia}}"""
    assert str(format_reference(parse_string(bib, "bibtex").entries["a"])) == (
        "CONCEIÇÃO, João da. Avaliação & risco: 5% de R$ 1, ou 2% ex ante. Brasília: Ipea, 2000."
    )
