"""Formats that are known by sight and not read, so that a refusal can name them."""

import re

from ...errors import InputError, OtherKind

_AS_TABLE = "save its numbers as CSV"
_BEGINNINGS = {
    b"%PDF": f"a PDF document: {_AS_TABLE}",
    b"\x89PNG": "a PNG picture, which is not text",
    b"\xff\xd8\xff": "a JPEG picture, which is not text",
    b"\x1f\x8b": "a gzip archive: unpack it first",
    b"7z\xbc\xaf": "a 7-Zip archive: unpack it first",
    b"Rar!": "a RAR archive: unpack it first",
    b"\x89HDF": f"an HDF5 file that MATLAB did not write: {_AS_TABLE}",
    b"\x93NUMPY": "a NumPy array: save it with numpy.savetxt",
    b"PAR1\x15": f"a Parquet table: {_AS_TABLE}",
}
_TOUCHSTONE = re.compile(r"^\s*#\s*[kmg]?hz\s+[syzhg]\s+(?:ma|db|ri)\b", re.I | re.M)
_TEXTS = {
    r"^\$begin '": "an Ansys project: export a report, or a far field as .ffd",
    r"^\+\+\+\+\s*$": "a GRASP grid (.grd): export spherical cuts (.cut)",
    r"\A(?=[\s\S]*^GW[ \t,]+\d)[\s\S]*^GE\b": "a NEC input deck: run NEC, and open its output",
    r"\A\s*<(?:\?xml|!doctype|html)": f"an XML or HTML page: {_AS_TABLE}",
    r"^# Created by Octave": "in Octave's text format: save it with -v7",
}


def refuse_foreign_bytes(data: bytes) -> None:
    for mark, name in _BEGINNINGS.items():
        if data.startswith(mark):
            raise InputError(f"the file is {name}")


def refuse_foreign_text(text: str) -> None:
    start = text[:4000]
    if _TOUCHSTONE.search(start):
        raise OtherKind(
            "the file is a Touchstone file, not a pattern or an array: give it with each "
            "antenna's pattern",
            "antennas",
        )
    for mark, name in _TEXTS.items():
        if re.search(mark, start, re.I | re.M):
            raise InputError(f"the file is {name}")
