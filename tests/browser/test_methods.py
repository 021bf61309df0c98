import re
from contextlib import suppress
from pathlib import Path

import numpy as np
import oracle
import pytest
from live import figure_view, link, point_on
from playwright.sync_api import Error as PlaywrightError
from playwright.sync_api import expect

import tmcore as tm

SAMPLES = Path(__file__).parents[2] / "assets" / "samples"


def test_one_button_beats_the_paper(tab):
    tab.click("Optimise")
    expect(tab.status).to_have_text("Done")
    assert tab.number("sbl1") < -19.5
    expect(tab.page.get_by_role("button", name="Orders")).to_have_attribute("aria-current", "true")
    result = tab.page.locator("#run")
    assert result.bounding_box()["height"] < 40
    result.get_by_text("Sidebands -19.").click()
    expect(result.get_by_text("Parseval floor")).to_be_visible()
    tab.click("Close the result")
    expect(result).to_be_hidden()
    tab.click("Cost")
    assert tab.download("CSV").startswith(b"run,iteration")


def test_stop_keeps_the_best_and_other_visitors_queue_but_see_nothing_of_it(tab, visit):
    other = visit()
    tab.task("Suppress")
    tab.click("▸ Advanced")
    tab.type("Restarts", "10000")
    tab.click("Optimise")
    expect(tab.metric("sbl1")).to_contain_text("-19.")
    other.click("Optimise")
    expect(other.status).to_contain_text("number 1 in the queue")
    expect(other.metric("sbl1")).to_have_text("-12.4 dB")
    tab.click("Stop")
    expect(tab.status).to_have_text("Stopped")
    assert tab.number("sbl1") < -19.5
    expect(other.status).to_have_text("Done")
    tab.click("Undo")
    expect(tab.metric("sbl1")).to_have_text("-12.4 dB")


def test_a_closed_tab_frees_its_worker(tab, visit):
    other = visit()
    tab.task("Suppress")
    tab.click("Joint")
    tab.click("▸ Advanced")
    tab.type("Restarts", "10000")
    tab.click("Optimise")
    expect(tab.status).to_contain_text("%")
    tab.page.close()
    other.click("Optimise")
    expect(other.status).to_have_text("Done")


def test_a_race_and_a_sweep_whose_points_load(visit):
    tab = visit(link(oracle.chebyshev(8), task="Suppress"))
    tab.click("▸ Advanced")
    tab.click("Compare the solvers")
    expect(tab.status).to_have_text("Done")
    for solver in ("auto", "pso", "de"):
        expect(tab.page.locator("#details").get_by_text(solver, exact=True)).to_be_visible()
    tab.click("Joint")
    tab.type("Beamwidth (°)", "19")
    tab.click("▸ Trade-off sweep")
    tab.type("Points", "2")
    tab.click("Sweep")
    expect(tab.page.get_by_text("Click a point")).to_be_visible()
    (point,) = tm.tradeoff(oracle.chebyshev(8), "sll_db", [-20], hpbw_deg=19, harmonics="all")
    chart = figure_view("model.left[0].axis_label === 'Loss (%)'")
    # The chart takes a click only once it has been laid out, and nothing tells when that is.
    while tab.metric("sll").inner_text() != "-20.0 dB":
        with suppress(PlaywrightError):
            tab.page.mouse.click(*point_on(tab.page, -20, point.loss_percent, chart))
        tab.page.wait_for_timeout(600)
    assert tab.design().goals.sll_db == -20


def test_steering_and_reception(tab):
    tab.preset("8 elements, sideband at 20°")
    expect(tab.metric("sbl1")).to_have_text("-2.1 dB")
    tab.page.get_by_title("Where harmonic +1 points").get_by_role("slider").press("ArrowRight")
    expect(tab.page.locator("#controls")).to_contain_text("points at -20.5°")
    tab.task("Receive")
    tab.type("Bits a point", "4000")
    tab.click("Simulate")
    expect(tab.page.get_by_text("4,000 bits each")).to_be_visible()
    for chart in ("Symbols", "Spectrum"):
        tab.click(chart)
        expect(tab.page.get_by_text("4,000 bits each")).to_be_hidden()
        expect(tab.page.locator("#details .bk-Figure").first).to_be_visible()


def test_beams_meet_their_masks(tab):
    tab.task("Beams")
    tab.page.get_by_label("Beam or mask").select_option(
        label="Sum on the carrier, difference on h = 1"
    )
    expect(tab.page.get_by_label("Shape")).to_be_visible()
    tab.click("Optimise")
    expect(tab.status).to_have_text("Done", timeout=60_000)
    assert tab.number("useful") >= 88
    expect(tab.page.locator("#run .unmet")).to_have_count(0)
    tab.page.get_by_test_id("power--1").click()
    expect(tab.page.get_by_test_id("power--1")).to_have_attribute("aria-pressed", "false")
    assert tab.number("useful") < 88


def test_a_jammer_is_added_dragged_tracked_and_removed(visit):
    tab = visit(link(oracle.uniform(20), task="Null"))
    jammers = tab.page.get_by_label("Jammers (angle:dB, ...)")
    tab.page.mouse.dblclick(*tab.on_plot(30, -8))
    expect(tab.metric("sinr")).to_be_visible()
    assert tab.design().pulses == oracle.uniform(20).pulses
    tab.drag(tab.on_plot(30, -8), tab.on_plot(55, -8))
    design = tab.design()
    assert design.scenario.jammers[0].angle_deg == pytest.approx(55, abs=1)
    assert tm.null_depths_db(design)[0] < -100
    tab.drag(tab.on_plot(55, -8), tab.on_plot(2, -8))
    expect(tab.page.locator("#controls")).to_contain_text("inside the main beam")
    tab.page.mouse.dblclick(*tab.on_plot(2, -8))
    expect(jammers).to_have_value("")


def test_blind_nulling_learns_and_then_follows(visit):
    tab = visit(link(oracle.uniform(20, scenario=oracle.jammed((38, 30))), task="Null"))
    tab.click("Blind")
    tab.click("Null the jammers")
    expect(tab.page.locator("#run")).to_contain_text("A particle swarm", timeout=90_000)
    assert tab.number("sinr") > 40
    expect(tab.page.locator(".jammer")).to_have_attribute("data-unknown", "true")
    tab.drag(tab.on_plot(38, -8), tab.on_plot(44, -8))
    expect(tab.page.locator("#run")).to_contain_text("followed the jamming", timeout=90_000)
    assert tm.sinr_db(tab.design()) > 40


def test_a_question_comes_with_a_preview_and_its_choices(tab):
    table = b"Element,Position,Duty\n1,0,0.4\n2,62.5,1\n3,125,0.4"
    tab.upload("Open", {"name": "mm.csv", "mimeType": "text/csv", "buffer": table})
    expect(tab.page.get_by_role("cell", name="62.5")).to_be_visible()
    tab.page.get_by_label("Length unit").select_option("mm")
    tab.type("Carrier (GHz)", "2.4")
    expect(tab.metric("switches")).to_contain_text("2")
    assert tab.design().array.aperture == pytest.approx(1, abs=0.01)
    tab.upload("Open", {"name": "next.csv", "mimeType": "text/csv", "buffer": table + b"\n4,200,1"})
    expect(tab.page.locator("#controls")).to_contain_text("next.csv: column 'Position' has no unit")


def test_single_sideband_by_inverse_design(visit):
    tab = visit(link(oracle.uniform(16, modulation_hz=1e6), task="SSB"))
    tab.click("Find rise time")
    expect(tab.page.locator("#controls")).to_contain_text("137.5 ns")
    tab.click("Rise")
    tab.page.get_by_label("Quadrature branch").uncheck()
    expect(tab.metric("sbl1")).to_have_text("0.0 dB")
    tab.click("Find rise time")
    expect(tab.notices).to_contain_text("No rise time")


def test_hardware_costs_and_tolerances(tab):
    tab.task("Hardware")
    tab.click("Round to the clock")
    expect(tab.page.get_by_test_id("change-sll")).to_have_text("+1.0")
    tab.click("Tolerances")
    tab.click("Run the study")
    expect(tab.page.locator("#controls")).to_contain_text("1,000 trials")
    expect(tab.page.locator(".band").first).to_be_visible()


def test_real_switches_show_and_the_editor_keeps_to_their_clock(tab):
    chip = tab.page.get_by_test_id("hardware")
    expect(chip).to_be_hidden()
    tab.task("Hardware")
    tab.type("Ticks a period", "20")
    tab.type("Least pulse (ticks)", "3")
    expect(chip).to_contain_text("edges off the clock")
    tab.click("Round to the clock")
    tab.click("Switches")
    tab.type("Isolation (dB)", "20")
    expect(chip).to_have_text("Hardware: 20 ticks, pulses of 3 ticks or more, 20 dB isolation×")
    before = tab.design()
    assert max(np.abs(np.subtract(tab.curve("g5_0"), tab.curve("h0")))) > 3
    left, right, y = tab.bar("3-1")
    tab.drag((right - 1, y), (left + 0.2 * (right - left), y))
    left, right, y = tab.bar("4-1")
    tab.drag(((left + right) / 2, y), ((left + right) / 2 + 67, y))
    after = tab.design()
    assert after.pulses.duration[2] < before.pulses.duration[2]
    assert after.pulses.start[3] != before.pulses.start[3]
    assert oracle.can_run(after)
    chip.get_by_title("Go back to ideal hardware.").click()
    expect(chip).to_be_hidden()


def test_from_a_users_files_to_a_controller(tab):
    tab.upload("Open", SAMPLES / "timing.xlsx")
    expect(tab.notices).to_contain_text("Opened 8 elements")
    tab.task("Files")
    tab.page.get_by_label("Or paste a table").fill("Duty (%)\n50\n100\n50")
    tab.click("Read the pasted table")
    expect(tab.notices).to_contain_text("Opened 3 elements")
    tab.click("Element", "#controls")
    tab.upload("Open an element pattern", SAMPLES / "element-cst.txt")
    expect(tab.page.locator("#controls")).to_contain_text("One cut stands for the whole sphere")
    tab.click("Use this pattern")
    tab.click("Export")
    title = "<img src=x onerror=alert(1)>"
    tab.type("Design's title", title)
    tab.page.get_by_label("Export").select_option(label="Switch schedule (Verilog)")
    expect(tab.page.get_by_label("Name in the code")).to_be_visible()
    assert b"endmodule" in tab.download("Download")
    design = tab.design()
    assert (design.title, design.element.kind, design.pulses.duration.tolist()) == (
        title,
        "table",
        [0.5, 1, 0.5],
    )


def test_a_bad_file_is_named_as_text_and_changes_nothing(tab):
    tab.upload(
        "Open",
        {
            "name": "<img src=x>.csv",
            "mimeType": "text/csv",
            "buffer": b"duration\n0.5\n<b>oops</b>\n",
        },
    )
    for place in (tab.notices, tab.page.locator("#controls")):
        expect(place).to_contain_text("<img src=x>.csv")
        expect(place).to_contain_text("<b>oops</b>")
    tab.upload("Open", {"name": "big.csv", "mimeType": "text/csv", "buffer": b"0" * 20_000_001})
    expect(tab.notices).to_contain_text("20 MB")
    expect(tab.metric("sbl1")).to_have_text("-12.4 dB")


def test_a_dragged_transmitter_is_found_and_so_is_its_recording(tab, tmp_path):
    page, bearing = tab.page, tab.page.get_by_test_id("bearing")
    tab.preset("A ring of 8, switched in turn")
    expect(bearing).to_contain_text("it finds φ")
    box = tab.ready().page.get_by_test_id("dial").bounding_box()
    x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
    tab.drag((x + 30, y), (x - 90, y - 90))
    expect(bearing).to_contain_text(re.compile(r"φ = 1[34]\d\.\d° ± [12]\.\d°"))
    phi = float(tab.ready().box("at φ (°)").input_value())
    (path := tmp_path / "mine.sigmf").write_bytes(tab.download("Record the probe"))
    tab.upload("Open a recording", path)
    expect(tab.status).to_contain_text("Done", timeout=60_000)
    cell = page.locator("#controls td").first.inner_text()
    assert float(re.findall(r"[\d.]+", cell)[-1]) == pytest.approx(phi, abs=0.5)


def test_a_constellation_falls_apart_away_from_its_user(visit):
    design = tm.scramble(oracle.uniform(16), 20).design
    tab = visit(link(design, task="Receive"))
    tab.click("Scramble")
    tab.ready().type("Probe (°)", "20")
    verdicts = tab.page.get_by_test_id(re.compile("listener-"))
    expect(verdicts).to_have_text(["Decodes"] * 3)
    tab.drag(tab.on_plot(20, -55), tab.on_plot(26, -55))
    expect(verdicts).to_have_text([re.compile("wrong"), re.compile("wrong"), "Decodes"])
    tab.click("Permute")
    expect(verdicts).to_have_text([re.compile("wrong")] * 3)
