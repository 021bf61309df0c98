"""What the sideband-suppressing methods share."""

from collections.abc import Iterable

from ... import checks
from ...analysis.port_waves import reflects
from ...analysis.reference import Reference, reference, useful_orders
from ...analysis.runnable import faults
from ...errors import InputError
from ...model.design import Design
from ...model.goals import Goals
from ...model.requirement import Requirement
from ..hardware.rounding import is_coded, runnable

ALL = "all"
Harmonics = int | Iterable[int] | str


def sideband_orders(harmonics: Harmonics) -> tuple[int, ...] | None:
    """The user's choice of harmonics as positive orders, each standing for ±h; None for all."""
    if isinstance(harmonics, str):
        checks.choice("the harmonics, if not a list of orders,", harmonics, [ALL])
        return None
    orders = sorted({abs(order) for order in checks.harmonic_orders(harmonics).tolist()})
    if not orders or orders[0] == 0:
        raise InputError("the harmonics to suppress must be one or more orders other than 0")
    return tuple(orders)


def unwanted_among(
    design: Design, orders: tuple[int, ...] | None
) -> tuple[tuple[int, ...] | None, list[str]]:
    """The chosen orders that the design does not put to work, and a note on those that it does."""
    useful = useful_orders(design)
    spared = [h for h in orders or () if h in useful or -h in useful]
    if not spared:
        return orders, []
    rest = tuple(h for h in orders or () if h not in spared) or None
    listed = ", ".join(f"±{order}" for order in spared)
    others = "" if rest else ", and all unwanted harmonics were lowered instead"
    return rest, [f"h = {listed} is useful in this design, so it was kept{others}."]


def capped(goals: Goals, orders: tuple[int, ...] | None, sbl_db: float | None) -> Goals:
    """Goals with a ceiling on some sidebands, or on all that are unwanted."""
    if sbl_db is None:
        return goals
    level = checks.level_below_peak("the SBL limit", sbl_db)
    if orders:
        return goals.replace(sbl_db=dict.fromkeys(orders, level))
    return goals.replace(other_sbl_db=level)


def main_peak(design: Design) -> Reference:
    """The peak that levels are measured against, on whichever harmonic it lies."""
    found = reference(design)
    if found is None:
        raise InputError("every element is off, so there is nothing to optimise")
    return found


def carrier(design: Design) -> Reference:
    """The main peak, for the methods that need it on the carrier."""
    found = main_peak(design)
    if found.order != 0:
        raise InputError(
            f"this design has no carrier to speak of (its beam is on harmonic {found.order:+d}), "
            "and this method works on the carrier"
        )
    return found


def check_suppressible(design: Design) -> None:
    """On/off pulses need a carrier to keep. A code may have its beam on any harmonic."""
    if is_coded(design):
        main_peak(design)
    else:
        carrier(design)


def made_runnable(design: Design) -> tuple[Design, list[str]]:
    """For the methods that keep the carrier: they keep that of the rounded design, and say so."""
    if not faults(design):
        return design, []
    return runnable(design), ["The timing was first rounded to what the hardware can run."]


def with_new_goals(design: Design, goals: Goals) -> Design:
    return design.with_goals(design.goals.updated(goals))


def fixed_carrier(design: Design, row: Requirement) -> str:
    """The obstacle of the methods that only move or cut pulses."""
    is_of_carrier = row.source[0] in ("sll_db", "hpbw_deg", "jammer_null_db", "max_switches")
    if is_of_carrier or row.name.startswith(("h = 0 ", "Null")):
        how = "can change that only a little" if reflects(design) else "cannot change that"
        return f"This method keeps every on-time, so it {how}."
    return ""
