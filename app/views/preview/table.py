"""What the browser needs to add up a design's patterns by itself."""

from functools import lru_cache
from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import (
    Complexes,
    Coupled,
    Direction,
    Domain,
    Floats,
    domain_of,
    manifold_of,
    received_order,
    reflects,
    source_powers,
    turn,
    user_of,
)

from ...state import editing

#: How many samples a bearing of the probe is found from, as in `finding.js`.
BEARING_SAMPLES = 4096
_MAP_REACH = 1.25
# Each element's own pattern is sent at so many θ from 0° to 90°, and φ from 0° to 360°.
_THETAS, _PHIS, _THETAS_OF_A_LINE, _PHIS_OF_A_LINE = 46, 73, 361, 3
# And the pattern that a planar array's elements share, at so many.
_ELEMENT_GRID = (91, 361)
# Beyond so many elements the cross powers go in single precision, which halves them.
_MOST_IN_DOUBLE = 64
_NO_ANTENNAS: dict[str, Any] = {}


def plot_angles(design: tm.Design) -> Floats:
    """Enough angles to draw every lobe, up to what a screen can show."""
    return np.linspace(-90, 90, 720 * int(np.clip(np.ceil(design.array.aperture / 50), 1, 4)) + 1)


def map_sines(design: tm.Design) -> Floats:
    """The u and v of the maps. They reach past the visible circle, to show what is hidden there."""
    side = int(np.clip(10 * np.ceil(0.7 * design.array.aperture), 50, 90))
    return _MAP_REACH * np.arange(-side, side + 1) / side


def _sky(thetas: int, phis: int) -> Complexes:
    """Places at even θ from 0° to 90°, each at even φ from 0° to 360°."""
    sines = np.sin(np.linspace(0, np.pi / 2, thetas))
    return np.outer(sines, np.exp(2j * np.pi * np.linspace(0, 1, phis))).ravel()


def _parts(name: str, values: Complexes) -> dict[str, Floats]:
    return {f"{name}Real": values.real.ravel(), f"{name}Imag": values.imag.ravel()}


@lru_cache(maxsize=8)
def _of_antennas(domain: Domain, are_real: bool) -> dict[str, Any]:
    """What antennas that are not isotropic add, which no edit of the pulses changes."""
    manifold = domain.manifold
    overlap = manifold.cross_power().matrix().T
    kind = np.complex64 if len(overlap) > _MOST_IN_DOUBLE else np.complex128
    table: dict[str, Any] = {"hasAntennas": are_real, **_parts("overlap", overlap.astype(kind))}
    if domain.has_phi:
        field = manifold.element_field(_sky(*_ELEMENT_GRID)).astype(np.float32)
        table |= {"elementSky": field, "elementPhis": _ELEMENT_GRID[1]}
    if not are_real:
        return _as_sent(table)
    matrices = {} if manifold.scattering is None else _parts("scattering", manifold.scattering.T)
    if isinstance(manifold, Coupled):
        return _as_sent(table | matrices | _parts("currents", manifold.currents.T))
    thetas, phis = (_THETAS, _PHIS) if domain.has_phi else (_THETAS_OF_A_LINE, _PHIS_OF_A_LINE)
    places = _sky(thetas, phis)
    # Each element's field over the common one, as (θ, φ, element).
    common = np.maximum(manifold.element_field(places), 1e-9)[:, None] * manifold.phases(places)
    for name, each in zip(("own", "cross"), manifold.polarisations, strict=False):
        matrices |= _parts(name, (each.steering(places) / common).astype(np.complex64))
    return _as_sent(table | matrices | {"ownPhis": phis})


def antennas_table(design: tm.Design) -> dict[str, Any]:
    """The same object for as long as the antennas are the same, so that it is sent once."""
    if manifold_of(design).is_isotropic:
        return _NO_ANTENNAS
    return _of_antennas(domain_of(design), design.antennas is not None)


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


def _regions(goal: tm.BeamGoal) -> list[dict[str, Any]]:
    """The cones in which a goal wants its beams, so that the browser counts none as a sidelobe."""
    (angle, phi), half = goal.directions[0], goal.half_width_deg
    cones = [(direction, half) for direction in goal.directions]
    if goal.shape == "difference":
        cones = [(Direction(angle + side * half / 2, phi), half / 2) for side in (-1, 1)]
    elif goal.shape == "flat":
        cones = [(goal.directions[0], goal.flat_deg)]
    elif goal.shape == "mask":
        low, high = goal.main_regions[0]
        cones = [(Direction((low + high) / 2, phi), (high - low) / 2)]
    is_whole = goal.shape in ("flat", "mask")
    return [{**_place(centre), "radius": radius, "isWhole": is_whole} for centre, radius in cones]


def _place(direction: Direction) -> dict[str, float]:
    return {"u": float(direction.uv.real), "v": float(direction.uv.imag)}


def _for_figures(design: tm.Design) -> dict[str, Any]:
    """What `figures.js` needs beside the patterns."""
    manifold, scenario = manifold_of(design), design.scenario
    sources = zip(scenario.sources, source_powers(scenario).tolist(), strict=True)
    return {
        "reference": tm.reference_harmonic(design) or 0,
        "useful": list(design.useful_harmonics),
        "regions": {str(goal.harmonic): _regions(goal) for goal in design.goals.beams},
        "reception": {
            "order": received_order(design),
            "sources": [{**_place(each.direction), "power": power} for each, power in sources],
        },
        "user": _place(user_of(design)) if design.origin.method == "scramble" else None,
        "excess": manifold.declared_excess,
        "isRealised": manifold.is_realised,
    }


def browser_table(design: tm.Design, phi_deg: float = 0.0) -> dict[str, Any]:
    """The pulses to draw, and each element's term in a cut for `fields.js` to add up.

    It goes with the `antennas_table`.
    """
    pulses, weights, angles = design.pulses, design.array.weights, plot_angles(design)
    table = {
        "element": pulses.element,
        "start": pulses.start,
        "duration": pulses.duration,
        "carrierHz": design.carrier_hz,
        "modulationHz": design.modulation_hz,
        "position": design.array.lead(turn(phi_deg)),
        "weightReal": weights.real,
        "weightImag": weights.imag,
        "points": len(angles),
        **_for_figures(design),
    }
    if not (manifold := manifold_of(design)).is_isotropic:
        table["elementField"] = manifold.element_field(np.sin(np.radians(angles)) * turn(phi_deg))
    if domain_of(design).has_phi:
        table.update(x=design.array.x, y=design.array.y, phi=phi_deg, mapSines=map_sines(design))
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
