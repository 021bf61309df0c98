"""The array in a timing table: its static weights, on its layout."""

import numpy as np

from ...errors import InputError, Question
from ...model.array import AntennaArray
from ...model.frozen import phasors
from ...numpy_types import Complexes, Floats, Ints
from .fields import Fields
from .layout import read_layout
from .names import PLACE_FIELDS

_WEIGHT_FIELDS = ("amplitude", "weight", "power", "phase", "real", "imaginary")
STATIC_FIELDS = (*PLACE_FIELDS, "spacing", *_WEIGHT_FIELDS)


def read_array(fields: Fields, owners: Ints) -> AntennaArray:
    """The array, given each row's element. An element's rows must agree."""
    first = np.unique(owners, return_index=True)[1]
    for name in STATIC_FIELDS:
        if name in fields and len(first) < len(owners):
            values = fields[name].complex_values()
            given = fields[name].quantities()[0] if values is None else values
            fields[name].refuse_where(
                given != given[first][owners], "differs from this element's first row"
            )
    amplitudes, phases = _weights(fields, len(owners))
    return read_layout(fields, first).replace(
        amplitudes=amplitudes[first], phases_deg=phases[first]
    )


def _weights(fields: Fields, rows: int) -> tuple[Floats, Floats]:
    """Each row's amplitude and phase, from whichever forms the table has."""
    sizes = [name for name in ("amplitude", "power", "weight") if name in fields]
    cartesian = _cartesian(fields)
    for name in sizes:
        if cartesian is None and (cartesian := fields[name].complex_values()) is not None:
            sizes = [other for other in sizes if other != name]
    if len(sizes) > 1:
        raise Question(
            f"{fields[sizes[0]].label} and {fields[sizes[1]].label} both give the amplitude: "
            "remove one, or list it among the columns to ignore",
            "ignore",
        )
    if cartesian is not None:
        _check_polar(fields, sizes, cartesian)
        return np.abs(cartesian), np.degrees(np.angle(cartesian))
    if not sizes:
        fields.notes.append("No amplitudes were given: each is 1.")
    if "phase" not in fields:
        fields.notes.append("No phases were given: each is 0°.")
    amplitudes = fields.amplitudes(sizes[0]) if sizes else np.ones(rows)
    if amplitudes.max() <= 0 and not fields.has_unit(sizes[0]) and not fields.is_standard:
        fields[sizes[0]].refuse_where(
            amplitudes < 0,
            "looks like dB, as none is positive: put (dB) or (linear) in the header",
            "columns",
        )
    return amplitudes, fields.phases("phase") if "phase" in fields else np.zeros(rows)


def _cartesian(fields: Fields) -> Complexes | None:
    present = [name for name in ("real", "imaginary") if name in fields]
    if len(present) == 1:
        missing = "imaginary" if present == ["real"] else "real"
        raise InputError(f"{fields[present[0]].label} needs a column of {missing} parts beside it")
    return fields.amplitudes("real") + 1j * fields.amplitudes("imaginary") if present else None


def _check_polar(fields: Fields, sizes: list[str], weights: Complexes) -> None:
    """Where a table has both forms, they must agree as far as rounded figures can."""
    room, cause = 0.02 * np.abs(weights).max(), "disagrees with the real and imaginary parts"
    for name in sizes:
        fields[name].refuse_where(np.abs(fields.amplitudes(name) - np.abs(weights)) > room, cause)
    if "phase" in fields:
        stated = fields.options.phase_unit or fields.has_unit("phase")
        raw = fields["phase"].quantities()[0]
        readings = [fields.phases("phase")] if stated else [raw % 360, np.degrees(raw) % 360]
        wrong = [np.abs(phasors(np.abs(weights), phases) - weights) > room for phases in readings]
        fields["phase"].refuse_where(min(wrong, key=np.sum), cause)
