"""The directions that are searched. Each is a point: (u), (u, v), or (φ) if θ is known."""

import math
from functools import cached_property

import numpy as np

from ... import checks
from ...errors import InputError
from ...geometry.domain import Mesh
from ...geometry.of_design import domain_of
from ...model.design import Design
from ...model.direction import Direction, sine
from ...numpy_types import Complexes, Floats

#: A normal error is within so many standard deviations 95% of the time.
DEVIATIONS_95 = 1.96
ONLY_PLANAR = "θ can be fixed only for a planar array: a line finds one angle"
_POINTS_A_LOBE = 4
_STEP = 1e-6


class Sky:
    def __init__(self, design: Design, theta_deg: float | None = None) -> None:
        self.domain = domain_of(design)
        self.theta_deg = checks.optional(checks.number, "θ (degrees)", theta_deg, 1, 90)
        if theta_deg is not None and not self.domain.has_phi:
            raise InputError(ONLY_PLANAR)
        self.dimensions = self.domain.dimensions if theta_deg is None else 1

    @cached_property
    def mesh(self) -> Mesh:
        mesh = self.domain.mesh(_POINTS_A_LOBE)
        if self.theta_deg is None:
            return mesh
        count = max(32, math.ceil(2 * np.pi * sine(self.theta_deg) / mesh.step))
        own = np.arange(count, dtype=np.int64)
        neighbours = np.column_stack([np.roll(own, 1), np.roll(own, -1)])
        return mesh._replace(
            places=self.places(2 * np.pi * own[:, None] / count), neighbours=neighbours
        )

    @cached_property
    def mesh_steering(self) -> Complexes:
        return self.domain.manifold.centred.relative_steering(self.mesh.places)

    def point(self, place: complex) -> Floats:
        if self.theta_deg is not None:
            return np.array([np.angle(place)])
        return np.array([place.real, place.imag][: self.dimensions])

    def visible(self, points: Floats) -> Floats:
        """Points beyond the horizon are brought back to it."""
        if self.theta_deg is not None:
            return points
        return points / np.maximum(np.linalg.norm(points, axis=-1, keepdims=True), 1.0)

    def places(self, points: Floats) -> Complexes:
        if self.theta_deg is not None:
            return np.asarray(sine(self.theta_deg) * np.exp(1j * points[..., 0]), np.complex128)
        return np.asarray(self.visible(points) @ np.array([1, 1j][: self.dimensions]), complex)

    def direction(self, point: Floats) -> Direction:
        found = self.domain.direction(complex(self.places(point)))
        return found if self.theta_deg is None else found._replace(angle_deg=self.theta_deg)

    def steering(self, points: Floats) -> Complexes:
        """As (points, elements). A source's own level hides that of the elements' pattern."""
        return self.domain.manifold.centred.relative_steering(self.places(points))

    def slopes(self, points: Floats) -> Complexes:
        """The derivatives of `steering`, as (points, dimensions, elements)."""
        # Inwards, since a table of patterns ends at the horizon.
        steps = np.where(points > 0, -_STEP, _STEP)
        moved = points[:, None] + steps[:, None] * np.eye(self.dimensions)
        there = self.steering(moved.reshape(-1, self.dimensions)).reshape(*points.shape, -1)
        return (there - self.steering(points)[:, None]) / steps[..., None]

    def deviations_deg(self, point: Floats, covariance: Floats) -> Floats:
        """A standard deviation along each axis of the error's ellipse.

        It is taken over the whole 95% interval, as θ has no slope at the horizon.
        """
        variances, axes = np.linalg.eigh(covariance)
        lengths = np.minimum(DEVIATIONS_95 * np.sqrt(np.maximum(variances, 0)), np.pi)
        own = self.direction(point)
        ends = [
            max(own.degrees_to(self.direction(point + side * step)) for side in (-1, 1))
            for step in (axes * lengths).T
        ]
        return np.array(ends) / DEVIATIONS_95
