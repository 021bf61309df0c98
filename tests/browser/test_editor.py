import oracle
import pytest
from live import link
from playwright.sync_api import expect

import tmcore as tm


def period_pixels(tab):
    left, right, _ = tab.bar("8-1")
    return right - left


def test_the_first_screen_holds_the_whole_instrument(tab):
    for name, text in (("sll", "-30.0 dB"), ("sbl1", "-12.4 dB"), ("loss", "24.2%")):
        expect(tab.metric(name)).to_have_text(text)
    for part in ("pulse-16-1", "power-rest", "metric-switches", "array-picture", "field-spacing"):
        expect(tab.page.get_by_test_id(part)).to_be_in_viewport(ratio=0.99)
    expect(tab.page.locator("#pattern")).to_be_in_viewport(ratio=0.99)
    assert sum(map(float, tab.page.locator(".share").all_inner_texts())) == pytest.approx(100)


def test_a_drag_moves_the_readouts_before_release_and_never_the_carrier(tab):
    carrier, sideband = tab.curve("h0"), tab.curve("h1")
    left, right, y = tab.bar("4-1")
    tab.drag(
        ((left + right) / 2, y), ((left + right) / 2 + period_pixels(tab) / 2, y), release=False
    )
    expect(tab.metric("sbl1")).not_to_have_text("-12.4 dB")
    tab.page.mouse.up()
    pulses = tab.design().pulses
    assert tab.curve("h1") != sideband
    assert tab.curve("h0") == carrier
    assert pulses.start[3] == pytest.approx(0.5, abs=0.01)
    assert pulses.start[3] + pulses.duration[3] > 1
    tab.click("Undo")
    expect(tab.metric("sbl1")).to_have_text("-12.4 dB")
    expect(tab.page.get_by_role("button", name="Undo")).to_be_disabled()
    tab.page.keyboard.press("Control+y")
    assert tab.design().pulses == pulses


def test_edges_selection_and_snapping(tab):
    period = period_pixels(tab)
    tab.page.get_by_label("Snap").select_option("16")
    _, right, y = tab.bar("1-1")
    tab.drag((right - 1, y), (right + 0.2 * period, y))
    (left, _, top), (_, _, bottom) = tab.bar("2-1"), tab.bar("3-1")
    tab.drag((left + 0.9 * period, top), (left + 20, bottom))
    tab.drag((left + 40, top), (left + 40 + 0.26 * period, top))
    pulses = tab.design().pulses
    assert pulses.duration[0] == pytest.approx(0.5)
    assert pulses.start[:4] == pytest.approx([0, 0.25, 0.25, 0])


def test_the_keyboard_alone(tab):
    tab.page.get_by_role("application").focus()
    for key in ("ArrowDown", "ArrowDown", "ArrowRight", "ArrowRight", "Shift+ArrowRight", "s"):
        tab.page.keyboard.press(key)
    expect(tab.page.get_by_test_id("pulse-2-2")).to_be_visible()
    pulses = tab.design().pulses
    assert pulses.start[1] == pytest.approx(0.02)
    assert pulses.on_time[1] == pytest.approx(oracle.chebyshev().pulses.duration[1] + 0.01)


def test_a_pulse_stops_at_its_neighbour(visit):
    tab = visit(
        link(
            oracle.uniform(1).replace(
                pulses=tm.Pulses(element=0, start=[0.1, 0.6], duration=[0.2, 0.2])
            )
        )
    )
    left, right, y = tab.bar("1-1")
    tab.drag(((left + right) / 2, y), (right + 140, y))
    assert tab.design().pulses.start == pytest.approx([0.4, 0.6])


def test_the_overview_scrolls_a_hundred_elements(visit):
    tab = visit(link(oracle.chebyshev(100)))
    strip = tab.page.get_by_test_id("editor-overview").bounding_box()
    tab.page.mouse.click(strip["x"] + 20, strip["y"] + 0.9 * strip["height"])
    expect(tab.page.get_by_test_id("pulse-90-1")).to_be_in_viewport(ratio=0.99)
    left, right, y = tab.bar("90-1")
    tab.drag(((left + right) / 2, y), (right + 50, y))
    assert tab.design().pulses.start.nonzero()[0].tolist() == [89]


def test_dragging_a_single_sideband_element_delays_its_whole_waveform(visit):
    before = tm.ssb(oracle.uniform(4))
    tab = visit(link(before))
    left, _, y = tab.bar("2-1")
    tab.drag((left + 30, y), (left + 90, y))
    delays = (tab.design().pulses.start - before.pulses.start).reshape(4, -1) % 1
    assert delays[1] == pytest.approx(delays[1, 0])
    assert delays[1, 0] > 0.1
    assert not delays[0].any()


def test_the_table_takes_exact_values_and_refuses_bad_ones(tab):
    tab.click("Table")
    cell = tab.page.locator('.tabulator-cell[tabulator-field="duration"]').first
    for text in ("0.125", "7"):
        cell.click()
        tab.page.keyboard.type(text)
        tab.page.keyboard.press("Enter")
        expect(cell).to_have_text("0.1250")
        expect(tab.metric("sll")).not_to_have_text("-30.0 dB")
    expect(tab.notices).to_contain_text("from 0 to 1")
    assert tab.design().pulses.duration[0] == 0.125


def test_zoom_survives_an_update(tab):
    tab.page.mouse.move(*tab.on_plot(10, -20))
    tab.page.mouse.wheel(0, -300)
    tab.page.wait_for_function("tmlab.patterns.zoom.scale > 1")
    zoomed = tab.zoom
    tab.click("Pin")
    tab.click("Optimise")
    expect(tab.page.get_by_test_id("change-sbl1")).to_have_text("-7.3")
    assert tab.zoom == zoomed
    tab.type("Elements", "9")
    tab.page.wait_for_function("tmlab.patterns.zoom.scale === 1")


def test_a_drag_can_be_given_up_and_survives_a_change_under_it(tab):
    before, place = tab.design(), tab.bar("3-1")
    left, right, y = place
    middle = (left + right) / 2
    for key in ("Escape", "Control+z"):
        tab.drag((middle, y), (middle + 60, y), release=False)
        expect(tab.metric("sbl1")).not_to_have_text("-12.4 dB")
        tab.page.keyboard.press(key)
        tab.page.mouse.move(middle + 90, y)
        tab.page.mouse.up()
        assert (tab.design(), tab.bar("3-1")) == (before, place)

    tab.drag((middle, y), (middle + 60, y), release=False)
    tab.page.evaluate(
        "tmlab.send({ kind: 'retime', gesture: -1, count: 16, rows: [0], start: [0.5] })"
    )
    tab.page.wait_for_function("tmlab.live.fields.timing.start[0] === 0.5")
    assert tab.bar("3-1")[0] == pytest.approx(left + 60, abs=1)
    tab.page.mouse.up()
    starts = tab.design().pulses.start
    assert starts[[0, 2]] == pytest.approx([0.5, 60 / period_pixels(tab)], abs=0.005)
