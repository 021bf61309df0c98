"""Sources, nulls and mask points as text: "-68:30, 40:20" is two, each an angle and dB."""

import re
from collections.abc import Iterable

from tmcore import InputError, Source, checks

MAX_SOURCES = 16


def parse_pairs(text: str, wanted: str, most: int) -> list[tuple[float, float]]:
    """Angles, each with a level. `wanted` describes one, for the error."""
    entries = re.findall(r"[^\s,;]+", re.sub(r"\s*:\s*", ":", text.replace("−", "-")))
    checks.integer("the number of entries", len(entries), 0, most)
    pairs = []
    for entry in entries:
        try:
            angle, level = map(float, entry.split(":"))
        except ValueError:
            raise InputError(f"{checks.shown(entry)} is not {wanted}") from None
        pairs.append((angle, level))
    return pairs


def pairs_text(pairs: Iterable[tuple[float, float]]) -> str:
    return ", ".join(f"{angle:zg}:{level:zg}" for angle, level in pairs)


def parse_sources(text: str) -> list[Source]:
    pairs = parse_pairs(text, "an angle and a power, such as -68:30", MAX_SOURCES)
    return [Source(*pair) for pair in pairs]


def sources_text(sources: Iterable[Source]) -> str:
    return pairs_text((source.angle_deg, source.power_db) for source in sources)
