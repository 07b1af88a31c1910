"""What an exported workbook keeps out of sight, so that it reads back as the very case that it was made from."""

import base64
import json
import zlib
from collections.abc import Iterable
from typing import Annotated, Any

from taxas.errors import InputError
from taxas.files.documents import validate
from taxas.language import tr
from taxas.methods.fields import Model
from taxas_tool.records.edition import readable

NAME = "export_record"  # of the cells that hold it
# Since release 1.2.0, a workbook also has these names.
PREVIEW = "main_results"  # of the results above the parameters
FILING_PREFIX = "filing_"  # with a field of the filing after it, of that field's cells
_CELL_LENGTH = 30_000  # characters; a spreadsheet's cell holds 32,767
_MARK = "x"  # keeps a cell from starting like a formula or a number
_MAX_BYTES = 100_000_000


class ExportRecord(Model):
    """The case that a workbook was exported from, and what tells an edit from what was written."""

    format_version: Annotated[int, readable(1)] = 1
    note: str
    parameters: dict[str, Any]  # to the last digit, which a spreadsheet does not keep
    origins: dict[str, Any]
    descriptions: list[str]  # the texts of the column Origem
    formulas: list[str]  # the names whose cells all hold formulas

    def cells(self) -> list[str]:
        """Return the record, compressed, as the texts of a column of cells."""
        packed = base64.b64encode(zlib.compress(self.model_dump_json().encode())).decode()
        return [_MARK + packed[start : start + _CELL_LENGTH] for start in range(0, len(packed), _CELL_LENGTH)]


def unpack(cells: Iterable[str], name: object) -> ExportRecord:
    """Return the record that `ExportRecord.cells` wrote. `name` is the file, for messages."""
    try:
        packed = base64.b64decode("".join(cell.removeprefix(_MARK) for cell in cells), validate=True)
        content = json.loads(zlib.decompressobj().decompress(packed, _MAX_BYTES))
    except (ValueError, zlib.error, RecursionError):
        raise InputError(
            tr("{file}: the hidden sheet Registro was changed; copy your inputs into a new export", file=name)
        ) from None
    return validate(ExportRecord, content, tr("{file}, sheet 'Registro'", file=name))
