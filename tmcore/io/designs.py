"""Open and save designs: design files, tables and pasted text."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..model.design import Design
from .disk import check_size, check_writable, read_file, write_file
from .documents.design_file import design_from_json, design_to_json
from .kinds import refuse_other_table, refuse_other_text
from .tables.containers import content, errors_naming, open_table
from .tables.import_options import DesignOptions
from .timing.names import is_timing_header
from .timing.reader import design_from_table
from .timing.writer import design_to_csv

_WRITERS = {".json": design_to_json, ".csv": design_to_csv}


@dataclass(frozen=True)
class Imported:
    """A design, and a sentence for each default filled in and each part of the file left out."""

    design: Design
    notes: tuple[str, ...]


def read_design(data: bytes, filename: str = "", **options: Any) -> Imported:
    r"""Read a design from the bytes of a design file, a text table, a workbook or a .mat file.

    The content decides the format.

    Parameters
    ----------
    data : bytes
        The file's content.
    filename : str, default ""
        Its name, for error messages.
    **options
        Answers to what the file leaves open. ``carrier_hz`` and ``modulation_hz`` convert metres
        and seconds, and replace the file's frequencies. ``spacing`` (wavelengths) stands for
        missing positions. ``time_unit``, ``length_unit`` and ``phase_unit`` are for columns that
        state none. ``columns`` names the columns, and ``ignore`` skips some. ``sheet``, ``decimal``
        (``point`` or ``comma``) and ``encoding`` say how to find the cells.

    Returns
    -------
    Imported
        The ``design``, and ``notes`` on each default that was filled in and each part that was left
        out.

    Raises
    ------
    InputError
        If the file cannot be read, or is wrong or in doubt. The message names the cause.

    Examples
    --------
    >>> import tmcore as tm
    >>> tm.read_design(b"Element;Duty (%)\n1;37,5\n2;100\n").design.pulses.duration.tolist()
    [0.375, 1.0]
    """
    given = DesignOptions.given(options)
    notes: list[str] = []
    with errors_naming(filename):
        source = content(data, given, notes)
        is_json = isinstance(source, str) and _is_json(source, filename)
        if isinstance(source, str):
            refuse_other_text(source, is_json)
        if isinstance(source, str) and is_json:
            design = _with_frequencies(design_from_json(source), given)
            if given.spacing is not None:
                notes.append("The file gives positions, so the spacing was not used.")
        else:
            with open_table(source, is_timing_header, given, notes) as table:
                refuse_other_table(table)
                design = design_from_table(table, given, notes)
    return Imported(design, tuple(notes))


def _is_json(text: str, filename: str) -> bool:
    return filename.lower().endswith(".json") or re.match(r'\s*\{\s*["}]', text) is not None


def _with_frequencies(design: Design, options: DesignOptions) -> Design:
    return design.replace(
        carrier_hz=options.carrier_hz or design.carrier_hz,
        modulation_hz=options.modulation_hz or design.modulation_hz,
    )


def load(path: str | Path, **options: Any) -> Design:
    """Read a design from a design file or a table.

    Parameters
    ----------
    path : str or Path
        The file.
    **options
        Those of `read_design`, which also says what it assumed.

    Returns
    -------
    Design
        The design.

    Raises
    ------
    InputError
        If the file cannot be read, or is wrong or in doubt. The message names the cause.
    """
    return read_design(read_file(path), str(path), **options).design


def save(design: Design, path: str | Path) -> None:
    """Write a design file (.json) or a timing table (.csv). A failure leaves the path as it was.

    Parameters
    ----------
    design : Design
        The design.
    path : str or Path
        Its extension picks the format.

    Raises
    ------
    InputError
        If the extension is neither, or the file cannot be written.
    """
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
