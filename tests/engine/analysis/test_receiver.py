import threading

import numpy as np
import oracle
import pytest
from scipy.special import erfc

import tmcore as tm

STEERED = tm.steer(oracle.uniform(8), 20)


@pytest.mark.parametrize(
    "design", [STEERED, tm.ssb(oracle.uniform(4), 20, 0.1)], ids=["on-off", "ssb"]
)
def test_one_source_agrees_with_theory(design):
    gain = abs(oracle.simulated_field(design, [1], [20])[0, 0]) ** 2
    ebn0_db = np.array([-3, 0, 3, 6])
    (channel,) = tm.receive(
        design, [tm.Source(20, -2)], ebn0_db + 2 - 10 * np.log10(gain), harmonics=[1], seed=1
    ).channels
    theory = 0.5 * erfc(10 ** (ebn0_db / 20))
    assert channel.theory == pytest.approx(theory, rel=1e-4)
    assert (channel.ber_low <= theory).all()
    assert (theory <= channel.ber_high).all()


def test_li_three_sources_each_on_their_own_harmonic():
    sources = [tm.Source(angle) for angle in (-20, 0, 20)]
    reception = tm.receive(STEERED, sources, [10], bits=10_000)
    rates = np.array([channel.ber_by_source[:, 0] for channel in reception.channels])
    assert rates == pytest.approx(0.5 * (1 - np.eye(3)), abs=0.02)
    assert not rates.diagonal().any()


def test_channels_run_into_each_other_past_a_bandwidth_of_one():
    def scatter(bandwidth):
        sources = [tm.Source(20), tm.Source(0, -20)]
        channel = tm.receive(STEERED, sources, [80], bits=2000, bandwidth=bandwidth).channels[1]
        return np.std(np.abs(channel.constellation.real))

    assert scatter(0.5) == pytest.approx(scatter(1.0), abs=0.05)
    assert scatter(2.0) > 2 * scatter(1.0)


def test_the_spectrum_has_a_source_on_its_harmonic():
    reception = tm.receive(STEERED, [tm.Source(20)], [40], bits=100, bandwidth=0.5)
    assert reception.spectrum_offsets[reception.spectrum_db.argmax()] == pytest.approx(1, abs=0.25)


def test_stopping_reports_the_bits_so_far():
    cancel = threading.Event()
    reception = tm.receive(STEERED, bits=10**7, progress=lambda _: cancel.set(), cancel=cancel)
    assert reception.stopped
    assert 0 < reception.bits < 10_000
