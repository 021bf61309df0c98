"""Tables in an .xlsx workbook."""

import contextlib
import io
import re
import zipfile
from collections.abc import Iterator
from decimal import Decimal
from typing import Any
from xml.etree import ElementTree
from xml.sax.saxutils import quoteattr

from ...errors import InputError
from ..disk import check_size
from .table import Recogniser, Row, Table, find_table, marked_row

_MOST_PARTS = 2000
_LAST_ROW = 2**20
_SIZED_SHEET_DATA = b'<dimension ref="A1"/><sheetData>'


@contextlib.contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        # zipfile and openpyxl report damage with a dozen unrelated exceptions.
        cause = " ".join(str(error).split())[:80]
        raise InputError(f"the file is damaged or is not an .xlsx workbook ({cause})") from None


def workbook_tables(data: bytes, recognise: Recogniser) -> dict[str, Table]:
    """The table on each sheet, by the sheet's name. A formula gives its saved result."""
    with _damage_reported():
        unpacked = _unpacked(data)
        import openpyxl

        book = openpyxl.load_workbook(unpacked, read_only=True, data_only=True, keep_links=False)
    return {sheet.title: find_table(_rows(sheet), recognise) for sheet in book.worksheets}


def _unpacked(data: bytes) -> io.BytesIO:
    """An uncompressed copy, so that no part can unpack to more than it declares."""
    copy = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(copy, "w") as target:
        parts = {part.filename: part for part in source.infolist()}
        if len(parts) > _MOST_PARTS:
            raise InputError(f"the workbook has more parts than the limit of {_MOST_PARTS:,}")
        check_size(sum(part.file_size for part in parts.values()), "unpacked, the workbook")
        for name, part in parts.items():
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise ValueError("unknown compression")
            with source.open(part) as file:
                content = file.read(part.file_size)
            if b"<!ENTITY" in content.replace(b"\0", b"") and not name.endswith(".svg"):
                raise ValueError("it defines XML entities")
            if name != "docProps/custom.xml":
                target.writestr(name, _values_only(name, content))
    return copy


def _values_only(name: str, content: bytes) -> bytes:
    """A part without the names, looks and extensions that openpyxl would warn about.

    They hold no values, and a warning cannot be silenced for one thread alone.
    """
    if name == "xl/styles.xml":
        return _number_formats(ElementTree.fromstring(content))
    if cells := re.search(rb"</(\w+:|)sheetData>", content):
        content = content[: cells.end()] + b"</%sworksheet>" % cells[1]
    before, opening, rest = content.partition(b"<definedNames>")
    content = before + rest.partition(b"</definedNames>")[2] if opening else content
    # Without a declared size, openpyxl parses a whole sheet before giving its first row.
    return content.replace(b"<sheetData>", _SIZED_SHEET_DATA, 1)


def _number_formats(styles: ElementTree.Element) -> bytes:
    def copies(path: str, tag: str, *keys: str) -> str:
        rows = (
            " ".join(f"{key}={quoteattr(found.get(key, '0'))}" for key in keys)
            for found in styles.iterfind(f"{{*}}{path}/{{*}}{tag}")
        )
        return "".join(f"<{tag} {row}/>" for row in rows)

    return (
        f"<styleSheet><numFmts>{copies('numFmts', 'numFmt', 'numFmtId', 'formatCode')}</numFmts>"
        "<fonts><font/></fonts><fills><fill><patternFill/></fill></fills>"
        "<borders><border/></borders><cellStyleXfs><xf/></cellStyleXfs>"
        f"<cellXfs>{copies('cellXfs', 'xf', 'numFmtId') or '<xf/>'}</cellXfs>"
        '<cellStyles><cellStyle name="Normal" xfId="0"/></cellStyles></styleSheet>'
    ).encode()


def _rows(sheet: Any) -> Iterator[Row]:
    with _damage_reported():
        # Some programs declare a size that leaves cells out.
        sheet.reset_dimensions()
        for number, cells in enumerate(sheet.iter_rows(), start=1):
            if number > _LAST_ROW:
                raise ValueError("a row lies beyond the end of a sheet")
            texts = [_text(cell) for cell in cells]
            while texts and not texts[-1]:
                texts.pop()
            if row := marked_row(number, texts):
                yield row


def _text(cell: Any) -> str:
    if cell.value is None:
        return ""
    # A cell that shows 50% holds 0.5, even under a header that says (%).
    if type(cell.value) in (int, float) and _shown_as_percent(cell.number_format):
        return f"{Decimal(repr(cell.value)).scaleb(2):f}%"
    return str(cell.value)


def _shown_as_percent(number_format: str) -> bool:
    # A quoted or escaped sign is only a label.
    return "%" in "".join(number_format.replace("\\%", "").split('"')[::2])
