"""Market data in Portuguese: what the user reads, and that nothing written depends on the language."""

import pandas as pd
import pytest

from taxas.errors import InputError

MONTHS = pd.date_range("2026-01-01", "2026-12-01", freq="MS")
ESTIMATE = ("estimate", "port-wacc", "--as-of", "2026-12", "--sources", "s.yml")
HISTORY = ("history", "port-wacc", "--from", "2026-11", "--to", "2026-12", "--sources", "s.yml")


@pytest.fixture
def doubtful(csv, write):
    """Monthly means of the Treasury yield, the same numbers under no name for the TIPS, and the betas of November."""
    csv("t.csv", {"DATE": MONTHS, "GS10": 4.25})
    csv("x.csv", {"DATE": MONTHS, "valor": 4.25})
    csv("b.csv", {"Industry Name": ["Shipbuilding & Marine"], "Unlevered beta corrected for cash": [0.8]})
    write(
        "treasury_10y: t.csv\ntips_10y: {file: x.csv, unit: percent}\nbetas: {file: b.csv, date: 2026-11-05}", "s.yml"
    )


def test_what_is_written_is_the_same_in_both_languages(doubtful, cli, monkeypatch):
    english = [cli(*command).stdout for command in (ESTIMATE, HISTORY)]
    monkeypatch.setenv("TAXAS_LANG", "pt")
    assert [cli(*command).stdout for command in (ESTIMATE, HISTORY)] == english
    stored = " ".join(english[0].split())
    assert "us_inflation: the estimate is outside 0.5% to 4.5%, where" in stored
    assert "Lido em t.csv, coluna GS10: 4,25% (01/2026) a 4,25% (12/2026)." in stored
    assert "Informe" not in stored  # a mend is for the terminal


def test_an_estimate_gives_its_readings_and_each_cautions_mend(doubtful, cli, portuguese):
    lines = cli(*ESTIMATE).stderr.splitlines()
    assert "Taxa livre de risco (risk_free): estimativa de 4,25%" in lines
    assert (
        "  b.csv, coluna Unlevered beta corrected for cash: 0,8000, no setor Shipbuilding & Marine, de 05/11/2026"
        in lines
    )
    assert (
        "Aviso: O arquivo t.csv traz médias mensais, usadas aqui como valores de fim de mês. "
        "Informe a série diária (treasury_10y)."
    ) in lines
    assert (
        "Aviso: Inflação dos Estados Unidos: a estimativa de 0,00% está fora da faixa de 0,5% a 4,5%. Um dos arquivos "
        "pode conter outra série, e a taxa pode estar errada. Confira o que foi informado em treasury_10y, tips_10y."
    ) in lines


def test_a_history_says_why_a_month_is_empty(doubtful, cli, portuguese):
    told = cli(*HISTORY).stderr
    assert (
        "Aviso: 2026-11: sem dados suficientes e, por isso, em branco. t.csv: treasury_10y: faltam dados de 2025-12. "
        "A estimativa exige o fechamento de cada mês, de 2025-12 a 2026-11; os dados vão de 01/01/2026 a 01/12/2026. "
    ) in told
    assert "Informe a série diária (treasury_10y)." in told
    assert "1 de 2 meses calculados" in told


def test_a_history_tells_an_input_kept_in_some_months_from_one_kept_in_all(doubtful, cli, write, portuguese):
    write("betas: {file: b.csv, date: 2026-12-05, gaps: accept}\ncds_10y: {file: c.csv, substitute: outra}", "s.yml")
    days = pd.bdate_range("2025-12-01", "2026-12-31")
    write(pd.DataFrame({"Data": days, "CDS 10y": "2.5%"}).to_csv(index=False), "c.csv")
    lines = cli(*HISTORY).stderr.splitlines()
    assert "Com o valor publicado em alguns meses: unlevered_beta" in lines
    (always,) = [line for line in lines if line.startswith("Sem estimativa, e com o valor publicado em todos os meses")]
    assert "risk_free" in always and "unlevered_beta" not in always


@pytest.mark.parametrize("name", ["Taxa (coluna 3)", "Taxa (column 3)"])
@pytest.mark.parametrize("language", ["pt", "en"])
def test_a_column_offered_in_one_language_is_found_in_both(history, write, monkeypatch, name, language):
    path = write("Data,Taxa,Taxa\n2021-03-15,1.5%,2.5%\n2021-03-16,1.6%,2.6%\n", "t.csv")
    monkeypatch.setenv("TAXAS_LANG", "pt")
    with pytest.raises(InputError, match=r"mesmo cabeçalho; .* 'Taxa \(coluna 2\)', 'Taxa \(coluna 3\)'"):
        history("treasury_10y", path)
    monkeypatch.setenv("TAXAS_LANG", language)
    assert history("treasury_10y", path, column=name).rows["value"].tolist() == pytest.approx([0.025, 0.026])
