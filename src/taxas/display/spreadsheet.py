"""Plain tables of values as CSV or xlsx, in which users' text stays text."""

import csv
import io
from collections.abc import Iterable, Sequence
from datetime import datetime
from typing import Any


def to_csv(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> str:
    """Return comma-separated values. Text that a spreadsheet would run as a formula gets a leading apostrophe."""
    text = io.StringIO()
    writer = csv.writer(text, lineterminator="\n")
    writer.writerow(header)
    writer.writerows([f"'{c}" if type(c) is str and c.startswith(tuple("=+-@")) else c for c in row] for row in rows)
    return text.getvalue()


def to_xlsx(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    import xlsxwriter

    content = io.BytesIO()
    with xlsxwriter.Workbook(content, {"constant_memory": True}) as workbook:
        workbook.set_properties({"created": datetime(2000, 1, 1)})  # the same rows give the same bytes
        sheet = workbook.add_worksheet("Cenários")
        sheet.freeze_panes(1, 0)
        sheet.set_column(0, len(header) - 1, 24)
        sheet.write_row(0, 0, header, workbook.add_format({"bold": True}))
        for number, row in enumerate(rows, 1):
            for column, cell in enumerate(row):
                if cell is not None:
                    (sheet.write_string if isinstance(cell, str) else sheet.write_number)(number, column, cell)
    return content.getvalue()
