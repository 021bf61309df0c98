"""Which of a far field's frequencies to read."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from ...errors import InputError
from ..tables.table import Row, Table
from ..tables.units import HERTZ, words

#: From the frequencies that a file has, those to read.
Choice = Callable[[Sequence[float]], Collection[float]]

_NUMBER = r"(?P<number>\d+(?:[.,]\d*)?(?:e[-+]?\d+)?)"
_STATED = (
    re.compile(rf"{_NUMBER} ?(?P<unit>[kmg]?hz|(?-i:(?<=\d)G\b))", re.I),
    re.compile(rf"(?<![a-z])(?P<unit>[kmg]?hz)[)\]]?[=: ] *{_NUMBER}", re.I),
    re.compile(rf"\b(?:freq[a-z]*|f)[=: ] *{_NUMBER}(?P<unit>)", re.I),
)


def every(frequencies: Sequence[float]) -> Collection[float]:
    return frequencies


def nearest(frequencies: Sequence[float], hertz: float | None) -> float:
    """Without `hertz`, the first."""
    return frequencies[0] if hertz is None else min(frequencies, key=lambda f: abs(f - hertz))


def hertz_text(hertz: float) -> str:
    return f"{hertz / 1e9:.9g} GHz" if hertz >= 1e9 else f"{hertz / 1e6:.9g} MHz"


def stated_hertz(text: str, near: float | None = None) -> float | None:
    """The frequency in a name such as Freq=2.4GHz, or Freq (MHz)=900.

    One with no unit, as in Freq=900, has the unit that brings it nearest to `near`.
    """
    found = next(filter(None, (form.search(text[:300]) for form in _STATED)), None)
    if found is None or not (found["unit"] or near):
        return None
    number = float(found["number"].replace(",", "."))
    if found["unit"]:
        return number * HERTZ.get(found["unit"].lower(), 1e9)
    return min((number * unit for unit in HERTZ.values()), key=lambda f: _ratio(f, near or 1.0))


def _ratio(first: float, second: float) -> float:
    return max(first, second) / max(min(first, second), 1e-300)


def is_frequency(header: str) -> bool:
    parts = words(header)
    is_named = parts[:1] in (["freq"], ["frequency"], ["f"]) or bool(HERTZ.keys() & parts[-1:])
    return is_named and len(parts) <= 3 and not any(part.isdigit() for part in parts)


def at_one_frequency(
    table: Table, hertz: float | None, most_rows: int
) -> tuple[Table, list[float]]:
    """The table's rows at the frequency that is `nearest`, and all the frequencies that it has."""
    place = next((at for at, name in enumerate(table.headers) if is_frequency(name)), None)
    if place is None:
        return table, []
    unit = HERTZ.get(words(table.headers[place])[-1], 0.0)
    found, kept = dict[str, float](), list[Row]()
    best = None
    for row in table.rows:
        cell = row.cells[place] if place < len(row.cells) else ""
        if cell not in found:
            found[cell] = _hertz_in(cell, unit, hertz, row.number)
            if best is None or nearest([best, found[cell]], hertz) != best:
                best, kept = found[cell], []
        if found[cell] == best:
            kept.append(row)
        if max(len(kept), len(found)) > most_rows:
            raise InputError(f"row {row.number}: more points than the limit of {most_rows:,}")
    return replace(table, rows=iter(kept)), list(dict.fromkeys(found.values()))


def _hertz_in(cell: str, unit: float, near: float | None, row: int) -> float:
    try:
        stated = stated_hertz(f"f={cell}", None if unit else near)
        return stated or float(cell.replace(",", ".")) * (unit or 1.0)
    except ValueError:
        raise InputError(f"row {row}: {cell[:40]!r} is not a frequency") from None
