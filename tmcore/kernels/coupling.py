"""What real antennas add to the cost: switches that reflect, and a second polarisation.

The waves into the ports are constant between edges. To move an edge lengthens one stretch and
shortens the next, which gives the gradient. The total power is that of sharp edges.
"""

from typing import Any, NamedTuple

import numpy as np

from ..numpy_types import Floats
from . import waste
from .jit import inner
from .ports import Sweep, add_scaled, inner_product, sweep_for, sweep_period
from .trig import cos_sin
from .variables import AMPLITUDE_VARIABLE, CENTRE, DURATION, PHASE_VARIABLE, VariableMap

#: A task is `TASKS` times the row, plus one of these.
EXCITE, EXCITE_ADJOINT, CROSS_POLAR, CROSS_POLAR_ADJOINT, TASKS = 0, 1, 2, 3, 4
_ZERO: Any = np.int64(0)  # not a literal, for which numba would compile a function again


class Coupling(NamedTuple):
    """Buffers for one thread."""

    sweep: Sweep
    #: For the waves of each stretch: the power that they radiate, and a gradient in them.
    powers: Floats
    pulls: Floats
    #: The total power, and the cost's derivative by it.
    total: Floats
    #: The other polarisation's field, as (patterns, 2, directions).
    fields: Floats


def buffers(mapping: VariableMap, patterns: int, crossed_points: int) -> Coupling:
    sweep = sweep_for(np.diff(mapping.first)[: len(mapping.network.scattering)])
    fields = np.zeros((patterns, 2, crossed_points))
    return Coupling(sweep, np.zeros(len(sweep.waves)), sweep.waves.copy(), np.zeros(2), fields)


@inner
def _turn(mapping: VariableMap, sweep: Sweep, order: int, edge: int) -> complex:
    """What a harmonic gains of the waves before an edge, as that comes later."""
    cosine, sine = cos_sin(-order * sweep.times[edge])
    spread = order * mapping.rise[sweep.edges[edge] // 2]
    ramp = cos_sin(0.5 * spread)[1] / (np.pi * spread) if abs(spread) > 1e-100 else 1.0
    return complex(ramp * cosine, ramp * sine)


@inner
def _share(mapping: VariableMap, sweep: Sweep, order: int, k: int) -> complex:
    """A harmonic's share of the waves of stretch k."""
    is_last = k == len(sweep.times)
    if order == 0:
        end = 1.0 if is_last else sweep.times[k]
        return complex(end - (sweep.times[k - 1] if k else 0.0), 0.0)
    before = _turn(mapping, sweep, order, k - 1) if k else 1 + 0j
    after = 1 + 0j if is_last else _turn(mapping, sweep, order, k)
    return (after - before) * complex(0.0, 0.5 / (np.pi * order))


@inner
def _sweep(tables: Any, stretches_pulled: int) -> None:
    mapping, _, _, _, work = tables[0]
    sweep_period(
        mapping.network,
        work.coupling.sweep,
        work.timing,
        mapping.level,
        mapping.leakage,
        work.weights,
        work.coupling.pulls[:stretches_pulled],
        work.by_weight,
    )


@inner
def _excite(tables: Any) -> None:
    mapping, _, pairs, terms, work = tables[0]
    own, sweep = work.coupling, work.coupling.sweep
    _sweep(tables, _ZERO)
    work.excitations[:] = 0.0
    work.by_timing[:] = 0.0
    work.by_weight[:] = 0.0
    own.total[0] = 0.0
    for k in range(len(sweep.waves)):
        for row in range(len(terms.orders)):
            share = _share(mapping, sweep, terms.orders[row], k)
            add_scaled(work.excitations[row], share, sweep.waves[k])
        if len(pairs.table):
            own.powers[k] = waste.harmonic_power(pairs, sweep.waves[k], own.pulls[k])
            own.total[0] += own.powers[k] * _share(mapping, sweep, _ZERO, k).real


@inner
def _excite_adjoint(tables: Any) -> None:
    mapping, _, _, terms, work = tables[0]
    own, sweep, by_total = work.coupling, work.coupling.sweep, work.coupling.total[1]
    for k in range(len(sweep.times)):
        slope = by_total * (own.powers[k] - own.powers[k + 1])
        for row in range(len(terms.orders)):
            pull = work.by_excitation[row]
            step = inner_product(pull, sweep.waves[k]) - inner_product(pull, sweep.waves[k + 1])
            slope += (step * _turn(mapping, sweep, terms.orders[row], k)).real
        p = sweep.edges[k] // 2
        work.by_timing[CENTRE, p] += slope
        work.by_timing[DURATION, p] += 0.5 * slope if sweep.edges[k] % 2 else -0.5 * slope
    free = mapping.element_variables
    if max(free[AMPLITUDE_VARIABLE, 0], free[PHASE_VARIABLE, 0]) < 0:
        return
    for k in range(len(sweep.waves)):
        pull, scale = own.pulls[k], by_total * _share(mapping, sweep, _ZERO, k).real
        for n in range(pull.shape[1]):
            pull[0, n], pull[1, n] = scale * pull[0, n], scale * pull[1, n]
        for row in range(len(terms.orders)):
            share = _share(mapping, sweep, terms.orders[row], k)
            add_scaled(pull, share.conjugate(), work.by_excitation[row])
    _sweep(tables, len(sweep.waves))


@inner
def _cross_polar(table: Floats, excitations: Floats, field: Floats, power: Floats) -> None:
    field[:] = 0.0
    for n in range(len(table)):
        add_scaled(field, complex(excitations[0, n], excitations[1, n]), table[n])
    for i in range(len(power)):
        power[i] += field[0, i] * field[0, i] + field[1, i] * field[1, i]


@inner
def _cross_polar_adjoint(table: Floats, field: Floats, pull: Floats, by_excitation: Floats) -> None:
    for i in range(len(pull)):
        field[0, i], field[1, i] = pull[i] * field[0, i], pull[i] * field[1, i]
    for n in range(len(table)):
        gathered = inner_product(table[n], field)
        by_excitation[0, n] += gathered.real
        by_excitation[1, n] += gathered.imag


def work_on(tables: Any, _: Any, task: int) -> None:
    """Compiled `apart`, and only once real antennas need it."""
    _, grid, _, _, work = tables[0]
    row, kind, fields = task // TASKS, task % TASKS, work.coupling.fields
    if kind == EXCITE:
        _excite(tables)
    elif kind == EXCITE_ADJOINT:
        _excite_adjoint(tables)
    elif kind == CROSS_POLAR:
        _cross_polar(grid.cross_polar, work.excitations[row], fields[row], work.power[row])
    else:
        _cross_polar_adjoint(grid.cross_polar, fields[row], work.pull[row], work.by_excitation[row])
