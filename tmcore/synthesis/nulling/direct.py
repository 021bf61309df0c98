"""Nulling for known directions: the carrier is linear in the durations, so solve for them."""

import math

import numpy as np

from ...analysis.metrics import analyze, beam
from ...arrays import Floats
from ...cancel import Halt
from ...model.design import Design
from ...solvers.problem import SmoothProblem
from ..shaping.beam_terms import chebyshev_null
from ..shaping.terms import sine
from .programme import Geometry, Programme
from .request import NullingProblem, Request

#: Giving away 1% of the signal's field counts as much as this many percent of loss.
_BEAM_PRICE = 0.15
# (most elements, restarts, tangents a restart): a run takes a few seconds at any size.
_EFFORT = ((32, 24, 24), (64, 6, 20), (128, 4, 16), (256, 2, 3), (math.inf, 1, 1))
_TAPERED_BELOW_DB = -15.0
_WIDENINGS = (1.0, 1.15, 1.3, 1.5)


class DirectProblem(SmoothProblem, NullingProblem):
    """The durations with the least loss, under an SLL limit and with the main beam kept.

    The loss Σ τ(1 - τ) is concave, so each descent solves a short chain of linear programmes,
    each on the tangent at the last one's answer. Where nulls would cost the main beam, the cost
    is instead the SINR, negated.
    """

    def __init__(self, design: Design, request: Request) -> None:
        self._base, self.request, self._geometry = design, request, Geometry(design, request)
        self.lower, self.upper = self._geometry.lower, self._geometry.upper
        self.start, self.periodic = (
            design.pulses.duration.copy(),
            np.zeros(design.elements, dtype=bool),
        )
        self._sll_db = _default_sll_db(design) if request.sll_db is None else request.sll_db
        self._obstacle = self._find_obstacle()
        _, self._restarts, self._linearisations = next(
            row for row in _EFFORT if design.elements <= row[0]
        )

    def restarts(self) -> int:
        return 1 if self._obstacle else self._restarts

    def hurry(self) -> None:
        """Take one tangent only, to keep up with a moving jammer."""
        self._linearisations = 0

    def _find_obstacle(self) -> str | None:
        design, geometry = self._base, self._geometry
        aim, array = sine(design.scenario.signal.angle_deg), design.array
        first_null = (len(array) - 1) / max(len(array) * array.aperture, 1e-9)
        for jammer in design.scenario.jammers:
            if abs(sine(jammer.angle_deg) - aim) < first_null * (1 - 1e-9):
                return (
                    f"The jammer at {jammer.angle_deg:g}° is inside the main beam, where a null "
                    "would take the signal with it."
                )
        if Programme(geometry, None, 0.0, Halt()).solve(-geometry.signal) is not None:
            return None
        count, most = len(design.scenario.jammers), (len(array) - 1) // 2
        if count > most:
            return f"{count} jammers are too many: {len(array)} durations can null about {most}."
        within = " within the band" if self.request.band is not None else ""
        return (
            f"No durations{within} null every jammer and keep half of the signal's field: the "
            "jammers are too many, or too near the main beam or a grating copy of it."
        )

    def _sinr(self, durations: Floats) -> float:
        geometry = self._geometry
        jamming = np.sum(geometry.powers[1:] * np.abs(np.sum(geometry.jammers * durations, 1)) ** 2)
        return float(geometry.powers[0] * np.sum(geometry.signal * durations) ** 2 / (jamming + 1))

    def _cost(self, durations: Floats) -> float:
        if self._obstacle:
            return -10 * math.log10(self._sinr(durations) + 1e-300)
        design = self.design(durations)
        metrics = analyze(design, ())
        if metrics.sideband_loss_percent is None:
            return math.inf
        nulls = self.requirements(design)[: len(design.scenario.jammers)]
        missed = 1e4 * sum(not null.met for null in nulls)
        if self.request.depth_db is None:
            # The starting design may lie near a null by luck, but an exact one was asked for.
            missed += 1e4 * bool(
                np.abs(np.sum(self._geometry.jammers * durations, 1)).max(initial=0) > 1e-8
            )
        if self._sll_db is not None and metrics.sll_db is not None:
            missed += 100 * max(0.0, metrics.sll_db - self._sll_db - 0.01)
        given_away = 100 * (1 - np.sum(self._geometry.signal * durations))
        return float(metrics.sideband_loss_percent + _BEAM_PRICE * given_away + missed)

    def costs(self, points: Floats) -> Floats:
        return np.array([self._cost(point) for point in points])

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Where to take the first tangent. At one half it is flat: the most main beam wins."""
        flat = np.full(len(self.start), 0.5)
        return (
            rng.uniform(0.2, 0.8, len(flat))
            if index % 2
            else _thrown_over(flat, rng)
            if index
            else flat
        )

    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        if self._obstacle:
            return self._best_sinr()
        geometry, best = self._geometry, (math.inf, point)
        fed = np.abs(self._base.array.weights) ** 2
        narrowest = chebyshev_null(self._base, self._sll_db or 0.0)

        def tangent(durations: Floats) -> Floats:
            return (1 - 2 * durations) * fed / fed.sum() - _BEAM_PRICE * geometry.signal

        # The beam gets the least room in which the sidelobes can meet their limit.
        for widening in _WIDENINGS:
            wider = Programme(geometry, self._sll_db, widening * narrowest, halt)
            found = wider.solve(tangent(point))
            if found is not None and (cost := self._cost(found)) < best[0]:
                best, programme = (cost, found), wider
            if not wider.exceeds or halt.is_set():
                break
        # A tangent that gains nothing ends a chain; the next begins with a switch thrown over.
        guide = best[1]
        for _ in range(self._linearisations if best[0] < math.inf else 0):
            programme.forget_slack_cuts(best[1])
            found = None if halt.is_set() else programme.solve(tangent(guide))
            if found is None:
                break
            if (cost := self._cost(found)) < best[0] - 1e-3:
                best, guide = (cost, found), found
            else:
                guide = _thrown_over(best[1], rng)
        return best[1]

    def _best_sinr(self) -> Floats:
        """The least mean square error, by bounded least squares, over the receiver's gain."""
        from scipy.optimize import lsq_linear, minimize_scalar

        geometry = self._geometry
        jamming = np.sqrt(geometry.powers[1:, None]) * geometry.jammers
        amplitude = math.sqrt(geometry.powers[0])
        rows = np.vstack([amplitude * geometry.signal, jamming.real, jamming.imag])
        size, bounds = max(np.abs(rows).max(), 1e-300), (self.lower, self.upper + 1e-12)

        def fitted(log_share: float) -> Floats:
            wanted = np.zeros(len(rows))
            wanted[0] = amplitude * math.exp(log_share)
            fit = lsq_linear(rows / size, wanted / size, bounds, method="bvls", tol=1e-14)
            return np.clip(fit.x, self.lower, self.upper)

        def cost(log_share: float) -> float:
            return self._cost(fitted(log_share))

        coarse = min(np.arange(-8.0, 17.0, 2.0).tolist(), key=cost)
        fine = minimize_scalar(cost, bounds=(coarse - 2, coarse + 2), options={"xatol": 0.02})
        return fitted(min(coarse, fine.x, key=cost))

    def design(self, point: Floats) -> Design:
        return self._base.with_pulses(duration=point)

    def notes(self, design: Design) -> list[str]:
        reason = [f"{self._obstacle} This is the best SINR that the durations can give."]
        return (reason if self._obstacle else []) + super().notes(design)


def _default_sll_db(design: Design) -> float | None:
    """A tapered design keeps its SLL. An untapered one never asked for any, and may lose 1 dB."""
    level = beam(design, 0).sll_db
    return level if level is None or level < _TAPERED_BELOW_DB else min(level + 1, 0.0)


def _thrown_over(durations: Floats, rng: np.random.Generator) -> Floats:
    """Durations whose tangent drives one or two elements hard to their other end."""
    odds = 2 / len(durations) + (durations < 0.999) + (durations * (1 - durations) > 1e-3)
    chosen = rng.choice(
        len(odds), min(int(rng.integers(1, 3)), len(odds)), replace=False, p=odds / odds.sum()
    )
    guide = durations.copy()
    guide[chosen] = np.where(durations[chosen] < 0.5, 2.0, -1.0)
    return guide
