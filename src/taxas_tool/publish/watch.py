"""Check, after each cell of an unsealed notebook, that it still computes with the values that its PDF records."""

import ast
from dataclasses import dataclass, field
from typing import Any

from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.inputs.parameters_cell import parse_cell


def _mend() -> str:
    return tr("Set a parameter only in the parameters cell or with -p, and give any other value another name")


def _mentions(code: ast.AST, name: str) -> list[ast.Name]:
    """Return each place where code reads or sets a variable."""
    return [node for node in ast.walk(code) if isinstance(node, ast.Name) and node.id == name]


def _converts(code: str, name: str) -> bool:
    """Tell whether code sets a variable only from its own value, as `flows = np.array(flows)` does."""
    try:
        cell = parse_cell(code)
    except SyntaxError:
        return False
    in_conversions = []
    for node in ast.walk(cell):
        if isinstance(node, ast.AugAssign) or (isinstance(node, ast.Assign) and _mentions(node.value, name)):
            in_conversions += _mentions(node, name)
    settings = [mention for mention in _mentions(cell, name) if isinstance(mention.ctx, ast.Store)]
    return bool(settings) and all(setting in in_conversions for setting in settings)


@dataclass
class Watch:
    """The values that a notebook must keep. Each check takes what `kernel.snapshot` reports, and the cell's name."""

    expected: dict[str, Any]  # by variable, as JSON holds them
    has_method: bool
    in_a_case: set[str] = field(default_factory=set)  # `start` has read these, and they are free for other uses

    def check_cell(self, snapshot: dict[str, Any], place: str) -> None:
        """Refuse a cell that left a parameter, or the note's `case`, with another value."""
        cases = snapshot["cases"]
        self._check_variables(snapshot["variables"], snapshot["code"], place)
        if self.has_method and "case" in cases:
            self._check_case(cases["case"], place)
        for case in cases.values():
            self.in_a_case.update(case)

    def check_end(self, snapshot: dict[str, Any], place: str) -> None:
        """Refuse a note that ends with cases, under whatever names, of which none is the recorded one."""
        cases = list(snapshot["cases"].values())
        if self.has_method and cases and all(self._differences(case) for case in cases):
            self._check_case(cases[0], place)

    def _check_variables(self, variables: dict[str, Any], code: str, place: str) -> None:
        for name, value in variables.items():
            if name in self.in_a_case or value == self.expected[name]:
                continue
            if not self.has_method and _converts(code, name):
                self.expected[name] = value
                continue
            problem = tr(
                "{name} becomes {value!r:.60}, but the PDF would record {recorded!r:.60}",
                name=name,
                value=value,
                recorded=self.expected[name],
            )
            raise InputError(f"{place}: {problem}. {_mend()}")

    def _differences(self, case: dict[str, Any]) -> list[str]:
        """Name the parameters in which a case is not the recorded one."""
        return [name for name, value in self.expected.items() if name != "origins" and case.get(name) != value]

    def _check_case(self, case: dict[str, Any], place: str) -> None:
        if names := self._differences(case):
            problem = tr(
                "the case has {name} = {value!r:.60}, but the PDF would record {recorded!r:.60}",
                name=names[0],
                value=case.get(names[0]),
                recorded=self.expected[names[0]],
            )
            order = tr("The parameters cell must come before `start`")
            raise InputError(f"{place}: {problem}. {_mend()}. {order}")
