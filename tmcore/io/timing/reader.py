"""A design from a timing or weight table, as people save them."""

from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...limits import MAX_ELEMENTS, MAX_PULSES_PER_ELEMENT
from ...model.design import Design
from ...model.origin import TURNED
from ...numpy_types import Ints
from ..tables.column import Column, with_decimal_mark
from ..tables.import_options import DesignOptions
from ..tables.left_out import check_order
from ..tables.table import Row, Table
from . import dialects
from .array import STATIC_FIELDS, read_array
from .fields import Fields
from .names import PLACE_FIELDS, Heading, headings
from .owners import TOO_MANY, element_owners
from .pulses import PULSE_FIELDS, read_pulses
from .writer import PLANAR_HEADERS, REQUIRED_HEADERS


def design_from_table(table: Table, options: DesignOptions, notes: list[str]) -> Design:
    if not table.headers:
        raise Question(
            f"row {table.sample[0].number}: the table has no header, so its columns could be "
            "durations, weights or positions: add a first row of names, such as duration or x,y, "
            "or supply the column names; each element needs a row, not a column",
            "columns",
        )
    options = dialects.defined_options(table, options, notes)
    special = dialects.solver_columns(table)
    found = headings(table, special)
    if not found.keys() & {*STATIC_FIELDS, *PULSE_FIELDS} - {"spacing"}:
        names = ", ".join(map(checks.shown, table.headers[:8]))
        raise Question(
            f"no column gives durations, weights or positions (found {names}): the usual header "
            f"is {','.join(REQUIRED_HEADERS)}",
            "columns",
        )
    places = [*(place for place, _ in found.values()), *special]
    read = table.columns(places, _limit_watch(found.get("element")))
    columns = dict(zip(found, read, strict=False))
    numbers = columns.pop("element", None)
    is_standard = any(set(own) <= set(table.headers) for own in (REQUIRED_HEADERS, PLANAR_HEADERS))
    owners = np.arange(len(read[0].rows))
    is_placed = bool(found.keys() & PLACE_FIELDS)
    if numbers is not None:
        owners = element_owners(numbers, is_placed and not is_standard, notes)
    elif not is_placed:
        check_order(table.unused.values())
    marked = with_decimal_mark(list(columns.values()), options.decimal, table.delimiter != ";")
    columns = {
        name: column if name in PULSE_FIELDS else _carried_down(column, owners)
        for name, column in zip(columns, marked, strict=True)
    }
    fields = Fields(
        columns if numbers is None else {**columns, "element": numbers},
        {name: heading.unit for name, heading in found.items()},
        options,
        notes,
        is_standard=is_standard,
        has_own_names=set(table.headers) <= set(REQUIRED_HEADERS),
        hides_percent=table.hides_percent,
        comments=table.comments,
    )
    array = read_array(fields, owners)
    extras = with_decimal_mark(read[len(found) :], options.decimal)
    for column, role in zip(extras, special.values(), strict=True):
        if role == "rotation":
            dialects.check_rotation(column, notes)
        else:
            idle = np.bincount(owners, dialects.terminated(column, notes)) > 0
            array = array.replace(amplitudes=np.where(idle, 0.0, array.amplitudes))
    return Design(
        array,
        read_pulses(fields, owners),
        carrier_hz=fields.carrier_hz,
        modulation_hz=fields.modulation_hz,
        origin=TURNED if fields.is_turned else None,
    )


def _limit_watch(element: Heading | None) -> Callable[[Row], None]:
    """Stops at the first row beyond a limit, so that the rest is never read."""
    pulses: Counter[str | int] = Counter()

    def watch(row: Row) -> None:
        key = (element is not None and row.cells[element.place]) or row.number
        pulses[key] += 1
        if len(pulses) > MAX_ELEMENTS:
            raise InputError(f"row {row.number}: the table has {TOO_MANY}")
        if pulses[key] > MAX_PULSES_PER_ELEMENT:
            raise InputError(
                f"row {row.number}: element {checks.shown(key)} has more pulses than the limit "
                f"of {MAX_PULSES_PER_ELEMENT}"
            )

    return watch


def _carried_down(column: Column, owners: Ints) -> Column:
    """An element's later rows may leave its position and weight empty."""
    if all(column.cells):
        return column
    known: dict[int, str] = {}
    pairs = zip(owners.tolist(), column.cells, strict=True)
    filled = [(known.setdefault(owner, cell), cell) for owner, cell in pairs]
    return replace(column, cells=[cell or first for first, cell in filled])
