"""One cut through a measured or simulated pattern, and the element pattern that it stands for."""

from dataclasses import dataclass, field, replace

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...limits import FLOOR_DB
from ...model.element import ElementPattern
from ...numpy_types import Floats, Ints
from .coverage import Coverage

ANGLE_CONVENTIONS = {
    "broadside": "0° is broadside and +90° points along the array, towards higher positions",
    "broadside-mirrored": "0° is broadside and +90° points towards lower positions",
    "axis": "0° points along the array, towards higher positions, and 90° is broadside",
    "axis-mirrored": "0° points towards lower positions and 90° is broadside",
    "symmetric": "0° is broadside, and the side from 0° to 90° stands for both",
}
# The file's angle at broadside, and whether it rises with ours.
_FRAMES = {
    "broadside": (0, 1),
    "broadside-mirrored": (0, -1),
    "axis": (90, -1),
    "axis-mirrored": (90, 1),
    "symmetric": (0, 1),
}
# Broadside is evident only where the level is within this many dB of the cut's peak.
_NEAR_PEAK_DB = 3.0
# A cut may stop this many degrees short of endfire; a hole inside may be this wide.
_WIDEST_END_DEG = 5.0
_WIDEST_HOLE_DEG = 90.0


@dataclass(frozen=True)
class PatternCut:
    """Levels against the file's own angles. `is_gain` says that they are in dBi."""

    angles_deg: Floats
    levels_db: Floats
    rows: Ints
    is_gain: bool = False
    notes: tuple[str, ...] = ()
    #: The angle at broadside, where the format defines it.
    boresight_deg: float | None = None
    coverage: Coverage = field(default_factory=Coverage)
    #: Whether it is one polarisation of a field whose total is another cut.
    is_part: bool = False


def turned(cut: PatternCut, boresight_deg: float, convention: str) -> PatternCut:
    """The cut with that angle moved to where the convention has broadside."""
    zero = _FRAMES[checks.choice("the angle convention", convention, ANGLE_CONVENTIONS)][0]
    return replace(cut, angles_deg=cut.angles_deg - boresight_deg + zero)


def element_pattern(cut: PatternCut, convention: str) -> ElementPattern:
    """The half of the cut that faces broadside, from -90° to 90°."""
    table = _front_half(cut, convention)
    if table is None:
        _suggest_radians(cut)
        needed = {"axis": "0° to 180°", "symmetric": "0° to 90°"}.get(convention.split("-")[0])
        raise Question(
            f"the cut {_extent(cut)}, but the {convention} convention needs "
            f"{needed or '-90° to 90°'}: choose another cut, angle convention or boresight",
            "cut",
            "convention",
            "boresight_deg",
        )
    angles, levels = table
    if levels.max() <= FLOOR_DB:
        raise Question("nothing radiates in this cut: choose another", "cut")
    gain = float(levels.max()) if cut.is_gain else None
    return ElementPattern("table", angles_deg=angles, levels_db=levels, gain_dbi=gain)


def evident_convention(cut: PatternCut) -> str:
    """Broadside or axis, where the cut leaves no doubt which it is."""
    top_db = cut.levels_db.max() - _NEAR_PEAK_DB
    if (table := _front_half(cut, "broadside")) is not None and (
        np.abs(cut.angles_deg).max() <= 90 or np.interp(0, *table) >= top_db
    ):
        return "broadside"
    # Half a plane from the boresight also runs from 0° to 180°, but it does not fall towards 0°.
    if (table := _front_half(cut, "axis")) is not None and (
        np.interp(0, *table) >= top_db > max(table[1][[0, -1]]) or np.ptp(cut.levels_db) == 0
    ):
        return "axis"
    _suggest_radians(cut)
    peak = cut.angles_deg[cut.levels_db.argmax()]
    raise Question(
        f"the cut {_extent(cut)} and peaks at {peak:g}°, so it is not clear where broadside is: "
        f"give the boresight, or set the angle convention ({', '.join(ANGLE_CONVENTIONS)})",
        "boresight_deg",
        "convention",
    )


def _suggest_radians(cut: PatternCut) -> None:
    if np.abs(cut.angles_deg).max() < 2 * np.pi + 0.1 and np.ptp(cut.angles_deg) > 1.5:
        message = f"the cut {_extent(cut)}: if they are radians, set the angle unit to rad"
        raise Question(message, "angle_unit")


def _extent(cut: PatternCut) -> str:
    count, low, high = len(cut.angles_deg), cut.angles_deg.min(), cut.angles_deg.max()
    return f"has {count:,} angles from {low:g}° to {high:g}°"


def from_broadside(cut: PatternCut, convention: str) -> tuple[Floats, Floats]:
    """Ascending angles from -180° to 180°, and their levels."""
    zero, sense = _FRAMES[checks.choice("the angle convention", convention, ANGLE_CONVENTIONS)]
    swung = sense * (cut.angles_deg - zero)
    # Rounding lets 270° and -90°, or π/2 and 90°, be the same angle.
    angles = np.round(swung - 360 * np.round(swung / 360), 9) + 0.0
    angles, levels = _distinct(cut, angles)
    if convention == "symmetric":
        outward, side = angles > 0, angles >= 0
        levels = np.concatenate([levels[outward][::-1], levels[side]])
        angles = np.concatenate([-angles[outward][::-1], angles[side]])
    return angles, levels


def _front_half(cut: PatternCut, convention: str) -> tuple[Floats, Floats] | None:
    """Those from -90° to 90°, or None if the cut does not cover them."""
    angles, levels = from_broadside(cut, convention)
    if len(angles) < 2:
        return None
    inside = np.abs(angles) < 90
    ends = [_level_at(end, angles, levels) for end in (-90.0, 90.0)]
    front = np.concatenate([[-90.0], angles[inside], [90.0]])
    if ends[0] is None or ends[1] is None or np.diff(front).max() > _WIDEST_HOLE_DEG:
        return None
    return front, np.concatenate([[ends[0]], levels[inside], [ends[1]]])


def _distinct(cut: PatternCut, angles: Floats) -> tuple[Floats, Floats]:
    """Ascending angles, each once. An angle that the file repeats must have one level."""
    order = np.lexsort((cut.angles_deg, angles))
    given, levels = cut.angles_deg[order], cut.levels_db[order]
    clashes = (np.diff(given) == 0) & (np.abs(np.diff(levels)) > 0.01)
    if clashes.any():
        at = clashes.argmax()
        first, second = cut.rows[order[at : at + 2]]
        raise InputError(f"rows {first} and {second} give different levels at {given[at]:g}°")
    distinct, kept = np.unique(angles[order], return_index=True)
    return distinct, np.maximum(levels[kept], FLOOR_DB)


def _level_at(end: float, angles: Floats, levels: Floats) -> float | None:
    after = int(np.searchsorted(angles, end))
    if 0 < after < len(angles) and angles[after] - angles[after - 1] <= _WIDEST_HOLE_DEG / 2:
        return float(np.interp(end, angles, levels))
    nearest = int(np.abs(angles - end).argmin())
    return float(levels[nearest]) if abs(angles[nearest] - end) <= _WIDEST_END_DEG else None
