"""The cost of a point, and its gradient, for every method that shapes harmonic patterns.

A *probe* is a level in dB: the highest or lowest point of some stretches of some patterns, the
share of the power that is wasted, or the power that gain is measured against. A *term* is one probe
less another, such as the sidelobes less the peak. It may be minimised, held under a limit, or both.
"""

from typing import Any, NamedTuple

import numba
import numpy as np

from ..numpy_types import Bools, Complexes, Floats, Ints
from . import coupling, plane, probes, variables, waste
from . import grid as transform
from .coupling import Coupling
from .grid import Grid
from .jit import apart, in_place, inlined, inner
from .pointers import address, call_at
from .probes import DB, ROW, TINY
from .variables import VariableMap
from .waste import Pairs

OBJECTIVE, LIMIT, WEIGHT, FLOOR, PIVOT, KNEE = 0, 1, 2, 3, 4, 5
WASTE, SUPPLY = 0, 2
TOTAL, USEFUL, PASSED, FED = 0, 1, 2, 3
#: The cost of missing the limits by a root sum of squares of 1, in dB of objective.
MISS_COST = 1000.0
#: In place of a number of squarings: no smoothing.
EXACT: Any = np.int64(-1)  # not a literal, for which numba would compile everything again


class Terms(NamedTuple):
    #: The harmonic of each row, and how many harmonics of useful power it stands for.
    orders: Ints
    usefulness: Floats
    #: The leading rows need a pattern; the others count only for their power.
    patterns: int
    sines: Floats
    #: How fast a beam's flank must fall: for a unit of sin θ, or on a plane for a step of the grid.
    least_slope: float
    #: A sloping mask is a flat one on a weighted pattern: a row's power times these factors.
    #: Spans find weighting k as row `patterns + k`.
    weightings: Floats
    weighted_rows: Ints
    #: Probe k covers `spans[first_span[k]:first_span[k + 1]]`, each (row, first, stop, walk from).
    first_span: Ints
    spans: Ints
    #: 1 for the highest point, -1 for the lowest, or else `WASTE` or `SUPPLY`.
    signs: Ints
    #: Each term's probe, and the probe that is taken from it, or -1 for none: (2, terms).
    term_probes: Ints
    #: Each term's weight in the objective, its limit, its squared miss's weight, its floor, its
    #: pivot, and how gently it levels off at its floor. A term with a finite pivot counts as an
    #: amplitude; see `amplitude`.
    term_settings: Floats


class Work(NamedTuple):
    """Buffers for one thread."""

    timing: Floats
    weights: Complexes
    parts: Floats
    excitations: Floats
    fields: Floats
    power: Floats
    scratch: Floats
    shares: Floats
    spans: Ints
    #: Each probe's level, the sum of its shares, and the cost's derivative by it.
    probes: Floats
    pull: Floats
    by_excitation: Floats
    by_timing: Floats
    by_weight: Complexes
    #: The gradients of the power that passes the switches.
    passed_by_timing: Floats
    passed_by_weight: Complexes
    #: The power that is radiated, that is useful, that passes the switches, and that is fed.
    totals: Floats
    term_values: Floats
    #: A lattice's sum for each row of elements.
    sums: Floats
    #: The cross powers of isotropic elements that are far apart.
    alone: Pairs
    #: Set by a search in steps, which keeps the excitations, the fields, and the power that is
    #: radiated and passed up to date itself.
    is_stepped: Bools
    coupling: Coupling
    #: Where `_measure` is in this process, and each module's `work_on` if it is needed.
    measure_at: int = 0
    plane_at: int = 0
    coupling_at: int = 0


#: The `address` of (mapping, grid, pairs, terms, work).
Tables = Any


def workspace(mapping: VariableMap, grid: Grid, terms: Terms) -> Work:
    pulses, elements = mapping.timing.shape[1], mapping.feed.shape[1]
    rows, patterns, points = len(terms.orders), terms.patterns, len(terms.sines)
    same = np.zeros(elements, dtype=np.int64)
    return Work(
        timing=np.zeros((2, pulses)),
        weights=np.zeros(elements, dtype=np.complex128),
        parts=np.zeros((rows, 4, pulses)),
        excitations=np.zeros((rows, 2, elements)),
        fields=np.zeros((patterns, 2, points)),
        power=np.zeros((patterns + len(terms.weightings), points)),
        scratch=np.zeros((2, max(points, grid.twiddles.shape[1]) + 8)),
        shares=np.zeros((len(terms.spans), points)),
        spans=terms.spans.copy(),
        probes=np.zeros((3, len(terms.signs))),
        pull=np.zeros((patterns + len(terms.weightings), points)),
        by_excitation=np.zeros((rows, 2, elements)),
        by_timing=np.zeros((2, pulses)),
        by_weight=np.zeros(elements, dtype=np.complex128),
        passed_by_timing=np.zeros((2, pulses)),
        passed_by_weight=np.zeros(elements, dtype=np.complex128),
        totals=np.array([1.0, 0.0, 1.0, 1.0]),
        term_values=np.zeros(terms.term_settings.shape[1]),
        sums=np.zeros((2, grid.plane.across.shape[1], grid.plane.along.shape[2])),
        alone=Pairs(np.ones(1, dtype=np.complex128), same, same, 0),
        is_stepped=np.zeros(1, dtype=np.bool_),
        coupling=coupling.buffers(mapping, patterns, grid.cross_polar.shape[2]),
    )


_COMPILED: dict[Any, Any] = {}


def ready(mapping: VariableMap, grid: Grid, pairs: Pairs, terms: Terms, work: Work) -> Work:
    """The buffers with the kernels' addresses. The first call that needs one compiles it."""

    def address_of(function: Any) -> int:
        if function not in _COMPILED:
            kinds = (numba.typeof((mapping, grid, pairs, terms, work)), numba.float64[::1])
            signature = numba.void(*map(numba.types.CPointer, kinds), numba.int64)
            _COMPILED[function] = apart(function, signature)
        return _COMPILED[function].address

    plane_at = address_of(plane.work_on) if len(grid.plane.lines) else 0
    is_coupled = len(mapping.network.scattering) or len(grid.cross_polar)
    coupling_at = address_of(coupling.work_on) if is_coupled else 0
    return work._replace(
        measure_at=address_of(_measure), plane_at=plane_at, coupling_at=coupling_at
    )


@inner
def measure(tables: Tables, x: Floats, squarings: int) -> None:
    """Fill in every probe's level: smoothed by a p-norm with p = 2^squarings, or `EXACT`."""
    call_at(tables[0][4].measure_at, tables, address(x), squarings)


def _measure(tables: Tables, point: Any, squarings: int) -> None:
    (mapping, grid, pairs, terms, work), x = tables[0], point[0]
    is_fresh, reflects = not work.is_stepped[0], len(mapping.network.scattering) > 0
    if is_fresh:
        variables.decode(mapping, x, work.timing, work.weights)
    if reflects:
        call_at(work.coupling_at, tables, point, coupling.EXCITE)
    for row in range(len(terms.orders)):
        order, excitations = terms.orders[row], work.excitations[row]
        if is_fresh and not reflects:
            variables.excite(
                mapping, order, work.timing, work.weights, work.parts[row], excitations
            )
        if row < terms.patterns:
            if is_fresh and plane.is_separable(grid.plane):
                call_at(work.plane_at, tables, point, plane.TASKS * row + plane.FORWARD)
            elif is_fresh:
                transform.forward(grid, excitations, work.fields[row], work.scratch)
            real, imag, power = work.fields[row, 0], work.fields[row, 1], work.power[row]
            for i in range(len(power)):
                power[i] = real[i] * real[i] + imag[i] * imag[i] + TINY
            if len(grid.cross_polar):
                call_at(
                    work.coupling_at, tables, point, coupling.TASKS * row + coupling.CROSS_POLAR
                )
            if work.plane_at and squarings < 0:
                call_at(work.plane_at, tables, point, plane.TASKS * row + plane.SHARPEN)
    for k in range(len(terms.weightings)):
        plain, weighted = work.power[terms.weighted_rows[k]], work.power[terms.patterns + k]
        for i in range(len(plain)):
            weighted[i] = plain[i] * terms.weightings[k, i]
    if work.plane_at:
        call_at(work.plane_at, tables, point, plane.CARVE)
    totals = work.totals
    if len(pairs.table):
        _measure_powers(tables)
    for k in range(len(terms.signs)):
        if terms.signs[k] == WASTE:
            work.probes[0, k] = DB * np.log(1.0 - totals[USEFUL] / totals[TOTAL])
        elif terms.signs[k] == SUPPLY:
            radiated = 1.0 if pairs.is_realised else totals[TOTAL] / totals[PASSED]
            work.probes[0, k] = DB * np.log(radiated * totals[FED])
        else:
            work.probes[0, k], work.probes[1, k] = _level_db(tables, k, squarings)


@inner
def _measure_powers(tables: Tables) -> None:
    mapping, _, pairs, terms, work = tables[0]
    timing, weights, totals = work.timing, work.weights, work.totals
    is_fresh, useful = not work.is_stepped[0], 0.0
    if len(mapping.network.scattering):
        totals[TOTAL] = TINY + work.coupling.total[0]
    elif is_fresh:
        totals[TOTAL] = TINY + waste.total_power(
            mapping, pairs, timing, weights, work.by_timing, work.by_weight
        )
    for row in range(len(terms.orders)):
        if terms.usefulness[row]:
            power = waste.harmonic_power(pairs, work.excitations[row], work.by_excitation[row])
            useful += terms.usefulness[row] * power
    totals[USEFUL] = min(useful, totals[TOTAL] * (1.0 - 1e-12))
    for sign in terms.signs:
        if sign == SUPPLY and is_fresh:
            # What passes the switches is what isotropic elements would radiate, each on its own.
            totals[PASSED] = TINY + waste.total_power(
                mapping, work.alone, timing, weights, work.passed_by_timing, work.passed_by_weight
            )
            totals[FED] = TINY
            for weight in weights:
                totals[FED] += weight.real * weight.real + weight.imag * weight.imag


@inlined
def _level_db(tables: Tables, k: int, squarings: int) -> tuple[float, float]:
    _, _, _, terms, work = tables[0]
    sign, first_span, stop_span = terms.signs[k], terms.first_span[k], terms.first_span[k + 1]
    extreme = TINY if sign > 0 else np.inf
    for s in range(first_span, stop_span):
        power = work.power[terms.spans[s, ROW]]
        first, stop = probes.stretch(power, terms.sines, terms.spans[s], terms.least_slope)
        work.spans[s, probes.FIRST], work.spans[s, probes.STOP] = first, stop
        if stop > first:
            found = probes.sampled_extreme(power[first:stop], sign)
            if sign > 0 and squarings < 0 and found > 0.9 * extreme and not work.plane_at:
                found = probes.interpolated_peak(power[first:stop], terms.sines[first:stop], found)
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
def term(tables: Tables, t: int) -> float:
    _, _, _, terms, work = tables[0]
    plus, minus = terms.term_probes[0, t], terms.term_probes[1, t]
    value = (work.probes[0, plus] if plus >= 0 else 0.0) - (
        work.probes[0, minus] if minus >= 0 else 0.0
    )
    pivot = terms.term_settings[PIVOT, t]
    return value if pivot == np.inf else 2.0 * DB * np.exp((value - pivot) / (2.0 * DB))


def amplitude(level_db: float, pivot_db: float) -> float:
    """A level as `term` counts it under a pivot, where its slope is that of decibels.

    In decibels a null is a funnel that no descent can enter; as an amplitude it is a cone.
    """
    return 2.0 * DB * 10 ** ((level_db - pivot_db) / 20)


@inlined
def levelled_off(value: float, floor: float, knee: float) -> tuple[float, float]:
    """An objective and its slope. It levels off, or no limit could outweigh a level of -∞ dB."""
    if value >= floor:
        return value, 1.0
    slope = np.exp((value - floor) / knee)
    return floor + knee * (slope - 1.0), slope


@in_place
def costs(
    mapping: VariableMap,
    grid: Grid,
    pairs: Pairs,
    terms: Terms,
    work: Work,
    points: Floats,
    offset: float,
    out: Floats,
) -> None:
    """Write each point's objective plus `MISS_COST`·√Σ weight·miss², and the last one's terms."""
    tables, values = address((mapping, grid, pairs, terms, work)), work.term_values
    settings = terms.term_settings
    for i in range(len(points)):
        measure(tables, points[i], EXACT)
        objective = missed = 0.0
        for t in range(settings.shape[1]):
            values[t] = term(tables, t)
            floored = levelled_off(values[t], settings[FLOOR, t], settings[KNEE, t])[0]
            objective += settings[OBJECTIVE, t] * floored
            missed += settings[WEIGHT, t] * max(0.0, values[t] - settings[LIMIT, t]) ** 2
        out[i] = offset + objective + MISS_COST * np.sqrt(missed)


@inner
def smooth_cost(
    tables: Tables, x: Floats, squarings: int, penalty: Floats, gradient: Floats
) -> float:
    """The smoothed objective plus quadratic penalties, given as (2, terms) limits and weights."""
    measure(tables, x, squarings)
    mapping, grid, pairs, terms, work = tables[0]
    by_probe, cost = work.probes[2], 0.0
    by_probe[:] = 0.0
    for t in range(penalty.shape[1]):
        value, share = term(tables, t), terms.term_settings[OBJECTIVE, t]
        miss = max(0.0, value - penalty[0, t])
        floored, damping = levelled_off(
            value, terms.term_settings[FLOOR, t], terms.term_settings[KNEE, t]
        )
        cost += share * floored + penalty[1, t] * miss * miss
        slope = share * damping + 2.0 * penalty[1, t] * miss
        if terms.term_settings[PIVOT, t] != np.inf:
            slope *= value / (2.0 * DB)
        if terms.term_probes[0, t] >= 0:
            by_probe[terms.term_probes[0, t]] += slope
        if terms.term_probes[1, t] >= 0:
            by_probe[terms.term_probes[1, t]] -= slope

    work.pull[:] = 0.0
    by_waste = by_supply = 0.0
    for k in range(len(by_probe)):
        if terms.signs[k] == WASTE:
            by_waste += by_probe[k]
        elif terms.signs[k] == SUPPLY:
            by_supply += DB * by_probe[k]
        elif by_probe[k] != 0.0:
            scale = 2.0 * DB * by_probe[k] / work.probes[1, k]
            for s in range(terms.first_span[k], terms.first_span[k + 1]):
                row, first = work.spans[s, ROW], work.spans[s, probes.FIRST]
                stop = work.spans[s, probes.STOP]
                pull, power, share = (
                    work.pull[row, first:stop],
                    work.power[row, first:stop],
                    work.shares[s],
                )
                for i in range(len(pull)):
                    pull[i] += scale * share[i] / power[i]
    for k in range(len(terms.weightings)):
        pull, weighted = work.pull[terms.weighted_rows[k]], work.pull[terms.patterns + k]
        for i in range(len(pull)):
            pull[i] += weighted[i] * terms.weightings[k, i]

    # The buffers hold the gradients of the powers: scale them to the cost's.
    total, useful = work.totals[TOTAL], work.totals[USEFUL]
    by_useful = -DB * by_waste / (total - useful)
    by_radiated, by_fed = (
        0.0 if pairs.is_realised else by_supply,
        2.0 * by_supply / work.totals[FED],
    )
    by_total = (by_radiated - by_useful * useful) / total
    by_passed, reflects = -by_radiated / work.totals[PASSED], len(mapping.network.scattering) > 0
    for kind in range(2):
        for p in range(work.by_timing.shape[1]):
            work.by_timing[kind, p] *= by_total
            work.by_timing[kind, p] += by_passed * work.passed_by_timing[kind, p]
    for n in range(len(work.by_weight)):
        work.by_weight[n] *= by_total
        work.by_weight[n] += by_passed * work.passed_by_weight[n] + by_fed * work.weights[n]
    for row in range(len(terms.orders)):
        by_excitation = work.by_excitation[row]
        for n in range(by_excitation.shape[1]):
            by_excitation[0, n] *= by_useful * terms.usefulness[row]
            by_excitation[1, n] *= by_useful * terms.usefulness[row]
        if row < terms.patterns and probes.any_nonzero(work.pull[row]):
            if plane.is_separable(grid.plane):
                call_at(work.plane_at, tables, address(x), plane.TASKS * row + plane.ADJOINT)
            else:
                transform.adjoint(
                    grid, work.fields[row], work.pull[row], by_excitation, work.scratch
                )
            if len(grid.cross_polar):
                task = coupling.TASKS * row + coupling.CROSS_POLAR_ADJOINT
                call_at(work.coupling_at, tables, address(x), task)
        if reflects:
            continue
        variables.excite_adjoint(
            mapping,
            terms.orders[row],
            work.weights,
            work.parts[row],
            by_excitation,
            work.by_timing,
            work.by_weight,
        )
    if reflects:
        work.coupling.total[1] = by_total
        call_at(work.coupling_at, tables, address(x), coupling.EXCITE_ADJOINT)
    variables.pull_back(mapping, x, work.by_timing, work.by_weight, gradient)
    return cost
