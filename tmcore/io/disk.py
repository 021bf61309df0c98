"""Reading within the size limit, and writing that never damages an existing file."""

import contextlib
import os
import secrets
import shutil
from collections.abc import Iterator
from pathlib import Path

from ..errors import InputError
from ..limits import MAX_FILE_BYTES, MAX_MAT_BYTES, MAX_PATTERN_BYTES

_NOT_TEXT = (b"MATLAB ", b"PK", b"\xd0\xcf")


def check_size(
    size: int, what: str = "the file", beginning: bytes = b"", of_patterns: bool = False
) -> None:
    """Text that holds far fields may be larger, since only one frequency of it is read."""
    limit = MAX_MAT_BYTES if beginning.startswith(b"MATLAB ") else MAX_FILE_BYTES
    if of_patterns and not beginning.startswith(_NOT_TEXT):
        limit = MAX_PATTERN_BYTES
    if size > limit:
        raise InputError(f"{what} is larger than the limit of {limit // 10**6} MB")


@contextlib.contextmanager
def _system_errors(action: str, path: str | Path) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except (OSError, ValueError, RuntimeError) as error:
        # pathlib raises the last two for a NUL in a name and for a loop of links.
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"cannot {action} {path}: {cause}") from None


def read_file(path: str | Path, of_patterns: bool = False) -> bytes:
    """A file's content."""
    with _system_errors("read", path), Path(path).open("rb") as file:
        check_size(os.fstat(file.fileno()).st_size, str(path), file.peek(8), of_patterns)
        # A pipe has no size until it is read.
        data = file.read(1 + (MAX_PATTERN_BYTES if of_patterns else MAX_MAT_BYTES))
    check_size(len(data), str(path), data, of_patterns)
    return data


@contextlib.contextmanager
def _draft(path: str | Path) -> Iterator[tuple[Path, Path]]:
    """An empty file beside the target, and the target with its links followed."""
    with _system_errors("write", path):
        target = Path(path).resolve()
        if not target.parent.is_dir():
            raise InputError(f"cannot write {path}: the folder {target.parent} does not exist")
        if target.exists() and not target.is_file():
            raise InputError(f"cannot write {path}: it is a folder or a device, not a file")
        if target.exists() and not os.access(target, os.W_OK):
            raise InputError(f"cannot write {path}: it is read-only")
        draft = target.with_name(f".tmcore-{secrets.token_hex(6)}.tmp")
        draft.touch(exist_ok=False)
        try:
            yield draft, target
        finally:
            draft.unlink(missing_ok=True)


def check_writable(path: str | Path) -> None:
    """Refuse a path that `write_file` would, and leave nothing behind."""
    with _draft(path):
        pass


def write_file(path: str | Path, data: bytes) -> None:
    """Write all of `data`, or leave the path as it was."""
    with _draft(path) as (draft, target):
        with draft.open("wb") as file:
            if target.exists():
                shutil.copymode(target, draft)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)


def make_folder(path: str | Path) -> Path:
    """A folder, made if it is not there."""
    with _system_errors("make the folder", path):
        Path(path).mkdir(parents=True, exist_ok=True)
    return Path(path)
