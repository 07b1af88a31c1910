"""Where a value is written, so that an error can name its line and quote it."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from taxas.errors import InputError
from taxas.language import tr

Keys = tuple[str | int, ...]  # the names, and the positions in lists, that lead to a value
CURLY_QUOTES = "“”„‘’«»"
_MOST_LINES = 5
_MOST_CHARACTERS = 200


class Span(NamedTuple):
    """The lines of one entry or item, counted from 0."""

    first: int
    last: int
    value: str = ""  # as written, if it is a single one
    is_folded: bool = False  # it is no prose, and yet YAML made it by joining lines


def numbered(lines: Sequence[str], first: int) -> str:
    """Write lines as a message shows them: each after its number, and with its own indent."""
    return "\n".join(f"{number:>5} | {line}".rstrip() for number, line in enumerate(lines, start=first + 1))


def _printable(line: str) -> str:
    """Shorten a long line, and mark any character that a terminal would obey or hide."""
    shown = "".join(letter if letter.isprintable() or letter == "\t" else "?" for letter in line[:_MOST_CHARACTERS])
    return f"{shown}..." if len(line) > _MOST_CHARACTERS else shown


@dataclass(frozen=True)
class Place:
    """A file, or a value inside it. A source with no lines, such as the flags, has only its name."""

    name: str
    lines: Sequence[str] = ()
    spans: Mapping[Keys, Span] = field(default_factory=dict)
    keys: Keys = ()

    def at(self, *keys: str | int) -> "Place":
        """Return the place of a value inside this one."""
        return replace(self, keys=self.keys + keys)

    def line(self, index: int) -> "Place":
        """Return the place of one line of the file, counted from 0."""
        return Place(self.name, self.lines, {(): Span(index, index)})

    @property
    def span(self) -> Span | None:
        """The lines of the value or, if it is not written, of the nearest entry that would hold it."""
        for length in range(len(self.keys), -1, -1):
            if span := self.spans.get(self.keys[:length]):
                return span
        return None

    def say(self, *parts: str) -> str:
        """Return a message: the file, the line's number and the parts that are not empty, and then the line itself."""
        span = self.span
        if span is None:
            return ": ".join(part for part in (self.name, *parts) if part)
        heading = tr("{file}, line {line}", file=self.name, line=span.first + 1)
        quoted = [_printable(line) for line in self.lines[span.first : span.last + 1][:_MOST_LINES]]
        message = [": ".join(part for part in (heading, *parts) if part), numbered(quoted, span.first)]
        if span.is_folded:
            message.append(tr("The indent joins these lines into one value. Line up each with others of its kind."))
        if span.value.startswith(tuple(CURLY_QUOTES)) and span.value in parts[-1]:  # they were not stripped
            message.append(tr('Curly quotes were read as part of the value. Use straight ones ("), or none.'))
        return "\n".join(message)

    def error(self, *parts: str) -> InputError:
        """Return the error whose message `say` gives."""
        return InputError(self.say(*parts))
