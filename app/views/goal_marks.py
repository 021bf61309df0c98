"""A design's goals as lines and grips for the pattern plot. Levels are as in `pattern_db`."""

from dataclasses import dataclass, field
from itertools import pairwise
from typing import Any, NamedTuple

import tmcore as tm
from tmcore.frontend.engine import Direction

from ..state.goal_editing import Handle

Point = tuple[float, float]
# The goal of a harmonic that is weaker than this is drawn where it will be of use.
_FAINTEST_DB, _STAND_IN_DB = -25.0, -10.0


class Line(NamedTuple):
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
    lines: list[Line] = field(default_factory=list)
    #: Corners and directions, which show only while goals are edited.
    grips: list[Grip] = field(default_factory=list)
    nulls: list[Grip] = field(default_factory=list)
    #: The worst point of each stretch that is violated.
    faults: list[Point] = field(default_factory=list)


def _peak_db(design: tm.Design, order: int) -> float:
    level = tm.beam(design, order).level_db
    return _STAND_IN_DB if level is None or level < _FAINTEST_DB else level


def _is_in_cut(direction: Direction, phi_deg: float) -> bool:
    return direction.angle_deg == 0 or (direction.phi_deg - phi_deg) % 360 == 0


def goal_marks(design: tm.Design, orders: tuple[int, ...], phi_deg: float = 0.0) -> GoalMarks:
    """The marks of the harmonics that are drawn, for the goals that were stated in this cut."""
    marks, goals, main = GoalMarks(), design.goals, tm.reference_harmonic(design)
    if goals.is_empty or main is None:
        return marks
    missed = {row.source for row in tm.judge(design) if not row.met}
    if goals.sll_db is not None and main in orders:
        ends = ((-90.0, goals.sll_db), (90.0, goals.sll_db))
        marks.lines.append(Line(main, *ends, ("sll_db", None) in missed, ("sll_db",)))
    for index, null in enumerate(goals.nulls):
        if null.harmonic in orders and _is_in_cut(null.direction, phi_deg):
            at = (null.angle_deg, _peak_db(design, null.harmonic) + null.depth_db)
            handle = ("nulls", index)
            marks.nulls.append(Grip(null.harmonic, at, "triangle", handle in missed, handle))
    for index, report in enumerate(tm.check_masks(design)):
        if report.goal.harmonic in orders and all(
            _is_in_cut(each, phi_deg) for each in report.goal.directions
        ):
            _add_beam(marks, design, report, index, ("beams", index) in missed)
    return marks


def _add_beam(marks: GoalMarks, design: tm.Design, report: Any, index: int, missed: bool) -> None:
    goal, faults = report.goal, [segment for segment in report.segments if segment.violated]
    order, top = goal.harmonic, report.level_db
    if goal.shape == "mask":
        top = float(tm.pattern_db(design, order, goal.directions_deg)[0, 0])
    if missed:
        # A beam that is not there yet would take its mask off the bottom of the plot.
        top = max(top, _peak_db(design, order) - max([3.0, *(level for _, level in goal.upper)]))
    marks.faults += [(segment.worst_deg, segment.worst_db) for segment in faults]

    def line(start: Point, end: Point, is_floor: bool, *part: Any) -> None:
        violated = any(
            (each.low_deg, each.high_deg, each.is_floor) == (start[0], end[0], is_floor)
            for each in faults
        ) or (missed and design.array.is_planar)
        first, last = ((angle, top + level) for angle, level in (start, end))
        marks.lines.append(Line(order, first, last, violated, ("beams", index, *part)))

    def grip(at: Point, shape: str, *part: Any) -> None:
        marks.grips.append(Grip(order, (at[0], top + at[1]), shape, False, ("beams", index, *part)))

    for low, high in () if goal.sll_db is None else goal.sidelobe_regions:
        line((low, goal.sll_db), (high, goal.sll_db), False, "sll", 0)
        for angle, side in ((low, 1), (high, -1)):
            if abs(angle) < 90:
                grip((angle, goal.sll_db), "square", "width", side)
    if goal.shape == "flat":
        ((low, high),) = goal.around(goal.flat_half_width_deg)
        line((low, -goal.ripple_db), (high, -goal.ripple_db), True, "ripple", 0)
        grip((low, -goal.ripple_db), "square", "flat", -1)
        grip((high, -goal.ripple_db), "square", "flat", 1)
    for name in ("upper", "lower"):
        points = getattr(goal, name)
        for number, (start, end) in enumerate(pairwise(points)):
            line(start, end, name == "lower", f"{name} edge", number)
        for number, point in enumerate(points):
            grip(point, "square", name, number)
    # A mask's direction is typed: its grip would lie on top of the corners.
    for number, angle in enumerate(() if goal.shape == "mask" else goal.directions_deg):
        grip((angle, goal.null_db if goal.shape == "difference" else 0.0), "plus", "aim", number)
