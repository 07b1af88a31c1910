"""The cautions that the two WACC workbooks share."""

from taxas.methods.wacc_cautions import DEBT_ABOVE_EQUITY, DEBT_BELOW_RISK_FREE, NOT_POSITIVE
from taxas_tool.workbook.blueprint import Blueprint


def add_cost_cautions(blueprint: Blueprint, debt: str) -> None:
    """Add the cautions on the costs of capital. `debt` is the formula of the real cost of debt before tax."""
    blueprint.add_caution(NOT_POSITIVE, unless="wacc>0")
    blueprint.add_caution(DEBT_ABOVE_EQUITY, unless=f"OR(debt_share=0,{debt}<=cost_of_equity_real)")
    blueprint.add_caution(DEBT_BELOW_RISK_FREE, unless=f"OR(debt_share=0,{debt}>=(1+risk_free)/(1+us_inflation)-1)")
