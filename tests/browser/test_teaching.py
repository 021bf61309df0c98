"""The picture, the probe, the way in, the projector and the phone."""

import oracle
import planar_oracle as plane
import psutil
import pytest
from live import link
from playwright.sync_api import expect

import tmcore as tm

# The cards that show, and every pair of them that overlaps or that leaves the screen.
MISPLACED = """() => {
    const boxes = [...document.querySelectorAll("header, aside, main > *")]
        .filter((part) => part.checkVisibility())
        .map((part) => [part.id || part.tagName, part.getBoundingClientRect()])
    const meet = (a, b) => a.left < b.right - 1 && b.left < a.right - 1
        && a.top < b.bottom - 1 && b.top < a.bottom - 1
    const wide = [...document.querySelectorAll("html, header, main, #controls")]
        .filter((part) => part.scrollWidth > part.clientWidth + 1)
    return [
        ...boxes.filter(([, box]) => box.right > innerWidth || box.bottom > innerHeight + 1),
        ...boxes.filter(([, a], i) => boxes.slice(i + 1).some(([, b]) => meet(a, b))),
    ].map(([name]) => name).concat(wide.map((part) => part.id || part.tagName))
}"""

CONTROLS = "#workbench :is(button, a, input, select, [role=slider], [role=application])"
FILL = "(bar) => getComputedStyle(bar).fill"


def middle(locator):
    box = locator.bounding_box()
    return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2


def sky(tab):
    return tab.page.locator("#picture canvas").first.evaluate("(canvas) => canvas.toDataURL()")


def test_a_newcomer_is_offered_a_lesson_and_is_remembered(visit, server):
    tab = visit(newcomer=True)
    page, picture = tab.page, tab.page.get_by_test_id("array-picture")
    expect(page.locator(".readout:visible")).to_have_count(5)
    expect(page.get_by_role("button", name="Optimise")).to_be_in_viewport(ratio=0.99)
    process = psutil.Process(server.process.pid)
    process.suspend()
    try:
        expect(picture).not_to_have_attribute("data-closed", picture.get_attribute("data-closed"))
    finally:
        process.resume()
    tab.click("Stop the sweep")

    tab.click("Start lesson 1")
    expect(page.get_by_text("is called the carrier")).to_be_visible()
    assert 5 < page.locator(CONTROLS).locator("visible=true").count() <= 12
    expect(page.locator("#pattern")).to_be_hidden()
    bar = page.get_by_test_id("pulse-3-1")

    def looks():
        return bar.bounding_box(), picture.bounding_box(), bar.evaluate(FILL)

    first = looks()
    for heading in ("Step 2 of 6", "Step 3 of 6"):
        page.keyboard.press("Enter")
        expect(page.get_by_text(heading)).to_be_visible()
        assert looks() == first
    expect(tab.metric("loss")).to_have_text("0.0%")
    tab.click("The carrier alone, weaker")
    expect(page.get_by_text("Not so. The answer")).to_be_visible()
    expect(tab.metric("loss")).to_have_text("50.0%")

    page.goto(server.url)
    tab.ready()
    expect(page.locator("#welcome")).to_be_hidden()
    tab.task("Lessons")
    tab.click("Continue: Why switching makes sidebands, step 3")
    expect(page.get_by_text("Step 3 of 6")).to_be_visible()


def test_the_probe_is_one_marker_and_pointing_lights_an_element_everywhere(visit):
    design = tm.steer(oracle.uniform(8, carrier_hz=2.4e9, modulation_hz=1e6), 30)
    tab = visit(link(design))
    page, picture = tab.page, tab.page.get_by_test_id("array-picture")
    tab.drag(middle(page.locator("#pattern").get_by_test_id("probe")), tab.on_plot(30, -50))
    expect(picture.get_by_test_id("probe")).to_have_text("30°")
    level = tm.pattern_db(design, 1, [30])[0, 0]
    expect(page.locator("#details")).to_contain_text(f"Strongest: 2.401 GHz (h = +1), {level:.1f}")
    tab.click("Phasors")
    expect(page.get_by_test_id("phasors")).to_be_visible()
    tab.type("Probe (°)", "-12")
    expect(page.locator(".probe-handle:visible")).to_have_text(["-12°", "-12°"])

    before = sky(tab)
    page.get_by_label("Waves shown").select_option("-1")
    expect(tab.box("Harmonic")).to_have_value("-1")
    assert (chosen := sky(tab.ready())) != before
    left, right, y = tab.bar("3-1")
    page.mouse.move((left + right) / 2, y)
    expect(picture).to_have_attribute("data-pointed", "3")
    expect(page.locator(".arrow.pointed")).to_have_text("3")
    tab.drag(((left + right) / 2, y), (right + 60, y), release=False)
    page.wait_for_timeout(200)
    assert sky(tab) != chosen
    page.mouse.up()
    box = picture.bounding_box()
    page.mouse.move(box["x"] + box["width"] / 2 + 14, box["y"] + box["height"] - 15)
    expect(page.locator(".pulse.pointed [data-testid]")).to_have_attribute(
        "data-testid", "pulse-5-1"
    )


def test_a_clicker_runs_a_lesson_in_large_type(visit):
    tab = visit(link(oracle.chebyshev(), detail="Play"))
    page = tab.page
    tab.click("Present")
    expect(page.locator("aside")).to_be_hidden()
    assert page.locator("[data-view=Play] canvas").first.bounding_box()["height"] > 170
    tab.click("Optimise")
    expect(tab.metric("sbl1")).to_contain_text("-19.")
    page.keyboard.press("Escape")

    tab.lesson("3. Steering without phase shifters")
    tab.click("Present")
    text = page.get_by_text("All these pulses")
    expect(text).to_have_css("font-size", "20.52px")
    for key, words in (("ArrowRight", "The answer: To opposite"), ("PageDown", "Step 2 of 4")):
        page.keyboard.press(key)
        expect(page.get_by_text(words)).to_be_visible()
        expect(page.get_by_text("If each pulse comes")).to_have_count(int(key == "ArrowRight"))
    expect(page.locator("math[display=block]")).to_be_visible()
    expect(tab.box("Beam of h = +1 (°)")).to_be_in_viewport(ratio=0.99)
    assert page.evaluate(MISPLACED) == []
    left, _, y = tab.bar("2-1")
    tab.drag((left + 10, y), (left + 40, y))
    page.keyboard.press("ArrowLeft")
    expect(text).to_be_visible()
    page.keyboard.press("Escape")
    expect(page.locator("html")).not_to_contain_class("presenting")


@pytest.mark.parametrize("size", [(390, 844), (820, 1180)])
def test_a_challenge_is_solved_by_touch_with_all_in_view(visit, size):
    tab = visit(size=size, newcomer=True, has_touch=True, is_mobile=True, reduced_motion="reduce")
    page = tab.page
    for part in (
        page.locator("#editor"),
        page.locator("#pattern"),
        page.get_by_role("button", name="Optimise"),
    ):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.evaluate(MISPLACED) == []
    tab.metric("sll").tap()
    expect(page.get_by_role("tooltip")).to_contain_text("Sidelobe level")
    tab.touch(middle(page.get_by_role("button", name="Pin")), hold_ms=800)
    expect(page.get_by_role("tooltip")).to_contain_text("Keep this design")

    tab.lesson("4. Several beams at once")
    for text in ("If half the array", "The answer: Nothing", "are masks"):
        expect(page.get_by_text(text).first).to_be_visible()
        tab.click("Next")
    checks = page.locator(".verdict :is(.met, .unmet)")
    expect(checks).to_have_count(3)
    for element in (2, 3, 6, 7):
        left, right, y = tab.bar(f"{element}-1")
        tab.touch(((left + right) / 2, y), (right + (right - left) / 2, y))
    expect(page.get_by_test_id("solved")).to_be_visible()
    for part in (*checks.all(), page.get_by_text("Shift bars to give"), page.locator("#pattern")):
        expect(part).to_be_in_viewport(ratio=0.99)
    assert page.evaluate(MISPLACED) == []
    page.set_viewport_size({"width": 844, "height": 390})
    for area in ("#editor", "#pattern"):
        expect(page.locator(area)).to_be_in_viewport(ratio=0.99)
    assert "-300" not in "".join(checks.all_inner_texts())
    tab.wait_until_saved()
    page.reload()
    expect(page.get_by_test_id("solved")).to_be_visible()
    expect(page.get_by_label("Lesson", exact=True)).to_contain_text("4. Several beams at once ✓")
    reader = visit("#" + page.url.split("#")[1]).page
    expect(reader.get_by_text("it did not begin here")).to_be_visible()
    expect(reader.get_by_label("Lesson", exact=True)).not_to_contain_text("✓")


def test_the_worked_answer_earns_no_tick_however_it_is_nudged(visit):
    tab = visit(link(oracle.uniform(4), task="Lessons"))
    page = tab.page
    page.get_by_label("Lesson", exact=True).select_option(
        label="3. Steering without phase shifters"
    )
    for label in ("Next", "Next", "Next", "Next", "Hint", "Next hint", "Show the answer"):
        tab.click(label)

    def nudge():
        tab.ready().page.get_by_role("application").focus()
        for key in ("ArrowDown", "ArrowRight"):
            page.keyboard.press(key)
        tab.ready()

    nudge()
    expect(page.get_by_text("began from the worked answer")).to_be_visible()
    tab.click("Reset this step")
    tab.ready().click("Undo")
    nudge()
    expect(page.get_by_text("it did not begin here")).to_be_visible()
    expect(page.get_by_label("Lesson", exact=True)).not_to_contain_text("✓")
    tab.click("Reset this step")
    for element, start in ((2, "0,25"), (3, "0.5"), (4, "0.75")):
        tab.ready().page.get_by_test_id(f"pulse-{element}-1").click()
        tab.type("starts at", start)
    expect(page.get_by_label("Lesson", exact=True)).to_contain_text("phase shifters ✓")


def test_any_card_fills_the_page_and_the_look_follows_the_system(visit):
    tab = visit(link(plane.square(4), detail="u-v", enlarged=True), color_scheme="dark")
    page = tab.page
    expect(page.locator("html")).to_contain_class("dark")
    assert page.get_by_test_id("map-1").bounding_box()["width"] > 250
    page.keyboard.press("Escape")
    for card in page.locator(".card").all():
        card.get_by_role("button", name="Enlarge").click()
        assert card.bounding_box()["width"] > 1000 and card.bounding_box()["height"] > 600
        tab.click("Show all cards")
    page.emulate_media(color_scheme="light")
    expect(page.locator("html")).not_to_contain_class("dark")
