"""Files that a visitor sent together. They wait on disk, since a solver's are large."""

import tempfile
import weakref
from collections.abc import Callable
from functools import partial

from tmcore import InputError

_MOST_FILES, _MOST_BYTES = 300, 2_000_000_000


class Batch:
    def __init__(self) -> None:
        self._places: list[tuple[str, int, int]] = []
        self._size = 0

    def __len__(self) -> int:
        return len(self._places)

    def add(self, name: str, content: bytes) -> None:
        if len(self) >= _MOST_FILES or self._size + len(content) > _MOST_BYTES:
            raise InputError(
                f"the page takes {_MOST_FILES} files and {_MOST_BYTES // 10**9} GB at once: "
                "read more with the command tmcore antenna, and open the design that it writes"
            )
        if not self._places:
            self._spool = tempfile.TemporaryFile()  # noqa: SIM115
            weakref.finalize(self, self._spool.close)
        self._spool.seek(self._size)
        self._spool.write(content)
        self._places.append((name, self._size, len(content)))
        self._size += len(content)

    def _read(self, start: int, size: int) -> bytes:
        self._spool.seek(start)
        return self._spool.read(size)

    @property
    def files(self) -> list[tuple[str, Callable[[], bytes]]]:
        """Each name, and what reads its content."""
        return [(name, partial(self._read, start, size)) for name, start, size in self._places]
