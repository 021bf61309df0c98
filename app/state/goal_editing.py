"""Edits of a design's goals, as functions from goals to goals. A handle is a goal mark's."""

import math
from typing import Any

import numpy as np

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import (
    LIMITS,
    Direction,
    Handle,
    domain_of,
    peak_direction,
    side_in_cut,
    turn,
)

COSECANT = "cosecant"
_SLL_DB, _SIDEBAND_DEG, _NULL_DB = -20.0, 20.0, -45.0
_NULL_PLACES = (-40, 50, -60, 70, -25, 35)


def _lobe_deg(design: tm.Design, shape: str, phi_deg: float) -> float:
    """About how far a uniform beam's first null is from its peak: in a mask's cut, or at most."""
    domain, is_mask = domain_of(design), shape in ("mask", COSECANT)
    lobe = 1 / float(domain.lobes_across(turn(phi_deg))) if is_mask else domain.resolution
    return min(40.0, math.degrees(lobe))


def suggested(design: tm.Design, shape: str, order: int, aim: Direction) -> tm.BeamGoal:
    """A goal of this shape that is about the right size for the array."""
    lobe = _lobe_deg(design, shape, aim.phi_deg)
    return _about(lobe, shape, order, aim.angle_deg).replace(phi_deg=aim.phi_deg)


def _about(lobe: float, shape: str, order: int, centre: float) -> tm.BeamGoal:
    def wide(lobes: float) -> float:
        return min(90.0, math.ceil(2 * lobes * lobe / max(math.cos(math.radians(centre)), 0.3)) / 2)

    if shape == COSECANT:
        edge = round(2.1 * lobe)
        return tm.BeamGoal.cosecant_squared(order, 8, 40, edge_deg=max(edge, 3))
    if shape == "mask":
        return as_mask(_about(lobe, "flat", order, centre))
    if shape == "flat":
        return tm.BeamGoal(order, shape, centre, wide(3), flat_half_width_deg=wide(1.3))
    if shape == "multi":
        return tm.BeamGoal(order, shape, [-30, 30], wide(1.8))
    return tm.BeamGoal(order, shape, centre, wide(2.2 if shape == "difference" else 1.5))


def as_mask(goal: tm.BeamGoal) -> tm.BeamGoal:
    """A free-form mask to go on from, with the outline of a goal's first beam."""
    (centre, phi_deg), (low, high) = goal.directions[0], goal.main_regions[0]
    ripple = (goal.ripple_db if goal.shape == "flat" else None) or 1.0
    outside, reach = goal.sll_db or _SLL_DB, goal.flat_deg or goal.half_width_deg / 8
    upper = [(low, ripple), (high, ripple)]
    if low > -90:
        upper = [(-90, outside), (low, outside), *upper]
    if high < 90:
        upper += [(high, outside), (90, outside)]
    lower = [(round(angle, 1), -ripple) for angle in goal.around(reach)[0]]
    return tm.BeamGoal(goal.harmonic, "mask", centre, upper=upper, lower=lower, phi_deg=phi_deg)


def with_new_beam(design: tm.Design, shape: str, cut_deg: float = 0.0) -> tm.Goals:
    """A beam on the lowest harmonic without one. The first on a sideband brings the carrier's.

    It lies in the cut that is shown, unless it shares the direction of a scanned carrier.
    """
    goals, taken = design.goals, design.goals.useful_harmonics
    on_carrier = shape == "sum" and 0 not in taken
    order = 0 if on_carrier else next(h for h in range(1, 100) if h not in taken)
    aim = carrier = (peak_direction(design, 0) or Direction(0.0)).rounded(1)
    if order and shape in ("sum", "mask", COSECANT):
        aim = Direction(_SIDEBAND_DEG, cut_deg)
    elif order and not carrier.angle_deg:
        aim = Direction(0.0, cut_deg)
    first = [] if goals.beams or on_carrier else [suggested(design, "sum", 0, carrier)]
    return goals.replace(beams=[*goals.beams, *first, suggested(design, shape, order, aim)])


def with_new_null(
    design: tm.Design, order: int, angle: Any = None, phi_deg: float = 0.0
) -> tm.Goals:
    """A null at `angle`, or else at some angle that has none yet."""
    goals = design.goals
    if angle is None:
        taken = [null.angle_deg for null in goals.nulls]
        angle = next((a for a in _NULL_PLACES if all(abs(a - b) > 2 for b in taken)), 80)
    null = tm.NullGoal(round(checks.angle("a null's angle", angle), 1), _NULL_DB, order, phi_deg)
    return goals.updated(goals.replace(nulls=[null]))


def without(goals: tm.Goals, name: Any, index: Any) -> tm.Goals:
    """The goals less the one that a requirement's `source` names."""
    is_limit = checks.choice("the goal", name, [*LIMITS, "beams", "nulls", "sbl_db"]) in LIMITS
    return goals.without([(name, None if is_limit else _index(getattr(goals, name), index))])


def _index(items: Any, index: Any) -> int:
    if not len(items):
        raise tm.InputError("that goal is no longer there")
    return checks.integer("the goal's index", index, 0, len(items) - 1)


def _replaced(goals: tm.Goals, name: str, index: int, item: Any) -> tm.Goals:
    items = list(getattr(goals, name))
    items[index] = item
    return goals.replace(**{name: items})


def _checked(handle: Any) -> Handle:
    sizes = {"sll_db": 1, "nulls": 2, "beams": 4}
    if (
        not isinstance(handle, list | tuple)
        or not handle
        or sizes.get(str(handle[0])) != len(handle)
    ):
        raise tm.InputError("that is not a part of a goal")
    return tuple(handle)


def _angle(value: float, low: float = -90.0, high: float = 90.0) -> float:
    return float(np.clip(round(value, 1), low, high))


def _below(level_db: float) -> float:
    return float(np.clip(round(level_db, 1), -300, -0.1))


def side_of(goals: tm.Goals, handle: Any, cut_deg: float) -> int:
    """-1 if the goal of a handle is drawn mirrored, as it is in the cut at φ + 180°; or else 1."""
    kind, *path = _checked(handle)
    if kind == "sll_db":
        return 1
    items = getattr(goals, kind)
    return side_in_cut(items[_index(items, path[0])], cut_deg) or 1


def moved(goals: tm.Goals, handle: Any, by_deg: float, by_db: float) -> tm.Goals:
    """The goals with a handle dragged this far."""
    kind, *path = _checked(handle)
    if kind == "sll_db":
        return goals.replace(sll_db=_below((goals.sll_db or 0.0) + by_db))
    index = _index(getattr(goals, kind), path[0])
    item = getattr(goals, kind)[index]
    if kind == "nulls":
        changes = {
            "angle_deg": _angle(item.angle_deg + by_deg),
            "depth_db": _below(item.depth_db + by_db),
        }
    else:
        changes = _moved_part(item, path[1], path[2], by_deg, by_db)
    return _replaced(goals, kind, index, item.replace(**changes))


def _moved_part(
    goal: tm.BeamGoal, part: Any, number: Any, by_deg: float, by_db: float
) -> dict[str, Any]:
    checks.choice(
        "the part",
        part,
        ["aim", "sll", "width", "ripple", "flat", "upper", "lower", "upper edge", "lower edge"],
    )
    outwards = by_deg if checks.integer("the part's number", number) > 0 else -by_deg
    if part == "aim":
        directions = list(goal.directions_deg)
        directions[_index(directions, number)] = _angle(directions[number] + by_deg)
        return {"directions_deg": directions}
    if part in ("sll", "width"):
        narrowest = goal.flat_half_width_deg or 0.1
        width = _angle(goal.half_width_deg + (outwards if part == "width" else 0.0), narrowest)
        return {"sll_db": _below((goal.sll_db or 0.0) + by_db), "half_width_deg": width}
    if part in ("ripple", "flat"):
        reach = (goal.flat_half_width_deg or 0.0) + (outwards if part == "flat" else 0.0)
        ripple = float(np.clip(round((goal.ripple_db or 0.0) - by_db, 1), 0.1, 20))
        return {"ripple_db": ripple, "flat_half_width_deg": _angle(reach, 0.1, goal.half_width_deg)}
    name = part.split()[0]
    points = np.array(getattr(goal, name)).reshape(-1, 2)
    if part == name:
        return {name: _moved_corner(points, _index(points, number), by_deg, by_db)}
    first = _index(points[1:], number)
    if points[first, 0] == points[first + 1, 0]:
        return {name: _moved_corner(points, first, by_deg, 0.0)}
    points[first : first + 2, 1] = np.round(points[first : first + 2, 1] + by_db, 1)
    return {name: points.tolist()}


def _moved_corner(points: np.ndarray, index: int, by_deg: float, by_db: float) -> list[list[float]]:
    """A corner stops at its neighbours, and takes the other end of an upright step along."""
    angles = points[:, 0].copy()
    angle = angles[index]
    low, high = angles[angles < angle].max(initial=-90), angles[angles > angle].min(initial=90)
    points[angles == angle, 0] = _angle(angle + by_deg, low, high)
    points[index, 1] = round(points[index, 1] + by_db, 1) if by_db else points[index, 1]
    return points.tolist()


def toggled(goals: tm.Goals, handle: Any, angle: float) -> tm.Goals:
    """A double click: it removes a null or a corner, and adds a corner to an edge."""
    kind, *path = _checked(handle)
    if kind != "beams":
        return without(goals, kind, path[0] if path else None)
    index = _index(goals.beams, path[0])
    goal, part, number = goals.beams[index], str(path[1]), path[2]
    name = part.removesuffix(" edge")
    if name not in ("upper", "lower"):
        raise tm.InputError("only a mask takes more points: choose the shape Mask first")
    points = list(getattr(goal, name))
    if part == name:
        if len(points) <= 2:
            raise tm.InputError("a line needs two points; to remove it, empty its box on the left")
        del points[_index(points, number)]
    else:
        (low, first), (high, last) = points[_index(points[1:], number)], points[number + 1]
        place = _angle(angle, low, high)
        level = np.interp(place, (low, high), (first, last)) if high > low else (first + last) / 2
        points.insert(number + 1, (place, round(float(level), 2)))
    return _replaced(goals, "beams", index, goal.replace(**{name: points}))
