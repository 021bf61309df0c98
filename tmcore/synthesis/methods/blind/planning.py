"""Durations that null an estimate's rows. None of this costs a reading."""

import math
from dataclasses import replace
from functools import partial

import numpy as np

from ....cancel import Halt
from ....model.clock import whole_widths
from ....model.pulses import Pulses
from ....numpy_types import Floats
from ....solvers.multistart import MultiStart
from ...goals.search import solve_for_goals
from ...hardware.rounding import carrier_levels, durations_for
from ...running import Run
from ..nulling.best_sinr import best_sinr
from ..nulling.feasibility import WIDENINGS, Feasible, feasible_limits, first_guide, least_loss
from ..nulling.methods import LeastLossProblem
from ..nulling.programme import CarrierModel, Limits, Programme, Rows
from ..nulling.request import Request
from .estimate import Estimate, Evidence
from .waves import PlaneWaves

# What the nulls may leave of the jammers, against the signal: next to nothing, or else as much
# as the readings leave in doubt anyway, if that saves this many percent of loss.
_TIGHT_DB, _LOOSE_DB, _WORTH_LOSS = -65.0, -43.5, 0.3
# And against the noise, for a signal that is under it.
_SHARE_OF_NOISE = 1e-4
# (most elements, restarts, tangents a restart)
_EFFORT = ((24, 12, 12), (48, 2, 6), (math.inf, 1, 4))
# A large array is tapered this much deeper than asked, for its nulls to use.
_ROOM_FOR_NULLS_DB = 1.5
_MOST_TICK_MOVES = 200


class Planner:
    def __init__(self, request: Request, rng: np.random.Generator, halt: Halt) -> None:
        self.carrier = CarrierModel(request)
        self.waves = PlaneWaves(self.carrier)
        self._request, self._rng, self._halt = request, rng, halt
        self._ticks = request.start.hardware.ticks
        self._programme: Programme | None = None
        self._left_db = _TIGHT_DB
        self._tapered: Floats | None = None
        self.notes: list[str] = []

    def _nulls(self, evidence: Evidence, estimate: Estimate) -> list[Rows]:
        carrier = self.carrier
        own = [
            carrier.null_rows(n.direction, n.depth_db)
            for n in carrier.design.goals.nulls
            if not n.harmonic
        ]
        if not len(estimate.jamming):
            return own
        sizes, rows = estimate.principal()
        signal = float(evidence.wanted(estimate, carrier.start))
        allowed = signal * 10 ** (self._left_db / 10) + _SHARE_OF_NOISE * evidence.noise
        # Most of it goes to the weakest rows, where it buys the most freedom.
        inverse = 1 / (sizes + 1e-12 * sizes[0] + 1e-300)
        slack = np.sqrt(allowed * inverse / inverse.sum()) * inverse
        return [Rows(rows, -slack, slack), *own]

    def _rounding_db(self) -> float:
        """About how much rounding to the clock adds to a sidelobe at the limit."""
        durations, sll_db = self.carrier.start, self._request.sll_db
        if self._ticks is None or sll_db is None:
            return 0.0
        noise = math.sqrt(len(durations) / 6) / self._ticks / max(durations.sum(), 1e-9)
        return min(20 * math.log10(1 + 2 * noise * 10 ** (-sll_db / 20)), 2.0)

    def plan(self, evidence: Evidence, estimate: Estimate, near: Floats | None = None) -> Floats:
        """The least loss; with `near`, one short search from there."""
        options, carrier = [], self.carrier
        jammed = carrier.mesh.places[self.waves.spanned_by(estimate.principal()[1])]
        nearest = float(carrier.from_peak(jammed).min(initial=math.inf))
        spare_db = self._rounding_db()
        for left_db, price in ((_TIGHT_DB, 0.0), (_LOOSE_DB, _WORTH_LOSS)):
            self._left_db = left_db
            nulls = self._nulls(evidence, estimate)
            # The narrowest beam would leave no room for the trims that follow.
            feasible = feasible_limits(
                self._request, carrier, nulls, nearest, self._halt, spare_db, WIDENINGS[1:]
            )
            if feasible is not None:
                cost, durations, programme = self._least_loss(feasible, nulls, near)
                cost += 10 * feasible.relaxed_db + price
                options.append((cost, left_db, durations, programme, feasible.note))
            if options and (carrier.is_large or len(estimate.jamming) <= 2):
                break
        if not options:
            self._programme = None
            self.notes = [
                "The jamming cannot be nulled with half of the signal's field left: a jammer is in "
                "or beside the main beam, there are too many, or the band is too narrow. This is "
                "the best SINR found."
            ]
            return self._best_sinr(evidence, estimate)
        _, self._left_db, durations, self._programme, note = min(options, key=lambda row: row[0])
        self.notes = [note] if note else []
        return durations

    def _least_loss(
        self, feasible: Feasible, nulls: list[Rows], near: Floats | None
    ) -> tuple[float, Floats, Programme]:
        carrier, count = self.carrier, len(feasible.strongest)
        if carrier.is_large:
            return self._near_a_taper(feasible, nulls)

        def cost(durations: Floats, to_beat: float) -> float:
            return feasible.cost(self._request.timed(durations), to_beat)

        programme = Programme(carrier, nulls, feasible.limits, self._halt)
        restarts, tangents = next(row[1:] for row in _EFFORT if count <= row[0])
        guides = [first_guide(index, count, self._rng) for index in range(restarts)]
        if near is not None:
            guides = [np.clip(near, 0.25, 0.75), *guides[1 : restarts // 2]]
        found = [
            least_loss(programme, carrier, cost, guide, tangents, self._rng) for guide in guides
        ]
        least, best = min(found, key=lambda pair: pair[0])
        return least, feasible.strongest if best is None else best, programme

    def _near_a_taper(
        self, feasible: Feasible, nulls: list[Rows]
    ) -> tuple[float, Floats, Programme]:
        """A large array has freedom to spare: taper it by descent, then make the nulls nearby."""
        request, sll_db = self._request, self._request.sll_db
        if self._tapered is None:
            # Ideal switches whose durations are the levels have the same carrier.
            plain = request.start.replace(
                pulses=Pulses(duration=request.levels.clip(0)), hardware=None
            )
            deeper = None if sll_db is None else sll_db - _ROOM_FOR_NULLS_DB
            specification = replace(
                request.specification,
                design=plain.with_goals(sll_db=deeper, jammer_null_db=None),
            )
            run = Run(method=MultiStart(restarts=1), cancel=self._halt)
            found = solve_for_goals(
                partial(LeastLossProblem, bounds=request.level_bounds), specification, run, "", {}
            )
            self._tapered = found.design.pulses.duration
        reach = 1.5 * self.carrier.domain.chebyshev_null(sll_db or 0.0)
        programme = Programme(
            self.carrier, [], Limits(sll_db, reach, feasible.limits.least_field), self._halt
        )
        nulled = programme.nearest(self._tapered, nulls)
        return 0.0, feasible.strongest if nulled is None else nulled, programme

    def _best_sinr(self, evidence: Evidence, estimate: Estimate) -> Floats:
        scale = 1 / math.sqrt(evidence.noise)
        rows = (scale * evidence.signal_row(estimate), scale * estimate.jamming)
        return best_sinr(*rows, *self._request.level_bounds, self._halt)[0]

    def trim(self, evidence: Evidence, estimate: Estimate, durations: Floats) -> Floats:
        """The least move that restores the nulls, so that earlier readings keep their worth."""
        if self._programme is None:
            return self._best_sinr(evidence, estimate)
        moved = self._programme.nearest(durations, self._nulls(evidence, estimate))
        if moved is None and not self._halt.is_set():
            return self.plan(evidence, estimate, durations)
        return durations if moved is None else moved

    def within_reach(self, levels: Floats) -> Floats:
        """The nearest levels that the switches and the clock can give."""
        design = self._request.start
        if design.hardware.is_ideal:
            return np.clip(levels, 0, 1)
        durations = durations_for(design, np.maximum(levels, 0))
        if (ticks := self._ticks) is not None:
            durations = whole_widths(durations * ticks, ticks, design.hardware.min_ticks) / ticks
        return carrier_levels(design, durations)

    def on_clock(self, estimate: Estimate, levels: Floats) -> Floats:
        """Whole ticks. Rounding fills the nulls, so pairs of elements then move by single ticks."""
        if self._ticks is None:
            return levels
        design, ticks, count = self._request.start, self._ticks, len(levels)
        least, (lower, upper) = design.hardware.min_ticks, self._request.bounds
        low, high = np.ceil(lower * ticks - 1e-9), np.floor(upper * ticks + 1e-9)
        whole = whole_widths(
            np.clip(durations_for(design, levels) * ticks, low, high), ticks, least
        )
        low = np.minimum(np.maximum(low, whole - 2), whole)
        high = np.maximum(np.minimum(high, whole + 2), whole)
        movable = self.carrier.is_switched(levels)
        if movable.sum() <= 3 * len(estimate.jamming):
            movable = np.ones(count, dtype=bool)
        moves = np.vstack([np.zeros(count), np.eye(count)[movable], -np.eye(count)[movable]])
        effects = (1 - design.hardware.off_level) / ticks * moves @ estimate.jamming.T
        together = effects @ effects.T
        for _ in range(_MOST_TICK_MOVES):
            residual = estimate.jamming @ carrier_levels(design, whole / ticks)
            moved = whole + moves
            alone = 2 * effects @ residual + np.diag(together)
            is_barred = (
                (moved < low) | (moved > high) | (whole_widths(moved, ticks, least) != moved)
            )
            alone[is_barred.any(axis=1)] = np.inf
            change = alone[:, None] + alone + 2 * together
            np.fill_diagonal(change, np.inf)
            first, second = np.unravel_index(change.argmin(), change.shape)
            if not change[first, second] < -1e-12 * together.max(initial=0.0):
                break
            whole += moves[first] + moves[second]
        return carrier_levels(design, whole / ticks)
