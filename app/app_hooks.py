"""What the server does before its first visitor."""

from typing import Any

from tmcore.warmup import warm_analysis, warm_synthesis

from .jobs.pool import POOL


def on_server_loaded(server_context: Any) -> None:
    """Compile first, so that no drag waits for it, and so that the workers find the cache full."""
    print("TMA Lab: preparing the engine (about a minute the first time) ...", flush=True)
    warm_analysis()
    warm_synthesis()
    POOL.start()
    from . import workbench  # noqa: F401  (loads Panel's and HoloViews' plotting code)

    print("TMA Lab is ready.", flush=True)
