"""The limits that a method sets itself, so as not to ruin what a design already does."""

import math
from typing import NamedTuple

from ...analysis.comparison import wanted_sidebands
from ...analysis.goal_report import decibels
from ...analysis.interference import null_depths_db
from ...analysis.masks import beam_report
from ...analysis.metrics import Beam, beam
from ...analysis.port_waves import reflects
from ...analysis.reference import received_order, reference, reference_harmonic
from ...analysis.scanning import harmonic_lobes
from ...analysis.verdict import beam_rows, jammer_nulls, requirements
from ...geometry.of_design import domain_of
from ...limits import RIVAL_DB
from ...model.beam_goal import BeamGoal
from ...model.design import Design
from ...model.direction import Direction, sine
from ...model.goals import Goals, NullGoal
from .description import described


class Slack(NamedTuple):
    """What a beam may give up."""

    wider: float = 1.0
    weaker_db: float = 0.0
    higher_sll_db: float = 0.0


SMALL, _FOR_SHIFTS = Slack(1.1, 0.5), Slack(1.05, 0.5)
#: For a new taper, and for other goals that the design does not meet yet.
TAPERING, GENEROUS = Slack(1.1, 1.5), Slack(1.25, 3.0)

_UNIFORM_SLL_DB, _TAPERED_BELOW_DB, _DEEPEST_KEPT_SLL_DB = -13.26, -15.0, -60.0
# The ceiling for a pattern that has no sidelobe yet.
_FIRST_SIDELOBE_DB = -30.0
# A jammer counts as nulled at this level, and 10 dB under the noise it no longer matters.
_NULLED_DB, _UNDER_NOISE_DB = -45.0, 10.0
# With no floor, the most useful power is won by switching a wanted sideband off.
_WEAKEST_BEAM_DB = -20.0
_MOST_KEPT_SIDEBANDS = 6


def _taper_cost(from_db: float | None, to_db: float | None) -> Slack:
    """About what a smooth taper in the durations costs, from one SLL to a lower one."""
    first, last = (max(_UNIFORM_SLL_DB - (level or 0.0), 0.0) for level in (from_db, to_db))
    last = max(first, last)
    width = (1 + 0.0165 * last) / (1 + 0.0165 * first)
    return Slack(width, 20 * math.log10((1 + 0.03 * last) / (1 + 0.03 * first)))


def _kept_sll_db(level_db: float, slack: Slack) -> float | None:
    """A tapered pattern keeps its SLL. An untapered one never asked for any, and may lose 1 dB."""
    level = max(level_db, _DEEPEST_KEPT_SLL_DB)
    level += max(slack.higher_sll_db, 1.0 if level > _TAPERED_BELOW_DB else 0.0)
    return math.ceil(100 * level - 1e-3) / 100 if level < 0 else None


def _widest_and_weakest(
    figures: Beam, gain_dbi: float, asked: tuple[float | None, float | None], slack: Slack
) -> tuple[float, float]:
    """The widest and weakest that a beam may become, given the SLL and the width asked of it."""
    sll_db, hpbw_deg = asked
    cost, width = _taper_cost(figures.sll_db, sll_db), figures.widest_deg or 180.0
    # A planar array pays along each of its axes.
    axes = len(list(filter(None, (figures.hpbw_deg, figures.hpbw_y_deg)))) or 1
    if cost.weaker_db > 0.01:
        slack = max(slack, TAPERING)
    # Switching the outer elements off, to widen a beam, loses both their area and their feed.
    widening_db = 20 * math.log10((hpbw_deg or width) / width)
    weakest = gain_dbi - axes * max(cost.weaker_db, widening_db) - slack.weaker_db
    return width * cost.wider * slack.wider, weakest


def _held(design: Design, goal: BeamGoal, slack: Slack, all_on: Design | None) -> BeamGoal:
    """A goal that the design meets, with a limit on each figure that nothing stated covers.

    `all_on` is the same array unswitched. What a taper would cost that is allowed too, so that the
    limits depend little on where a run begins and repeated runs do not wear the beam down.
    """
    goals, order, found = design.goals, goal.harmonic, reference(design)
    is_main = found is not None and order == found.order
    figures = beam(design, order)
    limits = (goal.sll_db, goals.sll_db if is_main else None)
    # To ask that no lobe rivals the beam is not to give its sidelobes up.
    stated_sll = [limit for limit in limits if limit is not None and limit != RIVAL_DB]
    if not stated_sll and goal.shape != "mask":
        measured_db = beam_report(design, goal.replace(sll_db=0.0)).sll_db
        if figures.sll_db is None:
            measured_db = max(measured_db or _FIRST_SIDELOBE_DB, _FIRST_SIDELOBE_DB)
        goal = goal.replace(sll_db=_kept_sll_db(measured_db or 0.0, slack))
    hpbw_deg = goal.hpbw_deg or (goals.hpbw_deg if is_main else None)
    asked = (min(stated_sll, default=goal.sll_db), hpbw_deg)
    widest, weakest = _widest_and_weakest(figures, beam_report(design, goal).gain_dbi, asked, slack)
    if all_on is not None and (plain := beam(all_on, 0)).gain_dbi is not None and plain.widest_deg:
        wide, weak = _widest_and_weakest(plain, plain.gain_dbi or 0.0, asked, TAPERING)
        widest, weakest = max(widest, wide), min(weakest, weak)
    if hpbw_deg is None and goal.shape == "sum" and figures.widest_deg and widest < 180:
        goal = goal.replace(hpbw_deg=math.ceil(100 * widest) / 100)
    covered = goals.min_gain_dbi is not None and (goals.beam_on(order) if goals.beams else is_main)
    if goal.min_gain_dbi is None and not covered:
        goal = goal.replace(min_gain_dbi=max(math.floor(100 * weakest) / 100, -300.0))
    return goal


def _alive(design: Design, goal: BeamGoal) -> BeamGoal:
    """A floor on a sideband's level, which falls with its order and the lobes that it covers."""
    limited = (goal.level_db, goal.min_gain_dbi, design.goals.min_gain_dbi)
    if goal.harmonic == 0 or any(limit is not None for limit in limited):
        return goal
    lobes = float(len(goal.directions_deg))
    if goal.shape in ("flat", "mask"):
        ((low, high),) = goal.around(goal.flat_deg) if goal.flat_deg else goal.main_regions
        lobes = max(1.0, design.array.aperture * (sine(high) - sine(low)))
        if goal.flat_deg:
            lobes **= domain_of(design).dimensions
    level = _WEAKEST_BEAM_DB - 10 * math.log10(lobes * goal.harmonic**2)
    return goal.replace(level_db=max(round(level, 1), -100.0))


def _is_formed(design: Design, goal: BeamGoal) -> bool:
    """Whether the beam is there already, whatever its sidelobes and its strength."""
    bare = goal.replace(sll_db=None, level_db=None, hpbw_deg=None, fnbw_deg=None, min_gain_dbi=None)
    if not all(row.met for row in beam_rows(design, bare)):
        return False
    return beam_report(design, goal).level_db > (beam(design, goal.harmonic).level_db or 0.0) - 1


def _kept_nulls(design: Design) -> list[NullGoal]:
    """Jammers that are nulled stay so, as deeply as now or until they are lost in the noise."""
    order, scenario, kept = received_order(design), design.scenario, []
    peak_db = decibels(harmonic_lobes(design, order).peak.power)
    stated = [null.depth_db for null in jammer_nulls(design, design.goals.jammer_null_db)]
    for index, (jammer, depth) in enumerate(
        zip(scenario.jammers, null_depths_db(design), strict=True)
    ):
        lost = scenario.noise_db - _UNDER_NOISE_DB - jammer.power_db - peak_db
        limit = round(max((depth or 0.0) + 1, lost), 1)
        if (depth or 0.0) < _NULLED_DB and limit < (stated[index] - 3 if stated else -3):
            kept.append(NullGoal(jammer.angle_deg, limit, order, jammer.phi_deg))
    # Of two jammers in one direction, the stronger decides.
    deepest = {null.direction: null for null in sorted(kept, key=lambda null: -null.depth_db)}
    return list(deepest.values())


def assume(
    design: Design,
    *,
    main: bool = True,
    hold_stated: bool = True,
    slack: Slack | None = None,
    near: Direction | None = None,
    nulls: bool = True,
) -> Goals:
    """Limits that keep each useful beam of `design` about as it is, and its jammers nulled.

    Without `main`, the method cannot change the main pattern. Without `hold_stated`, beams that
    have a goal are free to change within it. `slack` replaces what a beam may give up.
    """
    goals, found = design.goals, reference(design)
    if found is None:
        return Goals([_alive(design, goal) for goal in goals.beams])
    tapering = ("sll_db", "hpbw_deg", "sbl_db", "other_sbl_db", "min_gain_dbi")
    unmet = any(
        not row.met and row.source[0] not in tapering for row in requirements(design, goals)
    )
    all_on = design.replace(pulses=None, hardware=None)
    beams = []
    sidebands = wanted_sidebands(design)[:_MOST_KEPT_SIDEBANDS]
    for order in [found.order, *sidebands] if main else sidebands:
        stated, is_main = goals.beam_on(order), order == found.order
        measured = all_on if is_main and harmonic_lobes(design, order).is_flat else design
        if stated is not None and not (hold_stated and _is_formed(design, stated)):
            beams.append(_alive(design, stated))
        elif beam(measured, order).peak_deg is not None:
            goal = stated or described(measured, order, near if is_main else None)
            is_plain = is_main and design.pulses.counts.max() == 1 and not sidebands
            own = Slack() if is_plain else SMALL
            given = slack or (GENEROUS if unmet and main else own)
            beams.append(_held(measured, goal, given, all_on if order == 0 and not slack else None))
    return Goals(beams, nulls=_kept_nulls(design) if main and nulls else ())


def assume_for_shifts(design: Design) -> Goals:
    """For a method that keeps the on-times. Those fix the carrier, unless the switches reflect."""
    if reflects(design):
        return assume(design, slack=_FOR_SHIFTS)
    return assume(design, main=bool(reference_harmonic(design)))
