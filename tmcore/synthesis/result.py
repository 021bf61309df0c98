"""What every optimising method returns."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from ..displayed import Displayed
from ..model.change import Change
from ..model.design import Design
from ..model.progress import Sample
from ..model.requirement import Outcome, Requirement, overall


@dataclass(frozen=True)
class Result(Displayed):
    """What an optimiser found, what that meets and misses, and what it changed.

    Parameters
    ----------
    design : Design
        The best design found.
    requirements : tuple of Requirement, default ()
        The design's goals, then the limits that the method assumed.
    notes : tuple of str, default ()
        Remarks on the run, as sentences.
    history : tuple of Sample, default ()
        The best cost as the run went on. Each sample has ``iteration``, ``elapsed_s``, ``cost`` and
        the named ``terms``.
    elapsed_s : float, default 0.0
        The time spent searching, in seconds.
    stopped : bool, default False
        Whether the run was cancelled.
    changes : tuple of Change, default ()
        The headline figures. Each has a ``name``, a ``unit``, and its value ``before`` and
        ``after``.
    warnings : tuple of str, default ()
        What is unverified, what got much worse without being asked for, and what was given up.
    """

    design: Design
    requirements: tuple[Requirement, ...] = ()
    notes: tuple[str, ...] = ()
    history: tuple[Sample, ...] = ()
    elapsed_s: float = 0.0
    stopped: bool = False
    changes: tuple[Change, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def outcome(self) -> Outcome:
        """Missed if any requirement is; or else unverified if any is; or else met."""
        return overall(self.requirements)

    @property
    def met(self) -> bool:
        """Whether every requirement was shown to hold."""
        return self.outcome == "met"

    @property
    def caveat(self) -> list[str]:
        """A line that says that the run was stopped or fell short, if it did."""
        if self.stopped:
            return ["Stopped early: this is the best design found so far."]
        if self.outcome != "missed" or not self.history:
            return []
        stated = [row for row in self.requirements if not row.assumed]
        if stated and overall(stated) == "met":
            return ["The stated goals are met, but not every assumed limit could be kept."]
        return ["Not every requirement was met: this is the closest design found."]

    def summary(self) -> list[str]:
        """The outcome as lines of text."""
        warnings = (f"Warning: {line}" for line in self.warnings)
        lines = map(str, (*self.requirements, *self.changes))
        return [*lines, *warnings, *self.caveat, *self.notes]

    def to_dict(self) -> dict[str, Any]:
        """All but the design and the history as plain data, as `--json` prints it."""
        return {
            "met": self.met,
            "outcome": self.outcome,
            "stopped": self.stopped,
            "elapsed_s": self.elapsed_s,
            "requirements": [row.to_dict() for row in self.requirements],
            "before": {change.key: change.before for change in self.changes},
            "after": {change.key: change.after for change in self.changes},
            "changes": [asdict(change) for change in self.changes],
            "warnings": list(self.warnings),
            "notes": list(self.notes),
        }


def continued(earlier: Result, later: Result) -> Result:
    """The later part of a run, with the time of both, and the curve of both if each has one."""
    history = later.history or earlier.history
    if earlier.history and later.history:
        last = earlier.history[-1]
        shifted = (
            replace(
                s, iteration=s.iteration + last.iteration, elapsed_s=s.elapsed_s + last.elapsed_s
            )
            for s in later.history
        )
        history = (*earlier.history, *shifted)
    return replace(later, history=history, elapsed_s=earlier.elapsed_s + later.elapsed_s)
