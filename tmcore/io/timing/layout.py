"""Where a timing table's elements stand: on a line or in a plane."""

import re

import numpy as np

from ... import checks
from ...errors import Question
from ...limits import MAX_APERTURE
from ...model.array import AntennaArray, LinearArray
from ...model.frozen import phasors
from ...model.planar_array import PlanarArray
from ...numpy_types import Floats, Ints
from .fields import Fields
from .names import AXES

# Coordinates with no unit are believed to be wavelengths where neighbours are this far apart.
_LIKELY_SPACING = (0.2, 2.0)
# The same for a table that has only the timing table's own names.
_POSSIBLE_SPACING = (0.1, 5.0)
# How far an element may stand off the line, in wavelengths: room for rounded coordinates.
_OFF_LINE = 1e-3
# How far it may stand off the plane and be flattened onto it: 18° of phase.
_OFF_PLANE = 0.05
_STATES_SPACING = re.compile(
    r"(?:spacing|pitch|\bd)[ :=]+(?:of |is )?(?!0?\.50*\b(?! ?[cm]?m\b))\.?\d", re.I
)
# A map's coordinates are this many wavelengths and more, and are counted from the array's centre.
_FAR_AWAY = 1e5


def _coordinates(fields: Fields) -> dict[str, Floats]:
    """Each row's, in wavelengths, under the name of the field that gives them."""
    found = {name: fields.lengths(name) for name in AXES if name in fields}
    if "radius" in fields:
        angle = "azimuth" if "azimuth" in fields else "bearing"
        turn = "from x towards y" if angle == "azimuth" else "clockwise from y"
        fields.notes.append(f"The angles in {fields[angle].label} were taken to run {turn}.")
        degrees = fields.phases(angle) if angle == "azimuth" else 90 - fields.phases(angle)
        places = np.round(phasors(fields.lengths("radius"), degrees), 12)
        found = {"radius": places.real, angle: places.imag, **found}
    elif "row" in fields:
        steps = {name: fields[name].quantities()[0] for name in ("column", "row")}
        pitch = dict.fromkeys(steps, _spacing(fields))
        if "row_spacing" in fields:
            pitch["row"] = fields.constant("row_spacing", fields.lengths("row_spacing"))
        found = {n: pitch[n] * (v - (v.max() + v.min()) / 2) for n, v in steps.items()} | found
    return {n: v - v.mean() if np.abs(v).min() > _FAR_AWAY else v for n, v in found.items()}


def _spacing(fields: Fields) -> float:
    if fields.options.spacing is not None:
        return fields.options.spacing
    if "spacing" not in fields:
        if line := next(filter(_STATES_SPACING.search, fields.comments), None):
            message = f"the table has no positions, but says {checks.shown(line)}: give the spacing"
            raise Question(message, "spacing")
        fields.notes.append("No positions were given: the spacing is 0.5 wavelengths.")
        return 0.5
    spacing = fields.constant("spacing", fields.lengths("spacing"))
    _check_unitless(fields, ["spacing"], np.array([[0], [spacing]]))
    return spacing


def read_layout(fields: Fields, first: Ints) -> AntennaArray:
    """The positions, given each element's first row. Points on one line make a linear array."""
    if not (given := _coordinates(fields)):
        return LinearArray.uniform(len(first), _spacing(fields))
    if fields.options.spacing is not None and "row" not in fields:
        fields.notes.append("The table gives positions, so the spacing was not used.")
    for name in {"spacing", "row_spacing"} & fields.columns.keys():
        # Beside positions, a dx that varies may be what to add to them.
        if fields[name].header.lower().startswith("d") and len(set(fields[name].cells)) > 1:
            raise Question(
                f"{fields[name].label} varies, beside the positions", "columns", "ignore"
            )
    axes, points = list(given), np.column_stack(list(given.values()))[first]
    moving = np.flatnonzero(np.ptp(points, axis=0) > 0).tolist() or [0]
    if fields.is_standard and len(moving) == 1 < len(axes):
        fields.notes.append(f"Only {fields[axes[moving[0]]].label} varies, so the array is linear.")
    axes, points = [axes[index] for index in moving], points[:, moving]
    # In the timing table, positions are in wavelengths by definition.
    if not fields.is_standard:
        _check_unitless(fields, [name for name in axes if name in (*AXES, "radius")], points)
    points = _line_or_plane(fields, axes, points, first)
    order = np.lexsort(points.T)
    is_repeat = ~np.diff(points[order], axis=0).any(axis=1)
    if is_repeat.any():
        at, column = is_repeat.argmax(), fields[axes[0]]
        column.refuse(
            first[order[at + 1]],
            f"is also the position in row {column.rows[first[order[at]]]}; the pulses of one "
            "element need the same number in a column named element",
        )
    return LinearArray(points[:, 0]) if points.shape[1] == 1 else PlanarArray(*points.T)


def _labels(fields: Fields, axes: list[str]) -> str:
    return " and ".join(fields[name].label for name in axes)


def _line_or_plane(fields: Fields, axes: list[str], points: Floats, first: Ints) -> Floats:
    if len(axes) == 1:
        fields.is_turned = axes == ["y"]
        return points
    if (line := _along_line(fields, axes, points)) is not None:
        return line[:, None]
    spans = np.ptp(points, axis=0)
    heights = points[:, -1] - (points[:, -1].max() + points[:, -1].min()) / 2
    is_level = np.abs(heights).max() <= _OFF_PLANE and spans[-1] < 0.1 * spans.max()
    if axes[-1] == "z" and is_level:
        _flatten(fields, "z", heights, first)
        return _line_or_plane(fields, axes[:-1], points[:, :-1], first)
    if len(axes) == 3:
        return _in_fitted_plane(fields, axes, points, first)
    if "z" in axes:
        fields.is_turned = True
        fields.notes.append(f"The array is planar: {_labels(fields, axes)} were taken as x and y.")
    return points


def _along_line(fields: Fields, axes: list[str], points: Floats) -> Floats | None:
    """Distances along the line through the points, rising with the widest coordinate."""
    widest = int(np.ptp(points, axis=0).argmax())
    low, high = points[points[:, widest].argmin()], points[points[:, widest].argmax()]
    direction = (high - low) / np.abs(high - low).max()
    direction /= np.linalg.norm(direction)
    aside = (points - low) - np.outer((points - low) @ direction, direction)
    if np.linalg.norm(aside, axis=1).max() > _OFF_LINE:
        return None
    fields.is_turned = "y" in axes and abs(direction[axes.index("y")]) > 0.1
    fields.notes.append(
        f"Positions were measured along the line that {_labels(fields, axes)} describe."
    )
    return points @ direction


def _in_fitted_plane(fields: Fields, axes: list[str], points: Floats, first: Ints) -> Floats:
    """Two of the file's axes are turned into the plane by the smallest rotation."""
    from scipy.spatial.transform import Rotation

    centred = points - points.mean(axis=0)
    normal = np.linalg.svd(centred, full_matrices=False)[2][-1]
    # Where a plane leans equally towards two axes, z is the one that it faces.
    nearest = int((np.abs(normal) + np.array([0, 0, 1e-6])).argmax())
    normal *= np.sign(normal[nearest])
    # If most lie on a plane of two axes, the others are off it, and do not tilt it.
    heights = points[:, nearest] - np.median(points[:, nearest])
    if np.mean(np.abs(heights) <= _OFF_LINE) > 2 / 3:
        _flatten(fields, axes[nearest], heights, first)
        others = [name for name in axes if name != axes[nearest]]
        return _line_or_plane(fields, others, np.delete(points, nearest, axis=1), first)
    turned = Rotation.align_vectors(np.eye(3)[nearest], normal)[0].apply(centred)
    _flatten(fields, axes[nearest], turned[:, nearest], first)
    kept, tilt = np.delete(np.arange(3), nearest), np.degrees(np.arccos(min(normal[nearest], 1)))
    fields.is_turned = True
    fields.notes.append(
        f"The array's plane is tilted by {tilt:.1f}° from that of "
        f"{_labels(fields, [axes[index] for index in kept])}, which were taken as x and y. Angles "
        "are from its own normal."
    )
    return np.round(turned[:, kept], 9)


def _flatten(fields: Fields, axis: str, heights: Floats, first: Ints) -> None:
    """Say what leaving these heights out costs, or ask if that is much."""
    worst, column = np.abs(heights).max(), fields[axis]
    if worst > _OFF_PLANE:
        raise Question(
            f"row {column.rows[first[np.abs(heights).argmax()]]}, {column.label}: the element is "
            f"{worst:.2g} wavelengths off the plane of the others, but an array must be flat; to "
            "flatten it anyway, list that column among those to ignore",
            "ignore",
        )
    if worst > _OFF_LINE:
        error_db = 20 * np.log10(2 * np.pi * np.abs(heights).mean())
        fields.notes.append(
            f"The array was flattened by up to {worst:.2g} wavelengths, or {360 * worst:.1f}° of "
            f"phase. With equal weights, that errs by at most {error_db:.0f} dB against the peak."
        )


def _check_unitless(fields: Fields, axes: list[str], points: Floats) -> None:
    unitless = [name for name in axes if not fields.has_unit(name)]
    points = np.unique(points, axis=0)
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
