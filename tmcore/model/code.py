"""Space-time codes: equal time slots, in each of which an element takes one of a few states."""

from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from .. import checks
from ..errors import InputError
from ..numpy_types import Complexes, Floats, Ints
from .design import Design
from .hardware import MAX_SLOTS
from .pulses import Pulses
from .states import MAX_BITS, MAX_STATES, SAME_STATE, nearest_states, polar, states_for
from .waveform import levels_at

# What a table's rounded times may be out by, in slots.
_SAME = 1e-3


class Code(NamedTuple):
    """Element n's level in slot l is `states[matrix[n, l]]`."""

    matrix: Ints
    states: Complexes

    def pulses(self, rise: Floats, edges: Floats | None = None) -> Pulses:
        """One for each slot of each element, given each element's rise time.

        The slots are equal, unless their `edges` are given, from 0 to 1.
        """
        owner, slot = np.indices(self.matrix.shape).reshape(2, -1)
        sizes, phases = np.array(polar(self.states))[self.matrix.ravel()].T
        slots = self.matrix.shape[1]
        return Pulses(
            element=owner,
            start=slot / slots if edges is None else edges[slot],
            duration=1 / slots if edges is None else np.diff(edges)[slot],
            level=sizes,
            level_phase_deg=phases,
            rise=rise[owner],
        )

    @property
    def settings(self) -> dict[str, Any]:
        """What an origin records."""
        return {"slots": self.matrix.shape[1], "states": polar(self.states)}


def check_slots(slots: Any) -> int:
    return checks.integer("the number of slots", slots, 2, MAX_SLOTS)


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
    if (is_no_state := ~np.isin(given, np.arange(states))).any():
        element, slot = np.argwhere(is_no_state)[0]
        raise InputError(
            f"element {element + 1}, slot {slot + 1}: {given[element, slot]:g} is not one of the "
            f"{states} states, 0 to {states - 1}"
        )
    return given.astype(np.int64)


def nearest_code(levels: Complexes, states: Complexes) -> Code:
    return Code(nearest_states(levels, states), states)


def code_of(design: Design) -> Code:
    """Read a design's switching as a space-time code.

    Parameters
    ----------
    design : Design
        The design.

    Returns
    -------
    Code
        Element n's level in slot l is ``states[matrix[n, l]]``. The states are those of the
        design's hardware, or else the fewest phase bits that fit, or else its own levels in
        ascending order.

    Raises
    ------
    InputError
        If the edges do not lie on up to 64 equal slots, or there are over 16 levels.
    """
    pulses, hardware = design.pulses, design.hardware
    edges = np.append(pulses.start[pulses.has_edges], pulses.duration[pulses.has_edges])
    counts = [*range(max(2, int(pulses.counts.max())), MAX_SLOTS + 1)]
    if hardware.slots is not None:
        counts.insert(0, hardware.slots)
    slots = next(
        (n for n in counts if np.abs(n * edges - np.round(n * edges)).max(initial=0) < _SAME), None
    )
    if slots is None:
        raise InputError(
            f"this design is no code: its edges do not lie on up to {MAX_SLOTS} equal time slots"
        )
    levels = levels_at(pulses, (np.arange(slots) + 0.5) / slots)
    return nearest_code(levels, states_among(levels, hardware.states))


def states_among(levels: Complexes, preferred: Any = None) -> Complexes:
    """The `preferred` if they fit, or else the fewest phase bits, or else the levels' own."""
    choices = [states_for(bits) for bits in range(1, MAX_BITS + 1)]
    if preferred is not None:
        choices.insert(0, np.array(preferred))
    for states in (*choices, np.unique(np.round(levels, 9))[:MAX_STATES]):
        misfit = np.abs(states[nearest_states(levels, states)] - levels).max()
        if misfit <= SAME_STATE * np.abs(states).max():
            return states
    raise InputError(f"this design is no code: it has more than {MAX_STATES} different levels")
