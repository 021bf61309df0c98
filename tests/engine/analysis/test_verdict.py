"""Every kind of goal beside the second judge's figure, whether it is met or missed."""

import numpy as np
import pytest
from goal_oracle import Measured, measured
from oracle import chebyshev, jammed, uniform
from pytest import approx

import tmcore as tm


def summary(row):
    return row.name, row.limit, row.unit, row.at_least, row.source


def test_each_goal_has_its_row_and_the_right_figure():
    start = tm.steer(uniform(14, 0.45, scenario=jammed((40, 30), (-62, 10))), 24, sll_db=-23)
    beams = [
        tm.BeamGoal(0, "sum", 0, 14, sll_db=-18, hpbw_deg=9, level_db=-1),
        tm.BeamGoal(1, "sum", 25, 16, sll_db=-25, level_db=-3, min_gain_dbi=-2),
    ]
    design = start.with_goals(
        beams=beams,
        nulls=[tm.NullGoal(-33, -50), tm.NullGoal(-8, -20, 1)],
        sll_db=-19,
        hpbw_deg=11,
        min_gain_dbi=1,
        max_loss_percent=30,
        max_switches=9,
        sbl_db={3: -12},
        other_sbl_db=-14,
        jammer_null_db=-45,
    )
    rows, jammer = tm.judge(design), ("jammer_null_db", None)
    assert list(map(summary, rows)) == [
        ("h = 0 pointing error", 1.21, "°", False, ("beams", 0)),
        ("h = 0 SLL", -18, "dB", False, ("beams", 0)),
        ("h = 0 beamwidth", 9, "°", False, ("beams", 0)),
        ("h = 1 pointing error", 1.34, "°", False, ("beams", 1)),
        ("h = 1 SLL", -25, "dB", False, ("beams", 1)),
        ("h = 1 level", -3, "dB", True, ("beams", 1)),
        ("h = 1 gain", -2, "dBi", True, ("beams", 1)),
        ("Null at -33°", -50, "dB", False, ("nulls", 0)),
        ("h = 1 null at -8°", -20, "dB", False, ("nulls", 1)),
        ("Null at 40°", -45, "dB", False, jammer),
        ("Null at -62°", -45, "dB", False, jammer),
        ("Level towards the signal", -3, "dB", True, jammer),
        ("SLL", -19, "dB", False, ("sll_db", None)),
        ("Beamwidth", 11, "°", False, ("hpbw_deg", None)),
        ("Gain of the weakest beam", 1, "dBi", True, ("min_gain_dbi", None)),
        ("Loss", 30, "%", False, ("max_loss_percent", None)),
        ("Switches", 9, "", False, ("max_switches", None)),
        ("SBL3", -12, "dB", False, ("sbl_db", 0)),
        ("Other harmonics", -14, "dB", False, ("other_sbl_db", None)),
    ]
    second_judge = Measured(design)
    assert [row.achieved for row in rows] == approx(list(map(second_judge.value, rows)), abs=0.03)
    assert not any(row.assumed for row in rows)


@pytest.mark.parametrize(
    ("goal", "rows"),
    [
        (tm.BeamGoal(1, "difference", 0, 15, null_db=-33), [("ripple", 0.3), ("null", -33)]),
        (tm.BeamGoal(0, "flat", 0, 14, flat_half_width_deg=3), [("ripple", 1)]),
    ],
)
def test_shaped_beams(goal, rows):
    design = tm.preset("sum-difference").with_goals(beams=[goal])
    found = tm.judge(design)[1:]
    assert [summary(row)[:4] for row in found] == [
        (f"h = {goal.harmonic} {name}", limit, "dB", False) for name, limit in rows
    ]
    assert [row.achieved for row in found] == approx(
        list(map(Measured(design).value, found)), abs=0.02
    )


def test_a_mask_and_the_first_nulls():
    upper, lower = [(-90, -35), (-12, -28), (-5, 1), (9, 1)], [(-4, -3), (3, -2)]
    design = chebyshev().with_goals(beams=[tm.BeamGoal(0, "mask", 1, upper=upper, lower=lower)])
    rows = tm.judge(design)
    assert [summary(row)[1:4] for row in rows] == [(0, "dB", False)] * 2
    assert [row.achieved for row in rows] == approx(
        list(map(Measured(design).value, rows)), abs=0.02
    )
    row = tm.judge(uniform(8), tm.Goals([tm.BeamGoal(0, sll_db=None, fnbw_deg=28)]))[-1]
    assert (row.achieved, row.unit, row.met) == (
        approx(2 * np.degrees(np.arcsin(0.25))),
        "°",
        False,
    )


def test_of_several_beams_the_one_that_is_furthest_off_decides():
    array = tm.LinearArray.uniform(24)
    weights = sum(np.exp(-2j * np.pi * array.x * np.sin(np.radians(a))) for a in (-30, 10))
    design = tm.Design(array.with_weights(weights))
    for directions, error in (([-28, 10], 2), ([-30, 11], 1)):
        row = tm.judge(design, tm.Goals([tm.BeamGoal(0, "multi", directions, 3)]))[0]
        assert (row.achieved, row.met) == (approx(error, abs=0.3), False)
    # A tenth of the half width, in sin θ.
    assert row.limit == approx(0.3 / np.cos(np.radians(11)), abs=0.006)


@pytest.mark.parametrize(
    ("scenario", "depth_db"),
    [
        # 40 dB under the signal; under the noise; and harmless as it is.
        (tm.Scenario(tm.Source(0, 5), [tm.Source(40, 30)], noise_db=-60), -65),
        (tm.Scenario(tm.Source(0, 5), [tm.Source(40, 30)], noise_db=10), -40),
        (tm.Scenario(tm.Source(0, 5), [tm.Source(40, -50)], noise_db=10), 0),
    ],
)
def test_what_makes_a_jammer_harmless(scenario, depth_db):
    design = uniform(10, scenario=scenario)
    assert tm.judge(design, tm.Goals(jammer_null_db="harmless"))[0].limit == depth_db


def test_a_single_sideband_is_judged_on_its_own_beam():
    scenario = tm.Scenario(tm.Source(23), [tm.Source(-30, 30)])
    design = tm.ssb(uniform(8, scenario=scenario), 20)
    goals = tm.Goals(sll_db=-12, hpbw_deg=14, min_gain_dbi=7, jammer_null_db=-20)
    rows = tm.judge(design, goals)
    assert [row.name for row in rows][:1] == ["h = 1 null at -30°"]
    assert [row.achieved for row in rows] == approx(
        list(map(Measured(design).value, rows)), abs=0.03
    )


def test_goals_that_are_given_decide_what_counts_as_lost():
    design = tm.steer(uniform(8), 20).replace(goals=None, useful_harmonics=())
    goals = tm.Goals([tm.BeamGoal(0), tm.BeamGoal(1, "sum", 20)], max_loss_percent=30)
    assert tm.judge(design, goals)[-1].achieved == approx(
        Measured(design.with_goals(goals)).loss_percent, abs=0.01
    )


def test_a_beam_that_is_not_there_misses_its_level():
    for design, goal, row in (
        (uniform(4), tm.BeamGoal(1, level_db=-9), ("h = 1 level", -9, "dB", True)),
        (uniform(4), tm.BeamGoal(2), ("h = 2 level", -100, "dB", True)),
        (uniform(4).with_pulses(duration=0), tm.BeamGoal(0), ("Radiated power", 0, "%", True)),
    ):
        (found,) = tm.judge(design, tm.Goals([goal]))
        assert (summary(found)[:4], found.outcome) == (row, "missed")


def test_on_a_plane_the_signal_and_the_jammers_are_in_their_own_cuts():
    scenario = tm.Scenario(tm.Source(9, phi_deg=70), [tm.Source(40, 30, phi_deg=120)])
    design = tm.Design(tm.PlanarArray.lattice(3, 6), scenario=scenario)
    rows = tm.judge(design, tm.Goals(jammer_null_db=-40))
    assert [row.achieved for row in rows] == approx(
        list(map(measured(design).value, rows)), abs=0.01
    )
    assert tm.judge(design.replace(scenario=None), tm.Goals(jammer_null_db=-40)) == ()


def test_a_cap_on_a_sideband_takes_the_stronger_sign_but_never_the_reference():
    design = tm.ssb(uniform(6), 20)
    rows = tm.judge(design, tm.Goals(sbl_db={1: -30, 5: -30, 7: -30}))
    assert [row.achieved for row in rows] == [
        None,
        approx(-13.98, abs=0.01),
        approx(-16.9, abs=0.01),
    ]
    steered = tm.steer(uniform(6), 20)
    assert tm.judge(steered, tm.Goals(sbl_db={2: -30}))[0].against == "the carrier"


def test_a_goal_decides_what_is_a_sidelobe_only_where_the_pattern_peaks_in_it():
    array = tm.LinearArray.uniform(16)
    twins = tm.Design(array.with_weights(np.cos(2 * np.pi * array.x * np.sin(np.radians(30)))))
    levels = [
        tm.analyze(twins.with_goals(beams=beams)).sll_db
        for beams in ([], [tm.BeamGoal(0, "sum", 30)], [tm.BeamGoal(0, "sum", 70, 5)])
    ]
    assert levels[0] == levels[2] < -9
    assert levels[1] == approx(0, abs=1e-6)


def test_another_lobe_does_not_meet_a_beams_limits():
    steered = tm.steer(tm.Design(tm.LinearArray.uniform(16)), 10)

    def outcomes(angle_deg):
        goal = tm.BeamGoal(1, "sum", angle_deg, 60, sll_db=-15, hpbw_deg=20)
        return [row.outcome for row in tm.judge(steered, tm.Goals([goal]))]

    assert outcomes(10) == ["met", "met", "met"]
    assert outcomes(13) == ["missed", "met", "met"]
    assert outcomes(45) == ["missed", "unverified", "unverified"]
