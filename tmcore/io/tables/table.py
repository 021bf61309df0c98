"""Find the header among titles, comments and empty rows."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace
from itertools import chain, islice, zip_longest
from typing import NamedTuple

from ...errors import InputError
from .column import Column, listing
from .numerals import is_number
from .units import unit_named, words

MAX_COLUMNS = 4000
# How far down a header is looked for, and how much of a row tells what kind it is.
_HEAD_ROWS = 200
_HEAD_CELLS = 16
# A spreadsheet's error values begin with # too, and must be reported.
COMMENT = re.compile(r"\s*(?:#(?!N/A|NAME\?|[A-Z/0]+!)|%|!|//)+")

Recogniser = Callable[[str], bool]


class Row(NamedTuple):
    """A row that is not empty. A comment's cells are without its mark."""

    number: int
    cells: list[str]
    comment: bool = False

    @property
    def text(self) -> str:
        return " ".join(filter(None, self.cells[:64]))[:400]


@dataclass(frozen=True)
class Table:
    """Headers (none if the file has none) and the rows below, which are read as they are used.

    `known` counts the headers that the reader recognises. `sample` is the first few rows.
    """

    headers: list[str]
    rows: Iterator[Row]
    sample: list[Row]
    known: int = 0
    delimiter: str = ""
    #: What its container left out.
    notes: list[str] = field(default_factory=list)
    #: The rows above the header, and the comments below it that have been passed so far.
    titles: list[Row] = field(default_factory=list)
    remarks: list[Row] = field(default_factory=list)
    #: The columns that were read, by their places. A reader may take more from the `unused`.
    used: dict[int, Column] = field(default_factory=dict)
    unused: dict[int, Column] = field(default_factory=dict)
    #: The places of columns that cannot change the result, and of those that the user left out.
    harmless: set[int] = field(default_factory=set)
    ignored: frozenset[int] = frozenset()
    #: Whether a cell that shows 50% comes as 0.5, with nothing to tell so.
    hides_percent: bool = False

    @property
    def comments(self) -> list[str]:
        """An unused column with one value throughout says as much as a comment does."""
        constants = [c for c in self.unused.values() if len(set(c.cells)) == 1]
        lines = [row.text for row in (*self.titles, *self.remarks[:_HEAD_ROWS])]
        return lines + [f"{column.header}: {column.cells[0]}" for column in constants]

    @property
    def preview(self) -> list[list[str]]:
        return [
            cells[:12] for cells in (self.headers, *(r.cells for r in self.sample[:4])) if cells
        ]

    @property
    def width(self) -> int:
        """The number of cells up to the last filled one, in the first row of numbers."""
        return _width(self.sample[0].cells) if self.sample else 0

    def columns(self, indices: Iterable[int], watch: Callable[[Row], None]) -> list[Column]:
        """Read the rows, and use these columns. `watch` sees each row, to stop at a limit."""
        width, numbers = len(self.headers), []
        kept: list[list[str]] = [[] for _ in self.headers]
        for row in self.rows:
            if len(row.cells) != width:
                self._fit(row)
            watch(row)
            numbers.append(row.number)
            for cells, cell in zip(kept, row.cells, strict=False):
                cells.append(cell)
        if not numbers:
            raise InputError("the table has a header but no rows")
        for index, cells in enumerate(kept):
            if index not in self.ignored:
                self.unused[index] = Column(self.headers[index], index, cells, numbers)
        return [self.use(index) for index in indices]

    def use(self, index: int) -> Column:
        self.used[index] = self.unused.pop(index)
        return self.used[index]

    def _fit(self, row: Row) -> None:
        count, width = _width(row.cells), len(self.headers)
        # Between spaces an empty cell leaves no trace, so the others would change columns.
        if count > width or self.delimiter in (" ", "  "):
            hint = "; is a decimal comma splitting a number?" if self.delimiter == "," else ""
            raise InputError(
                f"row {row.number} has {count} cells, but the table has {width} columns{hint}"
            )
        row.cells.extend([""] * (width - len(row.cells)))


def skipped_rows(table: Table) -> Iterator[str]:
    """Notes on the rows that have numbers, and were not read."""
    if above := [str(r.number) for r in table.titles if not r.comment and count_numbers(r)]:
        yield f"Rows skipped above the header, with their numbers: {listing(above)}."
    if marked := [
        str(row.number)
        for row in table.remarks
        if 2 * count_numbers(row) >= min(_width(row.cells), _HEAD_CELLS)
    ]:
        yield f"Rows of numbers skipped, being marked as comments: {listing(marked)}."


def _width(cells: list[str]) -> int:
    return max((index + 1 for index, cell in enumerate(cells) if cell), default=0)


def count_numbers(row: Row) -> int:
    return sum(map(is_number, row.cells[:_HEAD_CELLS]))


def find_table(rows: Iterator[Row], recognise: Recogniser, delimiter: str = "") -> Table:
    """The table whose header has the most names that `recognise` accepts."""
    head = list(islice(rows, _HEAD_ROWS))
    numeric = [not row.comment and any(map(is_number, row.cells[:_HEAD_CELLS])) for row in head]
    first = numeric.index(True) if True in numeric else len(head)
    last_title = max((at for at in range(first) if not head[at].comment), default=-1)

    def merit(at: int) -> tuple[int, bool, int]:
        known = sum(map(recognise, head[at].cells[: 4 * _HEAD_CELLS]))
        return known, not head[at].comment, -abs(first - at)

    def may_be_header(at: int) -> bool:
        """A comment must lie next to the numbers, and name their columns, as prose does not."""
        if not head[at].comment:
            return not numeric[at]
        if not last_title < at < first:
            return False
        below = head[first].cells if first < len(head) else head[at].cells
        is_named = 2 * merit(at)[0] > _width(head[at].cells)
        return is_named or _width(below) <= _width(head[at].cells) <= len(below)

    candidates = list(filter(may_be_header, range(len(head))))
    at = max(candidates, key=merit, default=-1)
    known = merit(at)[0] if at >= 0 else 0
    if not known:
        at = last_title
        if at < 0 or first == len(head) or _width(head[at].cells) < _width(head[first].cells):
            return replace(_table([], head[first:], rows, 0, delimiter), titles=head[:first])
    headers, below = head[at].cells, head[at + 1 :]
    if below and _states_units(below[0]):
        pairs = zip_longest(headers, below.pop(0).cells, fillvalue="")
        headers = [_with_unit(name, unit) for name, unit in pairs]
    return replace(_table(headers, below, rows, known, delimiter), titles=head[:at])


def _table(
    headers: list[str], head: list[Row], rest: Iterator[Row], known: int, delimiter: str
) -> Table:
    remarks: list[Row] = []

    def rows() -> Iterator[Row]:
        for row in chain(head, rest):
            if row.comment:
                remarks.append(row)
            else:
                yield row

    sample = [row for row in head if not row.comment][:20]
    # Without trailing blanks, a number beyond the last header is noticed.
    return Table(headers[: _width(headers)], rows(), sample, known, delimiter, remarks=remarks)


def _states_units(row: Row) -> bool:
    found = [unit_named(words(cell)) for cell in row.cells[: 4 * _HEAD_CELLS]]
    return (not row.comment or row.cells[0] == "%") and None not in found


def _with_unit(header: str, unit: str) -> str:
    spelled = words(unit)
    is_stated = not spelled or words(header)[-len(spelled) :] == spelled
    return header if is_stated else f"{header} {unit}"


def marked_row(number: int, cells: list[str]) -> Row | None:
    """A row of trimmed cells, marked if it is a comment; None if it is empty."""
    if len(cells) > MAX_COLUMNS:
        raise InputError(f"row {number} has more cells than the limit of {MAX_COLUMNS:,}")
    cells = list(map(str.strip, cells))
    if not any(cells):
        return None
    mark = COMMENT.match(cells[0])
    if mark is None:
        return Row(number, cells)
    # Alone in its cell, # is the name of the column of element numbers.
    return Row(number, [cells[0][mark.end() :].strip() or mark.group(), *cells[1:]], True)
