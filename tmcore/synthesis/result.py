"""What every optimising method returns."""

from dataclasses import dataclass

from ..limits import LEVEL_TOLERANCE_DB
from ..model.design import Design
from ..model.progress import Sample

_TOLERANCES = {"dB": LEVEL_TOLERANCE_DB, "dBi": LEVEL_TOLERANCE_DB}


@dataclass(frozen=True)
class Requirement:
    """A limit, beside the exact metric that the design reached.

    `achieved` is None where the metric does not exist. That meets a ceiling in dB (there is no
    sidelobe to be too high) and misses any other limit.
    """

    name: str
    limit: float
    achieved: float | None
    unit: str = "dB"
    at_least: bool = False

    @property
    def margin(self) -> float | None:
        """How far inside the limit the design is; negative when it is outside."""
        if self.achieved is None:
            return None
        return self.achieved - self.limit if self.at_least else self.limit - self.achieved

    @property
    def met(self) -> bool:
        if self.margin is None:
            return self.unit == "dB" and not self.at_least
        return self.margin >= -_TOLERANCES.get(self.unit, 1e-6)

    def __str__(self) -> str:
        unit = self.unit if self.unit in ("°", "%", "") else f" {self.unit}"
        asked = f"{self.name} {'≥' if self.at_least else '≤'} {self.limit:g}{unit}"
        if self.achieved is None or self.margin is None:
            return f"{asked}: {'met' if self.met else 'missed'} (there is none)"
        verdict = "met" if self.met else f"missed by {-self.margin:.3g}{unit}"
        return f"{asked}: {verdict} ({self.achieved:.2f}{unit})"


@dataclass(frozen=True)
class Result:
    """The best design found, what it met and missed, and `notes` in plain words."""

    design: Design
    requirements: tuple[Requirement, ...] = ()
    notes: tuple[str, ...] = ()
    history: tuple[Sample, ...] = ()
    elapsed_s: float = 0.0
    stopped: bool = False

    @property
    def met(self) -> bool:
        """Whether every requirement holds."""
        return all(requirement.met for requirement in self.requirements)

    def summary(self) -> list[str]:
        """The outcome as lines of text."""
        lines = [str(requirement) for requirement in self.requirements]
        if self.stopped:
            lines.append("Stopped early: this is the best design found so far.")
        elif not self.met:
            lines.append("Not every requirement was met: this is the closest design found.")
        return [*lines, *self.notes]
