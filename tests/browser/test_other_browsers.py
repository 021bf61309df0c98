"""In Safari's engine and in Firefox: the course file, and one short tour of the served page."""

import os
import shutil

import other_browsers
import pytest
from other_browsers import eventually

# Every element, those in shadow roots too; and the middle of one.
HELPERS = """
const within = (root) => [...root.querySelectorAll("*")]
    .flatMap((node) => [node, ...(node.shadowRoot ? within(node.shadowRoot) : [])])
const all = (selector) => within(document).filter((node) => node.matches(selector))
const shown = (selector) => all(selector).filter((node) => node.getBoundingClientRect().width)
const button = (label) => shown("button").find((node) => node.textContent.trim() === label)
const byId = (id) => all(`[data-testid=${id}]`)[0]
const middle = (node) => {
    const box = node?.getBoundingClientRect()
    return box && [box.x + box.width / 2, box.y + box.height / 2].map(Math.round)
}
"""
WATCH = """(window.faults = []), addEventListener("error", (event) => faults.push(event.message)),
    addEventListener("unhandledrejection", (event) => faults.push(String(event.reason))), true"""
CURVES = 'all("#pattern canvas").map((canvas) => canvas.toDataURL()).join()'
SIDEBAND = 'parseFloat(byId("metric-sbl1")?.textContent.replace("−", "-"))'


class Tour:
    def __init__(self, command):
        self.command = command

    def value(self, expression):
        return self.command("ExecuteScript", script=f"{HELPERS}; return ({expression})", args=[])

    def until(self, expression):
        return eventually(lambda: self.value(expression))

    def pointer(self, *steps):
        actions = [
            {"type": step, "button": 0}
            if isinstance(step, str)
            else {"type": "pointerMove", "x": step[0], "y": step[1], "duration": 30}
            for step in steps
        ]
        self.command("PerformActions", actions=[{"type": "pointer", "id": "m", "actions": actions}])

    def click(self, label):
        self.until(f"tmlab.isIdle() && button({label!r})?.disabled === false")
        self.pointer(self.value(f"middle(button({label!r}))"), "pointerDown", "pointerUp")


@pytest.fixture(params=other_browsers.PROGRAMS)
def tour(request, tmp_path):
    if not shutil.which(program := other_browsers.PROGRAMS[request.param]):
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"{program} is not installed")
    with getattr(other_browsers, request.param)(tmp_path) as command:
        yield Tour(command)


def test_every_lesson_of_the_course_file_from_disk(tour, course):
    tour.command("Navigate", url=course.path.as_uri())
    tour.until("window.tmlab?.isIdle()")
    tour.value(f"void {course.taking}")
    eventually(lambda: tour.value("taken.isDone"), seconds=200)
    assert tour.value("taken") == course.all_taken
    tour.command("Navigate", url=f"{course.path.as_uri()}#workbench")
    tour.until(f"{SIDEBAND} === -12.4")
    x, y = tour.value("middle(byId('pulse-4-1'))")
    tour.pointer((x, y), "pointerDown", (x + 30, y), (x + 80, y), "pointerUp")
    tour.until(f"{SIDEBAND} < -13")


def test_the_tour(tour, server):
    tour.command("Navigate", url=server.url)
    tour.until(f"window.tmlab?.isIdle() && byId('pulse-4-1') && {SIDEBAND} < 0")
    tour.value(WATCH)
    tour.value(f"(window.curves = {CURVES}).length")
    before, (x, y) = tour.value(SIDEBAND), tour.value("middle(byId('pulse-4-1'))")
    tour.pointer((x, y), "pointerDown", (x + 30, y), (x + 80, y))
    tour.until(f"{CURVES} !== curves")
    tour.pointer((x + 90, y + 60), "pointerUp")
    tour.until(f"{SIDEBAND} !== {before}")
    assert tour.value("String(getSelection())") == ""

    tour.click("Undo")
    tour.until(f"{SIDEBAND} === {before} && {CURVES} === curves")
    tour.click("Optimise")
    tour.until(f"{SIDEBAND} < -19 && !button('Stop')")
    tour.click("Share")
    tour.until("document.getElementById('notices').textContent.includes('The link is copied')")

    tour.click("Learn")
    tour.click("Start: Why switching makes sidebands")
    tour.click("Next")
    tour.until("shown('.place').some((node) => node.textContent.includes('Step 2'))")
    assert tour.value("faults") == []
