"""Which parts of a design are free, their bounds, and their symmetry."""

from collections.abc import Iterable

import numpy as np

from ... import checks
from ...analysis.port_waves import network_of, reflects
from ...analysis.spectrum import has_mirror_sidebands
from ...errors import InputError
from ...kernels import variables as kernel
from ...model.design import Design
from ...numpy_types import Bools, Floats, Ints

# A duration this close to always on or always off becomes so, which saves a switch.
_SNAP = 2e-5
# Shares stay above zero so that their sum does.
_LEAST_SHARE = 1e-3


def unlocked(design: Design, locked: Iterable[int]) -> Bools:
    """Which elements may change, given the numbers (from 1) of those that may not."""
    free = np.ones(design.elements, dtype=bool)
    for number in locked:
        free[checks.integer("a locked element's number", number, 1, design.elements) - 1] = False
    return free


def switched(design: Design) -> Bools:
    """Which elements have a pulse that is neither always on nor always off."""
    return np.bincount(design.pulses.element, design.pulses.has_edges) > 0


def outwardness(design: Design) -> Floats:
    """How far out each element is, from 0 in the middle of the array to 1."""
    radii = np.hypot(*(values / (np.abs(values).max() or 1.0) for values in design.array.centred))
    return radii / (radii.max() or 1.0)


def rise_times(design: Design) -> Floats:
    """The rise time of each element's switch: that of its slowest pulse."""
    return np.maximum.reduceat(design.pulses.rise, design.pulses.first_rows)


def with_single_pulses(design: Design, free: Bools, plain: bool = False) -> Design:
    """Join each free element's on/off pulses into one, so that its duration is one variable.

    With `plain`, even a lone pulse must be on/off.
    """
    pulses = design.pulses
    several = free & (pulses.counts > 1)
    refused = (free if plain else several) & ~pulses.on_off
    if refused.any():
        raise InputError(
            f"element {refused.argmax() + 1} has pulses of a level other than 1, "
            "and this method needs on/off switching. If that level is a leak or one of a switch's "
            "states, give it as the design's hardware"
        )
    joined = several[pulses.element]
    is_first = np.diff(pulses.element, prepend=-1) > 0
    on_time = np.minimum(pulses.on_time, 1.0)[pulses.element]
    duration = np.where(joined, on_time, pulses.duration)
    kept = is_first | ~joined
    return design.replace(pulses=pulses.take(kept).replace(duration=duration[kept]))


class Variables:
    """Starts with nothing free; each `free_*` call adds variables for the chosen elements."""

    def __init__(self, design: Design, keep_starts: bool = False) -> None:
        self.base, self._anchor = design, 0.5 if keep_starts else 0.0
        self._first = np.concatenate([[0], np.cumsum(design.pulses.counts)])
        self._of_pulse = np.full((2, len(design.pulses)), -1)
        self._of_element = np.full((3, design.elements), -1)
        #: The shortest pulse or gap of an element that is split.
        self.min_width = 0.0
        #: The elements whose slots may take other states, and those that may only reorder them.
        self.recoded = self.reordered = np.zeros(design.elements, dtype=bool)
        self.lower, self.upper, self.start = np.zeros(0), np.zeros(0), np.zeros(0)
        self.periodic = np.zeros(0, dtype=bool)

    def _add(self, start: Floats, lower: float, upper: float, periodic: bool = False) -> Ints:
        indices = len(self.start) + np.arange(len(start))
        self.start = np.append(self.start, np.clip(start, lower, upper))
        self.lower = np.append(self.lower, np.full(len(start), lower))
        self.upper = np.append(self.upper, np.full(len(start), upper))
        self.periodic = np.append(self.periodic, np.full(len(start), periodic))
        return indices

    def _groups(self, chosen: Bools, paired: bool) -> tuple[Bools, Ints]:
        """The elements that can be freed, singly or in mirror pairs, and the group of each."""
        owner = np.arange(len(chosen))
        if paired:
            mirror = self.base.array.opposites
            chosen, owner = chosen & chosen[mirror], np.minimum(owner, mirror)
        return chosen, np.unique(owner[chosen], return_inverse=True)[1]

    def free_delays(self, chosen: Bools, paired: bool = False) -> None:
        """Let each chosen element's whole waveform slide, in mirror pairs if asked."""
        chosen, group = self._groups(chosen, paired)
        added = self._add(np.zeros(group.max(initial=-1) + 1), 0.0, 1.0, periodic=True)
        self._of_element[kernel.DELAY_VARIABLE, chosen] = added[group]

    def free_durations(self, chosen: Bools, longest: float = 1.0, symmetric: bool = False) -> None:
        """Let each chosen element's one pulse grow, in mirror pairs if asked."""
        chosen, group = self._groups(chosen, symmetric)
        rows = self._first[:-1][chosen]
        start = np.bincount(group, self.base.pulses.duration[rows]) / np.bincount(group)
        self._of_pulse[kernel.WIDTH_VARIABLE, rows] = self._add(start, 0.0, longest)[group]

    def bound_durations(self, lower: Floats, upper: Floats) -> None:
        """Narrow each element's free duration."""
        free = self.durations >= 0
        self.lower[self.durations[free]] = lower[free]
        self.upper[self.durations[free]] = upper[free]
        self.start = np.clip(self.start, self.lower, self.upper)

    def free_splits(self, chosen: Bools, min_width: float) -> None:
        """Let the chosen elements share their on-time and off-time out among their pulses."""
        self.min_width = min_width
        rows = chosen[self.base.pulses.element]
        for kind in (kernel.WIDTH_VARIABLE, kernel.GAP_VARIABLE):
            self._of_pulse[kind, rows] = self._add(np.full(rows.sum(), 0.5), _LEAST_SHARE, 1.0)

    def free_states(self, chosen: Bools, keep_carrier: bool = False) -> None:
        """Let the chosen elements of a code change state. Only a search in steps can do that."""
        if keep_carrier:
            self.reordered = chosen
        else:
            self.recoded = chosen

    def packed(self, whole: Design) -> Floats:
        """The point at which each split element's pulses sit close together where `whole`'s is."""
        point, (_, gaps) = self.start.copy(), self._of_pulse
        last = gaps[self._first[1:] - 1]
        point[gaps[gaps >= 0]], point[last[last >= 0]] = _LEAST_SHARE, 1.0
        inner_gaps = (self.base.pulses.counts - 1) * self.min_width
        # A split element's delay is its first start; any other's is added to its own.
        own = np.where(last >= 0, inner_gaps / 2, self.base.pulses.start[self._first[:-1]])
        moved = self.delays >= 0
        point[self.delays[moved]] = (whole.pulses.start[whole.pulses.first_rows] - own)[moved] % 1
        return point

    def free_amplitudes(self) -> None:
        amplitudes = self.base.array.amplitudes
        added = self._add(amplitudes, 0.0, float(amplitudes.max()))
        self._of_element[kernel.AMPLITUDE_VARIABLE] = added

    def free_phases(self) -> None:
        added = self._add(np.zeros(self.base.elements), 0.0, 1.0, periodic=True)
        self._of_element[kernel.PHASE_VARIABLE] = added

    @property
    def delays(self) -> Ints:
        """The variable that delays each element, or -1."""
        return self._of_element[kernel.DELAY_VARIABLE]

    @property
    def phases(self) -> Ints:
        """The variable that turns each element's static phase, or -1."""
        return self._of_element[kernel.PHASE_VARIABLE]

    @property
    def durations(self) -> Ints:
        """The variable that sets each element's first pulse's width, or -1."""
        return self._of_pulse[kernel.WIDTH_VARIABLE, self._first[:-1]]

    @property
    def split(self) -> Bools:
        """The elements that share their on-time out among their pulses."""
        return self._of_pulse[kernel.GAP_VARIABLE, self._first[:-1]] >= 0

    @property
    def by_kind(self) -> list[Ints]:
        """For each kind of variable that elements have one of, each element's, or -1."""
        kinds = [*self._of_element, np.where(self.split, -1, self.durations)]
        return [owned for owned in kinds if (owned >= 0).any()]

    @property
    def keeps_carrier(self) -> bool:
        """Whether nothing that is free can change the carrier. With reflections, a shift does."""
        if reflects(self.base):
            return False
        width, gap = self._of_pulse
        is_resized = ((width >= 0) & (gap < 0)).any() or self.recoded.any()
        return not is_resized and bool((self._of_element[1:] < 0).all())

    @property
    def mirrored(self) -> bool:
        """Whether harmonic -h is sure to be the mirror image of +h."""
        turns = (self.phases >= 0).any() or np.iscomplex(self.base.hardware.states or 0).any()
        return not turns and has_mirror_sidebands(self.base)

    def mapping(self) -> kernel.VariableMap:
        array, pulses, hardware = self.base.array, self.base.pulses, self.base.hardware
        return kernel.VariableMap(
            first=self._first,
            timing=np.array([pulses.centres, pulses.duration]),
            rise=pulses.rise.copy(),
            level=(1 - hardware.leak) * pulses.complex_levels,
            leakage=hardware.leakage(pulses) if hardware.leak else np.zeros(0, dtype=np.complex128),
            feed=np.array([array.amplitudes, array.phases_deg / 360]),
            pulse_variables=self._of_pulse,
            element_variables=self._of_element,
            min_width=self.min_width,
            anchor=self._anchor,
            network=network_of(self.base),
        )

    def design(self, point: Floats) -> Design:
        """The design that a point stands for. Whatever is not free stays exactly as it was."""
        array, pulses = self.base.array, self.base.pulses
        timing = np.zeros((2, len(pulses)))
        kernel.decode(self.mapping(), point, timing, np.zeros(len(array), dtype=np.complex128))
        centre, duration = timing
        width, gap = self._of_pulse
        near_end = (width >= 0) & (gap < 0) & (np.abs(duration - 0.5) > 0.5 - _SNAP)
        duration = np.where(near_end, np.round(duration), duration)
        moved = (duration != pulses.duration) | (centre != pulses.centres)
        start = np.where(moved, np.where(near_end, 0.0, centre - duration / 2), pulses.start)
        _, size, turn = self._of_element
        padded = np.append(point, 0.0)
        phases = (array.phases_deg + 360 * padded[turn] + 180) % 360 - 180
        return self.base.replace(
            pulses=pulses.replace(start=start, duration=duration),
            array=array.replace(
                amplitudes=np.where(size >= 0, padded[size], array.amplitudes),
                phases_deg=np.where(turn >= 0, phases, array.phases_deg),
            ),
        )
