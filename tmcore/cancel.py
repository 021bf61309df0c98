"""How a long computation is told to stop."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

import numpy as np

_POLL_S = 0.02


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


@contextmanager
def watching(cancel: Cancel | None) -> Iterator[Halt]:
    """A `Halt` that is set soon after `cancel` is."""
    halt, done = Halt(), threading.Event()

    def watch(cancel: Cancel) -> None:
        while not cancel.is_set():
            if done.wait(_POLL_S):
                return
        halt.set()

    if cancel is not None:
        threading.Thread(target=watch, args=[cancel], daemon=True).start()
    try:
        yield halt
    finally:
        done.set()
