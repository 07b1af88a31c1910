"""What "As taxas hoje", the front page and the README say in words, held against the stored edition."""

import json
import zipfile

import pandas as pd
import pytest
import yaml
from pytest import approx

from taxas.cases.case import Layer, resolve
from taxas.cases.catalog import BOOK
from taxas.display.numbers import english, pct
from taxas.display.parameters import status
from taxas.display.today import FOLDER, MONTH, NOTES, Update, regulators, stored, then_and_now
from taxas_tool.pages import front

PORT, FOREST, STUDY = map(Update.of, NOTES)
BOND = STUDY.history["government_bond_rate"]


@pytest.fixture(scope="module")
def v(root):
    """Return the chapter's variables, after its last cell."""
    space = {}
    for cell in json.loads((root / "notes" / "today.ipynb").read_bytes())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), space)
    return space


def test_the_port_rates_by_the_rows_of_tabela_5():
    p = PORT.current.parameters
    for case, unlevered in ((PORT.current, 0.6669), (PORT.alternatives["unlevered_beta"], 0.7871)):
        beta = unlevered * (1 + 0.66 * 0.4169)  # January 2026's two betas, and its D/E
        equity = (1 + p.risk_free + beta * p.market_premium + p.country_premium * p.volatility_multiplier) / (
            1 + p.us_inflation
        ) - 1
        assert case.results.wacc == approx((equity + 0.4169 * 0.66 * p.real_cost_of_debt) / 1.4169, abs=1e-5)


def test_what_it_says_of_the_ports_change(v):
    rising = {path for path, effect in PORT.effects.items() if effect > 1e-12}
    assert rising == {"risk_free", "market_premium", "real_cost_of_debt"}
    assert sorted(PORT.effects, key=PORT.effects.get)[:2] == ["unlevered_beta", "country_premium"]
    change = PORT.rate - PORT.published.results.wacc_p69
    assert 0 < change < PORT.rates[1] - PORT.rates[0] < 0.005
    assert PORT.current.parameters.volatility_multiplier < 1
    assert 0 < PORT.current.results.cost_of_equity_real - PORT.current.parameters.real_cost_of_debt < 0.015

    errors = v["port_errors"]
    corrected_change = v["port_corrected"].wacc_p69 - v["port_corrected_then"].wacc_p69
    assert sum(errors.values()) - errors["Coluna do beta"] > max(change, corrected_change)
    assert errors["Coluna do beta"] > 2 * abs(corrected_change - change)  # more in the level than in the change
    assert v["port_rates"][2026] - v["port_rates"][2025] > 2 * max(change, corrected_change)
    assert 0.089 < 1 - v["printed_beta"] / v["corrected_then"] < 0.153


def test_what_it_says_of_the_substitutes(v):
    used = v["used"].loc["CDS de 10 anos"]
    assert len(v["faithful"]) == 3
    assert v["raw_embi"]["rmse"] == v["cds"]["rmse"].min()
    assert used["now"] - v["raw_embi"]["now"] > used["rmse"]
    assert (used["first"][:4], used["last"][:4]) == ("2009", "2017")
    assert stored("substitutes").groupby("target")["used"].sum().eq(1).all()


def test_what_it_says_of_the_forest(v):
    p, r = FOREST.current.parameters, FOREST.current.results
    assert (1 + p.nominal_cost_of_debt) / (1 + p.inflation) - 1 == approx(v["index_return"][MONTH])
    assert v["index_return"][MONTH] < BOND[MONTH] and r.cost_of_debt_real < 0
    market = (1 + PORT.current.parameters.real_cost_of_debt) * (1 + p.inflation) - 1
    debt = (1 + 0.66 * market) / (1 + p.inflation) - 1
    variant = v["forest_variant"]
    assert variant.wacc == approx((1 - p.debt_share) * r.cost_of_equity_real + p.debt_share * debt)
    assert variant.wacc < BOND[MONTH] < variant.wacc_real_shield
    assert v["net_bond"](0.34)[MONTH] < FOREST.rate < v["net_bond"](0.15)[MONTH]
    assert set(sorted(FOREST.effects, key=FOREST.effects.get)[:3]) == {
        "nominal_cost_of_debt",
        "unlevered_beta",
        "inflation",
    }


def test_what_it_says_of_the_study(v):
    old, new = STUDY.published, STUDY.current
    assert old.parameters.interest_rate < BOND[MONTH]
    assert new.parameters.interest_rate - BOND[MONTH] == approx(0.06 - 0.0579)
    assert v["dear_loan"].cost_of_equity < STUDY.rate < v["study_old_loan"].cost_of_equity
    for name in ("risk_premium", "equity_irr", "expected_equity_irr", "minimum_dscr"):
        assert getattr(new.results, name) < getattr(old.results, name)
    assert 0.9 < new.results.minimum_dscr < 1 < old.results.minimum_dscr
    assert new.parameters.unlevered_beta < old.parameters.unlevered_beta
    with_old_beta = new.vary({"unlevered_beta": old.parameters.unlevered_beta}).results
    assert STUDY.history["capm_cost_of_equity"][MONTH] == approx(with_old_beta.capm_cost_of_equity, abs=1e-5)
    assert STUDY.rates[1] - STUDY.rates[0] > sum(v["study_errors"].values())
    assert new.results.risk_premium / STUDY.rate == approx(0.5, abs=0.05)


def test_what_it_says_of_the_histories(v):
    for update in (PORT, FOREST):
        assert (update.history["cost_of_equity_real"] - BOND).min() > 0
        betas = update.history["unlevered_beta"].dropna()
        steps = betas.index[betas.diff().fillna(0) != 0].tolist()
        assert steps == [f"{year}-01" for year in range(2016, 2027) if year != 2021]
        assert update.history["equity_share"].dropna().eq(update.published.results.equity_share).all()
    assert set(PORT.history["missing"].dropna()) == {"di_futures"}
    assert -v["equity"].diff()["2019-01"] > 2 * v["fixed_beta"].diff().abs().max()
    month = PORT.history.loc["2023-06", ["risk_free", "us_inflation", "market_premium", "country_premium"]].to_dict()
    month["volatility_multiplier"] = PORT.history["volatility_multiplier"]["2023-06"]
    assert v["fixed_beta"]["2023-06"] == approx(PORT.published.vary(month).results.cost_of_equity_real)
    assert v["premium"].idxmin() < MONTH

    paid = BOND[FOREST.history.index]
    assert FOREST.history["wacc"].corr(paid) < -0.5 and v["index_return"].corr(paid) < -0.5
    assert (v["index_return"] < paid)["2022-12":].all()
    assert paid["2020-12"] - paid.min() < 0.005
    assert max(v["with_bond"], v["with_real_shield"], v["with_both"]) < (FOREST.history["wacc"] < paid).sum()
    assert STUDY.history["market_premium"].idxmin() == "2008-12"
    assert STUDY.history["risk_premium"].max() - STUDY.history["risk_premium"].min() < 0.015


def test_the_correction_quotes_release_1_1_0(root):
    with zipfile.ZipFile(root / "tests/released/format-2/book.zip") as book:
        files = {name.rpartition("data/today/")[2]: name for name in book.namelist() if "data/today/" in name}
        old = {slug: resolve(slug, Layer(yaml.safe_load(book.read(files[f"{slug}.yml"])))).results for slug in NOTES}
    assert old["forest-wacc"].wacc == FOREST.rate
    port = old["port-wacc"]
    before = [port.wacc, port.wacc_p69, port.wacc_p84, old["risk-premium"].cost_of_equity]
    after = [PORT.rates[1], PORT.rate, PORT.current.results.wacc_p84, STUDY.rate]
    chapter = (root / "notes" / "today.ipynb").read_text("utf-8")
    (row,) = [
        line for line in (root / "docs/verifying.md").read_text("utf-8").splitlines() if "June 2026 edition," in line
    ]
    assert [rate for rate in before if pct(rate) not in chapter] == []
    assert [rate for rate in before + after if english(pct(rate)) not in row] == []


def quoted_with(update):
    """Return the rate that is used, and each rate that must stand beside it."""
    return [pct(update.rate), *(pct(update.rate_of(case)) for case in update.alternatives.values())]


@pytest.mark.parametrize("update", [PORT, FOREST, STUDY], ids=NOTES)
def test_a_rate_is_never_shown_without_its_alternatives(root, cli, update):
    slug = update.current.note.slug
    rates = quoted_with(update)
    assert len(rates) > 1
    (front_row,) = [line for line in front.today(BOOK).myst.splitlines() if f"({slug}.ipynb)" in line]
    for text in (front_row, then_and_now(slug).myst):
        assert [rate for rate in [update.printed, *rates] if rate not in text] == []
    in_document = " ".join(caution.portuguese for caution in update.current.cautions)
    assert [rate for rate in rates if rate not in in_document] == []

    readme = (root / "README.md").read_text("utf-8").splitlines()
    (readme_row,) = [line for line in readme if f"| {english(rates[0])} |" in line]
    for text in (readme_row, cli("calc", slug, "-f", FOLDER / f"{slug}.yml").stderr):
        assert [rate for rate in rates if english(rate) not in text] == []


def test_the_forests_rate_says_that_its_method_fails(root, cli):
    assert "O método falha" in FOREST.caveat and "falha" not in PORT.caveat + STUDY.caveat
    assert "the method breaks down" in cli("calc", "forest-wacc", "-f", FOLDER / "forest-wacc.yml").stderr
    mended = cli("calc", "forest-wacc", "-f", FOLDER / "forest-wacc.yml", "-p", "nominal_cost_of_debt", "16%")
    assert "breaks down" not in mended.stderr and "negative" not in mended.stderr


def test_each_caveat_says_only_what_holds_of_its_rate():
    assert "menor que a incerteza" in PORT.caveat and "a taxa da época também mudaria" in PORT.caveat
    assert "incerteza" not in FOREST.caveat + STUDY.caveat
    assert "estimado para os portos" in FOREST.caveat
    assert "não cobre o serviço da dívida" in STUDY.caveat
    covered = Update(STUDY.published, STUDY.alternatives["interest_rate"])
    assert "serviço da dívida" not in covered.caveat + PORT.caveat + FOREST.caveat


def test_a_document_on_the_port_estimate_opens_with_its_gap_and_its_multiplier():
    opening = status(PORT.current).myst
    assert "“Multiplicador de volatilidade” têm lacunas e cobrem 82% dos dias" in opening  # 1,025 of 1,248
    assert "menor que 1 e reduz" in opening


def test_the_studys_loan_is_no_caveat_of_a_users_own_flows(cli):
    flows = BOOK / "data/examples/tables/risk-premium-cash_flows.csv"
    done = cli("calc", "risk-premium", "-f", FOLDER / "risk-premium.yml", "-p", "cash_flows", flows)
    assert done.exit_code == 0 and "the study gives no rule" not in done.stderr


def test_the_readme_has_the_ports_mean_and_the_bond(root, v):
    readme = (root / "README.md").read_text("utf-8")
    other = PORT.alternatives["unlevered_beta"].results.wacc
    assert english(f"| {pct(PORT.rates[0])} | {pct(PORT.rates[1])} | {pct(other)}") in readme
    assert english(f"| {pct(BOND[MONTH])} |") in readme
    for rate in (v["port_corrected_then"].wacc, v["port_corrected_then"].wacc_p69):
        assert f"up from {english(pct(rate))}" in readme


def test_the_front_table_dates_the_rates_and_bolds_none():
    text = front.today(BOOK).myst
    assert f"| 8,56%<br>dados de 2020 | {pct(FOREST.rate)}\xa0† |" in text
    assert "| 8,5%<br>nota de 2020 |" in text  # Nota Técnica SEI nº 19911, of 22 May 2020
    assert "**" not in text and "estimativa independente" in text and "regras inferidas" in text
    assert "parâmetro implícito" in text and "parâmetro calibrado" in text


def test_each_regulators_rate_is_dated_before_the_edition_and_has_a_reference(root):
    library = (root / "notes" / "references.bib").read_text("utf-8")
    for regulator in regulators():
        assert pd.Timestamp(regulator["date"]) < pd.Timestamp(MONTH)
        assert regulator["references"]
        assert [key for key in regulator["references"] if f"{{{key}," not in library] == []
