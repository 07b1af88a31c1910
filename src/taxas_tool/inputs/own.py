"""An author's own note: a notebook with a papermill parameters cell, and no method in the package."""

import ast
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from taxas.cases.case import Layer
from taxas.errors import InputError
from taxas.language import tr
from taxas.notation import values
from taxas.notation.hints import suggest
from taxas_tool.files.documents import read_document
from taxas_tool.inputs.outline import without_unfilled
from taxas_tool.inputs.parameters_cell import assignments, plain_value
from taxas_tool.records.record import read_record

_TRUTHS = {"true": True, "sim": True, "false": False, "não": False, "nao": False}


def _number(text: str, default: object) -> float:
    """Read a number as everywhere else. Beside a large default, `1.500` could be either, so it is refused."""
    if text.rstrip().endswith("%"):
        return values.fraction(text)
    large = not isinstance(default, int | float) or abs(default) >= 10
    number = values.money(text) if large else values.number(text)
    return int(number) if number.is_integer() and not isinstance(default, float) else number


def _read_text(text: str, default: Any) -> Any:
    """Read a text as the type of its default. With no default, it is a number if it looks like one."""
    if isinstance(default, str):
        return text
    if isinstance(default, bool):
        if text.lower() not in _TRUTHS:
            raise ValueError(tr("write true or false, not '{text:.40}'", text=text))
        return _TRUTHS[text.lower()]
    if default is None and not re.fullmatch(r"[-+−]?[\d., ]+%?", text):
        return text
    return _number(text, default)


def _check_shape(value: Any, default: Any) -> None:
    """Refuse a value unless it is a list, a mapping or a single value as its default is."""
    if isinstance(default, list) and not isinstance(value, list):
        raise ValueError(tr("write a list in []"))
    if isinstance(default, dict) and not isinstance(value, dict):
        raise ValueError(tr("write a mapping in {{}}"))
    if isinstance(default, str | int | float) and isinstance(value, list | dict):
        raise ValueError(tr("give one value"))


def _typed_like(value: Any, default: Any) -> Any:
    """Give a user's value the type of the default in the parameters cell, where that tells one."""
    if value is None:
        return None
    _check_shape(value, default)
    if isinstance(value, list):
        item_default = default[0] if default else None
        return [_typed_like(item, item_default) for item in value]
    if isinstance(value, dict):
        defaults = default or {}
        return {key: _typed_like(item, defaults.get(key)) for key, item in value.items()}
    if isinstance(value, str):
        return _read_text(value, default)
    return value


def _defaults(source: str) -> tuple[dict[str, Any], dict[str, str]]:
    """Return the cell's plain values, and the text of what it sets in any other way."""
    plain, other = {}, {}
    with suppress(SyntaxError):  # the kernel reports it, with the cell
        for name, code in dict(assignments(source)).items():
            try:
                plain[name] = plain_value(code)
            except ValueError:
                other[name] = ast.unparse(code)
    return plain, other


@dataclass(frozen=True)
class OwnNote:
    """An author's note, with the parameters that its cell sets."""

    name: str
    title: str
    defaults: dict[str, Any]
    expressions: dict[str, str]  # defaults that are not plain values
    source: str  # of the parameters cell

    @classmethod
    def of(cls, name: str, notebook: Mapping[str, Any]) -> "OwnNote | None":
        """Return the note, or None for a notebook with no parameters cell."""
        cells = notebook["cells"]
        tagged = [cell for cell in cells if "parameters" in cell["metadata"].get("tags", ())]
        if not tagged:
            return None
        prose = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown")
        heading = re.search(r"(?m)^# +(.+)", prose)
        title = heading[1].strip() if heading else name
        source = "".join(tagged[0]["source"])
        defaults, expressions = _defaults(source)
        return cls(name, title, defaults, expressions, source)

    def _why_unknown(self, name: str) -> str:
        """Say why a name is not a parameter: the cell cannot be read, sets it in some other way, or lacks it."""
        place = tr("notes/{note}.ipynb, the cell tagged 'parameters'", note=self.name)
        try:
            assignments(self.source)
        except SyntaxError as error:
            line = (error.text or "").strip()
            problem = tr("line {number} is not valid Python; mend it: {line:.80}", number=error.lineno, line=line)
            return f"{place}: {problem}"
        for line in self.source.splitlines():
            if re.match(rf"[^#\"']*\b{re.escape(name)}\b[^#\"'=]*=", line):
                problem = tr(
                    "'{line:.80}' does not make {name} a parameter; write {name} = VALUE on a line of its own, "
                    "with no indent",
                    line=line.strip(),
                    name=name,
                )
                return f"{place}: {problem}"
        problem = tr("{note} has no parameter '{name}'.", note=self.name, name=name)
        return f"{problem} {suggest(name, self.defaults | self.expressions)}".rstrip()

    def changes(self, *layers: Layer) -> dict[str, Any]:
        """Return the values that the layers set. A name that the parameters cell lacks is refused."""
        known = self.defaults | self.expressions
        found = {}
        for layer in layers:
            for name, value in layer.values.items():
                if name not in known and name.partition(".")[0] == "filing":
                    continue
                if name not in known:
                    raise layer.place.at(name).error(self._why_unknown(name))
                try:
                    found[name] = value if value == known[name] else _typed_like(value, self.defaults.get(name))
                except ValueError as error:
                    raise layer.place.at(name).error(name, str(error)) from None
        return {name: value for name, value in found.items() if value != known[name]}


def own_file_layer(name: str, path: Path) -> Layer:
    """Read a parameter file, or the values that one of the note's PDFs records."""
    if path.suffix.lower() != ".pdf":
        content, place = read_document(path)
        return Layer(without_unfilled(content), str(path), written_at=place)
    for entry in read_record(path).own:
        if entry.note == name:
            return Layer(entry.parameters, str(path))
    raise InputError(tr("{path} does not hold {note}; give a PDF of that note", path=path, note=name))
