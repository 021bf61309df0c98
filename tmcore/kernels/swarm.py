"""One iteration of a particle swarm."""

import numpy as np
from numpy.typing import NDArray

from ..numpy_types import Bools, Floats
from .jit import in_place


@in_place
def advance(
    points: Floats,
    velocities: Floats,
    best_points: Floats,
    best_costs: Floats,
    lower: Floats,
    upper: Floats,
    periodic: Bools,
    cognitive: float,
    social: float,
    speed_limit: float,
    draws: NDArray[np.float32],
    costs: Floats,
    inertia: float,
) -> tuple[int, float]:
    """Take in `costs`, move every particle in place, and return the leader and its cost."""
    leader = 0
    for p in range(len(points)):
        if costs[p] < best_costs[p]:
            best_costs[p] = costs[p]
            for d in range(len(lower)):
                best_points[p, d] = points[p, d]
        if best_costs[p] < best_costs[leader]:
            leader = p
    for d in range(len(lower)):
        span = upper[d] - lower[d]
        wraps, inverse = periodic[d] and span > 0.0, 1.0 / span
        for p in range(len(points)):
            to_own = best_points[p, d] - points[p, d]
            to_leader = best_points[leader, d] - points[p, d]
            if wraps:
                # The short way round.
                to_own -= span * np.floor(to_own * inverse + 0.5)
                to_leader -= span * np.floor(to_leader * inverse + 0.5)
            speed = inertia * velocities[p, d]
            speed += cognitive * draws[0, p, d] * to_own + social * draws[1, p, d] * to_leader
            speed = min(speed_limit * span, max(-speed_limit * span, speed))
            place = points[p, d] + speed
            if wraps:
                place -= span * np.floor((place - lower[d]) * inverse)
            elif place < lower[d] or place > upper[d]:
                place, speed = min(upper[d], max(lower[d], place)), 0.0
            points[p, d], velocities[p, d] = place, speed
    return leader, best_costs[leader]
