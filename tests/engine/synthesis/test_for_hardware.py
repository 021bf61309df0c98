"""Methods that design for a leak, a clock and states, judged by the time-domain oracle."""

import numpy as np
import planar_oracle as plane
import pytest
from goal_oracle import measured
from oracle import can_run, chebyshev, jammed, uniform

import tmcore as tm

QUICK = {"method": tm.MultiStart(restarts=2)}


def confirmed(result):
    """Its stated goals are met, by both judges, on timing that the hardware can run."""
    assert all(row.met for row in result.requirements if not row.assumed), result.summary()
    assert measured(result.design).disputed(result.requirements) == []
    assert can_run(result.design)
    return result.design


def reasons(result):
    return " ".join(row.reason for row in result.requirements if not row.met)


def test_joint_wins_back_what_a_leak_costs():
    leaky = tm.preset("shifted-16").with_hardware(isolation_db=20)
    assert measured(leaky).sll_db(0) == pytest.approx(-26.1, abs=0.05)
    found = confirmed(tm.optimize_joint(leaky, sll_db=-30, hpbw_deg=8.5, harmonics="all"))
    assert measured(found).level_db(range(1, 25)) < -22.5


def test_a_taper_makes_up_for_a_leak():
    design = chebyshev(hardware=tm.Hardware(isolation_db=15))
    assert measured(design).sll_db(0) == pytest.approx(-30, abs=0.01)


def test_a_search_on_a_clock_is_no_worse_than_shifting_and_rounding():
    square = tm.apply_taper(plane.square(7), sll_db=-25)
    found = confirmed(tm.optimize_on_clock(square, 32, harmonics="all", **QUICK))
    assert (found.hardware.ticks, tm.worst_sideband(found).level_db < -24.3) == (32, True)


def test_shifting_keeps_to_the_clock_and_keeps_the_carrier():
    rounded = tm.quantize(chebyshev(12), 20, min_ticks=3)
    found = confirmed(tm.optimize_shift(rounded, **QUICK))
    assert found.pulses.duration == pytest.approx(rounded.pulses.duration)
    assert measured(found).level_db([1]) < measured(rounded).level_db([1]) - 4


@pytest.mark.parametrize(
    ("hardware", "part"),
    [
        (tm.Hardware(6), "clock of 6 ticks"),
        (tm.Hardware(1000, 400), "shortest pulse of 400 ticks"),
        (tm.Hardware(isolation_db=6), "isolation of 6 dB"),
    ],
)
def test_a_goal_out_of_reach_names_the_part_in_its_way(hardware, part):
    result = tm.optimize_joint(uniform(14, hardware=hardware), sll_db=-40, **QUICK)
    assert not result.met
    assert part in reasons(result)
    assert can_run(result.design)


def test_nulls_on_256_ticks():
    design = chebyshev(27, -25, scenario=jammed((-33, 40), (58, 40))).with_hardware(ticks=256)
    found = measured(confirmed(tm.optimize_null(design, **QUICK)))
    assert 10 * np.log10(found.at(0, [-33, 58]).max() / found.peak) < -100


def test_a_single_sideband_array_nulls_on_its_sideband_and_keeps_its_sidelobes():
    scenario = jammed((-35, 30)).replace(signal=tm.Source(20))
    found = confirmed(tm.optimize_null(tm.ssb(uniform(10, scenario=scenario), 20), **QUICK))
    assert measured(found).sll_db(1) < -11
    assert tm.null_depths_db(found)[0] < -100


def test_a_steered_sideband_gets_the_null_when_the_receiver_is_tuned_to_it():
    scenario = jammed((-40, 30)).replace(signal=tm.Source(25))
    steered = tm.steer(uniform(14, scenario=scenario), 25)
    found = measured(confirmed(tm.optimize_null(steered, on_harmonic=1, **QUICK)))
    assert found.at(1, [-40])[0] < 1e-8 * found.at(1, [25])[0]


def test_a_code_pursues_a_null_and_a_second_harmonic_and_stays_a_code():
    code = tm.optimize_code(uniform(16), 16, bits=2, angle_deg=20, **QUICK).design
    beams = [tm.BeamGoal(1, "sum", 20, 12, sll_db=-14), tm.BeamGoal(2, "sum", -30, 14, sll_db=-10)]
    goals = tm.Goals(beams, nulls=[tm.NullGoal(-45, -40, harmonic=1)])
    found = confirmed(tm.optimize(code, goals, **QUICK))
    assert (found.hardware, tm.code_of(found).matrix.shape) == (code.hardware, (16, 16))


def test_the_user_chooses_between_efficiency_and_sidelobes():
    efficient, clean = (
        tm.optimize_code(plane.square(6), 8, bits=2, angle_deg=25, spare_gain_db=spare, **QUICK)
        for spare in (0, 3)
    )
    assert tm.beam(efficient.design, 1).gain_dbi > tm.beam(clean.design, 1).gain_dbi + 1
    assert tm.beam(clean.design, 1).sll_db < tm.beam(efficient.design, 1).sll_db - 3


def test_the_swarm_sets_phase_bits_on_a_users_receiver():
    receiver, seen = tm.SimulatedReceiver(jammed((42, 20)), 10**6), []

    def measure(design):
        seen.append(design)
        return receiver(design)

    design, swarm = uniform(10, hardware=tm.Hardware(64)), tm.PSO(particles=20, iterations=60)
    result = tm.optimize_null(design, measure=measure, phase_bits=2, method=swarm)
    steps = np.array([each.array.phases_deg for each in seen]) * 64 / 360
    assert steps.any()
    assert steps == pytest.approx(np.round(steps))
    assert all(can_run(each) and not each.scenario.jammers for each in seen[::50])
    assert tm.sinr_db(receiver.as_built(result.design)) > tm.sinr_db(receiver.as_built(design)) + 15
    assert result.requirements[-1].outcome == "unverified"


def test_blind_nulling_tells_the_controller_only_what_it_can_run():
    receiver = tm.SimulatedReceiver(jammed((37, 30)), 10_000)

    def measure(design):
        assert can_run(design)
        return receiver(design)

    design = uniform(14, hardware=tm.Hardware(512, 4, isolation_db=30))
    found = tm.adapt_nulls(design, measure, snapshots=10_000).design
    assert can_run(found)
    assert tm.sinr_db(receiver.as_built(found)) > 30


@pytest.mark.parametrize(("ticks", "min_ticks"), [(16, 4), (17, 3), (500, 1)])
def test_a_code_search_keeps_the_hardware_that_it_is_given(ticks, min_ticks):
    hardware = tm.Hardware(ticks, min_ticks, states=[1, 1j, -1, -1j])
    found = confirmed(tm.optimize_code(uniform(8, hardware=hardware), angle_deg=20, **QUICK))
    assert found.hardware == hardware


def test_a_matrix_that_switches_too_fast_is_missed():
    code = tm.apply_code(uniform(1, hardware=tm.Hardware(4, 2)), [[0, 1, 0, 1]], bits=1)
    assert [row.name for row in tm.judge(code)] == ["Pulses or gaps too short"]


def test_a_waveform_leaks_no_more_for_being_cut_into_slots():
    code = tm.apply_code(uniform(1), [[0] * 12 + [1] * 4], bits=1)
    leaky = code.replace(hardware=tm.Hardware(isolation_db=20))
    assert tm.excitations(leaky, 0).item() == pytest.approx(0.45)


def test_joint_on_a_fine_clock_is_no_worse_than_rounded():
    start = chebyshev(15, -26)
    rounded = tm.quantize(tm.optimize_joint(start, sll_db=-26, **QUICK).design, 4096)
    found = tm.optimize_joint(start.with_hardware(ticks=4096), sll_db=-26, **QUICK).design
    assert tm.sideband_level_db(found, [1]) < tm.sideband_level_db(rounded, [1]) + 0.02


def test_a_closed_form_that_misses_names_the_clock():
    (line,) = tm.steering_warnings(tm.steer(uniform(10, hardware=tm.Hardware(16)), 20), 20)
    assert "Rounding to the hardware (16 ticks)" in line
