"""What a beam's goal means, as terms of the cost. A direction is its place u + jv."""

import math

import numpy as np

from ...analysis.scanning import harmonic_lobes
from ...analysis.verdict import pointing_tolerance
from ...geometry.of_design import domain_of
from ...geometry.probes import Area, Masked, Peak, Spots
from ...model.beam_goal import BeamGoal
from ...model.design import Design
from ...model.direction import turn
from ..shaping.terms import Term

#: A ripple or a level is judged as an SLL of this size would be, not against its own small limit.
SHAPE_SCALE_DB = 10.0
# No point of a main region may be this far above the beam's own direction.
_ON_TARGET_DB = 0.25
_HALF_POWER_DB = 10 * math.log10(0.5)
# Near half power, a beam 1% too wide is this many hundredths of a dB too high.
_DB_PER_RELATIVE_WIDTH = 6.3
_POINTS_OF_A_DIP = 9


def no_higher(
    name: str, upper: Peak | None, lower: Peak | None, limit_db: float, offset_db: float = 0.0
) -> Term:
    return Term(name, upper, lower, offset_db, limit_db=limit_db, scale_db=SHAPE_SCALE_DB)


def at(order: int, *places: complex) -> Spots:
    """A pattern's level in one direction, or the highest of several."""
    return Spots((order,), places)


def top_of(goal: BeamGoal) -> Peak:
    """What a beam's levels are measured against."""
    order = goal.harmonic
    if goal.shape == "sum":
        return at(order, goal.directions[0].uv)
    if goal.has_cones:
        return Area((order,), tuple(goal.cones(goal.half_width_deg)))
    level_line = tuple((angle, 0.0) for angle in goal.main_regions[0])
    return Masked((order,), level_line, goal.cut_deg or 0.0)


def shape_terms(design: Design, goal: BeamGoal) -> list[Term]:
    """The terms that keep a beam in its place and of its shape."""
    order, name, top = goal.harmonic, f"h={goal.harmonic}", top_of(goal)
    ripple_db = goal.ripple_db or 0.0
    if goal.shape == "mask":
        return _mask_terms(goal)
    if goal.shape == "flat":
        lowest = Area((order,), tuple(goal.cones(goal.flat_deg)), lowest=True)
        return [no_higher(f"ripple {name}", top, lowest, ripple_db)]
    if goal.shape == "difference":
        halves = [Area((order,), (half,)) for half in goal.halves]
        return [
            Term(f"null {name}", at(order, goal.directions[0].uv), top, limit_db=goal.null_db),
            *(no_higher(f"ripple {name}", top, half, ripple_db) for half in halves),
        ]
    # A peak lies within half this step of a direction that is higher than its neighbours.
    step = pointing_tolerance(design, goal) * (1.0 if order else 1.8)
    terms = []
    for direction, cone in zip(goal.directions, goal.cones(goal.half_width_deg), strict=True):
        aim, beside = at(order, direction.uv), domain_of(design).neighbours(direction.uv, step)
        terms += [
            no_higher(f"direction {name}", at(order, *beside), aim, 0.0),
            no_higher(f"direction {name}", Area((order,), (cone,)), aim, _ON_TARGET_DB),
        ]
        if goal.shape == "multi":
            terms.append(no_higher(f"ripple {name}", top, aim, ripple_db))
    return terms


def _mask_terms(goal: BeamGoal) -> list[Term]:
    order, phi_deg, terms = goal.harmonic, goal.cut_deg or 0.0, []
    anchor = at(order, goal.directions[0].uv)
    if goal.upper:
        highest = Masked((order,), goal.upper, phi_deg)
        terms.append(no_higher(f"upper mask h={order}", highest, anchor, 0))
    if goal.lower:
        lowest = Masked((order,), goal.lower, phi_deg, lowest=True)
        terms.append(no_higher(f"lower mask h={order}", anchor, lowest, 0))
    return terms


def beamwidth_term(
    design: Design, order: int, peak: complex, hpbw_deg: float, weight: float = 1.0
) -> Term:
    """A pattern must be under half power at the edges of the allowed beamwidth."""
    edges = [peak + step for step in domain_of(design).edges(peak, hpbw_deg)]
    return Term(
        f"beamwidth h={order}" if order else "beamwidth",
        at(order, *edges),
        at(order, peak),
        limit_db=_HALF_POWER_DB,
        weight=weight,
        scale_db=_DB_PER_RELATIVE_WIDTH,
    )


def first_null_terms(design: Design, goal: BeamGoal, fnbw_deg: float) -> list[Term]:
    """A minimum lies inside each edge if the pattern is lower somewhere just short of it."""
    order, terms = goal.harmonic, []
    for centre in (direction.uv for direction in goal.directions):
        for step in domain_of(design).edges(centre, fnbw_deg):
            inside = centre + step * np.linspace(0.6, 0.98, _POINTS_OF_A_DIP)
            dip = Spots((order,), tuple(inside.tolist()), lowest=True)
            terms.append(no_higher(f"first nulls h={order}", dip, at(order, centre + step), 0.0))
    return terms


def strong_points(design: Design, goal: BeamGoal) -> list[complex]:
    """Where a beam's gain counts."""
    centres = [direction.uv for direction in goal.directions]
    if goal.shape != "difference":
        return centres
    if design.goals.beam_on(goal.harmonic) is None:
        lobes = harmonic_lobes(design, goal.harmonic).main_beams
        return sorted((lobe.uv for lobe in lobes), key=lambda uv: uv.real)
    offset = min(0.8 * domain_of(design).resolution, 0.5 * math.radians(goal.half_width_deg))
    sides = (centres[0] + side * offset * turn(goal.cut_deg or 0.0) for side in (-1, 1))
    return [uv / max(abs(uv), 1.0) for uv in sides]


def weakest_of(design: Design, goals: list[BeamGoal]) -> Spots:
    """The lowest of the beams' strong points."""
    points = [(goal.harmonic, uv) for goal in goals for uv in strong_points(design, goal)]
    orders, places = zip(*points, strict=True)
    return Spots(orders, places, lowest=True, paired=True)
