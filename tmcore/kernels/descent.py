"""L-BFGS on `cost.smooth_cost`, wholly outside the GIL.

SciPy's takes longer over an iteration than the cost does, and holds the GIL meanwhile, so restarts
could not share the cores. A bounded variable is lower + range·sin²(y), with y free.
"""

from typing import Any, NamedTuple

import numpy as np

from ..numpy_types import Bools, Floats
from .arithmetic import dot, fused
from .cost import (
    EXACT,
    FLOOR,
    LIMIT,
    OBJECTIVE,
    WEIGHT,
    Tables,
    Terms,
    Work,
    measure,
    smooth_cost,
    term,
)
from .grid import Grid
from .jit import in_place, inner
from .pointers import address
from .trig import cos_sin
from .variables import VariableMap
from .waste import Pairs

_MEMORY = 16
_LINE_SEARCH_TRIES = 20
SQUARINGS, STIFFNESS, ITERATIONS = 0, 1, 2
#: A descent aims this far inside each limit, so that the exact metrics are inside it too.
MARGIN_DB = 0.004
#: How many random numbers from 0 to 1 a kick takes. A try takes one more.
KICK_DRAWS = 11


class Memory(NamedTuple):
    """Buffers for one thread."""

    #: Each variable's lower bound, and its range or 0 where it is unbounded.
    box: Floats
    #: y, its gradient, the trial y, its gradient, the direction, and a try's point.
    vectors: Floats
    #: Recent steps and changes of gradient, as (2, memory, variables).
    pairs: Floats
    #: 1 / (step · change) of each pair, and scratch.
    scalars: Floats
    #: Each term's moved limit, its penalty's weight, and its multiplier in a try.
    penalty: Floats


def memory(lower: Floats, span: Floats, terms: int) -> Memory:
    count = len(lower)
    history, scalars = np.zeros((2, _MEMORY, count)), np.zeros((2, _MEMORY))
    return Memory(
        np.array([lower, span]), np.zeros((6, count)), history, scalars, np.zeros((3, terms))
    )


@inner
def _place(box: Floats, y: Floats, x: Floats) -> None:
    for i in range(len(y)):
        bounded = box[0, i] + box[1, i] * 0.5 * (1.0 - cos_sin(0.5 * y[i])[0])
        x[i] = bounded if box[1, i] > 0.0 else y[i]


@inner
def _chain(box: Floats, y: Floats, gradient: Floats) -> None:
    for i in range(len(y)):
        slope = box[1, i] * 0.5 * np.pi * cos_sin(0.5 * y[i])[1]
        gradient[i] *= slope if box[1, i] > 0.0 else 1.0


@inner
def _add(target: Floats, scale: float, a: Floats) -> None:
    for i in range(len(a)):
        target[i] = fused(scale, a[i], target[i])


@inner
def _direction(memory: Memory, count: Any, gradient: Floats, direction: Floats) -> None:
    """The two-loop recursion."""
    steps, changes = memory.pairs[0], memory.pairs[1]
    inverse, alpha = memory.scalars[0], memory.scalars[1]
    direction[:] = 0.0
    _add(direction, -1.0, gradient)
    for age in range(min(count, _MEMORY)):
        k = (count - 1 - age) % _MEMORY
        alpha[k] = inverse[k] * dot(steps[k], direction)
        _add(direction, -alpha[k], changes[k])
    if count:
        k = (count - 1) % _MEMORY
        scale = 1.0 / (inverse[k] * dot(changes[k], changes[k]))
    else:
        scale = 0.02 / np.sqrt(dot(gradient, gradient) + 1e-300)
    for i in range(len(direction)):
        direction[i] *= scale
    for age in range(min(count, _MEMORY) - 1, -1, -1):
        k = (count - 1 - age) % _MEMORY
        _add(direction, alpha[k] - inverse[k] * dot(changes[k], direction), steps[k])


@inner
def _minimise(
    tables: Tables, memory: Memory, squarings: int, iterations: int, x: Floats, halt: Bools
) -> None:
    """Go on from the y in `memory`, and write the x that it ends at."""
    vectors, box, penalty = memory.vectors, memory.box, memory.penalty
    y, gradient, trial, trial_gradient = vectors[0], vectors[1], vectors[2], vectors[3]
    direction, tolerance = vectors[4], 0.0025 / 2.0**squarings
    _place(box, y, x)
    cost = smooth_cost(tables, x, squarings, penalty, gradient)
    _chain(box, y, gradient)
    idle, stored = 0, np.int64(0)  # not a literal, for which `_direction` would be compiled twice
    for _ in range(iterations):
        _direction(memory, stored, gradient, direction)
        slope = dot(gradient, direction)
        if halt[0] or not slope < 0.0:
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
            trial_cost = smooth_cost(tables, x, squarings, penalty, trial_gradient)
            _chain(box, trial, trial_gradient)
            if not trial_cost <= cost + 1e-4 * length * slope:
                high = length
            elif dot(trial_gradient, direction) < 0.9 * slope and length * longest < 0.25:
                low = length
            else:
                break
            length = 3.0 * low if high == np.inf else low + (0.5 if low else 0.3) * (high - low)
        if not trial_cost < cost:
            break
        k = stored % _MEMORY
        curvature = 0.0
        for i in range(len(y)):
            curvature += (trial[i] - y[i]) * (trial_gradient[i] - gradient[i])
        if curvature > 1e-20:
            for i in range(len(y)):
                memory.pairs[0, k, i] = trial[i] - y[i]
                memory.pairs[1, k, i] = trial_gradient[i] - gradient[i]
            memory.scalars[0, k] = 1.0 / curvature
            stored += 1
        for i in range(len(y)):
            y[i], gradient[i] = trial[i], trial_gradient[i]
        idle = idle + 1 if cost - trial_cost < tolerance else 0
        cost = trial_cost
        if idle >= 3:
            break
    _place(box, y, x)


@in_place
def descend(
    mapping: VariableMap,
    grid: Grid,
    pairs: Pairs,
    terms: Terms,
    work: Work,
    memory: Memory,
    stages: Floats,
    lift: float,
    x: Floats,
    multipliers: Floats,
    merit: float,
    kicks: Floats,
    halt: Bools,
) -> float:
    """Run the stages, each a row of (squarings, stiffness, iterations), on `x` in place.

    That is left out if the `merit` of `x` is known already. Then each row of `kicks` is a try from
    near the best so far. Returns the best's merit: an estimate of the objective once the limits
    hold. Another thread may set `halt[0]`.
    """
    tables = address((mapping, grid, pairs, terms, work))
    moved, own = memory.vectors[5], memory.penalty[2]
    # Try -1 is from `x` itself.
    for k in range(-1 if merit == np.inf else 0, len(kicks)):
        first = 0
        _copy(x, moved)
        _copy(multipliers, own)
        if k >= 0:
            if halt[0]:
                break
            _kick(memory.box, kicks[k], moved)
            own[:] = 0.0
            # A low p smooths the cost so much that it leads most starts to the same minimum.
            first = 1 if kicks[k, KICK_DRAWS] < 0.5 else 0
        found = _run_stages(tables, memory, stages, first, lift, moved, own, halt)
        if k < 0 or found < merit:
            merit = found
            _copy(moved, x)
            _copy(own, multipliers)
    return merit


@inner
def _copy(source: Floats, target: Floats) -> None:
    for i in range(len(source)):
        target[i] = source[i]


def kick(box: Floats, draws: Floats, x: Floats) -> None:
    """Draw two to five variables afresh. One without bounds is a phase, in turns."""
    for k in range(2 + int(4 * draws[10])):
        i = int(draws[k] * len(x))
        x[i] = box[0, i] + draws[5 + k] * (box[1, i] or 1.0)


# Other kinds of kick are made in Python, where this one needs no compiling.
_kick = inner(kick)


@inner
def _run_stages(
    tables: Tables,
    memory: Memory,
    stages: Floats,
    first: int,
    lift: float,
    x: Floats,
    multipliers: Floats,
    halt: Bools,
) -> float:
    """Limits are held by the method of multipliers.

    `x` is first lifted `lift` of its range off its bounds, where y would have no gradient.
    """
    terms = tables[0][3]
    settings, box, penalty, y = terms.term_settings, memory.box, memory.penalty, memory.vectors[0]
    for i in range(len(x)):
        part = min(1.0 - lift, max(lift, (x[i] - box[0, i]) / box[1, i])) if box[1, i] else 0.0
        y[i] = 2.0 / np.pi * np.arcsin(np.sqrt(part)) if box[1, i] else x[i]
    merit = np.inf
    measure(tables, x, EXACT)
    for s in range(first, len(stages)):
        squarings = int(stages[s, SQUARINGS])
        # Each limit moves in by its multiplier, and out by what smoothing adds to its term.
        for t in range(len(multipliers)):
            penalty[1, t] = stages[s, STIFFNESS] * settings[WEIGHT, t]
            inward = MARGIN_DB + multipliers[t] / max(2.0 * penalty[1, t], 1e-300)
            penalty[0, t] = settings[LIMIT, t] - inward - term(tables, t)
        measure(tables, x, squarings)
        for t in range(len(multipliers)):
            penalty[0, t] += term(tables, t)
        iterations = int(stages[s, ITERATIONS])
        _minimise(tables, memory, squarings, iterations, x, halt)
        measure(tables, x, EXACT)
        merit = 0.0
        for t in range(len(multipliers)):
            value = term(tables, t)
            excess = value - settings[LIMIT, t] + MARGIN_DB
            multipliers[t] = max(0.0, multipliers[t] + 2.0 * penalty[1, t] * excess)
            merit += (
                settings[OBJECTIVE, t] * max(value, settings[FLOOR, t]) + multipliers[t] * excess
            )
    return merit
