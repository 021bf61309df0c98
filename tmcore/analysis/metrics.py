"""The figures of merit, free of any plotting grid. One that does not exist is None."""

import math
from collections.abc import Iterable
from dataclasses import asdict, dataclass
from typing import Any

from .. import checks
from ..displayed import Displayed
from ..limits import NOISE_FLOOR
from ..model.design import Design
from . import power
from .gain import gain_scales
from .lobes import Lobes, scan
from .memo import per_design
from .reference import harmonic_lobes, reference, reference_harmonic, useful_orders
from .spectrum import excitations

DEFAULT_HARMONICS = range(-10, 11)
# Bounds the memory of a scan over many harmonics of a long array.
_HARMONICS_AT_ONCE = 32


@dataclass(frozen=True)
class Harmonic:
    """A harmonic's peak level against the reference, its direction, and its share of the power."""

    level_db: float | None
    peak_deg: float | None
    power_percent: float | None


@dataclass(frozen=True)
class Beam:
    """The shape of one harmonic's pattern. Its SLL is against its own peak."""

    level_db: float | None = None
    peak_deg: float | None = None
    sll_db: float | None = None
    sidelobe_deg: float | None = None
    hpbw_deg: float | None = None
    fnbw_deg: float | None = None
    directivity_dbi: float | None = None
    gain_dbi: float | None = None


@dataclass(frozen=True)
class Metrics(Displayed):
    """The reference harmonic's beam, where the power goes, and each harmonic asked for."""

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


def _peak(design: Design, lobes: Lobes) -> tuple[float | None, float | None]:
    found = reference(design)
    if found is None or lobes.peak.power <= NOISE_FLOOR * found.peak_power:
        return None, None
    return _db(lobes.peak.power / found.peak_power), None if lobes.is_flat else lobes.peak.angle_deg


def beam(design: Design, harmonic: int) -> Beam:
    """Direction, sidelobes, widths, directivity and gain of one harmonic.

    Directivity is the peak against the power radiated at *all* harmonics. Gain is that times the
    feed efficiency, so it also counts the power that open switches absorb.
    """
    return _beam(design, checks.harmonic_orders([harmonic]).item())


@per_design
def _beam(design: Design, order: int) -> Beam:
    lobes = harmonic_lobes(design, order)
    level_db, peak_deg = _peak(design, lobes)
    if level_db is None:
        return Beam()
    peak, sidelobe = lobes.peak.power, lobes.sidelobe
    scales = gain_scales(design)
    return Beam(
        level_db=level_db,
        peak_deg=peak_deg,
        sll_db=None if sidelobe is None else _db(min(sidelobe.power / peak, 1.0)),
        sidelobe_deg=None if sidelobe is None else sidelobe.angle_deg,
        hpbw_deg=lobes.half_power_width_deg,
        fnbw_deg=lobes.first_null_width_deg,
        directivity_dbi=_db(scales.directivity * peak),
        gain_dbi=_db(scales.gain * peak),
    )


def harmonic_levels(design: Design, harmonics: Iterable[int]) -> dict[int, Harmonic]:
    """The peak level (SBL), direction and power share of each harmonic."""
    orders = checks.harmonic_orders(harmonics).tolist()
    result = {}
    for first in range(0, len(orders), _HARMONICS_AT_ONCE):
        batch = orders[first : first + _HARMONICS_AT_ONCE]
        shares = power.power_percent(design, batch)
        scans = scan(design.array, design.element, excitations(design, batch))
        for index, (order, lobes) in enumerate(zip(batch, scans, strict=True)):
            share = None if shares is None else float(shares[index])
            result[order] = Harmonic(*_peak(design, lobes), share)
    return result


def sideband_level_db(design: Design, harmonics: Iterable[int]) -> float | None:
    """The highest peak among the orders ±h, leaving out the reference harmonic."""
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
    """All the figures of merit of a design."""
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
    )


def beam_warnings(design: Design) -> list[str]:
    """Why the main beam's width and SLL may mislead, if they may."""
    order = reference_harmonic(design)
    pattern = None if order is None else harmonic_lobes(design, order)
    if pattern is None or pattern.is_flat or pattern.split_beam is None:
        return []
    width_deg, outside = pattern.split_beam
    line = "The beam is split by ripple, so the beamwidth and the SLL are those of one hump."
    if width_deg is not None:
        line += f" It spans {width_deg:.1f}° between its outer half-power points."
    if outside is not None:
        line += (
            f" The highest lobe outside it is at {_db(outside.power / pattern.peak.power):.2f} dB."
        )
    return [line]
