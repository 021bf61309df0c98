"""Directions in front of an array, and zones of them.

θ is from the normal and φ from the x axis. A direction's place on the visible disc is the complex
number u + jv = sin θ·exp(jφ). A linear array lies along x, and its directions have φ = 0.
"""

import cmath
import math
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from ..numpy_types import Bools, Complexes, Floats

# Nearer to an axis than this, in u or v, a direction lies on it.
_ON_AXIS = 1e-7


def sine(angle_deg: float) -> float:
    """sin θ of an angle from broadside, which goes no further than the horizon."""
    return math.sin(math.radians(min(90.0, max(-90.0, angle_deg))))


def turn(phi_deg: float) -> complex:
    """exp(jφ), exact at multiples of 90°."""
    if not phi_deg:
        return 1 + 0j
    quarters = round(phi_deg / 90)
    return (1, 1j, -1, -1j)[quarters % 4] * cmath.exp(1j * math.radians(phi_deg - 90 * quarters))


class Direction(NamedTuple):
    """An angle from broadside in the cut at φ. A negative one lies at φ + 180°."""

    angle_deg: float
    phi_deg: float = 0.0

    @classmethod
    def at(cls, uv: complex) -> "Direction":
        """With θ from 0° to 90°, and φ from 0° to under 360°."""
        u, v = (part if abs(part) > _ON_AXIS else 0.0 for part in (uv.real, uv.imag))
        theta = math.asin(min(1.0, math.hypot(u, v)))
        return cls(math.degrees(theta), math.degrees(math.atan2(v, u)) % 360)

    @property
    def uv(self) -> complex:
        return math.sin(math.radians(self.angle_deg)) * turn(self.phi_deg)

    @property
    def vector(self) -> Floats:
        return np.array([self.uv.real, self.uv.imag, math.cos(math.radians(self.angle_deg))])

    @property
    def spherical(self) -> "Direction":
        """The same direction with θ ≥ 0."""
        phi_deg = (self.phi_deg + 180 if self.angle_deg < 0 else self.phi_deg) % 360
        return Direction(abs(self.angle_deg), phi_deg if self.angle_deg else 0.0)

    @property
    def leaning_deg(self) -> float:
        """θ, negative if it leans towards -x: on a line, the angle from broadside."""
        return -abs(self.angle_deg) if self.uv.real < 0 else abs(self.angle_deg)

    def degrees_to(self, other: "Direction") -> float:
        if self.phi_deg == other.phi_deg:
            return abs(self.angle_deg - other.angle_deg)
        return math.degrees(2 * math.asin(min(1.0, math.dist(self.vector, other.vector) / 2)))

    def in_cut(self, phi_deg: float, within_deg: float = 1e-6) -> float | None:
        """Its angle in the cut at φ, or None if it lies off that plane."""
        local = self.uv / turn(phi_deg)
        if abs(local.imag) > math.radians(within_deg):
            return None
        return math.copysign(self.angle_deg, local.real)

    def rounded(self, digits: int) -> "Direction":
        angle_deg = round(self.angle_deg, digits) + 0.0
        return Direction(angle_deg, round(self.phi_deg, digits) % 360 if angle_deg else 0.0)

    def __format__(self, style: str) -> str:
        angle, phi = (format(value, style or "zg") for value in self)
        return f"θ {angle}°, φ {phi}°" if self.phi_deg else f"{angle}°"


def vectors(uv: Any) -> Floats:
    """The unit vectors in front that have these places on the disc, along a last axis."""
    height = np.sqrt(np.maximum(1 - np.abs(uv) ** 2, 0.0))
    return np.stack([np.real(uv), np.imag(uv), height], axis=-1)


class Cap(NamedTuple):
    """The directions whose dot product with a unit vector is at least `least`."""

    centre: tuple[float, ...]
    least: float

    @classmethod
    def around(cls, vector: Floats, half_width_deg: float = 90.0) -> "Cap":
        unit = vector / (np.linalg.norm(vector) or 1.0)
        return cls(tuple(unit.tolist()), turn(half_width_deg).real)

    @property
    def outside(self) -> "Cap":
        return Cap(tuple(-part for part in self.centre), -self.least)

    @property
    def radius(self) -> float:
        return math.sqrt(1 - self.least**2)

    def edge(self, turns: Floats) -> Floats:
        """Unit vectors along its edge."""
        centre = np.array(self.centre)
        first = np.cross(centre, np.eye(3)[np.abs(centre).argmin()])
        first /= np.linalg.norm(first) or 1.0
        angles = 2 * np.pi * turns[..., None]
        ring = np.cos(angles) * first + np.sin(angles) * np.cross(centre, first)
        return self.least * centre + self.radius * ring


FRONT = Cap((0.0, 0.0, 1.0), 0.0)
#: The directions that lie in all of some caps.
Zone = tuple[Cap, ...]


def within(zone: Iterable[Cap], units: Floats, slack: float = 1e-12) -> Bools:
    inside = np.ones(units.shape[:-1], dtype=bool)
    for cap in zone:
        inside &= np.einsum("...i,i", units, cap.centre) >= cap.least - slack
    return inside


def ranges_in_cut(zone: Zone, phi_deg: float = 0.0) -> list[tuple[float, float]]:
    """The ranges of angle in which the cut at φ crosses a zone."""
    ranges, axis = [(-90.0, 90.0)], turn(phi_deg)
    for (x, y, z), least in zone:
        along = x * axis.real + y * axis.imag
        size, middle = math.hypot(along, z), math.degrees(math.atan2(along, z))
        if size < least:
            return []
        if -size >= least:
            continue
        reach = math.degrees(math.acos(least / size))
        overlaps = (
            (max(low, centre - reach), min(high, centre + reach))
            for low, high in ranges
            for centre in (middle - 360, middle, middle + 360)
        )
        # Rounded, so that the edge of a cone of 10° is at 10° exactly.
        rounded = ((round(low, 9), round(high, 9)) for low, high in overlaps)
        ranges = [(low, high) for low, high in rounded if low <= high]
    return ranges


def places(units: Floats) -> Complexes:
    """u + jv of unit vectors. One behind the array has the place of its mirror image."""
    return units[..., 0] + 1j * units[..., 1]
