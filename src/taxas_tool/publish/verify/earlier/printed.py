"""Check that the pages of release 1.0.0 or 1.1.0 print their record's inputs and main results."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Any, NamedTuple

from taxas.cases.case import Case
from taxas.language import Bilingual, bilingual
from taxas.methods.fields import FRACTIONS, Spec, pick, specs
from taxas_tool.publish.typst_text import legible
from taxas_tool.publish.verify.earlier import releases
from taxas_tool.publish.verify.earlier.releases import MAIN_RESULTS, MAX_ROWS, TABLES
from taxas_tool.publish.verify.pages import BODY, Page
from taxas_tool.records.record import Entry, Record

# A minus stands before the currency or, in release 1.0.0, after it. "mil" is a unit only of money.
_FIGURE = re.compile(
    r"(?P<sign>−?)(?P<currency>R\$\s*)?(?P<digits>\d+(?:\.\d+)*(?:,\d+)?)"
    r"(?P<unit>%|\sp\.p\.|\s(?:m|b|tr)ilh(?:ão|ões)|(?(currency)\smil\b|))?"
)
# What a printed unit is worth in a record, where rates are fractions and money is in millions.
_SCALES = {
    "": 1,
    "%": 0.01,
    "p.p.": 0.01,
    "mil": 1e-3,
    **dict.fromkeys(("milhão", "milhões"), 1),
    **dict.fromkeys(("bilhão", "bilhões"), 1e3),
    **dict.fromkeys(("trilhão", "trilhões"), 1e6),
}
_RATE_UNITS = ("%", "p.p.")


class FigureOnPage(NamedTuple):
    """A number as a page prints it."""

    text: str
    page: int
    bold: bool
    unit: str
    readings: list[tuple[float, float]]  # each value that it may stand for, and half of its last digit

    def gives(self, value: object) -> bool:
        """Tell whether a recorded value rounds to this figure."""
        if not isinstance(value, int | float):
            return False
        float_error = 1e-12 * max(1, abs(value))
        return any(abs(value - reading) <= half_digit + float_error for reading, half_digit in self.readings)

    def misprint_of(self, name: str | Bilingual, value: object) -> Bilingual:
        """Say that this figure stands for a recorded value, and does not give it."""
        return bilingual(
            "page {page} prints {figure} for {name}, which is recorded as {value}",
            page=self.page,
            figure=self.text,
            name=name,
            value=value,
        )


def _readings(digits: str, unit: str, negative: bool) -> list[tuple[float, float]]:
    """Return each value that printed digits may stand for, with half of its last digit."""
    spellings = {digits.replace(".", "").replace(",", ".")}
    if unit in _RATE_UNITS and re.fullmatch(r"\d+\.\d+", digits):  # as the English abstract writes it
        spellings.add(digits)
    scale = _SCALES[unit]
    readings = []
    for spelling in spellings:
        value = float(spelling) * scale
        decimals = len(spelling.partition(".")[2])
        readings.append((-value if negative else value, scale * 0.5 * 10.0**-decimals))
    return readings


@dataclass(frozen=True)
class Passage:
    """Part of the body of the pages."""

    text: str
    marks: list[tuple[int, bool]]  # each letter's page, and whether it is bold

    def __getitem__(self, part: slice) -> "Passage":
        return Passage(self.text[part], self.marks[part])

    def find_in_bold(self, pattern: str) -> list[int]:
        """Return where each match starts, if it starts in bold."""
        starts = []
        for match in re.finditer(pattern, self.text):
            _, bold = self.marks[match.start()]
            if bold:
                starts.append(match.start())
        return starts

    def figures(self) -> list[FigureOnPage]:
        """Return every number in the passage, in order."""
        found = []
        for match in _FIGURE.finditer(self.text):
            sign, digits = match["sign"], match["digits"]
            spaced_unit = match["unit"] or ""
            unit = spaced_unit.strip()
            text = " ".join((sign + digits + spaced_unit).split())
            page, bold = self.marks[match.start("digits")]
            found.append(FigureOnPage(text, page, bold, unit, _readings(digits, unit, negative=bool(sign))))
        return found


class _RecordedInput(NamedTuple):
    """A number among a record's inputs."""

    path: str
    spec: Spec
    value: Any
    alone: bool  # a parameter by itself, as against an item of a list or a cell of a table


def _body(pages: list[Page]) -> Passage:
    """Return the text of the pages, less their headers and footers."""
    _, bottom, _, top = BODY
    letters, marks = [], []
    for page in pages:
        for letter in page.letters:
            if bottom < letter.y < top or letter.text.isspace():
                letters.append(letter.text)
                marks.append((page.number, letter.bold))
        letters.append("\n")
        marks.append((page.number, False))
    return Passage("".join(letters), marks)


def _numbers(tree: Any) -> Iterator[float]:
    """Yield every number in recorded data, and the total of each table's columns."""
    if isinstance(tree, int | float):
        yield tree
    elif isinstance(tree, dict):
        for item in tree.values():
            yield from _numbers(item)
    elif isinstance(tree, list):
        for item in tree:
            yield from _numbers(item)
        if tree and all(isinstance(row, dict) for row in tree):
            for column in tree[0]:
                yield sum(_numbers([row.get(column) for row in tree]))


def _opening(passage: Passage) -> Passage:
    """Cut a passage at its first numbered heading, or where its English abstract ends."""
    if headings := passage.find_in_bold(r"(?m)^\d+\. "):
        passage = passage[: headings[0]]
    if abstract := re.search(r"(?s)In English\..*?\w\.\s*\n", passage.text):
        return passage[: abstract.end()]
    return passage


def _bold_faults(
    figures: list[FigureOnPage], results: Mapping[str | Bilingual, Any], where: Bilingual
) -> Iterator[Bilingual]:
    """Name each main result that is misprinted. They are an opening's bold figures, in order."""
    bold = [figure for figure in figures if figure.bold]
    defined = {name: value for name, value in results.items() if value is not None}
    if defined and not bold:
        yield bilingual("{where} does not print {name}", where=where, name=next(iter(defined)))
    for figure, (name, value) in zip(bold, defined.items(), strict=False):
        if not figure.gives(value):
            yield figure.misprint_of(name, value)


def _summary_faults(chapter: Passage, entry: Entry, case: Case) -> Iterator[Bilingual]:
    """Name each rate or amount in a chapter's summary that is not the record's."""
    figures = [figure for figure in _opening(chapter).figures() if figure.unit]
    names = MAIN_RESULTS[entry.note]
    if case.note.data.document and entry.results.get(names[0]) is not None:
        main: dict[str | Bilingual, Any] = {f"{entry.note}.{name}": entry.results.get(name) for name in names}
        yield from _bold_faults(figures, main, bilingual("the summary of {note}", note=entry.note))
    recorded = list(_numbers([entry.parameters, entry.results]))
    for figure in figures:
        if not any(figure.gives(value) for value in recorded):
            yield bilingual(
                "page {page} prints {figure} in the summary, and the record has no such value",
                page=figure.page,
                figure=figure.text,
            )


def _table_faults(chapter: Passage, entry: Entry) -> Iterator[Bilingual]:
    """Name each cell of a chapter's tables of results that is not the record's."""
    recorded = list(_numbers([entry.parameters, entry.results]))
    for caption, pattern, result in TABLES.get(entry.note, ()):
        found = re.search(rf"Tabela \d+ – {caption}.*\n((?s:.*?))Fonte:", chapter.text)
        if found is None:
            continue
        table = chapter[found.start(1) : found.end(1)]
        for row in re.finditer(pattern, table.text, re.MULTILINE):
            for figure in table[row.start(1) : row.end(1)].figures():
                if result and not figure.gives(entry.results.get(result)):
                    yield figure.misprint_of(f"{entry.note}.{result}", entry.results.get(result))
                elif not result and not any(figure.gives(value) for value in recorded):
                    yield bilingual(
                        "page {page} prints {figure} in a table of results, and the record has no such value",
                        page=figure.page,
                        figure=figure.text,
                    )


def _emphasis_faults(chapter: Passage, entry: Entry) -> Iterator[Bilingual]:
    """Name each yearly rate that a chapter gives in bold and the record lacks. The released book has none."""
    recorded = list(_numbers([entry.parameters, entry.results]))
    for found in re.finditer(r"−?[\d.,]+%(?=\sao\sano)", chapter.text):
        for figure in chapter[found.start() : found.end()].figures():
            if figure.bold and not any(figure.gives(value) for value in recorded):
                yield bilingual(
                    "page {page} prints {figure} in bold, and the record has no such value",
                    page=figure.page,
                    figure=figure.text,
                )


def _printed_cells(path: str, columns: dict[str, Spec], rows: list[dict[str, Any]]) -> Iterator[_RecordedInput]:
    """Yield the numbers of a table that a page prints: those of its first rows, less the zeros."""
    for row in rows[:MAX_ROWS]:
        for column, cell in row.items():
            if isinstance(cell, float) and cell != 0 and column in columns:
                yield _RecordedInput(f"{path}.{column}", columns[column], cell, alone=False)


def _printed_items(path: str, spec: Spec, items: Any) -> Iterator[_RecordedInput]:
    """Yield the numbers that a page prints of a list, or of a by-year path, which shows only its ends."""
    if isinstance(items, dict):
        items = [items[min(items)], items[max(items)]]
    for item in items:
        if isinstance(item, float):
            yield _RecordedInput(path, spec, item, alone=False)


def _printed_inputs(entry: Entry, case: Case) -> Iterator[_RecordedInput]:
    """Yield each recorded input that a page prints as a number."""
    for path, leaf in case.note.leaves.items():
        try:
            value = pick(entry.parameters, path)
        except LookupError:  # added after that version
            continue
        if isinstance(value, int | float):
            yield _RecordedInput(path, leaf.spec, value, alone=True)
        elif value and leaf.rows:
            if path not in case.replaced:
                yield from _printed_cells(path, specs(leaf.rows), value)
        elif value and leaf.shape:
            yield from _printed_items(path, leaf.spec, value)


def _figures_after_name(chapter: Passage, path: str) -> list[FigureOnPage]:
    """Return the figure that follows each `(path)` in a chapter. A line may break anywhere in the name."""
    name = r"\(" + r"\s*".join(re.escape(letter) for letter in path) + r"\s*\)"
    found = []
    for match in re.finditer(name, chapter.text):
        if following := chapter[match.end() : match.end() + 60].figures():
            found.append(following[0])
    return found


def _is_among(figures: list[FigureOnPage], spec: Spec, value: float) -> bool:
    """Tell whether any figure of the right kind, a rate or not, gives a value with either sign."""
    is_rate = spec.kind in FRACTIONS
    of_its_kind = (figure for figure in figures if (figure.unit in _RATE_UNITS) == is_rate)
    return any(figure.gives(value) or figure.gives(-value) for figure in of_its_kind)


def _parameter_faults(chapter: Passage, entry: Entry, case: Case) -> Iterator[Bilingual]:
    """Name each input that a chapter misprints or lacks.

    A parameter's value follows its name in brackets. What has a table of its own is looked for anywhere.
    """
    figures = chapter.figures()
    for path, spec, value, alone in _printed_inputs(entry, case):
        named = _figures_after_name(chapter, path) if alone else []
        if named:
            if not any(figure.gives(value) for figure in named):
                yield named[0].misprint_of(f"{entry.note}.{path}", value)
        elif case.note.data.document and not _is_among(figures, spec, value):
            yield bilingual(
                "no page prints {note}.{path}, which is recorded as {value}", note=entry.note, path=path, value=value
            )


def _compared_values(entry: Entry, case: Case) -> dict[str, Any]:
    """Return the single inputs and the main results of one side of a comparison."""
    values = {given.path: given.value for given in _printed_inputs(entry, case) if given.alone}
    for name in MAIN_RESULTS[entry.note]:
        if entry.results.get(name) is not None:
            values[name] = entry.results[name]
    return values


def _comparison_faults(body: Passage, record: Record, cases: list[Case]) -> Iterator[Bilingual]:
    """Name what a comparison misprints. It opens with a result before and after, and prints each pair side by side."""
    before, after = record.entries
    result = record.result or MAIN_RESULTS[before.note][0]
    old_result, new_result = before.results.get(result), after.results.get(result)
    in_bold: dict[str | Bilingual, Any] = {
        bilingual("{result} before", result=result): old_result,
        bilingual("{result} after", result=result): new_result,
    }
    if isinstance(old_result, int | float) and isinstance(new_result, int | float):
        in_bold[bilingual("the change")] = new_result - old_result
    opening = [figure for figure in _opening(body).figures() if figure.unit or "," in figure.text]
    yield from _bold_faults(opening, in_bold, bilingual("the opening"))

    neighbours = list(pairwise(body.figures()))
    old, new = _compared_values(before, cases[0]), _compared_values(after, cases[1])
    for name in old:
        if name in new and not any(left.gives(old[name]) and right.gives(new[name]) for left, right in neighbours):
            yield bilingual(
                "no page prints {name} as recorded: {old}, then {new}", name=name, old=old[name], new=new[name]
            )


def filing_faults(pages: list[Page], record: Record) -> Iterator[Bilingual]:
    """Name each line of the filing that the cover lacks, wherever its lines break."""

    def unbroken(text: str) -> str:
        return re.sub(r"[\s-]", "", text)

    cover = unbroken(pages[0].text) if pages else ""
    for line in releases.filing_lines(record):
        if unbroken(legible(line)) not in cover:
            yield bilingual("page 1 does not print the filing as recorded: {line!r:.80}", line=line)


def _chapter_faults(chapters: list[Passage], record: Record, cases: list[Case]) -> Iterator[Bilingual]:
    """Name what each note's chapter misprints.

    Other chapters may have a summary too, so a note is matched with the best of those that could be its own.
    """
    others = max(0, len(chapters) - len(cases))
    for position, (entry, case) in enumerate(zip(record.entries, cases, strict=True)):
        candidates = chapters[position : position + others + 1]
        if not candidates:
            yield bilingual("no page has the summary of {note}", note=entry.note)
            continue
        faults = [
            [*_summary_faults(each, entry, case), *_parameter_faults(each, entry, case), *_table_faults(each, entry)]
            for each in candidates
        ]
        yield from min(faults, key=len)
        if record.kind == "note" and not releases.is_released_book(record):
            yield from _emphasis_faults(candidates[0], entry)


def _front_page_faults(front: Passage, record: Record) -> Iterator[Bilingual]:
    """Name each rate or amount in bold, before a book's first chapter, that is no note's main result."""
    main_results = []
    for entry in record.entries:
        main_results += [entry.results.get(name) for name in MAIN_RESULTS[entry.note]]
    for figure in front.figures():
        if figure.bold and figure.unit and not any(figure.gives(value) for value in main_results):
            yield bilingual(
                "page {page} prints {figure} in bold, and no main result is recorded so",
                page=figure.page,
                figure=figure.text,
            )


def unprinted(pages: list[Page], record: Record, cases: list[Case]) -> Iterator[Bilingual]:
    """Name each input and main result that the pages do not print as it is recorded."""
    body = _body(pages)
    if record.kind == "comparison":
        yield from _comparison_faults(body, record, cases)
        return
    starts = body.find_in_bold(r"Resumo\.")
    chapters = [body[start:end] for start, end in pairwise([*starts, len(body.text)])]
    yield from _chapter_faults(chapters, record, cases)
    if record.kind == "book" and starts:
        yield from _front_page_faults(body[: starts[0]], record)
