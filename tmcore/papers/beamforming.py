"""Poli et al., "Harmonic Beamforming in Time-Modulated Linear Arrays".

The five examples are the paper's; the widths and levels that specify them are ours.
"""

from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ..analysis.masks import check_masks
from ..analysis.metrics import analyze
from ..model.array import LinearArray
from ..model.beam_goal import BeamGoal
from ..model.design import Design
from ..model.goals import Goals
from ..solvers.pso import PSO
from ..synthesis.methods.general import optimize, optimize_beams
from ..synthesis.methods.tapers.methods import apply_taper
from ..synthesis.result import Result
from .entries import UNTIL_AGREED, Case, Figure, Preset, over_seeds, spread

_SUM = BeamGoal(0, "sum", 0, 10)


def _useful(beams: list[BeamGoal]) -> Goals:
    """The paper seeks the most useful power."""
    return Goals(beams, objective="useful-power")


def _array(phases_deg: list[int]) -> Design:
    return Design(LinearArray.uniform(len(phases_deg)).replace(phases_deg=phases_deg))


_IN_PHASE = _array([0] * 16)
#: Each example's title, array and specification.
EXAMPLES = {
    "sum-difference": (
        "Sum on the carrier, difference on h = 1",
        _IN_PHASE,
        _useful([_SUM, BeamGoal(1, "difference", 0, 15, null_db=-40)]),
    ),
    "difference-sum": (
        "Difference on the carrier, sum on h = 1",
        _array([180] * 8 + [0] * 8),
        _useful([BeamGoal(0, "difference", 0, 15), BeamGoal(1, "sum", 0, 10)]),
    ),
    "steered-beams": (
        "Sum on the carrier, a beam at 30° on h = 1",
        _IN_PHASE,
        _useful([_SUM, BeamGoal(1, "sum", 30, 12)]),
    ),
    "double-sum": (
        "Sum on the carrier, beams at ±30° on h = 1",
        _IN_PHASE,
        _useful([_SUM, BeamGoal(1, "multi", (-30, 30), 12)]),
    ),
    "flat-top-sum": (
        "Flat top on the carrier, sum on h = 1",
        _array([180] * 3 + [0] * 6 + [180] * 3),
        _useful([BeamGoal(0, "flat", 0, 28, flat_half_width_deg=13), BeamGoal(1, "sum", 0, 14)]),
    ),
}


_HALF_ARRAY = _useful(
    [_SUM.replace(fnbw_deg=20), BeamGoal(1, "difference", 0, 15, null_db=-40, fnbw_deg=30)]
)
_SWARM = PSO(particles=40, iterations=2000, inertia=0.9, final_inertia=0.4, speed_limit=0.2)


def _optimised(name: str, **control: Any) -> Result:
    return optimize_beams(*EXAMPLES[name][1:], **control)


def _half_array(**control: Any) -> Result:
    """As the paper sets it up: Chebyshev durations, with one half delayed by half a period."""
    start = apply_taper(_IN_PHASE, sll_db=-20, alignment="centred")
    start = start.with_pulses(start=start.pulses.start + np.repeat([0.0, 0.5], 8))
    return optimize(start, _HALF_ARRAY, mirrored=True, **control)


def _half_array_figures() -> list[Figure]:
    design = _half_array().design
    widths = [
        Figure(f"h = {report.goal.harmonic} first-null beamwidth", "", report.fnbw_deg, "°")
        for report in check_masks(design)
    ]
    return widths + _design_figures(design)


def _swarms() -> list[Figure]:
    rows = []
    for name in ("difference-sum", "double-sum"):
        runs = over_seeds(partial(_optimised, name, method=_SWARM))
        worst = [max(r.sll_db or 0.0 for r in check_masks(run.design)) for run in runs]
        rows += spread(f"{name} SLL", "", worst)
        met = sum(run.met for run in runs)
        rows.append(Figure(f"{name}, seeds that meet it", "", met, "", 0))
    return rows


def _figures(name: str) -> list[Figure]:
    return _design_figures(_optimised(name).design)


def _design_figures(design: Design) -> list[Figure]:
    rows = []
    for report in check_masks(design):
        label = f"h = {report.goal.harmonic}"
        rows.append(Figure(f"{label} SLL", "", report.sll_db))
        if report.goal.shape == "flat":
            rows.append(Figure(f"{label} ripple", "", report.ripple_db))
        if report.goal.harmonic:
            rows.append(Figure(f"{label} level", "", report.level_db))
    return [
        *rows,
        Figure("Power in h = 0 and ±1", "", analyze(design, ()).useful_power_percent, "%"),
    ]


_NOTE = "The specification is ours, so there is no published figure to set beside it."
TOPIC = "Harmonic beamforming"
PRESETS = [
    Preset(name, row[0], partial(_optimised, name, method=UNTIL_AGREED), True)
    for name, row in EXAMPLES.items()
]
# Its restarts end in many minima that are nearly as good, and so seldom agree.
PRESETS[0] = replace(PRESETS[0], make=partial(_optimised, PRESETS[0].name), stored=True)
CASES = [Case(name, row[0], partial(_figures, name), _NOTE) for name, row in EXAMPLES.items()]
_HALF_TITLE = "Sum and difference from a Chebyshev start, by half the array"
PRESETS.append(
    Preset("sum-difference-half", _HALF_TITLE, partial(_half_array, method=UNTIL_AGREED), True)
)
CASES += [
    Case("sum-difference-half", _HALF_TITLE, _half_array_figures, _NOTE),
    Case("beams-pso", "The two hardest examples by a swarm, for an SLL of -20 dB", _swarms),
]
