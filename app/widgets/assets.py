"""The files in `assets`: inside the package when installed, and beside it in a checkout."""

from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent.parent
ASSETS = _PACKAGE / "assets" if (_PACKAGE / "assets").is_dir() else _PACKAGE.parent / "assets"


@cache
def asset(name: str) -> str:
    return (ASSETS / name).read_text(encoding="utf-8")


def page_style() -> str:
    """The style of everything outside Bokeh's widgets."""
    names = ("page", "text", "controls", "cards", "editor", "plots", "lesson", "layout")
    return "".join(asset(f"styles/{name}.css") for name in names)
