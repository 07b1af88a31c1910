"""How a model declares its fields: Portuguese label, unit and bounds."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from types import UnionType
from typing import Annotated, Any, Literal, NamedTuple, get_args, get_origin

from pydantic import BaseModel, BeforeValidator, ConfigDict, GetCoreSchemaHandler
from pydantic_core import CoreSchema, core_schema

from taxas.language import Bilingual, language, tr
from taxas.notation import values
from taxas.notation.brazilian import respell
from taxas.notation.words import fold

Kind = Literal["rate", "share", "points", "number", "money", "count", "year", "month", "text", "group"]
Direction = Literal["in", "out", "either"]  # "either": what the project receives, its shareholder pays
FRACTIONS = ("rate", "share", "points")
_READERS: dict[Kind, Callable[[object], Any]] = {
    "rate": values.fraction,
    "share": values.fraction,
    "points": values.fraction,
    "number": values.number,
    "money": values.money,
    "count": values.count,
    "year": values.count,
    "month": values.month,
    "text": values.text,
}
_UNITS = {"rate": "% a.a.", "share": "%", "points": "p.p.", "money": "R$ milhões"}

Text = Annotated[str, BeforeValidator(values.text)]


class Model(BaseModel):
    """Base of parameters and results: immutable, and closed to unknown names."""

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)


@dataclass(frozen=True)
class Caution:
    """A sentence that a user's value or file may be a mistake. Printed, it is in the user's language.

    A document prints `portuguese`, which has no word on commands or keys: those are in the mend, for the terminal.
    """

    english: str
    portuguese: str
    decisive: bool = False  # it can change the answer, as an amount left out does: it says so, and is said first
    unless: str = ""  # a parameter that settles it: while that has a value, it is not said
    portuguese_mend: str = field(default="", compare=False)  # `english` ends with its own; this one is not stored

    @classmethod
    def of(
        cls, finding: Bilingual, mend: Bilingual | None = None, *, decisive: bool = False, unless: str = ""
    ) -> "Caution":
        """Make a caution of what was found, and of what the user can do about it."""
        if mend is None:
            return cls(finding.english, finding.portuguese, decisive, unless)
        return cls(f"{finding.english}; {mend.english}", finding.portuguese, decisive, unless, mend.portuguese)

    def __str__(self) -> str:
        if language() == "pt":
            return f"{self.portuguese} {self.portuguese_mend}".rstrip()
        return self.english


@dataclass(frozen=True)
class Spec:
    """What a field means. On a list or a by-year mapping, the kind and bounds apply to each item."""

    label: str
    kind: Kind = "group"
    low: float = -math.inf  # outside `low` to `high` a value is refused
    high: float = math.inf
    usual: tuple[float, float] | None = None  # outside this range a value is allowed, with a caution
    measure: str = ""  # the unit, where the kind does not tell it
    aliases: tuple[str, ...] = ()  # other names for a parameter or a table's column, beside its name and label
    choices: tuple[tuple[str, str], ...] = ()  # of a text: each stored value, and how the book writes it
    loose_aliases: tuple[str, ...] = ()  # headings that may mean something else, and count only if a cell fits
    takes_words: bool = False  # of a number: its model also reads words, which a table file passes on
    inflation: str = ""  # of a table of amounts: the parameter that a file in current prices needs
    # How a table file may write a line of a cash flow:
    direction: Direction | None = None  # an outflow may have a minus sign throughout, and is read by its size
    blank_is_zero: bool = False  # in a column that has some amount, an empty cell or a dash is zero
    parts: tuple[tuple[str, ...], ...] = ()  # the lines that it is the sum of, each by its headings
    extras: tuple[str, ...] = ()  # the headings of lines that are added to it, as reinvestment is to investment
    within: str = ""  # the field that already counts this line, as the operating flow does the revenue

    @property
    def unit(self) -> str:
        """The unit that the book prints beside the value."""
        return self.measure or _UNITS.get(self.kind, "")

    def spell(self, value: float) -> Bilingual:
        """Write a value for a message, with all its digits."""
        written = f"{value * 100:.10g}%" if self.kind in FRACTIONS else f"{value:.10g}"
        return Bilingual(written, respell(written))

    def read(self, value: object) -> Any:
        """Parse one value and check its bounds."""
        result = _READERS[self.kind](value)
        if isinstance(result, str):
            if not 0 < len(result) <= 200:
                raise ValueError(tr("give a text of 1 to 200 characters"))
            return self._stored_choice(result)
        if not self.low <= result <= self.high:
            low, high = self.spell(self.low), self.spell(self.high)
            raise ValueError(tr("{value!s:.40} is out of range; use {low} to {high}", value=value, low=low, high=high))
        return result

    def _stored_choice(self, text: str) -> str:
        """Return the stored value of a choice that is written as the book writes it; any other text stays."""
        for stored, written in self.choices:
            if fold(written) == fold(text):
                return stored
        return text

    def _read_list(self, given: object) -> list[Any]:
        """Parse a list, a text that lists values, or a single value as a list of one."""
        if isinstance(given, tuple):  # what Python makes of a decimal comma
            raise ValueError(
                tr(
                    '{given!s:.40} is ambiguous; write a list in [], and a decimal comma in quotes: ["1,5"]',
                    given=given,
                )
            )
        if isinstance(given, str):
            given = self._split(given)
        items = given if isinstance(given, list) else [given]
        if self.kind != "text":
            items = values.list_items(items)
        return [self.read(item) for item in items]

    def _split(self, text: str) -> list[str]:
        """Split a text into items at each semicolon. A comma also separates words, but is a number's decimal mark."""
        if self.kind == "text":
            return re.split("[,;]", text.strip("[] "))
        if re.search("[;\t\r\n]", text.strip()):
            return text.strip("[] ").split(";")
        if self.kind == "money" and "," in text:
            raise ValueError(
                tr('{text:.40} could be one amount or two; write [1176, 784] for two, or ["1176,5"]', text=text)
            )
        return [text]

    def _read_by_year(self, given: object) -> dict[int, Any]:
        """Parse a mapping of years to values, and put it in order."""
        if not isinstance(given, Mapping) or not given:
            raise ValueError(tr("give a rate for each year, like {{2016: 12%, 2017: 11%}}"))
        year_spec = Spec("", "year", 1900, 2300)
        by_year = {year_spec.read(year): self.read(item) for year, item in given.items()}
        return dict(sorted(by_year.items()))

    def __get_pydantic_core_schema__(self, source: Any, handler: GetCoreSchemaHandler) -> CoreSchema:
        """Have pydantic parse a field with this spec, before it checks the field's type, `source`."""
        if self.kind == "group":
            return handler(source)
        shape = _shape(source)
        is_optional = isinstance(source, UnionType)

        def parse(value: object) -> Any:
            if value is None and is_optional:
                return None
            if shape is list:
                return self._read_list(value)
            if shape is dict:
                return self._read_by_year(value)
            return self.read(value)

        return core_schema.no_info_before_validator_function(parse, handler(source))


def rate(label: str, usual: tuple[float, float] = (-0.02, 0.25), low: float = -0.5) -> Spec:
    """Declare a yearly rate."""
    return Spec(label, "rate", low, 1, usual)


def share(label: str, usual: tuple[float, float] | None = None, high: float = 1) -> Spec:
    """Declare a part of a whole."""
    return Spec(label, "share", 0, high, usual)


def _without_none(annotation: Any) -> Any:
    """Return `X` for `X | None`, and any other type as it is."""
    return get_args(annotation)[0] if isinstance(annotation, UnionType) else annotation


def _shape(annotation: Any) -> type | None:
    """Return `list` or `dict` for a field that holds one, and None for a single value."""
    container = get_origin(_without_none(annotation))
    return container if container in (list, dict) else None


def _as_model(annotation: Any) -> type[Model] | None:
    """Return a type if it is a model, and otherwise None."""
    return annotation if isinstance(annotation, type) and issubclass(annotation, Model) else None


def specs(model: type[BaseModel]) -> dict[str, Spec]:
    """Return the fields of a model that carry a `Spec`."""
    found = {}
    for name, declared in model.model_fields.items():
        for annotation in declared.metadata:
            if isinstance(annotation, Spec):
                found[name] = annotation
    return found


def holder(model: type[BaseModel], path: str) -> tuple[type[BaseModel], str]:
    """Return the model that declares a dotted path, and the field's name there."""
    *groups, name = path.split(".")
    for key in groups:
        model = submodel(model, key) or model
    return model, name


def submodel(model: type[BaseModel], name: str) -> type[Model] | None:
    """Return the model of a nested group, or None for any other field."""
    return _as_model(model.model_fields[name].annotation)


def row_model(model: type[BaseModel], name: str) -> type[Model] | None:
    """Return the model of a table's rows, or None for any other field."""
    annotation = model.model_fields[name].annotation
    if _shape(annotation) is not list:
        return None
    (item_type,) = get_args(_without_none(annotation))
    return _as_model(item_type)


class Leaf(NamedTuple):
    """A parameter that is set as a whole: a scalar, a list, a by-year path or a table."""

    spec: Spec
    label: str  # with the label of the group that holds it
    shape: type | None  # list, dict or None
    rows: type[Model] | None


def leaves(model: type[BaseModel], prefix: str = "", heading: str = "") -> Iterator[tuple[str, Leaf]]:
    """Yield each dotted path of a model, in the order of its declaration."""
    for name, spec in specs(model).items():
        if inner := submodel(model, name):
            yield from leaves(inner, f"{prefix}{name}.", spec.label)
        else:
            label = f"{heading}: {spec.label}" if heading else spec.label
            shape = _shape(model.model_fields[name].annotation)
            yield prefix + name, Leaf(spec, label, shape, row_model(model, name))


def pick(tree: Any, path: str) -> Any:
    """Follow a dotted path through models, mappings and lists."""
    for key in path.split("."):
        if isinstance(tree, list):
            tree = tree[int(key)]
        elif isinstance(tree, Mapping):
            tree = tree[key]
        else:
            tree = getattr(tree, key)
    return tree
