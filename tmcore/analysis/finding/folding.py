"""Samples, folded onto one period of the switching.

The period is cut into cells. A cell's samples all came through the switches in one state, so the
cells are the elements of an array that has a receiver each.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np

from ...errors import InputError, Question
from ...kernels.folding import cells_of, folded
from ...model.design import Design
from ...numpy_types import Bools, Complexes, Floats
from ..spectrum import excitations, instant_excitations, radiated

# A sample this near to an edge is on it, and counts as after it.
_ON_EDGE = 1e-6
_FEWEST_CELLS, _MOST_CELLS, _MOST_SUMS = 32, 256, 2**25
# It has many factors, so that the edges of most switches fall on it.
_FINE = 5040
_HIGHEST_LINE = 48


def slip(one: Any, other: Any) -> Any:
    """How far apart two phases of the period are, the shorter way round."""
    return np.abs((one - other + 0.5) % 1 - 0.5)


def modulation_of(design: Design) -> float:
    if design.modulation_hz is None:
        raise Question("a recording needs the design's modulation frequency", "modulation_hz")
    return design.modulation_hz


class Switching:
    """What the switches pass to each element, at any phase of the period."""

    def __init__(self, design: Design) -> None:
        self.design = design
        pulses = radiated(design)
        is_switched = (pulses.duration > 0) & (pulses.duration < 1)
        starts, durations = pulses.start[is_switched], pulses.duration[is_switched]
        self.edges = np.unique(np.append(starts, starts + durations).round(9) % 1)

    @cached_property
    def orders(self) -> Floats:
        """The harmonics that hold nearly all of a source's power, from any direction."""
        power = np.abs(excitations(self.design, range(-_HIGHEST_LINE, _HIGHEST_LINE + 1))) ** 2
        distances = np.abs(np.arange(-_HIGHEST_LINE, _HIGHEST_LINE + 1))
        within = np.cumsum(np.bincount(distances, power.sum(axis=1))[1:])
        reach = 2 + int(np.searchsorted(within, 0.9 * within[-1]))
        return np.arange(-reach, reach + 1.0)

    def at(self, phases: Floats) -> Complexes:
        return instant_excitations(self.design, phases + 2 * _ON_EDGE)

    @cached_property
    def _integrals(self) -> Complexes:
        fine = instant_excitations(self.design, (np.arange(_FINE) + 0.5) / _FINE)
        return np.vstack([np.zeros(fine.shape[1]), np.cumsum(fine, axis=0) / _FINE])

    def _integral(self, phases: Floats) -> Complexes:
        periods, place = np.divmod(phases * _FINE, _FINE)
        below = np.minimum(place.astype(np.int64), _FINE - 1)
        low, high = self._integrals[below], self._integrals[below + 1]
        within = low + (place - below)[:, None] * (high - low)
        return within + periods[:, None] * self._integrals[-1]

    def around(self, phases: Floats, width: float) -> Complexes:
        """The mean over a short time, which has a slope for a search to follow."""
        return (self._integral(phases + width / 2) - self._integral(phases - width / 2)) / width


class Folding:
    """The cells of some times, none of which is negative. Only cells with samples are kept."""

    def __init__(self, switching: Switching, times: Floats, is_synchronised: bool) -> None:
        self.switching, self.times, self.is_synchronised = switching, times, is_synchronised
        self.periods = int(times.max()) + 1
        self.span = max(float(times.max() - times.min()), 1e-9)
        wanted = 2 ** math.ceil(math.log2(max(1.5 * len(times) / self.span, len(switching.edges))))
        self.width = 1 / min(max(wanted, _FEWEST_CELLS), _MOST_CELLS)
        bounds = np.arange(0, 1 + self.width / 2, self.width)
        if is_synchronised:
            sides = (switching.edges[:, None] + [-_ON_EDGE, _ON_EDGE]).ravel() % 1
            bounds = np.union1d(bounds, sides)
        cells, counts, phases = cells_of(times, bounds)
        is_used = counts > 0
        self.cells, self.counts = (np.cumsum(is_used) - 1)[cells], counts[is_used]
        self.phases = phases[is_used] / self.counts
        self.is_on_edge: Bools = np.diff(bounds)[is_used] < 3 * _ON_EDGE
        if self.periods * len(self.counts) > _MOST_SUMS:
            raise InputError(
                f"the samples span {self.periods:,} periods, which is too many for one bearing: "
                "give them in pieces, as track_directions does"
            )

    @property
    def starts(self) -> Floats:
        """The starts of the period that a search tries."""
        return np.zeros(1) if self.is_synchronised else np.arange(0, 1, self.width)

    @cached_property
    def _known_gates(self) -> Complexes:
        return self.switching.at(self.phases)

    def gates(self, start: float) -> Complexes:
        """What the switches pass in each cell, as (cells, elements)."""
        if self.is_synchronised:
            return self._known_gates
        return self.switching.around(self.phases - start, self.width)

    def is_near_an_edge(self, start: float, samples: float) -> Bools:
        reach = max(samples * self.span / len(self.times), self.width)
        return slip(self.phases[:, None], start + self.switching.edges).min(axis=1) <= reach

    def sums(self, values: Complexes) -> Complexes:
        """As (periods, cells)."""
        values = np.ascontiguousarray(values)
        return folded(self.times, self.cells, values, self.periods, len(self.counts))

    @cached_property
    def counts_by_period(self) -> Floats:
        return self.sums(np.ones(len(self.times), dtype=np.complex128)).real

    def turned_back(self, frequencies: Floats) -> Complexes:
        """exp(-j2πf·phase), as (frequencies, cells)."""
        return np.exp(-2j * np.pi * np.outer(frequencies, self.phases))

    @cached_property
    def lines(self) -> Complexes:
        """From the cells' sums to the harmonics' lines, as (cells, orders), with white noise."""
        turns = self.turned_back(self.switching.orders).T
        if len(self.counts) <= turns.shape[1]:
            return np.diag(self.counts**-0.5).astype(np.complex128)
        return turns / math.sqrt(len(self.times))
