"""What each element's pulses add up to, were their edges sharp."""

from typing import NamedTuple

import numpy as np

from ..limits import TIME_TOLERANCE
from ..numpy_types import Complexes, Floats, Ints
from .pulses import Pulses, wrapped

# Levels that agree to this share of the largest are one level.
_SAME_LEVEL = 1e-9


class Stretches(NamedTuple):
    """The spans of time in which an element holds one level, by element and then by time.

    One that wraps around the end of the period is in one piece. A steady element has one of
    length 1.
    """

    element: Ints
    start: Floats
    length: Floats
    level: Complexes


def levels_at(pulses: Pulses, times: Floats) -> Complexes:
    """Each element's level at some instants, as (elements, times)."""
    is_on = (times - pulses.start[:, None]) % 1 < pulses.duration[:, None]
    levels = np.zeros((pulses.elements, len(times)), dtype=np.complex128)
    np.add.at(levels, pulses.element, is_on * pulses.complex_levels[:, None])
    return levels


def stretches(pulses: Pulses) -> Stretches:
    owner, time, level = _levels_after_edges(pulses)
    is_first = np.diff(owner, prepend=-1) != 0
    before = np.where(is_first, _last_of_own(owner), np.arange(len(owner)) - 1)
    changes = np.abs(level - level[before]) > _SAME_LEVEL * np.abs(pulses.level).max()
    is_steady = np.bincount(owner, changes) == 0
    kept = changes | (is_first & is_steady[owner])
    owner, time, level = owner[kept], time[kept], level[kept]
    is_last = np.diff(owner, append=-1) != 0
    following = np.where(is_last, np.searchsorted(owner, owner), np.arange(len(owner)) + 1)
    return Stretches(owner, time, time[following] + is_last - time, level)


def _last_of_own(owner: Ints) -> Ints:
    return np.searchsorted(owner, owner, side="right") - 1


def _levels_after_edges(pulses: Pulses) -> tuple[Ints, Floats, Complexes]:
    """Each instant at which some pulse of an element begins or ends, and the level after it."""
    # An edge that is all but at the end of the period is at its beginning.
    on = wrapped(pulses.start + TIME_TOLERANCE)
    off, heights = on + pulses.duration, pulses.complex_levels
    at_zero = np.zeros(pulses.elements, dtype=np.complex128)
    np.add.at(at_zero, pulses.element, heights * (off >= 1))
    owner, time = np.tile(pulses.element, 2), np.append(on, off % 1) - TIME_TOLERANCE
    order = np.lexsort((time, owner))
    owner, time = owner[order], time[order]
    # An element's jumps add up to nothing, so one running sum serves them all.
    level = at_zero[owner] + np.cumsum(np.append(heights, -heights)[order])
    is_distinct = (np.diff(time, append=2) > TIME_TOLERANCE) | (np.diff(owner, append=-1) != 0)
    return owner[is_distinct], np.maximum(time[is_distinct], 0.0), level[is_distinct]
