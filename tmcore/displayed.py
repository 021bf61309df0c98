"""Lets IPython and notebooks show an object as a short table and a picture."""

from typing import Any


class Displayed:
    def __init_subclass__(cls, **options: Any) -> None:
        super().__init_subclass__(**options)
        # IPython prefers a nearer class's __repr__ to an inherited _repr_pretty_.
        cls._repr_pretty_ = Displayed._repr_pretty_  # type: ignore[method-assign]

    # The drawing code lies above the classes that it draws, and loads Matplotlib, so it is
    # imported only when a notebook asks.
    def _repr_html_(self) -> str:
        from .io.export.notebook import as_html

        return as_html(self)

    def _repr_pretty_(self, printer: Any, cycle: bool) -> None:
        from .io.export.notebook import as_text

        printer.text(as_text(self))
