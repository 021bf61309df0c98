"""How a long computation is told to stop."""

from typing import Protocol

import numpy as np


class Cancel(Protocol):
    """Anything with `is_set`, such as a `threading.Event`."""

    def is_set(self) -> bool: ...


class Halt:
    """A `Cancel` that a running kernel can see too, by reading `flag[0]`."""

    def __init__(self) -> None:
        self.flag = np.zeros(1, dtype=bool)

    def set(self) -> None:
        self.flag[0] = True

    def is_set(self) -> bool:
        return bool(self.flag[0])
