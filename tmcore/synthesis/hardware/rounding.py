"""The nearest timing that a design's hardware can run."""

import numpy as np

from ...analysis.comparison import wanted_sidebands
from ...analysis.runnable import in_no_state, too_short
from ...model.clock import on_clock
from ...model.code import nearest_code
from ...model.design import Design
from ...model.hardware import MAX_SLOTS, Hardware
from ...model.pulses import Pulses
from ...model.waveform import levels_at, stretches
from ...numpy_types import Complexes, Floats
from ..shaping.variables import rise_times

#: The slots of a code whose clock is finer than a code's can be, or that has none.
USUAL_SLOTS = 32


def is_coded(design: Design) -> bool:
    """Whether its switches choose among states, and are not merely turned on and off."""
    hardware = design.hardware
    is_plain = hardware.on_and_off == (1, 0) and design.pulses.on_off.all()
    return hardware.states is not None and not is_plain


def slot_edges(hardware: Hardware) -> Floats:
    """From 0 to 1: the edges of slots that are as equal as the clock allows, and long enough."""
    ticks = hardware.ticks or USUAL_SLOTS
    most = ticks // hardware.min_ticks
    slots = most if most <= MAX_SLOTS else USUAL_SLOTS
    return np.arange(slots + 1) * ticks // slots / ticks


def slot_count(hardware: Hardware) -> int:
    return len(slot_edges(hardware)) - 1


def slot_middles(hardware: Hardware) -> Floats:
    edges = slot_edges(hardware)
    return (edges[1:] + edges[:-1]) / 2


def slot_levels(design: Design) -> Complexes:
    """Each element's level in the middle of each slot."""
    return levels_at(design.pulses, slot_middles(design.hardware))


def coded(design: Design, levels: Complexes) -> Design:
    """With a pulse for each slot, in the state nearest to `levels`, as (elements, slots)."""
    code = nearest_code(levels, np.array(design.hardware.states))
    return design.replace(pulses=code.pulses(rise_times(design), slot_edges(design.hardware)))


def in_slots(design: Design) -> Design:
    """A design whose levels are states, with a pulse for each slot."""
    return coded(design, slot_levels(design))


def carrier_levels(design: Design, durations: Floats) -> Floats:
    """The share of its field that each element gives the carrier, if it is on for so long."""
    off = design.hardware.off_level
    return off + (1 - off) * durations


def durations_for(design: Design, levels: Floats) -> Floats:
    """The inverse of `carrier_levels`, as far as an open switch allows."""
    off = design.hardware.off_level
    return np.clip((levels - off) / (1 - off), 0, 1)


def on_times(design: Design) -> Floats:
    """How long each element is on, or would have to be for the carrier that its states give."""
    pulses, (on, off) = design.pulses, design.hardware.on_and_off
    if not is_coded(design) or pulses.on_off.all():
        return np.minimum(pulses.on_time, 1.0)
    means = np.zeros(design.elements, dtype=np.complex128)
    np.add.at(means, pulses.element, pulses.complex_levels * pulses.duration)
    return np.clip(((means - off) / (on - off)).real, 0, 1)


def switched_on(design: Design, start: Floats, duration: Floats) -> Design:
    """With each element on once a period. Where no state is off, another one stands for that."""
    states, rise = np.array(design.hardware.on_and_off), rise_times(design)
    if tuple(states) == (1, 0):
        return design.replace(pulses=Pulses(duration=duration, start=start, rise=rise))
    count = design.elements
    pulses = Pulses(
        element=np.tile(np.arange(count), 2),
        start=np.append(start, start + duration),
        duration=np.append(duration, 1 - duration),
        level=np.repeat(np.abs(states), count),
        level_phase_deg=np.repeat(np.angle(states, deg=True), count),
        rise=np.tile(rise, 2),
    )
    return design.replace(pulses=pulses)


def in_states(design: Design) -> Design:
    """The design with no level that its switches lack."""
    states = design.hardware.states
    if states and in_no_state(stretches(design.pulses), states).any():
        return _onto_states(design)
    return design


def runnable(design: Design) -> Design:
    """The design with its levels in the hardware's states, and its edges on the clock."""
    design, hardware = in_states(design), design.hardware
    if hardware.ticks is None:
        return design
    design = design.replace(pulses=_on_ticks(design, hardware.ticks))
    is_a_code = is_coded(design) and hardware.slots and hardware.min_ticks == 1
    return in_slots(design) if is_a_code else design


def _onto_states(design: Design) -> Design:
    """On/off pulses go between two states, which keeps the sidebands' shapes.

    If none of those is useful, the on-times change to keep the carrier's instead.
    """
    pulses, hardware = design.pulses, design.hardware
    if not pulses.on_off.all():
        levels = slot_levels(design)
        strongest = np.abs(hardware.states or 1).max()
        return coded(design, levels * strongest / (np.abs(levels).max() or 1.0))
    if not wanted_sidebands(design):
        durations = durations_for(design, on_times(design))
        return switched_on(design, pulses.start[pulses.first_rows], durations)
    if len(pulses) == design.elements:
        return switched_on(design, pulses.start, pulses.duration)
    on, off = hardware.on_and_off
    return coded(design, off + (on - off) * slot_levels(design))


def _on_ticks(design: Design, ticks: int) -> Pulses:
    pulses, hardware = _with_whole_on_times(design.pulses, ticks), design.hardware
    if pulses.on_off.all():
        return on_clock(pulses, ticks, hardware.min_ticks)
    rounded = on_clock(pulses, ticks)
    held = stretches(rounded)
    if not too_short(held, ticks, hardware.min_ticks).any():
        return rounded
    if len(pulses) == 2 * design.elements and is_coded(design) and _is_on_and_off(design):
        plain = Pulses(duration=pulses.duration[::2], start=pulses.start[::2])
        plain = on_clock(plain, ticks, hardware.min_ticks)
        return switched_on(design, plain.start, plain.duration).pulses
    edges, levels = slot_edges(hardware), levels_at(pulses, slot_middles(hardware))
    owner, slot = np.indices(levels.shape).reshape(2, -1)
    return Pulses(
        element=owner,
        start=edges[slot],
        duration=np.diff(edges)[slot],
        level=np.abs(levels).ravel(),
        level_phase_deg=np.angle(levels, deg=True).ravel(),
        rise=rise_times(design)[owner],
    )


def _is_on_and_off(design: Design) -> bool:
    """Whether `switched_on` made it."""
    expected = np.tile(design.hardware.on_and_off, design.elements)
    return bool(np.allclose(design.pulses.complex_levels, expected))


def _with_whole_on_times(pulses: Pulses, ticks: int) -> Pulses:
    """Rounding each edge of several pulses would let their errors add up in the carrier."""
    several = np.flatnonzero(pulses.on_off & (pulses.counts > 1))
    if not len(several):
        return pulses
    start, duration, first = pulses.start.copy(), pulses.duration.copy(), pulses.first_rows
    for element in several:
        rows = first[element] + np.arange(pulses.counts[element])
        rows = rows[np.argsort(start[rows], kind="stable")]
        on_so_far = np.append(0, np.cumsum(duration[rows]))
        off_so_far = np.maximum.accumulate(start[rows] - on_so_far[:-1])
        whole_on = np.minimum(np.round(on_so_far * ticks), ticks)
        whole_off = np.round(off_so_far * ticks)
        # The last pulse must end before the first begins again.
        whole_off = np.minimum(whole_off, whole_off[0] + ticks - whole_on[-1])
        start[rows], duration[rows] = (whole_on[:-1] + whole_off) / ticks, np.diff(whole_on) / ticks
    return pulses.replace(start=start, duration=duration)
