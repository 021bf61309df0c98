"""Li et al.'s tables and examples."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import uniform

import tmcore as tm
from tmcore.synthesis.methods.steering import steering_warnings

ARRAY = uniform(8, element=tm.ElementPattern(gain_dbi=6.5))


@pytest.mark.parametrize(
    ("angle", "order", "sll", "gain", "levels"),
    [
        (20, 0, -18.3, 5.4, {0: 0, 20: -26.7, -20: -26.7}),
        (20, 1, -20.17, 3.3, {0: -25.1, 20: -2.1, -20: -25.6}),
        (20, -1, -20.17, 3.3, {0: -25.1, 20: -25.6, -20: -2.1}),
        (30, 0, -18.3, 5.4, {0: 0, 30: -23.7, -30: -23.7}),
        (30, 1, -20.17, 3.3, {0: -60.6, 30: -2.1}),
        (30, -1, -20.17, 3.3, {0: -60.6, -30: -2.1}),
    ],
)
def test_li_tables_1_and_2(angle, order, sll, gain, levels):
    design = tm.steer(ARRAY, angle)
    beam = tm.beam(design, order)
    assert (beam.sll_db, beam.gain_dbi) == pytest.approx((sll, gain), abs=0.1)
    assert tm.pattern_db(design, order, list(levels))[0] == pytest.approx(
        list(levels.values()), abs=0.1
    )


def test_li_table_2_nulls():
    design = tm.steer(ARRAY, 30)
    assert max(tm.pattern_db(design, 1, [-30])[0, 0], tm.pattern_db(design, -1, [30])[0, 0]) < -200


@pytest.mark.parametrize("method", ["auto", "de"])
def test_li_table_3(method):
    result = tm.optimize_steering(ARRAY, 30, method=method)
    carrier, sideband = (tm.beam(result.design, order) for order in (0, 1))
    assert max(carrier.sll_db, sideband.sll_db) <= -19.95
    assert carrier.gain_dbi >= 6.45
    assert sideband.gain_dbi >= 3.4
    assert sideband.peak_deg == pytest.approx(30, abs=0.01)
    assert result.design.pulses.duration.max() <= 0.5


def test_li_fourth_example():
    design = tm.steer(ARRAY, 30, carrier_deg=10)
    mirror = np.degrees(np.arcsin(2 * np.sin(np.radians(10)) - 0.5))
    assert [tm.beam(design, order).peak_deg for order in (0, 1, -1)] == pytest.approx(
        [10, 30, mirror], abs=1e-4
    )
    assert tm.mirror_angle_deg(30, 10) == pytest.approx(mirror)
    assert tm.mirror_angle_deg(-60, 40) is None


@given(st.integers(0, 10**6), st.floats(-50, 50))
def test_any_positions_and_weights_get_the_taper(seed, angle):
    rng = np.random.default_rng(seed)
    array = tm.LinearArray(
        np.cumsum(rng.uniform(0.3, 0.5, 9)), rng.uniform(0.5, 1, 9), rng.uniform(-180, 180, 9)
    )
    design = tm.steer(tm.Design(array), angle, taper="hamming")
    sizes = np.abs(tm.excitations(design, 1)[0])
    assert sizes / sizes.max() == pytest.approx(np.hamming(9))
    assert tm.beam(design, 1).peak_deg == pytest.approx(angle, abs=0.01)


def test_warnings():
    def warnings(spacing, angle):
        return " ".join(steering_warnings(tm.steer(uniform(8, spacing), angle), angle))

    assert warnings(0.5, 45) == ""
    assert "past 60°" in warnings(0.5, 70)
    assert "grating lobe near -48.6°" in warnings(0.8, 30)
