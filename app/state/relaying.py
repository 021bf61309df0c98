"""A design on another array: made again from its own recipe, where it has one."""

from collections.abc import Callable
from typing import Any

import numpy as np

import tmcore as tm
from tmcore.frontend.engine import AntennaArray, EmbeddedPatterns

from .editing import marked_as_edited

# The closed-form methods, and which of their recorded settings are arguments.
_RECIPES: dict[str, tuple[Callable[..., tm.Design], str]] = {
    "taper": (tm.apply_taper, "name sll_db nbar to alignment spread"),
    "steer": (tm.steer, "angle_deg taper sll_db nbar carrier_deg phi_deg carrier_phi_deg"),
    "turns": (tm.take_turns, "on"),
    "ssb": (tm.ssb, "angle_deg rise triple quadrature phi_deg"),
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


def refuse_fixed_places(design: tm.Design) -> None:
    """Patterns from files are dear to come by, so no slider may discard them."""
    if isinstance(design.antennas, EmbeddedPatterns):
        raise tm.InputError(
            "the antennas' patterns hold only for this layout: choose Ideal or Dipoles under "
            "Antennas before changing it"
        )


def respaced(design: tm.Design, places: AntennaArray) -> tuple[tm.Design, str]:
    """The design with its elements moved to these places, and what the user should know."""
    array = design.array
    moved = design.replace(
        array=places.replace(amplitudes=array.amplitudes, phases_deg=array.phases_deg)
    )
    if design.origin.method == "taper" and not array.is_planar:
        return moved, ""
    if (arguments := recipe(design)) is not None:
        return _made(moved, arguments), ""
    is_aimed = design.goals.beams or design.goals.nulls or design.scenario.jammers
    notice = "The timing stays, so its beams and nulls have moved." if is_aimed else ""
    return marked_as_edited(moved), notice


def _suited_to(design: tm.Design, array: AntennaArray) -> tuple[dict[str, Any], bool]:
    """The parts of a design that differ between a line and a plane, and whether any was dropped."""
    goals, scenario, element = design.goals, design.scenario, design.element
    if array.is_planar == design.array.is_planar:
        return {}, False
    if array.is_planar:
        element = element.replace(kind="patch") if element.kind == "cosine" else element
    else:
        goals = goals.replace(
            beams=[goal for goal in goals.beams if goal.phi_deg == 0],
            nulls=[null for null in goals.nulls if null.phi_deg == 0],
        )
        jammers = [jammer for jammer in scenario.jammers if jammer.phi_deg == 0]
        scenario = scenario.replace(signal=scenario.signal.replace(phi_deg=0), jammers=jammers)
    parts = {"goals": goals, "scenario": scenario, "element": element}
    return parts, (goals, scenario) != (design.goals, design.scenario)


def resized(design: tm.Design, array: AntennaArray, taper: dict[str, Any]) -> tuple[tm.Design, str]:
    """The design on another array, or else that `taper` on it, and what was discarded."""
    pulses = tm.Pulses(duration=np.ones(len(array)), rise=design.pulses.rise.max())
    (suited, lost_goals), old, arguments = _suited_to(design, array), design.array, recipe(design)
    bare = design.replace(array=array, pulses=pulses, **suited)
    if arguments and not array.is_planar:
        arguments = {name: value for name, value in arguments.items() if "phi" not in name}
    made = tm.apply_taper(bare, **taper) if arguments is None else _made(bare, arguments)
    is_taper = arguments is not None and design.origin.method == "taper"
    turns_phases = (arguments or {}).get("carrier_deg") is not None
    parts = {
        "timing": arguments is None,
        "amplitudes": not is_taper and np.ptp(old.amplitudes) > 0,
        "phases": not turns_phases and (old.phases_deg % (180 if is_taper else 360)).any(),
        "uneven positions": not old.is_planar and old.spacing is None and len(old) > 1,
        "goals and sources off the x-z plane": lost_goals,
    }
    lost = [name for name, is_lost in parts.items() if is_lost]
    if not lost:
        return made, ""
    what = "layout" if old.is_planar or array.is_planar else "number of elements"
    instead = f", for a {taper['name'].capitalize()} taper" if arguments is None else ""
    return made, f"Changing the {what} discarded this design's {' and '.join(lost)}{instead}."
