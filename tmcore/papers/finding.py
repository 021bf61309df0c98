"""Arrays that find a direction with one radio: one element is on at a time."""

from ..model.array import AntennaArray, LinearArray
from ..model.design import Design
from ..model.hardware import Hardware
from ..model.planar_array import PlanarArray
from ..synthesis.methods.turns import take_turns
from .entries import Case, Preset


def _in_turn(array: AntennaArray) -> Design:
    """For a radio that takes 2 million samples a second, 64 in each period."""
    return take_turns(Design(array, modulation_hz=31_250, hardware=Hardware(ticks=64)))


TOPIC = "Direction finding"
PRESETS = [
    Preset(
        "finder-line", "A line of 8, switched in turn", lambda: _in_turn(LinearArray.uniform(8))
    ),
    Preset(
        "finder-ring",
        "A ring of 8, switched in turn",
        lambda: _in_turn(PlanarArray.rings([8], [0.485])),
    ),
]
CASES: list[Case] = []
