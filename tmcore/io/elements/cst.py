"""CST far-field sources (.ffs): powers for each frequency, then φ, θ and rE for each point."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from ... import checks
from ...errors import InputError
from ..tables.delimited import content_lines
from .slicing import MAX_CUTS, Samples, frequency_setting
from .solver_text import TextLines, as_directivity, power_db

_FREE_SPACE_OHMS = 376.730313668


def is_ffs(text: str) -> bool:
    return "cst farfield source file" in text[:200].lower()


def ffs_samples(text: str) -> Iterator[Samples]:
    bare = ((number, line.partition("//")[0]) for number, line in content_lines(text))
    lines = TextLines((number, line) for number, line in bare if line.strip())
    (version,), (_, kind) = lines.numbers(1, "the version"), lines.take("the data type")
    if kind.strip().lower() != "farfield":
        raise InputError(f"its data type is {checks.shown(kind.strip())}, and not Farfield")
    count = lines.numbers(1, "the number of frequencies")[0] if version >= 3 else 1
    _, z_axis, x_axis = (lines.numbers(3, what) for what in ("the position", "z", "x"))
    is_turned = not np.allclose([z_axis, x_axis], [(0, 0, 1), (1, 0, 0)])
    notes = (
        ("Angles are in the file's own axes, which are turned from the model's.",)
        if is_turned
        else ()
    )
    powers = [
        [lines.numbers(1, "a power or the frequency")[0] for _ in range(4)]
        for _ in range(
            checks.integer("the number of frequencies", checks.whole(count), 1, MAX_CUTS)
        )
    ]
    for radiated, accepted, _, hertz in powers:
        points = lines.count(math.prod(lines.numbers(2, "the numbers of samples")))
        if lines.ahead and lines.ahead[1].lstrip().lower().startswith("phi"):
            lines.take("the points")
        (phi, theta, *parts), rows = lines.block(points, 6)
        settings, degrees = (("", "rE"), frequency_setting(hertz)), {"Theta": theta, "Phi": phi}
        fields = Samples(settings, degrees, power_db(np.array(parts)), rows, notes=notes)
        # A power that is not known is written as 0 or -1.
        samples = as_directivity(
            fields, radiated / accepted if min(radiated, accepted) > 1e-99 else None
        )
        if not samples.is_gain and accepted > 1e-99:
            scale_db = 10 * math.log10(2 * math.pi / (_FREE_SPACE_OHMS * accepted))
            samples = replace(fields, levels_db=fields.levels_db + scale_db, is_gain=True)
        yield samples
    lines.refuse_more()
