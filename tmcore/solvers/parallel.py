"""Independent jobs on any executor, with results in a fixed order."""

import os
import time
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ProcessPoolExecutor, ThreadPoolExecutor, wait
from contextlib import ExitStack
from functools import partial
from itertools import islice
from typing import Any, TypeVar

from ..cancel import Halt

Value = TypeVar("Value")

_POLL_S, _GRACE_S = 0.02, 0.6
_LEAST_PENDING, _MOST_PENDING = 8, 256


def _timed(function: Callable[..., Value], *args: Any) -> tuple[Value, float]:
    began = time.perf_counter()
    return function(*args), time.perf_counter() - began


def in_order(
    function: Callable[..., Value],
    jobs: Iterable[tuple[Any, ...]],
    executor: Executor | None,
    cancelled: Callable[[], bool],
) -> Generator[Value, None, None]:
    """Yield `function(*job, halt)` for each job in turn, whichever finishes first.

    Jobs on threads see the cancellation and hand in their best so far. Jobs elsewhere cannot, and
    are abandoned. Close the generator to drop the jobs that are left.
    """
    halt, began, worked_s = Halt(), time.perf_counter(), 0.0
    pending: deque[Future[tuple[Value, float]]] = deque()
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(os.cpu_count()))
        local = isinstance(pool, ThreadPoolExecutor)
        # Dask logs a traceback if a job is cancelled as it finishes. So a cluster's jobs are left
        # to run out, and it is given only about twice as many as it is seen to work on at once.
        can_cancel = local or isinstance(pool, ProcessPoolExecutor)
        waiting = iter(jobs)
        try:
            while True:
                room = _MOST_PENDING - len(pending)
                if not can_cancel:
                    at_once = round(worked_s / (time.perf_counter() - began or 1.0))
                    unfinished = sum(not future.done() for future in pending)
                    room = min(room, _LEAST_PENDING + 2 * at_once - unfinished)
                for job in islice(waiting, max(room, 0)):
                    pending.append(pool.submit(partial(_timed, function), *job, halt))
                if not pending:
                    return
                if cancelled():
                    halt.set()
                try:
                    value, took_s = pending[0].result(_POLL_S)
                except TimeoutError:
                    if halt.is_set() and not local:
                        return
                    continue
                pending.popleft()
                worked_s += took_s
                yield value
        finally:
            halt.set()
            if can_cancel:
                for future in pending:
                    future.cancel()
            else:
                # Dask also complains if its client is closed while results are on their way.
                wait(pending, _GRACE_S)
