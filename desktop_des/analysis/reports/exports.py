"""An experiment's findings as a file, for the window, the command line and Python alike."""

import csv
import io
import math
from pathlib import Path
from typing import BinaryIO

from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.reports.replication_tables import Cell, tidy_table
from desktop_des.data.inputs import refuse_to_overwrite
from desktop_des.support.disk import replacing
from desktop_des.support.errors import ModelError
from desktop_des.support.plain_text import plain
from desktop_des.support.spreadsheet import as_text

_TITLES = {".html": "Report", ".xlsx": "Excel workbook", ".csv": "Tidy CSV"}
# For a file dialog.
FILTERS = ";;".join(f"{title} (*{suffix})" for suffix, title in _TITLES.items())


def format_of(path: Path) -> str:
    suffix = path.suffix.lower()
    if suffix not in _TITLES:
        raise ModelError(
            f"Cannot tell the format of {path.name or path}. End it in .csv, .xlsx or .html."
        )
    return suffix


def export(findings: Findings, path: Path, graph_svg: bytes | None = None) -> None:
    """Raises `ModelError`, leaving `path` as it was. Only the report shows `graph_svg`."""
    suffix = format_of(path)
    refuse_to_overwrite(path, findings.model)
    with replacing(path) as file:
        if suffix == ".csv":
            _write_csv(findings, file)
        elif suffix == ".xlsx":
            from desktop_des.analysis.reports.workbook import write_workbook

            write_workbook(findings, file)
        else:
            from desktop_des.analysis.reports.web_page import report_of

            file.write(report_of(findings, graph_svg).encode())


def _write_csv(findings: Findings, file: BinaryIO) -> None:
    table = tidy_table(findings)
    text = io.TextIOWrapper(file, encoding="utf-8", newline="")
    writer = csv.writer(text)
    writer.writerow(map(_csv_cell, table.heading))
    writer.writerows(map(_csv_cell, row) for row in table.rows)
    text.detach()


def _csv_cell(cell: Cell) -> Cell:
    if isinstance(cell, str):
        return as_text(plain(cell))
    if isinstance(cell, bool):
        return int(cell)
    return None if isinstance(cell, float) and math.isnan(cell) else cell
