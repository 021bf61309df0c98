"""A table over θ and φ, read between its points."""

from typing import Any, NamedTuple

import numpy as np

from ..numpy_types import Floats, Ints


class SphereTable(NamedTuple):
    """Fields as (θ, φ, ...), with the angles in radians. The first φ comes again a turn later."""

    thetas: Floats
    phis: Floats
    fields: Any

    @classmethod
    def closed(cls, thetas_deg: Floats, phis_deg: Floats, fields: Any) -> "SphereTable":
        phis = np.radians(np.append(phis_deg, phis_deg[:1] + 360))
        return cls(np.radians(thetas_deg), phis, np.concatenate([fields, fields[:, :1]], axis=1))

    def at(self, places: Any, behind: bool = False) -> Any:
        """Interpolated linearly, at some u + jv in front or `behind`. Past the last θ it is 0."""
        thetas, phis, fields = self
        theta = np.arcsin(np.minimum(np.abs(places), 1.0))
        row, down = _cells(thetas, np.pi - theta if behind else theta)
        column, right = _cells(phis, (np.angle(places) - phis[0]) % (2 * np.pi) + phis[0])
        if fields.ndim > 2:
            down, right = down[..., None], right[..., None]
        upper, lower = (
            (1 - right) * fields[each, column] + right * fields[each, column + 1]
            for each in (row, row + 1)
        )
        return np.where(down > 1 + 1e-9, 0.0, (1 - down) * upper + down * lower)


def _cells(edges: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The interval that each value lies in, and how far along that."""
    cells = np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(edges) - 2)
    return cells, (values - edges[cells]) / np.diff(edges)[cells]
