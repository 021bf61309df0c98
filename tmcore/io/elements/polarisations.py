"""The total of a field that a file gives as two polarisations."""

from collections.abc import Hashable, Iterator
from dataclasses import replace

import numpy as np

from .samples import Samples

_SUMMED = "The file gives no total, so the powers of its two polarisations were added."
ONE_POLARISATION = "The file gives no total, so this is one polarisation."


def with_totals(blocks: list[Samples]) -> Iterator[Samples]:
    """Each total comes before its parts, which can still be chosen by name."""
    pairs: dict[Hashable, list[Samples]] = {}
    for block in blocks:
        pairs.setdefault(block.pair, []).append(block)
    for block in blocks:
        pair = pairs[block.pair]
        if block.pair is None or len(pair) != 2:
            yield block
            continue
        if block is pair[0]:
            yield _total(*pair)
        yield replace(block, is_part=True)


def _total(first: Samples, second: Samples) -> Samples:
    settings = tuple(
        (name, own if own == other else f"{own}+{other}")
        for (name, own), (_, other) in zip(first.settings, second.settings, strict=True)
    )
    angles = [np.array(list(each.degrees.values())) for each in (first, second)]
    own, other = (np.lexsort(each) for each in angles)
    if not np.array_equal(angles[0][:, own], angles[1][:, other]):
        return replace(first, settings=settings, doubt="its polarisations have different angles")
    levels = first.levels_db.copy()
    to_log = np.log(10) / 10
    levels[own] = np.logaddexp(to_log * levels[own], to_log * second.levels_db[other]) / to_log
    notes = (*(note for note in first.notes if note != ONE_POLARISATION), _SUMMED)
    return replace(first, settings=settings, levels_db=levels, notes=notes)
