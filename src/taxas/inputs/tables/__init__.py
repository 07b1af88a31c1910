"""The one table reader: CSV, workbooks and JSON, as people and services save them."""

from taxas.inputs.tables.frame import read_table
from taxas.inputs.tables.options import TableOptions
from taxas.inputs.tables.table import Table

__all__ = ["Table", "TableOptions", "read_table"]
