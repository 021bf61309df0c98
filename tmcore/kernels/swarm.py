"""One iteration of a particle swarm."""

import numpy as np

from ..arrays import Bools, Floats
from .jit import kernel


@kernel
def advance(
    points: Floats,
    velocities: Floats,
    costs: Floats,
    best_points: Floats,
    best_costs: Floats,
    lower: Floats,
    upper: Floats,
    periodic: Bools,
    inertia: float,
    cognitive: float,
    social: float,
    speed_limit: float,
    draws: Floats,
) -> int:
    """Take in `costs`, move every particle in place, and return the index of the leader."""
    leader = 0
    for p in range(len(points)):
        if costs[p] < best_costs[p]:
            best_costs[p] = costs[p]
            for d in range(len(lower)):
                best_points[p, d] = points[p, d]
        if best_costs[p] < best_costs[leader]:
            leader = p
    for p in range(len(points)):
        for d in range(len(lower)):
            span = upper[d] - lower[d]
            wraps = periodic[d] and span > 0.0
            to_own = best_points[p, d] - points[p, d]
            to_leader = best_points[leader, d] - points[p, d]
            if wraps:
                # The short way round.
                to_own -= span * np.floor(to_own / span + 0.5)
                to_leader -= span * np.floor(to_leader / span + 0.5)
            speed = inertia * velocities[p, d]
            speed += cognitive * draws[0, p, d] * to_own + social * draws[1, p, d] * to_leader
            speed = min(speed_limit * span, max(-speed_limit * span, speed))
            place = points[p, d] + speed
            if wraps:
                place -= span * np.floor((place - lower[d]) / span)
            elif place < lower[d] or place > upper[d]:
                place, speed = min(upper[d], max(lower[d], place)), 0.0
            points[p, d], velocities[p, d] = place, speed
    return leader
