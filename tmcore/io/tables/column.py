"""One column of a table: its numbers, and errors that name the cell."""

import contextlib
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NoReturn

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...numpy_types import Bools, Complexes, Floats
from .numerals import complex_number, real_number

#: Stands in a cell for a formula whose result is not in the file.
UNSAVED_FORMULA = "=formula"

_NOT_PLAIN = re.compile(r"[^-+\d.eE]", re.ASCII)
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}(?!\d)")
_LARGEST = 1e100


@dataclass(frozen=True)
class Column:
    """Cells as text, with the numbers of their rows in the file."""

    header: str
    index: int
    cells: Sequence[str]
    rows: Sequence[int]
    decimal: str = "."

    @property
    def label(self) -> str:
        return column_label(self.header, self.index)

    def refuse(self, at: int, cause: str, *ask: str) -> NoReturn:
        """Raise an error that quotes a cell, followed by `cause`. `ask` names what settles it."""
        cell = self.cells[at]
        fault = f"{checks.shown(cell)} {cause}" if cell else "the cell is empty"
        if cell == UNSAVED_FORMULA:
            fault = "the formula has no saved result: open the workbook and save it again"
        message = f"row {self.rows[at]}, {self.label}: {fault}"
        raise Question(message, *ask) if ask else InputError(message)

    def refuse_where(self, wrong: Bools, cause: str, *ask: str) -> None:
        if wrong.any():
            self.refuse(int(wrong.argmax()), cause, *ask)

    def quantities(self) -> tuple[Floats, Sequence[str]]:
        """Each cell's value, and the unit written after it."""
        values, units = self._plain_values(), [""] * len(self.cells)
        if values is None:
            values = np.empty(len(self.cells))
            for at, cell in enumerate(self.cells):
                found = real_number(cell, self.decimal)
                if found is None:
                    self.refuse(at, "is not a number")
                values[at], units[at] = found
        self.refuse_where(~(np.abs(values) < _LARGEST), "is too large")
        return values, units

    def complex_values(self) -> Complexes | None:
        """The cells as complex numbers, or None if none has an imaginary part."""
        if not re.search("[ij]", "".join(self.cells)):
            return None
        found = [complex_number(cell, self.decimal) for cell in self.cells]
        if all(value is None for value in found):
            return None
        rest = [
            cell if value is None else "0" for cell, value in zip(self.cells, found, strict=True)
        ]
        reals, units = replace(self, cells=rest).quantities()
        self.refuse_where(np.array(units) != "", "has a unit, among complex numbers")
        values = reals + np.array([value or 0j for value in found])
        self.refuse_where(~(np.abs(values) < _LARGEST), "is too large")
        return values

    def _plain_values(self) -> Floats | None:
        # Many times as fast as cell by cell, and all that a program's output needs.
        if self.decimal == "." and not _NOT_PLAIN.search("".join(self.cells)):
            with contextlib.suppress(ValueError):
                return np.fromiter(map(float, self.cells), np.float64, len(self.cells))
        return None


def column_label(header: str, index: int) -> str:
    name = checks.shown(header)
    if name.endswith("..."):
        # Long headers often differ only at the end.
        return f"column {index + 1} ({name})"
    return f"column {name if header else index + 1}"


def listing(names: Sequence[str], most: int = 24) -> str:
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def with_decimal_mark(
    columns: list[Column], stated: str | None, thousands: bool = False
) -> list[Column]:
    """The columns, set to the one decimal mark that all their cells use.

    With `thousands`, 1,250 could be either number, and is refused unless another cell settles it.
    """
    decimal = stated or _evident_mark(columns, thousands)
    return [replace(column, decimal=decimal) for column in columns]


def _evident_mark(columns: list[Column], thousands: bool) -> str:
    commas, points = _first_with(",", columns), _first_with(".", columns)
    if commas is None:
        return "."
    column, at = commas
    if points is not None:
        other, other_at = points
        column.refuse(
            at,
            f"has a comma, but row {other.rows[other_at]}, {other.label} has a point: use one "
            "decimal mark throughout, or if the other one groups thousands, set the decimal mark",
            "decimal",
        )
    cells = (cell for one in columns for cell in one.cells if "," in cell)
    if thousands and all(_THOUSANDS.match(cell) for cell in cells):
        column.refuse(
            at, "may be thousands or a decimal: set the decimal mark to point or comma", "decimal"
        )
    return ","


def _first_with(mark: str, columns: list[Column]) -> tuple[Column, int] | None:
    pattern = re.compile(rf"[{mark}]\d")
    for column in columns:
        if mark in "".join(column.cells):
            for at, cell in enumerate(column.cells):
                if pattern.search(cell):
                    return column, at
    return None
