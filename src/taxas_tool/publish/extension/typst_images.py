"""An image for `picture` in `assets/template.typ`, at the size that the site gives it."""

import io
import re

from docutils import nodes
from PIL import Image

from taxas.language import tr
from taxas_tool.publish.typst_text import quote

_PIXEL = 0.75  # points
_POINTS = {"px": _PIXEL, "pt": 1, "pc": 12, "in": 72, "cm": 72 / 2.54, "mm": 7.2 / 2.54, "em": 10.5, "ex": 5}
_PAGE_WIDTH = 459  # the most that fits on a page, in points
_PAGE_HEIGHT = 600
_PLACE = re.compile(r' (?:d|x|y|width|height)="[^"]*"|translate\([^)]*\)')
_DECIMAL = re.compile(r"-?\d+\.\d+")


def _points(length: str | None, whole: float) -> float | None:
    """Return a length such as "4cm" or "50%" in points, where 100% is `whole`. Any unknown unit is a pixel."""
    found = re.fullmatch(r"([\d.]+) *(\w*|%)", length or "")
    if not found:
        return None
    number, unit = found.groups()
    if unit == "%":
        return float(number) * (whole / 100)
    return float(number) * _POINTS.get(unit, _PIXEL)


def _svg_size(data: bytes) -> tuple[float, float]:
    """Return the width and height that an SVG states, in points. By default it fills the line, with a height of 0."""
    tag = re.search(rb"<svg[^>]*>", data)
    attributes = tag[0].decode(errors="replace") if tag else ""
    stated = dict(re.findall(r'\s(width|height)="([^"]*)"', attributes))
    width = _points(stated.get("width"), _PAGE_WIDTH) or _PAGE_WIDTH
    height = _points(stated.get("height"), 0) or 0
    return width, height


def _steadied(svg: str) -> str:
    """Round the places in a chart of matplotlib's to a thousandth of a point. Any other picture stays as it is.

    Their last decimal can differ between systems, and the verification code covers every line that is drawn.
    """

    def rounded(number: re.Match[str]) -> str:
        return f"{float(number[0]):z.3f}"

    def with_rounded_numbers(place: re.Match[str]) -> str:
        return _DECIMAL.sub(rounded, place[0])

    return _PLACE.sub(with_rounded_numbers, svg) if '<g id="figure_1">' in svg else svg


def _bitmap_size(data: bytes) -> tuple[float, float]:
    """Return a bitmap's width and height in points."""
    try:
        with Image.open(io.BytesIO(data), formats=("PNG", "JPEG", "GIF", "WEBP")) as picture:
            return _PIXEL * picture.width, _PIXEL * picture.height
    except (OSError, Image.DecompressionBombError):
        raise ValueError(tr("This image cannot go into the PDF; save it as PNG, JPEG or SVG")) from None


def _printed_width(node: nodes.image, default_width: float, height_per_width: float) -> float:
    """Return the width that follows from the author's `width` or `height` and `scale`, cut to fit the page."""
    asked_width = _points(node.get("width"), _PAGE_WIDTH)
    asked_height = _points(node.get("height"), _PAGE_HEIGHT)
    if asked_width:
        width = asked_width
    elif asked_height and height_per_width:
        width = asked_height / height_per_width
    else:
        width = default_width
    width = width * node.get("scale", 100) / 100
    if height_per_width:
        width = min(width, _PAGE_HEIGHT / height_per_width)
    return min(width, _PAGE_WIDTH)


def _alignment(node: nodes.image) -> str:
    """Return the side of the page that an image goes to, or "none" for one that stays in its line of text."""
    if asked := node.get("align"):
        return str(asked) if asked in ("left", "center", "right") else "none"
    if isinstance(node.parent, nodes.figure):
        return "center"
    if isinstance(node.parent, nodes.TextElement):
        return "none"
    return "left"


def image(node: nodes.image, data: bytes) -> str:
    """Return the call to `picture`, or raise `ValueError` for a format that Typst cannot show."""
    is_svg = b"<svg" in data[:2000]
    if is_svg:
        width, height = _svg_size(data)
        content = quote(_steadied(data.decode(errors="replace")))
    else:
        width, height = _bitmap_size(data)
        content = f"({','.join(map(str, data))})"
    printed_width = _printed_width(node, width, height / width)
    description = quote(node.get("alt") or "Figura")
    return f"#picture(bytes({content}), {description}, {printed_width:.2f}pt, {_alignment(node)})"
