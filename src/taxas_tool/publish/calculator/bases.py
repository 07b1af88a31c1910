"""The sets of values that a calculator can start from, each with the origin of every value."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from taxas.analysis.audit import is_fitted
from taxas.cases.case import Case, resolve
from taxas.cases.origins import Origin
from taxas.display.origins import describe, origin_of
from taxas.display.parameters import estimates
from taxas.display.provenance import grounds
from taxas.display.today import MONTH, NOTES, Update
from taxas.errors import InputError
from taxas.methods.fields import pick
from taxas.notation.brazilian import month_name
from taxas_tool.pages.contribution import SENTENCES
from taxas_tool.pages.footing import footing, is_example
from taxas_tool.publish.calculator.fields import Base, Described, texts_of
from taxas_tool.workbook.web.plans import Plan


def _published(case: Case) -> Base:
    title = "Exemplo ilustrativo" if is_example(case) else "Valores publicados"
    return Base("published", title, "", f"os {footing(case)}", case)


def _estimated(slug: str, book: Path) -> Base:
    month = month_name(MONTH)
    values = SENTENCES["estimated_values"].format(month=month)
    short = f"{month[:3].capitalize()}/{MONTH[:4]}"
    return Base(MONTH, month.capitalize(), short, values, Update.of(slug, book).current)


def _fits(other: Case, case: Case, plan: Plan) -> bool:
    """Tell whether a case's form can hold another's tables: each is the same, or is one that the reader can edit."""
    for path, leaf in case.note.leaves.items():
        if leaf.rows and other.values[path] != case.values[path]:
            is_editable = path in plan.lengths and path not in case.replaced
            if not is_editable or other.values[path] is None or case.values[path] is None:
                return False
    return True


def bases_of(case: Case, plan: Plan, book: Path, is_edition: bool) -> list[Base]:
    """Return the page's own values, and then the published ones, if they differ, and the book's stored estimates."""
    slug = case.note.slug
    others = []
    if not case.changed:
        own = _published(case)._replace(key="")
    else:
        where = "edição" if is_edition else "execução"
        own = Base("", f"Valores desta {where}", where.capitalize(), f"os valores desta {where} do caderno", case)
        others.append(_published(resolve(slug)))
    if slug in NOTES:
        with suppress(InputError):  # a copy of the book may lack the file; the chapter that shows it reports a bad one
            others.append(_estimated(slug, book))
    return [own, *(base for base in others if _fits(base.case, case, plan))]


def _stated(case: Case, path: str) -> dict[str, Any]:
    """Return an origin as a parameter file has it. A group's reason goes to each change in the group."""
    if path in case.origins or path in case.changed:
        return origin_of(case, path).model_dump(mode="json", exclude_defaults=True)
    return {}


def _grounds(origin: Origin) -> str:
    """Return an estimate's rule and series. The page has no annex, so a file stands in for an unknown publisher."""
    evidence = [one.model_copy(update={"publisher": one.publisher or f"arquivo {one.file}"}) for one in origin.evidence]
    return grounds(origin.model_copy(update={"evidence": evidence, "reason": "", "source": ""}))


def _origin(case: Case, path: str) -> Described:
    """Return what the page says of a value for as long as a field holds it."""
    origin = origin_of(case, path)
    is_published = path not in case.changed
    caveats = list(estimates(replace(case, origins={path: origin}))) if origin.kind == "estimated" else []
    published = case.note.published(path)
    moves_the_result = bool(published.swing or case.note.leaves[path].rows) and path not in case.omitted
    cautions = []
    for caution in origin.warnings:
        cautions.append({"text": caution.portuguese, "isDecisive": caution.decisive, "unless": caution.unless})
    described = {
        "said": describe(case, path),
        "stated": _stated(case, path),
        "grounds": _grounds(origin),
        "month": origin.as_of if origin.kind == "estimated" else "",
        "monthName": month_name(origin.as_of) if origin.kind == "estimated" else "",
        "isFictitious": origin.fictitious,
        "cautions": cautions,
        "caveats": caveats,
        "isPublished": is_published,
        "isFitted": is_published and path not in case.replaced and is_fitted(published),
        "isIllustrative": is_published and moves_the_result and published.origin == "illustrative",
    }
    return {key: value for key, value in described.items() if value}


def describe_base(base: Base, own: Case, plan: Plan, expected: dict[str, Any]) -> Described:
    """Return a base for the scripts. Any but the page's own holds only what differs from that one."""
    case = base.case
    texts = {}
    origins = {}
    for path in case.note.leaves:
        if pick(case.values, path) != pick(own.values, path):
            texts[path] = texts_of(case, path, plan)
        origin = _origin(case, path)
        if case is own or origin != _origin(own, path):
            origins[path] = origin
    return {
        "key": base.key,
        "title": base.title,
        "values": base.values,
        "isPublished": not case.changed,
        "texts": texts,
        "origins": origins,
        "expected": expected,
    }
