import tracemalloc

import numpy as np
import oracle
import planar_oracle as plane
import pytest
from pytest import approx

import tmcore as tm


def test_the_product_of_two_chebyshev_tapers():
    metrics = tm.analyze(tm.apply_taper(plane.square(8)), [1, 2])
    levels = [row.level_db for row in metrics.harmonics.values()]
    figures = [metrics.sll_db, *levels, metrics.loss_percent, metrics.directivity_dbi]
    assert figures == approx([-30, -7.988, -13.328, 44.821, 15.874], abs=1e-3)
    line = tm.analyze(oracle.chebyshev(8))
    assert [metrics.hpbw_deg, metrics.hpbw_y_deg] == approx([line.hpbw_deg] * 2, abs=1e-4)
    assert (metrics.peak_theta_deg, metrics.peak_phi_deg) == (0, 0)


@pytest.mark.parametrize("seed", range(15))
def test_a_random_layout_agrees_with_a_simulation_in_time(seed):
    design = plane.random_design(seed)
    assert tm.total_power(design) == approx(plane.total_power(design), rel=2e-3)
    angles, phis = np.random.default_rng(seed).uniform((0, -180), (90, 180), (6, 2)).T
    terms = plane.steering(design, np.radians(angles), np.radians(phis))
    expected = terms @ plane.harmonic_feeds(design, -2)
    assert tm.field(design, -2, angles, phis)[0] == approx(expected, abs=1e-4)
    assert tm.field(design, -2, -angles, phis + 180)[0] == approx(expected, abs=1e-4)
    places = plane.place(np.radians(angles), np.radians(phis))
    assert tm.field_uv(design, -2, places.real, places.imag)[0].diagonal() == approx(
        expected, abs=1e-4
    )

    for order in (0, 1):
        lobes, beam = plane.lobes(design, order), tm.beam(design, order)
        peak = abs(tm.field(design, order, [beam.peak_theta_deg], beam.peak_phi_deg).item()) ** 2
        assert 10 * np.log10(peak / lobes[0][0]) == approx(0, abs=0.005)
        if beam.sll_db is not None:
            levels = np.array([10 * np.log10(power / peak) for power, *_ in lobes])
            assert np.abs(levels - beam.sll_db).min() < 0.01
            # A higher lobe can only be a twin, or a hump of a beam above its half power.
            assert not ((levels > beam.sll_db + 0.01) & (levels < -3.1)).any()


@pytest.mark.parametrize("seed", range(8))
def test_a_line_given_as_a_planar_array_agrees_with_the_linear_result(seed):
    line = (
        oracle.random_design(seed) if seed < 6 else tm.steer(oracle.uniform(9, 0.7), 80 - 9 * seed)
    )
    flat = line.replace(
        array=tm.PlanarArray(line.array.x, 0 * line.array.x + 3).with_weights(line.array.weights)
    )
    for order in (0, 1):
        expected, found = (vars(tm.beam(design, order)) for design in (line, flat))
        for name in ("level_db", "peak_deg", "sll_db", "hpbw_deg", "fnbw_deg", "gain_dbi"):
            assert found[name] == approx(expected[name], abs=2e-3), name
    assert tm.power_percent(flat, [0, 1]) == approx(tm.power_percent(line, [0, 1]), abs=1e-3)


def test_a_slanting_line_has_the_same_lobes():
    line = oracle.chebyshev(10, -25)
    slant = tm.PlanarArray(0.6 * line.array.x, 0.8 * line.array.x)
    metrics = tm.analyze(line.replace(array=slant))
    assert (metrics.sll_db, metrics.peak_theta_deg) == approx((-25, 0), abs=1e-3)


def test_widths_are_in_the_planes_of_the_peak_and_each_axis():
    array = tm.PlanarArray.lattice(12, 4)
    beam = tm.beam(tm.Design(array.with_weights(np.exp(-1j * np.pi * array.x))), 0)
    wide, narrow = (tm.beam(oracle.uniform(count), 0) for count in (4, 12))
    assert (beam.peak_theta_deg, beam.peak_phi_deg) == approx((30, 0), abs=1e-4)
    assert beam.hpbw_deg == approx(narrow.hpbw_deg / np.cos(np.pi / 6), rel=0.01)
    assert beam.hpbw_y_deg == approx(wide.hpbw_deg, rel=0.05)


def test_a_grating_lobe_that_peeps_over_the_rim_is_a_sidelobe():
    design = tm.Design(tm.PlanarArray.lattice(6, 6, 0.5, row_spacing=0.95))
    beam = tm.beam(design, 0)
    assert beam.sll_db == approx(tm.beam(oracle.uniform(6, 0.95), 0).sll_db, abs=1e-6)
    assert (abs(beam.sidelobe_deg), beam.sidelobe_phi_deg % 180) == approx((90, 90), abs=0.05)


@pytest.mark.parametrize("array", [tm.LinearArray([0]), tm.PlanarArray([0], [0])])
def test_a_patch_has_the_textbook_directivity(array):
    design = tm.Design(array, element=tm.ElementPattern("patch", q=1.5))
    assert tm.analyze(design).directivity_dbi == approx(10 * np.log10(2 * (2 * 1.5 + 1)))


@pytest.mark.parametrize("duration", [0, 0.5])
def test_one_element_or_none_on_has_no_lobes(duration):
    metrics = tm.analyze(plane.square(2).with_pulses(duration=[duration, 0, 0, 0]))
    assert (metrics.peak_theta_deg, metrics.sll_db, metrics.hpbw_deg) == (None, None, None)


def test_memory_grows_no_faster_than_the_number_of_elements():
    def most(side):
        design = tm.apply_taper(plane.square(side))
        tracemalloc.start()
        assert tm.analyze(design, [0, 1]).sll_db == approx(-30, abs=1e-3)
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return peak

    assert most(64) < 4.4 * most(32)


def test_lattices_and_rings():
    hexagonal = tm.PlanarArray.lattice(4, 3, 0.6, triangular=True)
    places = hexagonal.x + 1j * hexagonal.y
    assert np.sort(np.abs(places - places[5]))[1:7] == approx([0.6] * 6)
    assert len(tm.PlanarArray.lattice(10, 10, radius=2.5)) == 80
    rings = tm.PlanarArray.rings([1, 4], [0, 2])
    assert (rings.x + 1j * rings.y).tolist() == [0, 2, 2j, -2, -2j]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda: tm.PlanarArray([0, 1, 0], [1, 1, 1]), "elements 1 and 3 are both at x = 0, y = 1"),
        (lambda: tm.PlanarArray([0, 1], [0]), "y has 1"),
        (lambda: tm.PlanarArray([0, 200], [0, 1]), "limit of 128"),
        (lambda: tm.PlanarArray.lattice(65, 64), "4,160 elements"),
        (lambda: tm.PlanarArray.lattice(2, 2, radius=0.1), "no element"),
        (lambda: tm.PlanarArray.rings([4, 8], [1]), "each ring"),
        (lambda: tm.steer(oracle.uniform(4), 20, phi_deg=30), "a linear array has only"),
        (lambda: oracle.uniform(4).with_goals(nulls=[tm.NullGoal(9, phi_deg=5)]), "null's φ"),
        (lambda: tm.ElementPattern("sphere", angles_deg=[0, 60], phis_deg=[0]), "to 90"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(tm.InputError, match=cause):
        make()


@pytest.mark.parametrize(("theta", "width"), [(68, 39.8), (72, 39.4), (80, 31.2)])
def test_a_beam_at_the_horizon_is_followed_along_its_great_circle(theta, width):
    # The widths are from a direct sum along the whole circle.
    array, aim = tm.PlanarArray.lattice(9, 6, 0.4), plane.place(*np.radians([theta, 8]))
    weights = np.exp(-2j * np.pi * (array.x * aim.real + array.y * aim.imag))
    assert tm.beam(tm.Design(array.with_weights(weights)), 0).hpbw_deg == approx(width, abs=0.1)


def test_twin_lobes_that_the_sll_leaves_out_are_named():
    assert tm.beam_warnings(tm.apply_taper(plane.square(6))) == []
    assert "into 2 lobes" in tm.beam_warnings(tm.apply_taper(plane.square(6), "bayliss"))[0]


def test_a_lobe_that_rises_just_before_the_horizon_is_a_sidelobe():
    # Along y the field is 1 + 0.6·cos(2π·0.502·v), whose minimum is at v = 0.996.
    array = tm.PlanarArray.lattice(2, 3, 0.25, row_spacing=0.502)
    design = tm.Design(array.replace(amplitudes=np.repeat([0.3, 1, 0.3], 2)))
    level_db = 20 * np.log10((1 + 0.6 * np.cos(2 * np.pi * 0.502)) / 1.6)
    assert tm.beam(design, 0).sll_db == pytest.approx(level_db, abs=0.01)
