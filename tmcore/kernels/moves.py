"""The small changes that a clock and a switch's states allow in one element's pulses.

Pulses are the columns of a table of whole numbers: the first tick, the width, and the state.
"""

from typing import NamedTuple

from ..numpy_types import Complexes, Ints
from .arithmetic import random_below
from .jit import inner, kernel

ON, WIDTH, STATE = 0, 1, 2
#: What may change in an element, besides its delay: nothing; its one pulse's width; its pulses'
#: widths and gaps, but not their sum; the states of its slots; or only their order.
FIXED, RESIZED, SPLIT, RECODED, REORDERED = 0, 1, 2, 3, 4


class Freedom(NamedTuple):
    ticks: int
    #: The shortest pulse or gap.
    least: int
    #: What the switches pass in each state.
    levels: Complexes
    #: For each element: one of the kinds above, whether it may be delayed, the least and the most
    #: width of a resized pulse, and the element that must move with it, or -1.
    kinds: Ints
    delayed: Ints
    narrowest: Ints
    widest: Ints
    partners: Ints
    #: The elements in which anything may change.
    movable: Ints


@inner
def propose(freedom: Freedom, n: int, pulses: Ints, rng: Ints) -> bool:
    """Change element n's columns at random, and say whether they can be run."""
    kind, sign = freedom.kinds[n], 2 * random_below(rng, 2) - 1
    if kind == FIXED or (freedom.delayed[n] and random_below(rng, 3) == 0):
        is_far = random_below(rng, 8) == 0
        delay = random_below(rng, freedom.ticks) if is_far else sign
        for p in range(pulses.shape[1]):
            pulses[ON, p] = (pulses[ON, p] + delay) % freedom.ticks
        return delay != 0
    if kind == RESIZED:
        return _resize(freedom, n, pulses, sign, rng)
    if kind == SPLIT:
        return _resplit(freedom, pulses, sign, rng)
    return _recode(freedom, kind == RECODED, pulses, sign, rng)


@kernel
def neighbours(freedom: Freedom, n: int, tables: Ints, rng: Ints) -> None:
    """Make one to three moves in each copy of element n's columns, or none if one fails."""
    for k in range(len(tables)):
        moved, is_valid = tables[k].copy(), True
        for _ in range(1 + k % 3):
            is_valid &= propose(freedom, n, moved, rng)
        for row in range(len(moved) if is_valid else 0):
            for p in range(moved.shape[1]):
                tables[k, row, p] = moved[row, p]


@inner
def _resize(freedom: Freedom, n: int, pulses: Ints, sign: int, rng: Ints) -> bool:
    """Move either edge by a tick, or across the widths that are too short."""
    ticks, old = freedom.ticks, pulses[WIDTH, 0]
    new = old + sign
    if 0 < new < freedom.least:
        new = freedom.least if sign > 0 else 0
    elif ticks - freedom.least < new < ticks:
        new = ticks if sign > 0 else ticks - freedom.least
    if old == 0 or old == ticks:
        pulses[ON, 0] = random_below(rng, ticks) if freedom.delayed[n] else pulses[ON, 0]
    if random_below(rng, 2):
        pulses[ON, 0] = (pulses[ON, 0] + old - new) % ticks
    pulses[WIDTH, 0] = new
    return freedom.narrowest[n] <= new <= freedom.widest[n]


@inner
def _resplit(freedom: Freedom, pulses: Ints, sign: int, rng: Ints) -> bool:
    """One pulse grows by a tick at either end, and one shrinks. They are in the order of time."""
    ticks, count = freedom.ticks, pulses.shape[1]
    for growth in (sign, -sign):
        p = random_below(rng, count)
        pulses[WIDTH, p] += growth
        if random_below(rng, 2):
            pulses[ON, p] = (pulses[ON, p] - growth) % ticks
    for p in range(count):
        gap = (pulses[ON, (p + 1) % count] - pulses[ON, p]) % ticks - pulses[WIDTH, p]
        if min(gap, pulses[WIDTH, p]) < freedom.least:
            return False
    return True


@inner
def _recode(freedom: Freedom, is_free: bool, pulses: Ints, sign: int, rng: Ints) -> bool:
    """Give a slot another state, or swap two slots, which leaves the carrier alone."""
    count, states = pulses.shape[1], len(freedom.levels)
    p = random_below(rng, count)
    old = pulses[STATE, p]
    if is_free and random_below(rng, 2):
        pulses[STATE, p] = (old + 1 + random_below(rng, states - 1)) % states
        return True
    other = (p + sign) % count if random_below(rng, 2) else random_below(rng, count)
    pulses[STATE, p], pulses[STATE, other] = pulses[STATE, other], old
    return pulses[STATE, p] != old and (is_free or pulses[WIDTH, p] == pulses[WIDTH, other])
