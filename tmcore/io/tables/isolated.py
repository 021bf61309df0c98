"""Run a native library's parser in a process of its own, within limits on time and memory.

A small file can make calamine allocate gigabytes, and a damaged one can crash HDF5. Neither can
be caught in the process where it happens.
"""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any

from ...errors import InputError

_MOST_SECONDS = 30


def parsed_apart(parser: str, data: bytes, what: str) -> Any:
    """What that function of `native_parsers` makes of the data."""
    script = Path(__file__).with_name("native_parsers.py")
    # Each of a linear-algebra library's threads would reserve memory.
    settings = {**os.environ, "OPENBLAS_NUM_THREADS": "1", "RUST_BACKTRACE": "0"}
    try:
        done = subprocess.run(
            [sys.executable, "-P", str(script), parser],
            input=data,
            capture_output=True,
            timeout=_MOST_SECONDS,
            env=settings,
        )
    except subprocess.TimeoutExpired:
        raise InputError(f"{what} took over the limit of {_MOST_SECONDS} s to read") from None
    if done.returncode:
        raise InputError(f"{what} is damaged, or needs more memory than the limit to read")
    answer = json.loads(done.stdout)
    if "error" in answer:
        raise InputError(f"{what} {answer['error']}")
    return answer["value"]
