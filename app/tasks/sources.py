"""Sources, nulls and mask points as text: "-68:30, 40:20" is two, each an angle and dB.

On a planar array a direction may have a φ after a slash, as in "40/90:20".
"""

import re
from collections.abc import Iterable, Sequence

from tmcore import InputError, Source, checks
from tmcore.frontend.engine import MAX_STATES, Complexes, Direction, polar, states_for

MAX_SOURCES = 16


def _entries(text: str, most: int) -> list[str]:
    entries = re.findall(r"[^\s,;]+", re.sub(r"\s*([:/])\s*", r"\1", text.replace("−", "-")))
    checks.integer("the number of entries", len(entries), 0, most)
    return entries


def _direction(text: str) -> Direction:
    return Direction(*map(float, text.split("/", 1)))


def parse_directions(text: str, most: int) -> list[Direction]:
    entries = _entries(text, most)
    try:
        return list(map(_direction, entries))
    except ValueError:
        raise InputError("directions must be numbers such as -30, 30, or θ/φ as in 30/45") from None


def parse_levels(text: str, wanted: str, most: int) -> list[tuple[Direction, float]]:
    """Directions, each with a level. `wanted` describes one, for the error."""
    pairs = []
    for entry in _entries(text, most):
        try:
            direction, level = entry.split(":")
            pairs.append((_direction(direction), float(level)))
        except ValueError:
            raise InputError(f"{checks.shown(entry)} is not {wanted}") from None
    return pairs


def direction_text(direction: Sequence[float]) -> str:
    angle, *phi = direction
    return "/".join(f"{part:zg}" for part in (angle, *filter(None, phi)))


def levels_text(pairs: Iterable[tuple[Sequence[float], float]]) -> str:
    return ", ".join(f"{direction_text(direction)}:{level:zg}" for direction, level in pairs)


def parse_sources(text: str) -> list[Source]:
    pairs = parse_levels(text, "an angle and a power, such as -68:30", MAX_SOURCES)
    return [Source(angle, power, phi) for (angle, phi), power in pairs]


def sources_text(sources: Iterable[Source]) -> str:
    return levels_text((source.direction, source.power_db) for source in sources)


def parse_states(text: str) -> Complexes:
    """A switch's levels, each an amplitude and a phase."""
    wanted = "an amplitude and a phase, such as 0.9:170"
    pairs = parse_levels(text, wanted, MAX_STATES)
    if any(over for (_, over), _ in pairs):
        raise InputError(f"each state must be {wanted}")
    return states_for(None, [(size, phase) for (size, _), phase in pairs])


def states_text(states: Iterable[complex]) -> str:
    return levels_text(([size], phase % 360) for size, phase in polar(list(states)))
