"""Tables in an .xlsx workbook.

Read by openpyxl, since calamine tells neither formulas nor percentages, and cannot stop early.
"""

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
from .column import UNSAVED_FORMULA
from .table import Recogniser, Row, Table, find_table, marked_row

_MOST_PARTS = 2000
_LAST_ROW = 2**20
_FORMULA_CELL = re.compile(
    rb"<(?P<space>\w{1,9}:|)c(?P<keys>\s[^<>]{0,200}|)>\s*"
    rb"(?P<body><(?P=space)f[\s/>](?:[^<]*<(?!/?(?P=space)c[\s>])){0,3}[^<]*)</(?P=space)c>"
)
_RESULT = re.compile(rb"<(?:\w+:)?v>([^<]*)")
_SIZED_SHEET_DATA = b'<dimension ref="A1"/><sheetData>'


@contextlib.contextmanager
def damage_reported() -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        # zipfile and openpyxl report damage with a dozen unrelated exceptions.
        cause = " ".join(str(error).split())[:80]
        raise InputError(f"the file is damaged or is not a workbook ({cause})") from None


def xlsx_tables(archive: io.BytesIO, recognise: Recogniser) -> dict[str, Table]:
    """The table on each sheet of an `unpacked` workbook. A formula gives its saved result."""
    import openpyxl

    with damage_reported():
        book = openpyxl.load_workbook(
            _plain(archive), read_only=True, data_only=True, keep_links=False
        )
    return {sheet.title: find_table(_rows(sheet), recognise) for sheet in book.worksheets}


def unpacked(data: bytes) -> io.BytesIO:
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
            target.writestr(name, content)
    return copy


def _plain(archive: io.BytesIO) -> io.BytesIO:
    copy = io.BytesIO()
    with zipfile.ZipFile(archive) as source, zipfile.ZipFile(copy, "w") as target:
        names = [name for name in source.namelist() if name != "docProps/custom.xml"]
        book = source.read("xl/workbook.xml") if "xl/workbook.xml" in names else b""
        never_computed = re.search(rb'fullCalcOnLoad="(?:1|true)"', book) is not None
        for name in names:
            target.writestr(name, _values_only(name, _marked(source.read(name), never_computed)))
    return copy


def _marked(sheet: bytes, never_computed: bool) -> bytes:
    """With a mark for each formula that has no result, which would pass for an empty cell.

    XlsxWriter computes nothing either, but saves 0 for every result.
    """

    def result(cell: re.Match[bytes]) -> bytes:
        value = _RESULT.search(cell["body"])
        return value[1].strip() if value else b""

    formulas = _FORMULA_CELL.finditer(sheet)
    all_zero = never_computed and all(result(cell) in (b"", b"0") for cell in formulas)

    def marked(cell: re.Match[bytes]) -> bytes:
        is_text = b't="str"' in cell["keys"] and not never_computed
        if not all_zero and (result(cell) or is_text):
            return cell[0]
        place = b"".join(re.findall(rb'\sr="\w+"', cell["keys"])[:1])
        text = b'<~c%s t="inlineStr"><~is><~t>%s</~t></~is></~c>' % (
            place,
            UNSAVED_FORMULA.encode(),
        )
        return text.replace(b"~", cell["space"])

    return _FORMULA_CELL.sub(marked, sheet)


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
    with damage_reported():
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
