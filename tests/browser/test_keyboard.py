"""WCAG 2.2 AA as far as axe-core can tell, and what a keyboard needs beyond that."""

import oracle
import planar_oracle as plane
from axe import violations
from live import link
from playwright.sync_api import expect

import tmcore as tm
from tmlab.page.navigation import GROUPS


def test_axe_finds_nothing_in_any_panel_or_view(visit):
    design = tm.steer(oracle.uniform(8, scenario=oracle.jammed((38, 30))), 20)
    tab = visit(link(design.with_hardware(isolation_db=30)))
    found = violations(tab.page)
    for task in (task for tasks in list(GROUPS.values())[1:] for task in tasks):
        tab.task(task)
        found += violations(tab.ready().page, "aside")
    for view in ("Figures", "Table", "Play", "Probe", "Phasors", "Designs"):
        tab.click(view, "#details")
        found += violations(tab.ready().page, "#details")
    tab.task("Receive")
    for aspect in ("Find", "Scramble"):
        tab.click(aspect)
        found += violations(tab.ready().page, "aside, #details")
    tab.lesson("2. Pulse shifting")
    found += violations(tab.ready().page)
    phone = visit(link(plane.square(3), detail="u-v"), size=(390, 844), color_scheme="dark")
    phone.type("Columns", "many")
    expect(phone.notices).to_contain_text("must be a number")
    # A field that is half scrolled out of the phone's sheet would count as too small.
    found += violations(phone.page, {"exclude": "#borrowed"})
    assert not found, "\n".join(sorted(set(found)))


def test_the_editor_is_the_first_stop_and_a_menu_waits_for_enter(tab):
    page = tab.page
    for key in ("Tab", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_role("application")).to_be_focused()
    before = tab.design()
    page.get_by_label("Preset").focus()
    for _ in range(3):
        page.keyboard.press("ArrowDown")
    page.keyboard.press("Tab")
    expect(page.get_by_label("Preset")).to_have_value("16 elements, -30 dB Chebyshev")
    assert tab.design() == before
    page.get_by_label("Preset").focus()
    for key in ("ArrowDown", "Enter"):
        page.keyboard.press(key)
    expect(page.get_by_label("Alignment")).to_have_value("Centred")


def test_a_lesson_keeps_the_focus_and_a_jammer_takes_keys(tab):
    page = tab.page
    tab.lesson("5. Nulling a jammer")
    page.get_by_role("button", name="The signal, by 16 dB").press("Enter")
    expect(page.locator("#lesson .prose")).to_be_focused()
    tab.ready().page.get_by_role("slider", name="Jammer 1").press("ArrowLeft")
    expect(tab.metric("sinr")).not_to_have_text("-13.6 dB")
    expect(page.get_by_role("slider", name="Jammer 1")).to_have_attribute("aria-valuenow", "37")
    expect(page.get_by_role("slider", name="Jammer 1")).to_be_focused()
    page.get_by_role("button", name="Workbench").press("Enter")
    expect(page.locator("#controls")).to_be_focused()
