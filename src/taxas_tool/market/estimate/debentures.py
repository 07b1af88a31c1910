"""The port note's real cost of debt: debenture yields without the tax benefit of Lei 12.431."""

from dataclasses import replace
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from taxas.cases.catalog import DATA
from taxas.cases.origins import Evidence
from taxas.errors import InputError
from taxas.files.text import read_bytes
from taxas.finance.rates import compound, deflate
from taxas.language import tr
from taxas.notation.brazilian import pct
from taxas.notation.words import fold
from taxas_tool.files.tables import read_table
from taxas_tool.files.tables.options import TableFile
from taxas_tool.market.estimate.expected_inflation import expected_inflation
from taxas_tool.market.estimate.statistics import normality, variation
from taxas_tool.market.estimate.worksheet import Worksheet
from taxas_tool.market.series.columns import headed, required
from taxas_tool.market.series.roles import KEYS
from taxas_tool.market.series.samples import Sample
from taxas_tool.market.series.windows import History

ANEXO_1 = DATA / "samples" / "port-debentures.csv"
NET_OF_TAX = 0.85  # paragraph 50
_YES = ("sim", "s", "yes", "y", "true", "verdadeiro", "1")
_NO = ("nao", "n", "no", "false", "falso", "0")


def gross_up(real: Any, inflation: Any, additive: bool = False) -> Any:
    """Make a tax-free real yield nominal, divide it by 0.85 and make it real again (paragraph 50)."""
    if additive:
        return (real + inflation) / NET_OF_TAX - inflation
    return deflate(compound(real, inflation) / NET_OF_TAX, inflation)


def _answers(cells: "pd.Series[str]", place: object) -> "pd.Series[bool]":
    """Read a column of yes and no, in either language."""
    for cell in cells.unique():
        if fold(cell) not in _YES + _NO:
            raise InputError(
                tr(
                    "{place}: '{cell}' does not say whether a debenture is incentivized; write sim or não",
                    place=place,
                    cell=cell,
                )
            )
    return cells.map({cell: fold(cell) in _YES for cell in cells.unique()})


def read_sample(path: Path) -> pd.DataFrame:
    """Return a sample by code: whether each debenture is incentivized and, if the file says, its maturity."""
    table = read_table(path, expect=[*KEYS["code"], *KEYS["incentivized"]])
    columns = {}
    for name in ("code", "incentivized"):
        found = headed(table, KEYS[name]) or required(table, name, "debenture_sample")
        columns[name] = table.texts(found[0])
    sample = pd.DataFrame({"incentivized": _answers(pd.Series(columns["incentivized"]), path)})
    sample = sample.set_axis([code.upper() for code in columns["code"]])
    if sample.index.has_duplicates:
        code = sample.index[sample.index.duplicated()][0]
        raise InputError(tr("{path}: the debenture {code} appears twice; keep one", path=path, code=code))
    if maturity := headed(table, KEYS["maturity"]):
        sample["maturity"] = table.dates(maturity[0])
    return sample


def _sampled(sheet: Worksheet) -> tuple[History, set[str], Evidence | None]:
    """Return the quotes of the sample, its codes, and the file that lists them.

    The sample is the user's, else every debenture of a file that says which are incentivized, else that of Anexo 1.
    """
    history = sheet["debentures"]
    if "code" not in history.rows:
        raise history.fault(tr("add a column 'code' with each debenture's code"))
    rows = history.rows.assign(code=history.rows["code"].str.upper())
    if sheet.options.debenture_sample:
        path = TableFile(file=sheet.options.debenture_sample).path(sheet.sources.path.parent)
        name = "amostra do usuário"
        condition = tr("on the sample in {file}", file=path.name)
    elif "incentivized" in rows:
        rows["incentivized"] = _answers(rows["incentivized"], history.parts[0].paths[0])
        return replace(history, rows=rows), set(), None
    else:
        path = ANEXO_1
        name = "amostra do Anexo 1"
        condition = tr("on the Anexo 1 sample (see the option debenture_sample)")

    sample = read_sample(path)
    rows["incentivized"] = rows["code"].map(sample["incentivized"])
    if "maturity" in sample and "maturity" not in rows:
        rows["maturity"] = sample["maturity"].reindex(rows["code"]).to_numpy()
    quotes = replace(history, rows=rows).keep(rows["code"].isin(sample.index), condition)
    digest = sha256(read_bytes(path)).hexdigest()
    return quotes, set(sample.index), Evidence(file=path.name, sha256=digest, window=name, observations=len(sample))


def _quotes(sheet: Worksheet) -> Sample:
    """Return the sample's quotes of the last twelve months, which must all be linked to the IPCA."""
    history, codes, listing = sheet.once("sample of debentures", lambda: _sampled(sheet))
    quotes = history.daily(*sheet.last_months(12))
    rows = quotes.rows
    if listing:
        quotes.evidence.append(listing)
        if absent := sorted(codes.difference(rows["code"].unique())):
            quotes.remarks.append(f"Papéis da {listing.window} sem cotação na janela: {', '.join(absent)}.")
    if "indexation" in rows:
        unlinked = rows["code"][~rows["indexation"].str.contains("IPCA", case=False)]
        if not unlinked.empty:
            raise history.fault(
                tr("{code} is not linked to the IPCA; take it out of the sample", code=unlinked.iloc[0])
            )
    return quotes


def estimate_cost_of_debt(sheet: Worksheet) -> None:
    """Estimate the mean and the deviation of the sample's daily mean yield, with tax-free yields grossed up."""
    if not sheet.can_estimate("real_cost_of_debt", "cost_of_debt_sd", using=["debentures"]):
        return
    quotes = _quotes(sheet)
    samples = [quotes]
    rows = quotes.rows
    yields = rows["value"].to_numpy(copy=True)
    exempt = rows["incentivized"].to_numpy(dtype=bool)
    additive = sheet.options.gross_up == "additive"
    if exempt.any():
        if "expected_inflation" not in sheet:
            raise sheet.fault(tr("debentures: the gross-up of Lei 12.431 needs the role expected_inflation; add it"))
        inflation, surveys = expected_inflation(sheet, rows[exempt])
        yields[exempt] = gross_up(yields[exempt], inflation, additive)
        samples.append(surveys)

    by_day = pd.Series(yields, rows.index).groupby(level=0)
    daily = by_day.mean()
    before_gross_up = rows["value"].groupby(level=0).mean().mean()
    rule = "(r + π) / 0,85 − π" if additive else "(1 + ((1 + r)(1 + π) − 1) / 0,85) / (1 + π) − 1"
    sheet.put(
        "real_cost_of_debt",
        daily.mean(),
        "Média, nos últimos 12 meses, da média diária das taxas reais da amostra. A taxa r de uma debênture "
        f"incentivada passa a {rule}, em que π é a inflação esperada até o vencimento.",
        *samples,
        f"Papéis cotados: {rows['code'].nunique()}, dos quais {rows['code'][exempt].nunique()} incentivados; "
        f"mínimo de {by_day.size().min()} por dia. Média antes de reverter o benefício: {pct(before_gross_up)}.",
        variation(daily, "das médias diárias"),
        normality(daily, "das médias diárias"),
    )
    formula = "Desvio padrão amostral das médias diárias que formam o custo real da dívida (parágrafos 63 e 70)."
    files_only = [replace(sample, remarks=[], readings=[]) for sample in samples]  # the rest is said above
    sheet.put("cost_of_debt_sd", daily.std(), formula, *files_only)
