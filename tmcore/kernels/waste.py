"""Radiated power and its gradient, for use inside an optimiser."""

from typing import NamedTuple

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .jit import inlined, inner
from .overlap import edge_correlation
from .variables import CENTRE, DURATION, VariableMap


class Pairs(NamedTuple):
    """The cross power of elements m and n is `table[rows[m] + columns[n]]`; 0 beyond `reach`."""

    table: Complexes
    rows: Ints
    columns: Ints
    reach: int
    #: 1 if the terms include the mismatch, so that gain is against the fed power alone. A tuple
    #: that is passed by its address can hold no bool.
    is_realised: int = 0


@inlined
def _tail_slope(distance: float, wide: float, narrow: float) -> float:
    outer = 0.5 * (wide + narrow) - distance
    if outer <= 0.0:
        return 0.0
    if outer <= narrow:
        return 0.5 * (outer / wide) * (outer / narrow)
    return (outer - 0.5 * narrow) / wide


@inlined
def _edge(gap: float, rise_a: float, rise_b: float) -> tuple[float, float]:
    """`edge_correlation` and its derivative."""
    gap -= np.floor(gap)
    if rise_a + rise_b == 0.0:
        return 0.5 * gap * (gap - 1.0), gap - 0.5
    wide, narrow = max(rise_a, rise_b), min(rise_a, rise_b)
    slope = gap - 0.5 + _tail_slope(gap, wide, narrow) - _tail_slope(1.0 - gap, wide, narrow)
    return edge_correlation(gap, rise_a, rise_b), slope


@inner
def total_power(
    mapping: VariableMap,
    pairs: Pairs,
    timing: Floats,
    weights: Complexes,
    by_timing: Floats,
    by_weight: Complexes,
) -> float:
    """The exact power at all harmonics. Overwrites the two gradients with its own."""
    centre, duration, rise = timing[CENTRE], timing[DURATION], mapping.rise
    by_timing[:] = 0.0
    by_weight[:] = 0.0
    total = 0.0
    for m in range(len(weights)):
        for n in range(m, min(len(weights), m + pairs.reach + 1)):
            cross_power = pairs.table[pairs.rows[m] + pairs.columns[n]] * (1.0 if m == n else 2.0)
            product = weights[m].conjugate() * weights[n]
            for p in range(mapping.first[m], mapping.first[m + 1]):
                for q in range(mapping.first[n], mapping.first[n + 1]):
                    link = cross_power * mapping.level[p].conjugate() * mapping.level[q]
                    gap = centre[p] - centre[q]
                    near, far = 0.5 * (duration[p] - duration[q]), 0.5 * (duration[p] + duration[q])
                    ons, by_ons = _edge(gap - near, rise[p], rise[q])
                    offs, by_offs = _edge(gap + near, rise[p], rise[q])
                    late, by_late = _edge(gap + far, rise[p], rise[q])
                    early, by_early = _edge(gap - far, rise[p], rise[q])
                    overlap = duration[p] * duration[q] + ons + offs - late - early
                    by_gap = by_ons + by_offs - by_late - by_early
                    by_near, by_far = 0.5 * (by_offs - by_ons), 0.5 * (by_early - by_late)
                    if p == q:
                        # A pulse's own edges move together, so the kink at gap 0 is not real.
                        by_gap = by_near = 0.0
                    size = (link * product).real
                    total += size * overlap
                    by_timing[CENTRE, p] += size * by_gap
                    by_timing[CENTRE, q] -= size * by_gap
                    by_timing[DURATION, p] += size * (duration[q] + by_far + by_near)
                    by_timing[DURATION, q] += size * (duration[p] + by_far - by_near)
                    by_weight[m] += link * weights[n] * overlap
                    by_weight[n] += link.conjugate() * weights[m] * overlap
    if len(mapping.leakage):
        total += _leaked_power(mapping, pairs, duration, weights, by_timing[DURATION], by_weight)
    return total


@inner
def _leaked_power(
    mapping: VariableMap,
    pairs: Pairs,
    duration: Floats,
    weights: Complexes,
    by_duration: Floats,
    by_weight: Complexes,
) -> float:
    """What leakage adds to the carrier's power, alone and with the pulses' means."""
    total, leakage = 0.0, mapping.leakage
    for m in range(len(weights)):
        mean = 0j
        for p in range(mapping.first[m], mapping.first[m + 1]):
            mean += mapping.level[p] * duration[p]
        own, gathered = leakage[m] + 2.0 * mean, 0j
        for n in range(max(0, m - pairs.reach), min(len(weights), m + pairs.reach + 1)):
            link = pairs.table[pairs.rows[m] + pairs.columns[n]] * leakage[n]
            gathered += link * weights[n]
            by_weight[n] += link.conjugate() * own * weights[m]
        total += ((own * weights[m]).conjugate() * gathered).real
        by_weight[m] += own.conjugate() * gathered
        for p in range(mapping.first[m], mapping.first[m + 1]):
            by_duration[p] += 2.0 * ((mapping.level[p] * weights[m]).conjugate() * gathered).real
    return total


@inner
def harmonic_power(pairs: Pairs, excitations: Floats, by_excitation: Floats) -> float:
    """The power of one harmonic's excitations. Overwrites `by_excitation` with its gradient."""
    count, total = excitations.shape[1], 0.0
    for m in range(count):
        first, stop = max(0, m - pairs.reach), min(count, m + pairs.reach + 1)
        row, columns = pairs.rows[m], pairs.columns[first:stop]
        a, b = excitations[0, first:stop], excitations[1, first:stop]
        real = imag = 0.0
        for n in range(len(a)):
            cross_power = pairs.table[np.uint64(row + columns[n])]
            real += cross_power.real * a[n] - cross_power.imag * b[n]
            imag += cross_power.real * b[n] + cross_power.imag * a[n]
        total += excitations[0, m] * real + excitations[1, m] * imag
        by_excitation[0, m], by_excitation[1, m] = 2.0 * real, 2.0 * imag
    return total
