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
from .foreign import refuse_foreign_bytes, refuse_foreign_text
from .import_options import ElementOptions, TableOptions
from .left_out import account_for
from .matlab import matlab_tables
from .table import Recogniser, Table, skipped_rows
from .units import words
from .workbooks import COMPOUND_FILE, ZIP, workbook_tables

_SKIPPED = (["skip"], ["ignore"])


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
    refuse_foreign_bytes(data)
    return decode(data, options.encoding, notes)


@contextlib.contextmanager
def open_table(
    source: str | bytes, recognise: Recogniser, options: TableOptions, notes: list[str]
) -> Iterator[Table]:
    """The table in a file's `content`, under the user's column names if there are any.

    A question about it gets a preview. When the reader is done, what it left out is accounted for.
    """
    listed = [words(name) for name in options.ignore]

    def is_wanted(header: str) -> bool:
        return recognise(header) and words(header) not in listed

    if isinstance(source, str):
        refuse_foreign_text(source)
        table = text_table(source, is_wanted, len(options.columns))
    elif source.startswith(b"MATLAB"):
        down = options.matrix_rows if isinstance(options, ElementOptions) else ""
        table = _chosen(matlab_tables(source, is_wanted, down), options.sheet, notes)
    else:
        table = _chosen(workbook_tables(source, is_wanted), options.sheet, notes)
    if not table.headers and not table.sample:
        raise InputError("the file holds no table of numbers")
    try:
        named = _renamed(table, options.columns, notes) if options.columns else table
        yield _without(named, [*listed, *(_SKIPPED if options.columns else ())])
        unused = account_for(table.unused.values(), table.used.values(), table.harmless)
    except Question as question:
        question.preview = table.preview
        raise
    notes.extend(filter(None, [unused, *table.notes, *skipped_rows(table)]))


def _renamed(table: Table, names: Sequence[str], notes: list[str]) -> Table:
    width = len(table.headers) or table.width
    if len(names) not in (width, table.width):
        raise Question(
            f"the column names number {len(names)}, but the table's columns {width}", "columns"
        )
    if table.headers:
        notes.append(f"The names given replace the header {checks.shown(','.join(table.headers))}.")
    # A column that the user renames to nothing known is meant to be left out.
    own = list(map(words, table.headers))
    table.harmless.update(at for at, name in enumerate(names) if words(name) not in own)
    return replace(table, headers=list(names), hides_percent=False)


def _without(table: Table, names: list[list[str]]) -> Table:
    """Those columns lose their headers. One that has none is listed as "column 3"."""
    ignored = frozenset(
        at
        for at, header in enumerate(table.headers)
        if (words(header) or ["column", str(at + 1)]) in names
    )
    headers = ["" if at in ignored else header for at, header in enumerate(table.headers)]
    return replace(table, headers=headers, ignored=ignored)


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
