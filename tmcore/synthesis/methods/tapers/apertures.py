"""A taper laid over a planar array: as a product along x and y, or by the radius."""

import math

import numpy as np

from .... import checks
from ....errors import InputError
from ....model.planar_array import Lines, PlanarArray, is_lattice
from ....numpy_types import Floats
from .formulas import WITH_LEVEL, taper

SPREADS = ("separable", "radial")
_UNIFORM_DISC_DB = 17.57
# A lattice's outline is a rectangle if it reaches this far towards the corners.
_INTO_THE_CORNERS = 1.85


def usual_spread(array: PlanarArray, name: str) -> str:
    """Separable for a rectangular outline and for Bayliss's taper, and otherwise radial."""
    x, y = (np.abs(values) / (np.abs(values).max() or 1.0) for values in array.centred)
    is_rectangle = (x + y).max() >= _INTO_THE_CORNERS or not (x.any() and y.any())
    return "separable" if is_rectangle or name == "bayliss" else "radial"


def planar_taper(
    array: PlanarArray, name: str, sll_db: float, nbar: int, spread: str | None
) -> Floats:
    """Weights with a peak of 1. Bayliss's taper runs along x, with Taylor's along y."""
    taper(name, 2, sll_db, nbar)
    if name == "bayliss" and not array.columns.extent:
        raise InputError("Bayliss's taper is odd along x, so it needs more than one column")
    if checks.choice("a taper's spread", spread or usual_spread(array, name), SPREADS) == "radial":
        weights = _radial(array, name, abs(sll_db), nbar)
    else:
        across = _along(array, array.columns, name, sll_db, nbar)
        weights = across * _along(
            array, array.rows, name.replace("bayliss", "taylor"), sll_db, nbar
        )
    return weights / (np.abs(weights).max() or 1.0)


def _along(array: PlanarArray, lines: Lines, name: str, sll_db: float, nbar: int) -> Floats:
    """A lattice has a weight for each of its lines. Loose positions lie between those of one."""
    if (ruled := lines.ruled) and is_lattice(array.columns, array.rows):
        return taper(name, len(ruled.values), sll_db, nbar)[ruled.of_element]
    area = max(array.columns.extent, 0.5) * max(array.rows.extent, 0.5)
    count = min(len(array), max(2, round(lines.extent * math.sqrt(len(array) / area))))
    places = np.linspace(lines.values[0], lines.values[-1], count)
    return np.interp(lines.values, places, taper(name, count, sll_db, nbar))[lines.of_element]


def _radial(array: PlanarArray, name: str, level: float, nbar: int) -> Floats:
    if name == "bayliss":
        raise InputError("Bayliss's taper is odd along x, so it can only be separable")
    # An evenly filled disc reaches twice its standard deviation.
    radii = np.hypot(*(values / (2 * values.std() or 1.0) for values in array.centred))
    radii /= max(radii.max(), 1.0)
    if name == "kaiser":
        return _hansen(radii, level)
    if name in WITH_LEVEL:
        return _circular_taylor(radii, level, nbar)
    count = 2 * round(math.sqrt(len(array) / math.pi)) + 1
    return np.interp(radii, np.linspace(-1, 1, count), taper(name, count))


def _circular_taylor(radii: Floats, level: float, nbar: int) -> Floats:
    """Taylor, "Design of Circular Apertures for Narrow Beamwidth and Low Sidelobes".

    It stands for Chebyshev's and Villeneuve's too. n̄ is raised to what the level needs.
    """
    from scipy.special import j0, jn_zeros

    a = math.acosh(10 ** (level / 20)) / math.pi
    count = min(max(nbar, math.ceil(2 * a * a + 0.5)), 100)
    uniform, ideal = jn_zeros(1, count) / np.pi, np.hypot(a, np.arange(count) + 0.5)
    moved, weights = ideal[:-1] * uniform[-1] / ideal[-1], np.ones(len(radii))
    for m, mode in enumerate(uniform[:-1]):
        divisors = 1 - (mode / uniform[:-1]) ** 2
        divisors[m] = -j0(np.pi * mode)
        weights += np.prod((1 - (mode / moved) ** 2) / divisors) * j0(np.pi * mode * radii)
    return weights


def _hansen(radii: Floats, level: float) -> Floats:
    """Hansen, "A One-Parameter Circular Aperture Distribution": Kaiser's taper for a disc."""
    from scipy.optimize import brentq
    from scipy.special import i0, i1

    def excess(beta: float) -> float:
        return _UNIFORM_DISC_DB + 20 * math.log10(2 * i1(beta) / beta) - level

    return i0(np.sqrt(1 - radii**2) * (brentq(excess, 1e-6, 50) if excess(1e-6) < 0 else 0.0))
