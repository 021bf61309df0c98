"""A space-time code as a table: a row for each element, and a column for each slot."""

import re
from pathlib import Path
from typing import Any

import numpy as np

from ... import checks
from ...errors import InputError
from ...limits import MAX_ELEMENTS
from ...model.code import MAX_STATES, check_slots, code_of
from ...model.design import Design
from ...numpy_types import Ints
from ..disk import read_file
from ..tables.containers import content, errors_naming, open_table
from ..tables.csv_writer import csv_text
from ..tables.import_options import TableOptions
from ..tables.numerals import real_number
from ..tables.table import Row
from .names import field_named

_SLOT = re.compile(r"(?:time ?)?(?:slot|t|l|s)[ _]?\d+|code|sequence", re.IGNORECASE)
_NOT_SLOTS = ("element", "position", "x", "y", "z")
_DIGITS = re.compile(r"[0-9]{2,}")


def code_csv(design: Design, _: object) -> str:
    """Each slot's state, counted from 0."""
    matrix = code_of(design).matrix
    slots = {f"slot_{number}": column for number, column in enumerate(matrix.T, 1)}
    return csv_text({"element": np.arange(1, len(matrix) + 1), **slots})


def read_code(data: bytes, filename: str = "", **options: Any) -> Ints:
    """The matrix in a table, for `apply_code`. The options are the fields of `TableOptions`.

    A row may be one word of digits, such as 0110. In a table of ±1, -1 is state 1.
    """
    given, notes = TableOptions.given(options), list[str]()
    with (
        errors_naming(filename),
        open_table(content(data, given, notes), _is_header, given, notes) as table,
    ):
        named = [field_named(header) for header in table.headers]
        kept = [at for at, name in enumerate(named) if name not in _NOT_SLOTS]
        rows: dict[int, list[int]] = {}
        for row in table.rows:
            number = _number(row, named.index("element")) if "element" in named else len(rows)
            if number in rows or len(rows) >= MAX_ELEMENTS:
                fault = f"repeats element {number}" if number in rows else "is beyond the limit"
                raise InputError(f"row {row.number} {fault}")
            rows[number] = states = _states(row, kept or range(table.width), len(table.headers))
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


def load_code(path: str | Path, **options: Any) -> Ints:
    """The matrix in a file, for `apply_code`."""
    return read_code(read_file(path), str(path), **options)


def _is_header(name: str) -> bool:
    return bool(_SLOT.fullmatch(name)) or field_named(name) in _NOT_SLOTS


def _number(row: Row, at: int, most: float = np.inf) -> int:
    cell = row.cells[at] if at < len(row.cells) else ""
    value, unit = real_number(cell, "," if "," in cell else ".") or (0.5, "")
    if unit or not (-1 <= value < min(most, 1e9) and value.is_integer()):
        wanted = "an element's number" if most == np.inf else f"a state from 0 to {most - 1}"
        raise InputError(f"row {row.number}, column {at + 1}: {checks.shown(cell)} is not {wanted}")
    return int(value)


def _states(row: Row, columns: Any, width: int) -> list[int]:
    if any(row.cells[width or len(columns) :]):
        raise InputError(f"row {row.number} has more cells than the table has columns")
    if len(columns) == 1 and _DIGITS.fullmatch(word := "".join(row.cells[columns[0] :][:1])):
        return list(map(int, word))
    return [_number(row, at, MAX_STATES) for at in columns]
