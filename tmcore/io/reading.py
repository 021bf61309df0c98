"""A design from the bytes of a file."""

from dataclasses import dataclass

from ..model.design import Design
from .design_file import design_from_json
from .text import decode


@dataclass(frozen=True)
class Imported:
    design: Design
    notes: tuple[str, ...]


def read_design(data: bytes, filename: str = "") -> Imported:
    notes: list[str] = []
    return Imported(design_from_json(decode(data, None, notes)), tuple(notes))
