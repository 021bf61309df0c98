"""The radiation patterns in the output of NEC-2 and NEC-4: θ, φ, two gains and their total."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...numpy_types import Floats
from ..tables.delimited import content_lines
from .slicing import Samples, frequency_setting
from .solver_text import TextLines

_FREQUENCY = re.compile(r"FREQUENCY\s*[:=]\s*(\d+\.?\d*(?:E[-+]?\d+)?)\s*MHZ", re.I)
_HEADING = re.compile(r"-\s*RADIATION PATTERNS\s*-")
# Columns of fixed width can run together.
_POINT = re.compile(r"\s*(-?\d{0,4}\.\d{1,4})" * 5)
# Between the heading and the points lie three lines of names, and perhaps the range.
_MOST_HEADER_LINES = 8


def is_nec_output(text: str) -> bool:
    return re.search(r"NUMERICAL ELECTROMAGNETICS? CODE", text[:4000], re.I) is not None


def nec_samples(text: str) -> Iterator[Samples]:
    lines, seen = TextLines(content_lines(text)), Counter[float]()
    hertz, is_scattered = 0.0, False
    while lines.ahead is not None:
        line = lines.take("its end")[1]
        if found := _FREQUENCY.search(line[:200]):
            hertz = 1e6 * float(found[1])
        elif "PLANE WAVE" in line or "ANTENNA INPUT PARAMETERS" in line:
            is_scattered = "PLANE WAVE" in line
        elif _HEADING.search(line[:200]):
            if is_scattered:
                raise InputError("its patterns are of a scattered plane wave, not of an antenna")
            seen[hertz] += 1
            settings = (("", "Total"), frequency_setting(hertz), ("Pattern", str(seen[hertz])))
            rows, theta, phi, _, _, total = _points(lines).T
            yield Samples(settings, {"Theta": theta, "Phi": phi}, total, rows.astype(int), True)
    if not seen:
        raise InputError("it has no radiation pattern: add an RP card, and run NEC again")


def _points(lines: TextLines) -> Floats:
    for _ in range(_MOST_HEADER_LINES):
        if lines.ahead is None or not _POINT.match(lines.ahead[1]):
            lines.take("the points of a radiation pattern")
    points = array("d")
    while lines.ahead is not None and (found := _POINT.match(lines.ahead[1])):
        lines.count(1)
        points.extend((lines.take("a point")[0], *map(float, found.groups())))
    if not points:
        raise InputError("a radiation pattern has no points")
    return np.array(points).reshape(-1, 6)
