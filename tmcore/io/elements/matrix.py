"""A chamber's matrix: one angle down the first column, the other along the first row."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ... import checks
from ...errors import InputError
from ..tables.column import Column, with_decimal_mark
from ..tables.import_options import ElementOptions
from ..tables.numerals import is_number
from ..tables.table import Row, Table
from ..tables.units import HERTZ, words
from .named_columns import UNSTATED, decibels_in, degrees_in, spherical_order
from .names import angle_name, is_other_result, level_column
from .slicing import MAX_ROWS, Samples, frequency_setting

_LABEL = re.compile(r"(?:theta|phi|θ|φ|az|el)\s*=?\s*(?=[-+\d])", re.I)
_PARTNERS = {"Theta": "Phi", "Elevation": "Azimuth", "El": "Az"}
_PARTNERS |= {second: first for first, second in _PARTNERS.items()}


def _angles_after_a_corner(cells: list[str]) -> bool:
    rest = [_LABEL.sub("", cell) for cell in cells[1:] if cell]
    count = sum(map(is_number, rest))
    return count > 1 and count >= 0.75 * len(rest) and not is_number(cells[0])


def _top(table: Table) -> Row | None:
    """The row of angles, beginning with the corner. Below it, each row begins with a number."""
    if _angles_after_a_corner(table.headers) and table.sample:
        return Row(table.sample[0].number - 1, table.headers)
    for row, below in pairwise(table.sample):
        cells = row.cells
        # Between spaces an empty corner leaves no trace.
        if table.delimiter == " " and len(table.headers) < len(cells) == len(below.cells) - 1 > 2:
            cells = ["", *cells]
        if is_number(cells[0]):
            break
        if _angles_after_a_corner(cells) and is_number(below.cells[0]):
            return Row(row.number, cells)
    return None


def is_matrix(table: Table) -> bool:
    return _top(table) is not None


def matrix_samples(table: Table, options: ElementOptions, notes: list[str]) -> Iterator[Samples]:
    """The corner names the rows' angle first, as in Theta\\Phi. It or a title names the levels."""
    number, top, _ = _top(table) or Row(0, [])
    above = [next(table.rows).cells for row in table.sample if row.number <= number][:-1]
    if above:
        notes.append(f"The text above the matrix in row {number} was taken for titles.")
    titles = [top[0], *map(" ".join, (*above, table.headers[:4])), *reversed(table.preamble)]
    across = [_LABEL.sub("", cell) for cell in top[1:]]
    while not across[-1]:
        across.pop()
    most_rows, seen = MAX_ROWS // len(across), iter(range(1, MAX_ROWS))

    def watch(row: Row) -> None:
        if next(seen) > most_rows:
            raise InputError(f"row {row.number}: more points than the limit of {MAX_ROWS:,}")

    named = replace(table, headers=[top[0], *across])
    down, *body = named.columns(range(len(across) + 1), watch)
    level = next(filter(None, map(level_column, titles)), UNSTATED)
    if level is UNSTATED and (other := next(filter(is_other_result, titles), None)):
        raise InputError(f"the matrix gives {checks.shown(other.strip())}, not a gain or a level")
    cells = [cell for column in body for cell in column.cells]
    title = next((title for title in titles if level_column(title)), "the matrix")
    down, along, values = with_decimal_mark(
        [
            down,
            Column("the angles", 0, across, [number] * len(across)),
            Column(title, 0, cells, list(down.rows) * len(body)),
        ],
        options.decimal,
    )
    levels, assumed = decibels_in(values, level, options.scale)
    first, (sizes, units) = degrees_in(down, options), along.quantities()
    if set(units) <= HERTZ.keys():
        for size, unit, column in zip(sizes, units, levels.reshape(len(sizes), -1), strict=True):
            settings = (("", "level"), frequency_setting(size * HERTZ[unit]))
            yield Samples(
                settings, {"Angle": first}, column, np.array(down.rows), level.is_gain, assumed
            )
        return
    second = degrees_in(along, options)
    name = next((n for word in words(top[0]) if (n := angle_name(word)) in _PARTNERS), None)
    if name := options.matrix_rows.capitalize() or name:
        names = (name, _PARTNERS[name])
        notes.append(f"The matrix's rows were read as {name.lower()}.")
    else:
        names = spherical_order(first, second, "the rows and the columns", notes, "matrix_rows")
    degrees = dict(
        zip(names, (np.tile(first, len(second)), second.repeat(len(first))), strict=True)
    )
    yield Samples((("", "level"),), degrees, levels, np.array(values.rows), level.is_gain, assumed)
