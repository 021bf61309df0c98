"""Pulse shifting: lower the sidebands by moving the pulses, which leaves the carrier as it is."""

from collections.abc import Iterable
from functools import cached_property, partial
from typing import Unpack

import numpy as np

from ...analysis.bounds import parseval_floor_db
from ...analysis.comparison import wanted_sidebands
from ...analysis.metrics import sideband_level_db
from ...analysis.port_waves import reflects
from ...geometry.of_design import domain_of
from ...model.design import Design
from ...model.goals import Goals
from ...model.waveform import stretches
from ...numpy_types import Floats, Ints
from ..goals.assumptions import assume_for_shifts
from ..goals.closed_form import closed_form
from ..goals.search import solve_for_goals
from ..goals.smooth import GoalProblem, Scope
from ..goals.specification import Specification
from ..goals.suppression import (
    ALL,
    Harmonics,
    capped,
    check_suppressible,
    fixed_carrier,
    made_runnable,
    main_peak,
    sideband_orders,
    unwanted_among,
    with_new_goals,
)
from ..hardware.rounding import in_states, is_coded
from ..result import Result
from ..running import Control, Run, controlled
from ..shaping.variables import Variables, switched, unlocked


class ShiftProblem(GoalProblem):
    """One delay for each switched element."""

    most_tries, is_raced = 24, True

    def __init__(
        self, specification: Specification, scope: Scope, locked: Iterable[int] = ()
    ) -> None:
        design = specification.design
        variables = Variables(design)
        variables.free_delays(unlocked(design, locked) & switched(design))
        super().__init__(specification, variables, scope)

    @cached_property
    def _chirps(self) -> list[tuple[Floats, Ints]]:
        design = self.variables.base
        energy = (design.array.amplitudes * np.sin(np.pi * design.pulses.on_time)) ** 2
        return [_chirp(along, energy) for along in domain_of(design).coordinates]

    def fresh_guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Every other restart begins from a chirp, whose spectrum is nearly flat already."""
        design, free = self.variables.base, self.variables.delays >= 0
        if wanted_sidebands(design):
            beams = [goal for goal in self.specification.assumed.beams if goal.harmonic]
            formed = closed_form(self.variables, beams, 0.0, rng.uniform(-1, 1))
            return formed if index % 4 == 1 else self.near_start(0.02 * (index % 4), rng)
        if index % 2 == 0 or design.elements < 3:
            return super().fresh_guess(index, rng)
        turns = sum(
            chirp * rng.choice([-1, 1]) + rng.random() * rank for chirp, rank in self._chirps
        )
        centres = design.pulses.centres[design.pulses.first_rows]
        lowest = (self.specification.harmonics or (1,))[0]
        return (turns / lowest - centres + rng.normal(0, 0.03, len(centres)))[free] % 1.0


def _chirp(positions: Floats, energy: Floats) -> tuple[Floats, Ints]:
    """Phases, in turns, of a chirp that spreads the elements' power evenly over sin θ.

    With them comes each element's rank along the axis.
    """
    places, rank = np.unique(np.round(positions, 10), return_inverse=True)
    sines = 2 * np.cumsum(np.bincount(rank, energy)) / max(energy.sum(), 1e-300) - 1
    turns = np.append(0, np.cumsum(sines[:-1] * np.minimum(np.diff(places), 0.5)))
    return turns[rank], rank


def _most_pulses(design: Design) -> int:
    """The most that an element has. A code's slots join up, and two edges make one pulse."""
    if not is_coded(design):
        return int(design.pulses.counts.max())
    return max(1, min(4, int(np.bincount(stretches(design.pulses).element).max()) // 2))


def _floor_notes(design: Design, orders: tuple[int, ...]) -> list[str]:
    lines = []
    for order in orders:
        level, floor = sideband_level_db(design, [order]), parseval_floor_db(design, order)
        if level is not None and floor is not None:
            lines.append(
                f"SBL{order} is {level:.2f} dB. No shifts can beat {floor:.2f} dB "
                f"(the Parseval floor), so at most {level - floor:.2f} dB is left."
            )
    return lines


@controlled
def optimize_shift(
    design: Design,
    harmonics: Harmonics = (1,),
    *,
    sbl_db: float | None = None,
    locked: Iterable[int] = (),
    **control: Unpack[Control],
) -> Result:
    r"""Delay each element's waveform to lower the sidebands.

    The carrier stays as it is, and useful harmonics keep their beams. Where switches reflect, a
    shift changes the carrier too, which is then held to its goals and to what it does now.

    Parameters
    ----------
    design : Design
        The design.
    harmonics : int or iterable of int or str, default (1,)
        The orders to lower, each standing for +h and -h, or ``"all"`` that are unwanted.
    sbl_db : float, optional
        A ceiling on the `harmonics`, in dB against the reference harmonic's peak.
    locked : iterable of int, default ()
        The numbers (from 1) of elements whose timing stays.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If the design has no carrier, or an argument is out of range.

    Notes
    -----
    It minimises the highest peak among the harmonics. With a ceiling, the misses of the paper's eq.
    10 come first:

    .. math::

        \Psi = \sum_h \max\left(0, \frac{\mathrm{SBL}_h -
        \mathrm{SBL}_{\mathrm{ref}}}{|\mathrm{SBL}_{\mathrm{ref}}|}\right)^2

    References
    ----------
    L. Poli, P. Rocca, L. Manica and A. Massa, "Pattern Synthesis in Time-Modulated Linear Arrays
    through Pulse Shifting", IET Microwaves, Antennas & Propagation, 2010.

    Examples
    --------
    >>> import tmcore as tm
    >>> result = tm.optimize_shift(tm.preset("chebyshev-16"))
    >>> round(tm.sideband_level_db(result.design, [1]), 1)
    -19.7
    """
    chosen, locked = sideband_orders(harmonics), list(locked)
    check_suppressible(design)
    orders, notes = unwanted_among(design, chosen)
    notes += made_runnable(design)[1]
    # The clock's rounding waits until the shifts are found, which it then disturbs least.
    asked = with_new_goals(in_states(design), capped(Goals(), orders, sbl_db))
    assumed = assume_for_shifts(asked)
    specification = Specification(
        design, asked, assumed, harmonics=orders, obstacle=partial(fixed_carrier, asked)
    )
    settings = {"harmonics": chosen or ALL, "sbl_db": sbl_db and -abs(sbl_db), "locked": locked}
    problem, pulses = partial(ShiftProblem, locked=locked), _most_pulses(asked)
    found = solve_for_goals(
        problem, specification, Run(**control), "shift", settings, pulses=pulses, recodes=False
    )
    if not (unlocked(design, locked) & switched(design)).any():
        notes.append("No unlocked element is switched: nothing can move.")
    elif not wanted_sidebands(design) and main_peak(asked).order == 0 and not reflects(asked):
        notes += _floor_notes(found.design, orders or (1,))
    return specification.conclude(found, notes)
