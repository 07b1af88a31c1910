"""YAML and JSON files: parameters, sources and editions."""

import json
import re
from collections import Counter
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple, TypeVar

from pydantic import BaseModel, ValidationError

from taxas.errors import InputError
from taxas.files.faults import faults_of, spell_keys
from taxas.files.outline import Outline
from taxas.files.places import Place
from taxas.files.text import decode, read_bytes
from taxas.files.yaml_reader import Reading, SlipError, keep_backslashes, split_lines
from taxas.language import tr

M = TypeVar("M", bound=BaseModel)
_MAX_BYTES = 50_000_000


class Document(NamedTuple):
    """A file's entries, and where each is written."""

    content: Any
    place: Place


class YamlError(InputError):
    """A line of YAML that cannot be read. It keeps the reading, from which the tool works out a mend."""

    def __init__(self, reading: Reading, slip: SlipError, name: str) -> None:
        problem = slip.problem or tr("this is not valid YAML; check the line's indent, and put any text in quotes")
        super().__init__(Place(name, reading.lines).line(slip.line).say(problem))
        self.reading = reading
        self.slip = slip
        self.name = name


def _yaml_document(text: str, name: str, outline: Outline | None = None) -> Document:
    reading = Reading(text, outline)
    if reading.slip:
        raise YamlError(reading, reading.slip, name)
    return Document(reading.content, Place(name, reading.lines, reading.spans))


def parse_yaml(text: str, name: object) -> Any:
    """Parse YAML, leaving every scalar as text: only its field knows whether `30.000` is thirty."""
    return _yaml_document(text, str(name)).content


def _json_document(text: str, name: str) -> Document:
    file = Place(name, split_lines(text.replace("\r\n", "\n")))

    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        """Return an object as a dict, refusing a repeated key, of which `json` would keep the last."""
        mapping = dict(pairs)
        if len(mapping) < len(pairs):
            repeated, _ = Counter(key for key, _ in pairs).most_common(1)[0]
            raise file.error(tr("the key '{key}' is repeated; keep one", key=repeated))
        return mapping

    try:
        return Document(json.loads(keep_backslashes(text), object_pairs_hook=without_repeats), file)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        problem = tr(
            "not valid JSON at column {column}, or just before; put names and texts in straight double quotes, "
            "a comma between entries and none after the last, and close every bracket",
            column=error.colno,
        )
        raise file.line(error.lineno - 1).error(problem) from None
    except (ValueError, RecursionError):
        raise file.error(tr("not valid JSON: a number is too long, or there are too many brackets")) from None


def read_document(path: Path, outline: Outline | None = None) -> Document:
    """Read a YAML or JSON file of `name: value` entries. With an outline, a misplaced line of YAML is refused."""
    text = decode(read_bytes(path, _MAX_BYTES), path)
    if not text.strip():
        raise InputError(tr("{path}: the file is empty; save it again with its 'name: value' lines", path=path))
    if path.suffix.lower() == ".json":
        content, place = _json_document(text, str(path))
    else:
        # Word and web pages indent with no-break spaces, and some editors with tabs.
        text = text.replace("\xa0", " ")
        text = re.sub(r"(?m)^[ \t]+(?=\S)", lambda indent: indent[0].expandtabs(4), text)
        content, place = _yaml_document(text, str(path), outline)
    if not isinstance(content, dict | None):
        raise place.at(0).error(tr("expected lines of 'name: value', not a list or a lone value"))
    return Document(content or {}, place)


def read_mapping(path: Path) -> dict[str, Any]:
    """Return the entries of a YAML or JSON file."""
    content: dict[str, Any] = read_document(path).content
    return content


def explain(model: type[BaseModel], error: ValidationError) -> list[tuple[str, str]]:
    """Return each fault of a failed validation as its keys, written out, and a message with the mend."""
    return [(spell_keys(fault.keys), fault.problem) for fault in faults_of(model, error)]


def validate(model: type[M], content: Mapping[str, Any], source: object, group: str = "") -> M:
    """Validate some entries, or raise an `InputError` that names the file, the key and, if it is known, the line.

    `source` is the entries' `Place`, or just a name. `group` names the entry that holds them.
    """
    try:
        return model.model_validate(content)
    except ValidationError as error:
        place = source if isinstance(source, Place) else Place(str(source))
        messages = [place.at(*keys).say(group, spell_keys(keys), problem) for keys, problem in faults_of(model, error)]
        raise InputError("\n".join(messages)) from None
