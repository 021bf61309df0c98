"""`adapt_nulls`: learn the jamming from power readings, null it, and follow it."""

import math
from dataclasses import replace

import numpy as np

from .... import checks
from ....analysis.goal_report import decibels
from ....analysis.metrics import peak_direction
from ....analysis.port_waves import reflects
from ....analysis.runnable import faults
from ....analysis.verdict import judge
from ....cancel import Cancel, watching
from ....errors import ReadingError
from ....geometry.of_design import domain_of
from ....model.design import Design
from ....model.direction import Direction
from ....model.goals import HARMLESS
from ....model.origin import Origin
from ....model.progress import OnProgress, Progress
from ....model.requirement import Requirement, unverified_warnings
from ....model.scenario import Scenario, Source
from ...goals.aiming import phi_settings
from ...goals.suppression import Harmonics, carrier, sideband_orders
from ...hardware.rounding import carrier_levels, in_states, on_times, runnable
from ...result import Result
from ...running import Run
from ..nulling.bench import GONE_DB
from ..nulling.meter import Measure, Meter
from ..nulling.methods import shifted
from ..nulling.request import Request, before_nulling, request_for
from .adaptation import Adaptation, Stopped
from .estimate import Estimate
from .verification import Jamming

#: The fit's matrices grow as the square of this.
MAX_ELEMENTS = 512
# With fewer elements the signal's row and a jammer's two cannot be told apart.
_LEAST_ELEMENTS = 4
_MOSTLY_SIGNAL = 0.95


def _earlier(design: Design) -> tuple[Estimate, float] | None:
    """What the run that made this design had learned."""
    learned = design.origin.settings.get("learned")
    if before_nulling(design) is design or not isinstance(learned, dict):
        return None
    try:
        rows = np.array(learned["jamming"], dtype=np.float64).reshape(-1, design.elements)
        errors = np.array(learned["errors"], dtype=np.float64).reshape(design.elements)
        level = checks.number("", learned["log_signal"], -600, 600)
        noise = checks.positive("", learned["noise"])
    except (KeyError, TypeError, ValueError):
        return None
    return Estimate(rows, level, errors), noise


def _signal_direction(design: Design, has_learned: bool) -> Direction:
    """The scenario's, or else that of the run which made the design, or else the beam's."""
    settings = design.origin.settings
    if design.scenario != Scenario():
        return design.scenario.signal.direction
    if has_learned and settings.get("signal_deg") is not None:
        return Direction(settings["signal_deg"], settings.get("signal_phi_deg", 0.0))
    peak = peak_direction(before_nulling(design), 0) or Direction(0.0)
    return domain_of(design).direction(peak.uv)


def adapt_nulls(
    design: Design,
    measure: Measure,
    *,
    snapshots: float,
    sll_db: float | None = None,
    band: float | None = None,
    seed: int = 0,
    signal_deg: float | None = None,
    signal_phi_deg: float = 0.0,
    ticks: int | None = None,
    follow: bool = True,
    harmonics: Harmonics = (1, 2),
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Result:
    r"""Null jammers of unknown number, direction and power, from power readings alone.

    The result is checked with readings that the fit has not used. Its requirement on the jamming
    gives the estimate and its bounds, and is unverified if the readings cannot show that it is
    gone.

    Parameters
    ----------
    design : Design
        The design to start from, of 4 to 512 elements.
    measure : callable
        Takes a design, and returns the total power received at the carrier with that switching, in
        any linear unit.
    snapshots : float
        How many samples each reading is the mean of.
    sll_db : float, optional
        The carrier's highest sidelobe, in dB. Without it, the design's own.
    band : float, optional
        The most that a duration may change, in periods. Without it, there is no limit.
    seed : int, default 0
        The same seed repeats a run.
    signal_deg : float, optional
        Where the signal comes from, in degrees from broadside. Without it, the direction of the
        scenario's signal if the design has a scenario, or else that of the beam.
    signal_phi_deg : float, default 0.0
        On a planar array, the cut that `signal_deg` lies in, in degrees.
    ticks : int, optional
        If given, the hardware's clock gets this many ticks a period.
    follow : bool, default True
        Whether, given its own result, it first looks for the same jammers in new directions. That
        takes few readings.
    harmonics : int or iterable of int or str, default (1, 2)
        The orders to lower afterwards, by shifting the pulses, or ``"all"``.
    progress : callable, optional
        Is called a few times a second with a `Progress`.
    cancel : threading.Event, optional
        Once it is set, the run returns its best so far.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If the design has no carrier or has multi-level waveforms, or an argument is out of range.
    ReadingError
        If a reading fails or makes no sense. It holds the best result so far.

    Notes
    -----
    A reading is a quadratic form in the durations τ. The signal's row a is known, and the real
    matrix A has at most two rows for each jammer:

    .. math::

        P(\tau) = |A\tau|^2 + S\,|a\tau|^2 + N

    The method fits A to its readings and nulls that. It solves the paper's problem with far fewer
    readings than its swarm.

    References
    ----------
    L. Poli, P. Rocca, G. Oliveri and A. Massa, "Adaptive Nulling in Time-Modulated Linear Arrays
    with Minimum Power Losses", IET Microwaves, Antennas & Propagation, 2011.

    Examples
    --------
    >>> import tmcore as tm
    >>> scenario = tm.Scenario(jammers=[tm.Source(-50, power_db=30)])
    >>> receiver = tm.SimulatedReceiver(scenario, snapshots=10_000)
    >>> result = tm.adapt_nulls(tm.Design(tm.LinearArray.uniform(12)), receiver, snapshots=10_000)
    >>> result.met, tm.sinr_db(receiver.as_built(result.design)) > 35
    (True, True)
    """
    scenario, given = design.scenario, design
    # The run hides the scenario from itself, but a simulated receiver may need it.
    meter = Meter(measure, lambda probe: probe.replace(scenario=scenario))
    checks.integer(
        "the number of elements for blind nulling", design.elements, _LEAST_ELEMENTS, MAX_ELEMENTS
    )
    if ticks is not None:
        design = design.replace(hardware=design.hardware.clocked(ticks))
    carrier(design)
    sideband_orders(harmonics)
    earlier = _earlier(design)
    if signal_deg is None:
        signal_deg, signal_phi_deg = _signal_direction(design, earlier is not None)
    # The run is told nothing of the scenario but the signal's direction.
    signal = Source(signal_deg, phi_deg=signal_phi_deg)
    start = before_nulling(design).replace(scenario=Scenario(signal, harmonic=scenario.harmonic))
    request = request_for(start, sll_db, None, band).following(design).for_carrier_alone()
    run = Run(seed=checks.integer("seed", seed, low=0), progress=progress, cancel=cancel)
    settings = {
        **request.settings,
        "method": "blind",
        "signal_deg": signal.angle_deg,
        **phi_settings(design, signal_phi_deg=signal.phi_deg),
        "snapshots": checks.snapshots(snapshots),
        "ticks": design.hardware.ticks,
    }

    def shown(step: Progress) -> None:
        if progress and step.design is not None:
            progress(replace(step, design=_as_asked(step.design, design)))

    with watching(cancel) as halt:
        watched = replace(run, progress=progress and shown)
        state = Adaptation(request, meter, float(snapshots), watched, halt)
        followed, failure = False, None
        try:
            levels = carrier_levels(design, on_times(in_states(design)))
            state.read_given(levels)
            if follow and earlier:
                followed = state.follow(*earlier, levels) and state.verify()
            if not followed:
                state.learn()
                state.verify()
        except (Stopped, ReadingError) as error:
            failure = error
    origin = Origin("null", {**settings, "readings": state.readings, **state.learned()}, seed)
    found = Result(
        state.design(state.best).replace(origin=origin),
        history=tuple(state.history),
        elapsed_s=state.history[-1].elapsed_s if state.history else 0.0,
        stopped=failure is not None,
    )
    row = _jamming_row(state, found.stopped)
    if state.verified is None and not state.beats_given:
        kept = "No reading was clearly better than the given design's, so that stays."
        design = runnable(design) if faults(design) else design
        rows, notes = (*judge(design), row), (*_doubts(state, row, found.stopped), kept)
        warnings = tuple(unverified_warnings(rows))
        result = replace(found, design=design, requirements=rows, warnings=warnings, notes=notes)
    else:
        result = _concluded(given, request, state, shifted(found, harmonics, run), row, followed)
    if isinstance(failure, ReadingError):
        failure.result = result
        raise failure
    return result


def _as_asked(timed: Design, given: Design) -> Design:
    """The nominal pattern says little of nulls that suit the real array, so they are no goal."""
    stated = given.goals.jammer_null_db
    # An earlier nulling by direction chose this goal itself, and it goes with its nulls.
    is_own = given.origin.method == "null" and stated == HARMLESS
    return timed.replace(scenario=given.scenario).with_goals(
        jammer_null_db=None if is_own else stated
    )


def _jamming_row(state: Adaptation, stopped: bool) -> Requirement:
    """The readings' own verdict on the nulls."""
    row = Requirement("Jamming against the signal, estimated", GONE_DB, None, assumed=True)
    if stopped or (jamming := state.verified) is None:
        return row
    return replace(
        row,
        achieved=decibels(jamming.level) if jamming.level else None,
        interval=(decibels(jamming.low) if jamming.low else None, decibels(jamming.high)),
        against=against_noise(jamming.signal_share),
    )


def _doubts(state: Adaptation, row: Requirement, stopped: bool) -> list[str]:
    """Why the nulls were not shown to be deep enough, and what to do about it."""
    if stopped:
        return ["The run was cut short, so its nulls are shallow and unconfirmed."]
    lines = []
    if state.has_tracked and row.met:
        lines.append(
            "The nulls were not where the earlier readings put them, and were moved. The switches "
            "leak, or the scene drifts; if it drifts, adapt again often."
        )
    elif not row.met and reflects(state.design(state.best)):
        lines.append(
            "These switches reflect, which the fit does not allow for. The swarm needs no model: "
            "use optimize_null with this measure."
        )
    elif state.may_be_cross_polar:
        lines.append(
            "A jammer may still come in by the antennas' other polarisation, which the readings "
            "cannot tell from the signal."
        )
    elif state.drift_db is not None:
        lines.append(
            f"The first switching read {state.drift_db:+.1f} dB differently at the end. The "
            "jammers move, or the receiver's gain drifts, faster than the readings can track."
        )
    elif state.verified is None:
        lines.append(
            "The readings do not fit a still scene and a linear receiver. Check that they are "
            "powers, finely resolved, that nothing saturates, that any leak is given as the "
            "hardware's isolation, and that snapshots is right."
        )
    elif row.outcome == "unverified":
        lines.append("The readings cannot tell if the jamming is gone: average more snapshots.")
    return lines


def against_noise(signal_share: float) -> str:
    """The noise counts with the signal, which is worth saying where it is not negligible."""
    return "it and the noise" if signal_share < _MOSTLY_SIGNAL else ""


def _sinr_note(jamming: Jamming, snr_db: float) -> str:
    likely, least = jamming.sinr_db(jamming.level), jamming.sinr_db(jamming.high)
    return (
        f"The estimated SINR is {likely:.1f} dB, and at least {least:.1f} dB with 95% confidence, "
        f"if the signal is really {snr_db:.1f} dB over the noise at one element. A jammer in the "
        "beam or in a grating lobe passes for signal."
    )


def _concluded(
    before: Design,
    request: Request,
    state: Adaptation,
    found: Result,
    row: Requirement,
    followed: bool,
) -> Result:
    """The verdict on the nominal array, with the readings' own `row` on the nulls."""
    timed = found.design
    notes, outcome = [*request.notes, *_doubts(state, row, found.stopped)], "took"
    if state.verified is not None and state.known is not None:
        evidence, estimate = state.known
        snr_db = decibels(math.exp(estimate.log_signal) / evidence.noise)
        notes += [*state.planner.notes, _sinr_note(state.verified, snr_db)]
        outcome = "followed the jamming in" if followed else "learned the jamming in"
        outcome = outcome if len(estimate.jamming) else "found no jammer in"
    notes.append(f"It {outcome} {state.readings:,} readings.")
    specification = replace(request.specification, before=before.replace(scenario=Scenario()))
    result = specification.conclude(replace(found, design=_as_asked(timed, before)), notes, [row])
    return replace(result, changes=tuple(c for c in result.changes if c.key != "sinr_db"))
