"""The vocabulary in which a method states its cost: levels, and terms that compare them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import product

import numpy as np

from ...geometry.probes import Peak, Sampling, Spots
from ...kernels.cost import SUPPLY, WASTE, Terms, amplitude
from ...numpy_types import Floats

# A priced limit begins to cost this far inside, so that one which can be kept is kept.
_PRICED_MARGIN_DB = 0.03
# In a search by steps: what a dB of a null is worth, if it is no stated limit that could be met.
_NULL_PRICE, _EXACT_BELOW_DB = 0.3, -140.0
# Any other objective is worth as much under its floor as the power that is left.
_SOFT_KNEE_DB = 10 / math.log(10)


@dataclass(frozen=True)
class Waste:
    """The share of the radiated power outside the `useful` harmonics, in dB."""

    useful: tuple[int, ...]


@dataclass(frozen=True)
class Supply:
    """The power fed in, as the radiated power over the feed efficiency, in dB plus a constant."""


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
    #: For a null: the depth that is wanted, which may be beyond what a descent can reach.
    depth_db: float | None = None

    @property
    def threshold(self) -> float:
        """The limit, in the units of the kernel's value of this term."""
        limit = self.limit_db or 0.0
        if self.pivot_db == math.inf:
            return limit - self.offset_db
        return amplitude(limit, self.pivot_db)

    def priced(self, price: float) -> "Term":
        """Its limit as an objective: each dB beyond it costs `price`, and the inside is free."""
        floor_db = self.threshold + self.offset_db - _PRICED_MARGIN_DB
        return replace(self, limit_db=None, objective=price, floor_db=floor_db, is_priced=True)

    def no_deeper(self, level_db: float) -> "Term":
        """A null in plain decibels, for a search without gradients; any other term as it is."""
        if self.depth_db is None:
            return self
        depth_db = max(self.depth_db, level_db)
        plain = replace(self, pivot_db=math.inf, floor_db=depth_db - _PRICED_MARGIN_DB)
        if self.limit_db is None or self.depth_db < _EXACT_BELOW_DB:
            # Whole steps give no exact null, so no other goal may be given up for one.
            return replace(plain, limit_db=None, objective=_NULL_PRICE, is_priced=True)
        return replace(plain, limit_db=depth_db)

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


def loss_term(useful: tuple[int, ...], objective: float, max_percent: float | None = None) -> Term:
    """The power outside the useful harmonics. Its miss is, to first order, the relative excess."""
    limit_db = None if max_percent is None else 10 * math.log10(max(max_percent, 1e-9) / 100)
    term = Term("loss", Waste(useful), objective=objective, limit_db=limit_db, floor_db=-25.0)
    return replace(term, scale_db=10 / math.log(10))


def both_sides(harmonics: Iterable[int], mirrored: bool) -> tuple[int, ...]:
    """The orders ±h that need a pattern: only +h where -h is its mirror image."""
    signs = (1,) if mirrored else (1, -1)
    return tuple(sign * order for order in sorted({abs(h) for h in harmonics}) for sign in signs)


def probes_of(terms: Sequence[Term]) -> list[Probe]:
    used = [part for term in terms for part in (term.level, term.against) if part is not None]
    return list(dict.fromkeys(used))


def compile_terms(terms: Sequence[Term], sampling: Sampling, mirrored: bool) -> Terms:
    """The terms as the kernel's arrays, on one grid."""
    probes = probes_of(terms)
    drawn = [h for probe in probes if isinstance(probe, Peak) for h in probe.orders]
    useful = [h for probe in probes if isinstance(probe, Waste) for h in probe.useful]
    useful = [abs(h) if mirrored else h for h in dict.fromkeys(useful)]
    orders = list(dict.fromkeys([*drawn, *useful]))

    index: dict[Probe | None, int] = {None: -1, **{probe: k for k, probe in enumerate(probes)}}
    patterns = len(set(drawn))
    spans: list[tuple[int, int, int, int]] = []
    weightings: list[Floats] = []
    first_span, signs, weighted_rows = [0], [], []
    for probe in probes:
        if isinstance(probe, Peak):
            rows = [orders.index(h) for h in probe.orders]
            weighted_row = patterns + len(weightings)
            if (factors := sampling.weighting(probe, rows[0], weighted_row)) is not None:
                weighted_rows += rows
                rows = [weighted_row]
                weightings.append(factors)
            is_paired = isinstance(probe, Spots) and probe.paired
            pairs = (zip if is_paired else product)(rows, sampling.spans(probe))
            spans += [(row, *span) for row, span in pairs]
            signs.append(-1 if probe.lowest else 1)
        else:
            signs.append(WASTE if isinstance(probe, Waste) else SUPPLY)
        first_span.append(len(spans))
    return Terms(
        orders=np.array(orders, dtype=np.int64),
        usefulness=np.array([float(useful.count(h)) for h in orders]),
        patterns=patterns,
        sines=sampling.sines,
        least_slope=sampling.least_slope,
        weightings=np.array(weightings, dtype=np.float64).reshape(-1, len(sampling.sines)),
        weighted_rows=np.array(weighted_rows, dtype=np.int64),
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
