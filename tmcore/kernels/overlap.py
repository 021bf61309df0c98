"""Exact time averages of products of pulses.

A pulse is two edges, each with an instant and a complex jump. The cross power of elements m and
n is `table[rows[m] + columns[n]]`, which lets a lattice store one lag table and no matrix.
"""

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .jit import inlined, inner, kernel


@inlined
def _tail(distance: float, wide: float, narrow: float) -> float:
    """E[max(T - distance, 0)], where T is the sum of two centred uniform variables."""
    outer = 0.5 * (wide + narrow) - distance
    if outer <= 0.0:
        return 0.0
    inner = outer - narrow
    if inner <= 0.0:
        return outer * (outer / wide) * (outer / narrow) / 6.0
    return (outer * outer + outer * inner + inner * inner) / (6.0 * wide)


@inlined
def edge_correlation(gap: float, rise_a: float, rise_b: float) -> float:
    """Σ over h ≠ 0 of two unit edges' coefficient products, less a constant that cancels."""
    gap -= np.floor(gap)
    wide, narrow = max(rise_a, rise_b), min(rise_a, rise_b)
    return 0.5 * gap * (gap - 1.0) - _tail(gap, wide, narrow) - _tail(1.0 - gap, wide, narrow)


@kernel
def mean_squares(
    element: Ints, start: Floats, duration: Floats, rise: Floats, level: Complexes
) -> Floats:
    """The time average of |U(t)|² for each element."""
    result = np.zeros(element[-1] + 1)
    for p in range(len(element)):
        q = p
        while q < len(element) and element[q] == element[p]:
            gap = start[p] - start[q]
            overlap = (
                duration[p] * duration[q]
                + edge_correlation(gap, rise[p], rise[q])
                + edge_correlation(gap + duration[p] - duration[q], rise[p], rise[q])
                - edge_correlation(gap + duration[p], rise[p], rise[q])
                - edge_correlation(gap - duration[q], rise[p], rise[q])
            )
            product = level[p].real * level[q].real + level[p].imag * level[q].imag
            result[element[p]] += (1.0 if p == q else 2.0) * product * overlap
            q += 1
    return result


@inner
def _coupled(table: Complexes, row: int, columns: Ints, state: Complexes) -> complex:
    real = imag = 0.0
    for n in range(len(state)):
        cross_power = table[np.uint64(row + columns[n])]
        real += cross_power.real * state[n].real - cross_power.imag * state[n].imag
        imag += cross_power.real * state[n].imag + cross_power.imag * state[n].real
    return complex(real, imag)


@kernel
def quadratic_form(table: Complexes, rows: Ints, columns: Ints, state: Complexes) -> float:
    """Σₘₙ conj(xₘ)·cross_power(m, n)·xₙ: the power that excitations x radiate."""
    total = 0.0
    for m in range(len(state)):
        # Each pair once, since G(n, m) is the conjugate of G(m, n).
        earlier = _coupled(table, rows[m], columns, state[:m])
        own = table[rows[m] + columns[m]] * state[m]
        total += (state[m].conjugate() * (2.0 * earlier + own)).real
    return total


@kernel
def sharp_power(
    table: Complexes,
    rows: Ints,
    columns: Ints,
    initial: Complexes,
    element: Ints,
    time: Floats,
    jump: Complexes,
) -> float:
    """Mean radiated power if every edge were a step. Edges are sorted by time.

    The power is constant between edges, and an edge changes one element, so one sweep of the
    period adds up all the pairwise overlaps in O(edges · elements).
    """
    state = initial.copy()
    power = quadratic_form(table, rows, columns, state)
    total = now = 0.0
    for e in range(len(time)):
        total += power * (time[e] - now)
        now, m = time[e], element[e]
        change = (
            2.0 * _coupled(table, rows[m], columns, state) + table[rows[m] + columns[m]] * jump[e]
        )
        power += (jump[e].conjugate() * change).real
        state[m] += jump[e]
    return total + power * (1.0 - now)


@kernel
def rise_correction(
    table: Complexes,
    rows: Ints,
    columns: Ints,
    element: Ints,
    time: Floats,
    jump: Complexes,
    rise: Floats,
) -> float:
    """What rise times add to `sharp_power`. Only edges whose ramps overlap contribute."""
    total = 0.0
    edges = len(time)
    slowest = rise.max()
    for e in range(edges):
        reach = 0.5 * (rise[e] + slowest)
        row = rows[element[e]]
        gathered = 0.5 * table[row + columns[element[e]]] * jump[e] * _tail(0.0, rise[e], rise[e])
        for later in range(e + 1, e + edges):
            f = later if later < edges else later - edges
            gap = time[f] - time[e] + (0.0 if later < edges else 1.0)
            if gap >= reach:
                break
            cross_power = table[row + columns[element[f]]]
            if cross_power != 0.0:
                tail = _tail(gap, max(rise[e], rise[f]), min(rise[e], rise[f]))
                gathered += cross_power * jump[f] * tail
        total -= 2.0 * (jump[e].conjugate() * gathered).real
    return total
