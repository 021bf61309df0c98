"""One HTML file with everything in it: the served page's markup and views, and recorded data."""

import json
from typing import Any
from urllib.parse import quote, urlsplit

import jinja2
from markupsafe import Markup

from tmcore import InputError, __version__

from ..widgets.assets import asset, page_style
from ..widgets.scripts import linked_script, plain_script

DEFAULT_WORKBENCH = "http://localhost:5006/"


def checked_address(address: str) -> str:
    try:
        parts = urlsplit(address)
    except ValueError:
        parts = urlsplit("")
    if parts.scheme not in ("http", "https") or not parts.netloc:
        raise InputError(f"the workbench's address must begin with http:// or https://: {address}")
    return address.partition("#")[0]


def page_html(title: str, data: dict[str, Any], workbench: str) -> bytes:
    source = plain_script("course/file.html")
    source = source.replace("{# page.html #}", plain_script("page/page.html"))
    # In a script, "<" could begin what ends it.
    text = json.dumps({**data, "title": title, "workbench": checked_address(workbench)})
    page = jinja2.Environment(autoescape=True).from_string(source)
    return page.render(
        title=title,
        version=__version__,
        kind=data["kind"],
        groups=["Learn", "Explore"] if data["kind"] == "course" else [],
        icon=quote(asset("logo.svg")),
        logo=Markup(asset("logo.svg")),
        style=Markup(page_style() + asset("styles/file.css")),
        data=Markup(text.replace("<", "\\u003c")),
        script=Markup(linked_script("course/main.js")),
    ).encode()
