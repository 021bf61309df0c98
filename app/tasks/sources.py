"""Lists of sources as text: "-68:30, 40:20" is two, each an angle and a power in dB."""

import re
from collections.abc import Iterable

from tmcore import InputError, Source, checks

MAX_SOURCES = 16


def parse_sources(text: str) -> list[Source]:
    entries = re.findall(r"[^\s,;]+", re.sub(r"\s*:\s*", ":", text.replace("−", "-")))
    checks.integer("the number of sources", len(entries), 0, MAX_SOURCES)
    sources = []
    for entry in entries:
        try:
            angle, power = map(float, entry.split(":"))
        except ValueError:
            raise InputError(
                f"{checks.shown(entry)} is not an angle and a power, such as -68:30"
            ) from None
        sources.append(Source(angle, power))
    return sources


def sources_text(sources: Iterable[Source]) -> str:
    return ", ".join(f"{source.angle_deg:zg}:{source.power_db:zg}" for source in sources)
