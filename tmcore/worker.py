"""A worker process: it runs one pickled call at a time, and ends when the server does.

Runs are processes, not threads, so that none can hold the server's GIL, and any can be killed.
It lies in the engine because a new process must import it, and Panel gives the app no fixed name.
"""

import os
import queue
import signal
import threading
import traceback
from typing import Any

from .errors import InputError


def serve(connection: Any) -> None:
    """Take calls from the connection, or None to cancel one, and send back (kind, value)."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if hasattr(os, "nice"):
        os.nice(15)  # a drag comes before a run
    # Before the listener starts: on Windows a blocked read can hang the loading of a library.
    from .warmup import is_cold, warm

    # On a first start the server has the others compiled meanwhile, and a run may be waiting.
    warm("descent" if is_cold("rest") else "rest")
    calls: queue.Queue[tuple[Any, threading.Event]] = queue.Queue()
    sending = threading.Lock()

    def reply(kind: str, value: Any = None) -> None:
        with sending:
            connection.send((kind, value))

    def listen() -> None:
        cancel = threading.Event()
        try:
            while True:
                if (call := connection.recv()) is None:
                    cancel.set()
                else:
                    cancel = threading.Event()
                    calls.put((call, cancel))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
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
