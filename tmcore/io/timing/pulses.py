"""The pulses in a timing table."""

import re

import numpy as np

from ...errors import InputError
from ...limits import TIME_TOLERANCE
from ...model.pulses import Pulses
from ...numpy_types import Floats, Ints
from .fields import Fields

PULSE_FIELDS = ("start", "centre", "duration", "end", "level", "level_phase", "rise")
# A duration given beside both edges may differ from them by the rounding of all three.
_ROUNDING = 2e-3
# Where even the longest duration is below this, they are hardly fractions of the period.
_LIKE_SECONDS = 2e-3


def read_pulses(fields: Fields, owners: Ints) -> Pulses:
    """The pulses, given each row's element."""
    start, duration = _edges(fields, len(owners))
    try:
        return Pulses(
            element=owners,
            start=start,
            duration=duration,
            level=fields.amplitudes("level") if "level" in fields else 1.0,
            level_phase_deg=fields.phases("level_phase") if "level_phase" in fields else 0.0,
            rise=_length(fields, "rise") if "rise" in fields else 0.0,
        )
    except InputError as error:
        # The model knows which element is at fault, and only the table knows its rows.
        named = re.match(r"element (\d+)", str(error))
        if named is None:
            raise
        column = fields["start" if "start" in fields else "element"]
        rows = np.array(column.rows)[owners == int(named[1]) - 1].astype(str)
        raise InputError(f"rows {', '.join(rows)}, {column.label}: {error}") from None


def _edges(fields: Fields, rows: int) -> tuple[Floats, Floats]:
    """Start and duration, from any two of start or centre, duration and end."""
    duration = _length(fields, "duration") if "duration" in fields else None
    instants = {
        name: _instant(fields, name) for name in ("start", "centre", "end") if name in fields
    }
    start, centre, end = (instants.get(name) for name in ("start", "centre", "end"))
    _note_mixed_units(fields)
    if duration is None and (end is None or centre is not None):
        if name := next(iter(instants), None):
            raise InputError(f"{fields[name].label} needs a column of durations beside it")
        fields.notes.append("No durations were given: every element is always on.")
        return np.zeros(rows), np.ones(rows)
    if duration is not None and centre is not None:
        start = centre - duration / 2
    elif duration is not None and start is None and end is not None:
        start = end - duration
    elif start is None:
        fields.notes.append("No start times were given: every pulse starts at 0.")
        start = np.zeros(rows)
    if duration is None:
        # An end before the start wraps around the period.
        span = instants["end"] - start
        duration = np.where(span < -TIME_TOLERANCE, span + 1, span)
        outside = np.abs(duration - 0.5) > 0.5 + TIME_TOLERANCE
        fields["end"].refuse_where(outside, "is more than a period from the pulse's start")
    elif end is not None:
        gap = np.abs((start + duration - end + 0.5) % 1 - 0.5)
        fields["end"].refuse_where(gap > _ROUNDING, "disagrees with the start and the duration")
    return start, np.clip(duration, 0, 1)


def _has_unit(fields: Fields, name: str) -> bool:
    return bool(fields.options.time_unit) or fields.has_unit(name)


def _too_long(fields: Fields, name: str, cause: str) -> tuple[str, ...]:
    """The cause, and any option that might settle it."""
    if _has_unit(fields, name):
        return (cause,)
    return (
        f"{cause}; if the times are percentages or microseconds, put (%) or (µs) in the header "
        "or set the time unit",
        "time_unit",
    )


def _length(fields: Fields, name: str) -> Floats:
    values = fields.times(name)
    fields[name].refuse_where(values < 0, "is negative")
    causes = _too_long(fields, name, "is longer than the period")
    fields[name].refuse_where(values > 1 + TIME_TOLERANCE, *causes)
    in_doubt = name == "duration" and not fields.is_standard and not _has_unit(fields, name)
    if in_doubt and values.max() < _LIKE_SECONDS:
        cause = "is so short that it may be in seconds: set the time unit to s or fraction"
        fields[name].refuse_where(values > 0, cause, "time_unit")
    return np.minimum(values, 1.0)


def _instant(fields: Fields, name: str) -> Floats:
    values = fields.times(name)
    causes = _too_long(fields, name, "is more than a period outside the period")
    fields[name].refuse_where((values < -1) | (values > 2), *causes)
    if name != "end" and ((values < 0) | (values > 1)).any():
        fields.notes.append(
            f"Times outside the period in {fields[name].label} were wrapped into it."
        )
    return values


def _note_mixed_units(fields: Fields) -> None:
    times = [name for name in ("start", "centre", "duration", "end", "rise") if name in fields]
    bare = [name for name in times if not _has_unit(fields, name)]
    if len(bare) < len(times):
        fields.notes.extend(
            f"The unit of {fields[name].label} was taken to be fractions of the period."
            for name in bare
        )
