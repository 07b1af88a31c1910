"""The social rate's inputs: Tabelas 2, 3, 6, 8, 9 and 10 of its note."""

import math

import pandas as pd

from taxas.language import Bilingual, tr
from taxas.notation.brazilian import pct
from taxas.notation.hints import suggest
from taxas.notation.words import fold
from taxas_tool.market.estimate.worksheet import Worksheet
from taxas_tool.market.series.samples import Sample
from taxas_tool.market.series.windows import History, december

_SCENARIOS = {"base": "base", "optimistic": "otimista", "pessimistic": "pessimista"}
_ACCOUNTS = {"savings": "poupança interna", "foreign_savings": "poupança externa", "investment": "investimento"}


def _put_statistics(sheet: Worksheet, name: str, yearly: "pd.Series[float]", of: str, sample: Sample) -> None:
    """Record the mean and the sample deviation of some yearly figures. `of` names them in the formula."""
    of += f" nos últimos {len(yearly)} anos completos."
    extremes = f"Mínimo: {pct(yearly.min())}; máximo: {pct(yearly.max())}."
    sheet.put(f"{name}_mean", yearly.mean(), f"Média {of}", sample, extremes)
    sheet.put(f"{name}_sd", yearly.std(), f"Desvio padrão amostral {of}", sample)


def _half_point(share: float) -> float:
    """Round a share to half a percentage point, halves up."""
    return math.floor(200 * share + 0.5) / 200


def _means_remark(start: int, last: int, means: dict[str, float]) -> str:
    listed = "; ".join(f"{_ACCOUNTS[name]} {pct(mean, 1)}" for name, mean in means.items())
    return f"Médias de {start} a {last}: {listed}."


def _macro_scenarios(sheet: Worksheet) -> None:
    """Estimate Tabela 3: the lowest and the highest of Tabela 2's mean savings, to half a point.

    Private investment closes the identity: it is domestic plus foreign savings, less public investment.
    """
    if not sheet.can_estimate("macro_scenarios", using=["national_accounts"]):
        return
    accounts = sheet.quantities("national_accounts")
    if absent := {"savings", "foreign_savings"} - set(accounts):
        raise sheet.fault(tr("national_accounts: there is no column or source for '{name}'; add it", name=min(absent)))
    last = sheet.last_year
    starts = sorted({1995, min(2003, last), last - 9})  # Tabela 2's periods, which all end in the last year
    first = starts[0]
    samples = {name: history.years(first, last) for name, history in accounts.items()}
    means = {}  # by the period's first year, and then by account
    for start in starts:
        means[start] = {name: sample.values.iloc[start - first :].mean() for name, sample in samples.items()}

    scenarios = {}
    for name, extreme in {"A": min, "B": max, "C": min, "D": max}.items():
        domestic = _half_point(extreme(period["savings"] for period in means.values()))
        foreign = _half_point(extreme(period["foreign_savings"] for period in means.values()))
        public = sheet.defaults["macro_scenarios"][name]["public_investment"]
        scenarios[name] = {
            "savings": domestic,
            "private_investment": domestic + foreign - public,
            "foreign_savings": foreign,
            "public_investment": public,
        }
    sheet.put(
        "macro_scenarios",
        scenarios,
        "Poupanças interna e externa: a menor (A e C) e a maior (B e D) das médias dos três períodos, arredondadas a "
        "meio ponto. O investimento público é o publicado, e o privado fecha a identidade.",
        *samples.values(),
        *(_means_remark(start, last, means[start]) for start in starts),
        "A nota não enuncia essa regra; aplicada à Tabela 2, ela leva à Tabela 3.",
    )


def _scenario(history: History, name: str) -> History:
    """Return one scenario's rows. A table with no column of scenarios is the base scenario."""
    written = history.rows.get("scenario", pd.Series("base", history.rows.index))
    in_english = {}
    for english, portuguese in _SCENARIOS.items():
        in_english[english] = english
        in_english[portuguese] = english
    labels = written.map(lambda label: fold(label).replace("cenario", "").replace("scenario", "").strip())
    if unknown := set(labels) - set(in_english):
        hint = suggest(min(unknown), in_english)
        raise history.fault(tr("unknown scenario '{name}'. {hint}", name=min(unknown), hint=hint))
    condition = tr("on the {name} scenario", name=Bilingual(name, _SCENARIOS[name]))
    return history.keep(labels.map(in_english) == name, condition)


def _projections(sheet: Worksheet) -> None:
    """Estimate each variable of each scenario as the mean of its projections for the coming years."""
    if not sheet.can_estimate("scenarios", using=["projections"]):
        return
    quantities = sheet.quantities("projections")
    first = sheet.last_year + 1
    last = sheet.last_year + sheet.options.projection_years
    for scenario, variables in sheet.defaults["scenarios"].items():
        projected = {}
        for name, history in quantities.items():
            own = _scenario(history, scenario)
            if not own.rows.empty:
                projected[name] = own
        for name in variables:
            path = f"scenarios.{scenario}.{name}"
            if name in projected:
                sample = projected[name].years(first, last)
                sheet.put(path, sample.values.mean(), f"Média das projeções de {first} a {last}.", sample)
            elif name == "currency_depreciation" and "exchange_rate" in projected:
                sample = projected["exchange_rate"].years(first - 1, last)
                formula = f"Média das variações anuais do câmbio projetado de {first} a {last}."
                sheet.put(path, sample.values.pct_change().mean(), formula, sample)
            else:
                sheet.keep(path, "A tabela de projeções não traz essa variável nesse cenário.")


def _roic(sheet: Worksheet, first: int, last: int) -> None:
    """Estimate the mean and the deviation of the yearly return on invested capital."""
    if not sheet.can_estimate("roic_mean", "roic_sd", using=["roic"]):
        return
    roic = sheet["roic"].years(first, last)
    _put_statistics(sheet, "roic", roic.values, "do ROIC", roic)


def _treasury(sheet: Worksheet, first: int, last: int) -> None:
    """Estimate the mean and the deviation of the ten-year Treasury's yearly mean yield."""
    if not sheet.can_estimate("treasury_mean", "treasury_sd", using=["treasury_10y"]):
        return
    history = sheet["treasury_10y"]
    january = december(first - 1) + 1
    if history.period == "yearly":
        yields = history.years(first, last)
    elif history.period == "monthly":
        yields = history.months(january, december(last))
    else:
        yields = history.daily(january, december(last))
    dates = yields.rows["date"].dt
    monthly = yields.values.groupby([dates.year, dates.month]).mean()  # so daily and monthly files agree
    yearly = monthly.groupby(level=0).mean()
    of = "das médias anuais das taxas médias mensais do Treasury de 10 anos"
    _put_statistics(sheet, "treasury", yearly, of, yields)


def estimate(sheet: Worksheet) -> None:
    """Estimate each input of the social rate that has a source."""
    _macro_scenarios(sheet)
    _projections(sheet)
    first = sheet.last_year - sheet.defaults["sample_size"] + 1
    _roic(sheet, first, sheet.last_year)
    _treasury(sheet, first, sheet.last_year)
