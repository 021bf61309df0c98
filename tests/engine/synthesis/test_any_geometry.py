"""Every method works through the manifold and the domain, so on any kind of array."""

import embedded
import numpy as np
import oracle
import planar_oracle as plane
import pytest

import tmcore as tm

QUICK = tm.MultiStart(restarts=2)
SWARM = tm.PSO(particles=20, iterations=200)
BEAMS = tm.Goals([tm.BeamGoal(0, "sum", 0, 40), tm.BeamGoal(1, "sum", 25, 40, sll_db=-15)])


def blind(design):
    return tm.adapt_nulls(design, tm.SimulatedReceiver(design.scenario, 10_000), snapshots=10_000)


def sbl1(design):
    return max(tm.sideband_level_db(design, [1]), -45)


def worst(design):
    return tm.compare({"": design})[0]["worst_db"]


def lost_sinr(design):
    return -tm.sinr_db(design)


def lost_gain(design):
    return -tm.beam(design, 1).gain_dbi


METHODS = {
    "shift": (lambda d: tm.optimize_shift(d, method=QUICK), sbl1, 0.7),
    "shift-pso": (lambda d: tm.optimize_shift(d, method=SWARM), sbl1, 1.5),
    "split": (lambda d: tm.optimize_split(d, 2, method=QUICK), worst, 1),
    "joint": (lambda d: tm.optimize_joint(d, sll_db=-20, method=QUICK), sbl1, 2),
    "beams": (lambda d: tm.optimize(d, BEAMS, method=QUICK), lost_gain, 0.5),
    "steering": (lambda d: tm.optimize_steering(d, 25, method=QUICK), lost_gain, 0.5),
    "null": (lambda d: tm.optimize_null(d, method=QUICK), lost_sinr, 0.5),
    "null-pso": (lambda d: tm.optimize_null(d, method=SWARM), lost_sinr, 12),
    "blind": (blind, lost_sinr, 6),
    # Its effort is fixed, and a table makes each step dearer.
    "clock": (lambda d: tm.optimize_on_clock(d, 32, method=QUICK), sbl1, 4.5),
    "code": (lambda d: tm.optimize_code(d, 8, bits=2, angle_deg=25), lost_gain, 0.5),
}
ARRAYS = {"line": tm.LinearArray.uniform(12), "plane": tm.PlanarArray.lattice(5, 5)}


@pytest.mark.parametrize("kind", ARRAYS)
@pytest.mark.parametrize("name", METHODS)
def test_a_table_of_an_arrays_own_terms_serves_every_optimiser_as_the_array_does(name, kind):
    run, cost, slack_db = METHODS[name]
    design = tm.apply_taper(tm.Design(ARRAYS[kind], element=tm.ElementPattern("patch")), sll_db=-22)
    design = design.replace(scenario=oracle.jammed((52, 30)))
    plain, found = run(design), run(embedded.twin_of(design))
    # Judged on the array itself, so that a mistake in the table's code cannot hide.
    timed = found.design.replace(
        array=design.array.with_weights(found.design.array.weights), antennas=None
    )
    assert cost(timed) < cost(plain.design) + slack_db
    assert found.met or not plain.met


@pytest.mark.parametrize("kind", ARRAYS)
def test_nulls_and_beams_suit_elements_that_differ(kind):
    design = tm.apply_taper(tm.Design(ARRAYS[kind], scenario=oracle.jammed((52, 30))), sll_db=-22)
    real = design.replace(antennas=embedded.unequal(design.elements, spread=0.05))
    assert tm.null_depths_db(tm.optimize_null(real, method=QUICK).design)[0] < -100
    unaware = tm.optimize_null(design, method=QUICK).design.replace(antennas=real.antennas)
    assert tm.null_depths_db(unaware)[0] > -60
    rough = design.replace(antennas=embedded.unequal(design.elements, spread=0.5))
    assert tm.beam(tm.ssb(rough, 20), 1).gain_dbi > 0.3 + (
        tm.beam(tm.ssb(design, 20).replace(antennas=rough.antennas), 1).gain_dbi
    )


def simulated_db(design, order, angles_deg, phi_deg):
    feeds = plane.harmonic_feeds(design, order)
    return 10 * np.log10(plane.power(design, feeds, np.radians(angles_deg), np.radians(phi_deg)))


@pytest.mark.parametrize("phi_deg", [0, 90, 30])
def test_a_mask_holds_in_its_cut_of_a_planar_array(phi_deg):
    upper = [(-90, -15), (-18, -15), (-18, 1), (48, 1), (48, -15), (90, -15)]
    mask = tm.BeamGoal(1, "mask", 15, upper=upper, lower=[(3, -1.5), (27, -1.5)], phi_deg=phi_deg)
    start = plane.square(8)
    assert not all(row.met for row in tm.judge(tm.steer(start, 15).with_goals(beams=[mask])))
    found = tm.optimize(start, tm.Goals([mask]), method=QUICK)
    assert found.met
    # Along an axis, where the highest sidelobe ends up varies with the processor.
    assert phi_deg != 30 or any("only in its own cut" in line for line in found.warnings)
    angles = np.arange(-90, 90.1, 0.25)
    levels = simulated_db(found.design, 1, angles, phi_deg)
    levels -= levels[angles == 15]
    assert levels[(angles <= -18) | (angles >= 48)].max() < -14.9
    assert -1.6 < levels[(angles >= 3) & (angles <= 27)].min() <= levels.max() < 1.1


@pytest.mark.parametrize("seed", range(3))
def test_blind_a_square_nulls_a_strong_jammer(seed):
    scenario = oracle.jammed((38 + 9 * seed, 40, 25 + 100 * seed))
    design = tm.apply_taper(plane.square(6), sll_db=-20)
    found = tm.adapt_nulls(
        design, tm.SimulatedReceiver(scenario, 10_000, seed=seed), snapshots=10_000, seed=seed
    )
    assert found.met
    assert tm.null_depths_db(found.design.replace(scenario=scenario))[0] < -70


def test_blind_a_square_keeps_a_signal_off_the_axes_and_follows_its_jammer():
    def scene(phi_deg):
        return tm.Scenario(tm.Source(15, 0, 120), [tm.Source(50, 30, phi_deg)])

    design, known = tm.apply_taper(plane.square(6), sll_db=-20), {"snapshots": 10_000}
    first = tm.adapt_nulls(
        design, tm.SimulatedReceiver(scene(20), 10_000), signal_deg=15, signal_phi_deg=120, **known
    ).design
    assert tm.analyze(first, [0]).harmonics[0].direction.degrees_to(scene(0).signal.direction) < 2
    moved = tm.SimulatedReceiver(scene(23), 10_000)
    second = tm.adapt_nulls(first, moved, **known).design
    assert moved.readings < first.origin.settings["readings"] / 2
    assert tm.sinr_db(second.replace(scenario=scene(23))) > 20


@pytest.mark.parametrize("method", ["pso", "de"])
def test_the_papers_swarm_nulls_on_a_planar_array(method):
    design = tm.apply_taper(plane.square(5, scenario=oracle.jammed((48, 40, 100))), sll_db=-20)
    found = tm.optimize_null(design, sll_db=-15, phase_bits=2, method=method).design
    assert tm.sinr_db(found) > tm.sinr_db(design) + 25
    assert found.array.phases_deg == pytest.approx(-found.array.phases_deg[::-1])


def test_a_signal_that_the_elements_hide_does_not_cost_the_beam():
    scenario = tm.Scenario(tm.Source(55, 0, 200), [tm.Source(10, 30, 30)])
    design = plane.square(5, element=tm.ElementPattern("patch", q=4), scenario=scenario)
    found = tm.optimize_null(design, method=QUICK)
    assert tm.sinr_db(found.design) > 35
    assert tm.analyze(found.design).loss_percent < 10
    assert not any("static phases" in note for note in tm.track_nulls(found.design).notes)


def test_methods_that_hold_one_beam_say_so():
    pair = tm.apply_taper(oracle.uniform(12), "bayliss", sll_db=-22)
    aimed = pair.replace(scenario=oracle.jammed((50, 30)))
    assert "2 main lobes" in " ".join(tm.optimize_null(aimed, method=QUICK).notes)
    on_a_lobe = aimed.scenario.replace(signal=tm.Source(tm.beam(pair, 0).peak_deg))
    assert "holds one" in " ".join(blind(pair.replace(scenario=on_a_lobe)).notes)
    steered = tm.steer(oracle.uniform(12, scenario=aimed.scenario), 25)
    assert any("carrier alone" in row.reason for row in blind(steered).requirements)
