"""An element's pattern over θ and φ, where a file has more than cuts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...limits import FLOOR_DB, MAX_PATTERN_POINTS
from ...model.element import ElementPattern
from ...numpy_types import Floats

# What a coarse grid may take off a directivity.
_GAIN_SLACK_DB = 1.0
_LEAST_PLANES, _TURNED_STEP_DEG = 4, 2.0
_WIDEST_GAP_DEG, _TURNED_AWAY_DB = 90, 10.0


@dataclass(frozen=True, eq=False)
class Sphere:
    """Levels as (θ, φ), in the file's own frame, with θ from 0° and φ from 0° to under 360°."""

    theta_deg: Floats
    phi_deg: Floats
    levels_db: Floats
    #: The file's own names for its two angles.
    angles: tuple[str, str] = ("Theta", "Phi")

    @property
    def lean(self) -> Floats:
        """The mean direction of its power: a beam's is nearly a unit vector, and a dipole's 0."""
        units = unit_vectors(self.theta_deg, self.phi_deg)
        power = 10 ** ((self.levels_db - self.levels_db.max()) / 10)
        power *= np.hypot(*units[:2]) + 1e-9
        return np.sum(units * power, axis=(1, 2)) / power.sum()

    def facing(self, axis: str) -> "Sphere":
        """With that axis as its z axis. The other two become x and y, in their order."""
        from scipy.interpolate import RegularGridInterpolator

        if axis == "z":
            return self
        thetas, phis = np.arange(0, 181, _TURNED_STEP_DEG), np.arange(0, 360, _TURNED_STEP_DEG)
        u, v, w = unit_vectors(thetas, phis)
        own = [u, v]
        own.insert("xyz".index(axis[-1]), -w if axis.startswith("minus") else w)
        theta = np.round(np.degrees(np.arccos(np.clip(own[2], -1, 1))), 6)
        phi = (np.round(np.degrees(np.arctan2(own[1], own[0])), 6) - self.phi_deg[0]) % 360
        around = np.append(self.phi_deg, self.phi_deg[0] + 360) - self.phi_deg[0]
        gaps = np.diff(around)[np.searchsorted(around, phi, "right") - 1]
        is_in_gap = (gaps > _WIDEST_GAP_DEG) & ~np.isin(phi, around)
        is_unknown = is_in_gap | (theta < self.theta_deg[0])
        if (is_unknown & (w > 0.1)).any():
            raise InputError(
                f"the pattern does not cover all that lies in front of its {axis} axis"
            )
        field = 10 ** (np.hstack([self.levels_db, self.levels_db[:, :1]]) / 20)
        table = RegularGridInterpolator(
            (self.theta_deg, around), field, bounds_error=False, fill_value=0
        )
        found = np.where(is_unknown, 0, table((theta, phi)))
        return Sphere(thetas, phis, field_db(found))

    @property
    def directivity_db(self) -> float | None:
        """The peak over the mean, if every direction is covered."""
        gaps = np.diff(self.phi_deg, append=self.phi_deg[0] + 360)
        if self.theta_deg[0] > 0 or self.theta_deg[-1] < 180 or gaps.max() > _WIDEST_GAP_DEG:
            return None
        edges = np.concatenate([[0], (self.theta_deg[1:] + self.theta_deg[:-1]) / 2, [180]])
        bands = -np.diff(np.cos(np.radians(edges))) / 2
        power = 10 ** ((self.levels_db - self.levels_db.max()) / 10)
        return float(-10 * np.log10(bands @ power @ (gaps + np.roll(gaps, 1)) / 720))

    def pattern(self, is_gain: bool, notes: list[str]) -> ElementPattern:
        """As an element, with its z axis as the array's normal."""
        gap = np.diff(self.phi_deg, append=self.phi_deg[0] + 360).max()
        if gap > _WIDEST_GAP_DEG:
            raise InputError(f"the pattern has a gap of {gap:g}° in φ, so it is not whole")
        stride, (rows, columns) = 1, self.levels_db.shape
        while (rows // stride + 2) * (columns // stride + 1) > MAX_PATTERN_POINTS:
            stride += 1
        kept = np.unique([*range(0, rows, stride), rows - 1])
        levels, top = self.levels_db[kept, ::stride], float(self.levels_db.max())
        excess_db = top - (self.directivity_db or np.inf) if is_gain else 0.0
        if excess_db > _GAIN_SLACK_DB:
            notes.append(
                f"Its gain is {excess_db:.1f} dB over what its shape allows, and was not used."
            )
        if stride > 1:
            notes.append(f"One angle in {stride} was kept, to stay within the limit of points.")
        if self.theta_deg[-1] < 180:
            notes.append(f"Nothing radiates beyond θ = {self.theta_deg[-1]:g}°.")
        if levels[0].max() < top - _TURNED_AWAY_DB:
            notes.append(f"Along that normal it is {top - levels[0].max():.0f} dB under its peak.")
        return ElementPattern(
            "sphere",
            angles_deg=self.theta_deg[kept],
            phis_deg=self.phi_deg[::stride],
            levels_db=levels,
            gain_dbi=float(levels.max()) if is_gain and excess_db <= _GAIN_SLACK_DB else None,
        )


def field_db(field: Floats) -> Floats:
    return 20 * np.log10(np.maximum(field, 10 ** (FLOOR_DB / 20)))


def unit_vectors(theta_deg: Floats, phi_deg: Floats) -> Floats:
    """As (3, θ, φ)."""
    theta, phi = np.meshgrid(np.radians(theta_deg), np.radians(phi_deg), indexing="ij")
    return np.array([np.sin(theta) * np.cos(phi), np.sin(theta) * np.sin(phi), np.cos(theta)])


def directions(theta_deg: Floats, phi_deg: Floats) -> tuple[Floats, Floats]:
    """With θ from 0° to 180°, and φ within one turn. A negative θ lies at φ + 180°."""
    theta = np.round(theta_deg - 360 * np.round(theta_deg / 360), 6)
    return np.abs(theta), np.round(np.round(phi_deg + 180 * (theta < 0), 6) % 360, 6)


def on_grid(theta_deg: Floats, phi_deg: Floats, values: Any) -> tuple[Floats, Floats, Any] | None:
    """θ, φ and the values as (..., θ, φ), if they fill a grid."""
    theta, phi = directions(theta_deg, phi_deg)
    thetas, down = np.unique(theta, return_inverse=True)
    phis, across = np.unique(phi, return_inverse=True)
    if len(thetas) < 2 or len(phis) < _LEAST_PLANES or len(thetas) * len(phis) > 2 * len(theta):
        return None
    grid = np.zeros((*values.shape[:-1], len(thetas), len(phis)), dtype=values.dtype)
    is_given = np.zeros(grid.shape[-2:], dtype=bool)
    grid[..., down, across], is_given[down, across] = values, True
    for pole in np.flatnonzero(thetas % 180 == 0):
        grid[..., pole, ~is_given[pole]] = grid[..., pole, is_given[pole].argmax(), None]
        is_given[pole] = True
    return (thetas, phis.astype(float), grid) if is_given.all() else None


def sphere_of(theta_deg: Floats, phi_deg: Floats, levels_db: Floats) -> Sphere | None:
    grid = on_grid(theta_deg, phi_deg, np.maximum(levels_db, FLOOR_DB))
    return None if grid is None else Sphere(*grid)
