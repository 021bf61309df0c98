"""Whether a field's samples make a sphere, and if not, what is missing or at odds."""

from dataclasses import dataclass, replace

import numpy as np

from ...numpy_types import Floats, Ints
from .samples import Samples
from .sphere import Sphere, directions, sphere_of

# A direction that was reached in two ways may differ by this share of the peak's field.
_REPEATABLE = 0.15
_ALMOST_WHOLE = 0.7


@dataclass(frozen=True, eq=False)
class Coverage:
    """The cuts of one field share it."""

    sphere: Sphere | None = None
    #: Why samples in several planes are no sphere.
    lack: str = ""
    #: Why it may not be taken unasked.
    doubt: str = ""
    #: Where two samples of one direction differ.
    clash: str = ""


def coverage_of(samples: Samples) -> Coverage:
    angles = samples.degrees
    down = next((name for name in ("Theta", "Elevation", "El") if name in angles), "")
    around = next((name for name in ("Phi", "Azimuth", "Az") if name in angles), "")
    if not down or not around:
        return Coverage(doubt=samples.doubt)
    theta, phi = angles[down] if down == "Theta" else 90 - angles[down], angles[around]
    clash = clash_in(theta, phi, samples.levels_db, samples.rows)
    if (sphere := sphere_of(theta, phi, samples.levels_db)) is None:
        return Coverage(None, _lack(theta, phi), samples.doubt, clash)
    sphere = replace(sphere, angles=(down, around))
    return Coverage(sphere, "", samples.doubt, clash)


def clash_in(theta_deg: Floats, phi_deg: Floats, levels_db: Floats, rows: Ints) -> str:
    theta, phi = directions(theta_deg, phi_deg)
    order = np.lexsort((theta_deg, phi_deg, theta, phi))
    is_same = (np.diff(theta[order]) == 0) & (np.diff(phi[order]) == 0)
    is_repeat = (np.diff(theta_deg[order]) == 0) & (np.diff(phi_deg[order]) == 0)
    fields = 10 ** ((levels_db[order] - levels_db.max()) / 20)
    room = np.where(is_repeat, 1e-3, _REPEATABLE)
    clashes = is_same & (np.abs(np.diff(fields)) > room)
    if not clashes.any():
        return ""
    at = clashes.argmax()
    first, second = sorted(order[at : at + 2])
    may_be_elevation = theta_deg.min() < 0 and np.abs(theta_deg).max() <= 90
    hint = "; if θ is really the elevation, name it so" if may_be_elevation else ""
    return (
        f"rows {rows[first]} and {rows[second]} give different levels at θ = "
        f"{theta[first]:g}°, φ = {phi[first]:g}°{hint}"
    )


def _lack(theta_deg: Floats, phi_deg: Floats) -> str:
    theta, phi = directions(theta_deg, phi_deg)
    theta, phi = theta[theta % 180 > 0], phi[theta % 180 > 0]
    thetas, phis = np.unique(theta), np.unique(phi)
    if len(thetas) < 2 or len(np.unique(np.round(phis % 180, 6))) < 2:
        return ""
    given = set(zip(theta.tolist(), phi.tolist(), strict=True))
    missing = len(thetas) * len(phis) - len(given)
    if not missing or len(given) < _ALMOST_WHOLE * len(thetas) * len(phis):
        return "its points lie in several planes, but fill no grid over θ and φ"
    down, around = next((t, p) for t in thetas for p in phis if (t, p) not in given)
    others = f", and {missing - 1:,} more" if missing > 1 else ""
    return f"its sphere lacks the point θ = {down:g}°, φ = {around:g}°{others}"
