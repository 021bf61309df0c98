"""Poli et al., "Adaptive Nulling in Time-Modulated Linear Arrays with Minimum Power Losses"."""

from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import Any

from ..analysis.interference import null_depths_db
from ..analysis.metrics import analyze
from ..model.array import LinearArray
from ..model.design import Design
from ..model.element import ElementPattern
from ..model.scenario import Scenario, Source
from ..synthesis.nulling.methods import optimize_null
from ..synthesis.result import Result
from ..synthesis.tapering import apply_taper
from .entries import Case, Figure, Preset, headline

_SWARM_SEEDS = range(5)


@dataclass(frozen=True)
class _Example:
    title: str
    elements: int
    element: str
    taper: str
    jammers: tuple[tuple[float, float], ...]
    #: The settings of the direct method, and of the paper's swarm.
    direct: dict[str, Any]
    swarm: dict[str, Any]
    published: dict[str, str]

    def design(self) -> Design:
        scenario = Scenario(jammers=[Source(*jammer) for jammer in self.jammers])
        array, element = LinearArray.uniform(self.elements), ElementPattern(self.element)
        return apply_taper(Design(array, element=element, scenario=scenario), self.taper)

    def optimised(self, **control: Any) -> Result:
        return optimize_null(self.design(), **self.direct, **control)


_EXAMPLES = {
    "null-20-one": _Example(
        "20 elements, a jammer at -68°",
        20,
        "isotropic",
        "uniform",
        ((-68, 30),),
        {"sll_db": -14.4},
        {},
        {"Null": "-90", "SLL": "-14.4", "SBL1": "-36.4", "Loss": "1.34", "Directivity": "12.7"},
    ),
    "null-20-three": _Example(
        "20 elements, three jammers",
        20,
        "isotropic",
        "uniform",
        ((86, 30), (-40, 30), (-83, 30)),
        {"depth_db": -70},
        {},
        {"Loss": "2.75", "Directivity": "12.6"},
    ),
    "null-40": _Example(
        "40 dipoles, two 60 dB jammers",
        40,
        "dipole",
        "chebyshev",
        ((38.32, 60), (46.05, 60)),
        {"sll_db": -30, "band": 0.23},
        {"sll_db": -30, "band": 0.23, "phase_bits": 2},
        {"Null": "-100", "SLL": "-24.8"},
    ),
    "null-100": _Example(
        "100 dipoles, a jammer beside the beam",
        100,
        "dipole",
        "uniform",
        ((1.72, 54), (46.89, 46)),
        {"sll_db": -20},
        {"sll_db": -30, "phase_bits": 4},
        {"Null": "-80", "SLL": "-18.1"},
    ),
}


def _shallowest_db(design: Design) -> float:
    return max(depth or 0.0 for depth in null_depths_db(design))


def _figures(example: _Example) -> list[Figure]:
    design, published = example.optimised().design, example.published
    rows = [Figure("Shallowest null", published.get("Null", ""), _shallowest_db(design))]
    rows += headline(design, published)
    swarms = [
        optimize_null(example.design(), method="pso", seed=seed, **example.swarm).design
        for seed in _SWARM_SEEDS
    ]
    metrics = [analyze(swarm, ()) for swarm in swarms]
    for name, values, unit in (
        ("Null", [_shallowest_db(swarm) for swarm in swarms], "dB"),
        ("SLL", [row.sll_db or 0.0 for row in metrics], "dB"),
        ("Loss", [row.sideband_loss_percent or 0.0 for row in metrics], "%"),
    ):
        for label, pick in (("median", median), ("best", min)):
            title = f"{name} by PSO, {label} of {len(swarms)} seeds"
            rows.append(Figure(title, published.get(name, ""), pick(values), unit))
    return rows


_NOTE = "The first rows are by auto, which knows the directions. The PSO is the paper's, and blind."
TOPIC = "Adaptive nulling"
PRESETS = [Preset(name, case.title, case.optimised, True) for name, case in _EXAMPLES.items()]
CASES = [Case(name, case.title, partial(_figures, case), _NOTE) for name, case in _EXAMPLES.items()]
