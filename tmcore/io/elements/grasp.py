"""GRASP spherical cuts (.cut): for each, a line of text, seven parameters, and complex fields."""

from collections import Counter
from collections.abc import Iterator
from itertools import pairwise

from ...errors import InputError
from .frequencies import Choice
from .samples import MAX_CUTS, Samples
from .solver_text import TextLines, first_lines, numbers_in, power_db, sweep_deg

_POLAR, _CONICAL = 1, 2
# Up to the first, the two components are orthogonal. The second begins with the total.
_LAST_PAIR, _TOTAL = 4, 9
_GAIN = "GRASP's fields are scaled to give dBi for a source of 4π W, which was assumed."


def _is_parameters(line: str) -> bool:
    values = numbers_in(line)
    return len(values) == 7 and values[5] in (_POLAR, _CONICAL) and values[6] in (2, 3)


def is_cut(text: str) -> bool:
    return any(
        _is_parameters(line) and len(numbers_in(after)) in (4, 6)
        for line, after in pairwise(first_lines(text))
    )


def cut_samples(text: str, _: Choice) -> Iterator[Samples]:
    """The file names no frequency: a cut that comes again begins the next set."""
    lines, seen = TextLines(text), Counter[tuple[float, float]]()
    while lines.ahead is not None:
        if not _is_parameters(lines.ahead[1]):
            lines.take("a cut's title")
        start, step, count, fixed, basis, kind, parts = lines.numbers(7, "a cut's parameters")
        if parts != 2:
            raise InputError("it holds a near field, with three components")
        if abs(basis) not in (*range(1, _LAST_PAIR + 1), _TOTAL):
            raise InputError(f"its polarisation code {basis:g} stands for ratios, and not fields")
        values, rows = lines.block(lines.count(count), 4)
        swept, constant = ("Theta", "Phi") if kind == _POLAR else ("Phi", "Theta")
        seen[kind, fixed] += 1
        if seen.total() > MAX_CUTS:
            raise InputError(f"the file has more cuts than the limit of {MAX_CUTS:,}")
        settings = (("", "E"), ("Set", str(seen[kind, fixed])), (constant, f"{fixed:z.8g}"))
        degrees = {swept: sweep_deg(start, start + step * (count - 1), len(rows))}
        levels = power_db(values[: 2 if abs(basis) == _TOTAL else 4])
        yield Samples(settings, degrees, levels, rows, True, (_GAIN,))
