"""Poli et al., "Adaptive Nulling in Time-Modulated Linear Arrays with Minimum Power Losses"."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from statistics import median
from typing import Any

from ..analysis.interference import null_depths_db, sinr_db
from ..analysis.metrics import analyze, sideband_level_db
from ..model.array import LinearArray
from ..model.design import Design
from ..model.element import ElementPattern
from ..model.scenario import Scenario, Source
from ..synthesis.methods.blind.trial import Trial, blind_trial
from ..synthesis.methods.nulling.methods import optimize_null
from ..synthesis.methods.nulling.swarm import RAN_AGAIN
from ..synthesis.methods.tapers.methods import apply_taper
from ..synthesis.result import Result
from .entries import UNTIL_AGREED, Case, Figure, Preset, headline, over_seeds, spread

_BLIND_SEEDS = range(10)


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

    def by_swarm(self, **options: Any) -> Result:
        return optimize_null(self.design(), **{"method": "pso", **self.swarm, **options})

    def blind(self, **options: Any) -> Trial:
        limits = {name: value for name, value in self.direct.items() if name != "depth_db"}
        return blind_trial(self.design(), **limits, **options)


EXAMPLES = {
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


#: The paper's comparison of its two costs: the example, the loss term, and what it reports.
COSTS = {
    "null-20-eq7": (
        "null-20-one",
        False,
        {"Null": "-71", "SLL": "-13.6", "SBL1": "-23.6", "Loss": "5.86"},
    ),
    "null-20-eq8": ("null-20-one", True, EXAMPLES["null-20-one"].published),
    "null-40-eq7": ("null-40", False, {}),
    "null-40-eq8": ("null-40", True, {"Null": "-160", "SLL": "-16.0", "SBL1": "-20.2"}),
}


def shallowest_db(design: Design) -> float:
    return max(depth or 0.0 for depth in null_depths_db(design))


def by_cost(name: str, **control: Any) -> Result:
    example, loss_term, _ = COSTS[name]
    return EXAMPLES[example].by_swarm(loss_term=loss_term, sll_db=None, **control)


def _known(example: _Example) -> list[Figure]:
    design, published = example.optimised().design, example.published
    null = Figure("Shallowest null", published.get("Null", ""), shallowest_db(design))
    return [null, *headline(design, published)]


def _spreads(designs: list[Design], published: dict[str, str]) -> list[Figure]:
    metrics = [analyze(design, ()) for design in designs]
    rows = (
        ("Null", [shallowest_db(design) for design in designs], "dB"),
        ("SLL", [row.sll_db for row in metrics], "dB"),
        ("SBL1", [sideband_level_db(design, [1]) for design in designs], "dB"),
        ("Loss", [row.sideband_loss_percent for row in metrics], "%"),
    )
    return [
        figure
        for name, values, unit in rows
        for figure in spread(name, published.get(name, ""), values, unit)
    ]


def _swarms(run: Callable[..., Result], published: dict[str, str]) -> list[Figure]:
    results = over_seeds(run)
    again = sum(RAN_AGAIN in result.notes for result in results)
    rows = _spreads([result.design for result in results], published)
    return [*rows, Figure("Seeds run again without the loss term", "", again, "", 0)]


def _blind(example: _Example) -> list[Figure]:
    designs = [example.blind(seed=seed).design for seed in _BLIND_SEEDS]
    flawed = [example.blind(seed=s, amplitude_db=0.3, phase_deg=3).as_built for s in _BLIND_SEEDS]
    readings = [design.origin.settings["readings"] for design in designs]
    return [
        *_spreads(designs, example.published),
        Figure("SINR, median", "", median(sinr_db(design) or 0.0 for design in designs)),
        Figure("Readings, median", "", median(readings), "", 0),
        Figure("Null with 0.3 dB and 3° errors, median", "", median(map(shallowest_db, flawed))),
    ]


def _cost_title(name: str) -> str:
    example, loss_term, _ = COSTS[name]
    cost = "eq. 8, with" if loss_term else "eq. 7, without"
    return f"{EXAMPLES[example].elements} elements by the paper's swarm on {cost} the loss"


def _cases(name: str, example: _Example) -> list[Case]:
    swarms = partial(_swarms, example.by_swarm, example.published)
    return [
        Case(name, example.title, partial(_known, example), "The directions are known."),
        Case(f"{name}-blind", "The same from power readings alone", partial(_blind, example)),
        Case(f"{name}-pso", "The same by the paper's swarm", swarms),
    ]


TOPIC = "Adaptive nulling"
PRESETS = [
    *(
        Preset(name, example.title, partial(example.optimised, method=UNTIL_AGREED), True)
        for name, example in EXAMPLES.items()
    ),
    *(Preset(name, _cost_title(name), partial(by_cost, name), True) for name in COSTS),
]
CASES = [
    *(case for name, example in EXAMPLES.items() for case in _cases(name, example)),
    *(
        Case(name, _cost_title(name), partial(_swarms, partial(by_cost, name), published))
        for name, (_, _, published) in COSTS.items()
    ),
]
