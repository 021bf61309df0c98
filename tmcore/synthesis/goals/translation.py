"""Goals, as the terms of a shaping problem."""

import math
from collections.abc import Iterable
from dataclasses import replace

from ...analysis.reasons import is_aimed_elsewhere
from ...analysis.reference import reference, useful_orders
from ...analysis.verdict import SIGNAL_IN_BEAM_DB, jammer_nulls
from ...geometry.domain import half_width
from ...geometry.of_design import domain_of
from ...geometry.probes import Everywhere, Peak
from ...model.beam_goal import BeamGoal
from ...model.direction import sine
from ...model.goals import HARMLESS, Goals, NullGoal
from ..shaping.terms import Supply, Term, loss_term
from ..shaping.variables import Variables
from .beam_terms import (
    SHAPE_SCALE_DB,
    at,
    beamwidth_term,
    first_null_terms,
    no_higher,
    shape_terms,
    strong_points,
    top_of,
    weakest_of,
)
from .description import described
from .specification import Specification

#: A descent takes a null this deep, and Newton's method the rest of the way.
DEEPEST_NULL_DB = -80.0
_NULL_PIVOT_DB, _NULL_SCALE_DB = 35.0, 25.0
# A beam may reach this many times as far as Chebyshev's, or it could hide a sidelobe as a shoulder.
_NARROW_REACH, _FLAT_TOP_REACH, _WIDE_REACH = 1.6, 1.25, 3.0
# A lesser objective only breaks near ties in the main one.
_TIE_BREAK, _SLIGHT = 0.1, 0.02
# Where assumed limits yield, a dB beyond one costs this many dB of the objective. A dB of gain is
# worth far more than a dB of the sidebands or of the loss.
_ASSUMED_PRICES = {"gain": 1.5, "useful-power": 4.0, "sidebands": 4.0}
# A beamwidth's term is the level at the beam's edge, which a tenth more width raises by 0.5 dB.
_WIDTH_PRICE_FACTOR = 3.0


class Translation:
    """The terms of one specification.

    Unwanted harmonics count up to order `band`. With `relaxed`, beams may be as wide as the stated
    goals allow, and assumed limits yield to those goals at a price.
    """

    def __init__(
        self, specification: Specification, variables: Variables, band: int, relaxed: bool = False
    ) -> None:
        self._specification, self._variables = specification, variables
        self._band, self._relaxed = band, relaxed
        design = self._design = specification.design
        self._stated, self._assumed = design.goals, specification.assumed
        found = reference(design)
        # Whatever the design was, on/off pulses give it a carrier.
        self._main = found.order if found and not variables.base.pulses.on_off.all() else 0
        tuned = design.scenario.harmonic
        self._received = self._main if tuned is None else tuned
        self._domain = domain_of(design)
        self._main_is_fixed = self._main == 0 and variables.keeps_carrier
        #: The level that SBLs are against: a probe, or a constant where the carrier cannot change.
        self._peak: tuple[Peak | None, float] = (self._top(self._main), 0.0)
        if self._main_is_fixed and found:
            self._peak = (None, -10 * math.log10(found.peak_power))
        self._gain_offset_db = 10 * math.log10(self._domain.manifold.declared_excess)

    def _can_change(self, order: int) -> bool:
        return order != 0 or not self._main_is_fixed

    def _goal_on(self, order: int) -> BeamGoal | None:
        return self._stated.beam_on(order) or self._assumed.beam_on(order)

    def _top(self, order: int) -> Peak:
        goal = self._goal_on(order)
        return Everywhere((order,)) if goal is None else top_of(goal)

    @property
    def nulls(self) -> list[NullGoal]:
        """Every null that the variables can affect."""
        return self._stated_nulls + self._movable(self._assumed.nulls)

    @property
    def _stated_nulls(self) -> list[NullGoal]:
        depth = self._stated.jammer_null_db
        # What makes a jammer harmless moves a little with the gain.
        spare_db = 0.5 if depth == HARMLESS else 0.0
        on_jammers = [
            null.replace(depth_db=max(null.depth_db - spare_db, -300), harmonic=self._received)
            for null in jammer_nulls(self._design, depth)
            if null.depth_db < 0
        ]
        return self._movable([*self._stated.nulls, *on_jammers])

    def _movable(self, nulls: Iterable[NullGoal]) -> list[NullGoal]:
        return [null for null in nulls if self._can_change(null.harmonic)]

    def limits(self) -> list[Term]:
        # The other terms measure a beam where it is, so it keeps its place and shape in any case.
        firm = [*self._shapes(self._stated), *self._levels(self._stated)]
        firm += [*self._shapes(self._assumed), *map(self._null, self._stated_nulls)]
        assumed = [
            *self._levels(self._assumed),
            *map(self._null, self._movable(self._assumed.nulls)),
        ]
        assumed = [term for term in assumed if term not in firm]
        if self._relaxed:
            price = _ASSUMED_PRICES[self._specification.objective]
            assumed = [
                term.priced(price * _WIDTH_PRICE_FACTOR if "beamwidth" in term.name else price)
                for term in assumed
            ]
        weights = self._specification.weights
        return [replace(t, weight=weights.get(t.name, 1.0)) for t in dict.fromkeys(firm + assumed)]

    def objectives(self) -> list[Term]:
        objective, useful = self._specification.objective, useful_orders(self._design)
        # About the level that one switched element leaves; lower means that nothing is switched.
        floor_db = -20 * math.log10(math.pi * self._design.elements) - 6
        sidebands = Term(
            "SBL", self._sidebands(self._specification.harmonics), *self._peak, objective=1.0
        )
        if self._main_is_fixed:
            return [sidebands]
        if objective == "sidebands":
            return [replace(sidebands, floor_db=floor_db), loss_term(useful, _TIE_BREAK)]
        # Where no sideband is wanted, nothing else would settle the delays.
        lesser = _TIE_BREAK if objective == "useful-power" else _SLIGHT
        ties = [replace(sidebands, objective=lesser, floor_db=floor_db)] if useful == (0,) else []
        if objective == "useful-power":
            return [loss_term(useful, 1.0), *ties]
        weakest = weakest_of(self._design, list(self._stated.beams) or [self._main_goal])
        gain = Term("gain", weakest, Supply(), self._gain_offset_db, objective=-1.0)
        return [gain, loss_term(useful, _SLIGHT), *ties]

    def gain_objective(self, order: int, weight: float) -> Term:
        return Term(f"gain h={order}", self._top(order), Supply(), self._gain_offset_db, -weight)

    def _sidebands(self, harmonics: tuple[int, ...] | None) -> Everywhere:
        spared = {self._main, *(() if harmonics else useful_orders(self._design))}
        chosen = harmonics or range(1, self._band + 1)
        upper = [h for h in chosen if h not in spared]
        mirrors = upper if self._variables.mirrored else []
        lower = [-h for h in chosen if -h not in spared and h not in mirrors]
        return Everywhere((*upper, *lower))

    @property
    def _main_goal(self) -> BeamGoal:
        return self._goal_on(self._main) or described(self._design, self._main)

    def _shapes(self, goals: Goals) -> list[Term]:
        movable = (goal for goal in goals.beams if self._can_change(goal.harmonic))
        return [term for goal in movable for term in shape_terms(self._design, goal)]

    def _levels(self, goals: Goals) -> list[Term]:
        terms = []
        for goal in goals.beams:
            if self._can_change(goal.harmonic):
                terms += self._size(goal)
            if goal.min_gain_dbi is not None:
                terms += self._gain(goal, goal.min_gain_dbi)
        if goals.sll_db is not None and not self._main_is_fixed:
            outside = self._outside(self._main_goal, goals.sll_db, bounded=False)
            terms.append(Term("SLL", outside, self._top(self._main), limit_db=goals.sll_db))
        if goals.hpbw_deg is not None and not self._main_is_fixed:
            terms.append(self._width(self._main_goal, goals.hpbw_deg))
        if goals.min_gain_dbi is not None:
            for goal in goals.beams or [self._main_goal]:
                terms += self._gain(goal, goals.min_gain_dbi)
        if goals.max_loss_percent is not None:
            terms.append(loss_term(useful_orders(self._design), 0, goals.max_loss_percent))
        if goals.jammer_null_db is not None and self._design.scenario.jammers:
            terms += self._signal()
        caps = [(None, goals.other_sbl_db), *(((h,), limit) for h, limit in goals.sbl_db)]
        return terms + [
            Term("SBL", self._sidebands(orders), *self._peak, limit_db=limit)
            for orders, limit in caps
            if limit is not None
        ]

    def _signal(self) -> list[Term]:
        """The signal stays in the beam, unless a goal holds that elsewhere."""
        order, place = self._received, self._design.scenario.signal.direction.uv
        if not self._can_change(order) or is_aimed_elsewhere(self._design, order):
            return []
        return [no_higher("signal", self._top(order), at(order, place), -SIGNAL_IN_BEAM_DB)]

    def _size(self, goal: BeamGoal) -> list[Term]:
        order, terms = goal.harmonic, []
        if goal.sll_db is not None:
            outside = self._outside(goal, goal.sll_db, bounded=True)
            terms.append(Term(f"SLL h={order}", outside, self._top(order), limit_db=goal.sll_db))
        if goal.hpbw_deg is not None:
            terms.append(self._width(goal, goal.hpbw_deg))
        if goal.fnbw_deg is not None:
            terms += first_null_terms(self._design, goal, goal.fnbw_deg)
        if goal.level_db is not None and order != self._main:
            peak, offset_db = self._peak
            terms.append(
                no_higher(f"level h={order}", peak, self._top(order), -goal.level_db, -offset_db)
            )
        return terms

    def _width(self, goal: BeamGoal, hpbw_deg: float) -> Term:
        peak = strong_points(self._design, goal)[-1 if goal.shape == "difference" else 0]
        return beamwidth_term(self._design, goal.harmonic, peak, hpbw_deg)

    def _gain(self, goal: BeamGoal, least_dbi: float) -> list[Term]:
        weakest: Peak = weakest_of(self._design, [goal])
        if goal.shape == "difference":
            # Its lobes may move, and the lesser is within the ripple of the greater.
            weakest, least_dbi = self._top(goal.harmonic), least_dbi + (goal.ripple_db or 0.0)
        term = Term(f"gain h={goal.harmonic}", Supply(), weakest, -self._gain_offset_db)
        return [replace(term, limit_db=-least_dbi, scale_db=SHAPE_SCALE_DB)]

    def _null(self, null: NullGoal) -> Term:
        order, limit_db = null.harmonic, max(null.depth_db, DEEPEST_NULL_DB)
        level = at(order, null.direction.uv)
        term = Term(f"null {null.direction}", level, self._top(order), limit_db=limit_db)
        term = replace(term, depth_db=null.depth_db)
        if limit_db > -_NULL_PIVOT_DB:
            return term
        return replace(term, pivot_db=limit_db + _NULL_PIVOT_DB, scale_db=_NULL_SCALE_DB)

    def _reach(self, goal: BeamGoal, sll_db: float) -> float:
        """How far past its top a beam may extend before it counts as a sidelobe."""
        order = goal.harmonic
        binding = [self._stated] if self._relaxed else [self._stated, self._assumed]
        widths = [each.hpbw_deg for goals in binding if (each := goals.beam_on(order))]
        widths.append(self._stated.hpbw_deg if order == self._main else None)
        hpbw_deg = min(filter(None, widths), default=None)
        if hpbw_deg is not None and goal.shape == "sum":
            # A beam with these sidelobes has reached its null by about this many half-widths.
            ratio = (2.3 - sll_db / 40) * (1.5 if self._relaxed else 1)
            half = half_width(sine(goal.directions_deg[0]), hpbw_deg)
            return max(self._domain.chebyshev_null(sll_db), ratio * half)
        # The harmonics share their durations, so the deepest taper widens them all.
        deepest = min(sll_db, *(each.sll_db or 0.0 for each in (goal, *self._stated.beams)))
        narrow = _FLAT_TOP_REACH if goal.shape == "flat" else _NARROW_REACH
        return self._domain.chebyshev_null(deepest) * (_WIDE_REACH if self._relaxed else narrow)

    def _outside(self, goal: BeamGoal, sll_db: float, bounded: bool) -> Peak:
        tops = strong_points(self._design, goal)
        return self._domain.sidelobes(goal, tops, self._reach(goal, sll_db), bounded)
