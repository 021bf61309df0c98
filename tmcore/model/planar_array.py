"""Elements anywhere in the x-y plane: lattices, rings, or any positions."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
import param
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..limits import MAX_ELEMENTS, MAX_PLANAR_APERTURE, MAX_POSITION
from ..numpy_types import Floats, Ints
from .array import AntennaArray, about_middle, check_element_count
from .frozen import FIXED, phasors

# Coordinates that agree to this many decimals of a wavelength are the same.
_DECIMALS = 10
# A lattice with more than this many sites for each element is no quicker than loose positions.
_MOST_SITES = 12


class Lines(NamedTuple):
    """The distinct values of one coordinate, and which of them each element has."""

    values: Floats
    of_element: Ints

    @classmethod
    def of(cls, coordinates: Floats, centred: bool = True) -> Lines:
        values = about_middle(coordinates) if centred else coordinates
        _, first, index = np.unique(
            np.round(values, _DECIMALS), return_index=True, return_inverse=True
        )
        return cls(values[first], index)

    @property
    def extent(self) -> float:
        return float(self.values[-1] - self.values[0])

    @property
    def ruled(self) -> Lines | None:
        """Equally spaced values that include these, if a few times as many do."""
        if len(self.values) == 1:
            return self
        steps = round(self.extent / np.diff(self.values).min())
        places = (self.values - self.values[0]) * steps / self.extent
        if steps > 4 * len(self.values) or np.abs(places - np.round(places)).max() > 1e-9:
            return None
        values = np.linspace(self.values[0], self.values[-1], steps + 1)
        return Lines(values, np.round(places).astype(np.int64)[self.of_element])


def is_lattice(columns: Lines, rows: Lines) -> bool:
    return len(columns.values) * len(rows.values) <= _MOST_SITES * len(rows.of_element)


class PlanarArray(AntennaArray):
    """Elements anywhere in the x-y plane, each with a static complex weight.

    Parameters
    ----------
    x : array_like
        In wavelengths.
    y : array_like
        In wavelengths.
    amplitudes : array_like, default 1.0
        The static amplitude of each element, as a field ratio, or one for all.
    phases_deg : array_like, default 0.0
        The static phase of each element, in degrees, or one for all.

    Raises
    ------
    InputError
        If two elements share a position, or there are over 4,096 or they span over 128 wavelengths.
    """

    x: Floats = param.Array(doc="In wavelengths.", **FIXED)
    y: Floats = param.Array(doc="In wavelengths.", **FIXED)

    is_planar = True
    #: No one step describes it.
    spacing = None

    def __init__(
        self, x: ArrayLike, y: ArrayLike, amplitudes: ArrayLike = 1.0, phases_deg: ArrayLike = 0.0
    ) -> None:
        across = checks.numbers("x", x, -MAX_POSITION, MAX_POSITION)
        up = checks.numbers("y", y, -MAX_POSITION, MAX_POSITION)
        if check_element_count(len(across)) != len(up):
            raise InputError(f"x has {len(across):,} entries, but y has {len(up):,}")
        if (width := max(np.ptp(across), np.ptp(up))) > MAX_PLANAR_APERTURE:
            raise InputError(
                f"a planar array {width:,.6g} wavelengths across is more than the limit of "
                f"{MAX_PLANAR_APERTURE:,.0f}"
            )
        super().__init__(amplitudes, phases_deg, x=across, y=up)
        cells = self.rows.of_element * len(self) + self.columns.of_element
        order = np.argsort(cells, kind="stable")
        repeated = np.flatnonzero(np.diff(cells[order]) == 0)
        if len(repeated):
            first, second = order[repeated[0] : repeated[0] + 2]
            raise InputError(
                f"elements {first + 1} and {second + 1} are both at x = {across[first]:zg}, "
                f"y = {up[first]:zg}"
            )

    @classmethod
    def lattice(
        cls,
        columns: int,
        rows: int,
        spacing: float = 0.5,
        *,
        row_spacing: float | None = None,
        triangular: bool = False,
        radius: float | None = None,
    ) -> PlanarArray:
        """Make an equally fed lattice, centred on the origin and numbered along x, row by row.

        Parameters
        ----------
        columns : int
            The number of elements along x.
        rows : int
            The number along y.
        spacing : float, default 0.5
            Along x, in wavelengths.
        row_spacing : float, optional
            Along y, in wavelengths. Without it, `spacing`, or √3/2 of that if `triangular`.
        triangular : bool, default False
            Whether every other row is moved by half a spacing.
        radius : float, optional
            Keep only the elements this near the centre, in wavelengths.

        Returns
        -------
        PlanarArray
            The array.
        """
        for name, count in (("columns", columns), ("rows", rows)):
            checks.integer(f"the number of {name}", count, 1, MAX_ELEMENTS)
        check_element_count(columns * rows // (1 if radius is None else 2) or 1)
        step = checks.positive("the spacing", spacing)
        if row_spacing is None:
            row_spacing = step * (math.sqrt(3) / 2 if triangular else 1)
        row, place = np.divmod(np.arange(columns * rows), columns)
        x = step * (place + (row % 2) / 2 if triangular else place)
        y = checks.positive("the rows' spacing", row_spacing) * row
        x, y = x - x.max() / 2, y - y.max() / 2
        if radius is None:
            return cls(x, y)
        kept = np.hypot(x, y) <= checks.positive("the radius", radius) + 1e-9
        if not kept.any():
            raise InputError(f"no element lies within a radius of {radius:g} wavelengths")
        return cls(x[kept], y[kept])

    @classmethod
    def rings(cls, counts: ArrayLike, radii: ArrayLike) -> PlanarArray:
        """Make one ring, or concentric ones. Each begins on the x axis.

        Parameters
        ----------
        counts : array_like
            The number of elements in each ring.
        radii : array_like
            In wavelengths. A radius of 0 is the centre.

        Returns
        -------
        PlanarArray
            The array.
        """
        sizes = checks.numbers("a ring's number of elements", counts, 1, MAX_ELEMENTS)
        distances = checks.numbers("a ring's radius", radii, 0, MAX_POSITION)
        if len(sizes) != len(distances) or (sizes % 1).any():
            raise InputError("each ring needs a whole number of elements, and a radius")
        check_element_count(int(sizes.sum()))
        points = np.concatenate(
            [
                phasors(radius, 360 * np.arange(size) / size)
                for size, radius in zip(sizes, distances, strict=True)
            ]
        )
        return cls(points.real + 0.0, points.imag + 0.0)

    @cached_property
    def columns(self) -> Lines:
        return Lines.of(self.x)

    @cached_property
    def rows(self) -> Lines:
        return Lines.of(self.y)

    @property
    def centred(self) -> tuple[Floats, Floats]:
        return self.columns.values[self.columns.of_element], self.rows.values[self.rows.of_element]

    @cached_property
    def aperture(self) -> float:
        """The diameter of a circle about its middle that holds it, in wavelengths."""
        return 2 * float(np.hypot(*self.centred).max())

    @property
    def opposites(self) -> Ints:
        from scipy.spatial import KDTree

        points = np.column_stack(self.centred)
        nearest, own = KDTree(points).query(-points)[1], np.arange(len(points))
        return np.where(nearest[nearest] == own, nearest, own)
