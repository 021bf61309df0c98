"""Load and save designs."""

from pathlib import Path
from typing import Any

from ..errors import InputError
from ..model.design import Design
from .design_file import design_to_json
from .disk import check_size, check_writable, read_file, write_file
from .reading import read_design
from .timing_table import design_to_csv

_WRITERS = {".json": design_to_json, ".csv": design_to_csv}


def load(path: str | Path, **options: Any) -> Design:
    """The design in a design file or a table. `read_design` has the options, and gives notes."""
    return read_design(read_file(path), str(path), **options).design


def save(design: Design, path: str | Path) -> None:
    """Write a .json design file or a .csv timing table. A failure leaves the path as it was."""
    write_file(path, file_bytes(design, _suffix(path)))


def file_bytes(design: Design, suffix: str) -> bytes:
    """What `save` writes, unless it would be too large to load."""
    data = _WRITERS[suffix](design).encode()
    check_size(len(data), f"the design could not be opened again: as {suffix} it")
    return data


def check_destination(path: str | Path) -> None:
    """Refuse, before a long run, a path that `save` could not write."""
    _suffix(path)
    check_writable(path)


def _suffix(path: str | Path) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in _WRITERS:
        raise InputError(
            f"cannot save to {path}: the name must end in .json (a design) or .csv (a timing table)"
        )
    return suffix
