"""What a folder of downloads gives each note, and which files the user must still bring."""

from datetime import date
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.market.estimate import estimator
from taxas_tool.market.fetch.services import SERVICES
from taxas_tool.market.series.sources import Sources, read_sources
from taxas_tool.market.series.windows import UncoveredError

# The open series of each note. The forest's cost of debt is compared with the NTN-B.
OPEN_ROLES = {
    "forest-wacc": ("treasury_10y", "us_cpi", "ipca", "embi", "ida_ipca", "ntnb", "betas", "sp500_total_return"),
    "risk-premium": ("treasury_10y", "ntnb", "betas", "sp500_price"),
    "port-wacc": ("treasury_10y", "tips_10y", "expected_inflation", "cds_10y", "ibovespa", "betas"),
}

_MONTHS_BACK = 6  # beyond any publisher's delay


class Reach(NamedTuple):
    """How far a sources file takes a note."""

    month: str  # the latest that can be estimated; empty if none of the last few can
    problem: str  # what stops the last month that has ended, if anything does
    estimated: list[str]
    kept: list[str]  # inputs that stay at their published values
    to_bring: list[str]  # roles, each of which `where_to_find` knows


def where_to_find(role: str) -> str:
    """Say what a role's file must hold and where it is found, if no service gives it and a source is known."""
    advice = {
        "sp500_total_return": tr(
            "The S&P 500 with dividends, daily or monthly, since December 1994: Damodaran's is yearly. It is SPXT in "
            "Bloomberg, and ^SP500TR at {url}",
            url="https://finance.yahoo.com/quote/%5ESP500TR/history/",
        ),
        "di_futures": tr(
            "Five years of daily settlement rates of the January DI1 contracts, as a table of date, code and rate. A "
            "data vendor exports it; B3 has an XML file for each day, which is not read as it is, at {url}",
            url="https://www.b3.com.br/pt_br/market-data-e-indices/servicos-de-dados/market-data/historico"
            "/boletins-diarios/pesquisa-por-pregao/pesquisa-por-pregao/",
        ),
        "debentures": tr(
            "Twelve months of daily yields of the sample's debentures. ANBIMA keeps about five weeks of files, at "
            "{url}, so save them as they come, or ask ANBIMA or a data vendor. Many papers of the note's sample have "
            "matured: see the option debenture_sample.",
            url="https://www.anbima.com.br/informacoes/merc-sec-debentures/arqs/dbYYMMDD.txt",
        ),
        "cds_10y": tr(
            "Twelve months of Brazil's ten-year CDS, daily, in place of the substitute that is fetched. It is in "
            "Bloomberg and at {url}",
            url="https://br.investing.com/rates-bonds/brazil-cds-10-years-usd-historical-data",
        ),
        "betas": tr(
            "Damodaran's workbook of the reference year, since only the current one is fetched. Earlier ones are at "
            "{url}",
            url="https://pages.stern.nyu.edu/~adamodar/New_Home_Page/dataarchived.html",
        ),
    }
    return advice.get(role, "")


def _is_only_fetched(sources: Sources, role: str) -> bool:
    """Tell whether a role has no source but those that `fetch` writes."""
    fetched = {f"{role}/{feed.keys['file']}" for feed in SERVICES[role].all_feeds}
    return all(source.file in fetched for source in sources.roles.get(role, []))


def _port_files_to_bring(sources: Sources) -> list[str]:
    """Return the port note's roles that the user has not yet given a file for."""
    roles = []
    if _is_only_fetched(sources, "sp500_total_return"):
        roles.append("sp500_total_return")
    if "di_futures" not in sources.roles and "di_10y_price" not in sources.roles:
        roles.append("di_futures")
    if "debentures" not in sources.roles:
        roles.append("debentures")
    if _is_only_fetched(sources, "cds_10y"):
        roles.append("cds_10y")
    return roles


def _needs_earlier_betas(sources: Sources, kept: list[str]) -> bool:
    """Tell whether an input is kept because the workbooks of betas are later than the month."""
    if "betas" not in sources.roles:
        return False
    return "unlevered_beta" in kept or ("debt_share" in kept and sources.options.debt_share == "workbook")


def reach(note: str, path: Path, today: date) -> Reach:
    """Estimate a note at the last month that has ended, or the latest before it that the files cover."""
    sources = read_sources(path)
    to_bring = _port_files_to_bring(sources) if note == "port-wacc" else []
    estimate_at = estimator(note, path)
    problem = ""
    for months_back in range(1, _MONTHS_BACK + 1):
        month = pd.Period(today, "M") - months_back
        try:
            found = estimate_at(month)
        except UncoveredError as error:
            problem = problem or str(error)
            continue
        except InputError as error:
            return Reach("", str(error), [], [], to_bring)
        kept = [name for name, origin in found.origins.items() if origin.kind == "kept"]
        if _needs_earlier_betas(sources, kept):
            to_bring.append("betas")
        return Reach(str(month), problem, list(found.values), kept, to_bring)
    return Reach("", problem, [], [], to_bring)
