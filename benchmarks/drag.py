"""The live path, in real Chromium: from the pointer to the painted pattern."""

import asyncio
import math
import time
from pathlib import Path
from typing import Any

import numpy as np
from playwright.async_api import Browser, Page, async_playwright

import tmcore as tm
from tests.live import Server, launch_options, link, pattern_place_script

from . import report
from .relay import Relay

_DRAG_S = 5.0
_POINTER_HZ = 90
_ROUND_TRIP_S = 0.1
_RECORDER = Path(__file__).with_name("drag.js").read_text(encoding="utf-8")

Record = dict[str, Any]


async def _open(browser: Browser, url: str) -> Page:
    page = await browser.new_page(viewport={"width": 1366, "height": 768})
    await page.goto(url)
    await page.wait_for_function("window.tmlab?.isIdle()")
    await page.wait_for_timeout(1500)
    return page


async def _swing(page: Page, watched: str, x: float, y: float) -> Record:
    """Drag to and fro from a point, and return what the page recorded."""
    await page.evaluate(f"({_RECORDER})('{watched}')")
    devtools = await page.context.new_cdp_session(page)
    await page.mouse.move(x, y)
    await page.mouse.down()
    began, moves = time.perf_counter(), list[asyncio.Task[Any]]()
    while (elapsed := time.perf_counter() - began) < _DRAG_S:
        along = x + 5 + 94 * abs(math.asin(math.sin(2 * elapsed)))
        move = {"type": "mouseMoved", "x": along, "y": y, "button": "left", "buttons": 1}
        # Not awaited: the answer comes only with the next frame, which would slow the pointer.
        moves.append(asyncio.create_task(devtools.send("Input.dispatchMouseEvent", move)))
        await asyncio.sleep(began + len(moves) / _POINTER_HZ - time.perf_counter())
    await asyncio.gather(*moves)
    await page.mouse.up()
    await page.wait_for_timeout(1500)
    record = await page.evaluate("record")
    await page.close()
    return record


def _rate(record: Record) -> float:
    return len(record["paints"]) / _DRAG_S


def _show_lag(name: str, record: Record, most: float | None) -> None:
    moves, (painted, counts) = np.array(record["moves"]), np.array(record["paints"]).T
    # Every move counts, also one that a later move overtook before it was drawn.
    shown = np.minimum(np.searchsorted(counts, np.arange(len(moves)) + 1), len(painted) - 1)
    lags = painted[shown] - moves
    report.show(f"{name}: pointer to paint, median", np.median(lags), "ms", most=most)
    report.show(f"{name}: pointer to paint, 95%", np.percentile(lags, 95), "ms")


async def _middle_of_bar(page: Page, element: int) -> tuple[float, float]:
    bar = page.get_by_test_id(f"pulse-{element}-1")
    await bar.scroll_into_view_if_needed()
    box = await bar.bounding_box()
    assert box is not None
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


async def _drag_a_pulse(browser: Browser, url: str, elements: int, name: str, **parts: Any) -> None:
    design = tm.apply_taper(tm.Design(tm.LinearArray.uniform(elements), **parts))
    records = []
    for watched in ("bar", "preview"):
        page = await _open(browser, url + link(design, harmonics=[-2, -1, 0, 1, 2]))
        records.append(await _swing(page, watched, *await _middle_of_bar(page, elements // 4)))
    (alone, record), name = records, f"{elements} elements, {name}"
    report.show(f"{name}: pointer moves", len(record["moves"]) / _DRAG_S, "/s", least=60)
    report.show(f"{name}: paints", _rate(record), "/s", least=40)
    report.show(f"{name}: against the bar alone", 100 * _rate(record) / _rate(alone), "%", least=80)
    _show_lag(name, record, 35)
    report.show(f"{name}: readouts", record["readouts"] / _DRAG_S, "/s", least=40)
    rest_ms = record["settled"] - record["released"]
    report.show(f"{name}: release to the engine's curves", rest_ms, "ms")


async def _drag_over_maps(browser: Browser, url: str) -> None:
    design = tm.apply_taper(tm.Design(tm.PlanarArray.lattice(8, 8)))
    page = await _open(browser, url + link(design, harmonics=[-2, -1, 0, 1, 2], detail="u-v"))
    record = await _swing(page, "map", *await _middle_of_bar(page, 12))
    report.show("Five u-v maps of 8×8: paints", _rate(record), "/s", least=20)
    _show_lag("Five u-v maps of 8×8", record, None)


async def _drag_a_jammer(browser: Browser, url: str) -> None:
    scenario = tm.Scenario(jammers=[tm.Source(20, 30)])
    design = tm.Design(tm.LinearArray.uniform(20), scenario=scenario)
    page = await _open(browser, url + link(design, task="Null"))
    place = await (await page.wait_for_function(pattern_place_script(20, -9))).json_value()
    record = await _swing(page, "jammer", *place)
    report.show("Jammer tracking, 20 elements: paints", _rate(record), "/s", least=10)
    _show_lag("Jammer tracking", record, None)


async def _first_plot_s(browser: Browser, url: str) -> float:
    """In a browser with an empty cache."""
    page = await browser.new_page(viewport={"width": 1366, "height": 768})
    await page.goto(url, wait_until="commit")
    painted = "window.tmlab?.patterns?.layout && performance.now()"
    milliseconds = await (await page.wait_for_function(painted)).json_value()
    await page.close()
    return milliseconds / 1000


async def _measure() -> None:
    relay = Relay(_ROUND_TRIP_S)
    far = f"localhost:{await relay.start()}"
    with Server(f"--allow-websocket-origin={far}") as server:
        relay.target_port = server.port
        async with async_playwright() as driver:
            browser = await driver.chromium.launch(**launch_options())
            await (await _open(browser, server.url)).close()
            first = np.median([await _first_plot_s(browser, server.url) for _ in range(5)])
            report.show("First plot on a warm server, median of 5", first, "s", most=3)
            for elements in (32, 256):
                await _drag_a_pulse(browser, server.url, elements, "loopback")
                await _drag_a_pulse(browser, f"http://{far}/", elements, "100 ms away")
            real = {"antennas": tm.Dipoles(0.25), "hardware": tm.Hardware(off="open")}
            await _drag_a_pulse(browser, server.url, 32, "coupled", **real)
            await _drag_over_maps(browser, server.url)
            await _drag_a_jammer(browser, server.url)
            await browser.close()


def main() -> None:
    asyncio.run(_measure())
    report.finish()


if __name__ == "__main__":
    main()
