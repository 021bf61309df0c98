"""The vocabulary in which a method states its cost: levels, and terms that compare them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from ...arrays import Floats
from ...kernels.goals import Goals

WHOLE_RANGE = ((-1.0, 1.0),)


@dataclass(frozen=True)
class Level:
    """The highest (or `lowest`) point of some harmonics' patterns over ranges of sin θ.

    With `beside`, the two ranges flank a beam, and each grows inwards to the first minimum that a
    walk from its entry in `beside` meets.
    """

    orders: tuple[int, ...]
    ranges: tuple[tuple[float, float], ...] = WHOLE_RANGE
    lowest: bool = False
    beside: tuple[float, float] | None = None


@dataclass(frozen=True)
class Waste:
    """The share of the radiated power outside the `useful` harmonics, in dB."""

    useful: tuple[int, ...]


@dataclass(frozen=True)
class Term:
    """`level` less `against` (either is 0 if None), in dB, plus `offset_db`.

    It adds `objective` times itself to the cost. Above `limit_db` it is a miss, counted as
    weight·(excess / scale_db)²; the scale defaults to the limit's size, as in the papers.
    """

    name: str
    level: Level | Waste | None
    against: Level | None = None
    offset_db: float = 0.0
    objective: float = 0.0
    limit_db: float | None = None
    weight: float = 1.0
    scale_db: float | None = None
    #: Under this level, lowering the objective counts for less and less.
    floor_db: float = -200.0

    @property
    def miss_weight(self) -> float:
        if self.limit_db is None:
            return 0.0
        return self.weight / (self.scale_db or max(abs(self.limit_db), 1.0)) ** 2


def sine(angle_deg: float) -> float:
    return math.sin(math.radians(min(90.0, max(-90.0, angle_deg))))


def at(order: int, *sines: float) -> Level:
    """A pattern's level in one direction, or the highest of several."""
    return Level((order,), tuple((value, value) for value in sines))


def both_sides(harmonics: Iterable[int], mirrored: bool) -> tuple[int, ...]:
    """The orders ±h that need a pattern: only +h where -h is its mirror image."""
    signs = (1,) if mirrored else (1, -1)
    return tuple(sign * order for order in sorted({abs(h) for h in harmonics}) for sign in signs)


def _probes(terms: Sequence[Term]) -> list[Level | Waste]:
    used = [part for term in terms for part in (term.level, term.against) if part is not None]
    return list(dict.fromkeys(used))


def landmarks(terms: Sequence[Term]) -> Floats:
    """The sines at which a range begins or ends, which a grid must include."""
    levels = [probe for probe in _probes(terms) if isinstance(probe, Level)]
    ends = [end for level in levels for pair in (*level.ranges, level.beside or ()) for end in pair]
    return np.clip(np.round(ends, 12), -1.0, 1.0)


def compile_terms(terms: Sequence[Term], sines: Floats, mirrored: bool) -> Goals:
    """The terms as the kernel's arrays, on one grid."""
    probes = _probes(terms)
    drawn = [h for probe in probes if isinstance(probe, Level) for h in probe.orders]
    useful = [h for probe in probes if isinstance(probe, Waste) for h in probe.useful]
    useful = [abs(h) if mirrored else h for h in dict.fromkeys(useful)]
    orders = list(dict.fromkeys([*drawn, *useful]))

    index: dict[Level | Waste | None, int] = {
        None: -1,
        **{probe: k for k, probe in enumerate(probes)},
    }
    spans: list[tuple[int, int, int, int]] = []
    first_span, signs = [0], []
    for probe in probes:
        if isinstance(probe, Level):
            spans += [
                (orders.index(h), *span) for h in probe.orders for span in _spans(probe, sines)
            ]
        first_span.append(len(spans))
        signs.append(0 if isinstance(probe, Waste) else -1 if probe.lowest else 1)
    return Goals(
        orders=np.array(orders),
        usefulness=np.array([float(useful.count(h)) for h in orders]),
        patterns=len(set(drawn)),
        sines=sines,
        first_span=np.array(first_span),
        spans=np.array(spans, dtype=np.int64).reshape(-1, 4),
        signs=np.array(signs),
        term_probes=np.array(
            [[index[term.level] for term in terms], [index[term.against] for term in terms]]
        ),
        term_settings=np.array(
            [
                [term.objective for term in terms],
                [(term.limit_db or 0.0) - term.offset_db for term in terms],
                [term.miss_weight for term in terms],
                [term.floor_db - term.offset_db for term in terms],
            ]
        ),
    )


def _spans(level: Level, sines: Floats) -> list[tuple[int, int, int]]:
    """(first, stop, walk from) of each range. One wholly out of sight is empty."""

    def before(value: float) -> int:
        return int(np.searchsorted(sines, value - 1e-11))

    walks = [-1] * len(level.ranges) if level.beside is None else map(before, level.beside)
    return [
        (before(low), max(before(low), before(high + 2e-11)), walk)
        for (low, high), walk in zip(level.ranges, walks, strict=True)
    ]
