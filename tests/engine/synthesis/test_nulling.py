"""Poli et al.'s adaptive-nulling cases."""

import numpy as np
import oracle
import pytest
from oracle import chebyshev, jammed, uniform

import tmcore as tm

QUICK = tm.MultiStart(restarts=1)


def shallowest_db(design):
    angles = [jammer.angle_deg for jammer in design.scenario.jammers]
    return 10 * np.log10(
        oracle.plain_power(design, 0, angles).max() / oracle.plain_power(design, 0, [0])[0] + 1e-40
    )


def test_poli_one_jammer():
    design = tm.preset("null-20-one")
    metrics = tm.analyze(design)
    assert shallowest_db(design) <= -100
    assert metrics.sideband_loss_percent <= 1.4
    assert metrics.sll_db <= -14.4
    assert metrics.directivity_dbi >= 12.7


def test_poli_three_jammers():
    design = tm.preset("null-20-three")
    metrics = tm.analyze(design)
    assert shallowest_db(design) <= -70
    assert metrics.sideband_loss_percent <= 2
    assert metrics.directivity_dbi >= 12.4


def test_poli_40_dipoles():
    design = tm.preset("null-40")
    assert shallowest_db(design) <= -160
    assert tm.beam(design, 0).sll_db <= -29.5
    assert tm.sideband_level_db(design, [1, 2]) <= -24
    assert np.abs(design.pulses.duration - chebyshev(40).pulses.duration).max() <= 0.23 + 1e-9


def test_poli_100_dipoles():
    design = tm.preset("null-100")
    assert shallowest_db(design) <= -100
    assert tm.beam(design, 0).sll_db <= -20
    assert tm.analyze(design).sideband_loss_percent <= 1


@pytest.mark.parametrize("seed", range(12))
def test_random_jammers_outside_the_main_beam(seed):
    rng = np.random.default_rng(seed)
    count, jammers = int(rng.integers(14, 41)), int(rng.integers(1, 5))
    angles = rng.uniform(12, 88, jammers) * rng.choice([-1, 1], jammers)
    design = uniform(count, scenario=jammed(*((angle, 40) for angle in angles)))
    nulled = tm.optimize_null(design, method=QUICK).design
    assert shallowest_db(nulled) <= -70
    assert tm.beam(nulled, 0).peak_deg == pytest.approx(0, abs=0.1)
    assert tm.beam(nulled, 0).directivity_dbi > 10 * np.log10(count) - 3


def test_jammers_powers_add():
    """These two jammers' fields cancel, which must not count as a null."""
    design = tm.Design(tm.LinearArray([-0.5, 0.5]), scenario=jammed((0, 0), (90, 0)))
    assert tm.sinr_db(design) == pytest.approx(10 * np.log10(4 / (4 + 4 + 1e-3)))


@pytest.mark.parametrize(
    ("design", "reason"),
    [
        (uniform(12, scenario=jammed((5, 30))), "inside the main beam"),
        (
            uniform(8, scenario=jammed(*((angle, 30) for angle in (20, 27, 35, 44, 55, 70)))),
            "too many",
        ),
    ],
)
def test_what_cannot_be_nulled_gets_the_best_sinr(design, reason):
    result = tm.optimize_null(design)
    swarm = tm.optimize_null(design, method="pso", loss_term=False)
    assert reason in " ".join(result.notes)
    assert tm.sinr_db(result.design) >= max(tm.sinr_db(swarm.design) - 0.05, tm.sinr_db(design) + 3)


def test_the_papers_swarm_with_and_without_the_loss_term():
    design = uniform(20, scenario=jammed((-68, 30)))
    thrifty, plain = (
        tm.optimize_null(design, method="pso", loss_term=term) for term in (True, False)
    )
    assert max(shallowest_db(thrifty.design), shallowest_db(plain.design)) < -50
    assert (
        tm.analyze(thrifty.design).sideband_loss_percent
        < tm.analyze(plain.design).sideband_loss_percent / 2
    )
    # Eq. 8, from public figures.
    ratio = 10 ** (tm.sinr_db(thrifty.design) / 10)
    expected = 1 / (1 + ratio) + tm.analyze(thrifty.design).sideband_loss_percent / 100
    assert thrifty.history[-1].cost == pytest.approx(expected)
    assert "null 1 (dB)" in thrifty.history[-1].terms


@pytest.mark.parametrize(
    "solver", [tm.PSO(particles=30, iterations=60), tm.DE(generations=40)], ids=["pso", "de"]
)
def test_blind_phases_are_odd_low_bits_and_durations_keep_their_band(solver):
    design = chebyshev(15, element=tm.ElementPattern("dipole"), scenario=jammed((38, 30)))
    found = tm.optimize_null(design, band=0.1, phase_bits=2, sll_db=-25, method=solver).design
    steps = found.array.phases_deg / (360 / 64)
    assert set(steps[:7]) <= {0, 1, 2, 3}
    assert (steps == -steps[::-1]).all()
    assert np.abs(found.pulses.duration - design.pulses.duration).max() <= 0.1 + 1e-12
    assert tm.sinr_db(found) > tm.sinr_db(design) + 10


def test_tracking_follows_a_jammer_without_drifting_from_the_start():
    design = start = chebyshev(20, -25)
    for angle in np.linspace(15, 70, 12):
        result = tm.track_nulls(design.replace(scenario=jammed((angle, 30))), band=0.2)
        design = result.design
        assert shallowest_db(design) < -100
        assert tm.beam(design, 0).sll_db <= -24.95
        assert np.abs(design.pulses.duration - start.pulses.duration).max() <= 0.2 + 1e-9


def test_a_scenario_needs_a_jammer():
    with pytest.raises(tm.InputError, match="no jammer"):
        tm.optimize_null(uniform(8))
