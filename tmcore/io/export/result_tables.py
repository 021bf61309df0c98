"""Patterns, metrics and excitations, for spreadsheets, MATLAB and full-wave solvers."""

import io
from dataclasses import asdict
from typing import Any

import numpy as np

from ...analysis.metrics import DEFAULT_HARMONICS, PLANAR_FIGURES, analyze
from ...analysis.patterns import field, pattern_db, pattern_uv_db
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
_LEAST_MAP_SIDE, _MOST_MAP_SIDE = 50, 200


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
    phi_deg = options.cut_deg(design)
    levels = pattern_db(design, orders, angles, phi_deg)
    cut = {"phi_deg": np.full(len(angles), phi_deg)} if design.array.is_planar else {}
    return csv_text({"angle_deg": angles, **cut, **_by_order(orders, levels)})


def _by_order(orders: list[int], levels: Floats) -> dict[str, Floats]:
    return {f"h{order}_db": row for order, row in zip(orders, levels, strict=True)}


def map_sines(design: Design, maps: int) -> Floats:
    """The values of u, and of v, for maps that show every lobe if they can."""
    side = int(np.clip(50 * np.ceil(design.array.aperture / 12), _LEAST_MAP_SIDE, _MOST_MAP_SIDE))
    if maps * (2 * side + 1) ** 2 > _MOST_PATTERN_VALUES:
        raise InputError(
            f"{maps:,} maps are more than the limit of {_MOST_PATTERN_VALUES:,} values: "
            "choose fewer harmonics"
        )
    return np.arange(-side, side + 1) / side


def maps_csv(design: Design, options: ExportOptions) -> str:
    """One row per visible point of a grid in u and v, and one column per harmonic."""
    orders = options.orders(design, _PATTERN_HARMONICS)
    sines = map_sines(design, len(orders))
    places = sines + 1j * sines[:, None]
    seen = np.abs(places) <= 1
    directions = {
        "u": places.real[seen],
        "v": places.imag[seen],
        "theta_deg": np.degrees(np.arcsin(np.abs(places[seen]))),
        "phi_deg": np.angle(places[seen], deg=True) % 360,
    }
    levels = pattern_uv_db(design, orders, sines, sines)[:, seen]
    return csv_text(directions | _by_order(orders, levels))


def _metrics(design: Design, orders: list[int]) -> tuple[dict[str, Any], dict[int, dict[str, Any]]]:
    """The figures of the whole design, and those of each harmonic."""
    figures = asdict(analyze(design, orders)).items()
    overall = {k: v for k, v in figures if design.array.is_planar or k not in PLANAR_FIGURES}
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
    phi_deg = options.cut_deg(design)
    fields = field(design, orders, angles, phi_deg)
    overall, by_order = _metrics(design, orders)
    per_harmonic = [doubles({"order": order, **row}) for order, row in by_order.items()]
    records = np.empty(len(orders), dtype=[(name, object) for name in per_harmonic[0]])
    records[:] = [tuple(row.values()) for row in per_harmonic]
    frequencies = {"carrier_hz": design.carrier_hz, "modulation_hz": design.modulation_hz}
    variables = {
        "design_title": design.title,
        "timing": doubles({**timing_columns(design), **frequencies}),
        **doubles({"harmonics": orders, "angle_deg": angles}),
        "pattern_db": pattern_db(design, orders, angles, phi_deg).T,
        "far_field": fields.T,
        "harmonic_excitations": excitations(design, orders).T,
        "metrics": {**doubles(overall), "harmonics": records},
    }
    if design.array.is_planar:
        sines = map_sines(design, len(orders))
        maps = np.moveaxis(pattern_uv_db(design, orders, sines, sines), 0, -1)
        variables |= doubles({"phi_deg": phi_deg, "u": sines, "v": sines, "map_db": maps})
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
