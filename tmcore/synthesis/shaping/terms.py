"""The vocabulary in which a method states its cost: levels, and terms that compare them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Protocol

import numpy as np

from ...kernels.goals import SUPPLY, WASTE, Goals, amplitude
from ...model.beam_goal import Mask
from ...model.direction import Zone
from ...numpy_types import Floats

WHOLE_RANGE = ((-1.0, 1.0),)
# A beam's flank falls by at least this share of its power (1 dB) over the width of one lobe.
LEAST_FALL_A_LOBE = 0.25
# A priced limit begins to cost this far inside, so that one which can be kept is kept.
_PRICED_MARGIN_DB = 0.03
# Any other objective is worth as much under its floor as the power that is left.
_SOFT_KNEE_DB = 10 / math.log(10)


@dataclass(frozen=True)
class Level:
    """The highest (or `lowest`) point of some harmonics' patterns over ranges of sin θ.

    With `beside`, the ranges flank beams, and each grows inwards to the first minimum that a walk
    from its entry in `beside` meets. With `paired`, each order has only its own range. With a
    `mask`, the level is measured from that. On a planar array it is of the whole visible disc.
    """

    orders: tuple[int, ...]
    ranges: tuple[tuple[float, float], ...] = WHOLE_RANGE
    lowest: bool = False
    beside: tuple[float, ...] = ()
    paired: bool = False
    mask: Mask = ()


@dataclass(frozen=True)
class Spots:
    """A planar array's `Level` in a few directions, each as u + jv."""

    orders: tuple[int, ...]
    places: tuple[complex, ...]
    lowest: bool = False
    paired: bool = False


@dataclass(frozen=True)
class Area:
    """A planar array's `Level` over some zones, or else `beside` the beams in them.

    A beam is all that lies downhill of its top, within its zone and within `reach` lobes.
    """

    orders: tuple[int]
    zones: tuple[Zone, ...]
    lowest: bool = False
    #: Each beam's top. It is as high for `flat` lobes around.
    beside: tuple[complex, ...] = ()
    reach: float = 0.0
    flat: float = 0.0
    paired = False


@dataclass(frozen=True)
class Waste:
    """The share of the radiated power outside the `useful` harmonics, in dB."""

    useful: tuple[int, ...]


@dataclass(frozen=True)
class Supply:
    """The power fed in, as the radiated power over the feed efficiency, in dB plus a constant."""


Peak = Level | Spots | Area
Probe = Peak | Waste | Supply


@dataclass(frozen=True)
class Term:
    """`level` less `against` (either is 0 if None), in dB, plus `offset_db`.

    It adds `objective` times itself to the cost. Above `limit_db` it is a miss, counted as
    weight·(excess / scale_db)²; the scale defaults to the limit's size, as in the papers.
    """

    name: str
    level: Probe | None
    against: Probe | None = None
    offset_db: float = 0.0
    objective: float = 0.0
    limit_db: float | None = None
    weight: float = 1.0
    scale_db: float | None = None
    #: Under this level, lowering the objective counts for less and less.
    floor_db: float = -200.0
    #: Whether the floor is a limit that may be exceeded, at the price of `objective`.
    is_priced: bool = False
    #: For a null: the level at which a miss, counted as an amplitude, grows as decibels would.
    pivot_db: float = math.inf

    @property
    def threshold(self) -> float:
        """The limit, in the units of the kernel's value of this term."""
        limit = self.limit_db or 0.0
        return (
            limit - self.offset_db if self.pivot_db == math.inf else amplitude(limit, self.pivot_db)
        )

    def priced(self, price: float) -> "Term":
        """Its limit as an objective: each dB beyond it costs `price`, and the inside is free."""
        floor_db = self.threshold + self.offset_db - _PRICED_MARGIN_DB
        return replace(self, limit_db=None, objective=price, floor_db=floor_db, is_priced=True)

    def settled_at(self, value: float) -> "Term":
        """A priced limit, free up to this value of the kernel's; any other term as it is."""
        if not self.is_priced:
            return self
        return replace(self, floor_db=max(self.floor_db, value + self.offset_db))

    @property
    def miss_weight(self) -> float:
        if self.limit_db is None:
            return 0.0
        return self.weight / (self.scale_db or max(abs(self.limit_db), 1.0)) ** 2


def sine(angle_deg: float) -> float:
    return math.sin(math.radians(min(90.0, max(-90.0, angle_deg))))


def both_sides(harmonics: Iterable[int], mirrored: bool) -> tuple[int, ...]:
    """The orders ±h that need a pattern: only +h where -h is its mirror image."""
    signs = (1,) if mirrored else (1, -1)
    return tuple(sign * order for order in sorted({abs(h) for h in harmonics}) for sign in signs)


def probes_of(terms: Sequence[Term]) -> list[Probe]:
    used = [part for term in terms for part in (term.level, term.against) if part is not None]
    return list(dict.fromkeys(used))


class Sampling(Protocol):
    """An optimiser's grid of directions."""

    sines: Floats
    least_slope: float

    def spans(self, peak: Any) -> list[tuple[int, int, int]]:
        """(first, stop, walk from) of each stretch of the directions that a level covers."""

    def tilt(self, peak: Any, plain_row: int, tilted_row: int) -> Floats | None:
        """What to multiply the pattern by first, if anything."""


def compile_terms(terms: Sequence[Term], sampling: Sampling, mirrored: bool) -> Goals:
    """The terms as the kernel's arrays, on one grid."""
    probes = probes_of(terms)
    drawn = [h for probe in probes if isinstance(probe, Peak) for h in probe.orders]
    useful = [h for probe in probes if isinstance(probe, Waste) for h in probe.useful]
    useful = [abs(h) if mirrored else h for h in dict.fromkeys(useful)]
    orders = list(dict.fromkeys([*drawn, *useful]))

    index: dict[Probe | None, int] = {None: -1, **{probe: k for k, probe in enumerate(probes)}}
    patterns = len(set(drawn))
    spans: list[tuple[int, int, int, int]] = []
    tilts: list[Floats] = []
    first_span, signs, tilted_rows = [0], [], []
    for probe in probes:
        if isinstance(probe, Peak):
            rows = [orders.index(h) for h in probe.orders]
            if (tilt := sampling.tilt(probe, rows[0], patterns + len(tilts))) is not None:
                tilted_rows += rows
                rows = [patterns + len(tilts)]
                tilts.append(tilt)
            pairs = (zip if probe.paired else product)(rows, sampling.spans(probe))
            spans += [(row, *span) for row, span in pairs]
            signs.append(-1 if probe.lowest else 1)
        else:
            signs.append(WASTE if isinstance(probe, Waste) else SUPPLY)
        first_span.append(len(spans))
    return Goals(
        orders=np.array(orders, dtype=np.int64),
        usefulness=np.array([float(useful.count(h)) for h in orders]),
        patterns=patterns,
        sines=sampling.sines,
        least_slope=sampling.least_slope,
        tilts=np.array(tilts, dtype=np.float64).reshape(-1, len(sampling.sines)),
        tilted_rows=np.array(tilted_rows, dtype=np.int64),
        first_span=np.array(first_span),
        spans=np.array(spans, dtype=np.int64).reshape(-1, 4),
        signs=np.array(signs),
        term_probes=np.array(
            [[index[term.level] for term in terms], [index[term.against] for term in terms]]
        ),
        term_settings=np.array(
            [
                [term.objective for term in terms],
                [term.threshold for term in terms],
                [term.miss_weight for term in terms],
                [term.floor_db - term.offset_db for term in terms],
                [term.pivot_db - term.offset_db for term in terms],
                [_PRICED_MARGIN_DB if term.is_priced else _SOFT_KNEE_DB for term in terms],
            ]
        ),
    )
