"""Check a PDF against its own attached inputs and pages. Only data is read from the file."""

from collections.abc import Iterator
from pathlib import Path

import pypdfium2 as pdfium
from pypdf.errors import PyPdfError

from taxas import __version__
from taxas.cases.case import Case, Layer, resolve
from taxas.errors import InputError
from taxas.files.text import decode, read_bytes
from taxas.language import Bilingual, bilingual, tr
from taxas_tool.errors import VerifyError
from taxas_tool.files.documents import parse_yaml
from taxas_tool.files.pdf import attached_files, open_pdf
from taxas_tool.files.spreadsheet import as_released_before
from taxas_tool.publish.build import Builder
from taxas_tool.publish.original import PAGES_FILE
from taxas_tool.publish.pdf import stems, tables
from taxas_tool.publish.verify import covered, earlier
from taxas_tool.publish.verify.baseline import Baseline
from taxas_tool.publish.verify.footer import footer_faults
from taxas_tool.publish.verify.overlay import Overlay, overlay
from taxas_tool.publish.verify.pages import Page, read_pages
from taxas_tool.publish.verify.report import SHOWN, Status, Verification, agreement, shortened
from taxas_tool.publish.verify.results import Recalculation, recalculate
from taxas_tool.publish.verify.rewrite import landmark, placed, rewrites
from taxas_tool.publish.verify.structure import Structure
from taxas_tool.records.record import RECORD_FILE, Record, parse_record


def _software_differences(recorded: dict[str, str], installed: dict[str, str]) -> list[Bilingual]:
    """Name each program whose version in a record is not the installed one."""
    return [
        bilingual(
            "{name:.40} {recorded!s:.40} (installed: {installed})",
            name=name,
            recorded=recorded.get(name, "-"),
            installed=installed.get(name, "-"),
        )
        for name in recorded or installed
        if recorded.get(name) != installed.get(name)
    ]


def _gives_case(parameter_file: bytes, case: Case) -> bool:
    """Tell whether an attached parameter file has a case's values. Each release words its comments in its own way."""
    try:
        layer = Layer(parse_yaml(decode(parameter_file, ""), ""), base=None)
        return resolve(case.note.slug, layer).values == case.values
    except (InputError, AttributeError):
        return False


def _attachment_faults(attached: dict[str, bytes], record: Record, cases: list[Case]) -> Iterator[Bilingual]:
    """Name each attachment that is missing, added, or does not hold the recorded inputs."""
    written = tables(record)
    if record.format_version < 3:
        written = {name: as_released_before(text) for name, text in written.items()}
    right = {name: text.encode() == attached.get(name) for name, text in written.items()}
    for stem, case in zip(stems(record), cases, strict=True):
        name = f"{stem}.yml"
        right[name] = name in attached and _gives_case(attached[name], case)
    checked_elsewhere = {RECORD_FILE, PAGES_FILE} if record.attached else {RECORD_FILE}
    for name in sorted((right.keys() | attached.keys()) - checked_elsewhere):
        if not right.get(name):
            yield covered.unlike_record(name)


def _own_note_mismatches(record: Record) -> list[Bilingual]:
    if not record.own:
        return []
    names = ", ".join(shortened(entry.note) for entry in record.own)
    return [
        bilingual(
            "{names}: an author's own note, which cannot be calculated from the installed book; ask for its notebook",
            names=names,
        )
    ]


def _placed_pages(document: pdfium.PdfDocument, originals: list[Page], code: str, path: Path) -> list[Page]:
    """Return a file's pages, each with the placement that lays it over its original."""
    pages = read_pages(document, path)
    own = [placed(page, code, landmark(original, code)) for page, original in zip(pages, originals, strict=False)]
    return own + pages[len(own) :]


def _compare_file(
    document: pdfium.PdfDocument, attached: dict[str, bytes], baseline: Baseline, code: str, path: Path
) -> tuple[Overlay, list[Bilingual]]:
    """Return what a file has beyond its baseline, and how another program rewrote it."""
    structure = Structure(document)
    originals = baseline.pages
    found = structure.findings(attached.values(), len(originals) or len(document))
    if not originals:
        return found, []
    pages = _placed_pages(document, originals, code, path)
    rewritten = rewrites(pages[: len(originals)])
    views = [pages]
    for switched in structure.with_layers_switched():
        views.append(_placed_pages(open_pdf(switched, path), originals, code, path))
    found.differences += footer_faults(pages, code)
    for view in views:
        on_pages = overlay(view, originals, code, rewritten=bool(rewritten))
        found.differences += on_pages.differences
        found.additions += [addition for addition in on_pages.additions if addition not in found.additions]
    if baseline.labels is not None:
        found.additions += structure.new_labels(baseline.labels)
    return found, rewritten


def _can_be_made_again(record: Record, installed: dict[str, str]) -> bool:
    """Tell whether a record names the installed book, which has no author's own note."""
    is_ours = record.made_by == __version__ and record.software.get("source") == installed["source"]
    return is_ours and bool(record.attached) and not record.own


def _status(*, alterations: bool, results_differ: bool, mismatches: bool, rewritten: bool, ours: bool) -> Status:
    """Return the verdict. `ours` tells that the installed release made the file, and so has its formulas."""
    if alterations or (results_differ and ours):
        return "altered"
    if results_differ or mismatches or rewritten:
        return "unconfirmed"
    return "consistent"


def _examine(builder: Builder, path: Path, content: bytes, record: Record, results: Recalculation) -> Verification:
    """Check a PDF's attachments and pages, once its results have been calculated again."""
    document = open_pdf(content, path)
    attached = attached_files(document, path)
    installed = builder.book.software(None if record.kind == "book" else record.names)
    other_software = _software_differences(record.software, installed)
    is_earlier = record.format_version < 3

    if is_earlier:
        baseline = earlier.baseline(record, results, content, path)
    else:
        baseline = covered.baseline(record, attached, path)
    found, rewritten = _compare_file(document, attached, baseline, record.code, path)
    if not results.invalid:
        found.differences += _attachment_faults(attached, record, results.cases)

    is_settled = found.differences or baseline.alterations or results.differences
    if _can_be_made_again(record, installed) and not is_settled:
        covered.compare_with_book(baseline, builder, record, attached, same_libraries=not other_software)

    alterations = found.differences + baseline.alterations
    mismatches = _own_note_mismatches(record) + baseline.mismatches
    return Verification(
        status=_status(
            alterations=bool(alterations),
            results_differ=bool(results.differences),
            mismatches=bool(mismatches),
            rewritten=bool(rewritten),
            ours=record.made_by == __version__,
        ),
        differences=list(dict.fromkeys([*results.differences, *alterations, *mismatches[:SHOWN]])),
        compared=baseline.compared,
        results=results.results,
        changed=results.changed,
        numbers=results.numbers,
        code=record.code if is_earlier or record.attached else None,
        other_version=other_software,
        results_agree=results.agree if record.entries else None,
        rewritten=rewritten,
        additions=found.additions,
        corrections=results.corrections,
        not_compared=baseline.not_compared,
    )


def verify_pdf(builder: Builder, path: Path) -> Verification:
    """Check that a PDF's results follow from the inputs that it records, and that its pages are as they were made.

    An error that leaves no verdict still gives the numbers, for the reader to set beside the pages.
    """
    content = read_bytes(path)
    record = parse_record(attached_files(open_pdf(content, path), path), path)
    results = recalculate(record)
    numbers = "\n".join([*results.numbers, agreement(results.agree if record.entries else None)])
    try:
        return _examine(builder, path, content, record, results)
    except (InputError, VerifyError) as error:
        raise type(error)(f"{error}\n{numbers}") from None
    except (PyPdfError, pdfium.PdfiumError, LookupError, ValueError, TypeError, AttributeError, RecursionError):
        problem = tr("{file}: part of it cannot be read, so it was not checked; get it again", file=path)
        raise InputError(f"{problem}\n{numbers}") from None
