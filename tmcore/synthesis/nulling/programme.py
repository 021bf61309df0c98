"""Nulls and sidelobe limits as a linear programme in the durations."""

import math

import numpy as np

from ...analysis.interference import source_angles_deg, source_powers
from ...arrays import Complexes, Floats
from ...cancel import Halt
from ...kernels.field import array_factor
from ...model.design import Design
from ..shaping.terms import sine
from .request import Request, duration_bounds

#: The signal's field may not fall under this share of what it was: that would give the beam away.
LEAST_MAIN_BEAM = 0.5
_POINTS_PER_LOBE = 32
_MARGIN = 10 ** (-0.02 / 20)
_MOST_CUTTING_ROUNDS = 30
# Sidelobes over their limit are allowed, so that there is always an answer, but at this price.
_EXCESS_PRICE = 50.0
_POLYGON_SIDES = 12


def steering(design: Design, sines: Floats) -> Complexes:
    """The carrier's field at each sine for a unit duration of each element: (sines, elements)."""
    positions = design.array.positions - design.array.positions.mean()
    sizes = design.element.field(np.degrees(np.arcsin(sines)))
    return sizes[:, None] * np.exp(2j * np.pi * np.outer(sines, positions)) * design.array.weights


class Geometry:
    """The fields towards the sources, scaled so that the signal's is 1 with all elements on."""

    def __init__(self, design: Design, request: Request) -> None:
        self.design, self.request = design, request
        self.lower, self.upper = duration_bounds(design, request.band)
        sines = np.sin(np.radians(source_angles_deg(design.scenario)))
        fields = steering(design, sines)
        self.scale = max(float(np.abs(fields[0]).sum()), 1e-300)
        quiescent = complex(np.sum(fields[0] * design.pulses.duration))
        self.signal = (fields[0] * np.exp(-1j * np.angle(quiescent))).real / self.scale
        self.quiescent = abs(quiescent) / self.scale
        self.jammers = fields[1:] / self.scale
        self.powers = source_powers(design.scenario) * self.scale**2
        side = math.ceil(_POINTS_PER_LOBE * max(design.array.aperture, 4))
        self.sines = np.arange(-side, side + 1) / side


class Programme:
    """Minimises a linear cost over the durations, with nulls on the jammers.

    |F| ≤ limit is a disc, not linear. It is approached by tangents, added at each sidelobe that a
    solution leaves too high and kept from one call to the next.
    """

    def __init__(
        self,
        geometry: Geometry,
        sll_db: float | None,
        main_reach: float,
        halt: Halt,
    ) -> None:
        self._geometry, self._halt = geometry, halt
        #: Whether the last solution's sidelobes are over the limit.
        self.exceeds = False
        design = geometry.design
        aim = sine(design.scenario.signal.angle_deg)
        self._outside = np.abs(geometry.sines - aim) >= main_reach
        self._ceiling = None if sll_db is None else 10 ** (sll_db / 20)
        self._element_field = design.element.field(np.degrees(np.arcsin(geometry.sines)))
        self._cuts = np.zeros((0, design.elements))
        self._equal, self._fixed = self._null_rows()

    def _null_rows(self) -> tuple[Floats, Floats]:
        jammers, signal = self._geometry.jammers, self._geometry.signal
        depth_db, none = self._geometry.request.depth_db, np.zeros((0, len(signal)))
        # Beyond the solver's tolerance a null may as well be exact.
        if depth_db is None or depth_db < -120:
            return np.vstack([jammers.real, jammers.imag]) * len(signal), none
        turns = np.exp(2j * np.pi * np.arange(_POLYGON_SIDES) / _POLYGON_SIDES)
        radius = 10 ** (depth_db / 20) * math.cos(math.pi / _POLYGON_SIDES) * _MARGIN
        sides = (turns[:, None, None] * jammers).real.reshape(-1, len(signal))
        return none, (sides / radius - signal)

    def solve(self, cost: Floats) -> Floats | None:
        """The best durations, or None if the nulls cannot be had with enough main beam."""
        durations = None
        for _ in range(_MOST_CUTTING_ROUNDS):
            solution = self._linear_programme(cost)
            if solution is None:
                return durations
            durations, excess = solution
            self.exceeds = excess > 1e-9
            if self._halt.is_set() or not self._cut(durations, excess):
                break
        return durations

    def _linear_programme(self, cost: Floats) -> tuple[Floats, float] | None:
        from scipy.optimize import Bounds, LinearConstraint, milp

        geometry = self._geometry
        rows = np.vstack([self._equal, self._fixed, -geometry.signal, self._cuts])
        hard = len(rows) - len(self._cuts)
        highs = np.zeros(len(rows))
        highs[hard - 1] = -LEAST_MAIN_BEAM * geometry.quiescent
        lows = np.where(np.arange(len(rows)) < len(self._equal), 0.0, -np.inf)
        excess = np.where(np.arange(len(rows)) < hard, 0.0, -1.0)
        # With no integer variables this is HiGHS's simplex, behind a lighter wrapper than linprog.
        solved = milp(
            np.append(cost, _EXCESS_PRICE),
            constraints=LinearConstraint(np.column_stack([rows, excess]), lows, highs),
            bounds=Bounds(np.append(geometry.lower, 0), np.append(geometry.upper, np.inf)),
            options={"presolve": False},
        )
        if solved.x is None:
            return None
        return np.clip(solved.x[:-1], geometry.lower, geometry.upper), float(solved.x[-1])

    def _cut(self, durations: Floats, excess: float) -> bool:
        """Add a tangent at each sidelobe over the limit, and say whether there was one."""
        if self._ceiling is None:
            return False
        geometry, design = self._geometry, self._geometry.design
        positions = design.array.positions - design.array.positions.mean()
        feeds = (design.array.weights * durations)[None]
        fields = array_factor(positions, feeds, geometry.sines)[0] * self._element_field
        sizes = np.pad(np.abs(fields) * self._outside, 1) / geometry.scale / self._ceiling
        allowed = float(np.sum(geometry.signal * durations)) + excess
        peaks = np.flatnonzero((sizes[1:-1] >= sizes[:-2]) & (sizes[1:-1] > sizes[2:]))
        if not (sizes[peaks + 1] > allowed * (1 + excess / 20)).any():
            return False
        peaks = peaks[sizes[peaks + 1] > allowed * _MARGIN]
        facing = np.exp(-1j * np.angle(fields[peaks]))[:, None]
        tangents = (facing * steering(design, geometry.sines[peaks])).real / geometry.scale
        fresh = tangents / self._ceiling - _MARGIN * geometry.signal
        # A symmetric pattern gives each tangent twice.
        _, distinct = np.unique(np.round(fresh, 9) + 0.0, axis=0, return_index=True)
        self._cuts = np.vstack([self._cuts, fresh[np.sort(distinct)]])
        return True

    def forget_slack_cuts(self, durations: Floats) -> None:
        """Keep the programme small: drop the tangents that are far from binding."""
        slack = np.sum(self._cuts * durations, axis=1)
        nearest = np.argsort(-slack)[: 4 * len(durations)]
        self._cuts = self._cuts[np.sort(nearest)]
