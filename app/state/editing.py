"""Edits by hand, as functions from a design to a design. Rows index the pulse table."""

import math
from typing import Any

import numpy as np

import tmcore as tm
from tmcore import checks
from tmcore.frontend.engine import Code, Floats, Ints, faults

_COLUMNS = ("element", "start", "duration", "level", "level_phase_deg", "rise")


def marked_as_edited(design: tm.Design) -> tm.Design:
    """The method that made it no longer repeats it exactly."""
    origin = design.origin
    if origin.settings.get("edited"):
        return design
    return design.replace(origin=origin.replace(settings={**origin.settings, "edited": True}))


def checked_rows(design: tm.Design, rows: Any) -> Ints:
    values = checks.numbers("a pulse's row", rows, 0, len(design.pulses) - 1)
    if not 0 < len(values) <= len(design.pulses):
        raise tm.InputError("select a pulse first")
    return values.astype(np.int64)


def retimed(design: tm.Design, rows: Ints, start: Any, duration: Any) -> tm.Design:
    """With new starts or durations, or both. What is None stays."""
    columns = {}
    for name, given in (("start", start), ("duration", duration)):
        if given is None:
            continue
        values, columns[name] = checks.numbers(name, given), getattr(design.pulses, name).copy()
        if len(values) != len(rows):
            raise tm.InputError(f"each pulse needs one {name}")
        columns[name][rows] = values
    return design.with_pulses(**columns)


def paintable(design: tm.Design) -> Code | None:
    """The design's code, if its hardware has slots and it has a pulse for each."""
    hardware = design.hardware
    if hardware.min_ticks > 1 or len(design.pulses) != design.elements * (hardware.slots or 0):
        return None
    try:
        code = tm.code_of(design)
    except tm.InputError:
        return None
    pulses, slots = design.pulses, code.matrix.shape[1]
    is_regular = len(pulses) == code.matrix.size and np.allclose(
        [pulses.start * slots, pulses.duration * slots],
        [np.arange(len(pulses)) % slots, np.ones(len(pulses))],
    )
    return code if is_regular else None


def painted(design: tm.Design, rows: Ints, state: Any) -> tm.Design:
    """With these slots of a code in another state."""
    if (code := paintable(design)) is None:
        raise tm.InputError("this design is no longer a code")
    code.matrix.flat[rows] = checks.integer("the state", state, 0, len(code.states) - 1)
    return tm.apply_code(design, code.matrix, states=code.states).replace(origin=design.origin)


def _with_copy(pulses: tm.Pulses, row: int, start: float, duration: float) -> tm.Pulses:
    """A pulse like the one in `row`, placed last among its element's."""
    columns = {
        name: np.append(getattr(pulses, name), getattr(pulses, name)[row]) for name in _COLUMNS
    }
    columns["start"][-1], columns["duration"][-1] = start, duration
    return tm.Pulses(**columns)


def _gaps_after(pulses: tm.Pulses, element: int) -> tuple[Ints, Floats]:
    """An on/off element's rows, and the off-time that follows each."""
    if not pulses.on_off[element]:
        raise tm.InputError(f"element {element + 1} is not an on/off switch: edit it in the table")
    rows = np.flatnonzero(pulses.element == element)
    rows = rows[np.argsort(pulses.start[rows])]
    steps = np.diff(pulses.start[rows], append=pulses.start[rows[0]] + 1)
    return rows, np.maximum(steps - pulses.duration[rows], 0.0)


def _in_ticks(design: tm.Design, time: float) -> float:
    """A length of time, cut down to whole ticks if there is a clock."""
    ticks = design.hardware.ticks
    return time if ticks is None else math.floor(time * ticks + 1e-6) / ticks


def _if_runnable(design: tm.Design, pulses: tm.Pulses) -> tm.Design:
    changed = design.replace(pulses=pulses)
    if faults(changed) and not faults(design):
        least = design.hardware.min_ticks
        raise tm.InputError(f"there is no room: each pulse and each gap needs {least} ticks")
    return changed


def split(design: tm.Design, rows: Ints) -> tm.Design:
    """Cut each pulse in two and part the halves. The on-time, and so the carrier, stays."""
    pulses = design.pulses
    for row in np.unique(rows)[::-1].tolist():
        own, gaps = _gaps_after(pulses, pulses.element[row])
        half, duration = _in_ticks(design, pulses.duration[row] / 2), pulses.duration.copy()
        duration[row] -= half
        second = pulses.start[row] + duration[row] + _in_ticks(design, gaps[own == row][0] / 2)
        if half:
            pulses = _with_copy(pulses.replace(duration=duration), row, second, half)
    return _if_runnable(design, pulses)


def added(design: tm.Design, rows: Ints) -> tm.Design:
    """A new pulse in the widest gap of each of these pulses' elements."""
    pulses = design.pulses
    for element in np.unique(pulses.element[rows]).tolist():
        own, gaps = _gaps_after(pulses, element)
        row, third = own[gaps.argmax()], _in_ticks(design, gaps.max() / 3)
        if gaps.max() < 1e-3 or not third:
            why = "is always on" if gaps.max() < 1e-3 else "is off for under 3 ticks"
            raise tm.InputError(f"element {element + 1} {why}, so it has no room for a pulse")
        pulses = _with_copy(pulses, row, pulses.start[row] + pulses.duration[row] + third, third)
        pulses = pulses.take((pulses.element != element) | (pulses.duration > 0))
    return _if_runnable(design, pulses)


def removed(design: tm.Design, rows: Ints) -> tm.Design:
    """Without these pulses. An element that loses its last keeps one of duration 0."""
    pulses = design.pulses
    gone = np.isin(np.arange(len(pulses)), rows)
    emptied = np.bincount(pulses.element, ~gone) == 0
    stub = emptied[pulses.element] & (np.diff(pulses.element, prepend=-1) > 0)
    shortened = pulses.replace(duration=np.where(gone, 0.0, pulses.duration))
    return design.replace(pulses=shortened.take(~gone | stub))


def with_cell(design: tm.Design, row: int, column: str, value: Any) -> tm.Design:
    """One cell of the timing table changed."""
    row = checks.integer("the row", row, 0, len(design.pulses) - 1)
    places = {"x": "x", "y": "y"} if design.array.is_planar else {"position": "positions"}
    static = {**places, "amplitude": "amplitudes", "phase_deg": "phases_deg"}
    checks.choice("the column", column, [*static, *_COLUMNS[1:]])
    part, index = ("array", design.pulses.element[row]) if column in static else ("pulses", row)
    name, owner = static.get(column, column), getattr(design, part)
    values = getattr(owner, name).copy()
    limits = (0, 1) if column in ("start", "duration", "rise") else ()
    values[index] = checks.number(column, value, *limits)
    return design.replace(**{part: owner.replace(**{name: values})})
