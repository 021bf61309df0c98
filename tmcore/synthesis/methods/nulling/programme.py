"""Nulls and sidelobe limits as a linear programme in the durations.

On switches that leak, a duration here is the `Request`'s level: the one that an ideal switch would
need for the same carrier.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from ....analysis.masks import beam_report
from ....analysis.scanning import harmonic_lobes
from ....cancel import Halt
from ....geometry.of_design import domain_of
from ....model.direction import Direction
from ....numpy_types import Bools, Complexes, Floats
from ....solvers.linear import LinearProgramme
from ...hardware.rounding import durations_for
from .request import Request

#: With sidelobe limits the programmes are dense, and beyond this size a descent is far quicker.
LARGEST_PROGRAMME = 128
_POINTS_PER_LOBE = 32
_NULL_MARGIN = 10 ** (-0.02 / 20)
_MOST_CUTTING_ROUNDS = 30
# Sidelobes over their limit are allowed, so that there is always an answer, but at this price.
_EXCESS_PRICE = 50.0
_POLYGON_SIDES = 12
# Moving an element that is always on or off costs a switch.
_STEADY_PRICE = 10.0
# Beyond the solver's tolerance a null may as well be exact.
_EXACT_BELOW_DB = -120.0


class Rows(NamedTuple):
    """Constraints on the durations τ: `low` ≤ `matrix`·τ ≤ `high`."""

    matrix: Floats
    low: float | Floats
    high: float | Floats


class CarrierModel:
    """The carrier's fields, scaled so that its peak is 1 with all elements on and in phase."""

    def __init__(self, request: Request) -> None:
        design = self.design = request.start
        (self.lower, self.upper), self.start = request.level_bounds, request.levels
        self.is_large = design.elements > LARGEST_PROGRAMME
        goal = request.specification.assumed.beam_on(0)
        self.aim = harmonic_lobes(design, 0).peak.uv
        if goal is not None and goal.shape == "sum":
            self.aim = beam_report(design, goal).directions[0].uv
        self.domain, self._weights = domain_of(design), design.array.weights
        self.scale = max(float(np.abs(self.fields(self.aim)).sum()), 1e-300)
        self._weights = self._weights / self.scale
        #: The field at the beam's peak is `main`·τ, and was `quiescent` at the start.
        self.main = self.in_phase(self.aim)
        self.quiescent = float(np.sum(self.main * self.start))
        self.mesh = self.domain.mesh(_POINTS_PER_LOBE)

    def fields(self, places: Any) -> Complexes:
        """The field at each u + jv for a unit duration of each element, as (places, elements)."""
        return self.domain.manifold.centred.steering(places) * self._weights

    def cross_polar(self, places: Any) -> Complexes:
        """The same in the other polarisation. It has no rows if there is none."""
        others = self.domain.manifold.polarisations[1:]
        rows = [each.centred.steering(places) * self._weights for each in others]
        return np.vstack([np.zeros((0, len(self._weights))), *rows])

    def pattern(self, durations: Floats) -> Complexes:
        """The field on the mesh."""
        return self.mesh.fields((self._weights * durations)[None])[0]

    def is_switched(self, levels: Floats) -> Bools:
        return np.abs(durations_for(self.design, levels) - 0.5) < 0.5 - 1e-6

    def from_peak(self, places: Any) -> Floats:
        """The domain's `distance` of each place from the beam's peak."""
        return self.domain.distance(np.asarray(places) - self.aim)

    def in_phase(self, towards: complex) -> Floats:
        """The part of a direction's field that is in phase with the starting design's."""
        (row,) = self.fields(towards)
        return (row * np.exp(-1j * np.angle(np.sum(row * self.start)))).real

    def null_rows(self, direction: Direction, depth_db: float | None) -> Rows:
        """An exact null, or a polygon inside the disc that a depth allows."""
        (row,) = self.fields(direction.uv)
        if depth_db is None or depth_db < _EXACT_BELOW_DB:
            return Rows(np.array([row.real, row.imag]) * len(row), 0.0, 0.0)
        turns = np.exp(2j * np.pi * np.arange(_POLYGON_SIDES) / _POLYGON_SIDES)
        radius = 10 ** (depth_db / 20) * math.cos(math.pi / _POLYGON_SIDES) * _NULL_MARGIN
        return Rows((turns[:, None] * row).real / radius - self.main, -np.inf, 0.0)


class Limits(NamedTuple):
    """What a programme holds the carrier to."""

    sll_db: float | None
    #: How far the main beam may reach from its peak, in sin θ.
    reach: float
    #: The least share of its field that the peak keeps.
    least_field: float


class Programme:
    """Minimises a linear cost over the durations, with nulls.

    |F| ≤ limit is a disc, not linear. It is approached by tangents, added at each sidelobe that a
    solution leaves too high and kept from one call to the next.
    """

    def __init__(
        self, carrier: CarrierModel, nulls: list[Rows], limits: Limits, halt: Halt
    ) -> None:
        self._carrier, self._halt = carrier, halt
        self._outside = carrier.from_peak(carrier.mesh.places) >= limits.reach
        self._ceiling = None if limits.sll_db is None else 10 ** (limits.sll_db / 20)
        self._floor = Rows(carrier.main[None], limits.least_field * carrier.quiescent, np.inf)
        self._cuts = np.zeros((0, len(carrier.main)))
        # The last variable is the sidelobes' excess.
        self._linear = LinearProgramme(
            np.append(carrier.lower, 0), np.append(carrier.upper, np.inf), halt
        )
        for rows in (*nulls, self._floor):
            self._linear.add_rows(_with_excess(rows.matrix, 0.0), rows.low, rows.high)
        self._first_cut = self._linear.rows

    def solve(self, cost: Floats) -> Floats | None:
        """The best durations, or None if the nulls cannot be had with enough main beam."""
        return self._with_cuts(
            self._linear,
            cost,
            lambda x: x,
            lambda cuts: self._linear.add_rows(_with_excess(cuts, -1.0), -np.inf, 0.0),
        )

    def nearest(self, point: Floats, nulls: list[Rows]) -> Floats | None:
        """The least move from `point` that makes other nulls. Steady elements move last."""
        carrier, count = self._carrier, len(point)
        room = np.concatenate([carrier.upper - point, point - carrier.lower, [np.inf]])
        linear = LinearProgramme(np.zeros(2 * count + 1), np.maximum(room, 0.0), self._halt)

        def add(rows: Rows, excess: float) -> None:
            now = np.sum(rows.matrix * point, axis=1)
            matrix = _with_excess(np.hstack([rows.matrix, -rows.matrix]), excess)
            linear.add_rows(matrix, rows.low - now, rows.high - now)

        for rows in (*nulls, self._floor):
            add(rows, 0.0)
        slack = -np.sum(self._cuts * point, axis=1)
        self._cuts = self._cuts[np.sort(np.argsort(slack)[: 2 * count])]
        add(Rows(self._cuts, -np.inf, 0.0), -1.0)
        prices = np.where(carrier.is_switched(point), 1.0, _STEADY_PRICE) / count
        return self._with_cuts(
            linear,
            np.tile(prices, 2),
            lambda x: point + x[:count] - x[count:],
            lambda cuts: add(Rows(cuts, -np.inf, 0.0), -1.0),
        )

    def _with_cuts(
        self,
        linear: LinearProgramme,
        cost: Floats,
        durations_of: Callable[[Floats], Floats],
        add_cuts: Callable[[Floats], None],
    ) -> Floats | None:
        durations, carrier = None, self._carrier
        for _ in range(_MOST_CUTTING_ROUNDS):
            solution = linear.minimise(np.append(cost, _EXCESS_PRICE))
            if solution is None:
                break
            durations = np.clip(durations_of(solution[:-1]), carrier.lower, carrier.upper)
            cuts = self._tangents(durations, solution[-1])
            if self._halt.is_set() or not len(cuts):
                break
            add_cuts(cuts)
            self._cuts = np.vstack([self._cuts[-4 * len(durations) :], cuts])
        return durations

    def _tangents(self, durations: Floats, excess: float) -> Floats:
        """A tangent at each sidelobe that is near the limit, if any is over it."""
        carrier = self._carrier
        if self._ceiling is None:
            return self._cuts[:0]
        fields = carrier.pattern(durations)
        sizes = np.abs(fields) * self._outside / self._ceiling
        allowed = float(np.sum(carrier.main * durations)) + excess
        if sizes.max() <= allowed * (1 + excess / 20):
            return self._cuts[:0]
        margin = 10 ** (-carrier.mesh.margin_db / 20)
        peaks = carrier.mesh.tops(sizes, allowed * margin)
        facing = np.exp(-1j * np.angle(fields[peaks]))[:, None]
        fresh = (facing * carrier.fields(carrier.mesh.places[peaks])).real / self._ceiling
        # A symmetric pattern gives each tangent twice.
        distinct = {row.tobytes(): index for index, row in enumerate(np.round(fresh, 9) + 0.0)}
        return fresh[list(distinct.values())] - margin * carrier.main

    def forget_slack_cuts(self) -> None:
        """Keep the programme small: drop the tangents that are far from binding."""
        self._linear.drop_slackest(self._first_cut, keep=4 * len(self._carrier.main))


def _with_excess(matrix: Floats, coefficient: float) -> Floats:
    return np.hstack([matrix, np.full((len(matrix), 1), coefficient)])
