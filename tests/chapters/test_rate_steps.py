"""The teaching cells of the port, forest, social and which-rate chapters reach the package's results, and check it.

They run here with nothing but `case`, `p` and `r`, so they lean on no display cell.
"""

import json
import random
from functools import cache

import pytest
from pydantic import BaseModel

from taxas import InputError
from taxas.cases.case import resolve
from taxas.cases.catalog import BOOK, load_note

PORT, FOREST, SOCIAL, WHICH = "port-wacc", "forest-wacc", "social-discount-rate", "which-rate"
CHAPTERS = (PORT, FOREST, SOCIAL, WHICH)


@cache
def code_cells(slug):
    cells = json.loads((BOOK / "notes" / f"{slug}.ipynb").read_bytes())["cells"]
    return [cell for cell in cells if cell["cell_type"] == "code"]


@cache
def steps(slug):
    teaching = [cell for cell in code_cells(slug) if "hide-input" in cell["metadata"]["tags"]]
    return [compile("".join(cell["source"]), f"{slug}, cell {cell['id']}", "exec") for cell in teaching]


def work(case, results=None):
    """Run a chapter's teaching cells, and return their variables."""
    variables = {"case": case, "p": case.parameters, "r": results or case.results}
    for step in steps(case.note.slug):
        exec(step, variables)
    return variables


def draw_number(spec, dice, wild):
    """Return a value in a field's usual range or, if `wild`, in all of its range. An end or a zero is common."""
    low, high = spec.usual if spec.usual and not wild else (spec.low, spec.high)
    if spec.kind == "count":
        high = min(high, 5000)  # the simulation's draws
        return dice.choice([low, high, dice.randint(low, high)])
    if dice.random() < 0.3:
        return dice.choice([low, high, min(max(low, 0), high)])
    return dice.uniform(low, high)


def draw_macro_scenario(prefix, dice):
    """Return savings and investment whose sums agree, or nearly."""
    savings = dice.uniform(0.01, 0.5)
    foreign = dice.choice([0, dice.uniform(0, 0.5)])
    private = dice.uniform(0.001, savings + foreign)
    public = savings + foreign - private + dice.choice([0, 0.00049])
    shares = {
        "savings": savings,
        "foreign_savings": foreign,
        "private_investment": private,
        "public_investment": public,
    }
    return {f"{prefix}.{name}": share for name, share in shares.items()}


def draw_flow(dice):
    scale = dice.choice([1e-3, 1e3, 1e12])
    lowest = dice.choice([-1, -0.2, 0])
    years = range(dice.choice([2, 3, 30, 200]))
    return [{"year": year, "amount": scale * dice.uniform(lowest, 1)} for year in years]


def draw_changes(slug, dice, wild):
    """Return new values, by dotted path, for most of a note's parameters."""
    study = ("government_bond_rate", "bond_income_tax", "market_premium", "unlevered_beta", "debt_share")
    changes = {}
    for path, leaf in load_note(slug).leaves.items():
        name = path.rpartition(".")[2]
        if dice.random() < 0.2 or (path.startswith("risk_premium.") and name not in study):
            continue
        if path.endswith("selected_macro_scenarios"):
            changes[path] = dice.sample("ABCD", dice.randint(1, 4))
        elif "macro_scenarios." in path:
            changes |= draw_macro_scenario(path.rpartition(".")[0], dice)
        elif path == "cash_flows":
            changes[path] = draw_flow(dice)
        elif leaf.spec.choices:
            changes[path] = dice.choice(leaf.spec.choices)[0]
        elif leaf.shape is list:
            changes[path] = list({draw_number(leaf.spec, dice, wild) for _ in range(dice.randint(1, 6))})
        else:
            changes[path] = draw_number(leaf.spec, dice, wild)
    return changes


def varied_cases(slug, count, wild):
    """Yield valid cases, the same ones in every run."""
    dice = random.Random(f"{slug} {wild}")
    published = resolve(slug)
    while count:
        try:
            case = published.vary(draw_changes(slug, dice, wild))
            case.summary()  # a rate that can discount nothing is refused only here
        except InputError:
            continue
        count -= 1
        yield case


@pytest.mark.parametrize("wild", [False, True], ids=["usual", "wild"])
@pytest.mark.parametrize("slug", CHAPTERS)
def test_the_steps_reach_the_package_at_varied_inputs(slug, wild):
    headlines = set()
    for case in varied_cases(slug, 40, wild):
        work(case)  # the cells' own checks raise
        headlines.add(getattr(case.results, case.note.method.headline))
    assert len(headlines) > 30


def test_the_steps_reach_the_printed_figures():
    port = work(resolve(PORT))
    assert list(port["percentiles"].values()) == pytest.approx([0.0875, 0.0938, 0.1002], abs=5e-5)  # Tabela 5
    forest = work(resolve(FOREST))
    assert forest["debt_real"] == pytest.approx(0.0354, abs=5e-5)  # Tabela 2, line 15
    assert forest["nominal"] == pytest.approx(0.1329, abs=5e-5)  # line 17
    social = work(resolve(SOCIAL))
    assert social["mean"] == pytest.approx(0.0848, abs=5e-5)  # Tabela 12
    assert social["rounded"] == 0.085


def test_the_simulation_is_the_packages_past_its_first_batch():
    assert len(work(resolve(PORT).vary({"draws": 500_001}))["drawn_wacc"]) == 500_001


def test_a_mean_of_exactly_a_half_rounds_up():
    # With no response of savings, home or foreign, the rate is the ROIC.
    macro = {"savings": 0.2, "private_investment": 0.2, "foreign_savings": 0, "public_investment": 0}
    changes = {f"macro_scenarios.A.{name}": share for name, share in macro.items()}
    changes |= {"selected_macro_scenarios": ["A"], "savings_elasticities": [0], "roic_mean": 0.0845}
    assert work(resolve(SOCIAL).vary(changes))["rounded"] == 0.085


def nudged(value, path=""):
    """Yield a copy of some results for each number in them, with that number off by a millionth, and its path."""
    if isinstance(value, float):
        yield path, value + 1e-6
    elif isinstance(value, BaseModel):
        for name, field in value:
            for where, wrong in nudged(field, f"{path}.{name}".lstrip(".")):
                yield where, value.model_copy(update={name: wrong})
    elif isinstance(value, list):
        for index, item in enumerate(value):
            for where, wrong in nudged(item, path):
                yield where, [*value[:index], wrong, *value[index + 1 :]]


def is_noticed(case, wrong_results):
    try:
        work(case, wrong_results)
    except AssertionError:
        return True
    return False


# The results, and groups of them, that the cells do not check. Each repeats or leads to one that they do check.
UNCHECKED = {
    PORT: ("equity_share", "business_premium"),
    FOREST: ("equity_share", "business_premium"),
    SOCIAL: (
        *("weights.savings_elasticity", "weights.investment_elasticity", "selected_weights."),
        *("roic_interval.", "treasury_interval.", "grid.weights.", "grid.costs."),
    ),
    WHICH: (
        *("net_present_value", "irr", "real_flows", "fees.rate"),
        *("equity_port_to_forest.change", "equity_port_to_matrix.change", "debt_port_to_forest.change"),
    ),
}


@pytest.mark.parametrize("slug", CHAPTERS)
def test_a_wrong_result_of_the_package_stops_the_chapter(slug):
    case = resolve(slug)
    groups = tuple(name for name in UNCHECKED[slug] if name.endswith("."))
    wrong = [(path, results) for path, results in nudged(case.results) if not path.startswith(groups)]
    wrong = [(path, results) for path, results in wrong if path not in UNCHECKED[slug]]
    assert len(wrong) > 10
    missed = [path for path, results in wrong if not is_noticed(case, results)]
    # The last step of one bridge is the risk matrix's cost, which its own chapter works.
    assert missed == (["equity_port_to_matrix.cost"] if slug == WHICH else [])


@pytest.mark.parametrize("slug", CHAPTERS)
def test_no_step_takes_a_parameters_name(slug):
    """Running the `start` cell again in Jupyter would read such a variable as the parameter."""
    assert work(resolve(slug)).keys().isdisjoint(load_note(slug).model.model_fields)
