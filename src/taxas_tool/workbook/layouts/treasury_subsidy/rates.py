"""The yearly rates: the outlook and the paths that the user edits, the five premises, and the rates in force."""

from dataclasses import replace

from taxas.methods.fields import Spec
from taxas.methods.treasury_subsidy import Parameters, Results
from taxas.methods.treasury_subsidy.rate_cautions import BELOW_SELIC, DRIFT, NO_TIME_TO_CONVERGE
from taxas.methods.treasury_subsidy.tables import INDEXES, USUAL_DOLLAR, USUAL_RATES
from taxas_tool.workbook.blueprint import Blueprint, Column, Formula
from taxas_tool.workbook.inputs import InputField, add_input_table, optional, table_sheet
from taxas_tool.workbook.layouts.treasury_subsidy.portfolio import all_within, follows

_PATHS = {"opportunity_cost": "Custo de oportunidade"} | {key: INDEXES[key] for key in ("tjlp", "selic", "ipca", "usd")}
_OUTLOOK_YEARS = "MAX(outlook_year)-reference_year"


def _horizon(p: Parameters) -> str:
    """Return the years to the last payment, which the sheets' spare years may exceed."""
    return str(p.horizon) if p.flows else "INT((MAX(terms_end)+11)/12)"


def _in_use(p: Parameters, key: str) -> str:
    """Return a number that is above zero when the results depend on a rate."""
    if key == "opportunity_cost":
        return "1"
    if p.flows:
        return "0"
    contracts = follows("ipca", "tlp") if key == "ipca" else follows(key)
    return f"SUMPRODUCT({contracts})"


def add_outlook(blueprint: Blueprint[Parameters, Results]) -> None:
    """Add the outlook, to edit, with its rules. A case with none gets no sheet."""
    p = blueprint.case.parameters
    if not p.outlook:
        blueprint.fixed.append("A ausência de uma grade de parâmetros.")
        return
    guidance = "Uma taxa em branco segue as premissas a partir do ano anterior. O dólar entra pela variação no ano."
    sheet, fields = table_sheet(blueprint, "outlook", "Grade de parâmetros", guidance)
    fields = optional(fields, _PATHS)
    add_input_table(sheet, "outlook", fields, sorted(blueprint.case.values["outlook"], key=lambda row: row["year"]))
    blueprint.fixed.append(f"O número de anos da grade de parâmetros ({len(p.outlook)}).")
    blueprint.require(
        "AND(COUNTIF(outlook_year,reference_year+1)=1,MAX(outlook_year)-MIN(outlook_year)+1=ROWS(outlook_year),"
        "SUMPRODUCT(COUNTIF(outlook_year,outlook_year))=ROWS(outlook_year))",
        "Os anos da grade de parâmetros devem ser consecutivos e incluir o primeiro ano projetado.",
    )
    given = "+".join(f"1*ISNUMBER(outlook_{key})" for key in _PATHS)
    blueprint.require(f"SUMPRODUCT((outlook_year>reference_year)*({given}))>0", "A grade de parâmetros não tem taxas.")
    blueprint.caution_unless(
        "MIN(outlook_year)>reference_year", "Os anos da grade até o de referência ficam fora da projeção."
    )
    blueprint.add_caution(
        NO_TIME_TO_CONVERGE, unless=f"OR({_OUTLOOK_YEARS}<premises_convergence_years,{_OUTLOOK_YEARS}>={_horizon(p)})"
    )
    for key, label in _PATHS.items():
        blueprint.caution_unless(
            f"COUNT(outlook_{key})*COUNT(paths_{key})=0", f"{label}: a trajetória informada prevalece sobre a grade."
        )
        _caution_of_range(
            blueprint, f"outlook_{key}", USUAL_DOLLAR if key == "usd" else USUAL_RATES, f"{label}, na grade"
        )


def _caution_of_range(
    blueprint: Blueprint[Parameters, Results], column: str, usual: tuple[float, float], label: str
) -> None:
    """Add the caution that a column has a rate outside its usual range."""
    blueprint.caution_unless(all_within(column, usual), f"{label}: há taxa fora da faixa usual.")


def _caution_of_path(blueprint: Blueprint[Parameters, Results], key: str, spec: Spec) -> None:
    """Add the cautions on one rate's path: gaps, an early end, no use, or unusual values."""
    p = blueprint.case.parameters
    count = f"COUNT(paths_{key})"
    last = f"SUMPRODUCT(MAX(ISNUMBER(paths_{key})*paths_year))"
    first = f"(9999-SUMPRODUCT(MAX(ISNUMBER(paths_{key})*(9999-paths_year))))"
    frozen = f"MIN(MAX({last}-reference_year,1),{_horizon(p)})"
    drift = f"ABS(INDEX(assumed_{key},{_horizon(p)})-INDEX(assumed_{key},{frozen}))"
    in_use = _in_use(p, key)
    on_premises = "+".join(f"{_in_use(p, other)}*(COUNT(paths_{other})=0)" for other in _PATHS)
    all_flat = f"AND({count}=1,{on_premises}=0)"

    def caution_if_given(unless: str, message: str) -> None:
        blueprint.caution_unless(f"OR({count}=0,{unless})", f"{spec.label}: {message}.")

    caution_if_given(f"{count}>{last}-{first}", "a trajetória informada salta anos, e cada um repete a taxa anterior")
    caution_if_given(
        f"OR({in_use}=0,{all_flat},{drift}<={DRIFT})",
        "a última taxa informada vale até o fim, sem convergir; para que as premissas sigam a partir dela, use a "
        "grade de parâmetros",
    )
    if key != "opportunity_cost":
        caution_if_given(f"{in_use}>0", "a trajetória informada não tem efeito, pois nenhum contrato a segue")
    if spec.usual:
        _caution_of_range(blueprint, f"paths_{key}", spec.usual, spec.label)
    if key not in ("ipca", "usd"):
        blueprint.caution_unless(
            f"{in_use}*SUMPRODUCT((assumed_step<={_horizon(p)})*(rates_{key}<-1E-9))=0",
            f"{spec.label}: a projeção fica negativa; confira se as premissas são coerentes entre si.",
        )


def add_paths(blueprint: Blueprint[Parameters, Results], years: int) -> None:
    """Add the yearly paths, to edit, with their rules."""
    p = blueprint.case.parameters
    leaves = blueprint.case.note.leaves
    listed = set(range(p.reference_year + 1, p.reference_year + years + 1))
    for path in p.given_paths.values():
        listed.update(path)
    rows = []
    for year in sorted(listed):
        rates = {key: path.get(year) for key, path in p.given_paths.items()}
        rows.append({"year": year} | rates)
    fields = {"year": InputField(Spec("Ano", "year", 1900, 2300))}
    for key, label in _PATHS.items():
        spec = leaves[key if key == "opportunity_cost" else f"indexes.{key}"].spec
        fields[key] = InputField(replace(spec, label=label), optional=True)
        blueprint.require(
            f"OR(COUNT(paths_{key})=0,SUMPRODUCT(ISNUMBER(paths_{key})*(paths_year<=reference_year+1))>0)",
            f"{label}: a trajetória informada deve começar até o primeiro ano projetado.",
        )
    sheet = blueprint.sheet("Trajetórias")
    sheet.section(
        "Trajetórias informadas pelo usuário",
        "Uma coluna vazia segue as premissas. Uma coluna com valores as substitui por inteiro, e cada ano em branco "
        "repete a última taxa informada.",
    )
    add_input_table(sheet, "paths", fields, rows)
    blueprint.require(
        "SUMPRODUCT(COUNTIF(paths_year,paths_year))=ROWS(paths_year)", "Há ano repetido na aba Trajetórias."
    )
    for key in _PATHS:
        _caution_of_path(blueprint, key, fields[key].spec)
    below = f"(assumed_step<={_horizon(p)})*(rates_selic-rates_opportunity_cost>{BELOW_SELIC:.9f})"
    blueprint.caution_unless(
        f"{_in_use(p, 'selic')}*SUMPRODUCT({below})=0",
        "O custo de oportunidade fica mais de 2 p.p. abaixo da Selic; confira se as duas trajetórias são coerentes.",
    )


def _add_premises(blueprint: Blueprint[Parameters, Results], years: int) -> None:
    """Add each year's rates under the document's five premises."""
    outlook = bool(blueprint.case.parameters.outlook)

    def rate(key: str, label: str, later: str, first: str = "") -> Column:
        """Return a column that follows its formulas, save in the years for which the outlook has the rate."""
        if not outlook:
            return Column(key, label, "rate", later, first)
        is_given = f"SUMPRODUCT((outlook_year=[year])*ISNUMBER(outlook_{key}))>0"
        given = f"SUMIF(outlook_year,[year],outlook_{key})"
        return Column(key, label, "rate", f"IF({is_given},{given},{later})", f"IF({is_given},{given},{first or later})")

    def converging(key: str, end: str) -> str:
        """Return the formula that moves a rate one year's pace towards its long-run value."""
        return f"[{key}-1]+(premises_{end}-[{key}-1])*[pace]"

    short_run = f"MAX(premises_short_run_years,{_OUTLOOK_YEARS})" if outlook else "premises_short_run_years"
    selic = f"(1+{converging('real', 'long_run_real_rate')})*(1+[ipca])-1"
    cost = f"[selic]+{converging('margin', 'issuance_spread')}"
    basis = "pela grade de parâmetros e pelas premissas" if outlook else "pelas premissas"
    sheet = blueprint.sheet("Premissas")
    sheet.section(
        f"Taxas {basis} (i) a (v) do documento, em % a.a.",
        "O passo é a parte da distância até o longo prazo que se percorre no ano.",
    )
    sheet.table(
        "assumed",
        Column("step", "Ano nº", "count", range(1, years + 1)),
        Column("year", "Ano", "year", "reference_year+[step]"),
        Column("pace", "Passo (%)", "share", "1/MAX(premises_convergence_years-[step]+2,1)", "0"),
        Column("real", "(i) Juro real", "rate", "(1+[selic])/(1+[ipca])-1"),
        rate("ipca", "(ii) IPCA", converging("ipca", "long_run_inflation"), "premises_ipca"),
        rate("selic", "(iii) Selic", selic, "premises_selic"),
        rate("tjlp", "(iv) TJLP", f"[selic]-[gap-1]*IF([step]>{short_run},1-[pace],1)", "premises_tjlp"),
        Column("gap", "Selic menos TJLP", "rate", "[selic]-[tjlp]"),
        rate("usd", "(v) Dólar", "(1+[ipca])/(1+premises_long_run_inflation)-1"),
        rate("opportunity_cost", "Custo de oportunidade", cost, "[selic]+premises_issuance_spread"),
        Column("margin", "Custo menos Selic", "rate", "[opportunity_cost]-[selic]"),
    )
    blueprint.require(
        "premises_short_run_years<=premises_convergence_years", "O curto prazo excede o prazo de convergência."
    )


def add_rates(blueprint: Blueprint[Parameters, Results], years: int) -> None:
    """Add the premises, the yearly rates in force and their monthly equivalents."""

    def in_force(key: str) -> str:
        """Return the formula of a year's rate: the path's latest or, with no path, the premises'."""
        latest = f"SUMPRODUCT(MAX(ISNUMBER(paths_{key})*(paths_year<=[year])*paths_year))"
        return f"IF(COUNT(paths_{key})=0,[assumed_{key}],SUMIF(paths_year,{latest},paths_{key}))"

    _add_premises(blueprint, years)
    sheet = blueprint.sheet("Taxas anuais")
    sheet.section("Taxas usadas, em % a.a.", "Vale a trajetória informada ou, sem ela, a das premissas.")
    sheet.table(
        "rates",
        Column("year", "Ano", "year", [Formula("[assumed_year]")] * years),
        *(Column(key, label, "rate", in_force(key)) for key, label in _PATHS.items()),
    )
    sheet = blueprint.sheet("Taxas mensais")
    sheet.section("Taxas mensais equivalentes, em % a.m.")
    equivalent = "(1+INDEX(rates_{},[year]-reference_year))^(1/12)-1"
    sheet.table(
        "monthly",
        Column("number", "Mês nº", "count", range(12 * years + 1)),
        Column("month", "Mês", "month", "DATE(reference_year,12+[number],1)"),
        Column("year", "Ano", "year", "YEAR([month])"),
        *(Column(key, label, "fine_rate", equivalent.format(key), first="0") for key, label in _PATHS.items()),
        Column("discount", "Fator de desconto", "number", "[discount-1]/(1+[opportunity_cost])", first="1"),
    )
