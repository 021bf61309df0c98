"""A space-time code as a table: a row for each element, and a column for each slot."""

import re
from collections.abc import Callable, Collection
from dataclasses import replace
from itertools import count, pairwise, takewhile
from pathlib import Path
from typing import Any

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...limits import MAX_ELEMENTS
from ...model.code import Code, check_slots, code_of, nearest_code, states_among
from ...model.design import Design
from ...model.frozen import phasors
from ...model.states import MAX_STATES, states_for, states_in
from ...model.table_code import TableCode
from ...numpy_types import Complexes, Floats, Ints
from ..disk import read_file
from ..tables.column import Column, with_decimal_mark
from ..tables.containers import content, errors_naming, open_table
from ..tables.csv_writer import csv_text
from ..tables.import_options import TableOptions
from ..tables.left_out import check_order, is_unrelated
from ..tables.numerals import is_number
from ..tables.table import COMMENT, Row, Table
from ..tables.units import naturally
from .names import PLACE_FIELDS, Heading, field_named, place_headings
from .owners import element_owners

_SLOT = re.compile(
    r"(?:time ?)?(?:slot|t|l|s)[ _]?(\d{1,3})(?:[ _(\[]*(?:deg\w*|°)[)\]]?)?|code|sequence", re.I
)
_X_FIRST = ("position", "x", "column", "y", "row", "z")
_LEAST_STEP_DEG = 15
_DIGITS = re.compile(r"[0-9]{2,}")
_STATES = re.compile(r'^"?# states \(amplitude:degrees\): *([^"\r\n]*?)[",;\t ]*\r?$', re.MULTILINE)
_FIRST_SLOT = re.compile(r"\b(?:slot|t|l|s)[ _]?[01]\b", re.IGNORECASE)
_BRACKETED = re.compile(r"\s*(?:\w+\s*=\s*)?\[")
_SIGNS = re.compile(r"^[+-]{2,}$", re.MULTILINE)


def code_csv(design: Design, _: object) -> str:
    """Each slot's state, counted from 0, under a comment that names the states."""
    code = code_of(design)
    slots = {f"slot_{number}": column for number, column in enumerate(code.matrix.T, 1)}
    table = csv_text({"element": np.arange(1, len(code.matrix) + 1), **slots})
    states = ",".join(f"{size:.10g}:{phase:.10g}" for size, phase in code.settings["states"])
    return f"# states (amplitude:degrees): {states}\n{table}"


def read_code(data: bytes, filename: str = "", **options: Any) -> TableCode:
    """The code in a table, for `apply_code`. It has no states unless the file names them.

    The options are the fields of `TableOptions`.
    """
    given, notes, states = TableOptions.given(options), list[str](), np.zeros(0, np.complex128)
    with errors_naming(filename):
        source = content(data, given, notes)
        if isinstance(source, str):
            if named := _STATES.search(source):
                states = states_for(None, states_in(named[1]))
            source = _plain(source)
        with open_table(source, _is_header, given, notes) as table:
            code = _code(_headed(table), states, given.decimal)
    code.notes = tuple(notes)
    return code


def slot_headers(table: Table) -> list[str]:
    """None unless it is plainly a code: t1 and t2 may be two instants, and "code" a part number."""
    slots = [header for header in table.headers if _SLOT.fullmatch(header)]
    is_timing = {"duration", "start", "end"} & set(map(field_named, table.headers))
    if len(slots) == 1 and not is_timing:
        at = table.headers.index(slots[0])
        cells = ["".join(row.cells[at : at + 1]) for row in table.sample]
        return slots if cells and all(re.fullmatch("[0-7]{2,}", cell) for cell in cells) else []
    is_code = len(slots) > 2 or any(name.lower().startswith("slot") for name in slots)
    return slots if is_code and not is_timing else []


def load_code(path: str | Path, **options: Any) -> Code:
    """Read a code's matrix from a table.

    Parameters
    ----------
    path : str or Path
        The file.
    **options
        ``sheet``, ``columns``, ``ignore``, ``decimal`` and ``encoding``, as for `read_design`.

    Returns
    -------
    Code
        For `apply_code`, which puts rows that have positions on the elements there. It has no
        states unless the file names them, or writes them as phases.

    Raises
    ------
    InputError
        If the file cannot be read, or is wrong or in doubt. The message names the cause.
    """
    return read_code(read_file(path), str(path), **options)


def _plain(text: str) -> str:
    """Without comments or a program's brackets, and with rows of signs as digits."""
    text = "\n".join("" if _is_remark(line) else line for line in text.splitlines())
    if opening := _BRACKETED.match(text):
        rows = text[opening.end() :].translate(str.maketrans("[,];", "  \n\n"))
        return "\n" * opening[0].count("\n") + re.sub(r"\n\s*\n", "\n", rows)
    return _SIGNS.sub(lambda signs: signs[0].translate(str.maketrans("+-", "01")), text)


def _is_remark(line: str) -> bool:
    """NumPy writes a header as a comment."""
    return bool(COMMENT.match(line)) and not _FIRST_SLOT.search(line)


def _is_header(name: str) -> bool:
    return bool(_SLOT.fullmatch(name)) or field_named(name) in ("element", *PLACE_FIELDS)


def _headed(table: Table) -> Table:
    """Slots may be headed by their bare numbers, beside a corner that is no number."""
    cells = table.sample[0].cells[: table.width] if table.sample else []
    names = list(takewhile(lambda cell: not is_number(cell), cells))
    rest = cells[len(names) :]
    is_counted = len(rest) > 1 and rest in (_counted(0, len(rest)), _counted(1, len(rest)))
    if names and is_counted and not table.headers:
        next(table.rows)
        names = names if len(names) > 1 else ["element"]
        return replace(table, headers=[*names, *(f"slot_{number}" for number in rest)])
    return replace(table, headers=table.headers or [""] * table.width)


def _counted(start: int, count: int) -> list[str]:
    return [str(start + step) for step in range(count)]


def _slot_columns(table: Table, taken: Collection[int]) -> list[int]:
    """Those named as slots, in their order. If there are none, all that are not `taken`."""
    headers = table.headers
    slots = [
        (int(m[1] or 0), at) for at, name in enumerate(headers) if (m := _SLOT.fullmatch(name))
    ]
    numbers = sorted(number for number, _ in slots)
    for number, following in pairwise(numbers):
        if following != number + 1:
            fault = f"{number} has two columns" if following == number else f"{number + 1} has none"
            raise InputError(f"each slot needs one column, but slot {fault}")
    others = [at for at in range(len(headers)) if at not in {*taken, *table.ignored}]
    if not slots:
        return [at for at in others if not is_unrelated(headers[at])]
    for name in (headers[at] for at in others):
        if not _SLOT.fullmatch(name) and re.fullmatch(r"[slot _]+\d+", name, re.I):
            raise Question(f"column {checks.shown(name)} looks like a slot", "columns", "ignore")
    return [at for _, at in sorted(slots)]


def _code(table: Table, states: Complexes, decimal: str | None) -> TableCode:
    headings = place_headings(table)
    placed = {name: heading.place for name, heading in headings.items()}
    named = [at for at, name in enumerate(table.headers) if field_named(name) == "element"]
    numbered = [at for at in named if at not in placed.values()][:1]
    if not (slots := _slot_columns(table, [*placed.values(), *named])):
        raise InputError("the table has no column of slots, such as slot_1")
    read = table.columns([*slots, *placed.values(), *numbered], _watch(slots))
    marked = with_decimal_mark(read[: len(slots) + len(placed)], decimal)
    order = _in_order(read[-1]) if numbered else np.arange(len(read[0].rows))
    if not (placed or numbered):
        check_order(table.unused.values())
    values = _values(marked[: len(slots)])[order]
    check_slots(values.shape[1])
    if not len(states) and (levels := _as_phases(values)) is not None:
        code = TableCode(*nearest_code(levels, states_among(levels)))
        code.is_phases = True
    else:
        code = TableCode(_as_numbers(values, marked[: len(slots)]), states)
    if placed:
        columns = dict(zip(placed, marked[len(slots) :], strict=True))
        code.places = _places(columns, headings)[order]
    return code


def _watch(slots: list[int]) -> Callable[[Row], None]:
    rows = count(1)

    def watch(row: Row) -> None:
        if next(rows) > MAX_ELEMENTS:
            raise InputError(f"row {row.number} is beyond the limit of {MAX_ELEMENTS:,} elements")
        if (filled := sum(bool(row.cells[at]) for at in slots)) < len(slots):
            raise InputError(f"row {row.number} has {filled} slots, but the table has {len(slots)}")

    return watch


def _in_order(column: Column) -> Ints:
    owners = element_owners(column, True, [])
    is_repeat = np.ones(len(owners), dtype=bool)
    is_repeat[np.unique(owners, return_index=True)[1]] = False
    if is_repeat.any():
        at = int(is_repeat.argmax())
        raise InputError(f"row {column.rows[at]} repeats element {column.cells[at][:40]}")
    if all(re.match(r"\D+\d", cell) for cell in column.cells):
        return np.array(sorted(range(len(owners)), key=lambda at: naturally(column.cells[at])))
    return np.argsort(owners)


def _values(columns: list[Column]) -> Floats:
    """As (elements, slots). A lone column may have a digit for each slot."""
    if len(columns) > 1 or not all(map(_DIGITS.fullmatch, columns[0].cells)):
        return np.column_stack([column.quantities()[0] for column in columns])
    column = columns[0]
    first = len(column.cells[0])
    for row, cell in zip(column.rows, column.cells, strict=True):
        if len(cell) != first:
            raise InputError(f"row {row} has {len(cell)} slots, but the first has {first}")
    return np.array([list(cell) for cell in column.cells], dtype=float)


def _as_phases(values: Floats) -> Complexes | None:
    """The levels, if the states are written as degrees or radians. A stray number is neither."""
    distinct = np.unique(values)
    eighths = distinct / (np.pi / 4)
    if (distinct % 1).any() and np.abs(eighths - np.round(eighths)).max() < 0.01:
        return np.exp(1j * np.pi / 4 * np.round(values / (np.pi / 4)))
    is_apart = np.diff(distinct).min(initial=np.inf) >= _LEAST_STEP_DEG
    is_beyond = distinct[-1] >= MAX_STATES or distinct[0] < -1
    is_phases = is_beyond and is_apart and np.abs(distinct).max() <= 360
    return np.exp(1j * np.radians(values)) if is_phases else None


def _as_numbers(values: Floats, columns: list[Column]) -> Ints:
    if len(columns) > 1:
        for column in columns:
            numbers, units = column.quantities()
            is_wrong = ~np.isin(numbers, np.arange(-1, MAX_STATES)) | (np.array(units) != "")
            column.refuse_where(is_wrong, "is not a state's number, counted from 0")
    if values.min() < 0 and (np.abs(values) != 1).any():
        raise InputError("states count from 0; -1 may stand only in a table of ±1")
    return (values < 0 if values.min() < 0 else values).astype(np.int64)


def _places(columns: dict[str, Column], headings: dict[str, Heading]) -> Floats:
    """Those of the coordinates that vary, in any unit."""
    found = {name: column.quantities()[0] for name, column in columns.items()}
    if "radius" in found:
        name = "azimuth" if "azimuth" in found else "bearing"
        units = np.array([unit or headings[name].unit for unit in columns[name].quantities()[1]])
        degrees = np.where(units == "rad", np.degrees(found[name]), found[name])
        places = phasors(found["radius"], degrees if name == "azimuth" else 90 - degrees)
        return np.column_stack([places.real, places.imag])
    points = np.column_stack([found[name] for name in _X_FIRST if name in found])
    spans = np.ptp(points, axis=0)
    return points[:, spans > 0.01 * spans.max()][:, :2]
