import pytest

from taxas import calculate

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
