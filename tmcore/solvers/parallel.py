"""Independent jobs on any executor, with results in a fixed order."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice
from typing import Any, TypeVar

Value = TypeVar("Value")

_POLL_S = 0.02
_MOST_PENDING = 256


def never() -> bool:
    return False


def in_order(
    function: Callable[..., Value],
    jobs: Iterable[tuple[Any, ...]],
    executor: Executor | None,
    cancelled: Callable[[], bool],
) -> Generator[Value, None, None]:
    """Yield `function(*job, cancelled)` for each job in turn, whichever finishes first.

    Jobs on threads see the cancellation and hand in their best so far. Jobs elsewhere cannot, and
    are abandoned. Close the generator to drop the jobs that are left.
    """
    closed = threading.Event()
    pending: deque[Future[Value]] = deque()
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(os.cpu_count()))
        local = isinstance(pool, ThreadPoolExecutor)
        should_stop = (lambda: closed.is_set() or cancelled()) if local else never
        waiting = iter(jobs)
        try:
            while True:
                for job in islice(waiting, _MOST_PENDING - len(pending)):
                    pending.append(pool.submit(function, *job, should_stop))
                if not pending:
                    return
                try:
                    value = pending[0].result(_POLL_S)
                except TimeoutError:
                    if cancelled() and not local:
                        return
                    continue
                pending.popleft()
                yield value
        finally:
            closed.set()
            for future in pending:
                future.cancel()
