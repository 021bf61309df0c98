"""What the browser needs to add up a design's patterns by itself."""

from functools import lru_cache
from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import (
    Complexes,
    Coupled,
    Domain,
    Floats,
    domain_of,
    manifold_of,
    reflects,
    turn,
)

from ...state import editing
from ...widgets.units import period_text
from ..pattern.curves import plot_angles

_MAP_REACH = 1.25
# Each element's own pattern is sent at so many θ from 0° to 90°, and φ from 0° to 360°.
_THETAS, _PHIS, _THETAS_OF_A_LINE, _PHIS_OF_A_LINE = 46, 73, 361, 3
_NO_ANTENNAS: dict[str, Any] = {}


def map_sines(design: tm.Design) -> Floats:
    """The u and v of the maps. They reach past the visible circle, to show what is hidden there."""
    side = int(np.clip(10 * np.ceil(0.7 * design.array.aperture), 50, 90))
    return _MAP_REACH * np.arange(-side, side + 1) / side


def _plane(design: tm.Design, phi_deg: float) -> dict[str, Any]:
    sines = map_sines(design)
    table = {"x": design.array.x, "y": design.array.y, "phi": phi_deg, "mapSines": sines}
    if not (manifold := manifold_of(design)).is_isotropic:
        places = (sines + 1j * sines[:, None]).ravel()
        table["elementMap"] = np.where(abs(places) <= 1, manifold.element_field(places), 1.0)
    return table


def _parts(name: str, values: Complexes) -> dict[str, Floats]:
    return {f"{name}Real": values.real.ravel(), f"{name}Imag": values.imag.ravel()}


@lru_cache(maxsize=8)
def _of_antennas(domain: Domain) -> dict[str, Any]:
    """What real antennas add, which no edit of the pulses changes."""
    manifold, table = domain.manifold, {"hasAntennas": True}
    matrices = {} if manifold.scattering is None else _parts("scattering", manifold.scattering.T)
    if isinstance(manifold, Coupled):
        return _as_sent(table | matrices | _parts("currents", manifold.currents.T))
    thetas, phis = (_THETAS, _PHIS) if domain.has_phi else (_THETAS_OF_A_LINE, _PHIS_OF_A_LINE)
    sines = np.sin(np.linspace(0, np.pi / 2, thetas))
    places = np.outer(sines, np.exp(2j * np.pi * np.linspace(0, 1, phis))).ravel()
    # Each element's field over the common one, as (θ, φ, element).
    common = np.maximum(manifold.element_field(places), 1e-9)[:, None] * manifold.phases(places)
    for name, each in zip(("own", "cross"), manifold.polarisations, strict=False):
        matrices |= _parts(name, (each.steering(places) / common).astype(np.complex64))
    return _as_sent(table | matrices | {"ownPhis": phis})


def antennas_table(design: tm.Design) -> dict[str, Any]:
    """The same object for as long as the antennas are the same, so that it is sent once."""
    return _NO_ANTENNAS if design.antennas is None else _of_antennas(domain_of(design))


def _as_sent(table: dict[str, Any]) -> dict[str, Any]:
    """Arrays of floats cross the network as binary, far faster than lists."""

    def floats(values: Any) -> Any:
        return np.array(values, np.float32 if values.dtype == np.float32 else np.float64)

    return {k: floats(v) if isinstance(v, np.ndarray) else v for k, v in table.items()}


def _hardware(design: tm.Design) -> dict[str, Any]:
    hardware, table = design.hardware, dict[str, Any]()
    if hardware.ticks is not None:
        table.update(ticks=hardware.ticks, minTicks=hardware.min_ticks)
    if hardware.leak:
        leakage = hardware.leakage(design.pulses)
        table |= {"leak": hardware.leak, **_parts("leak", leakage)}
    if reflects(design):
        table["reflection"] = [hardware.reflection.real, hardware.reflection.imag]
    return table


def browser_table(design: tm.Design, phi_deg: float = 0.0) -> dict[str, Any]:
    """The pulses to draw, and each element's term in a cut for `fields.js` to add up.

    It goes with the `antennas_table`.
    """
    pulses, weights, angles = design.pulses, design.array.weights, plot_angles(design)
    table = {
        "element": pulses.element,
        "start": pulses.start,
        "duration": pulses.duration,
        "period": period_text(design.modulation_hz),
        "position": design.array.lead(turn(phi_deg)),
        "weightReal": weights.real,
        "weightImag": weights.imag,
        "points": len(angles),
        "reference": tm.reference_harmonic(design) or 0,
    }
    if not (manifold := manifold_of(design)).is_isotropic:
        table["elementField"] = manifold.element_field(np.sin(np.radians(angles)) * turn(phi_deg))
    if domain_of(design).has_phi:
        table |= _plane(design, phi_deg)
    table |= _hardware(design)
    if code := editing.paintable(design):
        table.update(states=code.settings["states"], state=code.matrix.ravel())
    is_plain = pulses.on_off & (code is None)
    if pulses.rise.any() or not is_plain.all():
        table["rise"] = pulses.rise
    if not is_plain.all():
        levels = pulses.complex_levels
        table.update(real=levels.real, imag=levels.imag, plain=is_plain)
    return _as_sent(table)
