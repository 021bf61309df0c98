"""The single-sideband phased array, as ordinary pulses.

The feed is that of Maneiro-Catoira et al., "Time-Modulated Phased Array Controlled with Nonideal
Bipolar Squared Periodic Sequences". Their Δ is half of `rise`.
"""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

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
from ...limits import RIVAL_DB
from ...model.array import LinearArray
from ...model.design import Design
from ...model.hardware import Hardware
from ...model.origin import Origin
from ...model.pulses import Pulses
from ...numpy_types import Floats
from ..goals.aiming import (
    aim_for,
    beam_at,
    chosen_limits,
    missed_goals,
    overshot,
    phi_settings,
    restated,
    scan_warnings,
)
from ..goals.code_guess import strongest_states
from ..hardware.rounding import coded, runnable, slot_middles

#: With a longer rise the triple-frequency wave's edges overlap, and it never reaches ±1.
OVERLAP_RISE = 1 / 6
_QUARTER_PERIOD = 0.25
_HIGHEST_ORDER_SEARCHED = 99
# The feed's edges come at the twelfths of the period.
_STEPS = 12
# Instants at which a change of state is looked for, and shared delays that are tried.
_INSTANTS, _SHIFTS_TRIED = 2**16, 16
# In periods. No slot's middle then lies exactly between two states.
_TIE_BREAK = 1e-4

Rows = list[tuple[float, float, float]]


def _square_wave(cycles: int, level: float) -> Rows:
    """(start, duration, level) of each half cycle of a bipolar wave."""
    half = 0.5 / cycles
    return [(index * half, half, level * (-1) ** index) for index in range(2 * cycles)]


def _branch(triple: bool) -> Rows:
    """w = u - v/3 (eq. 4)."""
    return _square_wave(1, 1.0) + (_square_wave(3, -1 / 3) if triple else [])


def _one_feed(hardware: Hardware, triple: bool, quadrature: bool) -> Pulses:
    """The waveform that every element gets, delayed. It is rounded once, so that all are alike."""
    lone = Design(LinearArray([0.0]), hardware=hardware)
    if hardware.states is not None:
        return _turning(lone)
    start, duration, level = np.array(_branch(triple)).T
    phase = np.where(level < 0, 180.0, 0.0)
    if quadrature:
        start, duration = np.append(start, start + _QUARTER_PERIOD), np.tile(duration, 2)
        level, phase = np.tile(level, 2) / math.sqrt(2), np.append(phase, 90 - phase)
    pulses = Pulses(
        element=0, start=start, duration=duration, level=np.abs(level), level_phase_deg=phase
    )
    return runnable(lone.replace(pulses=pulses)).pulses


def _turning(lone: Design) -> Pulses:
    """With states, the strongest h = +1 comes from stepping through them as a phasor turns."""
    states = np.array(lone.hardware.states)
    if lone.hardware.min_ticks > 1 or lone.hardware.slots:
        wanted = np.exp(2j * np.pi * (slot_middles(lone.hardware) + _TIE_BREAK))
        return coded(lone, strongest_states(wanted, states)[None]).pulses
    times = np.arange(_INSTANTS) / _INSTANTS
    levels = strongest_states(np.exp(2j * np.pi * (times + 0.5 / _INSTANTS)), states)
    changes = np.flatnonzero(levels != np.roll(levels, 1))
    start, chosen = times[changes], levels[changes]
    pulses = Pulses(
        element=0,
        start=start,
        duration=np.diff(start, append=start[0] + 1),
        level=np.abs(chosen),
        level_phase_deg=np.angle(chosen, deg=True),
    )
    return runnable(lone.replace(pulses=pulses)).pulses


def _whole_delays(delays: Floats, sizes: Floats, ticks: int) -> Floats:
    """On the clock. A delay that all elements share is free, so it is the one that errs least."""
    shifted = delays * ticks + np.linspace(0, 1, _SHIFTS_TRIED, endpoint=False)[:, None]
    whole = np.floor(shifted + 0.5)
    fields = np.abs(np.exp(2j * np.pi * (whole - shifted) / ticks) @ sizes)
    return whole[np.round(fields, 9).argmax()] / ticks


def ssb(
    design: Design,
    angle_deg: float | None = None,
    rise: float = 0.0,
    *,
    triple: bool = True,
    quadrature: bool = True,
    phi_deg: float = 0.0,
) -> Design:
    r"""Switch an array as a single-sideband phased array.

    With `triple` and `quadrature`, only the harmonics 1, 5, -7, -11, 13, ... remain. Harmonic +1 is
    the beam, which becomes a goal. The static amplitudes stay. The delays make up for the static
    phases, and for the squint of an element's pattern. On a clock, the waveform and the delays are
    rounded. Switches that have states step through them, in place of the paper's feed.

    Parameters
    ----------
    design : Design
        The design.
    angle_deg : float, optional
        Where harmonic +1 is to point, in degrees from broadside. Without it, where the design's
        goal on h = 1 does, or else broadside.
    rise : float, default 0.0
        The switches' whole 0 to 100% transition, in periods. It is twice the paper's Δ.
    triple : bool, default True
        Whether to use the triple-frequency wave, which cancels the multiples of 3.
    quadrature : bool, default True
        Whether to use the quadrature branch, which cancels each mirror order.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.

    Returns
    -------
    Design
        With up to 16 multi-level pulses an element. `ssb_warnings` says what is amiss with it.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    With the ±1 square wave u, and v three times as fast, the paper's eqs. 4 to 6 feed each element
    with

    .. math::

        \frac{w(t - d_n) + j\,w(t - d_n - 1/4)}{\sqrt{2}}, \qquad w = u - v/3, \qquad d_n = x_n
        \sin\theta

    References
    ----------
    R. Maneiro-Catoira, J. Brégains, J. A. García-Naya and L. Castedo, "Time-Modulated Phased Array
    Controlled with Nonideal Bipolar Squared Periodic Sequences", IEEE Antennas and Wireless
    Propagation Letters, 2019. doi:10.1109/LAWP.2019.2892657

    Examples
    --------
    >>> import tmcore as tm
    >>> design = tm.ssb(tm.Design(tm.LinearArray.uniform(16)), angle_deg=20)
    >>> tm.reference_harmonic(design), round(tm.worst_sideband(design).level_db, 1)
    (1, -14.0)
    """
    if angle_deg is None:
        goal = design.goals.beam_on(1)
        angle_deg, phi_deg = goal.directions[0] if goal else (0.0, phi_deg)
    array, aim = design.array, aim_for(design, "the scan angle", angle_deg, phi_deg)
    target = overshot(design, np.abs(array.weights), aim)
    delays = manifold_of(design).lead(target) + np.angle(array.weights) / (2 * np.pi)
    if (ticks := design.hardware.ticks) is not None:
        delays = _whole_delays(delays, np.abs(array.weights), ticks)
    wave = _one_feed(design.hardware, triple, quadrature)
    pulses = Pulses(
        element=np.repeat(np.arange(len(array)), len(wave)),
        start=(delays[:, None] % 1 + wave.start).ravel(),
        duration=np.tile(wave.duration, len(array)),
        level=np.tile(wave.level, len(array)),
        level_phase_deg=np.tile(wave.level_phase_deg, len(array)),
        rise=checks.number("the rise time (periods)", rise, 0, 0.5),
    )
    settings = {"angle_deg": angle_deg, "rise": rise, "triple": triple, "quadrature": quadrature}
    settings |= phi_settings(design, phi_deg=phi_deg)
    fed = design.replace(pulses=pulses, useful_harmonics=users_marks(design) - {0, -1} | {1})
    if design.elements > 1 and array.amplitudes.any():
        # The static amplitudes stay, and with them the SLL that an earlier feed was held to.
        earlier = design.goals.beam_on(1)
        sll_db = RIVAL_DB if earlier is None else earlier.sll_db
        fed = restated(fed, beam_at(fed, aim, sll_db), ("sum",), has_sll=False)
    return runnable(fed).replace(origin=Origin("ssb", settings | chosen_limits(design, fed, 1)))


def ssb_waves(rise: float, times: ArrayLike, *, triple: bool = True) -> dict[str, Floats]:
    """Sample the waves that a single-sideband feed is made of.

    Parameters
    ----------
    rise : float
        The switches' whole 0 to 100% transition, in periods. It is twice the paper's Δ.
    times : array_like
        In periods.
    triple : bool, default True
        Whether to use the triple-frequency wave, which cancels the multiples of 3.

    Returns
    -------
    dict of ndarray
        The square waves ``u`` and ``v``, ``w`` = u - v/3, and the quadrature branch's
        ``w_delayed``.

    Raises
    ------
    InputError
        If an argument is out of range.
    """

    def sampled(rows: Rows, delay: float = 0.0) -> Floats:
        start, duration, level = np.array(rows).T
        pulses = Pulses(element=0, start=start + delay, duration=duration, level=level, rise=rise)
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
    """Compute a single-sideband design's efficiencies and its worst harmonic.

    Parameters
    ----------
    design : Design
        A design from `ssb`.

    Returns
    -------
    SsbFigures
        The fractions ``harmonic_efficiency``, ``feed_efficiency`` and their product ``efficiency``
        (the paper's eqs. 17 to 19), with ``fifth_db``, ``worst_order`` and ``worst_db``.

    Raises
    ------
    InputError
        If the design radiates nothing.

    References
    ----------
    R. Maneiro-Catoira, J. Brégains, J. A. García-Naya and L. Castedo, "Time-Modulated Phased Array
    Controlled with Nonideal Bipolar Squared Periodic Sequences", IEEE Antennas and Wireless
    Propagation Letters, 2019. doi:10.1109/LAWP.2019.2892657
    """
    metrics, worst = analyze(design, [5]), worst_sideband(design)
    if metrics.useful_power_percent is None or metrics.feed_efficiency_percent is None:
        raise InputError("this design radiates nothing, so it has no efficiency")
    useful, passed = metrics.useful_power_percent / 100, metrics.feed_efficiency_percent / 100
    fifth_db = metrics.harmonics[5].level_db
    return SsbFigures(useful, passed, useful * passed, fifth_db, *(worst or (None, None)))


def ssb_curves(
    rises: Iterable[float], *, triple: bool = True, quadrature: bool = True
) -> list[SsbFigures]:
    """Compute `ssb_figures` against the rise time, as in the paper's Figs. 3 and 4.

    They are for isotropic elements at half a wavelength, where they depend on neither the number of
    elements nor the angle.

    Parameters
    ----------
    rises : iterable of float
        Rise times, in periods.
    triple : bool, default True
        Whether to use the triple-frequency wave, which cancels the multiples of 3.
    quadrature : bool, default True
        Whether to use the quadrature branch, which cancels each mirror order.

    Returns
    -------
    list of SsbFigures
        One for each rise time.

    Raises
    ------
    InputError
        If an argument is out of range.

    References
    ----------
    R. Maneiro-Catoira, J. Brégains, J. A. García-Naya and L. Castedo, "Time-Modulated Phased Array
    Controlled with Nonideal Bipolar Squared Periodic Sequences", IEEE Antennas and Wireless
    Propagation Letters, 2019. doi:10.1109/LAWP.2019.2892657
    """
    lone = Design(LinearArray([0.0]))
    return [
        ssb_figures(ssb(lone, 0.0, rise, triple=triple, quadrature=quadrature)) for rise in rises
    ]


def smallest_rise(design: Design, ceiling_db: float, max_rise: float = OVERLAP_RISE) -> float:
    """Find the least rise time that brings every harmonic but +1 under a ceiling.

    Parameters
    ----------
    design : Design
        A design from `ssb`. Its own rise time is ignored.
    ceiling_db : float
        In dB against the peak of harmonic +1.
    max_rise : float, default 1/6
        The longest to try, in periods. Past 1/6 the triple-frequency wave's edges overlap.

    Returns
    -------
    float
        The rise time, in periods.

    Raises
    ------
    InputError
        If no rise time up to `max_rise` does. The message gives the best level within reach.

    Notes
    -----
    A rise time r scales harmonic h by sinc(πhr), and leaves its pattern's shape alone.

    References
    ----------
    R. Maneiro-Catoira, J. Brégains, J. A. García-Naya and L. Castedo, "Time-Modulated Phased Array
    Controlled with Nonideal Bipolar Squared Periodic Sequences", IEEE Antennas and Wireless
    Propagation Letters, 2019. doi:10.1109/LAWP.2019.2892657

    Examples
    --------
    >>> import tmcore as tm
    >>> round(tm.smallest_rise(tm.ssb(tm.Design(tm.LinearArray.uniform(16))), -22), 4)
    0.1375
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
    """Name a single-sideband design's grating lobes, a far scan, missed goals and too slow edges.

    Parameters
    ----------
    design : Design
        A design from `ssb`.
    angle_deg : float
        Where it was steered to, in degrees from broadside.
    phi_deg : float, default 0.0
        On a planar array, the cut that the angle lies in, in degrees from the x axis.

    Returns
    -------
    list of str
        Sentences; empty if nothing is amiss.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    aim = aim_for(design, "the scan angle", angle_deg, phi_deg)
    lines = scan_warnings(design, {"The beam": (1, aim)}) + missed_goals(design)
    hardware = design.hardware
    if hardware.states is not None:
        lines.append("The switches step through their own states, in place of the paper's feed.")
        if hardware.ties_mirror_orders:
            lines.append("With these states h = -1 stays as strong: two bits or more remove it.")
    elif hardware.ticks and hardware.min_ticks * _STEPS > hardware.ticks:
        lines.append(
            f"The shortest pulse, {hardware.min_ticks}/{hardware.ticks} of a period, stands in the "
            "way of cancelling the harmonics: the feed's steps last 1/12."
        )
    elif hardware.ticks and hardware.ticks % _STEPS:
        lines.append(
            f"The clock of {hardware.ticks:,} ticks stands in the way of cancelling the harmonics "
            "exactly: that takes a multiple of 12."
        )
    elif (design.pulses.rise > design.pulses.duration + 1e-12).any():
        lines.append("Past a rise of 1/6 (Δ = 1/12) the triple-frequency wave's edges overlap.")
    return lines
