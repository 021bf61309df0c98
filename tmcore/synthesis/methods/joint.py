"""Starts and durations together, under limits on the carrier's beam."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Unpack

from ... import checks
from ...errors import InputError
from ...model.design import Design
from ...model.goals import Goals
from ..goals.assumptions import assume
from ..goals.in_steps import unused_by_codes
from ..goals.search import solve_for_goals
from ..goals.smooth import LIMITED_PSO
from ..goals.specification import Specification
from ..goals.suppression import (
    ALL,
    Harmonics,
    capped,
    check_suppressible,
    sideband_orders,
    unwanted_among,
    with_new_goals,
)
from ..goals.timing import TimingProblem
from ..hardware.rounding import is_coded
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
    r"""Choose each element's start and duration, for the lowest sidebands within limits.

    Given `sbl_db` and no limit on the loss, it seeks the least loss instead. An element's several
    on/off pulses are first joined into one.

    Parameters
    ----------
    design : Design
        The design.
    sll_db : float
        The carrier's highest sidelobe, in dB against its peak.
    hpbw_deg : float, optional
        The carrier's widest half-power beam, in degrees. Without it, the beam stays near the width
        that the SLL needs.
    sbl_db : float, optional
        A ceiling on the `harmonics`, in dB against the reference harmonic's peak.
    max_loss_percent : float, optional
        The most power outside the useful harmonics, in percent.
    max_switches : int, optional
        The most elements that are switched.
    harmonics : int or iterable of int or str, default (1,)
        The orders to lower, each standing for +h and -h, or ``"all"`` that are unwanted.
    weights : sequence of float, default (1.0, 1.0, 1.0)
        How much a miss of the SLL, of the beamwidth and of the SBL counts.
    symmetric : bool, default False
        Whether opposite elements keep equal durations.
    locked : iterable of int, default ()
        The numbers (from 1) of elements whose timing stays.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If the design has no carrier or has multi-level waveforms, or an argument is out of range.

    Notes
    -----
    The limits come first. As in the paper's eq. 11, a figure f with the limit L and the weight w
    adds to

    .. math::

        \Psi = \sum_i w_i \max\left(0, \frac{f_i - L_i}{|L_i|}\right)^2

    References
    ----------
    L. Poli, P. Rocca, L. Manica and A. Massa, "Pattern Synthesis in Time-Modulated Linear Arrays
    through Pulse Shifting", IET Microwaves, Antennas & Propagation, 2010.

    Examples
    --------
    >>> import tmcore as tm
    >>> start, quick = tm.preset("chebyshev-16"), tm.MultiStart(restarts=2)
    >>> tm.optimize_joint(start, sll_db=-30, hpbw_deg=8.3, method=quick).met
    True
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
    check_suppressible(design)
    orders, notes = unwanted_among(design, chosen)
    if is_coded(design):
        notes += unused_by_codes(Goals(), symmetric)
    else:
        # Refuses a multi-level waveform, which has no one duration to choose.
        with_single_pulses(design, unlocked(design, locked))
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
    if len(found.design.pulses) < len(design.pulses) and not is_coded(design):
        notes.append("Each element's pulses were joined into one.")
    return specification.conclude(found, notes)
