"""The figures of merit, free of any plotting grid. One that does not exist is None."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from .. import checks
from ..displayed import Displayed
from ..geometry.lobes import TWIN_BEAM, Lobes
from ..geometry.of_design import domain_of
from ..limits import NOISE_FLOOR
from ..model.design import Design
from ..model.direction import Direction
from ..model.memo import per_design
from . import power
from .gain import gain_scales
from .goal_report import GoalReport, decibels
from .masks import beam_report
from .mismatch import mismatch
from .reference import Reference, reference, reference_harmonic, useful_orders
from .scanning import harmonic_lobes, rows_at_once
from .spectrum import excitations

DEFAULT_HARMONICS = range(-10, 11)
_ORDERS_AT_ONCE = 32
#: The figures that say nothing new of a linear array.
PLANAR_FIGURES = ("peak_theta_deg", "peak_phi_deg", "hpbw_y_deg", "fnbw_y_deg", "widest_deg")


@dataclass(frozen=True)
class Harmonic:
    """One harmonic's peak, and its share of the power.

    A figure that does not exist is None. On a planar array it also has ``peak_theta_deg`` and
    ``peak_phi_deg``.

    Parameters
    ----------
    level_db : float or None
        The peak, in dB against the reference harmonic's.
    peak_deg : float or None
        The peak's direction, in degrees from broadside. On a planar array it is θ, negative towards
        -x.
    power_percent : float or None
        Its share of the radiated power, in percent.
    """

    level_db: float | None
    peak_deg: float | None
    power_percent: float | None

    @property
    def direction(self) -> Direction | None:
        return None if self.peak_deg is None else Direction(self.peak_deg)


@dataclass(frozen=True)
class PlanarHarmonic(Harmonic):
    """The same on a planar array, with the direction as θ and φ."""

    peak_theta_deg: float | None = None
    peak_phi_deg: float | None = None

    @property
    def direction(self) -> Direction | None:
        theta_deg = self.peak_theta_deg
        return None if theta_deg is None else Direction(theta_deg, self.peak_phi_deg or 0.0)


@dataclass(frozen=True)
class Beam:
    """The figures of one harmonic's pattern, as `beam` returns them.

    A figure that does not exist is None.

    Parameters
    ----------
    level_db : float, optional
        The peak, in dB against the reference harmonic's.
    peak_deg : float, optional
        The peak's direction, in degrees from broadside. On a planar array it is θ, negative towards
        -x.
    sll_db : float, optional
        The highest sidelobe, in dB against the pattern's own peak.
    sidelobe_deg : float, optional
        Where that sidelobe is, in degrees, measured as `peak_deg` is.
    hpbw_deg : float, optional
        The half-power width, in degrees. On a planar array it is in the plane of the peak and the x
        axis.
    fnbw_deg : float, optional
        The width between the first minima, in degrees, in the same plane.
    directivity_dbi : float, optional
        In dBi, against the power radiated at all harmonics.
    gain_dbi : float, optional
        The directivity times the feed efficiency, in dBi.
    peak_theta_deg : float, optional
        The peak's θ, from 0 to 90 degrees.
    peak_phi_deg : float, optional
        The peak's φ, from 0 to under 360 degrees.
    sidelobe_phi_deg : float, optional
        The highest sidelobe's φ, in degrees.
    hpbw_y_deg : float, optional
        On a planar array, the half-power width in the plane of the peak and the y axis, in degrees.
    fnbw_y_deg : float, optional
        The width between the first minima in that plane, in degrees.
    widest_deg : float, optional
        The half-power width in whichever plane through the peak has the greatest, in degrees.
    """

    level_db: float | None = None
    peak_deg: float | None = None
    sll_db: float | None = None
    sidelobe_deg: float | None = None
    hpbw_deg: float | None = None
    fnbw_deg: float | None = None
    directivity_dbi: float | None = None
    gain_dbi: float | None = None
    peak_theta_deg: float | None = None
    peak_phi_deg: float | None = None
    sidelobe_phi_deg: float | None = None
    hpbw_y_deg: float | None = None
    fnbw_y_deg: float | None = None
    widest_deg: float | None = None


@dataclass(frozen=True)
class Metrics(Displayed):
    """A design's figures of merit, as `analyze` returns them.

    A figure that does not exist is None.

    Parameters
    ----------
    reference_harmonic : int or None
        The order whose peak is 0 dB. The beam's figures are of this one.
    peak_deg : float or None
        The peak's direction, in degrees from broadside. On a planar array it is θ, negative towards
        -x.
    sll_db : float or None
        The highest sidelobe, in dB against the pattern's own peak.
    hpbw_deg : float or None
        The half-power width, in degrees. On a planar array it is in the plane of the peak and the x
        axis.
    fnbw_deg : float or None
        The width between the first minima, in degrees, in the same plane.
    directivity_dbi : float or None
        In dBi, against the power radiated at all harmonics.
    gain_dbi : float or None
        The directivity times the feed efficiency, in dBi.
    sideband_loss_percent : float or None
        The share of the radiated power outside the reference harmonic, in percent.
    useful_power_percent : float or None
        The share in the useful harmonics, in percent.
    feed_efficiency_percent : float or None
        The share of the fed power that passes the switches, in percent.
    switches : int
        The number of fed elements whose waveform varies.
    harmonics : dict of int to Harmonic
        Each order that was asked for.
    peak_theta_deg : float, optional
        The peak's θ, from 0 to 90 degrees.
    peak_phi_deg : float, optional
        The peak's φ, from 0 to under 360 degrees.
    hpbw_y_deg : float, optional
        On a planar array, the half-power width in the plane of the peak and the y axis, in degrees.
    fnbw_y_deg : float, optional
        The width between the first minima in that plane, in degrees.
    widest_deg : float, optional
        The half-power width in whichever plane through the peak has the greatest, in degrees.
    reflected_percent : float, optional
        With an S matrix: the share of the power that passes the switches which the antennas send
        back into the feed, in percent.
    active_reflection_db : tuple of float, optional
        With an S matrix: each port's highest active reflection while its switch is closed, in dB.
        It is None for a port that is never fed.
    """

    reference_harmonic: int | None
    peak_deg: float | None
    sll_db: float | None
    hpbw_deg: float | None
    fnbw_deg: float | None
    directivity_dbi: float | None
    gain_dbi: float | None
    sideband_loss_percent: float | None
    useful_power_percent: float | None
    feed_efficiency_percent: float | None
    switches: int
    harmonics: dict[int, Harmonic]
    peak_theta_deg: float | None = None
    peak_phi_deg: float | None = None
    hpbw_y_deg: float | None = None
    fnbw_y_deg: float | None = None
    widest_deg: float | None = None
    reflected_percent: float | None = None
    active_reflection_db: tuple[float | None, ...] | None = None

    @property
    def loss_percent(self) -> float | None:
        """The share of the power outside *all* useful harmonics, not only the reference."""
        return None if self.useful_power_percent is None else 100 - self.useful_power_percent

    def to_dict(self) -> dict[str, Any]:
        """Plain data, as `tmcore analyze --json` prints it."""
        data = asdict(self)
        data["harmonics"] = {str(order): row for order, row in data["harmonics"].items()}
        return data


def _db(ratio: float) -> float | None:
    return 10 * math.log10(ratio) if ratio > 0 else None


def _level_db(found: Reference | None, lobes: Lobes) -> float | None:
    if found is None or lobes.peak.power <= NOISE_FLOOR * found.peak_power:
        return None
    return _db(lobes.peak.power / found.peak_power)


def _angles(direction: Direction) -> dict[str, Any]:
    """A peak's direction, by the names that the results give it."""
    theta, phi = direction.spherical
    return {"peak_deg": direction.leaning_deg, "peak_theta_deg": theta, "peak_phi_deg": phi}


def _harmonic(design: Design, lobes: Lobes, share: float | None) -> Harmonic:
    level_db = _level_db(reference(design), lobes)
    direction = None if level_db is None or lobes.is_flat else lobes.peak.direction
    if not domain_of(design).has_phi:
        return Harmonic(level_db, None if direction is None else direction.angle_deg, share)
    angles = {"peak_deg": None} if direction is None else _angles(direction)
    return PlanarHarmonic(level_db, **angles, power_percent=share)


def peak_direction(design: Design, order: int) -> Direction | None:
    """Where a harmonic points, if it does. On a linear array its φ is 0."""
    return _harmonic(design, harmonic_lobes(design, order), None).direction


def sidelobe_direction(design: Design, order: int) -> Direction | None:
    """Where the lobe lies that sets a harmonic's SLL, if it has one."""
    lobe = None if beam(design, order).sll_db is None else _sidelobe(design, order)
    return None if lobe is None else lobe[0]


def formed_beam(design: Design, order: int) -> GoalReport | None:
    """The report on a harmonic's goal, if it has one and the pattern peaks where that asks."""
    goal, found = design.goals.beam_on(order), reference(design)
    if goal is None or found is None:
        return None
    report, peak = beam_report(design, goal), harmonic_lobes(design, order).peak.power
    return report if report.level_db >= decibels(TWIN_BEAM * peak / found.peak_power) else None


def _sidelobe(design: Design, order: int) -> tuple[Direction, float] | None:
    """A goal says which lobes are beams: a mask's ripples are, and a sum beam's twin is not."""
    if report := formed_beam(design, order):
        return report.sidelobe
    lobe = harmonic_lobes(design, order).sidelobe
    return None if lobe is None else (lobe.direction, lobe.power)


def beam(design: Design, harmonic: int) -> Beam:
    r"""Measure the direction, sidelobes, widths, directivity and gain of one harmonic.

    Parameters
    ----------
    design : Design
        The design.
    harmonic : int
        The order h.

    Returns
    -------
    Beam
        Its figures.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    Directivity is against the power P that is radiated at all harmonics. Gain also counts the power
    that open switches absorb, through the feed efficiency η:

    .. math::

        D = \max |F_h|^2 / P, \qquad G = \eta D

    An element's declared ``gain_dbi`` scales G, by its ratio to the directivity of the element's
    pattern. If that ratio is over 1, it scales D too.
    """
    return _beam(design, checks.harmonic_orders([harmonic]).item())


@per_design
def _beam(design: Design, order: int) -> Beam:
    lobes = harmonic_lobes(design, order)
    if (level_db := _level_db(reference(design), lobes)) is None:
        return Beam()
    figures = {} if lobes.is_flat else _angles(lobes.peak.direction)
    peak = lobes.peak.power
    if sidelobe := _sidelobe(design, order):
        direction, height = sidelobe
        figures["sll_db"] = _db(min(height / peak, 1.0))
        figures["sidelobe_deg"] = direction.leaning_deg
        figures["sidelobe_phi_deg"] = direction.spherical.phi_deg
    figures["hpbw_deg"], figures["hpbw_y_deg"] = lobes.half_power_widths_deg
    figures["fnbw_deg"], figures["fnbw_y_deg"] = lobes.first_null_widths_deg
    scales = gain_scales(design)
    return Beam(
        level_db,
        **figures,
        widest_deg=lobes.widest_deg,
        directivity_dbi=_db(scales.directivity * peak),
        gain_dbi=_db(scales.gain * peak),
    )


def harmonic_levels(design: Design, harmonics: Iterable[int]) -> dict[int, Harmonic]:
    """Measure the peak level, direction and share of the power of some harmonics.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : iterable of int
        The orders.

    Returns
    -------
    dict of Harmonic
        By order.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    orders = checks.harmonic_orders(harmonics).tolist()
    result, size = dict[int, Harmonic](), min(rows_at_once(design), _ORDERS_AT_ONCE)
    for first in range(0, len(orders), size):
        batch = orders[first : first + size]
        shares = power.power_percent(design, batch)
        scans = domain_of(design).scan(excitations(design, batch))
        for index, (order, lobes) in enumerate(zip(batch, scans, strict=True)):
            share = None if shares is None else float(shares[index])
            result[order] = _harmonic(design, lobes, share)
    return result


def sideband_level_db(design: Design, harmonics: Iterable[int]) -> float | None:
    """Measure the sideband level (SBL): the highest peak among some orders.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : iterable of int
        Each order stands for +h and -h. The reference harmonic is left out.

    Returns
    -------
    float or None
        In dB against the reference harmonic's peak; None if none of them radiates.

    Raises
    ------
    InputError
        If an argument is out of range.
    """
    found = reference(design)
    orders = {
        sign * order for order in checks.harmonic_orders(harmonics).tolist() for sign in (1, -1)
    }
    orders.discard(None if found is None else found.order)
    levels = [row.level_db for row in harmonic_levels(design, sorted(orders)).values()]
    return max((level for level in levels if level is not None), default=None)


def _share_percent(design: Design, orders: Iterable[int]) -> float | None:
    shares = power.power_percent(design, orders)
    return None if shares is None else min(float(shares.sum()), 100.0)


def analyze(design: Design, harmonics: Iterable[int] = DEFAULT_HARMONICS) -> Metrics:
    """Compute a design's figures of merit.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : iterable of int, default -10 to 10
        The orders to list in `Metrics.harmonics`.

    Returns
    -------
    Metrics
        The reference harmonic's beam, where the power goes, and each order's peak.

    Raises
    ------
    InputError
        If an argument is out of range.

    Examples
    --------
    >>> import tmcore as tm
    >>> metrics = tm.analyze(tm.preset("chebyshev-16"))
    >>> round(metrics.sll_db, 1), round(metrics.harmonics[1].level_db, 1)
    (-30.0, -12.4)
    """
    rows = harmonic_levels(design, harmonics)
    found = reference(design)
    order = 0 if found is None else found.order
    main = beam(design, order)
    kept = _share_percent(design, [order])
    efficiency = power.feed_efficiency(design)
    return Metrics(
        reference_harmonic=None if found is None else order,
        peak_deg=main.peak_deg,
        sll_db=main.sll_db,
        hpbw_deg=main.hpbw_deg,
        fnbw_deg=main.fnbw_deg,
        directivity_dbi=main.directivity_dbi,
        gain_dbi=main.gain_dbi,
        sideband_loss_percent=None if kept is None else 100 - kept,
        useful_power_percent=_share_percent(design, useful_orders(design)),
        feed_efficiency_percent=None if efficiency is None else 100 * efficiency,
        switches=power.switch_count(design),
        harmonics=rows,
        **mismatch(design)._asdict(),
        **{name: getattr(main, name) for name in PLANAR_FIGURES},
    )


def beam_warnings(design: Design) -> list[str]:
    """Say why the main beam's width and SLL may mislead, as when ripple splits the beam.

    Parameters
    ----------
    design : Design
        The design.

    Returns
    -------
    list of str
        Sentences; empty if there is nothing to say.
    """
    order = reference_harmonic(design)
    if order is None or harmonic_lobes(design, order).is_flat:
        return []
    has_goal = formed_beam(design, order) is not None
    line = harmonic_lobes(design, order).split_warning(has_goal)
    return [line] if line else []
