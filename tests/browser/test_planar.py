import json

import embedded
import numpy as np
import planar_oracle as plane
import psutil
from live import link
from playwright.sync_api import expect

import tmcore as tm
from tmlab.views import scripts
from tmlab.views.pattern.curves import plot_angles
from tmlab.views.preview.table import antennas_table, browser_table, map_sines


def drawn(locator):
    return locator.evaluate("(canvas) => canvas.toDataURL()")


def at(locator, across, down):
    box = locator.bounding_box()
    return box["x"] + across * box["width"], box["y"] + down * box["height"]


def test_the_maps_and_the_cut_agree_with_the_engine_after_a_drag(browser):
    page = browser.new_page()
    page.add_script_tag(
        content=scripts.script(
            "editor/timing.js", "preview/fields.js", "preview/map_fields.js", "preview/ports.js"
        )
    )
    script = """([table, start]) => {
        const fields = new TmlabFields(new Timing(table))
        fields.map(1)
        Object.assign(fields.timing, { start })
        return JSON.stringify([[...fields.map(1)], [...fields.pattern(-2)]])
    }"""
    for seed in range(10):
        before = plane.random_design(seed)
        if seed % 4 == 1:
            before = before.replace(antennas=embedded.crossed(before.elements, seed))
        if seed % 4 == 2:
            before = before.replace(antennas=tm.Dipoles(), hardware=tm.Hardware(off="short"))
        after = tm.align(before, "random", seed=seed)
        table = {
            k: np.asarray(v).tolist()
            for k, v in (antennas_table(before) | browser_table(before, 35.0)).items()
        }
        found = json.loads(page.evaluate(script, [table, after.pulses.start.tolist()]))
        sines = map_sines(after)
        exact = (
            tm.pattern_uv_db(after, 1, sines, sines),
            tm.pattern_db(after, -2, plot_angles(after), 35.0),
        )
        for levels, expected in zip(found, exact, strict=True):
            assert (
                np.abs(np.maximum(levels, -60) - np.maximum(expected.ravel(), -60)).max() < 0.05
            ), seed
    page.close()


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
    expect(page.get_by_text("Element 37: start 0.000")).to_be_visible()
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
    tab.page.mouse.click(*at(slot("pulse-2-2"), 0.5, 0.5))
    assert tab.ready().download("Save matrix").splitlines()[3] == b"2,2,3,2,0"
    for _ in range(2):
        tab.page.keyboard.press("Control+z")
    assert tab.design() == design
