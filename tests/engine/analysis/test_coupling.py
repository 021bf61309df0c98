"""Coupled antennas and reflecting switches, against nec2c and against plain circuit theory."""

import nec
import numpy as np
import oracle
import pytest
from pytest import approx
from scipy.signal import find_peaks

import tmcore as tm
from tmcore.geometry.of_design import manifold_of

KINDS = ("matched", "open", "short")
ORDERS = [0, 1, -1, 2]


def scrambled(array, seed=0):
    rng = np.random.default_rng(seed)
    design = tm.apply_taper(tm.Design(array), sll_db=-25)
    return design.with_pulses(start=rng.random(len(array)))


def gains_db(design, theta, phi):
    return tm.pattern_db(design, ORDERS, theta, phi) + tm.beam(design, 0).gain_dbi


@nec.needed
@pytest.mark.parametrize(
    ("array", "ground", "turns_deg", "directions"),
    [
        (tm.LinearArray.uniform(8), 0.25, 0, nec.CUT),
        (tm.PlanarArray.lattice(3, 2, 0.55), 0.25, 0, (31, 72, 0, 0, 3, 5)),
        (tm.LinearArray([0, 0.5, 1.1, 1.6]), None, [0, 30, -25, 60], nec.SPHERE),
        (tm.PlanarArray.lattice(2, 2, 0.6), None, [0, 90, 45, 10], nec.SPHERE),
    ],
    ids=["line", "plane", "line of two polarisations", "plane of two polarisations"],
)
def test_embedded_patterns_agree_with_nec_run_for_each_state(array, ground, turns_deg, directions):
    wires, ideal = nec.Dipoles(array, ground, turns_deg), scrambled(array)
    real = tm.read_antennas(ideal, nec.as_files(*wires.embedded(directions, 2 - 1j))).design
    # Between the points that the files have.
    between = (22, 18, 1, 7, 4, 20) if array.is_planar else (120, 1, -89.25, 0, 1.5, 0)
    for off in KINDS:
        design = real.with_hardware(off=off)
        truth_db = 10 * np.log10(wires.switched(design, ORDERS, between)[0] + 1e-30)
        is_above = truth_db > truth_db.max() - 40
        assert np.abs(gains_db(design, *nec.grid(between)) - truth_db)[is_above].max() < 0.2


@nec.needed
@pytest.mark.parametrize("off", KINDS)
def test_the_total_power_and_what_is_reflected_agree_with_nec(off):
    array = tm.LinearArray.uniform(5, 0.4)
    wires = nec.Dipoles(array, None)
    design = scrambled(array).with_hardware(off=off)
    design = tm.read_antennas(design, nec.as_files(*wires.embedded(nec.SPHERE))).design
    carrier, mean = wires.switched(design, [0], nec.SPHERE)
    areas = np.sin(np.radians(nec.grid(nec.SPHERE)[0]))
    radiated, metrics = np.average(mean, weights=areas), tm.analyze(design)
    assert metrics.directivity_dbi == approx(metrics.gain_dbi - 10 * np.log10(radiated), abs=0.02)
    assert metrics.loss_percent == approx(
        100 - 100 * np.average(carrier[0], weights=areas) / radiated, abs=0.1
    )
    kept = metrics.feed_efficiency_percent * (100 - metrics.reflected_percent) / 100**2
    assert kept == approx(radiated, rel=0.03)


@nec.needed
@pytest.mark.parametrize("ground", [0.25, None])
@pytest.mark.parametrize("off", KINDS)
def test_the_built_in_dipoles_agree_with_nec(off, ground):
    design = tm.preset("shifted-16").replace(antennas=tm.Dipoles(ground)).with_hardware(off=off)
    powers = nec.Dipoles(design.array, ground).switched(design, [0, 1], (361, 1, -90, 0, 0.5, 0))[0]
    *_, sidelobe, peak = np.sort(powers[0][find_peaks(np.pad(powers[0], 1))[0] - 1])
    found = [tm.beam(design, 0).sll_db, tm.beam(design, 1).level_db, tm.beam(design, 0).gain_dbi]
    assert found == approx(10 * np.log10([sidelobe / peak, powers[1].max() / peak, peak]), abs=0.25)


@nec.needed
def test_built_in_dipoles_on_a_plane_agree_with_nec():
    design = scrambled(tm.PlanarArray.lattice(3, 3)).replace(antennas=tm.Dipoles(0.3))
    design, directions = design.with_hardware(off="open"), (9, 12, 0, 0, 10, 30)
    truth = nec.Dipoles(design.array, 0.3).switched(design, ORDERS, directions)[0]
    ours = 10 ** (gains_db(design, *nec.grid(directions)) / 20)
    assert ours == approx(np.sqrt(truth), abs=0.03 * np.sqrt(truth.max()))


def solved(design, times):
    """The waves into the ports at each instant, by solving the network there."""
    scattering, waves = manifold_of(design).scattering, []
    feeds = tm.waveforms(design, times).T * design.array.weights
    for feed, told in zip(feeds, tm.waveforms(design.replace(hardware=None), times).T, strict=True):
        reflections = np.where(np.abs(told) < 1e-9, design.hardware.reflection, 0)
        waves.append(np.linalg.solve(np.eye(len(feed)) - reflections[:, None] * scattering, feed))
    return np.array(waves)


@pytest.mark.parametrize("seed", range(8))
def test_any_pulses_and_any_reflection_in_the_time_domain(seed):
    rng = np.random.default_rng(seed)
    design = oracle.random_design(seed)
    durations = np.where(rng.random(len(design.pulses)) < 0.2, seed % 2, design.pulses.duration)
    hardware = tm.Hardware(isolation_db=15 if seed % 3 else None, off=0.9 * np.exp(1j * seed))
    design = design.replace(antennas=tm.Dipoles(0.2), hardware=hardware)
    design = design.with_pulses(
        start=np.round(design.pulses.start * 40) / 40,
        duration=np.round(durations * 40) / 40,
        rise=0,
    )
    times, rise = (np.arange(800) + 0.5) / 800, 0.125 * (seed % 2)
    waves = solved(design, times)
    if rise:
        taps = np.r_[0.5, np.ones(99), 0.5] / 100
        waves = sum(tap * np.roll(waves, shift - 50, axis=0) for shift, tap in enumerate(taps))
    design = design.with_pulses(rise=rise)
    spectrum = np.exp(-2j * np.pi * np.outer(ORDERS, times)) @ waves / len(times)
    assert tm.excitations(design, ORDERS) == approx(spectrum, abs=1e-4)
    manifold = manifold_of(design)
    back = waves @ manifold.scattering.T
    accepted = np.mean(np.sum(np.abs(waves) ** 2 - np.abs(back) ** 2, axis=1))
    assert tm.total_power(design) * manifold.declared_excess == approx(accepted, rel=1e-3)
    instants = tm.instantaneous_db(design, times[::100], [17])[:, 0]
    fields = np.abs(waves[::100] @ manifold.steering([np.sin(np.radians(17))])[0])
    assert np.ptp((instants - 20 * np.log10(fields + 1e-30))[fields > 1e-6]) < 1e-6


def test_each_ports_worst_active_reflection():
    design = scrambled(tm.LinearArray.uniform(4)).with_pulses(duration=[0.3, 1, 0, 0.6])
    design = design.replace(antennas=tm.Dipoles(), hardware=tm.Hardware(off="short"))
    times = (np.arange(500) + 0.5) / 500
    waves = solved(design, times)
    ratios = (
        np.abs(waves @ manifold_of(design).scattering.T / waves)
        * tm.waveforms(design, times).T.real
    )
    worst = [20 * np.log10(ratio) if ratio else None for ratio in ratios.max(axis=0)]
    assert tm.analyze(design).active_reflection_db == approx(tuple(worst))
    assert tm.analyze(design.idealised).active_reflection_db is None


@pytest.mark.parametrize("seed", range(4))
def test_dipoles_are_passive_and_reciprocal_on_any_layout(seed):
    rng = np.random.default_rng(seed)
    array = tm.PlanarArray.lattice(4, 3, rng.uniform(0.15, 0.6), triangular=seed > 1)
    design = tm.Design(array, antennas=tm.Dipoles(0.1 + seed if seed % 2 and seed < 2 else None))
    scattering = manifold_of(design).scattering
    assert np.linalg.norm(scattering, 2) <= 1 + 1e-9
    assert scattering == approx(scattering.T)
    assert tm.beam(design, 0).gain_dbi < tm.beam(design, 0).directivity_dbi


def test_a_tolerance_study_without_errors_gives_the_coupled_figures():
    design = scrambled(tm.LinearArray.uniform(8)).replace(antennas=tm.Dipoles(0.25))
    design = design.with_hardware(off="short", isolation_db=25)
    spread = tm.tolerance_study(design, trials=2).spread()
    assert spread["SLL"] == approx([tm.beam(design, 0).sll_db] * 3)


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: tm.Dipoles(0), "height"),
        (lambda: oracle.uniform(257, antennas=tm.Dipoles()), "up to 256"),
        (lambda: oracle.uniform(3, 0.005, antennas=tm.Dipoles()), "1 and 2 are too close"),
        (lambda: oracle.uniform(3, antennas="dipoles"), "must be Dipoles"),
    ],
)
def test_bad_antennas_say_why(make, cause):
    with pytest.raises(tm.InputError, match=cause):
        make()


def test_a_measured_pattern_is_matched_at_its_beam_and_its_difference_is_kept():
    design, angles = tm.steer(oracle.uniform(8), 30), np.arange(80, -80, -2.0)
    errors = np.where(angles < 0, 2.0, 0.0)
    levels = tm.pattern_db(design, 1, angles)[0] + errors - 55
    found = tm.compare_measured(design, angles, levels, 1)
    assert (found.offset_db, found.difference_db) == (approx(55), approx(errors[::-1], abs=1e-6))
    assert 0.5 < found.rms_db < 2
    assert tm.compare_measured(design, angles, levels, 1, offset_db=50).rms_db > 3
    assert tm.export_bytes(found, "csv").startswith(b"angle_deg,measured_db")
    assert b"Difference" in tm.export_bytes(found, "svg")
