"""The periodic waveforms of all elements, as one table of pulses."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

from functools import cached_property

import numpy as np
import param
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..limits import MAX_ELEMENTS, MAX_MAGNITUDE, MAX_PULSES_PER_ELEMENT, TIME_TOLERANCE
from ..numpy_types import Bools, Complexes, Floats, Ints
from .array import check_element_count
from .frozen import FIXED, Frozen, column, phasors


def wrapped(times: Floats) -> Floats:
    """Times folded into [0, 1)."""
    folded = np.mod(times, 1.0)
    # A tiny negative time folds to exactly 1.0.
    return np.where(folded < 1.0, folded, 0.0)


class Pulses(Frozen):
    """The switching, as a table with one row for each pulse.

    An element's waveform is the sum of its rows. Every element has a row: one that is always off
    has a duration of 0. `duration` or `element` sets the number of rows.
    In any other column, a single number stands for every row.

    Parameters
    ----------
    duration : array_like
        The on-time between the 50% points, in periods, from 0 to 1.
    start : array_like, default 0.0
        The switch-on instant, in periods. A pulse may wrap around the end of the period.
    element : array_like, optional
        The index of each row's element, from 0. Without it, row n is element n's only pulse.
    level : array_like, default 1.0
        The pulse's height, as a field ratio. It is 1 for an on/off switch.
    level_phase_deg : array_like, default 0.0
        The phase of that height, in degrees.
    rise : array_like, default 0.0
        The length of the whole 0 to 100% transition, in periods.

    Raises
    ------
    InputError
        If a value is out of range, an element has no row, or two on/off pulses overlap.
    """

    element: Ints = param.Array(doc="Index of the row's element, from 0, ascending.", **FIXED)
    start: Floats = param.Array(doc="Switch-on instant (50% point), in [0, 1).", **FIXED)
    duration: Floats = param.Array(doc="On-time between the 50% points, 0 to 1.", **FIXED)
    level: Floats = param.Array(doc="Height of the pulse; 1 for an on/off switch.", **FIXED)
    level_phase_deg: Floats = param.Array(doc="Phase of that height.", **FIXED)
    rise: Floats = param.Array(doc="Length of the whole 0 to 100% transition.", **FIXED)

    def __init__(
        self,
        *,
        duration: ArrayLike,
        start: ArrayLike = 0.0,
        element: ArrayLike | None = None,
        level: ArrayLike = 1.0,
        level_phase_deg: ArrayLike = 0.0,
        rise: ArrayLike = 0.0,
    ) -> None:
        durations = checks.numbers("duration", duration, 0, 1)
        if np.ndim(duration) == 0 and element is not None:
            durations = np.full(len(checks.numbers("element", element)), durations[0])
        rows = len(durations)
        owners = _owners(element, rows)
        large = MAX_MAGNITUDE
        table = {
            "element": owners,
            "start": wrapped(column("start", start, rows, -large, large)),
            "duration": durations,
            "level": column("level", level, rows, -large, large),
            "level_phase_deg": column("level_phase_deg", level_phase_deg, rows, -large, large),
            "rise": column("rise", rise, rows, 0, 1),
        }
        order = np.argsort(owners, kind="stable")
        super().__init__(**{name: values[order] for name, values in table.items()})
        if rows > self.elements:
            self._refuse_overlaps()

    def __len__(self) -> int:
        return len(self.element)

    @property
    def elements(self) -> int:
        """How many elements the table describes."""
        return int(self.element[-1]) + 1

    @cached_property
    def counts(self) -> Ints:
        """How many pulses each element has."""
        return np.bincount(self.element)

    @property
    def first_rows(self) -> Ints:
        """The row of each element's first pulse."""
        return np.cumsum(self.counts) - self.counts

    @property
    def centres(self) -> Floats:
        """The middle of each pulse. It is not folded into the period."""
        return self.start + self.duration / 2

    @property
    def has_edges(self) -> Bools:
        """For each row, whether it is neither always on nor always off."""
        return (self.duration > 0) & (self.duration < 1)

    @cached_property
    def complex_levels(self) -> Complexes:
        """level · exp(j·level_phase) of each row."""
        return phasors(self.level, self.level_phase_deg)

    @cached_property
    def on_off(self) -> Bools:
        """For each element, whether a plain on/off switch drives it: every level is 1."""
        return np.bincount(self.element, weights=self.complex_levels != 1) == 0

    @property
    def on_time(self) -> Floats:
        """The sum of each element's durations."""
        return np.bincount(self.element, weights=self.duration).astype(np.float64)

    def take(self, rows: ArrayLike) -> Pulses:
        """A table of only these rows, given as indices or as a mask."""
        return Pulses(**{name: values[rows] for name, values in self._values.items()})

    def _refuse_overlaps(self) -> None:
        rows = np.flatnonzero(self.on_off[self.element] & (self.duration > 0))
        rows = rows[np.lexsort((self.start[rows], self.element[rows]))]
        owner = self.element[rows]
        is_last = np.diff(owner, append=-1) != 0
        following = rows[np.where(is_last, np.searchsorted(owner, owner), np.arange(len(rows)) + 1)]
        gap = self.start[following] + is_last - self.start[rows] - self.duration[rows]
        if (gap < -TIME_TOLERANCE).any():
            at = int(gap.argmin())
            raise InputError(
                f"element {owner[at] + 1}: the on/off pulses that start at "
                f"{self.start[rows[at]]:.6g} and {self.start[following[at]]:.6g} overlap"
            )


def _owners(element: ArrayLike | None, rows: int) -> Ints:
    if element is None or rows == 0:
        return np.arange(check_element_count(rows), dtype=np.int64)
    given = column("element", element, rows, 0, np.inf)
    check_element_count(int(min(given.max(), 1e3 * MAX_ELEMENTS)) + 1)
    owners = given.astype(np.int64)
    if (owners != given).any():
        raise InputError("element must be a list of whole numbers")
    counts = np.bincount(owners)
    if counts.min() == 0:
        raise InputError(
            f"element {counts.argmin() + 1} has no pulse; give it one of duration 0 if it is off"
        )
    if counts.max() > MAX_PULSES_PER_ELEMENT:
        raise InputError(
            f"element {counts.argmax() + 1} has {counts.max():,} pulses, more than the limit of "
            f"{MAX_PULSES_PER_ELEMENT}"
        )
    return owners
