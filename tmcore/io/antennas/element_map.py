"""HFSS's map of an array's element patterns: each one's file, port, place and power.

It comes as text, as XML, and as PyAEDT's JSON. Only the last two have the powers.
"""

import json
import re
from collections.abc import Iterator
from contextlib import suppress
from pathlib import PureWindowsPath
from typing import NamedTuple

import numpy as np

from ...errors import InputError
from ...numpy_types import Floats
from ..elements.frequencies import stated_hertz

#: A map has a few lines for each port.
LARGEST_MAP_BYTES = 5_000_000
_TEXT_HEADER = re.compile(r"^\s*Source Name\s+File Name\s+X\s+Y\s+Z\s*$", re.M | re.I)


class Entry(NamedTuple):
    name: str
    #: The point that the phases refer to, in metres.
    metres: Floats
    #: By frequency, the incident and the radiated power in W.
    watts: dict[float, tuple[float, float]]


def stem(filename: str) -> str:
    return PureWindowsPath(filename.strip()).name.lower().removesuffix(".ffd")


def is_map(text: str) -> bool:
    start = text[:4000]
    return bool(
        '"element_pattern"' in start or "<ElementPatterns" in start or _TEXT_HEADER.search(start)
    )


def map_entries(text: str) -> dict[str, Entry]:
    """By the `stem` of each pattern's file, in the map's order."""
    first = text.lstrip()[:1]
    if re.search(r"^[ \t]*(?:AzOverEl|ElOverAz)\b", text[:4000], re.M | re.I):
        raise InputError("its patterns are over azimuth and elevation: export them as Theta-Phi")
    with suppress(ValueError, KeyError, TypeError, IndexError, AttributeError, RecursionError):
        read = _from_json if first == "{" else _from_xml if first == "<" else _from_text
        entries = {
            stem(file): Entry(name, np.array(place, dtype=float).reshape(3), watts)
            for file, name, place, watts in read(text[:LARGEST_MAP_BYTES])
        }
        if entries and all(np.abs(entry.metres).max() < 1e9 for entry in entries.values()):
            return entries
    raise InputError("it looks like HFSS's map of element patterns, but is damaged")


_Row = tuple[str, str, list[str], dict[float, tuple[float, float]]]


def _from_text(text: str) -> Iterator[_Row]:
    _, rows = _TEXT_HEADER.split(text, 1)
    for line in filter(str.strip, rows.splitlines()):
        name, file, *place = line.rsplit(maxsplit=4)
        yield file, name, place, {}


def _tag(name: str, text: str) -> str:
    return text.partition(f"<{name}>")[2].partition("<")[0]


def _from_xml(text: str) -> Iterator[_Row]:
    """By plain splitting, so that no entity is ever expanded."""
    for source in text.partition("</ElementPatterns>")[0].split("<Source name=")[1:]:
        watts = {
            stated_hertz(each) or 0.0: (
                float(_tag("IncidentPower", each)),
                float(_tag("RadiatedPower", each)),
            )
            for each in source.split("<Power Freq=")[1:]
        }
        place = _tag("ReferenceLocation", source) or _tag("PortLocation", source)
        yield _tag("Filename", source), source[1:].partition(source[0])[0], place.split(","), watts


def _from_json(text: str) -> Iterator[_Row]:
    for name, source in json.loads(text)["element_pattern"].items():
        incident, radiated = (source.get(key) or {} for key in ("incident_power", "radiated_power"))
        watts = {
            stated_hertz(at) or float(at): (float(power), float(radiated[at]))
            for at, power in incident.items()
        }
        yield source["file_name"], name, source["location"], watts
