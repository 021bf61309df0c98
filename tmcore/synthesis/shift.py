"""Pulse shifting: lower the sidebands by moving the pulses, which leaves the carrier as it is."""

import math
from collections.abc import Iterable
from concurrent.futures import Executor

import numpy as np

from .. import checks
from ..analysis.bounds import parseval_floor_db
from ..analysis.metrics import sideband_level_db
from ..arrays import Floats
from ..cancel import Cancel
from ..model.design import Design
from ..model.progress import OnProgress
from ..solvers.choice import solver_for
from ..solvers.solver import Solver
from .result import Requirement, Result
from .running import run
from .shaping.problem import ShapingProblem
from .shaping.terms import Level, Term, both_sides
from .shaping.variables import Variables, unlocked
from .sidebands import carrier, sideband_orders, sideband_requirements


class ShiftProblem(ShapingProblem):
    """One delay for each switched element."""

    most_tries = 24

    def __init__(
        self,
        design: Design,
        orders: tuple[int, ...],
        sbl_db: float | None = None,
        locked: Iterable[int] = (),
    ) -> None:
        self._orders, self._sbl_db = orders, sbl_db
        pulses = design.pulses
        switched = np.bincount(pulses.element, (pulses.duration > 0) & (pulses.duration < 1)) > 0
        variables = Variables(design)
        variables.free_delays(unlocked(design, locked) & switched)
        offset_db = -10 * math.log10(carrier(design).peak_power)

        def peak(harmonics: Iterable[int]) -> Level:
            return Level(both_sides(harmonics, variables.mirrored))

        terms = [Term("SBL", peak(orders), offset_db=offset_db, objective=1.0)]
        if sbl_db is not None:
            terms += [Term(f"SBL{h}", peak([h]), None, offset_db, limit_db=sbl_db) for h in orders]
        super().__init__(variables, terms)

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Every other restart begins from a chirp, whose spectrum is nearly flat already."""
        design, free = self.variables.base, self.variables.delays >= 0
        if index % 2 == 0 or design.elements < 3:
            return super().guess(index, rng)
        order = np.argsort(design.array.positions)
        energy = (design.array.amplitudes * np.sin(np.pi * design.pulses.on_time))[order] ** 2
        # Each stretch of the aperture lights a range of directions in proportion to its energy.
        sines = 2 * np.cumsum(energy) / max(energy.sum(), 1e-300) - 1
        steps = np.diff(design.array.positions[order])
        turns = np.zeros(design.elements)
        turns[order[1:]] = np.cumsum(sines[:-1] * np.minimum(steps, 0.5)) * rng.choice([-1, 1])
        turns += rng.random() * np.arange(design.elements)[np.argsort(order)]
        first = np.cumsum(design.pulses.counts) - design.pulses.counts
        centres = (design.pulses.start + design.pulses.duration / 2)[first]
        return (turns / self._orders[0] - centres + rng.normal(0, 0.03, len(turns)))[free] % 1.0

    def requirements(self, design: Design) -> list[Requirement]:
        return sideband_requirements(design, self._orders, self._sbl_db)

    def notes(self, design: Design) -> list[str]:
        lines = []
        for order in self._orders:
            level, floor = sideband_level_db(design, [order]), parseval_floor_db(design, order)
            if level is not None and floor is not None:
                lines.append(
                    f"SBL{order} is {level:.2f} dB. No shifts can beat {floor:.2f} dB "
                    f"(the Parseval floor), so at most {level - floor:.2f} dB is left."
                )
        return lines if len(self.start) else ["No unlocked element is switched: nothing can move."]


def optimize_shift(
    design: Design,
    harmonics: Iterable[int] = (1,),
    *,
    sbl_db: float | None = None,
    locked: Iterable[int] = (),
    method: str | Solver = "auto",
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    executor: Executor | None = None,
) -> Result:
    """Delay each element's waveform to lower the highest peak among the `harmonics` (each ±h).

    With a ceiling `sbl_db`, the misses Σ((SBL_h - ceiling) / ceiling)² come first: eq. 10 of
    Poli et al., "Pattern Synthesis in Time-Modulated Linear Arrays through Pulse Shifting".
    `locked` lists the numbers (from 1) of elements to leave alone.
    """
    orders, locked = sideband_orders(harmonics), list(locked)
    sbl_db = checks.optional(checks.level_below_peak, "the SBL limit", sbl_db)
    return run(
        ShiftProblem(design, orders, sbl_db, locked),
        solver_for(method),
        "shift",
        {"harmonics": orders, "sbl_db": sbl_db, "locked": locked},
        seed=seed,
        progress=progress,
        cancel=cancel,
        executor=executor,
    )
