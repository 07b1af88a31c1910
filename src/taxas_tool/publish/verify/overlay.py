"""Compare pages with what they should be. A stamp in a margin or below the text is an addition; the rest alters."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from difflib import SequenceMatcher
from itertools import islice

import numpy as np
from scipy.ndimage import maximum_filter

from taxas.language import Bilingual, bilingual, joined
from taxas_tool.publish.verify.footer import footer, too_few_pages
from taxas_tool.publish.verify.pages import HEIGHT, SCALE, Annotation, Letter, Page, window
from taxas_tool.publish.verify.pictures import Mask, changed_pixels, original_area, redrawn_pixels
from taxas_tool.publish.verify.report import SHOWN, quoted, shortened

_WORD = r"\S+"
_NUMBER = r"−?[0-9]+(?:[.,][0-9]+)*%?"


@dataclass
class Overlay:
    """What a file has beyond the original: differences alter it, and additions do not."""

    differences: list[Bilingual] = field(default_factory=list)
    additions: list[Bilingual] = field(default_factory=list)


def _split_text(letters: list[Letter], area: Mask) -> tuple[str, str]:
    """Return the text inside an area, and outside it."""
    height, width = area.shape
    inside, outside = "", ""
    for letter in letters:
        row, column = int(SCALE * (HEIGHT - letter.y)), int(SCALE * letter.x)
        if letter.text.isspace():
            inside += letter.text
            outside += letter.text
        elif 0 <= row < height and 0 <= column < width and area[row, column]:
            inside += letter.text
        else:
            outside += letter.text
    return inside, " ".join(outside.split())


def _with_text(description: Bilingual, text: str) -> Bilingual:
    return joined([description, quoted(text)]) if text.strip() else description


def _words(texts: list[str], pattern: str) -> tuple[list[str], list[int]]:
    """Return the words of these pages that match `pattern`, and each one's page number."""
    words, page_numbers = [], []
    for number, text in enumerate(texts, 1):
        for word in re.findall(pattern, text):
            words.append(word)
            page_numbers.append(number)
    return words, page_numbers


def misprints(found: list[str], expected: list[str], pattern: str) -> Iterator[Bilingual]:
    """Name each place where the words that match `pattern` differ, spaces aside. Each text is a page's."""
    found_words, page_numbers = _words(found, pattern)
    expected_words, _ = _words(expected, pattern)
    if "".join(found_words) == "".join(expected_words):
        return
    changes = SequenceMatcher(None, found_words, expected_words).get_opcodes()
    for change, start, end, expected_start, expected_end in changes:
        if change != "equal":
            page = page_numbers[min(start, len(page_numbers) - 1)] if page_numbers else 1
            read = shortened(" ".join(found_words[start:end]))
            due = shortened(" ".join(expected_words[expected_start:expected_end]))
            yield bilingual("page {page} reads {read} where the original has {due}", page=page, read=read, due=due)


def _new_annotations(page: Page, original: Page, rewritten: bool) -> Iterator[Annotation]:
    """Yield a page's annotations, less the original's own links and the pop-ups that belong to other annotations.

    A program that scales a page may leave its links where they were.
    """
    links = [link for link in original.annotations if link.kind == "Link"]
    for annotation in page.annotations:
        alike = [link for link in links if link.kind == annotation.kind and link.text == annotation.text]
        is_original = any(rewritten or np.allclose(link.box, annotation.box, atol=0.1) for link in alike)
        if annotation.drawn or not (is_original or annotation.kind == "Popup"):
            yield annotation


def _shown_by_annotations(page: Page) -> list[Letter]:
    """Return the letters that a page's annotations draw, with every space."""
    own = {(letter.text, round(letter.x), round(letter.y)) for letter in page.letters if not letter.text.isspace()}
    return [letter for letter in page.flattened().letters if (letter.text, round(letter.x), round(letter.y)) not in own]


def _said_by(annotation: Annotation, shown: list[Letter]) -> str:
    """Return all of an annotation's text: what it holds, and what it draws."""
    left, bottom, right, top = annotation.box
    reach = 10  # points: a letter that starts outside the box may still show inside it
    drawn = ""
    for letter in shown:
        is_inside = left - reach <= letter.x <= right + reach and bottom - reach <= letter.y <= top + reach
        if is_inside or letter.text.isspace():
            drawn += letter.text
    if drawn.split() == annotation.text.split():
        return annotation.text
    return f"{annotation.text} {drawn}"


def _judge_annotations(page: Page, annotations: list[Annotation], original: Page, area: Mask, found: Overlay) -> None:
    """Add each annotation to `found`: as a difference if it touches the original's area, or else as an addition."""
    shown = _shown_by_annotations(page) if annotations else []
    for annotation in annotations:
        under = np.zeros_like(area)
        under[window(annotation.box)] = True
        if (under & area).any():
            covered, _ = _split_text(original.letters, under)
            kind = shortened(annotation.kind)
            found.differences.append(
                bilingual(
                    "page {page} has an annotation of the kind {kind} over {text}",
                    page=page.number,
                    kind=kind,
                    text=shortened(covered),
                )
            )
        elif annotation.kind == "Signature":
            found.additions.append(
                _with_text(bilingual("page {page}: a signature field", page=page.number), _said_by(annotation, shown))
            )
        else:
            found.additions.append(
                _with_text(
                    bilingual("page {page}: an annotation outside the text", page=page.number),
                    _said_by(annotation, shown),
                )
            )


def _judge_drawing(
    page: Page, changed: Mask, annotations: list[Annotation], area: Mask, stamp: str, found: Overlay
) -> None:
    """Add a page's changed pixels to `found`: as a difference inside the original's area, and as a stamp outside it."""
    annotated = np.zeros_like(area)
    for annotation in annotations:
        annotated[window(annotation.box)] = True
    if ((changed | annotated) & area).any():
        found.differences.append(
            bilingual("page {page} has the right text, but its drawing, fonts or annotations differ", page=page.number)
        )
    if annotations:
        annotated = maximum_filter(annotated, 2 * SCALE + 1)  # with the stroke of a border
    if stamp or (changed & ~area & ~annotated).any():
        found.additions.append(_with_text(bilingual("page {page}: a stamp outside the text", page=page.number), stamp))


def _compare_page(page: Page, original: Page, rewritten: bool, found: Overlay) -> str:
    """Add to `found` how a page differs from the original, and return its text less any stamp.

    Pixels tell what is seen, and letters what is searched, copied or read aloud. A program that rewrites a page may
    garble its ligatures and symbols, so there only the numbers count as text.
    """
    if page.page.get_rotation():
        found.differences.append(bilingual("page {page} was turned", page=page.number))
        return original.text
    expected = original.pixels(annotations=False)
    changed = changed_pixels(page.pixels(annotations=True), expected)
    annotations = list(_new_annotations(page, original, rewritten))
    if not changed.any() and not annotations and page.text == original.text:
        return page.text

    area = original_area(expected)
    text, stamp = _split_text(page.letters, area)
    original_text, own_margin = _split_text(original.letters, area)
    if any(misprints([text], [original_text], _NUMBER if rewritten else _WORD)):
        found.differences.append(
            bilingual("page {page}: text was changed, or set among the original's", page=page.number)
        )
        return text

    if rewritten and (changed & area).any():
        changed = redrawn_pixels(page, original, area.shape)
    _judge_drawing(page, changed, annotations, area, stamp if stamp != own_margin else "", found)
    _judge_annotations(page, annotations, original, area, found)
    return original.text


def _judge_appended(page: Page, originals: list[Page], code: str, found: Overlay) -> None:
    """Add to `found` a page that follows the originals: as an addition, unless it passes for one of them."""
    if not footer(page, code):
        notes = [annotation.text for annotation in page.annotations if annotation.kind != "Link"]
        text = " ".join([page.flattened().text if notes else page.text, *notes])
        found.additions.append(
            bilingual(
                "page {page}: an appended page, which was not checked: {text}", page=page.number, text=quoted(text)
            )
        )
        return
    for original in originals:
        if page.text.startswith(original.text):  # a stamp's text follows
            on_copy = Overlay()
            _compare_page(page, original, False, on_copy)
            if not on_copy.differences:
                found.additions += [
                    bilingual(
                        "page {page}: an appended copy of page {original}", page=page.number, original=original.number
                    ),
                    *on_copy.additions,
                ]
                return
    found.differences.append(
        bilingual("page {page} was appended, and passes for an original page, but differs from it", page=page.number)
    )


def overlay(pages: list[Page], originals: list[Page], code: str, *, rewritten: bool = False) -> Overlay:
    """Compare a file's pages with the originals, more loosely if another program has `rewritten` them."""
    found = Overlay()
    texts, original_texts = [], []
    for page, original in zip(pages, originals, strict=False):
        texts.append(_compare_page(page, original, rewritten, found))
        original_texts.append(original.text)
        if any(annotation.target > len(originals) for annotation in page.annotations):
            found.differences.append(bilingual("page {page} has a link to an appended page", page=page.number))
    changed_words = misprints(texts, original_texts, _NUMBER if rewritten else _WORD)
    found.differences = [*islice(changed_words, SHOWN), *found.differences[:SHOWN]]
    if len(pages) < len(originals):
        found.differences.append(too_few_pages(len(pages), len(originals)))
    for page in pages[len(originals) :]:
        _judge_appended(page, originals, code, found)
    return found
