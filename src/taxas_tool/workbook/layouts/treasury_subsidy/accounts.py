"""The Treasury's side: its balance month by month, each year's accounts, and the totals."""

from collections.abc import Mapping

from taxas.methods.fields import Spec
from taxas.methods.treasury_subsidy import Parameters, Results
from taxas.methods.treasury_subsidy.accounts import NEXT_YEARS
from taxas_tool.workbook.blueprint import VALUATION_YEAR, Blueprint, Column, FormulaStep, Sheet

MOVEMENTS = {"additions": "Ampliações", "interest_paid": "Juros pagos", "amortization": "Amortização"}


def add_accounts(blueprint: Blueprint[Parameters, Results], totals: Mapping[str, str], years: int) -> None:
    """Add the Treasury's side. `totals` has the formula of a month's movements and balance, over the portfolio."""

    def summed(key: str, label: str) -> Column:
        """Return the column of each year's sum of a monthly column."""
        return Column(key, label, "money", f"SUMIF(monthly_year,[year],months_{key})")

    def december(key: str, label: str) -> Column:
        """Return the column of each December's value of a monthly column."""
        return Column(key, label, "money", f"INDEX(months_{key},12*[step]+1)")

    sheet = blueprint.sheet("Anual")
    sheet.section("Subsídio, despesa financeira e impacto na dívida, em R$ milhões nominais")
    discount = "/(1+[rates_opportunity_cost])"
    gross = "[financial_expense]-[amortization]-[interest_paid]+[additions]"
    sheet.table(
        "years",
        Column("step", "Ano nº", "count", range(1, years + 1)),
        Column("year", "Ano", "year", "[rates_year]"),
        *(summed(key, label) for key, label in MOVEMENTS.items()),
        december("treasury", "Saldo ao custo do Tesouro"),
        december("balance", "Saldo dos contratos"),
        Column("subsidy", "Subsídio", "money", "[treasury]-[balance]"),
        summed("financial_expense", "Despesa financeira"),
        Column("gross_debt_impact", "Impacto na dívida bruta", "money", gross),
        Column("net_debt_impact", "Impacto na dívida líquida", "money", "[net_debt_impact-1]+[subsidy]", "[subsidy]"),
        Column("discount_factor", "Fator de desconto", "number", f"[discount_factor-1]{discount}", f"1{discount}"),
    )
    sheet = blueprint.sheet("Mensal")
    sheet.section(
        "A carteira mês a mês, em R$ milhões", "Em janeiro, o saldo do Tesouro recomeça do saldo dos contratos."
    )
    treasury = "[opening]+[financial_expense]-[amortization]-[interest_paid]+[additions]"
    sheet.table(
        "months",
        Column("number", "Mês nº", "count", range(12 * years + 1)),
        Column("month", "Mês", "month", "[monthly_month]"),
        *(Column(key, label, "money", totals[key], first="0") for key, label in MOVEMENTS.items()),
        Column("balance", "Saldo dos contratos", "money", totals["balance"]),
        Column("opening", "Saldo inicial do Tesouro", "money", "IF(MONTH([month])=1,[balance-1],[treasury-1])", "0"),
        Column("financial_expense", "Despesa financeira", "money", "[opening]*[monthly_opportunity_cost]"),
        Column("treasury", "Saldo ao custo do Tesouro", "money", treasury, first="[balance]"),
    )


def add_totals(sheet: Sheet, saving: str) -> None:
    """Add the present and nominal values. `saving` is the formula of what the prepayments save."""
    sheet.steps("Data-base", FormulaStep("valuation_year", "reference_year", spec=VALUATION_YEAR))
    for key, heading in (("subsidy", "Subsídio"), ("financial_expense", "Despesa financeira")):
        soon = f"(years_step<={NEXT_YEARS})*years_{key}"
        sheet.steps(
            heading,
            FormulaStep(f"{key}_present_value", f"SUMPRODUCT(years_{key},years_discount_factor)"),
            FormulaStep(f"{key}_present_value_four_years", f"SUMPRODUCT({soon},years_discount_factor)"),
            FormulaStep(f"{key}_nominal", f"SUM(years_{key})"),
            FormulaStep(f"{key}_nominal_four_years", f"SUMPRODUCT({soon})"),
        )
    owed = "INDEX(years_balance,ROWS(years_step))*INDEX(years_discount_factor,ROWS(years_step))"
    gap = "lent_present_value-repaid_present_value-subsidy_present_value"
    sheet.steps(
        "Conferência: o subsídio é o valor emprestado menos o recebido, a valor presente",
        FormulaStep("lent_present_value", "INDEX(months_balance,1)+SUMPRODUCT(months_additions,monthly_discount)"),
        FormulaStep(
            "repaid_present_value", f"SUMPRODUCT(months_amortization+months_interest_paid,monthly_discount)+{owed}"
        ),
        FormulaStep("identity_gap", f"ROUND({gap},6)", spec=Spec("Diferença, que deve ser nula", "money")),
    )
    sheet.steps("Pagamentos antecipados", FormulaStep("prepayment_saving", saving))
