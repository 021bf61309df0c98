import numpy as np
import planar_oracle as plane
import psutil
from live import link
from playwright.sync_api import expect

import tmcore as tm
from tmlab.views.preview.table import plot_angles


def drawn(locator):
    return locator.evaluate("(canvas) => canvas.toDataURL()")


def at(locator, across, down):
    locator.wait_for()
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def test_a_line_becomes_a_square_with_a_layout_maps_a_cut_and_a_solid(tab, server):
    page = tab.page
    expect(page.get_by_role("button", name="u-v")).to_have_count(0)
    page.get_by_label("Layout", exact=True).select_option(label="Rectangular")
    expect(tab.metric("loss")).to_have_text("44.8%")
    sideband = page.get_by_test_id("map-1")
    page.mouse.click(*at(sideband, 0.7, 0.3))
    expect(tab.box("φ (°)")).to_have_value("45")
    expect(page.get_by_text("θ 45°, φ 45°, h = +1")).to_be_visible()

    page.mouse.click(*at(page.get_by_test_id("array-picture"), 0.53, 0.44))
    expect(page.locator("#editor .status")).to_contain_text("Element 37")
    page.mouse.click(*at(page.get_by_test_id("array-picture"), 0.53, 0.06))
    expect(page.get_by_test_id("pulse-61-1")).to_be_in_viewport()
    before, (left, right, y) = drawn(sideband), tab.ready().bar("61-1")
    process = psutil.Process(server.process.pid)
    process.suspend()
    try:
        tab.drag(((left + right) / 2, y), (right + 90, y), release=False)
        page.wait_for_timeout(200)
        assert drawn(sideband) != before
    finally:
        process.resume()
    page.mouse.up()
    design = tab.design()
    page.wait_for_function("!tmlab.live.isPreviewing")
    expected = tm.pattern_db(design, 1, plot_angles(design), 45)[0]
    assert design.pulses.start[60] > 0.2
    assert np.abs(tab.curve("h1") - expected).max() < 1e-3

    tab.click("3D")
    solid = page.get_by_test_id("pattern-3d")
    expect(solid).to_have_attribute("data-azimuth", "30")
    x, y = at(solid, 0.5, 0.5)
    tab.drag((x, y), (x - 100, y))
    expect(solid).to_have_attribute("data-azimuth", "80")


def test_a_code_is_painted_saved_and_undone(visit):
    design = tm.apply_code(plane.square(2), np.zeros((4, 4)), bits=2)
    tab = visit(link(design, task="Code"))
    tab.page.get_by_test_id("state-2").click()
    slot = tab.page.get_by_test_id
    tab.drag(at(slot("pulse-2-1"), 0.5, 0.5), at(slot("pulse-2-3"), 0.5, 0.5))
    # A slot that has the brush's state keeps it.
    tab.page.mouse.click(*at(slot("pulse-2-2"), 0.5, 0.5))
    assert tab.ready().download("Save matrix").splitlines()[3] == b"2,2,2,2,0"
    tab.page.get_by_test_id("state-3").click()
    tab.page.get_by_role("application").focus()
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "Space"):
        tab.page.keyboard.press(key)
    assert tab.ready().download("Save matrix").splitlines()[3] == b"2,2,3,2,0"
    for _ in range(2):
        tab.page.keyboard.press("Control+z")
    assert tab.design() == design


def test_the_plot_and_the_maps_rise_to_a_sideband_above_the_carrier(visit):
    tab = visit(link(tm.apply_code(plane.square(2), [[0] * 9 + [1] * 7] * 4), detail="u-v"))
    expect(tab.page.locator("[data-view=u-v] .scale-key")).to_contain_text("+15 dB")
    assert tab.page.evaluate("tmlab.patterns.axes.up.range[1]") > 15
