"""The complex levels that a switch can take: so many bits of phase, or measured ones."""

from contextlib import suppress
from typing import Any

import numpy as np

from .. import checks
from ..errors import InputError
from ..limits import MAX_MAGNITUDE
from ..numpy_types import Complexes, Ints
from .frozen import phasors

MAX_BITS, MAX_STATES = 3, 16
#: What a table's rounded levels may be out by, as a share of the strongest state.
SAME_STATE = 1e-3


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
    same = np.abs(levels - levels[:, None]) <= SAME_STATE * np.abs(levels).max()
    if len(pairs := np.argwhere(np.triu(same, 1))):
        first, second = pairs[0]
        raise InputError(f"states {first} and {second} are the same")
    return levels


def polar(states: Any) -> list[list[float]]:
    """Each state's amplitude and degrees, as files hold them."""
    pairs = np.column_stack([np.abs(states), np.angle(states, deg=True)])
    return (np.round(pairs, 12) + 0.0).tolist()


def nearest_states(levels: Complexes, states: Complexes) -> Ints:
    return np.abs(levels[..., None] - states).argmin(axis=-1)
