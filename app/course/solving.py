"""Shows that a homework's challenge can be solved with what the student is given."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from scipy.optimize import differential_evolution

import tmcore as tm

from ..lessons.course import design_of
from ..lessons.reading import Step
from ..state import editing
from .judging import Judge, is_solved

Work = dict[str, Any]
_MOST_TRIALS = 6000
_UNMEASURED = 100.0


def _timing_of(design: tm.Design) -> Work:
    if code := editing.paintable(design):
        return {"state": code.matrix.ravel()}
    return {"start": design.pulses.start, "duration": design.pulses.duration}


def _miss(judge: Judge, step: Step, work: Work) -> float:
    """0 for a solution, and otherwise about how far its figures are from their limits."""
    try:
        design = judge.design(step, work)
    except tm.InputError:
        return _UNMEASURED * len(step.checks)
    misses = []
    for check in (check for check in step.checks if not check.holds(design)):
        value = check.value(design)
        over = _UNMEASURED if value is None else max(value - check.most, check.least - value)
        misses.append(min(max(over, 1e-3), _UNMEASURED))
    return sum(misses)


def _searched(judge: Judge, step: Step) -> Work:
    """The best timing that differential evolution finds, for a challenge with no worked answer."""
    start = judge.design(step, {})
    count, code, ticks = len(start.pulses), editing.paintable(start), start.hardware.ticks

    def work_for(shares: Any) -> Work:
        if code:
            return {"state": np.minimum(shares * len(code.states), len(code.states) - 1) // 1}
        # Its range reaches past 1, so that always on is easy to hit.
        times = np.minimum(shares * np.repeat([1, 1.25], count), 1)
        times = np.round(times * ticks) / ticks if ticks else times
        return {"start": times[:count] % 1, "duration": times[count:]}

    size = count if code else 2 * count
    population = np.random.default_rng(0).random((40, size))
    found = differential_evolution(
        lambda shares: _miss(judge, step, work_for(shares)),
        [(0, 1)] * size,
        init=population,
        maxiter=_MOST_TRIALS // len(population),
        callback=lambda intermediate_result: intermediate_result.fun == 0,
        polish=False,
        tol=0,
        rng=0,
    )
    return work_for(found.x)


def _candidates(judge: Judge, step: Step, settings: Sequence[Work]) -> Iterator[Work]:
    has_editor = "editor" in (step.shown or ["editor"])
    if step.answer and has_editor:
        yield _timing_of(design_of(step.answer))
    yield from ({"settings": each} for each in settings)
    if step.run:
        yield {"hasRun": True}
    if has_editor:
        yield _searched(judge, step)


def solution(judge: Judge, step: Step, settings: Sequence[Work]) -> Work | None:
    """Work that the marking would accept, as a hand-in holds it."""
    for work in _candidates(judge, step, settings):
        with suppress(tm.InputError):
            if is_solved(step, judge.design(step, work), work):
                return work
    return None
