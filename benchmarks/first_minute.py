"""A first start, with an empty cache of kernels; then the optimised presets on a warm one."""

import os
import socket
import subprocess
import sys
import tempfile
import time
from pathlib import Path

from playwright.sync_api import Browser, expect

import tmcore as tm
from tests.live import Server, chromium
from tmcore.papers.catalogue import PRESETS, preset_result
from tmcore.warmup import warm_rest

from . import report

_PATIENCE_MS = 120_000
_MILESTONES = (
    ("the page", "window.Bokeh?.documents?.[0]?.is_idle", 8),
    ("its figures and patterns", "tmlab.live.fields", None),
    ("the shifted design", "tmlab.live.fields.timing.start.some(Boolean)", 20),
)


def _command_line(folder: Path) -> None:
    start, cold, warm = (folder / f"{name}.json" for name in ("start", "cold", "warm"))
    tm.save(tm.preset("chebyshev-16"), start)
    for output in (cold, warm):
        command = [
            sys.executable,
            "-m",
            "tmcore",
            "optimize",
            "shift",
            str(start),
            "-o",
            str(output),
        ]
        began = time.perf_counter()
        environment = {**os.environ, "NUMBA_CACHE_DIR": str(folder / "command")}
        subprocess.run(command, env=environment, check=True, capture_output=True)
        took_s = time.perf_counter() - began
        report.show(f"tmcore optimize shift, {output.stem}", took_s, "s", most=15)
    report.show("Designs that differ, cold and warm", tm.load(cold) != tm.load(warm), most=0)


def _is_listening(port: int) -> bool:
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def _page(browser: Browser, folder: Path) -> None:
    page, server = browser.new_page(), Server(NUMBA_CACHE_DIR=str(folder / "page"))
    began = time.perf_counter()
    server.launch()
    try:
        while not _is_listening(server.port):
            time.sleep(0.05)
        page.goto(server.url, wait_until="commit", timeout=_PATIENCE_MS)
        # Looked at ten times a second: on every frame, looking would take a core of its own.
        for name, script, most_s in _MILESTONES:
            page.wait_for_function(script, polling=100, timeout=_PATIENCE_MS)
            report.show(f"Launch to {name}", time.perf_counter() - began, "s", most=most_s)
            if "figures" in name:
                page.get_by_role("button", name="Optimise").click()
        expect(page.get_by_test_id("metric-sbl1")).to_contain_text("-19.")
    finally:
        server.stop()


def _presets() -> None:
    warm_rest()
    times = {}
    for name in (name for name, entry in PRESETS.items() if entry.optimised):
        began = time.perf_counter()
        preset_result(name)
        times[name] = time.perf_counter() - began
    for name in sorted(times, key=times.__getitem__)[:-6:-1]:
        report.show(f"Among the slowest presets: {name}", times[name], "s", most=1.5)


def main() -> None:
    _presets()
    with tempfile.TemporaryDirectory() as folder, chromium() as browser:
        _command_line(Path(folder))
        _page(browser, Path(folder))
    report.finish()


if __name__ == "__main__":
    main()
