"""The sheets that the user edits: the parameters, and each table. Every value is checked against its bounds."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from taxas.cases.case import Case
from taxas.display.numbers import given
from taxas.display.origins import PUBLISHED, describe, origin_of
from taxas.errors import InputError
from taxas.language import tr
from taxas.methods.fields import Leaf, Spec, pick, specs
from taxas_tool.workbook.blueprint import Area, Blueprint, Cell, Column, Formula, Sheet
from taxas_tool.workbook.functions import serial

INVALID, UNUSUAL, EDITED, CHANGED, FINE = "inválido", "incomum", "editado", "alterado", "ok"
PREVIEW_ROWS = 2  # above the main results that open the sheet of parameters: the cautions, and the headings
_WHOLE = ("count", "year")
_MONTHS = (serial(1901, 1, 1), serial(9999, 12, 31))


class InputField(NamedTuple):
    """What a cell accepts."""

    spec: Spec
    choices: Sequence[str] = ()
    optional: bool = False

    @property
    def bounds(self) -> tuple[float, float]:
        return _MONTHS if self.spec.kind == "month" else (self.spec.low, self.spec.high)

    def condition(self, cell: str) -> str:
        """Return the test of a cell. Data validation alone would miss a pasted value."""
        if self.choices:
            tests = [f'{cell}="{choice}"' for choice in self.choices]
            if self.optional:
                tests.insert(0, f"ISBLANK({cell})")
            return f"OR({','.join(tests)})"
        low, high = self.bounds
        whole = f",{cell}=INT({cell})" if self.spec.kind in _WHOLE else ""
        test = f"AND(ISNUMBER({cell}),{cell}>={low:.15G},{cell}<={high:.15G}{whole})"
        return f"OR(ISBLANK({cell}),{test})" if self.optional else test

    def validation(self) -> dict[str, Any]:
        """Return the cell's data validation, as XlsxWriter takes it."""
        if self.choices:
            return {"validate": "list", "source": list(self.choices), "error_message": "Escolha um item da lista."}
        low, high = self.bounds
        span = f"de {given(low, self.spec)} a {given(high, self.spec)}"
        if self.spec.kind in _WHOLE:
            wanted = f"um número inteiro {span}"
        elif self.spec.kind == "month":
            wanted = "uma data, como 01/12/2015"
        else:
            wanted = f"um valor {span}"
        return {
            "validate": "integer" if self.spec.kind in _WHOLE else "decimal",
            "criteria": "between",
            "minimum": low,
            "maximum": high,
            "error_message": f"Informe {wanted}.",
        }

    def stored(self, value: Any) -> Any:
        """Return a value as the cell holds it: a month is a date."""
        if self.spec.kind != "month":
            return value
        if value < "1901":
            raise InputError(tr("a workbook cannot hold the month {month}; give one from 1901 on", month=value))
        year, month = value.split("-")
        return serial(int(year), int(month), 1)


def optional(fields: Mapping[str, InputField], keys: Iterable[str]) -> dict[str, InputField]:
    """Return a table's fields, with those in `keys` allowed to be blank."""
    return dict(fields) | {key: fields[key]._replace(optional=True) for key in keys}


def _origin(case: Case, path: str) -> str:
    """Say where a parameter's value came from and, if it was changed, what the reference value is."""
    origin = describe(case, path)
    if path not in case.changed:
        return origin
    reference = given(pick(case.note.defaults, path), case.note.leaves[path].spec)
    return f"{origin}; valor de referência: {reference}"


def _origin_beside_default(case: Case, path: str) -> str:
    """Say where a parameter's value came from and, if it was changed, that the default is not a printed one."""
    origin = describe(case, path)
    kind = case.note.published(path).origin
    if path in case.changed and kind not in ("printed", "optional"):
        return f"{origin}; o valor ao lado é {PUBLISHED[kind]}"
    return origin


def _default_cells(path: str, case: Case, rows: int, choices: Sequence[str]) -> list[Cell]:
    """Return a parameter's default, for each of its rows. The last row of a shortened list has the items left over."""
    spec = case.note.leaves[path].spec
    default = pick(case.note.defaults, path)
    if choices:
        return [Cell("+".join(sorted(default)), style="default")]
    items = default if isinstance(default, list) else [default]
    cells = [Cell(item, spec.kind, "default") for item in items] + [Cell(None, style="default")] * rows
    if len(items) > rows:
        cells[rows - 1] = Cell(given(items[rows - 1 :], spec), "word", "default")
    return cells[:rows]


def _justification(case: Case, path: str) -> list[Cell]:
    """Return the cells of a change's reason and source."""
    origin = origin_of(case, path)
    return [Cell(origin.reason, style="input"), Cell(origin.source, style="input")]


def _exported_status(case: Case, path: str) -> str:
    return CHANGED if path in case.changed else FINE


def _status(name: str, field: InputField, value: Any, mark: str) -> Formula:
    """Return the formula of a parameter's status: `mark` while it is valid, usual and still the exported value."""
    if value is None:
        same = f"ISBLANK({name})"
    elif field.choices:
        same = f'{name}="{value}"'
    else:
        same = f"ABS({name}-({value:.15G}))<={abs(value) * 1e-13:.0E}"
    status = f'IF({same},"{mark}","{EDITED}")'
    if field.spec.usual:
        low, high = field.spec.usual
        status = f'IF(AND(ISNUMBER({name}),OR({name}<{low:G},{name}>{high:G})),"{UNUSUAL}",{status})'
    return Formula(f'IFERROR(IF({field.condition(name)},{status},"{INVALID}"),"{INVALID}")')


def _add_parameter(sheet: Sheet, path: str, leaf: Leaf, choices: Sequence[str]) -> None:
    """Add a row for a scalar, or for each item of a list. Choices share a cell, as `B+D`; an unset range gets two."""
    blueprint = sheet.blueprint
    case = blueprint.case
    name = path.replace(".", "_")
    value = pick(case.values, path)
    if choices:
        rows = [(name, leaf.label, "+".join(sorted(value)))]
    elif leaf.shape is list:
        items = value or [None, None]
        rows = [(f"{name}_{number}", f"{leaf.label} ({number})", item) for number, item in enumerate(items, 1)]
        blueprint.define(name, Area(sheet, sheet.end, 2, len(rows)))
    else:
        rows = [(name, leaf.label, value)]
    field = InputField(leaf.spec, choices, optional=pick(case.note.defaults, path) is None)
    justification = _justification(case, path)
    defaults = _default_cells(path, case, len(rows), choices)
    for (cell_name, label, item), default in zip(rows, defaults, strict=True):
        area = Area(sheet, sheet.end, 2)
        blueprint.define(cell_name, area)
        sheet.validations.append((area, field.validation()))
        status = _status(cell_name, field, item, _exported_status(case, path))
        cells = [
            Cell(label),
            Cell(cell_name, style="name"),
            Cell(item, leaf.spec.kind, "input"),
            default,
            Cell(leaf.spec.unit),
            Cell(_origin_beside_default(case, path)),
            Cell(status, style="status"),
        ]
        sheet.add(cells + justification)
        justification = [Cell("", style="input"), Cell("", style="input")]  # a list has it in its first row only


def _list_parameter(sheet: Sheet, path: str, leaf: Leaf) -> None:
    """Add a row for a parameter that is not edited here: it has a sheet of its own, or feeds no formula."""
    case = sheet.blueprint.case
    value = pick(case.values, path)
    unused = path in sheet.blueprint.unused
    has_own_sheet = not unused and (value is not None or leaf.shape is dict)
    origin = _origin_beside_default(case, path)
    if unused and path not in case.replaced:
        origin += "; sem efeito nesta planilha"
    cells = [
        Cell(leaf.label),
        Cell(path, style="name"),
        Cell("em aba própria" if has_own_sheet else given(value, leaf.spec), "word", "idle"),
        Cell(given(pick(case.note.defaults, path), leaf.spec), "word", "default"),
        Cell(leaf.spec.unit),
        Cell(origin),
        Cell(_exported_status(case, path), style="status"),
    ]
    sheet.add(cells + _justification(case, path))


def add_parameters(blueprint: Blueprint, choices: Mapping[str, Sequence[str]] | None = None) -> None:
    """Add the sheet of parameters. Tables, paths and the blueprint's unused parameters are only listed."""
    blueprint.unused.update(blueprint.case.replaced)
    choices = choices or {}
    sheet = blueprint.sheet("Parâmetros")
    sheet.end += PREVIEW_ROWS + len(blueprint.case.note.method.main)  # which `summary` fills
    is_printed = any(entry.origin == "printed" for entry in blueprint.case.note.data.inputs.values())
    default = "Publicado" if is_printed else "Padrão"
    sheet.section(
        "Parâmetros de entrada",
        "Edite as células amarelas. A justificativa e a fonte de cada alteração vão para o PDF, assim como a "
        "autoria e o pedido, da aba Identificação. A origem descreve o valor exportado e assinala os que o documento "
        f"não imprime. Situação: “{CHANGED}”, exportado com valor "
        f"diferente do {default.lower()}; “{EDITED}”, mudado nesta planilha; “{UNUSUAL}”, fora da faixa usual; "
        f"“{INVALID}”, fora dos limites.",
    )
    names = max(22, *map(len, blueprint.case.note.leaves)) + 2
    widths = {"Parâmetro": 40, "Nome": names, "Valor": 15, default: 15, "Unidade": 12, "Origem": 34, "Situação": 11}
    sheet.header(widths | {"Justificativa": 36, "Fonte": 26})
    top = sheet.end
    for path, leaf in blueprint.case.note.leaves.items():
        if path in blueprint.unused or leaf.rows or leaf.shape is dict:
            _list_parameter(sheet, path, leaf)
        else:
            _add_parameter(sheet, path, leaf, choices.get(path, ()))
    blueprint.define("parameters_status", Area(sheet, top, 6, sheet.end - top))
    blueprint.require(f'COUNTIF(parameters_status,"{INVALID}")=0', "Há valor inválido na aba Parâmetros.")
    blueprint.require(
        f"ROWS(parameters_status)={sheet.end - top}", "Foram incluídas ou excluídas linhas na aba Parâmetros."
    )
    blueprint.caution_unless(
        f'COUNTIF(parameters_status,"{UNUSUAL}")=0', "Há parâmetro fora da faixa usual: confira a unidade."
    )


def add_input_table(
    sheet: Sheet, name: str, fields: Mapping[str, InputField], rows: Sequence[Mapping[str, Any]], *derived: Column
) -> None:
    """Add a table to edit, with any `derived` columns and each row's status. Nothing may go below it."""
    blueprint = sheet.blueprint
    columns = []
    tests = []
    for left, (key, field) in enumerate(fields.items()):
        spec = field.spec
        label = f"{spec.label} ({spec.unit})" if spec.unit else spec.label
        values = [field.stored(row.get(key)) for row in rows]
        columns.append(Column(key, label, spec.kind, values, style="input"))
        if field.choices or spec.kind != "text":
            tests.append(field.condition(f"[{key}]"))
            sheet.validations.append((Area(sheet, sheet.end + 1, left, len(rows)), field.validation()))
    status = f'IFERROR(IF(AND({",".join(tests)}),"{FINE}","{INVALID}"),"{INVALID}")'
    columns += [*derived, Column("status", "Situação", "text", status, style="status")]
    sheet.table(name, *columns, widths={"name": 34, "contract": 34})
    blueprint.define(f"{name}_below", Area(sheet, sheet.end, 0, 50, len(fields)))
    blueprint.require(f'COUNTIF({name}_status,"{INVALID}")=0', f"Há valor inválido na aba {sheet.title}.")
    blueprint.require(
        f"AND(ROWS({name}_status)={len(rows)},COUNTA({name}_below)=0)",
        f"Foram incluídas ou excluídas linhas na aba {sheet.title}: exporte de novo.",
    )


def table_sheet(blueprint: Blueprint, path: str, title: str, *guidance: str) -> tuple[Sheet, dict[str, InputField]]:
    """Open the sheet of a parameter that is a table, and return it with the table's columns."""
    sheet = blueprint.sheet(title)
    leaf = blueprint.case.note.leaves[path]
    assert leaf.rows
    sheet.section(leaf.label, f"Origem dos valores exportados – {_origin(blueprint.case, path)}.", *guidance)
    return sheet, {key: InputField(spec) for key, spec in specs(leaf.rows).items()}
