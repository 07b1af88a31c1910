"""The market inputs of the risk-matrix study: those of its Tabela 1, and the rate of its loan."""

import numpy as np
import pandas as pd

from taxas.cases.origins import Alternative
from taxas.finance.rates import after_tax, deflate
from taxas.language import bilingual, joined, tr
from taxas.methods.fields import Caution
from taxas.notation.brazilian import pct, points
from taxas_tool.market.estimate.sector import Industry, estimate_beta
from taxas_tool.market.estimate.statistics import geometric_return
from taxas_tool.market.estimate.worksheet import Worksheet
from taxas_tool.market.series.holidays import trading_days
from taxas_tool.market.series.windows import History, days_of, december
from taxas_tool.market.spelling import spell_day

INDUSTRY = Industry("Power", "US", corrected_for_cash=True)  # either beta rounds to the study's 0.46


def _around_ten_years(history: History, quotes: pd.DataFrame, day: pd.Timestamp) -> tuple[float, pd.DataFrame]:
    """Return a day's ten-year rate, linear in calendar days, and the two quotes that it lies between."""
    maturities = days_of(quotes, "maturity")
    known = np.count_nonzero(~np.isnat(maturities))
    order = np.argsort(maturities)[:known]  # unknown maturities sort last
    ten_years_on = np.datetime64((day + pd.DateOffset(years=10)).date())
    terms = (maturities[order] - ten_years_on).astype(int)  # in days beyond ten years
    if not terms[0] <= 0 <= terms[-1]:
        listed = joined(spell_day(maturity.item()) for maturity in maturities[order])
        problem = tr(
            "on {day} no two maturities bracket ten years, among {maturities:.200}",
            day=spell_day(day),
            maturities=listed,
        )
        if any(part.source.sheet for part in history.parts):
            mend = tr("give the bonds on either side, by removing the key 'sheet'")
        else:
            mend = tr("give the bonds on either side")
        raise history.uncovered(f"{problem}; {mend}")
    rate = np.interp(0, terms, quotes["value"].to_numpy()[order])
    longer = int(terms.searchsorted(0))
    shorter = max(longer - 1, 0)
    return float(rate), quotes.take(order[shorter : longer + 1])


def _quotes_of_the_day(sheet: Worksheet, history: History) -> pd.DataFrame:
    """Return the quotes of the day that the option `ntnb_day` asks for, or else the month's last ones."""
    asked = sheet.options.ntnb_day
    if asked and not asked.startswith(str(sheet.month)):
        raise sheet.fault(
            tr(
                "options: ntnb_day {day} is outside the reference month {month}; change either",
                day=asked,
                month=sheet.month,
            )
        )
    quotes = history.between(sheet.month, sheet.month)
    if not quotes.empty:
        days = days_of(quotes)
        day = np.datetime64(asked) if asked else days[-1]
        quotes = quotes[days == day]
    if quotes.empty:
        raise history.uncovered(
            tr("data is missing for {date}; give a file with a quote for it", date=asked or sheet.month)
        )
    return quotes


def estimate_bond_rate(sheet: Worksheet) -> None:
    """Estimate the real rate of the ten-year NTN-B on one day, as the study quotes it."""
    if not sheet.can_estimate("government_bond_rate", using=["ntnb"]):
        return
    history = sheet["ntnb"]
    quotes = _quotes_of_the_day(sheet, history)
    day = quotes.index[0]
    has_maturities = "maturity" in quotes and not np.isnat(days_of(quotes, "maturity")).all()
    one_bond_stands_in = len(quotes) == 1 and history.parts[quotes["part"].iloc[0]].source.substitute
    formula = "Taxa real da NTN-B de 10 anos no dia indicado"
    if has_maturities and not one_bond_stands_in:
        rate, quotes = _around_ten_years(history, quotes, day)
        formula += ", por interpolação linear entre os vencimentos vizinhos"
    else:
        rate = quotes["value"].iloc[0]

    sample = history.sample(quotes, "%d/%m/%Y")
    closing_day = trading_days(sheet.month, sheet.month, american=False)[-1]
    if not sheet.options.ntnb_day and day < closing_day and history.period == "daily":
        finding = bilingual("ntnb: the month's last quote is of {day}, before its end", day=spell_day(day))
        mend = bilingual("give a file that reaches it, or choose that day with the option ntnb_day")
        sample.cautions.append(Caution.of(finding, mend))
    sheet.put("government_bond_rate", rate, formula + ".", sample)


def _loan_rate(sheet: Worksheet) -> None:
    """Estimate the loan's rate as the NTN-B plus the spread that the study's own two rates have.

    The study set its loan by the credit market of its day (footnote 17). Left at that rate, the project would borrow
    below the Treasury whenever the NTN-B rose by more than the spread.
    """
    if not sheet.can_estimate("interest_rate", using=["ntnb"]):
        return
    if sheet.options.loan_rate == "published":
        sheet.keep("interest_rate", "O arquivo de fontes pede o juro do empréstimo do estudo.")
        return
    published = sheet.defaults["interest_rate"]
    spread = published - sheet.defaults["government_bond_rate"]
    bond = sheet.result.origins["government_bond_rate"]
    formula = f"Taxa da NTN-B de 10 anos mais {points(spread)}, a distância entre as duas taxas no estudo."
    sheet.put("interest_rate", bond.value + spread, formula, *bond.remarks)
    sheet.amend("interest_rate", evidence=bond.evidence, substitute=bond.substitute, fictitious=bond.fictitious)
    as_published = Alternative(name="o empréstimo ao juro do estudo", value=published)
    why = bilingual(
        "interest_rate: the study gives no rule for its loan, which here keeps its spread over the NTN-B, while the "
        "revenue stays the study's"
    )
    sheet.offer("interest_rate", as_published, why)


def _market_premium(sheet: Worksheet) -> None:
    """Estimate (1 + Rm) / (1 + Rf) − 1, from the S&P 500's geometric return and the Treasury's mean yield."""
    if not sheet.can_estimate("market_premium", using=["sp500_price", "treasury_10y"]):
        return
    years = sheet.options.premium_years
    base_year = sheet.last_year - years
    index = sheet["sp500_price"].year_ends(base_year, sheet.last_year)
    yields = sheet["treasury_10y"].daily(december(base_year) + 1, december(sheet.last_year))
    market_return = geometric_return(index.values)
    risk_free = yields.values.mean()
    sheet.put(
        "market_premium",
        deflate(market_return, risk_free),
        f"(1 + Rm) / (1 + Rf) − 1 nos últimos {years} anos completos: Rm é o retorno geométrico do S&P 500 sem "
        "dividendos, e Rf, a média diária da taxa do Treasury de 10 anos.",
        index,
        yields,
        f"Rm: {pct(market_return)}; Rf: {pct(risk_free)}.",
    )


def estimate(sheet: Worksheet) -> None:
    """Estimate each input of the study that has a source."""
    estimate_bond_rate(sheet)
    _loan_rate(sheet)
    if "ntnb" in sheet:
        tax = sheet.defaults["bond_income_tax"]
        net = after_tax(sheet.result.values["government_bond_rate"], tax)
        sheet.add_remark("government_bond_rate", f"Líquida de imposto de renda de {pct(tax, 0)}: {pct(net)}.")
    _market_premium(sheet)
    estimate_beta(sheet, INDUSTRY)
