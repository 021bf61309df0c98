"""Poli et al., "Pattern Synthesis in Time-Modulated Linear Arrays through Pulse Shifting"."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from ..analysis.bounds import parseval_floor_db
from ..analysis.metrics import analyze, sideband_level_db
from ..model.array import LinearArray
from ..model.design import Design
from ..model.goals import Goals
from ..solvers.pso import PSO
from ..synthesis.goals.assumptions import assume
from ..synthesis.goals.search import solve_for_goals
from ..synthesis.goals.smooth import LIMITED_PSO
from ..synthesis.goals.specification import Specification
from ..synthesis.goals.suppression import capped
from ..synthesis.goals.timing import TimingProblem
from ..synthesis.methods.joint import optimize_joint
from ..synthesis.methods.shift import optimize_shift
from ..synthesis.methods.split import optimize_split
from ..synthesis.methods.tapers.methods import apply_taper
from ..synthesis.result import Result
from ..synthesis.running import Run
from .entries import Case, Figure, Preset, headline, over_seeds, spread, worst_of_all

# The paper's size and length, with a falling inertia and a lower speed.
_CALMER = PSO(particles=10, iterations=1000, inertia=0.9, final_inertia=0.4, speed_limit=0.2)


def _chebyshev(elements: int = 16, alignment: str = "start") -> Design:
    return apply_taper(Design(LinearArray.uniform(elements)), sll_db=-30, alignment=alignment)


def _shifted(elements: int, **control: Any) -> Result:
    return optimize_shift(_chebyshev(elements), **control)


def _joint(**control: Any) -> Result:
    return optimize_joint(_chebyshev(), sll_db=-30, hpbw_deg=8.3, **control)


def _thirty(**options: Any) -> Result:
    return optimize_joint(Design(LinearArray.uniform(30, 0.7)), sll_db=-20, hpbw_deg=3, **options)


def _fixed(**control: Any) -> Result:
    """Durations alone, with every pulse starting at 0: what the paper's shifts begin from."""
    start = Design(LinearArray.uniform(30, 0.7))
    goals = Goals(sll_db=-20, hpbw_deg=3, max_switches=9)
    asked = start.with_goals(capped(goals, (1, 2), -30))
    specification = Specification(start, asked, assume(asked), "useful-power", (1, 2))
    problem = partial(TimingProblem, keep_starts=True)
    return specification.conclude(
        solve_for_goals(problem, specification, Run(**control), "beams", {}, LIMITED_PSO)
    )


def _fixed_then_shifted(**control: Any) -> Result:
    return optimize_shift(_fixed(**control).design, (1, 2), **control)


def _split(pulses: int, **control: Any) -> Result:
    return optimize_split(_chebyshev(), pulses, **control)


def _floor(design: Design) -> list[Figure]:
    return [Figure("Parseval floor of SBL1", "", parseval_floor_db(design))]


def _swarms() -> list[Figure]:
    rows = []
    for name, method in (("the paper's PSO", "pso"), ("a calmer PSO", _CALMER)):
        runs = over_seeds(partial(optimize_shift, _chebyshev(), method=method))
        rows += spread(
            f"SBL1 by {name}", "-19.50", [sideband_level_db(r.design, [1]) for r in runs]
        )
    return rows


def _switches(design: Design) -> list[Figure]:
    return [Figure("Switches", "9", analyze(design, ()).switches, "", 0)]


def _case(
    name: str,
    published: dict[str, str],
    more: Callable[[Design], list[Figure]] = lambda design: [],
    note: str = "",
) -> Case:
    preset = next(preset for preset in PRESETS if preset.name == name)

    def compute() -> list[Figure]:
        design = preset.computed().design
        return headline(design, published) + more(design)

    return Case(name, preset.title, compute, note)


TOPIC = "Pulse shifting"
PRESETS = [
    Preset("chebyshev-16", "16 elements, -30 dB Chebyshev", _chebyshev),
    Preset(
        "chebyshev-16-centred", "16 elements, pulses centred", partial(_chebyshev, 16, "centred")
    ),
    Preset("shifted-16", "16 elements, starts optimised", partial(_shifted, 16), True),
    Preset("shifted-64", "64 elements, starts optimised", partial(_shifted, 64), True),
    Preset("fixed-30", "30 elements, 6 switches, no shifts", _fixed, True),
    Preset("shifted-30", "30 elements, 6 switches, starts optimised", _fixed_then_shifted, True),
    Preset("joint-16", "16 elements, starts and durations optimised", _joint, True),
    Preset(
        "joint-30", "30 elements at 0.7 λ, SBL1 and SBL2", partial(_thirty, harmonics=(1, 2)), True
    ),
    Preset(
        "joint-30-low-loss",
        "30 elements at 0.7 λ, loss ≤ 3.89%",
        partial(_thirty, max_loss_percent=3.89),
        True,
    ),
    Preset(
        "joint-30-nine",
        "30 elements at 0.7 λ, 9 switches",
        partial(_thirty, max_loss_percent=3.89, max_switches=9, harmonics="all"),
        True,
    ),
    Preset("split-16-2", "16 elements, 2 pulses each", partial(_split, 2), True),
    Preset("split-16-4", "16 elements, 4 pulses each", partial(_split, 4), True),
]
# Their few good minima take thousands of descents to find.
_STORED = ("fixed-30", "shifted-30", "joint-30", "joint-30-low-loss", "joint-30-nine", "split-16-4")
PRESETS = [replace(preset, stored=preset.name in _STORED) for preset in PRESETS]
_THIRTY = {"SLL": "-20", "SBL1": "-32.90", "Loss": "3.89"}
CASES = [
    _case(
        "chebyshev-16",
        {"SLL": "-30", "Beamwidth": "3.95", "SBL1": "-12.40", "SBL2": "-18.30", "Loss": "25.2"},
        note="The paper's beamwidth is half of the half-power width. Its loss does not follow from "
        "its own durations, for which Σ τ(1 - τ) / Σ τ is 24.2%.",
    ),
    _case("chebyshev-16-centred", {}),
    _case(
        "shifted-16",
        {"SBL1": "-19.50", "SBL2": "-21.70"},
        _floor,
        "Only SBL1 is optimised, here as in the paper.",
    ),
    Case(
        "shifted-16-pso",
        "The same by swarms of 10 particles and 1,000 iterations",
        _swarms,
        "The paper gives one run, which lies at the lucky end of what such a swarm finds.",
    ),
    _case(
        "fixed-30",
        {**_THIRTY, "SBL1": "-30.05"},
        _switches,
        "The paper takes its durations from another and does not list them; these are ours.",
    ),
    _case("shifted-30", _THIRTY, _switches),
    _case("shifted-64", {}, _floor),
    _case(
        "joint-16",
        {"SLL": "-30"},
        note="The beam may widen to 8.3°: at Chebyshev's own width there is nothing to gain.",
    ),
    _case("joint-30", _THIRTY, _switches),
    _case("joint-30-low-loss", _THIRTY, _switches),
    _case(
        "joint-30-nine",
        _THIRTY,
        lambda design: _switches(design) + worst_of_all(design),
        "The paper's own limits on the loss and the switches, with every sideband lowered.",
    ),
    _case("split-16-2", {}, worst_of_all),
    _case("split-16-4", {}, worst_of_all),
]
