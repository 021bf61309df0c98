"""Designs, metrics, results and studies as a notebook shows them, and as DataFrames."""

from collections.abc import Callable
from dataclasses import asdict
from functools import partial
from html import escape
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

from ...analysis.metrics import Metrics, beam_warnings
from ...analysis.receiver import Reception
from ...analysis.tolerance import Tolerances
from ...analysis.verdict import judge
from ...model.design import Design
from ...model.requirement import Requirement
from ...synthesis.result import Result
from ..timing.writer import timing_columns
from .colours import harmonic_colour
from .figure import rendered
from .merits import merits
from .plots import plot_patterns, plot_timing, printable
from .report import data_address
from .studies import SIZE, handlers

_DPI = 110
_OF_A_DESIGN = (
    "Elements",
    "Switches",
    "SLL",
    "Half-power",
    "Worst",
    "Loss",
    "Sideband",
    "Gain",
    "SINR",
)
_OF_METRICS = {
    "peak_deg": ("Peak direction", "°"),
    "sll_db": ("SLL", "dB"),
    "hpbw_deg": ("Half-power beamwidth", "°"),
    "directivity_dbi": ("Directivity", "dBi"),
    "gain_dbi": ("Gain", "dBi"),
    "loss_percent": ("Loss", "%"),
    "feed_efficiency_percent": ("Feed efficiency", "%"),
    "switches": ("Switches", ""),
}

Rows = list[tuple[str, str]]


def to_dataframe(subject: Any) -> pd.DataFrame:
    """Turn a design, its figures or a study into a table.

    Parameters
    ----------
    subject : object
        A `Design` (its pulses), `Metrics` (its harmonics), a `Result` (its history), or what
        `compare`, `judge`, `receive`, `tradeoff` or `tolerance_study` returns.

    Returns
    -------
    pandas.DataFrame
        The table.

    Raises
    ------
    InputError
        If the subject is none of those.
    """
    if isinstance(subject, Design):
        return pd.DataFrame(timing_columns(subject))
    if isinstance(subject, Metrics):
        rows = {order: asdict(row) for order, row in subject.harmonics.items()}
        return pd.DataFrame.from_dict(rows, orient="index", dtype=float).rename_axis("harmonic")
    if isinstance(subject, list | tuple) and all(
        isinstance(r, dict | Requirement) for r in subject
    ):
        return pd.DataFrame([row if isinstance(row, dict) else row.to_dict() for row in subject])
    return pd.DataFrame(handlers(subject)[0](subject))


def _value(value: float | None, unit: str) -> str:
    gap = " " if unit.startswith("d") else ""
    return "–" if value is None else f"{value:z.{2 if unit else 0}f}{gap}{unit}"


def _draw_design(design: Design, figure: Figure) -> None:
    timing, patterns = figure.subplots(1, 2, width_ratios=(2, 3))
    plot_timing(design, timing)
    plot_patterns(design, axes=patterns)


def _draw_levels(metrics: Metrics, figure: Figure) -> None:
    levels = {h: row.level_db for h, row in metrics.harmonics.items() if row.level_db is not None}
    axes, floor_db = figure.subplots(), -60.0
    heights = [max(level - floor_db, 0.0) for level in levels.values()]
    axes.bar(list(levels), heights, bottom=floor_db, color=list(map(harmonic_colour, levels)))
    axes.set(xlabel="Harmonic", ylabel="Peak level (dB)")
    axes.locator_params(axis="x", integer=True)
    axes.grid(axis="y")


def _summary(subject: Any) -> tuple[str, Rows, list[str], Callable[[Figure], None] | None]:
    """A title, a table, lines of text, and what draws the picture."""
    if isinstance(subject, Design):
        rows = [
            (n, _value(v, unit)) for n, v, unit in merits(subject) if n.startswith(_OF_A_DESIGN)
        ]
        lines = [*map(str, judge(subject)), *beam_warnings(subject)]
        return subject.title or "Design", rows, lines, partial(_draw_design, subject)
    if isinstance(subject, Metrics):
        rows = [(n, _value(getattr(subject, key), unit)) for key, (n, unit) in _OF_METRICS.items()]
        if subject.hpbw_y_deg is not None:
            rows[1:1] = [("Peak φ", _value(subject.peak_phi_deg, "°"))]
            rows[4:4] = [
                ("Half-power beamwidth, y", _value(subject.hpbw_y_deg, "°")),
                ("Half-power beamwidth, widest", _value(subject.widest_deg, "°")),
            ]
        return "Metrics", rows, [], partial(_draw_levels, subject) if subject.harmonics else None
    if isinstance(subject, Result):
        rows = [(change.name, " → ".join(change.texts)) for change in subject.changes]
        lines = [
            *map(str, subject.requirements),
            *subject.warnings,
            *subject.caveat,
            *subject.notes,
        ]
        title = f"Result: {subject.outcome}"
        return title, rows, lines, partial(_draw_design, subject.design)
    draw = partial(handlers(subject)[1], subject)
    if isinstance(subject, Tolerances):
        rows = [(n, " / ".join(f"{v:.1f}" for v in row)) for n, row in subject.spread().items()]
        return f"{subject.trials:,} trials: 5% / median / 95%, in dB", rows, [], draw
    assert isinstance(subject, Reception)
    return f"Reception of {subject.bits:,} bits a point", [], [], draw


def as_text(subject: Any) -> str:
    title, rows, lines, _ = _summary(subject)
    width = max((len(name) for name, _ in rows), default=0) + 2
    return "\n".join(
        [printable(title), *(f"{name:<{width}}{value}" for name, value in rows), *lines]
    )


def as_html(subject: Any) -> str:
    title, rows, lines, draw = _summary(subject)

    def text(content: str) -> str:
        # Notebooks typeset what lies between dollar signs, unless they are in separate elements.
        return escape(printable(content)).replace("$", "<span>$</span>")

    cells = "".join(
        f'<tr><td style="text-align: left">{text(name)}</td><td>{text(value)}</td></tr>'
        for name, value in rows
    )
    picture = ""
    if draw is not None:
        address = data_address("image/png", rendered(draw, SIZE, "png", dpi=_DPI))
        picture = f'<img alt="Its plots" style="max-width: 100%" src="{address}">'
    return (
        f'<div class="tex2jax_ignore mathjax_ignore"><b>{text(title)}</b>'
        '<div style="display: flex; flex-wrap: wrap; gap: 1em; align-items: center">'
        f'<table style="width: auto; margin: 0">{cells}</table>{picture}</div>'
        f"{'<br>'.join(map(text, lines))}</div>"
    )
