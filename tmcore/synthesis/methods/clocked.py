"""Re-optimising a design on a controller's clock, which does better than rounding it."""

import math
from dataclasses import replace
from functools import partial
from typing import Unpack

import numpy as np

from ...analysis.interference import null_depths_db
from ...analysis.metrics import beam, sideband_level_db
from ...analysis.reference import received_order, reference_harmonic, useful_orders
from ...analysis.scanning import harmonic_lobes
from ...errors import InputError
from ...geometry.lobes import widest
from ...geometry.of_design import domain_of
from ...geometry.probes import Everywhere
from ...limits import FLOOR_DB
from ...model.design import Design
from ...model.goals import Goals
from ...model.requirement import Requirement
from ...solvers.choice import solver_for
from ..goals.assumptions import Slack, assume
from ..goals.beam_terms import at, beamwidth_term
from ..goals.in_steps import annealer
from ..goals.obstacles import blaming_clock
from ..goals.specification import Specification
from ..goals.suppression import ALL, Harmonics, main_peak, sideband_orders, unwanted_among
from ..goals.translation import Translation
from ..hardware.rounding import in_states, is_coded, runnable
from ..hardware.stepped import SteppedProblem
from ..result import Result, continued
from ..running import Control, Run, controlled
from ..shaping.problem import ShapingProblem
from ..shaping.terms import Term, both_sides
from ..shaping.variables import Variables
from .hardware import quantize
from .shift import optimize_shift

# What a clock may cost before the result counts as missed.
_ROUNDING = Slack(wider=1.1, weaker_db=1.0, higher_sll_db=3.0)
# A goal that rounding has missed is first pursued within the held figures, and then before them.
_GENTLE_WEIGHT, _BOLD_WEIGHT = 0.05, 1e4
_CAPPED_ORDERS = 6
# What a beam may give up for lower sidelobes and sidebands.
_WIDER = 1.02
_WEAKER_DB = 0.3
_DEEP_ENOUGH_DB = -120.0
_SLACK_DB = 1e-6
# A miss of 1 dB then costs as much as 20 dB of objective, so none is ever worth making.
_MISS_SCALE_DB = 50.0
# A beam that is 0.2% too wide misses by only 0.01 dB.
_WIDTH_WEIGHT = 400.0


def _held_terms(ideal: Design, variables: Variables, unwanted: list[int]) -> list[Term]:
    """The figures to lower. None may end up worse than it is in the design that `variables` has."""
    main, rounded = main_peak(ideal).order, variables.base
    top = at(main, harmonic_lobes(ideal, main).peak.uv)
    sidebands = Everywhere(both_sides(unwanted, variables.mirrored))
    terms = [Term("SBL", sidebands, top, objective=1.0, floor_db=-80)]
    for order in sorted({main, *useful_orders(ideal)}):
        terms += _beam_terms(ideal, rounded, order)
    nulls = _null_terms(ideal)
    unlimited = ShapingProblem(variables, terms + nulls)
    values = unlimited.values(unlimited.start).tolist()

    def held(term: Term, value: float) -> Term:
        allowed = term.floor_db if term.limit_db is None else term.limit_db
        return replace(term, limit_db=max(value + _SLACK_DB, allowed), scale_db=_MISS_SCALE_DB)

    # A null is deepened by a term of its own, and held by a copy that has no depth to seek.
    copies = [
        replace(null, objective=0.0, floor_db=null.depth_db or 0.0, depth_db=None) for null in nulls
    ]
    return [held(*pair) for pair in zip(terms + copies, values, strict=True)] + nulls


def _null_terms(ideal: Design) -> list[Term]:
    """Each jammer's null, sought as deep as the ideal design has it."""
    order, terms = received_order(ideal), []
    top = at(order, harmonic_lobes(ideal, order).peak.uv)
    for jammer, depth in zip(ideal.scenario.jammers, null_depths_db(ideal), strict=True):
        null, depth_db = at(order, jammer.direction.uv), max(depth or 0.0, _DEEP_ENOUGH_DB)
        terms.append(Term(f"null {jammer.direction}", null, top, objective=0.3, depth_db=depth_db))
    return terms


def _problem(
    specification: Specification, start: Design, unwanted: list[int], goal_weight: float
) -> SteppedProblem:
    ideal, variables = specification.design, Variables(start)
    everyone = np.ones(start.elements, dtype=bool)
    if is_coded(start) and start.hardware.slots and start.hardware.min_ticks == 1:
        variables.free_states(everyone)
    else:
        variables.free_delays(everyone)
        variables.free_durations(start.pulses.counts == 1)
    stated = Specification(ideal, ideal, Goals())
    goals = Translation(stated, variables, _CAPPED_ORDERS, relaxed=True).limits()
    terms = _held_terms(ideal, variables, unwanted)
    terms += [replace(term, weight=goal_weight) for term in goals]
    if goal_weight > 1:
        return SteppedProblem(start, variables, terms, stated.misses)
    return SteppedProblem(start, variables, terms, lambda _: (0, 0))


def _shifted_then_rounded(ideal: Design, harmonics: Harmonics, run: Run) -> Result | None:
    """The shifts that are best without a clock, which no steps of a tick would find."""
    if main_peak(ideal).order != 0 or is_coded(ideal):
        return None
    unclocked = ideal.with_hardware(ticks=None, min_ticks=1)
    found = optimize_shift(unclocked, harmonics, **vars(run))
    return replace(found, design=runnable(found.design.replace(hardware=ideal.hardware)))


def _is_better_start(
    specification: Specification, rounded: Design, shifted: Design, unwanted: list[int]
) -> bool:
    """Whether it loses nothing that plain rounding has."""
    figures = [
        [beam(each, order).sll_db or FLOOR_DB for order in useful_orders(rounded)]
        + [depth or FLOOR_DB for depth in null_depths_db(each)]
        + [sideband_level_db(each, unwanted) or FLOOR_DB, specification.misses(each)[0]]
        for each in (rounded, shifted)
    ]
    return bool((np.array(figures[1]) <= np.array(figures[0]) + _SLACK_DB).all())


def _against_rounding(rounded: Design, found: Design, unwanted: list[int]) -> list[Requirement]:
    main = main_peak(rounded).order
    pairs = {
        "SLL": [beam(each, main).sll_db for each in (rounded, found)],
        f"SBL{','.join(map(str, unwanted))}": [
            sideband_level_db(each, unwanted) for each in (rounded, found)
        ],
    }
    return [
        replace(Requirement.exact(f"{name} against rounding's", round(old, 2), new), assumed=True)
        for name, (old, new) in pairs.items()
        if old is not None
    ]


def _unwanted(design: Design, harmonics: tuple[int, ...], useful: set[int]) -> list[int]:
    """The chosen orders that are not at work, or else the lowest one that radiates and is not."""
    idle = [h for h in range(1, len(useful) + 9) if h not in useful and -h not in useful]
    if chosen := [h for h in harmonics if h not in useful and -h not in useful]:
        return chosen
    return [next((h for h in idle if sideband_level_db(design, [h]) is not None), idle[0])]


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
    ticks: int | None = None,
    *,
    min_ticks: int | None = None,
    harmonics: Harmonics = (1,),
    **control: Unpack[Control],
) -> Result:
    r"""Search a clock's ticks for timing that keeps more of a design than `quantize` does.

    It lowers the useful beams' sidelobes, the unwanted harmonics and the jammers' nulls, and none
    ends up worse than by rounding, or by `optimize_shift` and then rounding. A beam stays within
    2% in width and 0.3 dB in level of the design's, or as near as rounding leaves it, unless a goal
    needs more.

    Parameters
    ----------
    design : Design
        The design.
    ticks : int, optional
        The clock's ticks in a period, which become the hardware's. Without it, the hardware's.
    min_ticks : int, optional
        The shortest pulse or gap, in ticks. Without it, the hardware's, or else 1.
    harmonics : int or iterable of int or str, default (1,)
        The orders to lower, each standing for +h and -h, or ``"all"`` that are unwanted.

    Returns
    -------
    Result
        The best design, with the verdict on its goals.

    Raises
    ------
    InputError
        If every element is off, there is no clock, or an argument is out of range.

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
    hardware = design.hardware.clocked(ticks, min_ticks)
    ideal = in_states(design.replace(hardware=hardware))
    start = rounded = quantize(ideal, hardware.ticks or 0, min_ticks=hardware.min_ticks)
    useful = {main_peak(ideal).order, *useful_orders(ideal)}
    if reference_harmonic(rounded) is None:
        raise InputError("on this clock every pulse is too short to be run: use more ticks")
    orders = chosen or tuple(range(1, 2 + 3 * min(int(design.pulses.counts.max()), 4)))
    unwanted = _unwanted(rounded, orders, useful)
    settings = {"ticks": hardware.ticks, "min_ticks": hardware.min_ticks, "harmonics": orders}
    origin = run.origin("clock", settings, solver_for(run.method))
    assumed = assume(ideal, slack=_ROUNDING)
    specification = Specification(
        design, ideal, assumed, harmonics=unwanted_among(ideal, chosen)[0]
    )

    found = Result(rounded.replace(origin=origin))
    if (shifted := _shifted_then_rounded(ideal, chosen or ALL, run)) is not None:
        found = replace(found, history=shifted.history, elapsed_s=shifted.elapsed_s)
        if _is_better_start(specification, rounded, shifted.design, unwanted):
            start = shifted.design
    problem = partial(_problem, specification, start, unwanted)
    found = continued(found, run.solve(problem(_GENTLE_WEIGHT), annealer(run), origin)[0])
    if specification.misses(found.design)[0] and not found.stopped:
        bolder, _ = run.solve(problem(_BOLD_WEIGHT), annealer(run), origin)
        better = found if specification.misses(bolder.design)[0] else bolder
        found = replace(
            better, elapsed_s=found.elapsed_s + bolder.elapsed_s, stopped=bolder.stopped
        )
    found = blaming_clock(specification, replace(found, design=runnable(found.design)), ideal)
    return specification.conclude(found, more=_against_rounding(rounded, found.design, unwanted))
