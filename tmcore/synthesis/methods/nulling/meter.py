"""A user's power meter, with its readings checked and counted."""

from collections.abc import Callable
from numbers import Real

import numpy as np

from .... import checks
from ....errors import InputError, ReadingError
from ....model.design import Design

Measure = Callable[[Design], float]


class Meter:
    def __init__(self, measure: Measure, prepare: Callable[[Design], Design] | None = None) -> None:
        if not callable(measure):
            raise InputError("measure must be a function that takes a design and returns a power")
        self._measure, self._prepare, self.readings = measure, prepare, 0

    def read(self, design: Design) -> float:
        self.readings += 1
        probe = self._prepare(design) if self._prepare else design
        try:
            power = self._measure(probe)
        except Exception as error:
            cause = " ".join(f"{type(error).__name__}: {error}".split())
            raise ReadingError(f"reading {self.readings} failed with {cause}") from error
        if isinstance(power, np.ndarray) and power.size == 1:
            power = power.item()
        if isinstance(power, bool) or not isinstance(power, Real) or not 0 <= float(power) < 1e150:
            raise ReadingError(
                f"reading {self.readings} is {checks.shown(power)}, but a power must be a finite "
                "number that is not negative, and not in dB"
            )
        return float(power)
