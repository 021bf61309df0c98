import embedded
import nec
import numpy as np
import oracle
import pytest
from live import link
from playwright.sync_api import expect

import tmcore as tm


def test_dipoles_show_their_cost_their_s_matrix_and_each_own_pattern(visit):
    tab = visit(link(tm.preset("shifted-16")))
    tab.task("Antennas")
    tab.click("Dipoles")
    tab.page.get_by_label("A switch that is off is").select_option(label="Short")
    expect(tab.metric("sll")).to_have_text("-26.4 dB")
    expect(tab.page.get_by_test_id("antennas")).to_contain_text("0.25 λ over ground")
    expect(tab.page.locator("#details .bk-Figure")).to_have_count(2)
    assert max(tab.curve("g5_0")[:200]) == pytest.approx(-30, abs=0.05)
    left, right, y = tab.bar("1-1")
    tab.page.mouse.move((left + right) / 2, y)
    expect(tab.page.get_by_test_id("own-pattern")).to_have_text("Element 1 alone")
    tab.click("Ideal")
    expect(tab.metric("sll")).to_have_text("-30.0 dB")


@nec.needed
def test_files_dropped_together_with_a_question_and_then_a_measured_pattern(visit, tmp_path):
    array = tm.LinearArray.uniform(4, 0.7)
    files = nec.as_files(*nec.Dipoles(array).embedded())
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    tab = visit(link(oracle.chebyshev(4), task="Antennas"))
    tab.click("Files", "#controls")
    tab.upload("Open the files", [tmp_path / name for name in files])
    expect(tab.page.locator("#controls")).to_contain_text("no port lies at element")
    tab.page.get_by_label("Take the layout from the files").check()
    expect(tab.page.get_by_test_id("antennas")).to_contain_text("4 embedded patterns and S")
    design = tab.design()
    assert design.array.x == pytest.approx(array.x, abs=1e-4)

    angles = np.arange(-70, 71, 2)
    rows = np.column_stack([angles, tm.pattern_db(design, 1, angles)[0] - 20])
    np.savetxt(tmp_path / "m.csv", rows, delimiter=",", header="angle,level (dB)", comments="")
    tab.upload("Open a measured pattern", tmp_path / "m.csv")
    tab.type("Its harmonic", "1")
    expect(tab.page.locator("#controls")).to_contain_text("moved by +20.00 dB")
    tab.wait_until_saved()
    tab.page.wait_for_timeout(600)
    tab.page.reload()
    expect(tab.ready().page.locator("#controls")).to_contain_text("moved by +20.00 dB")
    assert tab.design() == design


def test_antennas_too_large_for_a_link_survive_a_reload_and_are_missed_elsewhere(visit, tmp_path):
    design = oracle.chebyshev(8, antennas=embedded.unequal(8))
    tm.save(design, tmp_path / "large.json")
    tab = visit()
    tab.upload("Open", tmp_path / "large.json")
    expect(tab.notices).to_contain_text("too large for a link")
    tab.page.wait_for_function("location.hash.includes('~')")
    address = tab.page.evaluate("location.hash")
    tab.page.reload()
    assert tab.design() == design
    expect(visit(address).notices).to_contain_text("this browser does not have them")
