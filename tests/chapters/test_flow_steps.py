"""The steps that the risk and subsidy notes teach reach the package's results at any input, and their checks can fail.

Only the teaching cells run, in this process. Their asserts compare the notebook's arithmetic with the package's.
"""

import ast
import json
import random
from contextlib import suppress

import pytest

from taxas import InputError, calculate
from taxas.methods.fields import specs
from taxas.methods.risk_premium import CashFlow, Risk
from taxas.methods.treasury_subsidy.tables import Contract, Flow, OutlookYear, Prepayment
from taxas.notebook import start

RISK = "risk-premium"
SUBSIDY = "treasury-subsidy"


@pytest.fixture(scope="module")
def cells(root):
    """Return the source of a note's cells that have a tag, by their ids."""

    def tagged(slug, tag):
        notebook = json.loads((root / f"notes/{slug}.ipynb").read_bytes())
        found = [cell for cell in notebook["cells"] if tag in cell["metadata"].get("tags", [])]
        return {cell["id"]: "".join(cell["source"]) for cell in found}

    return tagged


@pytest.fixture(scope="module")
def work(cells):
    """Run a note's teaching cells on nothing but parameters and results, and return their variables."""
    steps = {}
    for slug in (RISK, SUBSIDY):
        steps[slug] = [compile(source, name, "exec") for name, source in cells(slug, "hide-input").items()]

    def run(slug, parameters, results):
        names = {"p": parameters, "r": results}
        for step in steps[slug]:
            exec(step, names)
        return names

    return run


def some_risks(rng, years):
    risks = []
    for number in range(rng.choice([0, 1, 1, 3, 6])):
        risk = {"name": f"Risco {number}", "probability": rng.choice([0, 1, rng.random(), rng.random() / 3])}
        risk["impact"] = rng.choice([1, -0.2, rng.random() / 2])
        if rng.random() < 0.5:
            risk["applies_to"] = rng.choice(["revenue", "operating_costs", "investment"])
            risk["retained_share"] = rng.choice([0, 0.4, 1])
        if rng.random() < 0.3:
            risk["first_year"], risk["last_year"] = sorted(rng.choices(years, k=2))
        risks.append(risk)
    return risks


def built_project(rng):
    scale = rng.choice([0.001, 1, 1, 1, 1e6])
    term = rng.choice([4, 12, 30, 30, 100])
    return {
        "annual_revenue": scale * rng.choice([0, 60, 354, rng.uniform(100, 2000)]),
        "concession_years": term,
        "capex": [scale * rng.choice([0, 500, rng.uniform(1, 1500)]) for _ in range(rng.randint(1, 3))],
        "debt_share": rng.choice([0, 0.75, 0.99, 0.9 * rng.random()]),
        "interest_rate": rng.choice([0, 0.06, 0.3 * rng.random()]),
        "grace_years": rng.choice([0, 1, term // 4]),
        "amortization_years": rng.randint(1, term),
        "operating_cost_share": rng.choice([0, 0.18, 1, rng.random()]),
        "tax_rate": rng.choice([0, 0.34]),
        "depreciation_years": rng.randint(1, 40),
        "risks": some_risks(rng, range(1, term + 1)),
    }


def own_project(rng):
    first = rng.choice([0, 1, 2027])
    years = range(first, first + rng.choice([2, 3, 8, 25]))
    funding = rng.choice([["equity"], ["debt_drawn"], ["equity", "debt_drawn"]])
    extras = rng.sample(["concession_fee", "public_grant", "terminal_value"], rng.randint(0, 3))
    rows = []
    for year in years:
        is_building = year == first or rng.random() < 0.1
        row = {"year": year, "investment": rng.uniform(100, 900) if is_building else 0}
        row["revenue"] = 0 if year == first else rng.uniform(50, 400)
        row["operating_costs"] = rng.uniform(0, 90)
        row["operating_cash_flow"] = row["revenue"] - row["operating_costs"]
        row["debt_service"] = rng.choice([0, 40, 40, 200 * rng.random()])
        for name in funding:
            row[name] = rng.choice([0, 0.3, 0.7, 1.2]) * row["investment"] + rng.choice([0, 0, 0, 30])
        for name in extras:
            row[name] = rng.choice([0, 0, 0, 150 * rng.random()])
        rows.append(row)
    inflation = rng.choice([None, None, 0.045, -0.02])
    return {"cash_flows": rows, "debt_share": None, "flow_inflation": inflation, "risks": some_risks(rng, years)}


def some_project(rng):
    values = rng.choice([built_project, own_project])(rng)
    values["irr_range"] = rng.choice([None, None, [0, 1], [-0.9, 0.1]])
    values["government_bond_rate"] = rng.choice([0.0579, 0, -0.3, 0.3 * rng.random()])
    values["unlevered_beta"] = rng.choice([0, 0.46, 2 * rng.random()])
    return values


def month_after_2015(months):
    """Write the month that comes so many months after December 2015."""
    year, month = divmod(months - 1, 12)
    return f"{2016 + year}-{month + 1:02}"


def some_contract(rng, name, first):
    term = rng.choice([1, 7, 12, 100, 361])
    contract = {
        "name": name,
        "amount": rng.choice([0, 0.8, 1000, 1e5 * rng.random(), 1e5 * rng.random()]),
        "start": month_after_2015(first),
        "index": rng.choice(["tjlp", "selic", "ipca", "usd", "fixed", "tlp"]),
        "spread": rng.choice([0, 0.01, -0.03, 0.2 * rng.random()]),
        "grace_months": rng.choice([0, rng.randrange(term)]),
        "term_months": term,
        "capitalized_share": rng.choice([0, 0.5, 1]),
        "amortization": rng.choice(["sac", "price", "bullet"]),
        "payment_months": rng.choice([1, 1, 3, 6, 12]),
        "index_cap": rng.choice([None, None, 0, 0.06]),
    }
    if contract["index"] == "tlp":
        contract["real_rate"] = 0.05 * rng.random()
    if contract["amortization"] == "bullet" and rng.random() < 0.5:
        contract["grace_months"] = term
    return contract


def some_contracts(rng, count):
    contracts = []
    prepayments = []
    for number in range(count):
        first = rng.choice([-30, 0, 0, rng.randint(1, 40)])
        contract = some_contract(rng, f"C{number}", first)
        contracts.append(contract)
        for _ in range(rng.choice([0, 0, 1, 3])):
            month = month_after_2015(max(first, 0) + rng.randint(1, contract["term_months"]))
            amount = rng.choice([0.1, 0.5, 3]) * contract["amount"]
            prepayments.append({"month": month, "contract": contract["name"], "amount": amount})
    return {"contracts": contracts, "prepayments": prepayments or None}


def some_flows(rng):
    rows = []
    for name in ["B", "A", "C"][: rng.randint(1, 3)]:
        first = rng.choice([-2, 0, 0, 5])
        last = rng.choice([9, 24, 40])
        balance = 0
        for number in range(first, last + 1):
            row = {"month": month_after_2015(number), "contract": name, "interest_paid": 0.006 * balance}
            row["additions"] = 1000 * rng.random() if number == first or rng.random() < 0.1 else 0
            row["amortization"] = balance * rng.choice([0, 0.05])
            balance = balance * rng.choice([1, 1.003]) + row["additions"] - row["amortization"]
            if number == last and last != 24:  # one that ends in a December may leave a balance
                row["amortization"] += balance
                balance = 0
            rows.append(row | {"balance": balance})
    rng.shuffle(rows)
    return {"flows": rows}


def some_portfolio(rng):
    values = some_flows(rng) if rng.random() < 0.25 else some_contracts(rng, rng.choice([1, 1, 2, 6]))
    convergence = rng.choice([1, 4, 20])
    values["premises"] = {
        "selic": rng.choice([0, 0.14, 0.4 * rng.random()]),
        "issuance_spread": rng.choice([0, 0.005, -0.02]),
        "short_run_years": rng.randint(1, convergence),
        "convergence_years": convergence,
    }
    if rng.random() < 0.4:
        values["outlook"] = []
        for year in range(rng.choice([2015, 2016]), rng.choice([2017, 2020, 2045])):
            given = rng.sample(["selic", "ipca", "tjlp", "usd", "opportunity_cost"], rng.randint(0, 4))
            values["outlook"].append({"year": year} | {name: 0.15 * rng.random() for name in given})
    values["opportunity_cost"] = rng.choice([None, None, None, 0, -0.49, 0.995, {2014: 0.1, 2019: 0.07}])
    values["indexes"] = {"usd": rng.choice([None, {2016: 0.5, 2017: -0.3, 2020: 0.02}]), "tjlp": rng.choice([None, 0])}
    return values


def valid_cases(slug, draw, count):
    """Return the cases of the first `count` seeds whose draw the note accepts."""
    cases = []
    for seed in range(count):
        with suppress(InputError):
            cases.append(start(slug, draw(random.Random(seed))))
    assert len(cases) > count / 2
    return cases


@pytest.mark.slow
def test_the_risk_notes_steps_hold_for_any_project(work):
    cases = valid_cases(RISK, some_project, 150)
    for case in cases:
        work(RISK, case.parameters, case.results)
    assert {len(case.results.expected_equity_irrs) for case in cases} >= {0, 1, 2}
    assert {case.results.decision for case in cases} == {"invest", "reject", "undetermined"}


@pytest.mark.parametrize(("flow", "irr"), [([-100, 220, -121], 0.1), ([-100, 230, -132], None), ([0, 0, 0], None)])
def test_the_risk_notes_steps_hold_at_a_double_root_at_two_roots_and_at_no_flow(work, flow, irr):
    rows = [
        {"year": year, "investment": 0, "debt_drawn": 0, "operating_cash_flow": value, "debt_service": 0}
        for year, value in enumerate(flow)
    ]
    case = start(RISK, {"cash_flows": rows})
    assert work(RISK, case.parameters, case.results)["equity_irr"] == pytest.approx(irr)


def test_the_risk_notes_steps_hold_where_the_irr_hangs_on_the_last_digit_of_the_flow(work):
    """Works typed in reais, beside a revenue in millions, leave an IRR within a hair of −100%."""
    values = {"capex": [1000, 1e12], "annual_revenue": 10, "debt_share": 0.99, "interest_rate": 0.1}
    case = start(RISK, values | {"concession_years": 12, "grace_years": 5, "amortization_years": 5})
    assert work(RISK, case.parameters, case.results)["expected_irr"] == pytest.approx(-1)


@pytest.mark.slow
def test_the_subsidys_steps_hold_for_any_portfolio(work):
    cases = valid_cases(SUBSIDY, some_portfolio, 100)
    for case in cases:
        names = work(SUBSIDY, case.parameters, case.results)
        # The text says that a year's subsidy is the sum of its months'.
        monthly = [names["subsidy_of_month"](names["example"], month)[-1] for month in range(1, 13)]
        assert sum(monthly) == pytest.approx(names["example_subsidy"][0], abs=1e-6)
    assert {case.parameters.flows is None for case in cases} == {True, False}


@pytest.mark.slow
def test_the_subsidys_steps_hold_for_a_thousand_contracts(work):
    case = start(SUBSIDY, some_contracts(random.Random(0), 1000))
    assert len(work(SUBSIDY, case.parameters, case.results)["loans"]) == 1000


def test_a_shifted_cost_gives_what_the_package_gives_for_that_path(work):
    case = start(SUBSIDY, {})
    shifted = work(SUBSIDY, case.parameters, case.results)["shifted"]
    assert len(shifted) == 5
    for shift, values in shifted.items():
        other = calculate(SUBSIDY, opportunity_cost={y.year: y.opportunity_cost + shift for y in case.results.years})
        assert values == pytest.approx((other.subsidy_present_value, other.financial_expense_present_value), rel=1e-9)


def nudged(value, path):
    """Return a copy of some results in which the number at `path` is off by a part in ten thousand."""
    if not path:
        return value * 1.0001
    step, *rest = path
    if isinstance(value, list):
        index = int(step)
        return [*value[:index], nudged(value[index], rest), *value[index + 1 :]]
    return value.model_copy(update={step: nudged(getattr(value, step), rest)})


CHECKED = {
    RISK: """years.9.project_flow years.9.equity_flow minimum_dscr project_irr equity_irr expected_loss
        years.9.expected_loss expected_equity_irr risk_premium cost_of_equity expected_npv capm_cost_of_equity
        idiosyncratic_premium break_even_loss risks.2.cost_of_equity_without""",
    SUBSIDY: """years.9.opportunity_cost years.9.selic years.9.tjlp years.9.ipca years.9.usd contracts.1.subsidy.9
        contracts.1.financial_expense.9 years.9.subsidy years.9.financial_expense subsidy_present_value
        financial_expense_present_value subsidy_present_value_four_years years.9.net_debt_impact
        years.9.gross_debt_impact lent_present_value repaid_present_value""",
}


@pytest.mark.parametrize(("slug", "path"), [(slug, path) for slug in CHECKED for path in CHECKED[slug].split()])
def test_a_check_fails_when_the_packages_result_is_off(work, slug, path):
    case = start(slug, {})
    with pytest.raises(AssertionError):
        work(slug, case.parameters, nudged(case.results, path.split(".")))


@pytest.mark.parametrize("name", ["project_irr", "equity_irr", "expected_equity_irr", "cost_of_equity", "minimum_dscr"])
def test_a_check_fails_when_the_package_gives_a_number_that_does_not_exist(work, name):
    case = start(RISK, {"annual_revenue": 0})
    with pytest.raises(AssertionError):
        work(RISK, case.parameters, case.results.model_copy(update={name: 0.1}))


def assigned(sources):
    """Return the names that some cells set outside their functions, save those of loops."""
    names = set()
    statements = [statement for source in sources for statement in ast.parse(source).body]
    while statements:
        statement = statements.pop()
        if isinstance(statement, ast.FunctionDef):
            names.add(statement.name)
        elif isinstance(statement, ast.Assign):
            names |= {target.id for target in statement.targets if isinstance(target, ast.Name)}
        elif isinstance(statement, ast.If | ast.For):
            statements += statement.body + statement.orelse
    return names


@pytest.mark.parametrize("slug", [RISK, SUBSIDY])
def test_a_step_can_be_run_again_since_no_other_cell_takes_its_names_or_a_parameters(cells, slug):
    taught = assigned(cells(slug, "hide-input").values())
    displayed = assigned(cells(slug, "remove-input").values())
    parameters = assigned(cells(slug, "parameters").values())
    assert taught & displayed == set()
    assert (taught | displayed) & parameters == set()


def markdown_rows(source, label):
    """Return the cells of each row of a Markdown table, below its header."""
    grid = source.split(f":name: {label}\n")[1].split(":::")[0]
    lines = grid.replace("\\", "").strip().splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


def field_headed(model, heading):
    """Return the one field of a model that has this label or alias."""
    (name,) = [
        name
        for name, spec in specs(model).items()
        if heading.lower() in [known.lower() for known in (spec.label, *spec.aliases)]
    ]
    return name


@pytest.mark.parametrize(("label", "model"), [("risk-columns", Risk), ("risk-flow-columns", CashFlow)])
def test_the_risk_notes_tables_of_columns_are_the_models(cells, label, model):
    required = {}
    for headings, text in markdown_rows(cells(RISK, "remove-with-cash_flows")["columns"], label):
        for heading in headings.split(" e "):
            is_optional = text.startswith(("Opciona", "Recomendada", "Necessários apenas")) or "Sem ela" in text
            required[field_headed(model, heading)] = not is_optional
    assert required == {name: field.is_required() for name, field in model.model_fields.items()}


def test_the_subsidys_tables_of_columns_are_the_models(cells):
    source = cells(SUBSIDY, "remove-with-contracts")["columns"]
    models = {"Pagamentos antecipados": Prepayment, "Grade de parâmetros": OutlookYear, "Fluxos mensais": Flow}
    rows = {Contract: markdown_rows(source, "subsidy-contract-columns")}
    for table, *row in markdown_rows(source, "subsidy-other-columns"):
        if table:
            model = models[table]
        rows.setdefault(model, []).append(row)
    assert len(rows) == 4
    for model, columns in rows.items():
        required = {}
        for headings, names, text in columns:
            for heading, name in zip(headings.split(", "), names.split(", "), strict=True):
                assert field_headed(model, heading) == name
                required[name] = not text.startswith(("Opciona", "Obrigatória na TLP"))
        assert required == {name: field.is_required() for name, field in model.model_fields.items()}
