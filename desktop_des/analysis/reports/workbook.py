"""An experiment's findings as an Excel workbook. It has values only, and never a formula."""

import math
from itertools import chain, islice
from typing import Any, BinaryIO

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font
from openpyxl.utils import get_column_letter

from desktop_des.analysis.experiments.findings import Findings
from desktop_des.analysis.reports import sections
from desktop_des.analysis.reports.replication_tables import Cell, wide_table
from desktop_des.analysis.reports.sections import Fixed, Section, Share
from desktop_des.support.errors import ModelError
from desktop_des.support.plain_text import plain

_MOST_ROWS, _MOST_COLUMNS = 1_048_570, 16_384  # Excel's, less a title and heading
_MOST_DIGITS = 15
_MEASURED_ROWS, _WIDEST = 200, 90


def write_workbook(findings: Findings, file: BinaryIO) -> None:
    every = wide_table(findings)
    rows = max(findings.finished, len(findings.runs) * len(findings.responses))
    if rows > _MOST_ROWS or len(every.heading) > _MOST_COLUMNS:
        raise ModelError("These results are more than a worksheet can hold. Write a .csv file.")
    sheets = [
        *sections.sections(findings),
        sections.headline(findings),
        *([sections.failures(findings)] if findings.failed else []),
        Section("Replications", "Replications", every._replace(labels=0)),
        sections.parameters(findings),
        sections.definition(findings),
    ]
    book = Workbook(write_only=True)
    for section in sheets:
        _fill(book.create_sheet(section.name), section)
    book.save(file)


def _fill(sheet: Any, section: Section) -> None:
    heading, rows = section.table.heading, iter(section.table.rows)
    first = list(islice(rows, _MEASURED_ROWS))
    for number, column in enumerate(zip(heading, *first, strict=True), start=1):
        width = max(12 if isinstance(x, float) else len(sections.shown(x)) for x in column)
        sheet.column_dimensions[get_column_letter(number)].width = min(width + 3, _WIDEST)
    # A table that needs no explaining starts at A1, where other programs look for it.
    above = [] if section.title == section.name else [section.title, section.note, None]
    sheet.freeze_panes = f"A{len(above) + 2}"
    for line in above:
        sheet.append([_cell(sheet, line)])
    titles = [_text(sheet, title) for title in heading]
    for place, title in enumerate(titles):
        numeric = first and not isinstance(first[0][place], str)
        title.font = Font(bold=True)
        title.alignment = Alignment(horizontal="right" if numeric else "left")
    sheet.append(titles)
    for row in chain(first, rows):
        sheet.append([_cell(sheet, value) for value in row])


def _text(sheet: Any, text: str) -> Any:
    cell = WriteOnlyCell(sheet, plain(text))
    # The prefix is a style, not a character: it keeps the cell text even when it is edited.
    cell.data_type, cell.quotePrefix = "s", True
    return cell


def _cell(sheet: Any, value: Cell) -> Any:
    if value is None or value == "" or (isinstance(value, float) and math.isnan(value)):
        return None
    if isinstance(value, str):
        return _text(sheet, value)
    if math.isinf(value) if isinstance(value, float) else abs(value) >= 10**_MOST_DIGITS:
        return _text(sheet, str(value))
    if isinstance(value, Share | Fixed):
        cell = WriteOnlyCell(sheet, float(value))
        cell.number_format = f"{0:.{value.decimals}f}" if isinstance(value, Fixed) else "0.0%"
        return cell
    return float(value) if isinstance(value, float) else value
