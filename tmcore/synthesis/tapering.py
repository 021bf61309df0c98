"""Designs from a taper and a pulse alignment."""

import numpy as np

from .. import checks
from ..arrays import Floats
from ..model.array import LinearArray
from ..model.design import Design
from ..model.origin import Origin
from ..model.pulses import Pulses
from .tapers import taper

ALIGNMENTS = ("start", "centred", "sequential", "random")
TAPER_TARGETS = ("durations", "amplitudes")


def taper_along(array: LinearArray, name: str, sll_db: float, nbar: int) -> Floats:
    """A taper's weights, dealt out in the order in which the elements stand."""
    return taper(name, len(array), sll_db, nbar)[np.argsort(np.argsort(array.positions))]


def apply_taper(
    design: Design,
    name: str = "chebyshev",
    *,
    sll_db: float = -30.0,
    nbar: int = 4,
    to: str = "durations",
    alignment: str = "start",
    seed: int = 0,
) -> Design:
    """Replace the feed and the switching with a taper, set as `durations` or as `amplitudes`.

    A negative weight becomes a static phase of 180°. Positions and the element pattern stay.
    """
    weights = taper_along(design.array, name, sll_db, nbar)
    in_time = checks.choice("a taper's target", to, TAPER_TARGETS) == "durations"
    sizes, ones = np.abs(weights), np.ones(len(weights))
    tapered = design.replace(
        array=design.array.replace(
            amplitudes=ones if in_time else sizes, phases_deg=np.where(weights < 0, 180.0, 0.0)
        ),
        pulses=Pulses(duration=sizes if in_time else ones),
        useful_harmonics=(),
    )
    settings = {"name": name, "sll_db": -abs(sll_db), "nbar": nbar, "to": to}
    origin = Origin("taper", {**settings, "alignment": alignment}, seed)
    return align(tapered, alignment, seed=seed).replace(origin=origin)


def align(design: Design, alignment: str, *, seed: int = 0) -> Design:
    """Delay each element's whole waveform, which leaves the carrier as it is.

    The first pulse begins at 0 (`start`), sits mid-period (`centred`), begins where the previous
    element's on-time ends (`sequential`), or begins anywhere (`random`).
    """
    checks.choice("the alignment", alignment, ALIGNMENTS)
    pulses = design.pulses
    first = np.cumsum(pulses.counts) - pulses.counts
    if alignment == "centred":
        starts = (1 - pulses.duration[first]) / 2
    elif alignment == "sequential":
        starts = np.cumsum(pulses.on_time) - pulses.on_time
    elif alignment == "random":
        starts = np.random.default_rng(checks.integer("seed", seed, low=0)).random(len(first))
    else:
        starts = np.zeros(len(first))
    offsets = pulses.start - pulses.start[first][pulses.element]
    aligned = design.with_pulses(start=starts[pulses.element] + offsets)
    return aligned.replace(origin=Origin("align", {"alignment": alignment}, seed))
