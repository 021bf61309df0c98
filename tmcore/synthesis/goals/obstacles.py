"""Which part of the hardware stands in the way of a goal, as far as a search has shown that."""

from collections.abc import Callable
from dataclasses import replace

from ...analysis.verdict import requirements
from ...model.design import Design
from ...model.requirement import Requirement
from ..hardware.rounding import runnable, slot_count
from ..result import Result
from .specification import Specification

Key = tuple[str, tuple[str, int | None], bool]


def _rows(specification: Specification, design: Design) -> dict[Key, Requirement]:
    rows = specification.requirements(design, requirements)
    return {(row.name, row.source, row.assumed): row for row in rows}


def _blamed(specification: Specification, found: Result, why: Callable[[Key], str]) -> Result:
    """The result's `requirements` become the missed ones that have a reason, for `conclude`."""
    missed = {key: row for key, row in _rows(specification, found.design).items() if not row.met}
    blamed = [replace(row, reason=reason) for key, row in missed.items() if (reason := why(key))]
    return replace(found, requirements=(*found.requirements, *blamed))


def blaming_clock(specification: Specification, found: Result, unclocked: Design) -> Result:
    """For what was met before the timing was put on the clock."""
    hardware, free = found.design.hardware, _rows(specification, unclocked)
    rounded, without_minimum = (
        _rows(specification, runnable(unclocked.with_hardware(min_ticks=least)))
        for least in (hardware.min_ticks, 1)
    )

    def why(key: Key) -> str:
        if key not in free or not free[key].met:
            return ""
        best, middle, worst = (
            (rows[key].margin or 0.0) if key in rows else 0.0
            for rows in (free, without_minimum, rounded)
        )
        part = f"The clock of {hardware.ticks:,} ticks"
        if middle - worst > max(best - middle, 0.0):
            part = f"The shortest pulse of {hardware.min_ticks:,} ticks"
        return f"{part} stands in the way: without it, this was met."

    return _blamed(specification, found, why)


def blaming_leak(specification: Specification, found: Result, tight: Design) -> Result:
    """For what a search on switches that do not leak met."""
    met = {key for key, row in _rows(specification, tight).items() if row.met}
    reason = (
        f"The isolation of {found.design.hardware.isolation_db:g} dB stands in the way: without "
        "the leak, this was met."
    )
    return _blamed(specification, found, lambda key: reason if key in met else "")


def blaming_states(specification: Specification, found: Result) -> Result:
    """For any miss of a code's search that has no likelier reason."""
    hardware = found.design.hardware
    slots, states = slot_count(hardware), len(hardware.states or ())
    reason = f"The {slots} slots and {states} states may stand in the way: more give finer control."
    rows = specification.requirements(found.design)
    blamed = [replace(row, reason=reason) for row in rows if not (row.met or row.reason)]
    return replace(found, requirements=tuple(blamed))
