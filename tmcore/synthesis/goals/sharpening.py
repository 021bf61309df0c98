"""Newton's method, to take a deep null the rest of the way."""

import numpy as np

from ...analysis.spectrum import excitations
from ...geometry.of_design import manifold_of
from ...model.goals import NullGoal
from ...numpy_types import Complexes, Floats
from ..shaping.variables import Variables

_STEP, _ROUNDS = 1e-7, 3


def sharpened(variables: Variables, point: Floats, nulls: list[NullGoal]) -> Floats:
    """The nearest point at which these nulls are exact. A variable on a bound stays there."""
    orders = [null.harmonic for null in nulls]
    steering = manifold_of(variables.base).relative_steering([null.direction.uv for null in nulls])

    def terms(at: Floats) -> Complexes:
        return excitations(variables.design(at), orders) * steering

    for _ in range(_ROUNDS):
        share = (point - variables.lower) / (variables.upper - variables.lower)
        room = np.where(
            variables.periodic, 0.25, np.where(abs(share - 0.5) < 0.499, share * (1 - share), 0)
        )
        now, slopes = terms(point), np.zeros((len(point), len(nulls)), dtype=np.complex128)
        # An element's term depends on its own variables alone, so one step serves each kind.
        for owned in variables.by_kind:
            moved = point.copy()
            moved[owned[owned >= 0]] += _STEP
            np.add.at(slopes, owned[owned >= 0], (terms(moved) - now).T[owned >= 0] / _STEP)
        rows, fields = np.hstack([slopes.real, slopes.imag]).T * room, now.sum(axis=1)
        step = np.linalg.lstsq(rows, -np.append(fields.real, fields.imag), rcond=1e-6)[0] * room
        point = np.where(
            variables.periodic,
            point + step,
            np.clip(point + step, variables.lower, variables.upper),
        )
    return point
