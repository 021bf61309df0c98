"""From the bytes of any supported file to its one table."""

import contextlib
from collections.abc import Iterator
from dataclasses import replace

from ... import checks
from ...errors import InputError
from ..disk import check_size
from .decoding import decode
from .delimited import text_table
from .import_options import TableOptions
from .matlab import matlab_tables
from .table import Recogniser, Table
from .xlsx import workbook_tables

_WORKBOOK, _OLD_WORKBOOK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"


@contextlib.contextmanager
def errors_naming(filename: str) -> Iterator[None]:
    """Put the file's name, if it has one, in front of any error."""
    try:
        yield
    except InputError as error:
        message = f"{filename}: {error}" if filename else str(error)
        raise InputError(" ".join(message.splitlines())) from None


def content(data: bytes, options: TableOptions, notes: list[str]) -> str | bytes:
    """The text of a file, or the bytes of a workbook or .mat file. Its name does not matter."""
    if not isinstance(data, bytes | bytearray):
        raise InputError(f"a file's content must be bytes, not {type(data).__name__}")
    check_size(len(data))
    if data.startswith(_OLD_WORKBOOK):
        raise InputError("an .xls or password-protected workbook cannot be read: save it as .xlsx")
    if data.startswith((_WORKBOOK, b"MATLAB 5.0", b"MATLAB 7.3")):
        return bytes(data)
    return decode(data, options.encoding, notes)


def open_table(
    source: str | bytes, recognise: Recogniser, options: TableOptions, notes: list[str]
) -> Table:
    """The table in a file's `content`, under the user's column names if there are any."""
    if isinstance(source, str):
        table = text_table(source, recognise, len(options.columns))
    else:
        read = workbook_tables if source.startswith(_WORKBOOK) else matlab_tables
        table = _chosen(read(source, recognise), options.sheet, notes)
    notes.extend(table.notes)
    if not table.headers and not table.sample:
        raise InputError("the file holds no table of numbers")
    if not options.columns:
        return table
    width = len(table.headers) or table.width
    if len(options.columns) != width:
        raise InputError(
            f"the column names number {len(options.columns)}, but the table's columns {width}"
        )
    if table.headers:
        notes.append(f"The names given replace the header {checks.shown(','.join(table.headers))}.")
    return replace(table, headers=list(options.columns))


def _chosen(tables: dict[str, Table], sheet: str | None, notes: list[str]) -> Table:
    if sheet is not None:
        return tables[checks.choice("the sheet", sheet, tables)]
    names = (
        [name for name, table in tables.items() if table.known]
        or [name for name, table in tables.items() if table.headers or table.sample]
        or list(tables)[:1]
    )
    if not names:
        raise InputError("the workbook has no sheet of cells")
    if len(names) > 1:
        listed = ", ".join(map(checks.shown, names[:12]))
        raise InputError(f"the file has several tables ({listed}): name the sheet to read")
    if len(tables) > 1:
        notes.append(f"The table was read from {checks.shown(names[0])}.")
    return tables[names[0]]
