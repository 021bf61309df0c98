"""What each paper's module lists: its `PRESETS` and its `CASES`."""

from collections.abc import Callable
from dataclasses import dataclass

from ..model.design import Design
from ..synthesis.result import Result


@dataclass(frozen=True)
class Preset:
    """A named design. Nothing is stored: `make` computes it.

    If `optimised`, `make(progress=, cancel=)` runs an optimiser for some seconds and returns a
    `Result`. Otherwise `make()` returns a `Design` at once.
    """

    name: str
    title: str
    make: Callable[..., Design | Result]
    optimised: bool = False


@dataclass(frozen=True)
class Figure:
    """One quantity, as the paper prints it (empty if it does not) and as computed here."""

    name: str
    published: str
    computed: float | None
    unit: str = "dB"
    digits: int = 2


@dataclass(frozen=True)
class Case:
    """One example of a paper. `note` says where and why the figures differ."""

    name: str
    title: str
    compute: Callable[[], list[Figure]]
    note: str = ""
