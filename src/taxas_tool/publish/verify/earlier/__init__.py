"""The rules for formats 1 and 2, of releases 1.0.0 and 1.1.0, whose code covers no page. No later format uses them.

Nothing in such a file says what its pages were. They are taken from the file itself, less what other programs added,
and must print the record's inputs and main results with nothing drawn over them.
"""

import contextlib
import re
from dataclasses import replace
from pathlib import Path

import pypdfium2 as pdfium
from pypdfium2 import raw

from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, joined
from taxas_tool.files.pdf import attached_files, open_pdf
from taxas_tool.publish.verify.baseline import Baseline
from taxas_tool.publish.verify.earlier import releases
from taxas_tool.publish.verify.earlier.painted import painted_over
from taxas_tool.publish.verify.earlier.printed import filing_faults, unprinted
from taxas_tool.publish.verify.footer import footer_faults, page_count
from taxas_tool.publish.verify.pages import Page, read_pages
from taxas_tool.publish.verify.report import SHOWN, shortened
from taxas_tool.publish.verify.results import Recalculation
from taxas_tool.publish.verify.rewrite import Landmark, placed, was_redrawn
from taxas_tool.records.record import RECORD_FILE, Record

_LANDMARK = Landmark(523.524, 46.327, 8, 8)  # on every page of both releases


def _first_revision(content: bytes) -> pdfium.PdfDocument:
    """Open the file as it was first saved. A signature, like any incremental update, follows the earlier bytes."""
    for end in list(re.finditer(rb"%%EOF\s*", content))[:3]:
        with contextlib.suppress(InputError):
            document = open_pdf(content[: end.end()], "")
            if RECORD_FILE in attached_files(document, ""):
                return document
    return open_pdf(content, "")


def _drop_untagged(page: Page) -> None:
    """Take from a page what Typst did not write. It tags all that it draws and every link, as PDF/UA requires."""
    # A form with no tag is a stamp, or the page itself wrapped by a stamping tool.
    for item in page.objects(enters=lambda form: raw.FPDFPageObj_GetMarkedContentID(form) < 0):
        if raw.FPDFPageObj_CountMarks(item) < 1:
            raw.FPDFPageObj_SetIsActive(item, False)
    for index, annotation in reversed(list(enumerate(page.annotations))):
        if not annotation.tagged:
            raw.FPDFPage_RemoveAnnot(page.page, index)


def _as_made(pages: list[Page], code: str) -> list[Page]:
    """Return the pages as far as the file itself tells what taxas wrote."""
    if not was_redrawn(pages):
        for page in pages:
            _drop_untagged(page)
        pages = [replace(page) for page in pages]  # to be read anew
    return [placed(page, code, _LANDMARK) for page in pages[: page_count(pages, code)]]


def _not_compared(record: Record) -> Bilingual:
    if record.entries:
        said = bilingual(
            "Its code, inputs and main results were compared with its pages. Its wording, other numbers and charts "
            "were not; caderno-de-taxas {version:.40}, with the book's source {source!s:.40}, would compare them.",
            version=record.made_by,
            source=record.software.get("source"),
        )
    else:
        said = bilingual("Its wording, numbers and charts were not compared.")
    if releases.is_released_book(record):
        return said
    edited = bilingual("Its book is not the released one, so its text may be edited even under the published code.")
    return joined([said, edited], " ")


def baseline(record: Record, results: Recalculation, content: bytes, path: Path) -> Baseline:
    """Return a file's own pages, with whatever in them is covered or contradicts its record."""
    in_file = read_pages(_first_revision(content), path)
    redrawn = was_redrawn(in_file)
    pages = _as_made(in_file, record.code)
    found = Baseline(pages, "numbers", _not_compared(record), alterations=footer_faults(pages, record.code))
    if record.made_by != releases.OF_FORMAT[record.format_version]:
        found.mismatches.append(
            bilingual(
                "format {format} is not that of release {version}",
                format=record.format_version,
                version=shortened(record.made_by),
            )
        )
    has_own_pictures = not releases.is_released_book(record)
    found.alterations += [fault for page in pages for fault in painted_over(page, has_own_pictures)][:SHOWN]
    if results.invalid:
        return found

    misprints = list(unprinted(pages, record, results.cases))
    if not redrawn:  # or its ligatures may be garbled
        misprints += filing_faults(pages, record)
    if releases.is_as_released(record):  # its wording and its results are known, so no other version explains them
        found.alterations += misprints[:SHOWN] + results.differences
    elif results.differences:  # another version's pages would at least print its own results
        found.alterations += misprints[:SHOWN]
    else:
        found.mismatches += misprints
    return found
