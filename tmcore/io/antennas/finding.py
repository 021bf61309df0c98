"""Which files belong together, and in what order."""

import re
from collections.abc import Iterable
from functools import partial
from pathlib import Path

from ..disk import read_file
from ..tables.units import naturally
from .element_map import LARGEST_MAP_BYTES, is_map, map_entries, stem
from .files import File


def in_order_of_numbers(files: list[File], notes: list[str]) -> list[File]:
    """A shell's wildcard puts port 10 before port 2."""
    suffixes = [Path(name).suffix for name, _ in files]
    usual = max(suffixes, key=suffixes.count, default="")
    alike = [file for file, suffix in zip(files, suffixes, strict=True) if suffix == usual]
    names = [name for name, _ in alike]
    # Collations differ on whether a point comes before a digit.
    spelled = (names, [re.sub(r"\W", "", name) for name in names])
    if names == sorted(names, key=naturally) or all(each != sorted(each) for each in spelled):
        return files
    notes.append("The files were taken in the order of their numbers.")
    others = [file for file, suffix in zip(files, suffixes, strict=True) if suffix != usual]
    return sorted(alike, key=lambda file: naturally(file[0])) + others


def files_at(paths: Iterable[str | Path]) -> list[File]:
    """To be read one by one. HFSS's patterns bring the maps beside them, and a map its patterns."""
    given = [Path(path) for path in paths]
    fields = [path for path in given if path.suffix.lower() == ".ffd"]
    if not fields:
        for path in given:
            if listed := _listed_in(path):
                beside = sorted(path.parent.glob("*.[fF][fF][dD]"))
                fields += [p for p in beside if stem(p.name) in listed and p not in fields]
    given += [path for path in fields if path not in given]
    stems = {stem(path.name) for path in fields}
    for folder in dict.fromkeys(path.parent for path in fields if path.parent.is_dir()):
        given += [p for p in sorted(folder.iterdir()) if p not in given and stems <= _listed_in(p)]
    return [(str(path), partial(read_file, path, of_patterns=True)) for path in given]


def _listed_in(path: Path) -> set[str]:
    """The stems of the patterns in a file, if it is a map."""
    if path.suffix.lower() not in (".txt", ".xml", ".json") or not path.is_file():
        return set()
    if path.stat().st_size >= LARGEST_MAP_BYTES:
        return set()
    text = read_file(path).decode(errors="replace")
    return set(map_entries(text.lstrip("\ufeff"))) if is_map(text) else set()
