"""Every name that a message about market data offers works when it is pasted, as printed, in the sources file."""

import ast
import inspect
import re
from pathlib import Path

import pandas as pd
import pytest

import taxas_tool.market
from taxas.errors import InputError
from taxas.notation.hints import suggest
from taxas_tool.market.estimate import estimate
from taxas_tool.market.fetch import roles_to_fetch
from taxas_tool.market.series.betas import read_sector
from taxas_tool.market.series.reader import read_history
from taxas_tool.market.series.roles import ROLES
from taxas_tool.market.series.sources import read_sources

LONG = "Índice de ações - fechamento - (pontos) - Bolsa de Valores, Mercadorias e Futuros de São Paulo - série"
# Names that differ only in a sign, in brackets or far from their start, and names that mean something to YAML.
NAMES = [
    *("Risco", "Risco+", "Risco (líquido)", f"{LONG} A", f"{LONG} B", "Moody's", 'dito "bruto"', "a, b; c"),
    *("chave: valor", "n #2", "{x} [y]", "duas\nlinhas", "null", "C:\\novo"),
]
SHEETS = ["Risco", "Risco+", "Moody's x", "a, b", "n #2"]
QUOTED = r"'(?:[^']|'')*'"
REACHED = set()  # the file and the name of each function that a refusal came through
DAYS = ["2021-03-15", "2021-03-16", "2021-03-17"]


def wide(names, titles=None):
    rows = [[day, *(101 + number for number in range(len(names)))] for day in DAYS]
    return [*([["", *titles]] if titles else []), ["Data", *names], *rows]


def long(names, heading="grupo"):
    return [["Data", heading, "Valor"], *([day, name, 101 + n] for day in DAYS for n, name in enumerate(names))]


def blocks():
    return [["Data", "Valor", "", "Data", "Valor"], *([day, 101, "", day, 102] for day in DAYS)]


def dated(names):
    rows = [["x", "y", *(f"{2001 + n}{day[4:]}" for n in range(len(names))), 101] for day in DAYS]
    return [["a", "b", *names, "Valor"], *rows]


def grouped(names):
    rows = [[day, *(f"g{(n == row) * 1}" for n in range(len(names))), 101 + row] for row, day in enumerate(DAYS * 5)]
    return [["Data", *names, "Valor"], *rows]


def betas(sectors, headings=("Unlevered beta",)):
    rows = [[name, 40, *(0.5 + n / 100 + k / 10 for k in range(len(headings)))] for n, name in enumerate(sectors)]
    return [["Date updated:", "2021-01-05"], ["Industry Name", "Number of firms", *headings], *rows]


BONDS = [
    ["Vencimento", "15/08/2030"],
    ["Dia", "Taxa A 9:00", "Taxa B 9:00", "PU Compra 9:00"],
    *([day, 3.1, 3.2, 4000.5] for day in DAYS),
]
# The role, its file's sheets, the keys that draw the hint, where a NAME is pasted, and how many are offered.
CASES = [
    ("ibovespa", [wide(NAMES)], "", "column: NAME", len(NAMES)),
    ("ibovespa", [wide(NAMES)], "column: zzz", "column: NAME", len(NAMES)),
    ("ibovespa", [wide(NAMES)], f"column: '{LONG} C'", "column: NAME", 1),
    ("ibovespa", [wide(["Último"] * len(NAMES), titles=NAMES)], "", "column: NAME", len(NAMES)),
    ("ibovespa", [wide(["x", "x", "y", "", ""])], "", "column: NAME", 5),
    ("ibovespa", [wide(["x", "y", "DGS10", "Volume"])], "", "column: NAME", 2),
    ("ibovespa", [blocks()], "", "column: NAME", 2),
    ("ntnb", [BONDS], "", "column: NAME", 2),
    ("ibovespa", [dated(NAMES)], "", "date_column: NAME", len(NAMES)),
    ("ibovespa", [dated(NAMES)], "date_column: zzz", "date_column: NAME", len(NAMES)),
    ("ibovespa", [long([*NAMES, "Selic"])], "", "where: {grupo: NAME}", len(NAMES)),
    ("ibovespa", [long([*NAMES, "Selic"])], "where: {grupo: zzz}", "where: {grupo: NAME}", len(NAMES)),
    ("ibovespa", [grouped(NAMES)], "where: {zzz: g1}", "where: {NAME: g1}", len(NAMES)),
    ("ibovespa", [wide([name]) for name in "abcde"], "", "sheet: NAME", len(SHEETS)),
    ("ibovespa", [wide([name]) for name in "abcde"], "sheet: zzz", "sheet: NAME", len(SHEETS)),
    ("betas", [betas(NAMES)], "sector: zzz", "sector: NAME", len(NAMES)),
    ("betas", [betas(["Power"], ["Beta", "Beta+", "Unlevered beta"])], "column: zzz", "column: NAME", 3),
]
# Hints that spell out a whole key: the role, its file, and the key.
KEYS = [
    ("ibovespa", long(["Chile", "Brasil"], heading="""país "d'origem": x"""), "where"),
    ("ibovespa", [["Data", "v"], [DAYS[0], "118.087"]], "decimal"),
    ("ibovespa", [["Data", "v"], ["02/03/2020", 5]], "dates"),
    ("ibovespa", [["Data", "v"], [DAYS[0], 1], [DAYS[0], 2]], "duplicates"),
    ("embi", [["Data", "v"], [DAYS[0], 405]], "unit"),
    ("tips_10y", [["Data", "v"], [DAYS[0], 12]], "unit"),
    ("treasury_10y", [["Data", "DGS20"], [DAYS[0], 2]], "substitute"),
]


def save(folder, sheets):
    with pd.ExcelWriter(folder / "a.xlsx", engine="xlsxwriter") as book:
        for name, rows in zip(SHEETS, sheets, strict=False):
            pd.DataFrame(map(pd.Series, rows)).to_excel(book, sheet_name=name, header=False, index=False)


def sources(folder, text):
    (folder / "sources.yml").write_text(text, "utf-8")
    return folder / "sources.yml"


def read(folder, role, keys):
    """Return something that tells apart whatever was read with these keys."""
    given = read_sources(sources(folder, f"{role}:\n  file: a.xlsx\n  {keys}\n")).roles[role]
    if role == "betas":
        sector = read_sector(given[0], folder / "a.xlsx", "Power")
        return sector.betas[sector.column]
    history = read_history(role, ROLES[role], given, folder)
    return history.parts[0].sheet, history.days[0], history.rows["value"].iloc[0]


def message_of(action, *arguments):
    with pytest.raises(InputError) as error:
        action(*arguments)
    REACHED.update((entry.path.name, entry.name) for entry in error.traceback)
    return str(error.value)


def offered(message):
    """Return each name of a hint as it is printed, with its quotes if it has them."""
    names = re.search(r"(?:Choose from:|Did you mean|may be in any of) (.*)", message)[1]
    if names.startswith("'"):
        return re.findall(QUOTED, re.match(rf"{QUOTED}(, {QUOTED})*", names)[0])
    return re.match(r"[\w, -]+", names)[0].split(", ")


def names_in_files(folder):
    for role, sheets, keys, pasted, count in CASES:
        save(folder, sheets)
        message = message_of(read, folder, role, keys)
        results = {read(folder, role, pasted.replace("NAME", name)) for name in offered(message)}
        assert len(offered(message)) == len(results) == count, message


def whole_keys(folder):
    for role, rows, key in KEYS:
        save(folder, [rows])
        message = message_of(read, folder, role, "")
        hints = re.findall(rf"'({key}: (?:\{{.*\}}|[^']+))'", message)
        assert hints, message
        for hint in hints:
            read(folder, role, hint)


def names_of_the_program(folder):
    for text in (
        "NAME: {}",
        "national_accounts: {NAME: a.csv}",
        "ipca: {file: a.csv, NAME: []}",
        "options: {NAME: []}",
    ):
        for unknown in ("zzz", "ipac", "saving", "units", "gros_up"):
            for name in offered(message_of(read_sources, sources(folder, text.replace("NAME", unknown)))):
                try:
                    read_sources(sources(folder, text.replace("NAME", name)))
                except InputError as error:
                    assert "unknown" not in str(error)  # the name is taken; its empty value need not be
    for unknown in ("zzz", "ipac", "forest"):
        for name in offered(message_of(roles_to_fetch, [unknown])):
            assert roles_to_fetch([name.strip("'")])


def names_of_scenarios(folder):
    def estimate_with(scenario):
        rows = [{"scenario": scenario, "year": year, "selic": 7} for year in range(2020, 2032)]
        pd.DataFrame(rows).to_csv(folder / "p.csv", index=False)
        estimate("social-discount-rate", "2019-12", sources(folder, "projections: p.csv"))

    for name in offered(message_of(estimate_with, "zzz")):
        estimate_with(name)


def functions_that_offer_names():
    found = set()
    for path in Path(taxas_tool.market.__file__).parent.rglob("*.py"):
        for function in ast.walk(ast.parse(path.read_text("utf-8"))):
            calls = [node.func for node in ast.walk(function) if isinstance(node, ast.Call)]
            called = {call.id for call in calls if isinstance(call, ast.Name)}
            if isinstance(function, ast.FunctionDef) and called & {"suggest", "offer", "listed"}:
                found.add((path.name, function.name))
    return found


def test_every_offered_name_works_when_pasted(tmp_path, monkeypatch):
    """It also fails for a function that offers names and that no case here reaches."""

    def noting_its_caller(*arguments):  # which may return its sentence, and so be in no traceback
        REACHED.add(("sources.py", inspect.currentframe().f_back.f_code.co_name))
        return suggest(*arguments)

    monkeypatch.setattr("taxas_tool.market.series.sources.suggest", noting_its_caller)
    for paste in (names_in_files, whole_keys, names_of_the_program, names_of_scenarios):
        paste(tmp_path)
    assert functions_that_offer_names() - REACHED == set()


def test_a_long_list_loses_names_and_never_part_of_one():
    names = [f"{LONG} {number}" for number in range(50)]
    assert offered(suggest("zzz", names)) == [f"'{name}'" for name in names[:20]]
