"""Changes to a running server, so that they hold under `panel serve app` as under `tmlab`."""

import gc
import os
import re
import signal
import threading
import time
from pathlib import Path
from typing import Any

import jinja2
from bokeh.server.tornado import BokehTornado
from panel.auth import BASIC_LOGIN_TEMPLATE, BasicLoginHandler
from tornado.process import task_id
from tornado.web import RedirectHandler

from .manual import ManualHandler

# The page is named after its folder: app in a checkout, and tmlab once installed.
_NAMES = ("/app", "/tmlab")
_WATCH_EVERY_S = 0.5


def add_routes() -> None:
    """Serve the manual, and let a link from either kind of install open on the other."""
    # Bokeh gives a hook no way to its web application.
    for server in (each for each in gc.get_objects() if issubclass(type(each), BokehTornado)):
        served = [name for name in _NAMES if name in server.app_paths]
        if not served:
            continue
        prefix, target = re.escape(server.prefix), server.prefix + served[0]
        routes: list[Any] = [(f"{prefix}/manual/(.*)", ManualHandler)]
        routes += [
            (f"{prefix}{other}/?", RedirectHandler, {"url": target, "permanent": False})
            for other in set(_NAMES) - set(served)
        ]
        server.add_handlers(".*", routes)


def use_own_login_page() -> None:
    """Panel's drops the work in the address, and loads a logo from the internet."""
    if BasicLoginHandler._login_template is BASIC_LOGIN_TEMPLATE:
        page = Path(__file__).with_name("login.html").read_text(encoding="utf-8")
        BasicLoginHandler._login_template = jinja2.Template(page)


def end_with_parent() -> None:
    """With --num-procs each server is a child, which would outlive a parent that is terminated."""
    parent = os.getppid()

    def watch() -> None:
        while os.getppid() == parent:
            time.sleep(_WATCH_EVERY_S)
        os.kill(os.getpid(), signal.SIGTERM)

    # In a container the parent may be process 1, and then nothing outlives it.
    if task_id() is not None and parent != 1:
        threading.Thread(target=watch, daemon=True).start()
