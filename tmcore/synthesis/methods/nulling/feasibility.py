"""How much room the main beam and the sidelobes need for some nulls, and what durations cost."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ....analysis.metrics import beam
from ....analysis.power import power_percent
from ....cancel import Halt
from ....model.design import Design
from ....numpy_types import Floats
from ...hardware.rounding import carrier_levels, on_times
from .programme import CarrierModel, Limits, Programme, Rows
from .request import Request

#: Giving away 1% of the peak's field counts as much as this many percent of loss.
_BEAM_PRICE = 0.15
#: How far the beam may reach, over how far Chebyshev's does.
WIDENINGS = (1.0, 1.15, 1.3, 1.5)
# The peak's field may never fall under this share of what it was: that would give the beam away.
_LEAST_FIELD = 0.5
# The very lowest SLL that some nulls allow is bought dearly, so a limit is relaxed this much more.
_SLL_MARGIN_DB = 0.3
_WORTH_WIDENING_DB = 0.5


class Feasible(NamedTuple):
    limits: Limits
    #: The durations with the strongest beam within them.
    strongest: Floats
    main: Floats
    #: How far the SLL limit had to be raised.
    relaxed_db: float = 0.0

    @property
    def note(self) -> str:
        if not self.relaxed_db:
            return ""
        return (
            f"With these nulls the sidelobes cannot go much under {self.limits.sll_db:z.1f} dB, so "
            "they are held there. A jammer near the main beam does that, or a narrow band, or a "
            "second main lobe."
        )

    def cost(self, design: Design, to_beat: float = math.inf) -> float:
        """The loss in percent, plus the prices of the beam that was given away and of sidelobes.

        The sidelobes are slow to find, and are left out where it cannot win even without them.
        """
        shares = power_percent(design, [0])
        if shares is None:
            return math.inf
        given_away = 100 * (1 - float(np.sum(self.main * carrier_levels(design, on_times(design)))))
        cost = 100 - float(shares[0]) + _BEAM_PRICE * given_away
        if cost >= to_beat:
            return cost
        return cost + 100 * _over_db(beam(design, 0).sll_db, self.limits.sll_db)


def feasible_limits(
    request: Request,
    carrier: CarrierModel,
    nulls: list[Rows],
    nearest_null: float,
    halt: Halt,
    spare_db: float = 0.0,
    widenings: tuple[float, ...] = WIDENINGS,
) -> Feasible | None:
    """The narrowest beam that holds the SLL, or else the lowest SLL; None if no beam is left.

    `nearest_null` is how far in sin θ the closest null is from the peak: the beam ends there. The
    sidelobes are held `spare_db` under their limit; those of a large array are not held at all.
    """
    sll_db = None if carrier.is_large or request.sll_db is None else request.sll_db - spare_db
    kept = min(10 ** (-request.spare_gain_db / 20), 1.0)
    narrowest, best = carrier.domain.chebyshev_null(sll_db or 0.0), None
    reaches = dict.fromkeys(min(widening * narrowest, nearest_null) for widening in widenings)
    for least_field in dict.fromkeys([kept, min(kept, _LEAST_FIELD)]):
        for reach in reaches:
            limits = Limits(sll_db, reach, least_field)
            if (strongest := Programme(carrier, nulls, limits, halt).solve(-carrier.main)) is None:
                break
            # Measured, because a lobe may have risen inside the beam's reach.
            over_db = _over_db(beam(request.timed(strongest), 0).sll_db, sll_db)
            feasible = Feasible(limits, strongest, carrier.main, over_db)
            if not over_db or halt.is_set():
                return feasible
            is_first = best is None or least_field == best.limits.least_field
            if best is None or (is_first and over_db < best.relaxed_db - _WORTH_WIDENING_DB):
                best = feasible
        # Only a stated limit is worth more gain than was to be kept.
        if best is not None and request.start.goals.sll_db is None:
            break
    if best is None:
        return None
    limits = best.limits._replace(sll_db=(sll_db or 0.0) + best.relaxed_db + _SLL_MARGIN_DB)
    strongest = Programme(carrier, nulls, limits, halt).solve(-carrier.main)
    return best._replace(
        limits=limits, strongest=best.strongest if strongest is None else strongest
    )


def _over_db(sll_db: float | None, limit_db: float | None) -> float:
    return 0.0 if sll_db is None or limit_db is None else max(0.0, sll_db - limit_db - 0.02)


def least_loss(
    programme: Programme,
    carrier: CarrierModel,
    cost: Callable[[Floats, float], float],
    guide: Floats,
    tangents: int,
    rng: np.random.Generator,
) -> tuple[float, Floats | None]:
    """The loss is concave, so solve a chain of programmes, each on the tangent at the last answer.

    A tangent that gains nothing ends a chain; the next begins with a duration at its other end.
    """
    least, best = math.inf, None
    for _ in range(tangents):
        if (found := programme.solve(_tangent(carrier, guide))) is None:
            break
        if (value := cost(found, least)) < least - 1e-3 or best is None:
            least, best, guide = value, found, found
        else:
            guide = _with_durations_flipped(best, rng)
        programme.forget_slack_cuts()
    return least, best


def first_guide(index: int, elements: int, rng: np.random.Generator) -> Floats:
    """Where a restart takes its first tangent. At one half it is flat: the most main beam wins."""
    flat = np.full(elements, 0.5)
    if index % 2:
        return rng.uniform(0.2, 0.8, elements)
    return _with_durations_flipped(flat, rng) if index else flat


def _tangent(carrier: CarrierModel, durations: Floats) -> Floats:
    """The slope of `Feasible.cost` at some durations."""
    fed = np.abs(carrier.design.array.weights) ** 2
    of_loss = (1 + carrier.design.hardware.leak - 2 * durations) * fed / fed.sum()
    return of_loss - _BEAM_PRICE * carrier.main


def _with_durations_flipped(durations: Floats, rng: np.random.Generator) -> Floats:
    """Durations whose tangent drives one or two elements hard to their other end."""
    odds = 2 / len(durations) + (durations < 0.999) + (durations * (1 - durations) > 1e-3)
    count = min(int(rng.integers(1, 3)), len(odds))
    chosen = rng.choice(len(odds), count, replace=False, p=odds / odds.sum())
    guide = durations.copy()
    guide[chosen] = np.where(durations[chosen] < 0.5, 2.0, -1.0)
    return guide
