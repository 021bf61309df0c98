"""What a nulling run starts from, and how its outcome is judged."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any

import numpy as np

from .... import checks
from ....analysis.goal_report import decibels
from ....analysis.interference import null_depths_db, sinr_db
from ....analysis.masks import beam_report
from ....analysis.metrics import beam
from ....analysis.port_waves import reflects
from ....analysis.reasons import is_aimed_elsewhere
from ....analysis.reference import received_order, useful_orders
from ....analysis.scanning import harmonic_lobes
from ....errors import InputError
from ....geometry.of_design import manifold_of
from ....model.design import Design
from ....model.goals import HARMLESS, Goals
from ....model.requirement import Requirement
from ....numpy_types import Floats
from ...goals.assumptions import GENEROUS, assume
from ...goals.specification import Specification
from ...goals.suppression import carrier, main_peak, with_new_goals
from ...hardware.rounding import (
    carrier_levels,
    durations_for,
    in_states,
    is_coded,
    on_times,
    switched_on,
)
from ...result import Result
from ...running import DesignProblem
from ...shaping.variables import with_single_pulses

# The carrier is steered to a signal that is further down its beam than this.
_OFF_THE_BEAM_DB = -0.5
_SINR_SLACK_DB = 0.5


@dataclass(frozen=True)
class Request:
    """A nulling run, whose `start` points at the signal."""

    specification: Specification
    #: The nulls' depth, or None for exact ones.
    depth_db: float | None
    band: float | None
    settings: dict[str, Any]
    joining_note: str = ""
    steering_note: str = ""
    lobes_note: str = ""

    @property
    def notes(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.joining_note, self.steering_note, self.lobes_note)))

    @property
    def start(self) -> Design:
        return self.specification.design

    @property
    def sll_db(self) -> float | None:
        """The carrier's limit, stated or assumed."""
        goals = (
            self.start.goals.beam_on(0),
            self.specification.assumed.beam_on(0),
            self.start.goals,
        )
        return min((g.sll_db for g in goals if g and g.sll_db is not None), default=None)

    @property
    def spare_gain_db(self) -> float:
        """How much gain the carrier may give up."""
        goal = self.specification.assumed.beam_on(received_order(self.start))
        if goal is None:
            return GENEROUS.weaker_db
        least = self.start.goals.min_gain_dbi if goal.min_gain_dbi is None else goal.min_gain_dbi
        if least is None:
            return GENEROUS.weaker_db
        return beam_report(self.start, goal).gain_dbi - least

    @cached_property
    def durations(self) -> Floats:
        return on_times(self.start)

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        """Of the durations."""
        reach = 1.0 if self.band is None else self.band
        return np.maximum(self.durations - reach, 0.0), np.minimum(self.durations + reach, 1.0)

    @property
    def levels(self) -> Floats:
        """The share of its field that each element gives the start's carrier.

        The carrier is linear in these. On ideal switches they are the durations.
        """
        return carrier_levels(self.start, self.durations)

    @property
    def level_bounds(self) -> tuple[Floats, Floats]:
        lower, upper = (np.maximum(carrier_levels(self.start, each), 0) for each in self.bounds)
        return lower, upper

    def timed(self, levels: Floats) -> Design:
        """The start with other `levels`, about the same centres. It is not yet on the clock."""
        return _about_centres(self.start, durations_for(self.start, levels))

    def following(self, last: Design) -> "Request":
        """Without the note on steering, if an earlier run has steered the beam there already."""
        is_steered = np.allclose(last.array.weights, self.start.array.weights)
        return replace(self, steering_note="") if is_steered else self

    def for_carrier_alone(self) -> "Request":
        """For a method that holds one beam of the carrier, and says so where that matters."""
        note = ""
        if (count := len(harmonic_lobes(self.start, 0).main_beams)) > 1:
            note = (
                f"The carrier has {count} main lobes. This method holds one, and takes the rest "
                "for sidelobes; nulling known directions thoroughly keeps them all."
            )
        obstacle = partial(_not_held, self.start.hardware.ticks)
        specification = replace(self.specification, obstacle=obstacle)
        return replace(self, specification=specification, lobes_note=note)

    def conclude(self, found: Result, notes: Iterable[str] = ()) -> Result:
        """The verdict, with what nulling is for: no worse an SINR."""
        design, before = found.design, sinr_db(self.start)
        rows = []
        if before is not None and design.scenario.jammers:
            # A taper that the user asked for costs signal too.
            least = before - max(self.spare_gain_db - GENEROUS.weaker_db, 0.0) - _SINR_SLACK_DB
            rows.append(Requirement("SINR", round(least, 1), sinr_db(design), "dB", True, True))
        return self.specification.conclude(found, (*self.notes, *notes), rows)


def _not_held(ticks: int | None, row: Requirement) -> str:
    if ticks and row.outcome == "missed" and row.name.startswith(("Jamming", "Null")):
        return f"The clock of {ticks:,} ticks may stand in the way: more give deeper nulls."
    is_of_sideband = row.name.startswith("h = ") and not row.name.startswith("h = 0 ")
    return "This method sets the durations for the carrier alone." if is_of_sideband else ""


def _towards_signal_db(design: Design, order: int) -> float:
    lobes = harmonic_lobes(design, order)
    return decibels(lobes.power_at(*design.scenario.signal.direction) / (lobes.peak.power or 1.0))


def _facing_signal(design: Design, order: int) -> Design:
    """The design with a phase slope that moves its peak to the signal, if that is off the beam."""
    bare, array = design.replace(element=None, antennas=None), design.array
    if design.goals.beam_on(order) or _towards_signal_db(bare, order) >= _OFF_THE_BEAM_DB:
        return design
    lead = manifold_of(design).lead
    turns = lead(design.scenario.signal.direction.uv) - lead(harmonic_lobes(bare, order).peak.uv)
    phases = (array.phases_deg - 360 * turns + 180) % 360 - 180
    return design.replace(array=array.replace(phases_deg=phases))


def _about_centres(design: Design, durations: Floats) -> Design:
    centres = design.pulses.centres[design.pulses.first_rows]
    return switched_on(design, centres - durations / 2, durations)


def is_linear(design: Design) -> bool:
    """Whether the jammers' fields are linear in its durations, and each is one number.

    That takes on/off switches that do not reflect, the carrier, and one polarisation.
    """
    is_on_off = bool(design.pulses.on_off.all()) and not is_coded(design)
    is_simple = not reflects(design) and len(manifold_of(design).polarisations) == 1
    return is_on_off and is_simple and received_order(design) == 0


def _one_pulse_each(design: Design) -> Design:
    """For the methods that choose nothing but durations."""
    carrier(design)
    if received_order(design) != 0:
        raise InputError(
            f"this method nulls on the carrier, but the receiver is tuned to harmonic "
            f"{received_order(design):+d}: only nulling known directions can do that"
        )
    if not is_coded(design):
        return with_single_pulses(design, np.ones(design.elements, dtype=bool), plain=True)
    design = in_states(design)
    single = _about_centres(design, on_times(design))
    carrier(single)
    return single


def request_for(
    design: Design,
    sll_db: float | None,
    depth_db: float | None,
    band: float | None,
    steer: bool = True,
    by_durations: bool = True,
) -> Request:
    """Unless the method works `by_durations`, the design's waveforms stay as they are."""
    band = checks.optional(checks.positive, "the band around the durations", band, 1)
    depth_db = checks.optional(checks.level_below_peak, "the null depth", depth_db)
    goals = Goals(sll_db=sll_db, jammer_null_db=depth_db or design.goals.jammer_null_db or HARMLESS)
    main_peak(design)
    order, signal, notes = received_order(design), design.scenario.signal.direction, {}
    if beam(design, order).level_db is None:
        raise InputError(f"the receiver is tuned to harmonic {order:+d}, which radiates nothing")
    single = _one_pulse_each(design) if by_durations else in_states(design)
    start = _facing_signal(single, order) if steer else single
    if by_durations and len(single.pulses) < len(design.pulses):
        notes["joining_note"] = "Each element's pulses were joined into one."
    if start is not single:
        notes["steering_note"] = _steering_note(single, order)
    asked = with_new_goals(start, goals)
    if order not in useful_orders(asked):
        asked = asked.replace(useful_harmonics={*useful_orders(asked), order})
    assumed = assume(asked, slack=GENEROUS, near=None if start is single else signal, nulls=False)
    settings: dict[str, Any] = {"sll_db": goals.sll_db, "depth_db": depth_db, "band": band}
    if by_durations:
        settings |= {
            "start_durations": on_times(design),
            "start_phases_deg": design.array.phases_deg,
        }
    specification = Specification(design, asked, assumed, "useful-power")
    return Request(specification, depth_db, band, settings, **notes)


def _steering_note(design: Design, order: int) -> str:
    signal = design.scenario.signal.direction
    line = f"The static phases were changed, to steer the beam to the signal at {signal}."
    if (count := len(harmonic_lobes(design, order).main_beams)) > 1:
        line += f" Of the carrier's {count} main lobes, the others now count as sidelobes."
    for goal in design.goals.beams:
        if goal.harmonic != order and not is_aimed_elsewhere(design, goal.harmonic):
            line += f" To receive it on h = {goal.harmonic} instead, tune the receiver to that."
    return line


def before_nulling(design: Design) -> Design:
    """The design that a nulled one was made from, with the present scenario; any other as it is."""
    settings = design.origin.settings
    is_nulled = design.origin.method == "null" and not settings.get("edited")
    if not is_nulled or "start_durations" not in settings:
        return design
    durations = checks.numbers("the starting durations", settings["start_durations"], 0, 1 + 1e-6)
    if len(durations) != design.elements:
        return design
    array = design.array.replace(phases_deg=settings.get("start_phases_deg", 0.0))
    return _about_centres(design.replace(array=array), np.minimum(durations, 1.0))


class NullingProblem(DesignProblem):
    """A problem whose progress is told by its nulls."""

    def terms(self, point: Floats) -> dict[str, float]:
        design = self.design(point)
        named = {
            f"null {number} (dB)": depth
            for number, depth in enumerate(null_depths_db(design)[:6], 1)
            if depth is not None
        }
        ratio = sinr_db(design)
        return named if ratio is None else {**named, "SINR (dB)": ratio}
