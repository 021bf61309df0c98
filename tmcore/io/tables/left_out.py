"""The one rule for columns that a reader did not use: if they could change the result, ask."""

import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import replace

import numpy as np

from ... import checks
from ...errors import InputError, Question
from ...numpy_types import Floats
from .column import Column, listing
from .numerals import is_number
from .units import naturally, unit_named, words

# Bookkeeping, the weather, and what no design has a place for.
_UNRELATED = re.compile(
    r"\b(?:name|label|file(?:name)?|tag|u{0,2}id|serial\w*|sn|part|sku|asset|barcode|batch|lot|"
    r"version|rev(?:ision)?|date|year|timestamp|note|comment|remark|description|operator|author|"
    r"temp(?:erature)?|humidity|pressure|cost|price|eur|usd|gbp|mass|kg|colou?r|rack|board|pin|gpio|"
    r"connector|ant|tile|s n|"
    r"group|subarray|ring|vswr|s11|impedance|resistance|reactance|std|sigma|uncertainty)"
    r"s?\b"
)
_SWITCHED = re.compile(
    r"on|off|true|false|yes|no|y|n|(?:en|dis)abled|(?:in)?active|ok|good|bad|failed|dead|[-+]", re.I
)
# What one quantity is multiplied by in another unit, besides a power of ten.
_FACTORS = (1.0, 360.0, 1 / 360, 180 / np.pi, np.pi / 180, 2.54, 1 / 2.54)
_LOOKED_AT = 2000


def account_for(unused: Collection[Column], used: Collection[Column], harmless: set[int]) -> str:
    """A note that names the unused columns, unless one of them raises a question."""
    for column in unused:
        if column.index not in harmless and _could_matter(column, used):
            raise Question(
                f"{column.label} varies, but was not understood, and leaving it out could change "
                "the result: name the columns as the manual does, or list it among those to "
                "ignore",
                "columns",
                "ignore",
            )
    names = [checks.shown(c.header) if c.header else c.label for c in unused]
    return f"Columns not used: {listing(names)}." if names else ""


def check_order(unused: Collection[Column]) -> None:
    """For rows that go to the elements in turn: labels in another order may be the true one."""
    for column in unused:
        cells = list(column.cells)
        forms = {re.sub(r"\d+", "0", cell) for cell in cells}
        is_labels = len(set(cells)) == len(cells) and len(forms) == 1 and forms != {"0"}
        if is_labels and not is_number(cells[0]) and cells != sorted(cells, key=naturally):
            raise Question(
                f"{column.label} has its labels out of order: name it element if they number the "
                "elements, or list it among the columns to ignore",
                "columns",
                "ignore",
            )


def is_unrelated(header: str) -> bool:
    return bool(_UNRELATED.search(" ".join(words(header)))) or header.endswith("ID")


def _could_matter(column: Column, used: Collection[Column]) -> bool:
    distinct = set(column.cells)
    if len(distinct) < 2 or is_unrelated(column.header):
        return False
    filled = list(filter(None, distinct))[:_LOOKED_AT]
    if all(map(_SWITCHED.fullmatch, filled)):
        return True
    if 2 * sum(map(is_number, filled)) < len(filled):
        return False
    if (values := _values(column)) is None:
        return True
    if np.ptp(values) == 0 or _counts_rows(column.header, values):
        return False
    return not any(_repeats(values, other) for other in map(_values, used) if other is not None)


def _values(column: Column) -> Floats | None:
    for decimal in ".,":
        with suppress(InputError):
            return replace(column, decimal=decimal).quantities()[0]
    return None


def _counts_rows(header: str, values: Floats) -> bool:
    """A data frame's index has no name, and keeps its numbers when rows are dropped."""
    parts = words(header)
    if parts[:1] in ([], ["unnamed"], ["row"], ["line"]) and (values % 1 == 0).all():
        return len(np.unique(values)) == len(values) and values.min() >= 0
    has_unit = len(parts) > 1 and bool(unit_named(parts[-1:]))
    return not has_unit and values[0] in (0, 1) and bool((np.diff(values) == 1).all())


def _repeats(values: Floats, other: Floats) -> bool:
    """Whether they are the other's in another unit, or in decibels, as far as rounding allows."""
    size, room = np.abs(values).max(), 2e-3 * np.abs(values).max()
    for factor in _FACTORS if other.any() else ():
        decades = np.round(np.log10(size / (factor * np.abs(other).max()) + 1e-300))
        if abs(decades) < 13 and np.abs(values - factor * 10**decades * other).max() <= room:
            return True
    return any(
        np.ptp(decibels - per_decade * np.log10(linear)) < 0.1
        for decibels, linear in ((values, other), (other, values))
        for per_decade in (10, 20)
        if linear.min() > 0
    )
