"""The errors that bad input raises."""

from typing import Any


class InputError(ValueError):
    """Input that cannot be used. The message is one line that names the cause."""


class ReadingError(InputError):
    """A receiver's reading failed or made no sense. `result` and `design` are the best so far."""

    result: Any = None

    @property
    def design(self) -> Any:
        return None if self.result is None else self.result.design
