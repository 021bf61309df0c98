"""What NEC's output says of the source and the loads, from which the incident wave follows."""

import math
import re
from collections import Counter

import numpy as np

from ...numpy_types import Floats
from .samples import Drive

_NUMBER = r"\s*(-?\d*\.\d+(?:E[-+]\d+)?)"
_ROW = re.compile(rf"\s*(\d+)\s+(\d+){_NUMBER * 3}(?:{_NUMBER})?")
_CARD = re.compile(rf"CARD N[Oo][.:]\s*\d+\s+LD\s+(-?\d+)\s+(\d+)\s+(\d+)\s+(\d+){_NUMBER}")
_SECTION = re.compile(r"-\s+([A-Z][A-Z ]+[A-Z])\s+-")
_SEGMENT = re.compile(rf"\s*(\d+){_NUMBER * 7}\s+-?\d+\s+\d+\s+-?\d+\s+(\d+)\s*$")
_CURRENT = re.compile(rf"\s*(\d+)\s+\d+{_NUMBER * 8}\s*$")
# NEC's own figure, and not the exact one.
_LIGHT = 299.8e6
# A series circuit, a parallel one, and an impedance: each begins with its resistance.
_LUMPED, _CLEAR = (0, 1, 4), -1


class Ports:
    """Follows a file line by line."""

    def __init__(self) -> None:
        self._section = ""
        #: Each segment's tag and its centre in metres.
        self._segments: dict[int, tuple[int, Floats]] = {}
        #: The resistance at each tag and segment, as the cards give them.
        self._loads: dict[tuple[int, int], float] = {}
        self._sources: list[tuple[int, complex, complex]] = []
        self._currents: dict[int, complex] = {}

    def note(self, line: str) -> None:
        if card := _CARD.search(line):
            kind, tag, first, last = map(int, card.groups()[:4])
            if kind == _CLEAR:
                self._loads = {}
            elif kind in _LUMPED and first and last in (0, first):
                self._loads[tag, first] = self._loads.get((tag, first), 0.0) + float(card[5])
        elif heading := _SECTION.search(line):
            self._section = heading[1]
            if self._section == "ANTENNA INPUT PARAMETERS":
                self._sources, self._currents = [], {}
            elif self._section == "SEGMENTATION DATA":
                self._segments, self._loads = {}, {}
        elif self._section == "SEGMENTATION DATA" and (row := _SEGMENT.match(line)):
            self._segments[int(row[1])] = (int(row[9]), np.array(row.groups()[1:4], dtype=float))
        elif self._section == "CURRENTS AND LOCATION" and (row := _CURRENT.match(line)):
            self._currents[int(row[1])] = complex(float(row[6]), float(row[7]))
        elif self._section == "ANTENNA INPUT PARAMETERS" and (row := _ROW.match(line)):
            values = [float(part or 0) for part in row.groups()[2:]]
            self._sources.append((int(row[2]), complex(*values[:2]), complex(*values[2:])))

    def _own_load(self, segment: int) -> tuple[int, int] | None:
        """A card names a segment by its number, or by its tag and its place among that tag's."""
        tag = self._segments[segment][0] if segment in self._segments else 0
        place = sum(own == tag and each <= segment for each, (own, _) in self._segments.items())
        return next((key for key in ((0, segment), (tag, place)) if key in self._loads), None)

    def drive(self, hertz: float) -> Drive:
        if len(self._sources) != 1:
            count = len(self._sources)
            return Drive(fault=f"it has {count} sources at once, where one port must be driven")
        ((segment, volts, amperes),) = self._sources
        own = self._own_load(segment)
        others = Counter(ohms for key, ohms in self._loads.items() if key != own and ohms > 0)
        own_ohms = self._loads[own] if own else 0.0
        ohms = others.most_common(1)[0][0] if others else 0.0
        port_ohms = ohms or own_ohms or 50.0
        # Whatever load the driven port has, this is the wave that a matched source would send.
        wave = (volts + (port_ohms - own_ohms) * amperes) / math.sqrt(8 * port_ohms)
        metres = self._segments[segment][1] if segment in self._segments else None
        scale = math.sqrt(port_ohms / 2) / (wave or 1)
        returned = {at: (at == segment) - scale * each for at, each in self._currents.items()}
        place = None if metres is None else metres * hertz / _LIGHT
        return Drive(wave, place, ohms, segment, returned)
