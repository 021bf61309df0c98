"""L-BFGS on `goals.smooth_cost`, wholly outside the GIL.

SciPy's takes longer over an iteration than the cost does, and holds the GIL meanwhile, so restarts
could not share the cores. A bounded variable is lower + range·sin²(y), with y free.
"""

from typing import NamedTuple

import numpy as np

from ..arrays import Floats
from .goals import Goals, Work, smooth_cost
from .grid import Grid
from .jit import in_place
from .layout import Layout
from .trig import cos_sin
from .waste import Pairs

_MEMORY = 16
_LINE_SEARCH_TRIES = 20


class Memory(NamedTuple):
    """The search's state, which lets it go on in short calls."""

    #: Each variable's lower bound, and its range or 0 where it is unbounded.
    box: Floats
    #: y, its gradient, the trial y, its gradient, the direction, and x.
    vectors: Floats
    #: Recent steps and changes of gradient, as (2, memory, variables).
    pairs: Floats
    #: 1 / (step · change) of each pair, and scratch.
    scalars: Floats
    #: How many pairs have been stored.
    count: Floats


def begin(x: Floats, lower: Floats, span: Floats, margin: float) -> Memory:
    """Start at `x`, at least `margin` of the range off a bound, where y would have no gradient."""
    vectors = np.zeros((6, len(x)))
    part = np.clip((x - lower) / np.where(span > 0, span, 1.0), margin, 1.0 - margin)
    vectors[0] = np.where(span > 0, np.arcsin(np.sqrt(part)) / np.pi * 2, x)
    history = np.zeros((2, _MEMORY, len(x)))
    return Memory(np.array([lower, span]), vectors, history, np.zeros((2, _MEMORY)), np.zeros(1))


@in_place
def _place(box: Floats, y: Floats, x: Floats) -> None:
    for i in range(len(y)):
        bounded = box[0, i] + box[1, i] * 0.5 * (1.0 - cos_sin(0.5 * y[i])[0])
        x[i] = bounded if box[1, i] > 0.0 else y[i]


@in_place
def _chain(box: Floats, y: Floats, gradient: Floats) -> None:
    for i in range(len(y)):
        slope = box[1, i] * 0.5 * np.pi * cos_sin(0.5 * y[i])[1]
        gradient[i] *= slope if box[1, i] > 0.0 else 1.0


@in_place
def _dot(a: Floats, b: Floats) -> float:
    total = 0.0
    for i in range(len(a)):
        total += a[i] * b[i]
    return total


@in_place
def _add(target: Floats, scale: float, a: Floats) -> None:
    for i in range(len(a)):
        target[i] += scale * a[i]


@in_place
def _direction(memory: Memory, gradient: Floats, direction: Floats) -> None:
    """The two-loop recursion."""
    steps, changes, count = memory.pairs[0], memory.pairs[1], int(memory.count[0])
    inverse, alpha = memory.scalars[0], memory.scalars[1]
    direction[:] = 0.0
    _add(direction, -1.0, gradient)
    for age in range(min(count, _MEMORY)):
        k = (count - 1 - age) % _MEMORY
        alpha[k] = inverse[k] * _dot(steps[k], direction)
        _add(direction, -alpha[k], changes[k])
    if count:
        k = (count - 1) % _MEMORY
        scale = 1.0 / (inverse[k] * _dot(changes[k], changes[k]))
    else:
        scale = 0.02 / np.sqrt(_dot(gradient, gradient) + 1e-300)
    for i in range(len(direction)):
        direction[i] *= scale
    for age in range(min(count, _MEMORY) - 1, -1, -1):
        k = (count - 1 - age) % _MEMORY
        _add(direction, alpha[k] - inverse[k] * _dot(changes[k], direction), steps[k])


@in_place
def descend(
    layout: Layout,
    grid: Grid,
    pairs: Pairs,
    goals: Goals,
    work: Work,
    squarings: int,
    penalty: Floats,
    memory: Memory,
    iterations: int,
    tolerance: float,
) -> bool:
    """Take up to `iterations` steps, leave x in the last of the vectors, and say if it converged."""
    vectors, box = memory.vectors, memory.box
    y, gradient, trial, trial_gradient = vectors[0], vectors[1], vectors[2], vectors[3]
    direction, x = vectors[4], vectors[5]
    _place(box, y, x)
    cost = smooth_cost(layout, grid, pairs, goals, work, x, squarings, penalty, gradient)
    _chain(box, y, gradient)
    idle = 0
    for _ in range(iterations):
        _direction(memory, gradient, direction)
        slope = _dot(gradient, direction)
        if not slope < 0.0:
            idle = _MEMORY
            break
        # A weak Wolfe search by bisection, which copes with the near kinks of a high p-norm.
        longest = 0.0
        for i in range(len(y)):
            longest = max(longest, abs(direction[i]))
        low, high, length, trial_cost = 0.0, np.inf, min(1.0, 0.25 / longest), np.inf
        for _ in range(_LINE_SEARCH_TRIES):
            for i in range(len(y)):
                trial[i] = y[i] + length * direction[i]
            _place(box, trial, x)
            trial_cost = smooth_cost(
                layout, grid, pairs, goals, work, x, squarings, penalty, trial_gradient
            )
            _chain(box, trial, trial_gradient)
            if not trial_cost <= cost + 1e-4 * length * slope:
                high = length
            elif _dot(trial_gradient, direction) < 0.9 * slope and length * longest < 0.25:
                low = length
            else:
                break
            length = 3.0 * low if high == np.inf else low + (0.5 if low else 0.3) * (high - low)
        if not trial_cost < cost:
            idle = _MEMORY
            break
        k = int(memory.count[0]) % _MEMORY
        curvature = 0.0
        for i in range(len(y)):
            curvature += (trial[i] - y[i]) * (trial_gradient[i] - gradient[i])
        if curvature > 1e-20:
            for i in range(len(y)):
                memory.pairs[0, k, i] = trial[i] - y[i]
                memory.pairs[1, k, i] = trial_gradient[i] - gradient[i]
            memory.scalars[0, k] = 1.0 / curvature
            memory.count[0] += 1
        for i in range(len(y)):
            y[i], gradient[i] = trial[i], trial_gradient[i]
        idle = idle + 1 if cost - trial_cost < tolerance else 0
        cost = trial_cost
        if idle >= 3:
            break
    _place(box, y, x)
    return idle >= 3
