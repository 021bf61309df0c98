"""The number in one cell, as people and programs write it."""

import re

from .units import unit_named, words

_DIGITS = r"(?:\d[\d.,' ]*|[.,]\d+)(?:[eEdD][-+]?\d+)?"
_REAL = re.compile(rf"([-+]?) ?({_DIGITS}) ?(\D*)", re.ASCII)
_COMPLEX = re.compile(
    rf"\(?(?:([-+]?{_DIGITS}) ?(?=[-+]))?([-+]?) ?({_DIGITS})\*?[ij]\)?", re.ASCII
)
_TYPOGRAPHY = str.maketrans(
    "−–\u00a0\u202f\u2009’＋－．％０１２３４５６７８９", "--   '+-.%0123456789"
)
_LONGEST = 100
_GROUPED = {
    ".": re.compile(r"[1-9]\d{0,2}(?:[,' ]\d{3})+(?:\.\d*)?"),
    ",": re.compile(r"[1-9]\d{0,2}(?:[.' ]\d{3})+(?:,\d*)?"),
}


def _tidied(cell: str) -> str:
    # Spreadsheets keep a number as text by writing '0.5 or ="0.5".
    text = cell.translate(_TYPOGRAPHY).lstrip("'=").strip("\"' ")
    return text if len(text) <= _LONGEST else ""


def _value(digits: str, decimal: str) -> float:
    digits = digits.strip().lower().replace("d", "e")
    if _GROUPED[decimal].fullmatch(digits):
        digits = re.sub(rf"[^\d{decimal}]", "", digits)
    elif decimal == "," and "." in digits:
        raise ValueError(digits)
    return float(digits.replace(decimal, "."))


def real_number(cell: str, decimal: str) -> tuple[float, str] | None:
    """The value and the unit after it ("" for none), or None if the cell is not a number."""
    found = _REAL.fullmatch(_tidied(cell))
    if found is None:
        return None
    sign, digits, suffix = found.groups()
    unit = unit_named(words(suffix)) if suffix else ""
    if unit is None or (suffix and not unit):
        return None
    try:
        return (-1 if sign == "-" else 1) * _value(digits, decimal), unit
    except ValueError:
        return None


def complex_number(cell: str, decimal: str) -> complex | None:
    """The value of a cell such as 0.5-0.2i, or None if it has no imaginary part."""
    found = _COMPLEX.fullmatch(_tidied(cell))
    if found is None:
        return None
    real, sign, imaginary = found.groups("0")
    try:
        return complex(_value(real, decimal), _value(sign + imaginary, decimal))
    except ValueError:
        return None


def is_number(cell: str) -> bool:
    """Whether the cell is a number with either decimal mark."""
    return any(
        read(cell, decimal) is not None
        for read in (real_number, complex_number)
        for decimal in ".,"
    )
