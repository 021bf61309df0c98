"""A schedule as the command that sets up an Opera Cake, the HackRF's antenna switch."""

from bisect import bisect_right

from ...errors import InputError
from ...model.design import Design
from .export_options import ExportOptions
from .schedule import Schedule, describe, switch_schedule

_PORTS = ("A1", "A2", "A3", "A4", "B1", "B2", "B3", "B4")
_MOST_DWELLS = 16
_RATES_HZ = (2e6, 20e6)


def _element_on(schedule: Schedule, tick: int) -> int:
    states = [
        steps[bisect_right(steps, tick, key=lambda step: step.tick) - 1].state
        for steps in schedule.steps
    ]
    on = [element for element, state in enumerate(states) if state]
    if len(on) != 1:
        raise InputError(
            f"an Opera Cake has exactly one element on at a time, but at tick {tick} of "
            f"{schedule.ticks} this design has {len(on)}"
        )
    return on[0]


def opera_cake_command(design: Design, options: ExportOptions) -> str:
    """Its time mode counts the radio's samples, so a tick is a sample."""
    if design.elements > len(_PORTS):
        raise InputError(f"an Opera Cake has {len(_PORTS)} ports, not {design.elements}")
    if not design.pulses.on_off.all():
        raise InputError("an Opera Cake only switches elements on and off, with no phase or level")
    schedule = switch_schedule(design, options)
    ticks = sorted({step.tick for steps in schedule.steps for step in steps})
    ends = [*ticks[1:], schedule.ticks]
    dwells = [
        f"-t {_PORTS[_element_on(schedule, tick)]}:{end - tick}"
        for tick, end in zip(ticks, ends, strict=True)
    ]
    if len(dwells) > _MOST_DWELLS:
        raise InputError(f"an Opera Cake takes {_MOST_DWELLS} steps a period, not {len(dwells)}")
    lines = describe(design, schedule)
    lines.append("A tick is one of the radio's samples. The radio is on port A0.")
    lines.append(f"The elements, in order, are on {', '.join(_PORTS[: design.elements])}.")
    rate = (design.modulation_hz or 0) * schedule.ticks
    if rate and not _RATES_HZ[0] <= rate <= _RATES_HZ[1]:
        lines.append("A HackRF takes 2 to 20 million samples a second: choose other ticks.")
    command = " ".join(["hackrf_operacake -m time", *dwells])
    return "".join(f"# {line}\n" for line in lines) + command + "\n"
