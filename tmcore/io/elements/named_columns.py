"""The cuts in a far-field table: HFSS reports, CST exports, and angle against level."""

import re
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from ... import checks
from ...errors import InputError
from ...limits import FLOOR_DB, MAX_PATTERN_POINTS
from ...numpy_types import Floats, Ints
from ..tables.column import Column, with_decimal_mark
from ..tables.import_options import LEVEL_SCALES, ElementOptions
from ..tables.table import Row, Table
from ..tables.units import DIPOLE_DBI, words
from .cuts import Cut
from .names import (
    Level,
    angle_name,
    is_in_radians,
    is_other_result,
    is_pattern_header,
    level_column,
)

# The whole sphere in half degrees fits.
MAX_ROWS = 300_000
MAX_CUTS = 5000
_UNSTATED = Level("level", {}, "", is_gain=False, is_total=True)
_DECIMAL = re.compile(r"-?[0-9]{1,3}(?:\.[0-9]+)?")
# An angle with fewer values than this only labels the cuts over another.
_FEWEST_IN_SWEEP = 8
_SWEPT_FIRST = ("Theta", "Elevation", "El")

# What is held constant along a cut, as (name, value) pairs.
Settings = tuple[tuple[str, str], ...]


def table_cuts(table: Table, options: ElementOptions) -> dict[str, Cut]:
    """Every cut by name, those over theta first."""
    table = table if table.headers else replace(table, headers=[""] * table.width)
    angles, levels = _roles(table.headers)
    places = [*angles.values(), *levels]
    others = [
        place
        for place, header in enumerate(table.headers)
        if place not in places and not is_pattern_header(header) and not is_other_result(header)
    ]
    read = table.columns([*places, *others], _row_limit(len(table.headers) == 2))
    marked = with_decimal_mark(read[: len(places)], options.decimal)
    columns = dict(zip(places, marked, strict=True))
    degrees = {name: _degrees(columns[place]) for name, place in angles.items()}
    variables = dict(_variable(column) for column in read[len(places) :] if _is_variable(column))
    counts = {name: len(np.unique(values)) for name, values in degrees.items()}
    swept = [name for name in counts if counts[name] >= min(_FEWEST_IN_SWEEP, max(counts.values()))]
    decibels = {place: _decibels(columns[place], levels[place], options.scale) for place in levels}
    rows = np.array(read[0].rows)
    cuts: dict[Settings, Cut] = {}
    for sweep in sorted(swept, key=lambda name: name not in _SWEPT_FIRST):
        fixed = {name: _angle_labels(values) for name, values in degrees.items() if name != sweep}
        found: dict[Settings, Cut] = {}
        for settings, members in _groups({**variables, **fixed}, len(rows)):
            for place, level in levels.items():
                values, notes = decibels[place]
                key = (("", level.quantity), *settings, *_stated(level))
                cut = Cut(
                    degrees[sweep][members], values[members], rows[members], level.is_gain, notes
                )
                _add(found, key, cut)
        cuts.update(_through_pole(found) if sweep == "Theta" else found)
    return _named({key: cut for key, cut in cuts.items() if np.ptp(cut.angles_deg) > 0})


def _roles(headers: list[str]) -> tuple[dict[str, int], dict[int, Level]]:
    """Where the angles and the levels are. Totals are preferred to single polarisations."""
    angles: dict[str, int] = {}
    levels = {}
    for place, header in enumerate(headers):
        if name := angle_name(header):
            angles.setdefault(name, place)
        elif level := level_column(header):
            levels[place] = level
    if len(headers) == 2 and len(angles) < 2 and len(levels) < 2:
        first = next(iter(angles.values()), 1 if 0 in levels else 0)
        return angles or {"Angle": first}, levels or {1 - first: _UNSTATED}
    if not angles or not levels:
        missing = "levels (gain, dB or field)" if angles else "angles (theta, phi or angle)"
        raise InputError(f"no column is named as {missing}")
    return angles, {place: level for place, level in levels.items() if level.is_total} or levels


def _row_limit(single_cut: bool) -> Callable[[Row], None]:
    limit, counter = MAX_PATTERN_POINTS if single_cut else MAX_ROWS, count(1)

    def watch(row: Row) -> None:
        if next(counter) > limit:
            raise InputError(f"row {row.number}: more points than the limit of {limit:,}")

    return watch


def _degrees(column: Column) -> Floats:
    values, units = column.quantities()
    given = np.array(units)
    column.refuse_where(~np.isin(given, ("", "deg", "rad")), "is not an angle")
    in_radians = np.where(given == "", is_in_radians(column.header), given == "rad")
    # Radians are saved to a few decimals, which must still reach ±90°.
    values = np.where(in_radians, np.round(np.degrees(values), 3), values)
    column.refuse_where(np.abs(values) > 720, "is not an angle")
    return values


def _decibels(column: Column, level: Level, stated: str) -> tuple[Floats, tuple[str, ...]]:
    # The logarithm of an exact null.
    cells = [
        f"{FLOOR_DB:.0f}" if cell.lower() in ("-inf", "-infinity") else cell
        for cell in column.cells
    ]
    values, units = replace(column, cells=cells).quantities()
    column.refuse_where(~np.isin(units, ("", "db")), "has a unit other than dB")
    scale, notes = level.scale or ("db" if any(units) else stated), []
    if not scale and values.min() >= 0:
        raise InputError(
            f"{column.label} has no unit and no negative values, so it may be in dB or linear: "
            f"put (dB) in the header, or set the level scale ({', '.join(LEVEL_SCALES)})"
        )
    if not scale:
        notes.append(f"The unit of {column.label} was taken to be dB, as some values are negative.")
    elif scale != "db":
        column.refuse_where(values < 0, f"is negative, but the column is linear {scale}")
        if not values.any():
            column.refuse(0, "and all below it are 0: nothing radiates")
        values = (10 if scale == "power" else 20) * np.log10(np.maximum(values, 1e-100))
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


def _angle_labels(degrees: Floats) -> list[str]:
    values, inverse = np.unique(degrees, return_inverse=True)
    return np.array([f"{value:z.8g}" for value in values])[inverse].tolist()


def _stated(level: Level) -> Iterator[tuple[str, str]]:
    for name, value in level.settings.items():
        yield angle_name(name) or name, value.removesuffix("deg") if angle_name(name) else value


def _groups(labels: dict[str, list[str]], rows: int) -> Iterator[tuple[Settings, Ints]]:
    """The rows that share every label, in the order of the file."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*labels.values(), strict=True) if labels else [()] * rows):
        groups.setdefault(key, []).append(row)
    for key, members in groups.items():
        yield tuple(zip(labels, key, strict=True)), np.array(members)


def _add(cuts: dict[Settings, Cut], key: Settings, cut: Cut) -> None:
    if len(cuts) >= MAX_CUTS:
        raise InputError(f"the file has more cuts than the limit of {MAX_CUTS:,}")
    if key in cuts and not np.array_equal(cuts[key].levels_db, cut.levels_db):
        raise InputError(f"two columns named {checks.shown(key[0][1])} differ: rename one")
    cuts[key] = cut


def _phi(key: Settings) -> float | None:
    text = dict(key).get("Phi", "")
    return float(text) if _DECIMAL.fullmatch(text) else None


def _through_pole(cuts: dict[Settings, Cut]) -> dict[Settings, Cut]:
    """Where theta starts at 0, the half plane at phi + 180° supplies the negative angles.

    The cuts come back in order of phi, so that the first is a principal plane.
    """
    joined = {key: cuts[key] for key in sorted(cuts, key=lambda key: (_phi(key) or 0) % 360)}
    for key, cut in cuts.items():
        phi = _phi(key)
        if phi is None or cut.angles_deg.min() < 0 or cut.angles_deg.max() > 180:
            continue
        for turn in (180, -180):
            opposite = {**dict(key), "Phi": f"{phi + turn:z.8g}"}
            if other := cuts.get(tuple(opposite.items())):
                far = other.angles_deg > 0
                joined[key] = replace(
                    cut,
                    angles_deg=np.concatenate([cut.angles_deg, -other.angles_deg[far]]),
                    levels_db=np.concatenate([cut.levels_db, other.levels_db[far]]),
                    rows=np.concatenate([cut.rows, other.rows[far]]),
                )
    return joined


def _named(cuts: dict[Settings, Cut]) -> dict[str, Cut]:
    """Names such as "Freq=2.4GHz Phi=90", of the angle and of whatever else tells cuts apart."""
    values: dict[str, set[str]] = {}
    for key in cuts:
        for name, value in key:
            values.setdefault(name, set()).add(value)

    def named(key: Settings) -> str:
        telling = [pair for pair in key if len(values[pair[0]]) > 1 or angle_name(pair[0])]
        return " ".join(f"{name}={value}" if name else value for name, value in telling or key[:1])

    return {named(key): cut for key, cut in cuts.items()}
