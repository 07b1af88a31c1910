"""An entry of the bibliography, written by ABNT NBR 6023."""

import re

from pybtex.backends import markdown
from pybtex.database import Entry, Person
from pybtex.richtext import HRef, Tag, Text

from taxas.display.blocks import escape

_PLACE_IN_JOURNAL = {"volume": "v.", "number": "n.", "pages": "p."}


def _without_braces(text: str) -> str:
    r"""Return a field without its braces, and without the backslash of an escaped sign (`\%`)."""
    return re.sub(r"[{}]|\\(?=[$&%#_])", "", text)


def _without_tex(text: str) -> str:
    r"""Return a field as plain text, with its accents (`\c{c}`) and its escaped signs (`\%`) as they are meant."""
    text = text.replace("--", "-")
    if "\\" in text:
        text = re.sub(r"\\(textit|textbf|emph|url)(?=\{)", "", text)
        text = str(Text.from_latex(re.sub(r"(?<!\\)%", r"\\%", text)))
    return _without_braces(text)


def _surname_first(person: Person) -> str:
    """Return a name as "SHARPE, William F."."""
    surname = _without_tex(" ".join(person.last_names)).upper()
    given = _without_tex(" ".join(person.first_names + person.middle_names + person.prelast_names))
    return f"{surname}, {given}" if given else surname


def format_reference(entry: Entry) -> Text:
    """Format an article, a book or a document. `organization` is the unit under a jurisdiction such as BRASIL."""
    fields = {name.lower(): _without_tex(value) for name, value in entry.fields.items() if name.lower() != "url"}
    authors = "; ".join(map(_surname_first, entry.persons.get("author", [])))
    parts: list[object] = [f"{text.rstrip('.')}. " for text in (authors, fields.get("organization")) if text]
    title = fields["title"]
    subtitle = f": {fields['subtitle']}" if "subtitle" in fields else ""
    if entry.type == "article":
        place = [f"{short} {fields[name]}" for name, short in _PLACE_IN_JOURNAL.items() if name in fields]
        issue = ", ".join([*place, fields["year"]])
        parts += [f"{title}{subtitle}. ", Tag("strong", fields["journal"]), f", {issue}."]
    else:
        imprint = f"{fields.get('address', '[S. l.]')}: {fields.get('publisher', '[s. n.]')}, {fields['year']}"
        parts.append(Tag("strong", title) if authors else title)
        parts.append(f"{subtitle}. {imprint}.")
    if "note" in fields:
        parts.append(f" {fields['note']}.")
    if "url" in entry.fields:
        url = _without_braces(entry.fields["url"]).removeprefix("\\url")  # its `--` and `~` are not TeX's
        parts += [" Disponível em: ", HRef(url, url), "."]
    return Text(*parts)


class _Markdown(markdown.Backend):  # type: ignore[misc]
    r"""Writes a reference in Markdown. pybtex's own escaping would make a formula, `\(WACC\)`, of "(WACC)"."""

    def format_str(self, text: str) -> str:
        return escape(text)


def reference_markdown(entry: Entry) -> str:
    """Return a formatted reference as Markdown."""
    return str(format_reference(entry).render(_Markdown()))
