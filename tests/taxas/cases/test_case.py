import pytest

from taxas import InputError, calculate
from taxas.cases.case import Layer, resolve
from taxas.cases.catalog import load_note, slugs
from taxas.methods.fields import Caution


@pytest.mark.parametrize("slug", slugs())
def test_every_default_has_a_label_and_an_origin_and_no_warning(slug):
    note, case = load_note(slug), resolve(slug)
    assert all(leaf.label and note.published(path).where for path, leaf in note.leaves.items())
    assert {path.split(".")[0] for path in note.leaves} == set(note.model.model_fields)
    assert (case.changed, case.cautions) == ({}, [])


def test_a_layer_overrides_only_what_it_names_and_the_last_wins():
    first = Layer({"scenarios": {"base": {"selic": "8%", "inflation": "4%"}}, "savings_elasticities": ["0,2"]})
    case = resolve("social-discount-rate", first, Layer({"Scenarios.Base.Selic": "9%"}))
    assert case.changed == {
        "savings_elasticities": [0.2],
        "scenarios.base.selic": 0.09,
        "scenarios.base.inflation": 0.04,
    }
    assert resolve("social-discount-rate").values["scenarios"]["base"]["selic"] == 0.0625


@pytest.mark.parametrize(
    ("slug", "values", "said"),
    [
        ("port-wac", {}, "Did you mean 'port-wacc'"),
        ("port-wacc", {"risk_fre": 0.04}, r"mine.yml: .* Did you mean 'Taxa livre de risco' \(risk_free\)"),
        ("port-wacc", {"risk_free": None}, "mine.yml: risk_free: a number is needed"),
        ("port-wacc", {"draws": 10_000_001}, "use 100 to 10000000"),
        ("port-wacc", {"origins": {"risk_fre": {}}}, r"Did you mean 'Taxa livre de risco' \(risk_free\)"),
        ("port-wacc", {"origins": {"risk_free": {"reasn": "x"}}}, "Did you mean 'reason'"),
        (
            "social-discount-rate",
            {"scenarios": {"base": {"selik": 0.1}}},
            r"Did you mean 'Cenário base: Selic' \(scenarios.base.selic\)",
        ),
        ("social-discount-rate", {"scenarios": 0.1}, "is a group"),
        ("risk-premium", {"risks": [{"name": "a", "probabilty": 0.1, "impact": 0.1}]}, "Did you mean 'probability'"),
        ("treasury-subsidy", {"reference_year": "soon", "opportunity_cost": 0.1}, "reference_year: 'soon'"),
    ],
)
def test_refusals_name_the_place_and_the_mend(slug, values, said):
    with pytest.raises(InputError, match=said):
        resolve(slug, Layer(values, "mine.yml"))


def test_an_implausible_value_warns():
    with pytest.warns(UserWarning, match="risk_free = 97% is implausible"):
        calculate("port-wacc", risk_free=0.97)


def test_a_value_edited_after_estimating_loses_its_provenance():
    estimated = Layer(
        {"risk_free": "4%", "origins": {"risk_free": {"kind": "estimated", "value": "0.04", "formula": "f"}}}
    )
    assert resolve("port-wacc", estimated).origins["risk_free"].formula == "f"
    assert resolve("port-wacc", estimated, Layer({"risk_free": "5%"})).origins == {}


def test_a_layer_from_a_pdf_cannot_name_a_file(root):
    risks = {"risks": str(root / "data/examples/risks.csv")}
    assert resolve("risk-premium", Layer(risks)).results.expected_loss == pytest.approx(0.05 + 0.045 + 0.03)
    with pytest.raises(InputError, match="a list is needed"):
        resolve("risk-premium", Layer(risks, base=None))


@pytest.mark.parametrize("about", ["scenarios", "scenarios.base.selic"])
@pytest.mark.parametrize(
    ("earlier", "later", "reason", "warned"),
    [
        ("9%", {"scenarios.base.selic": "5%"}, "", True),
        ("9%", {"scenarios.base.selic": 0.09}, "Subiu", False),
        ("9%", {"scenarios.base.inflation": "4%"}, "Subiu", False),
        (None, {"scenarios.base.selic": "9%"}, "Subiu", False),  # a file of reasons alone
    ],
)
def test_a_reason_does_not_outlive_its_value(about, earlier, later, reason, warned):
    first = {"origins": {about: {"reason": "Subiu"}}} | ({"scenarios.base.selic": earlier} if earlier else {})
    case = resolve("social-discount-rate", Layer(first), Layer(later))
    assert "".join(origin.reason for origin in case.origins.values()) == reason
    assert any("reason and source" in caution.english for caution in case.cautions) == warned


def test_a_spread_typed_in_points_without_its_sign_is_questioned():
    with pytest.warns(UserWarning, match="issuance_spread = 20% is implausible"):
        calculate("treasury-subsidy", premises={"issuance_spread": "0,2"})


@pytest.mark.parametrize(
    ("slug", "path", "said"),
    [
        ("social-discount-rate", "scenario.base.selic", r"Did you mean 'Cenário base: Selic' \(scenarios.base.selic\)"),
        ("social-discount-rate", "scenarios.bse.selic", r"Did you mean 'Cenário base: Selic' \(scenarios.base.selic\)"),
        (
            "social-discount-rate",
            "scenarios.base.selik",
            r"Did you mean 'Cenário base: Selic' \(scenarios.base.selic\)",
        ),
        ("port-wacc", "risk_fre", r"Did you mean 'Taxa livre de risco' \(risk_free\)"),
        ("port-wacc", "Taxa livre de risco", "Did you mean 'risk_free'"),
        ("port-wacc", "risk_free.low", "no parameter 'risk_free.low'"),
        ("port-wacc", "", "no parameter ''"),
        ("port-wacc", 3, "no parameter '3'"),
        ("risk-premium", "risks.0.probability", "no parameter 'risks.0.probability'"),
        ("risk-premium", "cash_flows.year", "no parameter 'cash_flows.year'"),
        ("treasury-subsidy", "opportunity_cost.soon", "opportunity_cost: 'soon'"),
        ("treasury-subsidy", "opportunity_cost.", "opportunity_cost"),
    ],
)
def test_vary_refuses_an_unknown_path(slug, path, said):
    with pytest.raises(InputError, match=said):
        resolve(slug).vary({path: 0.09})


def test_vary_sets_a_parameter_a_group_or_a_year_and_leaves_the_case_as_it_was():
    case = resolve("social-discount-rate")
    base = case.values["scenarios"]["base"]
    for changes in ({"scenarios.base.selic": "9%"}, {"scenarios.base": base | {"selic": "9%"}}):
        assert case.vary(changes).changed == {"scenarios.base.selic": 0.09}
    assert base["selic"] == 0.0625
    case = resolve("treasury-subsidy", Layer({"opportunity_cost": {2016: "12%", 2017: "11%"}}))
    assert case.vary({"opportunity_cost.2017": "9%"}).values["opportunity_cost"] == {2016: 0.12, 2017: 0.09}


def test_a_decisive_caution_comes_first_and_keeps_its_rank_when_stored():
    routine, decisive = Caution("converted", "convertido"), Caution("left out", "ficou fora", decisive=True)
    case = resolve("port-wacc", Layer({"risk_free": "90%"}, warnings={"risk_free": [routine, decisive]}))
    stored = case.stated_origins()
    assert stored == {"risk_free": {"warnings": [["converted", "convertido"], ["left out", "ficou fora", True]]}}
    read_back = resolve("port-wacc", Layer({"risk_free": "90%", "origins": stored}))
    assert read_back.cautions == case.cautions
    assert case.cautions[0] == decisive
    assert len(case.cautions) > 2


@pytest.mark.parametrize(
    ("beside", "is_said"), [({}, True), ({"risk_free": "3%"}, True), ({"risk_free": 0.042}, False)]
)
def test_a_value_typed_under_origins_is_not_dropped_in_silence(beside, is_said):
    case = resolve("port-wacc", Layer(beside | {"origins": {"risk_free": {"value": "4,2%", "reason": "Subiu."}}}))
    assert any("under origins was not used" in each.english for each in case.cautions if each.decisive) == is_said
