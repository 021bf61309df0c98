"""A worker process: it runs one pickled call at a time, and ends when the server does.

Runs are processes, not threads, so that none can hold the server's GIL, and any can be killed.
"""

import os
import pickle
import queue
import signal
import sys
import threading
import traceback
from typing import Any


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(15)  # a drag comes before a run
    orders, replies = sys.stdin.buffer, sys.stdout.buffer
    sys.stdout = sys.stderr
    calls: queue.Queue[tuple[Any, threading.Event]] = queue.Queue()

    def reply(kind: str, value: Any = None) -> None:
        replies.write(pickle.dumps((kind, value)))
        replies.flush()

    def listen() -> None:
        cancel = threading.Event()
        try:
            while True:
                if (call := pickle.load(orders)) is None:
                    cancel.set()
                else:
                    cancel = threading.Event()
                    calls.put((call, cancel))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    from tmcore import InputError
    from tmcore.warmup import warm_analysis, warm_synthesis

    warm_analysis()
    warm_synthesis()
    reply("ready")
    while True:
        call, cancel = calls.get()
        try:
            reply("done", call(progress=lambda step: reply("progress", step), cancel=cancel))
        except InputError as error:
            reply("failed", str(error))
        except Exception as error:
            traceback.print_exc()
            reply("failed", f"the run failed unexpectedly ({type(error).__name__})")


if __name__ == "__main__":
    main()
