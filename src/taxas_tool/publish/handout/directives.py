"""Say a MyST directive again in simpler markup: a caption in bold, a quotation, a pipe table."""

import csv
import re
from collections.abc import Callable
from dataclasses import dataclass
from textwrap import dedent

import yaml

# What the page has for a kind of thing and its name, such as "Tabela 2" for ("table", "port-series"); or "".
Lookup = Callable[[str, str], str]

_ADMONITIONS = {
    "attention": "Atenção",
    "caution": "Cuidado",
    "danger": "Perigo",
    "error": "Erro",
    "hint": "Dica",
    "important": "Importante",
    "note": "Nota",
    "seealso": "Ver também",
    "tip": "Dica",
    "warning": "Aviso",
}
_YAML_OPTIONS = re.compile(r"(?s)\A---+\n(.*?)\n---+\n")
_OPTION = re.compile(r":([\w-]+):[ \t]*(.*)\n?")


@dataclass(frozen=True)
class _Directive:
    name: str
    argument: str
    options: dict[str, str]
    body: str


def _read(name: str, argument: str, content: str) -> _Directive:
    """Part a directive's options from its body."""
    options = {}
    position = 0
    if block := _YAML_OPTIONS.match(content):
        options = dict(yaml.load(block[1], yaml.BaseLoader) or {})
        position = block.end()
    while option := _OPTION.match(content, position):
        options[option[1]] = option[2].strip().strip('"')
        position = option.end()
    return _Directive(name, argument, options, content[position:].strip("\n"))


def _bold(text: str) -> str:
    return f"**{text.strip()}**" if text.strip() else ""


def _caption(kind: str, directive: _Directive, caption: str, lookup: Lookup) -> str:
    if not caption:
        return ""
    number = lookup(kind, directive.options.get("name") or caption)
    return _bold(f"{number} – {caption}" if number else caption)


def _list_rows(body: str) -> list[list[str]]:
    """Return the cells of a list of lists, each on one line."""
    rows = re.split(r"(?m)^[*-][ \n]", dedent(body))[1:]
    return [[" ".join(cell.split()) for cell in re.split(r"(?m)^ {0,4}[*-](?: |$)", row)[1:]] for row in rows]


def _pipe_table(directive: _Directive) -> str:
    """Return the rows of a `list-table` or a `csv-table`. Markdown needs a header, which may be blank."""
    header = directive.options.get("header")
    if directive.name == "list-table":
        rows = _list_rows(directive.body)
    else:
        lines = [line for line in [header, *directive.body.splitlines()] if line]
        rows = list(csv.reader(lines, delimiter=directive.options.get("delim", ",")[0], skipinitialspace=True))
    if not rows:
        return ""
    if not header and directive.options.get("header-rows", "0") == "0":
        rows.insert(0, ["" for _ in rows[0]])
    rows.insert(1, [":--" for _ in rows[0]])
    return "\n".join("| " + " | ".join(re.sub(r"(?<!\\)\|", r"\\|", cell) for cell in row) + " |" for row in rows)


def _table(directive: _Directive, lookup: Lookup) -> list[str]:
    rows = directive.body if directive.name == "table" else _pipe_table(directive)
    return [_caption("table", directive, directive.argument, lookup), rows]


def _image(directive: _Directive, _: Lookup) -> list[str]:
    description = re.sub(r"[\[\]]", "", directive.options.get("alt", ""))
    return [f"![{description}](<{directive.argument}>)"]


def _glued(directive: _Directive, lookup: Lookup) -> list[str]:
    return [lookup("glue", directive.argument)]


def _figure(directive: _Directive, lookup: Lookup) -> list[str]:
    caption, _, legend = directive.body.partition("\n\n")
    picture = _image if directive.name == "figure" else _glued
    return [_caption("figure", directive, caption, lookup), *picture(directive, lookup), legend]


def _admonition(directive: _Directive, _: Lookup) -> list[str]:
    if directive.name in _ADMONITIONS:
        text = f"{_bold(_ADMONITIONS[directive.name])}\n\n{directive.argument}\n{directive.body}"
    else:
        text = f"{_bold(directive.argument)}\n\n{directive.body}"
    return ["\n".join(f"> {line}" for line in text.split("\n"))]


def _container(directive: _Directive, _: Lookup) -> list[str]:
    if "annex" not in directive.argument.split():
        return [directive.body]
    title, _blank, rest = directive.body.partition("\n\n")
    return [_bold(title), rest]


def _math(directive: _Directive, _: Lookup) -> list[str]:
    label = directive.options.get("label") or directive.options.get("name")
    first, *others = re.split(r"\n\s*\n", f"{directive.argument}\n{directive.body}".strip())
    return [f"$$\n{first}\n$$ ({label})" if label else f"$$\n{first}\n$$", *(f"$$\n{tex}\n$$" for tex in others)]


def _code(directive: _Directive, _: Lookup) -> list[str]:
    fence = "```" + max(re.findall("`+", directive.body), default="")
    return [_bold(directive.options.get("caption", "")), f"{fence}{directive.argument}\n{directive.body}\n{fence}"]


def _glossary(directive: _Directive, _: Lookup) -> list[str]:
    """Return a glossary, whose definitions are indented, as a list of definitions."""
    return [re.sub(r"(?m)^(\S.*)\n[ \t]+", r"\1\n: ", directive.body)]


def _looked_up(directive: _Directive, lookup: Lookup) -> list[str]:
    return [lookup(directive.name, directive.argument)]


def _bibliography(directive: _Directive, lookup: Lookup) -> list[str]:
    """Return the list of references. The directive's body names those that it holds though nothing cites them."""
    return [lookup("bibliography", " ".join(directive.body.split()))]


def _titled(directive: _Directive, _: Lookup) -> list[str]:
    return [_bold(directive.argument), directive.body]


_WRITERS: dict[str, Callable[[_Directive, Lookup], list[str]]] = {
    **dict.fromkeys(("table", "list-table", "csv-table"), _table),
    **dict.fromkeys(("figure", "glue:figure"), _figure),
    **dict.fromkeys(("glue", "glue:any", "glue:md", "glue:math"), _glued),
    **dict.fromkeys((*_ADMONITIONS, "admonition", "epigraph", "topic", "sidebar", "margin"), _admonition),
    **dict.fromkeys(("code", "code-block", "sourcecode"), _code),
    **dict.fromkeys(("taxas", "include"), _looked_up),
    **dict.fromkeys(("container", "div", "only", "raw"), _container),
    "bibliography": _bibliography,
    "image": _image,
    "math": _math,
    "glossary": _glossary,
}


def simplified(name: str, argument: str, content: str, lookup: Lookup) -> str:
    """Return a directive as MyST that does without it. One with no rule here shows its title and its body."""
    write = _WRITERS.get(name, _titled)
    return "\n\n".join(part for part in write(_read(name, argument, content), lookup) if part)
