"""Tell that another program compressed, converted or scaled a PDF, and undo the scaling so that it can be compared."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
from pypdfium2 import raw

from taxas.language import Bilingual, bilingual
from taxas_tool.publish.verify.footer import footer
from taxas_tool.publish.verify.pages import Page, Placement


class Landmark(NamedTuple):
    """The place of the footer's last digit, and its width and height as a font's size."""

    x: float
    y: float
    width: float
    height: float


def landmark(page: Page, code: str) -> Landmark | None:
    """Return a page's landmark, unless it has no footer, or one that is not upright."""
    found = footer(page, code)
    if found is None:
        return None
    digit = page.letters[found.end() - 1]
    size = raw.FPDFText_GetFontSize(page.characters.raw, digit.position)
    across, up = page.stretch(digit)
    if min(size * across, size * up) < 1:
        return None
    return Landmark(digit.x, digit.y, size * across, size * up)


def placed(page: Page, code: str, original: Landmark | None) -> Page:
    """Return a page with the placement that takes its landmark back to the `original` one."""
    found = landmark(page, code)
    if not (found and original) or np.allclose(found, original, rtol=0, atol=0.02):
        return page
    across = found.width / original.width
    up = found.height / original.height
    return replace(page, placement=Placement(across, up, found.x - across * original.x, found.y - up * original.y))


def was_redrawn(pages: list[Page]) -> bool:
    """Tell whether a program drew the pages anew, which drops the tags that Typst gives to all text."""
    return bool(pages) and all(raw.FPDFPageObj_GetMarkedContentID(item) < 0 for item in pages[0].objects())


def _scaling(page: Page) -> Bilingual | None:
    across, up, *_ = page.placement
    if abs(across - up) > 0.001:
        return bilingual(
            "pages were scaled to {across:.1%} of their width and {up:.1%} of their height", across=across, up=up
        )
    if abs(across - 1) > 0.001:
        return bilingual("pages were scaled to {percent:g}%", percent=round(100 * across, 1))
    if page.placement != Placement() or not page.is_a4:
        return bilingual("pages were moved, or put on paper of another size")
    return None


def rewrites(pages: list[Page]) -> list[Bilingual]:
    """Say each way in which a file's own pages, once `placed`, were rewritten."""
    found = [_scaling(page) for page in pages]
    if was_redrawn(pages):
        found.append(bilingual("pages were drawn anew by another program, as compressing or converting a PDF does"))
    return [rewrite for rewrite in dict.fromkeys(found) if rewrite]
