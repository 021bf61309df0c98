"""A complex pattern of its own for each element."""

from functools import cached_property

import numpy as np
import param
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..numpy_types import Complexes, Floats, Ints
from .frozen import FIXED, Frozen


class EmbeddedPatterns(Frozen):
    """Each element's field over the sphere, with the phase referred to its own position.

    That makes the field smooth, so it is interpolated linearly. Beyond the last θ there is nothing.
    """

    thetas_deg: Floats = param.Array(doc="Ascending from 0, to 90 or beyond.", **FIXED)
    phis_deg: Floats = param.Array(doc="Ascending, within one turn.", **FIXED)
    fields: Complexes = param.Array(doc="As (elements, θ, φ).", **FIXED)

    def __init__(self, thetas_deg: ArrayLike, phis_deg: ArrayLike, fields: ArrayLike) -> None:
        thetas = checks.numbers("an embedded pattern's θ", thetas_deg, 0, 180)
        phis = checks.numbers("an embedded pattern's φ", phis_deg, 0, 360)
        if len(thetas) < 2 or thetas[0] != 0 or thetas[-1] < 90:
            raise InputError("embedded patterns must run from θ = 0 to 90° or beyond")
        if not len(phis) or phis[-1] - phis[0] >= 360:
            raise InputError("embedded patterns need values of φ, within one turn")
        if any((np.diff(angles) <= 0).any() for angles in (thetas, phis)):
            raise InputError("embedded patterns' angles must ascend, each given once")
        table = np.array(fields, dtype=np.complex128)
        if table.shape[1:] != (len(thetas), len(phis)) or not np.isfinite(table).all():
            raise InputError("embedded patterns need a finite field for each element, θ and φ")
        super().__init__(thetas_deg=thetas, phis_deg=phis, fields=table)
        self._hash = super().__hash__()

    def __hash__(self) -> int:
        return self._hash

    def __len__(self) -> int:
        return len(self.fields)

    @cached_property
    def table(self) -> tuple[Floats, Floats, Complexes]:
        """θ and φ in radians, and the fields as (θ, φ, elements). The first φ comes again."""
        closed = np.concatenate([self.fields, self.fields[..., :1]], axis=-1)
        phis = np.radians(np.append(self.phis_deg, self.phis_deg[0] + 360))
        return np.radians(self.thetas_deg), phis, np.moveaxis(closed, 0, -1).copy()

    def at(self, places: Complexes, behind: bool = False) -> Complexes:
        """The fields at some u + jv, in front of the array or `behind` it: (places, elements)."""
        thetas, phis, fields = self.table
        theta = np.arcsin(np.minimum(np.abs(places), 1.0))
        theta = np.pi - theta if behind else theta
        row, down = _cells(thetas, theta)
        column, right = _cells(phis, (np.angle(places) - phis[0]) % (2 * np.pi) + phis[0])
        upper, lower = (
            (1 - right) * fields[each, column] + right * fields[each, column + 1]
            for each in (row, row + 1)
        )
        return np.where(down > 1 + 1e-9, 0.0, (1 - down) * upper + down * lower)


def _cells(edges: Floats, values: Floats) -> tuple[Ints, Floats]:
    """The interval that each value lies in, and as a column how far along that."""
    cells = np.clip(np.searchsorted(edges, values, side="right") - 1, 0, len(edges) - 2)
    return cells, ((values - edges[cells]) / np.diff(edges)[cells])[:, None]
