"""Goals, as the terms of a shaping problem."""

import math
from dataclasses import replace
from itertools import pairwise

from ...analysis.cross_power import element_power
from ...analysis.gain import declared_excess
from ...analysis.reference import harmonic_lobes, reference, useful_orders
from ...analysis.verdict import SIGNAL_IN_BEAM_DB, beam_resolution, jammer_nulls, pointing_tolerance
from ...model.beam_goal import BeamGoal, Mask, Region
from ...model.goals import HARMLESS, Goals, NullGoal
from ..shaping import beam_terms
from ..shaping.terms import Level, Supply, Term, at, sine
from ..shaping.variables import Variables
from .assumptions import described
from .brief import Brief

#: A descent takes a null this deep, and Newton's method the rest of the way.
DEEPEST_NULL_DB = -80.0
_NULL_PIVOT_DB, _NULL_SCALE_DB = 35.0, 25.0
# A ripple or a level is judged as an SLL of this size would be, not against its own small limit.
_SHAPE_SCALE_DB = 10.0
# No point of a main region may be this far above the beam's own direction.
_ON_TARGET_DB = 0.25
# A beam may reach this many times as far as Chebyshev's, or it could hide a sidelobe as a shoulder.
_NARROW_REACH, _FLAT_TOP_REACH, _WIDE_REACH = 1.6, 1.25, 3.0
# A lesser objective only breaks near ties in the main one.
_TIE_BREAK, _SLIGHT = 0.1, 0.02


def _within(
    name: str, upper: Level | None, lower: Level | None, limit_db: float, offset_db: float = 0.0
) -> Term:
    return Term(name, upper, lower, offset_db, limit_db=limit_db, scale_db=_SHAPE_SCALE_DB)


def _over(order: int, regions: list[Region], lowest: bool = False) -> Level:
    return Level((order,), tuple((sine(low), sine(high)) for low, high in regions), lowest)


def _masked(order: int, mask: Mask, lowest: bool) -> Level:
    # A range for each straight piece, since no parabola fits across a step.
    pieces = [(first[0], last[0]) for first, last in pairwise(mask)]
    return replace(_over(order, pieces, lowest), mask=mask)


class Translation:
    """The terms of one brief.

    Unwanted harmonics count up to order `band`. With `roomy`, beams may be as wide as allowed.
    """

    def __init__(self, brief: Brief, variables: Variables, band: int, roomy: bool = False) -> None:
        self._brief, self._variables, self._band, self._roomy = brief, variables, band, roomy
        design = self._design = brief.design
        self._stated, self._assumed = design.goals, brief.assumed
        found = reference(design)
        # Whatever the design was, on/off pulses give it a carrier.
        self._main = found.order if found and not variables.base.pulses.on_off.all() else 0
        self._resolution = beam_resolution(design.array)
        self._main_is_fixed = self._main == 0 and variables.keeps_carrier
        #: The level that SBLs are against: a probe, or a constant where the carrier cannot change.
        self._peak: tuple[Level | None, float] = (self._top(self._main), 0.0)
        if self._main_is_fixed and found:
            self._peak = (None, -10 * math.log10(found.peak_power))
        element = design.element
        self._gain_offset_db = 10 * math.log10(declared_excess(element) / element_power(element))

    def _goal_on(self, order: int) -> BeamGoal | None:
        return self._stated.beam_on(order) or self._assumed.beam_on(order)

    def _top(self, order: int) -> Level:
        goal = self._goal_on(order)
        if goal is not None and goal.shape == "sum":
            return at(order, sine(goal.directions_deg[0]))
        return Level((order,)) if goal is None else _over(order, goal.main_regions)

    @property
    def nulls(self) -> list[NullGoal]:
        """Every null that the variables can affect."""
        depth = self._stated.jammer_null_db
        # What makes a jammer harmless moves a little with the gain.
        spare_db = 0.5 if depth == HARMLESS else 0.0
        on_jammers = [
            null.replace(depth_db=max(null.depth_db - spare_db, -300), harmonic=self._main)
            for null in jammer_nulls(self._design, depth)
            if null.depth_db < 0
        ]
        nulls = (*self._stated.nulls, *on_jammers, *self._assumed.nulls)
        return [null for null in nulls if null.harmonic or not self._main_is_fixed]

    def limits(self) -> list[Term]:
        terms = [term for goals in (self._stated, self._assumed) for term in self._of(goals)]
        terms += map(self._null, self.nulls)
        weights = self._brief.weights
        return [replace(t, weight=weights.get(t.name, 1.0)) for t in dict.fromkeys(terms)]

    def objectives(self) -> list[Term]:
        objective, useful = self._brief.objective, useful_orders(self._design)
        # About the level that one switched element leaves; lower means that nothing is switched.
        floor_db = -20 * math.log10(math.pi * self._design.elements) - 6
        sidebands = Term("SBL", self._sidebands(self._brief.harmonics), *self._peak, objective=1.0)
        if self._main_is_fixed:
            return [sidebands]
        if objective == "sidebands":
            return [replace(sidebands, floor_db=floor_db), beam_terms.loss_term(useful, _TIE_BREAK)]
        # Where no sideband is wanted, nothing else would settle the delays.
        lesser = _TIE_BREAK if objective == "useful-power" else _SLIGHT
        ties = [replace(sidebands, objective=lesser, floor_db=floor_db)] * (useful == (0,))
        if objective == "useful-power":
            return [beam_terms.loss_term(useful, 1.0), *ties]
        weakest = self._weakest(list(self._stated.beams) or [self._main_goal])
        gain = Term("gain", weakest, Supply(), self._gain_offset_db, objective=-1.0)
        return [gain, beam_terms.loss_term(useful, _SLIGHT), *ties]

    def gain_objective(self, order: int, weight: float) -> Term:
        return Term(f"gain h={order}", self._top(order), Supply(), self._gain_offset_db, -weight)

    def _sidebands(self, harmonics: tuple[int, ...] | None) -> Level:
        spared = {self._main, *(() if harmonics else useful_orders(self._design))}
        orders = [h for h in harmonics or range(1, self._band + 1) if h not in spared]
        mirrored = self._variables.mirrored
        others = [-h for h in harmonics or range(1, self._band + 1) if -h not in spared]
        return Level((*orders, *(h for h in others if not (mirrored and -h in orders))))

    @property
    def _main_goal(self) -> BeamGoal:
        return self._goal_on(self._main) or described(self._design, self._main)

    def _of(self, goals: Goals) -> list[Term]:
        terms = []
        for goal in goals.beams:
            if goal.harmonic or not self._main_is_fixed:
                terms += self._shape(goal) + self._size(goal)
            if goal.min_gain_dbi is not None:
                terms += self._gain(goal, goal.min_gain_dbi)
        if goals.sll_db is not None and not self._main_is_fixed:
            outside = self._outside(self._main_goal, goals.sll_db, bounded=False)
            terms.append(Term("SLL", outside, self._top(self._main), limit_db=goals.sll_db))
        if goals.hpbw_deg is not None and not self._main_is_fixed:
            terms.append(self._width(self._main_goal, goals.hpbw_deg))
        for goal in () if goals.min_gain_dbi is None else goals.beams or [self._main_goal]:
            terms += self._gain(goal, goals.min_gain_dbi)
        if goals.max_loss_percent is not None:
            terms.append(
                beam_terms.loss_term(useful_orders(self._design), 0, goals.max_loss_percent)
            )
        if (
            goals.jammer_null_db is not None
            and self._design.scenario.jammers
            and not self._main_is_fixed
        ):
            signal = at(self._main, sine(self._design.scenario.signal.angle_deg))
            terms.append(_within("signal", self._top(self._main), signal, -SIGNAL_IN_BEAM_DB))
        caps = [(None, goals.other_sbl_db), *(((h,), limit) for h, limit in goals.sbl_db)]
        return terms + [
            Term("SBL", self._sidebands(orders), *self._peak, limit_db=limit)
            for orders, limit in caps
            if limit is not None
        ]

    def _shape(self, goal: BeamGoal) -> list[Term]:
        order, name = goal.harmonic, f"h={goal.harmonic}"
        regions, centre = goal.main_regions, goal.directions_deg[0]
        top = _over(order, regions)
        if goal.shape == "flat":
            flat = _over(order, goal.around(goal.flat_half_width_deg), lowest=True)
            return [_within(f"ripple {name}", top, flat, goal.ripple_db)]
        if goal.shape == "difference":
            halves = [
                _over(order, [half]) for half in pairwise((regions[0][0], centre, regions[0][1]))
            ]
            null = Term(f"null {name}", at(order, sine(centre)), top, limit_db=goal.null_db)
            return [
                null,
                *(_within(f"ripple {name}", top, half, goal.ripple_db) for half in halves),
            ]
        if goal.shape == "mask":
            anchor, terms = at(order, sine(centre)), []
            if goal.upper:
                terms.append(
                    _within(f"upper mask {name}", _masked(order, goal.upper, False), anchor, 0)
                )
            if goal.lower:
                terms.append(
                    _within(f"lower mask {name}", anchor, _masked(order, goal.lower, True), 0)
                )
            return terms
        # A peak lies within half this step of a direction that is higher than both its neighbours.
        step = pointing_tolerance(self._design.array, goal) * (1.0 if order else 1.8)
        terms = []
        for direction, region in zip(map(sine, goal.directions_deg), regions, strict=True):
            aim = at(order, direction)
            beside = [u for u in (direction - step, direction + step) if abs(u) <= 1]
            terms += [
                _within(f"direction {name}", at(order, *beside), aim, 0.0),
                _within(f"direction {name}", _over(order, [region]), aim, _ON_TARGET_DB),
            ]
            if goal.shape == "multi":
                terms.append(_within(f"ripple {name}", top, aim, goal.ripple_db))
        return terms

    def _size(self, goal: BeamGoal) -> list[Term]:
        order, terms = goal.harmonic, []
        if goal.sll_db is not None:
            outside = self._outside(goal, goal.sll_db, bounded=True)
            terms.append(Term(f"SLL h={order}", outside, self._top(order), limit_db=goal.sll_db))
        if goal.hpbw_deg is not None:
            terms.append(self._width(goal, goal.hpbw_deg))
        if goal.fnbw_deg is not None:
            terms += self._first_nulls(goal, goal.fnbw_deg)
        if goal.level_db is not None and order != self._main:
            peak, offset_db = self._peak
            terms.append(
                _within(f"level h={order}", peak, self._top(order), -goal.level_db, -offset_db)
            )
        return terms

    def _width(self, goal: BeamGoal, hpbw_deg: float) -> Term:
        peak = sine(goal.directions_deg[0])
        if goal.shape == "difference":
            peak = self._strong_points(goal)[-1]
        return beam_terms.beamwidth_term(goal.harmonic, peak, hpbw_deg)

    def _first_nulls(self, goal: BeamGoal, fnbw_deg: float) -> list[Term]:
        """A minimum lies inside each edge if the pattern is lower somewhere just short of it."""
        order, terms = goal.harmonic, []
        for centre in map(sine, goal.directions_deg):
            reach = beam_terms.half_width(centre, fnbw_deg)
            for edge in (side * reach for side in (-1, 1) if abs(centre + side * reach) < 1):
                inner, outer = sorted(centre + share * edge for share in (0.6, 0.98))
                dip = Level((order,), ((inner, outer),), lowest=True)
                terms.append(_within(f"first nulls h={order}", dip, at(order, centre + edge), 0.0))
        return terms

    def _strong_points(self, goal: BeamGoal) -> list[float]:
        """Where a beam's gain counts."""
        centres = [sine(angle) for angle in goal.directions_deg]
        if goal.shape != "difference":
            return centres
        if self._stated.beam_on(goal.harmonic) is None:
            return sorted(
                lobe.sine for lobe in harmonic_lobes(self._design, goal.harmonic).main_beams
            )
        offset = min(0.8 * self._resolution, 0.5 * math.radians(goal.half_width_deg))
        return [max(centres[0] - offset, -1.0), min(centres[0] + offset, 1.0)]

    def _weakest(self, goals: list[BeamGoal]) -> Level:
        points = [(goal.harmonic, (u, u)) for goal in goals for u in self._strong_points(goal)]
        orders, ranges = zip(*points, strict=True)
        return Level(orders, ranges, lowest=True, paired=True)

    def _gain(self, goal: BeamGoal, least_dbi: float) -> list[Term]:
        weakest = self._weakest([goal])
        if goal.shape == "difference":
            # Its lobes may move, and the lesser is within the ripple of the greater.
            weakest, least_dbi = self._top(goal.harmonic), least_dbi + goal.ripple_db
        term = Term(f"gain h={goal.harmonic}", Supply(), weakest, -self._gain_offset_db)
        return [replace(term, limit_db=-least_dbi, scale_db=_SHAPE_SCALE_DB)]

    def _null(self, null: NullGoal) -> Term:
        order, limit_db = null.harmonic, max(null.depth_db, DEEPEST_NULL_DB)
        name = f"null {null.angle_deg:g}°"
        term = Term(name, at(order, sine(null.angle_deg)), self._top(order), limit_db=limit_db)
        if limit_db > -_NULL_PIVOT_DB:
            return term
        return replace(term, pivot_db=limit_db + _NULL_PIVOT_DB, scale_db=_NULL_SCALE_DB)

    def _reach(self, goal: BeamGoal, sll_db: float) -> float:
        """How far past its top a beam may extend before it counts as a sidelobe."""
        design, order = self._design, goal.harmonic
        widths = [
            each.hpbw_deg
            for goals in (self._stated, self._assumed)
            if (each := goals.beam_on(order))
        ]
        widths.append(self._stated.hpbw_deg if order == self._main else None)
        hpbw_deg = min(filter(None, widths), default=None)
        if hpbw_deg is not None and goal.shape == "sum":
            # A beam with these sidelobes has reached its null by about this many half-widths.
            ratio = (2.3 - sll_db / 40) * (1.5 if self._roomy else 1)
            half = beam_terms.half_width(sine(goal.directions_deg[0]), hpbw_deg)
            return max(beam_terms.chebyshev_null(design, sll_db), ratio * half)
        # The harmonics share their durations, so the deepest taper widens them all.
        deepest = min(sll_db, *(each.sll_db or 0.0 for each in (goal, *self._stated.beams)))
        narrow = _FLAT_TOP_REACH if goal.shape == "flat" else _NARROW_REACH
        return beam_terms.chebyshev_null(design, deepest) * (_WIDE_REACH if self._roomy else narrow)

    def _outside(self, goal: BeamGoal, sll_db: float, bounded: bool) -> Level:
        """The sidelobes: all beyond the beams' feet and, if `bounded`, beyond the main regions."""
        regions = [(sine(low), sine(high)) for low, high in goal.main_regions]
        tops = [(u, u) for u in map(sine, goal.directions_deg)]
        if goal.shape == "difference":
            tops = [(tops[0][0] - 0.3 * self._resolution, tops[0][0] + 0.3 * self._resolution)]
        elif goal.shape == "flat":
            tops = [(sine(low), sine(high)) for low, high in goal.around(goal.flat_half_width_deg)]
        elif goal.shape == "mask":
            tops = regions
        reach = self._reach(goal, sll_db)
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
