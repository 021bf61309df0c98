"""Small changes that together cancel what rounding leaves of some nulls.

Each half of the elements has many combinations of changes. A k-d tree finds those of one half that
all but undo those of the other, so the pairs that are searched number the square of either.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ...numpy_types import Floats, Ints

# A tree is quick only in few dimensions, so with more it is kept smaller.
_COMBINATIONS, _QUICK_DIMENSIONS, _FEWEST = 2**18, 4, 2**12
_MOST_IN_A_HALF, _SAMPLE = 20, 2048


class Choices(NamedTuple):
    """One element's options. The first is to stay as it is."""

    #: What each adds to the nulls' fields, as (options, dimensions).
    effects: Floats
    #: How much each disturbs the rest of the patterns.
    harms: Floats


class _Sums(NamedTuple):
    effects: Floats
    harms: Floats
    #: For each element in turn: which earlier sum and which option each sum is made of.
    history: list[tuple[Ints, Ints]]

    def options(self, chosen: Ints) -> list[Ints]:
        found = []
        for earlier, option in reversed(self.history):
            found.append(option[chosen])
            chosen = earlier[chosen]
        return found[::-1]


def _least_harmful_sums(half: Sequence[Choices], dimensions: int, most: int) -> _Sums:
    sums = _Sums(np.zeros((1, dimensions)), np.zeros(1), [])
    for choices in half:
        harms = np.add.outer(sums.harms, choices.harms).ravel()
        kept = np.argpartition(harms, most)[:most] if len(harms) > most else np.arange(len(harms))
        earlier, option = np.divmod(kept, len(choices.harms))
        effects = sums.effects[earlier] + choices.effects[option]
        sums = _Sums(effects, harms[kept], [*sums.history, (earlier, option)])
    return sums


def cancelling(
    residual: Floats,
    elements: Sequence[Choices],
    count: int,
    effort: float,
    rng: np.random.Generator,
) -> Ints:
    """Up to `count` ways to choose an option of each element, as (ways, elements).

    They leave least of the `residual`, whose unit is the depth that is asked for. Of those that
    are deep enough, the least harmful come first.
    """
    from scipy.spatial import KDTree

    dimensions = len(residual)
    most = max(int(effort * _COMBINATIONS) >> max(dimensions - _QUICK_DIMENSIONS, 0), _FEWEST)
    # Elements that can go either way come first.
    used = sorted(rng.permutation(len(elements)), key=lambda n: -min(len(elements[n].harms), 3))
    halves = [used[side : 2 * _MOST_IN_A_HALF : 2] for side in (0, 1)]
    first, second = (
        _least_harmful_sums([elements[n] for n in half], dimensions, most) for half in halves
    )
    tree = KDTree(first.effects, balanced_tree=False, compact_nodes=False)
    wanted = -residual - second.effects
    # A bound on the distance lets most queries end at once.
    sampled = np.sort(tree.query(wanted[:: 1 + len(wanted) // _SAMPLE])[0])
    bound = sampled[min(len(sampled) - 1, 4 + count * len(sampled) // len(wanted))]
    distances, partners = tree.query(wanted, distance_upper_bound=1.001 * bound + 1e-12)
    found = np.flatnonzero(np.isfinite(distances))
    harms = first.harms[partners[found]] + second.harms[found]
    best = found[np.lexsort((harms, np.maximum(distances[found], 1.0)))[:count]]
    ways = np.zeros((len(best), len(elements)), dtype=np.int64)
    for half, sums, chosen in zip(halves, (first, second), (partners[best], best), strict=True):
        for element, options in zip(half, sums.options(chosen), strict=True):
            ways[:, element] = options
    return ways
