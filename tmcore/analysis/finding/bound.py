"""How well any unbiased method could find a direction with a design."""

# So that `help()` shows "ArrayLike", and not all that it stands for.
from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike

from ... import checks
from ...errors import InputError
from ...geometry.of_design import domain_of, manifold_of
from ...model.design import Design
from ...model.direction import Direction
from ...numpy_types import Complexes, Floats
from .folding import Switching
from .sky import ONLY_PLANAR, Sky


def _mean_products(design: Design) -> Complexes:
    """The mean over a period of conj(wₘ)·wₙ, for what the switches pass."""
    switching = Switching(design)
    bounds = np.union1d(np.linspace(0, 1, 513), switching.edges)
    gates = switching.at((bounds[1:] + bounds[:-1]) / 2)
    return gates.conj().T @ (np.diff(bounds)[:, None] * gates)


def bearing_bound_deg(
    design: Design,
    angles_deg: ArrayLike,
    phi_deg: ArrayLike = 0.0,
    *,
    snr_db: float = 0.0,
    samples: int = 4096,
    fixed_theta: bool = False,
) -> Floats:
    r"""Compute the Cramér-Rao bound on a bearing's root mean square error.

    It is for one tone of unknown amplitude and phase, sampled evenly over many periods. An offset
    and a start that are unknown then add next to nothing, unless the start turns a ring.

    Parameters
    ----------
    design : Design
        The design.
    angles_deg : array_like
        The source's angles from broadside, or its θ, in degrees.
    phi_deg : array_like, default 0.0
        On a planar array, its φ, in degrees: one for all, or one for each.
    snr_db : float, default 0.0
        In one sample, for one isotropic element that is always on, in dB.
    samples : int, default 4096
        How many are taken.
    fixed_theta : bool, default False
        Whether θ is known, so that only φ is sought.

    Returns
    -------
    ndarray
        In degrees, for each direction. It is infinite where the design can tell nothing.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    With the switched pattern g(t) and its slope g' against the angle, and means over a period,

    .. math::
        \sigma^{-2} = 2 N\,\mathrm{SNR}\,\left(\overline{|g'|^2}
        - |\overline{g^* g'}|^2 / \overline{|g|^2}\right)

    Examples
    --------
    >>> import tmcore as tm
    >>> tm.bearing_bound_deg(tm.preset("finder-line"), [0, 23], snr_db=-10).round(2)
    array([0.28, 0.3 ])
    """
    if fixed_theta and not domain_of(design).has_phi:
        raise InputError(ONLY_PLANAR)
    angles, phis = design.array.check_directions(angles_deg, phi_deg)
    power = 10 ** (checks.number("the SNR (dB)", snr_db, -200, 200) / 10)
    power *= 2 * checks.integer("the number of samples", samples, 1)
    products, bounds = _mean_products(design), []
    for angle, phi in zip(angles, phis, strict=True):
        direction = Direction(float(angle), float(phi))
        sky = Sky(design, abs(direction.angle_deg) if fixed_theta else None)
        point = sky.point(direction.uv)[None]
        steering, slopes = sky.steering(point)[0], sky.slopes(point)[0]
        own = (steering.conj() @ products @ steering).real
        shared = slopes.conj() @ products @ steering
        of_amplitude = np.outer(shared, shared.conj()) / (own or 1)
        information = slopes.conj() @ products @ slopes.T - of_amplitude
        size = float(manifold_of(design).element_field(np.array([direction.uv]))[0])
        bounds.append(_as_angle(sky, direction, power * size**2 * information.real, power * own))
    return np.array(bounds)


def _as_angle(sky: Sky, direction: Direction, information: Floats, scale: float) -> float:
    """The root of the mean squared angle, from the information on a point."""
    u, v, height = direction.vector
    if np.linalg.eigvalsh(information)[0] <= 1e-9 * scale:
        return np.inf
    covariance = np.linalg.inv(information)
    if sky.theta_deg is not None:
        return float(np.degrees(np.hypot(u, v) * np.sqrt(covariance[0, 0])))
    if height < 1e-9:
        return np.inf
    outward = np.array([u, v][: sky.dimensions]) / height
    return float(np.degrees(np.sqrt(np.trace(covariance) + outward @ covariance @ outward)))
