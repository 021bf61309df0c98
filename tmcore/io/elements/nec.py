"""The radiation patterns in the output of NEC-2 and NEC-4: θ, φ, the gains, and both fields."""

import re
from array import array
from collections import Counter
from collections.abc import Iterator

import numpy as np

from ...errors import InputError
from ...numpy_types import Complexes, Floats
from .frequencies import Choice
from .nec_ports import Ports
from .samples import Samples, frequency_setting
from .solver_text import TextLines, stated_frequencies

_FREQUENCY = re.compile(r"FREQUENCY\s*[:=]\s*(\d+\.?\d*(?:[Ee][-+]?\d+)?)\s*M[Hh][Zz]")
_HEADING = re.compile(r"-\s*RADIATION PATTERNS\s*-")
# Columns of fixed width can run together.
_POINT = re.compile(r"\s*(-?\d{0,4}\.\d{1,4})" * 5)
_FIELDS = re.compile(r" (\d\.\d{1,9}E[-+]\d{1,3}) {0,9}(-?\d{0,3}\.\d{1,4}) {0,9}" * 2 + r"\s*$")
# Between the heading and the points lie three lines of names, and perhaps the range.
_MOST_HEADER_LINES = 8


def is_nec_output(text: str) -> bool:
    return re.search(r"NUMERICAL ELECTROMAGNETICS? CODE", text[:4000], re.I) is not None


def nec_samples(text: str, choose: Choice) -> Iterator[Samples]:
    lines, seen, ports = TextLines(text), Counter[float](), Ports()
    hertz, is_scattered, wanted = 0.0, False, choose(stated_frequencies(_FREQUENCY, text, 1e6))
    while lines.ahead is not None:
        line = lines.take("its end")[1]
        ports.note(line[:200])
        if found := _FREQUENCY.search(line[:200]):
            hertz = 1e6 * float(found[1])
        elif "PLANE WAVE" in line or "ANTENNA INPUT PARAMETERS" in line:
            is_scattered = "PLANE WAVE" in line
        elif _HEADING.search(line[:200]):
            if is_scattered:
                raise InputError("its patterns are of a scattered plane wave, not of an antenna")
            _pass_header(lines)
            seen[hertz] += 1
            if wanted and hertz not in wanted:
                lines.skip(r"(?: *+[-.\d][^\n]*+\n?)*+", "the points of a radiation pattern")
                continue
            settings = (("", "Total"), frequency_setting(hertz), ("Pattern", str(seen[hertz])))
            (rows, theta, phi, _, _, total), fields = _points(lines)
            degrees, drive = {"Theta": theta, "Phi": phi}, ports.drive(hertz)
            yield Samples(
                settings, degrees, total, rows.astype(int), True, (), fields, hertz, drive
            )
    if not seen:
        raise InputError("it has no radiation pattern: add an RP card, and run NEC again")


def _pass_header(lines: TextLines) -> None:
    for _ in range(_MOST_HEADER_LINES):
        if lines.ahead is None or not _POINT.match(lines.ahead[1]):
            lines.take("the points of a radiation pattern")


def _points(lines: TextLines) -> tuple[Floats, Complexes | None]:
    points, polar = array("d"), array("d")
    while lines.ahead is not None and (found := _POINT.match(lines.ahead[1])):
        lines.count(1)
        number, line = lines.take("a point")
        points.extend((number, *map(float, found.groups())))
        if fields := _FIELDS.search(line[-70:]):
            polar.extend(map(float, fields.groups()))
    if not points:
        raise InputError("a radiation pattern has no points")
    columns, (sizes, degrees) = np.reshape(points, (-1, 6)).T, np.reshape(polar, (-1, 2, 2)).T
    is_whole = sizes.shape[1] == columns.shape[1]
    return columns, sizes * np.exp(1j * np.radians(degrees)) if is_whole else None
