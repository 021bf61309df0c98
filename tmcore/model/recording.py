"""One receiver's samples, which may be too many to hold at once."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field

import numpy as np

from ..numpy_types import Complexes, Floats


@dataclass(frozen=True)
class Recording:
    """Complex samples at an even rate. `samples` and `times_s` load them all."""

    rate_hz: float
    count: int
    #: Takes the index of the first sample, and how many to give.
    read: Callable[[int, int], Complexes] = field(repr=False)
    #: Where each unbroken run begins, and how many sample times had passed by then.
    runs: tuple[tuple[int, int], ...] = ((0, 0),)
    #: What the file's reader assumed, or how the samples were made.
    notes: tuple[str, ...] = ()

    def pieces(self, length: int) -> Iterator[tuple[int, int, int]]:
        """The first sample, the count and the sample time of each. None spans a break."""
        ends = [first for first, _ in self.runs[1:]] + [self.count]
        for (first, elapsed), end in zip(self.runs, ends, strict=True):
            # Equal ones, so that the last is not too short to be of use.
            cuts = np.linspace(first, end, max(1, round((end - first) / length)) + 1).astype(int)
            for begin, count in zip(cuts.tolist(), np.diff(cuts).tolist(), strict=False):
                yield begin, count, elapsed + begin - first

    def beginning(self, length: int) -> tuple[Complexes, Floats]:
        """The samples of its first piece, and their times."""
        first, count, elapsed = next(self.pieces(length))
        return self.read(first, count), np.arange(elapsed, elapsed + count) / self.rate_hz

    @property
    def samples(self) -> Complexes:
        return self.read(0, self.count)

    @property
    def times_s(self) -> Floats:
        steps = [elapsed + np.arange(count) for _, count, elapsed in self.pieces(self.count)]
        return np.concatenate(steps) / self.rate_hz


def in_memory(samples: Complexes, rate_hz: float, notes: tuple[str, ...] = ()) -> Recording:
    return Recording(rate_hz, len(samples), lambda at, count: samples[at : at + count], notes=notes)
