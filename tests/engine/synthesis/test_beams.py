import numpy as np
import oracle
import pytest
from oracle import FINE_ANGLES, uniform

import tmcore as tm
from tmcore.papers.beamforming import EXAMPLES

QUICK = tm.MultiStart(restarts=2)


def assert_masks_hold(design, spec):
    """On a dense grid, by the textbook formula."""
    for goal in spec.beams:
        power = oracle.plain_power(design, goal.harmonic)
        levels = 10 * np.log10(power / power.max() + 1e-30)
        offsets = np.abs(FINE_ANGLES[:, None] - goal.directions_deg).min(axis=1)
        assert levels[offsets >= goal.half_width_deg].max() <= goal.sll_db + 0.05
        on_target = levels[offsets < 1e-6]
        if goal.shape == "flat":
            assert levels[offsets <= goal.flat_half_width_deg].min() >= -goal.ripple_db - 0.05
        elif goal.shape == "difference":
            assert on_target.max() <= goal.null_db + 0.05
        else:
            assert on_target.min() >= -0.35


@pytest.mark.parametrize(
    ("name", "target"),
    [
        ("sum-difference", 88),
        ("difference-sum", 85),
        ("steered-beams", 84),
        ("double-sum", 83),
        ("flat-top-sum", 75),
    ],
)
def test_poli_presets(name, target):
    design = tm.preset(name)
    assert_masks_hold(design, EXAMPLES[name][2])
    assert tm.analyze(design).useful_power_percent >= target
    assert tm.power_percent(design, [-1, 0, 1]).sum() == pytest.approx(
        tm.analyze(design).useful_power_percent
    )


@pytest.mark.parametrize(
    ("design", "goals", "target"),
    [
        (uniform(24), [tm.BeamGoal(0, "sum", 0, 7), tm.BeamGoal(1, "difference", 0, 10)], 88),
        (uniform(13), [tm.BeamGoal(0, "sum", 0, 13), tm.BeamGoal(1, "sum", -40, 19)], 84),
        (uniform(20), [tm.BeamGoal(0, "sum", 0, 8), tm.BeamGoal(1, "multi", (-20, 20), 9)], 83),
        (uniform(32), [tm.BeamGoal(0, "sum", 0, 5), tm.BeamGoal(1, "sum", 15, 6)], 84),
    ],
    ids=["24", "13", "20", "32"],
)
def test_other_sizes_and_angles(design, goals, target):
    result = tm.optimize_beams(design, tm.Goals(goals, objective="useful-power"), method=QUICK)
    assert result.met, result.summary()
    assert_masks_hold(result.design, tm.BeamSpec(goals))
    assert tm.analyze(result.design).useful_power_percent >= target


def test_a_level_and_a_cap_are_met():
    goals = [tm.BeamGoal(0), tm.BeamGoal(1, "sum", 30, 12, level_db=-4)]
    design = tm.optimize_beams(
        uniform(16), tm.BeamSpec(goals, other_sbl_db=-14), method=QUICK
    ).design
    assert oracle.plain_level_db(design, 1) >= -4.05
    assert max(oracle.plain_level_db(design, order) for order in range(2, 7)) <= -13.95


@pytest.mark.parametrize("seed", range(4))
def test_free_weights_steer_the_carrier_and_keep_the_sideband_alive(seed):
    spec = tm.BeamSpec(
        [tm.BeamGoal(0, "sum", 15, 14), tm.BeamGoal(1, "sum", -20, 15)],
        free_amplitudes=True,
        free_phases=True,
    )
    assert tm.beam_conflicts(uniform(12), spec) == []
    design = tm.optimize_beams(uniform(12), spec, method=QUICK, seed=seed).design
    assert_masks_hold(design, spec)
    assert tm.sideband_level_db(design, [1]) >= -20.05


@pytest.mark.parametrize(
    "solver", [tm.PSO(particles=20), tm.DE(generations=200)], ids=["pso", "de"]
)
def test_the_other_solvers_improve_on_the_closed_form(solver):
    history = tm.optimize_beams(*EXAMPLES["steered-beams"][1:], method=solver).history
    assert history[-1].cost < history[0].cost - 10


@pytest.mark.parametrize(
    ("goals", "reason"),
    [
        ([tm.BeamGoal(1, "sum", 30), tm.BeamGoal(-1, "sum", 10)], "ties h = -1 to h = +1"),
        ([tm.BeamGoal(0), tm.BeamGoal(1, level_db=3)], "cannot rise above the carrier"),
        ([tm.BeamGoal(0, "difference")], "always peaks at broadside"),
        ([tm.BeamGoal(0, "sum", 0, 3)], "too narrow"),
    ],
)
def test_what_switching_cannot_do_is_explained(goals, reason):
    result = tm.optimize_beams(uniform(16), tm.BeamSpec(goals), method=tm.PSO(iterations=20))
    assert not result.met
    assert reason in " ".join(result.summary())


def test_mirrored_goals_are_no_conflict():
    spec = tm.BeamSpec([tm.BeamGoal(1, "sum", 30, 12), tm.BeamGoal(-1, "sum", -30, 12)])
    assert tm.beam_conflicts(uniform(16), spec) == []
