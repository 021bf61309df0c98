import os
import re

import live
import pytest
from playwright.sync_api import expect

import tmcore as tm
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
        if not request.url.startswith(("http://localhost:", "blob:", "data:")):
            self.faults.append(f"loaded from outside: {request.url}")

    def ready(self):
        live.wait_until_ready(self.page)
        return self

    def click(self, label, within="body"):
        self.page.locator(within).get_by_role("button", name=label, exact=True).click()

    def box(self, label):
        """The field with this label, or the box beside the slider that has it."""
        page, name = self.page, re.compile(f"^{re.escape(label)}: ?$")
        beside = page.locator(".bk-slider-title").filter(has_text=name)
        row = page.locator(".bk-Row").filter(has=beside).last
        labelled = page.get_by_label(label, exact=True).and_(page.locator("input, textarea"))
        return labelled.or_(row.locator("input")).locator("visible=true")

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

    def plot(self, script):
        """Evaluate `script` with `view` and `plot` standing for the pattern plot."""
        return self.page.evaluate(f"((view, plot = view.model) => {script})({live.PATTERNS})")

    def curve(self, name):
        return self.plot(
            f"[...plot.renderers.find((r) => r.name === '{name}').data_source.data.{name}]"
        )

    def on_plot(self, angle, level):
        return live.point_on(self.page, angle, level)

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


@pytest.fixture
def visit(browser, server):
    """Opens tabs, and at the end checks that none logged an error or left this machine."""
    tabs = []

    def open_tab(address="", size=(1366, 768), url=server.url, **options):
        context = browser.new_context(
            viewport=dict(zip(("width", "height"), size, strict=True)), **options
        )
        tabs.append(Tab(context.new_page()))
        tabs[-1].page.goto(url + address)
        return tabs[-1].ready()

    yield open_tab
    for tab in tabs:
        tab.page.context.close()
    assert [fault for tab in tabs for fault in tab.faults] == []


@pytest.fixture
def tab(visit):
    return visit()
