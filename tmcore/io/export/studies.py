"""Studies as tables and figures: convergence, trade-offs, tolerances and measured patterns."""

from collections.abc import Callable
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ... import checks
from ...analysis.finding.tracking import Track
from ...analysis.measured import Comparison
from ...analysis.ofdm import Listening
from ...analysis.receiver import Reception
from ...analysis.tolerance import PERCENTILES, Tolerances
from ...errors import InputError
from ...synthesis.methods.blind.trial import TRUE_SINR, Trial
from ...synthesis.methods.studies import TradePoint
from ...synthesis.result import Result
from ..tables.csv_writer import records_csv
from .colours import harmonic_colour
from .figure import rendered
from .kinds import STUDY_KINDS
from .plots import legend_above, order_label
from .radio_studies import (
    Records,
    draw_listening,
    draw_reception,
    draw_track,
    listening_rows,
    reception_rows,
    track_rows,
)

SIZE = (7.16, 2.8)
_LIMITS = {"sll_db": "SLL limit (dB)", "hpbw_deg": "Beamwidth limit (°)"}


def _runs(study: Result | dict[str, Result]) -> dict[str, Result]:
    runs = study if isinstance(study, dict) else {study.design.origin.method: study}
    if not any(run.history for run in runs.values()):
        raise InputError("the result has no history: no search was run")
    return runs


def _convergence_rows(study: Result | dict[str, Result]) -> Records:
    histories = {name: run.history for name, run in _runs(study).items()}
    if isinstance(study, Trial):
        histories = {"blind": study.history, "swarm": study.swarm}
    terms = dict.fromkeys(
        term for history in histories.values() for s in history for term in s.terms
    )
    step = "readings" if isinstance(study, Trial) else "iteration"
    return [
        {"run": name, step: s.iteration, "elapsed_s": s.elapsed_s, "cost": s.cost} | terms | s.terms
        for name, history in histories.items()
        for s in history
    ]


def _draw_convergence(study: Result | dict[str, Result], figure: Figure) -> None:
    axes = figure.subplots()
    if isinstance(study, Trial):
        draw_readings(study, axes)
        return
    runs = {name: run.history for name, run in _runs(study).items() if run.history}
    for name, history in runs.items():
        times = [max(sample.elapsed_s, 1e-3) for sample in history]
        axes.step(times, [s.cost for s in history], ".-", where="post", markersize=3, label=name)
    finals = [history[-1].cost for history in runs.values()]
    # Early costs that miss a limit are huge, and would flatten all the rest.
    top = max(finals) + max(10, abs(max(finals)))
    if axes.get_ylim()[1] > top:
        axes.set_ylim(min(finals) - 0.05 * (top - min(finals)), top)
    axes.set(xscale="log", xlabel="Time (s)", ylabel="Best cost")
    axes.grid()
    legend_above(axes, 3)


def draw_readings(trial: Trial, axes: Axes) -> None:
    for label, samples in (("Blind nulling", trial.history), ("Particle swarm", trial.swarm)):
        if known := [(s.iteration, s.terms[TRUE_SINR]) for s in samples if TRUE_SINR in s.terms]:
            axes.step(*np.transpose(known), where="post", linewidth=1.1, label=label)
    axes.set(xscale="log", xlabel="Readings", ylabel="SINR (dB)")
    axes.grid()
    legend_above(axes, 2)


def _tradeoff_rows(points: list[TradePoint]) -> Records:
    return [
        {p.over: p.limit, "sbl_db": p.sbl_db, "loss_percent": p.loss_percent, "met": p.result.met}
        for p in points
    ]


def _draw_tradeoff(points: list[TradePoint], figure: Figure) -> None:
    limits, missed = np.array([p.limit for p in points]), [not p.result.met for p in points]
    labels = {"loss_percent": "Loss (%)", "sbl_db": "SBL (dB)"}
    for axes, (name, label) in zip(figure.subplots(1, 2), labels.items(), strict=True):
        values = np.array([getattr(point, name) for point in points], dtype=float)
        axes.plot(limits, values, "o-", markersize=4, linewidth=1)
        axes.set(xlabel=_LIMITS[points[0].over], ylabel=label)
        axes.grid()
        if any(missed):
            axes.plot(limits[missed], values[missed], "rx", markersize=8, label="Misses a limit")
            legend_above(axes, 1)


def _tolerance_rows(study: Tolerances) -> Records:
    """The figures, then each harmonic's band at each angle."""
    names = [f"percentile_{share}_db" for share in PERCENTILES]
    rows: list[tuple[str, Any, Any]] = [
        (name, None, levels) for name, levels in study.spread().items()
    ]
    rows += [
        (f"pattern of h = {order}", angle, levels)
        for order, band in study.bands_db.items()
        for angle, levels in zip(study.angles_deg.tolist(), band.T.tolist(), strict=True)
    ]
    return [
        {"figure": name, "angle_deg": angle, **dict(zip(names, levels, strict=True))}
        for name, angle, levels in rows
    ]


def _draw_tolerances(study: Tolerances, figure: Figure) -> None:
    bands, spreads = figure.subplots(1, 2, width_ratios=(3, 2))
    for order, (low, middle, high) in study.bands_db.items():
        colour = harmonic_colour(order)
        bands.fill_between(study.angles_deg, low, high, color=colour, alpha=0.25, linewidth=0)
        bands.plot(study.angles_deg, middle, color=colour, linewidth=0.9, label=order_label(order))
    bands.set(xlim=(-90, 90), ylim=(-60, 2), xticks=range(-90, 91, 30))
    cut = f", at φ = {study.phi_deg:g}°" if study.phi_deg else ""
    bands.set(xlabel=f"Angle from broadside (°){cut}", ylabel="Median, and 5% to 95% (dB)")
    legend_above(bands, 4)
    for name, levels in study.samples_db.items():
        if len(levels):
            spreads.ecdf(levels, label=name)
    spreads.set(xlabel="Level (dB)", ylabel=f"Share of {study.trials:,} trials below")
    if study.spread():
        legend_above(spreads, 3)
    bands.grid()
    spreads.grid()


def _comparison_rows(found: Comparison) -> Records:
    names = ("angles_deg", "measured_db", "predicted_db", "difference_db")
    rows = zip(*(getattr(found, name).tolist() for name in names), strict=True)
    return [dict(zip(("angle_deg", *names[1:]), row, strict=True)) for row in rows]


def _draw_comparison(found: Comparison, figure: Figure) -> None:
    patterns, errors = figure.subplots(2, 1, sharex=True, height_ratios=(5, 2))
    angles, colour = found.angles_deg, harmonic_colour(found.harmonic)
    patterns.plot(angles, found.predicted_db, color=colour, label=order_label(found.harmonic))
    patterns.plot(angles, found.measured_db, "k.", markersize=2.5, label="Measured")
    top = max(found.predicted_db.max(), found.measured_db.max())
    patterns.set(ylim=(top - 50, top + 3), ylabel="Level (dB)")
    errors.plot(angles, found.difference_db, "k", linewidth=0.8)
    errors.set(ylim=(-12, 12), xlabel="Angle from broadside (°)", ylabel="Difference (dB)")
    patterns.grid()
    errors.grid()
    legend_above(patterns, 2)


def handlers(study: Any) -> tuple[Callable[[Any], Records], Callable[[Any, Figure], None]]:
    """What tabulates a study, and what draws it."""

    def holds(kind: type, parts: Any) -> bool:
        return bool(parts) and all(isinstance(part, kind) for part in parts)

    if isinstance(study, Result) or (isinstance(study, dict) and holds(Result, study.values())):
        return _convergence_rows, _draw_convergence
    if isinstance(study, Reception):
        return reception_rows, draw_reception
    if isinstance(study, Track):
        return track_rows, draw_track
    if isinstance(study, Listening):
        return listening_rows, draw_listening
    if isinstance(study, Comparison):
        return _comparison_rows, _draw_comparison
    if isinstance(study, Tolerances):
        return _tolerance_rows, _draw_tolerances
    if isinstance(study, list) and holds(TradePoint, study):
        return _tradeoff_rows, _draw_tradeoff
    raise InputError(f"{checks.shown(study)} is not a design, a result or a finished study")


def study_bytes(study: Any, kind: str) -> bytes:
    tabulate, draw = handlers(study)
    if checks.choice("the kind of export for a result or a study", kind, STUDY_KINDS) != "csv":
        return rendered(lambda figure: draw(study, figure), SIZE, kind)
    if not (rows := tabulate(study)):
        raise InputError("the study was stopped before it had any result")
    return records_csv(rows).encode()
