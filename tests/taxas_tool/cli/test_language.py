"""The command in Portuguese, and `-p NAME=VALUE`."""

import json
import re

import pytest

from taxas_tool.cli import taxas as commands

ENGLISH = re.compile(r"\b(the|of|and|with|file|Usage|Options|Error|Show|default|required)\b(?![ ,]*[A-Z]{3})")


@pytest.mark.parametrize(
    "flags",
    [
        ["-p", "risk_free=4,2%"],
        ["-p", "Taxa livre de risco = 4,2%"],
        ["-p", "risk_free", "=", "4,2%"],
        ["-prisk_free=4,2%"],
        ["--parameter=risk_free=4,2%"],
        ["--parameter=risk_free", "4,2%"],
        ["-p", "debt_share=0.415", "-p", "risk_free", "4,2%"],
        ["-p", "filing.title", "a=b", "-p", "filing.author=-p c=d", "-p", "risk_free=4,2%"],
    ],
)
def test_a_parameter_may_be_given_with_an_equals_sign(cli, flags):
    done = cli("calc", "port-wacc", *flags, "--json")
    assert json.loads(done.stdout)["parameters"]["risk_free"] == pytest.approx(0.042)


def test_results_in_portuguese_have_labels_and_decimal_commas(cli, monkeypatch):
    in_english = cli("calc", "port-wacc", "-p", "risk_free=4,2%").stdout
    monkeypatch.setenv("TAXAS_LANG", "pt")
    done = cli("calc", "port-wacc", "-p", "risk_free=4,2%")
    assert "Alterado: Taxa livre de risco (risk_free) = 4,2% (publicado: 2,74%)" in done.stderr
    headline = re.search(r"(\d+,\d{4})%  WACC real, percentil 50 \(wacc\)  <- resultado principal", done.stdout)
    assert f"{headline[1].replace(',', '.')}%  <- headline" in in_english
    assert "investir  Decisão pela TIR do acionista (decision)" in cli("calc", "risk-premium").stdout


def test_a_warning_in_portuguese_has_its_mend(cli, portuguese):
    said = cli("calc", "port-wacc", "-p", "risk_free=42%").stderr
    assert re.search(r"Aviso: Taxa livre de risco: o valor 42% está fora da faixa usual, .* Confira a unidade\.", said)


@pytest.mark.parametrize(
    "arguments",
    [
        ["list", "--json"],
        ["audit", "forest-wacc", "--json"],
        ["calc", "risk-premium", "-p", "interest_rate=40%", "--json"],
        ["compare", "port-wacc", "-p", "risk_free=42%", "--json"],
        ["params", "treasury-subsidy"],
    ],
)
def test_data_on_standard_output_is_the_same_in_both_languages(cli, monkeypatch, arguments):
    in_english = cli(*arguments)
    monkeypatch.setenv("TAXAS_LANG", "pt")
    assert in_english.exit_code == 0
    assert cli(*arguments).stdout == in_english.stdout


def test_every_commands_help_is_in_portuguese(shell, tmp_path, portuguese):
    for command in [[], *([name] for name in commands.commands)]:
        said = shell(*command, "--help", cwd=tmp_path).stdout
        assert said.startswith("Uso: taxas")
        assert ENGLISH.findall(re.sub(r"--\S+", "", said)) == []


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        (["clac"], "Erro: Não existe o comando 'clac'. Você quis dizer 'calc'?"),
        (["calc"], "Erro: Falta o argumento 'NOTA'."),
        (["calc", "port-wacc", "-p"], "Erro: A opção '-p' pede 2 valores."),
        (["run", "port-wacc"], "Erro: Falta a opção '-o' / '--out'."),
        (["build", "--timeout", "x"], "'x' não é um número inteiro válido."),
        (["fetch", "--timeout", "x"], "'x' não é um número de segundos válido."),
    ],
)
def test_clicks_errors_reach_a_legacy_code_page_in_portuguese_and_utf8(shell, tmp_path, arguments, expected):
    brazilian = {"TAXAS_LANG": "", "LANGUAGE": "pt_BR", "PYTHONIOENCODING": "cp850"}
    assert expected in shell(*arguments, cwd=tmp_path, status=2, **brazilian).stderr


def test_an_unknown_language_is_refused(shell, tmp_path):
    assert "TAXAS_LANG" in shell("list", cwd=tmp_path, status=2, TAXAS_LANG="fr").stderr


def test_a_text_may_start_with_brackets(cli):
    assert cli("export", "port-wacc", "-p", "filing.title=[Minuta] WACC", "-o", "p.xlsx").exit_code == 0
    assert "[Minuta] WACC" in cli("params", "port-wacc", "-f", "p.xlsx").stdout
