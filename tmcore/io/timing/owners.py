"""Which element each row of a table is of."""

import re

import numpy as np

from ...limits import MAX_ELEMENTS
from ...numpy_types import Ints
from ..tables.column import Column
from ..tables.numerals import is_number, real_number

# 3, 3.0, E3, "Element 3", or a solver's port name such as Port3:1.
_ELEMENT = re.compile(r"(?:[^\W\d]+[ #-]?|['=\"]*)([0-9]{1,15})(?:[.,]0*|:[0-9]+|\")?")
TOO_MANY = f"more elements than the limit of {MAX_ELEMENTS:,}"


def element_owners(column: Column, is_placed: bool, notes: list[str]) -> Ints:
    """Each row's element, from 0. Without positions, a gap in the numbers would move elements."""
    labels = {cell: _element_number(cell) for cell in set(column.cells)}
    is_numbered = min(labels.values()) >= 0 and len(set(labels.values())) == len(labels)
    if not is_numbered and all(map(_is_name, labels)):
        notes.append(f"The names in {column.label} are not numbers, so the rows' order counts.")
        labels = {cell: number for number, cell in enumerate(dict.fromkeys(column.cells), 1)}
    numbers = np.array([labels[cell] for cell in column.cells], dtype=np.int64)
    column.refuse_where(numbers < 0, "is not an element number")
    distinct, ranks = np.unique(numbers, return_inverse=True)
    if is_placed and distinct[-1] - min(distinct[0], 1) >= len(distinct):
        notes.append(f"The numbers in {column.label} have gaps, so they give only the order.")
        return ranks
    if numbers.min() == 0:
        notes.append("The file numbers its elements from 0; here they are numbered from 1.")
    lowest = min(int(numbers.min()), 1)
    owners = numbers - lowest
    column.refuse_where(owners >= MAX_ELEMENTS, f"means {TOO_MANY}")
    counts = np.bincount(owners)
    if not counts.all():
        missing = counts.argmin()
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
