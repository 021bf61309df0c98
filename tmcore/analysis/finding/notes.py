"""What a user should know of some bearings, in words."""

from collections.abc import Sequence

from .bearings import Bearing
from .sky import Sky

NO_SOURCE = "No source stands out of the noise."
NOT_SWITCHED = (
    "There is a signal, but nothing is switching it, so it has no bearing. Check that the switches "
    "run, and at the design's modulation frequency."
)
_MOST_RIVALS_NAMED = 3
_NOTABLE_MISFIT = 4.0


def _doubts(bearing: Bearing, is_synchronised: bool) -> list[str]:
    own, doubts = f"{bearing.direction:.1f}", []
    if bearing.rivals:
        named = [f"{rival:.1f}" for rival in bearing.rivals[:_MOST_RIVALS_NAMED]]
        if more := len(bearing.rivals) - len(named):
            named.append(f"{more} more")
        advice = " Synchronise the switches, or name a known source." * (not is_synchronised)
        doubts.append(f"These samples cannot tell {own} from {' or '.join(named)}.{advice}")
    if bearing.may_be_unswitched:
        doubts.append(f"If nothing is switching, any signal looks as if it came from {own}.")
    return doubts


def _is_apart(bearing: Bearing, others: Sequence[Bearing]) -> bool:
    """One transmitter's signal may have been fitted as several."""
    return all(
        bearing.direction.degrees_to(other.direction)
        > 2 * (bearing.interval_deg + other.interval_deg)
        for other in others
    )


def notes_on(
    sky: Sky,
    found: Sequence[Bearing],
    wanted: int,
    has_steady: bool = False,
    misfit: float = 1.0,
    is_synchronised: bool = True,
) -> tuple[str, ...]:
    if not found:
        return (NOT_SWITCHED if has_steady else NO_SOURCE,)
    notes = [doubt for bearing in found[:wanted] for doubt in _doubts(bearing, is_synchronised)]
    if len(found) < wanted:
        notes.append(f"Only {len(found)} of the {wanted} sources can be told from the noise.")
    if any(_is_apart(bearing, found[:wanted]) for bearing in found[wanted:]):
        notes.append("There seem to be more sources: ask for more to see them.")
    # A poor fit leaves ghosts that look unswitched.
    if has_steady and misfit <= _NOTABLE_MISFIT:
        notes.append("A signal that is not switched, such as a radio's own at 0 Hz, was left out.")
    if misfit > _NOTABLE_MISFIT:
        notes.append(
            "The samples fit the design less well than their noise allows, which widens the "
            "errors. If the switches are not synchronised, or the carrier is beyond the largest "
            "offset, the bearing may be far outside them. Check those and the modulation "
            "frequency, and filter out other channels. Calibrate the cables."
        )
    if not sky.domain.has_phi:
        notes.append("A line cannot tell front from back: it finds only the angle to its axis.")
    elif sky.theta_deg != 90:
        notes.append("A plane cannot tell front from back: a source may be its mirror image.")
    return tuple(notes)
