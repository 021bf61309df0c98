"""The paper's method, which knows only the powers that a receiver can measure.

Equations are those of Poli et al., "Adaptive Nulling in Time-Modulated Linear Arrays with Minimum
Power Losses". The scenario's directions are used only to simulate those measurements.
"""

import numpy as np

from ....analysis.cross_power import cross_power
from ....analysis.interference import source_directions, source_powers
from ....analysis.patterns import radiate
from ....kernels.swarm_costs import carrier_shares, sidelobe_ratios
from ....limits import NOISE_FLOOR
from ....model.design import Design
from ....numpy_types import Complexes, Floats
from .request import NullingProblem, Request

_POINTS_PER_LOBE = 6
_FIELDS_AT_ONCE, _LARGEST_TABLE = 32, 500_000


class SwarmProblem(NullingProblem):
    """Durations, then the value of the low phase bits of each element in one half of the array.

    The cost is what Ψ falls short of its ideal: 1 for eq. 7, 1 for eq. 8's loss term, and 1 for
    eq. 10's SLL term.
    """

    def __init__(
        self,
        request: Request,
        sll_db: float | None,
        loss_term: bool,
        phase_bits: int,
        shifter_bits: int,
    ) -> None:
        design = self._base = request.start.with_pulses(start=0.0)
        self._reference_db, self._loss_term = sll_db, loss_term
        self._levels, self._step_deg = 2**phase_bits, 360 / 2**shifter_bits
        self._pairs = design.elements // 2 if phase_bits else 0
        low, high = request.bounds
        self.lower = np.append(low, np.zeros(self._pairs))
        self.upper = np.append(high, np.full(self._pairs, self._levels))
        self.start = np.append(design.pulses.duration, np.zeros(self._pairs))
        self.periodic = np.zeros(len(self.start), dtype=bool)
        self._order = np.argsort(design.array.positions)
        self._cross_power = cross_power(design.array, design.element)
        self._angles, self._powers = (
            source_directions(design.scenario.sources)[0],
            source_powers(design.scenario),
        )
        side = int(_POINTS_PER_LOBE * max(design.array.aperture, 8))
        self._pattern_angles = np.degrees(np.arcsin(np.arange(-side, side + 1) / side))
        self._table: Complexes | None = None
        if design.elements * side <= _LARGEST_TABLE:
            alone = np.eye(design.elements, dtype=np.complex128)
            self._table = radiate(design, alone, self._pattern_angles)

    def _phase_offsets_deg(self, points: Floats) -> Floats:
        """Odd about the array's centre, which makes nulls with the least disturbance."""
        count = self._base.elements
        steps = np.minimum(np.floor(points[:, count:]), self._levels - 1) * self._step_deg
        offsets = np.zeros((len(points), count))
        offsets[:, self._order[: self._pairs]] = steps
        offsets[:, self._order[::-1][: self._pairs]] = -steps
        return offsets

    def costs(self, points: Floats) -> Floats:
        durations = np.ascontiguousarray(points[:, : self._base.elements])
        weights = self._base.array.weights * np.exp(
            1j * np.radians(self._phase_offsets_deg(points))
        )
        feeds = weights * durations
        received = self._powers * np.abs(radiate(self._base, feeds, self._angles)) ** 2
        unwanted = received[:, 1:].sum(axis=1) + 1
        cost = unwanted / (received[:, 0] + unwanted)
        if self._loss_term:
            cost += 1 - carrier_shares(*self._cross_power, weights, durations)
        if self._reference_db is not None:
            cost += 1 - self._sll_db(feeds) / min(self._reference_db, -1.0)
        return cost

    def _sll_db(self, feeds: Complexes) -> Floats:
        if self._table is not None:
            ratios = [sidelobe_ratios(feeds @ self._table)]
        else:
            batches = np.split(feeds, range(_FIELDS_AT_ONCE, len(feeds), _FIELDS_AT_ONCE))
            ratios = [
                sidelobe_ratios(radiate(self._base, rows, self._pattern_angles)) for rows in batches
            ]
        # Rewarded beyond the reference, the swarm trades its nulls for lower sidelobes.
        return np.maximum(
            10 * np.log10(np.concatenate(ratios) + NOISE_FLOOR), self._reference_db or 0.0
        )

    def design(self, point: Floats) -> Design:
        array = self._base.array
        phases = array.phases_deg + self._phase_offsets_deg(point[None])[0]
        timed = self._base.with_pulses(duration=point[: len(array)])
        return timed.replace(array=array.replace(phases_deg=phases))
