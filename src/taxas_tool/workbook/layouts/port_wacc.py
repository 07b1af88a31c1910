"""The port terminals' WACC: Tabela 5 of the note, with exact percentiles in place of the simulation."""

from taxas.methods.fields import Spec
from taxas.methods.port_wacc import SHRINKING_MULTIPLIER, Parameters, Results
from taxas_tool.workbook.blueprint import Blueprint, FormulaStep
from taxas_tool.workbook.inputs import add_parameters
from taxas_tool.workbook.layouts.wacc_cautions import add_cost_cautions


def lay_out(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the note's inputs, steps and rules."""
    blueprint.unused.update(("draws", "seed"))
    add_parameters(blueprint)
    add_cost_cautions(blueprint, "real_cost_of_debt")
    blueprint.add_caution(SHRINKING_MULTIPLIER, unless="OR(volatility_multiplier>=1,country_premium<=0)")
    sheet = blueprint.sheet("Cálculo")
    sheet.steps(
        "Custo do capital próprio, custo da dívida e WACC",
        FormulaStep("equity_share", "1-debt_share", "Tabela 5, linha A"),
        FormulaStep("levered_beta", "unlevered_beta*(1+(1-tax_rate)*debt_share/equity_share)", "Tabela 5, linha 7"),
        FormulaStep("business_premium", "levered_beta*market_premium", "Tabela 5, linha 8"),
        FormulaStep("adjusted_country_premium", "country_premium*volatility_multiplier", "Tabela 5, linha 11"),
        FormulaStep(
            "cost_of_equity_nominal", "risk_free+business_premium+adjusted_country_premium", "Tabela 5, linha 12"
        ),
        FormulaStep("cost_of_equity_real", "(1+cost_of_equity_nominal)/(1+us_inflation)-1", "Tabela 5, linha 14"),
        FormulaStep("cost_of_debt_after_tax", "real_cost_of_debt*(1-tax_rate)", "Tabela 5, linha 16"),
        FormulaStep("wacc", "equity_share*cost_of_equity_real+debt_share*cost_of_debt_after_tax", "Tabela 5, linha 17"),
    )
    weight = Spec("Peso do prêmio de mercado no WACC", "number")
    from_debt = Spec("Desvio devido à dívida", "points")
    sheet.steps(
        "Percentis exatos",
        FormulaStep("premium_weight", "equity_share*levered_beta/(1+us_inflation)", spec=weight),
        FormulaStep("sd_from_debt", "debt_share*cost_of_debt_sd*(1-tax_rate)", spec=from_debt),
        FormulaStep("wacc_sd", "SQRT((premium_weight*market_premium_sd)^2+sd_from_debt^2)"),
        FormulaStep("wacc_p69", "wacc+wacc_sd/2", "Tabela 5, linha 18"),
        FormulaStep("wacc_p84", "wacc+wacc_sd", "Tabela 5, linha 19"),
    )
    sheet.steps(
        "Para comparação: só o desvio do prêmio vem do coeficiente de variação; o da dívida é o informado",
        FormulaStep("wacc_sd_from_cv", "SQRT((premium_weight*market_premium_cv*market_premium)^2+sd_from_debt^2)"),
        FormulaStep("wacc_p69_from_cv", "wacc+wacc_sd_from_cv/2"),
        FormulaStep("wacc_p84_from_cv", "wacc+wacc_sd_from_cv"),
    )
    blueprint.observations.append(
        "Os percentis são exatos: o WACC é linear em duas variáveis normais independentes, logo também é normal, e os "
        "percentis 69,15 e 84,13 ficam a meio e a um desvio padrão da média. A simulação de Monte Carlo da nota, que "
        "os aproxima, não está nesta planilha, pois as fórmulas não repetem sorteios a partir de uma semente."
    )
