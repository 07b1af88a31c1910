"""The calculator in a note's page: a form, and the model that its scripts read."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path
from typing import Any

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from jinja2.utils import htmlsafe_json_dumps

from taxas.analysis.audit import fitted
from taxas.analysis.compare import EXACT_UP_TO, SAMPLED_ORDERS
from taxas.cases.case import Case
from taxas.cases.catalog import BOOK
from taxas.display.agreement import printed_decimals
from taxas.display.origins import untouched
from taxas.display.today import QUOTED
from taxas.errors import InputError
from taxas.language import tr
from taxas.methods.fields import Spec
from taxas_tool.pages.citation import INDEPENDENT, version_label
from taxas_tool.pages.contribution import wording
from taxas_tool.publish.calculator.bases import bases_of, describe_base
from taxas_tool.publish.calculator.fields import Base, Described, describe_parameter, ways_back
from taxas_tool.records.filing import Filing
from taxas_tool.records.record import Record
from taxas_tool.workbook.blueprint import VALUATION_YEAR
from taxas_tool.workbook.web.formulas import Formulas
from taxas_tool.workbook.web.plans import plan_of

# Each script uses only those before it.
_SCRIPT_NAMES = (
    *("common", "numbers", "values", "evaluator", "rows", "sides", "shares", "link", "fields", "paste", "editing"),
    *("results", "files", "contribution", "document", "takeaway", "address", "form"),
)
SCRIPTS = [f"calculator/{name}.js" for name in _SCRIPT_NAMES]
STYLE = "calculator/calculator.css"
MOST_BYTES = 92_000  # of HTML; with the scripts and the style, a page gains under 200 kB
# The fields of the filing: each one's label, and how values.js reads it.
_FILING = {
    "author": ("Autoria", "line"),
    "title": ("Título", "line"),
    "consultation": ("Consulta ou audiência pública", "line"),
    "date": ("Data", "date"),
    "request": ("Pedido", "paragraphs"),
    "reference": ("Nome da referência", "line"),
}
_MADE_UP = " Há valores de partida estimados com séries fictícias, que servem apenas de exemplo."
_FITTED = (
    "† Com os valores iniciais da página, depende de parâmetro implícito ou calibrado, que o original não imprime."
)
_INVENTED = "Os contratos de partida são fictícios: com eles, o resultado é só um exemplo, e não um valor a citar."
_ASSETS = Path(__file__).parents[1] / "assets"
_TEMPLATES = Environment(
    loader=FileSystemLoader(_ASSETS),
    autoescape=True,
    undefined=StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
)


def published_script(name: str) -> bytes:
    """Return a script without its indentation and its comments, which are a fifth of its weight."""
    source = (_ASSETS / "static" / name).read_text(encoding="utf-8")
    lines = [line.partition(" // ")[0].strip() for line in source.splitlines()]
    code = [line for line in lines if line and not line.startswith(("//", "/**", "* ", "*/"))]
    return "\n".join(code).encode()


def _results(case: Case, formulas: Formulas) -> Iterator[dict[str, Any]]:
    """Yield the results that the layout has, the main ones first."""
    main = case.note.method.main
    outputs = dict(case.note.outputs)
    outputs["decision"] = Spec("Decisão pela TIR do acionista", "text")
    outputs["valuation_year"] = VALUATION_YEAR
    marked = fitted(case)
    in_order = dict.fromkeys([*main, "valuation_year", *formulas.plan.chart, "decision", *outputs])
    for name in in_order:
        if name in formulas.blueprint.names:
            spec = outputs[name]
            yield {
                "name": name,
                "label": spec.label,
                "kind": spec.kind,
                "unit": spec.unit,
                "decimals": printed_decimals(case, name) if name in case.note.outputs else None,
                "canSplit": name in case.note.outputs,
                "mark": " †" if name in marked else "",
                "main": name in (*main, "decision", "valuation_year"),
            }


def _discussed(case: Case) -> str:
    """Return the result that a contribution starts by discussing: the one used as the rate, or else the headline."""
    return next(iter(QUOTED.get(case.note.slug, ())), case.note.method.headline)


def _filing_fields() -> list[Described]:
    """Return the fields of the filing, each with the most characters that a parameter file takes."""
    declared = Filing.model_json_schema()["properties"]
    fields = []
    for key, (label, kind) in _FILING.items():
        fields.append({"key": key, "label": label, "kind": kind, "most": declared[key].get("maxLength")})
    return fields


def _expected(base: Base, record: Record, names: list[str]) -> dict[str, Any]:
    """Return the results that Python finds for a base, which the page must find too."""
    if base.key:
        return {name: getattr(base.case.results, name) for name in names}
    (entry,) = record.only(base.case.note.slug).entries
    return {name: entry.results[name] for name in names}


def _standing(case: Case, record: Record) -> str:
    """Say what the page is, and whether it starts from fictitious series."""
    standing = f"{INDEPENDENT} {version_label(record)}."
    if any(origin.fictitious for origin in case.origins.values()):
        standing += _MADE_UP
    return standing


def _footnotes(case: Case, results: list[dict[str, Any]]) -> str:
    """Say which results rest on deduced or invented values."""
    footnotes = []
    if any(result["mark"] for result in results):
        footnotes.append(_FITTED)
    if "contracts" in untouched(case, "illustrative"):
        footnotes.append(_INVENTED)
    return " ".join(footnotes)


def _model(case: Case, record: Record, formulas: Formulas, bases: list[Base]) -> dict[str, Any]:
    results = list(_results(case, formulas))
    names = [result["name"] for result in results]
    return {
        "note": case.note.slug,
        "title": case.note.data.title,
        "standing": _standing(case, record),
        "parameters": [describe_parameter(case, path, formulas) for path in case.note.leaves],
        "bases": [describe_base(base, case, formulas.plan, _expected(base, record, names)) for base in bases],
        "results": results,
        "discussed": _discussed(case),
        "remarks": _footnotes(case, results),
        "chart": formulas.plan.chart or case.note.method.main,
        "filing": _filing_fields(),
        "wording": wording(case.note.slug),
        "shares": {"exactUpTo": EXACT_UP_TO, "sampledOrders": SAMPLED_ORDERS},
        **formulas.data(names),
    }


def model(case: Case, record: Record, book: Path = BOOK) -> dict[str, Any]:
    """Return all that the scripts know of a note. `book` is the folder whose stored estimates it can start from."""
    formulas = Formulas(case, plan_of(case))
    return _model(case, record, formulas, bases_of(case, formulas.plan, book, record.kind == "book"))


def html(case: Case, record: Record, book: Path = BOOK) -> str:
    """Return the calculator, which stays inert until its scripts run. Raise `InputError` for a case too large."""
    formulas = Formulas(case, plan_of(case))
    bases = bases_of(case, formulas.plan, book, record.kind == "book")
    data = _model(case, record, formulas, bases)
    main, others, tables = _form_parts(data["parameters"])
    others.sort(key=_is_nested)  # those under no heading come first
    page = _TEMPLATES.get_template("calculator.html").render(
        model=data,
        ways_back={field["name"]: ways_back(field["name"], bases) for field in main + others},
        filing={field["key"]: field for field in data["filing"]},
        json=htmlsafe_json_dumps(data, separators=(",", ":"), ensure_ascii=False, sort_keys=False),
        main=main,
        one_group=len({_heading(field) for field in main}) == 1,
        groups=[(heading, list(members)) for heading, members in groupby(others, _heading)],
        tables=tables,
    )
    if len(page.encode()) > MOST_BYTES or any(_has_too_many_rows(table) for table in tables):
        raise InputError(tr("the tables are too large for a page"))
    return page


def _form_parts(parameters: list[Described]) -> tuple[list[Described], list[Described], list[Described]]:
    """Split the parameters into the main fields, the other fields, and the tables that are in use."""
    main = []
    others = []
    tables = []
    for parameter in parameters:
        if "columns" in parameter:
            if parameter["rows"] is not None and not parameter["idle"]:
                tables.append(parameter)
        elif parameter["main"]:
            main.append(parameter)
        else:
            others.append(parameter)
    return main, others, tables


def _has_too_many_rows(table: Described) -> bool:
    if not table["length"]:
        return False
    _, most = table["length"]
    return bool(len(table["rows"]) > most)


def _is_nested(field: Described) -> bool:
    return "." in field["name"]


def _heading(field: Described) -> str:
    """Return the label of the group that holds a field, or nothing for a field in no group."""
    label: str = field["label"]
    return label.partition(": ")[0] if _is_nested(field) else ""
