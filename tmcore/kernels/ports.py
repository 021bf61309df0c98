"""The waves into coupled ports whose switches reflect when they are open.

With the feed f, the switches' reflections Γ and the S matrix, the waves into the ports are
a = f + Γb, and those that come back are b = Kf, with K = S(I - ΓS)⁻¹. An edge changes one switch,
and so K by a matrix of rank one. Complex vectors are (2, length) arrays of their parts.
"""

from typing import NamedTuple

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .arithmetic import fused
from .jit import in_place, inner

# A level under this is what rounding leaves of pulses that cancel.
_OPEN = 1e-7


class Network(NamedTuple):
    #: S as (columns, 2, rows); empty where no switch reflects.
    scattering: Floats
    reflection: complex


NO_NETWORK = Network(np.zeros((0, 2, 0)), 0j)


def network(scattering: Complexes, reflection: complex) -> Network:
    parts = np.stack([scattering.real.T, scattering.imag.T], axis=1)
    return Network(np.ascontiguousarray(parts), complex(reflection))


class Sweep(NamedTuple):
    """One period, edge by edge."""

    #: The edges in order: each one's time, and 2p if pulse p begins there, or else 2p + 1.
    times: Floats
    edges: Ints
    #: The waves before the first edge and after each, as (edges + 1, 2, ports).
    waves: Floats
    #: Each pulse's port.
    owners: Ints
    #: K, like S; a copy of one column; and b.
    transfer: Floats
    column: Floats
    returning: Floats
    #: Each switch's level, that of the first instant, and its reflection: (3, ports).
    switches: Complexes


def sweep_for(counts: Ints) -> Sweep:
    """Buffers for ports that have so many pulses each."""
    ports, edges = len(counts), 2 * int(counts.sum())
    return Sweep(
        times=np.zeros(edges),
        edges=np.zeros(edges, dtype=np.int64),
        waves=np.zeros((edges + 1, 2, ports)),
        owners=np.repeat(np.arange(ports), counts),
        transfer=np.zeros((ports, 2, ports)),
        column=np.zeros((2, ports)),
        returning=np.zeros((2, ports)),
        switches=np.zeros((3, ports), dtype=np.complex128),
    )


@inner
def add_scaled(target: Floats, scale: complex, source: Floats) -> None:
    real, imag, x, y, a, b = target[0], target[1], source[0], source[1], scale.real, scale.imag
    for i in range(len(real)):
        real[i] = fused(a, x[i], fused(-b, y[i], real[i]))
        imag[i] = fused(a, y[i], fused(b, x[i], imag[i]))


@inner
def inner_product(first: Floats, second: Floats) -> complex:
    """Σ conj(first)·second."""
    real = imag = 0.0
    for i in range(first.shape[1]):
        real += first[0, i] * second[0, i] + first[1, i] * second[1, i]
        imag += first[0, i] * second[1, i] - first[1, i] * second[0, i]
    return complex(real, imag)


@inner
def _insert(sweep: Sweep, count: int, time: float, edge: int) -> None:
    place = count
    while place and sweep.times[place - 1] > time:
        sweep.times[place], sweep.edges[place] = sweep.times[place - 1], sweep.edges[place - 1]
        place -= 1
    sweep.times[place], sweep.edges[place] = time, edge


@inner
def _sort_edges(sweep: Sweep, centre: Floats, duration: Floats, level: Complexes) -> None:
    """Of a pulse's two edges at one instant, the end comes first if it fills the period."""
    sweep.switches[1] = 0.0
    for p in range(len(centre)):
        start = centre[p] - 0.5 * duration[p]
        start -= np.floor(start)
        end = start + duration[p]
        if end >= 1.0:
            sweep.switches[1, sweep.owners[p]] += level[p]
            _insert(sweep, 2 * p, min(end - 1.0, start), 2 * p + 1)
            _insert(sweep, 2 * p + 1, start, 2 * p)
        else:
            _insert(sweep, 2 * p, start, 2 * p)
            _insert(sweep, 2 * p + 1, end, 2 * p + 1)


@inner
def _throw(network: Network, sweep: Sweep, n: int, level: complex, more_feed: complex) -> None:
    """Set switch n to a level, with which its port is fed so much more."""
    transfer, column = sweep.transfer, sweep.column
    reflection = network.reflection if abs(level.real) + abs(level.imag) < _OPEN else 0j
    change = reflection - sweep.switches[2, n]
    sweep.switches[0, n], sweep.switches[2, n] = level, reflection
    if change != 0:
        column[:] = 0.0
        add_scaled(column, 1 + 0j, transfer[n])
        loop = 1.0 - change * complex(column[0, n], column[1, n])
        scale = change * loop.conjugate() * (1.0 / (loop.real**2 + loop.imag**2 + 1e-30))
        for m in range(len(transfer)):
            add_scaled(transfer[m], scale * complex(transfer[m, 0, n], transfer[m, 1, n]), column)
    returning = complex(sweep.returning[0, n], sweep.returning[1, n])
    add_scaled(sweep.returning, more_feed + change * returning, transfer[n])


@inner
def _pull_on_weight(sweep: Sweep, n: int, pull: Floats, level: complex) -> complex:
    """What a gradient in the waves means for the weight of port n, which now passes `level`."""
    total = complex(pull[0, n], pull[1, n])
    for m in range(pull.shape[1]):
        back = sweep.switches[2, m] * complex(sweep.transfer[n, 0, m], sweep.transfer[n, 1, m])
        total += back.conjugate() * complex(pull[0, m], pull[1, m])
    return level.conjugate() * total


@in_place
def sweep_period(
    network: Network,
    sweep: Sweep,
    timing: Floats,
    level: Complexes,
    leakage: Complexes,
    weights: Complexes,
    pulls: Floats,
    by_weight: Complexes,
) -> None:
    """Fill in the sweep for pulses of these centres and durations. `leakage` may be empty.

    Given `pulls`, a gradient in each of the waves, it adds that in the weights to `by_weight`.
    """
    _sort_edges(sweep, timing[0], timing[1], level)
    sweep.transfer[:] = 0.0
    sweep.returning[:] = 0.0
    sweep.switches[2] = 0.0
    for n in range(len(weights)):
        add_scaled(sweep.transfer[n], 1 + 0j, network.scattering[n])
    for n in range(len(weights)):
        first, leaked = sweep.switches[1, n], leakage[n] if len(leakage) else 0j
        _throw(network, sweep, n, first, weights[n] * (first + leaked))
    for k in range(len(sweep.waves)):
        if k:
            p = sweep.edges[k - 1] // 2
            n, jump = sweep.owners[p], -level[p] if sweep.edges[k - 1] % 2 else level[p]
            _throw(network, sweep, n, sweep.switches[0, n] + jump, weights[n] * jump)
        for n in range(len(weights)):
            passed = sweep.switches[0, n] + (leakage[n] if len(leakage) else 0j)
            returning = complex(sweep.returning[0, n], sweep.returning[1, n])
            wave = weights[n] * passed + sweep.switches[2, n] * returning
            sweep.waves[k, 0, n], sweep.waves[k, 1, n] = wave.real, wave.imag
            if len(pulls):
                by_weight[n] += _pull_on_weight(sweep, n, pulls[k], passed)
