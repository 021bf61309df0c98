"""Plain references for planar arrays, from `oracle`'s sampled feeds, and seeded random layouts."""

import numpy as np
import oracle

import tmcore as tm

THETAS, PHIS = np.arange(0, 181, 15), np.arange(0, 360, 30)
LOPSIDED = 1 + 0.8 * np.cos(np.radians(THETAS))[:, None] * (
    1 + 0.2 * np.sin(np.radians(THETAS))[:, None] * np.cos(np.radians(PHIS - 40))
)
ELEMENTS = [
    tm.ElementPattern(),
    tm.ElementPattern("patch", q=1.3),
    tm.ElementPattern("dipole"),
    tm.ElementPattern(
        "sphere", angles_deg=THETAS, phis_deg=PHIS, levels_db=20 * np.log10(LOPSIDED)
    ),
    tm.ElementPattern("table", angles_deg=[-90, -20, 30, 90], levels_db=[-9, 0, -2, -20]),
]


def random_layout(rng):
    kind, spacing = rng.integers(4), rng.uniform(0.35, 0.9)
    if kind == 0:
        return tm.PlanarArray(*rng.uniform(-1.5, 1.5, (2, rng.integers(3, 12))))
    if kind == 1:
        return tm.PlanarArray.rings([1, int(rng.integers(4, 9))], [0, 1.5 * spacing])
    return tm.PlanarArray.lattice(*map(int, rng.integers(2, 5, 2)), spacing, triangular=kind == 2)


def random_design(seed):
    layout = random_layout(np.random.default_rng(seed))
    line = oracle.random_design(seed, len(layout))
    return line.replace(array=layout.with_weights(line.array.weights), element=ELEMENTS[seed % 5])


def element_field(element, theta, phi):
    u = np.sin(theta) * np.cos(phi)
    if element.kind == "patch":
        return np.maximum(np.cos(theta), 0) ** element.q
    if element.kind == "table":
        return np.interp(
            np.degrees(np.arcsin(u)), element.angles_deg, 10 ** (element.levels_db / 20)
        )
    if element.kind == "sphere":
        down, around = np.degrees(theta) / 15, np.degrees(phi) % 360 / 30
        i, j = np.minimum(down.astype(int), 11), around.astype(int)
        corners = [(a, b) for a in (0, 1) for b in (0, 1)]
        return (
            sum(
                LOPSIDED[i + a, (j + b) % 12] * (1 - abs(down - i - a)) * (1 - abs(around - j - b))
                for a, b in corners
            )
            / LOPSIDED.max()
        )
    return np.sqrt(1 - u**2) if element.kind == "dipole" else np.ones_like(u)


def steering(design, theta, phi):
    """Each element's field in each direction, in radians, along a last axis."""
    theta, phi = np.broadcast_arrays(theta, phi)
    u, v = (np.sin(theta) * part(phi) for part in (np.cos, np.sin))
    turns = u[..., None] * design.array.x + v[..., None] * design.array.y
    return element_field(design.element, theta, phi)[..., None] * np.exp(2j * np.pi * turns)


def harmonic_feeds(design, order):
    feeds = oracle.sampled_feeds(design, 2**12)
    times = (np.arange(feeds.shape[1]) + 0.5) / feeds.shape[1]
    return (feeds * np.exp(-2j * np.pi * order * times)).mean(axis=1)


def power(design, feeds, theta, phi):
    return np.abs(np.einsum("...n,n", steering(design, theta, phi), feeds)) ** 2


def total_power(design):
    """The instantaneous pattern, averaged over time and integrated over the sphere."""
    feeds = oracle.sampled_feeds(design, 2**12)
    theta, phi = ((np.arange(count) + 0.5) * np.pi / 180 for count in (180, 360))
    weighted = steering(design, theta[:, None], phi) * np.sqrt(np.sin(theta))[:, None, None]
    pairs = np.einsum("tpm,tpn->mn", weighted.conj(), weighted) * np.pi / (4 * 180**2)
    return np.einsum("mt,mn,nt", feeds.conj(), pairs, feeds).real / feeds.shape[1]


def lobes(design, order, feeds=None):
    """(power, θ, φ) of each local maximum in front, the highest first, by ever finer grids."""
    feeds = harmonic_feeds(design, order) if feeds is None else feeds
    side = np.linspace(-np.pi / 2, np.pi / 2, 151)

    def level(points):
        # Beyond the horizon the pattern is mirrored, so a lobe on the rim is a maximum too.
        theta = np.pi / 2 - np.abs(np.pi / 2 - np.abs(points))
        return power(design, feeds, theta, np.angle(points))

    grid = 1.03 * (side + 1j * side[:, None])
    levels = level(grid)
    shifts = [(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1)]
    is_top = levels >= np.max([np.roll(levels, shift, (0, 1)) for shift in shifts], axis=0)
    points, step = grid[is_top & (np.abs(grid) < np.pi / 2 + 0.02)], side[1] - side[0]
    for _ in range(40):
        near = points[:, None] + step * np.array([complex(*shift) for shift in shifts])
        points, step = near[np.arange(len(near)), level(near).argmax(axis=1)], 0.85 * step
    found = zip(level(points), np.abs(points), np.angle(points), strict=True)
    return sorted(found, reverse=True)


def place(theta, phi):
    return np.sin(theta) * np.exp(1j * phi)


def peak_db(design, order):
    return 10 * np.log10(lobes(design, order)[0][0])


def square(side, **parts):
    return tm.Design(tm.PlanarArray.lattice(side, side), **parts)
