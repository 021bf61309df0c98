"""A chamber's matrix: one angle down the first column, the other along the first row."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ...errors import InputError
from ..tables.column import Column, with_decimal_mark
from ..tables.import_options import ElementOptions
from ..tables.numerals import is_number
from ..tables.table import Row, Table
from ..tables.units import words
from .named_columns import UNSTATED, decibels_in, degrees_in, spherical_order
from .names import angle_name, level_column
from .slicing import MAX_ROWS, Samples

_LABEL = re.compile(r"(?:theta|phi|θ|φ|az|el)\s*=?\s*(?=[-+\d])", re.I)
_PARTNERS = {"Theta": "Phi", "Elevation": "Azimuth", "El": "Az"}
_PARTNERS |= {second: first for first, second in _PARTNERS.items()}


def _angles_after_a_corner(cells: list[str]) -> bool:
    rest = [_LABEL.sub("", cell) for cell in cells[1:] if cell]
    return len(rest) > 1 and all(map(is_number, rest)) and not is_number(cells[0])


def _top(table: Table) -> list[str] | None:
    """The row of angles, beginning with the corner."""
    if len(table.sample) < 2:
        return None
    first, second = (row.cells for row in table.sample[:2])
    if not is_number(second[0]):
        return None
    if _angles_after_a_corner(table.headers):
        return table.headers
    # Between spaces an empty corner leaves no trace.
    if (
        table.delimiter == " "
        and 2 < len(first) == len(second) - 1
        and len(table.headers) < len(first)
    ):
        first = ["", *first]
    return first if _angles_after_a_corner(first) else None


def is_matrix(table: Table) -> bool:
    return _top(table) is not None


def matrix_samples(table: Table, options: ElementOptions, notes: list[str]) -> Iterator[Samples]:
    """The corner names the rows' angle first, as in Theta\\Phi. It or a title names the levels."""
    top = _top(table) or []
    titles = [top[0], *reversed(table.preamble)]
    number = table.sample[0].number - 1
    if top is not table.headers:
        titles.insert(1, " ".join(table.headers))
        number = next(table.rows).number
    across = [_LABEL.sub("", cell) for cell in top[1:] if cell]
    most_rows, seen = MAX_ROWS // len(across), iter(range(1, MAX_ROWS))

    def watch(row: Row) -> None:
        if next(seen) > most_rows:
            raise InputError(f"row {row.number}: more points than the limit of {MAX_ROWS:,}")

    named = replace(table, headers=[top[0], *across])
    down, *body = named.columns(range(len(across) + 1), watch)
    level = next(filter(None, map(level_column, titles)), UNSTATED)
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
    first, second = degrees_in(down, options), degrees_in(along, options)
    name = next((n for word in words(top[0]) if (n := angle_name(word)) in _PARTNERS), None)
    if name := options.matrix_rows.capitalize() or name:
        names = (name, _PARTNERS[name])
        notes.append(f"The matrix's rows were read as {name.lower()}.")
    else:
        names = spherical_order(first, second, "the rows and the columns", notes, "matrix_rows")
    degrees = dict(
        zip(names, (np.tile(first, len(second)), second.repeat(len(first))), strict=True)
    )
    levels, assumed = decibels_in(values, level, options.scale)
    yield Samples((("", "level"),), degrees, levels, np.array(values.rows), level.is_gain, assumed)
