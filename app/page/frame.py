"""The page: a CSS grid of separate Bokeh roots, so that a change in one lays out no other."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import panel as pn
from panel.io.resources import LOCAL_DIST, get_env

from ..server.classroom import invitation_html
from ..views.scripts import PAGE_SCRIPTS, script
from ..widgets.assets import asset

_FOLDER = Path(__file__).parent


@cache
def _template() -> jinja2.Template:
    return get_env().from_string((_FOLDER / "frame.html").read_text(encoding="utf-8"))


@cache
def _script() -> str:
    own = ("connection", "vault", "frame", "screen", "help", "bokeh_widgets")
    texts = [(_FOLDER / f"{name}.js").read_text(encoding="utf-8") for name in own]
    return ";\n".join([*texts, *map(script, PAGE_SCRIPTS)])


class _Page(pn.Template):
    """Two shortcuts in it together take a third off the time to open a page."""

    def __repr__(self) -> str:
        # Panel would describe every component, once for each root that is added.
        return "TMA Lab"

    def server_doc(self, doc: Any = None, *args: Any, **kwargs: Any) -> Any:
        doc = doc or pn.state.curdoc
        # With --num-procs, a process that has not served the page would take styles from a CDN.
        doc.template_variables.setdefault("dist_url", LOCAL_DIST)
        # Bokeh would walk all models, once for each root too.
        with doc.models.freeze():
            return super().server_doc(doc, *args, **kwargs)


def frame(roots: dict[str, Any]) -> pn.Template:
    page = _Page(_template(), items=roots)
    page.add_variable("logo", asset("logo.svg"))
    page.add_variable("invitation", invitation_html())
    page.add_variable("page_style", asset("page.css") + asset("layout.css"))
    page.add_variable("page_script", _script())
    return page
