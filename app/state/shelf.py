"""Designs that the user has named and kept, to compare."""

import io
import re
import zipfile
from dataclasses import dataclass, replace
from typing import Any

import tmcore as tm
from tmcore import checks
from tmcore.frontend.files import records_csv

MAX_KEPT, MAX_OVERLAYS = 20, 4
_LONGEST_NAME = 60


@dataclass(frozen=True)
class Kept:
    name: str
    design: tm.Design
    #: Its place among the designs that are drawn over the patterns, from 1; 0 if it is not.
    overlay: int = 0


Shelf = tuple[Kept, ...]


def checked_name(name: Any) -> str:
    if not isinstance(name, str) or not name.strip() or not name.isprintable():
        raise tm.InputError("a design's name must be a line of text")
    checks.integer("the length of a design's name", len(name.strip()), 1, _LONGEST_NAME)
    return name.strip()


def index_of(shelf: Shelf, name: Any) -> int:
    names = [kept.name for kept in shelf]
    if name not in names:
        raise tm.InputError("that design is no longer in the table")
    return names.index(name)


def _unused(shelf: Shelf, name: str) -> str:
    if any(kept.name == name for kept in shelf):
        raise tm.InputError(f"the table already has a design named {checks.shown(name)}")
    return name


def added(shelf: Shelf, design: tm.Design, name: str) -> Shelf:
    """Without a name, it gets its title or its method, and a number."""
    if len(shelf) >= MAX_KEPT:
        raise tm.InputError(f"the table holds at most {MAX_KEPT} designs: remove one first")
    if not name.strip():
        stem = " ".join(re.findall(r"\w+", design.title or design.origin.method))[:40].capitalize()
        names = (
            f"{stem or 'Design'} {number}" for number in range(len(shelf) + 1, 2 * MAX_KEPT + 2)
        )
        name = next(each for each in names if all(kept.name != each for kept in shelf))
    return (*shelf, Kept(_unused(shelf, checked_name(name)), design))


def merged(first: Shelf, second: Shelf) -> Shelf:
    """Both shelves' designs. A name that is taken by another design gives way to a new one."""
    for kept in second:
        if len(first) < MAX_KEPT and all(kept.design != each.design for each in first):
            taken = any(kept.name == each.name for each in first)
            first = added(first, kept.design, "" if taken else kept.name)
    return first


def _changed(shelf: Shelf, index: int, **changes: Any) -> Shelf:
    return (*shelf[:index], replace(shelf[index], **changes), *shelf[index + 1 :])


def renamed(shelf: Shelf, index: int, name: Any) -> Shelf:
    others = shelf[:index] + shelf[index + 1 :]
    return _changed(shelf, index, name=_unused(others, checked_name(name)))


def overlay_toggled(shelf: Shelf, index: int) -> Shelf:
    free = sorted(set(range(1, MAX_OVERLAYS + 1)) - {kept.overlay for kept in shelf})
    if not shelf[index].overlay and not free:
        raise tm.InputError(f"at most {MAX_OVERLAYS} designs can be overlaid at once")
    return _changed(shelf, index, overlay=0 if shelf[index].overlay else free[0])


def figures(shelf: Shelf) -> list[dict[str, Any]]:
    return tm.compare({kept.name: kept.design for kept in shelf})


def table_file(shelf: Shelf) -> bytes:
    if not shelf:
        raise tm.InputError("keep a design first")
    return records_csv(figures(shelf)).encode("utf-8-sig")


def archive(shelf: Shelf) -> bytes:
    """A zip of the table and of each design's file."""
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as folder:
        folder.writestr("figures.csv", table_file(shelf))
        for number, kept in enumerate(shelf, 1):
            stem = "-".join([f"{number:02}", *re.findall(r"[a-z0-9]+", kept.name.lower())])
            titled = kept.design.replace(title=kept.design.title or kept.name)
            folder.writestr(f"{stem}.json", tm.export_bytes(titled, "design"))
    return file.getvalue()
