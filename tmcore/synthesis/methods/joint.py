"""Starts and durations together, under limits on the carrier's beam."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Unpack

from ... import checks
from ...errors import InputError
from ...model.design import Design
from ...model.goals import Goals
from ..goals.assumptions import assume
from ..goals.search import LIMITED_PSO, solve_for_goals
from ..goals.specification import Specification
from ..goals.suppression import (
    ALL,
    Harmonics,
    capped,
    carrier,
    sideband_orders,
    unwanted_among,
    with_new_goals,
)
from ..goals.timing import TimingProblem
from ..result import Result
from ..running import Control, Run, controlled
from ..shaping.variables import unlocked, with_single_pulses

_LIMITS = ("sll_db", "hpbw_deg", "max_loss_percent", "max_switches")


@controlled
def optimize_joint(
    design: Design,
    *,
    sll_db: float,
    hpbw_deg: float | None = None,
    sbl_db: float | None = None,
    max_loss_percent: float | None = None,
    max_switches: int | None = None,
    harmonics: Harmonics = (1,),
    weights: Sequence[float] = (1.0, 1.0, 1.0),
    symmetric: bool = False,
    locked: Iterable[int] = (),
    **control: Unpack[Control],
) -> Result:
    """Choose each element's start and duration: the lowest `harmonics`, or "all", within limits.

    The limits' misses are summed as in eq. 11 of Poli et al., "Pattern Synthesis in Time-Modulated
    Linear Arrays through Pulse Shifting", with `weights` for the SLL, the beamwidth and the SBL.
    Given `sbl_db` and no limit on the loss, it seeks the least loss instead. `symmetric` keeps
    mirror elements' durations equal, and `locked` lists the numbers (from 1) of elements to keep.
    """
    shares = checks.numbers("a weight", weights, 0, 1e6).tolist()
    if len(shares) != 3:
        raise InputError("give three weights: for the SLL, the beamwidth and the SBL")
    goals = Goals(
        sll_db=checks.level_below_peak("the SLL limit", sll_db),
        hpbw_deg=hpbw_deg,
        max_loss_percent=max_loss_percent,
        max_switches=max_switches,
    )
    chosen, locked = sideband_orders(harmonics), list(locked)
    carrier(design)
    # Refuses a multi-level waveform, which has no one duration to choose.
    with_single_pulses(design, unlocked(design, locked))
    orders, notes = unwanted_among(design, chosen)
    asked = with_new_goals(design, capped(goals, orders, sbl_db))
    objective = "useful-power" if sbl_db is not None and max_loss_percent is None else "sidebands"
    named = dict(zip(("SLL", "beamwidth", "SBL"), shares, strict=True))
    specification = Specification(design, asked, assume(asked), objective, orders, named)
    settings = {
        **{name: getattr(goals, name) for name in _LIMITS},
        "sbl_db": sbl_db and -abs(sbl_db),
        "harmonics": chosen or ALL,
        "weights": shares,
        "symmetric": bool(symmetric),
        "locked": locked,
    }
    problem = partial(TimingProblem, locked=locked, symmetric=bool(symmetric))
    found = solve_for_goals(problem, specification, Run(**control), "joint", settings, LIMITED_PSO)
    if len(found.design.pulses) < len(design.pulses):
        notes.append("Each element's pulses were joined into one.")
    return specification.conclude(found, notes)
