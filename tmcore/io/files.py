"""Load and save, by file extension."""

import json
from pathlib import Path

from ..model.design import Design
from .design_file import design_from_dict, design_to_json


def load(path: str | Path) -> Design:
    return design_from_dict(json.loads(Path(path).read_text()))


def save(design: Design, path: str | Path) -> None:
    Path(path).write_text(design_to_json(design))


def check_destination(path: str | Path) -> None:
    """Refuse, before a long run, a path that `save` could not write."""
