"""FEKO far fields (.ffe): blocks of "#Key: value" lines, quoted column names, and numbers."""

import re
from collections.abc import Iterator

import numpy as np

from ... import checks
from ...errors import InputError
from ...numpy_types import Floats, Ints
from ..tables.delimited import content_lines
from .slicing import MAX_CUTS, Samples, frequency_setting
from .solver_text import TextLines, as_directivity, numbers_in, power_db

_FIELDS = ("re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)")
_TOTAL = re.compile(r"(?:reali[sz]ed ?)?(?:gain|directivity)\(total\)")


def is_ffe(text: str) -> bool:
    return re.match(r"\s*##\s*File Type\s*:", text[:200], re.I) is not None


def ffe_samples(text: str) -> Iterator[Samples]:
    lines = TextLines(line for line in content_lines(text) if not line[1].lstrip().startswith("**"))
    keys: dict[str, str] = {}
    while lines.ahead is not None:
        names: list[str] = []
        while lines.ahead is not None and lines.ahead[1].lstrip().startswith("#"):
            line = lines.take("the header")[1].strip().lstrip("#")
            key, colon, value = line.partition(":")
            if colon and '"' not in key and len(keys) < MAX_CUTS:
                keys[key.strip().lower()] = value.strip()
            names = names or re.findall(r'"([^"]*)"', line if not colon else "")
        if keys["file type"].lower() != "far field":
            raise InputError(f"its type is {checks.shown(keys['file type'])}, and not a far field")
        if not names:
            raise InputError("a block lacks its line of quoted column names")
        values, rows = lines.block(None, len(names))
        yield _samples(keys, dict(zip(map(str.lower, names), values, strict=True)), rows)


def _samples(keys: dict[str, str], columns: dict[str, Floats], rows: Ints) -> Samples:
    if not {"theta", "phi"} <= columns.keys():
        raise InputError("its points are not over theta and phi: request spherical coordinates")
    sizes = [numbers_in(keys.get(f"no. of {name} samples", "")) for name in ("theta", "phi")]
    if not len(rows) or (sizes[0] and sizes[1] and sizes[0][0] * sizes[1][0] != len(rows)):
        raise InputError(f"a block has {len(rows):,} points, which is not as many as it declares")
    if any(name.startswith("rcs") for name in columns):
        raise InputError("it holds a radar cross section, and not an antenna's pattern")
    labels = [
        (n.title(), keys[f"{n} name"]) for n in ("configuration", "request") if f"{n} name" in keys
    ]
    labels += [frequency_setting(hertz) for hertz in numbers_in(keys.get("frequency", "")) or ()]
    degrees = {"Theta": columns["theta"], "Phi": columns["phi"]}
    for name in filter(_TOTAL.fullmatch, columns):
        # The format defines gains in dBi.
        note = f"The column {name.title()} was used, and not single polarisations or phases."
        return Samples((("", name.title()), *labels), degrees, columns[name], rows, True, (note,))
    if not columns.keys() >= set(_FIELDS):
        raise InputError("it has neither a total gain or directivity, nor both complex fields")
    levels = power_db(np.array([columns[name] for name in _FIELDS]))
    return as_directivity(Samples((("", "rE"), *labels), degrees, levels, rows))
