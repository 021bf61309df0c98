"""What a solver is asked to minimise."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

from ..cancel import Halt
from ..numpy_types import Bools, Floats


class Problem(ABC):
    """Bounded variables and a cost. It must pickle, so that restarts can run on a cluster.

    A `periodic` variable wraps from its upper bound to its lower one. `start` is the point to
    improve on: no solver returns anything worse.
    """

    lower: Floats
    upper: Floats
    periodic: Bools
    start: Floats

    @abstractmethod
    def costs(self, points: Floats) -> Floats:
        """The cost of each row of `points`."""

    def cost(self, point: Floats) -> float:
        return float(self.costs(np.ascontiguousarray(point[None]))[0])

    def terms(self, point: Floats) -> dict[str, float]:
        """Named parts of the cost, or figures worth plotting against the iterations."""
        return {}


class SmoothProblem(Problem):
    """A problem with gradients, which the multi-start solver can run."""

    def restarts(self) -> int:
        """How many restarts it takes when the user does not say."""
        return 16

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Where restart number `index` begins."""
        return rng.uniform(self.lower, self.upper)

    @abstractmethod
    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        """A local minimum near `point`, or the best so far once `halt` is set."""


class Entrant(NamedTuple):
    """A restart that is not finished. The lower its `merit`, the better."""

    merit: float
    point: Floats
    #: Those of the limits, where the descents have left them.
    multipliers: Floats | None = None


class RacedProblem(SmoothProblem):
    """A problem whose restarts can be paused, so that those which cannot win are dropped."""

    @abstractmethod
    def heats(self) -> tuple[tuple[int, int], ...]:
        """How many entrants each heat has, and how many tries each gets; empty for no race."""

    @abstractmethod
    def improve(
        self, entrant: Entrant, tries: int, rng: np.random.Generator, halt: Halt
    ) -> Entrant:
        """The best after some more tries. One of infinite merit begins with a plain descent."""

    @abstractmethod
    def finish(self, entrant: Entrant, halt: Halt) -> Floats:
        """The last digits."""
