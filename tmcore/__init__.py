"""The TMA Lab engine. The names that `__init__.pyi` lists are its public API."""

from typing import Any

import lazy_loader

from .displayed import Displayed as _Displayed
from .version import __version__ as __version__

# Lazy, because numba and SciPy take a second to import and many commands need neither.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)


# The drawing code loads Matplotlib, so it is imported only when a notebook asks.
def _show_html(subject: Any) -> str:
    from .io.export.notebook import as_html

    return as_html(subject)


def _show_text(subject: Any, printer: Any, cycle: bool) -> None:
    from .io.export.notebook import as_text

    printer.text(as_text(subject))


_Displayed._repr_html_ = _show_html
_Displayed._repr_pretty_ = _show_text
