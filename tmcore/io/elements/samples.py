"""A far field as a file gives it, before it is cut."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ...numpy_types import Complexes, Floats, Ints
from .frequencies import hertz_text

# The whole sphere in half degrees fits.
MAX_ROWS = 300_000
MAX_CUTS = 5000

#: What is held constant, as (name, value) pairs. The first, with no name, is the quantity.
Settings = tuple[tuple[str, str], ...]


@dataclass(frozen=True)
class Drive:
    """What a solver's file says of the port that drives a pattern."""

    #: The incident wave, whose size is the square root of its power in W.
    wave: complex | None = None
    #: x, y and z in wavelengths, if the file gives them. The phases then refer to the origin.
    place: Floats | None = None
    #: What the other ports end in; 0 if they have no load.
    ohms: float | None = None
    #: Its place in the solver's own order.
    number: int = 0
    #: The wave out of each port for a unit wave into this one, by `number`, if the file shows it.
    returned: dict[int, complex] = field(default_factory=dict)
    #: Why the pattern is not that of one port.
    fault: str = ""


@dataclass(frozen=True)
class Samples:
    """One quantity at one frequency: each row's angles and level. `is_gain` means dBi."""

    settings: Settings
    degrees: dict[str, Floats]
    levels_db: Floats
    rows: Ints
    is_gain: bool = False
    notes: tuple[str, ...] = ()
    #: The θ and φ components of rE in volts, as (2, rows), where the file has them.
    fields: Complexes | None = None
    hertz: float | None = None
    drive: Drive = field(default_factory=Drive)
    #: What the blocks of a field's two polarisations share, and whether their total was made.
    pair: Hashable = None
    is_part: bool = False
    #: Why it may not be taken unasked.
    doubt: str = ""


def frequency_setting(hertz: float) -> tuple[str, str]:
    return "Freq", hertz_text(hertz).replace(" ", "")


def groups(labels: dict[str, list[str]], rows: int) -> Iterator[tuple[Settings, Ints]]:
    """The rows that share every label, in the order of the file."""
    groups: dict[tuple[str, ...], list[int]] = {}
    for row, key in enumerate(zip(*labels.values(), strict=True) if labels else [()] * rows):
        groups.setdefault(key, []).append(row)
    for key, members in groups.items():
        yield tuple(zip(labels, key, strict=True)), np.array(members)
