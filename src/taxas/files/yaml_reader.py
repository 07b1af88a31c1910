"""Read YAML as lists, dicts and text, up to the first line that cannot be read or that YAML would misread."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, Literal

import yaml

from taxas.files.outline import PORTUGUESE_PROSE, Outline, is_prose
from taxas.files.places import Keys, Span
from taxas.language import tr

_LOADER = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_MAX_NODES = 5_000_000
_NUMBER_SIGN = re.compile(r" +#\d.*?(?=  # |$)")  # in prose, `Nota #12` goes on up to a comment that is set apart
_SPLIT_NUMBER = r"[-+−–]?[\d.]+,\d+ ?(%|p\.?p\.?)?"  # a number cut at its decimal comma
_FOLDED_NUMBER = r"(R\$ ?)?[-+]?[\d.,]+( [\d.,]+)+%?\s*"
_QUOTED_PATH = re.compile(r'"[^"\n]{1,500}\.(csv|tsv|txt|xls[xmb]?|ods|json|zip|html?|ya?ml|pdf)"', re.IGNORECASE)
_INTENDED_ESCAPE = re.compile(r"\\(\\|/|u[0-9a-fA-F]{4}|x[C-F][0-9A-F])")  # a backslash, a slash or an accented letter
# `source: BCB`, `source:BCB`, `source = BCB` or `tax_rate 30%`
_LIKE_AN_ENTRY = re.compile(r" *(?P<name>[a-z][a-z0-9_.-]*)( *[:=] *| +(?=\d[\d.,]*%?$))(?P<value>.*)")
_ALSO_WORDS = (*PORTUGUESE_PROSE, "formula")  # keys with which a line of prose may well start


@dataclass
class SlipError(Exception):
    """A line, counted from 0, at which reading stops."""

    line: int
    kind: Literal["syntax", "name", "swallowed", "value"]  # swallowed: an entry that was read as part of a text
    problem: str = ""  # with the mend; for a slip of syntax, the line's own text must tell


def split_lines(text: str) -> list[str]:
    """Split a text into lines as YAML counts them."""
    return re.split("\r\n|[\r\n\x85\u2028\u2029]", text)


def indent_of(line: str) -> int:
    """Count the spaces at the start of a line."""
    return len(line) - len(line.lstrip(" "))


def keep_backslashes(text: str) -> str:
    """Take a Windows path in double quotes as written, where YAML and JSON would read its `\\r` as a line end."""

    def escaped(found: re.Match[str]) -> str:
        path = found[0]
        has_bare_backslash = "\\" in _INTENDED_ESCAPE.sub("", path)
        return path.replace("\\", "\\\\") if has_bare_backslash else path

    return _QUOTED_PATH.sub(escaped, text) if "\\" in text else text


def _is_unquoted(node: yaml.Node) -> bool:
    return isinstance(node, yaml.ScalarNode) and not node.style


def _single_value(node: yaml.Node) -> str:
    """Return the text of a single value, and nothing for a group, a list or `null`."""
    return node.value if isinstance(node, yaml.ScalarNode) and not node.tag.endswith(":null") else ""


def _compose(text: str) -> yaml.Node | None:
    root: yaml.Node | None = yaml.compose(keep_backslashes(text), _LOADER)
    return root


def _readable_start(lines: Sequence[str], stop: int) -> tuple[yaml.Node | None, int]:
    """Return the longest run of first lines, before `stop`, that is valid YAML, and the line that follows it.

    That line is the one at fault. YAML itself may notice far later, as it does of a quote that is left open.
    """
    while True:
        try:
            return _compose("\n".join(lines[:stop]) + "\n"), stop
        except yaml.MarkedYAMLError as error:
            opened = error.context_mark.line if error.context_mark else stop
            stop = min(opened, stop - 1)


class Reading:
    """One YAML text as read: its content and the lines of each entry, or else its first slip."""

    def __init__(self, text: str, outline: Outline | None = None) -> None:
        self.lines = split_lines(text)
        self.outline = outline
        self.content: Any = None
        self.spans: dict[Keys, Span] = {}
        self.slip: SlipError | None = None
        self._nodes_left = min(_MAX_NODES, 100 * len(text) + 100)  # aliases can multiply a short file
        self._last_line = 0  # of the value that was read last
        self._accepted: set[Keys] = set()  # by the outline, with 0 for every position in a list
        self._long_texts: list[tuple[Keys, yaml.ScalarNode]] = []
        try:
            self._read_text(text)
        except SlipError as slip:
            self.slip = slip
        except RecursionError:
            self.slip = _too_many_values(self._last_line)

    def _read_text(self, text: str) -> None:
        unreadable = None
        try:
            root = _compose(text)
        except yaml.YAMLError as error:
            root, unreadable = _readable_start(self.lines, self._line_of(error))
        if root and _single_value(root):
            raise SlipError(root.start_mark.line, "syntax")
        self.content = self._read(root, ()) if root else None  # a slip further up may be the cause of the other
        for keys, node in self._long_texts:
            self._refuse_swallowed_entry(keys, node)
        if unreadable is not None:
            raise SlipError(self._cause_of(min(unreadable, len(self.lines) - 1)), "syntax")

    def _cause_of(self, unreadable: int) -> int:
        """Return the line behind an unreadable one. A group's first entry with no colon reads as the group's value."""
        if not self.spans:
            return unreadable
        keys, span = next(reversed(self.spans.items()))
        is_in_its_group = indent_of(self.lines[unreadable]) > indent_of(self.lines[span.first])
        if not span.value or is_prose(keys[-1]) or not is_in_its_group:
            return unreadable
        if isinstance(keys[-1], int) and _LIKE_AN_ENTRY.fullmatch(span.value):
            return span.first
        starts = [int(node.start_mark.line) for long_keys, node in self._long_texts if long_keys == keys]
        return starts[0] if starts and starts[0] > span.first else unreadable

    def _line_of(self, error: yaml.YAMLError) -> int:
        """Return the line at which YAML gave up, or that of the first character that it does not allow."""
        marked = getattr(error, "problem_mark", None)
        stop: int = marked.line if marked else len(self.lines)
        for index, line in enumerate(self.lines[:stop]):
            if yaml.reader.Reader.NON_PRINTABLE.search(line):
                return index
        return stop

    def _read(self, node: yaml.Node, keys: Keys) -> Any:
        self._nodes_left -= 1
        if self._nodes_left < 0:
            raise _too_many_values(node.start_mark.line)
        if isinstance(node, yaml.ScalarNode):
            return self._read_scalar(node)
        if isinstance(node, yaml.SequenceNode):
            _refuse_split_numbers(node.value)
            return [
                self._read_entry(item, (*keys, index), item.start_mark.line) for index, item in enumerate(node.value)
            ]
        return self._read_mapping(node.value, keys)

    def _read_scalar(self, node: yaml.ScalarNode) -> str | None:
        start, end = node.start_mark, node.end_mark
        self._last_line = end.line if end.column else end.line - 1
        if start.line < end.line and re.fullmatch(_FOLDED_NUMBER, node.value) and self._is_folded(node):
            # YAML joins lines with spaces, so 1 over 960 would read as 1960.
            problem = tr("there are numbers on several lines; give one value, or a list like [900, 800]")
            raise SlipError(start.line, "value", problem)
        return None if node.tag.endswith(":null") else node.value

    def _is_folded(self, node: yaml.Node) -> bool:
        """Tell whether a single value was joined from several lines."""
        lines = self.lines[node.start_mark.line : node.end_mark.line + 1]
        return len(lines) > 1 and not any(_single_value(node).strip() in line for line in lines)

    def _read_entry(self, node: yaml.Node, keys: Keys, line: int) -> Any:
        """Read the value of an entry or an item that starts at `line`, and note its lines."""
        value = _single_value(node)
        self.spans[keys] = Span(line, line, value)
        content = self._read(node, keys)
        if self._last_line > line:
            is_folded = bool(value) and not is_prose(keys[-1]) and self._is_folded(node)
            self.spans[keys] = Span(line, self._last_line, value, is_folded)
            if isinstance(node, yaml.ScalarNode):
                self._long_texts.append((keys, node))
        return content

    def _read_mapping(self, pairs: list[tuple[yaml.Node, yaml.Node]], keys: Keys) -> dict[str, Any]:
        _refuse_split_numbers([node for pair in pairs for node in pair])
        mapping = {}
        for key, item in pairs:
            line = key.start_mark.line
            if not isinstance(key, yaml.ScalarNode):
                raise SlipError(line, "syntax")
            if key.value in mapping:
                earlier = self.spans[*keys, key.value].first + 1
                problem = tr("the key '{key}' is repeated from line {line}; keep one", key=key.value, line=earlier)
                raise SlipError(line, "name", problem)
            self._check_name((*keys, key.value), item, line)
            mapping[key.value] = self._read_entry(item, (*keys, key.value), line)
            if is_prose(key.value):
                self._refuse_dropped_word(item)
                not_a_comment = _NUMBER_SIGN.match(self._from(item.end_mark))
                if not_a_comment and _is_unquoted(item):
                    mapping[key.value] = item.value + not_a_comment[0].rstrip()
        return mapping

    def _from(self, mark: Any) -> str:
        """Return the rest of a line, from one of YAML's marks on."""
        return self.lines[mark.line][mark.column :] if mark.line < len(self.lines) else ""

    def _check_name(self, keys: Keys, item: yaml.Node, line: int) -> None:
        """Refuse a name that the outline does not allow at its place."""
        in_any_row = tuple(0 if isinstance(key, int) else key for key in keys)
        if self.outline is None or in_any_row in self._accepted:
            return
        value = _single_value(item) if item.start_mark.line == line else ""  # one below may be a group's first entry
        if problem := self.outline.refusal(keys, value):
            raise SlipError(line, "name", problem)
        self._accepted.add(in_any_row)

    def _refuse_dropped_word(self, item: yaml.Node) -> None:
        """Refuse prose whose first word YAML would drop: a `!tag`, or an `&anchor` that nothing refers to."""
        found = re.match(r"!(?!!)|&(\S+)", self._from(item.start_mark))
        if not found or not _is_unquoted(item):
            return
        is_referred_to = found[1] and any(f"*{found[1]}" in line for line in self.lines)
        if not is_referred_to:
            raise SlipError(item.start_mark.line, "syntax")

    def _refuse_swallowed_entry(self, keys: Keys, node: yaml.ScalarNode) -> None:
        """Refuse a text that has taken in a line which was meant as an entry, and whose value would be lost."""
        span = self.spans[keys]
        is_quoted = node.style in ('"', "'")
        first = span.first + 2 if node.style in ("|", ">") else span.first + 1  # a block's first line is its own
        for index in range(first, span.last + 1):
            if is_quoted and indent_of(self.lines[index]) > indent_of(self.lines[span.first]):
                continue
            if self._is_next_item(self.lines[index], keys):
                raise SlipError(index, "syntax")
            if not self._is_missing_entry(self.lines[index], keys):
                continue
            if is_quoted:  # a quote was left open, and a later one closed it
                raise SlipError(span.first, "syntax")
            if index == node.start_mark.line:  # the value is nothing but a group's first entry, misspelt
                raise SlipError(index, "syntax")
            problem = tr(
                "this line would be read as part of the value of '{key}'; write it as 'name: value' at its own indent "
                "or, if it is part of that text, put the whole text in quotes",
                key=next((key for key in reversed(keys) if isinstance(key, str)), ""),
            )
            raise SlipError(index, "swallowed", problem)

    def _is_next_item(self, line: str, keys: Keys) -> bool:
        """Tell whether a line inside an item of a list looks like the list's next item."""
        is_item = isinstance(keys[-1], int) and line.lstrip().startswith("- ")
        return is_item and self.outline is not None and self.outline.knows(keys, "")

    def _is_missing_entry(self, line: str, keys: Keys) -> bool:
        """Tell whether a line looks like an entry that one of the groups around it takes, and does not have."""
        found = _LIKE_AN_ENTRY.fullmatch(line.rstrip())
        if self.outline is None or not found or found["name"] in _ALSO_WORDS:
            return False
        places = [(*keys[:depth], found["name"]) for depth in range(len(keys) + 1)]
        return any(place not in self.spans and self.outline.knows(place, found["value"]) for place in places)


def _too_many_values(line: int) -> SlipError:
    return SlipError(line, "value", tr("the file holds too many values; give long tables as CSV files"))


def _refuse_split_numbers(nodes: list[yaml.Node]) -> None:
    """Refuse a decimal comma in brackets: YAML reads `[1176,5]` as two numbers."""
    for left, right in pairwise(nodes):
        touching = right.start_mark.index == left.end_mark.index + 1
        if not (touching and _is_unquoted(left) and _is_unquoted(right)):
            continue
        number = f"{left.value},{right.value}".strip("“”‘’")
        if re.fullmatch(_SPLIT_NUMBER, number):
            problem = tr(
                '{number} is ambiguous in brackets; if it is one number, write "{number}" in straight quotes; '
                "if it is two, put a space after the comma",
                number=number,
            )
            raise SlipError(left.start_mark.line, "value", problem)
