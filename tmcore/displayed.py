"""Marks the classes that IPython and notebooks show as a short table and a picture."""

from collections.abc import Callable
from typing import Any, ClassVar


class Displayed:
    """The drawing code lies above the classes that it draws, so the package attaches it here."""

    _repr_html_: ClassVar[Callable[..., str]]
    _repr_pretty_: ClassVar[Callable[..., None]]

    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # IPython prefers a nearer class's __repr__ to an inherited _repr_pretty_.
        cls._repr_pretty_ = Displayed._repr_pretty_
