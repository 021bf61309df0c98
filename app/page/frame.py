"""The page: markup that the browser's own views fill, with Bokeh roots for the rest."""

from functools import cache
from pathlib import Path
from typing import Any

import jinja2
import panel as pn
from panel.io.resources import LOCAL_DIST, get_env

from ..server.classroom import invitation_html
from ..widgets.assets import asset, page_style
from ..widgets.factory import manual_address
from ..widgets.scripts import linked_script, plain_script
from .navigation import GROUPS

_FOLDER = Path(__file__).parent


@cache
def _template() -> jinja2.Template:
    frame, page = (
        (_FOLDER / name).read_text(encoding="utf-8") for name in ("frame.html", "page.html")
    )
    return get_env().from_string(frame.replace("{# page.html #}", page))


@cache
def _script() -> str:
    plain = (plain_script(f"page/{name}.js") for name in ("connection", "frame", "bokeh_widgets"))
    return ";\n".join([linked_script("page/served.js"), *plain])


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
    page.add_variable("page_style", page_style())
    page.add_variable("groups", list(GROUPS))
    page.add_variable("manual", manual_address("index"))
    page.add_variable("page_script", _script())
    return page
