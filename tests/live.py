"""A real server and a real Chromium on this machine, for the browser tests and the benchmarks."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from playwright.sync_api import Browser, Page, sync_playwright

from tmcore import Design
from tmlab.state import share

_BROWSER_NAMES = ("chromium", "chromium-browser", "google-chrome", "chrome")
_QUIET = ("gpu", "quic", "background-networking", "component-update", "sync")
_START_WITHIN_S = 300
TMLAB = (sys.executable, "-c", "from tmlab.serve import main; main()")


def find_chromium() -> str | None:
    """The browser that $CHROMIUM names, or one on the PATH."""
    return os.environ.get("CHROMIUM") or next(filter(None, map(shutil.which, _BROWSER_NAMES)), None)


def launch_options() -> dict[str, Any]:
    return {"executable_path": find_chromium(), "args": [f"--disable-{name}" for name in _QUIET]}


@contextmanager
def chromium() -> Iterator[Browser]:
    with sync_playwright() as driver:
        browser = driver.chromium.launch(**launch_options())
        yield browser
        browser.close()


class Server:
    """`tmlab` on a free loopback port, from an empty folder."""

    def __init__(self, *options: str, command: Sequence[str] = TMLAB, **environment: str) -> None:
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        self.url = f"http://localhost:{self.port}/"
        self._command = [*command, f"--port={self.port}", "--address=localhost", *options]
        self._environment = {**os.environ, **environment}
        self._folder = tempfile.TemporaryDirectory()
        self._log = Path(self._folder.name, "server.log")

    @property
    def log(self) -> str:
        return self._log.read_text(errors="replace")

    def launch(self) -> None:
        with self._log.open("w") as log:
            self.process = subprocess.Popen(
                self._command, cwd=self._folder.name, env=self._environment, stdout=log, stderr=log
            )

    def start(self) -> None:
        self.launch()
        deadline = time.monotonic() + _START_WITHIN_S
        while "TMA Lab is ready" not in self.log:
            if self.process.poll() is not None or time.monotonic() > deadline:
                self.stop()
                raise RuntimeError(f"the server did not start:\n{self.log}")
            time.sleep(0.1)

    def stop(self) -> None:
        self.process.terminate()
        self.process.wait()

    def __enter__(self) -> "Server":
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._folder.cleanup()


def link(design: Design, **display: Any) -> str:
    """The end of an address that opens a design."""
    return "#" + share.pack(share.Snapshot(design, None, {"display": display}))


def wait_until_ready(page: Page) -> None:
    """Until every part is drawn and the server has answered every message."""
    page.wait_for_function("window.tmlab?.isIdle()")
    page.get_by_test_id("pulse-1-1").wait_for(state="attached")


def figure_view(condition: str) -> str:
    """JavaScript for the view of the plot whose `model` meets a condition."""
    return f"Bokeh.index.query_one(({{ model }}) => model.type === 'Figure' && {condition})"


def pattern_place_script(angle: float, level: float) -> str:
    """JavaScript for where on the screen the patterns have this point, once they are drawn."""
    return f"""() => {{
        const plot = tmlab.patterns, box = plot.axes.box.getBoundingClientRect()
        const [x, y] = plot.place({angle}, {level})
        return plot.layout && [box.left + x, box.top + y]
    }}"""


def place_script(x: float, y: float, view: str) -> str:
    """JavaScript for where on the screen one of Bokeh's plots has this point, once it is drawn."""
    return f"""() => {{
        const view = {view}, box = view?.el.getBoundingClientRect()
        if (!view?.has_finished()) return null
        const {{ x_scale, y_scale }} = view.frame
        return [box.left + x_scale.compute({x}), box.top + y_scale.compute({y})]
    }}"""


def point_on(page: Page, x: float, y: float, view: str) -> tuple[float, float]:
    return tuple(page.wait_for_function(place_script(x, y, view)).json_value())
