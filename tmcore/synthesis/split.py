"""Pulse splitting: cut each on-time into several pulses, which leaves the carrier as it is."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor
from dataclasses import replace

import numpy as np

from .. import checks
from ..analysis.bounds import worst_sideband
from ..arrays import Bools, Floats
from ..cancel import Cancel
from ..limits import MAX_HARMONIC, MAX_PULSES_PER_ELEMENT
from ..model.design import Design
from ..model.progress import OnProgress
from ..model.pulses import Pulses
from ..solvers.choice import solver_for
from ..solvers.solver import Solver
from .result import Requirement, Result
from .running import run
from .shaping.problem import COARSE, MEDIUM, ShapingProblem, Stage
from .shaping.terms import Level, Term, both_sides
from .shaping.variables import Variables, unlocked, with_single_pulses
from .sidebands import carrier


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
    source = (np.cumsum(old.counts) - old.counts)[owner] + np.where(cut[owner], 0, rank)
    new = Pulses(
        element=owner,
        start=np.where(cut[owner], rank / counts[owner], old.start[source]),
        duration=np.where(cut[owner], (on_time / counts)[owner], old.duration[source]),
        level=old.level[source],
        level_phase_deg=old.level_phase_deg[source],
        rise=old.rise[source],
    )
    return design.replace(pulses=new), cut


class _SplitProblem(ShapingProblem):
    explore = (Stage(COARSE, 1, 0, 60), Stage(COARSE, 3, 0, 120), Stage(COARSE, 5, 0, 120))
    finish = (Stage(MEDIUM, 6, 0, 300), Stage(MEDIUM, 8, 0, 300))

    def __init__(
        self, design: Design, free: Bools, pulses: int, min_width: float, highest: int
    ) -> None:
        offset_db = -10 * math.log10(carrier(design).peak_power)
        base, cut = _cut(design, free, pulses, min_width)
        on_time = design.pulses.on_time
        switched = free & (on_time > 0) & (on_time < 1)
        self._fewer = np.flatnonzero(switched & (base.pulses.counts < pulses)) + 1
        self._narrow = np.flatnonzero(switched & ~cut) + 1
        variables = Variables(base)
        variables.free_delays(switched)
        variables.free_splits(cut & (base.pulses.counts > 1), min_width)
        peak = Level(both_sides(range(1, highest + 1), variables.mirrored))
        super().__init__(variables, [Term("worst SBL", peak, None, offset_db, objective=1.0)])

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Any delays, with pulses and gaps of roughly even sizes."""
        even = rng.uniform(0.25, 0.75, len(self.start))
        return np.where(self.periodic, rng.random(len(self.start)), even)

    def notes(self, design: Design) -> list[str]:
        lines = []
        if worst := worst_sideband(design):
            lines.append(
                f"The worst of all sidebands is h = {worst.order:+d}, at {worst.level_db:.2f} dB."
            )
        for numbers, text in (
            (self._fewer, "have room for fewer pulses at this minimum width"),
            (self._narrow, "already have an on-time or off-time under the minimum width"),
        ):
            if len(numbers):
                listed = ", ".join(map(str, numbers[:12])) + (", ..." if len(numbers) > 12 else "")
                lines.append(f"Elements {listed} {text}.")
        return lines


def optimize_split(
    design: Design,
    pulses: int,
    *,
    min_width: float = 0.01,
    sbl_db: float | None = None,
    locked: Iterable[int] = (),
    method: str | Solver = "auto",
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    executor: Executor | None = None,
) -> Result:
    """Cut each element's on-time into `pulses` pulses, to lower the worst of all harmonics.

    No pulse or gap is shorter than `min_width` periods. The cost covers a band of orders; if an
    order beyond it turns out worst, the band is widened and the search is run again. The result
    is checked against `sbl_db`, if given.
    """
    count = checks.integer("the number of pulses an element", pulses, 1, MAX_PULSES_PER_ELEMENT)
    min_width = checks.number("the minimum width (periods)", min_width, 0, 0.5)
    sbl_db = checks.optional(checks.level_below_peak, "the SBL limit", sbl_db)
    locked = list(locked)
    free, solver = unlocked(design, locked), solver_for(method)
    settings = {"pulses": count, "min_width": min_width, "sbl_db": sbl_db, "locked": locked}
    highest = 3 * count + 4
    while True:
        problem = _SplitProblem(design, free, count, min_width, highest)
        result = run(
            problem,
            solver,
            "split",
            settings,
            seed=seed,
            progress=progress,
            cancel=cancel,
            executor=executor,
        )
        worst = worst_sideband(result.design)
        if result.stopped or worst is None or abs(worst.order) <= highest:
            break
        highest = min(MAX_HARMONIC, max(2 * highest, abs(worst.order)))
    if sbl_db is None:
        return result
    checked = Requirement("Worst SBL", sbl_db, worst and worst.level_db)
    return replace(result, requirements=(checked,))
