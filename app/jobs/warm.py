"""Compiling ahead of use, so that no drag ever waits for it."""

import threading

from tmcore.warmup import warm_analysis, warm_synthesis

from .pool import POOL

#: Set once this process has the optimisers' kernels, which tracking a jammer needs.
SYNTHESIS_READY = threading.Event()


def warm_up() -> None:
    """Drawing's kernels now. The optimisers' are slow to compile, so the workers do them."""
    print("TMA Lab: preparing the engine ...", flush=True)
    warm_analysis()
    POOL.start()
    threading.Thread(target=_load_synthesis, daemon=True).start()


def _load_synthesis() -> None:
    POOL.ready.wait()
    warm_synthesis()
    SYNTHESIS_READY.set()
    print("TMA Lab is ready.", flush=True)
