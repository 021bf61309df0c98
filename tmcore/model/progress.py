"""How a long computation reports while it runs."""

from collections.abc import Callable
from dataclasses import dataclass, field

from .design import Design


@dataclass(frozen=True)
class Sample:
    """One point of a convergence plot: the best cost so far, and its named terms."""

    iteration: int
    elapsed_s: float
    cost: float
    terms: dict[str, float] = field(default_factory=dict)


@dataclass(frozen=True)
class Progress:
    """A run under way: how far it is (0 to 1), its best design and its history so far."""

    fraction: float
    design: Design | None = None
    history: tuple[Sample, ...] = ()
    #: Which part of a longer study this is, such as the solver whose turn it is.
    part: str = ""


OnProgress = Callable[[Progress], None]
