"""A case as an xlsx workbook with live formulas.

A module of `layouts` describes a note's sheets in a `Blueprint`; `evaluator` works out the value to store with
each formula, and `writer` makes the file.
"""

from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.util import find_spec

from taxas.cases.case import Case
from taxas.cases.catalog import group
from taxas.errors import InputError
from taxas.language import tr
from taxas_tool.records.filing import Filing

__all__ = ["export", "has_workbook", "prepare"]


def _layout_module(slug: str) -> str:
    return f"{__name__}.layouts.{group(slug)}"


def has_workbook(slug: str) -> bool:
    """Tell whether a note has a layout."""
    return group(slug).isidentifier() and find_spec(_layout_module(slug)) is not None


def export(case: Case, filing: Filing | None = None) -> bytes:
    """Return the workbook of a case. The same case gives the same bytes."""
    return prepare(case, filing)()


def prepare(case: Case, filing: Filing | None = None) -> Callable[[], bytes]:
    """Lay a workbook out, which is quick and may refuse the case, and return the slow step that writes it."""
    from taxas_tool.workbook.blueprint import Blueprint
    from taxas_tool.workbook.filing import add_filing
    from taxas_tool.workbook.summary import add_summary
    from taxas_tool.workbook.writer import check_texts, write

    if not has_workbook(case.note.slug):
        raise InputError(tr("{note} has no workbook; `taxas calc {note}` gives its results", note=case.note.slug))
    blueprint = Blueprint(case)
    import_module(_layout_module(case.note.slug)).lay_out(blueprint)
    add_summary(blueprint)
    add_filing(blueprint, filing or Filing())
    check_texts(blueprint)
    return partial(write, blueprint)
