"""Open a PDF, and read the files attached to it."""

import pypdfium2 as pdfium

from taxas.errors import InputError
from taxas.language import tr


def open_pdf(content: bytes, name: object) -> pdfium.PdfDocument:
    """Return a PDF, which may be signed, or encrypted with no password to open it."""
    try:
        return pdfium.PdfDocument(content)
    except pdfium.PdfiumError as error:
        if error.err_code == pdfium.raw.FPDF_ERR_PASSWORD:
            raise InputError(
                tr("{file}: the PDF asks for a password; save a copy that opens without one", file=name)
            ) from None
        raise InputError(tr("{file}: not a readable PDF; download it again", file=name)) from None


def attached_files(document: pdfium.PdfDocument, name: object) -> dict[str, bytes]:
    """Return the content of each attachment, by its name."""
    try:
        attachments = [document.get_attachment(n) for n in range(document.count_attachments())]
        files = [(attachment.get_name(), bytes(attachment.get_data())) for attachment in attachments]
    except pdfium.PdfiumError:
        raise InputError(tr("{file}: its attachments cannot be read; download it again", file=name)) from None
    by_name = dict(files)
    if any(content != by_name[file] for file, content in files):
        raise InputError(tr("{file}: two different attachments have one name; get the PDF as taxas made it", file=name))
    return by_name
