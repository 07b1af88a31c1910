"""What runs inside the kernel of an author's notebook, to show what the author wrote and to report its values."""

import json
from typing import Any

import pandas as pd
from IPython.core.getipython import get_ipython
from matplotlib.text import Text

from taxas.cases.case import Case
from taxas_tool.publish.delimiters import escape_prices


def prepare() -> None:
    """Make pandas show tables whole, and matplotlib show prices as text."""
    pd.set_option("display.max_rows", 2000)
    pd.set_option("display.max_columns", None)
    pd.set_option("display.max_colwidth", None)
    _keep_prices_in_charts()


def _keep_prices_in_charts() -> None:
    """Patch matplotlib, which takes `R$ 10 a R$ 20` for a formula.

    Its one public switch, `text.parse_math`, would turn off an author's real formulas too. So this wraps the private
    method through which every text passes when it is measured or drawn.
    """
    find_math = Text._preprocess_math  # type: ignore[attr-defined]

    def find_math_outside_prices(self: Text, text: str) -> Any:
        return find_math(self, escape_prices(text) if self.get_parse_math() else text)

    Text._preprocess_math = find_math_outside_prices  # type: ignore[attr-defined]


def _plain(value: object) -> Any:
    """Return a value as JSON holds it. What JSON cannot hold is known by its type alone."""

    def convert(other: Any) -> Any:
        return other.tolist() if hasattr(other, "tolist") else f"<{type(other).__name__}>"

    try:
        return json.loads(json.dumps(value, default=convert), parse_constant=str)
    except (TypeError, ValueError):
        return f"<{type(value).__name__}>"


def snapshot(names: list[str]) -> str:
    """Return, as JSON, the values of these variables, the parameters of every case, and the last cell's code."""
    namespace = get_ipython().user_ns  # type: ignore[union-attr]
    variables = {name: _plain(namespace[name]) for name in names if name in namespace and not callable(namespace[name])}
    cases = {
        name: value.parameters.model_dump(mode="json")
        for name, value in namespace.items()
        if isinstance(value, Case) and not name.startswith("_")  # IPython keeps earlier outputs under such names
    }
    return json.dumps({"variables": variables, "cases": cases, "code": namespace["_ih"][-1]})
