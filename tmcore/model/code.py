"""Space-time codes: equal time slots, in each of which an element takes one of a few states."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .. import checks
from ..errors import InputError
from ..limits import MAX_MAGNITUDE, MAX_PULSES_PER_ELEMENT
from ..numpy_types import Complexes, Floats, Ints
from .design import Design
from .frozen import phasors
from .pulses import Pulses

MAX_SLOTS, MAX_BITS, MAX_STATES = MAX_PULSES_PER_ELEMENT, 3, 16
# What a table's rounded figures may be out by, in slots and in levels.
_SAME = 1e-3


class Code(NamedTuple):
    """Element n's level in slot l is `states[matrix[n, l]]`."""

    matrix: Ints
    states: Complexes

    def pulses(self, rise: Floats) -> Pulses:
        """One for each slot of each element, given each element's rise time."""
        owner, slot = np.indices(self.matrix.shape).reshape(2, -1)
        sizes, phases = np.array(self.settings["states"])[self.matrix.ravel()].T
        slots = self.matrix.shape[1]
        return Pulses(
            element=owner,
            start=slot / slots,
            duration=1 / slots,
            level=sizes,
            level_phase_deg=phases,
            rise=rise[owner],
        )

    @property
    def settings(self) -> dict[str, Any]:
        """What an origin records, since the pulses need not use every state."""
        polar = np.column_stack([np.abs(self.states), np.angle(self.states, deg=True)])
        return {"slots": self.matrix.shape[1], "states": (np.round(polar, 12) + 0.0).tolist()}


def check_slots(slots: Any) -> int:
    return checks.integer("the number of slots", slots, 2, MAX_SLOTS)


def phase_bits(states: Complexes) -> int | None:
    """How many bits of phase these states are, or None if they are measured ones."""
    bits = len(states).bit_length() - 1
    is_regular = 1 <= bits <= MAX_BITS and len(states) == 2**bits
    return bits if is_regular and np.allclose(states_for(bits), states) else None


def states_in(text: str) -> list[tuple[float, float]]:
    """States written as amplitude:degrees, with commas between."""
    with suppress(ValueError):
        pairs = (part.split(":") for part in text.split(","))
        return [(float(size), float(phase)) for size, phase in pairs]
    raise InputError(f"{checks.shown(text)} is not a list of states such as 0.9:0,0.8:172")


def states_for(bits: int | None, states: Any = None) -> Complexes:
    """2^bits equally spaced phases, or measured states: complex levels, or (amplitude, degrees)."""
    if states is None:
        count = 2 ** checks.integer("the number of bits", 1 if bits is None else bits, 1, MAX_BITS)
        return phasors(np.ones(count), 360 * np.arange(count) / count)
    if bits is not None:
        raise InputError("give the number of bits or the states, not both")
    given: Any = np.zeros(0, dtype=object)
    with suppress(TypeError, ValueError):
        given = np.asarray(states)
    is_polar = given.dtype.kind in "fiu" and given.shape[1:] == (2,)
    if not (is_polar or (given.dtype.kind in "fiuc" and given.ndim == 1)):
        raise InputError("the states must be complex levels, or (amplitude, degrees) pairs")
    checks.integer("the number of states", len(given), 2, MAX_STATES)
    sizes, phases = given.T if is_polar else (np.abs(given), np.angle(given, deg=True))
    levels = phasors(
        checks.numbers("a state's amplitude (a field ratio, not dB)", sizes, 0, MAX_MAGNITUDE),
        checks.numbers("a state's phase", phases, -MAX_MAGNITUDE, MAX_MAGNITUDE),
    )
    same = np.abs(levels - levels[:, None]) <= _SAME * np.abs(levels).max()
    for first, second in np.argwhere(np.triu(same, 1))[:1]:
        raise InputError(f"states {first} and {second} are the same")
    return levels


def checked_matrix(matrix: Any, elements: int, states: int) -> Ints:
    """A row for each element. A lattice's may come as (rows, columns, slots)."""
    given: Any = np.zeros(0, dtype=object)
    with suppress(TypeError, ValueError):
        given = np.asarray(matrix)
    if given.dtype.kind not in "fiub" or given.ndim not in (2, 3) or not given.size:
        raise InputError("a code must be a matrix of numbers, with a row for each element")
    given = given.reshape(-1, given.shape[-1])
    if len(given) != elements:
        turned = ": its rows and columns may be swapped" if given.shape[1] == elements else ""
        raise InputError(
            f"the code has {len(given):,} rows, but the array has {elements:,} elements{turned}"
        )
    check_slots(given.shape[1])
    for element, slot in np.argwhere(~np.isin(given, np.arange(states)))[:1]:
        raise InputError(
            f"element {element + 1}, slot {slot + 1}: {given[element, slot]:g} is not one of the "
            f"{states} states, 0 to {states - 1}"
        )
    return given.astype(np.int64)


def slot_levels(pulses: Pulses, slots: int) -> Complexes:
    """Each element's level in the middle of each slot, were its edges sharp."""
    is_on = ((np.arange(slots) + 0.5) / slots - pulses.start[:, None]) % 1 < pulses.duration[
        :, None
    ]
    levels = np.zeros((pulses.elements, slots), dtype=np.complex128)
    np.add.at(levels, pulses.element, is_on * pulses.complex_levels[:, None])
    return levels


def nearest_code(levels: Complexes, states: Complexes) -> Code:
    return Code(np.abs(levels[..., None] - states).argmin(axis=-1), states)


def code_of(design: Design) -> Code:
    """Read a design's switching as a space-time code.

    Parameters
    ----------
    design : Design
        The design.

    Returns
    -------
    Code
        Element n's level in slot l is ``states[matrix[n, l]]``. The states are those that the
        design was made with, or else the fewest phase bits that fit, or else its own levels in
        ascending order.

    Raises
    ------
    InputError
        If the edges do not lie on up to 64 equal slots, or there are over 16 levels.
    """
    pulses, settings = design.pulses, design.origin.settings
    switched = (pulses.duration > 0) & (pulses.duration < 1)
    edges = np.append(pulses.start[switched], pulses.duration[switched])
    counts = range(max(2, int(pulses.counts.max())), MAX_SLOTS + 1)
    slots = next(
        (n for n in counts if np.abs(n * edges - np.round(n * edges)).max(initial=0) < _SAME), None
    )
    if slots is None:
        raise InputError(
            f"this design is no code: its edges do not lie on up to {MAX_SLOTS} equal time slots"
        )
    levels = slot_levels(pulses, slots)
    choices = [states_for(bits) for bits in range(1, MAX_BITS + 1)]
    with suppress(InputError):
        choices.insert(0, states_for(None, settings.get("states", ())))
    for states in (*choices, np.unique(np.round(levels, 9))[:MAX_STATES]):
        code = nearest_code(levels, states)
        if np.abs(states[code.matrix] - levels).max() <= _SAME * np.abs(states).max():
            return code
    raise InputError(f"this design is no code: it has more than {MAX_STATES} different levels")
