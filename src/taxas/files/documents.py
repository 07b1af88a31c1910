"""YAML and JSON files: parameters, sources and editions."""

import json
import re
from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeVar

import yaml
from pydantic import BaseModel, ValidationError

from taxas.errors import InputError
from taxas.files.text import decode, read_bytes
from taxas.methods.fields import row_model, submodel
from taxas.notation.hints import suggest

M = TypeVar("M", bound=BaseModel)
_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MAX_BYTES = 50_000_000
_MAX_NODES = 5_000_000
_FREE_TEXT = ("reason", "source", "author", "title", "consultation", "name")  # where `Nota #12` is no comment
_SPLIT_NUMBER = r"[-+−–]?[\d.]+,\d+ ?(%|p\.?p\.?)?"  # a number cut at its decimal comma
_QUOTED_PATH = re.compile(r'"[^"\n]{1,500}\.(csv|tsv|txt|xls[xmb]?|ods|json|zip|html?|ya?ml|pdf)"', re.IGNORECASE)
_INTENDED_ESCAPE = re.compile(r"\\(\\|/|u[0-9a-fA-F]{4}|x[C-F][0-9A-F])")  # a backslash, a slash or an accented letter


def _keep_backslashes(text: str) -> str:
    """Take a Windows path in double quotes as written, where YAML and JSON would read its `\\r` as a line end."""

    def escaped(found: re.Match[str]) -> str:
        path = found[0]
        has_bare_backslash = "\\" in _INTENDED_ESCAPE.sub("", path)
        return path.replace("\\", "\\\\") if has_bare_backslash else path

    return _QUOTED_PATH.sub(escaped, text) if "\\" in text else text


def _is_unquoted(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and not node.style


class _NodeReader:
    """Turns the nodes of one YAML text into lists, dicts and text, refusing what YAML would misread in silence."""

    def __init__(self, text: str, name: object) -> None:
        self.name = name
        self.lines = re.split("\r\n|[\r\n\x85\u2028\u2029]", text + "\n")
        self.nodes_left = min(_MAX_NODES, 100 * len(text) + 100)  # aliases can multiply a short file

    def read(self, node: yaml.Node) -> Any:
        self.nodes_left -= 1
        if self.nodes_left < 0:
            raise self._error(node, "the file holds too many values; give long tables as CSV files")
        if isinstance(node, yaml.ScalarNode):
            self._refuse_folded_number(node)
            return None if node.tag.endswith(":null") else node.value
        if isinstance(node, yaml.SequenceNode):
            self._refuse_split_numbers(node.value)
            return [self.read(item) for item in node.value]
        return self._read_mapping(node.value)

    def _read_mapping(self, pairs: list[tuple[yaml.Node, yaml.Node]]) -> dict[str, Any]:
        self._refuse_split_numbers([node for pair in pairs for node in pair])
        mapping = {}
        for key, item in pairs:
            if not isinstance(key, yaml.ScalarNode) or key.value in mapping:
                raise self._error(key, f"the key '{key.value}' is repeated or malformed; keep one")
            mapping[key.value] = self.read(item)
            if key.value in _FREE_TEXT and _is_unquoted(item):
                rest_of_line = self.lines[item.end_mark.line][item.end_mark.column :]
                if not_a_comment := re.match(r" +#\d.*", rest_of_line):
                    mapping[key.value] = item.value + not_a_comment[0].rstrip()
        return mapping

    def _refuse_folded_number(self, node: yaml.ScalarNode) -> None:
        """Refuse numbers on several lines, which YAML joins with spaces: 1 over 960 would read as 1960."""
        if node.start_mark.line == node.end_mark.line or not re.fullmatch(r"[-+]?[\d.,]+( [\d.,]+)+\s*", node.value):
            return
        if not any(node.value.strip() in line for line in self.lines[node.start_mark.line : node.end_mark.line + 1]):
            raise self._error(node, "there are numbers on several lines; give one value, or a list like [900, 800]")

    def _refuse_split_numbers(self, nodes: list[yaml.Node]) -> None:
        """Refuse a decimal comma in brackets: YAML reads `[1176,5]` as two numbers."""
        for left, right in pairwise(nodes):
            touching = right.start_mark.index == left.end_mark.index + 1
            if not (touching and _is_unquoted(left) and _is_unquoted(right)):
                continue
            number = f"{left.value},{right.value}".strip("“”‘’")
            if re.fullmatch(_SPLIT_NUMBER, number):
                mend = f'write "{number}" in straight quotes, or a space after the comma'
                raise self._error(left, f"{number} is ambiguous in brackets; {mend}")

    def _error(self, node: yaml.Node, problem: str) -> InputError:
        return InputError(f"{self.name}, line {node.start_mark.line + 1}: {problem}")


def parse_yaml(text: str, name: object) -> Any:
    """Parse YAML, leaving every scalar as text: only its field knows whether `30.000` is thirty."""
    try:
        root = yaml.compose(_keep_backslashes(text), _LOADER)
        return _NodeReader(text, name).read(root) if root else None
    except (yaml.YAMLError, RecursionError) as error:
        mark = getattr(error, "problem_mark", None)
        place = f"{name}, line {mark.line + 1}" if mark else name
        problem = getattr(error, "problem", None) or "unreadable content"
        mend = "write 'name: value' and indent with spaces"
        if re.search("escape|hexd", problem):  # PyYAML has no class or field for a bad escape
            mend = "a backslash has a meaning inside double quotes, so use single quotes"
        raise InputError(f"{place}: not valid YAML ({problem}); {mend}") from None


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """Return a JSON object as a dict, refusing a repeated key, of which `json` would keep the last."""
    mapping = dict(pairs)
    if len(mapping) < len(pairs):
        raise ValueError("a key is repeated")
    return mapping


def read_mapping(path: Path) -> dict[str, Any]:
    """Read a YAML or JSON file of `name: value` entries."""
    text = decode(read_bytes(path, _MAX_BYTES), path)
    if not text.strip():
        raise InputError(f"{path}: the file is empty; save it again with its 'name: value' lines")
    if path.suffix.lower() == ".json":
        try:
            content = json.loads(_keep_backslashes(text), object_pairs_hook=_without_repeats)
        except (ValueError, RecursionError) as error:
            raise InputError(f"{path}: not valid JSON ({error}); mend it there") from None
    else:
        # Word and web pages indent with no-break spaces, and some editors with tabs.
        text = text.replace("\xa0", " ")
        text = re.sub(r"(?m)^[ \t]+(?=\S)", lambda indent: indent[0].expandtabs(4), text)
        content = parse_yaml(text, path)
    if not isinstance(content, dict | None):
        raise InputError(f"{path}: expected lines of 'name: value', with a space after the colon")
    return content or {}


def _known_names(model: type[BaseModel], location: tuple[int | str, ...]) -> list[str]:
    """Return the names that are allowed at a place inside a model."""
    for key in location:
        if isinstance(key, str) and key in model.model_fields:
            model = submodel(model, key) or row_model(model, key) or model
    return list(model.model_fields)


def explain(model: type[BaseModel], error: ValidationError) -> list[tuple[str, str]]:
    """Return each fault of a failed validation as its place and a message with the mend."""
    faults = []
    for fault in error.errors()[:10]:
        location = fault["loc"]
        message = fault["msg"].removeprefix("Value error, ")
        if fault["type"] == "extra_forbidden":
            message = "unknown name. " + suggest(str(location[-1]), _known_names(model, location[:-1]))
        elif fault["type"] == "missing":
            message = "this value is required; add it"
        elif fault["type"] == "model_type":
            message = "expected 'name: value' entries for " + ", ".join(_known_names(model, location))
        place = "".join(f" (row {key + 1})" if isinstance(key, int) else f".{key}" for key in location)
        faults.append((place.lstrip("."), message))
    return faults


def validate(model: type[M], content: Mapping[str, Any], name: object) -> M:
    """Validate a file's content, or raise an `InputError` that names the file and the key."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        lines = []
        for place, message in explain(model, error):
            parts = (str(name), place, message)
            lines.append(": ".join(part for part in parts if part))
        raise InputError("\n".join(lines)) from None
