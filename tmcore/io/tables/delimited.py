"""Tables in text: cells between commas, semicolons, tabs, bars or spaces."""

import csv
import re
from collections.abc import Iterator

from ...errors import InputError
from .numerals import is_number
from .table import (
    COMMENT,
    MAX_COLUMNS,
    Recogniser,
    Row,
    Table,
    count_numbers,
    find_table,
    marked_row,
)

# Two spaces stand for aligned columns, whose cells may have single ones.
_DELIMITERS = (*"\t;,| ", "  ")
_LONGEST_LINE = 500_000
_LAST_LINE = 2**20
# From the first character that is no delimiter, so that empty rows are passed over at speed.
_LINE = re.compile(r"[^\s,;|][^\n]*")
# A ruled line, or the fence around a table copied from Markdown.
_RULE = re.compile(r"[-=_*+:|\s]{3,}|```\w*\s*")
_BRACKETS = r"\([^()]{0,40}\)|\[[^\[\]]{0,40}\]"
# Between spaces, a header keeps its brackets: Abs(Phi  )[dBi   ], or Theta [deg.].
_SPACED_CELL = re.compile(rf'"([^"]*)"|((?:{_BRACKETS}|\S)+(?:\s{{1,20}}(?:{_BRACKETS}))?)')


def text_table(text: str, recognise: Recogniser, width: int) -> Table:
    """The table in a text, split by the delimiter that makes the most sense of it.

    `width` is the number of columns that the user named, or 0. It tells 0,5 from 0 and 5.
    """
    tables, errors = [], []
    for delimiter in _DELIMITERS:
        try:
            tables.append(find_table(_rows(text, delimiter), recognise, delimiter))
        except InputError as error:
            errors.append(error)
    best = max(tables, key=lambda table: _merit(table, width), default=None)
    if best is None or (errors and not best.known and not best.sample):
        raise errors[0]
    return best


def _merit(table: Table, width: int) -> tuple[bool, bool, int, bool, int]:
    numbers = sum(map(count_numbers, table.sample))
    others = sum(bool(cell) for row in table.sample for cell in row.cells[:16]) - numbers
    if table.headers:
        fits = table.width <= len(table.headers)
    else:
        fits = table.width == width if width else not others
    # Split at its spaces, a header of phrases has more known words, but no rows to match.
    lines_up = bool(table.known and numbers) and table.width == len(table.headers)
    return lines_up, numbers > 0, table.known, fits and (others <= numbers), numbers - others


def content_lines(text: str, position: int = 0, number: int = 1) -> Iterator[tuple[int, str]]:
    """The numbered lines that are neither blank nor a ruled line, from that of this `number` on."""
    for found in _LINE.finditer(text, position):
        begin, end = found.span()
        number += text.count("\n", position, begin)
        begin, position = max(text.rfind("\n", position, begin) + 1, position), end
        if end - begin > _LONGEST_LINE:
            raise InputError(
                f"row {number} is longer than the limit of {_LONGEST_LINE:,} characters"
            )
        if number > _LAST_LINE:
            raise InputError(f"the file has more lines than the limit of {_LAST_LINE:,}")
        line = text[begin:end]
        if not _RULE.fullmatch(line):
            yield number, line


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    lines = content_lines(text)
    for number, line in lines:
        if delimiter == " ":
            cells = _spaced_cells(line)
        elif delimiter == "  ":
            cells = _aligned_cells(line)
        elif '"' in line:
            cells = _quoted_cells(number, line, lines, delimiter)
        else:
            cells = line.split(delimiter, MAX_COLUMNS)
        if row := marked_row(number, cells):
            yield row


def _with_mark_joined(line: str) -> str:
    """Between spaces, a comment's mark would be a cell of its own."""
    mark = COMMENT.match(line)
    return mark.group() + line[mark.end() :].lstrip() if mark else line


def _spaced_cells(line: str) -> list[str]:
    line = _with_mark_joined(line)
    if not re.search(r'["(\[]', line):
        return line.split(maxsplit=MAX_COLUMNS)
    return [quoted or bare for quoted, bare in _SPACED_CELL.findall(line)]


def _aligned_cells(line: str) -> list[str]:
    """A wide number may leave only one space before it."""
    cells: list[str] = []
    for cell in re.split(r"\s\s+|\t", _with_mark_joined(line).strip(), maxsplit=MAX_COLUMNS):
        parts = cell.split()
        cells += parts if all(map(is_number, parts)) else [cell]
    return cells


def _quoted_cells(
    number: int, line: str, following: Iterator[tuple[int, str]], delimiter: str
) -> list[str]:
    """One record, which takes in the following lines while a quoted cell is open."""

    def record() -> Iterator[str]:
        yield line + "\n"
        if not COMMENT.match(line):
            yield from (more + "\n" for _, more in following)
            raise InputError(f"row {number} opens a quotation mark that is never closed")

    try:
        return next(csv.reader(record(), delimiter=delimiter, skipinitialspace=True))
    except csv.Error as error:
        raise InputError(f"row {number} is not valid CSV: {error}") from None
