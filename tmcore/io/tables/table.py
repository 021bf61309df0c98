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
    #: What was left out. Reading the rows adds to it.
    notes: list[str] = field(default_factory=list)
    #: The titles and comments above the table.
    preamble: tuple[str, ...] = ()
    #: Whether a cell that shows 50% comes as 0.5, with nothing to tell so.
    hides_percent: bool = False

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
        """Read these columns. `watch` sees each row first, to stop at a limit."""
        width, numbers = len(self.headers), []
        kept: dict[int, list[str]] = {index: [] for index in indices}
        for row in self.rows:
            if len(row.cells) != width:
                self._fit(row)
            watch(row)
            numbers.append(row.number)
            for index, cells in kept.items():
                cells.append(row.cells[index])
        if not numbers:
            raise InputError("the table has a header but no rows")
        return [Column(self.headers[index], index, cells, numbers) for index, cells in kept.items()]

    def _fit(self, row: Row) -> None:
        count, width = _width(row.cells), len(self.headers)
        # Between spaces an empty cell leaves no trace, so the others would change columns.
        if count > width or self.delimiter == " ":
            hint = "; is a decimal comma splitting a number?" if self.delimiter == "," else ""
            raise InputError(
                f"row {row.number} has {count} cells, but the table has {width} columns{hint}"
            )
        row.cells.extend([""] * (width - len(row.cells)))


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

    # A comment can be the header only where nothing else stands between it and the numbers.
    candidates = [
        at
        for at, row in enumerate(head)
        if (last_title < at < first if row.comment else not numeric[at])
    ]
    at = max(candidates, key=merit, default=-1)
    known = merit(at)[0] if at >= 0 else 0
    if not known:
        at = last_title
        if at < 0 or first == len(head) or _width(head[at].cells) < _width(head[first].cells):
            return _under(head[:first], _table([], head[first:], rows, 0, delimiter))
    headers, below = head[at].cells, head[at + 1 :]
    if below and _states_units(below[0]):
        pairs = zip_longest(headers, below.pop(0).cells, fillvalue="")
        headers = [_with_unit(name, unit) for name, unit in pairs]
    table = _under(head[:at], _table(headers, below, rows, known, delimiter))
    if above := [str(row.number) for row, has in zip(head[:at], numeric, strict=False) if has]:
        table.notes.append(f"Rows skipped above the header, with their numbers: {listing(above)}.")
    return table


def _under(titles: list[Row], table: Table) -> Table:
    return replace(table, preamble=tuple(" ".join(row.cells[:8])[:200] for row in titles))


def _table(
    headers: list[str], head: list[Row], rest: Iterator[Row], known: int, delimiter: str
) -> Table:
    notes: list[str] = []

    def rows() -> Iterator[Row]:
        marked = []
        for row in chain(head, rest):
            if not row.comment:
                yield row
            elif 2 * count_numbers(row) >= min(_width(row.cells), _HEAD_CELLS):
                marked.append(str(row.number))
        if marked:
            notes.append(f"Rows of numbers skipped, being marked as comments: {listing(marked)}.")

    sample = [row for row in head if not row.comment][:20]
    # Without trailing blanks, a number beyond the last header is noticed.
    return Table(headers[: _width(headers)], rows(), sample, known, delimiter, notes)


def _states_units(row: Row) -> bool:
    found = [unit_named(words(cell)) for cell in row.cells[: 4 * _HEAD_CELLS]]
    return (not row.comment or row.cells[0] == "%") and None not in found


def _with_unit(header: str, unit: str) -> str:
    spelled = words(unit)
    return (
        header if not spelled or words(header)[-len(spelled) :] == spelled else f"{header} {unit}"
    )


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
