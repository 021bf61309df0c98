"""One goal, beside what a design achieves."""

from collections.abc import Iterable
from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from ..limits import LEVEL_TOLERANCE_DB

Outcome = Literal["met", "missed", "unverified"]

_TOLERANCES = {"dB": LEVEL_TOLERANCE_DB, "dBi": LEVEL_TOLERANCE_DB}


def with_unit(text: str, unit: str) -> str:
    return text + unit if unit in ("°", "%", "") else f"{text} {unit}"


@dataclass(frozen=True)
class Requirement:
    """A limit, beside the figure that a design reached.

    Its `outcome` is met, missed or unverified. It is unverified if the figure could not be
    measured, or if its `interval` spans the limit.

    Parameters
    ----------
    name : str
        The figure's name.
    limit : float
        In `unit`.
    achieved : float or None
        The figure, in `unit`; None if there is none.
    unit : str, default "dB"
        The unit of both.
    at_least : bool, default False
        Whether the limit is a floor, or else a ceiling.
    assumed : bool, default False
        Whether a method set this limit itself, to keep what the design already does.
    source : tuple, default ("", None)
        The attribute of the `Goals` that asks for it, and the index if that is a list.
    absent : bool, default False
        Whether the figure was shown not to exist. That meets a ceiling in dB, since there is no
        sidelobe to be too high, and misses any other limit.
    interval : tuple, optional
        Where an estimated figure lies, with 95% confidence. An end that is not known is None.
    against : str, default ""
        What the level is measured against, where the name leaves that in doubt.
    reason : str, default ""
        Why it is missed or unverified, or what its figure stands for, where that is known.
    """

    name: str
    limit: float
    achieved: float | None
    unit: str = "dB"
    at_least: bool = False
    assumed: bool = False
    source: tuple[str, int | None] = ("", None)
    absent: bool = False
    interval: tuple[float | None, float | None] | None = None
    against: str = ""
    reason: str = field(default="", compare=False)

    @classmethod
    def exact(
        cls, name: str, limit: float, figure: float | None, unit: str = "dB", at_least: bool = False
    ) -> "Requirement":
        """On an exact metric, which is None only where there is no such thing."""
        return cls(name, limit, figure, unit, at_least, absent=figure is None)

    @property
    def margin(self) -> float | None:
        """How far inside the limit the design is; negative when it is outside."""
        return None if self.achieved is None else self._margin_of(self.achieved)

    def _margin_of(self, value: float) -> float:
        return value - self.limit if self.at_least else self.limit - value

    def _allows(self, value: float) -> bool:
        return self._margin_of(value) >= -_TOLERANCES.get(self.unit, 1e-6)

    @property
    def outcome(self) -> Outcome:
        if self.absent:
            return "met" if self.unit == "dB" and not self.at_least else "missed"
        low, high = self.interval or (self.achieved, self.achieved)
        worst, best = (low, high) if self.at_least else (high, low)
        if worst is not None and self._allows(worst):
            return "met"
        return "missed" if best is not None and not self._allows(best) else "unverified"

    @property
    def met(self) -> bool:
        """False for what is missed, and for what is unverified."""
        return self.outcome == "met"

    @property
    def asked(self) -> str:
        """The limit in words."""
        limit = with_unit(f"{'≥' if self.at_least else '≤'} {self.limit:zg}", self.unit)
        return f"{self.name} {limit}" + (f" against {self.against}" if self.against else "")

    @property
    def reached(self) -> str:
        """The achieved value in words."""
        if self.achieved is None and self.interval is not None:
            return interval_text(*self.interval)
        if self.achieved is None:
            return "there is none" if self.absent else "not measured"
        text = with_unit(f"{self.achieved:z.{2 if self.unit else 0}f}", self.unit)
        return text if self.interval is None else f"{text}, {interval_text(*self.interval)}"

    def to_dict(self) -> dict[str, Any]:
        """Plain data."""
        data = {**asdict(self), "met": self.met, "outcome": self.outcome}
        del data["source"]
        return data

    def __str__(self) -> str:
        verdict: str = self.outcome
        if verdict == "missed" and self.margin is not None:
            unit = {"dBi": "dB", "%": "points"}.get(self.unit, self.unit)
            verdict += with_unit(f" by {-self.margin:.3g}", unit)
        line = f"{self.asked}{' (assumed)' if self.assumed else ''}: {verdict} ({self.reached})"
        return f"{line}. {self.reason}" if self.reason else line


def interval_text(low: float | None, high: float | None) -> str:
    if low is not None and high is not None:
        return f"from {low:z.1f} to {high:z.1f} with 95% confidence"
    if high is not None:
        return f"at most {high:z.1f} with 95% confidence"
    return "unconfirmed" if low is None else f"at least {low:z.1f} with 95% confidence"


def overall(rows: Iterable[Requirement]) -> Outcome:
    """Missed if any row is, or else unverified if any row is."""
    outcomes = {row.outcome for row in rows}
    if "missed" in outcomes:
        return "missed"
    return "unverified" if "unverified" in outcomes else "met"


def unverified_warnings(rows: Iterable[Requirement]) -> list[str]:
    return [
        f"{row.asked} could not be verified, so do not rely on it."
        for row in rows
        if row.outcome == "unverified"
    ]
