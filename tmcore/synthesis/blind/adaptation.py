"""The course of one blind run: read, estimate, plan, audit and refine."""

import math
import time
from collections.abc import Callable
from numbers import Real
from typing import Any

import numpy as np

from ... import checks
from ...analysis.goal_report import decibels
from ...cancel import Halt
from ...errors import ReadingError
from ...model.clock import on_clock
from ...model.design import Design
from ...model.progress import Progress, Sample
from ...numpy_types import Floats
from ..nulling.request import Request
from ..running import Run
from ..shaping.terms import sine
from . import probing
from .estimate import Estimate, Evidence
from .following import relocate
from .planning import Planner

Measure = Callable[[Design], float]

# Rounds of probing: after each plan, in all, after a late find, and when following.
_ROUNDS_A_PLAN, _ROUNDS, _LATE_ROUNDS, _FOLLOWING_ROUNDS = 2, 12, 8, 5
_READINGS_AN_ELEMENT, _LEAST_BUDGET = 12, 200
# Beyond this size an audit is dear, and is made only if a few pairs of readings call for it.
_MOST_AUDITS, _ALWAYS_AUDITED = 8, 64
# An audit is drowned if the jammers raise its readings by this factor: the first, and later ones.
_DROWNED = (1.4, 2.0)
# A run that is cut short replaces the design only if it read this much less power.
_CLEARLY_LESS = 0.8
# A followed estimate is given up if it fits this much worse than chance, or the signal grew so.
_MISFIT, _GROWTH = 4.0, 1.25


class Stopped(Exception):
    pass


class Adaptation:
    """One run. `best` is always the best durations so far."""

    def __init__(
        self,
        request: Request,
        measure: Measure,
        snapshots: float,
        ticks: int | None,
        run: Run,
        halt: Halt,
    ) -> None:
        self._request, self._measure, self._snapshots = request, measure, snapshots
        self._ticks, self._run, self._halt = ticks, run, halt
        self._rng, self._began = np.random.default_rng(run.seed), time.perf_counter()
        self.planner = Planner(request, ticks, self._rng, halt)
        self.best = request.start.pulses.duration
        self.known: tuple[Evidence, Estimate] | None = None
        #: Whether the last test found a jammer that the estimate lacks.
        self.leaks = False
        self._given: tuple[Floats, float] | None = None
        self._last_read = math.inf
        self.readings, self.history = 0, list[Sample]()
        self._budget = max(_READINGS_AN_ELEMENT * len(self.best), _LEAST_BUDGET)
        signal = sine(request.start.scenario.signal.angle_deg)
        (row,) = self.planner.geometry.fields([signal])
        self._signal = (
            row * np.exp(-1j * np.angle(np.sum(row * self.best))) / (np.abs(row).max() or 1.0)
        )

    def design(self, durations: Floats) -> Design:
        timed = self._request.timed(durations)
        return (
            timed
            if self._ticks is None
            else timed.replace(pulses=on_clock(timed.pulses, self._ticks))
        )

    def _read(self, probes: Floats) -> tuple[Floats, Floats]:
        probes = np.clip(
            probes if self._ticks is None else np.round(probes * self._ticks) / self._ticks, 0, 1
        )
        return probes, np.array([self._read_one(self.design(durations)) for durations in probes])

    def _read_one(self, design: Design) -> float:
        if self._halt.is_set() or (self._run.cancel is not None and self._run.cancel.is_set()):
            raise Stopped
        self.readings += 1
        try:
            power = self._measure(design)
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise ReadingError(f"reading {self.readings} failed with {cause}") from error
        if isinstance(power, np.ndarray) and power.size == 1:
            power = power.item()
        if isinstance(power, bool) or not isinstance(power, Real) or not 0 <= float(power) < 1e150:
            raise ReadingError(
                f"reading {self.readings} is {checks.shown(power)}, but a power must be a finite "
                "number that is not negative, and not in dB"
            )
        return float(power)

    def _per_signal(self, durations: Floats, power: float, noise: float) -> float:
        """A reading over the gain towards the signal: the less, the better the nulls."""
        return (power - noise) / max(abs(self._signal @ durations) ** 2, 1e-300)

    def read_given(self, durations: Floats) -> None:
        (used,), (power,) = self._read(durations[None])
        self._given = (used, power)

    @property
    def beats_given(self) -> bool:
        """Whether readings, and not only the estimate, show an improvement."""
        if self.known is None or self._given is None:
            return False
        return self._last_read < _CLEARLY_LESS * self._per_signal(*self._given, self.known[0].noise)

    @property
    def fits(self) -> bool:
        return self.known is None or self.known[1].chi2 < _MISFIT * len(self.known[0].powers)

    def _new_evidence(self) -> Evidence:
        """It begins with the noise, and the starting design's power for a scale."""
        noise, total = self._read(np.array([np.zeros(len(self.best)), np.ones(len(self.best))]))[1]
        if total <= noise:
            raise ReadingError(
                "the receiver reads no more power with every element on than with all off"
            )
        # A receiver without noise still needs a floor to take logarithms against.
        return Evidence(self._signal, max(noise, 1e-14 * total), self._snapshots, self._halt)

    def _note(
        self, evidence: Evidence, estimate: Estimate, durations: Floats, fraction: float
    ) -> None:
        self.best, self.known = self.planner.on_clock(estimate, durations), (evidence, estimate)
        level = self.sinr_db(self.best)
        elapsed_s = time.perf_counter() - self._began
        self.history.append(
            Sample(self.readings, elapsed_s, -level, {"estimated SINR (dB)": level})
        )
        if self._run.progress:
            self._run.progress(Progress(fraction, self.design(self.best), tuple(self.history)))

    def powers(self, durations: Floats) -> tuple[float, float, float]:
        """The estimated signal, jamming and noise."""
        assert self.known is not None
        evidence, estimate = self.known
        signal = float(evidence.wanted(estimate, durations))
        return signal, evidence.expected_jamming(estimate, durations), evidence.noise

    def sinr_db(self, durations: Floats) -> float:
        signal, jamming, noise = self.powers(durations)
        return decibels(signal / (jamming + noise))

    def _refine(
        self, evidence: Evidence, estimate: Estimate, durations: Floats, rounds: int
    ) -> tuple[Estimate, Floats]:
        for _ in range(rounds):
            self._last_read = self._per_signal(
                *probing.probe_nulls(evidence, self._read, estimate, durations), evidence.noise
            )
            estimate = evidence.fitted(estimate)
            durations = self.planner.trim(evidence, estimate, durations)
            self._note(evidence, estimate, durations, 1 - 0.85 ** (1 + len(self.history)))
        return estimate, durations

    def learn(self) -> None:
        evidence, first_reading = self._new_evidence(), self.readings
        estimate = probing.identify(evidence, self._read)
        durations, rounds = self.planner.plan(evidence, estimate), 0
        self._note(evidence, estimate, durations, 0.15)
        geometry = self.planner.geometry
        waves = geometry.fields(geometry.sines[::8])
        suspect, found_late = len(durations) <= _ALWAYS_AUDITED, False
        for _ in range(_MOST_AUDITS):
            estimate, durations = self._refine(evidence, estimate, durations, _ROUNDS_A_PLAN)
            known, rounds = len(estimate.jamming), rounds + _ROUNDS_A_PLAN
            self.leaks = not suspect and probing.is_leaking(
                evidence, self._read, estimate, durations, self._rng
            )
            if not (suspect or self.leaks):
                break
            estimate = probing.audit(
                evidence,
                self._read,
                estimate,
                durations,
                waves,
                self._rng,
                bold=rounds > _ROUNDS_A_PLAN,
            )
            suspect = len(estimate.jamming) > known or estimate.chi2 > _MISFIT * len(
                evidence.powers
            )
            if suspect:
                found_late = rounds > _ROUNDS_A_PLAN
                durations = self.planner.plan(evidence, estimate, durations)
            # An audit that the known jammers drowned has sharpened them, so the next sees further.
            drowned = probing.audit_flood(evidence, estimate) > _DROWNED[rounds > _ROUNDS_A_PLAN]
            if not (suspect or self.leaks or drowned):
                break
            suspect = drowned
        durations = self.planner.trim(evidence, estimate, durations)
        affordable = (self._budget - (self.readings - first_reading + 3)) // (
            2 * len(estimate.jamming) + 1
        )
        # A jammer that was found late has had few of the rounds so far.
        least = _LATE_ROUNDS if found_late else _ROUNDS_A_PLAN
        self._refine(evidence, estimate, durations, max(min(_ROUNDS - rounds, affordable), least))

    def follow(self, earlier: Estimate, noise: float, durations: Floats) -> bool:
        """Whether jammers that merely moved explain the readings."""
        evidence = Evidence(self._signal, noise, self._snapshots, self._halt)
        self.best = durations
        estimate = relocate(
            self.planner.geometry, evidence, self._read, earlier, durations, self._rng
        )
        if estimate is None:
            return False
        durations = self.planner.plan(evidence, estimate, durations)
        self._note(evidence, estimate, durations, 0.15)
        for _ in range(_FOLLOWING_ROUNDS):
            estimate, durations = self._refine(evidence, estimate, durations, 1)
        # A new jammer would pass for a stronger signal.
        now, then = (float(evidence.wanted(each, durations)) for each in (estimate, earlier))
        fits = estimate.chi2 < _MISFIT * len(evidence.powers) and now < _GROWTH * then
        return fits and not probing.is_leaking(evidence, self._read, estimate, durations, self._rng)

    def learned(self) -> dict[str, Any]:
        """What a later run needs to follow the jammers."""
        if self.known is None:
            return {}
        evidence, estimate = self.known
        parts = {
            "jamming": estimate.jamming,
            "log_signal": estimate.log_signal,
            "errors": estimate.errors,
        }
        return {"learned": {**parts, "noise": evidence.noise}}
