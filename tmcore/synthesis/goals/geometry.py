"""What a beam's goal means in directions. A line and a plane each have their own way."""

import math
from abc import ABC, abstractmethod

from ...analysis.resolution import beam_resolution
from ...analysis.scanning import harmonic_lobes
from ...analysis.verdict import pointing_tolerance
from ...model.beam_goal import BeamGoal
from ...model.design import Design
from ...model.direction import turn
from ..shaping.beam_terms import beamwidth_term
from ..shaping.terms import Peak, Term

#: A ripple or a level is judged as an SLL of this size would be, not against its own small limit.
SHAPE_SCALE_DB = 10.0
# No point of a main region may be this far above the beam's own direction.
_ON_TARGET_DB = 0.25


def no_higher(
    name: str, upper: Peak | None, lower: Peak | None, limit_db: float, offset_db: float = 0.0
) -> Term:
    return Term(name, upper, lower, offset_db, limit_db=limit_db, scale_db=SHAPE_SCALE_DB)


class Geometry(ABC):
    """A direction is its u + jv here, which on a line is sin θ."""

    def __init__(self, design: Design) -> None:
        self.design, self.resolution = design, beam_resolution(design.array)

    @abstractmethod
    def at(self, order: int, *places: complex) -> Peak:
        """A pattern's level in one direction, or the highest of several."""

    @abstractmethod
    def least(self, points: list[tuple[int, complex]]) -> Peak:
        """The lowest of some harmonics, each in its own direction."""

    @abstractmethod
    def regions(self, goal: BeamGoal, only: int | None = None) -> Peak:
        """The highest point of the main regions, or of one."""

    @abstractmethod
    def flat_top(self, goal: BeamGoal) -> Peak:
        """Its lowest point."""

    @abstractmethod
    def halves(self, goal: BeamGoal) -> list[Peak]:
        """The highest point on each side of a difference pattern's null."""

    @abstractmethod
    def edges(self, peak: complex, width_deg: float) -> list[complex]:
        """The steps from a peak to the visible edges of a beam this wide."""

    @abstractmethod
    def neighbours(self, place: complex, step: float) -> list[complex]:
        """The visible directions this near."""

    @abstractmethod
    def dip(self, order: int, start: complex, end: complex) -> Peak:
        """The lowest point between two directions."""

    @abstractmethod
    def sidelobes(self, goal: BeamGoal, reach: float, bounded: bool) -> Peak:
        """All beyond the beams' feet and, if `bounded`, beyond the main regions.

        A beam may spread by `reach` at most, or an optimiser would hide a sidelobe as a shoulder.
        """

    @abstractmethod
    def beyond(self, order: int, peaks: list[complex], reach: float) -> Peak:
        """The same for beams that have no goal."""

    def masks(self, goal: BeamGoal) -> list[Term]:
        return []

    def top(self, goal: BeamGoal) -> Peak:
        is_sum = goal.shape == "sum"
        return self.at(goal.harmonic, goal.directions[0].uv) if is_sum else self.regions(goal)

    def shape(self, goal: BeamGoal) -> list[Term]:
        order, name, top = goal.harmonic, f"h={goal.harmonic}", self.regions(goal)
        if goal.shape == "flat":
            return [no_higher(f"ripple {name}", top, self.flat_top(goal), goal.ripple_db)]
        if goal.shape == "difference":
            centre = self.at(order, goal.directions[0].uv)
            return [
                Term(f"null {name}", centre, top, limit_db=goal.null_db),
                *(
                    no_higher(f"ripple {name}", top, half, goal.ripple_db)
                    for half in self.halves(goal)
                ),
            ]
        if goal.shape == "mask":
            return self.masks(goal)
        # A peak lies within half this step of a direction that is higher than its neighbours.
        step = pointing_tolerance(self.design.array, goal) * (1.0 if order else 1.8)
        terms = []
        for index, direction in enumerate(goal.directions):
            aim, beside = self.at(order, direction.uv), self.neighbours(direction.uv, step)
            terms += [
                no_higher(f"direction {name}", self.at(order, *beside), aim, 0.0),
                no_higher(f"direction {name}", self.regions(goal, index), aim, _ON_TARGET_DB),
            ]
            if goal.shape == "multi":
                terms.append(no_higher(f"ripple {name}", top, aim, goal.ripple_db))
        return terms

    def width(self, order: int, peak: complex, hpbw_deg: float, weight: float = 1.0) -> Term:
        edges = self.at(order, *(peak + step for step in self.edges(peak, hpbw_deg)))
        return beamwidth_term(order, edges, self.at(order, peak), weight)

    def first_nulls(self, goal: BeamGoal, fnbw_deg: float) -> list[Term]:
        """A minimum lies inside each edge if the pattern is lower somewhere just short of it."""
        order = goal.harmonic
        return [
            no_higher(
                f"first nulls h={order}",
                self.dip(order, centre + 0.6 * step, centre + 0.98 * step),
                self.at(order, centre + step),
                0.0,
            )
            for centre in (direction.uv for direction in goal.directions)
            for step in self.edges(centre, fnbw_deg)
        ]

    def strong_points(self, goal: BeamGoal) -> list[complex]:
        """Where a beam's gain counts."""
        centres = [direction.uv for direction in goal.directions]
        if goal.shape != "difference":
            return centres
        if self.design.goals.beam_on(goal.harmonic) is None:
            lobes = harmonic_lobes(self.design, goal.harmonic).main_beams
            return sorted((lobe.uv for lobe in lobes), key=lambda uv: uv.real)
        offset = min(0.8 * self.resolution, 0.5 * math.radians(goal.half_width_deg))
        sides = (centres[0] + side * offset * turn(goal.phi_deg) for side in (-1, 1))
        return [uv / max(abs(uv), 1.0) for uv in sides]

    def weakest(self, goals: list[BeamGoal]) -> Peak:
        return self.least(
            [(goal.harmonic, uv) for goal in goals for uv in self.strong_points(goal)]
        )
