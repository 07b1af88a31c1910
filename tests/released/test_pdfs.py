import json

import pytest
from pypdf import PdfReader, PdfWriter
from pypdf.generic import ContentStream

from taxas_tool.publish.book import Book, init
from taxas_tool.publish.build import Builder
from taxas_tool.publish.verify.document import verify_pdf
from taxas_tool.records.record import read_record

PDFS = ["port-wacc.pdf", "port-wacc-comparison.pdf", "risk-premium.pdf", "toll-road.pdf"]


@pytest.mark.parametrize("name", PDFS)
def test_the_record_still_gives_the_code_that_its_pages_print(stored, pdf_text, name):
    assert read_record(stored / name).code in pdf_text(stored / name)


@pytest.mark.parametrize("name", PDFS)
def test_it_verifies_and_the_message_says_what_was_left_out(stored, cli, name):
    done = cli("verify", stored / name)
    assert done.exit_code == 0
    assert "Consistent" in done.stdout
    assert "other numbers and charts were not; caderno-de-taxas 1.0.0" in done.stdout


def test_it_verifies_after_its_chapter_gains_a_sentence_with_a_number(stored, tmp_path):
    init(tmp_path)
    notebook = json.loads((path := tmp_path / "notes/port-wacc.ipynb").read_bytes())
    notebook["cells"][0]["source"].append("\n\nEm outro leilão, a taxa foi de 9,92%.")
    path.write_text(json.dumps(notebook), encoding="utf-8")
    assert verify_pdf(Builder(Book(tmp_path)), stored / "port-wacc.pdf").status == "consistent"


def foreign_page(writer, stored):
    writer.remove_page(1)
    writer.insert_page(PdfReader(stored / "risk-premium.pdf").pages[1], 1)


def white_box(writer, _):
    content = ContentStream(None, writer)
    content.set_data(writer.pages[0].get_contents().get_data() + b"\n1 g 100 300 200 20 re f")
    writer.pages[0].replace_contents(content)


def other_headline(writer, _):
    """Swap two digits in the fonts' maps to text, as an edit of the page would swap them."""
    for font in writer.pages[0]["/Resources"]["/Font"].values():
        if "Bold" in font["/BaseFont"]:
            (to_text := font["/ToUnicode"]).set_data(to_text.get_data().replace(b"> <0039>", b"> <0037>"))


@pytest.mark.slow
@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (foreign_page, "missing from page 2"),
        (lambda writer, _: writer.remove_page(len(writer.pages) - 1), "pages where the original has"),
        (lambda writer, _: writer.remove_page(2), "page 3 is numbered 4 /"),
        (white_box, "page 1 has the right text, but its drawing"),
        (other_headline, "page 1 prints 7,22% for port-wacc.wacc, which is recorded as 0.092"),
    ],
)
def test_a_changed_one_still_fails(stored, cli, edit, said):
    edit(writer := PdfWriter(clone_from=stored / "port-wacc.pdf"), stored)
    writer.write("f.pdf")
    done = cli("verify", "f.pdf")
    assert done.exit_code == 1
    assert said in done.stdout


def test_the_code_of_format_2_ignores_the_last_digit_of_a_result_and_nothing_else(stored):
    old = read_record(stored / "port-wacc.pdf")
    entry = old.entries[0]
    windows = entry.model_copy(update={"results": entry.results | {"wacc": entry.results["wacc"] * (1 + 2e-16)}})
    assert old.model_copy(update={"entries": [windows]}).code != old.code
    new = old.model_copy(update={"format_version": 2})
    assert new.model_copy(update={"entries": [windows], "software": new.software | {"numpy": "3"}}).code == new.code
    changes = [
        {"entries": [entry.model_copy(update={"parameters": entry.parameters | {"risk_free": 0.0421}})]},
        {"entries": [entry.model_copy(update={"origins": {}})]},
        {"software": new.software | {"caderno-de-taxas": "9"}},
        {"status": "released"},
    ]
    assert new.code not in [new.model_copy(update=change).code for change in changes]


def test_the_verdict_follows_the_language_and_its_json_does_not(stored, cli, monkeypatch):
    other_headline(writer := PdfWriter(clone_from=stored / "port-wacc.pdf"), stored)
    writer.write("f.pdf")
    in_english = cli("verify", "f.pdf", "--json").stdout
    monkeypatch.setenv("TAXAS_LANG", "pt")
    assert cli("verify", "f.pdf", "--json").stdout == in_english
    done = cli("verify", "f.pdf")
    assert (done.exit_code, done.stdout.splitlines()[0]) == (1, "f.pdf: Alterado.")
    assert "a página 1 traz 7,22% para port-wacc.wacc, e no registro consta 0,092" in done.stdout
