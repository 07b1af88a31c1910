"""The slips of someone who edits YAML in a plain editor: each gets its line and a mend that loads."""

import re

import pytest
import yaml

from taxas import InputError, calculate
from taxas.cases.case import resolve
from taxas.cases.names import FILING_KEYS
from taxas.files import yaml_reader
from taxas_tool.inputs.layers import cell_layer, file_layer, flag_layer
from taxas_tool.inputs.parameter_file import filing_section, parameter_file
from taxas_tool.market.series.sources import read_sources
from taxas_tool.records.edition import read_edition
from taxas_tool.records.filing import Filing, filing_of
from taxas_tool.sweep import read_scenarios, sweep

ORIGIN = "risk_free: 4%\norigins:\n  risk_free:\n"
EDITION = "version: 1\ndate: 2026-01-02\npublisher: P\n"


@pytest.fixture(params=["CSafeLoader", "SafeLoader"])
def either_loader(request, monkeypatch):
    monkeypatch.setattr(yaml_reader, "_LOADER", getattr(yaml, request.param, yaml.SafeLoader))


@pytest.fixture
def load(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def load(text, kind="port-wacc", name="p.yml"):
        path = (tmp_path / name).relative_to(tmp_path)
        path.write_text(text, encoding="utf-8")
        if kind == "edition":
            return read_edition(path)
        if kind == "sources":
            return read_sources(path)
        layer = file_layer(kind, path)
        return resolve(kind, layer), filing_of([layer])

    return load


def refusal(load, *arguments):
    with pytest.raises(InputError) as caught:
        load(*arguments)
    return str(caught.value)


def mended(load, text, line, said, kind="port-wacc"):
    """Check that a slip is told of at its line, and return the file with the message's mend copied into it."""
    told, _, mend = refusal(load, text, kind).partition("\nWrite it like this:\n")
    lines = text.split("\n")
    assert told.startswith(f"p.yml, line {line}: ")
    assert said in told
    assert told.endswith(f"{line} | {lines[line - 1]}")
    for number, written in re.findall(r"(?m)^ *(\d+) \| ?(.*)", mend):
        lines[int(number) - 1] = written
    return "\n".join(lines)


@pytest.mark.usefixtures("either_loader")
@pytest.mark.parametrize(
    ("written", "line", "said", "meant"),
    [
        ("Fonte: BCB", 4, "has a colon", "Fonte: BCB"),
        ("ver ata\n      Fonte: BCB", 5, "has a colon", "ver ata Fonte: BCB"),
        ("ver\n      a ata: item 2\n      e 3", 5, "has a colon", "ver a ata: item 2 e 3"),
        ("como segue:\n      subiu", 4, "has a colon", "como segue: subiu"),
        ("\n      Fonte: BCB", 5, "has a colon", "Fonte: BCB"),
        ('a "Nota" d\'água: C:\\x #12', 4, "has a colon", 'a "Nota" d\'água: C:\\x #12'),
        ("a: b  # rever", 4, "has a colon", "a: b"),
        ('"aberta', 4, "left open", "aberta"),
        ("“Fonte: BCB”", 4, "curly quotes", "Fonte: BCB"),
        ('"aberta”', 4, "curly quotes", "aberta"),
        ('"Nota 2" do BCB', 4, "goes on after its closing quote", '"Nota 2" do BCB'),
        ("'d'água'", 4, "same kind", "d'água"),
        ('"C:\\queda"', 4, "single quotes", "C:\\queda"),
        ("uma\nduas linhas", 5, "needs an indent", "uma duas linhas"),
        ("|\n      uma\n    duas", 6, "same indent", "uma\nduas"),
        *[
            (text, 4, f"starts with {text[0]}", text)
            for text in ("% do CDI", "*a", "@a", "&a b", "!a b", "- a", "[1] a")
        ],
    ],
)
def test_a_reason_is_put_right(load, written, line, said, meant):
    case, _ = load(mended(load, f'{ORIGIN}    reason: {written}\n    source: "Edital"\n', line, said))
    assert (case.origins["risk_free"].reason, case.origins["risk_free"].source) == (meant, "Edital")


WHOLE = {
    "port-wacc": (
        "seed: 1\ntax_rate: 30%\norigins:\n  seed:\n    reason: um texto\n    source: BCB\n  tax_rate:\n"
        "    reason: |\n      outro\n    source: Edital\n"
        "risk_free: 4%\nfiling:\n  author: Autora\n  title: Um\ndraws: 2000"
    ),
    "risk-premium": "capex:\n  - 900\n  - 800\nrisks:\n  - name: a\n    probability: 1%\n    impact: 5%\ntax_rate: 30%",
    "treasury-subsidy": "premises:\n  selic: 9%\n  tjlp: 7%\nopportunity_cost:\n  2016: 9%\n  2017: 8%",
    "edition": f"{EDITION}title: Um\nnotes:\n  port-wacc: a.yml\n  forest-wacc: b.yml\nexample: true",
    "sources": "embi:\n  file: a.csv\n  unit: bp\ncds_10y: b.csv\noptions:\n  gross_up: additive\n  premium_years: 9",
}


def slipped(line):
    indent = len(line) - len(line.lstrip())
    moved = [" " * (indent + spaces) + line.lstrip() for spaces in (-2, -1, 2, 4) if indent + spaces >= 0]
    return {*moved, line.replace(": ", ":"), line.replace(":", " =")} - {line}


@pytest.mark.parametrize("kind", WHOLE)
def test_no_slip_of_indent_or_colon_is_misread_and_each_mend_gives_the_file_back(load, kind):
    meant = load(WHOLE[kind], kind)
    lines = WHOLE[kind].split("\n")
    for index, line in enumerate(lines):
        for slip in slipped(line):
            written = [*lines[:index], slip, *lines[index + 1 :]]
            try:
                read = load("\n".join(written), kind)
            except InputError as error:
                _, _, mend = str(error).partition("Write it like this:")
                assert mend, str(error)
                for number, text in re.findall(r"(?m)^ *(\d+) \| ?(.*)", mend):
                    written[int(number) - 1] = text
                read = load("\n".join(written), kind)
            assert read == meant, slip


@pytest.mark.usefixtures("either_loader")
@pytest.mark.parametrize(
    ("kind", "text", "line", "said", "meant"),
    [
        ("port-wacc", "risk_free:4%\nseed: 1", 1, "a space after the colon", "risk_free: 4%\nseed: 1"),
        ("port-wacc", "seed: 1\nrisk_free = 4%\n", 2, "not an equals sign", "seed: 1\nrisk_free: 4%\n"),
        ("port-wacc", "Taxa livre de risco 4%", 1, "colon after the name is missing", "Taxa livre de risco: 4%"),
        ("port-wacc", " seed: 1\nrisk_free: 4%", 1, "no space before it", "seed: 1\nrisk_free: 4%"),
        ("port-wacc", "filing:\nauthor: A", 2, "inside 'filing', with 2 spaces", "filing:\n  author: A"),
        ("port-wacc", "filing:\n  title: a\n    seed = 1", 3, "part of the value", "filing:\n  title: a\nseed: 1"),
        ("risk-premium", "capex: [9, 8\ntax_rate: 3%", 1, "bracket is left open", "capex: [9, 8]\ntax_rate: 3%"),
        ("edition", f"{EDITION}title: Caderno: 2026", 4, "has a colon", f'{EDITION}title: "Caderno: 2026"'),
        ("sources", "embi:\n  file: *.csv", 2, "starts with *", 'embi:\n  file: "*.csv"'),
    ],
)
def test_a_line_is_put_right(load, kind, text, line, said, meant):
    assert mended(load, text, line, said, kind) == meant


@pytest.mark.parametrize(
    ("kind", "text", "line", "said"),
    [
        ("port-wacc", "seed: 1\nAutor: A", 2, "'Autor' belongs under 'filing'.*'author: ...'"),
        ("port-wacc", "seed: 1\n# filing:\n  author: A", 3, "'author' belongs under 'filing'"),
        ("port-wacc", f"{ORIGIN}    reason: a\n  title: A", 5, "'title' belongs under 'filing'"),
        ("port-wacc", "risk_free: 4%\n  fonte: BCB", 2, "'fonte' belongs under 'origins'.*'source: ...'"),
        ("port-wacc", "origins:\n  risk_free: porque sim", 2, "'origins' holds no values"),
        ("port-wacc", "filing:\n  title: a\n  seed: 1\n  author: b", 3, "'seed' cannot be inside 'filing'"),
        ("port-wacc", "filing:\n  autoria: A", 2, "Did you mean 'author'"),
        ("port-wacc", "origens:\n  seed:", 1, "Did you mean 'origins'"),
        ("port-wacc", "seed: 1\nrisk_free: %4", 2, "cannot start with %"),
        ("port-wacc", "seed: 1\n\ntax_rate: 300%", 3, "out of range"),
        ("port-wacc", "seed: 1\nTaxa livre de risco: alta", 2, "not a number"),
        ("port-wacc", "risk_free: 4%\n  30%", 1, "The indent joins these lines"),
        ("port-wacc", "seed: 1\nrisk_free: 4%\x01", 2, "invisible character"),
        ("port-wacc", "filing:\n  title: a\n  date: 31/02/2026", 3, "no day of the calendar"),
        ("risk-premium", "annual_revenue: R$ 1\n  960", 1, "numbers on several lines"),
        ("risk-premium", "capex:\n  - 900\n  - muito", 3, "not a number"),
        ("risk-premium", "risks:\n- name: a\n  probability: 200%\n  impact: 5%", 3, "out of range"),
        ("treasury-subsidy", "opportunity_cost:\n  2016: 12%\n  2017: 11", 3, "would mean 1100%"),
        ("edition", f"{EDITION}title: a\nexample: sim", 5, "true for yes"),
        ("edition", f"format_version: 2\n{EDITION}novel: a", 1, "upgrade"),
        ("sources", "embi:\n  - file: a.csv\n  - file: b.csv\n    gaps: sim", 4, "write 'error' or 'accept'"),
        ("sources", "format_version: 2\nnovel: a.csv", 1, "upgrade"),
    ],
)
def test_a_refusal_quotes_its_line(load, kind, text, line, said):
    message = refusal(load, text, kind)
    assert message.startswith(f"p.yml, line {line}: ")
    assert f"{line} | {text.splitlines()[line - 1]}".replace("\x01", "?") in message
    assert re.search(said, message)


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("|\n      Ver a ata.\n      Fonte: BCB\n      fonte: BCB", "Ver a ata.\nFonte: BCB\nfonte: BCB"),
        ("|\n      Pedimos\n      risk_free: 4%", "Pedimos\nrisk_free: 4%"),
        ("pela lei,\n      tax_rate = 34% para todos", "pela lei, tax_rate = 34% para todos"),
        ('"ver\n      source: BCB"', "ver source: BCB"),
        ("&texto comum\n    source: *texto", "comum"),
        ("às 10:30, em https://a.b", "às 10:30, em https://a.b"),
    ],
)
def test_prose_that_only_looks_like_a_slip_is_read(load, written, meant):
    case, _ = load(f"{ORIGIN}    reason: {written}\n")
    assert (case.changed, case.origins["risk_free"].reason) == ({"risk_free": 0.04}, meant)


def test_a_parameter_inside_the_filing_is_not_lost():
    with pytest.raises(InputError, match="'risk_free' cannot be inside 'filing'"):
        resolve("port-wacc", flag_layer([("filing.risk_free", "4%")]))


def test_every_key_of_the_filing_is_known_outside_it():
    assert set(FILING_KEYS.values()) == set(Filing.model_fields)


@pytest.mark.parametrize(
    ("note", "name", "offered"),
    [
        ("port-wacc", "beta", ["unlevered_beta"]),
        ("port-wacc", "inflacao", ["us_inflation"]),
        ("port-wacc", "taxa", ["risk_free", "tax_rate"]),
        ("port-wacc", "risco_pais", ["country_premium"]),
        ("forest-wacc", "juros", ["risk_free", "nominal_cost_of_debt"]),
        ("risk-premium", "juros", ["interest_rate", "government_bond_rate"]),
        ("which-rate", "risk_free", ["port_wacc.risk_free", "forest_wacc.risk_free"]),
    ],
)
def test_a_word_offers_the_parameters_that_it_fits(note, name, offered):
    with pytest.raises(InputError) as caught:
        calculate(note, **{name: 1})
    assert re.findall(r"' \(([\w.]+)\)", str(caught.value)) == offered


def test_a_notebooks_cell_names_its_line(tmp_path):
    cell = {"metadata": {"tags": ["parameters"]}, "source": "seed = 1\ndraws = seed * 2"}
    with pytest.raises(InputError, match=r"parameters cell, line 2: .*\n +2 \| draws = seed \* 2"):
        cell_layer({"cells": [cell]}, tmp_path / "n.ipynb")


@pytest.mark.usefixtures("portuguese")
@pytest.mark.parametrize(
    ("name", "text", "said"),
    [
        (
            "p.yml",
            f"{ORIGIN}    reason: Fonte: BCB",
            "p.yml, linha 4: um texto que tem dois-pontos precisa ficar entre aspas\n"
            "    4 |     reason: Fonte: BCB\n"
            "Escreva assim:\n"
            '    4 |     reason: "Fonte: BCB"',
        ),
        (
            "p.yml",
            "risk_fre: 4%",
            "p.yml, linha 1: port-wacc não tem o parâmetro 'risk_fre'. "
            "Você quis dizer 'Taxa livre de risco' (risk_free)?\n    1 | risk_fre: 4%",
        ),
        (
            "p.csv",
            "nome;valor\nxyz;1",
            "p.csv, linha 2: port-wacc não tem o parâmetro 'xyz'. "
            "Para ver os parâmetros da nota, execute: taxas params port-wacc",
        ),
        (
            "p.yml",
            "risk_free: 4,2",
            "p.yml, linha 1: risk_free: 4,2 seria lido como 420%; se é uma porcentagem, escreva 4,2%\n"
            "    1 | risk_free: 4,2",
        ),
        (
            "p.json",
            '{"seed": 1\n "draws": 2}',
            "p.json, linha 2: o JSON tem um erro na coluna 2, ou pouco antes; ponha nomes e textos entre aspas duplas "
            "retas, separe as entradas com vírgula, sem vírgula depois da última, e feche todos os colchetes e chaves\n"
            '    2 |  "draws": 2}',
        ),
    ],
)
def test_in_portuguese(load, name, text, said):
    assert refusal(load, text, "port-wacc", name) == said


def test_what_is_written_is_the_same_in_both_languages(load, tmp_path, monkeypatch):
    text = "capex: 1 960\nrisks:\n- {name: a, probability: 0.1, impact: 5%}\n- {name: b, probability: 9%, impact: 5%}"
    (tmp_path / "s.csv").write_text("Receita anual (R$ mil);tax_rate\n400000;90%\n", encoding="utf-8")
    written = []
    for language in ("en", "pt"):
        monkeypatch.setenv("TAXAS_LANG", language)
        case, filing = load(text, "risk-premium")
        swept = sweep(read_scenarios(case, tmp_path / "s.csv"))
        written.append((parameter_file(case) + filing_section(filing), swept))
    assert written[0] == written[1]
    assert [(caution.english, caution.portuguese) for caution in case.file_cautions] == [
        (
            "capex: '1 960' was read as one value; if it is two, which changes the result, "
            "put a semicolon between them",
            "Investimento por ano de construção: “1 960” foi lido como um só valor, e não como dois.",
        ),
        (
            "risks.probability: 0.1 has no % sign, unlike other rows, and was read as 10%",
            "Matriz de risco: em “Probabilidade”, 0.1 está sem o sinal % e foi lido como 10%.",
        ),
    ]
    assert any(str(caution).startswith("linha 2: Alíquota de IRPJ e CSLL") for caution in swept.cautions)
