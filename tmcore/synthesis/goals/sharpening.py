"""Newton's method, to take a deep null the rest of the way."""

from collections.abc import Callable

import numpy as np

from ...analysis.port_waves import reflects
from ...analysis.spectrum import excitations, in_each_polarisation
from ...model.goals import NullGoal
from ...numpy_types import Complexes, Floats
from ..shaping.variables import Variables

_STEP, _ROUNDS = 1e-7, 3


def _slopes(variables: Variables, terms: Callable[[Floats], Complexes], point: Floats) -> Complexes:
    """Of each null's field by each variable."""
    now = terms(point)
    if reflects(variables.base):
        steps = _STEP * np.diag(np.where(point + _STEP > variables.upper, -1, 1))
        return np.array([(terms(point + step) - now).sum(axis=1) / step.sum() for step in steps])
    slopes = np.zeros((len(point), len(now)), dtype=np.complex128)
    # An element's term depends on its own variables alone, so one step serves each kind.
    for owned in variables.by_kind:
        moved = point.copy()
        moved[owned[owned >= 0]] += _STEP
        np.add.at(slopes, owned[owned >= 0], (terms(moved) - now).T[owned >= 0] / _STEP)
    return slopes


def sharpened(variables: Variables, point: Floats, nulls: list[NullGoal]) -> Floats:
    """The nearest point at which these nulls are exact. A variable on a bound stays there."""
    orders, steering = in_each_polarisation(
        variables.base, [null.harmonic for null in nulls], [null.direction.uv for null in nulls]
    )

    def terms(at: Floats) -> Complexes:
        return excitations(variables.design(at), orders) * steering

    for _ in range(_ROUNDS):
        share = (point - variables.lower) / (variables.upper - variables.lower)
        room = np.where(
            variables.periodic, 0.25, np.where(abs(share - 0.5) < 0.499, share * (1 - share), 0)
        )
        slopes, fields = _slopes(variables, terms, point), terms(point).sum(axis=1)
        rows = np.hstack([slopes.real, slopes.imag]).T * room
        wanted = -np.append(fields.real, fields.imag)
        step = np.linalg.lstsq(rows, wanted, rcond=1e-6)[0] * room
        point = np.where(
            variables.periodic,
            point + step,
            np.clip(point + step, variables.lower, variables.upper),
        )
    return point
