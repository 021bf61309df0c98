"""Files that a visitor sent together. They wait on disk, since a solver's are large."""

import re
import shutil
import tempfile
import weakref
from collections.abc import Callable
from functools import partial
from pathlib import Path

from tmcore import InputError

_MOST_FILES, _MOST_BYTES = 300, 2_000_000_000


class Batch:
    def __init__(self) -> None:
        self._names: list[str] = []
        #: Each file, under its own name as far as that is safe. They go when the batch does.
        self.paths: list[Path] = []
        self._size = 0

    def __len__(self) -> int:
        return len(self.paths)

    def add(self, name: str, content: bytes) -> None:
        if len(self) >= _MOST_FILES or self._size + len(content) > _MOST_BYTES:
            raise InputError(
                f"the page takes {_MOST_FILES} files and {_MOST_BYTES // 10**9} GB at once: "
                "read more with the command tmcore antenna, and open the design that it writes"
            )
        if not self.paths:
            self._folder = Path(tempfile.mkdtemp(prefix="tmlab-"))
            weakref.finalize(self, shutil.rmtree, self._folder, ignore_errors=True)
        path = self._folder / (re.sub(r"[^\w.+ -]", "_", name)[-60:].strip(". ") or "file")
        while path.exists():
            path = path.with_name(f"{len(self)}-{path.name}")
        path.write_bytes(content)
        self._names.append(name)
        self.paths.append(path)
        self._size += len(content)

    @property
    def files(self) -> list[tuple[str, Callable[[], bytes]]]:
        """Each name, and what reads its content for as long as it is kept."""
        return [(name, partial(self._read, n)) for n, name in enumerate(self._names)]

    def _read(self, number: int) -> bytes:
        return self.paths[number].read_bytes()
