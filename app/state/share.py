"""The link: a design, its pin, the kept designs and the view, in the address after the #."""

import base64
import binascii
import json
import zlib
from dataclasses import dataclass
from typing import Any

from tmcore import Design, InputError, checks
from tmcore.frontend.files import design_from_dict, design_to_dict, parse_json

from .shelf import MAX_KEPT, MAX_OVERLAYS, Kept, Shelf, checked_name
from .workspace import check_size

PREFIX = "v1."
#: Browsers take about twice this.
MAX_LENGTH = 1_000_000
_MAX_UNPACKED = 8_000_000


@dataclass(frozen=True)
class Snapshot:
    design: Design
    pinned: Design | None
    #: The saved `Settings` of the display and of each task, by name.
    view: dict[str, dict[str, Any]]
    shelf: Shelf = ()


def pack(snapshot: Snapshot) -> str:
    pinned = snapshot.pinned and design_to_dict(snapshot.pinned)
    data: dict[str, Any] = {
        "design": design_to_dict(snapshot.design),
        "pinned": pinned,
        "view": snapshot.view,
    }
    data["shelf"] = [
        [kept.name, design_to_dict(kept.design), kept.overlay] for kept in snapshot.shelf
    ]
    packed = zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 4)
    text = PREFIX + base64.urlsafe_b64encode(packed).decode().rstrip("=")
    if len(text) > MAX_LENGTH:
        raise InputError("this work is too large for a link, so a reload would lose it: save files")
    return text


def unpack(text: str) -> Snapshot:
    if len(text) > MAX_LENGTH:
        raise InputError(f"the link is longer than the limit of {MAX_LENGTH:,} characters")
    if not text.startswith(PREFIX):
        raise InputError("the link is damaged, or is from a newer TMA Lab")
    inflater = zlib.decompressobj()
    try:
        packed = base64.urlsafe_b64decode(text.removeprefix(PREFIX) + "==")
        content = inflater.decompress(packed, _MAX_UNPACKED).decode()
    except (binascii.Error, zlib.error, ValueError):
        raise InputError("the link is damaged") from None
    if not inflater.eof:
        raise InputError(
            "the link is too large" if inflater.unconsumed_tail else "the link is cut short"
        )
    data = parse_json(content)
    view = data.get("view") if isinstance(data, dict) else None
    if not isinstance(view, dict) or not all(isinstance(part, dict) for part in view.values()):
        raise InputError("the link is damaged")
    pinned = None if data.get("pinned") is None else check_size(design_from_dict(data["pinned"]))
    return Snapshot(
        check_size(design_from_dict(data.get("design"))),
        pinned,
        view,
        _shelf(data.get("shelf", [])),
    )


def _shelf(rows: Any) -> Shelf:
    if not isinstance(rows, list) or len(rows) > MAX_KEPT:
        raise InputError("the link is damaged")
    if not all(isinstance(row, list) and len(row) == 3 for row in rows):
        raise InputError("the link is damaged")
    shelf = tuple(
        Kept(
            checked_name(name),
            check_size(design_from_dict(design)),
            checks.integer("an overlay", place, 0, MAX_OVERLAYS),
        )
        for name, design, place in rows
    )
    if len({kept.name for kept in shelf}) < len(shelf):
        raise InputError("the link is damaged")
    return shelf
