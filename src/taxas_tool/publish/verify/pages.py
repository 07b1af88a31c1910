"""A PDF's pages as letters, annotations and pixels, in the places that they had when taxas made them."""

import ctypes
import math
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import pypdfium2 as pdfium
from numpy.typing import NDArray
from pypdfium2 import raw

from taxas.errors import InputError
from taxas.language import tr

# In points, as in assets/template.typ. The header and the footer lie outside `BODY`.
WIDTH, HEIGHT = 595.28, 841.89
BODY = (68.0, 66.0, 527.3, 778.0)
SCALE = 2  # pixels a point
Box = tuple[float, float, float, float]  # left, bottom, right, top
Picture = NDArray[np.uint8]  # four bytes a pixel
_NOT_TEXT = (0x02, 0x0D, 0xAD, 0xFFFE)  # hyphens at a line's end, and half of CR LF


class Letter(NamedTuple):
    text: str
    x: float
    y: float
    font: bytes
    position: int  # among the characters that PDFium finds on the page

    @property
    def bold(self) -> bool:
        return b"Bold" in self.font


class Annotation(NamedTuple):
    kind: str
    box: Box
    text: str  # its contents and its value, or a link's address
    tagged: bool  # as Typst's links are
    drawn: bool  # it has an appearance or a border, as they have not
    target: int  # the page that a link leads to, or 0


class Placement(NamedTuple):
    """How another program scaled a page's drawing, across and up, and then moved it, in points."""

    across: float = 1
    up: float = 1
    right: float = 0
    rise: float = 0

    def undo(self, x: float, y: float) -> tuple[float, float]:
        return (x - self.right) / self.across, (y - self.rise) / self.up

    def undo_box(self, box: Box) -> Box:
        left, bottom, right, top = box
        return *self.undo(left, bottom), *self.undo(right, top)


def _string(handle: Any, key: bytes) -> str:
    """Return the whole of a string or a name in an annotation's dictionary."""
    size = raw.FPDFAnnot_GetStringValue(handle, key, None, 0)
    buffer = (ctypes.c_ushort * (size // 2))()
    raw.FPDFAnnot_GetStringValue(handle, key, buffer, size)
    return bytes(buffer).decode("utf-16-le", "replace").rstrip("\0")


def _is_drawn(handle: Any) -> bool:
    rounding, width = ctypes.c_float(), ctypes.c_float()
    raw.FPDFAnnot_GetBorder(handle, rounding, rounding, width)
    return bool(width.value or raw.FPDFAnnot_HasKey(handle, b"AP") or raw.FPDFAnnot_HasKey(handle, b"BS"))


def _within(objects: list[Any], enters: Callable[[Any], bool]) -> Iterator[Any]:
    for item in objects:
        if raw.FPDFPageObj_GetType(item) != raw.FPDF_PAGEOBJ_FORM:
            yield item
        elif enters(item):
            count = raw.FPDFFormObj_CountObjects(item)
            yield from _within([raw.FPDFFormObj_GetObject(item, index) for index in range(count)], enters)


@dataclass(frozen=True)
class Page:
    """One page of a PDF, numbered from 1. Every place that it gives has its `placement` undone."""

    page: pdfium.PdfPage
    number: int
    placement: Placement = Placement()  # noqa: RUF009 (it is immutable)

    @property
    def is_a4(self) -> bool:
        """Whether its paper is the one that taxas gives a page."""
        return np.allclose(self.page.get_bbox(), (0, 0, WIDTH, HEIGHT), atol=0.1)

    @cached_property
    def characters(self) -> pdfium.PdfTextPage:
        return self.page.get_textpage()

    @cached_property
    def letters(self) -> list[Letter]:
        """The page's characters, in reading order."""
        text = self.characters.raw
        x, y = ctypes.c_double(), ctypes.c_double()
        font = ctypes.create_string_buffer(200)
        found = []
        for position in range(self.characters.count_chars()):
            code = raw.FPDFText_GetUnicode(text, position)
            if code > sys.maxunicode or code in _NOT_TEXT:
                continue
            raw.FPDFText_GetCharOrigin(text, position, x, y)
            named = raw.FPDFText_GetFontInfo(text, position, font, len(font), None)
            place = self.placement.undo(x.value, y.value)
            found.append(Letter(chr(code), *place, font.value if named else b"", position))
        return found

    @cached_property
    def text(self) -> str:
        return "".join(letter.text for letter in self.letters)

    def stretch(self, letter: Letter) -> tuple[float, float]:
        """Return by how much a letter is scaled from its font's size, across and up."""
        matrix = raw.FS_MATRIX()
        raw.FPDFText_GetMatrix(self.characters.raw, letter.position, matrix)
        return matrix.a / self.placement.across, matrix.d / self.placement.up

    def objects(self, enters: Callable[[Any], bool] = lambda _: True) -> Iterator[Any]:
        """Yield each run of text, path and image, also from inside the forms that `enters` accepts."""
        count = raw.FPDFPage_CountObjects(self.page)
        return _within([raw.FPDFPage_GetObject(self.page, index) for index in range(count)], enters)

    @cached_property
    def annotations(self) -> list[Annotation]:
        return [self._annotation(index) for index in range(raw.FPDFPage_GetAnnotCount(self.page))]

    def _annotation(self, index: int) -> Annotation:
        handle = raw.FPDFPage_GetAnnot(self.page, index)
        rectangle = raw.FS_RECTF()
        raw.FPDFAnnot_GetRect(handle, rectangle)
        left, right = sorted((rectangle.left, rectangle.right))
        bottom, top = sorted((rectangle.bottom, rectangle.top))
        kind = _string(handle, b"Subtype")
        if kind == "Link":
            text, target = self._link_ends(raw.FPDFAnnot_GetLink(handle))
        else:
            text = f"{_string(handle, b'Contents')} {_string(handle, b'V')}".strip()
            target = 0
        if _string(handle, b"FT") == "Sig":  # the type of a form's field
            kind = "Signature"
        box = self.placement.undo_box((left, bottom, right, top))
        tagged = bool(raw.FPDFAnnot_HasKey(handle, b"StructParent"))
        found = Annotation(kind, box, text, tagged, _is_drawn(handle), target)
        raw.FPDFPage_CloseAnnot(handle)
        return found

    def _link_ends(self, link: Any) -> tuple[str, int]:
        """Return a link's address on the web, and the number of the page that it leads to."""
        document = self.page.pdf
        action = raw.FPDFLink_GetAction(link)
        address = ctypes.create_string_buffer(raw.FPDFAction_GetURIPath(document, action, None, 0) + 1)
        raw.FPDFAction_GetURIPath(document, action, address, len(address))
        target = raw.FPDFDest_GetDestPageIndex(document, raw.FPDFLink_GetDest(document, link))
        return address.value.decode(errors="replace"), target + 1

    def flattened(self) -> "Page":
        """Return a copy in which what the annotations show is part of the page, and so can be read."""
        document = pdfium.PdfDocument.new()
        document.import_pages(self.page.pdf, [self.number - 1])
        first = document[0]
        raw.FPDFPage_Flatten(first, raw.FLAT_NORMALDISPLAY)
        first.close()
        return replace(self, page=document[0])

    def pixels(self, *, annotations: bool, scale: int = SCALE) -> Picture:
        """Draw the page on A4. What lies off its own paper stays white, since nobody sees it."""
        width, height = math.ceil(scale * WIDTH), math.ceil(scale * HEIGHT)
        bitmap = pdfium.PdfBitmap.new_native(width, height, raw.FPDFBitmap_BGRx)
        bitmap.fill_rect((255, 255, 255, 255), 0, 0, width, height)
        left, bottom, right, top = self.placement.undo_box(self.page.get_bbox())
        paper = raw.FS_RECTF(scale * left, scale * (HEIGHT - top), scale * right, scale * (HEIGHT - bottom))
        matrix = raw.FS_MATRIX(scale / self.placement.across, 0, 0, scale / self.placement.up, paper.left, paper.top)
        raw.FPDF_RenderPageBitmapWithMatrix(bitmap, self.page, matrix, paper, raw.FPDF_ANNOT if annotations else 0)
        return np.array(bitmap.to_numpy())


def window(box: Box, scale: int = SCALE) -> tuple[slice, slice]:
    """Return the rows and columns of pixels that a box covers. Rows count from the top, and points from the bottom."""

    def pixel(points: float) -> int:
        return max(0, round(scale * points))

    left, bottom, right, top = box
    return slice(pixel(HEIGHT - top), pixel(HEIGHT - bottom)), slice(pixel(left), pixel(right))


def read_pages(document: pdfium.PdfDocument, name: object) -> list[Page]:
    try:
        return [Page(page, number) for number, page in enumerate(document, 1)]
    except pdfium.PdfiumError:
        raise InputError(tr("{file}: its pages cannot be read; download it again", file=name)) from None
