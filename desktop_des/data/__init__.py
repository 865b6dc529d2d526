"""The one reader of people's data: text files, workbooks and pasted text."""

from desktop_des.data.choices import DataError
from desktop_des.data.reading import read_table, table_of
from desktop_des.data.table import Column, Table

__all__ = ["Column", "DataError", "Table", "read_table", "table_of"]
