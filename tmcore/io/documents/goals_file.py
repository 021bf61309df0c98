"""The goals file: an array, and what it should achieve."""

import json
from pathlib import Path
from typing import Any

from ...checks import whole
from ...errors import InputError
from ...model.array import LinearArray
from ...model.design import Design
from ...model.goals import Goals
from ...model.planar_array import PlanarArray
from ..disk import check_size, read_file
from ..tables.containers import errors_naming
from ..tables.decoding import decode
from .design_file import (
    check_version,
    design_from_dict,
    design_to_dict,
    needs_version_3,
    parse_json,
)

FORMAT = "tmlab-beams"
VERSION = 3
_LATTICE_KEYS = ("columns", "rows", "spacing", "row_spacing", "triangular", "radius")


def _read(data: bytes) -> tuple[Goals, dict[str, Any]]:
    """A file's goals, and what it says of the array."""
    check_size(len(data))
    content = parse_json(decode(data, None, []))
    if not isinstance(content, dict) or content.pop("format", FORMAT) != FORMAT:
        raise InputError(f'not a goals file: its "format" must be "{FORMAT}"')
    check_version(content.pop("version", VERSION), VERSION)
    parts = {name: content.pop(name, None) for name in ("array", "element")}
    goals = Goals.from_dict(content)
    if goals.is_empty:
        raise InputError('it states no goal: give "beams", "nulls" or a limit')
    return goals, parts


def read_beams(
    data: bytes, filename: str = "", present: Design | None = None
) -> tuple[Design, Goals]:
    """A file's array with every element on, or else the `present` design; and its goals."""
    with errors_naming(filename):
        goals, parts = _read(data)
        design = present
        if design is None or parts["array"] is not None:
            parts["array"] = _array(parts["array"])
            design = design_from_dict({"format": "tmlab-design", "version": 1, **parts})
        goals.check_for(design.array)
        return design, goals


def load_goals(path: str | Path) -> Goals:
    """The goals alone, from a file that need not describe an array."""
    data = read_file(path)
    with errors_naming(str(path)):
        return _read(data)[0]


def _array(data: Any) -> Any:
    """A design file's array, where a line's or a lattice's size may stand for the positions."""
    if not isinstance(data, dict):
        raise InputError('a specification needs an "array", such as {"elements": 16}')
    if "columns" in data and "rows" in data:
        shape = {name: whole(data.pop(name)) for name in _LATTICE_KEYS if name in data}
        lattice = PlanarArray.lattice(**shape)
        return {**data, "x": lattice.x.tolist(), "y": lattice.y.tolist()}
    if "positions" in data or "elements" not in data:
        return data
    count, spacing = data.pop("elements"), data.pop("spacing", 0.5)
    return {**data, "positions": LinearArray.uniform(whole(count), spacing).positions.tolist()}


def load_beams(path: str | Path) -> tuple[Design, Goals]:
    """Read a goals file.

    Parameters
    ----------
    path : str or Path
        The file.

    Returns
    -------
    design : Design
        The array that the file describes, with every element on.
    goals : Goals
        Its goals, ready for `optimize_beams`.

    Raises
    ------
    InputError
        If the file cannot be read, or is wrong or in doubt. The message names the cause.
    """
    return read_beams(read_file(path), str(path))


def beams_to_json(design: Design, spec: Goals) -> str:
    """A specification file's text."""
    data = design_to_dict(design)
    parts = {"array": data["array"], "element": data["element"]}
    head = {"format": FORMAT, "version": 3 if needs_version_3(design) else 2}
    return json.dumps({**head, **parts, **spec.to_dict()}, indent=2) + "\n"
