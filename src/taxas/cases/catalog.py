"""The notes, each with its method and its published inputs."""

from dataclasses import dataclass
from functools import cache, cached_property
from importlib import import_module
from pathlib import Path
from typing import Any, Generic, Literal

from taxas.errors import InputError
from taxas.files.documents import read_mapping, validate
from taxas.language import Bilingual, tr
from taxas.methods.fields import Leaf, Model, Spec, leaves, pick, specs
from taxas.methods.method import Method, P, R
from taxas.notation.hints import suggest

PACKAGE = Path(__file__).resolve().parents[1]
BOOK = PACKAGE / "book" if (PACKAGE / "book").is_dir() else PACKAGE.parents[1]  # in a wheel, or in a checkout
DATA = BOOK / "data"


class Input(Model):
    """A default value, and its place in the source."""

    value: Any
    origin: Literal["printed", "implied", "calibrated", "illustrative", "optional"] = "printed"
    where: str
    date: str = ""  # when it differs from the note's
    exact: bool = False  # a convention or a law, not a rounded measurement
    swing: Any = None  # half of the range shown in the sensitivity section; by key, for a group

    @property
    def dated(self) -> bool:
        """Whether the value owes anything to the document, and so has its date."""
        return self.origin not in ("illustrative", "optional")


class DataFile(Model):
    """A note's file in `data/inputs/`: the document that it follows, and its default values."""

    title: str
    summary: Bilingual  # a line for the terminal
    document: str = ""  # empty for a chapter that follows no official document
    citation: str = ""
    date: str = ""
    uses: list[str] = []  # notes whose parameters this one holds as groups
    inputs: dict[str, Input]


@dataclass(frozen=True)
class Note(Generic[P, R]):
    """A chapter that calculates: its name, its data file and its method."""

    slug: str
    data: DataFile
    method: Method[P, R]

    @property
    def model(self) -> type[P]:
        """The class of the parameters."""
        return self.method.parameters

    @cached_property
    def leaves(self) -> dict[str, Leaf]:
        """The parameters, by dotted path."""
        return dict(leaves(self.model))

    @cached_property
    def outputs(self) -> dict[str, Spec]:
        """The results that are single numbers."""
        return specs(self.method.results)

    @cached_property
    def defaults(self) -> dict[str, Any]:
        """The published inputs, as plain data."""
        written = {name: entry.value for name, entry in self.data.inputs.items()}
        written |= {group(slug): load_note(slug).defaults for slug in self.data.uses}
        return validate(self.model, written, f"{self.slug}.yml").model_dump()

    def published(self, path: str) -> Input:
        """Return the data file's entry for a dotted path."""
        name, _, rest = path.partition(".")
        if name not in self.data.inputs:  # a group that holds another note's parameters
            return load_note(name.replace("_", "-")).published(rest)
        entry = self.data.inputs[name]
        return entry.model_copy(update={"date": entry.date or self.data.date})

    def exact(self, parameters: P) -> Model:
        """Return the results without any simulation, where the method has such a shortcut."""
        compute = self.method.closed_form or self.method.compute
        return compute(parameters)

    def headline(self, results: Model) -> float | None:
        """Return the note's main result, or None where it is undefined."""
        value: float | None = pick(results, self.method.headline)
        return value


def group(slug: str) -> str:
    """Return a note's name as a Python name: its module, and its group in a chapter that uses it."""
    return slug.replace("-", "_")


def slugs() -> tuple[str, ...]:
    """Return the notes' names. One that uses others comes after them."""
    return "social-discount-rate", "port-wacc", "forest-wacc", "risk-premium", "treasury-subsidy", "which-rate"


@cache
def read_data(slug: str) -> DataFile:
    """Return a note's data file, without importing its method."""
    if slug not in slugs():
        raise InputError(tr("There is no note '{name}'. {hint}", name=slug, hint=suggest(slug, slugs())))
    path = DATA / "inputs" / f"{slug}.yml"
    return validate(DataFile, read_mapping(path), path)


@cache
def load_note(slug: str) -> Note:
    """Return a note by its name, importing its method."""
    data = read_data(slug)
    module = import_module(f"taxas.methods.{group(slug)}")
    return Note(slug, data, module.METHOD)
