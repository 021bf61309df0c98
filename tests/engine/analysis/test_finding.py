"""Direction finding, on samples that are worked out without the engine."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from transmitters import FP, LINE, PACKET, RING, TIMES, apart_deg, in_turn, noise, source

import tmcore as tm
from tmcore.model.recording import in_memory


@pytest.fixture
def rng():
    return np.random.default_rng(5)


def says(found, words):
    return any(words in note for note in found.notes)


def test_the_bound_is_that_of_the_textbook_and_of_a_numerical_fisher_matrix():
    # A phase ramp over N elements has a variance of 6 / (samples · SNR · (N² - 1)).
    ramp = np.sqrt(6 / (4096 * 0.1 * 63))
    textbook = np.degrees(ramp / (np.pi * np.cos(np.radians(23))))
    assert tm.bearing_bound_deg(LINE, [23], snr_db=-10) == pytest.approx(textbook, rel=1e-4)

    design = tm.Design(RING.array, tm.Pulses(start=np.arange(8) * 0.375, duration=np.full(8, 0.25)))
    design, step = design.replace(modulation_hz=FP), 1e-4

    def samples(theta, phi):
        return source(np.random.default_rng(0), design, TIMES, theta, phi)

    own = samples(40, 70)
    slopes = [(samples(40 + step, 70) - own) / step, (samples(40, 70 + step) - own) / step]
    moves = np.array([*slopes, own, 1j * own])
    variances = np.linalg.inv(2 * (moves.conj() @ moves.T).real).diagonal()
    expected = np.sqrt(variances[0] + variances[1] * np.sin(np.radians(40)) ** 2)
    assert tm.bearing_bound_deg(design, 40, 70) == pytest.approx(expected, rel=1e-3)
    assert np.isinf(tm.bearing_bound_deg(tm.Design(LINE.array), [10])).all()


@pytest.mark.parametrize("snr_db", [-10, 30])
def test_a_tone_is_found_at_the_bound_with_honest_intervals(rng, snr_db):
    errors, holds = [], []
    for _ in range(150):
        clean = source(rng, LINE, TIMES, 23, offset=rng.uniform(-0.5, 0.5))
        (found,) = tm.find_directions(LINE, clean + noise(rng, TIMES, snr_db), TIMES)
        errors.append(found.angle_deg - 23)
        holds.append(abs(errors[-1]) <= found.interval_deg)
    bound = tm.bearing_bound_deg(LINE, [23], snr_db=snr_db)[0]
    assert np.sqrt(np.mean(np.square(errors))) < 1.2 * bound
    assert 0.9 <= np.mean(holds) <= 0.99
    assert found.snr_db == pytest.approx(snr_db, abs=0.7)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.integers(0, 10**6), st.booleans(), st.sampled_from([0, 0.5]))
def test_any_array_and_any_timing_give_the_direction(seed, is_planar, width):
    rng = np.random.default_rng(seed)
    count, times = rng.integers(5, 12), TIMES * rng.uniform(0.9, 1.1) + rng.uniform(-1, 1)
    x = np.cumsum(rng.uniform(0.2, 0.45, count))
    array = tm.PlanarArray(x / 2, rng.uniform(0, 1, count)) if is_planar else tm.LinearArray(x)
    pulses = tm.Pulses(start=rng.random(count), duration=rng.uniform(0.1, 0.6, count))
    design = tm.Design(array, pulses, modulation_hz=FP)
    angle, phi = rng.uniform(-60, 60), rng.uniform(0, 360) * is_planar
    offset = rng.uniform(-0.4, 0.4)
    samples = source(rng, design, times, angle, phi, offset, width) + noise(rng, times, 10)
    (found,) = tm.find_directions(design, samples, times)
    assert apart_deg(found, angle, phi) < min(2.5 * found.interval_deg, 2)
    assert found.offset_hz / FP == pytest.approx(offset, abs=0.01 + width / 3)


@pytest.mark.parametrize("width", [0, 0.4])
def test_a_short_packet_on_a_ring(rng, width):
    for phi in (3, 130, 290):
        samples = source(rng, RING, PACKET, 90, phi, 0.58, width) + noise(rng, PACKET, 20)
        (found,) = tm.find_directions(RING, samples, PACKET, max_offset_hz=25e3, theta_deg=90)
        assert found.angle_deg == 90
        assert apart_deg(found, 90, phi) < 2 * found.interval_deg < 3


def test_times_may_be_random_and_out_of_order(rng):
    times = rng.uniform(0, 40 / FP, 600)
    samples = source(rng, LINE, times, -51, offset=0.3) + noise(rng, times, 30)
    assert tm.find_directions(LINE, samples, times)[0].angle_deg == pytest.approx(-51, abs=0.05)


@pytest.mark.parametrize(
    ("offsets", "width"),
    [((0.4, -0.4, 0.1), 0), ((0, 0, 0), 0), ((0, 0, 0), 0.8), ((0.4, -0.4, 0.3), 0.15)],
)
def test_three_sources_come_strongest_first(rng, offsets, width):
    angles, samples = (31, -42, 9), noise(rng, TIMES, 15)
    for number, (angle, offset) in enumerate(zip(angles, offsets, strict=True)):
        samples += 0.6**number * source(rng, LINE, TIMES, angle, 0, offset, width)
    found = tm.find_directions(LINE, samples, TIMES, sources=3)
    assert [bearing.angle_deg for bearing in found] == pytest.approx(angles, abs=0.3)
    # The others do not pull at the one that is asked for.
    alone = tm.find_directions(LINE, samples, TIMES)
    assert [bearing.angle_deg for bearing in alone] == pytest.approx([31], abs=0.1)
    assert says(alone, "more sources")


@pytest.mark.parametrize(("width", "ppm"), [(0, 100), (0.5, -100)])
def test_the_start_and_the_clock_are_found(rng, width, ppm):
    times = np.arange(100_000) / (20.3 * FP)
    samples = source(rng, LINE, times, -37, 0, 0.2, width, 0.37, ppm) + noise(rng, times, 0)
    found = tm.find_directions(LINE, samples, times, synchronised=False)
    assert found[0].angle_deg == pytest.approx(-37, abs=0.1)
    assert found.clock_ppm == pytest.approx(ppm, abs=2)
    assert found.start_s * FP * (1 + 1e-6 * ppm) % 1 == pytest.approx(0.37, abs=0.01)


def test_a_carrier_many_harmonics_away_and_a_radios_own_offset(rng):
    samples = source(rng, LINE, TIMES, 17, offset=11.3) + noise(rng, TIMES, 10) + 3
    (found,) = tm.find_directions(LINE, samples, TIMES, max_offset_hz=20 * FP)
    assert (found.angle_deg, found.offset_hz / FP) == pytest.approx((17, 11.3), abs=0.1)
    samples = source(rng, RING, TIMES, 90, 200, 0.3, 0.2) + noise(rng, TIMES, 10) + 3
    found = tm.find_directions(RING, samples, TIMES, theta_deg=90)
    assert found[0].phi_deg == pytest.approx(200, abs=0.3)
    assert says(found, "was left out")


def test_samples_on_an_edge_may_be_from_either_side(rng):
    samples = source(rng, RING, TIMES, 90, 70, 0.2, start=1e-7) + noise(rng, TIMES, 30)
    (found,) = tm.find_directions(RING, samples, TIMES, theta_deg=90)
    assert found.phi_deg == pytest.approx(70, abs=0.01)


def test_a_radios_filter_does_not_move_the_bearing(rng):
    fine = np.arange(16 * 4096) / (16 * 64 * FP)
    spectrum = np.fft.fft(source(rng, RING, fine, 90, 70, 13 / 64, start=-1 / 2048))
    spectrum[np.abs(np.fft.fftfreq(len(fine))) > 0.4 / 16] = 0
    samples = np.fft.ifft(spectrum)[::16] + noise(rng, TIMES, 20)
    (found,) = tm.find_directions(RING, samples, TIMES, theta_deg=90)
    assert found.phi_deg == pytest.approx(70, abs=0.4)


def test_coupled_antennas_and_leaky_switches_that_reflect():
    real = LINE.replace(antennas=tm.Dipoles()).with_hardware(isolation_db=15, off="open")
    orders = np.arange(-400, 401)
    gate = np.exp(2j * np.pi * np.outer(TIMES * FP + 1 / 128, orders)) @ tm.field(
        real, orders, [55]
    )
    times = TIMES + 1 / (128 * FP)
    (found,), (ideal,) = (tm.find_directions(each, gate[:, 0], times) for each in (real, LINE))
    assert abs(found.angle_deg - 55) < 0.02 < abs(ideal.angle_deg - 55) / 5


@pytest.mark.parametrize(
    ("times", "is_synchronised"), [(TIMES, True), (PACKET, True), (PACKET, False)]
)
def test_noise_has_no_bearing(rng, times, is_synchronised):
    for _ in range(25):
        found = tm.find_directions(RING, noise(rng, times, 0), times, synchronised=is_synchronised)
        assert not found
    assert says(found, "No source")
    assert not tm.find_directions(RING, np.zeros(len(times)), times)


def test_it_says_when_nothing_is_switching(rng):
    samples = np.exp(2j * np.pi * 0.2 * FP * TIMES) + noise(rng, TIMES, 10)
    found = tm.find_directions(RING, samples, TIMES, theta_deg=90)
    assert not found
    assert says(found, "nothing is switching it")
    # On a line, that is just what a source at broadside gives.
    found = tm.find_directions(LINE, samples, TIMES)
    assert found[0].may_be_unswitched
    assert says(found, "If nothing is switching")
    with pytest.raises(tm.InputError, match="nothing is switching in this design"):
        tm.find_directions(LINE.with_pulses(duration=np.ones(8)), samples, TIMES)


@pytest.mark.parametrize(("fp", "start"), [(1.1 * FP, 0), (FP, 0.3)])
def test_switches_that_run_otherwise_give_no_confident_bearing(rng, fp, start):
    for angle in (30, 37, -12):
        samples = source(rng, LINE, TIMES, angle, start=start) + noise(rng, TIMES, 20)
        for found in tm.find_directions(LINE.replace(modulation_hz=fp), samples, TIMES):
            assert abs(found.angle_deg - angle) < 1.5 * found.interval_deg


def test_directions_that_look_alike_are_named(rng):
    wide = in_turn(tm.LinearArray.uniform(8, 1.0))
    found = tm.find_directions(wide, source(rng, wide, TIMES, 30) + noise(rng, TIMES, 10), TIMES)
    angles = sorted(each.angle_deg for each in (found[0], *found[0].rivals))
    assert angles == pytest.approx([-30, 30], abs=0.1)
    assert found[0].error_deg > 20
    assert says(found, "front from back")

    samples = source(rng, RING, TIMES, 90, 70, start=0.3) + noise(rng, TIMES, 10)
    found = tm.find_directions(RING, samples, TIMES, synchronised=False, theta_deg=90)
    assert (len(found[0].rivals), found[0].interval_deg) == (7, 180)
    assert says(found, "Synchronise the switches")


@pytest.mark.parametrize("is_synchronised", [True, False])
def test_a_known_source_calibrates_the_cables(rng, is_synchronised):
    cables = rng.uniform(0.8, 1.2, 8) * np.exp(1j * rng.normal(0, 0.3, 8))
    start, options = 0.3 * (not is_synchronised), {"synchronised": is_synchronised}

    def heard(angle):
        clean = source(rng, LINE, TIMES, angle, 0, 0.2, start=start, gains=cables)
        return clean + noise(rng, TIMES, 25), TIMES

    calibrated, samples = tm.calibrate(LINE, *heard(22), 22, **options), heard(-40)
    before, after = (tm.find_directions(each, *samples, **options) for each in (LINE, calibrated))
    assert 0.2 < abs(before[0].angle_deg + 40) < before[0].interval_deg * 2
    assert says(before, "Calibrate")
    assert after[0].angle_deg == pytest.approx(-40, abs=0.04)
    with pytest.raises(tm.InputError, match="one source that is well over the noise"):
        tm.calibrate(LINE, noise(rng, TIMES, 0), TIMES, 22, **options)


def test_a_known_first_source_anchors_a_rings_whole_track(rng):
    times, phis = np.arange(4 * 20_000) / (40.7 * FP), [100, 170, 260, 10]
    pieces = zip(np.split(times, 4), phis, strict=True)
    parts = [source(rng, RING, each, 90, phi, 0.1, 0, 0.62, 80) for each, phi in pieces]
    recording = in_memory(np.concatenate(parts) + noise(rng, times, 5), 40.7 * FP)
    options = {"piece_s": times[20_000], "synchronised": False, "theta_deg": 90}
    track = tm.track_directions(RING, recording, known_deg=90, known_phi_deg=95, **options)
    assert [piece[0].phi_deg for piece in track.pieces] == pytest.approx(phis, abs=1)
    assert max(piece[0].interval_deg for piece in track.pieces) < 2
    assert says(track.typical, "changes with time")


@pytest.mark.parametrize(
    ("design", "changes", "cause"),
    [
        (LINE.replace(modulation_hz=None), {}, "modulation frequency"),
        (LINE, {"samples": np.ones(9)}, "9 samples, but 4,096 times"),
        (LINE, {"samples": np.full(4096, np.nan)}, "sample 1 is not a finite"),
        (LINE, {"times_s": TIMES * 1e6}, "too many for one bearing"),
        (LINE, {"theta_deg": 90}, "only for a planar array"),
        (LINE, {"sources": 4}, "from 1 to 3"),
        (in_turn(tm.LinearArray.uniform(2)), {"sources": 2}, "at most 1 of the 2"),
    ],
)
def test_bad_input_is_named(design, changes, cause):
    with pytest.raises(tm.InputError, match=cause):
        tm.find_directions(design, **{"samples": np.ones(4096), "times_s": TIMES, **changes})


@pytest.mark.parametrize(("width", "steady"), [(0, 10), (0.2, 0.3), (0.2, 3j)])
def test_a_radios_own_offset_is_no_source_however_strong(rng, width, steady):
    line, times = in_turn(tm.LinearArray.uniform(4)), np.arange(24_000) / (48 * FP)
    clean = source(rng, line, times, 12, offset=0.17, width=width) + noise(rng, times, 15)
    [bearing] = found = tm.find_directions(line, clean + steady, times, sources=2)
    assert apart_deg(bearing, 12) < bearing.interval_deg + 0.02 < 0.1
    assert says(found, "not switched")
    weights = tm.calibrate(line, clean + steady, times, 12).array.weights
    assert weights == pytest.approx(np.ones(4), abs=0.02)


def test_an_unsynchronised_ring_keeps_all_its_rivals_while_the_samples_slip(rng):
    times = 0.04 + np.arange(100_000) / (80 * FP)
    samples = source(rng, RING, times, 90, 70, 0.16, start=0.3, ppm=40) + noise(rng, times, 15)
    found = tm.find_directions(RING, samples, times, synchronised=False, theta_deg=90)
    assert len(found[0].rivals) == 7


def test_an_unsynchronised_pair_cannot_tell_left_from_right_near_broadside(rng):
    pair, times = in_turn(tm.LinearArray.uniform(2)), np.arange(24_000) / (48 * FP)
    samples = source(rng, pair, times, 1.5, 0, 0.17, start=0.1, ppm=80) + noise(rng, times, 15)
    assert tm.find_directions(pair, samples, times, synchronised=False)[0].interval_deg > 2


def test_in_a_short_packet_what_may_be_the_radios_own_offset_comes_last(rng):
    times = TIMES[:640]
    samples = source(rng, LINE, times, 40, offset=0.3) + noise(rng, times, 15) + 2
    assert apart_deg(tm.find_directions(LINE, samples, times)[0], 40) < 0.5
