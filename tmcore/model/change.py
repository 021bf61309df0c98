"""One figure before and after a method."""

from dataclasses import dataclass

from .requirement import with_unit


@dataclass(frozen=True)
class Change:
    #: Its name in data, and in words.
    key: str
    name: str
    unit: str
    before: float | None
    after: float | None
    #: Whether it got much worse.
    worse: bool = False

    @property
    def texts(self) -> list[str]:
        """Both values with their unit."""
        return [
            "none" if value is None else with_unit(f"{value:z.{2 if self.unit else 0}f}", self.unit)
            for value in (self.before, self.after)
        ]

    def __str__(self) -> str:
        return f"{self.name}: {' -> '.join(self.texts)}"
