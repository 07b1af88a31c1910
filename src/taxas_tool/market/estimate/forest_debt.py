"""The forest note's cost of debt, which is a past return, set against what borrowers pay in the reference month."""

from dataclasses import replace

from taxas.cases.origins import Alternative, Origin
from taxas.errors import InputError
from taxas.finance.rates import compound, deflate
from taxas.language import bilingual
from taxas.notation.brazilian import pct
from taxas.notation.words import listing
from taxas_tool.market.estimate.debentures import estimate_cost_of_debt
from taxas_tool.market.estimate.risk_premium import estimate_bond_rate
from taxas_tool.market.estimate.worksheet import Estimate, Worksheet
from taxas_tool.market.spelling import spell_month, spell_percent

_PATH = "nominal_cost_of_debt"


def _market_rates(sheet: Worksheet) -> dict[str, Origin]:
    """Return the NTN-B's and the debentures' real yields, by the other notes' rules, where the sources give them.

    The note itself needs neither series, so one that is faulty or misses the month stops nothing.
    """
    aside = replace(sheet, result=Estimate())
    for role, estimate in (("ntnb", estimate_bond_rate), ("debentures", estimate_cost_of_debt)):
        try:
            estimate(aside)
        except InputError:
            sheet.add_remark(_PATH, f"A série {role} não pôde ser lida neste mês, e não entrou na comparação.")
    origins = aside.result.origins
    return {path: origins[path] for path in aside.result.values if not origins[path].warnings}


def _remark_on(name: str, origin: Origin) -> str:
    files = listing(evidence.file for evidence in origin.evidence)
    substitute = f" Série substituta: {origin.substitute}." if origin.substitute else ""
    fictitious = " A série é fictícia." if origin.fictitious else ""
    return f"Para comparação, {name} é de {pct(origin.value)}, segundo {files}.{substitute}{fictitious}"


def compare_with_market(sheet: Worksheet) -> None:
    """Offer a market cost of debt, with a caution, when the note's rule has the firm borrow below the Treasury."""
    values = sheet.result.values
    if _PATH not in values:
        return
    rates = _market_rates(sheet)
    if "government_bond_rate" not in rates:
        sheet.add_remark(_PATH, "Este custo é um retorno passado, e não foi comparado com o juro da NTN-B.")
        return
    bond = rates["government_bond_rate"]
    sheet.add_remark(_PATH, _remark_on("o juro real da NTN-B de 10 anos", bond))
    inflation = values.get("inflation", sheet.defaults["inflation"])
    real_debt = deflate(values[_PATH], inflation)
    if real_debt >= bond.value:
        return

    if debentures := rates.get("real_cost_of_debt"):
        sheet.add_remark(_PATH, _remark_on("o custo real da dívida pela regra da nota dos portos", debentures))
        market = debentures.value
        name = "a variante do caderno, que toma por custo da dívida o juro de debêntures estimado para os portos"
    else:
        market = bond.value
        name = "a variante do caderno, que toma por custo da dívida o juro da NTN-B, sem prêmio de crédito"
    why = bilingual(
        "the method breaks down at {month}, and understates the WACC: its cost of debt is a past return, {debt} above "
        "inflation, and the ten-year NTN-B pays {bond}. A market cost of debt is this book's variant, and not the "
        "note's rule",
        month=spell_month(str(sheet.month)),
        debt=spell_percent(real_debt),
        bond=spell_percent(bond.value),
    )
    sheet.offer(_PATH, Alternative(name=name, value=compound(market, inflation)), why, decisive=True)
