"""What files of earlier versions meant."""

from contextlib import suppress
from typing import Any

from ...analysis.runnable import faults
from ...errors import InputError
from ...model.design import Design
from ...model.goals import HARMLESS, Goals
from ...model.hardware import Hardware
from ...model.origin import Origin


def goals_of_version_1(origin: Origin) -> Goals:
    """Version 1 kept no goals, but the settings of the method that made a design state them."""
    # An origin may hold anything. One that states no valid goals has none.
    with suppress(InputError, TypeError):
        return _stated(origin.method, origin.settings)
    return Goals()


def _stated(method: str, settings: dict[str, Any]) -> Goals:
    sbl_db, sll_db = settings.get("sbl_db"), settings.get("sll_db")
    caps = [] if sbl_db is None else [(order, sbl_db) for order in settings.get("harmonics", ())]
    match method:
        case "beams":
            return Goals.from_dict(settings.get("spec")).replace(objective="useful-power")
        case "shift":
            return Goals(sbl_db=caps)
        case "split":
            return Goals(other_sbl_db=sbl_db)
        case "joint":
            limits = {name: settings.get(name) for name in ("hpbw_deg", "max_loss_percent")}
            return Goals(sll_db=sll_db, sbl_db=caps, **limits)  # type: ignore[arg-type]
        case "null":
            return Goals(sll_db=sll_db, jammer_null_db=settings.get("depth_db") or HARMLESS)
        case "steering":
            return Goals(sll_db=sll_db)
    return Goals()


def hardware_before_version_4(design: Design) -> Hardware:
    """A code kept its slots and its states in its origin. They hold if it is still that code."""
    settings = design.origin.settings
    if design.origin.method == "code" and {"slots", "states"} <= settings.keys():
        with suppress(InputError):
            hardware = Hardware(settings["slots"], states=settings["states"])
            if not faults(design.replace(hardware=hardware)):
                return hardware
    return Hardware()
