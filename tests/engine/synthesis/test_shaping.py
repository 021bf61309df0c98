"""The optimisers' compiled cost: against the analysis, and against its own finite differences."""

from dataclasses import replace

import embedded
import numba
import numpy as np
import planar_oracle
import pytest

import tmcore as tm
from tmcore.geometry import line
from tmcore.geometry.probes import Area, Everywhere, Masked, Spots
from tmcore.kernels import cost as kernel
from tmcore.kernels.pointers import address
from tmcore.model.direction import FRONT, Cap
from tmcore.synthesis.goals.specification import Specification
from tmcore.synthesis.goals.translation import Translation
from tmcore.synthesis.shaping.problem import MEDIUM, ShapingProblem
from tmcore.synthesis.shaping.terms import Supply, Term, loss_term
from tmcore.synthesis.shaping.variables import Variables

CARRIER = Everywhere((0,))
TERMS = [
    Term("SBL", Everywhere((1, -2)), CARRIER, objective=1),
    loss_term((0, 1, 3), 1),
    Term("dip", Area((0,), ((Cap(FRONT.centre, 0.995),),), lowest=True), objective=0.3),
    Term("gain", Spots((0, 1), (0.1, 0.3), lowest=True, paired=True), Supply(), objective=-0.5),
    Term("mask", Masked((1,), ((-30, 0), (30, -9))), objective=0.2),
    Term("null", Spots((0,), (0.6,)), CARRIER, limit_db=-60, pivot_db=-25),
]

ANTENNAS = {
    "alike": lambda *_: None,
    "own": embedded.unequal,
    "crossed": embedded.crossed,
    "reflecting": lambda *_: tm.Dipoles(0.25),
}


@numba.njit
def smooth_cost(tables, x, penalty, gradient):
    return kernel.smooth_cost(address(tables), x, 3, penalty, gradient)


def problem_of(kind, rng):
    count, pulses = (30, 3 if kind == "split" else 1) if kind in ("fft", "split") else (7, 1)
    rows, array = count * pulses, tm.LinearArray.uniform(count, 0.7)
    if count == 7:
        array = tm.LinearArray(np.cumsum(rng.uniform(0.3, 0.8, count)))
    timing = tm.Pulses(
        element=np.arange(rows) // pulses,
        start=np.arange(rows) % pulses / pulses,
        duration=rng.uniform(0.2, 0.8, rows) / pulses,
        rise=rng.uniform(0, 0.2, rows) * rng.integers(2, size=rows),
    )
    design = tm.Design(
        array.replace(phases_deg=rng.uniform(0, 40, count)),
        timing,
        element=tm.ElementPattern("dipole"),
        hardware=tm.Hardware(isolation_db=12 if kind == "leaky" else None),
    )
    if kind == "reflecting":
        design = design.replace(antennas=tm.Dipoles(), hardware=tm.Hardware(off="open"))
        design = design.with_pulses(rise=0)
    variables, everyone = Variables(design), np.ones(count, dtype=bool)
    variables.free_delays(everyone)
    if kind == "split":
        variables.free_splits(everyone, 0.01)
    else:
        variables.free_durations(everyone, symmetric=kind == "fft")
    variables.free_amplitudes()
    variables.free_phases()
    return ShapingProblem(variables, TERMS)


@pytest.mark.parametrize("kind", ["tabled", "untabled", "fft", "split", "leaky", "reflecting"])
def test_terms_and_gradient(kind, monkeypatch):
    if kind == "untabled":
        monkeypatch.setattr(line, "_LARGEST_PHASE_TABLE", 0)
    rng = np.random.default_rng(0)
    problem = problem_of(kind, rng)
    point = rng.uniform(0.2, 0.8, len(problem.start))

    design, (sbl_db, waste_db, *_) = problem.design(point), problem.values(point)
    assert sbl_db == pytest.approx(max(tm.beam(design, h).level_db for h in (1, -2)), abs=0.01)
    assert 100 * 10 ** (waste_db / 10) == pytest.approx(
        100 - tm.power_percent(design, [0, 1, 3]).sum()
    )

    check_gradient(problem, point)


def check_gradient(problem, point):
    """With a penalty on the first term and on the last."""
    arguments, penalty = problem.evaluator(MEDIUM).arguments, np.zeros((2, len(problem.term_list)))
    penalty[:, 0], penalty[:, -1] = (-20, 0.1), (0.1, 0.01)

    def cost(x, gradient):
        return smooth_cost(arguments, x, penalty, gradient)

    gradient, unused = np.zeros((2, len(point)))
    cost(point, gradient)
    steps = 1e-6 * np.eye(len(point))
    differences = [
        (cost(point + step, unused) - cost(point - step, unused)) / 2e-6 for step in steps
    ]
    assert gradient == pytest.approx(differences, rel=1e-6, abs=1e-5)


@pytest.mark.parametrize("relaxed", [False, True], ids=["limits", "prices"])
@pytest.mark.parametrize("seed", range(7))
@pytest.mark.parametrize("own", ["alike", "own", "crossed", "reflecting"])
def test_the_gradient_of_every_goal_on_every_kind_of_array_and_element(own, seed, relaxed):
    rng = np.random.default_rng(seed)
    array = planar_oracle.random_layout(rng) if seed < 5 else tm.LinearArray.uniform(9 * seed - 20)
    count = len(array)
    beams = [
        tm.BeamGoal(0, "flat", 0, 50, flat_half_width_deg=8, min_gain_dbi=5),
        tm.BeamGoal(1, "sum", 20, 35, hpbw_deg=25, fnbw_deg=60, level_db=-5),
        tm.BeamGoal(2, "difference", -10, 40),
        tm.BeamGoal.cosecant_squared(3).replace(phi_deg=35 if array.is_planar else 0),
    ]
    design = tm.Design(
        array.replace(phases_deg=rng.uniform(0, 40, count)),
        tm.Pulses(start=rng.random(count), duration=rng.uniform(0.2, 0.8, count), rise=0.05),
        element=planar_oracle.ELEMENTS[seed % 5 if seed < 5 else 2 * seed - 8],
        hardware=tm.Hardware(
            isolation_db=15 if seed % 2 else None, off=0.8j * (own == "reflecting")
        ),
        antennas=ANTENNAS[own](count, seed),
        goals=tm.Goals(beams[1:], nulls=[tm.NullGoal(50)], max_loss_percent=5, other_sbl_db=-30),
    )
    variables, everyone = Variables(design), np.ones(count, dtype=bool)
    variables.free_delays(everyone)
    variables.free_durations(everyone)
    variables.free_amplitudes()
    variables.free_phases()
    specification = Specification(
        design, design, tm.Goals(beams[:1], nulls=[tm.NullGoal(-60)]), "gain"
    )
    translation = Translation(specification, variables, 4, relaxed)
    # As objectives, so that each counts whether or not it is missed.
    limits = [replace(term, objective=term.objective or 0.1) for term in translation.limits()]
    problem = ShapingProblem(variables, [*translation.objectives(), *limits])
    check_gradient(problem, rng.uniform(0.2, 0.8, len(problem.start)))


def test_free_amplitudes_keep_the_signs_of_a_difference_feed():
    array = tm.LinearArray(np.arange(8) / 2, amplitudes=[1] * 4 + [-1] * 4)
    goals = tm.Goals([tm.BeamGoal(0, "difference", 0, 35, sll_db=-22)], free_amplitudes=True)
    assert tm.optimize(tm.Design(array), goals, method=tm.MultiStart(restarts=2)).met
