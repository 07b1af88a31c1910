"""The sheets of an xls, xlsx or ods workbook."""

import re
from collections.abc import Iterator, Sequence
from datetime import date
from functools import cache
from io import BytesIO
from pathlib import Path
from unicodedata import normalize
from xml.etree.ElementTree import ParseError, fromstring
from zipfile import BadZipFile, ZipFile

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, PasswordError

from taxas.errors import InputError
from taxas.language import tr
from taxas.notation.hints import one_line, suggest
from taxas.notation.words import fold
from taxas_tool.files.tables.archives import ZIP
from taxas_tool.files.tables.cells import UNSAVED, Cell, Foreign, Percent
from taxas_tool.files.tables.storage import Grid, Looks, Rows
from taxas_tool.files.tables.units import FOREIGN, is_unit

SIGNATURES = (ZIP, b"\xd0\xcf\x11\xe0")  # how an xlsx or ods starts, and how an xls does
_MAX_UNPACKED = 1_000_000_000
# A cell of an xlsx sheet: some attributes, the column's letters, the row, more attributes, and the content.
CELL = re.compile(r'<(?:\w+:)?c\b([^>]*?)\br="([A-Z]+)(\d+)"([^>]*)(?<!/)>(.*?)</(?:\w+:)?c>', re.DOTALL)
_HIDDEN_ROW = re.compile(r'<(?:\w+:)?row\b(?=[^>]*\bhidden="(?:1|true)")[^>]*\br="(\d+)"')
_BUILT_IN_PERCENT = ("9", "10")  # the ids of the number formats 0% and 0.00%
# How each kind of workbook says that it counts from 1904. In an xls, the record Date1904 precedes CalcPrecision.
_XLS_1904 = re.compile(rb"\x22\x00\x02\x00\x01\x00\x0e\x00\x02\x00")
_ZIPPED_1904 = {
    "xl/workbook.xml": rb"""\bdate1904=["'](1|true)["']""",
    "content.xml": rb"""null-date\b[^>]*date-value=["']1904-01-01""",
}
_SETTINGS_BYTES = 5_000_000  # the settings come before the cells


def read_sheets(path: Path, raw: bytes, sheet: str | None, usual: Sequence[str]) -> Iterator[Grid]:
    """Yield the sheet that was asked for, else those with a `usual` name, else all of them."""
    try:
        xlsx = _open_xlsx(path, raw)
        book = CalamineWorkbook.from_filelike(BytesIO(raw))
        from_1904 = _counts_from_1904(raw)
        for name in _choose_sheets(path, book.sheet_names, sheet, usual):
            rows, looks = _read_sheet(book.get_sheet_by_name(name), xlsx)
            yield Grid(
                path,
                Rows(rows),
                range(1, len(rows) + 1),
                sheet=name if len(book.sheet_names) > 1 else None,
                hides_percent=xlsx is None,
                looks=looks,
                from_1904=from_1904,
            )
    except PasswordError:
        problem = tr("the workbook has a password; save a copy that opens without one")
        raise InputError(f"{path}: {problem}") from None
    except (CalamineError, BadZipFile, ParseError, KeyError) as error:
        problem = tr(
            "the workbook is cut off, damaged or has a password ({detail}); download or save it again", detail=error
        )
        raise InputError(f"{path}: {problem}") from None


def sheet_xml(archive: ZipFile, sheet: str) -> str:
    """Return the XML of an xlsx's sheet, which the workbook points to through a numbered relationship."""
    sheets = fromstring(archive.read("xl/workbook.xml")).iterfind("{*}sheets/*")
    entry = next(entry for entry in sheets if entry.get("name") == sheet)
    link = next(value for attribute, value in entry.attrib.items() if attribute.endswith("}id"))
    relationships = fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {item.get("Id"): item.attrib["Target"] for item in relationships}
    return archive.read("xl/" + targets[link].removeprefix("/xl/")).decode("utf-8", "replace")


@cache
def column_number(letters: str) -> int:
    """Return 0 for the column A, and 26 for AA."""
    number = 0
    for letter in letters:
        number = 26 * number + ord(letter) - ord("A") + 1
    return number - 1


def _open_xlsx(path: Path, raw: bytes) -> ZipFile | None:
    """Return an xlsx's archive, or None for another kind of workbook. Any that unpacks to too much is refused."""
    if not raw.startswith(ZIP):
        return None
    archive = ZipFile(BytesIO(raw))
    if sum(item.file_size for item in archive.infolist()) > _MAX_UNPACKED:
        problem = tr("the workbook unpacks to over 1 GB; save the one sheet needed as CSV")
        raise InputError(f"{path}: {problem}")
    return archive if "xl/workbook.xml" in archive.namelist() else None


def _counts_from_1904(raw: bytes) -> bool:
    """Tell whether a workbook's day numbers start in 1904. Calamine allows for it only in cells formatted as dates."""
    if not raw.startswith(ZIP):
        return bool(_XLS_1904.search(raw))
    archive = ZipFile(BytesIO(raw))
    for part, sign in _ZIPPED_1904.items():
        if part in archive.namelist():
            with archive.open(part) as content:
                return bool(re.search(sign, content.read(_SETTINGS_BYTES)))
    return False


def _choose_sheets(path: Path, names: list[str], asked: str | None, usual: Sequence[str]) -> list[str]:
    """Return the names of the sheets to read, whatever their case and accents, unless one is spelt just as asked."""
    if spelt := [name for name in names if one_line(name) == asked]:
        return spelt
    wanted = {fold(asked)} if asked else set(map(fold, usual))
    chosen = [name for name in names if fold(name) in wanted]
    if asked and not chosen:
        problem = tr("there is no sheet '{sheet}'.", sheet=asked)
        raise InputError(f"{path}: {problem} {suggest(asked, names)}")
    return chosen or names


def _read_sheet(sheet: CalamineSheet, xlsx: ZipFile | None) -> tuple[list[list[Cell]], Looks]:
    """Return a sheet's cells, and what it shows beyond them. Only an xlsx tells its formats and hidden rows."""
    rows = [list(map(_cell, row)) for row in sheet.to_python(skip_empty_area=False)]
    merged = _merged_cells(sheet, rows)
    if xlsx is None or not rows:
        return rows, Looks(merged)
    kinds, units = _telling_styles(xlsx)
    xml = sheet_xml(xlsx, sheet.name)
    hidden = set(map(int, _HIDDEN_ROW.findall(xml))) if "hidden=" in xml else set()
    has_errors_or_formulas = 't="e"' in xml or "f>" in xml
    labels = _restore_cells(rows, xml, kinds, units) if kinds or units or has_errors_or_formulas else {}
    return rows, Looks(merged, hidden, labels)


def _cell(value: object) -> Cell:
    """Turn one of calamine's values into a number or a text. A date loses its time."""
    if isinstance(value, date):
        return value.isoformat()[:10]
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return normalize("NFC", str(value))


def _merged_cells(sheet: CalamineSheet, rows: list[list[Cell]]) -> list[tuple[range, range]]:
    """Return the rows (from 1) and the columns (from 0) of each merged cell that has a value."""
    merged = []
    for (top, left), (bottom, right) in sheet.merged_cell_ranges or ():
        if top < len(rows) and left < len(rows[top]) and rows[top][left] != "":
            merged.append((range(top + 1, bottom + 2), range(left, right + 1)))
    return merged


def _telling_styles(archive: ZipFile) -> tuple[dict[str, type[float]], dict[str, str]]:
    """Return, by style, the kind of number that it shows (`Percent` or `Foreign`), and the unit that it writes."""
    if "xl/styles.xml" not in archive.namelist():
        return {}, {}
    styles = fromstring(archive.read("xl/styles.xml"))
    codes = {item.get("numFmtId"): item.get("formatCode", "") for item in styles.iterfind("{*}numFmts/*")}
    percent = {*_BUILT_IN_PERCENT, *(format_id for format_id, code in codes.items() if _shows_percent(code))}
    foreign = {format_id for format_id, code in codes.items() if _shows_foreign_currency(code)}
    kinds: dict[str, type[float]] = {}
    units = {}
    for number, style in enumerate(styles.iterfind("{*}cellXfs/*")):
        format_id = style.get("numFmtId")
        if format_id in foreign:
            kinds[str(number)] = Foreign
        elif unit := _unit_in_format(codes.get(format_id, "")):
            units[str(number)] = unit
        if format_id in percent:
            kinds[str(number)] = Percent
    return kinds, units


def _shows_percent(code: str) -> bool:
    """Tell whether a number format multiplies by 100. A % sign that is quoted or escaped does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_].', "", code)


def _shows_foreign_currency(code: str) -> bool:
    return "[$$" in code or bool(FOREIGN.search(code.replace("\\", "")))


def _unit_in_format(code: str) -> str:
    """Return the unit that a number format writes beside a positive number, if any."""
    for_positives = code.partition(";")[0]
    literals = re.findall(r'"([^"]*)"|\\(.)|\[\$([^\]-]*)|(R\$)', for_positives)
    written = "".join(part for groups in literals for part in groups)
    label = " ".join(written.split())
    return label if is_unit(label) else ""


def _restore_cells(
    rows: list[list[Cell]], xml: str, kinds: dict[str, type[float]], units: dict[str, str]
) -> dict[tuple[int, int], str]:
    """Put back in `rows` what calamine leaves out of an xlsx: kinds of number, errors and formulas never calculated.

    Return the unit that a cell's format writes, by its row (from 1) and its column (from 0).
    """
    labels = {}
    attributes_of = cache(lambda written: dict(re.findall(r'(\w+)="([^"]*)"', written)))
    for found in CELL.finditer(xml):
        before, letters, line, after, content = found.groups()
        row = int(line) - 1
        column = column_number(letters)
        if row >= len(rows) or column >= len(rows[row]):
            continue
        cell = rows[row][column]
        attributes = attributes_of(before + after)
        if isinstance(cell, float):
            style = attributes.get("s", "")
            if style in units:
                labels[row + 1, column] = units[style]
            if style in kinds:
                rows[row][column] = kinds[style](cell)
        elif cell == "" and attributes.get("t") not in ("str", "s", "inlineStr"):
            if stored := re.search(r"v>([^<]+)</", content):  # an error, like #DIV/0!
                rows[row][column] = stored[1]
            elif "f>" in content:
                rows[row][column] = UNSAVED
    return labels
