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
def sidelobe_ratios(fields: Complexes) -> Floats:
    """Each sampled field's highest power beyond its peak's first minima, over that peak."""
    ratios = np.ones(len(fields))
    power = np.empty(fields.shape[1])
    for row in range(len(fields)):
        peak = 0
        for i in range(len(power)):
            power[i] = fields[row, i].real ** 2 + fields[row, i].imag ** 2
            peak = i if power[i] > power[peak] else peak
        left = right = peak
        while left > 0 and power[left - 1] <= power[left]:
            left -= 1
        while right < len(power) - 1 and power[right + 1] <= power[right]:
            right += 1
        highest = 0.0
        for i in range(len(power)):
            if i < left or i > right:
                highest = max(highest, power[i])
        if power[peak] > 0.0:
            ratios[row] = highest / power[peak]
    return ratios
