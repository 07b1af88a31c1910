"""The sheets of the portfolio that the user edits, with their rules: contracts and prepayments, or own flows."""

from taxas.methods.fields import Spec
from taxas.methods.treasury_subsidy import Parameters, Results
from taxas.methods.treasury_subsidy.accounts import NEXT_YEARS
from taxas.methods.treasury_subsidy.cautions import FIRST_TLP, MONTHLY_GAIN, MONTHLY_LOSS, ROUNDING, STILL_OWED
from taxas.methods.treasury_subsidy.tables import INDEXES, LARGEST_USUAL, PAYMENT_MONTHS, SYSTEMS, USUAL_RATES
from taxas_tool.workbook.blueprint import Blueprint, Column
from taxas_tool.workbook.inputs import InputField, add_input_table, optional, table_sheet

KEY_STEP = 10_000  # more than any month's number, so that contract × KEY_STEP + month names one cell
_TOO_LARGE = "Há valor fora da faixa usual: confira se está em R$ milhões."


def month_number(month: str) -> str:
    """Return the formula of a month's number, where the reference December is 0."""
    return f"(YEAR({month})-reference_year)*12+MONTH({month})-12"


def all_within(column: str, bounds: tuple[float, float]) -> str:
    """Return the condition that every number of a column lies within bounds."""
    low, high = bounds
    return f"AND(MIN({column})>={low},MAX({column})<={high})"


def follows(*indexes: str) -> str:
    """Return a range that is 1 for each contract on one of these indexes, and 0 for the others."""
    numbers = [list(INDEXES).index(index) + 1 for index in indexes]
    terms = "+".join(f"1*(terms_choice={number})" for number in numbers)
    return f"({terms})"


def _none(*tests: str) -> str:
    """Return the condition that no contract meets all of these tests at once."""
    product = "*".join(f"({test})" for test in tests)
    return f"SUMPRODUCT(1*{product})=0"


def _add_date_cautions(blueprint: Blueprint[Parameters, Results], owed_in_time: str, none_late: str) -> None:
    """Add the cautions that the reference year may have been left behind, given when each does not apply."""
    blueprint.caution_unless(
        owed_in_time,
        "Nada é devido até um ano ou mais depois da data dos valores presentes: confira o ano de referência.",
        decisive=True,
    )
    blueprint.caution_unless(
        none_late,
        "Há contrato que começa mais de quatro anos após a data dos valores presentes: confira o ano de referência.",
        decisive=True,
    )


def _add_requirements(blueprint: Blueprint[Parameters, Results], years: int) -> None:
    """Add the rules on contracts that withhold the results."""
    tlp = follows("tlp")
    bullet = list(SYSTEMS).index("bullet") + 1
    blueprint.require(_none("contracts_grace_months>contracts_term_months"), "Há carência maior que o prazo.")
    blueprint.require(
        _none("contracts_grace_months=contracts_term_months", f"terms_system<>{bullet}"),
        "Há carência igual ao prazo em contrato que não é Bullet; o prazo inclui a carência.",
    )
    blueprint.require(
        f"MAX(terms_end)<={12 * years}", f"Há contrato além dos {years} anos desta planilha: exporte de novo."
    )
    other_periods = [f"contracts_payment_months<>{months}" for months in PAYMENT_MONTHS]
    blueprint.require(_none(*other_periods), "A periodicidade dos pagamentos deve ser de 1, 3, 6 ou 12 meses.")
    blueprint.require(_none(tlp, "1-ISNUMBER(contracts_real_rate)"), "Há contrato em TLP sem a taxa real.")
    blueprint.require(
        _none(f"1-{tlp}", "terms_real<>0"), "A taxa real só se aplica à TLP; nos outros contratos, use o spread."
    )
    blueprint.require(
        "AND(COUNTA(contracts_name)=ROWS(contracts_name),MAX(terms_namesakes)=1)",
        "Há nome de contrato repetido ou em branco.",
    )


def _add_cautions(blueprint: Blueprint[Parameters, Results], spread: Spec) -> None:
    """Add the cautions on contracts whose terms are valid but may be a mistake."""
    floating = follows("tjlp", "selic")
    year, month = FIRST_TLP.split("-")
    first_tlp = month_number(f"DATE({year},{month},1)")
    _add_date_cautions(
        blueprint,
        owed_in_time="OR(MAX(contracts_amount)=0,SUMPRODUCT((contracts_amount>0)*(terms_start<12))>0)",
        none_late=_none("contracts_amount>0", f"terms_start>{12 * NEXT_YEARS}"),
    )
    blueprint.caution_unless(
        "MIN(contracts_start)>=DATE(reference_year,12,1)",
        "Há contrato anterior ao dezembro de referência: valor, carência e prazo são lidos como os remanescentes.",
    )
    blueprint.caution_unless(
        _none("ISNUMBER(contracts_index_cap)", f"1-{floating}"),
        "Há teto do indexador sem efeito: ele só se aplica à TJLP e à Selic.",
    )
    blueprint.caution_unless(_none(floating, "terms_cap=0"), "Há teto igual a zero, que capitaliza todo o indexador.")
    blueprint.caution_unless(
        _none("contracts_capitalized_share>0", "contracts_grace_months=0"),
        "Há capitalização de juros sem efeito, em contrato sem carência.",
    )
    blueprint.caution_unless(
        _none(follows("fixed"), "contracts_spread=0"), "Há contrato prefixado com taxa (spread) igual a zero."
    )
    blueprint.caution_unless(
        _none(follows("tlp"), f"terms_start<{first_tlp}"),
        "Há contrato em TLP antes de janeiro de 2018, quando ela surgiu.",
    )
    blueprint.caution_unless(
        all_within("terms_real", USUAL_RATES), "Há taxa real da TLP fora da faixa usual: confira a unidade."
    )
    blueprint.caution_unless(f"MAX(contracts_amount)<={LARGEST_USUAL:.0f}", _TOO_LARGE)
    if spread.usual:
        blueprint.caution_unless(
            all_within("contracts_spread", spread.usual), "Há spread fora da faixa usual: confira a unidade."
        )


def add_contracts(blueprint: Blueprint[Parameters, Results], years: int) -> None:
    """Add the contracts, to edit, with their rules."""
    guidance = (
        "O prazo inclui a carência. A periodicidade é de 1, 3, 6 ou 12 meses. O teto, que só se aplica à TJLP e à "
        "Selic, e a taxa real, que só se aplica à TLP, podem ficar em branco."
    )
    sheet, fields = table_sheet(blueprint, "contracts", "Carteira", guidance)
    rows = [dict(row) for row in blueprint.case.values["contracts"]]
    for key, labels in (("index", INDEXES), ("amortization", SYSTEMS)):
        fields[key] = fields[key]._replace(choices=list(labels.values()))
        for row in rows:
            row[key] = labels[row[key]]
    fields["payment_months"] = InputField(Spec(fields["payment_months"].spec.label, "count", 1, 12, measure="meses"))
    fields = optional(fields, ("index_cap", "real_rate"))
    add_input_table(sheet, "contracts", fields, rows)
    if "contracts" not in blueprint.case.changed:
        blueprint.notice = "Carteira ilustrativa: não são os contratos reais."
    blueprint.fixed.append(
        f"O número de contratos ({len(rows)}) e o horizonte ({years} anos após o ano de referência). Para retirar um "
        "contrato, zere o seu valor."
    )
    _add_requirements(blueprint, years)
    _add_cautions(blueprint, fields["spread"].spec)


def add_prepayments(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the prepayments, to edit, with their rules. A case with none gets no sheet."""
    rows = blueprint.case.values["prepayments"]
    if not rows:
        blueprint.fixed.append("A ausência de pagamentos antecipados.")
        return
    guidance = "Cada pagamento vem depois da prestação do mês, limita-se ao saldo devedor e mantém o prazo do contrato."
    sheet, fields = table_sheet(blueprint, "prepayments", "Pagamentos antecipados", guidance)
    owing = "OR([number]<=0,AND([number]>INDEX(terms_start,[position]),[number]<=INDEX(terms_end,[position])))"
    add_input_table(
        sheet,
        "prepayments",
        fields,
        rows,
        Column("number", "Mês nº", "count", month_number("[month]")),
        Column("position", "Contrato nº", "count", "SUMPRODUCT(EXACT(contracts_name,[contract])*terms_number)"),
        Column("in_term", "No prazo (1 = sim)", "count", f"IF([position]=0,0,IF({owing},1,0))"),
        Column("key", "Chave", "count", f"IF([number]>0,[position]*{KEY_STEP}+[number],0)"),
    )
    blueprint.fixed.append(f"O número de pagamentos antecipados ({len(rows)}). Para retirar um, zere o seu valor.")
    blueprint.require("MIN(prepayments_position)>0", "Há pagamento antecipado de um contrato que não está na carteira.")
    blueprint.require("MIN(prepayments_in_term)=1", "Há pagamento antecipado fora do prazo do contrato.")
    blueprint.caution_unless(
        "MIN(prepayments_number)>0", "Os pagamentos antecipados até o dezembro de referência ficam fora da projeção."
    )
    blueprint.caution_unless(
        f"SUMPRODUCT((prepayments_number>0)*prepayments_amount)<=SUM(terms_prepaid)+{ROUNDING}",
        "Há pagamento antecipado maior que o saldo devedor: ele foi limitado ao saldo.",
    )


def _implied_return() -> list[Column]:
    """Return the columns that test each month of the user's flows for an absurd return."""
    same = "EXACT([contract],[contract-1])"
    excess = (
        f"MAX(-[earned]-{MONTHLY_LOSS}*[base],[earned]-[interest_paid]-{MONTHLY_GAIN}*[base],"
        f"[earned]-{MONTHLY_GAIN}*[base]*[waited])"
    )
    waited = f"IF({same},IF([interest_paid-1]>0,1,MIN([waited-1]+1,12)),12)"
    return [
        Column("base", "Saldo anterior e liberações", "money", f"IF({same},[balance-1],0)+[additions]", "[additions]"),
        Column(
            "earned",
            "Rendimento implícito",
            "money",
            "IF([number]>0,[balance]+[amortization]+[interest_paid]-[base],0)",
        ),
        Column("waited", "Meses de juros a pagar", "count", waited, "12"),
        Column("absurd", "Implausível (1 = sim)", "count", f"IF({excess}>{ROUNDING},1,0)"),
    ]


def add_own_flows(blueprint: Blueprint[Parameters, Results], years: int) -> None:
    """Add the user's monthly flows, to edit, with their rules."""
    order = "Os meses de cada contrato ficam juntos e em sequência; o mês 0 é o dezembro de referência."
    sheet, fields = table_sheet(blueprint, "flows", "Fluxos informados", order)
    rows = sorted(blueprint.case.values["flows"], key=lambda row: (row["contract"], row["month"]))
    opens = "OR([number]<=0,[additions]>0)"
    continues = "OR([number]=[number-1]+1,[number]<0,AND([number]=0,[number-1]<0))"
    closes = f"OR(EXACT([contract],[contract+1]),[balance]<=1E-6,[number]={12 * years})"
    in_place = f"IF(AND(IF(EXACT([contract],[contract-1]),{continues},{opens}),{closes}),1,0)"
    number = Column("number", "Mês nº", "count", month_number("[month]"))
    sequence = Column("in_place", "Em sequência (1 = sim)", "count", in_place, f"IF(AND({opens},{closes}),1,0)")
    was_owing = "AND(EXACT([contract],[contract-1]),[balance-1]>1E-6)"
    first_row = Column("opens", "Sem saldo anterior (1 = sim)", "count", f"IF({was_owing},0,1)", "1")
    add_input_table(sheet, "flows", fields, rows, number, sequence, first_row, *_implied_return())
    blueprint.fixed.append(f"O uso dos fluxos informados, com {len(rows)} linhas, e o horizonte de {years} anos.")
    blueprint.require(
        f"AND(MAX(flows_number)>{12 * years - 12},MAX(flows_number)<={12 * years})",
        f"Os fluxos não terminam mais no {years}º ano após o de referência: exporte de novo.",
    )
    blueprint.require(
        "MIN(flows_in_place)=1",
        "Nos fluxos informados, há contrato sem abertura, com mês fora de ordem ou interrompido.",
    )
    _add_date_cautions(
        blueprint,
        owed_in_time="OR(MAX(flows_balance)<=1E-6,SUMPRODUCT((flows_balance>1E-6)*(flows_number<12))>0)",
        none_late=_none("flows_balance>1E-6", "flows_opens=1", f"flows_number>{12 * NEXT_YEARS}"),
    )
    blueprint.add_caution(STILL_OWED, unless=f"INDEX(months_balance,{12 * years + 1})<=1E-6")
    blueprint.caution_unless(
        "MIN(flows_number)>=0", "Os fluxos anteriores ao dezembro de referência ficam fora da projeção."
    )
    blueprint.caution_unless(
        "SUM(flows_absurd)=0",
        "Há mês com rendimento implausível nos fluxos informados: confira os pagamentos, as liberações e o saldo.",
    )
    blueprint.caution_unless(f"MAX(flows_balance)<={LARGEST_USUAL:.0f}", _TOO_LARGE)
