"""Where a timing table's elements stand: on a line or in a plane."""

import numpy as np

from ...errors import InputError, Question
from ...limits import MAX_APERTURE
from ...model.array import AntennaArray, LinearArray
from ...model.planar_array import PlanarArray
from ...numpy_types import Floats, Ints
from .fields import Fields

# Coordinates with no unit are believed to be wavelengths where neighbours are this far apart.
_LIKELY_SPACING = (0.2, 2.0)
# The same for a table that has only the timing table's own names.
_POSSIBLE_SPACING = (0.1, 5.0)
# How far an element may stand off the line, in wavelengths: room for rounded coordinates.
_OFF_LINE = 1e-3


def read_layout(fields: Fields, first: Ints) -> AntennaArray:
    """The positions, given each element's first row. Points on one line make a linear array."""
    axes = [name for name in ("position", "x", "y", "z") if name in fields]
    spacing = fields.options.spacing
    if not axes:
        if spacing is None and "spacing" in fields:
            spacing = fields.constant("spacing", fields.lengths("spacing"))
            _check_unitless(fields, ["spacing"], np.array([[0], [spacing]]))
        elif spacing is None:
            fields.notes.append("No positions were given: the spacing is 0.5 wavelengths.")
        return LinearArray.uniform(len(first), spacing or 0.5)
    if spacing is not None:
        fields.notes.append("The table gives positions, so the spacing was not used.")
    points = np.column_stack([fields.lengths(name)[first] for name in axes])
    moving = np.flatnonzero(np.ptp(points, axis=0) > 0).tolist() or [0]
    if fields.is_standard and len(moving) == 1 < len(axes):
        fields.notes.append(f"Only {fields[axes[moving[0]]].label} varies, so the array is linear.")
    axes, points = [axes[index] for index in moving], points[:, moving]
    if len(axes) > 1:
        line = _along_line(fields, axes, points)
        points = _in_plane(fields, axes, points, first) if line is None else line[:, None]
    order = np.lexsort(points.T)
    for at in np.flatnonzero(~np.diff(points[order], axis=0).any(axis=1))[:1]:
        column = fields[axes[0]]
        column.refuse(
            first[order[at + 1]],
            f"is also the position in row {column.rows[first[order[at]]]}; the pulses of one "
            "element need the same number in a column named element",
        )
    # In the timing table, positions are in wavelengths by definition.
    if not fields.is_standard:
        _check_unitless(fields, axes, points)
    return LinearArray(points[:, 0]) if points.shape[1] == 1 else PlanarArray(*points.T)


def _labels(fields: Fields, axes: list[str]) -> str:
    return " and ".join(fields[name].label for name in axes)


def _along_line(fields: Fields, axes: list[str], points: Floats) -> Floats | None:
    """Distances along the line through the points, rising with the widest coordinate."""
    widest = int(np.ptp(points, axis=0).argmax())
    low, high = points[points[:, widest].argmin()], points[points[:, widest].argmax()]
    direction = (high - low) / np.abs(high - low).max()
    direction /= np.linalg.norm(direction)
    aside = (points - low) - np.outer((points - low) @ direction, direction)
    if np.linalg.norm(aside, axis=1).max() > _OFF_LINE:
        return None
    fields.notes.append(
        f"Positions were measured along the line that {_labels(fields, axes)} describe."
    )
    return points @ direction


def _in_plane(fields: Fields, axes: list[str], points: Floats, first: Ints) -> Floats:
    """The two coordinates that vary."""
    kept = np.sort(np.argsort(-np.ptp(points, axis=0), kind="stable")[:2])
    for other in sorted(set(range(len(axes))) - set(kept)):
        heights = np.abs(points[:, other] - np.median(points[:, other]))
        if heights.max() > _OFF_LINE:
            row = fields[axes[0]].rows[first[heights.argmax()]]
            raise InputError(
                f"row {row}, {fields[axes[other]].label}: the element is off the plane of the "
                "others; an array must lie on a line, or in a plane of two of its coordinates"
            )
    if (plane := [axes[index] for index in kept]) != ["x", "y"]:
        fields.notes.append(f"The array is planar: {_labels(fields, plane)} were taken as x and y.")
    return points[:, kept]


def _check_unitless(fields: Fields, axes: list[str], points: Floats) -> None:
    unitless = [name for name in axes if not fields.has_unit(name)]
    if fields.options.length_unit or not unitless or len(points) < 2:
        return
    label, step = fields[unitless[0]].label, _usual_step(points)
    is_ours = fields.has_own_names and fields.options.carrier_hz is None
    least, most = _POSSIBLE_SPACING if is_ours else _LIKELY_SPACING
    if not least <= step <= most:
        beyond = f", and beyond the limit of {MAX_APERTURE:,.0f}" if step > MAX_APERTURE else ""
        raise Question(
            f"{label} has no unit, and a spacing of {step:.4g} is unusual for wavelengths{beyond}: "
            "set the length unit to wavelengths, or to m or mm with the carrier frequency",
            "length_unit",
        )
    fields.notes.append(f"The unit of {label} was taken to be wavelengths.")


def _usual_step(points: Floats) -> float:
    if points.shape[1] == 1:
        return float(np.median(np.diff(np.sort(points[:, 0]))))
    from scipy.spatial import KDTree

    return float(np.median(KDTree(points).query(points, k=2)[0][:, 1]))
