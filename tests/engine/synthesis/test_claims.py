"""A verdict claims only what was shown, and what a user stated outranks what a method assumed."""

import numpy as np
import oracle
import planar_oracle as plane
import pytest
from goal_oracle import Measured, measured
from oracle import chebyshev, jammed, uniform
from pytest import approx

import tmcore as tm

QUICK = tm.MultiStart(restarts=2)


def row_named(rows, name):
    return next(row for row in rows if row.name == name)


def stated_are_met(result):
    assert measured(result.design).disputed(result.requirements) == []
    return all(row.met for row in result.requirements if not row.assumed)


@pytest.mark.parametrize(
    ("figure", "outcome"),
    [
        ({"achieved": -24.96}, "met"),
        ({"achieved": -24.9}, "missed"),
        ({"achieved": None}, "unverified"),
        ({"achieved": None, "absent": True}, "met"),
        ({"achieved": None, "absent": True, "at_least": True}, "missed"),
        ({"achieved": None, "absent": True, "unit": "°"}, "missed"),
        ({"achieved": -40, "interval": (None, -26)}, "met"),
        ({"achieved": -40, "interval": (None, -24)}, "unverified"),
        ({"achieved": -22, "interval": (-26, -20)}, "unverified"),
        ({"achieved": -22, "interval": (-24, -20)}, "missed"),
        ({"achieved": -22, "interval": (-24, None), "at_least": True}, "met"),
        ({"achieved": -30, "interval": (-33, -26), "at_least": True}, "missed"),
    ],
)
def test_three_outcomes(figure, outcome):
    row = tm.Requirement("Level", -25, **figure)
    assert (row.outcome, row.met) == (outcome, outcome == "met")
    assert f": {outcome}" in str(row)
    result = tm.Result(uniform(2), (row, tm.Requirement("Other", 0, -1)))
    assert (result.to_dict()["outcome"], result.met) == (outcome, outcome == "met")
    assert tm.Result(uniform(2), (row, tm.Requirement("Other", 0, 1))).outcome == "missed"


def test_what_cannot_be_measured_is_unverified_and_what_is_not_there_is_met():
    lone = uniform(4).with_pulses(duration=[1, 0, 0, 0])
    assert tm.judge(lone, tm.Goals(sll_db=-20))[0].outcome == "unverified"
    assert tm.judge(uniform(2), tm.Goals(sll_db=-20))[0].outcome == "met"
    goals = tm.Goals(nulls=[tm.NullGoal(30, harmonic=1)], other_sbl_db=-40, sbl_db={2: -40})
    assert [row.outcome for row in tm.judge(uniform(4), goals)] == ["unverified", "met", "met"]
    result = tm.optimize_shift(uniform(4).with_goals(goals), method=QUICK)
    assert "null at 30° ≤ -60 dB could not be verified" in result.warnings[0]
    assert b"unverified" in tm.export_bytes(result.design, "report")


@pytest.mark.parametrize(
    ("goal", "sll_db"),
    [
        ({"min_gain_dbi": 12}, -17.4),
        ({"other_sbl_db": -35}, -17),
        ({"max_loss_percent": 3}, -17.5),
        ({"hpbw_deg": 5.3}, -18.5),
    ],
)
def test_a_stated_goal_is_met_and_the_assumed_sll_yields_no_more_than_it_must(goal, sll_db):
    result = tm.optimize(chebyshev(20, -35), tm.Goals(**goal), method=QUICK)
    assert stated_are_met(result)
    assert Measured(result.design).sll_db(0) < sll_db
    assert [row.name for row in result.requirements if not row.met] == ["h = 0 SLL"]
    assert "stated goals are met" in result.caveat[0]


def test_few_switches_do_not_cost_the_gain():
    result = tm.optimize(chebyshev(20, -35), tm.Goals(max_switches=4))
    assert stated_are_met(result)
    assert tm.analyze(result.design).gain_dbi > 11.3
    assert tm.analyze(result.design).sll_db < -18.3


@pytest.mark.parametrize("method", [QUICK, tm.PSO(iterations=20)], ids=["auto", "pso"])
def test_the_closest_design_to_an_impossible_gain_is_all_on(method):
    result = tm.optimize(chebyshev(20, -35), tm.Goals(min_gain_dbi=14), method=method)
    assert result.requirements[0].achieved == approx(10 * np.log10(20), abs=0.01)
    assert "every element on, the array has 13.0 dBi" in result.requirements[0].reason


def test_a_stated_goal_outranks_what_the_clock_and_the_nulling_hold():
    on_clock = tm.optimize_on_clock(chebyshev(12).with_goals(min_gain_dbi=8), 32, method=QUICK)
    assert stated_are_met(on_clock)
    jammed_line = chebyshev(16, scenario=jammed((40, 30))).with_goals(min_gain_dbi=11)
    assert stated_are_met(tm.optimize_null(jammed_line, method=QUICK))


@pytest.mark.parametrize(
    "method",
    [
        lambda design: tm.optimize_code(design, 8, bits=2, method=QUICK).design,
        lambda design: tm.optimize_code(design, 4, bits=1, method=QUICK).design,
        lambda design: tm.optimize_steering(design, 20, method=QUICK).design,
        lambda design: tm.steer(design, 20),
        lambda design: tm.steer(design, 20, taper="uniform"),
        lambda design: tm.ssb(design, 20),
    ],
    ids=["code", "coarse code", "steering", "steer", "untapered", "ssb"],
)
def test_no_method_changes_a_stated_goal_unasked(method):
    beams = [tm.BeamGoal(0, "sum", 0, 9, sll_db=-22), tm.BeamGoal(1, "sum", 20, 8, sll_db=-25)]
    design = uniform(24).with_goals(beams=beams, sll_db=-23)
    assert method(design).goals == design.goals


def test_a_closed_form_restates_its_own_goal_but_only_aims_a_users():
    own = tm.steer(tm.steer(uniform(16), 20, sll_db=-30), 50)
    assert own == tm.steer(uniform(16), 50, sll_db=-30)
    assert all(row.met for row in tm.judge(tm.steer(own, 10, taper="uniform")))
    stated = uniform(16).with_goals(beams=[tm.BeamGoal(1, "sum", 0, 11, sll_db=-25)])
    assert tm.steer(stated, 10).goals.beams == (tm.BeamGoal(1, "sum", 10, 11, sll_db=-25),)
    assert all(row.met for row in tm.judge(tm.steer(stated, 50)))


def test_a_code_meets_a_stated_sll_or_says_that_it_missed():
    design = uniform(24).with_goals(beams=[tm.BeamGoal(1, "sum", 20, 8, sll_db=-25)])
    assert stated_are_met(tm.optimize_code(design, 8, bits=2))
    row = row_named(tm.optimize_code(design, 2, method=QUICK).requirements, "h = 1 SLL")
    assert (row.limit, row.outcome) == (-25, "missed")


@pytest.mark.parametrize("has_goal", [True, False])
def test_a_code_keeps_a_steered_designs_aim_and_begins_from_its_figures(has_goal):
    start = tm.steer(uniform(16), -35)
    start = start if has_goal else start.replace(goals=None, useful_harmonics=[-1, 0, 1])
    result, (shown,) = tm.optimize_code(start, 8, bits=2, method=QUICK), tm.compare({"": start})
    assert Measured(result.design).direction(1) == approx(-35, abs=1)
    before = result.to_dict()["before"]
    assert all(before[key] == shown[key] for key in ("gain_dbi", "sll_db", "loss_percent"))


def test_useful_harmonics_come_and_go_with_the_goals_and_marks_stay(tmp_path):
    beams = [tm.BeamGoal(0), tm.BeamGoal(1, "sum", 20)]
    design = chebyshev().with_goals(beams=beams)
    assert design.useful_harmonics == (-1, 0, 1)
    tm.save(design, tmp_path / "design.json")
    for each in (design, tm.load(tmp_path / "design.json"), oracle.pickled(design)):
        assert each == design
        assert tm.useful_orders(each.replace(goals=tm.Goals(beams[:1]))) == (0,)
        assert tm.analyze(each.replace(goals=None)).loss_percent == approx(24.205, abs=1e-3)
    marked = chebyshev().replace(useful_harmonics=[0, 2]).with_goals(beams=beams)
    assert marked.useful_harmonics == (-1, 0, 1, 2)
    assert marked.with_goals(tm.Goals()).useful_harmonics == (0, 2)
    assert tm.ssb(uniform(4), 20).useful_harmonics == (1,)


def test_the_sll_before_a_shaped_beam_is_that_of_the_pattern_as_it_is():
    goals = tm.Goals([tm.BeamGoal.cosecant_squared(0, 8, 40)], free_phases=True)
    result = tm.optimize(chebyshev(20).with_goals(goals), method=QUICK)
    assert result.to_dict()["before"]["sll_db"] == approx(-30)
    assert result.to_dict()["after"]["sll_db"] == tm.analyze(result.design).sll_db < -5


@pytest.mark.parametrize("start", [uniform(10), plane.square(5)], ids=["line", "plane"])
def test_a_twin_of_a_sum_beam_is_a_sidelobe_in_every_figure(start):
    result = tm.optimize_code(start, 2, angle_deg=30, method=QUICK)
    figures = {
        row_named(result.requirements, "h = 1 SLL").achieved,
        result.to_dict()["after"]["sll_db"],
        tm.analyze(result.design).sll_db,
    }
    assert list(figures) == approx([0] * len(figures), abs=1e-6)


def test_a_diagonal_beam_is_as_wide_as_its_widest_plane():
    array = tm.PlanarArray.lattice(8, 8)
    turns = (array.x + array.y) * np.sin(np.radians(55)) / np.sqrt(2)
    design = tm.Design(array.with_weights(np.exp(-2j * np.pi * turns)))
    figures, second_judge = tm.analyze(design), measured(design)
    assert figures.widest_deg == approx(second_judge.hpbw_deg(0), abs=0.05)
    assert figures.widest_deg > 1.3 * max(figures.hpbw_deg, figures.hpbw_y_deg)
    assert not tm.judge(design, tm.Goals(hpbw_deg=1.1 * figures.hpbw_deg))[0].met
    result = tm.optimize_joint(design, sll_db=-16, hpbw_deg=1.08 * figures.widest_deg, method=QUICK)
    assert stated_are_met(result)


@pytest.mark.parametrize(
    "start",
    [
        tm.Design(tm.PlanarArray.lattice(4, 4, 0.7), element=tm.ElementPattern("patch")),
        uniform(5, 0.7, element=tm.ElementPattern("cosine")),
    ],
    ids=["plane", "line"],
)
def test_a_grating_lobe_is_named_where_the_element_puts_it(start):
    design = tm.steer(start, 35)
    if design.array.is_planar:
        place = np.degrees(plane.lobes(design, 1)[1][1])
    else:
        angles = np.linspace(-90, -20, 701)
        place = -angles[abs(oracle.simulated_field(design, [1], angles)[0]).argmax()]
    said = next(
        line for line in tm.steering_warnings(design, 35) if "+1 beam has a grating" in line
    )
    assert float(said.split("°")[0].split()[-1].lstrip("-")) == approx(place, abs=0.15)
    assert place < 58


def test_sidelobes_and_sparse_layouts_are_not_called_grating_lobes():
    ring = tm.Design(tm.PlanarArray.rings([12], [1.0]))
    scattered = tm.Design(tm.LinearArray([0, 0.7, 1.9, 2.5, 4.2, 5.1, 6.9, 7.45]))
    for start in (uniform(3), uniform(16), ring, scattered):
        assert "grating" not in " ".join(tm.ssb_warnings(tm.ssb(start, 10), 10))


def test_a_cap_on_the_other_harmonics_says_what_it_is_against():
    design = tm.steer(uniform(12), 20).replace(useful_harmonics=()).with_goals(other_sbl_db=-20)
    row, levels = tm.judge(design)[-1], Measured(design)
    assert row.asked == "Other harmonics ≤ -20 dB against the carrier"
    assert f"Against h = 1 that is {levels.level_db([2]) - levels.level_db([1]):.2f}" in str(row)
    assert tm.judge(chebyshev(), tm.Goals(other_sbl_db=-20))[0].asked == "Worst SBL ≤ -20 dB"


@pytest.mark.parametrize(
    "run",
    [
        lambda: tm.optimize_joint(uniform(16), sll_db=-30, harmonics="all", method=QUICK),
        lambda: tm.optimize_null(uniform(20, scenario=jammed((25, 30), (-40, 30))), method=QUICK),
        lambda: tm.optimize_steering(uniform(12), 25, method=QUICK),
        lambda: tm.optimize_joint(chebyshev(), sll_db=-20, harmonics="all", method=QUICK),
        lambda: tm.optimize(uniform(16), tm.Goals(nulls=[tm.NullGoal(11)]), method=QUICK),
    ],
    ids=["taper", "nulls", "steering", "looser", "null goal"],
)
def test_the_price_of_a_request_is_not_warned_of(run):
    result = run()
    assert result.met
    assert result.warnings == ()
    assert not any(change.worse for change in result.changes)


def test_a_taper_that_lets_a_jammer_in_is_warned_of():
    start = uniform(16, scenario=jammed((29.4, 40)))
    result = tm.optimize_joint(start.with_pulses(duration=0.9), sll_db=-15, method=QUICK)
    fall_db = tm.sinr_db(start) - tm.sinr_db(result.design)
    assert any("SINR got much worse" in line for line in result.warnings) == (fall_db > 2)


@pytest.mark.parametrize(
    ("design", "goals", "reason"),
    [
        (uniform(8, 1.0), tm.Goals(sll_db=-10), "grating lobe, at"),
        (uniform(8), tm.Goals([tm.BeamGoal(0, "sum", 25, sll_db=None)]), "phases"),
        (uniform(8), tm.Goals([tm.BeamGoal(0, "sum", 40)], free_phases=True), "peaks at 0.0°"),
        (uniform(8), tm.Goals([tm.BeamGoal(0, "sum", 0, 5, sll_db=-10)]), "own flank"),
        (uniform(8), tm.Goals(hpbw_deg=9), "beam of 12.80°"),
        (uniform(8), tm.Goals(nulls=[tm.NullGoal(4)]), "in the main beam"),
        (uniform(8, 1.5), tm.Goals(nulls=[tm.NullGoal(41)]), "in a grating lobe"),
        (uniform(8, scenario=jammed((3, 30))), tm.Goals(jammer_null_db=-50), "in the main beam"),
        (
            tm.steer(uniform(8), 20),
            tm.Goals([tm.BeamGoal(1, "sum", 20, 25, min_gain_dbi=3)]),
            "about -0.9 dBi at most",
        ),
        (
            tm.steer(uniform(6, element=tm.ElementPattern("cosine", q=3)), 70),
            tm.Goals([tm.BeamGoal(1, "sum", 70, 25, sll_db=None)]),
            "pulls the beam aside",
        ),
    ],
)
def test_a_miss_gives_its_likely_reason(design, goals, reason):
    assert reason in " ".join(str(row) for row in tm.judge(design, goals) if not row.met)


def test_no_reason_is_made_up():
    goals = tm.Goals(nulls=[tm.NullGoal(40)], sll_db=-30, hpbw_deg=13, min_gain_dbi=8.9)
    rows = tm.judge(chebyshev(8, -20), goals)
    assert [(row.met, row.reason) for row in rows] == [(False, "")] * 4
    (row, *_) = tm.optimize_shift(chebyshev().with_goals(sll_db=-40), method=QUICK).requirements
    assert "keeps every on-time" in row.reason


def test_new_goals_leave_the_options_that_they_do_not_name():
    goals = tm.Goals([tm.BeamGoal(0, "sum", 15, 14)], free_phases=True, objective="useful-power")
    result = tm.optimize(uniform(12, goals=goals), tm.Goals(max_loss_percent=40), method=QUICK)
    assert result.met
    assert result.design.goals == goals.replace(max_loss_percent=40)
    assert goals.updated(tm.Goals(free_phases=False)) == goals.replace(free_phases=False)


def test_steering_leaves_a_stated_shape_aim_and_carrier_sll():
    beams = [tm.BeamGoal(0, "sum", 0, 14, sll_db=-15), tm.BeamGoal(1, "difference", 20, 24)]
    design = uniform(16).with_goals(beams=beams)
    assert tm.optimize_steering(design, 20, method=QUICK).design.goals == design.goals
    aimed = uniform(12).with_goals(beams=[tm.BeamGoal(1, "sum", 20, 14)])
    assert tm.ssb(aimed, rise=0.05).goals == aimed.goals


def test_a_pattern_with_no_beam_points_nowhere():
    faint = uniform(4).with_pulses(duration=[1, 0.01, 0, 0])
    assert tm.judge(faint, tm.Goals([tm.BeamGoal(0)]))[0].outcome == "unverified"


@pytest.mark.parametrize(
    "hopeless",
    [{"nulls": [tm.NullGoal(2, -50)]}, {"hpbw_deg": 4}, {"beams": [tm.BeamGoal(0, "sum", 25, 14)]}],
)
def test_a_hopeless_goal_does_not_cost_the_beam_or_the_other_goals(hopeless):
    result = tm.optimize(uniform(12), tm.Goals(**hopeless, max_loss_percent=30), method=QUICK)
    assert result.design.goals == tm.Goals(**hopeless, max_loss_percent=30)
    assert (result.met, row_named(result.requirements, "Loss").met) == (False, True)
    assert Measured(result.design).sll_db(0) < -3
    assert "grating" not in " ".join(result.summary())


def test_a_users_marks_outlive_the_timing_and_a_methods_do_not():
    marked = uniform(10, useful_harmonics=[2])
    coded = tm.optimize_code(marked, 8, bits=2, angle_deg=20, method=QUICK).design
    for design in (tm.steer(marked, 25), tm.ssb(marked, 25), coded):
        assert {1, 2} <= set(design.useful_harmonics)
        assert tm.apply_taper(design).replace(goals=None).useful_harmonics == (0, 2)
    assert tm.apply_taper(tm.ssb(uniform(10), 25)).replace(goals=None).useful_harmonics == ()
