"""The June 2026 edition: that it can be made again, and that it agrees with its series."""

import runpy
import shutil
from pathlib import Path

import pandas as pd
import pytest
from pytest import approx

from taxas import calculate
from taxas.cases.catalog import BOOK, DATA
from taxas.display.numbers import num, pct, points
from taxas.display.today import FOLDER, MONTH, NOTES, Update, stored
from taxas_tool.files.documents import read_mapping
from taxas_tool.market.estimate import estimate
from taxas_tool.market.estimate.sense import PLAUSIBLE
from taxas_tool.records.edition import read_edition

PORT, FOREST, STUDY = map(Update.of, NOTES)
BOND = STUDY.history["government_bond_rate"]


def test_the_commands_make_it_again(real, tmp_path):
    runpy.run_path(str(FOLDER / "remake.py"))["remake"](Path(real("bls_cpi*")).parent, tmp_path)
    for slug in NOTES:
        assert (tmp_path / f"{slug}.yml").read_text("utf-8") == (FOLDER / f"{slug}.yml").read_text("utf-8")
        pd.testing.assert_frame_equal(pd.read_csv(tmp_path / f"{slug}.csv")[stored(slug).columns], stored(slug))
    pd.testing.assert_frame_equal(pd.read_csv(tmp_path / "substitutes.csv"), stored("substitutes"), atol=2e-6)


@pytest.mark.parametrize("month", ["2018-09", "2020-12"])
def test_the_history_agrees_with_estimate(real, tmp_path, month):
    sources = shutil.copytree(Path(real("bls_cpi*")).parent, tmp_path / "series", copy_function=shutil.copyfile)
    sources.chmod(0o700)
    for update, name in ((PORT, "history.yml"), (FOREST, "history.yml"), (STUDY, "history-risk.yml")):
        shutil.copyfile(FOLDER / name, sources / name)
        values = estimate(update.current.note.slug, month, sources / name).values
        assert update.history.loc[month, list(values)].to_dict() == approx(values)


def test_the_history_comes_near_the_printed_inputs_at_each_documents_date():
    printed = {"risk_free": 0.0274, "market_premium": 0.0593, "us_inflation": 0.0204, "volatility_multiplier": 1.11}
    assert PORT.history.loc["2018-09", list(printed)].to_dict() == approx(printed, abs=2e-4)
    printed = {"risk_free": 0.0382, "country_premium": 0.0297, "nominal_cost_of_debt": 0.122, "inflation": 0.0436}
    assert FOREST.history.loc["2020-12", list(printed)].to_dict() == approx(printed, abs=2e-4)
    assert STUDY.history.loc["2023-10", "market_premium"] == approx(0.035, abs=5e-4)


def test_the_edition_and_the_history_share_their_sources():
    whole, held, study = (read_mapping(FOLDER / f"{name}.yml") for name in ("sources", "history", "history-risk"))
    assert held.pop("options") == {"debt_share": "published"}
    assert {source["column"] for source in held.pop("betas")} == {"Unlevered beta corrected for cash"}
    assert held | study == {role: whole[role] for role in whole.keys() - {"betas", "debentures", "expected_inflation"}}
    assert held["treasury_10y"] == study["treasury_10y"]
    named = read_edition(DATA / "editions" / f"{MONTH}.yml").notes
    assert named == {slug: f"../today/{slug}.yml" for slug in NOTES}
    for update in (PORT, FOREST, STUDY):
        origins = update.current.origins
        assert {path for path in origins if origins[path].kind == "estimated"} == set(update.current.changed)
        assert not any(origin.fictitious for origin in origins.values())
        for origin in origins.values():  # no file has a caution: the only ones give an alternative's rate
            assert len(origin.warnings) == (1 if origin.alternative else 0)


def test_each_substitute_is_the_best_candidate_and_states_its_error():
    errors = stored("substitutes")
    used = errors[errors["used"]].set_index("target")
    for update, path, target, name, error in (
        (PORT, "country_premium", "CDS de 10 anos", "CDS de 5 anos mais a última diferença", "rmse"),
        (FOREST, "country_premium", "EMBI+", "EMBI do BCRD", "rmse"),
        (PORT, "real_cost_of_debt", "Focus", "pesquisa de sete meses antes", "rmse"),
        (PORT, "real_cost_of_debt", "Debêntures, ANBIMA", "negócios na B3", "mean"),
        (STUDY, "government_bond_rate", "NTN-B, ANBIMA", "Tesouro Direto", "rmse"),
    ):
        assert used["candidate"][target] == name
        assert points(used[error][target]).replace("\xa0", " ") in update.current.origins[path].substitute
        rivals = errors[errors["target"] == target]
        if path == "country_premium":  # `now` was computed with pandas alone; the gap is declared to two decimals
            assert update.current.values[path] == approx(used["now"][target], abs=5e-5)
            rivals = rivals[(rivals["then"] - update.published.values[path]).abs() <= 0.001]
        assert used["rmse"][target] < rivals["rmse"].min() + 0.0001


def test_every_stored_month_is_inside_the_plausible_ranges():
    for update in (PORT, FOREST, STUDY):
        for path, (low, high, _) in PLAUSIBLE[update.current.note.slug].items():
            values = [update.current.values[path]]
            if path in update.history:
                values += update.history[path].dropna().tolist()
            assert low < min(values) and max(values) < high


def test_the_figures_that_the_chapter_takes_from_the_betas(real):
    def workbook(pattern):
        table = pd.read_excel(real(pattern), "Industry Averages", header=9, index_col=0)
        return table[table.index.notna()].rename(columns=str)

    old, new = workbook("damodaran_betaGlobal_2020*"), workbook("damodaran_betaGlobal_2026*")
    repeated = workbook("damodaran_betas_US_2026*")["2023"]
    both = workbook("damodaran_betas_US_2023*").join(repeated, how="inner")
    assert both["2023"].tolist() == approx(both["Unlevered beta corrected for cash"].tolist())
    ships = "Shipbuilding & Marine"
    text = (BOOK / "notes" / "today.ipynb").read_text("utf-8")
    for phrase in (
        f"em todas as {len(both)} linhas",
        f"a de 2020, {pct(old['Cash/Firm value'][ships], 1)}",
        f"{pct(new['Cash/Firm value'][ships], 1)}. O parágrafo",
        f"longe do outro, {num(old['Unlevered beta']['Paper/Forest Products'], 3)}",
    ):
        assert phrase in text
    for update, sector in ((PORT, ships), (FOREST, "Paper/Forest Products")):
        for table, years in ((old, range(2015, 2020)), (new, range(2022, 2026))):
            in_history = [update.history["unlevered_beta"][f"{year}-01"] for year in years]
            assert in_history == approx([table[str(year)][sector] for year in years])
    total = pd.read_excel(real("damodaran_totalbeta*"), header=7)
    assert not any("D/E" in heading for heading in total.columns)


@pytest.mark.filterwarnings("ignore:.*cost of debt after tax")
def test_the_figures_that_the_chapter_takes_from_the_series(real, tmp_path):
    trades = (
        pd.read_csv(real("debentures_transport*")).query("date <= '2026-06-30'").set_index("date")["yield_pct"] / 100
    )
    days = trades.groupby("date")
    folder = shutil.copytree(Path(real("bls_cpi*")).parent, tmp_path / "series", copy_function=shutil.copyfile)
    folder.chmod(0o700)
    sources = (FOLDER / "sources.yml").read_text("utf-8") + "options: {forest_rule: described}\n"
    (folder / "described.yml").write_text(sources, "utf-8")
    described = calculate("forest-wacc", **estimate("forest-wacc", MONTH, folder / "described.yml").values).wacc
    assert described < BOND[MONTH]
    text = (BOOK / "notes" / "today.ipynb").read_text("utf-8")
    for phrase in (
        f"de {pct(trades.min())} a {pct(trades.max())} ao ano",
        f"médias diárias é de {pct(days.mean().mean())}",
        f"a esses valores, é de {pct(days.median().mean())}",
        f"o WACC seria de {pct(described)}",
    ):
        assert phrase in text


def test_the_port_chapters_multipliers(real, run):
    files = {"ibovespa": real("yahoo_BVSP_daily_2006*"), "di_futures": real("b3_di1_january*")}
    text = (BOOK / "notes" / "port-wacc.ipynb").read_text("utf-8")
    for returns, words in (("price", "obtém-se"), ("rate", "seria")):
        found = run("port-wacc", "2018-09", **files, options={"di_returns": returns})
        assert f"{words} {num(found.values['volatility_multiplier'], 3)}" in text


def test_the_updating_page_quotes_the_edition():
    page = (BOOK / "notes" / "updating.md").read_text("utf-8")
    excerpt = page.split("```yaml\n")[1].split("```")[0]
    assert set(excerpt.splitlines()) <= set((FOLDER / "sources.yml").read_text("utf-8").splitlines())
    assert f"o WACC real é de {pct(FOREST.rates[1])}" in page
    assert f"variante do caderno, de {pct(FOREST.alternatives['nominal_cost_of_debt'].results.wacc)}" in page
    assert f"(inflation): estimativa de {pct(FOREST.current.parameters.inflation, 3)}" in page
