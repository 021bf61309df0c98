"""The cost of a point, and its gradient, for every method that shapes harmonic patterns.

A *probe* is a level in dB: the highest or lowest point of some stretches of some patterns, or the
share of the power that is wasted. A *term* is one probe less another, such as the sidelobes less
the peak. A term may be minimised, held under a limit, or both.
"""

from typing import Any, NamedTuple

import numpy as np

from ..arrays import Complexes, Floats, Ints
from . import grid as transform
from . import layout as variables
from . import probes, waste
from .grid import Grid
from .jit import in_place, inlined, inner
from .layout import Layout
from .probes import DB, ROW, TINY
from .waste import Pairs

OBJECTIVE, LIMIT, WEIGHT, FLOOR = 0, 1, 2, 3
#: The cost of missing the limits by a root sum of squares of 1, in dB of objective.
MISS_COST = 1000.0
#: In place of a number of squarings: no smoothing.
EXACT: Any = np.int64(-1)  # not a literal, for which numba would compile everything again


class Goals(NamedTuple):
    #: The harmonic of each row, and how many harmonics of useful power it stands for.
    orders: Ints
    usefulness: Floats
    #: The leading rows need a pattern; the others count only for their power.
    patterns: int
    sines: Floats
    #: Probe k covers `spans[first_span[k]:first_span[k + 1]]`, each (row, first, stop, walk from).
    first_span: Ints
    spans: Ints
    #: 1 for the highest point, -1 for the lowest, 0 for the wasted power.
    signs: Ints
    #: Each term's probe, and the probe that is taken from it, or -1 for none: (2, terms).
    term_probes: Ints
    #: Each term's weight in the objective, its limit, its squared miss's weight, and its floor.
    term_settings: Floats


class Work(NamedTuple):
    """Buffers for one thread."""

    timing: Floats
    weights: Complexes
    parts: Floats
    feeds: Floats
    fields: Floats
    power: Floats
    scratch: Floats
    shares: Floats
    spans: Ints
    #: Each probe's level, the sum of its shares, and the cost's derivative by it.
    probes: Floats
    pull: Floats
    by_feed: Floats
    by_timing: Floats
    by_weight: Complexes
    #: The total power and the useful power.
    totals: Floats
    terms: Floats


def workspace(layout: Layout, grid: Grid, goals: Goals) -> Work:
    pulses, elements = layout.timing.shape[1], layout.feed.shape[1]
    rows, patterns, points = len(goals.orders), goals.patterns, len(goals.sines)
    return Work(
        timing=np.zeros((2, pulses)),
        weights=np.zeros(elements, dtype=np.complex128),
        parts=np.zeros((rows, 4, pulses)),
        feeds=np.zeros((rows, 2, elements)),
        fields=np.zeros((patterns, 2, points)),
        power=np.zeros((patterns, points)),
        scratch=np.zeros((2, max(points, grid.twiddles.shape[1]) + 8)),
        shares=np.zeros((len(goals.spans), points)),
        spans=goals.spans.copy(),
        probes=np.zeros((3, len(goals.signs))),
        pull=np.zeros((patterns, points)),
        by_feed=np.zeros((rows, 2, elements)),
        by_timing=np.zeros((2, pulses)),
        by_weight=np.zeros(elements, dtype=np.complex128),
        totals=np.array([1.0, 0.0]),
        terms=np.zeros(goals.term_settings.shape[1]),
    )


@inner
def measure(
    layout: Layout, grid: Grid, pairs: Pairs, goals: Goals, work: Work, x: Floats, squarings: int
) -> None:
    """Fill in every probe's level: smoothed by a p-norm with p = 2^squarings, or `EXACT`."""
    variables.decode(layout, x, work.timing, work.weights)
    for row in range(len(goals.orders)):
        feeds = work.feeds[row]
        variables.excite(
            layout, goals.orders[row], work.timing, work.weights, work.parts[row], feeds
        )
        if row < goals.patterns:
            transform.forward(grid, feeds, work.fields[row], work.scratch)
            real, imag, power = work.fields[row, 0], work.fields[row, 1], work.power[row]
            for i in range(len(power)):
                power[i] = real[i] * real[i] + imag[i] * imag[i] + TINY
    for k in range(len(goals.signs)):
        if goals.signs[k] == 0:
            work.probes[0, k] = _waste_db(layout, pairs, goals, work)
        else:
            work.probes[0, k], work.probes[1, k] = _level_db(goals, work, k, squarings)


@inner
def _waste_db(layout: Layout, pairs: Pairs, goals: Goals, work: Work) -> float:
    total = waste.total_power(
        layout, pairs, work.timing, work.weights, work.by_timing, work.by_weight
    )
    useful = 0.0
    for row in range(len(goals.orders)):
        if goals.usefulness[row]:
            power = waste.harmonic_power(pairs, work.feeds[row], work.by_feed[row])
            useful += goals.usefulness[row] * power
    work.totals[0] = total + TINY
    work.totals[1] = min(useful, work.totals[0] * (1.0 - 1e-12))
    return DB * np.log(1.0 - work.totals[1] / work.totals[0])


@inlined
def _level_db(goals: Goals, work: Work, k: int, squarings: int) -> tuple[float, float]:
    sign, first_span, stop_span = goals.signs[k], goals.first_span[k], goals.first_span[k + 1]
    extreme = TINY if sign > 0 else np.inf
    for s in range(first_span, stop_span):
        power = work.power[goals.spans[s, ROW]]
        first, stop = probes.stretch(power, goals.spans[s])
        work.spans[s, probes.FIRST], work.spans[s, probes.STOP] = first, stop
        if stop > first:
            found = probes.sampled_extreme(power[first:stop], sign)
            if sign > 0 and squarings < 0 and found > 0.9 * extreme:
                found = probes.interpolated_peak(power[first:stop], goals.sines[first:stop], found)
            extreme = max(extreme, found) if sign > 0 else min(extreme, found)
    if squarings < 0:
        return DB * np.log(extreme), 1.0
    total = 0.0
    for s in range(first_span, stop_span):
        row, first, stop = (
            work.spans[s, ROW],
            work.spans[s, probes.FIRST],
            work.spans[s, probes.STOP],
        )
        total += probes.shares(
            work.power[row, first:stop], extreme, sign, squarings, work.shares[s]
        )
    total = max(total, 1.0)
    return DB * (np.log(extreme) + sign * np.log(total) / 2.0**squarings), total


@inlined
def term(goals: Goals, work: Work, t: int) -> float:
    plus, minus = goals.term_probes[0, t], goals.term_probes[1, t]
    return (work.probes[0, plus] if plus >= 0 else 0.0) - (
        work.probes[0, minus] if minus >= 0 else 0.0
    )


@inlined
def _floored(value: float, floor: float) -> tuple[float, float]:
    """An objective and its slope. It levels off, or no limit could outweigh a level of -∞ dB."""
    if value >= floor:
        return value, 1.0
    slope = np.exp((value - floor) / DB)
    return floor + DB * (slope - 1.0), slope


@in_place
def costs(
    layout: Layout,
    grid: Grid,
    pairs: Pairs,
    goals: Goals,
    work: Work,
    points: Floats,
    offset: float,
    out: Floats,
) -> None:
    """Write each point's objective plus `MISS_COST`·√Σ weight·miss², and the last one's terms."""
    values = work.terms
    settings = goals.term_settings
    for i in range(len(points)):
        measure(layout, grid, pairs, goals, work, points[i], EXACT)
        objective = missed = 0.0
        for t in range(settings.shape[1]):
            values[t] = term(goals, work, t)
            objective += settings[OBJECTIVE, t] * _floored(values[t], settings[FLOOR, t])[0]
            missed += settings[WEIGHT, t] * max(0.0, values[t] - settings[LIMIT, t]) ** 2
        out[i] = offset + objective + MISS_COST * np.sqrt(missed)


@inner
def smooth_cost(
    layout: Layout,
    grid: Grid,
    pairs: Pairs,
    goals: Goals,
    work: Work,
    x: Floats,
    squarings: int,
    penalty: Floats,
    gradient: Floats,
) -> float:
    """The smoothed objective plus quadratic penalties, given as (2, terms) limits and weights."""
    measure(layout, grid, pairs, goals, work, x, squarings)
    by_probe, cost = work.probes[2], 0.0
    by_probe[:] = 0.0
    for t in range(penalty.shape[1]):
        value, share = term(goals, work, t), goals.term_settings[OBJECTIVE, t]
        miss = max(0.0, value - penalty[0, t])
        floored, damping = _floored(value, goals.term_settings[FLOOR, t])
        cost += share * floored + penalty[1, t] * miss * miss
        slope = share * damping + 2.0 * penalty[1, t] * miss
        if goals.term_probes[0, t] >= 0:
            by_probe[goals.term_probes[0, t]] += slope
        if goals.term_probes[1, t] >= 0:
            by_probe[goals.term_probes[1, t]] -= slope

    work.pull[:] = 0.0
    by_waste = 0.0
    for k in range(len(by_probe)):
        if goals.signs[k] == 0:
            by_waste += by_probe[k]
        elif by_probe[k] != 0.0:
            scale = 2.0 * DB * by_probe[k] / work.probes[1, k]
            for s in range(goals.first_span[k], goals.first_span[k + 1]):
                row, first = work.spans[s, ROW], work.spans[s, probes.FIRST]
                stop = work.spans[s, probes.STOP]
                pull, power, share = (
                    work.pull[row, first:stop],
                    work.power[row, first:stop],
                    work.shares[s],
                )
                for i in range(len(pull)):
                    pull[i] += scale * share[i] / power[i]

    # The buffers hold the gradients of the total and the useful powers: scale them to the cost's.
    total, useful = work.totals[0], work.totals[1]
    by_useful = -DB * by_waste / (total - useful)
    by_total = -by_useful * useful / total
    for p in range(work.by_timing.shape[1]):
        work.by_timing[0, p] *= by_total
        work.by_timing[1, p] *= by_total
    for n in range(len(work.by_weight)):
        work.by_weight[n] *= by_total
    for row in range(len(goals.orders)):
        by_feed = work.by_feed[row]
        for n in range(by_feed.shape[1]):
            by_feed[0, n] *= by_useful * goals.usefulness[row]
            by_feed[1, n] *= by_useful * goals.usefulness[row]
        if row < goals.patterns and probes.any_nonzero(work.pull[row]):
            transform.adjoint(grid, work.fields[row], work.pull[row], by_feed, work.scratch)
        variables.excite_adjoint(
            layout,
            goals.orders[row],
            work.weights,
            work.parts[row],
            by_feed,
            work.by_timing,
            work.by_weight,
        )
    variables.pull_back(layout, x, work.by_timing, work.by_weight, gradient)
    return cost
