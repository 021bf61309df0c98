"""The state of every element's switch, tick by tick."""

import json
import re
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...model.clock import on_clock
from ...model.design import Design
from ...numpy_types import Complexes, Ints
from ...version import __version__
from ..tables.csv_writer import csv_text
from .export_options import ExportOptions

# Sums of levels that agree to this many decimals of the largest are one state.
_DECIMALS = 12


class Step(NamedTuple):
    """From this tick on, the switch is in this state."""

    tick: int
    state: int


@dataclass(frozen=True)
class Schedule:
    """Each element's steps, the first at tick 0, and the complex level of each state.

    State 0 is off. With plain on/off switches the only other state is 1.
    """

    ticks: int
    levels: list[complex]
    steps: list[list[Step]]


def switch_schedule(design: Design, options: ExportOptions) -> Schedule:
    """The design's pulses on the clock, with overlapping ones summed into levels."""
    ticks, min_ticks = options.clock(design)
    pulses = on_clock(design.pulses, ticks, min_ticks)
    on = np.rint(pulses.start * ticks).astype(np.int64)
    width = np.rint(pulses.duration * ticks).astype(np.int64)
    scale = float(np.abs(pulses.level).max()) or 1.0
    states, levels = {0j: 0}, [0j]
    steps: list[list[Step]] = []
    for rows in np.split(np.arange(len(pulses)), np.cumsum(pulses.counts)[:-1]):
        edges, sums = _waveform(on[rows], width[rows], pulses.complex_levels[rows], ticks)
        keys = np.round(sums / scale, _DECIMALS).tolist()
        own: list[Step] = []
        for tick, key, level in zip(edges.tolist(), keys, sums.tolist(), strict=True):
            state = states.setdefault(key, len(states))
            if state == len(levels):
                levels.append(level + 0j)
            if not own or own[-1].state != state:
                own.append(Step(tick, state))
        _check_steps(len(steps), own, ticks, min_ticks)
        steps.append(own)
    return Schedule(ticks, levels, steps)


def _waveform(on: Ints, width: Ints, levels: Complexes, ticks: int) -> tuple[Ints, Complexes]:
    """The ticks at which one element's pulses begin or end, and their sum from each on."""
    edges = np.unique(np.concatenate([[0], on, on + width]) % ticks)
    return edges, np.where((edges[:, None] - on) % ticks < width, levels, 0).sum(axis=1)


def _check_steps(element: int, steps: list[Step], ticks: int, min_ticks: int) -> None:
    # Pulses that are each long enough can still overlap by less.
    shortest = min(length for _, length, _ in _stretches(steps, ticks))
    if shortest < min_ticks:
        raise InputError(
            f"element {element + 1}'s multi-level waveform has a step of {shortest} ticks, under "
            f"the minimum of {min_ticks}: use more ticks"
        )


def schedule_csv(design: Design, options: ExportOptions) -> str:
    """One row for each stretch in which a switch is not off. It reads back as a timing table."""
    schedule = switch_schedule(design, options)
    rows = [
        (element, *stretch)
        for element, steps in enumerate(schedule.steps)
        for stretch in [one for one in _stretches(steps, schedule.ticks) if one[2]] or [(0, 0, 0)]
    ]
    element, on, duration, state = np.array(rows).T
    # An element that is always off has the level of a plain switch, and no duration.
    levels = np.where(state == 0, 1, np.array(schedule.levels)[state])
    end = on + duration
    return csv_text(
        {
            "element": element + 1,
            "on_tick": on,
            "off_tick": np.where(end > schedule.ticks, end - schedule.ticks, end),
            "duration_ticks": duration,
            "period_ticks": np.full(len(on), schedule.ticks),
            "state": state,
            "level": np.abs(levels),
            "level_phase_deg": np.angle(levels, deg=True),
        }
    )


def _stretches(steps: list[Step], ticks: int) -> list[tuple[int, int, int]]:
    """(first tick, length, state) of each, with one that wraps around in one piece."""
    if len(steps) > 1 and steps[0].state == steps[-1].state:
        steps = steps[1:]
    ends = [step.tick for step in steps[1:]] + [steps[0].tick + ticks]
    return [(on, end - on, state) for (on, state), end in zip(steps, ends, strict=True)]


def describe(design: Design, schedule: Schedule) -> list[str]:
    """Lines for the comment at the head of generated code."""
    sizes = f"{design.elements} elements, {schedule.ticks} ticks"
    lines = [f"Switch schedule from TMA Lab {__version__}: {sizes}."]
    if design.title:
        # Escaped, so that no title can end the comment or form a trigraph or a directive.
        title = re.sub(r"[*?`]", lambda found: f"\\u{ord(found[0]):04x}", json.dumps(design.title))
        lines.append(f"Design: {title}")
    if design.modulation_hz is not None:
        clock, rate = design.modulation_hz * schedule.ticks, design.modulation_hz
        lines.append(f"A clock of {clock:.10g} Hz gives the modulation frequency, {rate:.10g} Hz.")
    lines.append("Static weights and rise times belong to the feed, and are not in the schedule.")
    return lines
