"""Blind nulling tried on a simulated receiver, with what only a simulation can know."""

from dataclasses import dataclass, fields, replace
from typing import Any

from ...analysis.interference import null_depths_db, sinr_db
from ...analysis.power_meter import SimulatedReceiver
from ...cancel import Cancel
from ...errors import InputError
from ...model.design import Design
from ...model.progress import OnProgress, Progress, Sample
from ..nulling.methods import optimize_null, paper_pso
from ..nulling.request import before_nulling
from ..result import Result
from .method import adapt_nulls

TRUE_SINR = "SINR (dB)"
# Keeps the swarm, which is only there to compare with, to a few seconds.
_MOST_SWARM_ELEMENT_STEPS = 16_000


@dataclass(frozen=True, kw_only=True)
class Trial(Result):
    """A blind run. In `history` and `swarm`, an iteration is a count of readings."""

    #: The design on the array with its hidden errors.
    as_built: Design
    #: The paper's swarm on the same array, if it was asked for.
    swarm: tuple[Sample, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        def curve(samples: tuple[Sample, ...]) -> list[list[float]]:
            return [[s.iteration, s.terms[TRUE_SINR]] for s in samples if TRUE_SINR in s.terms]

        return {
            **super().to_dict(),
            "readings": self.design.origin.settings["readings"],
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
            shown = step.design.replace(scenario=design.scenario)
            if progress:
                progress(Progress(step.fraction / (1 + with_swarm), shown, tuple(history)))

    note(Sample(1, 0.0, -(sinr_db(design) or 0.0)), design)
    control: dict[str, Any] = {"seed": seed, "progress": on_progress, "cancel": cancel}
    found = adapt_nulls(design, receiver, snapshots=snapshots, ticks=ticks, **control, **options)
    origin = found.design.origin
    adapted = found.design.replace(origin=origin.replace(settings={**origin.settings, **errors}))
    built = receiver.as_built(adapted)
    swarm: tuple[Sample, ...] = ()
    notes = [*found.notes, _truth(built)]
    if with_swarm and not found.stopped:
        start = receiver.as_built(before_nulling(design))

        def on_swarm(step: Progress) -> None:
            if progress:
                progress(Progress(0.5 + step.fraction / 2, adapted, tuple(history), "the swarm"))

        swarm = _swarm(start, options.get("band"), seed=seed, progress=on_swarm, cancel=cancel)
    if swarm:
        notes.append(
            f"The paper's swarm, with readings free of noise, reaches "
            f"{swarm[-1].terms[TRUE_SINR]:.1f} dB in {swarm[-1].iteration:,} readings."
        )
    parts = {field.name: getattr(found, field.name) for field in fields(found)}
    parts |= {"design": adapted, "history": tuple(history), "notes": tuple(notes)}
    return Trial(**parts, as_built=built, swarm=swarm)


def _truth(built: Design) -> str:
    level, depths = sinr_db(built), [depth for depth in null_depths_db(built) if depth is not None]
    if level is None or not depths:
        return "In the simulation no signal is received."
    return (
        f"In the simulation the true SINR is {level:.1f} dB, "
        f"and the shallowest null {max(depths):.1f} dB."
    )


def _swarm(start: Design, band: float | None, **control: Any) -> tuple[Sample, ...]:
    solver = paper_pso(start.elements)
    steps = min(solver.iterations, _MOST_SWARM_ELEMENT_STEPS // start.elements)
    solver = type(solver)(**{**solver.settings, "iterations": steps})
    samples = optimize_null(start, band=band, method=solver, **control).history
    return tuple(
        replace(sample, iteration=(sample.iteration + 1) * solver.particles)
        for sample in samples
        if TRUE_SINR in sample.terms
    )
