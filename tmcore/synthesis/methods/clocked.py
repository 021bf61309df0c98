"""Re-optimising a design on a controller's clock, which does better than rounding it."""

import math
from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np

from ...analysis.interference import null_depths_db
from ...analysis.metrics import beam, sideband_level_db
from ...analysis.reference import useful_orders
from ...analysis.scanning import harmonic_lobes
from ...cancel import Halt
from ...geometry.lobes import widest
from ...geometry.of_design import domain_of
from ...geometry.probes import Everywhere
from ...model.clock import on_clock
from ...model.design import Design
from ...model.goals import Goals
from ...model.requirement import Requirement
from ...numpy_types import Floats
from ...solvers.choice import solver_for
from ..goals.assumptions import Slack, assume
from ..goals.beam_terms import at, beamwidth_term
from ..goals.specification import Specification
from ..goals.suppression import Harmonics, main_peak, sideband_orders, unwanted_among
from ..goals.translation import Translation
from ..result import Result
from ..running import Control, Run, controlled
from ..shaping.problem import MEDIUM, ShapingProblem
from ..shaping.terms import Term, both_sides
from ..shaping.variables import Variables, switched
from .hardware import quantize

# What a clock may cost before the result counts as missed.
_ROUNDING = Slack(wider=1.1, weaker_db=1.0, higher_sll_db=3.0)
# A goal that rounding has missed is first pursued within the held figures, and then before them.
_GOAL_WEIGHTS, _CAPPED_ORDERS = (0.05, 1e4), 6
# What a beam may give up for lower sidelobes and sidebands.
_WIDER = 1.02
_WEAKER_DB = 0.3
_DEEP_ENOUGH_DB = -80.0
_RESTARTS, _NEIGHBOURS = 8, 48
_EFFORT_OF_A_RESTART = 3e5
_SLACK_DB = 1e-6
# A miss of 1 dB then costs as much as 20 dB of objective, so none is ever worth making.
_MISS_SCALE_DB = 50.0
# A beam that is 0.2% too wide misses by only 0.01 dB.
_WIDTH_WEIGHT = 400.0


class _ClockProblem(ShapingProblem):
    """Whole-tick delays and durations. No figure may end up worse than rounding leaves it."""

    def __init__(
        self,
        ideal: Design,
        ticks: int,
        min_ticks: int,
        harmonics: tuple[int, ...],
        goal_weight: float,
    ) -> None:
        found = main_peak(ideal)
        self._ticks, self._least = ticks, min_ticks
        self._rounded = rounded = quantize(ideal, ticks, min_ticks=min_ticks)
        self._main, useful = found.order, {found.order, *useful_orders(ideal)}
        self._unwanted = _unwanted(rounded, harmonics, useful)
        variables = Variables(rounded)
        variables.free_delays(np.ones(ideal.elements, dtype=bool))
        # A limit on the switches holds if no steady element begins to switch.
        steady = ~switched(rounded) & (ideal.goals.max_switches is not None)
        variables.free_durations((rounded.pulses.counts == 1) & ~steady)
        top = at(found.order, harmonic_lobes(ideal, found.order).peak.uv)
        terms = [
            Term(
                "SBL",
                Everywhere(both_sides(self._unwanted, variables.mirrored)),
                top,
                objective=1.0,
                floor_db=-80,
            )
        ]
        terms += [term for order in sorted(useful) for term in _beam_terms(ideal, rounded, order)]
        for jammer, depth in zip(ideal.scenario.jammers, null_depths_db(ideal), strict=True):
            floor_db = max(depth or 0.0, _DEEP_ENOUGH_DB)
            null = at(found.order, jammer.direction.uv)
            terms.append(
                Term(f"null {jammer.direction}", null, top, objective=0.3, floor_db=floor_db)
            )
        unlimited = ShapingProblem(variables, terms)
        held = [
            replace(
                term,
                limit_db=max(
                    value + _SLACK_DB, term.floor_db if term.limit_db is None else term.limit_db
                ),
                scale_db=_MISS_SCALE_DB,
            )
            for term, value in zip(terms, unlimited.values(unlimited.start).tolist(), strict=True)
        ]
        goals = Translation(
            Specification(ideal, ideal, Goals()), variables, _CAPPED_ORDERS, relaxed=True
        ).limits()
        super().__init__(variables, held + [replace(term, weight=goal_weight) for term in goals])

    def restarts(self) -> int:
        return _RESTARTS

    def _snapped(self, points: Floats) -> Floats:
        """The nearest points whose pulses begin and end on ticks."""
        ticks, free = self._ticks, self.variables.durations >= 0
        widths, delays = self.variables.durations[free], self.variables.delays
        asked = points[:, widths] * ticks
        whole = np.clip(np.round(asked), self._least, ticks - self._least)
        whole[asked < self._least / 2], whole[asked > ticks - self._least / 2] = 0, ticks
        # A pulse grows about its centre, so an odd change of width moves that by half a tick.
        half = np.zeros((len(points), len(delays)))
        half[:, free] = (whole - np.round(self.start[widths] * ticks)) % 2 / 2
        snapped = points.copy()
        snapped[:, widths] = whole / ticks
        snapped[:, delays] = (np.round(points[:, delays] * ticks - half) + half) / ticks % 1
        return snapped

    def costs(self, points: Floats) -> Floats:
        return super().costs(self._snapped(points))

    def cost(self, point: Floats) -> float:
        return super().cost(self._snapped(point[None])[0])

    def terms(self, point: Floats) -> dict[str, float]:
        return super().terms(self._snapped(point[None])[0])

    def design(self, point: Floats) -> Design:
        design = super().design(self._snapped(point[None])[0])
        return design.replace(pulses=on_clock(design.pulses, self._ticks, self._least))

    def guess(self, index: int, rng: np.random.Generator) -> Floats:
        return self.start

    def descend(self, point: Floats, rng: np.random.Generator, halt: Halt) -> Floats:
        """Annealing over moves of a few ticks, a batch of neighbours at a time."""
        costs_of, rows = self.evaluator(), np.arange(_NEIGHBOURS)
        steps = int(
            np.clip(_EFFORT_OF_A_RESTART / _NEIGHBOURS / self.iteration_effort(MEDIUM) * 2, 20, 800)
        )
        best = (float(costs_of(point[None].copy())[0]), point)
        stride = np.where(self.periodic, 1, self._least) / self._ticks
        for heat in np.geomspace(0.3, 0.02, steps) * min(1.0, 32 / self._ticks):
            moved = np.tile(point, (_NEIGHBOURS, 1))
            for share in (1.0, 0.6, 0.3):
                which = rng.integers(len(point), size=_NEIGHBOURS)
                size = np.where(rng.random(_NEIGHBOURS) < 0.2, stride[which], 1 / self._ticks)
                moved[rows, which] += (
                    rng.choice([-1, 1], _NEIGHBOURS) * size * (rng.random(_NEIGHBOURS) < share)
                )
            moved = self._snapped(moved + rng.uniform(-0.1, 0.1, moved.shape) / self._ticks)
            costs = costs_of(moved)
            if costs.min() < best[0]:
                best = (float(costs.min()), moved[costs.argmin()])
            point = moved[np.argmin(costs - heat * rng.gumbel(size=_NEIGHBOURS))]
            if halt.is_set():
                break
        return best[1]

    def against_rounding(self, design: Design) -> list[Requirement]:
        pairs = {
            "SLL": [beam(d, self._main).sll_db for d in (self._rounded, design)],
            f"SBL{','.join(map(str, self._unwanted))}": [
                sideband_level_db(d, self._unwanted) for d in (self._rounded, design)
            ],
        }
        return [
            replace(
                Requirement.exact(f"{name} against rounding's", round(rounded, 2), found),
                assumed=True,
            )
            for name, (rounded, found) in pairs.items()
            if rounded is not None
        ]


def _unwanted(design: Design, harmonics: tuple[int, ...], useful: set[int]) -> list[int]:
    """The chosen orders that are not at work, or else the lowest one that radiates and is not."""
    idle = [h for h in range(1, len(useful) + 9) if h not in useful and -h not in useful]
    chosen = [h for h in harmonics if h not in useful and -h not in useful]
    return chosen or [
        next((h for h in idle if sideband_level_db(design, [h]) is not None), idle[0])
    ]


def _beam_terms(ideal: Design, rounded: Design, order: int) -> list[Term]:
    """A useful beam's SLL, strength and width."""
    figures, lobes = beam(ideal, order), harmonic_lobes(ideal, order)
    if figures.level_db is None:
        return []
    peaks, top = [lobe.uv for lobe in lobes.main_beams], at(order, lobes.peak.uv)
    weakest_db = _WEAKER_DB - 10 * math.log10(lobes.peak.power)
    terms = [Term(f"weakness h={order}", None, top, limit_db=weakest_db)]
    if figures.sll_db is not None:
        width = math.radians(widest([figures.fnbw_deg, figures.fnbw_y_deg]) or 180.0)
        outside = domain_of(ideal).beyond(order, peaks, 0.6 * width)
        # Rounding may happen to do better than the ideal.
        floor_db = min(figures.sll_db, beam(rounded, order).sll_db or 0.0)
        terms.append(Term(f"SLL h={order}", outside, top, objective=1.0, floor_db=floor_db))
    if figures.widest_deg is not None and order == 0:
        terms.append(
            beamwidth_term(ideal, 0, lobes.peak.uv, _WIDER * figures.widest_deg, _WIDTH_WEIGHT)
        )
    return terms


@controlled
def optimize_on_clock(
    design: Design,
    ticks: int,
    *,
    min_ticks: int = 1,
    harmonics: Harmonics = (1,),
    **control: Unpack[Control],
) -> Result:
    r"""Search a clock's ticks for timing that keeps more of a design than `quantize` does.

    It lowers the useful beams' sidelobes, the unwanted harmonics and the jammers' nulls, and none
    ends up worse than by rounding. A beam stays within 2% in width and 0.3 dB in level of the
    design's, or as near as rounding leaves it, unless a goal needs more.

    Parameters
    ----------
    design : Design
        The design.
    ticks : int
        The clock's ticks in a period.
    min_ticks : int, default 1
        The shortest pulse or gap, in ticks.
    harmonics : int or iterable of int or str, default (1,)
        The orders to lower, each standing for +h and -h, or ``"all"`` that are unwanted.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If every element is off, or an argument is out of range.

    Notes
    -----
    It is the problem of `optimize_joint`, solved by annealing over whole numbers of the M ticks:

    .. math::

        M s_n \in \mathbb{Z}, \qquad M \tau_n \in \mathbb{Z}

    References
    ----------
    L. Poli, P. Rocca, L. Manica and A. Massa, "Pattern Synthesis in Time-Modulated Linear Arrays
    through Pulse Shifting", IET Microwaves, Antennas & Propagation, 2010.

    Examples
    --------
    >>> import tmcore as tm
    >>> ideal, once = tm.preset("chebyshev-16"), tm.MultiStart(restarts=1)
    >>> searched = tm.optimize_on_clock(ideal, 32, method=once).design
    >>> tm.beam(searched, 0).sll_db <= tm.beam(tm.quantize(ideal, 32), 0).sll_db
    True
    """
    run, chosen = Run(**control), sideband_orders(harmonics)
    orders = chosen or tuple(range(1, 2 + 3 * min(int(design.pulses.counts.max()), 4)))
    solver, settings = (
        solver_for(run.method),
        {"ticks": ticks, "min_ticks": min_ticks, "harmonics": orders},
    )
    origin = run.origin("clock", settings, solver)
    first, second = (
        partial(_ClockProblem, design, ticks, min_ticks, orders, w) for w in _GOAL_WEIGHTS
    )
    found, _ = run.solve(problem := first(), solver, origin)
    specification = Specification(
        design, design, assume(design, slack=_ROUNDING), harmonics=unwanted_among(design, chosen)[0]
    )
    if specification.misses(found.design)[0] and not found.stopped:
        bolder, _ = run.solve(second(), solver, origin)
        better = found if specification.misses(bolder.design)[0] else bolder
        found = replace(
            better, elapsed_s=found.elapsed_s + bolder.elapsed_s, stopped=bolder.stopped
        )
    return specification.conclude(found, more=problem.against_rounding(found.design))
