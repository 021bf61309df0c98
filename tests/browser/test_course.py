"""The course file, a homework and an interactive figure, from disk and with no server."""

import csv
import re
from pathlib import Path

import numpy as np
import planar_oracle as plane
import pytest
from axe import violations
from live import link
from playwright.sync_api import expect

import tmcore as tm
from tmlab.course import commands

HOMEWORK = Path(__file__).parents[2] / "assets" / "samples" / "homework"


def test_every_lesson_is_taken_and_remembered(visit, course):
    assert (course.said, course.path.stat().st_size < 1_500_000) == ([], True)
    tab = visit(url=course.path.as_uri(), offline=True)
    assert violations(tab.page) == []
    tab.page.evaluate(course.taking)
    assert tab.page.evaluate("taken") == course.all_taken
    tab.page.reload()
    menu = tab.ready().page.get_by_label("Lesson", exact=True)
    menu.select_option(label="5. Nulling a jammer ✓")
    for _ in range(2):
        tab.ready().click("Next")
    tab.drag(tab.ready().on_plot(40, -8), tab.on_plot(-25, -8))
    expect(tab.page.get_by_role("slider", name="Jammer 1")).to_have_attribute(
        "aria-valuenow", "-25"
    )
    expect(tab.metric("sinr")).to_have_text(re.compile(r"^5\d"))
    for _ in range(4):
        tab.ready().click("Next")
    expect(tab.page.get_by_test_id("solved")).to_be_visible()


def test_the_free_array_on_a_phone_in_a_frame_that_may_store_nothing(visit, course):
    holder = course.path.with_name("holder.html")
    frame = f'<iframe sandbox="allow-scripts" src="{course.path.name}#workbench" style="{{}}">'
    holder.write_text(
        frame.format("position: fixed; inset: 0; width: 100%; height: 100%; border: 0")
    )
    page = visit(url=holder.as_uri(), size=(390, 844), wait=False).page.frame_locator("iframe")
    expect(page.get_by_test_id("metric-sbl1")).to_have_text("-12.4 dB")
    page.get_by_role("button", name="Optimise").click()
    expect(page.get_by_test_id("metric-sbl1")).to_contain_text("-19.")
    page.get_by_test_id("field-spacing").fill("0.9")
    page.get_by_test_id("field-spacing").press("Enter")
    loss = tm.analyze(tm.apply_taper(tm.Design(tm.LinearArray.uniform(16, 0.9)))).loss_percent
    expect(page.get_by_test_id("metric-loss")).to_have_text(f"{loss:.1f}%")
    page.get_by_role("button", name="Learn").click()
    page.get_by_role("button", name="Start: Why").click()
    expect(page.get_by_text("Step 1 of 6")).to_be_in_viewport()


def test_a_figure_is_exported_edited_and_handed_on(visit, server, tmp_path):
    design = tm.steer(plane.square(3, element=tm.ElementPattern("patch")), 20, phi_deg=30)
    tab = visit(link(design.replace(title="</script><b>"), task="Files", detail="u-v"))
    tab.click("Export")
    tab.page.get_by_label("Export", exact=True).select_option(label="Interactive figure (HTML)")
    tab.page.get_by_role("checkbox", name="The lower view").check()
    (tmp_path / "a.html").write_bytes(tab.ready().download("Download"))
    assert b"[[steps]]" in tab.download("Save as a lesson step")

    figure = visit(url=(tmp_path / "a.html").as_uri())
    expect(figure.page.get_by_role("heading", level=1)).to_have_text("</script><b>")
    expect(figure.page.locator("#picture")).to_be_hidden()
    figure.page.get_by_test_id("pulse-5-1").click()
    figure.type("on for", "0.3")
    figure.page.get_by_test_id("map-1").click(position={"x": 30, "y": 30})
    figure.click("Full workbench")
    address = figure.page.get_by_role("link", name="Open this design").get_attribute("href")
    handed = visit("#" + address.partition("#")[2]).design()
    assert handed == tm.read_design(figure.download("Download the design")).design
    assert handed.pulses.duration[4] == pytest.approx(0.3)
    assert figure.number("loss") == pytest.approx(tm.analyze(handed).loss_percent, abs=0.06)
    level = figure.page.evaluate("tmlab.live.fields.levelAt(1, 33)")
    assert level == pytest.approx(tm.pattern_db(handed, 1, [33], 135)[0, 0], abs=0.05)


def test_three_students_do_a_homework_and_it_is_marked(visit, tmp_path):
    path, table = tmp_path / "homework.html", tmp_path / "marks.csv"
    assert commands.run(["course", str(HOMEWORK), "--homework", "-o", str(path)]) == 0
    tab, angles = visit(url=path.as_uri(), wait=False), set()
    # On one machine, so that none may find another's work.
    for student, vote, error in (
        ("s101", "Nothing", 0),
        ("s203", "It turns", 0),
        ("Zoë", "Nothing", 9),
    ):
        tab.type("Your name or student number", student)
        tab.ready().click(vote)
        angle = float(re.search(r"at (\d+)°", tab.page.locator(".ask").inner_text())[1])
        angles.add(angle)
        delay = 0.5 * np.sin(np.radians(angle + error))
        tab.page.locator(".ask input").fill(f"{delay:.3f}")
        tab.click("Next")
        tab.page.get_by_label("In a few words").fill(f"Because of <b>{student}</b>")
        for element in (2, 3, 4):
            tab.ready().page.get_by_test_id(f"pulse-{element}-1").click()
            tab.type("starts at", f"{(element - 1) * delay % 1:.3f}")
        expect(tab.page.get_by_test_id("solved")).to_have_count(int(not error))
        # A solution is not lost by playing on.
        tab.type("starts at", "0.01")
        tab.click("Hand in")
        verdict = "step 2 is not solved" if error else "every challenge is solved"
        expect(tab.page.get_by_text(verdict)).to_be_visible()
        assert violations(tab.page) == []
        (tmp_path / f"{student}.json").write_bytes(tab.download("Save my hand-in"))
        with tab.page.expect_navigation():
            tab.click("Change the name")
    assert len(angles) > 1
    hand_ins = map(str, tmp_path.glob("*.json"))
    assert commands.run(["mark", *hand_ins, "--lessons", str(HOMEWORK), "-o", str(table)]) == 0
    rows = csv.DictReader(table.read_text(encoding="utf-8-sig").splitlines())
    found = [(row["student"], row["points"], row["notes"]) for row in rows]
    assert found == [("s101", "2", ""), ("s203", "2", ""), ("Zoë", "0", "")]
    tab.page.goto(table.with_suffix(".html").as_uri())
    expect(tab.page.get_by_text("Because of <b>Zoë</b>")).to_be_visible()
    expect(tab.page.get_by_role("img")).to_have_count(3)
