"""`adapt_nulls`: learn the jamming from power readings, null it, and follow it."""

import time
from collections.abc import Callable
from dataclasses import replace
from numbers import Real
from typing import Any

import numpy as np

from ... import checks
from ...analysis.masks import decibels
from ...analysis.metrics import beam
from ...arrays import Floats
from ...cancel import Cancel, Halt, watching
from ...errors import InputError, ReadingError
from ...model.change import Change
from ...model.clock import check_clock, on_clock
from ...model.design import Design
from ...model.origin import Origin
from ...model.progress import OnProgress, Progress, Sample
from ...model.requirement import Requirement
from ...model.scenario import Scenario, Source
from ..nulling.methods import shifted
from ..nulling.request import Request, before_nulling, request_for
from ..result import Result
from ..running import Run
from ..shaping.terms import sine
from ..sidebands import Harmonics, carrier, sideband_orders
from . import probing
from .estimate import Estimate, Evidence
from .following import relocate
from .planning import Planner

Measure = Callable[[Design], float]

#: The fit's matrices grow as the square of this.
MAX_ELEMENTS = 512
# Rounds of probing: after each plan, at the least in all, and when following.
_ROUNDS_A_PLAN, _ROUNDS, _FOLLOWING_ROUNDS = 2, 12, 5
_READINGS_AN_ELEMENT, _LEAST_BUDGET = 12, 200
# Beyond this size an audit is dear, and is made only if a few pairs of readings call for it.
_MOST_AUDITS, _ALWAYS_AUDITED = 8, 32
# Jamming counts as gone this far under the signal, or under the noise.
_GONE_DB = -25.0
# A followed estimate is given up if it fits this much worse than chance, or the signal grew so.
_MISFIT, _GROWTH = 4.0, 1.25


class _Stopped(Exception):
    pass


class _Adaptation:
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
            raise _Stopped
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

    def _new_evidence(self) -> Evidence:
        """It begins with the noise, and the starting design's power for a scale."""
        noise, total = self._read(np.array([np.zeros(len(self.best)), np.ones(len(self.best))]))[1]
        if total == 0:
            raise ReadingError("the receiver reads no power even with every element on")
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
            probing.probe_nulls(evidence, self._read, estimate, durations)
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
        suspect = len(durations) <= _ALWAYS_AUDITED
        for _ in range(_MOST_AUDITS):
            estimate, durations = self._refine(evidence, estimate, durations, _ROUNDS_A_PLAN)
            known, rounds = len(estimate.jamming), rounds + _ROUNDS_A_PLAN
            self.leaks = not suspect and probing.is_leaking(
                evidence, self._read, estimate, durations, self._rng
            )
            if not (suspect or self.leaks):
                break
            estimate = probing.audit(evidence, self._read, estimate, durations, waves, self._rng)
            suspect = len(estimate.jamming) > known or estimate.chi2 > _MISFIT * len(
                evidence.powers
            )
            if suspect:
                durations = self.planner.plan(evidence, estimate, durations)
            elif not self.leaks:
                break
            suspect = False
        durations = self.planner.trim(evidence, estimate, durations)
        affordable = (self._budget - (self.readings - first_reading + 2)) // (
            2 * len(estimate.jamming) + 1
        )
        self._refine(
            evidence, estimate, durations, max(min(_ROUNDS - rounds, affordable), _ROUNDS_A_PLAN)
        )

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


def _earlier(design: Design) -> tuple[Estimate, float] | None:
    """What the run that made this design had learned."""
    learned = design.origin.settings.get("learned")
    if before_nulling(design) is design or not isinstance(learned, dict):
        return None
    try:
        rows = np.array(learned["jamming"], dtype=np.float64).reshape(-1, design.elements)
        errors = np.array(learned["errors"], dtype=np.float64).reshape(design.elements)
        level, noise = (
            checks.number("", learned["log_signal"], -600, 600),
            checks.positive("", learned["noise"]),
        )
    except (KeyError, TypeError, ValueError):
        return None
    return Estimate(rows, level, errors), noise


def _hidden(design: Design, signal_deg: float | None) -> Design:
    """The design with nothing of its scenario but the signal's direction."""
    if signal_deg is None:
        is_stated = design.scenario != Scenario()
        signal_deg = design.scenario.signal.angle_deg if is_stated else beam(design, 0).peak_deg
    return design.replace(scenario=Scenario(Source(signal_deg or 0.0)))


def adapt_nulls(
    design: Design,
    measure: Measure,
    *,
    snapshots: float,
    sll_db: float | None = None,
    band: float | None = None,
    seed: int = 0,
    signal_deg: float | None = None,
    ticks: int | None = None,
    follow: bool = True,
    harmonics: Harmonics = (1, 2),
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    """Null jammers of unknown number, direction and power, with the least loss under `sll_db`.

    `measure(design)` gives the total power received at the carrier with that design's switching,
    in any linear unit, as the mean of `snapshots` samples. Nothing else tells of the jammers.
    The signal comes from `signal_deg`: by default the scenario's signal if the design has a
    scenario, or else the beam's direction. No final duration is over `band` from the start's, and
    with `ticks` all timing lies on that clock.

    Given its own result, it will `follow` jammers that have moved with a few readings, and start
    afresh only if that fails. A bad reading raises `ReadingError`, which holds the best so far.
    """
    if not callable(measure):
        raise InputError("measure must be a function that takes a design and returns a power")
    checks.integer("the number of elements for blind nulling", design.elements, 2, MAX_ELEMENTS)
    if ticks is not None:
        check_clock(ticks, 1)
    carrier(design)
    sideband_orders(harmonics)
    earlier = _earlier(design)
    start = design if earlier is None else before_nulling(design)
    if earlier is not None and signal_deg is None and design.scenario == Scenario():
        signal_deg = design.origin.settings.get("signal_deg")
    request = request_for(_hidden(start, signal_deg), sll_db, None, band)
    run = Run(seed=checks.integer("seed", seed, low=0), progress=progress, cancel=cancel)
    settings = {
        **request.settings,
        "method": "blind",
        "signal_deg": request.start.scenario.signal.angle_deg,
        "snapshots": checks.snapshots(snapshots),
        "ticks": ticks,
    }

    def measured(probe: Design) -> float:
        return measure(probe.replace(scenario=design.scenario))

    with watching(cancel) as halt:
        state = _Adaptation(request, measured, float(snapshots), ticks, run, halt)
        followed, failure = False, None
        try:
            followed = bool(follow and earlier and state.follow(*earlier, design.pulses.on_time))
            if not followed:
                state.learn()
        except (_Stopped, ReadingError) as error:
            failure = error
    origin = Origin("null", {**settings, "readings": state.readings, **state.learned()}, seed)
    found = Result(
        state.design(state.best).replace(origin=origin),
        history=tuple(state.history),
        stopped=failure is not None,
    )
    found = replace(found, elapsed_s=found.history[-1].elapsed_s if found.history else 0.0)
    result = _concluded(design, request, state, shifted(found, harmonics, run), followed)
    if isinstance(failure, ReadingError):
        failure.result = result
        raise failure
    return result


def _concluded(
    before: Design, request: Request, state: _Adaptation, found: Result, followed: bool
) -> Result:
    """The verdict on the nominal array, and the readings' own verdict on the nulls."""
    timed = found.design
    if (ticks := timed.origin.settings["ticks"]) is not None:
        timed = timed.replace(pulses=on_clock(timed.pulses, ticks))
    # The nominal pattern says little of nulls that suit the real array, so they are no goal.
    design = timed.replace(scenario=before.scenario).with_goals(
        jammer_null_db=before.goals.jammer_null_db
    )
    how = "followed the jamming" if followed else "learned the jamming"
    notes = [*request.notes, *state.planner.notes, f"It {how} from {state.readings:,} readings."]
    row = Requirement("Jamming against the signal, estimated", _GONE_DB, None, "dBc", assumed=True)
    changes = []
    if state.leaks:
        notes.append(
            "The readings show jamming that could not be identified: average more snapshots."
        )
    elif state.known is not None:
        signal, jamming, noise = state.powers(state.best)
        limit = round(max(_GONE_DB, decibels(noise / (signal or noise))), 1)
        row = replace(row, limit=limit, achieved=decibels(jamming / (signal or noise)), unit="dB")
        levels = (state.sinr_db(before.pulses.on_time), state.sinr_db(state.best))
        changes = [Change("sinr_db", "SINR, estimated", "dB", *levels)]
    brief = replace(request.brief, before=before.replace(scenario=Scenario()))
    result = brief.conclude(replace(found, design=design), notes, [row])
    return replace(result, changes=(*(c for c in result.changes if c.key != "sinr_db"), *changes))
