"""Starts and durations together, under limits on the carrier's beam."""

import math
from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass

import numpy as np

from .. import checks
from ..analysis.metrics import analyze
from ..analysis.reference import harmonic_lobes
from ..arrays import Floats
from ..cancel import Cancel
from ..errors import InputError
from ..model.design import Design
from ..model.progress import OnProgress
from ..solvers.choice import solver_for
from ..solvers.pso import PSO
from ..solvers.solver import Solver
from .result import Requirement, Result
from .running import run
from .shaping import beam_terms
from .shaping.problem import COARSE, ShapingProblem, Stage
from .shaping.terms import Level, Term, at, both_sides
from .shaping.variables import Variables, outwardness, unlocked, with_single_pulses
from .sidebands import carrier, sideband_orders, sideband_requirements

# The lesser objective (loss, or SBL) only breaks near ties in the main one.
_TIE_BREAK = 0.1
DEFAULT_PSO = PSO(particles=20, inertia=0.9, final_inertia=0.4, speed_limit=0.1)


@dataclass(frozen=True)
class _Limits:
    sll_db: float
    hpbw_deg: float | None
    sbl_db: float | None
    max_loss_percent: float | None
    harmonics: tuple[int, ...]
    weights: tuple[float, ...]
    symmetric: bool
    locked: tuple[int, ...]


class _JointProblem(ShapingProblem):
    explore = (Stage(COARSE, 3, 3e3, 40), Stage(COARSE, 4, 1e4, 40), Stage(COARSE, 5, 3e4, 60))
    most_tries = 60

    def __init__(self, design: Design, limits: _Limits) -> None:
        self._limits = limits
        carrier(design)
        free = unlocked(design, limits.locked)
        variables = Variables(with_single_pulses(design, free))
        variables.free_delays(free)
        variables.free_durations(free, symmetric=limits.symmetric)
        super().__init__(variables, _terms(design, limits, variables.mirrored))

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        """Random delays, with the durations as they are, or thinned towards the array's ends."""
        point, design = super().guess(index, rng), self.variables.base
        variable = self.variables.durations
        if index % 4 == 0:
            point[variable[variable >= 0]] = self.start[variable[variable >= 0]]
        else:
            thinned = 1 - 1.5 * outwardness(design) ** 2 * rng.random(design.elements)
            point[variable[variable >= 0]] = np.clip(thinned, 0.02, 0.98)[variable >= 0]
        return point

    def kick(self, point: Floats, rng: np.random.Generator) -> Floats:
        """Moves between on/off patterns, which no small step connects."""
        free = self.variables.durations >= 0
        widths, delays = self.variables.durations[free], self.variables.delays[free]
        gapped, move = np.flatnonzero(point[widths] < 0.99), rng.random()
        if move > 0.7 or len(gapped) == 0:
            return super().kick(point, rng)
        kicked, one = point.copy(), rng.choice(gapped)
        if move < 0.4:
            other = rng.choice([one - 2, one - 1, one + 1, one + 2, -1 - one, -1 - one]) % len(
                widths
            )
            kicked[widths[[one, other]]] = point[widths[[other, one]]]
            kicked[delays[[one, other]]] = rng.random(2)
        else:
            kicked[widths[one]] = rng.choice([1 - point[widths[one]], round(point[widths[one]])])
            kicked[delays[gapped]] = rng.random(len(gapped))
        return kicked

    def requirements(self, design: Design) -> list[Requirement]:
        limits, metrics = self._limits, analyze(design, ())
        rows = [Requirement("SLL", limits.sll_db, metrics.sll_db)]
        if limits.hpbw_deg is not None:
            rows.append(Requirement("Beamwidth", limits.hpbw_deg, metrics.hpbw_deg, "°"))
        if limits.max_loss_percent is not None:
            loss = metrics.sideband_loss_percent
            rows.append(Requirement("Loss", limits.max_loss_percent, loss, "%"))
        return rows + sideband_requirements(design, limits.harmonics, limits.sbl_db)


def _terms(design: Design, limits: _Limits, mirrored: bool) -> list[Term]:
    lobes = harmonic_lobes(design, 0)
    beams, peak = [lobe.sine for lobe in lobes.main_beams], lobes.peak.sine
    reach = 2 * beam_terms.chebyshev_null(design, limits.sll_db)
    if limits.hpbw_deg is not None:
        # A beam with these sidelobes has reached its null by about this many half-widths.
        ratio = 2.3 - limits.sll_db / 40
        reach = max(reach / 2, ratio * beam_terms.half_width(peak, limits.hpbw_deg))
    outside = beam_terms.sidelobes(0, min(beams), max(beams), reach)
    sll_weight, width_weight, sbl_weight = limits.weights
    top = at(0, peak)
    aims_at_loss = limits.sbl_db is not None and limits.max_loss_percent is None
    sidebands = Level(both_sides(limits.harmonics, mirrored))
    # About the level that one switched element leaves; lower means that nothing is switched.
    floor_db = -20 * math.log10(math.pi * design.elements) - 6
    terms = [
        Term(
            "SBL", sidebands, top, objective=_TIE_BREAK if aims_at_loss else 1.0, floor_db=floor_db
        ),
        beam_terms.loss_term((0,), 1.0 if aims_at_loss else _TIE_BREAK, limits.max_loss_percent),
        Term("SLL", outside, top, limit_db=limits.sll_db, weight=sll_weight),
    ]
    if limits.hpbw_deg is not None:
        terms.append(beam_terms.beamwidth_term(peak, limits.hpbw_deg, width_weight))
    if limits.sbl_db is not None:
        for order in limits.harmonics:
            level = Level(both_sides([order], mirrored))
            terms.append(Term("SBL", level, top, limit_db=limits.sbl_db, weight=sbl_weight))
    return terms


def optimize_joint(
    design: Design,
    *,
    sll_db: float,
    hpbw_deg: float | None = None,
    sbl_db: float | None = None,
    max_loss_percent: float | None = None,
    harmonics: Iterable[int] = (1,),
    weights: Sequence[float] = (1.0, 1.0, 1.0),
    symmetric: bool = False,
    locked: Iterable[int] = (),
    method: str | Solver = "auto",
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
    executor: Executor | None = None,
) -> Result:
    """Choose each element's start and duration: the lowest sidebands within the limits.

    The limits' misses are summed as in eq. 11 of Poli et al., "Pattern Synthesis in Time-Modulated
    Linear Arrays through Pulse Shifting", with `weights` for the SLL, the beamwidth and the SBL.
    Given `sbl_db` and no limit on the loss, it seeks the least loss instead. `symmetric` keeps
    mirror elements' durations equal, and `locked` lists the numbers (from 1) of elements to keep.
    """
    checked_weights = checks.numbers("a weight", weights, 0, 1e6)
    if len(checked_weights) != 3:
        raise InputError("give three weights: for the SLL, the beamwidth and the SBL")
    limits = _Limits(
        sll_db=checks.level_below_peak("the SLL limit", sll_db),
        hpbw_deg=checks.optional(checks.positive, "the beamwidth limit (degrees)", hpbw_deg, 180),
        sbl_db=checks.optional(checks.level_below_peak, "the SBL limit", sbl_db),
        max_loss_percent=checks.optional(
            checks.number, "the loss limit (%)", max_loss_percent, 0, 100
        ),
        harmonics=sideband_orders(harmonics),
        weights=tuple(checked_weights.tolist()),
        symmetric=bool(symmetric),
        locked=tuple(locked),
    )
    return run(
        _JointProblem(design, limits),
        solver_for(method, DEFAULT_PSO),
        "joint",
        asdict(limits),
        seed=seed,
        progress=progress,
        cancel=cancel,
        executor=executor,
    )
