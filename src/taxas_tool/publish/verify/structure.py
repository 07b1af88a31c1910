"""What a PDF holds beside its pages' drawing: scripts, files, layers, signatures and labels, wherever they are."""

import contextlib
import io
import logging
from collections.abc import Collection, Iterator
from typing import Any

import numpy as np
import pypdfium2 as pdfium
from pypdf import PdfReader, PdfWriter
from pypdf.errors import PyPdfError
from pypdf.generic import DictionaryObject, IndirectObject, NameObject, StreamObject, TextStringObject
from pypdfium2 import raw

from taxas.language import Bilingual, bilingual, bilingual_plural
from taxas_tool.publish.original import LABEL_KEYS
from taxas_tool.publish.verify.overlay import Overlay
from taxas_tool.publish.verify.report import quoted, shortened

logging.getLogger("pypdf").setLevel(logging.CRITICAL)  # it comments on every slip of other programs

_HOLDS_A_FILE = ("/FileAttachment", "/Sound", "/Movie", "/Screen", "/RichMedia", "/3D")  # kinds of annotation
_SAID_BY_SIGNER = ("/Name", "/Reason", "/Location", "/ContactInfo")
_POINTS = ("/L", "/Vertices", "/InkList", "/QuadPoints", "/CL")  # from which a viewer may draw an annotation


def _entry(dictionary: DictionaryObject, key: str) -> Any:
    """Return an entry's value, wherever it is stored, or None."""
    return dictionary[key] if key in dictionary else None  # noqa: SIM401 (`get` does not follow a reference)


def _dictionaries(start: object) -> Iterator[DictionaryObject]:
    """Yield every dictionary and stream that can be reached from an object."""
    seen = set()
    waiting = [start]
    while waiting:
        item = waiting.pop()
        if isinstance(item, IndirectObject):
            if item.idnum not in seen:
                seen.add(item.idnum)
                waiting.append(item.get_object())
        elif isinstance(item, DictionaryObject):
            yield item
            waiting += item.values()
        elif isinstance(item, list):
            waiting += item


def _is_script(item: DictionaryObject) -> bool:
    is_address = str(_entry(item, "/URI")).strip().lower().startswith("javascript:")
    return is_address or "/JS" in item or "/XFA" in item or _entry(item, "/S") in ("/JavaScript", "/Launch")


def _depends_on_viewer(item: DictionaryObject) -> bool:
    """Tell whether it acts on an event, or has a stand-by picture or a rule of layers that only some viewers use."""
    if isinstance(item, StreamObject):
        return "/Ref" in item or "/Alternates" in item
    if _entry(item, "/Type") == "/OCMD":
        layers = _entry(item, "/OCGs")
        return "/VE" in item or (isinstance(layers, list) and len(layers) > 1)
    return isinstance(_entry(item, "/AA"), DictionaryObject) and len(_entry(item, "/AA")) > 0


def _coordinates(value: Any) -> Iterator[float]:
    if isinstance(value, list):
        for item in value:
            yield from _coordinates(item.get_object())
    elif isinstance(value, int | float):
        yield float(value)


def _leaves_its_box(item: DictionaryObject) -> bool:
    """Tell whether an annotation has points outside the rectangle by which it is judged."""
    if "/Rect" not in item or _entry(item, "/Subtype") == "/Link":
        return False
    corners = np.reshape(list(_coordinates(item["/Rect"])), (-1, 2))
    points = np.reshape([number for key in _POINTS for number in _coordinates(_entry(item, key))], (-1, 2))
    return bool(((points < corners.min(axis=0) - 2) | (points > corners.max(axis=0) + 2)).any())


def _files(item: DictionaryObject) -> Iterator[StreamObject]:
    """Yield the content of the files that a dictionary is, or names."""
    if isinstance(item, StreamObject) and _entry(item, "/Type") == "/EmbeddedFile":
        yield item
    for key in ("/EF", "/RF"):
        yield from (each for each in _dictionaries(_entry(item, key)) if isinstance(each, StreamObject))


def _labels(item: DictionaryObject) -> Iterator[str]:
    for key in LABEL_KEYS:
        is_told_elsewhere = key == "/Contents" and _entry(item, "/Subtype") != "/Link"  # as an annotation's text
        if isinstance(_entry(item, key), TextStringObject) and not is_told_elsewhere:
            yield str(item[key])


class Structure:
    """A PDF's objects, from a copy that PDFium saves: so they are decrypted, and are those that it draws."""

    def __init__(self, document: pdfium.PdfDocument) -> None:
        self.document = document
        copy = io.BytesIO()
        document.save(copy, flags=raw.FPDF_REMOVE_SECURITY)
        self.reader = PdfReader(copy)
        self.dictionaries = list(_dictionaries(self.reader.trailer))

    def findings(self, attached: Collection[bytes], page_count: int) -> Overlay:
        """Return what was done to the file as a whole. `attached` holds the files that are checked by name."""
        return Overlay(list(dict.fromkeys(self._differences(attached, page_count))), list(self._additions()))

    def _differences(self, attached: Collection[bytes], page_count: int) -> Iterator[Bilingual]:
        for item in self.dictionaries:
            if _is_script(item):
                yield bilingual("the file holds a script, which can change what a viewer shows")
            if _depends_on_viewer(item) or _leaves_its_box(item):
                yield bilingual("the file holds an action or a drawing that makes what is shown depend on the viewer")
            if _entry(item, "/Subtype") in _HOLDS_A_FILE:
                yield bilingual(
                    "a file is attached by an annotation of the kind {kind}", kind=shortened(str(item["/Subtype"]))
                )
            if any(file.get_data() not in attached for file in _files(item)):
                yield bilingual("a file is attached outside the list of attachments")
        if not self._opens_within(page_count):
            yield bilingual("the file is set to open on an added page, or on something else than its own pages")

    def _opens_within(self, page_count: int) -> bool:
        """Tell whether a viewer starts on one of the first pages. Only a plain jump to one of them is known to."""
        catalog = self.reader.root_object
        if "/Collection" in catalog:  # a portfolio opens on an attachment
            return False
        opening = _entry(catalog, "/OpenAction")
        if opening is None:
            return True
        if isinstance(opening, DictionaryObject):
            if _entry(opening, "/S") != "/GoTo" or "/Next" in opening:
                return False
            opening = _entry(opening, "/D")
        if not isinstance(opening, list) or not opening:
            return False
        own_pages = [page.indirect_reference for page in self.reader.pages[:page_count]]
        return opening[0] in own_pages or opening[0] in range(page_count)

    def _signatures(self) -> list[DictionaryObject]:
        fields = [item for item in self.dictionaries if _entry(item, "/FT") == "/Sig"]
        return [_entry(field, "/V") for field in fields if isinstance(_entry(field, "/V"), DictionaryObject)]

    def _additions(self) -> Iterator[Bilingual]:
        signatures = self._signatures()
        if signatures:
            yield bilingual_plural(
                "a digital signature is present and was not validated",
                "{count} digital signatures are present and were not validated",
                len(signatures),
            )
        for signature in signatures:
            said = [str(signature[key]) for key in _SAID_BY_SIGNER if key in signature]
            if any(said):
                yield bilingual("a signature says {text}", text=quoted(" ".join(said)))
        if raw.FPDF_GetSecurityHandlerRevision(self.document) >= 0:
            yield bilingual("the file is encrypted, and opens without a password")

    def new_labels(self, original: Collection[str]) -> list[Bilingual]:
        """Quote each title, bookmark, tip or description that is not among the `original` ones."""
        labels = {label for item in self.dictionaries for label in _labels(item)}
        with contextlib.suppress(PyPdfError):  # PDFium's copy of encrypted metadata cannot be read
            if metadata := self.reader.xmp_metadata:
                labels.update((metadata.dc_title or {}).values())
        known = {"".join(label.split()) for label in [*original, ""]}
        new = sorted(label for label in labels if "".join(label.split()) not in known)
        return [bilingual("a title, a bookmark or a description, {text}", text=quoted(label)) for label in new]

    def with_layers_switched(self) -> Iterator[bytes]:
        """Yield the file with every layer on, then with every layer off: a printer or a click can switch one."""
        if not any(_entry(item, "/Type") in ("/OCG", "/OCMD") for item in self.dictionaries):
            return
        writer = PdfWriter(clone_from=self.reader)
        layers = [item for item in _dictionaries(writer.root_object) if _entry(item, "/Type") == "/OCG"]
        writer.root_object.pop("/OCProperties", None)
        for state in ("/ON", "/OFF"):
            for layer in layers:
                view = DictionaryObject({NameObject("/ViewState"): NameObject(state)})
                layer[NameObject("/Usage")] = DictionaryObject({NameObject("/View"): view})
                layer.pop("/Intent", None)
            copy = io.BytesIO()
            writer.write(copy)
            yield copy.getvalue()
