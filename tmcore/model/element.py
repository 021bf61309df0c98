"""The pattern that every element radiates."""

import numpy as np
import param
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..limits import MAX_PATTERN_POINTS
from ..numpy_types import Floats
from .frozen import FIXED, Frozen, column

KINDS = ("isotropic", "dipole", "cosine", "table")


class ElementPattern(Frozen):
    """An element's field against angle, taken to be the same all around the array's axis.

    `isotropic` is 1, `dipole` (short, along the axis) is cos θ, and `cosine` is cos^q θ.
    `table` interpolates the field linearly between `levels_db` at `angles_deg`.
    """

    kind = param.String(doc="isotropic, dipole, cosine or table.", **FIXED)
    q = param.Number(doc="The field's exponent, for `cosine`.", **FIXED)
    angles_deg = param.Array(doc="Ascending from -90 to 90, for `table`.", **FIXED)
    levels_db = param.Array(doc="Power at those angles; only the shape counts.", **FIXED)
    gain_dbi = param.Number(None, doc="Peak gain, if not the shape's directivity.", **FIXED)

    def __init__(
        self,
        kind: str = "isotropic",
        *,
        q: float = 1.0,
        angles_deg: ArrayLike = (),
        levels_db: ArrayLike = (),
        gain_dbi: float | None = None,
    ) -> None:
        angles = checks.numbers("the element pattern's angle", angles_deg, -90, 90)
        if checks.choice("the element pattern", kind, KINDS) == "table":
            _check_table(angles)
        elif len(angles):
            raise InputError(f"an element pattern of kind {kind} takes no table of angles")
        super().__init__(
            kind=kind,
            q=checks.number("the element's exponent q", q, 0, 50),
            angles_deg=angles,
            levels_db=column("the element pattern's level", levels_db, len(angles), -1000, 1000),
            gain_dbi=None if gain_dbi is None else checks.number("gain_dbi", gain_dbi, -200, 200),
        )

    @property
    def exponent(self) -> float:
        """The power of cos θ in the field."""
        return {"dipole": 1.0, "cosine": self.q}.get(self.kind, 0.0)

    @property
    def table_field(self) -> Floats:
        """The table as field amplitudes with a peak of 1."""
        return 10 ** ((self.levels_db - self.levels_db.max(initial=-np.inf)) / 20)

    def field(self, angles_deg: ArrayLike) -> Floats:
        """Field amplitude (not power) at these angles, with a peak of 1."""
        angles = np.asarray(angles_deg, dtype=np.float64)
        if self.kind == "table":
            return np.interp(angles, self.angles_deg, self.table_field)
        if self.exponent == 0:
            return np.ones_like(angles)
        return np.abs(np.sin(np.radians(90.0 - np.abs(angles)))) ** self.exponent


def _check_table(angles: Floats) -> None:
    if len(angles) > MAX_PATTERN_POINTS:
        raise InputError(
            f"an element pattern of {len(angles):,} points is more than the limit of "
            f"{MAX_PATTERN_POINTS:,}"
        )
    if len(angles) < 2 or angles[0] != -90 or angles[-1] != 90:
        raise InputError("an element pattern's table must run from -90 to 90 degrees")
    if (np.diff(np.radians(angles)) <= 0).any():
        raise InputError("an element pattern's angles must ascend, each given once")
