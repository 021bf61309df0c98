"""What one harmonic's pattern should be."""

import math
from collections.abc import Iterable
from itertools import pairwise
from types import EllipsisType
from typing import Any

import numpy as np
import param

from .. import checks
from ..errors import InputError
from ..numpy_types import Floats
from .direction import Cap, Direction, Zone
from .frozen import FIXED, Frozen, column

SHAPES = ("sum", "difference", "multi", "flat", "mask")
MAX_BEAMS = 16
MAX_MASK_POINTS = 400
_DEFAULT_RIPPLE_DB = {"flat": 1.0, "multi": 0.3, "difference": 0.3}
_DEFAULT_SLL_DB = -20.0
_COSECANT_POINTS = 7

#: (degrees, dB) points, joined by straight lines.
Mask = tuple[tuple[float, float], ...]
Region = tuple[float, float]


class BeamGoal(Frozen):
    """What one harmonic's pattern should be: a beam in each of some directions, or within a mask.

    Parameters
    ----------
    harmonic : int
        The order h.
    shape : str, default "sum"
        ``sum``, ``difference``, ``multi`` (several beams), ``flat`` or ``mask``.
    directions_deg : float or iterable of float, default 0.0
        The centre of each main region, in degrees from broadside. Only ``multi`` has several.
    half_width_deg : float, default 10.0
        How far a main region reaches each way, in degrees. On a planar array it is a cone.
    sll_db : float, optional
        The ceiling outside the main regions and on any sidelobe inside them, in dB against the
        pattern's own peak. If not given it is -20, and for a mask there is none.
    flat_half_width_deg : float, optional
        How far a flat top reaches each way, in degrees. The shape ``flat`` needs it.
    ripple_db : float, optional
        How far a flat top may vary, or twin lobes may differ, in dB. Without it, 1 for a flat top
        and otherwise 0.3.
    level_db : float, optional
        The least peak, in dB against the reference harmonic's.
    null_db : float, default -30.0
        The ceiling on a difference pattern's null, in dB against its peak.
    upper : iterable of pairs or None, default ()
        A mask's ceiling, as (degrees, dB) points that ascend in angle. Levels are against the
        pattern's level in `directions_deg`, and beyond the ends there is no limit.
    lower : iterable of pairs or None, default ()
        A mask's floor, in the same form.
    hpbw_deg : float, optional
        The widest half-power beam, in degrees. On a planar array it holds in every plane.
    fnbw_deg : float, optional
        The widest beam between its first nulls, in degrees.
    min_gain_dbi : float, optional
        The least gain in each direction, in dBi.
    phi_deg : float or iterable of float, default 0.0
        On a planar array, the cut that the directions lie in, or each one's, in degrees. A
        difference pattern's lobes and a mask lie in that cut.

    Raises
    ------
    InputError
        If the arguments do not suit the shape, or one is out of range.
    """

    harmonic: int = param.Integer(doc="Its order.", **FIXED)
    shape: str = param.String(doc="sum, difference, multi (several beams), flat or mask.", **FIXED)
    directions_deg: tuple[float, ...] = param.Parameter(
        doc="The centre of each main region.", **FIXED
    )
    half_width_deg: float = param.Number(doc="A main region reaches this far each way.", **FIXED)
    sll_db: float | None = param.Number(
        None, doc="The ceiling on sidelobes, against its peak.", **FIXED
    )
    flat_half_width_deg: float | None = param.Number(None, doc="The reach of a flat top.", **FIXED)
    ripple_db: float | None = param.Number(
        None, doc="How far a flat top may vary, or twin lobes may differ.", **FIXED
    )
    level_db: float | None = param.Number(
        None, doc="The least peak, against the carrier's.", **FIXED
    )
    null_db: float = param.Number(doc="The ceiling on a difference pattern's null.", **FIXED)
    upper: Mask = param.Parameter(doc="A mask's ceiling.", **FIXED)
    lower: Mask = param.Parameter(doc="A mask's floor.", **FIXED)
    hpbw_deg: float | None = param.Number(None, doc="The widest half-power beam.", **FIXED)
    fnbw_deg: float | None = param.Number(
        None, doc="The widest beam between its first nulls.", **FIXED
    )
    min_gain_dbi: float | None = param.Number(
        None, doc="The least gain in each direction.", **FIXED
    )
    phi_deg: float | tuple[float, ...] = param.Parameter(
        doc="The cut that the directions lie in, or each one's.", **FIXED
    )

    def __init__(
        self,
        harmonic: int,
        shape: str = "sum",
        directions_deg: float | Iterable[float] = 0.0,
        half_width_deg: float = 10.0,
        *,
        sll_db: float | EllipsisType | None = ...,
        flat_half_width_deg: float | None = None,
        ripple_db: float | None = None,
        level_db: float | None = None,
        null_db: float = -30.0,
        upper: Iterable[Iterable[float]] | None = (),
        lower: Iterable[Iterable[float]] | None = (),
        hpbw_deg: float | None = None,
        fnbw_deg: float | None = None,
        min_gain_dbi: float | None = None,
        phi_deg: float | Iterable[float] = 0.0,
    ) -> None:
        checks.choice("a beam's shape", shape, SHAPES)
        angles = checks.numbers("a beam's direction", directions_deg, -90, 90).tolist()
        phis = column("a beam's φ", phi_deg, len(angles), -360, 360).tolist()
        directions = sorted(zip(angles, phis, strict=True))
        if not (2 <= len(directions) <= MAX_BEAMS if shape == "multi" else len(directions) == 1):
            needed = f"2 to {MAX_BEAMS} directions" if shape == "multi" else "one direction"
            raise InputError(f"a {shape} beam takes {needed}, not {len(directions)}")
        width = checks.positive("a beam's half width (degrees)", half_width_deg, 90)
        if shape == "flat" and flat_half_width_deg is None:
            raise InputError("a flat beam needs flat_half_width_deg")
        flat = checks.optional(
            checks.positive, "a flat top's half width", flat_half_width_deg, width
        )
        ripple = checks.optional(checks.positive, "a beam's ripple (dB)", ripple_db, 20)
        masks = {"upper": _mask("upper", upper), "lower": _mask("lower", lower)}
        if shape == "mask" and not any(masks.values()):
            raise InputError('a mask needs points in "upper" or "lower"')
        if shape != "mask" and any(masks.values()):
            raise InputError(f'"upper" and "lower" belong to the shape mask, not to {shape}')
        if sll_db is ...:
            sll_db = None if shape == "mask" else _DEFAULT_SLL_DB
        super().__init__(
            harmonic=checks.harmonic_orders([harmonic]).item(),
            shape=shape,
            directions_deg=tuple(angle for angle, _ in directions),
            half_width_deg=width,
            sll_db=checks.optional(checks.level_below_peak, "a beam's SLL", sll_db),
            flat_half_width_deg=flat,
            ripple_db=ripple or _DEFAULT_RIPPLE_DB.get(shape),
            level_db=checks.optional(checks.number, "a beam's level (dB)", level_db, -100, 40),
            null_db=checks.level_below_peak("a beam's null depth", null_db),
            **masks,
            hpbw_deg=checks.optional(checks.positive, "a beam's width (degrees)", hpbw_deg, 180),
            fnbw_deg=checks.optional(checks.positive, "a beam's width (degrees)", fnbw_deg, 180),
            min_gain_dbi=checks.optional(checks.gain, "a beam's least gain", min_gain_dbi),
            phi_deg=tuple(phi for _, phi in directions) if len(set(phis)) > 1 else phis[0] + 0.0,
        )

    @classmethod
    def cosecant_squared(
        cls,
        harmonic: int,
        from_deg: float = 8.0,
        to_deg: float = 40.0,
        *,
        tolerance_db: float = 1.0,
        sll_db: float = -20.0,
        edge_deg: float = 12.0,
        phi_deg: float = 0.0,
    ) -> "BeamGoal":
        """Make a mask that falls as csc²θ, on one side of broadside.

        Parameters
        ----------
        harmonic : int
            The order h.
        from_deg : float, default 8.0
            Where the beam is highest, in degrees from broadside.
        to_deg : float, default 40.0
            Where it ends, in degrees, further out on the same side.
        tolerance_db : float, default 1.0
            How far the pattern may be above or below the curve, in dB.
        sll_db : float, default -20.0
            The ceiling outside the beam, in dB against its top.
        edge_deg : float, default 12.0
            How far beyond each end that ceiling begins, in degrees.
        phi_deg : float, default 0.0
            On a planar array, the cut that the mask lies in, in degrees from the x axis.

        Returns
        -------
        BeamGoal
            A goal of the shape ``mask``.
        """
        first, last = checks.angle("from_deg", from_deg), checks.angle("to_deg", to_deg)
        if first * last <= 0 or abs(last) <= abs(first):
            raise InputError(
                "a cosecant-squared beam runs away from broadside on one side, as from 8° to 40°"
            )
        margin = checks.positive("the tolerance (dB)", tolerance_db, 20)
        edge = checks.positive("the edge's width (degrees)", edge_deg, 90)
        outside = checks.level_below_peak("a beam's SLL", sll_db)
        angles = np.round(np.geomspace(abs(first), abs(last), _COSECANT_POINTS), 2)
        levels = np.round(
            20 * np.log10(np.sin(np.radians(angles[0])) / np.sin(np.radians(angles))), 2
        )
        near, far = max(angles[0] - edge, -90), min(angles[-1] + edge, 90)
        top = list(zip(angles, levels + margin, strict=True))
        upper = [(-90, outside), (near, outside), (near, margin), *top]
        if far < 90:
            upper += [(far, top[-1][1]), (far, outside), (90, outside)]
        lower = list(zip(angles, levels - margin, strict=True))
        side = int(math.copysign(1, first))
        upper, lower = ([(side * a, db) for a, db in part][::side] for part in (upper, lower))
        return cls(harmonic, "mask", first, upper=upper, lower=lower, phi_deg=phi_deg)

    @property
    def directions(self) -> list[Direction]:
        phis = np.broadcast_to(self.phi_deg, len(self.directions_deg)).tolist()
        return [Direction(*pair) for pair in zip(self.directions_deg, phis, strict=True)]

    @property
    def cut_deg(self) -> float | None:
        """The φ of the cut that the directions were stated in, if they share one."""
        return None if isinstance(self.phi_deg, tuple) else self.phi_deg

    @property
    def flat_deg(self) -> float:
        """How far the top is flat each way: nothing, unless that is its shape."""
        return (self.flat_half_width_deg or 0.0) if self.shape == "flat" else 0.0

    @property
    def has_cones(self) -> bool:
        """Whether the main regions lie around the directions, or else under a mask's floor."""
        return self.shape != "mask" or self.sll_db is not None

    def cones(self, half_width_deg: float) -> list[Zone]:
        """The directions this far from each of the goal's, and no nearer to another."""
        units = [direction.vector for direction in self.directions]
        return [
            (
                Cap.around(own, half_width_deg),
                *(Cap.around(own - other) for other in units if other is not own),
            )
            for own in units
        ]

    @property
    def halves(self) -> list[Zone]:
        """The two sides of a difference pattern's main region."""
        (angle_deg, phi_deg), cone = self.directions[0], self.cones(self.half_width_deg)[0]
        onwards = Cap.around(Direction(angle_deg + 90, phi_deg).vector)
        return [(*cone, onwards.outside), (*cone, onwards)]

    def around(self, half_width_deg: float) -> list[Region]:
        """`cones`, as ranges of angles in the goal's cut."""
        middles = [(a + b) / 2 for a, b in pairwise(self.directions_deg)]
        bounds = pairwise([-90.0, *middles, 90.0])
        return [
            (max(low, centre - half_width_deg), min(high, centre + half_width_deg))
            for centre, (low, high) in zip(self.directions_deg, bounds, strict=True)
        ]

    @property
    def main_regions(self) -> list[Region]:
        if not self.has_cones:
            angles = [*self.directions_deg, *(angle for angle, _ in self.lower)]
            return [(min(angles), max(angles))]
        return self.around(self.half_width_deg)

    @property
    def sidelobe_regions(self) -> list[Region]:
        edges = [-90.0, *(edge for region in self.main_regions for edge in region), 90.0]
        return [
            (low, high) for low, high in zip(edges[::2], edges[1::2], strict=True) if low < high
        ]


def _mask(name: str, points: Any) -> Mask:
    try:
        rows = [tuple(point) for point in (() if points is None else points)]
    except TypeError:
        rows = [()]
    if any(len(row) != 2 for row in rows) or len(rows) == 1:
        raise InputError(f'"{name}" must be a list of two or more [degrees, dB] points')
    checks.integer(f'the number of points in "{name}"', len(rows), high=MAX_MASK_POINTS)
    mask = tuple(
        (
            checks.angle(f'the angle of point {number} in "{name}"', angle),
            checks.number(f'the level of point {number} in "{name}" (dB)', level, -300, 300),
        )
        for number, (angle, level) in enumerate(rows, 1)
    )
    for number, ((before, _), (angle, _)) in enumerate(pairwise(mask), 2):
        if angle < before:
            raise InputError(
                f'the angles in "{name}" must ascend, but point {number} is at {angle:g}°, '
                f"after {before:g}°"
            )
    return mask


def mask_levels(mask: Mask, angles_deg: Floats, is_floor: bool) -> Floats:
    """A mask's limit at each angle: the tighter one at a step, and infinite beyond its ends."""
    sign = -1.0 if is_floor else 1.0
    limits = np.full(len(angles_deg), np.inf)
    for (low, first), (high, last) in pairwise(mask):
        inside = (angles_deg >= low - 1e-7) & (angles_deg <= high + 1e-7)
        ends = (sign * first, sign * last)
        line = np.interp(angles_deg[inside], (low, high), ends) if high > low else min(ends)
        limits[inside] = np.minimum(limits[inside], line)
    return sign * limits


def mask_weighting(mask: Mask, angles_deg: Floats, is_floor: bool) -> Floats:
    """What to multiply a power pattern by, for the mask to be flat at 0 dB."""
    limits = mask_levels(mask, angles_deg, is_floor)
    return 10 ** (-np.where(np.isfinite(limits), limits, 0.0) / 10)
