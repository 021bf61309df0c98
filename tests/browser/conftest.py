import json
import os
import re
from pathlib import Path
from types import SimpleNamespace

import live
import pytest
from playwright.sync_api import expect

import tmcore as tm
from tmlab.course.making import course_html, lessons_in
from tmlab.lessons.recipe import build
from tmlab.page.navigation import GROUPS
from tmlab.state import share

expect.set_options(timeout=20_000)


class Tab:
    """One visitor's page, driven as a user would."""

    def __init__(self, page):
        self.page, self.faults = page, []
        page.on(
            "console", lambda message: message.type == "error" and self.faults.append(message.text)
        )
        page.on("pageerror", lambda error: self.faults.append(str(error)))
        page.on("request", self._note_request)

    def _note_request(self, request):
        if not request.url.startswith(("http://localhost:", "file:", "blob:", "data:")):
            self.faults.append(f"loaded from outside: {request.url}")

    def ready(self):
        live.wait_until_ready(self.page)
        return self

    def click(self, label, within="body"):
        self.page.locator(within).get_by_role("button", name=label, exact=True).click()

    def task(self, name):
        """Open a task by its group, and then by its own tab."""
        group = next(group for group, tasks in GROUPS.items() if name in tasks)
        if self.page.locator("html.in-step").count():
            self.click("Workbench")
        self.click(group, "nav")
        self.ready()
        if len(GROUPS[group]) > 1:
            self.click(name, "#controls")

    def lesson(self, title):
        self.task("Lessons")
        self.page.get_by_label("Lesson", exact=True).select_option(label=title)

    def touch(self, start, end=None, hold_ms=0):
        session = self.page.context.new_cdp_session(self.page)

        def send(kind, *points):
            touches = [{"x": x, "y": y} for x, y in points]
            session.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": touches})

        send("touchStart", start)
        self.page.wait_for_timeout(hold_ms)
        for share_of_way in (0.5, 1) if end else ():
            send("touchMove", [a + share_of_way * (b - a) for a, b in zip(start, end, strict=True)])
        send("touchEnd")

    def box(self, label):
        labelled = self.page.get_by_label(label, exact=True)
        return labelled.and_(self.page.locator("input, textarea")).locator("visible=true")

    def type(self, label, text):
        box = self.box(label)
        box.fill(text)
        box.press("Enter")

    def preset(self, title):
        self.page.get_by_label("Preset").select_option(label=title)

    def metric(self, name):
        return self.page.get_by_test_id(f"metric-{name}")

    def number(self, name):
        return float(re.match(r"-?[\d.]+", self.metric(name).inner_text())[0])

    @property
    def status(self):
        return self.page.get_by_test_id("run-status")

    @property
    def notices(self):
        return self.page.locator("#notices")

    def bar(self, name):
        """(left, right, middle height) of a pulse."""
        box = self.page.get_by_test_id(f"pulse-{name}").bounding_box()
        return box["x"], box["x"] + box["width"], box["y"] + box["height"] / 2

    def drag(self, start, end, release=True):
        self.page.mouse.move(*start)
        self.page.mouse.down()
        self.page.mouse.move(*end, steps=6)
        if release:
            self.page.mouse.up()

    def curve(self, name):
        """One of the engine's, as the patterns have it."""
        return self.page.wait_for_function(f"tmlab.feeds.curves.{name}").evaluate("(c) => [...c]")

    def on_plot(self, angle, level):
        place = self.page.wait_for_function(live.pattern_place_script(angle, level))
        return tuple(place.json_value())

    @property
    def zoom(self):
        return self.page.evaluate("tmlab.patterns.zoom.scale")

    def download(self, label):
        with self.page.expect_download() as started:
            self.click(label)
        return started.value.path().read_bytes()

    def upload(self, label, path):
        with self.page.expect_file_chooser() as chooser:
            self.click(label)
        chooser.value.set_files(path)

    def wait_until_saved(self):
        """Until the address has caught up with the design."""
        self.page.wait_for_function("location.hash")
        design = self.design()
        while share.unpack(self.page.evaluate("location.hash.slice(1)")).design != design:
            self.page.wait_for_timeout(50)

    def design(self):
        """The design, as Save gives it."""
        self.ready()
        return tm.read_design(self.download("Save")).design


@pytest.fixture(scope="package")
def browser():
    if live.find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(
            "no Chromium on the PATH or in $CHROMIUM"
        )
    with live.chromium() as launched:
        yield launched


@pytest.fixture(scope="package")
def server(browser):
    with live.Server(TMLAB_WORKERS="1") as running:
        yield running
        assert "Traceback" not in running.log, running.log


def solution(step):
    """What to type or paint, from the step's worked answer."""
    recipe, answer = step.answer.design, build(**step.answer.design)
    if step.fields:
        return {"settings": {name: (recipe | recipe.get("ssb", {}))[name] for name in step.fields}}
    if "code" in recipe:
        return {"state": tm.code_of(answer).matrix.ravel().tolist()}
    return {"start": answer.pulses.start.tolist(), "duration": answer.pulses.duration.tolist()}


@pytest.fixture(scope="package")
def course(tmp_path_factory):
    """Our lessons as a file, the script that takes them all, and what that should find."""
    lessons, said, path = lessons_in(None), [], tmp_path_factory.mktemp("course") / "course.html"
    path.write_bytes(course_html(lessons, said.append))
    script = Path(__file__).with_name("take_lessons.js").read_text()
    solutions = json.dumps({lesson.name: solution(lesson.steps[-1]) for lesson in lessons})
    scenes = sum(1 + bool(step.predict) for lesson in lessons for step in lesson.steps)
    all_taken = {"scenes": scenes, "faults": [], "isDone": True, "ticks": len(lessons)}
    taking = f"(\n{script})({solutions})"
    return SimpleNamespace(path=path, said=said, taking=taking, all_taken=all_taken)


@pytest.fixture
def visit(browser, server):
    """Opens tabs, and at the end checks that none logged an error or left this machine."""
    tabs = []

    def open_tab(
        address="", size=(1366, 768), url=server.url, newcomer=False, wait=True, **options
    ):
        """Unless a `newcomer`, one who has been before, reads every readout and wants no motion."""
        options = {"reduced_motion": "no-preference" if newcomer else "reduce", **options}
        context = browser.new_context(
            viewport=dict(zip(("width", "height"), size, strict=True)), **options
        )
        if not newcomer:
            context.add_init_script(
                "for (const name of location.port ? ['welcomed', 'all-readouts'] : [])"
                "  localStorage[`tmlab-${name}`] = true"
            )
        tabs.append(Tab(context.new_page()))
        tabs[-1].page.goto(url + address)
        return tabs[-1].ready() if wait else tabs[-1]

    yield open_tab
    for tab in tabs:
        tab.page.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def tab(visit):
    return visit()
