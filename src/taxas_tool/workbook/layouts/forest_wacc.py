"""The forest concession's WACC: Tabela 2 of the note, line by line."""

from taxas.methods.forest_wacc import DEBT_BELOW_SOVEREIGN, NEGATIVE_DEBT, NO_PREMIUM, Parameters, Results
from taxas_tool.workbook.blueprint import Blueprint, FormulaStep
from taxas_tool.workbook.inputs import add_parameters
from taxas_tool.workbook.layouts.wacc_cautions import add_cost_cautions


def lay_out(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the note's inputs, steps and rules."""
    add_parameters(blueprint)
    blueprint.add_caution(NO_PREMIUM, unless="market_return>risk_free")
    debt = "(1+nominal_cost_of_debt)/(1+inflation)-1"
    add_cost_cautions(blueprint, debt)
    settled = f"debt_share=0,{debt}<(1+risk_free)/(1+us_inflation)-1"  # no debt, or it has had its caution
    sovereign = "(1+risk_free+country_premium)/(1+us_inflation)-1"
    blueprint.add_caution(NEGATIVE_DEBT, unless=f"OR({settled},cost_of_debt_real>=0)")
    blueprint.add_caution(DEBT_BELOW_SOVEREIGN, unless=f"OR({settled},cost_of_debt_real<0,{debt}>={sovereign})")
    sheet = blueprint.sheet("Cálculo")
    sheet.steps(
        "Custo do capital próprio",
        FormulaStep("equity_share", "1-debt_share", "Tabela 2, linha A"),
        FormulaStep("market_premium", "market_return-risk_free", "Tabela 2, linha 3"),
        FormulaStep("levered_beta", "unlevered_beta*(1+(1-tax_rate)*debt_share/equity_share)", "Tabela 2, linha 6"),
        FormulaStep("business_premium", "levered_beta*market_premium", "Tabela 2, linha 7"),
        FormulaStep("cost_of_equity_nominal", "risk_free+business_premium+country_premium", "Tabela 2, linha 9"),
        FormulaStep("cost_of_equity_real", "(1+cost_of_equity_nominal)/(1+us_inflation)-1", "Tabela 2, linha 11"),
        FormulaStep("cost_of_equity_nominal_brl", "(1+cost_of_equity_real)*(1+inflation)-1"),
    )
    sheet.steps(
        "Custo da dívida e WACC",
        FormulaStep("cost_of_debt_after_tax", "nominal_cost_of_debt*(1-tax_rate)", "Tabela 2, linha 13"),
        FormulaStep("cost_of_debt_real", "(1+cost_of_debt_after_tax)/(1+inflation)-1", "Tabela 2, linha 15"),
        FormulaStep("wacc", "equity_share*cost_of_equity_real+debt_share*cost_of_debt_real", "Tabela 2, linha 16"),
        FormulaStep("wacc_nominal", "(1+wacc)*(1+inflation)-1", "Tabela 2, linha 17"),
    )
    sheet.steps(
        "Para comparação: benefício fiscal sobre o custo real, como na nota dos portos",
        FormulaStep("cost_of_debt_real_shield", "((1+nominal_cost_of_debt)/(1+inflation)-1)*(1-tax_rate)"),
        FormulaStep("wacc_real_shield", "equity_share*cost_of_equity_real+debt_share*cost_of_debt_real_shield"),
    )
