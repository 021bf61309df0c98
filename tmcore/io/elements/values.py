"""A far-field table's cells as degrees and as decibels."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count

import numpy as np

from ...errors import InputError, Question
from ...limits import FLOOR_DB, MAX_PATTERN_POINTS
from ...numpy_types import Floats
from ..tables.column import Column
from ..tables.import_options import LEVEL_SCALES, ElementOptions
from ..tables.table import Row
from ..tables.units import DIPOLE_DBI, words
from .names import Level, is_in_radians
from .samples import MAX_ROWS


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
