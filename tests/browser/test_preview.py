"""What the browser draws by itself during a drag is what the engine would."""

import io

import numpy as np
import oracle
import psutil
import pytest
from live import link
from matplotlib.image import imread
from playwright.sync_api import expect

import tmcore as tm
from tmlab.views.preview.table import plot_angles


def picture(tab, part):
    tab.page.evaluate(
        "async () => { for (let i = 0; i < 8; i++) await new Promise(requestAnimationFrame) }"
    )
    return imread(io.BytesIO(tab.page.locator(part).screenshot()))


def changed(one, other):
    """The share of the pixels that differ visibly."""
    return (np.abs(one - other).max(axis=2) > 0.35).mean()


@pytest.mark.parametrize(
    "view",
    [
        {"detail": "Phasors", "from_axis": True},
        {"detail": "Play", "polar": True},
        {"detail": "Probe", "sine": True},
    ],
)
def test_a_drag_needs_no_server_and_its_release_makes_no_jump(visit, server, view):
    tab = visit(link(oracle.chebyshev(8), **view))
    if view.get("from_axis"):
        tab.page.mouse.move(*tab.on_plot(-10, -20))
        tab.page.mouse.wheel(0, -300)
        tab.page.wait_for_function("tmlab.patterns.zoom.scale > 1")
    _, right, y = tab.bar("2-1")
    tab.page.mouse.move(right - 1, y)
    parts = ("#pattern", "#details", "#power")
    before = [picture(tab, part) for part in parts]
    process = psutil.Process(server.process.pid)
    process.suspend()
    try:
        tab.drag((right - 1, y), (right - 120, y), release=False)
        during = [picture(tab, part) for part in parts]
        readouts = tab.page.locator("#tiles").inner_text()
    finally:
        process.resume()
    expect(tab.metric("sll")).not_to_have_text("-30.0 dB")
    tab.page.mouse.up()
    tab.page.wait_for_function("!tmlab.live.isPreviewing")
    expect(tab.page.locator("#tiles")).to_have_text(readouts, use_inner_text=True)
    for part, first, second in zip(parts, before, during, strict=True):
        assert changed(second, picture(tab, part)) < 0.15 * changed(first, second), part
    design = tab.design()
    assert tab.curve("h1") == pytest.approx(
        tm.pattern_db(design, 1, plot_angles(design))[0], abs=1e-3
    )
