"""The single-sideband phased array, as ordinary pulses.

The feed is that of Maneiro-Catoira et al., "Time-Modulated Phased Array Controlled with Nonideal
Bipolar Squared Periodic Sequences". Their Δ is half of `rise`.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...analysis.bounds import worst_sideband
from ...analysis.metrics import analyze, harmonic_levels
from ...analysis.reference import users_marks
from ...analysis.spectrum import waveforms
from ...errors import InputError
from ...geometry.of_design import manifold_of
from ...model.array import LinearArray
from ...model.design import Design
from ...model.origin import Origin
from ...model.pulses import Pulses
from ...numpy_types import Floats
from ..goals.aiming import (
    NO_GRATING_LOBE_DB,
    aim_for,
    beam_at,
    chosen_limits,
    missed_goals,
    overshot,
    phi_settings,
    restated,
    scan_warnings,
)

#: With a longer rise the triple-frequency wave's edges overlap, and it never reaches ±1.
OVERLAP_RISE = 1 / 6
_QUARTER_PERIOD = 0.25
_HIGHEST_ORDER_SEARCHED = 99

Rows = list[tuple[float, float, float]]


def _square_wave(cycles: int, level: float) -> Rows:
    """(start, duration, level) of each half cycle of a bipolar wave."""
    half = 0.5 / cycles
    return [(index * half, half, level * (-1) ** index) for index in range(2 * cycles)]


def _branch(triple: bool) -> Rows:
    """w = u - v/3 (eq. 4)."""
    return _square_wave(1, 1.0) + (_square_wave(3, -1 / 3) if triple else [])


def ssb(
    design: Design,
    angle_deg: float | None = None,
    rise: float = 0.0,
    *,
    triple: bool = True,
    quadrature: bool = True,
    phi_deg: float = 0.0,
) -> Design:
    """Feed each element with (w(t) + j·w(t - 1/4)) / √2, delayed by z·sin θ (eqs. 5 and 6).

    Only harmonics 1, 5, -7, -11, 13, ... remain, and +1 points at `angle_deg`. Without the `triple`
    wave the multiples of 3 return; without the `quadrature` branch every mirror order does.
    The static amplitudes stay, and the delays make up for the static phases and for the squint of
    an element's pattern. The direction, on a planar array in the cut at `phi_deg`, becomes a goal.
    Without `angle_deg` it is that of the design's goal on h = 1, or else broadside.
    """
    if angle_deg is None:
        goal = design.goals.beam_on(1)
        angle_deg, phi_deg = goal.directions[0] if goal else (0.0, phi_deg)
    array, aim = design.array, aim_for(design, "the scan angle", angle_deg, phi_deg)
    target = overshot(design, np.abs(array.weights), aim)
    delays = manifold_of(design).lead(target) + np.angle(array.weights) / (2 * np.pi)
    start, duration, level = np.array(_branch(triple)).T
    phase = np.where(level < 0, 180.0, 0.0)
    if quadrature:
        start, duration = np.append(start, start + _QUARTER_PERIOD), np.tile(duration, 2)
        level, phase = np.tile(level, 2) / math.sqrt(2), np.append(phase, 90 - phase)
    pulses = Pulses(
        element=np.repeat(np.arange(len(array)), len(start)),
        start=(delays[:, None] % 1 + start).ravel(),
        duration=np.tile(duration, len(array)),
        level=np.tile(np.abs(level), len(array)),
        level_phase_deg=np.tile(phase, len(array)),
        rise=checks.number("the rise time (periods)", rise, 0, 0.5),
    )
    settings = {"angle_deg": angle_deg, "rise": rise, "triple": triple, "quadrature": quadrature}
    settings |= phi_settings(design, phi_deg=phi_deg)
    fed = design.replace(pulses=pulses, useful_harmonics=users_marks(design) - {0, -1} | {1})
    if design.elements > 1 and array.amplitudes.any():
        # The static amplitudes stay, and with them the SLL that an earlier feed was held to.
        earlier = design.goals.beam_on(1)
        sll_db = NO_GRATING_LOBE_DB if earlier is None else earlier.sll_db
        fed = restated(fed, beam_at(fed, aim, sll_db), ("sum",), has_sll=False)
    return fed.replace(origin=Origin("ssb", settings | chosen_limits(design, fed, 1)))


def ssb_waves(rise: float, times: ArrayLike, *, triple: bool = True) -> dict[str, Floats]:
    """The waves u, v and w, and the delayed w of the quadrature branch, at `times`."""

    def sampled(rows: Rows, delay: float = 0.0) -> Floats:
        start, duration, level = np.array(rows).T
        pulses = Pulses(
            element=0 * start, start=start + delay, duration=duration, level=level, rise=rise
        )
        return waveforms(Design(LinearArray([0.0]), pulses), times)[0].real

    return {
        "u": sampled(_square_wave(1, 1.0)),
        "v": sampled(_square_wave(3, 1.0 if triple else 0.0)),
        "w": sampled(_branch(triple)),
        "w_delayed": sampled(_branch(triple), _QUARTER_PERIOD),
    }


@dataclass(frozen=True)
class SsbFigures:
    """The efficiencies of eqs. 17 to 19 as fractions, and the unwanted harmonics' levels."""

    #: The share of the radiated power that is useful: η_TMA.
    harmonic_efficiency: float
    #: The share of the fed power that passes the switches: η_s.
    feed_efficiency: float
    #: Their product: η.
    efficiency: float
    fifth_db: float | None
    worst_order: int | None
    worst_db: float | None


def ssb_figures(design: Design) -> SsbFigures:
    """The paper's figures of merit, from the general engine."""
    metrics, worst = analyze(design, [5]), worst_sideband(design)
    if metrics.useful_power_percent is None or metrics.feed_efficiency_percent is None:
        raise InputError("this design radiates nothing, so it has no efficiency")
    useful, passed = metrics.useful_power_percent / 100, metrics.feed_efficiency_percent / 100
    fifth_db = metrics.harmonics[5].level_db
    return SsbFigures(useful, passed, useful * passed, fifth_db, *(worst or (None, None)))


def ssb_curves(
    rises: Iterable[float], *, triple: bool = True, quadrature: bool = True
) -> list[SsbFigures]:
    """The figures at each rise time (Figs. 3 and 4), for isotropic half-wavelength arrays.

    There they do not depend on the element count or the scan angle.
    """
    lone = Design(LinearArray([0.0]))
    return [
        ssb_figures(ssb(lone, 0.0, rise, triple=triple, quadrature=quadrature)) for rise in rises
    ]


def smallest_rise(design: Design, ceiling_db: float, max_rise: float = OVERLAP_RISE) -> float:
    """The least rise time that brings every harmonic but +1 under a ceiling.

    `design` comes from `ssb`; its own rise time is ignored. Raises `InputError`, with the reason,
    if no rise time up to `max_rise` does.
    """
    from scipy.optimize import brentq

    ceiling = checks.level_below_peak("the ceiling", ceiling_db)
    checks.positive("the longest rise time (periods)", max_rise, 0.5)
    searched = range(-_HIGHEST_ORDER_SEARCHED, _HIGHEST_ORDER_SEARCHED + 1)
    rows = harmonic_levels(design.with_pulses(rise=0.0), searched)
    if rows[1].level_db is None:
        raise InputError("this design has no harmonic +1 to keep")
    sharp = {
        h: row.level_db - rows[1].level_db for h, row in rows.items() if row.level_db is not None
    }
    orders = np.array([h for h in sharp if h != 1])
    sizes = 10 ** (np.array([sharp[h] for h in orders]) / 20)

    def levels(rise: float) -> Floats:
        # A rise time scales harmonic h by sinc(h·rise) and leaves its pattern's shape alone.
        return sizes * np.abs(np.sinc(orders * rise)) / np.sinc(rise)

    def excess(rise: float) -> float:
        return float(levels(rise).max(initial=0.0)) - 10 ** (ceiling / 20)

    rises = np.linspace(0, max_rise, 2001)
    excesses = np.array([excess(rise) for rise in rises])
    if excesses.min() > 0:
        best = rises[excesses.argmin()]
        worst, level = orders[levels(best).argmax()], 20 * math.log10(levels(best).max())
        why = ""
        if worst == -1:
            why = (
                "Harmonic -1 falls only as fast as +1; it takes the quadrature branch to cancel it."
            )
        elif max_rise == OVERLAP_RISE:
            why = "Past a rise of 1/6 the triple-frequency wave's edges overlap."
        raise InputError(
            f"no rise time up to {max_rise:.4f} of a period meets {ceiling:g} dB: the best is "
            f"{level:z.2f} dB, on harmonic {worst:+d}, at a rise of {best:.4f}. {why}".strip()
        )
    first = int((excesses <= 0).argmax())
    return 0.0 if first == 0 else float(brentq(excess, rises[first - 1], rises[first])) + 1e-10


def ssb_warnings(design: Design, angle_deg: float, phi_deg: float = 0.0) -> list[str]:
    """Grating lobes, a far scan, missed goals, and a rise time that switches could not follow."""
    aim = aim_for(design, "the scan angle", angle_deg, phi_deg)
    lines = scan_warnings(design, {"The beam": (1, aim)}) + missed_goals(design)
    if (design.pulses.rise > design.pulses.duration + 1e-12).any():
        lines.append("Past a rise of 1/6 (Δ = 1/12) the triple-frequency wave's edges overlap.")
    return lines
