"""The user's own flow: its rows, the table `project` at constant prices, and its sources against its uses."""

from taxas.methods.fields import share
from taxas.methods.risk_premium import Parameters, Results
from taxas.methods.risk_premium.funding import MOST_INSTALMENTS, SLACK, UNPAID_DEBT
from taxas.notation.brazilian import UNDEFINED
from taxas_tool.workbook.blueprint import Blueprint, Column, Formula, FormulaStep, Sheet
from taxas_tool.workbook.inputs import add_input_table, optional, table_sheet

_OPTIONAL = ("equity", "debt_drawn", "revenue", "operating_costs", "concession_fee", "public_grant", "terminal_value")
_STATES_DEBT = "COUNT(cash_flows_debt_drawn)>0"


def _given(key: str) -> str:
    """Return the formula of a cell of the user's row, with zero for a blank."""
    return f"IF(ISNUMBER([cash_flows_{key}]),[cash_flows_{key}],0)"


def add_own_rows(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the user's rows, to edit."""
    rows = blueprint.case.values["cash_flows"]
    sheet, fields = table_sheet(
        blueprint,
        "cash_flows",
        "Fluxo informado",
        "Com alguma dívida captada, o acionista arca com o que faltar, e o seu aporte pode ficar vazio. Receita e "
        "custo operacional só servem de base aos riscos que incidem sobre eles: o fluxo não os acompanha.",
        "A outorga é paga pelo projeto; o aporte público e a indenização são recebidos por ele. Se os valores estão a "
        "preços correntes, informe a inflação embutida na aba Parâmetros.",
        "A participação da dívida usada no CAPM não acompanha as edições desta aba. A aba Cálculo mostra a do fluxo.",
    )
    fields = optional(fields, _OPTIONAL)
    add_input_table(sheet, "cash_flows", fields, rows)
    blueprint.fixed.append(
        f"O uso do fluxo informado, com {len(rows)} anos, no lugar do projeto descrito pelos parâmetros."
    )
    blueprint.require(
        "SUMPRODUCT(ABS(cash_flows_year-MIN(cash_flows_year)+1-project_irr_proof_period))=0",
        "Os anos do fluxo informado devem ser consecutivos e crescentes.",
    )
    blueprint.require(
        f"OR({_STATES_DEBT},COUNT(cash_flows_equity)=ROWS(cash_flows_year))",
        "Informe o aporte de todos os anos, ou a coluna da dívida captada.",
    )


def add_own_project(blueprint: Blueprint[Parameters, Results]) -> None:
    """Bring the user's rows to the first year's prices, complete them, and question how they are funded."""

    def real(key: str) -> str:
        return f"{_given(key)}/[prices]"

    prices = "IF(ISNUMBER(flow_inflation),(1+flow_inflation)^([year]-MIN(cash_flows_year)),1)"
    debt = f"IF({_STATES_DEBT},{real('debt_drawn')},MAX(0,[to_finance]-{real('equity')}))"
    deficit = "MAX(0,[debt_service]-[operating_cash_flow])"
    unused_equity = f"IF({_STATES_DEBT},0,MAX(0,{real('equity')}-[to_finance]-{deficit}))"
    equity = f"[investment]+[concession_fee]-[public_grant]-[terminal_value]-[debt_drawn]+{unused_equity}"
    sheet = blueprint.sheet("Projeto")
    sheet.section("Fluxo do projeto, em R$ milhões a preços constantes")
    sheet.table(
        "project",
        Column("year", "Ano", "year", [Formula(_given("year"))] * len(blueprint.case.values["cash_flows"])),
        Column("prices", "Índice de preços", "number", prices),
        Column("investment", "Investimento", "money", real("investment")),
        Column("concession_fee", "Outorga", "money", real("concession_fee")),
        Column("public_grant", "Aporte público", "money", real("public_grant")),
        Column("terminal_value", "Indenização", "money", real("terminal_value")),
        Column("to_finance", "A financiar", "money", "MAX(0,[investment]+[concession_fee]-[public_grant])"),
        Column("debt_drawn", "Dívida captada", "money", debt),
        Column("equity", "Saldo a cargo do acionista", "money", equity),
        Column("revenue", "Receita", "money", real("revenue")),
        Column("operating_costs", "Custo operacional", "money", real("operating_costs")),
        Column("operating_cash_flow", "Fluxo operacional", "money", real("operating_cash_flow")),
        Column("debt_service", "Serviço da dívida", "money", real("debt_service")),
        Column("refinanced", "Serviço refinanciado", "money", "MIN([debt_service],MAX(0,[debt_drawn]-[to_finance]))"),
        Column("net_debt", "Dívida, sem a refinanciada", "money", "[debt_drawn]-[refinanced]"),
    )
    _add_sources_and_uses(blueprint)


def _add_sources_and_uses(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the table `funding`, which sets the sources against the uses at the prices that the user typed."""

    def typed(formula: str) -> str:
        return f"({formula})*[project_prices]"

    def beyond_rounding(amount: str) -> str:
        return f"IF({amount}>[rounding],{amount},0)"

    outlay = "[project_investment]+[project_concession_fee]"
    deficit = "MAX(0,[project_debt_service]-[project_operating_cash_flow])"
    saved = f"{typed('[net_equity]')}+[equity]"
    gap = beyond_rounding("MIN([asked],[project_equity]*[project_prices])-[equity]")
    is_checked = f"AND({_STATES_DEBT},COUNT(cash_flows_equity)>0,OR([equity]>0,[savings]<-[rounding]))"
    excess_equity = f"[equity]-{typed(f'MAX(0,[project_to_finance]-[project_debt_drawn]+{deficit})')}"
    excess_debt = typed(f"[project_debt_drawn]-({outlay})-[project_debt_service]-MAX(0,-[project_operating_cash_flow])")
    implies_debt = f"[equity]<{1 - SLACK}*{typed('[project_to_finance]')}"
    operating = "SUMPRODUCT((project_year<=[year])*(project_operating_cash_flow>0))>0"
    no_new_service = "SUMPRODUCT((project_year>[year])*(cash_flows_debt_service>[cash_flows_debt_service]))=0"
    from_cash = f"IF({_STATES_DEBT},0,IF(AND({implies_debt},{operating},OR([equity]=0,{no_new_service})),1,0))"
    margin = f"{1 + SLACK}*ABS([project_revenue])-ABS([project_operating_costs])"
    above = f"IF(AND([project_revenue]<>0,[project_operating_cash_flow]>{margin}),1,0)"
    sheet = blueprint.sheet("Fontes")
    sheet.section(
        "Fontes e usos, em R$ milhões, aos preços do fluxo informado",
        "Esta aba só confere o fluxo. Um ano sem aporte pode ser pago com o caixa que os anteriores deixaram.",
    )
    sheet.table(
        "funding",
        Column("year", "Ano", "year", [Formula("[project_year]")] * blueprint.height("project_year")),
        Column("equity", "Aporte informado", "money", _given("equity")),
        Column("asked", "Aporte que o fluxo exige", "money", typed("MAX(0,-[net_equity])")),
        Column("savings", "Caixa acumulado", "money", f"[savings-1]+{saved}", first=saved),
        Column("rounding", "Tolerância", "money", f"{SLACK}*{typed(f'{outlay}+[project_debt_service]')}+1E-9"),
        Column("gap", "Usos sem fonte", "money", f"IF({is_checked},{gap},0)"),
        Column("excess_equity", "Aporte em excesso", "money", beyond_rounding(excess_equity)),
        Column("excess_debt", "Dívida em excesso", "money", beyond_rounding(excess_debt)),
        Column("from_cash", "Parece pago com o caixa (1 = sim)", "count", from_cash),
        Column("above", "Fluxo acima da receita menos o custo (1 = sim)", "count", above),
    )
    messages = {
        "gap": "Faltam fontes para os usos, e a diferença foi atribuída ao acionista (aba Fontes).",
        "excess_equity": "Há aporte maior que os usos a financiar (aba Fontes).",
        "excess_debt": "Há dívida captada além dos usos, tratada como distribuída ao acionista (aba Fontes).",
        "from_cash": "Há investimento tratado como dívida nova que parece pago com o caixa (aba Fontes): informe a "
        "dívida captada.",
        "above": "Há fluxo operacional maior que a receita menos o custo: ele não é recalculado a partir dessas "
        "colunas.",
    }
    for column, message in messages.items():
        blueprint.caution_unless(f"SUM(funding_{column})=0", message, decisive=column != "above")
    blueprint.caution_unless(
        f"SUMPRODUCT(1*(project_terminal_value>0))<={MOST_INSTALMENTS}",
        "Há indenização em vários anos, e todas contam como recebidas: confira se a coluna não traz um saldo contábil.",
        decisive=True,
    )


def add_rules_on_debt(blueprint: Blueprint[Parameters, Results], sheet: Sheet) -> None:
    """Question a debt that is never repaid, that costs less than the Treasury's, or that is not the CAPM's."""
    is_unpaid = f"SUM(cash_flows_debt_service)<{1 - SLACK}*SUMPRODUCT(project_debt_drawn*project_prices)-1E-9"
    blueprint.caution_unless(f"IF({is_unpaid},0,1)=1", UNPAID_DEBT.portuguese, decisive=True)
    repaid = "NPV(government_bond_rate,project_debt_service)"
    lent = "NPV(government_bond_rate,project_debt_drawn)"
    blueprint.caution_unless(
        f"OR({is_unpaid},{repaid}>={1 - SLACK}*{lent}-1E-9)",
        "A dívida do fluxo custa menos que a NTN-B: salvo crédito subsidiado, a TIR do acionista está superestimada.",
    )
    needed = "SUM(project_to_finance)"
    funded = f'IF({needed}=0,"{UNDEFINED}",total_debt/{needed})'
    sheet.steps(
        "Dívida do fluxo", FormulaStep("funded_debt_share", funded, spec=share("Participação da dívida no fluxo"))
    )
    blueprint.caution_unless(
        f"IF({needed}=0,0,ABS(funded_debt_share-debt_share))<={SLACK}",
        "A participação da dívida no fluxo informado difere da que o CAPM usa (aba Cálculo).",
    )
