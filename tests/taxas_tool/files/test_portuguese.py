"""A table's errors and cautions follow the user's language, and what is stored does not."""

import json

import openpyxl
import pytest

from taxas.errors import InputError
from taxas.methods.risk_premium import CashFlow, Risk
from taxas_tool.files.rows import read_rows

MATRIX = "Risco;Probabilidade;Impacto\n"
ACROSS = (
    "Valores nominais, em R$ mil\n"
    "Ano;1;2;3;Total\n"
    "Investimento;900;0;0;900\n"
    "Fluxo operacional;0;700;800;1500\n"
    "Serviço da dívida;0;310;320;630\n"
    "Seguros;11;17;13;41\n"
)


def workbook(folder, rows):
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Matriz")
    for row in rows:
        sheet.append(row)
    book.save(folder / "riscos.xlsx")
    return "riscos.xlsx"


@pytest.mark.parametrize(
    ("content", "said"),
    [
        ("", ": o arquivo está vazio; informe um cabeçalho e ao menos uma linha de dados"),
        ('[{"Risco": "A"', ": não é um JSON válido (na linha 1, coluna 15); se o arquivo foi cortado, baixe-o de novo"),
        (
            MATRIX + '"A;1%;2%\n',
            ", linha 2: há aspas fora do lugar ou que não se fecham; se o arquivo foi cortado, baixe-o de novo",
        ),
        (
            "Risco;Probabilidade;Impacto (R$)\nA;1%;2\n",
            ", coluna “Impacto (R$)”: esta coluna é lida em %, mas o seu cabeçalho indica outra unidade; "
            "converta os valores para % e indique essa unidade no cabeçalho",
        ),
        (
            "Risco;Probabilidade;Impcto\nA;1%;2%\n",
            ": coluna desconhecida: “Impcto”. Você quis dizer “Impacto”? Renomeie a coluna",
        ),
    ],
)
def test_an_error_is_in_portuguese(portuguese, write, tmp_path, content, said):
    path = write(content)
    with pytest.raises(InputError) as refusal:
        read_rows(path, Risk, tmp_path)
    assert str(refusal.value) == f"{path}{said}"


@pytest.mark.parametrize("written", ["-12,5%", "1.234,5%", "100,125%"])
def test_a_rate_out_of_range_is_refused_in_portuguese_too(portuguese, write, tmp_path, written):
    with pytest.raises(InputError, match=r"linha 2, coluna “Probabilidade”: (−12,5|1234,5|100,125)% está fora"):
        read_rows(write(f"{MATRIX}A;{written};2,5%\n"), Risk, tmp_path)


@pytest.mark.parametrize(("column", "heading"), [(0, "Risco"), (1, "Probabilidade"), (3, "Parcela retida")])
def test_an_unsaved_formula_is_named_with_its_sheet_and_cell(portuguese, tmp_path, column, heading):
    row = ["A", 0.1, 0.2, 0.5, "fim"]
    row[column] = "=1/4"
    name = workbook(tmp_path, [["Risco", "Probabilidade", "Impacto", "Parcela retida", "Obs"], row])
    with pytest.raises(InputError) as refusal:
        read_rows(name, Risk, tmp_path)
    assert str(refusal.value) == (
        f"{tmp_path / name}, aba “Matriz”, linha 2, coluna “{heading}”: esta é uma fórmula sem resultado salvo; "
        "abra o arquivo no Excel ou no LibreOffice e salve-o"
    )


def test_a_caution_has_its_mend_at_the_terminal_and_not_in_a_document(portuguese, tmp_path):
    rows = [["Risco", "Probabilidade", "Impacto", "Multa", "Teto"], ["A", 0.1, 0.2, 7, 9], ["B", 0.3, 0.1, 4, 2]]
    [caution] = read_rows(workbook(tmp_path, rows), Risk, tmp_path).cautions
    finding = (
        "Arquivo riscos.xlsx, aba “Matriz”: colunas de números não usadas, o que pode mudar o resultado: "
        "“Multa”, “Teto”."
    )
    assert caution.portuguese == finding
    assert str(caution) == f"{finding} Confira os cabeçalhos."


def test_what_is_stored_is_the_same_in_both_languages(monkeypatch, write, tmp_path):
    path = write(ACROSS)
    stored = {}
    for language in ("en", "pt"):
        monkeypatch.setenv("TAXAS_LANG", language)
        rows, cautions = read_rows(path, CashFlow, tmp_path, "flow_inflation")
        stored[language] = json.dumps([rows, [(caution.english, caution.portuguese) for caution in cautions]])
    assert stored["en"] == stored["pt"]
    assert len(cautions) == 4
    assert cautions[0].english == "table.csv: left out as a sum: column E (Total)"
    assert cautions[0].portuguese == "Arquivo table.csv: ficou fora do cálculo, por ser soma: coluna E (Total)."
