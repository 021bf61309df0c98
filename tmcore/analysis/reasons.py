"""The likely reason for a missed goal, and what a figure that may mislead stands for."""

import math

import numpy as np

from ..geometry.of_design import domain_of, manifold_of
from ..limits import FLOOR_DB, LEVEL_TOLERANCE_DB
from ..model.beam_goal import BeamGoal
from ..model.design import Design
from ..model.direction import Direction
from ..model.goals import Goals
from ..model.memo import per_design
from ..model.requirement import Requirement
from .masks import beam_report
from .metrics import Beam, beam, formed_beam, peak_direction, sidelobe_direction
from .reference import received_order, reference_harmonic, useful_orders
from .runnable import faults

_CLOSED_FORMS = ("taper", "align", "steer", "ssb", "quantize")
# No pattern falls from its peak to a null in much less than this share of a uniform beam's reach.
_SOONEST_NULL = 0.7
# An on/off pulse's harmonic h has at most this share of the element's field, over h.
_SIDEBAND_FIELD = 1 / math.pi


def reason_for(design: Design, goals: Goals, row: Requirement) -> str:
    """A sentence on one row of the verdict on `goals`, or nothing if there is none to give."""
    (kind, index), main = row.source, reference_harmonic(design) or 0
    if kind == "beams":
        return _of_beam(design, goals.beams[index or 0], row)
    if kind in ("sbl_db", "other_sbl_db"):
        return _against_wanted(design, row.achieved)
    if row.met:
        return ""
    match kind:
        case "sll_db":
            return _of_sidelobes(design, main)
        case "hpbw_deg":
            return _of_width(design, row.limit)
        case "min_gain_dbi":
            order = max((goal.harmonic for goal in goals.beams), key=abs, default=main)
            return _of_gain(design, order, row.limit)
        case "nulls":
            null = goals.nulls[index or 0]
            return _of_null(design, null.harmonic, null.direction)
        case "jammer_null_db":
            for jammer in design.scenario.jammers:
                if row.name.endswith(f" at {jammer.direction}"):
                    return _of_null(design, received_order(design), jammer.direction)
            if is_aimed_elsewhere(design, received_order(design)):
                return "The beam's goal points it elsewhere: aim it at the signal, or move that."
    return ""


def of_rounding(design: Design, row: Requirement) -> str:
    """A closed form only rounds its timing, where a search might do better."""
    hardware, origin = design.hardware, design.origin
    if row.met or origin.method not in _CLOSED_FORMS or origin.settings.get("edited"):
        return ""
    if not (hardware.ticks or hardware.states) or faults(design):
        return ""
    parts = ", ".join(hardware.replace(isolation_db=None, off="matched").describe())
    return f"Rounding to the hardware ({parts}) may be the cause: an optimiser searches it."


def is_aimed_elsewhere(design: Design, order: int) -> bool:
    """Whether a harmonic's goal holds its beam more than a lobe from the scenario's signal."""
    goal, signal = design.goals.beam_on(order), design.scenario.signal.direction
    if goal is None or goal.shape not in ("sum", "multi"):
        return False
    return all(domain_of(design).lobes_across(aim.uv - signal.uv) > 1 for aim in goal.directions)


def _of_beam(design: Design, goal: BeamGoal, row: Requirement) -> str:
    figure = row.name.removeprefix(f"h = {goal.harmonic} ")
    if figure == "SLL":
        return _of_beam_sll(design, goal)
    if row.met:
        return ""
    match figure:
        case "pointing error":
            return _of_pointing(design, goal)
        case "beamwidth":
            return _of_width(design, row.limit)
        case "gain":
            return _of_gain(design, goal.harmonic, row.limit)
    return ""


def _against_wanted(design: Design, level_db: float | None) -> str:
    """A level against the reference says little where only a weaker sideband is of use."""
    useful = useful_orders(design)
    if reference_harmonic(design) in useful or level_db is None:
        return ""
    levels = {order: beam(design, order).level_db or FLOOR_DB for order in useful}
    wanted = max(useful, key=lambda order: (round(levels[order], 2), order))
    if levels[wanted] == FLOOR_DB:
        return ""
    return f"Against h = {wanted} that is {level_db - levels[wanted]:z.2f} dB."


def _of_sidelobes(design: Design, order: int) -> str:
    lobe, report = sidelobe_direction(design, order), formed_beam(design, order)
    tops = report.directions if report else [peak_direction(design, order)]
    if lobe and any(top and is_grating_lobe(design, lobe, top) for top in tops):
        return f"It is a grating lobe, at {lobe:z.1f}, which a closer spacing avoids."
    return ""


def _of_beam_sll(design: Design, goal: BeamGoal) -> str:
    """Also for a limit that is met, where its figure is not that of the harmonic's sidelobes."""
    order, report = goal.harmonic, beam_report(design, goal)
    sll_db, peak = beam(design, order).sll_db, peak_direction(design, order)
    if report.sll_db is None or peak is None or beam(design, order).widest_deg is None:
        return ""
    if report.sll_db > LEVEL_TOLERANCE_DB:
        if is_grating_lobe(design, peak, goal.directions[0]):
            return f"A grating lobe at {peak:z.1f} is higher than the beam."
        return f"The pattern peaks at {peak:z.1f}, outside the beam that is asked for."
    if report.sidelobe is None or report.sll_db > (sll_db or 0.0) + LEVEL_TOLERANCE_DB:
        return f"That is the beam's own flank, where its ±{goal.half_width_deg:g}° region ends."
    is_missed = report.sll_db > (goal.sll_db or 0.0) + LEVEL_TOLERANCE_DB
    return _of_sidelobes(design, order) if is_missed else ""


def _of_pointing(design: Design, goal: BeamGoal) -> str:
    array, aim, domain = design.array, goal.directions[0], domain_of(design)
    fields = domain.manifold.element_field(aim.uv * np.array([1, 1 - domain.resolution / 2]))
    if fields[0] < 0.9 * fields[1]:
        return "The element's pattern falls steeply there, and pulls the beam aside."
    if goal.harmonic == 0 and not design.goals.free_phases and design.pulses.on_off.all():
        towards = np.abs(np.sum(array.weights * domain.manifold.relative_steering(aim.uv)))
        if goal.shape == "multi" or towards < 0.99 * np.abs(array.weights).sum():
            return "The static phases point the carrier, and they are fixed: set or free them."
    return ""


@per_design
def _all_on(design: Design) -> Beam:
    """The carrier of the same array, unswitched and equally fed."""
    array = design.array.replace(amplitudes=1.0)
    return beam(Design(array, element=design.element, antennas=design.antennas), 0)


def _of_gain(design: Design, order: int, least_dbi: float) -> str:
    most_dbi = _all_on(design).gain_dbi
    if most_dbi is None:
        return ""
    if order and design.pulses.on_off.all() and design.pulses.counts.max() == 1:
        most_dbi += 20 * math.log10(_SIDEBAND_FIELD / abs(order))
        reason = f"One pulse an element gives h = {order} about {most_dbi:.1f} dBi at most."
    else:
        reason = f"Even with every element on, the array has {most_dbi:.1f} dBi."
    return reason if least_dbi > most_dbi else ""


def _of_width(design: Design, widest_deg: float) -> str:
    uniform_deg = _all_on(design).widest_deg
    if uniform_deg is not None and widest_deg < uniform_deg:
        return f"The whole array, evenly lit, has a beam of {uniform_deg:.2f}°."
    return ""


def _of_null(design: Design, order: int, direction: Direction) -> str:
    peak = peak_direction(design, order)
    if peak is None:
        return ""
    array, step = design.array, direction.uv - peak.uv
    if np.ptp(array.lead(step)) < _SOONEST_NULL:
        return "It lies in the main beam."
    sizes = np.abs(array.weights)
    if abs(np.sum(sizes * manifold_of(design).phases(step))) > 0.5 * sizes.sum():
        return "It lies in a grating lobe, where a null would take the beam with it."
    return ""


def is_grating_lobe(design: Design, lobe: Direction, beam: Direction) -> bool:
    """Whether the spacing makes a lobe a copy of a beam, or the flank of one beyond the horizon."""
    return domain_of(design).is_grating_lobe(np.abs(design.array.weights), lobe, beam)
