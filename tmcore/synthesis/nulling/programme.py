"""Nulls and sidelobe limits as a linear programme in the durations."""

import math
from typing import NamedTuple

import numpy as np

from ...analysis.masks import beam_report
from ...analysis.reference import harmonic_lobes
from ...arrays import Complexes, Floats
from ...cancel import Halt
from ...kernels.field import array_factor
from ...model.design import Design
from ...solvers.linear import LinearProgramme
from ..shaping.terms import sine
from .request import Request

_POINTS_PER_LOBE = 32
_MARGIN = 10 ** (-0.02 / 20)
_MOST_CUTTING_ROUNDS = 30
# Sidelobes over their limit are allowed, so that there is always an answer, but at this price.
_EXCESS_PRICE = 50.0
_POLYGON_SIDES = 12
# Beyond the solver's tolerance a null may as well be exact.
_EXACT_BELOW_DB = -120.0


def steering(design: Design, sines: Floats) -> Complexes:
    """The carrier's field at each sine for a unit duration of each element: (sines, elements)."""
    positions = design.array.positions - design.array.positions.mean()
    sizes = design.element.field(np.degrees(np.arcsin(sines)))
    return sizes[:, None] * np.exp(2j * np.pi * np.outer(sines, positions)) * design.array.weights


class Rows(NamedTuple):
    """Constraints on the durations τ: `low` ≤ `matrix`·τ ≤ `high`."""

    matrix: Floats
    low: float | Floats
    high: float | Floats


class Geometry:
    """The carrier's fields, scaled so that its peak is 1 with all elements on and in phase."""

    def __init__(self, request: Request) -> None:
        design = self.design = request.start
        self.lower, self.upper = request.bounds
        goal = request.brief.assumed.beam_on(0)
        self.aim = harmonic_lobes(design, 0).peak.sine
        if goal is not None and goal.shape == "sum":
            self.aim = sine(beam_report(design, goal).directions_deg[0])
        self.scale = max(float(np.abs(steering(design, np.array([self.aim]))).sum()), 1e-300)
        #: The field at the beam's peak is `main`·τ, and was `quiescent` at the start.
        self.main = self.in_phase(self.aim)
        self.quiescent = float(np.sum(self.main * design.pulses.duration))
        side = math.ceil(_POINTS_PER_LOBE * max(design.array.aperture, 4))
        self.sines = np.arange(-side, side + 1) / side
        self.element_field = design.element.field(np.degrees(np.arcsin(self.sines)))

    def fields(self, sines: Floats | list[float]) -> Complexes:
        return steering(self.design, np.asarray(sines, dtype=np.float64)) / self.scale

    def in_phase(self, towards: float) -> Floats:
        """The part of a direction's field that is in phase with the starting design's."""
        (row,) = self.fields([towards])
        return (row * np.exp(-1j * np.angle(np.sum(row * self.design.pulses.duration)))).real

    def null_rows(self, angle_deg: float, depth_db: float | None) -> Rows:
        """An exact null, or a polygon inside the disc that a depth allows."""
        (row,) = self.fields([sine(angle_deg)])
        if depth_db is None or depth_db < _EXACT_BELOW_DB:
            return Rows(np.array([row.real, row.imag]) * len(row), 0.0, 0.0)
        turns = np.exp(2j * np.pi * np.arange(_POLYGON_SIDES) / _POLYGON_SIDES)
        radius = 10 ** (depth_db / 20) * math.cos(math.pi / _POLYGON_SIDES) * _MARGIN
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

    def __init__(self, geometry: Geometry, nulls: list[Rows], limits: Limits, halt: Halt) -> None:
        self._geometry, self._halt = geometry, halt
        #: How far the last solution's sidelobes are over the limit, in dB.
        self.excess_db = 0.0
        self._outside = np.abs(geometry.sines - geometry.aim) >= limits.reach
        self._ceiling = None if limits.sll_db is None else 10 ** (limits.sll_db / 20)
        # The last variable is the sidelobes' excess.
        self._linear = LinearProgramme(
            np.append(geometry.lower, 0), np.append(geometry.upper, np.inf), halt
        )
        floor = Rows(geometry.main[None], limits.least_field * geometry.quiescent, np.inf)
        for rows in (*nulls, floor):
            self._linear.add_rows(np.pad(rows.matrix, ((0, 0), (0, 1))), rows.low, rows.high)
        self._first_cut = self._linear.rows

    def solve(self, cost: Floats) -> Floats | None:
        """The best durations, or None if the nulls cannot be had with enough main beam."""
        durations, geometry = None, self._geometry
        for _ in range(_MOST_CUTTING_ROUNDS):
            solution = self._linear.minimise(np.append(cost, _EXCESS_PRICE))
            if solution is None:
                return durations
            durations, excess = np.clip(solution[:-1], geometry.lower, geometry.upper), solution[-1]
            peak = max(float(np.sum(geometry.main * durations)), 1e-300)
            self.excess_db = 20 * math.log10(1 + excess / peak) if excess > 1e-9 else 0.0
            if self._halt.is_set() or not self._cut(durations, peak, excess):
                break
        return durations

    def _cut(self, durations: Floats, peak: float, excess: float) -> bool:
        """Add a tangent at each sidelobe over the limit, and say whether there was one."""
        if self._ceiling is None:
            return False
        geometry, design = self._geometry, self._geometry.design
        positions = design.array.positions - design.array.positions.mean()
        feeds = (design.array.weights * durations)[None]
        fields = array_factor(positions, feeds, geometry.sines)[0] * geometry.element_field
        sizes = np.pad(np.abs(fields) * self._outside, 1) / geometry.scale / self._ceiling
        allowed = peak + excess
        peaks = np.flatnonzero((sizes[1:-1] >= sizes[:-2]) & (sizes[1:-1] > sizes[2:]))
        if not (sizes[peaks + 1] > allowed * (1 + excess / 20)).any():
            return False
        peaks = peaks[sizes[peaks + 1] > allowed * _MARGIN]
        facing = np.exp(-1j * np.angle(fields[peaks]))[:, None]
        tangents = (facing * geometry.fields(geometry.sines[peaks])).real
        fresh = tangents / self._ceiling - _MARGIN * geometry.main
        # A symmetric pattern gives each tangent twice.
        _, distinct = np.unique(np.round(fresh, 9) + 0.0, axis=0, return_index=True)
        rows = np.pad(fresh[np.sort(distinct)], ((0, 0), (0, 1)), constant_values=-1.0)
        self._linear.add_rows(rows, -np.inf, 0.0)
        return True

    def forget_slack_cuts(self) -> None:
        """Keep the programme small: drop the tangents that are far from binding."""
        self._linear.drop_slackest(self._first_cut, keep=4 * len(self._geometry.main))
