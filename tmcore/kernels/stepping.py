"""Simulated annealing of any cost of `cost.py`, over whole ticks and a switch's states.

A move changes an element or two, so their terms are added to the fields and the powers in place of
a fresh sum. Only with reflecting switches or two polarisations is each move measured afresh.
"""

import math
from typing import NamedTuple

import numpy as np

from ..numpy_types import Bools, Floats, Ints
from . import cost
from .arithmetic import fused, random_below
from .cost import EXACT, MISS_COST, PASSED, TOTAL, Tables, Terms, Work
from .fourier import pulse_coefficient
from .grid import Grid
from .jit import in_place, inner
from .moves import ON, STATE, WIDTH, Freedom, propose
from .overlap import edge_correlation
from .pointers import address
from .variables import CENTRE, DURATION, VariableMap
from .waste import Pairs

#: The columns of a stage.
MOVES, SQUARINGS, PRICE, UPHILL = 0, 1, 2, 3
#: The tables of pulses: where the walk is, the move being tried, what undoes that, and the best.
NOW, TRIAL, UNDO, BEST = 0, 1, 2, 3
# How fast the heat follows the share of uphill moves that are taken.
_FIRST_HEAT, _RESPONSE = 1e-3, 0.08


class Walk(NamedTuple):
    freedom: Freedom
    #: Each element's term on the grid, as (elements, 2, directions).
    steering: Floats
    #: As (4, 3, pulses), all four the same at first.
    pulses: Ints
    #: What smoothing takes from each term.
    offsets: Floats
    rng: Ints


@inner
def _overlap(mapping: VariableMap, pulses: Ints, ticks: int, p: int, q: int) -> float:
    first, second = pulses[WIDTH, p] / ticks, pulses[WIDTH, q] / ticks
    gap, rise_p, rise_q = (pulses[ON, p] - pulses[ON, q]) / ticks, mapping.rise[p], mapping.rise[q]
    return (
        first * second
        + edge_correlation(gap, rise_p, rise_q)
        + edge_correlation(gap + first - second, rise_p, rise_q)
        - edge_correlation(gap + first, rise_p, rise_q)
        - edge_correlation(gap - second, rise_p, rise_q)
    )


@inner
def _power_of(tables: Tables, pairs: Pairs, walk: Walk, m: int, p: int) -> float:
    """What element m's pulse p adds to the total power of all the others."""
    mapping, weights = tables[0][0], tables[0][4].weights
    pulses, ticks, levels = walk.pulses[NOW], walk.freedom.ticks, walk.freedom.levels
    on, width, gathered = pulses[ON, p], pulses[WIDTH, p], 0j
    for n in range(max(0, m - pairs.reach), min(len(weights), m + pairs.reach + 1)):
        shared = mapping.leakage[n] * width / ticks if len(mapping.leakage) else 0j
        for q in range(mapping.first[n], mapping.first[n + 1]):
            ahead = pulses[ON, q] - on + (ticks if pulses[ON, q] < on else 0)
            is_apart = width <= ahead <= ticks - pulses[WIDTH, q]
            if not is_apart or mapping.rise[p] + mapping.rise[q] > 0.0:
                overlap = _overlap(mapping, pulses, ticks, p, q)
                shared += levels[pulses[STATE, q]] * (0.5 * overlap if p == q else overlap)
        gathered += pairs.table[pairs.rows[m] + pairs.columns[n]] * weights[n] * shared
    return 2.0 * ((weights[m] * levels[pulses[STATE, p]]).conjugate() * gathered).real


@inner
def _count_power(tables: Tables, walk: Walk, n: int, p: int, sign: float) -> None:
    _, _, pairs, _, work = tables[0]
    if len(pairs.table):
        work.totals[TOTAL] += sign * _power_of(tables, pairs, walk, n, p)
        work.totals[PASSED] += sign * _power_of(tables, work.alone, walk, n, p)


@inner
def _add_field(field: Floats, step: complex, steering: Floats) -> None:
    real, imag, x, y, a, b = field[0], field[1], steering[0], steering[1], step.real, step.imag
    for i in range(len(real)):
        real[i] = fused(a, np.float64(x[i]), fused(-b, np.float64(y[i]), real[i]))
        imag[i] = fused(a, np.float64(y[i]), fused(b, np.float64(x[i]), imag[i]))


@inner
def _differs(first: Ints, second: Ints, p: int) -> bool:
    is_moved = first[ON, p] != second[ON, p] or first[WIDTH, p] != second[WIDTH, p]
    return is_moved or first[STATE, p] != second[STATE, p]


@inner
def _coefficient(mapping: VariableMap, freedom: Freedom, pulses: Ints, p: int, h: int) -> complex:
    start, duration = pulses[ON, p] / freedom.ticks, pulses[WIDTH, p] / freedom.ticks
    return freedom.levels[pulses[STATE, p]] * pulse_coefficient(h, start, duration, mapping.rise[p])


@inner
def _copy(source: Ints, target: Ints, first: int, stop: int) -> None:
    for row in range(len(source)):
        for p in range(first, stop):
            target[row, p] = source[row, p]


@inner
def _go_to(tables: Tables, walk: Walk, n: int, new: Ints, counts_power: np.bool_) -> None:
    """Give element n the pulses that it has in another table."""
    mapping, _, _, terms, work = tables[0]
    now, first, stop = walk.pulses[NOW], mapping.first[n], mapping.first[n + 1]
    if work.coupling_at:
        _copy(new, now, first, stop)
        for p in range(first, stop):
            mapping.timing[DURATION, p] = now[WIDTH, p] / walk.freedom.ticks
            mapping.timing[CENTRE, p] = (now[ON, p] + 0.5 * now[WIDTH, p]) / walk.freedom.ticks
            mapping.level[p] = walk.freedom.levels[now[STATE, p]]
        return
    for row in range(len(terms.orders)):
        step, order = 0j, terms.orders[row]
        for p in range(first, stop):
            if _differs(now, new, p):
                step += _coefficient(mapping, walk.freedom, new, p, order)
                step -= _coefficient(mapping, walk.freedom, now, p, order)
        step *= work.weights[n]
        work.excitations[row, 0, n] += step.real
        work.excitations[row, 1, n] += step.imag
        if row < terms.patterns and step != 0:
            _add_field(work.fields[row], step, walk.steering[n])
    for p in range(first, stop):
        is_counted = counts_power and _differs(now, new, p)
        if is_counted:
            _count_power(tables, walk, n, p, -1.0)
        _copy(new, now, p, p + 1)
        if is_counted:
            _count_power(tables, walk, n, p, 1.0)


@inner
def _cost(tables: Tables, offsets: Floats, squarings: int, price: float) -> float:
    """The objective plus the misses, each at its own price so that none hides another."""
    settings, total = tables[0][3].term_settings, 0.0
    cost.measure(tables, offsets[:0], squarings)
    for t in range(settings.shape[1]):
        value = cost.term(tables, t) + (0.0 if squarings == EXACT else offsets[t])
        floored = cost.levelled_off(value, settings[cost.FLOOR, t], settings[cost.KNEE, t])[0]
        miss = max(0.0, value - settings[cost.LIMIT, t])
        total += settings[cost.OBJECTIVE, t] * floored
        total += price * math.sqrt(settings[cost.WEIGHT, t]) * miss
    return total


@inner
def _begin(tables: Tables, walk: Walk) -> None:
    """Measure afresh, but with the walk's own terms, whose phases may be referred elsewhere."""
    _, _, _, terms, work = tables[0]
    work.is_stepped[0] = False
    if work.coupling_at:
        return
    cost.measure(tables, walk.offsets[:0], EXACT)
    work.is_stepped[0] = True
    work.fields[:] = 0.0
    for row in range(terms.patterns):
        for n in range(len(work.weights)):
            excitation = complex(work.excitations[row, 0, n], work.excitations[row, 1, n])
            _add_field(work.fields[row], excitation, walk.steering[n])


@inner
def _match_smoothing(tables: Tables, offsets: Floats, squarings: int) -> None:
    cost.measure(tables, offsets[:0], EXACT)
    for t in range(len(offsets)):
        offsets[t] = cost.term(tables, t)
    cost.measure(tables, offsets[:0], squarings)
    for t in range(len(offsets)):
        offsets[t] -= cost.term(tables, t)


@inner
def _propose(first: Ints, walk: Walk, n: int) -> bool:
    _copy(walk.pulses[NOW], walk.pulses[TRIAL], first[n], first[n + 1])
    _copy(walk.pulses[NOW], walk.pulses[UNDO], first[n], first[n + 1])
    return propose(walk.freedom, n, walk.pulses[TRIAL, :, first[n] : first[n + 1]], walk.rng)


@inner
def _draw(first: Ints, walk: Walk) -> tuple[int, int]:
    """The elements of a move that is in the table `TRIAL`, or -1 for none."""
    movable, partners, rng = walk.freedom.movable, walk.freedom.partners, walk.rng
    one = movable[random_below(rng, len(movable))]
    other, before = partners[one], rng[0]
    if not _propose(first, walk, one):
        return -1, -1
    if other >= 0:
        rng[0] = before
        return (one, other) if _propose(first, walk, other) else (-1, -1)
    # Two at once can cancel each other's harm, as in a null.
    other = movable[random_below(rng, len(movable))]
    is_pair = random_below(rng, 4) == 0 and other != one and partners[other] < 0
    return one, other if is_pair and _propose(first, walk, other) else -1


@inner
def _move(
    tables: Tables, walk: Walk, one: int, other: int, new: Ints, counts_power: np.bool_
) -> None:
    _go_to(tables, walk, one, new, counts_power)
    if other >= 0:
        _go_to(tables, walk, other, new, counts_power)


@inner
def _keep_if_best(tables: Tables, walk: Walk, least: float) -> float:
    """Returns the least exact cost so far."""
    exact = _cost(tables, walk.offsets, EXACT, MISS_COST)
    if exact < least:
        _copy(walk.pulses[NOW], walk.pulses[BEST], 0, walk.pulses.shape[2])
    return min(exact, least)


@in_place
def walk_on(
    mapping: VariableMap,
    grid: Grid,
    pairs: Pairs,
    terms: Terms,
    work: Work,
    walk: Walk,
    stages: Floats,
    halt: Bools,
) -> None:
    """Anneal through the stages, from the pulses that both `mapping` and `walk` hold.

    A stage gives the share of uphill moves to take, and the heat follows from that. So one
    schedule suits any cost and any clock.
    """
    tables, tried = address((mapping, grid, pairs, terms, work)), walk.pulses
    _begin(tables, walk)
    least, heat = _keep_if_best(tables, walk, np.inf), _FIRST_HEAT
    for stage in stages:
        squarings, price, uphill = int(stage[SQUARINGS]), stage[PRICE], stage[UPHILL]
        _match_smoothing(tables, walk.offsets, squarings)
        present = _cost(tables, walk.offsets, squarings, price)
        for _ in range(0 if halt[0] else int(stage[MOVES])):
            one, other = _draw(mapping.first, walk)
            if one < 0:
                continue
            total, passed = work.totals[TOTAL], work.totals[PASSED]
            _move(tables, walk, one, other, tried[TRIAL], np.True_)
            found = _cost(tables, walk.offsets, squarings, price)
            luck = -heat * math.log((random_below(walk.rng, 2**30) + 1) / 2**30)
            is_taken = found <= present + luck
            if found > present + 1e-12:
                heat *= math.exp(_RESPONSE * (uphill - is_taken))
            if is_taken:
                present, least = found, _keep_if_best(tables, walk, least)
            else:
                _move(tables, walk, one, other, tried[UNDO], np.False_)
                work.totals[TOTAL], work.totals[PASSED] = total, passed
    work.is_stepped[0] = False
