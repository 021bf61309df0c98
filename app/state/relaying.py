"""A design on another array: made again from its own recipe, where it has one."""

from collections.abc import Callable
from typing import Any

import numpy as np

import tmcore as tm

from .editing import marked_as_edited

# The closed-form methods, and which of their recorded settings are arguments.
_RECIPES: dict[str, tuple[Callable[..., tm.Design], str]] = {
    "taper": (tm.apply_taper, "name sll_db nbar to alignment"),
    "steer": (tm.steer, "angle_deg taper sll_db nbar carrier_deg"),
    "ssb": (tm.ssb, "angle_deg rise triple quadrature"),
}


def recipe(design: tm.Design) -> dict[str, Any] | None:
    """The arguments that make the design again, unless it was optimised, imported or edited."""
    settings = design.origin.settings
    if design.origin.method not in _RECIPES or settings.get("edited"):
        return None
    names = _RECIPES[design.origin.method][1].split()
    arguments = {name: settings[name] for name in names if name in settings}
    # A script may have changed the design and left its origin, so the recipe is put to the test.
    try:
        again = _made(design, arguments)
    except (tm.InputError, TypeError):
        return None
    same_weights = np.allclose(again.array.weights, design.array.weights)
    same_timing = len(again.pulses) == len(design.pulses) and all(
        np.allclose(getattr(again.pulses, name), getattr(design.pulses, name), atol=1e-6)
        for name in ("start", "duration", "level")
    )
    return arguments if same_weights and same_timing and names[0] in arguments else None


def _made(design: tm.Design, arguments: dict[str, Any]) -> tm.Design:
    return _RECIPES[design.origin.method][0](design, **arguments)


def respaced(design: tm.Design, spacing: float) -> tuple[tm.Design, str]:
    """The design at another spacing, and what the user should know."""
    array = design.array
    if array.spacing is None and len(array) > 1:
        positions = array.positions * spacing * (len(array) - 1) / array.aperture
    else:
        positions = tm.LinearArray.uniform(len(array), spacing).positions
    moved = design.replace(array=array.replace(positions=positions))
    if design.origin.method == "taper":
        return moved, ""
    if (arguments := recipe(design)) is not None:
        return _made(moved, arguments), ""
    is_aimed = design.goals.beams or design.goals.nulls or design.scenario.jammers
    notice = "The timing stays, so its beams and nulls have moved." if is_aimed else ""
    return marked_as_edited(moved), notice


def resized(
    design: tm.Design, array: tm.LinearArray, taper: dict[str, Any]
) -> tuple[tm.Design, str]:
    """The design on a uniform array, or else that `taper` on it, and what was discarded."""
    pulses = tm.Pulses(duration=np.ones(len(array)), rise=design.pulses.rise.max())
    bare, old, arguments = design.replace(array=array, pulses=pulses), design.array, recipe(design)
    made = tm.apply_taper(bare, **taper) if arguments is None else _made(bare, arguments)
    is_taper = arguments is not None and design.origin.method == "taper"
    turns_phases = (arguments or {}).get("carrier_deg") is not None
    parts = {
        "timing": arguments is None,
        "amplitudes": not is_taper and np.ptp(old.amplitudes) > 0,
        "phases": not turns_phases and (old.phases_deg % (180 if is_taper else 360)).any(),
        "uneven positions": old.spacing is None and len(old) > 1,
    }
    lost = [name for name, is_lost in parts.items() if is_lost]
    if not lost:
        return made, ""
    instead = f", for a {taper['name'].capitalize()} taper" * (arguments is None)
    return (
        made,
        f"Changing the number of elements discarded this design's {' and '.join(lost)}{instead}.",
    )
