"""The positions and static weights in a timing table."""

import numpy as np

from ...errors import InputError, Question
from ...limits import MAX_APERTURE
from ...model.array import LinearArray
from ...model.frozen import phasors
from ...numpy_types import Complexes, Floats, Ints
from .fields import Fields

STATIC_FIELDS = (
    *("position", "x", "y", "z", "spacing"),
    *("amplitude", "weight", "power", "phase", "real", "imaginary"),
)
# Coordinates with no unit are believed to be wavelengths where neighbours are this far apart.
_LIKELY_SPACING = (0.2, 2.0)
# The same for a table that has only the timing table's own names.
_POSSIBLE_SPACING = (0.1, 5.0)
# How far an element may stand off the line, in wavelengths: room for rounded coordinates.
_OFF_LINE = 1e-3


def read_array(fields: Fields, owners: Ints) -> LinearArray:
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
    return LinearArray(_positions(fields, first), amplitudes[first], phases[first])


def _positions(fields: Fields, first: Ints) -> Floats:
    axes = [name for name in ("position", "x", "y", "z") if name in fields]
    spacing = fields.options.spacing
    if not axes:
        if spacing is None and "spacing" in fields:
            spacing = fields.constant("spacing", fields.lengths("spacing"))
            _check_unitless(fields, ["spacing"], np.array([0, spacing]))
        elif spacing is None:
            fields.notes.append("No positions were given: the spacing is 0.5 wavelengths.")
        return LinearArray.uniform(len(first), spacing or 0.5).positions
    if spacing is not None:
        fields.notes.append("The table gives positions, so the spacing was not used.")
    points = np.column_stack([fields.lengths(name)[first] for name in axes])
    moving = np.flatnonzero(np.ptp(points, axis=0) > 0).tolist() or [0]
    axes, points = [axes[index] for index in moving], points[:, moving]
    positions = points[:, 0] if len(axes) == 1 else _along_line(fields, axes, points, first)
    order = np.argsort(positions, kind="stable")
    for at in np.flatnonzero(np.diff(positions[order]) == 0)[:1]:
        column = fields[axes[0]]
        column.refuse(
            first[order[at + 1]],
            f"is also the position in row {column.rows[first[order[at]]]}; the pulses of one "
            "element need the same number in a column named element",
        )
    # In the timing table, positions are in wavelengths by definition.
    if not fields.is_standard:
        _check_unitless(fields, axes, positions)
    return positions


def _along_line(fields: Fields, axes: list[str], points: Floats, first: Ints) -> Floats:
    """Distances along the line through the points, rising with the widest coordinate."""
    widest = int(np.ptp(points, axis=0).argmax())
    low, high = points[points[:, widest].argmin()], points[points[:, widest].argmax()]
    direction = (high - low) / np.abs(high - low).max()
    direction /= np.linalg.norm(direction)
    aside = (points - low) - np.outer((points - low) @ direction, direction)
    distances = np.linalg.norm(aside, axis=1)
    labels = " and ".join(fields[name].label for name in axes)
    if distances.max() > _OFF_LINE:
        row = fields[axes[0]].rows[first[distances.argmax()]]
        raise InputError(
            f"row {row}, {labels}: the element is off the line of the others, so the layout is "
            "planar; only linear arrays are supported"
        )
    fields.notes.append(f"Positions were measured along the line that {labels} describe.")
    return points @ direction


def _check_unitless(fields: Fields, axes: list[str], positions: Floats) -> None:
    unitless = [name for name in axes if not fields.has_unit(name)]
    if fields.options.length_unit or not unitless or len(positions) < 2:
        return
    label, step = fields[unitless[0]].label, float(np.median(np.diff(np.sort(positions))))
    is_ours = fields.has_own_names and fields.options.carrier_hz is None
    least, most = _POSSIBLE_SPACING if is_ours else _LIKELY_SPACING
    if not least <= step <= most:
        beyond = f", and beyond the limit of {MAX_APERTURE:,.0f}" * (step > MAX_APERTURE)
        raise Question(
            f"{label} has no unit, and a spacing of {step:.4g} is unusual for wavelengths{beyond}: "
            "set the length unit to wavelengths, or to m or mm with the carrier frequency",
            "length_unit",
        )
    fields.notes.append(f"The unit of {label} was taken to be wavelengths.")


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
