"""Some files that came together, each read as what its content shows it to be."""

import math
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import PureWindowsPath
from typing import Any

from ...errors import InputError, Question
from ...limits import MAX_PORTS, SAME_FREQUENCY
from ..elements.formats import Format, pattern_format
from ..elements.frequencies import at_one_frequency, hertz_text, nearest
from ..elements.samples import MAX_ROWS
from ..tables.column import listing
from ..tables.containers import content, errors_naming, open_table
from ..tables.import_options import ElementOptions
from ..tables.units import LIGHT_SPEED
from . import touchstone
from .element_map import Entry, is_map, map_entries, stem
from .field_table import is_field_header, table_ports
from .port import Port, cartesian, far_field
from .touchstone import Scattering

#: A file's name, and its content or what reads that when its turn has come.
File = tuple[str, bytes | Callable[[], bytes]]


@dataclass
class Files:
    """`hertz` is the wanted frequency, or else becomes that of the first pattern."""

    options: ElementOptions
    hertz: float | None
    notes: list[str]
    ports: list[Port] = field(default_factory=list)
    scattering: Scattering | None = None
    _map: dict[str, Entry] = field(default_factory=dict)
    _network: tuple[str, Any] | None = None

    def read(self, files: Iterable[File]) -> None:
        for name, data in files:
            label = PureWindowsPath(name).name
            with errors_naming(label):
                self._take(label, content(data() if callable(data) else data, self.options, []))
            if len(self.ports) > MAX_PORTS:
                raise InputError(f"there are more patterns than the limit of {MAX_PORTS}")
        if not self.ports:
            raise InputError("there is no pattern among the files: each port needs one")
        if self._map:
            self.ports = self._as_mapped()
        if self._network is not None:
            label, data = self._network
            with errors_naming(label):
                self.hertz = self.hertz or self._one_of(data.f.tolist())
                self.scattering = touchstone.at_frequency(label, data, self.hertz, self.notes)

    def _take(self, label: str, source: str | bytes) -> None:
        text = source if isinstance(source, str) else ""
        if known := pattern_format(text):
            with errors_naming(f"read as {known.name}"):
                self.ports += self._of_solver(label, text, known)
        elif touchstone.is_touchstone(label, text):
            if self._network is not None:
                raise InputError(f"it is a second Touchstone file, beside {self._network[0]}")
            self._network = (label, touchstone.parsed(label, text))
        elif is_map(text):
            for file, entry in map_entries(text).items():
                self._map[file] = entry if entry.watts else self._map.get(file, entry)
        else:
            with open_table(source, is_field_header, self.options, self.notes) as whole:
                table, frequencies = at_one_frequency(whole, self.hertz, MAX_ROWS)
                self._choose(frequencies)
                self.ports += table_ports(table, label, self.options, self.notes)

    def _one_of(self, frequencies: Sequence[float]) -> float:
        if self.hertz is None and len(frequencies) > 1:
            listed = listing(list(map(hertz_text, frequencies)), 6)
            raise Question(f"it has several frequencies ({listed}): choose one", "frequency_hz")
        return nearest(frequencies, self.hertz)

    def _choose(self, frequencies: Sequence[float]) -> list[float]:
        if not (known := [hertz for hertz in frequencies if hertz > 0]):
            return list(frequencies)
        best = self._one_of(known)
        self.hertz = self.hertz or best
        if abs(best - self.hertz) > SAME_FREQUENCY * self.hertz:
            which = "nearest frequency" if len(known) > 1 else "frequency"
            raise InputError(f"its {which} is {hertz_text(best)}, and not {hertz_text(self.hertz)}")
        return [best]

    def _of_solver(self, label: str, text: str, known: Format) -> Iterator[Port]:
        """A file may hold several ports' patterns, one after another."""
        blocks = list(known.samples(text, self._choose)) if known.samples else []
        if not blocks or any(block.fields is None for block in blocks):
            raise InputError(
                "it gives no phase here: use NEC, HFSS, CST or FEKO fields, or a table"
            )
        for number, block in enumerate(blocks, 1):
            if block.drive.fault:
                raise InputError(block.drive.fault)
            assert block.fields is not None
            theta, phi = block.degrees["Theta"], block.degrees["Phi"]
            found = far_field(theta, phi, cartesian(theta, phi, block.fields), block.rows)
            own = f"{label}, pattern {number}" if len(blocks) > 1 else label
            yield Port(own, found, block.hertz, block.drive)

    def _as_mapped(self) -> list[Port]:
        """In the map's order, with its names, places and powers."""
        by_stem = {stem(port.label): port for port in self.ports}
        if unknown := [port.label for port in self.ports if stem(port.label) not in self._map]:
            raise InputError(f"HFSS's map does not list {listing(unknown)}")
        if self.hertz is None:
            raise Question("the map's places are in metres: give the frequency", "frequency_hz")
        ports = []
        for file, entry in self._map.items():
            if file not in by_stem:
                self.notes.append(f"The map lists {entry.name}, but its pattern was not given.")
                continue
            port, drive = by_stem[file], by_stem[file].drive
            drive, radiated = replace(drive, place=entry.metres * self.hertz / LIGHT_SPEED), None
            if entry.watts:
                incident, watts = entry.watts[nearest(list(entry.watts), self.hertz)]
                if incident > 0:
                    drive, radiated = replace(drive, wave=math.sqrt(incident)), watts / incident
                else:
                    drive = replace(drive, fault="the map gives it no incident power")
            name = entry.name.removesuffix(":1")
            ports.append(
                replace(port, label=name, name=name, drive=drive, is_local=True, radiated=radiated)
            )
        return ports
