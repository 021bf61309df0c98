"""Which columns of a far-field table hold its angles, and which its levels."""

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...numpy_types import Floats
from ..tables.column import listing
from ..tables.import_options import ElementOptions
from ..tables.table import Table
from ..tables.units import words
from .names import Level, angle_name, complex_part, is_other_result, level_column

UNSTATED = Level("level", {}, "", is_gain=False, is_total=True)

#: Of a column of levels, or of a field's real and imaginary parts.
Places = tuple[int, ...]


def spherical_order(
    first: Floats, second: Floats, what: str, notes: list[str], option: str
) -> tuple[str, str]:
    """Which of two unnamed angles is θ. Only a sphere or its upper half leaves no doubt."""
    for names, theta, phi in ((("Theta", "Phi"), first, second), (("Phi", "Theta"), second, first)):
        if theta.min() == 0 and theta.max() <= 180 and np.ptp(phi) >= 270:
            notes.append(f"By their ranges, {what} were read as {' and '.join(names).lower()}.")
            return names
    raise Question(
        f"no column is named as angles, and {what} may be theta and phi, or phi and theta", option
    )


def _complex_fields(headers: list[str]) -> dict[Places, Level]:
    parts = {part: at for at, header in enumerate(headers) if (part := complex_part(header))}
    fields: dict[Places, Level] = {}
    for (name, is_imaginary), at in parts.items():
        if not is_imaginary and (name, True) in parts and not is_other_result(name):
            level = level_column(name) or UNSTATED._replace(quantity=name)
            fields[at, parts[name, True]] = level._replace(is_gain=False)
    return fields


def column_roles(
    table: Table, options: ElementOptions
) -> tuple[dict[str, int], dict[Places, Level]]:
    """Where the angles and the levels are. Totals are preferred to single polarisations."""
    headers, angles, levels = table.headers, dict[str, int](), dict[Places, Level]()
    for place, header in enumerate(headers):
        if name := angle_name(header):
            angles.setdefault(name, place)
        elif level := level_column(header):
            levels[place,] = level
    if not any(level.is_total for level in levels.values()):
        fields = _complex_fields(headers)
        levels = fields if len(fields) > len(levels) else levels
    loose = [at for at, h in enumerate(headers) if "angle" in words(h) and not is_other_result(h)]
    if not angles and len(loose) == 1:
        angles = {"Angle": loose[0]}
    if not levels and (others := [header for header in headers if is_other_result(header)]):
        raise InputError(
            f"the table gives {listing(list(map(checks.shown, others)), 4)}, but an element "
            "pattern needs a gain, a power or a field's magnitude"
        )
    has_durations = any(words(h)[:1] in (["duration"], ["duty"], ["tau"]) for h in headers)
    if has_durations and not angles and not levels:
        raise InputError("the table gives durations, so it is an array and not an element pattern")
    if len(headers) == 2 and len(angles) < 2 and len(levels) < 2 and (0, 1) not in levels:
        first = next(iter(angles.values()), 1 if (0,) in levels else 0)
        for known, place, kind, option in (
            (angles, first, "angles", "angle_unit"),
            (levels, 1 - first, "levels", "scale"),
        ):
            if not known and headers[place] and not getattr(options, option):
                raise Question(
                    f"column {checks.shown(headers[place])} is not named as {kind}: if it holds "
                    f"them, set the {'level scale' if kind == 'levels' else 'angle unit'}",
                    option,
                )
        return angles or {"Angle": first}, levels or {(1 - first,): UNSTATED}
    if not angles or not levels:
        missing = "levels (gain, dB or field)" if angles else "angles (theta, phi or angle)"
        found = listing([checks.shown(header) for header in headers if header], 6)
        raise Question(
            f"no column is named as {missing}" + (f": found {found}" if found else ""), "columns"
        )
    return angles, {place: level for place, level in levels.items() if level.is_total} or levels
