"""The errors that bad input raises."""

from collections.abc import Sequence
from typing import Any


class InputError(ValueError):
    """Input that cannot be used.

    It is a `ValueError`, whose message is one line that names the cause.
    """


class ReadingError(InputError):
    """A receiver's reading failed or made no sense.

    It is an `InputError`.

    Attributes
    ----------
    result : Result or None
        The best result so far.
    design : Design or None
        That result's design.
    """

    result: Any = None

    @property
    def design(self) -> Any:
        return None if self.result is None else self.result.design


class Question(InputError):
    """A file leaves something open. Any of the keyword `options` answers it.

    `preview` holds the table's first rows, where it got that far.
    """

    def __init__(self, message: str, *options: str) -> None:
        super().__init__(message)
        self.options = options
        self.preview: list[list[str]] = []


class OtherKind(InputError):
    """A file that another reader takes: that of an "element", "antennas", a "code" or "beams"."""

    def __init__(self, message: str, kind: str = "", columns: Sequence[str] = ()) -> None:
        super().__init__(message)
        self.kind = kind
        #: Those that make it so.
        self.columns = columns
