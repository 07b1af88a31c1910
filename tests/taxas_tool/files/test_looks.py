"""What a sheet shows beyond its values: merged cells, hidden rows and units in number formats."""

import openpyxl
import pytest

from taxas import InputError
from taxas.methods.treasury_subsidy.tables import Contract
from taxas_tool.files.documents import parse_yaml
from taxas_tool.files.rows import read_rows

HEADER = ["Contrato", "Valor", "Início", "Indexador", "Spread", "Carência", "Prazo", "amortization"]


@pytest.fixture
def read(tmp_path):
    def run(edit):
        sheet = (book := openpyxl.Workbook()).active
        for row in (HEADER, *([name, 100, "2015-12", "tjlp", 0, 2, 20, "bullet"] for name in "AB")):
            sheet.append(row)
        edit(sheet)
        book.save(tmp_path / "c.xlsx")
        rows, warnings = read_rows("c.xlsx", Contract, tmp_path)
        return rows, " ".join(warning.english for warning in warnings)

    return run


def formatted(code, *cells):
    return lambda sheet: [setattr(sheet[cell], "number_format", code) for cell in cells]


def test_a_unit_in_the_cells_format_is_converted(read):
    rows, said = read(formatted('0 "anos"', "F2", "F3", "G2", "G3"))
    assert [(row["grace_months"], row["term_months"]) for row in rows] == [(24, 240)] * 2
    assert "read in anos" in said


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda sheet: sheet.merge_cells("H2:H3"), "row 3, column 'amortization': the cell is merged"),
        (formatted('0 "anos"', "G2"), "only some cells are formatted to show 'anos'"),
        (formatted('0 "dias"', "G2", "G3"), "stated in dias"),
        (
            lambda sheet: (sheet.append(HEADER), sheet.append([c.value for c in sheet[2]])),
            "row 4: the headings are repe",
        ),
    ],
)
def test_what_would_be_misread_is_refused(read, edit, said):
    with pytest.raises(InputError, match=said):
        read(edit)


@pytest.mark.parametrize(
    ("edit", "said"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "hidden or filtered out, and counted: row 3"),
        (formatted('"R$" #,##0.00', "B2", "B3"), "states no scale"),
        (formatted("[$R$-416] #,##0.00", "B2", "B3"), "states no scale"),
    ],
)
def test_what_may_be_meant_gets_a_caution(read, edit, said):
    rows, warnings = read(edit)
    assert ([row["amount"] for row in rows], said in warnings) == ([100, 100], True)


def test_a_number_sign_in_a_reason_is_no_comment():
    text = "razão: 1\nreason: Nota Técnica #12/2026, item 3\nsource: Edital # conferir\nrisk_free: 4% #2018\n"
    assert list(parse_yaml(text, "f").values()) == ["1", "Nota Técnica #12/2026, item 3", "Edital", "4%"]
