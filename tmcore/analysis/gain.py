"""Directivity and gain, defined together so that gain is never the greater."""

from typing import NamedTuple

from ..model.design import Design
from ..model.element import ElementPattern
from .cross_power import element_power
from .memo import per_design
from .power import feed_efficiency, total_power


class GainScales(NamedTuple):
    """What |F|² is multiplied by to give each."""

    directivity: float
    gain: float


def declared_excess(element: ElementPattern) -> float:
    """The element's declared gain over the directivity of its pattern's shape, or else 1."""
    declared_dbi = element.gain_dbi
    return 1.0 if declared_dbi is None else 10 ** (declared_dbi / 10) * element_power(element)


@per_design
def gain_scales(design: Design) -> GainScales:
    """Gain is directivity times the share of the fed power that is radiated.

    An element with less gain than its shape accounts for is lossy. One with more must be directive
    in the other plane too, which adds to the directivity as much as to the gain.
    """
    radiated, excess = total_power(design), declared_excess(design.element)
    if radiated == 0:
        return GainScales(0.0, 0.0)
    # Pulse levels above 1 are an amplifier's gain, not the antenna's.
    passed = min(feed_efficiency(design) or 0.0, 1.0)
    return GainScales(max(excess, 1.0) / radiated, excess * passed / radiated)
