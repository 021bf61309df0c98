"""The methods on planar arrays, each checked on the plain oracle."""

import numpy as np
import planar_oracle as plane
import pytest
from pytest import approx

import tmcore as tm

QUICK = tm.MultiStart(restarts=1)
PATCHES = tm.Design(
    tm.PlanarArray.lattice(6, 6, 0.55, triangular=True), element=tm.ElementPattern("patch", q=1.5)
)


def level_db(design, order, theta_deg, phi_deg):
    feeds = plane.harmonic_feeds(design, order)
    return 10 * np.log10(plane.power(design, feeds, *np.radians([theta_deg, phi_deg])))


def sll_db(design, order):
    (top, *peak), *others = plane.lobes(design, order)
    apart = (p for p, *at in others if abs(plane.place(*at) - plane.place(*peak)) > 0.03)
    return 10 * np.log10(next(apart) / top)


def peak_deg(design, order):
    _, theta, phi = plane.lobes(design, order)[0]
    return np.degrees(theta), np.degrees(phi) % 360


def test_shifts_push_the_sidebands_of_a_square_out_of_sight():
    start = tm.apply_taper(plane.square(8))
    design = tm.optimize_shift(start, "all", method=tm.MultiStart(restarts=4)).design
    worst = max(plane.peak_db(design, order) for order in (1, 2, 3)) - plane.peak_db(start, 0)
    assert worst == approx(tm.worst_sideband(design).level_db, abs=0.01)
    assert worst <= -25.9
    assert tm.analyze(design, ()).loss_percent < 36
    assert design.pulses.duration == approx(start.pulses.duration)


@pytest.mark.parametrize(
    ("array", "name", "spread", "expected_db", "within_db"),
    [
        (tm.PlanarArray.lattice(9, 5), "chebyshev", None, -25, 0.001),
        (tm.PlanarArray.lattice(20, 20, radius=5), "taylor", None, -25, 0.7),
        (tm.PlanarArray.lattice(20, 20, radius=5), "kaiser", "radial", -25, 0.7),
        (tm.PlanarArray.lattice(10, 12, triangular=True), "chebyshev", "separable", -25, 1),
    ],
)
def test_a_taper_gives_about_its_level(array, name, spread, expected_db, within_db):
    design = tm.apply_taper(tm.Design(array), name, sll_db=-25, spread=spread)
    assert tm.beam(design, 0).sll_db == approx(expected_db, abs=within_db)


def test_a_later_taper_takes_the_signs_of_bayliss_away():
    design = tm.apply_taper(tm.apply_taper(plane.square(4), "bayliss"))
    assert not design.array.phases_deg.any()


@pytest.mark.parametrize("method", [tm.steer, tm.ssb])
def test_a_sideband_is_steered_in_theta_and_phi_despite_the_elements_squint(method):
    design = method(PATCHES, -35, phi_deg=50)
    assert peak_deg(design, 1) == approx((35, 230), abs=0.2)
    assert all(row.met for row in tm.judge(design))


def test_a_grating_lobe_is_warned_of():
    design = tm.ssb(tm.Design(tm.PlanarArray.lattice(4, 4, 0.8)), 30, phi_deg=90)
    assert "grating lobe near θ 48.6°, φ 270.0°" in tm.ssb_warnings(design, 30, 90)[0]


def test_joint_holds_the_sidelobes_over_the_whole_disc():
    rings = tm.Design(tm.PlanarArray.rings([1, 6, 12], [0, 0.5, 1]))
    result = tm.optimize_joint(rings, sll_db=-22, symmetric=True, method=QUICK)
    assert result.met
    assert sll_db(result.design, 0) <= -21.95
    assert result.design.pulses.duration[1:4] == approx(result.design.pulses.duration[4:7])


def test_split_leaves_the_carrier():
    start = tm.apply_taper(plane.square(3), sll_db=-20)
    design = tm.optimize_split(start, 2, method=QUICK).design
    assert design.pulses.on_time == approx(start.pulses.duration)
    assert plane.peak_db(design, 1) < plane.peak_db(start, 1) - 8


def test_two_beams_and_a_null():
    beams = [
        tm.BeamGoal(0, half_width_deg=32),
        tm.BeamGoal(1, "sum", 25, 34, phi_deg=130, sll_db=-16),
    ]
    goals = tm.Goals(beams, nulls=[tm.NullGoal(50, -50, phi_deg=20)])
    result = tm.optimize(plane.square(5), goals, method=tm.MultiStart(restarts=2))
    design = result.design
    assert result.met
    assert peak_deg(design, 1) == approx((25, 130), abs=4)
    assert sll_db(design, 0) <= -19.95
    assert sll_db(design, 1) <= -15.95
    assert level_db(design, 0, 50, 20) - plane.peak_db(design, 0) < -49.9


@pytest.mark.parametrize(
    "goal",
    [
        tm.BeamGoal(1, "difference", 0, 50, phi_deg=90, sll_db=-14),
        tm.BeamGoal(1, "flat", 0, 50, flat_half_width_deg=14, sll_db=-12),
        tm.BeamGoal(1, "multi", [35, 35], 30, phi_deg=[10, 150], sll_db=-10),
    ],
    ids=lambda goal: goal.shape,
)
def test_other_shapes(goal):
    result = tm.optimize(plane.square(5), tm.Goals([goal]), method=QUICK)
    assert result.met
    top = plane.peak_db(result.design, 1)

    def at(*direction):
        return level_db(result.design, 1, *direction) - top

    if goal.shape == "difference":
        assert at(1e-6, 0) < -29.9 and min(at(17, 90), at(17, 270)) > -2
    elif goal.shape == "flat":
        assert min(at(theta, phi) for theta in (0.1, 7, 14) for phi in range(0, 360, 20)) > -1.05
    else:
        assert min(at(35, 10), at(35, 150)) > -0.6
    assert max(at(89.9, phi) for phi in range(0, 360, 5)) < goal.sll_db + 0.05


def test_jammers_are_nulled_and_the_beam_turned_to_the_signal():
    scenario = tm.Scenario(tm.Source(15, 0, 60), [tm.Source(-50, 40, 100)])
    result = tm.optimize_null(plane.square(5, scenario=scenario), method=QUICK)
    assert result.met
    assert level_db(result.design, 0, 50, 280) - level_db(result.design, 0, 15, 60) < -70


def test_a_clock_and_tolerances():
    start = tm.apply_taper(plane.square(4), sll_db=-22)
    result = tm.optimize_on_clock(start, 16, method=QUICK)
    assert result.met
    assert result.design.pulses.start * 16 == approx(np.round(result.design.pulses.start * 16))
    study = tm.tolerance_study(start, trials=3, phi_deg=45)
    assert study.spread()["SLL"] == approx([-22] * 3)
    assert study.bands_db[1][1] == approx(
        tm.pattern_db(start, 1, study.angles_deg, 45)[0], abs=0.01
    )


@pytest.mark.parametrize(("columns", "spacing"), [(4, 0.4), (2, 0.5)])
def test_a_thin_staggered_layout_is_steered(columns, spacing):
    array = tm.PlanarArray.lattice(columns, 2, spacing, triangular=True)
    beam = tm.beam(tm.steer(tm.Design(array), 30, phi_deg=45), 1)
    assert (beam.peak_theta_deg, beam.peak_phi_deg) == approx((30, 45), abs=1e-3)


def test_a_new_taper_drops_baylisss_signs_and_keeps_the_steering():
    array = tm.PlanarArray.lattice(6, 5)
    steered = tm.Design(array.with_weights(np.exp(-2j * np.pi * (0.3 * array.x + 0.4 * array.y))))
    again = tm.apply_taper(tm.apply_taper(steered, "bayliss"), "chebyshev")
    assert again.array.weights == approx(steered.array.weights)
