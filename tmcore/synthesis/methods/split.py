"""Pulse splitting: cut each on-time into several pulses, which leaves the carrier as it is."""

import math
from collections.abc import Iterable
from functools import partial
from typing import Unpack

import numpy as np

from ... import checks
from ...analysis.bounds import worst_sideband
from ...analysis.comparison import wanted_sidebands
from ...analysis.spectrum import excitations
from ...limits import MAX_PULSES_PER_ELEMENT
from ...model.design import Design
from ...model.goals import Goals
from ...model.pulses import Pulses
from ...numpy_types import Bools, Floats
from ..goals.assumptions import assume_for_shifts
from ..goals.search import solve_for_goals
from ..goals.smooth import GoalProblem, Scope
from ..goals.specification import Specification
from ..goals.suppression import (
    capped,
    check_suppressible,
    fixed_carrier,
    made_runnable,
    with_new_goals,
)
from ..hardware.rounding import in_slots, is_coded
from ..result import Result
from ..running import Control, Run, controlled
from ..shaping.problem import COARSE, MEDIUM, Stage
from ..shaping.variables import Variables, switched, unlocked, with_single_pulses


def _cut(design: Design, free: Bools, pulses: int, min_width: float) -> tuple[Design, Bools]:
    """Equal pulses, as many as fit, and which elements were cut."""
    old = with_single_pulses(design, free, plain=True).pulses
    on_time = np.minimum(old.on_time, 1.0)
    room = np.minimum(on_time, 1 - on_time)
    fitting = np.minimum(pulses, np.floor(room / max(min_width, 1e-9) + 1e-9)).astype(np.int64)
    cut = free & (fitting >= 1)
    counts = np.where(cut, fitting, old.counts)
    owner = np.repeat(np.arange(design.elements), counts)
    rank = np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
    source = old.first_rows[owner] + np.where(cut[owner], 0, rank)
    new = Pulses(
        element=owner,
        start=np.where(cut[owner], rank / counts[owner], old.start[source]),
        duration=np.where(cut[owner], (on_time / counts)[owner], old.duration[source]),
        level=old.level[source],
        level_phase_deg=old.level_phase_deg[source],
        rise=old.rise[source],
    )
    return design.replace(pulses=new), cut


class _SplitProblem(GoalProblem):
    def __init__(
        self,
        specification: Specification,
        scope: Scope,
        free: Bools,
        pulses: int,
        min_width: float,
    ) -> None:
        base, cut = _cut(specification.design, free, pulses, min_width)
        variables = Variables(base)
        variables.free_delays(free & switched(base))
        variables.free_splits(cut & (base.pulses.counts > 1), min_width)
        super().__init__(specification, variables, scope)
        if len(self.term_list) == 1:
            self.exploring = (
                Stage(COARSE, 1, 0, 60),
                Stage(COARSE, 3, 0, 120),
                Stage(COARSE, 5, 0, 120),
            )
            self.finishing = (Stage(MEDIUM, 6, 0, 300), Stage(MEDIUM, 8, 0, 300))
        self._keeps_beams = bool(wanted_sidebands(specification.design))
        if self._keeps_beams and scope.start is None:
            self.start = variables.packed(
                with_single_pulses(specification.design, free, plain=True)
            )

    def fresh_guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Any delays, with pulses and gaps of roughly even sizes; or near a beam that must stay."""
        if self._keeps_beams:
            return self.near_start(0.02 * (index % 4), rng)
        even = rng.uniform(0.25, 0.75, len(self.start))
        return np.where(self.periodic, rng.random(len(self.start)), even)


def _reordering(specification: Specification, scope: Scope, free: Bools) -> GoalProblem:
    """A code is split already. What keeps its carrier is another order of each element's slots."""
    variables = Variables(specification.design)
    variables.free_states(free, keep_carrier=True)
    return GoalProblem(specification, variables, scope)


def _whole_ticks(design: Design, width: float) -> float:
    """The shortest pulse that is at least this long, and that the hardware can run."""
    ticks = design.hardware.ticks
    if ticks is None:
        return width
    return max(math.ceil(width * ticks - 1e-9), design.hardware.min_ticks) / ticks


def _notes(design: Design, free: Bools, cut: Bools, pulses: int) -> list[str]:
    lines, moved = [], free & switched(design)
    if worst := worst_sideband(design, unwanted=True):
        which = "unwanted sidebands" if wanted_sidebands(design) else "all sidebands"
        lines.append(f"The worst of {which} is h = {worst.order:+d}, at {worst.level_db:.2f} dB.")
    has_fewer = design.pulses.counts < pulses
    for chosen, text in (
        (moved & has_fewer, "have room for fewer pulses at this minimum width"),
        (moved & ~cut, "already have an on-time or off-time under the minimum width"),
    ):
        if len(numbers := np.flatnonzero(chosen) + 1):
            listed = ", ".join(map(str, numbers[:12])) + (", ..." if len(numbers) > 12 else "")
            lines.append(f"Elements {listed} {text}.")
    return lines


@controlled
def optimize_split(
    design: Design,
    pulses: int,
    *,
    min_width: float = 0.01,
    sbl_db: float | None = None,
    locked: Iterable[int] = (),
    **control: Unpack[Control],
) -> Result:
    r"""Cut each on-time into several pulses, to lower the worst unwanted harmonic.

    Parameters
    ----------
    design : Design
        The design.
    pulses : int
        How many pulses an element gets, if it has room for them.
    min_width : float, default 0.01
        The shortest pulse or gap, in periods. The hardware's holds too.
    sbl_db : float, optional
        A ceiling on all unwanted harmonics, in dB against the reference harmonic's peak.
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
    Each element keeps its whole on-time, so the carrier stays as it is:

    .. math::

        \sum_k \tau_{nk} = \tau_n

    It extends the paper's shifts of one pulse to several.

    References
    ----------
    L. Poli, P. Rocca, L. Manica and A. Massa, "Pattern Synthesis in Time-Modulated Linear Arrays
    through Pulse Shifting", IET Microwaves, Antennas & Propagation, 2010.

    Examples
    --------
    >>> import tmcore as tm
    >>> result = tm.optimize_split(tm.preset("chebyshev-16"), 2, method=tm.MultiStart(restarts=2))
    >>> tm.worst_sideband(result.design).level_db < -23
    True
    """
    count = checks.integer("the number of pulses an element", pulses, 1, MAX_PULSES_PER_ELEMENT)
    min_width = checks.number("the minimum width (periods)", min_width, 0, 0.5)
    check_suppressible(design)
    (start, notes), locked = made_runnable(design), list(locked)
    asked, free = with_new_goals(start, capped(Goals(), None, sbl_db)), unlocked(design, locked)
    assumed = assume_for_shifts(asked)
    specification = Specification(design, asked, assumed, obstacle=partial(fixed_carrier, asked))
    settings = {
        "pulses": count,
        "min_width": min_width,
        "sbl_db": sbl_db and -abs(sbl_db),
        "locked": locked,
    }
    if is_coded(asked):
        reorder = partial(_reordering, free=free)
        found = solve_for_goals(reorder, specification, Run(**control), "split", settings)
        notes.append("A code has a pulse for each slot already, so its slots were reordered.")
        if not np.allclose(excitations(in_slots(asked), 0), excitations(asked, 0)):
            notes.append("The timing was first rounded to those slots, which changed the carrier.")
        return specification.conclude(found, notes)
    width = _whole_ticks(design, min_width)
    _, cut = _cut(asked, free, count, width)
    problem = partial(_SplitProblem, free=free, pulses=count, min_width=width)
    found = solve_for_goals(problem, specification, Run(**control), "split", settings, pulses=count)
    return specification.conclude(found, notes + _notes(found.design, free, cut, count))
