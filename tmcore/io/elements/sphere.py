"""An element's pattern over θ and φ, where a file has more than cuts."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from ...errors import InputError
from ...limits import FLOOR_DB, MAX_PATTERN_POINTS
from ...model.element import ElementPattern
from ...numpy_types import Floats

_LEAST_PLANES = 4
_WIDEST_GAP_DEG, _TURNED_AWAY_DB = 90, 10.0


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
        if self.theta_deg[0] > 0 or self.theta_deg[-1] < 180 or gaps.max() > _WIDEST_GAP_DEG:
            return None
        edges = np.concatenate([[0], (self.theta_deg[1:] + self.theta_deg[:-1]) / 2, [180]])
        bands = -np.diff(np.cos(np.radians(edges))) / 2
        power = 10 ** ((self.levels_db - self.levels_db.max()) / 10)
        return float(-10 * np.log10(bands @ power @ (gaps + np.roll(gaps, 1)) / 720))

    def pattern(self, is_gain: bool, notes: list[str]) -> ElementPattern:
        """As an element, with the file's z axis as the array's normal."""
        gap = np.diff(self.phi_deg, append=self.phi_deg[0] + 360).max()
        if gap > _WIDEST_GAP_DEG:
            raise InputError(f"the pattern has a gap of {gap:g}° in φ, so it is not whole")
        stride, (rows, columns) = 1, self.levels_db.shape
        while (rows // stride + 2) * (columns // stride + 1) > MAX_PATTERN_POINTS:
            stride += 1
        kept = np.unique([*range(0, rows, stride), rows - 1])
        levels, top = self.levels_db[kept, ::stride], float(self.levels_db.max())
        notes.append("The whole pattern is used, with the file's z axis as the array's normal.")
        for holds, line in (
            (stride > 1, f"One angle in {stride} was kept, to stay within the limit of points."),
            (self.theta_deg[-1] < 180, f"Nothing radiates beyond θ = {self.theta_deg[-1]:g}°."),
            (
                levels[0].max() < top - _TURNED_AWAY_DB,
                f"Along that normal it is {top - levels[0].max():.0f} dB under its peak.",
            ),
        ):
            notes.extend([line] if holds else [])
        return ElementPattern(
            "sphere",
            angles_deg=self.theta_deg[kept],
            phis_deg=self.phi_deg[::stride],
            levels_db=levels,
            gain_dbi=float(levels.max()) if is_gain else None,
        )


def on_grid(theta_deg: Floats, phi_deg: Floats, values: Any) -> tuple[Floats, Floats, Any] | None:
    """θ, φ and the values as (..., θ, φ), if they fill a grid. A negative θ lies at φ + 180°."""
    theta = np.round(theta_deg - 360 * np.round(theta_deg / 360), 6)
    phi = np.round(phi_deg + 180 * (theta < 0), 6) % 360
    thetas, down = np.unique(np.abs(theta), return_inverse=True)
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
