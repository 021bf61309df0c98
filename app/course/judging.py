"""The engine's verdict on a student's work in one challenge. No browser's is trusted."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import faults

from ..lessons.reading import Step
from ..state import editing
from .bench import Bench, field_names


def _one_for_each_pulse(name: str, values: Any, design: tm.Design, most: float) -> Any:
    numbers = checks.numbers(f"a pulse's {name}", values, 0, most)
    if len(numbers) != len(design.pulses):
        raise tm.InputError(f"it has {len(numbers)} pulses, but the step {len(design.pulses)}")
    return numbers


def edited(design: tm.Design, work: Mapping[str, Any]) -> tm.Design:
    """With the work's timing, if the editor could have made that of it."""
    if code := editing.paintable(design):
        if work.get("state") is None:
            return design
        states = _one_for_each_pulse("state", work["state"], design, len(code.states) - 1)
        matrix = states.reshape(code.matrix.shape)
        painted = tm.apply_code(design, matrix, states=code.states)
        return painted.replace(useful_harmonics=design.marked_harmonics, goals=design.goals)
    if work.get("start") is None:
        return design
    start, duration = (
        _one_for_each_pulse(name, work.get(name), design, 1) for name in ("start", "duration")
    )
    pulses, turns = design.pulses, np.exp(2j * np.pi * (start - design.pulses.start))
    first_rows = np.searchsorted(pulses.element, pulses.element)
    is_whole = np.isclose(turns, turns[first_rows], atol=1e-6)
    is_whole &= np.isclose(duration, pulses.duration, atol=1e-6)
    if not (pulses.on_off[pulses.element] | is_whole).all():
        raise tm.InputError("a multi-level waveform can only be delayed as a whole")
    made = design.with_pulses(start=start, duration=duration)
    if (wrong := faults(made)) and not faults(design):
        raise tm.InputError(f"the step's hardware cannot run it: {wrong[0].name.lower()}")
    return made


class Judge:
    """Sets each step up once for each choice of its fields."""

    def __init__(self, bench: Bench) -> None:
        self._bench = bench
        self._starts: dict[tuple[int, str], tuple[Step, tm.Design]] = {}

    def design(self, step: Step, work: Mapping[str, Any]) -> tm.Design:
        settings, has_run = work.get("settings") or {}, work.get("hasRun") is True
        has_fields = isinstance(settings, dict) and set(settings) <= set(field_names(step))
        if not has_fields or (has_run and not step.run):
            raise tm.InputError("it uses controls that the step does not have")
        key = (id(step), json.dumps([settings, has_run]))
        if key not in self._starts:
            self._bench.set_up(step, settings)
            if has_run:
                self._bench.run()
            # The step is kept, so that no other can take its id.
            self._starts[key] = (step, self._bench.design)
        return edited(self._starts[key][1], work)


def is_solved(step: Step, design: tm.Design, work: Mapping[str, Any]) -> bool:
    is_allowed = not (step.by_hand and work.get("hasRun"))
    return is_allowed and all(check.holds(design) for check in step.checks)
