"""What real antennas send back into their feed."""

from typing import NamedTuple

import numpy as np

from ..geometry.of_design import manifold_of
from ..geometry.products import product
from ..limits import TIME_TOLERANCE
from ..model.design import Design
from ..model.memo import per_design
from ..model.waveform import levels_at
from .goal_report import decibels
from .port_waves import port_waves


class Mismatch(NamedTuple):
    #: The share of the power that passes the switches, and comes back to stay.
    reflected_percent: float | None = None
    #: Each port's highest while its switch is closed; None for a port that is never fed.
    active_reflection_db: tuple[float | None, ...] | None = None


@per_design
def mismatch(design: Design) -> Mismatch:
    """Both figures are of sharp edges, and need the S matrix."""
    scattering, hardware = manifold_of(design).scattering, design.hardware
    if scattering is None:
        return Mismatch()
    period = port_waves(design)
    lasts = period.lengths > TIME_TOLERANCE
    lengths, waves = period.lengths[lasts], period.waves[lasts]
    told = levels_at(design.pulses, (np.cumsum(period.lengths) - period.lengths / 2)[lasts]).T
    feeds = ((1 - hardware.leak) * told + hardware.leakage(design.pulses)) * design.array.weights
    into, back, fed = (np.abs(each) ** 2 for each in (waves, product(waves, scattering.T), feeds))
    passed, accepted = (float(lengths @ each.sum(axis=1)) for each in (fed, into - back))
    is_driven = np.abs(told * design.array.weights) > 1e-7 * design.array.amplitudes.max()
    worst = np.divide(back, into, out=np.zeros_like(back), where=is_driven).max(axis=0)
    return Mismatch(
        max(0.0, 100 * (1 - accepted / passed)) if passed else None,
        tuple(
            decibels(ratio) if is_ever else None
            for ratio, is_ever in zip(worst, is_driven.any(axis=0), strict=True)
        ),
    )
