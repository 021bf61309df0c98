"""Compiling ahead of use, in the order of need, while the page is already being served."""

import threading

from tmcore import warmup

from .pool import POOL

#: Set while this process is without the kernels that any view needs.
AWAITING_DRAWING = threading.Event()
#: Set once it has the optimisers' kernels, which tracking a jammer needs.
SYNTHESIS_READY = threading.Event()


def warm_up() -> None:
    AWAITING_DRAWING.set()
    POOL.may_run.clear()
    POOL.start()
    threading.Thread(target=_load, args=(warmup.first_helper(),), daemon=True).start()


def _load(helper: warmup.Helper) -> None:
    try:
        if is_first_start := warmup.is_cold("lobes"):
            print("TMA Lab: compiling the engine (once only) ...", flush=True)
        for load in (warmup.warm_power, warmup.warm_lobes):
            if is_first_start:
                helper.wait_for_next()
            load()
    finally:
        AWAITING_DRAWING.clear()
        helper.wait()
        POOL.may_run.set()
    POOL.ready.wait()
    if warmup.is_cold("rest"):
        warmup.Helper("rest").wait()
    warmup.warm_rest()
    SYNTHESIS_READY.set()
    failure = "TMA Lab is serving, but cannot optimise: its worker did not start (see above)."
    print(failure if POOL.has_failed else "TMA Lab is ready.", flush=True)
