import json

import numpy as np
import oracle
import pytest
from hypothesis import given
from hypothesis import strategies as st
from oracle import FINE_ANGLES, chebyshev, uniform
from scipy.optimize import brentq

import tmcore as tm


def steered(elements, spacing, angle_deg):
    array = tm.LinearArray.uniform(elements, spacing)
    return tm.Design(
        array.replace(phases_deg=-360 * array.positions * np.sin(np.radians(angle_deg)))
    )


def uniform_half_power_sine(elements, spacing):
    def excess(u):
        return np.sinc(elements * spacing * u) / np.sinc(spacing * u) - 0.5**0.5

    return brentq(excess, 1e-9, 1 / (elements * spacing))


def test_poli_chebyshev_array():
    metrics = tm.analyze(chebyshev())
    assert metrics.sll_db == pytest.approx(-30, abs=1e-3)
    assert metrics.hpbw_deg == pytest.approx(7.98, abs=5e-3)
    assert metrics.harmonics[1].level_db == pytest.approx(-12.393, abs=1e-3)
    assert metrics.harmonics[2].level_db == pytest.approx(-18.250, abs=1e-3)
    assert metrics.sideband_loss_percent == pytest.approx(24.205, abs=1e-3)
    assert metrics.directivity_dbi == pytest.approx(10.191, abs=1e-3)
    assert metrics.switches == 14


def test_poli_chebyshev_array_with_centred_pulses():
    rows = tm.analyze(tm.align(chebyshev(), "centred")).harmonics
    assert [rows[1].level_db, rows[2].level_db] == pytest.approx([-10.574, -19.361], abs=1e-3)


@pytest.mark.parametrize(("starts", "loss"), [(0, 21.47), ([0, 0.5] * 15, 30.48)])
def test_shifts_change_the_loss_off_half_a_wavelength(starts, loss):
    design = chebyshev(30, -25, 0.7).with_pulses(start=starts)
    assert tm.analyze(design).sideband_loss_percent == pytest.approx(loss, abs=5e-3)


@given(st.integers(0, 10**6), st.integers(-3, 3))
def test_peaks_match_a_dense_grid(seed, order):
    design = oracle.random_design(seed)
    levels, beam = tm.pattern_db(design, order, FINE_ANGLES)[0], tm.beam(design, order)
    assert beam.level_db == pytest.approx(levels.max(), abs=1e-4)
    assert beam.peak_deg == pytest.approx(FINE_ANGLES[levels.argmax()], abs=0.01)


@pytest.mark.parametrize("elements", [3, 17, 128, 1000])
@pytest.mark.parametrize("level", [20, 70])
def test_chebyshev_sidelobes_at_any_size(elements, level):
    assert tm.beam(chebyshev(elements, level), 0).sll_db == pytest.approx(-level, abs=0.01)


def test_first_nulls_of_a_uniform_array():
    assert tm.beam(uniform(10), 0).fnbw_deg == pytest.approx(
        2 * np.degrees(np.arcsin(0.2)), abs=1e-4
    )


def test_a_difference_pattern_has_two_main_lobes():
    beam = tm.beam(tm.apply_taper(uniform(40), "bayliss", sll_db=-30, nbar=6), 0)
    assert beam.sll_db == pytest.approx(-30, abs=0.3)


def test_two_equal_beams_are_both_main():
    array = tm.LinearArray.uniform(32)
    weights = tm.taper("chebyshev", 32, 40) * np.cos(2 * np.pi * array.positions * 0.4)
    assert tm.beam(tm.Design(array.with_weights(weights)), 0).sll_db < -33


def test_a_grating_lobe_is_a_sidelobe():
    beam = tm.beam(steered(12, 0.9, 25), 0)
    assert (beam.peak_deg, beam.sll_db) == pytest.approx((25, 0), abs=1e-4)


def test_an_endfire_beam_spans_both_sides_of_the_axis():
    beam = tm.beam(steered(16, 0.25, 90), 0)
    assert beam.peak_deg == 90
    expected = 2 * np.degrees(np.arccos(1 - uniform_half_power_sine(16, 0.25)))
    assert beam.hpbw_deg == pytest.approx(expected, abs=1e-3)
    assert beam.directivity_dbi == pytest.approx(10 * np.log10(16))


def test_what_does_not_exist_is_none():
    off = tm.analyze(uniform(4).with_pulses(duration=0))
    data = json.loads(json.dumps(off.to_dict(), allow_nan=False))
    assert [
        data[name] for name in ("sll_db", "hpbw_deg", "directivity_dbi", "sideband_loss_percent")
    ] == [None] * 4
    assert data["harmonics"]["0"] == {"level_db": None, "peak_deg": None, "power_percent": None}
    assert tm.analyze(uniform(4)).harmonics[1].level_db is None
    assert tm.beam(tm.apply_taper(uniform(24), "binomial"), 0).sll_db is None


def test_without_a_carrier_the_strongest_harmonic_is_the_reference():
    third = tm.Pulses(element=0, start=np.arange(6) / 6, duration=[1 / 6] * 6, level=[1, -1] * 3)
    metrics = tm.analyze(tm.Design(tm.LinearArray([0]), third))
    assert metrics.reference_harmonic == 3
    assert metrics.sideband_loss_percent == pytest.approx(100 * (1 - 4 / np.pi**2))


def test_the_worst_sideband_may_be_of_any_order():
    comb = tm.Pulses(element=0, start=np.arange(50) / 50, duration=[0.01] * 50)
    worst = tm.worst_sideband(tm.Design(tm.LinearArray([0]), comb))
    assert worst == (50, pytest.approx(20 * np.log10(2 / np.pi)))


@given(st.integers(0, 10**6))
def test_no_shifts_beat_the_parseval_floor(seed):
    design = oracle.random_design(seed)
    floor = tm.parseval_floor_db(design)
    assert floor is None or floor <= tm.beam(design, 1).level_db


class TestFaultsThatOtherToolsHaveShipped:
    def test_pattern_is_not_mirrored_and_degrees_are_not_radians(self):
        assert tm.beam(steered(16, 0.5, 30), 0).peak_deg == pytest.approx(30, abs=1e-4)

    def test_positive_sidelobe_level_means_the_same(self):
        assert chebyshev(16, 30) == chebyshev(16, -30)

    def test_integer_spacing(self):
        beam = tm.beam(tm.Design(tm.LinearArray([0, 1, 2, 3])), 0)
        assert (beam.peak_deg, beam.directivity_dbi) == pytest.approx((0, 10 * np.log10(4)))

    def test_main_beams_skirt_is_not_a_sidelobe(self):
        assert tm.beam(chebyshev(8, 60), 0).sll_db == pytest.approx(-60, abs=0.01)

    def test_curves_share_one_scale(self):
        tops = tm.pattern_db(chebyshev(), [1, 2], FINE_ANGLES).max(axis=1)
        assert tops == pytest.approx([-12.393, -18.250], abs=1e-3)

    def test_beamwidth_is_at_half_power_and_off_the_grid(self):
        expected = 2 * np.degrees(np.arcsin(uniform_half_power_sine(7, 0.5)))
        assert tm.beam(uniform(7), 0).hpbw_deg == pytest.approx(expected, abs=1e-5)

    def test_element_pattern_is_squared_once(self):
        lone = uniform(1, element=tm.ElementPattern("dipole"))
        assert tm.pattern_db(lone, 0, [60])[0, 0] == pytest.approx(20 * np.log10(0.5))
        assert (tm.beam(lone, 0).hpbw_deg, tm.beam(lone, 0).directivity_dbi) == pytest.approx(
            (90, 10 * np.log10(1.5))
        )

    def test_lobe_at_the_edge_of_the_range(self):
        beam = tm.beam(uniform(2, 0.8), 0)
        assert abs(beam.sidelobe_deg) == 90
        assert beam.sll_db == pytest.approx(20 * np.log10(abs(np.cos(0.8 * np.pi))))

    def test_flat_pattern_has_no_beamwidth(self):
        beam = tm.beam(uniform(1), 0)
        assert (beam.hpbw_deg, beam.fnbw_deg, beam.sll_db, beam.directivity_dbi) == (
            None,
            None,
            None,
            0,
        )

    def test_null_is_on_the_jammer_and_not_on_its_mirror_image(self):
        scenario = tm.Scenario(tm.Source(10), [tm.Source(40, 30)])
        nulled = tm.optimize_null(
            steered(12, 0.5, 10).replace(scenario=scenario), method=tm.MultiStart(restarts=1)
        ).design
        jammer, mirror = oracle.plain_power(nulled, 0, [40, -40])
        assert jammer < 1e-20 < 1e-4 < mirror

    @pytest.mark.parametrize("angle", [-6, 0, 6])
    def test_mask_holds_when_the_beam_crosses_broadside(self, angle):
        (report,) = tm.check_masks(
            steered(16, 0.5, angle), tm.BeamSpec([tm.BeamGoal(0, "sum", angle, 8, sll_db=-13)])
        )
        assert report.sll_db == pytest.approx(-13.15, abs=0.01)
        assert not any(segment.violated for segment in report.segments)


@given(st.integers(0, 10**6), st.none() | st.floats(-10, 15), st.floats(0.2, 3))
def test_gain_never_exceeds_directivity(seed, declared_dbi, level):
    design = oracle.random_design(seed)
    design = design.replace(element=design.element.replace(gain_dbi=declared_dbi))
    design = design.with_pulses(level=design.pulses.level * level)
    for order in (0, 1):
        assert tm.beam(design, order).gain_dbi <= tm.beam(design, order).directivity_dbi + 1e-9


@pytest.mark.parametrize("kind", ["isotropic", "dipole", "cosine"])
@pytest.mark.parametrize("spacing", [0.25, 0.5, 0.7])
def test_an_array_that_absorbs_nothing_has_its_directivity_as_gain(kind, spacing):
    design = oracle.uniform(16, spacing, element=tm.ElementPattern(kind, q=2))
    expected = 10 * np.log10(16**2 / oracle.simulated_total_power(design))
    assert tm.beam(design, 0).gain_dbi == pytest.approx(expected, abs=1e-3)
    half_off = tm.beam(design.with_pulses(duration=0.5), 0)
    assert half_off.gain_dbi == pytest.approx(half_off.directivity_dbi - 3.0103, abs=1e-3)


@pytest.mark.parametrize(("declared_dbi", "directivity_dbi"), [(6.5, 16.5), (-2, 10)])
def test_a_declared_gain_is_a_loss_or_more_directivity(declared_dbi, directivity_dbi):
    beam = tm.beam(oracle.uniform(10, element=tm.ElementPattern(gain_dbi=declared_dbi)), 0)
    assert (beam.gain_dbi, beam.directivity_dbi) == pytest.approx(
        (10 + declared_dbi, directivity_dbi)
    )
