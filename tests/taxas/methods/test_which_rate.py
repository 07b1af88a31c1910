import pytest

from taxas import InputError, calculate
from taxas.cases.case import Layer, resolve

FLOW = [{"year": 2030, "amount": -100}, {"year": 2031, "amount": 120}]


def test_the_bridges_end_at_each_notes_own_cost():
    r, forest, matrix = calculate("which-rate"), calculate("forest-wacc"), calculate("risk-premium")
    assert r.equity_port_to_forest[-1].cost == pytest.approx(forest.cost_of_equity_real)
    assert r.equity_port_to_matrix[-1].cost == pytest.approx(matrix.cost_of_equity)
    steps = r.debt_port_to_forest
    assert steps[0].cost + sum(step.change for step in steps) == pytest.approx(forest.cost_of_debt_real)


def test_the_fee_is_the_npv_at_each_port_percentile():
    port = calculate("port-wacc", risk_free=0.042)
    r = calculate("which-rate", cash_flows=FLOW, port_wacc={"risk_free": 0.042})
    rates = [port.wacc, port.wacc_p69, port.wacc_p84]
    assert [fee.upfront for fee in r.fees] == pytest.approx([120 / (1 + rate) - 100 for rate in rates])
    assert [fee.yearly for fee in r.fees] == pytest.approx([120 - 100 * (1 + rate) for rate in rates])


def test_a_nominal_social_flow_takes_the_nominal_social_rate_and_no_fee():
    r = calculate("which-rate", cash_flows=FLOW, flow_kind="social", flow_basis="nominal", inflation="5%")
    assert (r.net_present_value, r.irr) == pytest.approx((120 / (1.085 * 1.05) - 100, 1.2 / 1.05 - 1))
    assert r.fees == []


def test_the_risk_matrix_s_correction_reaches_this_chapter():
    """−100, −20, 200 under a loss of 20%: the −20 becomes −24, where release 1.0.0 made it −16."""
    rows = [
        {"year": year, "investment": paid, "equity": paid, "operating_cash_flow": earned, "debt_service": 0}
        for year, (paid, earned) in enumerate([(100, 0), (0, -20), (0, 200)])
    ]
    case = resolve("which-rate", Layer({"risk_premium.cash_flows": rows}))
    correction, _ = case.note.method.corrections

    def growth(second, third):  # 1 + IRR
        return (second + (second**2 + 400 * third) ** 0.5) / 200

    for results, second in ((case.results, -24), (correction.before(case.parameters), -16)):
        expected = (1 + 0.0579 * 0.85) * growth(-20, 200) / growth(second, 160) - 1
        assert results.equity_port_to_matrix[-1].cost == pytest.approx(expected)


def test_an_input_that_a_projects_own_flow_replaces_is_questioned(root):
    flow = root / "data/examples/tables/risk-premium-cash_flows.csv"
    case = resolve("which-rate", Layer({"risk_premium": {"cash_flows": str(flow), "annual_revenue": 300}}))
    assert any("risk_premium.annual_revenue has no effect" in caution.english for caution in case.cautions)


def test_a_notes_caution_keeps_its_rank():
    values = {"nominal_cost_of_debt": "8,6%", "inflation": "5,9%"}
    assert resolve("forest-wacc", Layer(values)).cautions[0].decisive
    assert resolve("which-rate", Layer({"forest_wacc": values})).cautions[0].decisive


@pytest.mark.parametrize(
    ("beta", "years", "rate"),
    [(1, 2, "-100.00%"), (3, 3, "-200.00%"), (0.98, 200, "-99.00%")],  # the last: 100 ** 199 overflows
)
def test_a_rate_that_can_discount_nothing_is_refused(beta, years, rate):
    # With nothing else in it, the ports' WACC is −50% − beta × 50%.
    port = {"debt_share": 0, "country_premium": 0, "us_inflation": 0, "risk_free": -0.5, "market_premium": -0.5}
    flow = [{"year": year, "amount": 1} for year in range(years)]
    with pytest.raises(InputError, match=f'percentil 50" is {rate}, at which the flow has no present value'):
        calculate("which-rate", cash_flows=flow, port_wacc=port | {"unlevered_beta": beta})
