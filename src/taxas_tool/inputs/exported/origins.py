"""The origins of an exported workbook's values, with the reasons and sources as the user left them."""

import math
import re
from collections.abc import Collection, Mapping
from typing import Any

from taxas.cases.origins import Origin
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import pick
from taxas_tool.inputs.named_values import Line, justification

_OLD_KINDS = re.compile("impresso|implícito|calibrado|ilustrativo|opcional|informado pelo|(não )?estimado|sem efeito")
_OLD_ORIGIN = re.compile(
    r"(?P<kind>.*?)(; fórmula: (?P<formula>.*?))?(; justificativa: (?P<reason>.*?))?(; fonte: (?P<source>.*?))?"
    r"(; sem efeito nesta planilha)?"
)


def caution_typed_origins(lines: list[Line], exported: Collection[str] | None) -> None:
    """Note a text typed in the column Origem, which is no input. `exported` lists the texts that were written there."""
    for line in lines:
        written = line.text("origin")
        as_exported = written in exported if exported else _OLD_KINDS.match(written)
        if written and not as_exported:
            finding = bilingual("the Origem of {name} is not read", name=Bilingual(line.path, line.leaf.label))
            line.table.caution(finding, bilingual("write it under Justificativa or Fonte"))


def caution_typed_defaults(lines: list[Line], default: Any) -> None:
    """Note a number typed over a parameter's published value, in the column beside the one that is read."""
    items = default if isinstance(default, list) else [default]
    numbers = [item for item in items if isinstance(item, int | float)]
    for line in lines:
        if "default" not in line.columns:
            return
        cell = line.table.cells(line.columns["default"])[0]
        if isinstance(cell, float) and not any(math.isclose(cell, number) for number in numbers):
            finding = bilingual(
                "the number typed over the default of {name} is not read", name=Bilingual(line.path, line.leaf.label)
            )
            line.table.caution(finding, bilingual("write it under Valor"), decisive=True)


def _caution_stale_reason(line: Line) -> None:
    finding = bilingual(
        "{name} was edited, but its reason and source were not", name=Bilingual(line.path, line.leaf.label)
    )
    line.table.caution(finding, bilingual("check that they hold"))


def _holder_of(path: str, origins: Collection[str]) -> str:
    """Return the path that holds a parameter's origin: its own, or that of the nearest group that has one."""
    holders = [holder for holder in origins if path == holder or path.startswith(f"{holder}.")]
    return max(holders, key=len, default=path)


def edited_origins(
    exported: Mapping[str, Origin], found: Mapping[str, list[Line]], edited: Collection[str]
) -> dict[str, Origin]:
    """Return the `exported` origins with the rows' reasons and sources. An `edited` value loses its old cautions."""
    origins = dict(exported)
    for path, lines in found.items():
        holder = _holder_of(path, exported)
        before = exported.get(holder, Origin())
        origin = before.model_copy(update=dict(justification(lines)))
        if origin != before:
            if holder != path and origin.kind == "estimated":  # keep this parameter's part of the group's estimate
                own_value = pick(origin.value, path.removeprefix(f"{holder}."))
                origin = origin.model_copy(update={"value": own_value})
            origins[path] = origin
        elif path in edited and (before.reason or before.source):
            _caution_stale_reason(lines[0])
        if path in edited and path in origins:
            origins[path] = origins[path].model_copy(update={"warnings": ()})
    return origins


def old_origins(found: Mapping[str, list[Line]]) -> dict[str, Origin]:
    """Return the origins in a workbook of release 1.0.0, which has no record of them."""
    return {path: _old_origin(lines) for path, lines in found.items()}


def _old_origin(lines: list[Line]) -> Origin:
    """Read the one sentence in which release 1.0.0 wrote an origin, leaving out the files behind an estimate."""
    sentence = " ".join(lines[0].text("origin").split())
    parts = _OLD_ORIGIN.fullmatch(sentence)
    assert parts  # every part of the pattern is optional
    exported = {"reason": parts["reason"] or "", "source": parts["source"] or ""}
    typed = {name: written for name, written in justification(lines) if written}
    edited = any(line.text("status") == "editado" for line in lines)
    if edited:
        if any(exported.values()) and not typed:
            _caution_stale_reason(lines[0])
    elif parts["kind"].startswith("estimado para"):
        estimate = parts["kind"].partition(";")[0]
        if parts["formula"]:
            estimate += f": {parts['formula']}"
        exported["source"] = f"{exported['source']} Segundo a planilha, que não traz as séries, {estimate}".strip()
    return Origin().model_copy(update=exported | typed)
