"""What a failed validation found, in our own words."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails

from taxas.files.places import Keys
from taxas.language import Bilingual, tr
from taxas.methods.fields import row_model, submodel
from taxas.notation.hints import suggest
from taxas.notation.words import listing

_MOST_FAULTS = 10
_NOT_KEYS = ("function-", "list[", "[key]")  # how pydantic names the sides of a union, and a key itself


class Fault(NamedTuple):
    """A refused value: where it is, and what is wrong with it, with the mend."""

    keys: Keys
    problem: str


def spell_keys(keys: Keys) -> str:
    """Write the way to a value, like `risks (row 2).impact`."""
    written = ""
    for key in keys:
        if isinstance(key, int):
            written = tr("{table} (row {number})", table=written, number=key + 1)
        else:
            written += f".{key}"
    return written.lstrip(". ")


def unknown_name(name: str, names: Iterable[str]) -> str:
    """Say that a name is none of those allowed at its place, and offer the nearest."""
    return tr("unknown name. {hint}", hint=suggest(name, names)).rstrip()


def _known_names(model: type[BaseModel], keys: Keys) -> list[str]:
    """Return the names that are allowed at a place inside a model."""
    for key in keys:
        if isinstance(key, str) and key in model.model_fields:
            model = submodel(model, key) or row_model(model, key) or model
    return list(model.model_fields)


def _wanted(kind: str) -> str:
    """Say what a field takes, given pydantic's type of error, which starts with the field's own type."""
    match kind.partition("_")[0]:
        case "missing":
            return tr("this value is required; add it")
        case "string":
            return tr("text is needed here; put it in quotes")
        case "int":
            return tr("a whole number is needed here")
        case "float" | "finite":
            return tr("a number with a decimal point is needed here, like 0.95")
        case "bool":
            return tr("write true for yes or false for no")
        case "date":
            return tr("this is no day of the calendar; write a date like 2026-12-18")
        case "list" | "tuple":
            return tr("a list is needed here; write its items in [ ], or one on each line after a hyphen")
        case "dict" | "model":
            return tr("expected 'name: value' entries here, indented and with no hyphen")
    return tr("this value is not accepted here; check it, or delete it")


def _problem(model: type[BaseModel], error: ErrorDetails) -> str:
    """Say what is wrong with one value, and how to mend it."""
    keys = error["loc"]
    context = error.get("ctx", {})
    match error["type"]:
        case "value_error":  # one of our validators has said it
            return str(context["error"])
        case "extra_forbidden" | "invalid_key":
            return unknown_name(str(keys[-1]), _known_names(model, keys[:-1]))
        case "model_type":
            return tr("expected 'name: value' entries for {names}", names=", ".join(_known_names(model, keys)))
        case "literal_error":
            names = re.findall("'[^']*'", context["expected"])
            given = "" if error["input"] is None else error["input"]
            choices = Bilingual(listing(names, "or"), listing(names, "ou"))
            return tr("'{value!s:.60}' is not one of the choices; write {choices}", value=given, choices=choices)
        case "string_too_long" | "too_long" if isinstance(error["input"], str):
            return tr("the text is too long; keep it to {most} characters", most=context["max_length"])
        case "string_too_short" | "too_short":
            return tr("this cannot be empty; fill it in")
    return _wanted(error["type"])


def faults_of(model: type[BaseModel], error: ValidationError) -> list[Fault]:
    """Return the first faults of a failed validation, one for each place."""
    faults: dict[Keys, Fault] = {}
    for details in error.errors()[:_MOST_FAULTS]:
        keys = tuple(key for key in details["loc"] if not str(key).startswith(_NOT_KEYS))
        faults.setdefault(keys, Fault(keys, _problem(model, details)))
    return list(faults.values())
