"""A chamber's matrices: one angle down a column and the other along a row, one below another."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from itertools import pairwise

import numpy as np

from ... import checks
from ...errors import InputError
from ..tables.column import Column, with_decimal_mark
from ..tables.import_options import ElementOptions
from ..tables.numerals import is_number
from ..tables.table import Row, Table, count_numbers
from ..tables.units import HERTZ, words
from .frequencies import nearest, stated_hertz
from .names import angle_name, is_other_result, level_column, polarisation_pair
from .roles import UNSTATED, spherical_order
from .samples import MAX_ROWS, Samples, frequency_setting
from .values import decibels_in, degrees_in

_LABEL = re.compile(r"(?:theta|phi|θ|φ|az|el)\s*=?\s*(?=[-+\d])", re.I)
_PARTNERS = {"Theta": "Phi", "Elevation": "Azimuth", "El": "Az"}
_PARTNERS |= {second: first for first, second in _PARTNERS.items()}
_PART = re.compile(
    r"\b(?:total|horizontal|vertical|[lr]hcp|(?:co|cross)-? ?pol|e_?theta|e_?phi"
    r"|(?:theta|phi) pol\w*)\b",
    re.I,
)


@dataclass
class _Matrix:
    """Its rows begin at the corner's column. A `below` names the rows' angle and the levels."""

    top: Row
    titles: list[str]
    below: list[str] = field(default_factory=list)
    body: list[Row] = field(default_factory=list)


def _is_angle(cell: str) -> bool:
    return is_number(cell) and not stated_hertz(cell)


def _angles_after_a_corner(cells: list[str]) -> bool:
    rest = [_LABEL.sub("", cell) for cell in cells[1:] if cell]
    count = sum(map(is_number, rest))
    return count > 1 and count >= 0.75 * len(rest) and not is_number(cells[0])


def _head(table: Table) -> list[Row]:
    number = table.sample[0].number - 1 if table.sample else 0
    return [*table.titles, *([Row(number, table.headers)] if table.headers else [])]


def _first_top(table: Table) -> tuple[Row, int] | None:
    """The row of angles, and its corner's column: the first, unless both angles are named."""
    head = _head(table)
    for row, below in pairwise([*head, *table.sample]):
        for at, (own, other) in enumerate(zip(row.cells[:4], below.cells, strict=False)):
            are_named = angle_name(own) and angle_name(other) and not count_numbers(below)
            if are_named and _angles_after_a_corner(row.cells[at:]):
                return row, at
    if _angles_after_a_corner(table.headers) and table.sample:
        return head[-1], 0
    for row, below in pairwise(table.sample):
        # Between spaces an empty corner leaves no trace.
        is_short = len(table.headers) < len(row.cells) == len(below.cells) - 1 > 2
        cells = ["", *row.cells] if table.delimiter == " " and is_short else row.cells
        if _is_angle(cells[0]):
            break
        if _angles_after_a_corner(cells) and is_number(below.cells[0]):
            return row, 0
    return None


def is_matrix(table: Table) -> bool:
    return _first_top(table) is not None


def _all_rows(table: Table) -> Iterator[Row]:
    """With the comments in their places, since they may head the next matrix."""
    yield from _head(table)
    passed = 0
    for row in table.rows:
        yield from table.remarks[passed:]
        passed = len(table.remarks)
        yield row


def _matrices(table: Table) -> Iterator[_Matrix]:
    first, corner = _first_top(table) or (Row(0, []), 0)
    found, titles = None, list[Row]()
    for row in _all_rows(table):
        cells = row.cells[corner:] or [""]
        is_like_first = row.cells == first.cells or (found and _angles_after_a_corner(cells))
        if is_like_first and (found or not row.comment):
            if found:
                yield found
            top = Row(row.number, ["", *cells] if is_number(cells[0]) else cells)
            beside = Row(row.number, row.cells[:corner])
            found, titles = _Matrix(top, [each.text for each in (*titles, beside)]), []
        elif found and not found.body and angle_name(cells[0]):
            found.below = cells
        elif found is None or row.comment or not _is_angle(cells[0]):
            titles.append(row)
        else:
            if found.body and any(stated_hertz(each.text) for each in titles):
                yield found
                found, titles = _Matrix(found.top, [each.text for each in titles], found.below), []
            # Other text among the numbers is refused with its row.
            found.body += [each for each in (*titles, Row(row.number, cells)) if not each.comment]
            titles = []
            if len(found.body) * (len(found.top.cells) - 1) > MAX_ROWS:
                raise InputError(f"row {row.number}: more points than the limit of {MAX_ROWS:,}")
    if found:
        found.body += [each for each in titles if not each.comment]
        yield found


def matrix_samples(table: Table, options: ElementOptions, notes: list[str]) -> list[Samples]:
    """A matrix keeps the titles of those above it, as far as its own say nothing else."""
    blocks, titles, count = list[Samples](), list[str](), 0
    for count, matrix in enumerate(_matrices(table), 1):
        if count == 1 and any(matrix.titles):
            notes.append(
                f"The text above the matrix in row {matrix.top.number} was taken for titles."
            )
        titles = [*reversed(matrix.titles), *titles][:50]
        for block in _samples(table, matrix, titles, options, notes):
            if any(block.settings == other.settings for other in blocks):
                doubt = "it has several matrices, and their titles do not tell how they differ"
                blocks = [replace(other, doubt=doubt) for other in blocks]
                block = replace(block, settings=(*block.settings, ("Set", str(count))), doubt=doubt)
            blocks.append(block)
        blocks = _within_limit(blocks, options.frequency_hz, notes)
    notes[:] = dict.fromkeys(notes)
    table.titles.clear()
    return [block for block in blocks if block.settings[0][1] == "Total"] or blocks


def _within_limit(blocks: list[Samples], hertz: float | None, notes: list[str]) -> list[Samples]:
    if sum(len(block.rows) for block in blocks) > MAX_ROWS:
        best = nearest([block.hertz or 0.0 for block in blocks], hertz)
        blocks = [block for block in blocks if (block.hertz or 0.0) == best]
        notes.append("Of its many frequencies, only some were read.")
    if sum(len(block.rows) for block in blocks) > MAX_ROWS:
        raise InputError(f"the file has more points than the limit of {MAX_ROWS:,}")
    return blocks


def _hertz(titles: list[str], near: float | None) -> float | None:
    """A bare number beside the corner lies under a title such as Frequency (MHz)."""
    unit = next((word for title in titles for word in words(title) if word in HERTZ), "")
    beside = titles[0].split()[-1:] if titles else []
    bare = [f"f={number}{unit}" for number in beside if is_number(number)]
    return next(filter(None, (stated_hertz(text, near) for text in (*bare, *titles))), None)


def _samples(
    table: Table, matrix: _Matrix, above: list[str], options: ElementOptions, notes: list[str]
) -> Iterator[Samples]:
    """The corner names the rows' angle first, as in Theta\\Phi. It or a title names the levels."""
    number, (corner, *top), _ = matrix.top
    titles, across = [corner, *matrix.below[1:2], *above], [_LABEL.sub("", cell) for cell in top]
    while not across[-1]:
        across.pop()
    cells = Table([corner, *across], iter(matrix.body), [], delimiter=table.delimiter)
    down, *body = cells.columns(range(len(across) + 1), lambda _: None)
    title = next(filter(level_column, titles), "the matrix")
    level = level_column(title) or UNSTATED
    if level is UNSTATED and (other := next(filter(is_other_result, titles), None)):
        raise InputError(f"the matrix gives {checks.shown(other.strip())}, not a gain or a level")
    along = Column("the angles", 0, across, [number] * len(across))
    in_turn = [cell for column in body for cell in column.cells]
    values = Column(title, 0, in_turn, list(down.rows) * len(body))
    down, along, values = with_decimal_mark([down, along, values], options.decimal)
    levels, assumed = decibels_in(values, level, options.scale)
    first, (sizes, units) = degrees_in(down, options), along.quantities()
    part = next((found[0].title() for found in map(_PART.search, titles) if found), "level")
    if set(units) <= HERTZ.keys():
        for size, unit, column in zip(sizes, units, levels.reshape(len(sizes), -1), strict=True):
            settings = (("", part), frequency_setting(size * HERTZ[unit]))
            yield Samples(
                settings, {"Angle": first}, column, np.array(down.rows), level.is_gain, assumed
            )
        return
    second, named = degrees_in(along, options), words(matrix.below[0] if matrix.below else corner)
    name = next((n for word in named if (n := angle_name(word)) in _PARTNERS), None)
    if name := options.matrix_rows.capitalize() or name:
        names = (name, _PARTNERS[name])
        notes.append(f"The matrix's rows were read as {name.lower()}.")
    else:
        names = spherical_order(first, second, "the rows and the columns", notes, "matrix_rows")
    degrees = {names[0]: np.tile(first, len(second)), names[1]: second.repeat(len(first))}
    hertz = _hertz(above, options.frequency_hz) or stated_hertz(corner)
    shared = polarisation_pair(part, True)
    key = (("", part), *([frequency_setting(hertz)] if hertz else []))
    found = Samples(key, degrees, levels, np.array(values.rows), level.is_gain, assumed)
    yield replace(found, hertz=hertz, pair=shared and (shared, hertz))
