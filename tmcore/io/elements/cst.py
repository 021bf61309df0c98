"""CST far-field sources (.ffs): powers for each frequency, then φ, θ and rE for each point."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import checks
from ...errors import InputError
from .frequencies import Choice
from .samples import MAX_CUTS, Drive, Samples, frequency_setting
from .solver_text import (
    TURNED_FAULT,
    TURNED_NOTE,
    WATTS_OF_A_VOLT,
    TextLines,
    as_directivity,
    complex_fields,
    power_db,
)


def is_ffs(text: str) -> bool:
    return "cst farfield source file" in text[:200].lower()


def ffs_samples(text: str, choose: Choice) -> Iterator[Samples]:
    lines = TextLines(text, "//")
    (version,), (_, kind) = lines.numbers(1, "the version"), lines.take("the data type")
    if kind.strip().lower() != "farfield":
        raise InputError(f"its data type is {checks.shown(kind.strip())}, and not Farfield")
    count = lines.numbers(1, "the number of frequencies")[0] if version >= 3 else 1
    _, z_axis, x_axis = (lines.numbers(3, what) for what in ("the position", "z", "x"))
    is_turned = not np.allclose([z_axis, x_axis], [(0, 0, 1), (1, 0, 0)])
    notes = (TURNED_NOTE,) if is_turned else ()
    powers = [
        [lines.numbers(1, "a power or the frequency")[0] for _ in range(4)]
        for _ in range(
            checks.integer("the number of frequencies", checks.whole(count), 1, MAX_CUTS)
        )
    ]
    wanted = choose([hertz for *_, hertz in powers])
    for radiated, accepted, incident, hertz in powers:
        declared = math.prod(lines.numbers(2, "the numbers of samples"))
        if lines.ahead and lines.ahead[1].lstrip().lower().startswith("phi"):
            lines.take("the points")
        if hertz not in wanted:
            lines.skip_points(checks.whole(declared))
            continue
        (phi, theta, *parts), rows = lines.block(lines.count(declared), 6)
        settings, degrees = (("", "rE"), frequency_setting(hertz)), {"Theta": theta, "Phi": phi}
        fields = Samples(settings, degrees, power_db(np.array(parts)), rows, notes=notes)
        # A power that is not known is written as 0 or -1.
        wave = math.sqrt(incident) if incident > 1e-99 else None
        drive = Drive(wave, fault=TURNED_FAULT if is_turned else "")
        fields = replace(fields, fields=complex_fields(np.array(parts)), hertz=hertz, drive=drive)
        samples = as_directivity(
            fields, radiated / accepted if min(radiated, accepted) > 1e-99 else None
        )
        if not samples.is_gain and accepted > 1e-99:
            scale_db = 10 * math.log10(WATTS_OF_A_VOLT / accepted)
            samples = replace(fields, levels_db=fields.levels_db + scale_db, is_gain=True)
        yield samples
    lines.refuse_more()
