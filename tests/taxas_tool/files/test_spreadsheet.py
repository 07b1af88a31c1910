import csv
from io import BytesIO, StringIO

import openpyxl
import pytest
from python_calamine import CalamineWorkbook

from taxas import InputError
from taxas_tool.files.spreadsheet import as_released_before, to_csv, to_xlsx, unguard


def test_numbers_keep_every_digit_and_their_column():
    header = [f"c{n}" for n in range(30)]
    rows = [(0.1 + 0.2, None, -1e-17, *range(27)), (*[None] * 29, 1e22)]
    sheet = openpyxl.load_workbook(BytesIO(to_xlsx(header, iter(rows)))).active
    assert list(sheet.values) == [tuple(header), *rows]


def test_text_comes_back_as_it_went_in():
    texts = ["=1+1", "</t></is></c> & <b>", " ação 漢 ", "0012", "a\nb", "bell\x07", "_x0041_"]
    content = to_xlsx(["name"], [[text] for text in [*texts, float("inf")]])
    found = CalamineWorkbook.from_filelike(BytesIO(content)).get_sheet_by_index(0).to_python()
    assert found == [[text] for text in ["name", *texts, "inf"]]


@pytest.mark.parametrize("text", ["=1+1", "{=A1}", "https://example.org", "mailto:a@example.org", "<r>x</r>", "\t=1"])
def test_an_xlsx_heading_or_cell_is_no_formula_and_no_link(text):
    sheet = openpyxl.load_workbook(BytesIO(to_xlsx([text], [[text]]))).active
    assert [(cell.value, cell.data_type, cell.hyperlink) for cell in sheet["A"]] == [(text, "s", None)] * 2


@pytest.mark.parametrize(
    ("text", "written", "read"),
    [
        ("=1+1", "'=1+1", "=1+1"),
        ("+1", "'+1", "+1"),
        ("-A1", "'-A1", "-A1"),
        ("@SUM(A1)", "'@SUM(A1)", "@SUM(A1)"),
        ("'=A1", "''=A1", "'=A1"),
        ("'a", "'a", "'a"),
        ("\t=1+1", "'=1+1", "=1+1"),
        ("\r=1+1", "'=1+1", "=1+1"),
        ("a\r=1+1", "a\r'=1+1", "a\r=1+1"),
        ("a;=1+1;@b", "a;'=1+1;'@b", "a;=1+1;@b"),
        ("a;'=1", "a;''=1", "a;'=1"),
        ("a;'b'", "a;'b'", "a;'b'"),
    ],
)
def test_a_csv_heading_or_cell_is_guarded_and_reads_back(text, written, read):
    rows = list(csv.reader(StringIO(to_csv([text, "n"], [[text, -1]]), newline="")))
    assert rows == [[written, "n"], [written, "-1"]]
    assert unguard(written) == read


@pytest.mark.parametrize("text", ["a;=1+1", "a; =1+1", 'a;"=1+1', "a,b;+1", "a\n=1+1", "=1;-1;;@b", ";\t=1"])
def test_no_cell_is_a_formula_where_a_csv_is_split_at_semicolons(text):
    written = to_csv(["n", text], [[1, text], [text, 2]])
    cells = [cell for row in csv.reader(StringIO(written, newline=""), delimiter=";") for cell in row]
    assert [cell for cell in cells if cell.lstrip().startswith(tuple("=+-@"))] == []
    assert unguard(next(csv.reader(StringIO(written, newline="")))[1]) == text


def test_a_table_can_be_written_as_the_released_pdfs_have_it():
    written = to_csv(["name"], [["=a;-b"], ["c;'=d"]])
    assert as_released_before(written) == "name\n'=a;-b\nc;'=d\n"


def test_plain_cells_are_written_as_the_standard_library_writes_them():
    """A released PDF verifies only while its attached tables come out byte for byte."""
    rows = [["a", "b,c", 'd"e', "f\ng", "h; i", "ação"], [0.1 + 0.2, None, -1e-17, 7, True, ""]]
    expected = StringIO()
    csv.writer(expected, lineterminator="\n").writerows(rows)
    assert to_csv(rows[0], rows[1:]) == expected.getvalue()


def test_a_text_that_fills_a_cell_is_kept_whole():
    text = "x" * 32_767
    assert list(openpyxl.load_workbook(BytesIO(to_xlsx([text], [[text]]))).active.values) == [(text,), (text,)]


@pytest.mark.parametrize("text", ["x" * 32_768, "😀" * 16_384], ids=["letters", "emoji"])
def test_a_text_too_long_for_a_cell_is_refused(text):
    with pytest.raises(InputError, match=r"cell A2.*32,768 characters"):
        to_xlsx(["name"], [[text]])
    with pytest.raises(InputError, match=r"headings.*32,768 characters"):
        to_xlsx([text], [])
