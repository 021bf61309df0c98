"""Matrix products on one thread.

Where cores are shared, the threads of BLAS wait for each other, and a product of 0.1 ms takes 30.
"""

import threading
from functools import cache
from typing import Any

import numpy as np

from ..numpy_types import Complexes

# The number of threads is one setting for the whole process.
_ONE_AT_A_TIME = threading.Lock()


@cache
def _libraries() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController().select(user_api="blas")


def product(left: Complexes, right: Complexes) -> Complexes:
    with _ONE_AT_A_TIME, _libraries().limit(limits=1):
        return np.matmul(left, right)


def solution(matrix: Complexes, right: Complexes) -> Complexes:
    with _ONE_AT_A_TIME, _libraries().limit(limits=1):
        return np.linalg.solve(matrix, right).astype(np.complex128, copy=False)
