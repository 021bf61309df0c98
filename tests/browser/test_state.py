"""The page shows the design, and nothing replaces or alters the work unasked."""

from pathlib import Path

import oracle
import pytest
from live import link
from playwright.sync_api import expect

import tmcore as tm


def test_a_custom_design_says_so_and_what_a_new_count_discards(visit):
    design = oracle.uniform(6).with_pulses(duration=[0.2, 0.9, 1, 1, 0.4, 0.7])
    tab = visit(link(design))
    expect(tab.page.get_by_role("button", name="Undo")).to_be_disabled()
    for label in ("Taper", "Alignment"):
        expect(tab.page.get_by_label(label, exact=True)).to_have_value("Custom")
    tab.type("Elements", "8")
    expect(tab.notices).to_contain_text("discarded this design's timing")
    tab.type("Elements", "9")
    tab.click("Bring it back")
    expect(tab.page.get_by_label("Taper", exact=True)).to_have_value("Custom")
    assert tab.design() == design
    tab.page.get_by_label("Taper", exact=True).select_option("Hann")
    expect(tab.notices).to_contain_text("The taper replaced")


def test_a_closed_form_is_made_again_on_another_array(visit):
    tab = visit(link(tm.ssb(oracle.uniform(8), 20)))
    tab.type("Spacing (λ)", "0,7")
    tab.type("Elements", "10")
    expect(tab.metric("switches")).to_have_text("10")
    design = tab.design()
    assert (design.array.spacing, tm.beam(design, 1).peak_deg) == pytest.approx((0.7, 20))


def test_a_box_reads_what_was_meant_or_refuses_it(tab):
    for label, text, words, kept in (
        ("Elements", "12.5", "whole number", "16"),
        ("Spacing (λ)", "abc", "must be a number, not 'abc'", "0.5"),
        ("Carrier (GHz)", "2,400", "may be 2400 or 2.400", ""),
    ):
        tab.type(label, text)
        expect(tab.notices).to_contain_text(words)
        expect(tab.box(label)).to_have_value(kept)
    tab.type("Modulation (MHz)", "0,1")
    expect(tab.box("Modulation (MHz)")).to_have_value("0.1")
    assert tab.design().modulation_hz == pytest.approx(1e5)


def test_an_old_file_does_not_come_back(tab):
    tab.upload("Open", {"name": "a.csv", "mimeType": "text/csv", "buffer": b"tau\n0.5\n1\n0.5"})
    expect(tab.metric("switches")).to_have_text("2")
    tab.preset("8 elements, sideband at 20°")
    expect(tab.metric("switches")).to_have_text("8")
    tab.task("Files")
    tab.click("▸ What the file does not say")
    tab.type("Carrier (GHz)", "2.4")
    expect(tab.page.locator("#controls")).to_contain_text("for the next file")
    assert tab.design().elements == 8


def test_a_lesson_step_inherits_nothing(visit):
    tab = visit(link(oracle.uniform(64), detail="Phasors", polar=True))
    tab.type("Harmonic", "7")
    tab.type("Probe (°)", "33")
    tab.lesson("5. Nulling a jammer")
    for text in (
        "Which is stronger",
        "The answer: The jammer",
        "Step 2",
        "What then",
        "The answer: A null",
        "Step 4",
    ):
        expect(tab.page.get_by_text(text)).to_be_visible()
        tab.click("Next")
    expect(tab.box("Harmonic")).to_have_value("0")
    expect(tab.box("Probe (°)")).to_have_value("38")
    # The eight arrows curl up within 0.2 of the origin, and still fill the view.
    chain = tab.page.get_by_test_id("phasors").locator("g:has(> .arrow)")
    tab.page.wait_for_function("(g) => g.getBBox().height > 60", arg=chain.element_handle())
    assert not tab.page.evaluate("tmlab.patterns.isPolar")


def test_a_sweep_outlives_a_reload(visit):
    tab = visit(link(oracle.chebyshev(8), task="Suppress"))
    tab.click("▸ Trade-off sweep")
    tab.type("Points", "2")
    tab.click("Sweep")
    expect(tab.page.get_by_text("Click a point")).to_be_visible()
    table = tab.download("CSV")
    tab.wait_until_saved()
    tab.page.reload()
    expect(tab.page.get_by_text("Click a point")).to_be_visible()
    assert tab.download("CSV") == table


def test_an_angle_follows_the_beam_of_an_edited_design(visit):
    design = tm.ssb(oracle.uniform(8), 20)
    edited = design.origin.replace(settings={**design.origin.settings, "edited": True})
    tab = visit(link(design.replace(origin=edited)))
    tab.type("Spacing (λ)", "0.7")
    tab.task("SSB")
    expect(tab.box("Scan angle (°)")).to_have_value("14.1")


def test_open_takes_every_kind_of_file(tab):
    samples = Path(__file__).parents[2] / "assets" / "samples"
    tab.upload("Open", samples / "beams.json")
    expect(tab.page.get_by_label("Beam or mask")).to_be_visible()
    assert tab.design().goals == tm.load_beams(samples / "beams.json")[1]

    table = b"a,b,t1,t2,t3\n0,0,0,1,2\n7,0,1,2,3\n0,7,2,3,0\n7,7,3,0,1"
    tab.upload("Open", {"name": "c.csv", "mimeType": "text/csv", "buffer": table})
    expect(tab.page.locator("#controls")).to_contain_text("column 'a' varies")
    tab.type("Column names", "x,y,t1,t2,t3")
    expect(tab.notices).to_contain_text("one was made for it")
    assert tab.design().array == tm.PlanarArray.lattice(2, 2)

    tab.upload("Open", samples.parents[1] / "tests/engine/io/inputs/azimuth-elevation.csv")
    tab.page.get_by_label("It faces").select_option("z")
    expect(tab.page.locator("#controls")).to_contain_text("The whole pattern is used")
    tab.click("Use this pattern")
    assert tab.design().element.kind == "sphere"

    tab.upload("Open", samples / "code-matrix.csv")
    expect(tab.metric("switches")).to_have_text("16")
