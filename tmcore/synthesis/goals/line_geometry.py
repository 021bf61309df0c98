"""Beams of a linear array, as ranges of sin θ."""

from dataclasses import replace
from itertools import pairwise

from ...model.beam_goal import BeamGoal, Mask, Region
from ..shaping.beam_terms import half_width
from ..shaping.terms import Level, Peak, Term, sine
from .geometry import Geometry, no_higher


def _over(order: int, regions: list[Region], lowest: bool = False) -> Level:
    return Level((order,), tuple((sine(low), sine(high)) for low, high in regions), lowest)


def _masked(order: int, mask: Mask, lowest: bool) -> Level:
    # A range for each straight piece, since no parabola fits across a step.
    pieces = [(first[0], last[0]) for first, last in pairwise(mask)]
    return replace(_over(order, pieces, lowest), mask=mask)


class LineGeometry(Geometry):
    def at(self, order: int, *places: complex) -> Level:
        return Level((order,), tuple((uv.real, uv.real) for uv in places))

    def least(self, points: list[tuple[int, complex]]) -> Level:
        orders, ranges = zip(*((order, (uv.real, uv.real)) for order, uv in points), strict=True)
        return Level(orders, ranges, lowest=True, paired=True)

    def regions(self, goal: BeamGoal, only: int | None = None) -> Level:
        regions = goal.main_regions
        return _over(goal.harmonic, regions if only is None else [regions[only]])

    def flat_top(self, goal: BeamGoal) -> Level:
        return _over(goal.harmonic, goal.around(goal.flat_half_width_deg), lowest=True)

    def halves(self, goal: BeamGoal) -> list[Peak]:
        low, high = goal.main_regions[0]
        return [
            _over(goal.harmonic, [half]) for half in pairwise((low, *goal.directions_deg, high))
        ]

    def masks(self, goal: BeamGoal) -> list[Term]:
        order, terms = goal.harmonic, []
        anchor = self.at(order, goal.directions[0].uv)
        if goal.upper:
            terms.append(
                no_higher(f"upper mask h={order}", _masked(order, goal.upper, False), anchor, 0)
            )
        if goal.lower:
            terms.append(
                no_higher(f"lower mask h={order}", anchor, _masked(order, goal.lower, True), 0)
            )
        return terms

    def edges(self, peak: complex, width_deg: float) -> list[complex]:
        step = half_width(peak.real, width_deg)
        return [side * step for side in (-1, 1) if abs(peak + side * step) <= 1]

    def neighbours(self, place: complex, step: float) -> list[complex]:
        return [uv for uv in (place - step, place + step) if abs(uv) <= 1]

    def dip(self, order: int, start: complex, end: complex) -> Level:
        low, high = sorted([start.real, end.real])
        return Level((order,), ((low, high),), lowest=True)

    def beyond(self, order: int, peaks: list[complex], reach: float) -> Level:
        left, right = min(uv.real for uv in peaks), max(uv.real for uv in peaks)
        return Level((order,), ((-3.0, left - reach), (right + reach, 3.0)), beside=(left, right))

    def sidelobes(self, goal: BeamGoal, reach: float, bounded: bool) -> Level:
        regions = [(sine(low), sine(high)) for low, high in goal.main_regions]
        tops = [(u, u) for u in map(sine, goal.directions_deg)]
        if goal.shape == "difference":
            tops = [(tops[0][0] - 0.3 * self.resolution, tops[0][0] + 0.3 * self.resolution)]
        elif goal.shape == "flat":
            tops = [(sine(low), sine(high)) for low, high in goal.around(goal.flat_half_width_deg)]
        elif goal.shape == "mask":
            tops = regions
        middles = [-3.0, *((a[1] + b[0]) / 2 for a, b in pairwise(tops)), 3.0]
        ranges, walks = [], []
        for (left, right), (low, high), (first, last) in zip(
            tops, regions, pairwise(middles), strict=True
        ):
            # An edge of a region that meets the next region, or the axis, bounds nothing.
            left_foot = max(left - reach, low if bounded and low > max(first, -1) else -2.0)
            right_foot = min(right + reach, high if bounded and high < min(last, 1) else 2.0)
            for start, (near, far) in ((left, (first, left_foot)), (right, (right_foot, last))):
                if near < far:
                    ranges.append((near, far))
                    walks.append(min(1.0, max(-1.0, start)))
        return Level((goal.harmonic,), tuple(ranges), beside=tuple(walks))
