"""What a method is: each note's module declares one, as `METHOD`."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Generic

from typing_extensions import TypeVar

from taxas.language import Bilingual
from taxas.methods.fields import Caution, Model

P = TypeVar("P", bound=Model, default=Any)  # a note's parameters
R = TypeVar("R", bound=Model, default=Any)  # and its results


@dataclass(frozen=True)
class Correction(Generic[P, R]):
    """A wrong result that a release mended. `verify` tells it from an alteration by calculating the old way."""

    version: str  # the first release that is right
    reason: Bilingual
    before: Callable[[P], R]


@dataclass(frozen=True)
class Derived(Generic[P]):
    """How a parameter follows from a user's table, when the user gives the table and not the parameter."""

    table: str
    replaced: tuple[str, ...]  # the parameters that the table stands in for
    value: Callable[[P], float | None]  # None without the table


@dataclass(frozen=True)
class Method(Generic[P, R]):
    """A note's inputs, its results, and the functions that work on them."""

    parameters: type[P]
    results: type[R]
    compute: Callable[[P], R]
    main: tuple[str, ...]  # the results that a summary gives in bold, in its order; the first is the headline
    closed_form: Callable[[P], Model] | None = None  # with no simulation; any field of the parameters may be an array
    cautions: Callable[[P, R], Iterable[Caution]] = lambda _parameters, _results: ()
    replaces: Mapping[str, tuple[str, ...]] = field(default_factory=dict)  # what each user's table stands in for
    corrections: tuple[Correction[P, R], ...] = ()
    unused: Callable[[P], Iterable[str]] = lambda _parameters: ()  # other paths that these values leave with no effect
    derived: Mapping[str, Derived[P]] = field(default_factory=dict)  # by the parameter's dotted path

    @property
    def headline(self) -> str:
        """The name of the result that the note is about."""
        return self.main[0]
