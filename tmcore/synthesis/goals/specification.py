"""What one run is asked for, and the verdict on what it found."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace

import numpy as np

from ...analysis.bounds import worst_sideband
from ...analysis.comparison import changes
from ...analysis.goal_report import GoalReport
from ...analysis.masks import check_masks
from ...analysis.metrics import sideband_level_db
from ...analysis.reference import reference_harmonic, useful_orders
from ...analysis.spectrum import excitations
from ...analysis.verdict import judge, requirements
from ...geometry.of_design import domain_of
from ...limits import RIVAL_DB
from ...model.design import Design
from ...model.goals import Goals
from ...model.requirement import Requirement, unverified_warnings
from ..result import Result
from .side_effects import unexplained

# Another harmonic is worth a warning once it is this far above those that were lowered.
_OVERTAKEN_DB = 0.5


@dataclass(frozen=True)
class Specification:
    #: The design as the user gave it.
    before: Design
    #: The design to start from, with the goals that the result is to carry.
    design: Design
    assumed: Goals
    #: One of the `Goals`' objectives.
    objective: str = "sidebands"
    #: The sidebands to lower, each standing for ±h; None for all that are unwanted.
    harmonics: tuple[int, ...] | None = None
    #: How much the misses of some terms count, by the term's name.
    weights: dict[str, float] = field(default_factory=dict)
    #: Why the method cannot meet a requirement, if that is so.
    obstacle: Callable[[Requirement], str] | None = None

    def requirements(
        self, design: Design, verdict: Callable[[Design, Goals], Iterable[Requirement]] = judge
    ) -> tuple[Requirement, ...]:
        """The design's own goals, then what the assumed ones add."""
        stated = tuple(verdict(design, design.goals))
        known = {(row.name, row.limit) for row in stated}
        added = (row for row in verdict(design, self.assumed) if (row.name, row.limit) not in known)
        return (*stated, *(replace(row, assumed=True) for row in added))

    def misses(self, design: Design) -> tuple[int, int]:
        """How many stated goals a design does not meet, and how many assumed ones."""
        missed = [row.assumed for row in self.requirements(design, requirements) if not row.met]
        return len(missed) - sum(missed), sum(missed)

    def conclude(
        self, found: Result, notes: Iterable[str] = (), more: Iterable[Requirement] = ()
    ) -> Result:
        """A run's result with its requirements, its before and after, and its warnings."""
        design = found.design
        shown = {(row.name, row.source): row.reason for row in found.requirements}
        rows = tuple(
            self._explained(row, shown.get((row.name, row.source)))
            for row in (*self.requirements(design), *more)
        )
        changed = unexplained(changes(self.before, design), self.before, design, rows)
        warnings = unverified_warnings(rows) + [
            "{} got much worse: from {} to {}.".format(change.name, *change.texts)
            for change in changed
            if change.worse
        ]
        warnings += self._given_up(design) + self._overtaken(design) + _unguarded(design)
        warnings += self._unlearned(design)
        return replace(
            found,
            requirements=rows,
            changes=changed,
            warnings=tuple(warnings),
            notes=(*found.notes, *notes),
        )

    def _explained(self, row: Requirement, shown: str | None) -> Requirement:
        """What the search has `shown` outranks a likely reason, and that the method's limits."""
        if row.met:
            return row
        return replace(
            row, reason=shown or row.reason or (self.obstacle(row) if self.obstacle else "")
        )

    def _given_up(self, design: Design) -> list[str]:
        """Earlier goals that the new ones replaced, and that no longer hold."""
        earlier, now = self.before.goals, design.goals

        def is_replaced(name: str, index: int | None) -> bool:
            if index is None:
                return bool(name) and getattr(earlier, name) != getattr(now, name)
            return getattr(earlier, name)[index] not in getattr(now, name)

        return [
            f"The earlier goal {row.asked} was replaced, and no longer holds ({row.reached})."
            for row in requirements(design, earlier)
            if not row.met and is_replaced(*row.source)
        ]

    def _unlearned(self, design: Design) -> list[str]:
        """Nulls from readings are no goal, since the jammers' directions are not known."""
        was_blind, is_blind = ("learned" in d.origin.settings for d in (self.before, design))
        if not was_blind or is_blind or design.origin.method == "null":
            return []
        if np.allclose(excitations(self.before, 0), excitations(design, 0), rtol=0, atol=1e-9):
            return []
        return ["The carrier changed, so the nulls learned from readings are lost. Adapt again."]

    def _overtaken(self, design: Design) -> list[str]:
        worst = worst_sideband(design, unwanted=True)
        if self.harmonics is None or worst is None:
            return []
        lowered = sideband_level_db(design, self.harmonics)
        if lowered is not None and worst.level_db < lowered + _OVERTAKEN_DB:
            return []
        return [
            f"h = {worst.order:+d} is now the worst harmonic, at {worst.level_db:.2f} dB. "
            "Choose all harmonics to lower it too."
        ]


def _unguarded_lobe(design: Design, report: GoalReport) -> str:
    goal, level_db = report.goal, report.sll_db
    if goal.sll_db is not None or level_db is None:
        return ""
    found = f"h = {goal.harmonic} has a lobe at {level_db:+.1f} dB against its beam"
    # The cut passes through a lobe whose top is this near it.
    near_deg, lobe = math.degrees(domain_of(design).resolution) / 4, report.sidelobe
    if goal.upper and lobe and lobe[0].in_cut(goal.cut_deg or 0.0, near_deg) is None:
        if level_db <= min(level for _, level in goal.upper):
            return ""
        return f"{found}, at {lobe[0]:z.1f}. Its mask holds only in its own cut."
    is_masked = goal.upper and (goal.upper[0][0], goal.upper[-1][0]) == (-90, 90)
    return f"{found}, where no goal sets a limit." if level_db > RIVAL_DB and not is_masked else ""


def _unguarded(design: Design) -> list[str]:
    """What is as strong as a wanted beam, and has no limit."""
    lines = [line for report in check_masks(design) if (line := _unguarded_lobe(design, report))]
    if reference_harmonic(design) == 0 and 0 not in useful_orders(design):
        lines.append(
            "The carrier has no goal, but on/off switching cannot remove it. It counts as loss, "
            "and is left out of the unwanted harmonics."
        )
    return lines
