"""A design's goals as lines and points in a cut, at the very levels that they are judged at.

Levels are as in `pattern_db`. Each mark has a *handle*, which names the part of the goals that it
stands for: `("nulls", index)`, `("sll_db",)`, or `("beams", index, part, number)`.
"""

from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from ..limits import FLOOR_DB, LEVEL_TOLERANCE_DB
from ..model.beam_goal import BeamGoal, Region
from ..model.design import Design
from ..model.goals import NullGoal
from .goal_report import GoalReport
from .masks import check_masks
from .metrics import beam, formed_beam
from .patterns import pattern_db
from .reference import reference_harmonic
from .verdict import judge

Handle = tuple[Any, ...]
Point = tuple[float, float]
# Nothing is judged against a harmonic that radiates nothing, so its goal is drawn from here.
_STAND_IN_DB = -10.0


class GoalLine(NamedTuple):
    order: int
    start: Point
    end: Point
    violated: bool
    handle: Handle


class Grip(NamedTuple):
    order: int
    at: Point
    shape: str
    violated: bool
    handle: Handle


@dataclass
class GoalMarks:
    lines: list[GoalLine] = field(default_factory=list)
    #: Corners and directions, which show only while goals are edited.
    grips: list[Grip] = field(default_factory=list)
    nulls: list[Grip] = field(default_factory=list)
    #: The worst point of each stretch that is violated.
    faults: list[Point] = field(default_factory=list)


def _peak_db(design: Design, order: int) -> float:
    level = beam(design, order).level_db
    return _STAND_IN_DB if level is None else level


def side_in_cut(goal: BeamGoal | NullGoal, phi_deg: float) -> int:
    """1 if a goal was stated in this cut, -1 if in the same plane at φ + 180°, and otherwise 0."""
    if isinstance(goal, NullGoal):
        directions, is_round = [goal.direction], True
    else:
        directions, is_round = goal.directions, goal.shape not in ("mask", "difference")
    # What is the same all around broadside lies in every cut.
    turns = {(phi - phi_deg) % 360 for angle, phi in directions if angle or not is_round}
    if turns <= {0}:
        return 1
    return -1 if turns == {180} else 0


def _add_mirrored(marks: GoalMarks, own: GoalMarks, side: int) -> None:
    def seen(point: Point) -> Point:
        return side * point[0], point[1]

    marks.lines += [each._replace(start=seen(each.start), end=seen(each.end)) for each in own.lines]
    marks.grips += [each._replace(at=seen(each.at)) for each in own.grips]
    marks.faults += map(seen, own.faults)


def goal_marks(design: Design, orders: Collection[int], phi_deg: float = 0.0) -> GoalMarks:
    """The marks of the harmonics that are drawn, for the goals that were stated in this cut."""
    marks, goals, main = GoalMarks(), design.goals, reference_harmonic(design)
    if goals.is_empty or main is None:
        return marks
    missed = {row.source for row in judge(design) if not row.met}
    if goals.sll_db is not None and main in orders:
        ends = ((-90.0, goals.sll_db), (90.0, goals.sll_db))
        marks.lines.append(GoalLine(main, *ends, ("sll_db", None) in missed, ("sll_db",)))
    for index, null in enumerate(goals.nulls):
        if null.harmonic in orders and (side := side_in_cut(null, phi_deg)):
            at = (side * null.angle_deg, _peak_db(design, null.harmonic) + null.depth_db)
            handle = ("nulls", index)
            marks.nulls.append(Grip(null.harmonic, at, "triangle", handle in missed, handle))
    for index, report in enumerate(check_masks(design)):
        if report.goal.harmonic in orders and (side := side_in_cut(report.goal, phi_deg)):
            _add_mirrored(marks, _beam_marks(design, report, index), side)
    return marks


def _judged_inside(design: Design, goal: BeamGoal) -> list[Region]:
    """The ends of a sum beam's region that hold whole sidelobes, which its SLL limit covers too."""
    if goal.shape != "sum" or goal.sll_db is None or formed_beam(design, goal.harmonic) is None:
        return []
    (centre, phi_deg), found = goal.directions[0], []
    for end in goal.main_regions[0]:
        angles = np.linspace(centre, end, 16 + int(abs(end - centre) * design.array.aperture / 4))
        levels = pattern_db(design, goal.harmonic, angles, phi_deg)[0]
        is_rising = np.diff(levels) > 0
        feet = np.flatnonzero(is_rising & (levels[:-1] < levels.max() - 3))
        if len(feet) and (abs(end) == 90 or not is_rising[feet[0] :].all()):
            foot = float(angles[feet[0]])
            found.append((min(foot, end), max(foot, end)))
    return found


def _beam_marks(design: Design, report: GoalReport, index: int) -> GoalMarks:
    goal, faults = report.goal, [segment for segment in report.segments if segment.violated]
    order = goal.harmonic
    # A mask is against the level in its direction, and all else against the beam's top.
    top, anchor = report.level_db, float(pattern_db(design, order, *goal.directions[0])[0, 0])
    if beam(design, order).level_db is None:
        top, anchor, faults = _STAND_IN_DB, _STAND_IN_DB, []
    # A planar array's highest sidelobe may lie outside the cut.
    is_over = (report.sll_db or FLOOR_DB) > (goal.sll_db or 0.0) + LEVEL_TOLERANCE_DB
    is_missed_elsewhere = is_over and not any(each.violated for each in report.segments)
    marks = GoalMarks(faults=[(segment.worst_deg, segment.worst_db) for segment in faults])

    def placed(point: Point, part: str) -> Point:
        return point[0], point[1] + (anchor if part.startswith(("upper", "lower")) else top)

    def line(start: Point, end: Point, is_floor: bool, part: str, number: int) -> None:
        violated = any(
            (each.low_deg, each.high_deg, each.is_floor) == (start[0], end[0], is_floor)
            for each in faults
        ) or (part == "sll" and is_missed_elsewhere)
        ends = (placed(start, part), placed(end, part))
        marks.lines.append(GoalLine(order, *ends, violated, ("beams", index, part, number)))

    def grip(at: Point, shape: str, part: str, number: int) -> None:
        handle = ("beams", index, part, number)
        marks.grips.append(Grip(order, placed(at, part), shape, False, handle))

    if (sll_db := goal.sll_db) is not None:
        for low, high in goal.sidelobe_regions:
            line((low, sll_db), (high, sll_db), False, "sll", 0)
            for angle, side in ((low, 1), (high, -1)):
                if abs(angle) < 90:
                    grip((angle, sll_db), "square", "width", side)
        for low, high in _judged_inside(design, goal):
            is_over = is_missed_elsewhere or any(low <= each.worst_deg <= high for each in faults)
            ends = ((low, top + sll_db), (high, top + sll_db))
            marks.lines.append(GoalLine(order, *ends, is_over, ("beams", index, "sll", 0)))
    if goal.shape == "flat":
        ((low, high),), floor_db = goal.around(goal.flat_deg), -(goal.ripple_db or 0.0)
        line((low, floor_db), (high, floor_db), True, "ripple", 0)
        grip((low, floor_db), "square", "flat", -1)
        grip((high, floor_db), "square", "flat", 1)
    for name in ("upper", "lower"):
        points = getattr(goal, name)
        for number, (start, end) in enumerate(pairwise(points)):
            line(start, end, name == "lower", f"{name} edge", number)
        for number, point in enumerate(points):
            grip(point, "square", name, number)
    # A mask's direction is typed: its grip would lie on top of the corners.
    if goal.shape != "mask":
        level_db = goal.null_db if goal.shape == "difference" else 0.0
        for number, angle in enumerate(goal.directions_deg):
            grip((angle, level_db), "plus", "aim", number)
    return marks
