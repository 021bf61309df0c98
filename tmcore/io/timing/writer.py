"""The timing table as it is written: one row per pulse."""

from typing import Any

from ...model.design import Design
from ..documents.design_file import has_shaped_pulses
from ..tables.csv_writer import csv_text

REQUIRED_HEADERS = ("element", "position", "amplitude", "phase_deg", "start", "duration")
PLANAR_HEADERS = ("element", "x", "y", *REQUIRED_HEADERS[2:])
SHAPE_HEADERS = ("level", "level_phase_deg", "rise")


def timing_columns(design: Design) -> dict[str, Any]:
    """The table's columns by header. The last three appear only where they say something."""
    array, pulses, owner = design.array, design.pulses, design.pulses.element
    places = (array.x, array.y) if array.is_planar else (array.x,)
    static = (values[owner] for values in (*places, array.amplitudes, array.phases_deg))
    values = (owner + 1, *static, pulses.start, pulses.duration)
    columns = dict(
        zip(PLANAR_HEADERS if array.is_planar else REQUIRED_HEADERS, values, strict=True)
    )
    if has_shaped_pulses(pulses):
        columns.update({header: getattr(pulses, header) for header in SHAPE_HEADERS})
    return columns


def design_to_csv(design: Design) -> str:
    """The timing table's text. It holds the array and its pulses, and nothing else."""
    return csv_text(timing_columns(design))
