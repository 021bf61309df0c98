"""Tables in a workbook of any kind."""

import re
import zipfile
from dataclasses import replace

from ...errors import InputError
from .column import listing
from .isolated import parsed_apart
from .table import Recogniser, Table, count_numbers, find_table, marked_row
from .xlsx import damage_reported, unpacked, xlsx_tables

ZIP, COMPOUND_FILE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ODS_FORMULA = re.compile(rb"<table:table-cell\b[^<>]*\btable:formula=[^<>]*>")


def workbook_tables(data: bytes, recognise: Recogniser) -> dict[str, Table]:
    """The table on each sheet, by the sheet's name."""
    if data.startswith(ZIP):
        with damage_reported():
            copy = unpacked(data)
            archive = zipfile.ZipFile(copy)
            names = archive.namelist()
            cells = archive.read("content.xml") if "content.xml" in names else b""
        if not cells and "xl/workbook.bin" not in names:
            _refuse_other_archives(names)
            return xlsx_tables(copy, recognise)
        if any(b"value-type" not in cell for cell in _ODS_FORMULA.findall(cells)):
            raise InputError("a formula has no saved result: open the workbook and save it again")
        data = copy.getvalue()
    sheets = parsed_apart("spreadsheet", data, "the workbook")
    return {name: _table(cells, recognise) for name, cells in sheets.items()}


def _refuse_other_archives(names: list[str]) -> None:
    if not any(name.startswith("xl/") for name in names):
        kinds = {"word/": "a Word document", "ppt/": "a PowerPoint file", ".npy": "a NumPy archive"}
        found = (kind for mark, kind in kinds.items() if any(mark in name for name in names))
        raise InputError(f"the file is {next(found, 'a ZIP archive')}, not a workbook")


def _table(cells: list[list[str]], recognise: Recogniser) -> Table:
    rows = [marked_row(number, texts) for number, texts in enumerate(cells, 1)]
    table = find_table(filter(None, rows), recognise)
    first = next((row.number for row in rows if row and count_numbers(row)), len(rows))
    # Calamine gives an error such as #DIV/0! as an empty cell.
    if blank := [str(at) for at, row in enumerate(rows, 1) if row is None and at > first]:
        table.notes.append(f"Rows skipped, being empty or holding only errors: {listing(blank)}.")
    return replace(table, hides_percent=True)
