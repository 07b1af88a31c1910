"""Find what is drawn over or under a page's letters, with no original to compare it with."""

import ctypes
from collections.abc import Iterator

import numpy as np
from pypdfium2 import raw

from taxas.language import Bilingual, bilingual
from taxas_tool.publish.verify.pages import Box, Letter, Page, Picture, window
from taxas_tool.publish.verify.pictures import changed_pixels
from taxas_tool.publish.verify.report import shortened

_BESIDE_A_DIGIT = 3  # points, in which a stroke would pass for a minus or a 1
_PALE = 215  # of 255: no letter is lighter than this all over


def _text_alone(page: Page) -> Picture:
    """Draw a page without its paths and images."""
    active = ctypes.c_int()
    hidden = []
    for item in page.objects():
        raw.FPDFPageObj_GetIsActive(item, active)
        if active.value and raw.FPDFPageObj_GetType(item) != raw.FPDF_PAGEOBJ_TEXT:
            raw.FPDFPageObj_SetIsActive(item, False)
            hidden.append(item)
    picture = page.pixels(annotations=False)
    for item in hidden:
        raw.FPDFPageObj_SetIsActive(item, True)
    return picture


def _box(page: Page, letter: Letter) -> Box:
    return page.placement.undo_box(page.characters.get_charbox(letter.position))


def _surroundings(letter: Letter, box: Box) -> Box:
    """Return where no path may be. A formula's digits have fraction bars beside them."""
    left, bottom, right, top = box
    if letter.text.isdigit() and b"Math" not in letter.font:
        return left - _BESIDE_A_DIGIT, bottom, right + _BESIDE_A_DIGIT, top
    return box


def _middle(box: Box) -> Box:
    """Return the part of a letter's box that no neighbour reaches."""
    left, bottom, right, top = box
    across = (right - left) / 3
    up = (top - bottom) / 3
    return left + across, bottom + up, right - across, top - up


def _is_in_picture(page: Page, letter: Letter) -> bool:
    """Tell whether a letter is part of an SVG, which Typst scales, and whose labels may lie on its shapes."""
    return not np.allclose(page.stretch(letter), 1, atol=0.001)


def _spoilt_letters(page: Page) -> Iterator[Letter]:
    """Yield each letter that has a shape or another run of text on it, or that leaves no ink."""
    whole = page.pixels(annotations=False)
    shapes = changed_pixels(whole, _text_alone(page))
    runs = np.zeros(shapes.shape, np.uint64)  # the run of text that has a letter's middle at each pixel
    for letter in page.letters:
        run = ctypes.cast(raw.FPDFText_GetTextObject(page.characters.raw, letter.position), ctypes.c_void_p).value
        if not run:  # a space or a line's end that PDFium supplies
            continue
        box = _box(page, letter)
        middle = runs[window(_middle(box))]
        if middle.any() and (middle != run).any() and b"Math" not in letter.font:
            yield letter
        elif letter.text.isalnum() or letter.text in ",.%−":
            is_hidden = letter.text.isdigit() and (whole[window(box)] >= _PALE).all()
            if is_hidden or shapes[window(_surroundings(letter, box))].any():
                yield letter
        middle[:] = run


def painted_over(page: Page, has_own_pictures: bool) -> Iterator[Bilingual]:
    """Name the text of a page that is not seen as it is read. Only an edited book has pictures with text in them."""
    spoilt = list(_spoilt_letters(page))
    if has_own_pictures:
        spoilt = [letter for letter in spoilt if not _is_in_picture(page, letter)]
    if spoilt:
        start = page.letters.index(spoilt[0])
        text = shortened(page.text[start:])
        yield bilingual(
            "page {page} has something drawn over its text, or hides it, at {text}", page=page.number, text=text
        )
