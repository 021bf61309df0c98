"""Where the elements stand and how they are fed."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any, ClassVar, Self

import numpy as np
import param
from numpy.typing import ArrayLike

from .. import checks
from ..errors import InputError
from ..limits import MAX_APERTURE, MAX_ELEMENTS, MAX_MAGNITUDE, MAX_POSITION
from ..numpy_types import Complexes, Floats, Ints
from .frozen import FIXED, Frozen, column, phasors


def check_element_count(count: int) -> int:
    """Refuse a count outside the limit, before anything of that size is made."""
    if checks.integer("the number of elements", count, low=1) > MAX_ELEMENTS:
        raise InputError(f"{count:,} elements are more than the limit of {MAX_ELEMENTS:,}")
    return int(count)


def _check_aperture(aperture: float) -> None:
    if aperture > MAX_APERTURE:
        raise InputError(
            f"an aperture of {aperture:,.6g} wavelengths is more than the limit of "
            f"{MAX_APERTURE:,.0f}"
        )


def about_middle(coordinates: Floats) -> Floats:
    return coordinates - (coordinates.max() + coordinates.min()) / 2


class AntennaArray(Frozen):
    """Elements in the x-y plane, each with a static complex weight."""

    amplitudes: Floats = param.Array(doc="Static amplitude of each element (voltage).", **FIXED)
    phases_deg: Floats = param.Array(doc="Static phase of each element.", **FIXED)

    #: Whether its patterns are judged over the whole visible disc, not in the x-z plane alone.
    is_planar: ClassVar[bool] = False

    if TYPE_CHECKING:
        # Each kind of array stores or derives these in its own way.
        @property
        def x(self) -> Floats: ...
        @property
        def y(self) -> Floats: ...
        @property
        def aperture(self) -> float: ...
        @property
        def spacing(self) -> float | None: ...

    def __init__(self, amplitudes: ArrayLike, phases_deg: ArrayLike, **places: Floats) -> None:
        count, large = len(next(iter(places.values()))), MAX_MAGNITUDE
        super().__init__(
            **places,
            amplitudes=column("amplitude", amplitudes, count, -large, large),
            phases_deg=column("phase_deg", phases_deg, count, -large, large),
        )

    def with_weights(self, weights: ArrayLike) -> Self:
        """The same positions with these complex weights."""
        values = np.asarray(weights, dtype=np.complex128)
        return self.replace(amplitudes=np.abs(values), phases_deg=np.degrees(np.angle(values)))

    def __len__(self) -> int:
        return len(self.amplitudes)

    @cached_property
    def weights(self) -> Complexes:
        """amplitude · exp(j·phase) of each element."""
        return phasors(self.amplitudes, self.phases_deg)

    def lead(self, uv: complex) -> Floats:
        """How many wavelengths nearer than the origin each element is to the direction u + jv."""
        return self.x * uv.real + self.y * uv.imag

    @property
    def centred(self) -> tuple[Floats, Floats]:
        """x and y about the middle of the array."""
        return about_middle(self.x), about_middle(self.y)

    @property
    def opposites(self) -> Ints:
        """The element that is opposite each, through the middle of the array; or else itself."""
        raise NotImplementedError

    def check_phi(self, name: str, phi_deg: Any) -> float:
        """A φ, which on a line can only be 0."""
        if checks.phi(name, phi_deg) and not self.is_planar:
            raise InputError(
                f"{name} is {phi_deg:g}°, but a linear array has only the angle from broadside"
            )
        return float(phi_deg)

    def check_directions(self, angles_deg: ArrayLike, phi_deg: ArrayLike) -> tuple[Floats, Floats]:
        """Angles and their φ, equally many. Either may be one for all."""
        angles = checks.numbers("an angle (degrees)", angles_deg, -90, 90)
        phis = checks.numbers("φ (degrees)", phi_deg, -360, 360)
        if len(angles) != len(phis) and 1 not in (len(angles), len(phis)):
            raise InputError(f"there are {len(angles)} angles, but {len(phis)} values of φ")
        self.check_phi("φ", float(np.abs(phis).max(initial=0.0)))
        count = len(angles) if len(phis) == 1 else len(phis)
        return np.resize(angles, count), np.resize(phis, count)


class LinearArray(AntennaArray):
    """Elements on the x axis, at any spacing, each with a static complex weight.

    Parameters
    ----------
    positions : array_like
        Along the axis, in wavelengths.
    amplitudes : array_like, default 1.0
        The static amplitude of each element, as a field ratio, or one for all.
    phases_deg : array_like, default 0.0
        The static phase of each element, in degrees, or one for all.

    Raises
    ------
    InputError
        If two elements share a position, or there are over 4,096 or they span over 2,048
        wavelengths.
    """

    positions: Floats = param.Array(doc="Along the axis, in wavelengths.", **FIXED)

    def __init__(
        self, positions: ArrayLike, amplitudes: ArrayLike = 1.0, phases_deg: ArrayLike = 0.0
    ) -> None:
        places = checks.numbers("position", positions)
        check_element_count(len(places))
        _check_aperture(float(places.max()) - float(places.min()))
        checks.numbers("position", places, -MAX_POSITION, MAX_POSITION)
        order = np.argsort(places, kind="stable")
        repeated = np.flatnonzero(np.diff(places[order]) == 0)
        if len(repeated):
            first, second = order[repeated[0] : repeated[0] + 2]
            raise InputError(
                f"elements {first + 1} and {second + 1} are both at position {places[first]:g}"
            )
        super().__init__(amplitudes, phases_deg, positions=places)

    @classmethod
    def uniform(cls, elements: int, spacing: float = 0.5) -> LinearArray:
        """Make a line of equally spaced, equally fed elements, centred on the origin.

        Parameters
        ----------
        elements : int
            The number of elements.
        spacing : float, default 0.5
            Between neighbours, in wavelengths.

        Returns
        -------
        LinearArray
            The array.
        """
        count = check_element_count(elements)
        _check_aperture(checks.positive("spacing", spacing) * (count - 1))
        return cls((np.arange(count) - (count - 1) / 2) * spacing)

    @property
    def x(self) -> Floats:
        """The positions, since the line lies along x."""
        return self.positions

    @property
    def y(self) -> Floats:
        return np.zeros(len(self))

    @property
    def opposites(self) -> Ints:
        order = np.argsort(self.positions)
        return order[::-1][np.argsort(order)]

    @cached_property
    def aperture(self) -> float:
        """From the first element to the last, in wavelengths."""
        return float(np.ptp(self.positions))

    @cached_property
    def spacing(self) -> float | None:
        """The step between neighbours, or None unless the positions rise in equal steps."""
        if len(self) < 2:
            return None
        step = float(self.positions[-1] - self.positions[0]) / (len(self) - 1)
        error = self.positions - self.positions[0] - step * np.arange(len(self))
        return step if step > 0 and np.abs(error).max() <= 1e-14 * self.aperture else None
