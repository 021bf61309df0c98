"""Independent jobs on any executor, with results in a fixed order."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from itertools import islice
from typing import Any, TypeVar

from ..cancel import Halt

Value = TypeVar("Value")

_POLL_S = 0.02
_MOST_PENDING = 256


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
    halt = Halt()
    pending: deque[Future[Value]] = deque()
    with ExitStack() as stack:
        pool = executor or stack.enter_context(ThreadPoolExecutor(os.cpu_count()))
        local = isinstance(pool, ThreadPoolExecutor)
        waiting = iter(jobs)
        try:
            while True:
                for job in islice(waiting, _MOST_PENDING - len(pending)):
                    pending.append(pool.submit(function, *job, halt))
                if not pending:
                    return
                if cancelled():
                    halt.set()
                try:
                    value = pending[0].result(_POLL_S)
                except TimeoutError:
                    if halt.is_set() and not local:
                        return
                    continue
                pending.popleft()
                yield value
        finally:
            halt.set()
            for future in pending:
                future.cancel()
