"""A design from the bytes of a file, or from pasted text."""

import re
from dataclasses import dataclass
from functools import partial
from typing import Any

from ..model.design import Design
from .containers import content, errors_naming, open_table
from .design_file import design_from_json
from .options import DesignOptions
from .timing_names import is_timing_header
from .timing_reader import design_from_table


@dataclass(frozen=True)
class Imported:
    """A design, and a sentence for each default filled in and each part of the file left out."""

    design: Design
    notes: tuple[str, ...]


def read_design(data: bytes, filename: str = "", **options: Any) -> Imported:
    """Read a design file, or a table in text, .xlsx or .mat form. The content decides which.

    The options are the fields of `DesignOptions`. Frequencies given replace those in the file.
    """
    given = DesignOptions.given(options)
    notes: list[str] = []
    with errors_naming(filename):
        source = content(data, given, notes)
        if isinstance(source, str) and _is_json(source, filename):
            design = _with_frequencies(design_from_json(source), given)
            if given.spacing is not None:
                notes.append("The file gives positions, so the spacing was not used.")
        else:
            recognise = partial(is_timing_header, ignored=given.ignore)
            design = design_from_table(open_table(source, recognise, given, notes), given, notes)
    return Imported(design, tuple(notes))


def _is_json(text: str, filename: str) -> bool:
    return filename.lower().endswith(".json") or re.match(r'\s*\{\s*["}]', text) is not None


def _with_frequencies(design: Design, options: DesignOptions) -> Design:
    return design.replace(
        carrier_hz=options.carrier_hz or design.carrier_hz,
        modulation_hz=options.modulation_hz or design.modulation_hz,
    )
