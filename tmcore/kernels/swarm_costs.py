"""Figures of many candidate designs at once, for the nulling swarm."""

import numpy as np

from ..numpy_types import Complexes, Floats, Ints
from .jit import kernel
from .overlap import quadratic_form, sharp_power


@kernel
def carrier_shares(
    table: Complexes, rows: Ints, columns: Ints, weights: Complexes, durations: Floats
) -> Floats:
    """P0 / Ptot of each row of weights and durations, with all pulses starting together."""
    shares = np.zeros(len(weights))
    for i in range(len(weights)):
        order = np.argsort(durations[i])
        total = sharp_power(
            table, rows, columns, weights[i], order, durations[i][order], -weights[i][order]
        )
        if total > 1e-12:
            shares[i] = quadratic_form(table, rows, columns, weights[i] * durations[i]) / total
    return shares


@kernel
def sidelobe_ratios(fields: Complexes, neighbours: Ints) -> Floats:
    """Each sampled field's second highest local maximum of power, over its highest."""
    ratios = np.ones(len(fields))
    power = np.empty(fields.shape[1])
    for row in range(len(fields)):
        for i in range(len(power)):
            power[i] = fields[row, i].real ** 2 + fields[row, i].imag ** 2
        first = second = 0.0
        for i in range(len(power)):
            if power[i] <= second:
                continue
            is_top = True
            for k in range(neighbours.shape[1]):
                other = neighbours[i, k]
                is_top &= power[i] >= power[other] if other <= i else power[i] > power[other]
            if is_top:
                first, second = max(first, power[i]), min(first, power[i])
        if first > 0.0:
            ratios[row] = second / first
    return ratios
