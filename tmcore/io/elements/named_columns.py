"""The samples in a table of named columns: HFSS reports, CST exports, angle against level."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...limits import FLOOR_DB, MAX_PATTERN_POINTS
from ...numpy_types import Floats
from ..tables.column import Column, listing, with_decimal_mark
from ..tables.import_options import LEVEL_SCALES, ElementOptions
from ..tables.table import Row, Table
from ..tables.units import DIPOLE_DBI, words
from .names import (
    Level,
    angle_name,
    is_in_radians,
    is_other_result,
    is_pattern_header,
    level_column,
)
from .slicing import MAX_ROWS, Samples, groups

UNSTATED = Level("level", {}, "", is_gain=False, is_total=True)


def column_samples(table: Table, options: ElementOptions, notes: list[str]) -> Iterator[Samples]:
    """One block for each column of levels, and each frequency or other variable."""
    is_bare = not table.headers
    table = replace(table, headers=[""] * table.width) if is_bare else table
    is_bare_sphere = is_bare and len(table.headers) == 3
    angles, levels = (
        ({"": 0, " ": 1}, {2: UNSTATED}) if is_bare_sphere else _roles(table.headers, options)
    )
    named = {place: angle_name(header) for place, header in enumerate(table.headers)}
    repeats = {place: name for place, name in named.items() if name and angles[name] != place}
    places = [*angles.values(), *repeats, *levels]
    others = [
        place
        for place, header in enumerate(table.headers)
        if place not in places and not is_pattern_header(header) and not is_other_result(header)
    ]
    read = table.columns([*places, *others], row_limit(len(table.headers) == 2))
    marked = with_decimal_mark(read[: len(places)], options.decimal)
    columns = dict(zip(places, marked, strict=True))
    degrees = {name: degrees_in(columns[place], options) for name, place in angles.items()}
    again = {place: degrees_in(columns[place], options) for place in repeats}
    if is_bare_sphere:
        first, second = degrees.values()
        names = spherical_order(first, second, "the first two columns", notes, "columns")
        degrees = dict(zip(names, (first, second), strict=True))
    varied = [column for column in read[len(places) :] if _is_variable(column)]
    used = {table.headers[place] for place in (*places, *(column.index for column in varied))}
    if unused := [checks.shown(header) for header in table.headers if header not in used]:
        notes.append(f"Columns not used: {listing(unused)}.")
    decibels = {
        place: decibels_in(columns[place], levels[place], options.scale) for place in levels
    }
    rows = np.array(read[0].rows)
    for settings, at in groups(dict(map(_variable, varied)), len(rows)):
        for place, level in levels.items():
            values, assumed = decibels[place]
            key = (("", level.quantity), *settings, *_stated(level))
            # Cuts pasted side by side each have their own angles, to their left.
            own = degrees | {name: again[left] for left, name in repeats.items() if left < place}
            here = {name: every[at] for name, every in own.items()}
            assumed += (
                (("The file gives no total, so this is one polarisation.",))
                if (not level.is_total)
                else ()
            )
            yield Samples(key, here, values[at], rows[at], level.is_gain, assumed)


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


def _roles(headers: list[str], options: ElementOptions) -> tuple[dict[str, int], dict[int, Level]]:
    """Where the angles and the levels are. Totals are preferred to single polarisations."""
    angles: dict[str, int] = {}
    levels = {}
    for place, header in enumerate(headers):
        if name := angle_name(header):
            angles.setdefault(name, place)
        elif level := level_column(header):
            levels[place] = level
    if not levels and (others := [header for header in headers if is_other_result(header)]):
        raise InputError(
            f"the table gives {listing(list(map(checks.shown, others)), 4)}, but an element "
            "pattern needs a gain, a power or a field's magnitude"
        )
    if (
        not angles
        and not levels
        and any(words(h)[:1] in (["duration"], ["duty"], ["tau"]) for h in headers)
    ):
        raise InputError("the table gives durations, so it is an array and not an element pattern")
    if len(headers) == 2 and len(angles) < 2 and len(levels) < 2:
        first = next(iter(angles.values()), 1 if 0 in levels else 0)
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
        return angles or {"Angle": first}, levels or {1 - first: UNSTATED}
    if not angles or not levels:
        missing = "levels (gain, dB or field)" if angles else "angles (theta, phi or angle)"
        found = listing([checks.shown(header) for header in headers if header], 6)
        raise Question(
            f"no column is named as {missing}" + (f": found {found}" if found else ""), "columns"
        )
    return angles, {place: level for place, level in levels.items() if level.is_total} or levels


def row_limit(single_cut: bool) -> Callable[[Row], None]:
    limit, counter = MAX_PATTERN_POINTS if single_cut else MAX_ROWS, count(1)

    def watch(row: Row) -> None:
        if next(counter) > limit:
            raise InputError(f"row {row.number}: more points than the limit of {limit:,}")

    return watch


def degrees_in(column: Column, options: ElementOptions) -> Floats:
    values, units = column.quantities()
    given = np.array(units)
    column.refuse_where(~np.isin(given, ("", "deg", "rad")), "is not an angle")
    says_degrees = any(word.startswith("deg") for word in words(column.header))
    by_default = is_in_radians(column.header) or (options.angle_unit == "rad" and not says_degrees)
    in_radians = np.where(given == "", by_default, given == "rad")
    # Radians are saved to a few decimals, which must still reach ±90°.
    values = np.where(in_radians, np.round(np.degrees(values), 2), values)
    column.refuse_where(np.abs(values) > 720, "is not an angle")
    return values


def decibels_in(column: Column, level: Level, stated: str) -> tuple[Floats, tuple[str, ...]]:
    # The logarithm of an exact null.
    cells = [
        f"{FLOOR_DB:.0f}" if cell.lower() in ("-inf", "-infinity") else cell
        for cell in column.cells
    ]
    values, units = replace(column, cells=cells).quantities()
    column.refuse_where(~np.isin(units, ("", "db")), "has a unit other than dB")
    scale, notes = level.scale or ("db" if any(units) else stated), []
    if not scale and values.min() >= 0:
        raise Question(
            f"{column.label} has no unit and no negative values, so it may be in dB or linear: "
            f"put (dB) in the header, or set the level scale ({', '.join(LEVEL_SCALES)})",
            "scale",
        )
    if not scale:
        notes.append(f"The unit of {column.label} was taken to be dB, as some values are negative.")
    elif scale != "db":
        column.refuse_where(values < 0, f"is negative, but the column is linear {scale}")
        if not values.any():
            column.refuse(0, "and all below it are 0: nothing radiates")
        values = (10 if scale == "power" else 20) * np.log10(np.maximum(values, 1e-100))
    if level.is_loss:
        if values.max() <= 0:
            cause = (
                "is negative, so it may be a level and not a loss: name the column level or loss"
            )
            column.refuse_where(values < -1, cause, "columns")
        values = -values
    column.refuse_where(values > 200, "is too large for a level")
    return values + (DIPOLE_DBI if "dbd" in words(column.header) else 0.0), tuple(notes)


def _is_variable(column: Column) -> bool:
    """A row counter differs in every row; a frequency or design variable does not."""
    return len(set(column.cells)) <= len(column.cells) / 3


def _variable(column: Column) -> tuple[str, list[str]]:
    """Freq [GHz] over 2.4 becomes Freq over 2.4GHz, as in a wide report."""
    name, _, unit = column.header.partition("[")
    unit = unit.strip(" ]")
    return name.strip() or f"Column {column.index + 1}", [cell + unit for cell in column.cells]


def _stated(level: Level) -> Iterator[tuple[str, str]]:
    for name, value in level.settings.items():
        yield angle_name(name) or name, value.removesuffix("deg") if angle_name(name) else value
