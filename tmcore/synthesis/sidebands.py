"""What the sideband-suppressing methods share."""

from collections.abc import Iterable

from .. import checks
from ..analysis.metrics import sideband_level_db
from ..analysis.reference import Reference, reference
from ..errors import InputError
from ..model.design import Design
from .result import Requirement


def sideband_orders(harmonics: int | Iterable[int]) -> tuple[int, ...]:
    """The user's choice of harmonics as positive orders, each standing for ±h."""
    orders = sorted({abs(order) for order in checks.harmonic_orders(harmonics).tolist()})
    if not orders or orders[0] == 0:
        raise InputError("the harmonics to suppress must be one or more orders other than 0")
    return tuple(orders)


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
            f"this design has no carrier (its beam is on harmonic {found.order:+d}), "
            "and this method works on the carrier"
        )
    return found


def sideband_requirements(
    design: Design, orders: Iterable[int], sbl_db: float | None
) -> list[Requirement]:
    if sbl_db is None:
        return []
    return [Requirement(f"SBL{h}", sbl_db, sideband_level_db(design, [h])) for h in orders]
