"""FEKO far fields (.ffe): blocks of "#Key: value" lines, quoted column names, and numbers."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import checks
from ...errors import InputError
from ...numpy_types import Floats, Ints
from .frequencies import Choice
from .samples import MAX_CUTS, Drive, Samples, frequency_setting
from .solver_text import (
    TURNED_FAULT,
    TURNED_NOTE,
    WATTS_OF_A_VOLT,
    TextLines,
    as_directivity,
    complex_fields,
    numbers_in,
    power_db,
    stated_frequencies,
)

_FIELDS = ("re(etheta)", "im(etheta)", "re(ephi)", "im(ephi)")
_OWN_AXES = {"u-vector": [1, 0, 0], "v-vector": [0, 1, 0]}
_OF_ONE_BLOCK = (*_OWN_AXES, "efficiency")
_FREQUENCY = re.compile(r"#\s*[Ff]requency\s*:([^\n]*)")
_REALISED = re.compile(r"reali[sz]ed ?gain\(total\)")
_TOTAL = re.compile(r"(?:reali[sz]ed ?)?(?:gain|directivity)\(total\)")


def is_ffe(text: str) -> bool:
    return re.match(r"\s*##\s*File Type\s*:", text[:200], re.I) is not None


def ffe_samples(text: str, choose: Choice) -> Iterator[Samples]:
    lines, wanted = TextLines(text, "**"), choose(stated_frequencies(_FREQUENCY, text))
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
        hertz = next(iter(numbers_in(keys.get("frequency", ""))), None)
        if hertz and wanted and hertz not in wanted:
            lines.skip("[^#]*+", "a block's points")
            continue
        values, rows = lines.block(None, len(names))
        columns = dict(zip(map(str.lower, names), values, strict=True))
        samples = _with_fields(replace(_samples(keys, columns, rows), hertz=hertz), columns)
        if _is_turned(keys):
            drive = replace(samples.drive, fault=TURNED_FAULT)
            samples = replace(samples, notes=(*samples.notes, TURNED_NOTE), drive=drive)
        yield samples
        keys = {key: value for key, value in keys.items() if key not in _OF_ONE_BLOCK}


def _is_turned(keys: dict[str, str]) -> bool:
    return any(
        numbers_in(keys[key].strip("() ")) != axis for key, axis in _OWN_AXES.items() if key in keys
    )


def _with_fields(samples: Samples, columns: dict[str, Floats]) -> Samples:
    """A realised gain beside them tells the incident wave."""
    if not columns.keys() >= set(_FIELDS):
        return samples
    parts = np.array([columns[name] for name in _FIELDS])
    wave = None
    for name in filter(_REALISED.fullmatch, columns):
        over_gain_db = np.clip(power_db(parts).max() - columns[name].max(), -300, 300)
        wave = math.sqrt(WATTS_OF_A_VOLT * 10 ** (over_gain_db / 10))
    return replace(samples, fields=complex_fields(parts), drive=Drive(wave))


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
    labels += [frequency_setting(hertz) for hertz in numbers_in(keys.get("frequency", ""))]
    degrees = {"Theta": columns["theta"], "Phi": columns["phi"]}
    efficiency = next((v for v in numbers_in(keys.get("efficiency", "")) if 0 < v < 1), None)
    for name in filter(_TOTAL.fullmatch, columns):
        # The format defines gains in dBi.
        note = f"The column {name.title()} was used, and not single polarisations or phases."
        levels, notes = columns[name], [note]
        if efficiency is not None and name.startswith("directivity"):
            levels = levels + 10 * math.log10(efficiency)
            notes.append(f"The gain is the directivity times the efficiency of {efficiency:g}.")
        return Samples((("", name.title()), *labels), degrees, levels, rows, True, tuple(notes))
    if not columns.keys() >= set(_FIELDS):
        raise InputError("it has neither a total gain or directivity, nor both complex fields")
    levels = power_db(np.array([columns[name] for name in _FIELDS]))
    return as_directivity(Samples((("", "rE"), *labels), degrees, levels, rows), efficiency)
