"""Matrix products on one thread.

Where cores are shared, the threads of BLAS wait for each other, and a product of 0.1 ms takes 30.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import numpy as np

from ..numpy_types import Complexes

# The number of threads is one setting for the whole process, so the last user puts it back.
_LOCK = threading.Lock()
_USERS: list[Any] = []


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


@contextmanager
def one_thread() -> Iterator[None]:
    with _LOCK:
        _USERS.append(_USERS[0] if _USERS else _libraries().limit(limits=1))
    try:
        yield
    finally:
        with _LOCK:
            limit = _USERS.pop()
            if not _USERS:
                limit.restore_original_limits()


def product(left: Complexes, right: Complexes) -> Complexes:
    with one_thread():
        return np.matmul(left, right)


def solution(matrix: Complexes, right: Complexes) -> Complexes:
    with one_thread():
        return np.linalg.solve(matrix, right).astype(np.complex128, copy=False)
