import live
import oracle
import pytest
from playwright.sync_api import expect


def test_play_lights_the_elements_and_moves_the_pattern(tab):
    def now():
        return tab.page.locator("#details tm-curves canvas").first.evaluate("(c) => c.toDataURL()")

    tab.click("Play")
    slider = tab.page.get_by_label("Time (periods)")
    slider.press("ArrowRight")
    expect(tab.page.locator(".pulse.lit")).to_have_count(16)
    first = now()
    slider.fill("0.5")
    expect(tab.page.locator(".pulse.lit")).to_have_count(10)
    assert now() != first
    tab.page.get_by_title("Sweep a cursor").click()
    expect(slider).not_to_have_value("0.5")
    tab.click("Orders")
    expect(tab.page.locator(".pulse.lit")).to_have_count(0)


def test_a_lesson_renders_its_formulas_and_checks_its_challenge(tab):
    tab.click("Lessons")
    tab.page.get_by_label("Lesson", exact=True).select_option(
        label="3. Steering without phase shifters"
    )
    for heading in ("Step 1 of 4", "Step 2 of 4", "Step 3 of 4"):
        expect(tab.page.get_by_text(heading)).to_be_visible()
        if "2" in heading:
            expect(tab.page.locator(".katex-display")).to_be_visible()
        tab.click("Next")
    expect(tab.page.locator("#controls .unmet")).to_have_count(1)
    tab.page.get_by_label("Snap").select_option("8")
    for element in (2, 3, 4):
        left, right, y = tab.bar(f"{element}-1")
        tab.drag((left + 20, y), (left + 20 + (element - 1) * (right - left) / 2, y))
    expect(tab.page.get_by_test_id("solved")).to_be_visible()
    tab.wait_until_saved()
    tab.page.reload()
    expect(tab.page.get_by_test_id("solved")).to_be_visible()


def test_a_shared_link_carries_the_design_and_the_view(tab, visit):
    tab.preset("8 elements, sideband at 20°")
    for label in ("Polar", "Dark", "Phasors"):
        tab.click(label)
    expect(tab.page.get_by_text("The thin arrow")).to_be_visible()
    tab.click("Share")
    expect(tab.notices).to_contain_text("carries the design")
    other = visit("#" + tab.page.url.split("#")[1])
    assert other.design() == tab.design()
    expect(other.page.locator("html")).to_contain_class("dark")
    expect(other.page.get_by_text("The thin arrow")).to_be_visible()
    assert other.plot("plot.match_aspect")


def test_a_damaged_link_gives_a_message_and_the_default(visit):
    tab = visit(live.link(oracle.uniform(5))[:-9])
    expect(tab.notices).to_contain_text("This is the default design")
    expect(tab.metric("sbl1")).to_have_text("-12.4 dB")


def test_a_server_restart_loses_no_work(visit):
    with live.Server(TMLAB_WORKERS="1") as own:
        tab = visit(url=own.url)
        left, _, y = tab.bar("4-1")
        tab.drag((left + 50, y), (left + 200, y))
        edited = tab.design()
        tab.wait_until_saved()
        own.stop()
        expect(tab.page.locator("#offline")).to_be_visible()
        own.start()
        expect(tab.page.locator("#offline")).to_be_hidden()
        assert tab.design() == edited
        tab.page.close()
    tab.faults[:] = [fault for fault in tab.faults if "ERR_CONNECTION" not in fault]


def test_presenting_leaves_the_editor_and_the_plots_in_large_type(tab):
    height = tab.metric("sll").bounding_box()["height"]
    tab.click("Present")
    expect(tab.page.locator("aside")).to_be_hidden()
    assert tab.metric("sll").bounding_box()["height"] > 1.3 * height
    for part in ("#editor", "#pattern", "#power"):
        expect(tab.page.locator(part)).to_be_in_viewport(ratio=0.99)


@pytest.mark.parametrize("size", [(1920, 1080), (820, 1180)])
def test_other_screens_need_no_sideways_scrolling(visit, size):
    tab = visit(size=size)
    assert tab.page.evaluate("document.documentElement.scrollWidth") == size[0]
    for label in ("Lessons", "Present", "Optimise", "From axis"):
        expect(tab.page.get_by_role("button", name=label)).to_be_in_viewport(ratio=0.95)
