"""The engine against a time-domain simulation that shares no code with it."""

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tmcore as tm

ANGLES = np.linspace(-90, 90, 37)
LOPSIDED = tm.ElementPattern("table", angles_deg=[-90, -20, 35, 90], levels_db=[-30, -2, 0, -9])
seeds = st.integers(0, 10**6)


@pytest.mark.parametrize("seed", range(9))
def test_fields_and_total_power(seed):
    design, orders = oracle.random_design(seed), [-7, -1, 0, 1, 2, 12]
    assert tm.field(design, orders, ANGLES) == pytest.approx(
        oracle.simulated_field(design, orders, ANGLES), abs=2e-5
    )
    assert tm.total_power(design) == pytest.approx(oracle.simulated_total_power(design), rel=2e-4)


@pytest.mark.parametrize("regular", [False, True])
def test_total_power_with_a_measured_element(regular):
    design = oracle.random_design(4).replace(element=LOPSIDED)
    if regular:
        design = design.replace(
            array=design.array.replace(positions=0.7 * np.arange(design.elements))
        )
    assert tm.total_power(design) == pytest.approx(oracle.simulated_total_power(design), rel=2e-4)


def test_instantaneous_pattern():
    design, slots = oracle.random_design(3), np.array([100, 9000])
    fields = oracle.steering(design, ANGLES[1:-1]) @ oracle.sampled_feeds(design)[:, slots]
    peak = np.abs(tm.field(design, 0, oracle.FINE_ANGLES)).max()
    levels = tm.instantaneous_db(design, (slots + 0.5) / 2**14, ANGLES[1:-1])
    assert 10 ** (levels / 20) == pytest.approx(np.abs(fields.T) / peak, abs=5e-3)


@given(seeds, st.floats(0.02, 1))
def test_harmonic_powers_add_up_to_the_total(seed, rise):
    design = oracle.random_design(seed).with_pulses(rise=rise)
    assert tm.harmonic_power(design, range(-1000, 1001)).sum() == pytest.approx(
        tm.total_power(design), rel=1e-6
    )


@given(seeds, st.floats(0, 1))
def test_a_common_delay_changes_no_figure(seed, delay):
    design = oracle.random_design(seed)
    later = design.with_pulses(start=design.pulses.start + delay)
    assert tm.total_power(later) == pytest.approx(tm.total_power(design), rel=1e-9)
    assert tm.sideband_level_db(later, [3]) == pytest.approx(tm.sideband_level_db(design, [3]))


@given(seeds, st.integers(-3, 3), st.floats(-90, 90))
def test_phasors_add_up_to_the_pattern(seed, order, angle):
    design = oracle.random_design(seed)
    level = tm.pattern_db(design, order, [angle])[0, 0]
    assert abs(tm.phasors(design, order, angle).sum()) == pytest.approx(
        10 ** (level / 20), abs=1e-9
    )


@pytest.mark.parametrize("seed", range(6))
def test_feed_efficiency(seed):
    design = oracle.random_design(seed)
    passed = np.mean(np.abs(oracle.sampled_feeds(design)) ** 2, axis=1).sum()
    expected = 100 * passed / np.sum(design.array.amplitudes**2)
    assert tm.analyze(design, ()).feed_efficiency_percent == pytest.approx(expected, rel=2e-4)
