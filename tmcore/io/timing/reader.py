"""A design from a timing or weight table, as people save them."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...limits import MAX_ELEMENTS, MAX_PULSES_PER_ELEMENT
from ...model.design import Design
from ...numpy_types import Ints
from ..tables.column import Column, with_decimal_mark
from ..tables.import_options import DesignOptions
from ..tables.numerals import is_number, real_number
from ..tables.table import Row, Table
from . import dialects
from .array import STATIC_FIELDS, read_array
from .fields import Fields
from .names import Heading, field_named, headings
from .pulses import PULSE_FIELDS, read_pulses
from .writer import PLANAR_HEADERS, REQUIRED_HEADERS

# 3, 3.0, E3, "Element 3", or a solver's port name such as Port3:1.
_ELEMENT = re.compile(r"(?:[^\W\d]+[ #-]?|['=\"]*)([0-9]{1,15})(?:[.,]0*|:[0-9]+|\")?")
_TOO_MANY = f"more elements than the limit of {MAX_ELEMENTS:,}"


def design_from_table(table: Table, options: DesignOptions, notes: list[str]) -> Design:
    if not table.headers:
        raise Question(
            f"row {table.sample[0].number}: the table has no header, so its columns could be "
            "durations, weights or positions: add a first row of names, such as duration or x,y, "
            "or supply the column names; each element needs a row, not a column",
            "columns",
        )
    options, special = (
        dialects.defined_options(table, options, notes),
        dialects.solver_columns(table),
    )
    if not options.ignore:
        dialects.refuse_pattern(table, set(map(field_named, table.headers)))
    found = headings(table.headers, options.ignore, notes, special)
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
    owners = np.arange(len(read[0].rows)) if numbers is None else _owners(numbers, notes)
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
        is_standard=any(
            set(own) <= set(table.headers) for own in (REQUIRED_HEADERS, PLANAR_HEADERS)
        ),
        has_own_names=set(table.headers) <= set(REQUIRED_HEADERS),
        hides_percent=table.hides_percent,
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
    )


def _limit_watch(element: Heading | None) -> Callable[[Row], None]:
    """Stops at the first row beyond a limit, so that the rest is never read."""
    pulses: Counter[str | int] = Counter()

    def watch(row: Row) -> None:
        key = (element is not None and row.cells[element.place]) or row.number
        pulses[key] += 1
        if len(pulses) > MAX_ELEMENTS:
            raise InputError(f"row {row.number}: the table has {_TOO_MANY}")
        if pulses[key] > MAX_PULSES_PER_ELEMENT:
            raise InputError(
                f"row {row.number}: element {checks.shown(key)} has more pulses than the limit "
                f"of {MAX_PULSES_PER_ELEMENT}"
            )

    return watch


def _owners(column: Column, notes: list[str]) -> Ints:
    """Each row's element, from 0."""
    labels = {cell: _element_number(cell) for cell in set(column.cells)}
    is_numbered = min(labels.values()) >= 0 and len(set(labels.values())) == len(labels)
    if not is_numbered and all(map(_is_name, labels)):
        notes.append(f"The names in {column.label} are not numbers, so the rows' order counts.")
        labels = {cell: number for number, cell in enumerate(dict.fromkeys(column.cells), 1)}
    numbers = np.array([labels[cell] for cell in column.cells], dtype=np.int64)
    column.refuse_where(numbers < 0, "is not an element number")
    if numbers.min() == 0:
        notes.append("The file numbers its elements from 0; here they are numbered from 1.")
    lowest = min(int(numbers.min()), 1)
    owners = numbers - lowest
    column.refuse_where(owners >= MAX_ELEMENTS, f"means {_TOO_MANY}")
    for missing in np.flatnonzero(np.bincount(owners) == 0)[:1]:
        column.refuse_where(
            owners == owners[owners > missing].min(),
            f"leaves out element {missing + lowest}; if it is off, give it a row with duration 0",
        )
    return owners


def _is_name(cell: str) -> bool:
    return bool(cell) and not is_number(cell) and not cell.startswith(("#", "="))


def _element_number(cell: str) -> int:
    """The number in an element's label, or -1."""
    if found := _ELEMENT.fullmatch(cell):
        return int(found[1])
    # NumPy saves whole numbers as 3.000000000000000000e+00.
    value, unit = real_number(cell, "," if "," in cell else ".") or (-1.0, "")
    return int(value) if not unit and abs(value) < 1e15 and value.is_integer() else -1


def _carried_down(column: Column, owners: Ints) -> Column:
    """An element's later rows may leave its position and weight empty."""
    if all(column.cells):
        return column
    known: dict[int, str] = {}
    pairs = zip(owners.tolist(), column.cells, strict=True)
    filled = [(known.setdefault(owner, cell), cell) for owner, cell in pairs]
    return replace(column, cells=[cell or first for first, cell in filled])
