"""Safari's engine and Firefox, from Debian's packages, which Playwright cannot drive.

Both take the same WebDriver commands: WebKit over HTTP, and Firefox over its Marionette socket.
"""

import json
import os
import signal
import socket
import subprocess
import time
import urllib.error
import urllib.request
from contextlib import contextmanager, suppress
from pathlib import Path

PROGRAMS = {"webkit": "WebKitWebDriver", "firefox": "firefox-esr"}
_PATHS = {"Navigate": "url", "ExecuteScript": "execute/sync", "PerformActions": "actions"}
# A proxy that is not there keeps Firefox from reaching out. Loopback never goes through one.
_FIREFOX = {"network.proxy.type": 1, "network.trr.mode": 5, "network.dns.disablePrefetch": True}
_FIREFOX |= {
    "network.captive-portal-service.enabled": False,
    "network.proxy.failover_direct": False,
}
_FIREFOX |= {"network.connectivity-service.enabled": False, "network.proxy.allow_bypass": False}


def eventually(attempt, seconds=40):
    deadline = time.monotonic() + seconds
    while True:
        with suppress(ConnectionError, urllib.error.URLError):
            if found := attempt():
                return found
        assert time.monotonic() < deadline, "it did not happen in time"
        time.sleep(0.1)


@contextmanager
def _free_port(held=False):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
        if not held:
            probe.close()
        yield port


@contextmanager
def _running(command, home):
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = {**os.environ, "HOME": str(home)}
    process = subprocess.Popen(command, env=environment, start_new_session=True, **quiet)
    try:
        yield
    finally:
        os.killpg(process.pid, signal.SIGTERM)
        process.wait()


@contextmanager
def webkit(home):
    """Gives `command(name, **parameters)`."""
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def post(path, data):
        request = urllib.request.Request(
            f"http://127.0.0.1:{port}/{path}", json.dumps(data).encode()
        )
        try:
            return json.load(direct.open(request, timeout=60))["value"]
        except urllib.error.HTTPError as error:
            raise AssertionError(error.read().decode()) from None

    binary = next(Path("/usr/lib").glob("*/webkit2gtk-*/MiniBrowser"))
    wanted = {"webkitgtk:browserOptions": {"binary": str(binary), "args": ["--automation"]}}
    screen = ["xvfb-run", "-a", "-s", "-screen 0 1400x900x24", "dbus-run-session"]
    with _free_port() as port, _running([*screen, PROGRAMS["webkit"], f"--port={port}"], home):
        opened = eventually(lambda: post("session", {"capabilities": {"alwaysMatch": wanted}}))
        session = f"session/{opened['sessionId']}"
        post(f"{session}/window/rect", {"width": 1366, "height": 860})
        yield lambda name, **parameters: post(f"{session}/{_PATHS[name]}", parameters)


@contextmanager
def firefox(home):
    """Gives `command(name, **parameters)`."""

    def receive():
        size = b"".join(iter(lambda: stream.read(1) or b":", b":"))
        return json.loads(stream.read(int(size)))

    def command(name, **parameters):
        if name == "ExecuteScript":
            parameters["sandbox"] = None
        body = json.dumps([0, 1, f"WebDriver:{name}", parameters]).encode()
        connection.sendall(b"%d:%s" % (len(body), body))
        _, _, error, result = receive()
        assert error is None, error
        return (result or {}).get("value")

    with _free_port() as port, _free_port(held=True) as closed:
        preferences = {**_FIREFOX, "marionette.port": port}
        for scheme in ("http", "ssl"):
            preferences[f"network.proxy.{scheme}"] = "127.0.0.1"
            preferences[f"network.proxy.{scheme}_port"] = closed
        lines = (f'user_pref("{key}", {json.dumps(value)});' for key, value in preferences.items())
        (home / "user.js").write_text("\n".join(lines))
        options = ["--headless", "--marionette", "--width=1366", "--height=860", "--profile", home]
        with _running([PROGRAMS["firefox"], *options], home):
            connection = eventually(lambda: socket.create_connection(("127.0.0.1", port), 60))
            with connection, connection.makefile("rb") as stream:
                receive()
                command("NewSession")
                yield command
