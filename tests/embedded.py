"""Elements with patterns of their own, from formulas that tests can evaluate without the engine."""

import numpy as np

import tmcore as tm
from tmcore.model.embedded import EmbeddedPatterns

THETAS, PHIS = np.arange(0, 181, 1.0), np.arange(0, 360, 2.5)


def tabulated(formula):
    """`formula(u, v, w)` gives each element's field along a last axis."""
    theta, phi = np.meshgrid(np.radians(THETAS), np.radians(PHIS), indexing="ij")
    units = np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)
    fields = formula(*(part[..., None] for part in units))
    return EmbeddedPatterns(THETAS, PHIS, np.moveaxis(fields, -1, 0))


def unequal_formula(count, seed, spread=0.15):
    """Cardioids that each lean their own way, in size and in phase."""
    a, b, c = np.random.default_rng(seed).normal(0, spread, (3, count, 2)) @ [1, 1j]
    return lambda u, v, w: (1 + w) / 2 * np.exp(a * u + b * v + c)


def unequal(count, seed=0, spread=0.15):
    return tabulated(unequal_formula(count, seed, spread))


def twin_of(design, seed=0):
    """The same terms in other words: each element is moved, and its pattern's phase undoes that."""
    array = design.array
    dx, dy = np.random.default_rng(seed).uniform(-0.04, 0.04, (2, len(array)))
    if array.is_planar:
        moved = tm.PlanarArray(array.x - dx, array.y - dy)
    else:
        moved, dy = tm.LinearArray(array.x - dx), 0

    def formula(u, v, w):
        places = u + 1j * v
        size = np.where(w < 0, *(design.element.field_at(places, side) for side in (True, False)))
        return size * np.exp(2j * np.pi * (dx * u + dy * v))

    return design.replace(array=moved.with_weights(array.weights), antennas=tabulated(formula))


def crossed(count, seed=0):
    """The same, each with a second polarisation of its own that is about 15 dB weaker."""
    first, second = unequal(count, seed, 0.05), unequal(count, seed + 1, 0.4)
    return first.replace(fields=[first.fields[0], 0.18 * second.fields[0]])
