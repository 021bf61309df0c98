"""`adapt_nulls`: learn the jamming from power readings, null it, and follow it."""

import math
from dataclasses import replace

import numpy as np

from ... import checks
from ...analysis.goal_report import decibels
from ...analysis.metrics import beam
from ...cancel import Cancel, watching
from ...errors import InputError, ReadingError
from ...model.clock import check_clock, on_clock
from ...model.design import Design
from ...model.origin import Origin
from ...model.progress import OnProgress, Progress
from ...model.requirement import Requirement
from ...model.scenario import Scenario, Source
from ..nulling.methods import shifted
from ..nulling.request import Request, before_nulling, request_for
from ..result import Result
from ..running import Run
from ..suppression_setup import Harmonics, carrier, sideband_orders
from .adaptation import Adaptation, Measure, Stopped
from .estimate import Estimate

#: The fit's matrices grow as the square of this.
MAX_ELEMENTS = 512
# With fewer elements the signal's row and a jammer's two cannot be told apart.
_LEAST_ELEMENTS = 4
# Jamming counts as gone this far under the signal, or under the noise.
_GONE_DB = -25.0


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
    checks.integer(
        "the number of elements for blind nulling", design.elements, _LEAST_ELEMENTS, MAX_ELEMENTS
    )
    if ticks is not None:
        check_clock(ticks, 1)
    design.array.refuse_if_planar("blind nulling", "null known directions instead")
    carrier(design)
    sideband_orders(harmonics)
    earlier = _earlier(design)
    start = before_nulling(design)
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

    def shown(step: Progress) -> None:
        if progress and step.design is not None:
            progress(replace(step, design=_as_asked(step.design, design)))

    with watching(cancel) as halt:
        watched = replace(run, progress=progress and shown)
        state = Adaptation(request, measured, float(snapshots), ticks, watched, halt)
        followed, failure = False, None
        try:
            state.read_given(design.pulses.on_time)
            followed = bool(follow and earlier and state.follow(*earlier, design.pulses.on_time))
            if not followed:
                state.learn()
        except (Stopped, ReadingError) as error:
            failure = error
    origin = Origin("null", {**settings, "readings": state.readings, **state.learned()}, seed)
    found = Result(
        state.design(state.best).replace(origin=origin),
        history=tuple(state.history),
        elapsed_s=state.history[-1].elapsed_s if state.history else 0.0,
        stopped=failure is not None,
    )
    if failure is not None and not state.beats_given:
        kept = "No reading was clearly better than the given design's, so that stays."
        result = replace(found, design=design, notes=(kept,))
    else:
        result = _concluded(design, request, state, shifted(found, harmonics, run), followed)
    if isinstance(failure, ReadingError):
        failure.result = result
        raise failure
    return result


def _as_asked(timed: Design, given: Design) -> Design:
    """The nominal pattern says little of nulls that suit the real array, so they are no goal."""
    # An earlier nulling's own goal goes with its nulls.
    stated = None if given.origin.method == "null" else given.goals.jammer_null_db
    return timed.replace(scenario=given.scenario).with_goals(jammer_null_db=stated)


def _doubt(state: Adaptation, stopped: bool) -> str:
    """Why the estimate cannot be trusted, if it cannot."""
    if stopped:
        return "The run was cut short, so its nulls are shallow and unconfirmed."
    if not state.fits:
        return (
            "The readings do not fit a still scene and a linear receiver. Check that they are "
            "powers, that nothing saturates, and that snapshots is right."
        )
    return "The readings show jamming that could not be identified: average more snapshots." * (
        state.leaks
    )


def _concluded(
    before: Design, request: Request, state: Adaptation, found: Result, followed: bool
) -> Result:
    """The verdict on the nominal array, and the readings' own verdict on the nulls."""
    timed = found.design
    if (ticks := timed.origin.settings["ticks"]) is not None:
        timed = timed.replace(pulses=on_clock(timed.pulses, ticks))
    notes = [*request.notes, *(state.planner.notes if state.fits else ())]
    row = Requirement("Jamming against the signal, estimated", _GONE_DB, None, "dB", assumed=True)
    outcome = "took"
    if doubt := _doubt(state, found.stopped):
        notes.append(doubt)
    elif state.known is not None:
        signal, jamming, noise = state.powers(state.best)
        limit = round(min(max(_GONE_DB, decibels(noise / (signal or noise))), 0.0), 1)
        row = replace(row, limit=limit, achieved=decibels(jamming / (signal or noise)))
        snr_db = decibels(math.exp(state.known[1].log_signal) / noise)
        notes.append(
            f"The estimated SINR is {state.sinr_db(state.best):.1f} dB, if the signal is really "
            f"{snr_db:.1f} dB over the noise at one element. A jammer in the beam or in a grating "
            "lobe passes for signal."
        )
        outcome = "followed the jamming in" if followed else "learned the jamming in"
        outcome = outcome if len(state.known[1].jamming) else "found no jammer in"
    notes.append(f"It {outcome} {state.readings:,} readings.")
    brief = replace(request.brief, before=before.replace(scenario=Scenario()))
    result = brief.conclude(replace(found, design=_as_asked(timed, before)), notes, [row])
    return replace(result, changes=tuple(c for c in result.changes if c.key != "sinr_db"))
