"""The risk premium: the project's yearly flow, its IRRs, and the comparison with the CAPM."""

from taxas.methods.fields import Spec, rate, share
from taxas.methods.risk_premium import Parameters, Results
from taxas.methods.risk_premium.parameters import BASES, OUTFLOWS, unused
from taxas.notation.brazilian import UNDEFINED
from taxas_tool.workbook.blueprint import Blueprint, Column, Formula, FormulaStep, Sheet
from taxas_tool.workbook.inputs import add_parameters
from taxas_tool.workbook.irr import add_irr, add_range, defined
from taxas_tool.workbook.layouts.risk_premium.matrix import add_losses, add_risks
from taxas_tool.workbook.layouts.risk_premium.own_flow import add_own_project, add_own_rows, add_rules_on_debt
from taxas_tool.workbook.layouts.risk_premium.project import add_project

_NPV_IN_FAVOUR = "IF(equity_irr>cost_of_equity,1,-1)*expected_npv"  # negative where it contradicts the IRR


def _add_net_flows(blueprint: Blueprint[Parameters, Results], own_flow: bool) -> None:
    """Add the table `net`: the flows that have an IRR, and the cover of the debt in the years of operation."""
    project = "[project_operating_cash_flow]-[project_investment]"
    due = "[project_debt_service]"
    if own_flow:
        project += "-[project_concession_fee]+[project_public_grant]+[project_terminal_value]"
        due += "-[project_refinanced]"
    earns = "IF(OR([project_revenue]<>0,[project_operating_cash_flow]>0),1,0)"
    after_losses = "[project_operating_cash_flow]-[losses_amount]+[losses_investment]*[project_investment]"
    break_even = "[equity]-IF(ISNUMBER(matching_loss),matching_loss,0)*[losses_exposure]"

    def cover(flow: str) -> str:
        return f'IF(AND([operating]=1,[due]>1E-9),({flow})/[due],"{UNDEFINED}")'

    flows = blueprint.sheet("Fluxos")
    flows.section("Fluxos líquidos, em R$ milhões a preços constantes")
    flows.table(
        "net",
        Column("year", "Ano", "year", [Formula("[project_year]")] * blueprint.height("project_year")),
        Column("project", "Projeto", "money", project),
        Column("equity", "Acionista", "money", "[project_operating_cash_flow]-[project_debt_service]-[project_equity]"),
        Column("expected", "Acionista, com a perda esperada", "money", "[equity]-[losses_amount]"),
        Column("break_even", "Acionista, com a perda que iguala o CAPM", "money", break_even),
        Column("operating", "Operação iniciada (1 = sim)", "count", f"MAX([operating-1],{earns})", first=earns),
        Column("due", "Serviço a pagar com a operação", "money", due),
        Column("dscr", "Cobertura do serviço da dívida (ICSD)", "number", cover("[project_operating_cash_flow]")),
        Column("expected_dscr", "ICSD, com as perdas da operação", "number", cover(after_losses)),
    )


def _add_irrs(blueprint: Blueprint[Parameters, Results], sheet: Sheet) -> None:
    """Add on `sheet` the IRR of each net flow, with its cautions."""
    add_range(sheet)
    results = blueprint.case.results
    for title, name, flow, roots in (
        ("TIR do projeto", "project_irr", "net_project", results.project_irrs),
        ("TIR do acionista", "equity_irr", "net_equity", results.equity_irrs),
        ("TIR esperada", "expected_equity_irr", "net_expected", results.expected_equity_irrs),
    ):
        blueprint.caution_unless(f"{name}_count>0", f"{title}: o fluxo não tem TIR.")
        chosen = f"ISNUMBER({name})"
        blueprint.caution_unless(
            f"OR({name}_count<2,COUNT(irr_range)=2)",
            f"{title}: o fluxo tem mais de uma TIR, e nenhuma foi escolhida. Informe a faixa na aba Parâmetros.",
        )
        blueprint.caution_unless(f"OR({chosen},COUNT(irr_range)<2)", f"{title}: a faixa informada não isola uma TIR.")
        blueprint.caution_unless(
            f"IF({chosen},{name}_count,0)<2", f"{title}: há mais de uma TIR, e vale a da faixa informada."
        )
        add_irr(sheet, title, name, flow, roots)
    spec = rate("TIR com a perda que iguala o CAPM")
    add_irr(sheet, "TIR de equilíbrio", "break_even_irr", "net_break_even", spec=spec)
    blueprint.caution_unless(
        f"IF(ISNUMBER(cost_of_equity),{_NPV_IN_FAVOUR},0)>=-1E-9",
        "O valor presente do fluxo esperado, à taxa de base, contradiz a decisão pela TIR.",
        decisive=True,
    )
    blueprint.caution_unless(
        "IF(ISNUMBER(risk_premium),risk_premium,0)>=-1E-9",
        "As perdas elevam a TIR adotada: o prêmio e a decisão não têm significado econômico.",
        decisive=True,
    )


def _share_lost(irr: str, base: str) -> str:
    """Return the share of a column whose loss leaves the shareholder with an IRR."""
    return defined(f'IF(NPV({irr},{base})=0,"{UNDEFINED}",ROUND(NPV({irr},net_equity)/NPV({irr},{base}),13))', irr)


def _add_premiums(sheet: Sheet) -> None:
    """Add the steps from the IRRs to the premiums, the CAPM's among them."""
    irrs = "equity_irr", "expected_equity_irr"
    sheet.steps(
        "Investimento e financiamento",
        FormulaStep("total_investment", "SUM(project_investment)"),
        FormulaStep("total_equity", "SUMPRODUCT((net_equity<0)*ABS(net_equity))"),
        FormulaStep("expected_total_equity", "SUMPRODUCT((net_expected<0)*ABS(net_expected))"),
        FormulaStep("total_debt", "SUM(project_net_debt)"),
        FormulaStep("minimum_dscr", f'IF(COUNT(net_dscr)>0,MIN(net_dscr),"{UNDEFINED}")'),
        FormulaStep("expected_minimum_dscr", defined("MIN(net_expected_dscr)", "minimum_dscr")),
    )
    sheet.steps(
        "CAPM",
        FormulaStep("net_bond_rate", "government_bond_rate*(1-bond_income_tax)", "Tabela 1, linha A"),
        FormulaStep("leverage", "1/(1-debt_share)", "Tabela 1, linha D"),
        FormulaStep("capm_premium", "market_premium*unlevered_beta*leverage", "Tabela 1, linha E"),
        FormulaStep("capm_cost_of_equity", "(1+net_bond_rate)*(1+capm_premium)-1", "Tabela 1, linha F"),
    )
    shares = ",".join(f"losses_{base}" for base in BASES)
    inflow_shares = ",".join(f"losses_{base}" for base in BASES if base not in OUTFLOWS)
    by_irr = 'IF(equity_irr>cost_of_equity,"investir","rejeitar")'
    decision = f'IF(AND(risk_premium>=-1E-9,{_NPV_IN_FAVOUR}>=-1E-9),{by_irr},"{UNDEFINED}")'
    sheet.steps(
        "Matriz de risco (as taxas internas de retorno vêm da aba TIRs)",
        FormulaStep("expected_loss", "SUM(risks_loss)", "Tabela 2"),
        FormulaStep("largest_share", f"MAX({shares})", spec=share("Maior parcela perdida de uma linha em um ano")),
        FormulaStep("largest_inflow_share", f"MAX({inflow_shares})", spec=share("A mesma, só entre as entradas")),
        FormulaStep("equivalent_loss", _share_lost("expected_equity_irr", "losses_uniform")),
        FormulaStep("risk_premium", defined("(1+equity_irr)/(1+expected_equity_irr)-1", *irrs), "Nota de rodapé 20"),
        FormulaStep("risk_premium_difference", defined("equity_irr-expected_equity_irr", *irrs), "Equação 11"),
        FormulaStep(
            "cost_of_equity", defined("(1+net_bond_rate)*(1+risk_premium)-1", "risk_premium"), "Nota de rodapé 14"
        ),
        FormulaStep("cost_of_equity_additive", defined("net_bond_rate+risk_premium_difference", "risk_premium")),
        FormulaStep("idiosyncratic_premium", defined("(1+cost_of_equity)/(1+capm_cost_of_equity)-1", "cost_of_equity")),
        FormulaStep("expected_npv", "NPV(net_bond_rate,net_expected)*(1+net_bond_rate)"),
        FormulaStep(
            "decision",
            defined(decision, "cost_of_equity"),
            spec=Spec("Decisão pela TIR, se o VPL esperado a confirma", "text"),
        ),
    )
    most = "IF(largest_share>0,expected_loss/MIN(1,largest_share),1)"
    possible = f"AND(matching_loss>=0,matching_loss<={most},target_irr>=irr_low,target_irr<=irr_high)"
    feasible = f'IF({possible},matching_loss,"{UNDEFINED}")'
    matching = _share_lost("target_irr", "losses_exposure")
    target = defined("(1+equity_irr)/(1+capm_premium)-1", "equity_irr")
    sheet.steps(
        "Perda que iguala o CAPM",
        FormulaStep("target_irr", target, spec=rate("TIR esperada que dá o prêmio do CAPM")),
        FormulaStep("matching_loss", matching, spec=share("Soma da matriz que zera o VPL a essa taxa")),
        FormulaStep("break_even_loss", defined(feasible, "matching_loss", "break_even_irr")),
    )


def lay_out(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the note's inputs, steps and rules."""
    blueprint.unused.update(unused(blueprint.case.parameters))
    add_parameters(blueprint)
    add_risks(blueprint)
    own_flow = blueprint.case.parameters.cash_flows is not None
    if own_flow:
        add_own_rows(blueprint)
    # These two are filled last, but stand before the yearly tables.
    premiums = blueprint.sheet("Cálculo")
    irrs = blueprint.sheet("TIRs")
    if own_flow:
        add_own_project(blueprint)
        add_rules_on_debt(blueprint, premiums)
    else:
        add_project(blueprint)
    add_losses(blueprint, own_flow)
    _add_premiums(premiums)
    _add_net_flows(blueprint, own_flow)
    _add_irrs(blueprint, irrs)
    blueprint.caution_unless(
        "IF(ISNUMBER(minimum_dscr),minimum_dscr,1)>=1-1E-9",
        "Mesmo sem perdas, há ano em que o fluxo operacional não cobre o serviço da dívida.",
    )
    blueprint.observations += [
        f"“{UNDEFINED}” indica um resultado não definido: depende de um fluxo que não tem TIR ou tem mais de uma, de "
        "uma perda impossível ou de uma dívida que não existe. A função TIR escolheria uma das raízes sem avisar; por "
        "isso a aba TIRs conta as raízes de cada fluxo antes de dar a taxa, e mostra a função TIR só para conferência. "
        "Para escolher entre várias raízes, informe a faixa na aba Parâmetros.",
        "Se os riscos incidem sobre linhas ou anos diferentes, a soma da matriz não é uma fração do fluxo. A perda "
        "uniforme equivalente é a fração do fluxo operacional que, perdida todo ano, daria a mesma TIR esperada.",
        "O aporte total soma os anos em que o fluxo do acionista é negativo. O VPL é o do primeiro ano do fluxo. O "
        "ICSD começa no primeiro ano com receita ou fluxo operacional positivo, e exclui o serviço refinanciado.",
    ]
