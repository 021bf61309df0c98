"""The live path, in real Chromium: from the pointer to the painted pattern."""

import math
import time
from pathlib import Path
from typing import Any

import numpy as np
from playwright.sync_api import Browser, Page

import tmcore as tm

from . import report
from .live import PATTERNS, Server, chromium, link, point_on, wait_until_ready

_DRAG_S = 5.0
_POINTER_HZ = 60
_RECORDER = Path(__file__).with_name("drag.js").read_text(encoding="utf-8")


def _open(browser: Browser, url: str) -> Page:
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url)
    wait_until_ready(page)
    page.wait_for_timeout(1000)
    return page


def _swing(page: Page, x: float, y: float, reach: float) -> dict[str, Any]:
    """Drag to and fro from a point, and return what the page recorded."""
    page.evaluate(f"({_RECORDER})({PATTERNS})")
    page.mouse.move(x, y)
    page.mouse.down()
    began, step = time.perf_counter(), 0
    while (elapsed := time.perf_counter() - began) < _DRAG_S:
        step += 1
        page.mouse.move(x + reach * (0.03 + abs(math.asin(math.sin(2 * elapsed))) / 1.6), y)
        time.sleep(max(0.0, began + step / _POINTER_HZ - time.perf_counter()))
    page.mouse.up()
    page.wait_for_timeout(1000)
    record = page.evaluate("record")
    page.close()
    return record


def _show(name: str, record: dict[str, Any], rate: float, timed: bool) -> None:
    moves, (painted, counts) = np.array(record["moves"]), np.array(record["paints"]).T
    report.show(f"{name}: updates a second", len(painted) / _DRAG_S, "/s", least=rate)
    # Every move counts, also one that a later move overtook before it was sent.
    shown = np.minimum(np.searchsorted(counts, np.arange(len(moves)) + 1), len(painted) - 1)
    lags = painted[shown] - moves
    report.show(
        f"{name}: pointer to paint, median", np.median(lags), "ms", most=100 if timed else None
    )
    report.show(f"{name}: pointer to paint, 95th percentile", np.percentile(lags, 95), "ms")
    rest = max(0.0, painted[-1] - record["released"])
    report.show(f"{name}: release to rest", rest, "ms", most=300 if timed else None)


def _drag_a_pulse(browser: Browser, url: str, elements: int, rate: float) -> None:
    design = tm.apply_taper(tm.Design(tm.LinearArray.uniform(elements)))
    page = _open(browser, url + link(design, harmonics=[-2, -1, 0, 1, 2]))
    box = page.get_by_test_id(f"pulse-{elements // 4}-1").bounding_box()
    assert box is not None
    record = _swing(page, box["x"] + box["width"] / 2, box["y"] + box["height"] / 2, 150)
    _show(f"Drag, {elements} elements", record, rate, timed=elements == 32)


def _drag_a_jammer(browser: Browser, url: str) -> None:
    scenario = tm.Scenario(jammers=[tm.Source(20, 30)])
    design = tm.Design(tm.LinearArray.uniform(20), scenario=scenario)
    page = _open(browser, url + link(design, task="Null"))
    x, y = point_on(page, 20, -9)
    _show("Jammer tracking, 20 elements", _swing(page, x, y, 150), 10, timed=False)


def _first_plot_s(browser: Browser, url: str) -> float:
    """In a browser with an empty cache."""
    page = browser.new_page(viewport={"width": 1366, "height": 768})
    page.goto(url, wait_until="commit")
    painted = f"window.Bokeh?.index && {PATTERNS}?.has_finished() && performance.now()"
    seconds = page.wait_for_function(painted).json_value() / 1000
    page.close()
    return seconds


def main() -> None:
    with Server() as server, chromium() as browser:
        _open(browser, server.url).close()
        time.sleep(5)  # the workers are still loading
        first = np.median([_first_plot_s(browser, server.url) for _ in range(5)])
        report.show("First plot on a warm server, median of 5", first, "s", most=3)
        _drag_a_pulse(browser, server.url, 32, 25)
        _drag_a_pulse(browser, server.url, 100, 15)
        _drag_a_jammer(browser, server.url)
    report.finish()


if __name__ == "__main__":
    main()
