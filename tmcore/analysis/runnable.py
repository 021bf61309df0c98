"""What a design asks of its hardware that the hardware cannot do."""

import numpy as np

from ..model.design import Design
from ..model.memo import per_design
from ..model.requirement import Requirement
from ..model.states import SAME_STATE, nearest_states
from ..model.waveform import Stretches, stretches
from ..numpy_types import Bools

#: The `source` of these requirements.
HARDWARE = ("hardware", None)
# A table's rounded times may be this far off the clock, in ticks.
_ON_A_TICK = 1e-3


def off_the_clock(held: Stretches, ticks: int) -> Bools:
    places = held.start * ticks
    return (np.abs(places - np.round(places)) > _ON_A_TICK) & (held.length < 1 - 1e-12)


def too_short(held: Stretches, ticks: int, min_ticks: int) -> Bools:
    return held.length * ticks < min_ticks - 2 * _ON_A_TICK


def in_no_state(held: Stretches, states: tuple[complex, ...]) -> Bools:
    levels = np.array(states)
    errors = np.abs(levels[nearest_states(held.level, levels)] - held.level)
    return errors > SAME_STATE * np.abs(levels).max()


@per_design
def faults(design: Design) -> tuple[Requirement, ...]:
    """A missed requirement for each kind of fault, which counts them and names the first."""
    ticks, least, states = design.hardware.ticks, design.hardware.min_ticks, design.hardware.states
    if ticks is None and states is None:
        return ()
    held, rows = stretches(design.pulses), []

    def add(name: str, wrong: Bools, what: str) -> None:
        reason = f"Element {held.element[wrong.argmax()] + 1} {what}."
        rows.append(Requirement(name, 0, int(wrong.sum()), "", source=HARDWARE, reason=reason))

    if ticks is not None and (wrong := off_the_clock(held, ticks)).any():
        place = held.start[wrong][0] * ticks
        add("Edges off the clock", wrong, f"switches at tick {place:,.3f} of {ticks:,}")
    if ticks is not None and least > 1 and (wrong := too_short(held, ticks, least)).any():
        length = held.length[wrong][0] * ticks
        what = f"holds a level for {length:.3g} ticks, and the switches need {least:,}"
        add("Pulses or gaps too short", wrong, what)
    if states is not None and (wrong := in_no_state(held, states)).any():
        level = held.level[wrong][0]
        asked = f"{abs(level):.3g} at {np.angle(level, deg=True):z.0f}°"
        what = f"is told to pass {asked}" if abs(level) > 1e-9 else "is told to be off"
        add("Levels that are no state", wrong, f"{what}, which its switch cannot do")
    return tuple(rows)
