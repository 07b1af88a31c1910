"""The results, above the parameters and on a sheet of their own, and the sheet of rules."""

from collections.abc import Iterator

from taxas import __version__
from taxas.cases.case import resolve
from taxas.display.parameters import estimates
from taxas_tool.inputs.exported.record import PREVIEW
from taxas_tool.workbook.blueprint import (
    FIRST_ROW,
    VALUATION_YEAR,
    Area,
    Blueprint,
    Cell,
    Column,
    Formula,
    Paragraph,
    Sheet,
    Style,
)
from taxas_tool.workbook.inputs import EDITED, FINE, PREVIEW_ROWS
from taxas_tool.workbook.provenance import add_origins, add_record

ERROR, CAUTION = "ERRO", "AVISO"
MORE = " Há mais na aba Verificações."
_NOT_PRINTED = {
    "illustrative": "Valores ilustrativos, que não vêm do documento",
    "implied": "Valores implícitos, deduzidos dos números do documento",
    "calibrated": "Valores calibrados para aproximar os resultados do documento",
}


def _cautions(blueprint: Blueprint) -> Iterator[str]:
    """Yield what the reader should know about the exported values, in Portuguese."""
    case = blueprint.case
    yield from (caution.portuguese for caution in case.cautions)
    if case.changed:
        yield "Há parâmetros diferentes dos de referência. Os resultados são uma simulação, e não valores oficiais."
    yield from estimates(case)
    untouched = [path for path in case.note.leaves if path not in case.changed and path not in blueprint.unused]
    for origin, text in _NOT_PRINTED.items():
        labels = [case.note.leaves[path].label for path in untouched if case.note.published(path).origin == origin]
        if labels:
            yield f"{text}: {'; '.join(labels)}."


def _result_cell(name: str, kind: str, style: Style) -> Cell:
    """Return a cell that shows a result, unless a rule withholds it."""
    return Cell(Formula(f'IF(errors=0,{name},"{ERROR}")'), kind, style)


def _add_preview(blueprint: Blueprint) -> None:
    """Put the sheet of parameters first, and open it with the main results, so that an edit shows its effect."""
    case = blueprint.case
    sheet = blueprint.names["parameters_status"].sheet
    blueprint.sheets.remove(sheet)
    blueprint.sheets.insert(0, sheet)
    if decisive := [caution.portuguese for caution in case.cautions if caution.decisive]:
        sheet.rows[FIRST_ROW] = Paragraph(f"Atenção, sobre os valores exportados. {' '.join(decisive)}", "caution")
    top = FIRST_ROW + PREVIEW_ROWS
    sheet.headers.insert(0, top - 1)
    result = "Resultado (simulação, não oficial)" if case.changed else "Resultado"
    headings = (result, "Nome", "Valor", "Sem alterações", "Unidade")
    sheet.rows[top - 1] = [Cell(heading, style="header") for heading in headings]
    unchanged = resolve(case.note.slug).results
    for row, name in enumerate(case.note.method.main, top):
        spec = case.note.outputs[name]
        label = Cell(spec.label, style="headline")
        if "valuation_year" in blueprint.names:
            label = Cell(Formula(f'CONCATENATE("{spec.label}, em 31/12/",valuation_year)'), style="headline")
        sheet.rows[row] = [
            label,
            Cell(name, style="name"),
            _result_cell(name, spec.kind, "headline"),
            Cell(getattr(unchanged, name), spec.kind),
            Cell(spec.unit),
        ]
    blueprint.define(PREVIEW, Area(sheet, top, 2, len(case.note.method.main)))


def _add_results(blueprint: Blueprint) -> None:
    """Put the sheet of results before those of the layout, with the cautions and the instructions below them."""
    case = blueprint.case
    sheet = Sheet(blueprint, "Resultados")
    slug = case.note.slug
    blueprint.sheets.insert(0, sheet)
    sheet.section("Resultados", f"Método: {case.note.data.document}.")
    sheet.header({"Resultado": 58, "Nome": 40, "Valor": 16, "Unidade": 13})
    for name, spec in {**case.note.outputs, "valuation_year": VALUATION_YEAR}.items():
        if name in blueprint.names:
            style: Style = "headline" if name == case.note.method.headline else "plain"
            value = _result_cell(name, spec.kind, style)
            sheet.add([Cell(spec.label, style=style), Cell(name, style="name"), value, Cell(spec.unit, style=style)])
    sections = {
        "Avisos sobre os valores exportados": list(_cautions(blueprint)),
        "Observações": blueprint.observations,
        "Fixado na exportação": blueprint.fixed
        or ["Nada: todos os parâmetros usados nas fórmulas podem ser editados."],
        "Como usar": [
            "Edite só as células amarelas; as demais contêm as fórmulas e a estrutura do cálculo. Cada nome, como "
            f"{case.note.method.headline}, designa uma célula: digite-o na caixa de nome para ir até ela.",
            "Se uma edição violar uma regra ou exceder o que foi fixado, a terceira linha de cada aba diz o motivo e "
            f"os resultados passam a “{ERROR}”. A aba Verificações lista as regras.",
            "Para obter a contribuição em PDF, com a identificação, o pedido, os valores, as justificativas e as "
            f"fontes desta planilha, salve-a como xlsx e execute: taxas compare {slug} -f {slug}.xlsx --out PASTA",
            f"Para obter o capítulo inteiro com esses valores: taxas run {slug} -f {slug}.xlsx --out PASTA",
            f"Gerada pelo Caderno de Taxas {__version__}. Para exportar de novo, com os valores editados: "
            f"taxas export {slug} -f {slug}.xlsx -o nova.xlsx",
        ],
    }
    for heading, paragraphs in sections.items():
        if paragraphs:
            sheet.section(heading, *paragraphs)


def _add_rules(blueprint: Blueprint) -> None:
    """List the rules, and name the line that every sheet shows: the first error, or else the first caution."""
    blueprint.caution_unless(
        f'COUNTIF(parameters_status,"{EDITED}")=0',
        "Há parâmetros editados nesta planilha: o resultado é uma simulação.",
    )
    sheet = blueprint.sheet("Verificações")
    sheet.section(
        "Verificações",
        f"“{FINE}”: o problema não ocorre. “{ERROR}”: ocorre, e os resultados ficam retidos. “{CAUTION}”: ocorre, e os "
        "resultados são exibidos.",
    )
    statuses = []
    for rule in blueprint.rules:
        failed = ERROR if rule.blocks else CAUTION
        statuses.append(Formula(f'IFERROR(IF({rule.condition},"{FINE}","{failed}"),"{failed}")'))
    sheet.table(
        "checks",
        Column("message", "Problema procurado", "text", [rule.message for rule in blueprint.rules]),
        Column("status", "Situação", "word", statuses, style="status"),
        widths={"message": 90, "status": 42},
    )
    line = '"Todas as verificações foram atendidas."'
    more = f'IF(ROWS(checks_status)-COUNTIF(checks_status,"{FINE}")>1,"{MORE}","")'
    for failed in (CAUTION, ERROR):
        message = f'CONCATENATE("{failed}: ",INDEX(checks_message,MATCH("{failed}",checks_status,0)),{more})'
        line = f'IF(COUNTIF(checks_status,"{failed}")>0,{message},{line})'
    sheet.section("Resumo")
    totals = [("errors", "Erros", f'COUNTIF(checks_status,"{ERROR}")'), ("status_line", "Mensagem em vigor", line)]
    for name, label, formula in totals:
        blueprint.define(name, Area(sheet, sheet.end, 1))
        sheet.add([Cell(label), Cell(Formula(formula), "word")])


def add_summary(blueprint: Blueprint) -> None:
    """Add the sheets that every workbook has, once its layout has added the others."""
    _add_results(blueprint)
    _add_preview(blueprint)
    add_origins(blueprint)
    _add_rules(blueprint)
    add_record(blueprint)
