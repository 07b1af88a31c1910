"""Say what is wrong with a line of YAML, and show it put right. A mend is tried before it is shown."""

import math
import re
from collections.abc import Iterator, Sequence

from taxas.errors import InputError
from taxas.files.outline import Outline
from taxas.files.places import Keys, Place, numbered
from taxas.files.yaml_reader import Reading, SlipError, indent_of
from taxas.language import tr, tr_plural
from taxas_tool.files.documents.guesses import ENTRY, SIGNS, Guess, guesses, has_content

_MOST_CHARACTERS = 100_000  # of a file on which guesses are tried, since each one reads it again


class _Trial:
    """A file as it reads with one guess in place."""

    def __init__(self, guess: Guess, lines: Sequence[str], outline: Outline | None) -> None:
        self.guess = guess
        self.reading = Reading("\n".join([*lines[: guess.start], *guess.lines, *lines[guess.stop :]]), outline)
        self.added = len(guess.lines) - (guess.stop - guess.start)

    @property
    def reach(self) -> float:
        """The line of the next slip, as the file counts it now."""
        return self.reading.slip.line - self.added if self.reading.slip else math.inf

    def keys_at(self, line: int) -> Keys:
        """Return the keys of the first entry that starts on a line, or else of its item; none if nothing does."""
        starting = [keys for keys, span in self.reading.spans.items() if span.first == line]
        named = [keys for keys in starting if isinstance(keys[-1], str)]
        return next(iter(named + starting), ())

    def passes(self, slip: SlipError) -> bool:
        """Tell whether the file is now read beyond the slip and the mended lines."""
        return self.reach > max(slip.line, self.guess.stop - 1) and bool(self.keys_at(self.guess.start))

    def mends(self, slip: SlipError) -> bool:
        """Tell whether the guess passes the slip, and its entries belong where they have landed."""
        if not self.passes(slip):
            return False
        guess = self.guess
        opens_a_block = guess.lines[0].endswith("|")  # whose lines are text
        added_entries = 0 if opens_a_block else max(self.added, 0)
        lines = list(range(guess.start, guess.start + added_entries + 1))
        if not guess.problem:
            if self.keys_at(slip.line):
                lines.append(slip.line)
            if self._is_stranded():
                return False
        outline = self.reading.outline
        if outline is None:
            return guess.is_evident
        return all(keys and outline.knows(keys, self.reading.spans[keys].value) for keys in map(self.keys_at, lines))

    def _is_stranded(self) -> bool:
        """Tell whether a new indent leaves the top level indented, or cuts a group in two. Nobody means either."""
        indent = indent_of(self.guess.lines[0])
        if indent and len(self.keys_at(self.guess.start)) == 1:
            return True
        next_slip = self.reading.slip
        following = self.reading.lines[self.guess.stop : next_slip.line + 1] if next_slip else []
        written = [line for line in following if has_content(line)]
        return len(written) == 1 and indent_of(written[0]) > indent

    def problem(self) -> str:
        """Say what the guess mends."""
        if self.guess.problem:
            return self.guess.problem
        spaces = indent_of(self.guess.lines[0])
        names = [key for key in self.keys_at(self.guess.start) if isinstance(key, str)]
        is_item = self.guess.lines[0].lstrip().startswith("- ")
        groups = names[:-1] if ENTRY.fullmatch(self.guess.lines[0]) or not is_item else names
        if not groups:
            return tr("the indent is wrong: this line belongs inside no other, so put no space before it")
        return tr_plural(
            "the indent is wrong: this line belongs inside '{group}', with {count} space before it",
            "the indent is wrong: this line belongs inside '{group}', with {count} spaces before it",
            spaces,
            group=groups[-1],
        )


def _unreadable(line: str) -> str:
    """Say what may be wrong with a line that no guess mends."""
    entry = ENTRY.fullmatch(line)
    value = line[entry.end("key") :].lstrip(" :") if entry else line.lstrip(" -")
    if not line.replace("\t", " ").isprintable():
        return tr("this line has an invisible character, shown here as ?; delete it, or type the line again")
    if line.startswith(("---", "...", "```")):
        return tr("a line of hyphens, points or backticks cannot stand here; delete it, or start it with #")
    if value.startswith(("[", "{")):
        return tr("what is in brackets from here on is not valid YAML; check its commas, quotes and closing brackets")
    if entry and value.startswith(SIGNS):
        return tr(
            "a value cannot start with {sign}; write a number like 4,2% or -0,5%, a list like [900, 800], "
            "and a text in quotes",
            sign=value[0],
        )
    if re.match(" *- ", line):
        return tr("a hyphen starts an item of a list; line it up with the other items under their name, or delete it")
    if entry:
        return tr("this is not valid YAML; check the line's indent, and put any text in quotes")
    return tr("expected 'name: value', with a space after the colon; a comment starts with #")


def _without_mend(slip: SlipError, trials: list[_Trial], line: str) -> str:
    """Say what is wrong with a line that no guess puts right, as when it has a second slip."""
    if slip.problem:
        return slip.problem
    evident = [trial for trial in trials if trial.guess.is_evident]
    for trial in evident:
        next_slip = trial.reading.slip
        if next_slip and next_slip.kind == "name" and next_slip.line == slip.line:
            return "; ".join(filter(None, [trial.guess.problem, next_slip.problem]))
    for trial in evident:
        if trial.guess.problem and trial.passes(slip):
            return trial.guess.problem
    return _unreadable(line)


def _trials(reading: Reading, slip: SlipError) -> Iterator[_Trial]:
    """Try each guess, until one leaves no slip in the file."""
    lines = reading.lines
    if slip.kind == "value" or sum(map(len, lines)) > _MOST_CHARACTERS:
        return
    for guess in guesses(lines, slip.line):
        if guess.lines == lines[guess.start : guess.stop]:
            continue
        trial = _Trial(guess, lines, reading.outline)
        yield trial
        if trial.reading.slip is None and trial.mends(slip):
            return


def slip_error(reading: Reading, slip: SlipError, name: str) -> InputError:
    """Return the error for a slip: its line, what is wrong and, where a guess mends it, the lines to write."""
    lines = reading.lines
    file = Place(name, lines)
    trials = list(_trials(reading, slip))
    mends = [trial for trial in trials if trial.mends(slip)]
    if not mends:
        return file.line(slip.line).error(_without_mend(slip, trials, lines[slip.line]))

    best = max(mends, key=lambda trial: trial.reach)  # the first, among equals
    guess = best.guess
    at_fault = slip.line if guess.problem else guess.start
    problem = slip.problem if slip.kind == "swallowed" else best.problem()
    message = [file.line(at_fault).say(problem), tr("Write it like this:"), numbered(guess.lines, guess.start)]
    return InputError("\n".join(message))
