"""What a design had that the one which replaces it lacks."""

from typing import Any

import tmcore as tm

#: What describes the user's own array, and is no part of an example.
SET_UP = ("its hardware", "its antennas")


def left_behind(before: tm.Design, after: tm.Design) -> list[str]:
    def parts(design: tm.Design) -> dict[str, Any]:
        return {
            "its element": design.element != tm.ElementPattern(),
            "its frequencies": design.carrier_hz or design.modulation_hz,
            "its hardware": not design.hardware.is_ideal,
            "its antennas": design.antennas,
            "its goals": design.goals != tm.Goals(),
            "its jammers": design.scenario.jammers,
        }

    return [name for name, had in parts(before).items() if had and not parts(after)[name]]
