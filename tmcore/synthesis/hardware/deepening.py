"""Nulls far deeper than one tick's worth, from many small changes that cancel."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...analysis.scanning import harmonic_lobes
from ...analysis.spectrum import excitations, in_each_polarisation
from ...geometry.probes import Spots
from ...numpy_types import Complexes, Floats, Ints
from ..shaping.terms import Term
from .matching import Choices, cancelling
from .ticks import TickTable

_DEEPEST_DB = -125.0
_NEIGHBOURS, _WAYS = 90, 400
# Each element gets as many options as make about 2^this combinations in all.
_COMBINATION_BITS, _LEAST_OPTIONS, _MOST_OPTIONS = 40, 3, 15
# A change's harm is its power in these harmonics.
_LOW_ORDERS = (0, 1, -1, 2, -2)


def deeper_tables(
    ticks: TickTable, table: Ints, nulls: Sequence[Term], effort: float, rng: np.random.Generator
) -> Iterator[Ints]:
    """Tables near `table` in which the nulls are as deep as small changes can make them."""
    design = ticks.design(table)
    spots = [term.level for term in nulls if isinstance(term.level, Spots)]
    orders = [spot.orders[0] for spot in spots]
    peaks = np.sqrt([harmonic_lobes(design, order).peak.power or 1.0 for order in orders])
    depths = np.maximum([term.depth_db or 0.0 for term in nulls], _DEEPEST_DB)
    orders, steering = in_each_polarisation(design, orders, [spot.places[0] for spot in spots])
    steering = steering / np.resize(peaks * 10 ** (depths / 20), len(orders))[:, None]
    residual = _parts(np.sum(excitations(design, orders) * steering, axis=1))

    partners, movable = ticks.freedom.partners, ticks.freedom.movable.tolist()
    groups = [[n] if partners[n] < 0 else [n, partners[n]] for n in movable if partners[n] < n]
    most = int(np.clip(2 ** (_COMBINATION_BITS / len(groups)), _LEAST_OPTIONS, _MOST_OPTIONS))
    options = [_options(ticks, table, group, orders, steering, most, rng) for group in groups]
    for way in cancelling(residual, [choices for choices, _ in options], _WAYS, effort, rng):
        changed = table.copy()
        for index in np.flatnonzero(way):
            for element, tables in zip(groups[index], options[index][1], strict=True):
                changed[:, ticks.rows_of(element)] = tables[way[index]]
        yield changed


def _parts(fields: Complexes) -> Floats:
    return np.concatenate([fields.real, fields.imag])


def _options(
    ticks: TickTable,
    table: Ints,
    group: list[int],
    orders: list[int],
    steering: Complexes,
    most: int,
    rng: np.random.Generator,
) -> tuple[Choices, list[Ints]]:
    """The least harmful changes of some elements that move as one, each with its own effect."""
    seed, count = int(rng.integers(2**62)), len(orders)
    tables = [ticks.neighbours(table, element, _NEIGHBOURS, seed) for element in group]
    effects, harms = np.zeros((2 * count, _NEIGHBOURS + 1)), np.zeros(_NEIGHBOURS + 1)
    for element, own in zip(group, tables, strict=True):
        ports, rows = ticks.excitations(table, element, own, np.array([*orders, *_LOW_ORDERS]))
        changes = rows - rows[:, :1]
        effects += _parts(np.sum(changes[:count] * steering[:, None, ports], axis=-1))
        harms += np.sum(np.abs(changes[count:]) ** 2, axis=(0, 2))
    order = np.argsort(harms, kind="stable")
    _, firsts = np.unique(np.round(effects.T[order], 6) + 0.0, axis=0, return_index=True)
    kept = order[np.sort(firsts)[:most]]
    return Choices(effects.T[kept], harms[kept]), [own[kept] for own in tables]
