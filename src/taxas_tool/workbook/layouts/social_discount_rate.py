"""The social discount rate: Harberger's weights, the cost of each source, and the grid of both."""

from collections.abc import Iterable
from itertools import combinations, product

from taxas.methods.fields import Spec, specs
from taxas.methods.social_discount_rate import CAUTIONS, RISING, SIDES, MacroScenarios, Parameters, Results, Scenarios
from taxas_tool.workbook.blueprint import Blueprint, Column, Formula, FormulaStep
from taxas_tool.workbook.inputs import add_parameters

_MACROS = list(specs(MacroScenarios))
_SCENARIOS = {name: spec.label for name, spec in specs(Scenarios).items()}


def _each(formula: str, items: Iterable[object]) -> list[Formula]:
    """Return a formula for each item, which takes the place of `{}`."""
    return [Formula(formula.format(item)) for item in items]


def _add_weights(blueprint: Blueprint[Parameters, Results]) -> list[str]:
    """Add Tabela 4, and return the macro scenario of each row."""
    p = blueprint.case.parameters
    savings_count = len(p.savings_elasticities)
    investment_count = len(p.investment_elasticities)
    rows = product(range(1, savings_count + 1), range(1, investment_count + 1), _MACROS)
    savings, investment, macros = zip(*rows, strict=True)
    blueprint.fixed.append(
        f"O número de elasticidades: {savings_count} da poupança interna e {investment_count} do investimento."
    )
    sheet = blueprint.sheet("Pesos")
    sheet.section(
        "Pesos de Harberger (Tabela 4)", "O peso de cada fonte é proporcional à elasticidade vezes o tamanho."
    )
    foreign = "foreign_savings_elasticity*macro_scenarios_{}_foreign_savings"
    sheet.table(
        "weights",
        Column("macro", "Cenário macro", "word", macros),
        Column("es", "Elasticidade da poupança", "number", _each("savings_elasticities_{}", savings)),
        Column("ni", "Elasticidade do investimento", "number", _each("investment_elasticities_{}", investment)),
        Column("s", "Resposta da poupança", "number", _each("[es]*macro_scenarios_{}_savings", macros)),
        Column("i", "Resposta do investimento", "number", _each("-[ni]*macro_scenarios_{}_private_investment", macros)),
        Column("x", "Resposta externa", "number", _each(foreign, macros)),
        Column("savings", "Peso da poupança", "share", "[s]/([s]+[i]+[x])"),
        Column("investment", "Peso do investimento", "share", "[i]/([s]+[i]+[x])"),
        Column("foreign", "Peso externo", "share", "[x]/([s]+[i]+[x])"),
    )
    return list(macros)


def _add_costs(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the cost of each source of funds, a row for each scenario."""

    def column(key: str, label: str, formula: str) -> Column:
        return Column(key, label, "rate", _each(formula, [f"scenarios_{name}" for name in _SCENARIOS]))

    sheet = blueprint.sheet("Custos")
    sheet.section(
        "Custo de cada fonte de recursos, em % a.a. (Tabelas 7, 8, 10 e 11)",
        "O cenário base usa a média do ROIC e do Treasury; os outros, as pontas do intervalo de confiança.",
    )
    in_reais = "(1+[foreign_rate]+{0}_sovereign_spread)*(1+{0}_currency_depreciation)"
    sheet.table(
        "costs",
        Column("scenario", "Cenário", "text", list(_SCENARIOS.values())),
        Column("side", "Ponta do intervalo", "count", [SIDES[name] for name in _SCENARIOS]),
        column("saver_nominal", "Retorno nominal do poupador", "{}_selic*(1-income_tax)"),
        column("saver_real", "Retorno real do poupador", "(1+[saver_nominal])/(1+{}_inflation)-1"),
        column("private_return", "Retorno do investimento privado", "roic_mean+[side]*margin*roic_sd"),
        column("foreign_rate", "Juro externo", "treasury_mean+[side]*margin*treasury_sd"),
        column("average_external", "Custo médio externo", in_reais + "/(1+{0}_inflation)-1"),
        column("marginal_external", "Custo marginal externo", "[average_external]*(1+1/foreign_savings_elasticity)"),
        widths={"scenario": 22},
    )


def _add_grid(blueprint: Blueprint[Parameters, Results], macros: list[str]) -> None:
    """Add Tabela 12: the rate for each set of weights and each scenario."""

    def rates(number: int, name: str) -> Column:
        costs = {"savings": "saver_real", "investment": "private_return", "foreign": "marginal_external"}
        terms = []
        for source, cost in costs.items():
            cost_cell = blueprint.item(f"costs_{cost}", number)
            terms.append(f"[weights_{source}]*{cost_cell}")
        weighted = "+".join(terms)
        return Column(name, _SCENARIOS[name], "rate", f'IF([used]="sim",{weighted},"–")')

    sheet = blueprint.sheet("Taxas")
    sheet.section("Taxa social de desconto por pesos e cenário, em % a.a. (Tabela 12)")
    sheet.table(
        "grid",
        Column("macro", "Cenário macro", "word", macros),
        Column("es", "Elasticidade da poupança", "number", "[weights_es]"),
        Column("ni", "Elasticidade do investimento", "number", "[weights_ni]"),
        Column("used", "Usado", "word", 'IF(ISNUMBER(SEARCH([macro],selected_macro_scenarios)),"sim","não")'),
        *(rates(number, name) for number, name in enumerate(_SCENARIOS, 1)),
    )


def _add_cautions(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the method's cautions, each with the condition under which it does not apply."""
    base, low, high = (f"AVERAGE(grid_{name})" for name in _SCENARIOS)
    rising = []
    for name in RISING:
        rising.append(f"scenarios_optimistic_{name}<=scenarios_base_{name}")
        rising.append(f"scenarios_base_{name}<=scenarios_pessimistic_{name}")
    sound = {
        "order": f"AND({low}<={base},{base}<={high})",
        "projections": f"OR({low}>{base},{base}>{high},AND({','.join(rising)}))",  # unless "order" says it
        "wedge": f"roic_mean>={blueprint.item('costs_saver_real', 1)}",
        "external": "MIN(costs_average_external)>=0",
        "degrees": "degrees_used<=sample_size",
    }
    for name, caution in CAUTIONS.items():
        blueprint.add_caution(caution, unless=sound[name])


def lay_out(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the note's inputs, steps and rules."""
    subsets = []
    for size in range(1, len(_MACROS) + 1):
        subsets += ["+".join(chosen) for chosen in combinations(_MACROS, size)]
    add_parameters(blueprint, choices={"selected_macro_scenarios": subsets})
    for macro in _MACROS:
        group = f"macro_scenarios_{macro}"
        investment = f"{group}_private_investment+{group}_public_investment"
        savings = f"{group}_savings+{group}_foreign_savings"
        blueprint.require(
            f"ABS(({investment})-({savings}))<=0.0005",
            f"No cenário macroeconômico {macro}, a soma dos investimentos difere da soma das poupanças.",
        )
    for name in ("savings_elasticities", "investment_elasticities"):
        label = blueprint.case.note.leaves[name].label
        blueprint.require(f"SUMPRODUCT(COUNTIF({name},{name}))=ROWS({name})", f"{label}: há valores repetidos.")
    sheet = blueprint.sheet("Cálculo")
    macros = _add_weights(blueprint)
    _add_costs(blueprint)
    _add_grid(blueprint, macros)
    degrees = "IF(ISBLANK(degrees_of_freedom),sample_size,degrees_of_freedom)"
    sheet.steps(
        "Intervalo de confiança",
        FormulaStep("degrees_used", degrees, spec=Spec("Graus de liberdade usados", "count")),
        FormulaStep("t_value", "TINV(1-confidence,degrees_used)", "Tabelas 8 e 10"),
        FormulaStep("margin", "t_value/SQRT(sample_size)", spec=Spec("Meia largura, em desvios padrão", "number")),
    )
    grid = ",".join(f"grid_{name}" for name in _SCENARIOS)
    sheet.steps(
        "Resumo da aba Taxas",
        FormulaStep("rate_mean", f"AVERAGE({grid})", "Tabela 12"),
        FormulaStep("rate_min", f"MIN({grid})", "Tabela 12"),
        FormulaStep("rate_max", f"MAX({grid})", "Tabela 12"),
        FormulaStep("recommended_rate", "INT(ROUND(rate_mean*1000,9)+0.5)/1000"),
    )
    _add_cautions(blueprint)
