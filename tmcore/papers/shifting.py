"""Poli et al., "Pattern Synthesis in Time-Modulated Linear Arrays through Pulse Shifting"."""

from collections.abc import Callable
from functools import partial
from typing import Any

from ..analysis.bounds import parseval_floor_db, worst_sideband
from ..analysis.metrics import analyze
from ..model.array import LinearArray
from ..model.design import Design
from ..synthesis.joint import optimize_joint
from ..synthesis.result import Result
from ..synthesis.shift import optimize_shift
from ..synthesis.split import optimize_split
from ..synthesis.tapering import apply_taper
from .entries import Case, Figure, Preset, headline


def _chebyshev(elements: int = 16, alignment: str = "start") -> Design:
    return apply_taper(Design(LinearArray.uniform(elements)), sll_db=-30, alignment=alignment)


def _shifted(elements: int, **control: Any) -> Result:
    return optimize_shift(_chebyshev(elements), **control)


def _joint(**control: Any) -> Result:
    return optimize_joint(_chebyshev(), sll_db=-30, hpbw_deg=8.3, **control)


def _thirty(**options: Any) -> Result:
    return optimize_joint(Design(LinearArray.uniform(30, 0.7)), sll_db=-20, hpbw_deg=3, **options)


def _split(pulses: int, **control: Any) -> Result:
    return optimize_split(_chebyshev(), pulses, **control)


def _floor(design: Design) -> list[Figure]:
    return [Figure("Parseval floor of SBL1", "", parseval_floor_db(design))]


def _with_swarm(design: Design) -> list[Figure]:
    swarm = analyze(optimize_shift(_chebyshev(), method="pso").design, [1]).harmonics[1]
    return [*_floor(design), Figure("SBL1 by the paper's PSO", "-19.50", swarm.level_db)]


def _worst(design: Design) -> list[Figure]:
    worst = worst_sideband(design)
    return [Figure("Worst of all sidebands", "", None if worst is None else worst.level_db)]


def _switches(design: Design) -> list[Figure]:
    return [Figure("Switches", "9", analyze(design, ()).switches, "", 0)]


def _case(
    preset: Preset,
    published: dict[str, str],
    more: Callable[[Design], list[Figure]] = lambda design: [],
    note: str = "",
) -> Case:
    def compute() -> list[Figure]:
        design = preset.result().design
        return headline(design, published) + more(design)

    return Case(preset.name, preset.title, compute, note)


TOPIC = "Pulse shifting"
PRESETS = [
    Preset("chebyshev-16", "16 elements, -30 dB Chebyshev", _chebyshev),
    Preset(
        "chebyshev-16-centred", "16 elements, pulses centred", partial(_chebyshev, 16, "centred")
    ),
    Preset("shifted-16", "16 elements, starts optimised", partial(_shifted, 16), True),
    Preset("shifted-64", "64 elements, starts optimised", partial(_shifted, 64), True),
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
_BY_NAME = {preset.name: preset for preset in PRESETS}
_THIRTY = {"SLL": "-20", "SBL1": "-32.90", "Loss": "3.89"}
CASES = [
    _case(
        _BY_NAME["chebyshev-16"],
        {"SLL": "-30", "Beamwidth": "3.95", "SBL1": "-12.40", "SBL2": "-18.30", "Loss": "25.2"},
        note="The paper's beamwidth is half of the half-power width. Its loss does not follow from "
        "its own durations, for which Σ τ(1 - τ) / Σ τ is 24.2%.",
    ),
    _case(_BY_NAME["chebyshev-16-centred"], {}),
    _case(
        _BY_NAME["shifted-16"],
        {"SBL1": "-19.50", "SBL2": "-21.70"},
        _with_swarm,
        "Only SBL1 is optimised, here as in the paper.",
    ),
    _case(_BY_NAME["shifted-64"], {}, _floor),
    _case(
        _BY_NAME["joint-16"],
        {"SLL": "-30"},
        note="The beam may widen to 8.3°: at Chebyshev's own width there is nothing to gain.",
    ),
    _case(
        _BY_NAME["joint-30"],
        _THIRTY,
        _switches,
        "The paper does not list its durations; these are ours.",
    ),
    _case(_BY_NAME["joint-30-low-loss"], _THIRTY, _switches),
    _case(
        _BY_NAME["joint-30-nine"],
        _THIRTY,
        lambda design: _switches(design) + _worst(design),
        "The paper's own limits on the loss and the switches, with every sideband lowered.",
    ),
    _case(_BY_NAME["split-16-2"], {}, _worst),
    _case(_BY_NAME["split-16-4"], {}, _worst),
]
