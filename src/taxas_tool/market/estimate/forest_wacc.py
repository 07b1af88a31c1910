"""The forest note's inputs: its Tabela 1, IDA-IPCA and IPCA."""

from typing import Any

from taxas.language import tr
from taxas_tool.market.estimate.sector import Industry, estimate_beta, estimate_debt_share
from taxas_tool.market.estimate.statistics import geometric_return
from taxas_tool.market.estimate.worksheet import Worksheet, series_name
from taxas_tool.market.series.windows import december

# The note prints 0.742; the workbook of the year before has 0.741 corrected, and 0.689 plain.
INDUSTRY = Industry("Paper/Forest Products", "Global", corrected_for_cash=True)
START = 1995
CPI_START = 1997
_INFERRED_WINDOW = "A nota não informa a janela; a de 5 anos é a que leva ao valor impresso."


def bond_return(opening: Any, closing: Any) -> Any:
    """Return a year's coupon and price change on a ten-year bond bought at par, as Damodaran computes it.

    The coupon is the `opening` yield. A year on, ten coupons and the principal are priced at the `closing` yield.
    """
    principal_value = (1 + closing) ** -10
    coupons_value = opening * (1 - principal_value) / closing
    return opening + coupons_value + principal_value - 1


def _risk_free_as_printed(sheet: Worksheet) -> None:
    """Estimate the mean month-end yield of the ten-year Treasury since 1995, which gives the printed figure."""
    if not sheet.can_estimate("risk_free", using=["treasury_10y"]):
        return
    yields = sheet["treasury_10y"].month_ends(december(START - 1) + 1, sheet.month)
    formula = "Média das taxas de fim de mês do Treasury de 10 anos desde janeiro de 1995."
    remark = "É a regra que leva ao valor impresso; o texto da nota descreve a média dos retornos anuais."
    sheet.put("risk_free", yields.values.mean(), formula, yields, remark)


def _risk_free_as_described(sheet: Worksheet) -> None:
    """Estimate the mean yearly return on the ten-year Treasury since 1995, from its returns or else its yields."""
    formula = "Média aritmética dos retornos anuais do Treasury de 10 anos desde 1995, como o texto descreve."
    if "treasury_returns" in sheet:
        returns = sheet["treasury_returns"].years(START, sheet.last_year)
        sheet.put("risk_free", returns.values.mean(), formula, returns)
    elif sheet.can_estimate("risk_free", using=["treasury_10y"]):
        yields = sheet["treasury_10y"].year_ends(START - 1, sheet.last_year)
        yearly_returns = bond_return(opening=yields.values.shift(), closing=yields.values)
        remark = "Cada retorno é o cupom mais a variação de preço de um título ao par, pelas taxas de fim de ano."
        sheet.put("risk_free", yearly_returns.mean(), formula, yields, remark)


def _market_return(sheet: Worksheet) -> None:
    """Estimate the mean yearly return on the S&P 500 since 1995: geometric as printed, arithmetic as described."""
    if not sheet.can_estimate("market_return", using=["sp500_total_return"]):
        return
    index = sheet["sp500_total_return"].year_ends(START - 1, sheet.last_year)
    formula = "dos retornos anuais do S&P 500 com dividendos, nos anos completos desde 1995."
    if sheet.options.forest_rule == "described":
        sheet.put("market_return", index.values.pct_change().mean(), f"Média aritmética {formula}", index)
    else:
        remark = "É a regra que mais se aproxima do valor impresso; o texto da nota descreve a média aritmética."
        sheet.put("market_return", geometric_return(index.values), f"Média geométrica {formula}", index, remark)


def _country_premium(sheet: Worksheet) -> None:
    """Estimate the daily mean of the EMBI+ over five years."""
    if not sheet.can_estimate("country_premium", using=["embi"]):
        return
    embi = sheet["embi"].daily(*sheet.last_months(60))
    formula = f"Média diária {series_name(embi, 'EMBI+ Brasil')} nos últimos 5 anos."
    sheet.put("country_premium", embi.values.mean(), formula, embi)


def _us_inflation(sheet: Worksheet) -> None:
    """Estimate the mean change of the CPI from December to December, since 1997."""
    if not sheet.can_estimate("us_inflation", using=["us_cpi"]):
        return
    if sheet.last_year < CPI_START:
        raise sheet.fault(
            tr("us_cpi: the mean starts in {year}; choose the month {year}-12 or a later one", year=CPI_START)
        )
    cpi = sheet["us_cpi"].year_ends(CPI_START - 1, sheet.last_year)
    formula = "Média das variações do CPI de dezembro a dezembro, nos anos completos desde 1997."
    sheet.put("us_inflation", cpi.values.pct_change().mean(), formula, cpi)


def _cost_of_debt(sheet: Worksheet) -> None:
    """Estimate the mean twelve-month return on the IDA-IPCA, over the last 60 month-ends."""
    if not sheet.can_estimate("nominal_cost_of_debt", using=["ida_ipca"]):
        return
    ida = sheet["ida_ipca"].month_ends(*sheet.last_months(60 + 12))  # the first return needs the year before it
    formula = "Média, nos últimos 60 fins de mês, da variação do IDA-IPCA em 12 meses."
    sheet.put("nominal_cost_of_debt", ida.values.pct_change(12).mean(), formula, ida, _INFERRED_WINDOW)


def _inflation(sheet: Worksheet) -> None:
    """Estimate the mean IPCA of the last five twelve-month periods, each rounded as the IBGE publishes it."""
    if not sheet.can_estimate("inflation", using=["ipca"]):
        return
    ipca = sheet["ipca"].months(*sheet.last_months(60))
    monthly_factors = (1 + ipca.values.to_numpy()).reshape(5, 12)  # a row for each period
    yearly = (monthly_factors.prod(axis=1) - 1).round(4)
    formula = "Média do IPCA dos últimos cinco períodos de 12 meses, cada um com duas casas, como o IBGE divulga."
    sheet.put("inflation", yearly.mean(), formula, ipca, _INFERRED_WINDOW)


def estimate(sheet: Worksheet) -> None:
    """Estimate each input of the forest note that has a source."""
    estimate_beta(sheet, INDUSTRY)
    estimate_debt_share(sheet, INDUSTRY)
    if sheet.options.forest_rule == "described":
        _risk_free_as_described(sheet)
    else:
        _risk_free_as_printed(sheet)
    _market_return(sheet)
    _country_premium(sheet)
    _us_inflation(sheet)
    _cost_of_debt(sheet)
    _inflation(sheet)
