"""The pattern that every element radiates."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
import param
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..limits import MAX_PATTERN_POINTS
from ..numpy_types import Floats
from .direction import turn
from .frozen import FIXED, Frozen, column
from .sphere_table import SphereTable

#: The kinds that are the same all around the x axis.
AXIAL_KINDS = ("isotropic", "dipole", "cosine", "table")
KINDS = (*AXIAL_KINDS, "patch", "sphere")


class ElementPattern(Frozen):
    """The field against direction that all elements share.

    Parameters
    ----------
    kind : str, default "isotropic"
        ``isotropic`` is 1, ``dipole`` (short, along x) is cos θ, ``cosine`` is cos^q θ, and
        ``table`` interpolates the field linearly. Those four are given in the x-z plane, and are
        the same all around the x axis. ``patch`` is cos^q θ from the normal at every φ, with
        nothing behind. ``sphere`` is a table over θ and φ, with nothing beyond its last θ.
    q : float, default 1.0
        The field's exponent, for ``cosine`` and ``patch``.
    angles_deg : array_like, default ()
        Ascending, in degrees: from -90 to 90 for ``table``, and θ from 0 for ``sphere``.
    levels_db : array_like, default ()
        The power at those angles, in dB; only the shape counts. A ``sphere`` has a row for each θ
        and a column for each φ.
    gain_dbi : float, optional
        The peak gain, in dBi. Without it, the directivity of the shape.
    phis_deg : array_like, default ()
        For ``sphere``: ascending, in degrees, from 0 to under 360.

    Raises
    ------
    InputError
        If the table does not suit the kind, or has over 20,000 points.
    """

    kind: str = param.String(doc="isotropic, dipole, cosine, table, patch or sphere.", **FIXED)
    q: float = param.Number(doc="The field's exponent, for `cosine` and `patch`.", **FIXED)
    angles_deg: Floats = param.Array(
        doc="Ascending: -90 to 90 for `table`, from 0 for `sphere`.", **FIXED
    )
    levels_db: Floats = param.Array(doc="Power at those angles; only the shape counts.", **FIXED)
    gain_dbi: float | None = param.Number(
        None, doc="Peak gain, if not the shape's directivity.", **FIXED
    )
    phis_deg: Floats = param.Array(doc="Ascending from 0 to under 360, for `sphere`.", **FIXED)

    def __init__(
        self,
        kind: str = "isotropic",
        *,
        q: float = 1.0,
        angles_deg: ArrayLike = (),
        levels_db: ArrayLike = (),
        gain_dbi: float | None = None,
        phis_deg: ArrayLike = (),
    ) -> None:
        is_sphere = checks.choice("the element pattern", kind, KINDS) == "sphere"
        limits = (0, 180) if is_sphere else (-90, 90)
        angles = checks.numbers("the element pattern's angle", angles_deg, *limits)
        phis = checks.numbers("the element pattern's φ", phis_deg, 0, 360)
        count = len(angles) * max(len(phis), 1)
        if count > MAX_PATTERN_POINTS:
            raise InputError(
                f"an element pattern of {count:,} points is more than the limit of "
                f"{MAX_PATTERN_POINTS:,}"
            )
        if is_sphere:
            levels_db = _checked_sphere(angles, phis, levels_db)
        elif len(phis) or (len(angles) and kind != "table"):
            raise InputError(f"an element pattern of kind {kind} takes no table of angles")
        elif kind == "table" and (len(angles) < 2 or angles[0] != -90 or angles[-1] != 90):
            raise InputError("an element pattern's table must run from -90 to 90 degrees")
        if any((np.diff(np.radians(values)) <= 0).any() for values in (angles, phis)):
            raise InputError("an element pattern's angles must ascend, each given once")
        super().__init__(
            kind=kind,
            q=checks.number("the element's exponent q", q, 0, 50),
            angles_deg=angles,
            levels_db=column("the element pattern's level", levels_db, count, -1000, 1000),
            gain_dbi=checks.optional(checks.number, "gain_dbi", gain_dbi, -200, 200),
            phis_deg=phis,
        )

    @property
    def is_axial(self) -> bool:
        """Whether it is the same all around the x axis."""
        return self.kind in AXIAL_KINDS

    @property
    def exponent(self) -> float:
        """The power of cos θ in the field."""
        return {"dipole": 1.0, "cosine": self.q, "patch": self.q}.get(self.kind, 0.0)

    @property
    def table_field(self) -> Floats:
        """The table as field amplitudes with a peak of 1."""
        return 10 ** ((self.levels_db - self.levels_db.max(initial=-np.inf)) / 20)

    @cached_property
    def sphere(self) -> SphereTable:
        """The field over θ and φ. A pattern that is the same around the x axis has no φ."""
        fields = self.table_field.reshape(len(self.angles_deg), max(len(self.phis_deg), 1))
        return SphereTable.closed(self.angles_deg, self.phis_deg, fields)

    def field(self, angles_deg: ArrayLike, phi_deg: float = 0.0) -> Floats:
        """Field amplitude (not power) at these angles in the cut at φ, with a peak of 1."""
        angles = np.asarray(angles_deg, dtype=np.float64)
        if self.kind == "sphere" or (phi_deg and self.is_axial):
            return self.field_at(np.sin(np.radians(angles)) * turn(phi_deg))
        if self.kind == "table":
            return np.interp(angles, self.angles_deg, self.table_field)
        if self.exponent == 0:
            return np.ones_like(angles)
        return np.abs(np.sin(np.radians(90.0 - np.abs(angles)))) ** self.exponent

    def field_at(self, uv: Any, behind: bool = False) -> Floats:
        """The field at places u + jv on the visible disc, in front of the array or `behind` it."""
        if self.kind == "sphere":
            return self.sphere.at(uv, behind)
        sines = np.clip(np.real(uv) if self.is_axial else np.abs(uv), -1, 1)
        if behind and not self.is_axial:
            return np.zeros_like(sines)
        return self.field(np.degrees(np.arcsin(sines)))


def _checked_sphere(thetas: Floats, phis: Floats, levels_db: Any) -> Any:
    """The levels, row after row."""
    if len(thetas) < 2 or thetas[0] != 0 or thetas[-1] < 90:
        raise InputError("an element pattern over the sphere must run from θ = 0 to 90° or beyond")
    if not len(phis) or phis[-1] - phis[0] >= 360:
        raise InputError("an element pattern over the sphere needs values of φ, within one turn")
    rows = list(levels_db) if isinstance(levels_db, list | tuple | np.ndarray) else []
    if not rows or np.isscalar(rows[0]):
        return levels_db
    if len(rows) != len(thetas):
        raise InputError(f"the element pattern has {len(rows):,} rows, but needs one for each θ")
    return np.concatenate([column("a row of levels", row, len(phis), -1000, 1000) for row in rows])
