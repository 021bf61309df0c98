"""The page: a CSS grid of separate Bokeh roots, so that a change in one lays out no other."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import panel as pn
from panel.io.resources import get_env

from .resources import asset

_FOLDER = Path(__file__).parent


@cache
def _template() -> jinja2.Template:
    return get_env().from_string((_FOLDER / "frame.html").read_text(encoding="utf-8"))


def frame(roots: dict[str, Any]) -> pn.Template:
    page = pn.Template(_template(), items=roots)
    page.add_variable("logo", asset("logo.svg"))
    page.add_variable("page_style", asset("page.css"))
    page.add_variable("page_script", (_FOLDER / "frame.js").read_text(encoding="utf-8"))
    return page
