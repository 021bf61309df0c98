"""The samples in a table of named columns: HFSS reports, CST exports, angle against level."""

import re
from collections.abc import Collection, Hashable, Iterator
from dataclasses import replace

import numpy as np

from ...numpy_types import Floats
from ..tables.column import Column, with_decimal_mark
from ..tables.import_options import ElementOptions
from ..tables.table import Table
from ..tables.units import words
from .frequencies import is_frequency, stated_hertz
from .names import (
    Level,
    angle_name,
    complex_part,
    is_cross_polar,
    is_other_result,
    is_pattern_header,
    level_column,
    polarisation_in,
    polarisation_pair,
)
from .polarisations import ONE_POLARISATION
from .roles import UNSTATED, column_roles, spherical_order
from .samples import Samples, Settings, groups
from .values import decibels_in, degrees_in, row_limit

_POLARISATION = re.compile(r"pol(?:ari[sz]ation)?\b|component", re.I)
# A polarisation that is this far under the peak adds nothing of note.
_WEAK_DB = 20.0
_JITTER_DEG = 0.1


def column_samples(table: Table, options: ElementOptions, notes: list[str]) -> Iterator[Samples]:
    """One block for each column of levels, and each frequency or other variable."""
    is_bare_sphere = not table.headers and table.width == 3
    table = replace(table, headers=table.headers or [""] * table.width)
    angles, levels = (
        ({"": 0, " ": 1}, {(2,): UNSTATED}) if is_bare_sphere else column_roles(table, options)
    )
    named = {place: angle_name(header) for place, header in enumerate(table.headers)}
    repeats = {place: name for place, name in named.items() if name and angles[name] != place}
    places = [*angles.values(), *repeats, *(place for parts in levels for place in parts)]
    read = table.columns(places, row_limit(len(table.headers) == 2))
    columns = dict(zip(places, with_decimal_mark(read, options.decimal), strict=True))
    degrees = {name: degrees_in(columns[place], options) for name, place in angles.items()}
    degrees = {name: _steadied(values) for name, values in degrees.items()}
    again = {place: degrees_in(columns[place], options) for place in repeats}
    if is_bare_sphere:
        first, second = degrees.values()
        names = spherical_order(first, second, "the first two columns", notes, "columns")
        degrees = dict(zip(names, (first, second), strict=True))
    decibels = {
        parts: _levels_in([columns[place] for place in parts], level, options.scale)
        for parts, level in levels.items()
    }
    shapes = [values for values, _ in decibels.values()]
    _pass_results(table, max(map(np.max, shapes)), levels.values())
    rows, variables = np.array(read[0].rows), _variables(table, degrees)
    unknown = [column.label for column in variables if not _is_known(column)]
    doubt = f"{unknown[0]} tells several patterns apart, but was not understood" if unknown else ""
    is_sphere = len(degrees) > 1
    if is_sphere and _are_rivals(list(levels.values()), shapes):
        doubt = "its columns of levels differ, and their names do not tell how"
    for settings, at in groups(dict(map(_variable, variables)), len(rows)):
        for parts, level in levels.items():
            values, assumed = decibels[parts]
            key = (("", level.quantity), *settings, *_stated(level))
            # Cuts pasted side by side each have their own angles, to their left.
            own = degrees | {name: again[left] for left, name in repeats.items() if left < parts[0]}
            here = {name: every[at] for name, every in own.items()}
            assumed += () if level.is_total else (ONE_POLARISATION,)
            found = Samples(key, here, values[at], rows[at], level.is_gain, assumed, doubt=doubt)
            yield replace(found, pair=_pair(key, is_sphere or bool(level.settings)))


def _steadied(degrees: Floats) -> Floats:
    """A positioner reports one angle a little differently each time that it gets there."""
    nominal = np.round(2 * degrees) / 2
    is_near = np.abs(degrees - nominal).max() < _JITTER_DEG
    merges_many = 2 * len(np.unique(nominal)) <= len(np.unique(degrees))
    return nominal if is_near and merges_many else degrees


def _are_rivals(levels: list[Level], decibels: list[Floats]) -> bool:
    """Whether columns have different shapes, without being polarisations or frequencies."""
    if any(level.settings or stated_hertz(level.quantity) for level in levels):
        return False
    pairs = [polarisation_pair(level.quantity, True) for level in levels]
    if all(pair and pairs.count(pair) == 2 for pair in pairs):
        return False
    first, *others = (np.maximum(each - each.max(), -_WEAK_DB) for each in decibels)
    return any(np.abs(other - first).max() > 0.5 for other in others)


def _pair(key: Settings, is_sphere: bool) -> Hashable:
    """What a block shares with the other polarisation's, in other columns or in other rows."""
    rest = tuple(pair for pair in key if not _POLARISATION.match(pair[0]))
    if len(rest) < len(key):
        return rest
    shared = polarisation_pair(key[0][1], is_sphere)
    return shared and (shared, *key[1:])


def _levels_in(parts: list[Column], level: Level, scale: str) -> tuple[Floats, tuple[str, ...]]:
    """From a column of levels or of complex fields, or from a real and an imaginary part."""
    fields = parts[0].complex_values()
    if len(parts) == 2:
        fields = parts[0].quantities()[0] + 1j * parts[1].quantities()[0]
    if fields is None:
        return decibels_in(parts[0], level, scale)
    return 20 * np.log10(np.maximum(np.abs(fields), 1e-100)), ()


def _pass_results(table: Table, peak_db: float, levels: Collection[Level]) -> None:
    """Phases and single polarisations change no total. But a plain "gain" may be co-polar alone."""
    is_total = any(re.search("total|abs", level.quantity, re.I) for level in levels)
    used = {polarisation_in(level.quantity) for level in levels}
    has_co_polar = sum(level_column(c.header) is not None for c in table.unused.values()) > 1
    for place, column in table.unused.items():
        level, part = level_column(column.header), complex_part(column.header)
        if part and len(used) == 1 and "" not in used and polarisation_in(part[0]) not in used:
            continue
        if level and is_cross_polar(column.header) and not (is_total or has_co_polar):
            (marked,) = with_decimal_mark([column], None)
            if decibels_in(marked, level, "db")[0].max() > peak_db - _WEAK_DB:
                continue
        if level or is_other_result(column.header) or _follows_direction(column):
            table.harmless.add(place)


def _follows_direction(column: Column) -> bool:
    parts = words(column.header)
    return parts[:1] == ["time"] or (len(parts) == 1 and parts[0] in tuple("uvwxyz"))


def _variables(table: Table, degrees: dict[str, Floats]) -> list[Column]:
    """Where directions come again, the columns that tell them apart, such as the frequency."""
    points = np.array(list(degrees.values()))
    if np.unique(points, axis=1).shape[1] > 0.75 * points.shape[1]:
        return []
    return [
        table.use(place)
        for place, column in list(table.unused.items())
        if 1 < len(set(column.cells)) <= len(column.cells) / 3
        and not (is_pattern_header(column.header) or is_other_result(column.header))
        and not _follows_direction(column)
    ]


def _is_known(variable: Column) -> bool:
    """A frequency, two polarisations, or a solver's design variable, whose unit is in brackets."""
    if _POLARISATION.match(variable.header):
        return len(set(variable.cells)) == 2 and "total" not in "".join(set(variable.cells)).lower()
    return (
        is_frequency(variable.header)
        or "[" in variable.header
        or bool(stated_hertz(variable.cells[0]))
    )


def _variable(column: Column) -> tuple[str, list[str]]:
    """Freq [GHz] over 2.4 becomes Freq over 2.4GHz, as in a wide report."""
    name, _, unit = column.header.partition("[")
    unit = unit.strip(" ]")
    return name.strip() or f"Column {column.index + 1}", [cell + unit for cell in column.cells]


def _stated(level: Level) -> Iterator[tuple[str, str]]:
    for name, value in level.settings.items():
        yield angle_name(name) or name, value.removesuffix("deg") if angle_name(name) else value
