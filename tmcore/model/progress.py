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
    """The state of a run, as a ``progress`` function receives it.

    Parameters
    ----------
    fraction : float
        How much is done, from 0 to 1.
    design : Design, optional
        The best design so far, if the run makes one.
    history : tuple of Sample, default ()
        As in `Result`.
    part : str, default ""
        Which part of a longer study this is, such as the solver whose turn it is.
    """

    fraction: float
    design: Design | None = None
    history: tuple[Sample, ...] = ()
    part: str = ""


OnProgress = Callable[[Progress], None]
