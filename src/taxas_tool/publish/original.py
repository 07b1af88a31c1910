"""A PDF's original pages: a copy of all that they draw, which is attached to it and which its code covers.

The pages print the code, so the code cannot cover itself. Typst leaves a blank wherever it goes, the copy is taken with
those blanks, and they are filled afterwards. docs/verifying.md defines the format, which every later release must read.
"""

import io
import json
import re

from pypdf.generic import read_object

from taxas_tool.publish.typst_objects import REFERENCE, Objects, PdfObject, read_objects, write_objects

PAGES_FILE = "pages.pdf"
_ALPHABET = "0123456789ABCDEF-"
_UNFILLED = "0000-0000-0000"
# `code-blank` in assets/template.typ: the alphabet, in a colour that nothing else has.
_TYPST_BLANK = re.compile(
    rb"(?P<before>0\.003921569 0\.007843138 0\.011764706 scn\nBT[^\n\[]*)(?P<glyphs>\[[^\n]*\])TJ"
)
# A blank in the copy: the 14 glyphs of a code, then a comment with the glyphs of the alphabet.
_BLANK = re.compile(rb"<[0-9A-F]{56}>Tj %code ([0-9A-F]{68})\n")
# The keys of what a viewer or a screen reader says beside the pages: titles, bookmarks, tips and descriptions.
LABEL_KEYS = ("/Title", "/Author", "/Subject", "/Alt", "/ActualText", "/E", "/Contents")
_STRING_START = re.compile(rb"(?P<key>/\w+)?(?P<bracket>\(|(?<!<)<(?!<))")


def _blank(alphabet: bytes, code: str) -> bytes:
    """Return the instruction that draws a code. `alphabet` has four hexadecimal digits for each glyph."""
    glyphs = dict(zip(_ALPHABET, re.findall(b"....", alphabet), strict=True))
    return b"<%b>Tj %%code %b\n" % (b"".join(glyphs[letter] for letter in code), alphabet)


def with_code(content: bytes, code: str) -> bytes:
    """Fill every blank of the original pages, or of one of them. No byte moves, so a PDF stays valid."""
    return _BLANK.sub(lambda found: _blank(found[1], code), content)


def _opened_blank(found: re.Match[bytes]) -> bytes:
    """Turn the alphabet that Typst drew into a blank."""
    strings = read_object(io.BytesIO(found["glyphs"]), None, forced_encoding="latin-1")
    glyphs = b"".join(string.original_bytes for string in strings)  # type: ignore[attr-defined]
    return found["before"] + _blank(glyphs.hex().upper().encode(), _UNFILLED)


def _labels(objects: Objects) -> list[str]:
    """Return each text that is shown beside the pages, once."""
    labels = set()
    for item in objects.values():
        syntax = io.BytesIO(item.value)
        while found := _STRING_START.search(item.value, syntax.tell()):
            syntax.seek(found.start("bracket"))
            text = read_object(syntax, None)  # whatever its key, since a string may look like more keys
            if found["key"] and found["key"].decode() in LABEL_KEYS:
                labels.add(str(text))
    return sorted(labels)


class Compiled:
    """A PDF as Typst wrote it, with its code and two of its attachments still to come."""

    def __init__(self, pdf: bytes) -> None:
        self.objects, self.trailer = read_objects(pdf)
        (root,) = self.trailer.references(b"Root")
        self.catalog = self.objects[root]
        (tree,) = self.catalog.references(b"Pages")
        self.pages = [self.objects[number] for number in self.objects[tree].references(b"Kids")]
        self.contents: dict[int, bytes] = {}  # what each page draws, by the number of its stream
        for page in self.pages:
            (number,) = page.references(b"Contents")
            self.contents[number] = _TYPST_BLANK.sub(_opened_blank, self.objects[number].plain().stream or b"")

    def original_pages(self) -> bytes:
        """Return a PDF of the pages alone, with their links and the labels.

        It has no date, no program's name and no compression, so it is the same wherever the pages are drawn alike.
        """
        copy = {1: PdfObject(b"<</Type/Catalog/Pages 2 0 R/Labels 3 0 R>>"), 2: PdfObject(b"")}
        copy[3] = PdfObject(b"<<>>", json.dumps(_labels(self.objects)).encode())
        new_numbers: dict[int, int] = {}

        def copied(reference: re.Match[bytes]) -> bytes:
            number = int(reference[1])
            if number not in new_numbers:
                new_numbers[number] = len(copy) + 1
                item = self._plain(number)
                copy[new_numbers[number]] = item  # takes its number before the objects that it names
                copy[new_numbers[number]] = item._replace(value=REFERENCE.sub(copied, item.value))
            return b"%d 0 R" % new_numbers[number]

        kids = []
        for page in self.pages:
            entries = re.findall(rb"/(?:Resources|Contents) \d+ 0 R|/MediaBox\[.*?\]", page.value)
            drawing = REFERENCE.sub(copied, b"".join(entries))
            links = b"".join(_link(self.objects[number]) for number in page.references(b"Annots"))
            copy[len(copy) + 1] = PdfObject(b"<</Type/Page/Parent 2 0 R%b/Annots[%b]>>" % (drawing, links))
            kids.append(b"%d 0 R" % len(copy))
        copy[2] = PdfObject(b"<</Type/Pages/Count %d/Kids[%b]>>" % (len(kids), b" ".join(kids)))
        return write_objects(copy, PdfObject(b"<</Size %d/Root 1 0 R>>" % (len(copy) + 1)))

    def _plain(self, number: int) -> PdfObject:
        if number in self.contents:
            return PdfObject(b"<<>>", self.contents[number])
        return self.objects[number].plain()

    def finished(self, code: str, files: dict[str, bytes]) -> bytes:
        """Return the PDF with the code in its blanks, and with this content in the attachments of these names."""
        objects = dict(self.objects)
        for number, content in self.contents.items():
            objects[number] = objects[number].holding(with_code(content, code))
        specifications = [objects[number] for number in self.catalog.references(b"AF")]
        for name, content in files.items():
            (specification,) = [each for each in specifications if b"/UF(%b)" % name.encode() in each.value]
            (number,) = specification.references(b"UF")
            objects[number] = objects[number].holding(content)
        return write_objects(objects, self.trailer)


def _link(annotation: PdfObject) -> bytes:
    """Return a link's place on the page and its address on the web, if it has one."""
    before_its_tip = annotation.value.partition(b"/F 4/StructParent ")[0]
    entries = re.findall(rb"/Rect\[.*?\]|/A<<.*>>", before_its_tip)
    return b"<</Type/Annot/Subtype/Link/Border[0 0 0]%b>>" % b"".join(entries)
