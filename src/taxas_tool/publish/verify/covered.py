"""The rule of format 3: the code covers a copy of the pages, whatever versions the record claims."""

import hashlib
import io
import json
from pathlib import Path

from pypdf import PdfReader

from taxas.analysis.compare import compare
from taxas.errors import InputError
from taxas.language import Bilingual, bilingual, tr
from taxas_tool.errors import BuildError, VerifyError
from taxas_tool.files.pdf import attached_files, open_pdf
from taxas_tool.publish.build import Builder
from taxas_tool.publish.original import PAGES_FILE, with_code
from taxas_tool.publish.verify.baseline import Baseline
from taxas_tool.publish.verify.footer import footer_faults
from taxas_tool.publish.verify.overlay import misprints, overlay
from taxas_tool.publish.verify.pages import Page, read_pages
from taxas_tool.publish.verify.report import shortened
from taxas_tool.records.record import RECORD_FILE, Record

# A decimal, a percentage, or an integer with thousands separators: no page's number.
_FIGURES = r"−?\d[\d.]*(?:,\d+%?|%)|(?<![\w.])\d{1,3}(?:\.\d{3})+\b"


def unlike_record(attachment: str) -> Bilingual:
    return bilingual("attachment {name:.80} does not match the record", name=attachment)


def _pages(original: bytes, code: str, path: Path) -> list[Page]:
    name = f"{path}: {PAGES_FILE}"
    return read_pages(open_pdf(with_code(original, code), name), name)


def _labels(original: bytes) -> list[str]:
    stream = PdfReader(io.BytesIO(original)).root_object["/Labels"]
    return [str(label) for label in json.loads(stream.get_data())]  # type: ignore[attr-defined]


def baseline(record: Record, attached: dict[str, bytes], path: Path) -> Baseline:
    """Return the attached pages, if they are those that the record's code covers."""
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in attached.items() if name != RECORD_FILE}
    names = sorted(hashes.keys() | record.attached.keys())
    differing = [name for name in names if hashes.get(name) != record.attached.get(name)]
    alterations = [unlike_record(name) for name in differing]
    if PAGES_FILE in differing or PAGES_FILE not in names:
        alterations.append(bilingual("the original pages are not attached as the code covers them"))
        return Baseline([], "numbers", bilingual("Its pages were not compared."), alterations=alterations)
    original = attached[PAGES_FILE]
    pages = _pages(original, record.code, path)
    alterations += footer_faults(pages, record.code)
    not_compared = bilingual(
        "It was not made again from its inputs, so whoever made it may have written anything on its pages: set the "
        "results above beside them."
    )
    return Baseline(pages, "text", not_compared, _labels(original), alterations)


def _remake(builder: Builder, record: Record) -> bytes:
    """Make a record's PDF again, with the installed book."""
    cases = [entry.case() for entry in record.entries]
    if record.kind == "book":
        return builder.whole({case.note.slug: case for case in cases}, record)["pdf/book.pdf"]
    if record.kind == "note":
        files = builder.note(cases[0], record)
    else:
        files = builder.comparison(compare(cases[0], cases[1], result=record.result), record)
    return next(content for name, content in files.items() if name.endswith(".pdf"))


def _made_again(builder: Builder, record: Record) -> dict[str, bytes]:
    """Return the attachments of the PDF made again, or raise `VerifyError`: our own failure is never a verdict."""
    try:
        remade = _remake(builder, record.model_copy(update={"attached": {}}))
    except (BuildError, InputError, OSError) as error:
        raise VerifyError(
            tr(
                "the PDF could not be made again on this computer. This is a failure of taxas, and says nothing "
                "against the file.\n{error}",
                error=error,
            )
        ) from None
    return attached_files(open_pdf(remade, ""), "")


def _unlike_book(found: Baseline, pages: list[Page], labels: list[str], code: str) -> list[Bilingual]:
    """Name all that a baseline has and the book's pages and labels have not, in a margin too."""
    on_pages = overlay(found.pages, pages, code)
    new_labels = sorted(set(found.labels or ()) - set(labels))
    of_labels = [
        bilingual("the book gives no title or description {text}", text=shortened(label)) for label in new_labels
    ]
    return on_pages.differences + on_pages.additions + of_labels


def compare_with_book(
    found: Baseline, builder: Builder, record: Record, attached: dict[str, bytes], *, same_libraries: bool
) -> None:
    """Add to a baseline whether the installed book gives those pages from the recorded inputs.

    A code shows that pages were not changed, but anyone can calculate one. Only this shows that they are the book's.
    """
    remade = _made_again(builder, record)
    expected = _pages(remade[PAGES_FILE], record.code, Path())
    differing = [name for name in record.attached if remade.get(name) != attached[name]]
    faults = [unlike_record(name) for name in differing if name != PAGES_FILE]
    if PAGES_FILE in differing:  # perhaps by less than a pixel
        faults += _unlike_book(found, expected, _labels(remade[PAGES_FILE]), record.code)
    if same_libraries or not faults:
        found.compared = "everything"
        found.not_compared = None
        if faults:
            found.alterations += [bilingual("it is not what the book that it names makes from its inputs"), *faults]
    else:
        found.mismatches += misprints([page.text for page in found.pages], [page.text for page in expected], _FIGURES)
        found.not_compared = None
        if not found.mismatches:
            found.not_compared = bilingual(
                "The installed libraries draw it otherwise. Made again with them it has the same decimals and "
                "percentages, but its wording, plain integers and charts were compared only with what its code covers."
            )
