"""Commutation: the elements take turns."""

import numpy as np

from ... import checks
from ...errors import InputError
from ...model.design import Design
from ...model.origin import Origin
from ..hardware.rounding import runnable, slot_edges, switched_on


def in_turn(design: Design, on: int) -> Design:
    """On a clock with fewer ticks than elements, some turns are empty."""
    count, hardware = design.elements, design.hardware
    edges = np.arange(count + 1) / count
    if hardware.ticks is not None:
        slots = slot_edges(hardware) if hardware.ticks < count * hardware.min_ticks else None
        ticks = np.arange(hardware.ticks + 1) / hardware.ticks if slots is None else slots
        edges = ticks[np.arange(count + 1) * (len(ticks) - 1) // count]
    instants = np.append(edges, 1 + edges[1:])
    return runnable(
        switched_on(design, instants[:count], instants[on : on + count] - instants[:count])
    )


def take_turns(design: Design, on: int = 1) -> Design:
    """Switch the elements on in their order, as an antenna switch before one radio does.

    Parameters
    ----------
    design : Design
        Only its pulses are replaced.
    on : int, default 1
        How many elements are on at every instant.

    Returns
    -------
    Design
        With turns that are as equal as its clock allows.

    Raises
    ------
    InputError
        If no element would be off, or the clock is too slow to give each a turn.

    Examples
    --------
    >>> import tmcore as tm
    >>> tm.take_turns(tm.Design(tm.LinearArray.uniform(4))).pulses.start
    array([0.  , 0.25, 0.5 , 0.75])
    """
    count, hardware = design.elements, design.hardware
    checks.integer("the number of elements that take turns", count, 2)
    on = checks.integer("the number of elements on at once", on, 1, count - 1)
    if hardware.ticks is not None and hardware.ticks * on < count * hardware.min_ticks:
        raise InputError(
            f"a clock of {hardware.ticks} ticks is too slow to give each of {count} elements a turn"
        )
    return in_turn(design, on).replace(origin=Origin("turns", {"on": on}))
