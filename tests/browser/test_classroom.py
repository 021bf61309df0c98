import live
import oracle
from playwright.sync_api import expect


def test_play_lights_the_elements_and_moves_the_pattern(tab):
    def now():
        return tab.page.locator("[data-view=Play] canvas").first.evaluate("(c) => c.toDataURL()")

    tab.click("Play")
    slider = tab.page.get_by_label("Time (periods)")
    slider.press("ArrowRight")
    expect(tab.page.locator(".track.lit")).to_have_count(16)
    first = now()
    slider.fill("0.5")
    expect(tab.page.locator(".track.lit")).to_have_count(10)
    assert now() != first
    tab.page.get_by_title("Sweep a cursor").click()
    expect(slider).not_to_have_value("0.5")
    tab.click("Orders")
    expect(tab.page.locator(".track.lit")).to_have_count(0)


def test_a_shared_link_carries_the_design_and_the_view(tab, visit):
    tab.preset("8 elements, sideband at 20°")
    for label in ("Polar", "Phasors"):
        tab.click(label)
    expect(tab.page.get_by_text("The thin arrow")).to_be_visible()
    tab.click("Share")
    expect(tab.notices).to_contain_text("carries the design")
    other = visit("#" + tab.page.url.split("#")[1])
    assert other.design() == tab.design()
    expect(other.page.get_by_text("The thin arrow")).to_be_visible()
    assert other.page.evaluate("tmlab.patterns.isPolar")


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
