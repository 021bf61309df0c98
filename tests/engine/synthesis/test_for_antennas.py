"""Methods that design for coupled antennas, with their results checked in nec2c."""

from functools import partial

import embedded
import nec
import numpy as np
import planar_oracle as plane
import pytest
from oracle import can_run, chebyshev, jammed, uniform
from scipy.signal import find_peaks

import tmcore as tm

QUICK = {"method": tm.MultiStart(restarts=2)}


def on_dipoles(design, off):
    return design.replace(antennas=tm.Dipoles(0.25)).with_hardware(off=off)


def stated_are_met(result):
    assert all(row.met for row in result.requirements if not row.assumed), result.summary()
    return result.design


@pytest.fixture(scope="module")
def sixteen():
    wires = nec.Dipoles(uniform(16).array)
    files = nec.as_files(*wires.embedded((91, 24, 0, 0, 1, 15)))
    return wires, tm.read_antennas(tm.preset("shifted-16"), files).design


@nec.needed
@pytest.mark.parametrize(("off", "target"), [("matched", -22.0), ("open", -18.9), ("short", -22.1)])
def test_joint_for_sixteen_dipoles_holds_in_nec(sixteen, off, target):
    wires, design = sixteen
    limits = {"sll_db": -30, "hpbw_deg": 8.5, "harmonics": "all"}
    found = stated_are_met(tm.optimize_joint(design.with_hardware(off=off), **limits))
    powers, _ = wires.switched(found, range(-6, 7), (721, 1, -90, 0, 0.25, 0))
    carrier = powers[6]
    *_, sidelobe, peak = np.sort(carrier[find_peaks(carrier)[0]])
    assert 10 * np.log10(sidelobe / peak) < -29.95
    assert 10 * np.log10(np.delete(powers, 6, axis=0).max() / peak) < target + 0.05


@nec.needed
@pytest.mark.parametrize("off", ["matched", "open", "short"])
def test_a_null_that_coupling_fills_is_won_back(off):
    ideal = tm.preset("null-20-one")
    wires = nec.Dipoles(ideal.array)
    filled = tm.read_antennas(ideal.with_hardware(off=off), nec.as_files(*wires.embedded())).design
    found = stated_are_met(tm.optimize_null(filled, **QUICK))
    before, after = (
        wires.switched(each, [0], (2, 1, -68, 0, 68, 0))[0][0] for each in (filled, found)
    )
    assert 10 * np.log10(before[0] / before[1]) > -60
    assert 10 * np.log10(after[0] / after[1]) < -80


@pytest.mark.parametrize("method", [tm.optimize_shift, partial(tm.optimize_split, pulses=2)])
def test_shifts_hold_the_carrier_that_they_now_move(method):
    start = on_dipoles(chebyshev(12), "short").with_goals(sll_db=-28)
    unaware = method(start.idealised, **QUICK).design
    assert tm.beam(start.replace(pulses=unaware.pulses), 0).sll_db > -27.5
    found = stated_are_met(method(start, **QUICK))
    assert found.pulses.on_time == pytest.approx(start.pulses.on_time)
    assert tm.sideband_level_db(found, [1]) < tm.sideband_level_db(start, [1]) - 3


def test_a_plane_of_reflecting_switches_steers_a_sideband():
    start = on_dipoles(plane.square(4), "open")
    stated_are_met(tm.optimize_steering(start, 25, phi_deg=40, sll_db=-14, **QUICK))


def test_a_clock_and_reflections_together():
    start = on_dipoles(chebyshev(14, -22, scenario=jammed((47, 30))), "short")
    found = stated_are_met(tm.optimize_null(start.with_hardware(ticks=200), **QUICK))
    assert can_run(found)
    assert tm.null_depths_db(found)[0] < -75


def test_a_null_holds_in_both_polarisations():
    start = chebyshev(14, -22, scenario=jammed((47, 30)), antennas=embedded.crossed(14))
    found = stated_are_met(tm.optimize_null(start, **QUICK))
    for fields in start.antennas.fields:
        alone = start.antennas.replace(fields=fields)
        assert abs(tm.field(found.replace(antennas=alone), 0, [47]).item()) < 1e-3


def test_the_swarm_nulls_with_reflections():
    start = on_dipoles(uniform(10, scenario=jammed((38, 30))), "short")
    found = tm.optimize_null(start, method=tm.PSO(particles=20, iterations=150)).design
    assert tm.null_depths_db(found)[0] < -45


@pytest.fixture(scope="module")
def askew():
    array = tm.LinearArray([-1.3, -0.75, -0.3, 0.25, 0.8, 1.25])
    wires = nec.Dipoles(array, 0.25, [-0.9, 2.1, -3, 0.6, 3, -1.5])
    design = tm.Design(array, scenario=tm.Scenario(jammers=[tm.Source(40, 30)]))
    return tm.read_antennas(design, nec.as_files(wires.embedded((31, 24, 0, 0, 3, 15))[0])).design


@nec.needed
def test_a_null_out_of_reach_in_two_polarisations_gives_the_best_sinr(askew):
    result = tm.optimize_null(askew, **QUICK)
    assert tm.sinr_db(result.design) > tm.sinr_db(askew) + 10
    assert not result.met and "polarisations" in " ".join(result.notes)


@nec.needed
def test_blind_nulls_are_not_claimed_while_the_other_polarisation_lets_the_jammer_in(askew):
    receiver = tm.SimulatedReceiver(askew.scenario)
    result = tm.adapt_nulls(askew, receiver, snapshots=10_000)
    assert tm.sinr_db(receiver.as_built(result.design)) < 25
    assert not result.met and "other polarisation" in " ".join(result.notes)


def test_blind_nulling_names_the_switches_that_reflect():
    design = on_dipoles(uniform(10), "open")
    receiver = tm.SimulatedReceiver(tm.Scenario(jammers=[tm.Source(40, 30)]))
    assert "These switches reflect" in " ".join(
        tm.adapt_nulls(design, receiver, snapshots=10_000).notes
    )
