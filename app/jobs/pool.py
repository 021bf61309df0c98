"""The bounded pool, and its queue."""

import multiprocessing
import os
import pickle
import threading
import time
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, field
from typing import Any

from tmcore import InputError, Progress
from tmcore.worker import serve

MAX_WAITING = 200
#: A run is stopped, keeping its best, after this long: while others wait, and in any case.
TURN_S, LONGEST_S = 60.0, 600.0
#: A run that ignores Stop for this long is killed.
GRACE_S = 3.0
_WATCH_EVERY_S = 0.05


@dataclass(eq=False)
class Job:
    """One call of `function(progress=, cancel=)`. The pool writes it; the page reads it."""

    function: Callable[..., Any]
    #: The newest report of each part of the run, the newest part last.
    reports: dict[str, Progress] = field(default_factory=dict)
    running: bool = False
    stop_asked: bool = False
    out_of_time: bool = False
    result: Any = None
    error: str | None = None
    finished: threading.Event = field(default_factory=threading.Event)

    @property
    def progress(self) -> Progress | None:
        return next(reversed(self.reports.values()), None)


class _Worker:
    """The server's end of one worker process."""

    def __init__(self) -> None:
        # Or it would begin by importing from the current folder, where a user's signal.py may be.
        os.environ["PYTHONSAFEPATH"] = "1"
        context = multiprocessing.get_context("spawn")
        self._connection, theirs = context.Pipe()
        self.process = context.Process(target=serve, args=(theirs,), daemon=True)
        self.process.start()
        theirs.close()

    def send(self, order: Any) -> None:
        self._connection.send(order)

    def receive(self) -> tuple[str, Any]:
        return self._connection.recv()

    def close(self) -> None:
        self.process.kill()
        self.process.join()
        self._connection.close()


class Pool:
    """Runs jobs in the order of arrival, `size` at a time."""

    def __init__(self, size: int) -> None:
        self.size = size
        self._waiting: deque[Job] = deque()
        self._changed = threading.Condition()
        self._threads: list[threading.Thread] = []
        self._closed = False
        #: Set once a worker has its kernels.
        self.ready = threading.Event()
        #: Whether a worker could not start.
        self.has_failed = False
        #: Cleared while another process compiles what a run would otherwise compile again.
        self.may_run = threading.Event()
        self.may_run.set()

    def start(self) -> None:
        with self._changed:
            while len(self._threads) < self.size:
                is_first = not self._threads
                thread = threading.Thread(target=self._serve, args=(is_first,), daemon=True)
                self._threads.append(thread)
                thread.start()

    def close(self) -> None:
        with self._changed:
            self._closed = True
            self.ready.set()
            self._changed.notify_all()
        for thread in self._threads:
            thread.join()

    def submit(self, function: Callable[..., Any]) -> Job:
        self.start()
        job = Job(function)
        with self._changed:
            if len(self._waiting) >= MAX_WAITING:
                raise InputError(f"{MAX_WAITING} runs are waiting already: try again in a minute")
            self._waiting.append(job)
            self._changed.notify()
        return job

    def place(self, job: Job) -> int | None:
        """Where a job stands in the queue, from 1; None once it has left it."""
        with self._changed:
            return self._waiting.index(job) + 1 if job in self._waiting else None

    def stop(self, job: Job) -> None:
        with self._changed:
            job.stop_asked = True
            if job in self._waiting:
                self._waiting.remove(job)
                job.finished.set()

    def _next(self) -> Job | None:
        with self._changed:
            self._changed.wait_for(lambda: self._waiting or self._closed)
            return None if self._closed else self._waiting.popleft()

    def _serve(self, is_first: bool) -> None:
        if not is_first:
            self.ready.wait()  # and then load what the first has compiled
        while not self._closed:
            worker = _Worker()
            try:
                worker.receive()
            except (EOFError, OSError, pickle.UnpicklingError):
                # It also fails its next job, which tells the user.
                self.has_failed = True
            self.may_run.wait()
            self.ready.set()
            while (job := self._next()) and self._run(job, worker):
                pass
            worker.close()

    def _run(self, job: Job, worker: _Worker) -> bool:
        """See a job to its end, and say whether the worker survived."""
        watcher = threading.Thread(target=self._watch, args=(job, worker), daemon=True)
        try:
            worker.send(job.function)
            job.running = True
            watcher.start()
            while (message := worker.receive())[0] == "progress":
                job.reports = {**job.reports, message[1].part: message[1]}
            job.result, job.error = (
                (message[1], None) if message[0] == "done" else (None, message[1])
            )
        except (EOFError, OSError, pickle.UnpicklingError):
            job.error = None if job.stop_asked else "the worker process ended unexpectedly"
            return False
        finally:
            job.finished.set()
            if job.running:
                watcher.join()
        return worker.process.is_alive()

    def _watch(self, job: Job, worker: _Worker) -> None:
        began = time.monotonic()
        while not (job.stop_asked or self._closed):
            if job.finished.wait(_WATCH_EVERY_S):
                return
            if time.monotonic() - began > (TURN_S if self._waiting else LONGEST_S):
                job.out_of_time = job.stop_asked = True
        with suppress(OSError):
            worker.send(None)
        if not job.finished.wait(GRACE_S):
            worker.process.kill()
            worker.process.join()


POOL = Pool(max(1, int(os.environ.get("TMLAB_WORKERS") or min(4, os.cpu_count() or 1))))
