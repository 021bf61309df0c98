"""A design's antennas as plain data. Large complex tables are packed into text."""

import base64
import math
import zlib
from functools import lru_cache
from typing import Any

import numpy as np

from ... import checks
from ...errors import InputError
from ...model.antennas import Antennas, Dipoles
from ...model.embedded import EmbeddedPatterns

_TABLES = {"fields": "<c8", "cross_powers": "<c16", "scattering": "<c16", "places": "<c16"}
KEYS = ("kind", "ground", "angles_deg", "phis_deg", "gain_dbi", "hertz", *_TABLES)
_MOST_VALUES = 4_000_000


def _packed(table: Any, kind: str) -> dict[str, Any]:
    """The first byte of every number, then the second, and so on: that deflates far better."""
    planes = np.ascontiguousarray(table, dtype=kind).reshape(-1, 1).view(np.uint8).T
    return {
        "shape": list(table.shape),
        "data": base64.b64encode(zlib.compress(planes.tobytes())).decode(),
    }


def _unpacked(name: str, part: Any, kind: str) -> Any:
    damaged = InputError(f"antennas.{name} is damaged")
    if not isinstance(part, dict) or not isinstance(part.get("shape"), list):
        raise damaged
    shape = [checks.integer(f"a size of antennas.{name}", n, 1) for n in part["shape"][:4]]
    count = checks.integer(f"the size of antennas.{name}", math.prod(shape), 1, _MOST_VALUES)
    width, inflater = np.dtype(kind).itemsize, zlib.decompressobj()
    try:
        data = inflater.decompress(base64.b64decode(part.get("data", "")), count * width + 1)
    except (zlib.error, TypeError, ValueError):
        raise damaged from None
    if len(data) != count * width or not inflater.eof:
        raise damaged
    return np.frombuffer(data, np.uint8).reshape(width, count).T.copy().view(kind).reshape(shape)


@lru_cache(maxsize=8)
def antennas_data(antennas: Antennas) -> dict[str, Any]:
    """It is remembered, since a page saves after every edit. So it must not be changed."""
    if isinstance(antennas, Dipoles):
        return {"kind": "dipoles", "ground": antennas.ground}
    assert isinstance(antennas, EmbeddedPatterns)
    tables = {name: getattr(antennas, name) for name in _TABLES}
    return {
        "kind": "patterns",
        "angles_deg": antennas.angles_deg.tolist(),
        "phis_deg": antennas.phis_deg.tolist(),
        "gain_dbi": antennas.gain_dbi,
        "hertz": antennas.hertz,
        **{name: _packed(table, _TABLES[name]) for name, table in tables.items() if table.size},
    }


def antennas_from(part: dict[str, Any]) -> Antennas:
    if checks.choice("antennas.kind", part.get("kind"), ("dipoles", "patterns")) == "dipoles":
        return Dipoles(part.get("ground"))
    tables = {
        n: _unpacked(n, part.get(n), kind)
        for n, kind in _TABLES.items()
        if n in part or n == "fields"
    }
    angles = (part.get(name, ()) for name in ("angles_deg", "phis_deg"))
    return EmbeddedPatterns(
        *angles, **tables, gain_dbi=part.get("gain_dbi"), hertz=part.get("hertz")
    )
