"""Codes for a search to begin from."""

from collections.abc import Sequence

import numpy as np

from ...analysis.masks import beam_report
from ...geometry.of_design import domain_of
from ...model.beam_goal import BeamGoal
from ...model.design import Design
from ...numpy_types import Complexes
from ..hardware.rounding import coded, slot_levels, slot_middles
from ..shaping.variables import outwardness
from .closed_form import wanted_excitations

_PHASES_TRIED = 16


def strongest_states(wanted: Complexes, states: Complexes) -> Complexes:
    """For each wanted level, the state that goes furthest its way."""
    return states[(wanted.conj()[..., None] * states).real.argmax(axis=-1)]


def code_for(design: Design, beams: Sequence[BeamGoal]) -> Design:
    """Each slot in the state that adds most to all the beams, at the best phases for that."""
    states, times = np.array(design.hardware.states), slot_middles(design.hardware)
    unturned = np.exp(-1j * np.angle(design.array.weights))
    waves = []
    for goal in beams:
        wanted = wanted_excitations(goal, domain_of(design), 0.7) * unturned
        wanted = wanted / (np.linalg.norm(wanted) or 1.0)
        waves.append(np.outer(wanted, np.exp(2j * np.pi * goal.harmonic * times)))
    phases = np.random.default_rng(0).random((_PHASES_TRIED, len(beams)))
    sums = np.tensordot(np.exp(2j * np.pi * phases), np.array(waves), 1)
    codes = [coded(design, strongest_states(each, states)) for each in sums]
    return max(codes, key=lambda code: min(beam_report(code, goal).gain_dbi for goal in beams))


def with_few_switches(code: Design, most: int | None) -> Design:
    """The elements that vary least, and of those the outermost, each held in its usual state."""
    if most is None or most >= code.elements:
        return code
    levels = slot_levels(code)
    spreads = np.round(np.var(levels, axis=1), 9) * code.array.amplitudes**2
    held = np.lexsort((-outwardness(code), spreads))[: code.elements - most]
    levels[held] = levels[held].mean(axis=1, keepdims=True)
    return coded(code, levels)
