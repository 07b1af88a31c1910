"""What a note's page offers beside its PDF."""

from collections.abc import Callable, Collection
from functools import cache, partial
from pathlib import Path
from typing import Any

from taxas.cases.case import Case
from taxas.cases.catalog import DATA
from taxas.display import today
from taxas.errors import InputError
from taxas.language import language, tr
from taxas_tool.files.output import to_json
from taxas_tool.publish.book import read_tree
from taxas_tool.records.filing import Filing
from taxas_tool.records.record import Record

Downloads = dict[str, Callable[[], bytes]]  # by place in the site; each is made when it is called
Cached = Callable[[str, object, Callable[[], bytes]], bytes]  # takes a name, a key and how to make the content


def injected(case: Case) -> dict[str, Any]:
    """Return what papermill injects: every input, tables included, and the origins."""
    return case.parameters.model_dump(mode="json") | {"origins": case.stated_origins()}  # type: ignore[no-any-return]


def example_tables() -> dict[str, bytes]:
    """Return the tables that show users how to lay out their own. Each is named `NOTE-TABLE`."""
    return read_tree(DATA / "examples" / "tables")


def _examples_of(name: str) -> dict[str, bytes]:
    return {file: content for file, content in example_tables().items() if file.rpartition("-")[0] == name}


def run_file_names(name: str) -> list[str]:
    """Name the documents that a run of this note may write, for a check before it starts."""
    suffixes = ("pdf", "xlsx", "ipynb", "yml", "json", "bib")
    return ["index.html", *(f"{name}.{suffix}" for suffix in suffixes), *_examples_of(name)]


def _workbook(case: Case, filing: Filing | None, cached: Cached, report: Callable[[str], None]) -> Downloads:
    """Return a case's workbook, or report that the case is too large for one: the rest is still worth having."""
    from taxas_tool.workbook import has_workbook, prepare

    name = case.note.slug
    if not has_workbook(name):
        return {}

    @cache
    def lay_out() -> Callable[[], bytes]:
        return prepare(case, filing)

    def refusal() -> bytes:
        try:
            lay_out()
        except InputError as error:
            return str(error).encode()
        return b""

    def write() -> bytes:
        write_laid_out = lay_out()
        return write_laid_out()

    key = to_json([injected(case), filing.model_dump(mode="json") if filing else None])
    if reason := cached(f"{name}.refusal", [key, language()], refusal):
        report(tr("No workbook for {note}: {reason}", note=name, reason=reason.decode()))
        return {}
    return {f"workbooks/{name}.xlsx": partial(cached, f"{name}.xlsx", key, write)}


def of_note(
    record: Record, case: Case | None, notebook: Callable[[], bytes], cached: Cached, report: Callable[[str], None]
) -> Downloads:
    """Return the downloads of a record's one note, in the order of its page. An author's own note has no case."""
    from taxas_tool.inputs.parameter_file import filing_section, parameter_file
    from taxas_tool.pages.citation import bibtex

    (name,) = record.names
    notebook_file: Downloads = {f"notebooks/{name}.ipynb": notebook}
    if case is None:
        return notebook_file | {f"citations/{name}.bib": bibtex(record, name).encode}
    files = _workbook(case, record.filing, cached, report) | notebook_file
    files[f"parameters/{name}.yml"] = (parameter_file(case) + filing_section(record.filing)).encode
    files[f"results/{name}.json"] = to_json(record.entries[0].model_dump(exclude={"origins"})).encode
    if case.note.data.document or record.status == "run":  # otherwise it is cited by the book
        files[f"citations/{name}.bib"] = bibtex(record, name).encode
    for file, content in _examples_of(name).items():
        files[f"examples/{file}"] = partial(bytes, content)
    return files


def of_estimates(book: Path, names: Collection[str], cached: Cached) -> Downloads:
    """Return the parameter file and the workbook of each stored estimate whose note is among `names`."""
    from taxas_tool.workbook import export

    files: Downloads = {}
    for slug in today.NOTES:
        stored = today.folder_in(book) / f"{slug}.yml"
        if slug not in names or not stored.is_file():
            continue
        case = today.Update.of(slug, book).current
        name = f"{slug}-{today.MONTH}"
        files[f"estimates/{name}.yml"] = stored.read_bytes
        files[f"estimates/{name}.xlsx"] = partial(
            cached, f"{name}.xlsx", to_json(injected(case)), partial(export, case)
        )
    return files
