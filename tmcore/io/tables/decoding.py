"""Bytes to text, whatever program saved them."""

import codecs
import re

from ... import checks
from ...errors import InputError, Question

# UTF-32 comes first because its little-endian mark begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def decode(data: bytes, encoding: str | None, notes: list[str]) -> str:
    """The text, with every line ending as a line feed."""
    name = encoding or _evident_encoding(data)
    try:
        text = data.decode(name or "utf-8")
    except LookupError:
        raise InputError(f"{checks.shown(name)} is not a known text encoding") from None
    except ValueError as error:
        if name:
            raise Question(f"the file is not valid {name} text: {error}", "encoding") from None
        # Code pages agree on digits and plain letters, so a wrong one cannot change a number.
        text = data.decode("cp1252", errors="replace")
        notes.append("The text is not UTF-8, so it was read as Windows-1252.")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a").replace("\r\n", "\n").replace("\r", "\n")
    if _BINARY.search(text, 0, 4096):
        raise InputError("the file is not text, a workbook or a MATLAB .mat file")
    if not text or text.isspace():
        raise InputError("the file is empty")
    return text


def _evident_encoding(data: bytes) -> str | None:
    for mark, name in _MARKS.items():
        if data.startswith(mark):
            return name
    # UTF-16 without a mark shows as a zero beside each plain character.
    even, odd = data[0:400:2], data[1:400:2]
    for name, high, low in (("utf-16-le", odd, even), ("utf-16-be", even, odd)):
        if high.count(0) > len(high) / 2 and low.count(0) < len(low) / 10:
            return name
    return None
