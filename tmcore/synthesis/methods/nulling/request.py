"""What a nulling run starts from, and how its outcome is judged."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from .... import checks
from ....analysis.goal_report import decibels
from ....analysis.interference import null_depths_db, sinr_db
from ....analysis.masks import beam_report
from ....analysis.scanning import harmonic_lobes
from ....geometry.of_design import manifold_of
from ....model.design import Design
from ....model.element import ElementPattern
from ....model.goals import HARMLESS, Goals
from ....model.pulses import Pulses
from ....model.requirement import Requirement
from ....numpy_types import Floats
from ...goals.assumptions import GENEROUS, assume
from ...goals.specification import Specification
from ...goals.suppression import carrier, with_new_goals
from ...result import Result
from ...running import DesignProblem
from ...shaping.variables import rise_times, with_single_pulses

# The carrier is steered to a signal that is further down its beam than this.
_OFF_THE_BEAM_DB = -0.5
_SINR_SLACK_DB = 0.5
_STEERED = "The static phases were changed"


@dataclass(frozen=True)
class Request:
    """A nulling run, whose `start` has one plain pulse an element and points at the signal."""

    specification: Specification
    #: The nulls' depth, or None for exact ones.
    depth_db: float | None
    band: float | None
    notes: tuple[str, ...]
    settings: dict[str, Any]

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
        goal = self.specification.assumed.beam_on(0)
        least = (
            self.start.goals.min_gain_dbi
            if goal is None or goal.min_gain_dbi is None
            else goal.min_gain_dbi
        )
        if goal is None or least is None:
            return GENEROUS.weaker_db
        return beam_report(self.start, goal).gain_dbi - least

    @property
    def bounds(self) -> tuple[Floats, Floats]:
        durations, reach = self.start.pulses.duration, 1.0 if self.band is None else self.band
        return np.maximum(durations - reach, 0.0), np.minimum(durations + reach, 1.0)

    def timed(self, durations: Floats) -> Design:
        """The start with other durations, about the same centres."""
        pulses = self.start.pulses
        return self.start.with_pulses(
            duration=durations, start=pulses.start + (pulses.duration - durations) / 2
        )

    def following(self, last: Design) -> "Request":
        """Without the note on steering, if an earlier run has steered the beam there already."""
        if not np.allclose(last.array.weights, self.start.array.weights):
            return self
        return replace(self, notes=tuple(n for n in self.notes if not n.startswith(_STEERED)))

    def for_carrier_alone(self) -> "Request":
        """For a method that holds one beam of the carrier, and says so where that matters."""
        notes = self.notes
        if (count := len(harmonic_lobes(self.start, 0).main_beams)) > 1:
            notes += (
                f"The carrier has {count} main lobes. This method holds one, and takes the rest "
                "for sidelobes; nulling known directions thoroughly keeps them all.",
            )
        return replace(
            self, specification=replace(self.specification, obstacle=_not_held), notes=notes
        )

    def conclude(self, found: Result, notes: Iterable[str] = ()) -> Result:
        """The verdict, with what nulling is for: no worse an SINR."""
        design, before = found.design, sinr_db(self.start)
        rows = []
        if before is not None and design.scenario.jammers:
            # A taper that the user asked for costs signal too.
            least = before - max(self.spare_gain_db - GENEROUS.weaker_db, 0.0) - _SINR_SLACK_DB
            rows.append(Requirement("SINR", round(least, 1), sinr_db(design), "dB", True, True))
        return self.specification.conclude(found, (*self.notes, *notes), rows)


def _not_held(row: Requirement) -> str:
    is_of_sideband = row.name.startswith("h = ") and not row.name.startswith("h = 0 ")
    return "This method sets the durations for the carrier alone." if is_of_sideband else ""


def _towards_signal_db(design: Design) -> float:
    lobes = harmonic_lobes(design, 0)
    return decibels(lobes.power_at(*design.scenario.signal.direction) / (lobes.peak.power or 1.0))


def _facing_signal(design: Design) -> Design:
    """The design with a phase slope that moves its peak to the signal, if that is off the beam."""
    bare, array = design.replace(element=ElementPattern()), design.array
    if design.goals.beam_on(0) is not None or _towards_signal_db(bare) >= _OFF_THE_BEAM_DB:
        return design
    lead = manifold_of(design).lead
    turns = lead(design.scenario.signal.direction.uv) - lead(harmonic_lobes(bare, 0).peak.uv)
    phases = (array.phases_deg - 360 * turns + 180) % 360 - 180
    return design.replace(array=array.replace(phases_deg=phases))


def request_for(
    design: Design,
    sll_db: float | None,
    depth_db: float | None,
    band: float | None,
    steer: bool = True,
) -> Request:
    band = checks.optional(checks.positive, "the band around the durations", band, 1)
    depth_db = checks.optional(checks.level_below_peak, "the null depth", depth_db)
    goals = Goals(sll_db=sll_db, jammer_null_db=depth_db or design.goals.jammer_null_db or HARMLESS)
    carrier(design)
    single = with_single_pulses(design, np.ones(design.elements, dtype=bool), plain=True)
    start = _facing_signal(single) if steer else single
    signal, notes = design.scenario.signal.direction, []
    if len(single.pulses) < len(design.pulses):
        notes.append("Each element's pulses were joined into one.")
    if start is not single:
        line = f"{_STEERED}, to steer the beam to the signal at {signal}."
        if (count := len(harmonic_lobes(single, 0).main_beams)) > 1:
            line += f" Of the carrier's {count} main lobes, the others now count as sidelobes."
        notes.append(line)
    asked = with_new_goals(start, goals)
    assumed = assume(asked, slack=GENEROUS, near=None if start is single else signal, nulls=False)
    settings = {
        "sll_db": goals.sll_db,
        "depth_db": depth_db,
        "band": band,
        "start_durations": design.pulses.on_time,
        "start_phases_deg": design.array.phases_deg,
    }
    return Request(
        Specification(design, asked, assumed, "useful-power"),
        depth_db,
        band,
        tuple(notes),
        settings,
    )


def before_nulling(design: Design) -> Design:
    """The design that a nulled one was made from, with the present scenario; any other as it is."""
    settings, pulses = design.origin.settings, design.pulses
    if (
        design.origin.method != "null"
        or settings.get("edited")
        or "start_durations" not in settings
    ):
        return design
    durations = checks.numbers("the starting durations", settings["start_durations"], 0, 1 + 1e-6)
    array = design.array.replace(phases_deg=settings.get("start_phases_deg", 0.0))
    centres = (pulses.start + pulses.duration / 2)[np.cumsum(pulses.counts) - pulses.counts]
    if len(durations) != len(centres):
        return design
    timing = Pulses(
        duration=np.minimum(durations, 1.0), start=centres - durations / 2, rise=rise_times(design)
    )
    return design.replace(array=array, pulses=timing)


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
