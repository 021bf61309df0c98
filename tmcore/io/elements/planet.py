"""Planet antenna files (.msi, .pln): keywords, then blocks of angle and loss."""

import re

import numpy as np

from ... import checks
from ...errors import InputError
from ...limits import MAX_PATTERN_POINTS
from ..tables.column import Column, with_decimal_mark
from ..tables.delimited import content_lines
from ..tables.table import COMMENT
from ..tables.units import DIPOLE_DBI
from .cuts import PatternCut

_BLOCK = re.compile(r"^[ \t]*(horizontal|vertical)[ \t]+([0-9]{1,9})[ \t]*$", re.I | re.M)
_SENSES = {"Horizontal": (), "Vertical": ("Positive angles are below the horizon.",)}
_GAIN = re.compile(r"\s*gain\s+([-+]?[0-9]{1,3}(?:[.,][0-9]+)?)\s*[(\[]?(dbi|dbd)?[)\]]?\s*", re.I)


def is_planet(text: str) -> bool:
    return _BLOCK.search(text, 0, 20_000) is not None


def planet_cuts(text: str, decimal: str | None) -> dict[str, PatternCut]:
    """The horizontal and the vertical cut."""
    blocks: dict[str, list[tuple[int, str]]] = {}
    sizes: dict[str, int] = {}
    keywords = lines = blocks.setdefault("", [])
    for number, line in content_lines(text):
        if found := _BLOCK.fullmatch(line):
            name = found[1].capitalize()
            if name in blocks:
                raise InputError(f"row {number} begins a second {name.upper()} block")
            sizes[name], lines = int(found[2]), blocks.setdefault(name, [])
        elif not COMMENT.match(line):
            lines.append((number, line))
        if len(lines) > MAX_PATTERN_POINTS:
            raise InputError(f"row {number}: more points than the limit of {MAX_PATTERN_POINTS:,}")
    gain, notes = _gain(keywords)
    cuts = {}
    for name, size in sizes.items():
        if len(blocks[name]) != size:
            raise InputError(
                f"the {name.upper()} block declares {size:,} rows but has {len(blocks[name]):,}"
            )
        if size:
            angle, loss = with_decimal_mark(_columns(blocks[name]), decimal)
            angles, losses = angle.quantities()[0], loss.quantities()[0]
            loss.refuse_where(losses < -1, "is negative, but this format gives dB below the peak")
            levels = (gain or 0.0) - losses
            cuts[name] = PatternCut(
                angles,
                levels,
                np.array(angle.rows),
                gain is not None,
                (*notes, *_SENSES[name]),
                boresight_deg=0.0,
            )
    return cuts


def _gain(keywords: list[tuple[int, str]]) -> tuple[float | None, tuple[str, ...]]:
    """The peak gain in dBi, if the file gives it."""
    for number, line in keywords:
        keyword, *value = line.split()
        if keyword.lower() != "gain" or not value:
            continue
        found = _GAIN.fullmatch(line)
        if found is None:
            raise InputError(f"row {number}: {checks.shown(line)} is not a gain in dBi or dBd")
        gain, unit = float(found[1].replace(",", ".")), (found[2] or "").lower()
        notes = () if unit else ("GAIN has no unit, so it is in dBd, as the format defines.",)
        return gain + (0.0 if unit == "dbi" else DIPOLE_DBI), notes
    return None, ()


def _columns(lines: list[tuple[int, str]]) -> list[Column]:
    rows, pairs = [number for number, _ in lines], [line.split() for _, line in lines]
    for number, pair in zip(rows, pairs, strict=True):
        if len(pair) != 2:
            raise InputError(f"row {number} has {len(pair)} cells, not an angle and a loss")
    return [
        Column(header, index, [pair[index] for pair in pairs], rows)
        for index, header in enumerate(("angle", "loss"))
    ]
