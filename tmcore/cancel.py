"""How a long computation is told to stop."""

from typing import Protocol


class Cancel(Protocol):
    """Anything with `is_set`, such as a `threading.Event`."""

    def is_set(self) -> bool: ...
