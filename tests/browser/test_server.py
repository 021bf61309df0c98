"""The line to the server, and serving a class. Everything here stays on loopback."""

import re
import select
import socket
import socketserver
import threading
import time
import urllib.request
from contextlib import suppress

import live
import oracle
import psutil
import pytest
from playwright.sync_api import expect


def is_running(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.mark.parametrize("reload", [False, True])
def test_a_stall_is_shown_and_its_edits_survive(visit, server, reload):
    tab = visit()
    left, _, y = tab.bar("4-1")
    process = psutil.Process(server.process.pid)
    process.suspend()
    try:
        # In one go, since the controls lock once the stall is noticed.
        tab.page.get_by_label("Element", exact=True).evaluate(
            """(menu, box) => {
                for (const [field, value] of [[menu, "cos^q"], [box, "0.6"]]) {
                    field.value = value
                    field.dispatchEvent(new Event("change"))
                }
            }""",
            tab.box("Spacing (λ)").element_handle(),
        )
        tab.page.mouse.move(left + 50, y)
        tab.page.mouse.down()
        tab.page.mouse.move(left + 200, y, steps=3)
        tab.page.mouse.up()
        expect(tab.page.get_by_test_id("connection")).to_be_visible()
        if reload:
            tab.page.goto("about:blank")
    finally:
        process.resume()
    if reload:
        tab.page.go_back()
    expect(tab.page.get_by_test_id("connection")).to_be_hidden()
    design = tab.design()
    assert (design.array.spacing, design.element.kind) == (pytest.approx(0.6), "cosine")
    assert design.pulses.start[3] > 0.2


@pytest.mark.parametrize("path", ["", "app", "tmlab"])
def test_every_path_leads_to_the_page_with_its_work(visit, path):
    assert visit(path + live.link(oracle.uniform(5))).design().elements == 5


def test_a_port_that_is_not_allowed_is_explained(browser, server):
    class Forwarder(socketserver.BaseRequestHandler):
        """A proxy that hides the name by which it was reached."""

        def handle(self):
            with socket.create_connection(("localhost", server.port)) as far, suppress(OSError):
                ends = {self.request: far, far: self.request}
                while data := (end := select.select(list(ends), [], [])[0][0]).recv(65536):
                    ends[end].sendall(re.sub(rb"\r\nHost: \S+", b"\r\nHost: localhost", data))

    with socketserver.ThreadingTCPServer(("127.0.0.1", 0), Forwarder) as other:
        threading.Thread(target=other.serve_forever, daemon=True).start()
        host, page = f"127.0.0.1:{other.server_address[1]}", browser.new_page()
        try:
            page.goto(f"http://{host}/")
            expect(page.get_by_text(f"--allow-websocket-origin {host}")).to_be_visible()
        finally:
            page.context.close()
            other.shutdown()


def test_a_classroom_keeps_a_link_through_its_login(browser, tmp_path):
    options = ("--classroom", "--prefix=lab", "--liveness", "--num-procs=2")
    health = tmp_path / "health"
    with live.Server(*options, TMLAB_WORKERS="1", TMLAB_HEALTH_FILE=str(health)) as own:
        page, asked = browser.new_page(), []
        page.on("request", lambda request: asked.append(request.url))

        def log_in(password):
            page.get_by_label("Your name").fill("student")
            page.get_by_label("Password").fill(password)
            page.keyboard.press("Enter")

        password = re.search(r"Password: (\w+)", own.log)[1]
        page.goto(own.url + "lab/tmlab" + live.link(oracle.chebyshev(8)))
        log_in("wrong")
        expect(page.get_by_role("alert")).to_contain_text("wrong")
        log_in(password)
        expect(page.get_by_test_id("metric-sbl1")).to_have_text("-12.9 dB")
        page.get_by_role("button", name="Optimise").click()
        expect(page.get_by_test_id("metric-sbl1")).to_have_text("-16.6 dB")
        page.context.clear_cookies()
        page.reload()
        log_in(password)
        page.get_by_role("button", name="Present").click()
        expect(page.locator("#invitation")).to_contain_text(f"localhost:{own.port}/lab/")
        expect(page.locator("#invitation svg")).to_be_visible()
        expect(page.get_by_test_id("metric-switches")).to_have_text("6")
        page.close()
        assert [url for url in asked if not url.startswith((own.url, "data:", "blob:"))] == []
        with urllib.request.urlopen(health.read_text()) as reply:
            assert reply.status == 200
        family = psutil.Process(own.process.pid).children(recursive=True)
    # Without an init process nothing reaps the orphans, so an ended one may stay a zombie.
    deadline = time.monotonic() + 100
    while any(map(is_running, family)):
        assert time.monotonic() < deadline
        time.sleep(0.1)
