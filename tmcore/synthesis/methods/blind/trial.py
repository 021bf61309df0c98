"""Blind nulling tried on a simulated receiver, with what only a simulation can know."""

from dataclasses import dataclass, fields, replace
from typing import Any

from ....analysis.goal_report import decibels
from ....analysis.interference import null_depths_db, received_powers, sinr_db
from ....analysis.metrics import analyze
from ....analysis.power_meter import SimulatedReceiver
from ....cancel import Cancel
from ....errors import InputError
from ....model.change import Change
from ....model.design import Design
from ....model.origin import Origin
from ....model.progress import OnProgress, Progress, Sample
from ....model.requirement import Requirement
from ...result import Result
from ..nulling.bench import GONE_DB
from ..nulling.methods import optimize_null, paper_pso
from ..nulling.request import before_nulling
from .method import adapt_nulls, against_noise

TRUE_SINR = "SINR (dB)"
# Keeps the swarm, which is only there to compare with, to a few seconds.
_MOST_SWARM_ELEMENT_STEPS = 16_000


@dataclass(frozen=True, kw_only=True)
class Trial(Result):
    """A blind run. In `history` and `swarm`, an iteration is a count of readings."""

    readings: int
    #: The design on the array with its hidden errors.
    as_built: Design
    #: The paper's swarm on the same array, if it was asked for.
    swarm: tuple[Sample, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        def curve(samples: tuple[Sample, ...]) -> list[list[float]]:
            return [[s.iteration, s.terms[TRUE_SINR]] for s in samples if TRUE_SINR in s.terms]

        return {
            **super().to_dict(),
            "readings": self.readings,
            "as_built": {
                "sinr_db": sinr_db(self.as_built),
                "null_depths_db": null_depths_db(self.as_built),
            },
            "sinr_by_readings": {"blind": curve(self.history), "swarm": curve(self.swarm)},
        }


def blind_trial(
    design: Design,
    *,
    snapshots: int = 10_000,
    amplitude_db: float = 0.0,
    phase_deg: float = 0.0,
    ticks: int | None = None,
    with_swarm: bool = False,
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    **options: Any,
) -> Trial:
    """`adapt_nulls` with these `options`, on a `SimulatedReceiver` of the design's scenario."""
    if not design.scenario.jammers:
        raise InputError("the scenario has no jammer to simulate: add at least one")
    errors = {"amplitude_db": amplitude_db, "phase_deg": phase_deg}
    receiver = SimulatedReceiver(design.scenario, snapshots, **errors, ticks=ticks, seed=seed)
    history: list[Sample] = []

    def note(sample: Sample, timed: Design) -> None:
        level = sinr_db(receiver.as_built(timed))
        known = {} if level is None else {TRUE_SINR: level}
        history.append(replace(sample, terms={**sample.terms, **known}))

    def on_progress(step: Progress) -> None:
        if step.design is not None and "estimated SINR (dB)" in step.history[-1].terms:
            note(step.history[-1], step.design)
            if progress:
                fraction = step.fraction / 2 if with_swarm else step.fraction
                progress(Progress(fraction, step.design, tuple(history)))

    first = design if options.get("follow", True) else before_nulling(design)
    note(Sample(1, 0.0, -(sinr_db(first) or 0.0)), first)
    control: dict[str, Any] = {"seed": seed, "progress": on_progress, "cancel": cancel}
    found = adapt_nulls(design, receiver, snapshots=snapshots, ticks=ticks, **control, **options)
    adapted, origin = found.design, found.design.origin
    if origin is not design.origin:
        adapted = adapted.replace(origin=origin.replace(settings={**origin.settings, **errors}))
    built = receiver.as_built(adapted).replace(origin=Origin())
    swarm: tuple[Sample, ...] = ()
    before_db, after_db = sinr_db(receiver.as_built(design)), sinr_db(built)
    notes = [*found.notes, _truth(built, has_errors=any(errors.values()))]
    if with_swarm and not found.stopped:
        start = receiver.as_built(before_nulling(design))

        def on_swarm(step: Progress) -> None:
            if progress:
                progress(Progress(0.5 + step.fraction / 2, adapted, tuple(history), "the swarm"))

        swarm = _swarm(start, options.get("band"), seed=seed, progress=on_swarm, cancel=cancel)
    if swarm:
        notes.append(
            f"A particle swarm, with readings free of noise, reaches "
            f"{swarm[-1].terms[TRUE_SINR]:.1f} dB in {swarm[-1].iteration:,} readings."
        )
    parts = {part.name: getattr(found, part.name) for part in fields(found)}
    parts |= {"design": adapted, "history": tuple(history), "notes": tuple(notes)}
    parts["changes"] += (Change("true_sinr_db", "SINR, true", "dB", before_db, after_db),)
    parts["requirements"] += (_true_jamming(built),)
    return Trial(**parts, readings=receiver.readings, as_built=built, swarm=swarm)


def as_simulated(design: Design) -> Design:
    """A trial's design on the array with that trial's hidden errors; any other as it is."""
    settings = design.origin.settings
    errors: dict[str, Any] = {name: settings.get(name) for name in ("amplitude_db", "phase_deg")}
    if settings.get("method") != "blind" or not any(errors.values()):
        return design
    try:
        receiver = SimulatedReceiver(design.scenario, **errors, seed=design.origin.seed or 0)
    except InputError:
        return design
    return receiver.as_built(design)


def _true_jamming(built: Design) -> Requirement:
    """The same requirement as the readings', on the figure that only a simulation knows."""
    signal, *jamming = received_powers(built, 0).tolist()
    level, against = decibels(sum(jamming) / (signal + 1)), against_noise(signal / (signal + 1))
    return Requirement(
        "Jamming against the signal, true", GONE_DB, level, assumed=True, against=against
    )


def _truth(built: Design, has_errors: bool) -> str:
    depths = [depth for depth in null_depths_db(built) if depth is not None]
    line = f"In the simulation the shallowest null is {max(depths, default=0.0):.1f} dB."
    if has_errors and (sll_db := analyze(built, ()).sll_db) is not None:
        line += (
            f" With its hidden errors the array's SLL is {sll_db:.1f} dB; figures that are not "
            "marked true are of the array without them."
        )
    return line


def _swarm(start: Design, band: float | None, **control: Any) -> tuple[Sample, ...]:
    solver = paper_pso(start.elements)
    solver.iterations = min(solver.iterations, _MOST_SWARM_ELEMENT_STEPS // start.elements)
    samples = optimize_null(start, band=band, method=solver, **control).history
    return tuple(
        replace(sample, iteration=(sample.iteration + 1) * solver.particles)
        for sample in samples
        if TRUE_SINR in sample.terms
    )
