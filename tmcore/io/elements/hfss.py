"""HFSS far-field data (.ffd): the sweeps of θ and φ, then rE for each, with φ running fastest."""

import re
from collections.abc import Iterator

import numpy as np

from ... import checks
from .frequencies import Choice
from .samples import Samples, frequency_setting
from .solver_text import (
    TextLines,
    as_directivity,
    complex_fields,
    first_lines,
    numbers_in,
    power_db,
    stated_frequencies,
    sweep_deg,
)

_KEYWORD = re.compile(r"\s*(frequencies|frequency)[\s,;]+(\S+)\s*", re.I)
_FREQUENCY = re.compile(r"(?:requency|REQUENCY)[ \t,;]+(\S+)")


def is_ffd(text: str) -> bool:
    lines = first_lines(text)
    sizes = [len(numbers_in(line)) for line in lines]
    if len(lines) < 3 or sizes[:2] != [3, 3]:
        return False
    return sizes[2] == 4 or bool(_KEYWORD.match(lines[2]))


def _keyword(lines: TextLines, name: str) -> float | None:
    found = _KEYWORD.fullmatch(lines.ahead[1]) if lines.ahead else None
    if found is None or found[1].lower() != name:
        return None
    number, _ = lines.take(name)
    values = numbers_in(found[2])
    return checks.positive(f"row {number}: the {name}", values[0] if values else found[2])


def ffd_samples(text: str, choose: Choice) -> Iterator[Samples]:
    lines = TextLines(text)
    sweeps = [lines.numbers(3, f"the sweep of {name}") for name in ("theta", "phi")]
    sizes = [checks.integer("a sweep's number of points", checks.whole(s[2]), 1) for s in sweeps]
    count = checks.whole(_keyword(lines, "frequencies") or 1)
    wanted = choose(stated_frequencies(_FREQUENCY, text))
    for _ in range(checks.integer("the number of frequencies", count)):
        hertz = _keyword(lines, "frequency")
        if hertz and wanted and hertz not in wanted:
            lines.skip_points(sizes[0] * sizes[1])
            continue
        points = lines.count(sizes[0] * sizes[1])
        theta, phi = (sweep_deg(s[0], s[1], size) for s, size in zip(sweeps, sizes, strict=True))
        parts, rows = lines.block(points, 4)
        degrees = {"Theta": theta.repeat(len(phi)), "Phi": np.tile(phi, len(theta))}
        settings = (("", "rE"), *([frequency_setting(hertz)] if hertz else []))
        fields = complex_fields(parts)
        yield as_directivity(
            Samples(settings, degrees, power_db(parts), rows, fields=fields, hertz=hertz)
        )
    lines.refuse_more()
