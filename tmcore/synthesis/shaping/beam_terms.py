"""Terms that hold a beam to a sidelobe level, a beamwidth or a loss."""

import math

from ...analysis.resolution import beam_resolution
from ...model.design import Design
from .terms import Peak, Term, Waste

HALF_POWER_DB = 10 * math.log10(0.5)
# Near half power, a beam 1% too wide is this many hundredths of a dB too high.
_DB_PER_RELATIVE_WIDTH = 6.3


def chebyshev_null(design: Design, sll_db: float) -> float:
    """How far in sin θ the first null of the narrowest beam with this SLL lies from its peak."""
    a = math.acosh(10 ** (-min(sll_db, -13.3) / 20)) / math.pi
    array = design.array
    length = 1 / beam_resolution(array) if array.is_planar else max(array.aperture, 1e-9)
    return math.hypot(a, 0.5) / length


def half_width(peak: float, hpbw_deg: float) -> float:
    """The δ for which the beam from `peak` - δ to `peak` + δ, in sin θ, is `hpbw_deg` wide."""
    half = math.radians(hpbw_deg) / 2
    if abs(peak) < math.cos(half) ** 2:
        return math.sin(half) * math.sqrt(1 - (peak / math.cos(half)) ** 2)
    # The beam merges with its mirror image beyond the axis.
    return max(abs(peak) - math.cos(half), 1 - abs(peak))


def beamwidth_term(order: int, edges: Peak, top: Peak, weight: float = 1.0) -> Term:
    """A pattern must be under half power at the edges of the allowed beamwidth."""
    return Term(
        f"beamwidth h={order}" if order else "beamwidth",
        edges,
        top,
        limit_db=HALF_POWER_DB,
        weight=weight,
        scale_db=_DB_PER_RELATIVE_WIDTH,
    )


def loss_term(useful: tuple[int, ...], objective: float, max_percent: float | None = None) -> Term:
    """The power outside the useful harmonics. Its miss is, to first order, the relative excess."""
    limit_db = None if max_percent is None else 10 * math.log10(max(max_percent, 1e-9) / 100)
    return Term(
        "loss",
        Waste(useful),
        None,
        0.0,
        objective,
        limit_db,
        scale_db=10 / math.log(10),
        floor_db=-25.0,
    )
