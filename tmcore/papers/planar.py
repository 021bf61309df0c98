"""Planar arrays and space-time codes. No published case has enough detail to compare with."""

from functools import partial
from typing import Any

from ..model.design import Design
from ..model.element import ElementPattern
from ..model.planar_array import PlanarArray
from ..synthesis.methods.codes.methods import highest_peak_db, optimize_code
from ..synthesis.methods.shift import optimize_shift
from ..synthesis.methods.steering import steer
from ..synthesis.methods.tapers.methods import apply_taper
from ..synthesis.result import Result
from .entries import Case, Figure, Preset, headline, worst_of_all


def _plate() -> Design:
    return Design(PlanarArray.lattice(8, 8))


def _chebyshev() -> Design:
    return apply_taper(_plate())


def _shifted(**control: Any) -> Result:
    return optimize_shift(_chebyshev(), "all", **control)


def _rings() -> Design:
    rings = PlanarArray.rings([1, 6, 12, 18, 24], [0, 0.5, 1, 1.5, 2])
    return apply_taper(Design(rings), "taylor", sll_db=-25)


def _steered() -> Design:
    lattice = PlanarArray.lattice(10, 11, 0.55, triangular=True, radius=2.6)
    return steer(Design(lattice, element=ElementPattern("patch")), 30, phi_deg=60)


def _code(**options: Any) -> Result:
    return optimize_code(_plate(), 8, **options)


def _shifted_figures() -> list[Figure]:
    design = _shifted().design
    return headline(design, {}) + worst_of_all(design)


def _scattering_figures() -> list[Figure]:
    return [
        Figure("Highest peak, unswitched", "36.12", highest_peak_db(_plate())),
        Figure("Highest peak, coded", "17.14", highest_peak_db(_code(scatter=True).design)),
    ]


TOPIC = "Planar arrays and codes"
PRESETS = [
    Preset("planar-8", "8×8, -30 dB Chebyshev", _chebyshev),
    Preset("planar-8-shifted", "8×8, shifted", _shifted, optimised=True, stored=True),
    Preset("rings-61", "Concentric rings, radial Taylor", _rings),
    Preset("planar-steer", "Patches in a circle, h = +1 at θ 30°, φ 60°", _steered),
    Preset(
        "code-steer",
        "8×8, a 2-bit code with h = +1 at θ 30°, φ 45°",
        partial(_code, bits=2, angle_deg=30, phi_deg=45),
        optimised=True,
    ),
    Preset(
        "code-scatter",
        "8×8, a 1-bit code that scatters",
        partial(_code, scatter=True),
        optimised=True,
        stored=True,
    ),
]
CASES = [
    Case("planar-8", PRESETS[0].title, lambda: headline(_chebyshev(), {})),
    Case("planar-8-shifted", PRESETS[1].title, _shifted_figures),
    Case(
        "code-scatter",
        PRESETS[5].title,
        _scattering_figures,
        'The published figure is of one code in Zhang et al., "Space-Time-Coding Digital '
        'Metasurfaces", and was read second-hand.',
    ),
]
