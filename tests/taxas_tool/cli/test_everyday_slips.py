"""What someone who works in Excel and Notepad types, and what the command answers in Portuguese."""

import datetime
import json
from pathlib import Path

import pytest

from taxas.cases.case import resolve
from taxas_tool.inputs.layers import file_layer
from taxas_tool.records.filing import Filing, filing_of

RISKS = "Risco;Probabilidade;Impacto\n"
CONTRACT = "Contrato;Valor;Início;Indexador;Spread;Carência;Prazo\nA;1.000;01/12/2015;TJLP;1%;24;120\n"
pytestmark = pytest.mark.usefixtures("cli", "portuguese")  # `cli` also moves to an empty folder


def write(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return Path(name)


def load(text):
    layer = file_layer("port-wacc", write("p.yml", text))
    return resolve("port-wacc", layer).stated_origins(), filing_of([layer])


def refusal(cli, *arguments):
    done = cli(*arguments)
    assert done.exit_code == 2
    return done.stderr


def test_a_number_sign_does_not_cut_any_text_short():
    origins, filing = load(
        "seed: 1\norigins:\n  seed:\n    motivo: Ver o item #3 do edital\n    fonte: Nota #12\n"
        "filing.title: Item #4\nfiling:\n  request: Alterar o item #3  # Pedido\n  reference: Edital #5\n"
        "  author: Ana # Autoria\n"
    )
    assert origins["seed"] == {"reason": "Ver o item #3 do edital", "source": "Nota #12"}
    assert filing == Filing(title="Item #4", request="Alterar o item #3", reference="Edital #5", author="Ana")


def test_the_dots_of_the_template_are_not_printed():
    origins, filing = load(
        "seed: 1\norigins:\n  seed:\n    reason: Porque...\n    source: ...\n"
        "filing:\n  title: ...  # Título do documento\n  date: ...\n  author: Ana\n"
    )
    assert origins["seed"] == {"reason": "Porque..."}
    assert filing == Filing(author="Ana")


@pytest.mark.parametrize(("written", "day"), [("18 de dezembro de 2026", 18), ("1º de Dezembro de 2026", 1)])
def test_a_date_may_be_written_as_the_cover_prints_it(written, day):
    assert load(f"filing:\n  date: {written}\n")[1].date == datetime.date(2026, 12, day)


def test_the_mend_of_a_text_after_a_bar_keeps_the_bar_out_of_the_text(cli):
    write("p.yml", "filing:\n  request: | Pede-se a.\n    Pede-se b.\n")
    shown = refusal(cli, "calc", "port-wacc", "-f", "p.yml").partition("Escreva assim:\n")[2]
    mended = "\n".join(line.partition(" | ")[2] for line in shown.splitlines())
    assert load(f"filing:\n{mended}\n")[1].request == "Pede-se a.\nPede-se b."


@pytest.mark.parametrize("row", ["-;-;-", ";–;—", "---;---;---", "Unidade;-;-"])
def test_a_row_of_units_may_hold_only_dashes(cli, row):
    write("r.csv", f"{RISKS}{row}\nObra;25%;20%\n")
    risks = json.loads(cli("calc", "risk-premium", "-p", "risks=r.csv", "--json").stdout)["parameters"]["risks"]
    assert [(risk["name"], risk["probability"]) for risk in risks] == [("Obra", 0.25)]


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("Obra;-;-\n", "linha 2, coluna “Probabilidade”: '-' não é um número"),
        ("Obra;25%;20%\nCheia;1%\0;2%\n", "r.csv, linha 3: há um caractere invisível (NUL)"),
        ('Obra;25%;20%\n"Cheia;1%;2%\nSeca;1%;2%\n', "r.csv, linha 3: há aspas fora do lugar"),
        ("Obra;10% a 20%;20%\n", "'10% a 20%' não é um número"),
    ],
)
def test_a_refused_table_has_its_line_and_its_cause(cli, rows, said):
    write("r.csv", RISKS + rows)
    assert said in refusal(cli, "calc", "risk-premium", "-p", "risks=r.csv")


def test_the_keys_that_a_table_asks_for_are_shown_in_their_place(cli):
    write("c.csv", CONTRACT)
    calc = ("calc", "treasury-subsidy", "-p", "contracts")
    assert "{file: NOME.csv, decimal: comma}" in refusal(cli, *calc, "c.csv")
    assert "{file: NOME.csv, dates: dmy}" in refusal(cli, *calc, "{file: c.csv, decimal: comma}")
    write("p.yml", "contracts: c.csv\ndates: dmy\n")
    assert "escreva {file: ..., dates: dmy}" in refusal(cli, "calc", "treasury-subsidy", "-f", "p.yml")
    done = cli(*calc, "{file: c.csv, decimal: comma, dates: dmy}", "--json")
    (contract,) = json.loads(done.stdout)["parameters"]["contracts"]
    assert (contract["amount"], contract["start"]) == (1000, "2015-12")


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("-p risk_free", "Falta o valor em -p risk_free; escreva -p NOME VALOR"),
        ("-p risk_free -p debt_share 50%", "Falta o valor em -p risk_free;"),
        ("-p equity_share=60%", "'equity_share' é um resultado"),
        ("-p country_premium=250pb", "100 pontos-base são 1%"),
        ("-f meus.yml", "mas existe meus.yml.txt"),
    ],
)
def test_a_slip_on_the_command_line_has_its_mend(cli, flags, said):
    write("meus.yml.txt", "seed: 1\n")
    assert said in refusal(cli, "calc", "port-wacc", *flags.split())


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("capex: [1176,5, 784]", 'se é um só número, escreva "1176,5", entre aspas retas; se são dois,'),
        ("capex:\n  -1176\n  -784", "ponha um espaço depois de cada hífen"),
    ],
)
def test_the_mend_of_a_list_says_when_it_applies(cli, text, said):
    write("p.yml", text)
    assert said in refusal(cli, "calc", "risk-premium", "-f", "p.yml")
