"""The link: a design, its pin, the kept designs and the view, in the address after the #."""

import base64
import binascii
import hashlib
import json
import zlib
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import lru_cache, partial
from typing import Any

from tmcore import Design, InputError, checks
from tmcore.frontend.engine import Antennas, EmbeddedPatterns
from tmcore.frontend.files import antennas_data, design_from_dict, design_to_dict, parse_json

from .shelf import MAX_KEPT, MAX_OVERLAYS, Kept, Shelf, checked_name
from .workspace import check_size

PREFIX = "v1."
#: Browsers take about twice this.
MAX_LENGTH = 1_000_000
_ROOM_FOR_ANTENNAS = 600_000
_MAX_UNPACKED = 8_000_000


@dataclass(frozen=True)
class Snapshot:
    design: Design
    pinned: Design | None
    #: The saved `Settings` of the display and of each task, by name.
    view: dict[str, dict[str, Any]]
    shelf: Shelf = ()


def _text_of(antennas: Antennas) -> str:
    return json.dumps(antennas_data(antennas), separators=(",", ":"))


@lru_cache(maxsize=8)
def _named(antennas: Antennas) -> tuple[str, int]:
    """Their digest, and their size in a link."""
    text = _text_of(antennas)
    return digest_of(text.encode()), len(text)


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:24]


def left_out(snapshot: Snapshot) -> dict[str, Callable[[], str]]:
    """The antennas that are too large for the link: by their digest, what gives their text."""
    designs = (snapshot.design, snapshot.pinned, *(kept.design for kept in snapshot.shelf))
    used = [design.antennas for design in designs if design and design.antennas is not None]
    if sum(_named(each)[1] for each in used) <= _ROOM_FOR_ANTENNAS:
        return {}
    large = (each for each in used if isinstance(each, EmbeddedPatterns))
    return {_named(each)[0]: partial(_text_of, each) for each in large}


def pack(snapshot: Snapshot) -> str:
    """After each ~ comes the digest of antennas that are `left_out`, for the browser to supply."""
    digests = left_out(snapshot)

    def plain(design: Design) -> dict[str, Any]:
        data = design_to_dict(design)
        if design.antennas is not None and (digest := _named(design.antennas)[0]) in digests:
            data["antennas"] = digest
        return data

    data: dict[str, Any] = {
        "design": plain(snapshot.design),
        "pinned": snapshot.pinned and plain(snapshot.pinned),
        "view": snapshot.view,
    }
    data["shelf"] = [[kept.name, plain(kept.design), kept.overlay] for kept in snapshot.shelf]
    packed = zlib.compress(json.dumps(data, separators=(",", ":")).encode(), 4)
    text = PREFIX + base64.urlsafe_b64encode(packed).decode().rstrip("=")
    if len(text) > MAX_LENGTH:
        raise InputError("this work is too large for a link, so a reload would lose it: save files")
    return "~".join([text, *digests])


def unpack(text: str, supplied: Mapping[str, Any] | None = None) -> Snapshot:
    """Antennas that the link only names come from `supplied`. Those not there become ideal."""

    def design_in(data: Any) -> Design:
        if isinstance(data, dict) and isinstance(data.get("antennas"), str):
            data = {**data, "antennas": (supplied or {}).get(data["antennas"])}
        return check_size(design_from_dict(data))

    text = text.partition("~")[0]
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
    pinned = None if data.get("pinned") is None else design_in(data["pinned"])
    shelf = _shelf(data.get("shelf", []), design_in)
    return Snapshot(design_in(data.get("design")), pinned, view, shelf)


def _shelf(rows: Any, design_in: Callable[[Any], Design]) -> Shelf:
    if not isinstance(rows, list) or len(rows) > MAX_KEPT:
        raise InputError("the link is damaged")
    if not all(isinstance(row, list) and len(row) == 3 for row in rows):
        raise InputError("the link is damaged")
    shelf = tuple(
        Kept(
            checked_name(name),
            design_in(design),
            checks.integer("an overlay", place, 0, MAX_OVERLAYS),
        )
        for name, design, place in rows
    )
    if len({kept.name for kept in shelf}) < len(shelf):
        raise InputError("the link is damaged")
    return shelf
