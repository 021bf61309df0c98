"""Directivity and gain, defined together so that gain is never the greater."""

from typing import NamedTuple

from ..geometry.of_design import manifold_of
from ..model.design import Design
from ..model.memo import per_design
from .power import feed_efficiency, total_power


class GainScales(NamedTuple):
    """What |F|² is multiplied by to give each."""

    directivity: float
    gain: float


@per_design
def gain_scales(design: Design) -> GainScales:
    """Gain is directivity times the share of the fed power that is radiated.

    An element with less gain than its shape accounts for is lossy. One with more must be directive
    in the other plane too, which adds to the directivity as much as to the gain. Real antennas'
    patterns hold their mismatch and their losses, so their gain is against the fed power.
    """
    radiated, excess = total_power(design), manifold_of(design).declared_excess
    if radiated == 0:
        return GainScales(0.0, 0.0)
    # Pulse levels above 1 are an amplifier's gain, not the antenna's.
    passed = feed_efficiency(design) or 0.0
    if manifold_of(design).is_realised:
        fed = float((design.array.amplitudes**2).sum()) * max(passed, 1.0)
        return GainScales(max(1 / radiated, excess / fed), excess / fed)
    return GainScales(max(excess, 1.0) / radiated, excess * min(passed, 1.0) / radiated)
