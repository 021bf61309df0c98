"""A complex pattern of its own for each element, and the S matrix of their ports."""

from typing import Any

import numpy as np
import param
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..numpy_types import Complexes, Floats
from .antennas import Antennas
from .array import AntennaArray
from .frozen import FIXED

# How far an element may be from where its pattern was taken, in wavelengths.
_SAME_PLACE = 1e-6


class EmbeddedPatterns(Antennas):
    """The field of a unit wave into each port, while the others are matched.

    Each phase is referred to the element's own position, which makes the field smooth. There are
    one or two orthogonal polarisations. Without φ, the angles are those of the x-z plane.
    """

    angles_deg: Floats = param.Array(doc="θ from 0 to 90 or beyond; or -90 to 90.", **FIXED)
    phis_deg: Floats = param.Array(doc="Ascending, within one turn.", **FIXED)
    fields: Complexes = param.Array(doc="As (polarisations, elements, θ, φ).", **FIXED)
    cross_powers: Complexes = param.Array(
        doc="Over the whole sphere; empty if the fields give them.", **FIXED
    )
    scattering: Complexes = param.Array(doc="The S matrix; empty if not known.", **FIXED)
    places: Complexes = param.Array(doc="The x + jy that they hold for, if only some.", **FIXED)
    gain_dbi: float | None = param.Parameter(doc="The realised gain of a field of 1.", **FIXED)
    hertz: float | None = param.Parameter(
        doc="The frequency that they hold for, if known.", **FIXED
    )

    def __init__(
        self,
        angles_deg: ArrayLike,
        phis_deg: ArrayLike,
        fields: ArrayLike,
        *,
        cross_powers: ArrayLike = (),
        scattering: ArrayLike = (),
        places: ArrayLike = (),
        gain_dbi: float | None = None,
        hertz: float | None = None,
    ) -> None:
        angles, phis = _checked_angles(angles_deg, phis_deg)
        # Single precision is finer than any solver's, and halves a design file.
        table = np.array(fields, dtype=np.complex64, ndmin=4)
        is_shaped = len(table) <= 2 and table.shape[2:] == (len(angles), max(len(phis), 1))
        if not is_shaped or not np.isfinite(table).all():
            raise InputError("embedded patterns need a finite field for each element, θ and φ")
        count = table.shape[1]
        super().__init__(
            angles_deg=angles,
            phis_deg=phis,
            fields=table,
            cross_powers=_optional("cross powers", cross_powers, (count, count)),
            scattering=_optional("S matrix", scattering, (count, count)),
            places=_optional("places", places, (count,)),
            gain_dbi=checks.optional(checks.number, "the antennas' gain", gain_dbi, -200, 200),
            hertz=checks.optional(checks.positive, "the antennas' frequency", hertz, 1e18),
        )
        self.has_scattering, self._hash = bool(self.scattering.size), super().__hash__()
        if self.has_scattering and np.linalg.norm(self.scattering, 2) > 1 + 1e-9:
            raise InputError("the antennas' S matrix is not passive")

    def __hash__(self) -> int:
        return self._hash

    def __len__(self) -> int:
        return self.fields.shape[1]

    def check_for(self, array: AntennaArray) -> None:
        super().check_for(array)
        if len(self) != len(array):
            raise InputError(
                f"the array has {len(array):,} elements, but there are {len(self):,} patterns"
            )
        if array.is_planar and not len(self.phis_deg):
            raise InputError("a planar array needs patterns over θ and φ, and these are one cut")
        if self.places.size and np.abs(array.x + 1j * array.y - self.places).max() > _SAME_PLACE:
            raise InputError(
                "the antennas' patterns hold only for the positions that they were read for: "
                "remove the antennas before moving an element"
            )

    def describe(self, array: AntennaArray) -> str:
        return f"{len(self)} embedded patterns" + (" and S" if self.has_scattering else "")


def _checked_angles(angles_deg: ArrayLike, phis_deg: ArrayLike) -> tuple[Floats, Floats]:
    phis = checks.numbers("an embedded pattern's φ", phis_deg, 0, 360)
    first, most = (0, 180) if len(phis) else (-90, 90)
    angles = checks.numbers("an embedded pattern's θ", angles_deg, first, most)
    if len(angles) < 2 or angles[0] != first or angles[-1] < 90:
        raise InputError(f"embedded patterns must run from θ = {first} to 90°")
    if len(phis) and phis[-1] - phis[0] >= 360:
        raise InputError("embedded patterns need values of φ within one turn")
    if any((np.diff(each) <= 0).any() for each in (angles, phis)):
        raise InputError("embedded patterns' angles must ascend, each given once")
    return angles, phis


def _optional(name: str, values: Any, shape: tuple[int, ...]) -> Complexes:
    array = np.array(values, dtype=np.complex128)
    if not array.size:
        return array.ravel()
    if array.shape != shape or not np.isfinite(array).all():
        raise InputError(f"the antennas' {name} must be finite, and of the shape {shape}")
    return array
