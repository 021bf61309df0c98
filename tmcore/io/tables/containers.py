"""From the bytes of any supported file to its one table."""

import contextlib
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ... import checks
from ...errors import InputError, Question
from ..disk import check_size
from .column import listing
from .decoding import decode
from .delimited import text_table
from .foreign import refuse_foreign
from .import_options import ElementOptions, TableOptions
from .matlab import matlab_tables
from .table import Recogniser, Table
from .workbooks import COMPOUND_FILE, ZIP, workbook_tables


@contextlib.contextmanager
def errors_naming(filename: str) -> Iterator[None]:
    """Put the file's name or format, if it has one, in front of any error."""
    try:
        yield
    except InputError as error:
        message = f"{filename}: {error}" if filename else str(error)
        error.args = (" ".join(message.splitlines()),)
        raise


def content(data: bytes, options: TableOptions, notes: list[str]) -> str | bytes:
    """The text of a file, or the bytes of a workbook or .mat file. Its name does not matter."""
    if not isinstance(data, bytes | bytearray):
        raise InputError(f"a file's content must be bytes, not {type(data).__name__}")
    data = bytes(data)
    check_size(len(data), beginning=data, of_patterns=isinstance(options, ElementOptions))
    if data.startswith((ZIP, COMPOUND_FILE, b"MATLAB 5.0", b"MATLAB 7.3")):
        return data
    refuse_foreign(data)
    return decode(data, options.encoding, notes)


@contextlib.contextmanager
def open_table(
    source: str | bytes, recognise: Recogniser, options: TableOptions, notes: list[str]
) -> Iterator[Table]:
    """The table in a file's `content`, under the user's column names if there are any.

    A question about it gets a preview, and what it left out goes to the `notes`.
    """
    if isinstance(source, str):
        refuse_foreign(source)
        table = text_table(source, recognise, len(options.columns))
    elif source.startswith(b"MATLAB"):
        down = options.matrix_rows if isinstance(options, ElementOptions) else ""
        table = _chosen(matlab_tables(source, recognise, down), options.sheet, notes)
    else:
        table = _chosen(workbook_tables(source, recognise), options.sheet, notes)
    if not table.headers and not table.sample:
        raise InputError("the file holds no table of numbers")
    try:
        yield _renamed(table, options.columns, notes) if options.columns else table
    except Question as question:
        question.preview = table.preview
        raise
    notes.extend(table.notes)


def _renamed(table: Table, names: Sequence[str], notes: list[str]) -> Table:
    width = len(table.headers) or table.width
    if len(names) != width:
        raise Question(
            f"the column names number {len(names)}, but the table's columns {width}", "columns"
        )
    if table.headers:
        notes.append(f"The names given replace the header {checks.shown(','.join(table.headers))}.")
    return replace(table, headers=list(names), hides_percent=False)


def _chosen(tables: dict[str, Table], sheet: str | None, notes: list[str]) -> Table:
    filled = [name for name, table in tables.items() if table.headers or table.sample]
    names = [name for name, table in tables.items() if table.known] or filled or list(tables)[:1]
    if not names:
        raise InputError("the workbook has no sheet of cells")
    if (sheet is None and len(names) > 1) or sheet not in (None, *tables):
        fault = (
            "has several tables"
            if sheet is None
            else f"has no {checks.shown(sheet)} among its tables"
        )
        listed = listing(list(map(checks.shown, names)), 12)
        raise Question(f"the file {fault} ({listed}): name the sheet to read", "sheet")
    name = sheet or names[0]
    if others := [checks.shown(other) for other in filled if other != name]:
        notes.append(f"The table was read from {checks.shown(name)}, not from {listing(others)}.")
    return tables[name]
