"""An element's pattern over θ and φ, where a file has more than cuts."""

from dataclasses import dataclass

import numpy as np

from ...limits import FLOOR_DB
from ...numpy_types import Floats

_LEAST_PLANES = 4


@dataclass(frozen=True, eq=False)
class Sphere:
    """Levels as (θ, φ), in the file's own frame, with θ from 0° and φ from 0° to under 360°."""

    theta_deg: Floats
    phi_deg: Floats
    levels_db: Floats

    @property
    def directivity_db(self) -> float | None:
        """The peak over the mean, if every direction is covered."""
        gaps = np.diff(self.phi_deg, append=self.phi_deg[0] + 360)
        if self.theta_deg[0] > 0 or self.theta_deg[-1] < 180 or gaps.max() > 90:
            return None
        edges = np.concatenate([[0], (self.theta_deg[1:] + self.theta_deg[:-1]) / 2, [180]])
        bands = -np.diff(np.cos(np.radians(edges))) / 2
        power = 10 ** ((self.levels_db - self.levels_db.max()) / 10)
        return float(-10 * np.log10(bands @ power @ (gaps + np.roll(gaps, 1)) / 720))


def sphere_of(theta_deg: Floats, phi_deg: Floats, levels_db: Floats) -> Sphere | None:
    """The grid that these samples fill, if they do. A negative θ lies at φ + 180°."""
    theta = np.round(theta_deg - 360 * np.round(theta_deg / 360), 6)
    phi = np.round(phi_deg + 180 * (theta < 0), 6) % 360
    thetas, down = np.unique(np.abs(theta), return_inverse=True)
    phis, across = np.unique(phi, return_inverse=True)
    if len(thetas) < 2 or len(phis) < _LEAST_PLANES or len(thetas) * len(phis) > 2 * len(theta):
        return None
    grid = np.full((len(thetas), len(phis)), np.nan)
    grid[down, across] = np.maximum(levels_db, FLOOR_DB)
    for pole in np.flatnonzero(thetas % 180 == 0):
        grid[pole, np.isnan(grid[pole])] = np.nanmax(grid[pole])
    return None if np.isnan(grid).any() else Sphere(thetas, phis.astype(float), grid)
