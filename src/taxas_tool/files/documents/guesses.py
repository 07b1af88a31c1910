"""What the writer of a faulty line of YAML may have meant. Each guess is a mend, still to be tried."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from taxas.files.outline import PORTUGUESE_PROSE, PROSE, is_prose
from taxas.files.places import CURLY_QUOTES
from taxas.files.yaml_reader import indent_of
from taxas.language import tr

Lines = Sequence[str]
ENTRY = re.compile(r"""(?P<lead> *(- +)*)(?P<key>"[^"]*"|[^\s#"'\[{][^#]{0,100}?) *:( +(?P<value>.*)|$)""")
SIGNS = ("%", "*", "@", "&", "!", "`", "|", ">", ",", "- ", "? ", "[", "]", "{", "}")  # YAML's own, at a value's start
_QUOTES = ('"', "'", *CURLY_QUOTES)
_COMMENT = re.compile(r" +#(?!\d)[^\"']*$")
_WRONG_SEPARATOR = re.compile(r"(?P<name> *(- +)*\w[\w .()-]{0,100}?) *(?P<sign>:=|=|:(?=[^\s/\\])) *(?P<value>.*)")
_PROSE_IN_BRACES = re.compile(rf"\b({'|'.join(PROSE)}): +([^\"' ].*?)(?=, *[a-z_]+: | *\}})")
_CLOSERS = {"[": "]", "{": "}"}
_STEP = 2  # spaces for each level


class Guess(NamedTuple):
    """Lines to put in place of those from `start` up to `stop`."""

    problem: str  # empty for a wrong indent, whose words depend on where the line lands
    start: int
    stop: int
    lines: list[str]
    is_evident: bool = True  # from the line alone; if not, only the file's names can bear it out


def has_content(line: str) -> bool:
    """Tell whether a line is neither blank nor a comment."""
    return bool(line.strip()) and not line.lstrip().startswith("#")


def _block_end(lines: Lines, index: int, indent: int) -> int:
    """Return the line after the last of those that follow `index` with more than `indent` spaces."""
    end = index + 1
    for later in range(index + 1, len(lines)):
        if not has_content(lines[later]):
            continue
        if indent_of(lines[later]) <= indent:
            break
        end = later + 1
    return end


def _holders(lines: Lines, index: int) -> list[int]:
    """Return the line before `index` and those of the groups that hold it, innermost first."""
    found: list[int] = []
    for earlier in range(index - 1, -1, -1):
        is_outer = not found or indent_of(lines[earlier]) < indent_of(lines[found[-1]])
        if has_content(lines[earlier]) and is_outer:
            found.append(earlier)
    return found


def _split_comment(line: str) -> tuple[str, str]:
    found = _COMMENT.search(line)
    return (line[: found.start()], found[0]) if found else (line.rstrip(), "")


def _in_quotes(text: str) -> str:
    """Put a text in the quotes inside which YAML reads it as it is."""
    if '"' in text or "\\" in text:
        doubled = text.replace("'", "''")
        return f"'{doubled}'"
    return f'"{text}"'


def _without_own_quotes(text: str) -> tuple[str, str]:
    """Return the text that a faulty value was meant to hold, and what is wrong with the way it is written."""
    if text.startswith(SIGNS):
        return text, tr("a text that starts with {sign} needs quotes around it", sign=text[0])
    if not text.startswith(_QUOTES):
        return text, tr("a text that has a colon needs quotes around it")
    family = "'‘’" if text[0] in "'‘’" else '"“”„«»'
    inner = re.search(rf"(?<=\S)[{family}](?!\w)", text[1:-1])
    opens_again = re.search(rf"(?<=\s)[{family}]", text[1 : inner.end() if inner else 1])
    if inner and not opens_again:
        return text, tr("the text goes on after its closing quote, so the whole of it needs quotes")
    if text[0] in CURLY_QUOTES or text[-1] in CURLY_QUOTES:
        inside = text[1:-1] if text[-1] in family else text[1:]
        return inside, tr("curly quotes do not count as quotes; use straight ones")
    if len(text) == 1 or text[-1] not in family:
        return text[1:], tr("a quote is left open; close it")
    if "\\" in text:
        return text[1:-1], tr("a backslash has a meaning inside double quotes, so use single quotes")
    return text[1:-1], tr("the text has quotes of the same kind as those around it; use the other kind")


def _quoted_entry(lines: Lines, start: int, stop: int) -> Iterator[Guess]:
    """Guess that an entry's value, from line `start` up to `stop`, is one text."""
    entry = ENTRY.fullmatch(lines[start])
    if not entry:
        return
    depth = len(entry["lead"]) + _STEP
    heading = f"{entry['lead']}{entry['key']}:"
    parts = [entry["value"] or ""] + [line.strip() for line in lines[start + 1 : stop]]
    if re.fullmatch(r"[|>][-+]?( +#.*)? *", parts[0]):  # a block, which needs no quotes
        block = [f"{' ' * depth}{part}".rstrip() for part in parts[1:]]
        yield Guess(tr("the lines of a text must all have the same indent"), start, stop, [lines[start], *block])
        return
    if re.fullmatch(r"\|[^|]+", parts[0]):  # a block that starts too early
        block = [f"{' ' * depth}{part}".rstrip() for part in (parts[0][1:].lstrip(), *parts[1:])]
        yield Guess(tr("the text that follows | starts on the next line"), start, stop, [f"{heading} |", *block])
        return
    parts[-1], comment = _split_comment(parts[-1])
    text, problem = _without_own_quotes("\n".join(part.rstrip() for part in parts).strip())
    if not re.search(r":(\s|$)", text) and stop > start + 1 and not parts[0].startswith(SIGNS + _QUOTES):
        problem = tr("a text that goes on for several lines needs an indent on each, and no comment between them")
    quoted = _in_quotes(text).split("\n")
    if parts[0]:  # the text starts on the line of its key
        heading += f" {quoted.pop(0)}"
    mended = [heading, *(f"{' ' * depth}{line}".rstrip() for line in quoted)]
    mended[-1] += comment
    yield Guess(problem, start, stop, mended)


def _own_text(lines: Lines, index: int) -> Iterator[Guess]:
    """Guess that a line's value is a text that needs quotes."""
    entry = ENTRY.fullmatch(lines[index])
    if not entry or not entry["value"]:
        return
    value = entry["value"]
    is_not_text = value.startswith(("[", "{")) or (value.startswith(SIGNS) and not re.search("[A-Za-z]", value))
    is_faulty = value.startswith(SIGNS + _QUOTES) or re.search(":( |$)", value)
    if is_faulty and (is_prose(entry["key"]) or not is_not_text):
        yield from _quoted_entry(lines, index, _block_end(lines, index, len(entry["lead"])))


def _continued_text(lines: Lines, index: int) -> Iterator[Guess]:
    """Guess that a line goes on with the prose of an entry above it."""
    own = ENTRY.fullmatch(lines[index])
    for start in _holders(lines, index):
        entry = ENTRY.fullmatch(lines[start])
        if not entry or not is_prose(entry["key"]):
            continue
        depth = len(entry["lead"])
        is_deeper = indent_of(lines[index]) > depth
        is_a_phrase = not own or (" " in own["key"] and indent_of(lines[index]) == depth)
        if is_deeper or is_a_phrase:
            stop = _block_end(lines, index, depth)
            while stop < len(lines) and has_content(lines[stop]) and not ENTRY.fullmatch(lines[stop]):
                stop += 1
            yield from _quoted_entry(lines, start, stop)


def _reads_as_prose(lines: Lines, index: int) -> bool:
    """Tell whether a line is like `Fonte: BCB` under `reason`: a file whose keys are English has it as prose."""
    own = ENTRY.fullmatch(lines[index])
    if not own or own["key"].lower() not in PORTUGUESE_PROSE:
        return False
    return any(lines[holder].lstrip().startswith("reason:") for holder in _holders(lines, index))


def _separators(line: str) -> Iterator[tuple[str, str, bool]]:
    """Yield a line with a colon and a space after its name, what was wrong, and whether that is evident."""
    no_space = tr("put a space after the colon")
    if found := _WRONG_SEPARATOR.fullmatch(line):
        problem = no_space if found["sign"] == ":" else tr("write a colon after the name, not an equals sign")
        yield f"{found['name']}: {found['value']}".rstrip(), problem, True
    if "{" in line:
        yield re.sub(r"([{,] *\w+) *[:=] *", r"\1: ", line), tr("in braces too, write 'name: value'"), False
    if "\t" in line:
        yield line.replace("\t", " "), tr("use spaces in place of tabs"), True
    if not ENTRY.fullmatch(line):
        no_colon = tr("the colon after the name is missing")
        gaps = list(re.finditer(r"(?<=\w)(;? +|;|$)", line))
        for gap in gaps[:8]:
            yield f"{line[: gap.start()]}: {line[gap.end() :]}".rstrip(), no_colon, False


def _brackets(lines: Lines, index: int) -> Iterator[Guess]:
    """Guess that a bracket is left open, or that a text in braces needs quotes."""
    line = lines[index]
    if "{" in line:
        quoted = _PROSE_IN_BRACES.sub(lambda found: f"{found[1]}: {_in_quotes(found[2].strip(CURLY_QUOTES))}", line)
        yield Guess(tr("in braces, a text with a comma or a colon needs quotes around it"), index, index + 1, [quoted])
    stop = _block_end(lines, index, indent_of(line))
    last, comment = _split_comment(lines[stop - 1])
    missing: list[str] = []
    for bracket in re.findall(r"[\[\]{}]", " ".join([*lines[index : stop - 1], last])):
        if bracket in _CLOSERS:
            missing.insert(0, _CLOSERS[bracket])
        else:
            missing = missing[1:]
    if missing:
        closed = [*lines[index : stop - 1], last + "".join(missing) + comment]
        yield Guess(tr("a bracket is left open, which is not valid YAML; close it"), index, stop, closed)


def _two_names(lines: Lines, index: int) -> Iterator[Guess]:
    """Guess that a second colon is part of the name, or starts another entry."""
    entry = ENTRY.fullmatch(lines[index])
    if not entry or is_prose(entry["key"]) or ": " not in (entry["value"] or ""):
        return
    lead, key, rest = entry["lead"], entry["key"], entry["value"]
    margin = " " * len(lead)
    middle, _, value = rest.rpartition(": ")
    one_each = tr("write each 'name: value' on a line of its own")
    options = [(one_each, [f"{lead}{key}:", f"{margin}{' ' * _STEP}{rest}"])]
    options.append((tr("a name that has a colon needs quotes around it"), [f'{lead}"{key}: {middle}": {value}']))
    if second := re.fullmatch(r"(.+?)[,;]? +([\w.]+: .*)", rest):
        options.insert(0, (one_each, [f"{lead}{key}: {second[1]}", margin + second[2]]))
    for problem, mended in options:
        yield Guess(problem, index, index + 1, mended, is_evident=False)


def _indents(lines: Lines, index: int) -> Iterator[Guess]:
    """Guess that a line has the wrong indent: alone, with the lines under it, or with those beside it too."""
    own = indent_of(lines[index])
    holders = [lines[holder] for holder in _holders(lines, index)]
    following = [line for line in lines[index + 1 :] if has_content(line)]
    depths = [indent_of(line) for line in holders + following[:1]]
    depths += [len(line) - len(line.lstrip(" -")) for line in holders]  # beside the first key of a list's item
    depths += [indent_of(line) + _STEP for line in holders[:1]]
    stops = dict.fromkeys([index + 1, _block_end(lines, index, own), _block_end(lines, index, own - 1)])
    for stop in stops:
        for depth in dict.fromkeys([*depths, 0]):
            moved = [_moved(line, depth - own) for line in lines[index:stop]]
            yield Guess("", index, stop, moved)


def _moved(line: str, spaces: int) -> str:
    return " " * (indent_of(line) + spaces) + line.lstrip(" ") if has_content(line) else line


def guesses(lines: Lines, index: int) -> Iterator[Guess]:
    """Yield the ways to mend a faulty line, the likeliest first."""
    if _reads_as_prose(lines, index):
        yield from _continued_text(lines, index)
    yield from _two_names(lines, index)
    yield from _own_text(lines, index)
    yield from _brackets(lines, index)
    for line, problem, is_evident in _separators(lines[index]):
        respelt = [*lines[:index], line, *lines[index + 1 :]]
        yield Guess(problem, index, index + 1, [line], is_evident)
        for guess in (*_own_text(respelt, index), *_indents(respelt, index)):
            if guess.stop == index + 1:
                yield guess._replace(problem=problem, is_evident=False)
    if ENTRY.fullmatch(lines[index]) or lines[index].lstrip().startswith("- "):
        yield from _indents(lines, index)
    yield from _continued_text(lines, index)
    opening = [earlier for earlier in range(index) if has_content(lines[earlier])][:1]
    for above in dict.fromkeys(_holders(lines, index) + opening):  # the slip may be there, and show only here
        for guess in _indents(lines, above):
            yield guess._replace(is_evident=False)
