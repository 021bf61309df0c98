"""Goals: what each method keeps, what it reports, and several goals at once."""

import inspect
import subprocess
import sys

import numpy as np
import oracle
import pytest
from goal_oracle import Measured
from oracle import chebyshev, jammed, uniform

import tmcore as tm

QUICK = tm.MultiStart(restarts=2)
_ANGLES = np.linspace(8, 40, 17)
_LEVELS = 20 * np.log10(np.sin(np.radians(8)) / np.sin(np.radians(_ANGLES)))
COSECANT = tm.BeamGoal(
    1,
    "mask",
    8,
    upper=[
        (-90, -20),
        (-4, -20),
        (-4, 1),
        *zip(_ANGLES, _LEVELS + 1, strict=True),
        (50, _LEVELS[-1] + 1),
        (50, -20),
        (90, -20),
    ],
    lower=zip(_ANGLES, _LEVELS - 1, strict=True),
)


def confirmed(result):
    """The second judge's view of a result that meets everything."""
    measured = Measured(result.design)
    assert result.met, result.summary()
    assert measured.disputed(result.requirements) == []
    return measured


def gain_dbi(measured, order):
    return measured.gain_dbi(measured.power(order).max())


def missed(result):
    return [row.name for row in result.requirements if not row.met]


def test_nulling_turns_the_beam_to_the_signal_and_says_so():
    design = uniform(20, scenario=tm.Scenario(tm.Source(20), [tm.Source(-40, 30)]))
    result = tm.optimize_null(design, method=QUICK)
    measured = confirmed(result)
    assert measured.gain_dbi(measured.at(0, [20])[0]) > 12
    assert "static phases were changed" in result.notes[0]
    assert "Level towards the signal" in missed(tm.optimize_null(design, steer=False, method=QUICK))


def test_a_null_beside_the_beam_reports_the_sidelobes_and_keeps_the_power():
    result = tm.optimize_null(chebyshev(20, scenario=jammed((7, 30))), method=QUICK)
    assert missed(result) == ["h = 0 SLL"]
    assert tm.beam(result.design, 0).sll_db < -22
    assert Measured(result.design).loss_percent < 20
    assert any("SLL got much worse" in line for line in result.warnings)


@pytest.mark.parametrize("method", [tm.track_nulls, lambda d: tm.optimize_null(d, method=QUICK)])
@pytest.mark.parametrize("jammers", [[(6, -40)], [(2, -50)], [(6, -40), (50, 30)]])
def test_a_harmless_jammer_costs_no_sinr(method, jammers):
    result = method(chebyshev(20, scenario=jammed(*jammers)))
    assert confirmed(result).sinr_db >= tm.sinr_db(chebyshev(20, scenario=jammed(jammers[0]))) - 1.5


@pytest.mark.parametrize("elements", [3, 4, 6, 9])
def test_joint_does_not_meet_a_sidelobe_limit_by_giving_up_the_beam(elements):
    result = tm.optimize_joint(uniform(elements), sll_db=-25, method=QUICK)
    assert confirmed(result).hpbw_deg(0) < 1.2 * tm.beam(chebyshev(elements, -25), 0).hpbw_deg
    assumed = [row.name for row in result.requirements if row.assumed]
    assert assumed == ["h = 0 pointing error", "h = 0 beamwidth", "h = 0 gain"]


def test_repeated_runs_do_not_wear_the_beam_down():
    designs = [uniform(12)]
    for _ in range(3):
        designs.append(tm.optimize_joint(designs[-1], sll_db=-25, method=QUICK).design)
    widths = [tm.beam(design, 0).hpbw_deg for design in designs[1:]]
    assert max(widths) < widths[0] + 0.05


def test_a_lobe_inside_a_main_region_is_a_sidelobe():
    goals = tm.Goals([tm.BeamGoal(0, "sum", 0, 60, sll_db=-20)])
    (_, row) = tm.judge(uniform(32), goals)
    assert (row.achieved, row.met) == (pytest.approx(tm.beam(uniform(32), 0).sll_db), False)


def test_a_wide_region_does_not_excuse_a_beam_that_points_elsewhere():
    assert not tm.judge(uniform(100), tm.Goals([tm.BeamGoal(0, "sum", 1, 15, sll_db=None)]))[0].met


def test_nothing_is_met_by_a_pattern_that_is_not_there():
    goals = tm.Goals([tm.BeamGoal(1, "sum", 20)], sll_db=-10)
    assert [row.met for row in tm.judge(uniform(8), goals)] == [False, True]
    assert [row.met for row in tm.judge(uniform(8).with_pulses(duration=0), goals)] == [False]


@pytest.mark.parametrize("stated", [True, False], ids=["goals", "no goals"])
def test_joint_keeps_the_nulls(stated):
    start = tm.optimize_null(
        uniform(20, scenario=jammed((86, 30), (-40, 30), (-83, 30))), depth_db=-70, method=QUICK
    ).design
    result = tm.optimize_joint(
        start if stated else start.with_goals(tm.Goals()), sll_db=-15, method=QUICK
    )
    assert confirmed(result).sinr_db > tm.sinr_db(start) - 1.5


def test_joint_keeps_an_exact_null_exact():
    start = tm.track_nulls(chebyshev(24, scenario=jammed((40, 70)))).design
    result = tm.optimize_joint(start, sll_db=-28, method=QUICK)
    assert confirmed(result).sinr_db > tm.sinr_db(start) - 2


@pytest.mark.parametrize("stated", [True, False], ids=["goals", "no goals"])
@pytest.mark.parametrize(
    "method",
    [
        tm.optimize_shift,
        lambda design, method: tm.optimize_split(design, 2, method=method),
        lambda design, method: tm.optimize_joint(design, sll_db=-18, method=method),
        lambda design, method: tm.optimize_null(
            design.replace(scenario=jammed((-50, 30))), method=method
        ),
    ],
    ids=["shift", "split", "joint", "null"],
)
def test_a_steered_beam_survives(method, stated):
    start = tm.steer(uniform(12), 25)
    measured = confirmed(
        method(
            start if stated else start.with_goals(tm.Goals()).replace(useful_harmonics=[-1, 0, 1]),
            method=QUICK,
        )
    )
    assert measured.direction(1) == pytest.approx(25, abs=1.5)
    assert measured.sll_db(1) < -19.9
    assert gain_dbi(measured, 1) > tm.beam(start, 1).gain_dbi - 3


def test_what_got_worse_is_said():
    result = tm.optimize_joint(chebyshev(16, spacing=0.25), sll_db=-30, method=QUICK)
    assert "h = +2 is now the worst harmonic" in " ".join(result.warnings)
    result = tm.optimize_shift(chebyshev(30, -25, 0.7), method=QUICK)
    assert result.warnings[0].startswith("Loss got much worse: from 21.47%")
    after = result.to_dict()["after"]
    assert after["loss_percent"] == pytest.approx(Measured(result.design).loss_percent, abs=0.01)
    assert {"gain_dbi", "sll_db", "hpbw_deg", "worst_db"} < set(after)


def test_a_goal_that_a_method_cannot_touch_is_reported():
    result = tm.optimize_shift(chebyshev().with_goals(max_switches=4), method=QUICK)
    assert missed(result) == ["Switches"]


def test_a_goal_that_is_replaced_is_reported():
    result = tm.optimize_joint(chebyshev().with_goals(sll_db=-30), sll_db=-20, method=QUICK)
    assert "The earlier goal SLL ≤ -30 dB was replaced" in " ".join(result.warnings)


def test_a_single_sideband_feed_is_kept():
    start = tm.ssb(uniform(9, 0.6), 25)
    goals = tm.Goals(nulls=[tm.NullGoal(-20, -50, harmonic=1)], max_loss_percent=12)
    assert (
        gain_dbi(confirmed(tm.optimize(start, goals, method=QUICK)), 1)
        > tm.beam(start, 1).gain_dbi - 0.5
    )
    assert not all(row.met for row in tm.judge(tm.ssb(uniform(9, 0.9), 40)))


def test_a_design_that_meets_its_goals_never_comes_back_missing_them():
    split = tm.optimize_split(chebyshev(8), 3, sbl_db=-20, method=QUICK).design
    result = tm.optimize(split, method=QUICK)
    assert (result.met, result.design.pulses) == (True, split.pulses)


@pytest.mark.parametrize("seed", range(3))
def test_a_flat_top_has_no_shoulder(seed):
    flat = tm.BeamGoal(1, "flat", 0, 25.5, flat_half_width_deg=9.5)
    goals = tm.Goals(
        [tm.BeamGoal(0, "sum", 0, 11), flat], nulls=[tm.NullGoal(-50, -70)], max_loss_percent=25
    )
    measured = confirmed(
        tm.optimize(chebyshev(), goals, method=tm.MultiStart(restarts=4), seed=seed)
    )
    assert measured.sll_db(1) < -19.9


def test_a_rival_lobe_and_an_idle_carrier_are_named():
    mask = tm.BeamGoal(1, "mask", 35, upper=[(-10, -20), (20, -20)])
    said = " ".join(tm.optimize(uniform(11, 0.8), tm.Goals([mask]), method=QUICK).warnings)
    assert "where no goal sets a limit" in said
    assert "The carrier has no goal" in said


def test_jammers_are_not_nulled_at_the_price_of_the_signal():
    design = uniform(13, scenario=tm.Scenario(tm.Source(25), [tm.Source(-40, 30)]))
    goals = tm.Goals(nulls=[tm.NullGoal(25)], jammer_null_db="harmless")
    assert not tm.optimize(design, goals, method=QUICK).met


def test_the_closed_forms_keep_the_rise_time():
    slow = chebyshev().with_pulses(rise=0.03)
    for design in (tm.steer(slow, 20), tm.apply_taper(slow, "hann")):
        assert design.pulses.rise.tolist() == [0.03] * 16


@pytest.mark.parametrize("angle", [0, 25, -70, 90])
@pytest.mark.parametrize("earlier", ["uniform", "bayliss"])
def test_a_taper_keeps_the_steering_and_drops_an_earlier_tapers_signs(angle, earlier):
    array = tm.LinearArray.uniform(12, 0.4)
    steered = tm.Design(
        array.replace(phases_deg=-360 * array.positions * np.sin(np.radians(angle)))
    )
    figures = tm.beam(tm.apply_taper(tm.apply_taper(steered, earlier), sll_db=-25), 0)
    assert (figures.peak_deg, figures.sll_db) == pytest.approx((angle, -25), abs=0.01)


def test_steering_makes_up_for_the_element():
    array = uniform(8, element=tm.ElementPattern("cosine", q=2))
    design = tm.steer(array, 40, carrier_deg=15)
    measured = Measured(design)
    assert (measured.direction(1), measured.direction(0)) == pytest.approx((40, 15), abs=0.05)
    assert measured.sll_db(1) <= -20
    assert "so the taper is set to" in tm.steering_warnings(design, 40)[-1]
    assert Measured(tm.ssb(array, 40)).direction(1) == pytest.approx(40, abs=0.05)
    assert "missed" in " ".join(tm.steering_warnings(tm.steer(array, 75), 75))


@pytest.mark.parametrize(
    ("design", "target"), [(chebyshev(64), -26.9), (chebyshev(16, spacing=0.25), -27.9)]
)
def test_shifting_all_harmonics(design, target):
    assert Measured(tm.optimize_shift(design, "all").design).level_db(range(1, 30)) <= target + 0.05


def test_nine_switches():
    measured = Measured(tm.preset("joint-30-nine"))
    assert measured.disputed(rows := tm.judge(measured.design)) == []
    assert [row.met for row in rows] == [True] * 4
    assert measured.level_db(range(1, 30)) <= -35


@pytest.mark.parametrize("method", [QUICK, tm.PSO(iterations=50)], ids=["auto", "pso"])
def test_a_limit_on_switches_counts_locked_and_mirrored_elements(method):
    options = {"sll_db": -18, "max_switches": 5, "symmetric": True, "locked": [2, 15]}
    assert Measured(tm.optimize_joint(chebyshev(), **options, method=method).design).switches <= 5


@pytest.mark.parametrize(
    ("elements", "goals", "target"),
    [
        (32, tm.Goals([tm.BeamGoal(0, "sum", 0, 10), tm.BeamGoal(1, "sum", 30, 12)]), 3.4),
        (
            24,
            tm.Goals(
                [tm.BeamGoal(0, "sum", 0, 7, sll_db=-25), tm.BeamGoal(1, "sum", -20, 8)],
                nulls=[tm.NullGoal(25, -70), tm.NullGoal(-48, -70)],
            ),
            2.1,
        ),
        (
            20,
            tm.Goals([tm.BeamGoal(0, "sum", 0, 7.5), COSECANT]),
            0,
        ),
    ],
    ids=["two beams", "beams and nulls", "cosecant"],
)
def test_several_goals_at_once(elements, goals, target):
    result = tm.optimize(uniform(elements), goals, method=tm.MultiStart(restarts=8))
    assert gain_dbi(confirmed(result), 1) >= target
    assert result.design.goals == goals


def test_a_mask_on_the_carrier_with_a_deep_null_and_a_loss_limit():
    mask = tm.BeamGoal.cosecant_squared(0, -10, -45, edge_deg=14, sll_db=-18)
    goals = tm.Goals([mask], nulls=[tm.NullGoal(40, -120)], max_loss_percent=20, free_phases=True)
    confirmed(
        tm.optimize(uniform(18, 0.45, element=tm.ElementPattern("dipole")), goals, method=QUICK)
    )


@pytest.mark.parametrize(
    ("goals", "reason"),
    [
        (tm.Goals([tm.BeamGoal(1, "mask", 0, upper=[(-9, -3), (9, -3)])]), "must include 0 dB"),
        (
            tm.Goals(
                [tm.BeamGoal(1, "mask", 0, upper=[(0, 1), (9, -9)], lower=[(0, -1), (9, -1)])]
            ),
            "above its upper one at 9°",
        ),
        (tm.Goals([tm.BeamGoal(0)], nulls=[tm.NullGoal(0.5)]), "must be strong"),
    ],
)
def test_goals_that_contradict_each_other_are_explained(goals, reason):
    assert reason in " ".join(tm.beam_conflicts(uniform(16), goals))


@pytest.mark.parametrize("name", [name for name in tm.__all__ if name.startswith("optimize")])
def test_every_optimiser_lists_the_control_arguments(name):
    listed = list(inspect.signature(getattr(tm, name)).parameters)[-5:]
    assert listed == ["method", "seed", "progress", "cancel", "executor"]


def test_the_library_never_touches_the_warning_filters():
    """`catch_warnings` is not safe in threads, so no optimiser or reader may enter it."""
    script = """
import warnings, tmcore as tm
design = tm.apply_taper(tm.Design(tm.LinearArray.uniform(12), title="天线"), sll_db=-20)
def jammed(angle):
    return design.replace(scenario=tm.Scenario(jammers=[tm.Source(angle, 30)]))
def everything():
    tm.optimize_null(jammed(40), method=tm.MultiStart(restarts=2))
    tm.track_nulls(jammed(2))
    tm.optimize_shift(tm.apply_taper(design), method=tm.DE(generations=3))
    tm.load("assets/samples/timing.xlsx")
everything()
tm.export_bytes(design, "png")
warnings.simplefilter("error")
before = list(warnings.filters)
assert "天线".encode() in tm.export_bytes(design, "svg")
warnings.catch_warnings = None
everything()
assert warnings.filters == before
"""
    command = [sys.executable, "-X", "utf8", "-c", script]
    assert subprocess.run(command, capture_output=True, text=True, cwd=oracle.ROOT).stderr == ""
