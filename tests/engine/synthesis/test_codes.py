import numpy as np
import oracle
import planar_oracle as plane
import pytest
from pytest import approx

import tmcore as tm
from tmcore.synthesis.methods.codes.methods import rounded_to_code

QUICK = tm.MultiStart(restarts=1)
MEASURED = [(0.9, 0), (0.7, 105), (0.8, -130)]


@pytest.mark.parametrize("seed", range(4))
def test_a_code_has_the_spectrum_of_its_slots_and_reads_back(seed):
    rng = np.random.default_rng(seed)
    states = [{"bits": 1}, {"bits": 2}, {"bits": 3}, {"states": MEASURED}][seed]
    levels = np.exp(2j * np.pi * np.arange(2 << seed) / (2 << seed))
    if seed == 3:
        levels = np.array([size * np.exp(1j * np.radians(phase)) for size, phase in MEASURED])
    matrix = rng.integers(len(levels), size=(9, slots := int(rng.integers(2, 12))))
    design = tm.apply_code(plane.square(3), matrix.reshape(3, 3, slots), **states)
    for order in (-2, 0, 1, slots + 1):
        turns = np.exp(-1j * np.pi * order * (2 * np.arange(slots) + 1) / slots)
        expected = levels[matrix] @ turns * np.sinc(order / slots) / slots
        assert tm.excitations(design, order)[0] == approx(expected, abs=1e-9)
    assert tm.code_of(design).matrix.tolist() == matrix.tolist()
    from_table = tm.code_of(tm.read_design(tm.export_bytes(design, "timing")).design)
    assert from_table.states[from_table.matrix] == approx(levels[matrix])


def test_a_code_scatters_a_plates_power():
    design = tm.optimize_code(plane.square(8), 8, scatter=True).design
    highest = max(plane.peak_db(design, order) for order in range(5))
    assert highest == approx(tm.highest_peak_db(design), abs=0.01)
    assert highest <= 8
    assert set(tm.code_of(design).states.tolist()) == {1, -1}


def test_a_code_steers_a_harmonic_and_that_becomes_the_reference():
    result = tm.optimize_code(
        plane.square(5), 8, bits=2, harmonic=-1, angle_deg=30, phi_deg=250, method=QUICK
    )
    power, theta, phi = plane.lobes(result.design, -1)[0]
    assert result.met
    assert (np.degrees(theta), np.degrees(phi) % 360) == approx((30, 250), abs=3)
    # Four phases leave 8/π² of the power on the harmonic, and the search may give up 1 dB.
    assert 10 * np.log10(power / 25**2) > 10 * np.log10(8 / np.pi**2) - 1.3
    assert tm.reference_harmonic(result.design) == -1
    assert tm.worst_sideband(result.design).level_db < -13


def test_measured_states_on_a_line_and_the_same_seed():
    def run():
        return tm.optimize_code(oracle.uniform(10), 6, states=MEASURED, angle_deg=-20, method=QUICK)

    design = run().design
    assert design == run().design
    angles = np.linspace(-90, 90, 721)
    assert angles[abs(oracle.simulated_field(design, [1], angles)[0]).argmax()] == approx(
        -20, abs=1.5
    )


def test_one_bit_is_said_to_tie_the_mirror_harmonic():
    result = tm.optimize_code(oracle.uniform(6), 4, angle_deg=25, method=QUICK)
    assert "h = -1 is as strong" in result.notes[-1]


@pytest.mark.parametrize(
    ("make", "cause"),
    [
        (lambda d: tm.apply_code(d, np.zeros((5, 4))), "swapped"),
        (
            lambda d: tm.apply_code(d, [[0, 1], [1, 2]] * 2),
            "element 2, slot 2: 2 is not one of the 2",
        ),
        (lambda d: tm.apply_code(d, [[0, 1], [1]] * 2), "matrix of numbers"),
        (lambda d: tm.optimize_code(d, 65), "slots"),
        (lambda d: tm.optimize_code(d, 4, bits=4), "bits"),
        (lambda d: tm.optimize_code(d, 4, bits=1, states=[1, -1]), "not both"),
        (lambda d: tm.optimize_code(d, 4, states=[1, 1j, 1]), "states 0 and 2 are the same"),
        (lambda d: tm.optimize_code(d, 4, harmonic=4), "radiate nothing"),
        (lambda d: tm.optimize_code(d, 4, scatter=True, angle_deg=9), "no beam"),
        (lambda d: tm.code_of(d.with_pulses(duration=0.3137)), "no code"),
    ],
)
def test_bad_input_is_named(make, cause):
    with pytest.raises(tm.InputError, match=cause):
        make(plane.square(2))


def test_a_low_beam_from_patches_keeps_its_strength():
    patches = tm.Design(tm.PlanarArray.lattice(8, 6), element=tm.ElementPattern("patch"))
    result = tm.optimize_code(patches, 7, bits=2, angle_deg=75, phi_deg=20, method=QUICK)
    # Two bits keep 0.9 of a perfect beam. Aiming past may cost 1.5 dB, and the search 1 dB.
    perfect = 48 * 0.9 * np.sinc(1 / 7) * np.cos(np.radians(75))
    assert 20 * np.log10(abs(tm.field(result.design, 1, [75], 20).item()) / perfect) > -2.6
    assert tm.beam(result.design, 1).peak_theta_deg > 60


def test_scattering_is_not_done_by_switching_off():
    with pytest.raises(tm.InputError, match="amplitude 0"):
        tm.optimize_code(plane.square(3), 4, states=[0, 1], scatter=True)


def test_rounding_a_taper_to_phase_states_keeps_its_carrier():
    design = oracle.chebyshev(12, -25)
    coded = rounded_to_code(design, 64, np.array([1, -1 + 0j]))
    assert tm.excitations(coded, 0) == approx(tm.excitations(design, 0), abs=1 / 64)


def test_before_is_what_the_design_showed_and_a_new_beam_is_no_loss():
    result = tm.optimize_code(oracle.uniform(8), 4, bits=2, angle_deg=20, method=QUICK)
    assert result.changes[0].name == "Gain (h = 0, then h = 1)"
    assert result.changes[0].before == approx(10 * np.log10(8))
    assert result.warnings == ()
