"""One goal, beside what a design achieves."""

from dataclasses import asdict, dataclass
from typing import Any

from ..limits import LEVEL_TOLERANCE_DB

_TOLERANCES = {"dB": LEVEL_TOLERANCE_DB, "dBi": LEVEL_TOLERANCE_DB}


def with_unit(text: str, unit: str) -> str:
    return text + unit if unit in ("°", "%", "") else f"{text} {unit}"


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
    #: Whether a method set this limit itself, to keep what the design already does.
    assumed: bool = False
    #: The attribute of the `Goals` that asks for it, and the index if that is a list.
    source: tuple[str, int | None] = ("", None)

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

    @property
    def asked(self) -> str:
        """The limit in words."""
        return with_unit(f"{self.name} {'≥' if self.at_least else '≤'} {self.limit:zg}", self.unit)

    @property
    def reached(self) -> str:
        """The achieved value in words."""
        if self.achieved is None:
            return "there is none"
        return with_unit(f"{self.achieved:z.{2 if self.unit else 0}f}", self.unit)

    def to_dict(self) -> dict[str, Any]:
        """Plain data."""
        data = {**asdict(self), "met": self.met}
        del data["source"]
        return data

    def __str__(self) -> str:
        verdict = "met" if self.met else "missed"
        if not self.met and self.margin is not None:
            verdict += with_unit(f" by {-self.margin:.3g}", self.unit)
        return f"{self.asked}{' (assumed)' * self.assumed}: {verdict} ({self.reached})"
