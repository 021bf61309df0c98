"""The course of one blind run: read, estimate, plan, audit, refine and verify."""

import math
import time
from typing import Any

import numpy as np

from ....analysis.goal_report import decibels
from ....analysis.metrics import beam
from ....cancel import Halt
from ....errors import ReadingError
from ....model.design import Design
from ....model.progress import Progress, Sample
from ....numpy_types import Floats
from ...hardware.rounding import runnable
from ...running import Run
from ..nulling.bench import GONE_DB
from ..nulling.meter import Meter
from ..nulling.request import Request
from . import probing
from .estimate import Estimate, Evidence
from .following import relocate
from .planning import Planner
from .rank import has_room
from .suspects import Suspects
from .verification import Jamming, Residual, jamming_at, measure_residual

# Rounds of probing: after each plan, in all, after a late find, and when following.
_ROUNDS_A_PLAN, _ROUNDS, _LATE_ROUNDS, _FOLLOWING_ROUNDS = 2, 12, 8, 5
_READINGS_AN_ELEMENT, _LEAST_BUDGET = 12, 200
# Beyond this size an audit is dear, and is made only if a few pairs of readings call for it.
_MOST_AUDITS, _ALWAYS_AUDITED = 8, 64
# An audit is drowned if the jammers raise its readings by this factor: the first, and later ones.
_FIRST_DROWNED, _LATER_DROWNED = 1.4, 2.0
# A run that is cut short replaces the design only if it read this much less power.
_CLEARLY_LESS = 0.8
# A followed estimate is given up if it fits this much worse than chance, or the signal grew so.
_MISFIT, _GROWTH = 4.0, 1.25
_GONE = 10 ** (GONE_DB / 10)
# An unseen jammer may have this share of that.
_LEFT_UNSEEN = 0.6 * _GONE
_MOST_CORRECTIONS, _READINGS_TO_VERIFY = 6, 12
# Searches for an unseen jammer: within the budget, and beyond it.
_USUAL_SEARCHES, _MOST_SEARCHES = 8, 24
# Two readings of one switching differ by chance up to this many standard errors.
_REPEATABLE = 5.0
# The noise is taken to be at least this share of the reading with every switch open.
_LEAST_NOISE = 1e-5


class Stopped(Exception):
    pass


class Adaptation:
    """One run. `best` is always the best durations so far, as the `Request`'s levels."""

    def __init__(
        self, request: Request, meter: Meter, snapshots: float, run: Run, halt: Halt
    ) -> None:
        self._request, self._meter, self._snapshots = request, meter, snapshots
        self._run, self._halt = run, halt
        self._rng, self._began = np.random.default_rng(run.seed), time.perf_counter()
        self.planner = Planner(request, self._rng, halt)
        self.best = request.levels
        self.known: tuple[Evidence, Estimate] | None = None
        #: What fresh readings showed of `best`, if they fit the estimate.
        self.verified: Jamming | None = None
        #: How far the first switching's reading had moved by the end, if by more than chance.
        self.drift_db: float | None = None
        #: Whether the nulls were not where the fit had them, and were moved by the latest readings.
        self.has_tracked = False
        #: Whether only the antennas' other polarisation keeps the nulls from being verified.
        self.may_be_cross_polar = False
        self._given: tuple[Floats, float] | None = None
        self._last_read = math.inf
        self.history = list[Sample]()
        #: The count of readings at which an ordinary scene should be done with.
        self._budget = 0
        (row,) = self.planner.carrier.fields(request.start.scenario.signal.direction.uv)
        self._signal = (
            row * np.exp(-1j * np.angle(np.sum(row * self.best))) / (np.abs(row).max() or 1.0)
        )

    @property
    def readings(self) -> int:
        return self._meter.readings

    def design(self, durations: Floats) -> Design:
        return runnable(self._request.timed(durations))

    def _read(self, probes: Floats) -> tuple[Floats, Floats]:
        probes = self.planner.within_reach(probes)
        return probes, np.array([self._read_one(self.design(durations)) for durations in probes])

    def _read_one(self, design: Design) -> float:
        if self._halt.is_set() or (self._run.cancel is not None and self._run.cancel.is_set()):
            raise Stopped
        return self._meter.read(design)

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

    def _new_evidence(self) -> tuple[Evidence, float]:
        """It begins with the noise, and with what leaks in over that when every switch is open."""
        count = len(self.best)
        used, (off, total) = self._read(np.array([np.zeros(count), np.ones(count)]))
        if total <= off:
            raise ReadingError(
                "the receiver reads no more power with every element on than with all off"
            )
        leak = used[0, 0] ** 2
        # Leakage hides the noise. To take it for too much would hide the signal, so it errs low.
        error = _REPEATABLE * leak * total / math.sqrt(self._snapshots)
        noise = max((off - leak * total) / (1 - leak) - error, _LEAST_NOISE * off)
        # A receiver without noise still needs a floor to take logarithms against.
        evidence = Evidence(self._signal, max(noise, 1e-14 * total), self._snapshots, self._halt)
        return evidence, off - noise

    def _note(
        self, evidence: Evidence, estimate: Estimate, durations: Floats, fraction: float
    ) -> None:
        self.best, self.known = self.planner.on_clock(estimate, durations), (evidence, estimate)
        self._report(self.sinr_db(self.best), fraction)

    def _report(self, level: float, fraction: float) -> None:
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
        usual = max(_READINGS_AN_ELEMENT * len(self.best), _LEAST_BUDGET)
        if self._request.start.hardware.off_level > 0:
            usual += len(self.best)
        self._budget = self.readings - 1 + usual
        self.verified, self.drift_db, self.has_tracked = None, None, False
        evidence, leaked = self._new_evidence()
        estimate = probing.identify(evidence, self._read, leaked)
        durations, rounds = self.planner.plan(evidence, estimate), 0
        self._note(evidence, estimate, durations, 0.15)
        suspect, found_late = len(durations) <= _ALWAYS_AUDITED, False
        for _ in range(_MOST_AUDITS):
            estimate, durations = self._refine(evidence, estimate, durations, _ROUNDS_A_PLAN)
            known, rounds = len(estimate.jamming), rounds + _ROUNDS_A_PLAN
            leaks = not suspect and probing.is_leaking(
                evidence, self._read, estimate, durations, self._rng
            )
            if not (suspect or leaks):
                break
            is_later, waves = rounds > _ROUNDS_A_PLAN, self.planner.waves.coarse
            estimate = probing.audit(
                evidence, self._read, estimate, durations, waves, self._rng, bold=is_later
            )
            misfits = estimate.chi2 > _MISFIT * len(evidence.powers)
            suspect = len(estimate.jamming) > known or misfits
            if suspect:
                found_late = is_later
                durations = self.planner.plan(evidence, estimate, durations)
            # An audit that the known jammers drowned has sharpened them, so the next sees further.
            flood = probing.audit_flood(evidence, estimate)
            drowned = flood > (_LATER_DROWNED if is_later else _FIRST_DROWNED)
            if not (suspect or leaks or drowned):
                break
            suspect = drowned
        durations = self.planner.trim(evidence, estimate, durations)
        left = self._budget - self.readings - _READINGS_TO_VERIFY
        affordable = left // (2 * len(estimate.jamming) + 1) - 1
        # A jammer that was found late has had few of the rounds so far.
        least = _LATE_ROUNDS if found_late else _ROUNDS_A_PLAN
        self._refine(evidence, estimate, durations, max(min(_ROUNDS - rounds, affordable), least))

    def follow(self, earlier: Estimate, noise: float, durations: Floats) -> bool:
        """Whether jammers that merely moved explain the readings."""
        evidence = Evidence(self._signal, noise, self._snapshots, self._halt)
        self.best = durations
        estimate = relocate(self.planner.waves, evidence, self._read, earlier, durations, self._rng)
        if estimate is None:
            return False
        durations = self.planner.plan(evidence, estimate, durations)
        self._note(evidence, estimate, durations, 0.15)
        estimate, durations = self._refine(evidence, estimate, durations, _FOLLOWING_ROUNDS)
        # A new jammer would pass for a stronger signal.
        now, then = (float(evidence.wanted(each, durations)) for each in (estimate, earlier))
        fits = estimate.chi2 < _MISFIT * len(evidence.powers) and now < _GROWTH * then
        if not fits or probing.is_leaking(evidence, self._read, estimate, durations, self._rng):
            return False
        self.known = (evidence, evidence.fitted(estimate))
        self._budget = self.readings + _READINGS_TO_VERIFY + 2 * len(estimate.jamming)
        return True

    def verify(self) -> bool:
        """Check `best` with readings that the fit has not used, and go on while they find fault.

        Returns whether the jamming was shown to be gone.
        """
        highs: list[float] = []
        while True:
            unseen, residual = self._search(), self._measure_residual()
            # A correction by chance would spoil nulls that are deeper than one reading shows.
            if residual.is_surprising and (residual := self._measure_residual()).is_surprising:
                residual = self._track(residual)
            assert self.known is not None
            evidence, estimate = self.known
            if not self.has_tracked:
                evidence.add(residual.probes, residual.powers)
                estimate = evidence.fitted(estimate)
                self.known = (evidence, estimate)
            jamming = jamming_at(evidence, estimate, self.best, residual, unseen, self.has_tracked)
            highs.append(jamming.high)
            is_stuck = len(highs) > 2 and min(highs[-2:]) > _CLEARLY_LESS * min(highs[:-2])
            if jamming.high <= _GONE or is_stuck or self.has_tracked or not self.fits:
                break
            self._trim(estimate)
        # Near a null that part looks like the signal, so no reading shows it.
        leak = self.planner.waves.cross_polar_leak(estimate.jamming, self.best)
        leak /= float(evidence.wanted(estimate, self.best)) + evidence.noise
        self.may_be_cross_polar = jamming.high <= _GONE < jamming.high + leak
        jamming = jamming._replace(high=jamming.high + leak)
        is_gone = self.fits and jamming.high <= _GONE
        if not is_gone:
            (_, (power,)) = self._read(self.best[None])
            self._last_read = self._per_signal(self.best, power, evidence.noise)
            self._look_for_drift()
        if self.fits:
            self.verified = jamming
            self._report(jamming.sinr_db(jamming.level), 1.0)
        return is_gone

    def _measure_residual(self) -> Residual:
        assert self.known is not None
        return measure_residual(*self.known, self._read, self.best)

    def _trim(self, estimate: Estimate) -> None:
        assert self.known is not None
        evidence = self.known[0]
        trimmed = self.planner.trim(evidence, estimate, self.best)
        self.best, self.known = self.planner.on_clock(estimate, trimmed), (evidence, estimate)

    def _track(self, residual: Residual) -> Residual:
        """Move the nulls to where the latest readings say, whatever the earlier ones did."""
        self.has_tracked = True
        for _ in range(_MOST_CORRECTIONS):
            assert self.known is not None
            self._trim(residual.corrected(self.known[1], self.best))
            if not (residual := self._measure_residual()).is_surprising:
                break
        return residual

    def _search(self) -> float:
        """Look where an unseen jammer would do most harm, and null any that is found.

        Returns the bound on what one may still let in.
        """
        assert self.known is not None
        (evidence, estimate), searches = self.known, 0
        # A scene that has overrun the budget has shown that it hides jammers.
        is_hard = self.readings > self._budget
        waves = self.planner.waves
        while True:
            beside = waves.beside_beam(self.best, beam(self.design(self.best), 0).sll_db)
            suspects = Suspects(evidence, estimate, self.best, beside, waves.domain.coordinates)
            if not (self.fits and has_room(estimate)) or searches == _MOST_SEARCHES:
                return suspects.bound
            if (larger := suspects.found()) is not None:
                durations = self.planner.plan(evidence, larger, self.best)
                estimate, _ = self._refine(evidence, larger, durations, _ROUNDS_A_PLAN)
                searches, is_hard = 0, True
                continue
            spare = self._budget - self.readings - 2 * len(estimate.jamming)
            is_thorough = is_hard or (spare >= suspects.readings and searches < _USUAL_SEARCHES)
            if max(suspects.bound, suspects.worst if is_thorough else 0.0) <= _LEFT_UNSEEN:
                return suspects.bound
            suspects.probe(self._read, self._rng)
            estimate, searches = evidence.fitted(estimate), searches + 1
            self.known = (evidence, estimate)

    def _look_for_drift(self) -> None:
        assert self._given is not None
        durations, first = self._given
        (_, (last,)) = self._read(durations[None])
        change = math.log(max(last, 1e-300) / max(first, 1e-300))
        if abs(change) > _REPEATABLE * math.sqrt(2 / min(self._snapshots, 1e6)):
            self.drift_db = 10 * change / math.log(10)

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
