"""The manual's pages as HTML, so that Help works offline and in an installed copy."""

import html
import inspect
import re
from functools import cache
from pathlib import Path

from latex2mathml.converter import convert
from markdown_it import MarkdownIt
from mdit_py_plugins.anchors import anchors_plugin
from mdit_py_plugins.dollarmath import dollarmath_plugin
from tornado.web import HTTPError, RequestHandler

import tmcore

from ..widgets.assets import ASSETS, asset

DOCS = ASSETS.with_name("docs")
# A link to another page, with any anchor after it.
_PAGE_LINK = re.compile(r'(href="[^":#]+)\.md(?=["#])')
_ATTACHMENTS = {".png": "image/png", ".ipynb": "application/x-ipynb+json"}
_REFERENCE, _MOST_EXCERPTS = "reference.html", 4
_PAGE = """<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>{title} · TMA Lab</title>
<style>{style}</style>
<header>
<a href="{root}index.html">TMA Lab {version} manual</a>
<a href="{root}reference.html">API reference</a>
<form action="{root}search.html"><input name="q" aria-label="Search" placeholder="Search"></form>
</header>
<main>{body}</main>
</html>"""


def _formula(latex: str, options: dict[str, bool]) -> str:
    return convert(latex, display="block" if options["display_mode"] else "inline")


@cache
def _files() -> dict[str, Path]:
    """What may be asked for, by its address. Nothing else on the disk can be reached."""
    return {path.relative_to(DOCS).as_posix(): path for path in sorted(DOCS.rglob("*.*"))}


@cache
def _pages() -> dict[str, str]:
    """Each page's Markdown, by its address."""
    pages = {
        name.removesuffix("md") + "html": path.read_text(encoding="utf-8")
        for name, path in _files().items()
        if path.suffix == ".md"
    }
    entries = [
        f"## {name}\n\n```\n{inspect.getdoc(getattr(tmcore, name))}\n```\n"
        for name in vars(tmcore)["__all__"]
    ]
    return pages | {_REFERENCE: "\n".join(["# API reference\n", *entries])}


def _title(name: str) -> str:
    return html.escape(_pages()[name].partition("\n")[0].lstrip("# "))


@cache
def _body(name: str) -> str:
    parser = MarkdownIt("js-default").use(anchors_plugin, max_level=4)
    body = parser.use(dollarmath_plugin, renderer=_formula).render(_pages()[name])
    return _PAGE_LINK.sub(r"\1.html", body)


def _plain(line: str) -> str:
    """A line of Markdown as a reader sees it, with dots between a table's cells."""
    linked = re.sub(r"!?\[([^]]*)\]\([^)]*\)", r"\1", line)
    return re.sub(r"`|\*\*", "", linked).strip("#|- ").replace(" | ", " · ")


def _search(query: str) -> str:
    """The pages with lines that hold every word, those with the most such lines first."""
    words = query.lower().split()
    found = {
        name: [line for line in text.splitlines() if all(word in line.lower() for word in words)]
        for name, text in _pages().items()
    }
    parts = []
    for name in sorted(found, key=lambda name: -len(found[name])):
        if words and found[name]:
            parts.append(f'<h2><a href="{name}">{_title(name)}</a></h2>')
            parts += [
                f"<p>{html.escape(_plain(line))}</p>" for line in found[name][:_MOST_EXCERPTS]
            ]
    return f"<h1>Search: {html.escape(query)}</h1>" + (
        "".join(parts) or "<p>Nothing was found.</p>"
    )


class ManualHandler(RequestHandler):
    def get(self, name: str) -> None:
        name = name or "index.html"
        if name in _pages():
            self._write_page(name, _title(name), _body(name))
        elif name == "search.html":
            self._write_page(name, "Search", _search(self.get_argument("q", "")))
        elif name in _files() and _files()[name].suffix in _ATTACHMENTS:
            self.set_header("Content-Type", _ATTACHMENTS[_files()[name].suffix])
            self.write(_files()[name].read_bytes())
        else:
            raise HTTPError(404)

    def _write_page(self, name: str, title: str, body: str) -> None:
        frame = {"style": asset("manual.css"), "version": tmcore.__version__}
        self.write(_PAGE.format(title=title, root="../" * name.count("/"), body=body, **frame))
