"""Patterns, metrics and excitations, for spreadsheets, MATLAB and full-wave solvers."""

import io
from dataclasses import asdict
from typing import Any

import numpy as np

from ...analysis.metrics import DEFAULT_HARMONICS, analyze
from ...analysis.patterns import field, pattern_db, relative_db
from ...analysis.reference import reference_harmonic
from ...analysis.spectrum import excitations
from ...errors import InputError
from ...model.design import Design
from ...numpy_types import Floats
from ..disk import check_size
from ..tables.csv_writer import csv_text
from ..timing.writer import timing_columns
from .export_options import ExportOptions

_PATTERN_HARMONICS = range(-2, 3)
_SAMPLES_PER_LOBE = 8
_MOST_PATTERN_VALUES = 2_000_000


def pattern_angles(design: Design, curves: int) -> Floats:
    """-90° to 90° in quarter degrees, or finer where the lobes are narrow."""
    steps = 720
    while steps < np.pi * design.array.aperture * _SAMPLES_PER_LOBE:
        steps *= 2
    if steps * curves > _MOST_PATTERN_VALUES:
        raise InputError(
            f"{curves:,} patterns of {steps + 1:,} angles are more than the limit of "
            f"{_MOST_PATTERN_VALUES:,} values: choose fewer harmonics"
        )
    return np.linspace(-90, 90, steps + 1)


def patterns_csv(design: Design, options: ExportOptions) -> str:
    """One row per angle and one column per harmonic, in dB against the reference peak."""
    orders = options.orders(design, _PATTERN_HARMONICS)
    angles = pattern_angles(design, len(orders))
    levels = zip(orders, pattern_db(design, orders, angles), strict=True)
    return csv_text({"angle_deg": angles, **{f"h{order}_db": row for order, row in levels}})


def _metrics(design: Design, orders: list[int]) -> tuple[dict[str, Any], dict[int, dict[str, Any]]]:
    """The figures of the whole design, and those of each harmonic."""
    overall = asdict(analyze(design, orders))
    return overall, overall.pop("harmonics")


def metrics_csv(design: Design, options: ExportOptions) -> str:
    """One row per figure. A figure of the whole design has no harmonic."""
    overall, by_order = _metrics(design, options.orders(design, DEFAULT_HARMONICS))
    rows: list[tuple[Any, ...]] = [(name, None, value) for name, value in overall.items()]
    rows += [(name, order, value) for order, row in by_order.items() for name, value in row.items()]
    return csv_text(
        dict(zip(("metric", "harmonic", "value"), zip(*rows, strict=True), strict=True))
    )


def matlab_file(design: Design, options: ExportOptions) -> bytes:
    """Timing, patterns, excitations and metrics. A figure that does not exist is []."""
    from scipy.io import savemat

    def doubles(values: dict[str, Any]) -> dict[str, Floats]:
        # MATLAB's integer types would round any arithmetic done with them.
        return {
            name: np.array([] if value is None else value, dtype=np.float64)
            for name, value in values.items()
        }

    orders = options.orders(design, _PATTERN_HARMONICS)
    angles = pattern_angles(design, len(orders))
    fields = field(design, orders, angles)
    overall, by_order = _metrics(design, orders)
    per_harmonic = [doubles({"order": order, **row}) for order, row in by_order.items()]
    records = np.empty(len(orders), dtype=[(name, object) for name in per_harmonic[0]])
    records[:] = [tuple(row.values()) for row in per_harmonic]
    frequencies = {"carrier_hz": design.carrier_hz, "modulation_hz": design.modulation_hz}
    variables = {
        "design_title": design.title,
        "timing": doubles({**timing_columns(design), **frequencies}),
        **doubles({"harmonics": orders, "angle_deg": angles}),
        "pattern_db": relative_db(design, fields).T,
        "far_field": fields.T,
        "harmonic_excitations": excitations(design, orders).T,
        "metrics": {**doubles(overall), "harmonics": records},
    }
    file = io.BytesIO()
    savemat(file, variables, oned_as="column", do_compression=True)
    what = "choose fewer harmonics: the .mat file could not be opened again, as it"
    check_size(file.tell(), what, b"MATLAB ")
    return file.getvalue()


def hfss_sources(design: Design, options: ExportOptions) -> str:
    """One harmonic's excitations for Edit Sources, on one scale for all harmonics.

    A driven-modal design takes incident power, so there the magnitude is |a|² in watts.
    """
    order = (reference_harmonic(design) or 0) if options.harmonic is None else options.harmonic
    values = excitations(design, order)[0]
    exponent, unit = (2, "W") if options.drive == "modal" else (1, "V")
    return csv_text(
        {
            "Source": [options.port.replace("{n}", str(n + 1)) for n in range(design.elements)],
            "Magnitude": [f"{size!r}{unit}" for size in (np.abs(values) ** exponent).tolist()],
            "Phase": [f"{phase!r}deg" for phase in (np.angle(values, deg=True) + 0.0).tolist()],
        }
    )
