import json

import oracle
import pytest
from live import link
from playwright.sync_api import expect

import tmcore as tm


def marks(tab, name):
    """(x, y) of each grip or null on the pattern plot, by its handle."""
    tab.ready()
    grips = tab.page.evaluate("[...tmlab.feeds.marks.grips, ...tmlab.feeds.marks.nulls]")
    angle, level = next(at for _, at, _, _, handle in grips if handle == json.loads(name))
    return angle, max(level, -48)


def test_a_mask_and_a_null_are_drawn_and_met_in_one_run(visit):
    tab = visit(link(oracle.chebyshev(20), task="Beams"))
    goals, missed = tab.page.get_by_test_id("goal"), tab.page.locator("#goals .unmet")
    tab.page.get_by_label("Beam or mask").select_option(label="A cosecant-squared mask")
    expect(goals).to_have_count(2)
    before = tab.design().goals.beams[1].upper

    angle, level = marks(tab, '["beams", 1, "upper", 0]')
    tab.drag(tab.on_plot(-50, level), tab.on_plot(-50, level + 3))
    tab.ready().page.mouse.dblclick(*tab.on_plot(-70, level + 3))
    angle, level = marks(tab, '["beams", 1, "upper", 2]')
    tab.drag(tab.on_plot(angle, level), tab.on_plot(angle - 8, level))
    upper = tab.design().goals.beams[1].upper
    assert len(upper) == len(before) + 1
    assert upper[1] == pytest.approx((-70, -17), abs=0.6)
    assert upper[2][0] == upper[3][0] == pytest.approx(before[1][0] - 8, abs=0.6)

    tab.page.mouse.dblclick(*tab.on_plot(-40, -3))
    expect(goals).to_have_count(3)
    tab.drag(tab.on_plot(*marks(tab, '["nulls", 0]')), tab.on_plot(-55, -42))
    (null,) = tab.design().goals.nulls
    assert (null.angle_deg, null.depth_db) == pytest.approx((-55, -42), abs=0.6)

    expect(missed).not_to_have_count(0)
    tab.click("Optimise")
    expect(tab.status).to_have_text("Done", timeout=120_000)
    expect(missed).to_have_count(0)
    expect(tab.page.locator("#run")).to_contain_text("requirements met")
    assert all(row.met for row in tm.judge(tab.design()))

    tab.task("Array")
    tab.page.get_by_label("Alignment").select_option(label="Centred")
    expect(missed).to_have_count(1)
    missed.get_by_role("button").click()
    expect(goals).to_have_count(2)


def test_designs_are_kept_sorted_overlaid_and_loaded(visit):
    tab = visit(link(oracle.chebyshev(), detail="Designs"))
    rows, name = tab.page.get_by_test_id("kept"), "<b>first</b>"
    tab.type("Name of the design", name)
    expect(rows).to_have_count(1)
    tab.page.get_by_label("Taper", exact=True).select_option(label="Uniform")
    expect(tab.metric("switches")).to_have_text("0")
    tab.click("Keep this design")
    expect(rows).to_have_count(2)
    tab.click("Switches")
    expect(rows.last.get_by_label("Name")).to_have_value(name)
    rows.last.get_by_label("Overlay").click()
    expect(rows.last.get_by_label("Overlay")).to_have_attribute("aria-pressed", "true")
    assert max(tab.curve("g1_1")) == pytest.approx(-12.39, abs=0.01)
    assert name.encode() in tab.download("Export table")
    rows.last.get_by_role("button", name="Load").click()
    expect(tab.metric("sll")).to_have_text("-30.0 dB")
    tab.wait_until_saved()
    tab.page.reload()
    expect(rows).to_have_count(2)
