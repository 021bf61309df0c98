"""The manual's pages as HTML, so that Help works offline and in an installed copy."""

import html
import re
from functools import cache
from pathlib import Path

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from tornado.web import HTTPError, RequestHandler

from tmcore import __version__

from ..widgets.assets import ASSETS, asset

DOCS = ASSETS.with_name("docs")
# A link to another page, with any anchor after it.
_PAGE_LINK = re.compile(r'(href="[^":#]+)\.md(?=["#])')
_ATTACHMENTS = {".png": "image/png", ".ipynb": "application/x-ipynb+json"}
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} · TMA Lab</title>
<style>{style}</style>
<header><a href="{home}">TMA Lab {version} manual</a></header>
<main>{body}</main>
</html>"""


def _formula(latex: str, options: dict[str, bool]) -> str:
    return convert(latex, display="block" if options["display_mode"] else "inline")


@cache
def _files() -> dict[str, Path]:
    """What may be asked for, by its address. Nothing else on the disk can be reached."""
    files = {path.relative_to(DOCS).as_posix(): path for path in DOCS.rglob("*")}
    pages = {re.sub("md$", "html", k): path for k, path in files.items() if path.suffix == ".md"}
    return pages | {name: path for name, path in files.items() if path.suffix in _ATTACHMENTS}


@cache
def _rendered(name: str) -> str:
    text = _files()[name].read_text(encoding="utf-8")
    parser = MarkdownIt("js-default").use(anchors_plugin, max_level=4)
    body = parser.use(dollarmath_plugin, renderer=_formula).render(text)
    return _PAGE.format(
        title=html.escape(text.partition("\n")[0].lstrip("# ")),
        style=asset("manual.css"),
        home="../" * name.count("/") + "index.html",
        version=__version__,
        body=_PAGE_LINK.sub(r"\1.html", body),
    )


class ManualHandler(RequestHandler):
    def get(self, name: str) -> None:
        name = name or "index.html"
        if name not in _files():
            raise HTTPError(404)
        path = _files()[name]
        if path.suffix in _ATTACHMENTS:
            self.set_header("Content-Type", _ATTACHMENTS[path.suffix])
            self.write(path.read_bytes())
        else:
            self.write(_rendered(name))
