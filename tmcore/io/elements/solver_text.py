"""What the solvers' own text formats share: lines of numbers, and fields as levels."""

import math
import re
from array import array
from dataclasses import replace
from itertools import islice

import numpy as np

from ... import checks
from ...errors import InputError
from ...limits import FLOOR_DB
from ...numpy_types import Complexes, Floats, Ints
from ..tables.delimited import content_lines
from .samples import MAX_CUTS, MAX_ROWS, Samples
from .sphere import sphere_of

_SEPARATORS = str.maketrans(",;", "  ")
# Fortran drops the E before an exponent of three digits.
_FORTRAN = re.compile(r"(?<=\d)[dD]?(?=[-+]\d{2,3}\b)")
_LARGEST = 1e100
#: A field rE of 1 V, radiated in every direction, carries so many watts.
WATTS_OF_A_VOLT = 2 * math.pi / 376.730313668
TURNED_NOTE = "Angles are in the file's own axes, which are turned from the model's."
TURNED_FAULT = "its axes are turned from the model's"

Line = tuple[int, str]


def numbers_in(line: str) -> list[float]:
    """Empty unless the line holds numbers alone."""
    if len(line) > 1000:
        return []
    words = line.translate(_SEPARATORS).split()
    try:
        return list(map(float, words))
    except ValueError:
        try:
            return [float(_FORTRAN.sub("e", word)) for word in words]
        except ValueError:
            return []


class TextLines:
    """Takes a file's lines in turn, and holds all its blocks together to the limit on points."""

    def __init__(self, text: str, comment: str = "") -> None:
        """Whatever follows the mark of a `comment` is left out."""
        self._text, self._comment, self._points = text, comment, 0
        self._go_to(0, 1)

    def _go_to(self, position: int, number: int) -> None:
        self._known, self._lines = (position, number), content_lines(self._text, position, number)
        if self._comment:
            bare = ((row, line.partition(self._comment)[0]) for row, line in self._lines)
            self._lines = ((row, line) for row, line in bare if line.strip())
        self.ahead = next(self._lines, None)

    def skip(self, lines: str, what: str) -> None:
        """Pass over the `lines` that a regular expression matches, far faster than by reading."""
        (position, number), text = self._known, self._text
        first = self.ahead[0] if self.ahead else number
        found = re.compile(rf"(?:[^\n]*+\n){{{first - number}}}({lines})").match(text, position)
        if found is None or self.ahead is None:
            raise InputError(f"the file ends before {what}")
        self._go_to(found.end(), first + text.count("\n", *found.span(1)))

    def skip_points(self, points: int) -> None:
        checks.integer("the number of points", points, 1, MAX_ROWS)
        self.skip(rf"(?:\s*+[^\n]++){{{points}}}", f"the last of {points:,} declared points")

    def take(self, what: str) -> Line:
        line, self.ahead = self.ahead, next(self._lines, None)
        if line is None:
            raise InputError(f"the file ends before {what}")
        return line

    def numbers(self, count: int, what: str) -> list[float]:
        number, line = self.take(what)
        values = numbers_in(line)
        if len(values) != count or not all(abs(v) < _LARGEST for v in values):
            wanted = f"{count} numbers" if count > 1 else "a number"
            raise InputError(
                f"row {number}: {checks.shown(line.strip())} is not {wanted}, for {what}"
            )
        return values

    def count(self, points: float) -> int:
        """A declared number of points, which is refused at once if it is beyond the limit."""
        self._points += checks.integer("the number of points", checks.whole(points), low=1)
        if self._points > MAX_ROWS:
            raise InputError(f"the file has more points than the limit of {MAX_ROWS:,}")
        return int(points)

    def block(self, points: int | None, width: int) -> tuple[Floats, Ints]:
        """Rows of numbers, as columns, and their lines: so many, or else as many as follow."""
        values, rows = array("d"), array("q")
        what = "a point" if points is None else f"one of {points:,} declared points"
        while len(rows) != points and (points or (self.ahead and self.ahead[1].lstrip()[0] != "#")):
            rows.append(self.ahead[0] if self.ahead else 0)
            values.extend(self.numbers(width, what))
            if points is None:
                self.count(1)
        return np.array(values).reshape(-1, width).T, np.array(rows)

    def refuse_more(self) -> None:
        if self.ahead is not None:
            raise InputError(f"row {self.ahead[0]} lies beyond the points that the file declares")


def stated_frequencies(marker: re.Pattern[str], text: str, unit: float = 1.0) -> list[float]:
    """Those in a marker's first group, each once."""
    found = (numbers_in(each[1]) for each in islice(marker.finditer(text), MAX_CUTS))
    return list(dict.fromkeys(unit * value for values in found for value in values))


def sweep_deg(start: float, stop: float, count: int) -> Floats:
    if max(abs(start), abs(stop)) > 720:
        raise InputError(f"a sweep from {start:g} to {stop:g} is not one of angles in degrees")
    return np.round(np.linspace(start, stop, count), 6)


def complex_fields(parts: Floats) -> Complexes:
    """From the real and the imaginary part of each component in turn."""
    return parts[0::2] + 1j * parts[1::2]


def power_db(parts: Floats) -> Floats:
    """The total level of a field's real and imaginary parts, given as (parts, points)."""
    return 10 * np.log10(np.sum(parts**2, axis=0) + 10 ** (FLOOR_DB / 10))


def first_lines(text: str) -> list[str]:
    """The three by which a format is known."""
    return [line for _, line in islice(content_lines(text[:2000]), 3)]


def as_directivity(samples: Samples, efficiency: float | None = None) -> Samples:
    """Fields that cover the sphere in dBi, by their own integral. Others stay as they are."""
    sphere = sphere_of(samples.degrees["Theta"], samples.degrees["Phi"], samples.levels_db)
    if sphere is None or (peak_db := sphere.directivity_db) is None:
        return samples
    peak_db += 10 * math.log10(efficiency or 1.0)
    times = "" if efficiency is None else ", times the radiated over the accepted power"
    return replace(
        samples,
        levels_db=samples.levels_db - samples.levels_db.max() + peak_db,
        is_gain=True,
        notes=(*samples.notes, f"The gain is the directivity over the whole sphere{times}."),
    )
