"""The paper's method, which knows only the powers that a receiver can measure.

Equations are those of Poli et al., "Adaptive Nulling in Time-Modulated Linear Arrays with Minimum
Power Losses". Unless the user measures those, the scenario's jammers simulate them.
"""

from collections.abc import Callable, Iterable
from dataclasses import replace

import numpy as np

from ....analysis.interference import source_powers
from ....analysis.port_waves import reflects, waves_with
from ....geometry.of_design import domain_of
from ....kernels.swarm_costs import carrier_shares, sidelobe_ratios
from ....limits import NOISE_FLOOR
from ....model.clock import whole_widths
from ....model.design import Design
from ....model.origin import Origin
from ....numpy_types import Complexes, Floats
from ....solvers.solver import Solver
from ...hardware.rounding import runnable, switched_on
from ...result import Result, continued
from ...running import Run
from .meter import Meter
from .request import NullingProblem, Request

RAN_AGAIN = "With the loss term the swarm made no null, so it was run again without."
_POINTS_PER_LOBE = 6
_FIELDS_AT_ONCE, _LARGEST_TABLE = 32, 1_000_000


class SwarmProblem(NullingProblem):
    """Durations, then the value of the low phase bits of each element in one half of the array.

    The cost is what Ψ falls short of its ideal: 1 for eq. 7, 1 for eq. 8's loss term, and 1 for
    eq. 10's SLL term.
    """

    def __init__(
        self,
        request: Request,
        phase_bits: int,
        shifter_bits: int,
        meter: Meter | None,
        loss_term: bool,
    ) -> None:
        design = self._base = request.start
        self._meter = meter
        self._reference_db, self._loss_term = request.settings["sll_db"], loss_term
        self._levels, self._step_deg = 2**phase_bits, 360 / 2**shifter_bits
        self._opposites = design.array.opposites
        #: Of each pair of opposite elements whose phases are free, the first.
        self._firsts = np.flatnonzero(np.arange(design.elements) < self._opposites)
        self._firsts = self._firsts if phase_bits else self._firsts[:0]
        pairs = len(self._firsts)
        low, high = request.bounds
        self.lower = np.append(low, np.zeros(pairs))
        self.upper = np.append(high, np.full(pairs, self._levels))
        self.start = np.append(request.durations, np.zeros(pairs))
        self.periodic = np.zeros(len(self.start), dtype=bool)
        domain = domain_of(design)
        self._cross_power = domain.manifold.cross_power()
        places = [source.direction.uv for source in design.scenario.sources]
        self._sources = np.array(
            [each.steering(places).T for each in domain.manifold.polarisations]
        )
        self._powers, self._mesh = source_powers(design.scenario), domain.mesh(_POINTS_PER_LOBE)
        self._table: Complexes | None = None
        if design.elements * len(self._mesh.places) <= _LARGEST_TABLE:
            self._table = self._mesh.fields(np.eye(design.elements, dtype=np.complex128))

    def _phase_offsets_deg(self, points: Floats) -> Floats:
        """Odd about the array's centre, which makes nulls with the least disturbance."""
        count = self._base.elements
        steps = np.minimum(np.floor(points[:, count:]), self._levels - 1) * self._step_deg
        offsets = np.zeros((len(points), count))
        offsets[:, self._firsts] = steps
        offsets[:, self._opposites[self._firsts]] = -steps
        return offsets

    def _durations(self, points: Floats) -> Floats:
        durations, hardware = points[:, : self._base.elements], self._base.hardware
        if hardware.ticks is not None:
            durations = whole_widths(durations * hardware.ticks, hardware.ticks, hardware.min_ticks)
            durations = durations / hardware.ticks
        return np.ascontiguousarray(durations)

    def terms(self, point: Floats) -> dict[str, float]:
        return super().terms(point) if self._meter is None else {}

    def _carriers(self, weights: Complexes, durations: Floats) -> Complexes:
        if reflects(self._base) and len(self._base.pulses) == self._base.elements:
            together, carrier = np.zeros(self._base.elements), np.array([0])
            each = zip(durations, weights, strict=True)
            periods = (waves_with(self._base, together, on, weights=fed) for on, fed in each)
            return np.vstack([period.coefficients(carrier) for period in periods])
        on, off = self._base.hardware.passed_on_and_off
        return weights * (off + (on - off) * durations)

    def costs(self, points: Floats) -> Floats:
        durations = self._durations(points)
        weights = self._base.array.weights * np.exp(
            1j * np.radians(self._phase_offsets_deg(points))
        )
        excitations = self._carriers(weights, durations)
        received = self._powers * np.sum(np.abs(excitations @ self._sources) ** 2, axis=0)
        if self._meter is None:
            unwanted = received[:, 1:].sum(axis=1) + 1
            cost = unwanted / (received[:, 0] + unwanted)
        else:
            signal = received[:, 0] * 10 ** (self._base.scenario.noise_db / 10)
            readings = np.array([self._meter.read(self.design(point)) for point in points])
            cost = 1 - signal / np.maximum(readings, 1e-300)
        if self._loss_term:
            cost += 1 - carrier_shares(*self._cross_power, weights, durations)
        if self._reference_db is not None:
            cost += 1 - self._sll_db(excitations) / min(self._reference_db, -1.0)
        return cost

    def _sll_db(self, excitations: Complexes) -> Floats:
        if self._table is not None:
            fields: Iterable[Complexes] = [excitations @ self._table]
        else:
            batches = np.split(
                excitations, range(_FIELDS_AT_ONCE, len(excitations), _FIELDS_AT_ONCE)
            )
            fields = map(self._mesh.fields, batches)
        ratios = [sidelobe_ratios(each, self._mesh.neighbours) for each in fields]
        # Rewarded beyond the reference, the swarm trades its nulls for lower sidelobes.
        return np.maximum(
            10 * np.log10(np.concatenate(ratios) + NOISE_FLOOR), self._reference_db or 0.0
        )

    def design(self, point: Floats) -> Design:
        array = self._base.array
        phases = array.phases_deg + self._phase_offsets_deg(point[None])[0]
        timed = switched_on(self._base, np.zeros(len(array)), self._durations(point[None])[0])
        return runnable(timed).replace(array=array.replace(phases_deg=phases))


def by_swarm(
    swarm: Callable[[bool], SwarmProblem],
    loss_term: bool,
    run: Run,
    solver: Solver,
    origin: Origin,
    merit_db: Callable[[Design], float],
) -> tuple[Result, list[str]]:
    """While the jammers outweigh the signal eq. 7 is all but flat, and the loss term can hold the
    swarm there. The merit is then under 0 dB, and the swarm starts again without that term."""
    first, _ = run.solve(swarm(loss_term), solver, origin)
    if first.stopped or not loss_term or (first_db := merit_db(first.design)) >= 0:
        return first, []
    second, _ = run.solve(swarm(False), solver, origin)
    if merit_db(second.design) <= first_db:
        return replace(first, stopped=second.stopped), []
    return continued(first, second), [RAN_AGAIN]
