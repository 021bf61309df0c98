"""One port's far field, as a file gives it."""

from dataclasses import dataclass, field

import numpy as np

from ...errors import InputError
from ...numpy_types import Complexes, Floats, Ints
from ..elements.coverage import clash_in
from ..elements.samples import Drive
from ..elements.sphere import on_grid, unit_vectors

# A cut may stop this many degrees short of the horizon, and a grid have gaps this wide.
_WIDEST_END_DEG, _WIDEST_GAP_DEG = 5.0, 45.0


@dataclass(frozen=True)
class FarField:
    """Over θ and φ; or without φ, over the angles from broadside in the x-z plane."""

    angles_deg: Floats
    phis_deg: Floats
    #: As (..., components, θ, φ): along x, y and z, or else one or two that a table names.
    values: Complexes

    @property
    def directions(self) -> Floats:
        """The unit vectors, as (3, θ, φ)."""
        return unit_vectors(self.angles_deg, self.phis_deg if len(self.phis_deg) else np.zeros(1))

    def has_grid_of(self, other: "FarField") -> bool:
        pairs = ((self.angles_deg, other.angles_deg), (self.phis_deg, other.phis_deg))
        is_alike = self.values.shape == other.values.shape
        return is_alike and all(np.allclose(own, others, atol=1e-3) for own, others in pairs)


@dataclass(frozen=True)
class Port:
    #: For messages: its file's name, or its place in that file.
    label: str
    far_field: FarField
    hertz: float | None = None
    drive: Drive = field(default_factory=Drive)
    #: The name by which a Touchstone file may know it.
    name: str = ""
    #: Whether the phases refer to the drive's place, and not to the origin.
    is_local: bool = False
    #: The share of the incident power that the solver says is radiated.
    radiated: float | None = None


def cartesian(theta_deg: Floats, phi_deg: Floats, fields: Complexes) -> Complexes:
    """The θ and φ components turn about the pole, where those along x, y and z are smooth."""
    theta, phi, (down, around) = np.radians(theta_deg), np.radians(phi_deg), fields
    outward = down * np.cos(theta)
    x = outward * np.cos(phi) - around * np.sin(phi)
    y = outward * np.sin(phi) + around * np.cos(phi)
    return np.array([x, y, -down * np.sin(theta)])


def far_field(theta_deg: Floats, phi_deg: Floats, values: Complexes, rows: Ints) -> FarField:
    """Samples, given as (components, points), on their grid or else in their x-z cut."""
    if not np.abs(values).max() < 1e18:
        raise InputError("its fields are too large to be those of an antenna")
    grid = on_grid(theta_deg, phi_deg, values.astype(np.complex64))
    if grid is not None and grid[0][0] == 0 and grid[0][-1] >= 90 - _WIDEST_END_DEG:
        thetas, phis, table = grid
        gaps = np.append(np.diff(thetas), np.diff(phis, append=phis[0] + 360))
        levels_db = 10 * np.log10(np.sum(np.abs(values) ** 2, axis=0) + 1e-300)
        if clash := clash_in(theta_deg, phi_deg, levels_db, rows):
            raise InputError(clash)
        if gaps.max() <= _WIDEST_GAP_DEG:
            return FarField(thetas, phis, table)
    theta, phi = np.radians(theta_deg), np.radians(phi_deg)
    is_in_cut = (np.abs(np.sin(theta) * np.sin(phi)) < 1e-6) & (np.cos(theta) > -1e-9)
    every = np.round(np.degrees(np.arctan2(np.sin(theta) * np.cos(phi), np.cos(theta))), 6)
    angles, first, of_point = np.unique(every[is_in_cut], return_index=True, return_inverse=True)
    reached = np.abs(angles[[0, -1]] - [-90, 90]).max() if len(angles) else 180
    if reached > _WIDEST_END_DEG or np.diff(angles).max() > _WIDEST_GAP_DEG:
        raise InputError(
            "its points fill neither a grid over θ and φ, nor the x-z plane from -90° to 90° "
            "(φ = 0° and 180°, or θ of both signs)"
        )
    kept = values[:, is_in_cut]
    clashes = np.abs(kept - kept[:, first][:, of_point]).max(axis=0) > 0.02 * np.abs(kept).max()
    if clashes.any():
        raise InputError(f"it gives different fields at {every[is_in_cut][clashes][0]:g}°")
    return FarField(angles, np.zeros(0), kept[:, first, None].astype(np.complex64))
