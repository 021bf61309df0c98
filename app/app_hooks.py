"""What the server does before its first visitor."""

import gc
from typing import Any

from .jobs.warm import warm_up


def on_server_loaded(server_context: Any) -> None:
    warm_up()
    from . import workbench  # noqa: F401  (loads Panel's and HoloViews' plotting code)

    # What is loaded by now stays, so the collector need not pause everyone to go through it.
    gc.collect()
    gc.freeze()
