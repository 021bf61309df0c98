"""Which of a far field's frequencies to read."""

import re
from collections.abc import Callable, Collection, Sequence
from dataclasses import replace

from ...errors import InputError
from ..tables.table import Row, Table
from ..tables.units import HERTZ, words

#: From the frequencies that a file has, those to read.
Choice = Callable[[Sequence[float]], Collection[float]]

_STATED = re.compile(
    r"(?:\bfreq\w* ?\((\w+)\)=)?(\d+\.?\d*(?:e[-+]?\d+)?)(?(1)| ?([kmg]?hz))", re.I
)


def every(frequencies: Sequence[float]) -> Collection[float]:
    return frequencies


def nearest(frequencies: Sequence[float], hertz: float | None) -> float:
    """Without `hertz`, the first."""
    return frequencies[0] if hertz is None else min(frequencies, key=lambda f: abs(f - hertz))


def hertz_text(hertz: float) -> str:
    return f"{hertz / 1e9:.9g} GHz" if hertz >= 1e9 else f"{hertz / 1e6:.9g} MHz"


def stated_hertz(text: str) -> float | None:
    """The frequency in a name such as Freq=2.4GHz, or Freq (MHz)=900."""
    found = _STATED.search(text[:300])
    unit = found and HERTZ.get((found[3] or found[1] or "").lower())
    return float(found[2]) * unit if found and unit else None


def _frequency_column(headers: Sequence[str]) -> tuple[int, float] | None:
    """Its place, and the hertz of its unit, or 0 if it states none."""
    for place, parts in enumerate(map(words, headers)):
        if parts[:1] in (["freq"], ["frequency"], ["f"]) and len(parts) <= 3:
            return place, HERTZ.get(parts[-1], 0.0)
    return None


def at_one_frequency(
    table: Table, hertz: float | None, most_rows: int
) -> tuple[Table, list[float]]:
    """The table's rows at the frequency that is `nearest`, and all the frequencies that it has."""
    if (column := _frequency_column(table.headers)) is None:
        return table, []
    (place, unit), found, kept = column, dict[str, float](), list[Row]()
    best = None
    for row in table.rows:
        cell = row.cells[place] if place < len(row.cells) else ""
        if cell not in found:
            found[cell] = _hertz_in(cell, unit, row.number)
            if best is None or nearest([best, found[cell]], hertz) != best:
                best, kept = found[cell], []
        if found[cell] == best:
            kept.append(row)
        if max(len(kept), len(found)) > most_rows:
            raise InputError(f"row {row.number}: more points than the limit of {most_rows:,}")
    return replace(table, rows=iter(kept)), list(dict.fromkeys(found.values()))


def _hertz_in(cell: str, unit: float, row: int) -> float:
    try:
        return stated_hertz(cell) or float(cell.replace(",", ".")) * (unit or 1.0)
    except ValueError:
        raise InputError(f"row {row}: {cell[:40]!r} is not a frequency") from None
