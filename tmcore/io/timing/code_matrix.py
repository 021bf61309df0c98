"""A space-time code as a table: a row for each element, and a column for each slot."""

import re
from collections.abc import Iterator, Sequence
from itertools import chain, pairwise
from pathlib import Path
from typing import Any

import numpy as np

from ... import checks
from ...errors import InputError
from ...limits import MAX_ELEMENTS
from ...model.code import Code, check_slots, code_of
from ...model.design import Design
from ...model.states import MAX_STATES, states_for, states_in
from ...numpy_types import Ints
from ..disk import read_file
from ..tables.containers import content, errors_naming, open_table
from ..tables.csv_writer import csv_text
from ..tables.import_options import TableOptions
from ..tables.numerals import is_number, real_number
from ..tables.table import COMMENT, Row, Table
from .names import field_named

_SLOT = re.compile(r"(?:time ?)?(?:slot|t|l|s)[ _]?(\d{1,3})|code|sequence", re.IGNORECASE)
_NOT_SLOTS = ("element", "position", "x", "y", "z")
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


def read_code(data: bytes, filename: str = "", **options: Any) -> Code:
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
            return Code(_matrix(table), states)


def load_code(path: str | Path, **options: Any) -> Code:
    """Read a code's matrix from a table.

    Parameters
    ----------
    path : str or Path
        The file.
    **options
        ``sheet``, ``columns``, ``decimal`` and ``encoding``, as for `read_design`.

    Returns
    -------
    Code
        For `apply_code`. It has no states unless the file names them.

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
    return bool(_SLOT.fullmatch(name)) or field_named(name) in _NOT_SLOTS


def _headed(table: Table) -> tuple[list[str], Iterator[Row]]:
    """Slots may be headed by their bare numbers, beside a corner that is no number."""
    if table.headers:
        return table.headers, table.rows
    first = next(table.rows)
    corner, *rest = first.cells[: table.width]
    for start in (0, 1):
        if not is_number(corner) and len(rest) > 1 and rest == _counted(start, len(rest)):
            return ["element", *(f"slot_{number}" for number in rest)], table.rows
    return [], chain([first], table.rows)


def _counted(start: int, count: int) -> list[str]:
    return [str(start + step) for step in range(count)]


def _slot_columns(headers: list[str]) -> list[int]:
    """Those named as slots, in their order. If there are none, all that are not positions."""
    slots = [
        (int(m[1] or 0), at) for at, name in enumerate(headers) if (m := _SLOT.fullmatch(name))
    ]
    numbers = sorted(number for number, _ in slots)
    for number, following in pairwise(numbers):
        if following != number + 1:
            fault = f"{number} has two columns" if following == number else f"{number + 1} has none"
            raise InputError(f"each slot needs one column, but slot {fault}")
    others = [at for at, name in enumerate(headers) if field_named(name) not in _NOT_SLOTS]
    return [at for _, at in sorted(slots)] or others


def _matrix(table: Table) -> Ints:
    headers, body = _headed(table)
    named, columns = list(map(field_named, headers)), _slot_columns(headers)
    if headers and not columns:
        raise InputError("the table has no column of slots, such as slot_1")
    rows: dict[int, list[int]] = {}
    for row in body:
        number = _number(row, named.index("element")) if "element" in named else len(rows)
        if number in rows or len(rows) >= MAX_ELEMENTS:
            fault = f"repeats element {number}" if number in rows else "is beyond the limit"
            raise InputError(f"row {row.number} {fault}")
        if any(row.cells[len(headers) or table.width :]):
            raise InputError(f"row {row.number} has more cells than the table has columns")
        rows[number] = states = _states(row, columns or range(table.width))
        if len(states) != len(first := next(iter(rows.values()))):
            raise InputError(
                f"row {row.number} has {len(states)} slots, but the first has {len(first)}"
            )
    if not rows:
        raise InputError("the table has a header but no rows")
    matrix = np.array([rows[number] for number in sorted(rows)], dtype=np.int64)
    check_slots(matrix.shape[1])
    if matrix.min() < 0 and (np.abs(matrix) != 1).any():
        raise InputError("states count from 0; -1 may stand only in a table of ±1")
    return (matrix < 0).astype(np.int64) if matrix.min() < 0 else matrix


def _number(row: Row, at: int, most: float = np.inf) -> int:
    cell = row.cells[at] if at < len(row.cells) else ""
    value, unit = real_number(cell, "," if "," in cell else ".") or (0.5, "")
    if unit or not (-1 <= value < min(most, 1e9) and value.is_integer()):
        wanted = "an element's number" if most == np.inf else "a state's number, counted from 0"
        raise InputError(f"row {row.number}, column {at + 1}: {checks.shown(cell)} is not {wanted}")
    return int(value)


def _states(row: Row, columns: Sequence[int]) -> list[int]:
    if len(columns) == 1 and _DIGITS.fullmatch(word := "".join(row.cells[columns[0] :][:1])):
        return list(map(int, word))
    return [_number(row, at, MAX_STATES) for at in columns]
