"""The harmonic whose peak is 0 dB."""

from typing import NamedTuple

import numpy as np

from ..limits import NO_CARRIER, NOISE_FLOOR
from ..model.design import Design
from ..model.memo import per_design
from .scanning import harmonic_lobes
from .spectrum import excitations, radiated

_MOST_RIVALS = 8


def _by_order(order: int) -> tuple[int, int]:
    return abs(order), -order


class Reference(NamedTuple):
    order: int
    peak_power: float


@per_design
def reference(design: Design) -> Reference | None:
    """The carrier, or the strongest harmonic where there is no carrier; None if all is off.

    What multi-level switching leaves of an unwanted carrier gives way to a stronger useful beam.
    """
    pulses, passed = design.pulses, radiated(design)
    sizes = np.abs(design.array.amplitudes[passed.element] * passed.level) * passed.duration
    ceiling = float(sizes.sum()) ** 2
    carrier = Reference(0, harmonic_lobes(design, 0).peak.power)
    if carrier.peak_power > NO_CARRIER * ceiling:
        useful = design.useful_harmonics
        rivals = () if 0 in useful or pulses.on_off.all() else sorted(useful, key=_by_order)
        beams = (Reference(h, harmonic_lobes(design, h).peak.power) for h in rivals[:_MOST_RIVALS])
        return max([carrier, *beams], key=lambda each: round(each.peak_power / ceiling, 9))

    # K pulses an element put their strongest line near order K at the most.
    highest = 2 * int(pulses.counts.max()) + 2
    orders = [sign * order for order in range(1, highest + 1) for sign in (1, -1)]
    bounds = np.abs(excitations(design, orders)).sum(axis=1) ** 2
    best = Reference(0, 0.0)
    for order, bound in zip(orders, bounds, strict=True):
        to_beat = best.peak_power * (1 + 1e-9)
        if bound > to_beat and (power := harmonic_lobes(design, order).peak.power) > to_beat:
            best = Reference(order, power)
    if carrier.peak_power > NO_CARRIER * best.peak_power:
        best = carrier
    return best if best.peak_power > NOISE_FLOOR * ceiling else None


def reference_harmonic(design: Design) -> int | None:
    """Find the order whose peak is 0 dB.

    It is the carrier, or the strongest harmonic if the carrier is over 60 dB below that. With
    multi-level switching, a stronger useful harmonic also replaces a carrier that is not useful.

    Parameters
    ----------
    design : Design
        The design.

    Returns
    -------
    int or None
        None if nothing radiates.
    """
    found = reference(design)
    return None if found is None else found.order


def received_order(design: Design) -> int:
    """The harmonic on which a design receives its scenario's signal and jammers."""
    tuned = design.scenario.harmonic
    return (reference_harmonic(design) or 0) if tuned is None else tuned


def useful_orders(design: Design) -> tuple[int, ...]:
    """List the harmonics whose power counts as useful.

    Parameters
    ----------
    design : Design
        The design.

    Returns
    -------
    tuple of int
        Those that are marked or have a beam among the goals; with neither, the reference harmonic.
    """
    return design.useful_harmonics or (reference_harmonic(design) or 0,)


def users_marks(design: Design) -> frozenset[int]:
    """The marked harmonics, less those that only describe the timing and must go when that does."""
    if design.origin.method in ("steer", "steering"):
        return design.marked_harmonics - {-1, 1}
    # A first page makes its design before any kernel is compiled, so that must need none.
    main = reference_harmonic(design) if design.marked_harmonics else None
    return design.marked_harmonics - {main} if main else design.marked_harmonics
