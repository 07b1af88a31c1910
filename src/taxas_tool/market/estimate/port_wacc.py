"""The port note's inputs, as its Anexo 3 derives them."""

import math

import pandas as pd

from taxas.language import bilingual
from taxas.methods.fields import Caution
from taxas.notation.brazilian import num, pct
from taxas_tool.market.estimate.debentures import estimate_cost_of_debt
from taxas_tool.market.estimate.sector import Industry, estimate_beta, estimate_debt_share
from taxas_tool.market.estimate.statistics import log_returns, normality, variation
from taxas_tool.market.estimate.volatility import estimate_multiplier
from taxas_tool.market.estimate.worksheet import Worksheet, series_name

# For January 2018 the note prints 0.8818, and Damodaran's later workbooks give 0.9932 as the corrected beta.
INDUSTRY = Industry("Shipbuilding & Marine", "Global", corrected_for_cash=False)
START = pd.Period("1995-01", "M")
_PREMIUM_INPUTS = ("market_premium", "market_premium_sd", "market_premium_cv")


def _risk_free_and_inflation(sheet: Worksheet) -> None:
    """Estimate the ten-year Treasury's yield, and the inflation that it implies against TIPS, over 12 month-ends."""
    window = sheet.last_months(12)
    if sheet.can_estimate("risk_free", using=["treasury_10y"]):
        nominal = sheet["treasury_10y"].month_ends(*window)
        formula = "Média das taxas de fim de mês do Treasury de 10 anos nos últimos 12 meses."
        sheet.put("risk_free", nominal.values.mean(), formula, nominal, variation(nominal.values, "das 12 taxas"))
    if sheet.can_estimate("us_inflation", using=["treasury_10y", "tips_10y"]):
        real = sheet["tips_10y"].month_ends(*window)
        implied = (1 + nominal.values) / (1 + real.values) - 1
        formula = "Média, nos últimos 12 fins de mês, de (1 + Treasury de 10 anos) / (1 + TIPS de 10 anos) − 1."
        sheet.put("us_inflation", implied.mean(), formula, nominal, real)


def _market_premium(sheet: Worksheet) -> None:
    """Estimate the S&P 500's mean monthly return above the Treasury's since 1995, compounded to a year."""
    if not sheet.can_estimate(*_PREMIUM_INPUTS, using=["sp500_total_return", "treasury_10y"]):
        return
    if sheet["sp500_total_return"].period == "yearly":  # enough for the forest note, which may share the sources file
        caution = Caution.of(
            bilingual("market_premium keeps its published value: sp500_total_return is yearly"),
            bilingual("give a daily or monthly file"),
        )
        for path in _PREMIUM_INPUTS:
            sheet.keep(path, "A estimativa exige o S&P 500 mês a mês.", cautions=(caution,))
        return
    index = sheet["sp500_total_return"].month_ends(START - 1, sheet.month)
    yields = sheet["treasury_10y"].month_ends(START, sheet.month)
    returns = log_returns(index.values)
    monthly_yields = (1 + yields.values) ** (1 / 12) - 1
    excess = returns - monthly_yields
    sheet.put(
        "market_premium",
        (1 + excess.mean()) ** 12 - 1,
        "Média, desde janeiro de 1995, do retorno logarítmico mensal do S&P 500 com dividendos menos a taxa mensal "
        "equivalente do Treasury de 10 anos no fim do mês, capitalizada por 12 meses.",
        index,
        yields,
        f"Taxa livre de risco estrutural: {pct(yields.values.mean())}; "
        f"retorno de mercado: {pct((1 + returns.mean()) ** 12 - 1)}.",
        variation(excess, "dos prêmios mensais"),
        normality(excess, "dos prêmios mensais"),
    )
    # The mean's standard error, s / √n, times the slope of the compounding above.
    standard_error = 12 * (1 + excess.mean()) ** 11 * excess.std() / math.sqrt(len(excess))
    if sheet.options.market_premium_sd == "standard_error":
        formula = "Erro padrão da média m dos n prêmios mensais, de desvio s, anualizado: 12 × (1 + m)^11 × s / √n."
        sheet.put("market_premium_sd", standard_error, formula, index, yields)
    else:
        sheet.keep(
            "market_premium_sd",
            "A nota não define como obter esse desvio da série. Para comparação, o erro padrão do prêmio estimado "
            f"é de {num(100 * standard_error)} p.p.",
        )
    sheet.keep("market_premium_cv", "A nota não define a série de que tirou o coeficiente da Tabela 4.")


def _country_premium(sheet: Worksheet) -> None:
    """Estimate the daily mean of Brazil's ten-year CDS over twelve months."""
    if not sheet.can_estimate("country_premium", using=["cds_10y"]):
        return
    cds = sheet["cds_10y"].daily(*sheet.last_months(12))
    formula = f"Média diária {series_name(cds, 'CDS de 10 anos do Brasil')} nos últimos 12 meses."
    sheet.put("country_premium", cds.values.mean(), formula, cds, variation(cds.values, "das cotações"))


def estimate(sheet: Worksheet) -> None:
    """Estimate each input of the port note that has a source."""
    estimate_beta(sheet, INDUSTRY)
    estimate_debt_share(sheet, INDUSTRY)
    _risk_free_and_inflation(sheet)
    _market_premium(sheet)
    _country_premium(sheet)
    estimate_multiplier(sheet)
    estimate_cost_of_debt(sheet)
