"""OFDM through the switches, against a simulation of its waveform in time."""

import json

import numpy as np
import pytest

import tmcore as tm
from tmcore.cli.main import main

LINE = tm.LinearArray.uniform(16)
UNSWITCHED = tm.Design(
    LINE.with_weights(np.exp(-1j * np.pi * np.arange(16) * np.sin(np.radians(20))))
)
IN_ORDER = UNSWITCHED.with_pulses(start=np.arange(16) / 16, duration=np.full(16, 0.5))


def on_the_air(design, angle, blocks, steps=1024):
    """What each subcarrier receives of some blocks of symbols, by a product in time and an FFT."""
    times, pulses, count = (np.arange(steps) + 0.5) / steps, design.pulses, blocks.shape[1]
    terms = design.array.weights * np.exp(2j * np.pi * design.array.x * np.sin(np.radians(angle)))
    gate = ((times[:, None] - pulses.start) % 1 < pulses.duration) @ terms[pulses.element]
    tones = np.exp(2j * np.pi * np.outer(np.arange(count), times))
    return (blocks @ tones * gate) @ tones.conj().T / steps / np.abs(terms).sum()


def counted_errors(design, angle, levels, snr_db, equalise, count=16, blocks=1500):
    rng, unit = np.random.default_rng(1), np.sqrt(1.5 / (levels**2 - 1))
    indices = rng.integers(levels, size=(blocks, 2 * count))
    heard = on_the_air(design, angle, (unit * (2.0 * indices - levels + 1)).view(complex))
    heard += rng.standard_normal(indices.shape).view(complex) * np.sqrt(10 ** (-snr_db / 10) / 2)
    channel = on_the_air(design, angle, np.eye(count))
    parts = np.ascontiguousarray(equalise(heard, channel)).view(float)
    decided = np.clip(np.rint((parts / unit + levels - 1) / 2), 0, levels - 1)
    return (decided != indices).reshape(-1, 2).any(axis=1).mean()


@pytest.mark.parametrize(("constellation", "levels"), [("qpsk", 2), ("16qam", 4)])
def test_the_error_rates_are_those_of_a_simulation_in_time(constellation, levels):
    angles, snr_db = [20, 22, 24.5, 31, -40], 19

    at_user = on_the_air(IN_ORDER, 20, np.eye(16))[0, 0]

    def informed(heard, channel):
        inverse = np.linalg.inv(channel.conj().T @ channel + 10 ** (-snr_db / 10) * np.eye(16))
        equaliser = inverse @ channel.conj().T
        return heard @ equaliser / np.diag(channel @ equaliser)

    listeners = {
        "plain": lambda heard, channel: heard / abs(channel[0, 0]) / np.sign(at_user),
        "phase": lambda heard, channel: heard / channel[0, 0],
        "informed": informed,
    }
    found = tm.listen(IN_ORDER, angles, constellation=constellation, snr_db=snr_db)
    for name, equalise in listeners.items():
        counted = [counted_errors(IN_ORDER, each, levels, snr_db, equalise) for each in angles]
        assert getattr(found, name).ser == pytest.approx(counted, abs=0.002, rel=0.06)


def test_how_many_directions_decode():
    still, switched, permuted = (
        tm.listen(UNSWITCHED),
        tm.listen(IN_ORDER),
        tm.listen(IN_ORDER, permute=True),
    )
    assert (still.phase.decoding, still.informed.decoding, switched.phase.decoding) == (151, 151, 7)
    # A listener who merely inverts the channel decodes in fewer directions.
    inverted = [
        counted_errors(
            IN_ORDER, angle, 2, 40, lambda heard, h: heard @ np.linalg.inv(h), blocks=200
        )
        for angle in range(-90, 91)
    ]
    assert np.count_nonzero(np.array(inverted) < 0.01) == pytest.approx(112, abs=2)
    assert switched.informed.decoding == pytest.approx(128, abs=2)
    assert permuted.informed.decoding < 12
    assert permuted.plain.constellation[110] == pytest.approx(permuted.sent, abs=0.08)


@pytest.mark.parametrize(
    ("design", "phi_deg"),
    [
        (tm.preset("chebyshev-16"), 0),
        (tm.Design(tm.LinearArray([0, 0.4, 1.1, 1.5, 2.2, 2.6, 3.3])).with_hardware(ticks=50), 0),
        (tm.Design(LINE).with_hardware(ticks=8, states=[1, -1], isolation_db=20), 0),
        (tm.Design(tm.LinearArray.uniform(8), antennas=tm.Dipoles()), 0),
        (tm.Design(tm.PlanarArray.lattice(4, 3), element=tm.ElementPattern("patch")), 70),
    ],
)
def test_the_user_gets_clean_symbols_at_the_stated_cost(design, phi_deg):
    result = tm.scramble(design, -25, phi_deg, gain_cost_db=7, constellation="16qam")
    fields = np.abs(tm.field(result.design, range(-40, 41), [-25], phi_deg)[:, 0])
    assert result.met
    assert np.delete(fields, 40).max() < 1e-9 * fields[40]
    assert 4 < result.requirements[1].achieved <= 7.05
    for permute in (False, True):
        heard = tm.listen(result.design, [-25, 10, -60], constellation="16qam", permute=permute)
        assert (heard.plain.ser[0] < 1e-9, heard.phase.decoding) == (True, 1)


def test_the_search_does_better_than_taking_turns_by_number():
    order = np.random.default_rng(0).permutation(16)
    jumbled = tm.PlanarArray(np.arange(16)[order] / 2, np.zeros(16))
    best = tm.scramble(tm.Design(jumbled), 20).design
    by_number = best.with_pulses(start=np.arange(16) / 16)
    angles = np.linspace(-90, 90, 721)
    assert (
        tm.listen(best, angles).phase.decoding < 0.9 * tm.listen(by_number, angles).phase.decoding
    )


def test_switches_that_reflect_leave_interference_and_it_says_so():
    design = tm.Design(tm.LinearArray.uniform(6), antennas=tm.Dipoles()).with_hardware(off="short")
    result = tm.scramble(design, 30)
    assert (result.met, result.requirements[0].met) == (False, False)
    with pytest.raises(tm.InputError, match=r"already costs 2\.50 dB"):
        tm.scramble(tm.Design(tm.LinearArray.uniform(4)), 0, gain_cost_db=2)


def test_the_commands(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    tm.save(tm.Design(LINE), "a.json")
    assert (
        main(["scramble", "a.json", "--user", "20", "--constellation", "16qam", "-o", "b.json"])
        == 0
    )
    assert "not encryption" in capsys.readouterr().out
    assert main(["listen", "b.json", "--json", "-o", "ser.csv"]) == 0
    decoding = json.loads(capsys.readouterr().out)["decoding"]
    assert decoding["phase"] < 7 < decoding["informed"]
    assert len((tmp_path / "ser.csv").read_text().splitlines()) == 182
