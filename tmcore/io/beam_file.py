"""The beam specification file: an array, and what each harmonic should be."""

import json
from pathlib import Path
from typing import Any

from ..errors import InputError
from ..model.array import LinearArray
from ..model.beam_spec import BeamSpec
from ..model.design import Design
from .containers import errors_naming
from .design_file import check_version, design_from_dict, design_to_dict, parse_json, whole
from .disk import check_size, read_file
from .text import decode

FORMAT = "tmlab-beams"
VERSION = 1


def read_beams(data: bytes, filename: str = "") -> tuple[Design, BeamSpec]:
    """The array, with every element on, and the specification that a file holds."""
    with errors_naming(filename):
        check_size(len(data))
        content = parse_json(decode(data, None, []))
        if not isinstance(content, dict) or content.pop("format", FORMAT) != FORMAT:
            raise InputError(f'not a beam specification: its "format" must be "{FORMAT}"')
        check_version(content.pop("version", VERSION), VERSION)
        parts = {
            "array": _array(content.pop("array", None)),
            "element": content.pop("element", None),
        }
        design = design_from_dict({"format": "tmlab-design", "version": 1, **parts})
        for goal in content["beams"] if isinstance(content.get("beams"), list) else ():
            if isinstance(goal, dict) and "harmonic" in goal:
                goal["harmonic"] = whole(goal["harmonic"])
        return design, BeamSpec.from_dict(content)


def _array(data: Any) -> Any:
    """A design file's array, where "elements" and "spacing" may stand for the positions."""
    if not isinstance(data, dict):
        raise InputError('a specification needs an "array", such as {"elements": 16}')
    if "positions" in data or "elements" not in data:
        return data
    count, spacing = data.pop("elements"), data.pop("spacing", 0.5)
    return {**data, "positions": LinearArray.uniform(whole(count), spacing).positions.tolist()}


def load_beams(path: str | Path) -> tuple[Design, BeamSpec]:
    """The array and the specification in a JSON file, ready for `optimize_beams`."""
    return read_beams(read_file(path), str(path))


def beams_to_json(design: Design, spec: BeamSpec) -> str:
    """A specification file's text."""
    parts = {name: design_to_dict(design)[name] for name in ("array", "element")}
    return (
        json.dumps({"format": FORMAT, "version": VERSION, **parts, **spec.to_dict()}, indent=2)
        + "\n"
    )
