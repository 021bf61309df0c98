"""What one radio behind the switches would record."""

import math
from collections.abc import Iterable

import numpy as np

from ... import checks
from ...errors import InputError
from ...geometry.of_design import manifold_of
from ...model.design import Design
from ...model.recording import Recording, in_memory
from ...model.scenario import Source
from ...numpy_types import Complexes
from ..receiver import MAX_SOURCES
from .folding import Switching, modulation_of

_MOST_SAMPLES, _TERMS_AT_ONCE = 2**24, 2**20


def _signal(rng: np.random.Generator, count: int, share: float) -> Complexes:
    """Noise that fills a share of the sampled band, or with none a tone. Its power is 1."""
    is_inside = np.abs(np.fft.fftfreq(count)) <= share / 2
    spectrum = np.zeros(count, dtype=np.complex128)
    spectrum[is_inside] = rng.standard_normal(2 * np.count_nonzero(is_inside)).view(np.complex128)
    return np.fft.ifft(spectrum) * count / np.linalg.norm(spectrum)


def simulate_recording(
    design: Design,
    sources: Iterable[Source],
    *,
    snr_db: float = 10.0,
    periods: int = 64,
    samples_a_period: float = 64,
    offset_hz: float = 0.0,
    bandwidth: float = 0.0,
    start: float = 0.0,
    clock_ppm: float = 0.0,
    seed: int = 0,
) -> Recording:
    """Simulate what one radio behind the switches records.

    Parameters
    ----------
    design : Design
        The design, with its modulation frequency.
    sources : iterable of Source
        The transmitters. With none, the recording is noise.
    snr_db : float, default 10.0
        In one sample, for a 0 dB source at one isotropic element that is always on.
    periods : int, default 64
        The length, in periods of the switching.
    samples_a_period : float, default 64
        The sample rate over fp. Each sample is taken at an instant, with no filter before it.
    offset_hz : float, default 0.0
        How far the sources' carrier is from the radio's, in Hz.
    bandwidth : float, default 0.0
        Over fp. Each source sends its own noise of this width, or with 0 a tone.
    start : float, default 0.0
        When the switches begin a period, in periods after the first sample.
    clock_ppm : float, default 0.0
        How much too fast the switches run.
    seed : int, default 0
        The same seed repeats a recording.

    Returns
    -------
    Recording
        It has ``samples``, ``times_s`` and ``rate_hz``. `save_recording` writes it as SigMF.

    Raises
    ------
    InputError
        If the design has no modulation frequency, or an argument is out of range.
    """
    hertz, sources = modulation_of(design), tuple(sources)
    checks.integer("the number of sources", len(sources), 0, MAX_SOURCES)
    for source in sources:
        if not isinstance(source, Source):
            raise InputError(f"a source must be a Source, not {checks.shown(source)}")
        design.array.check_phi("a source's φ", source.phi_deg)
    rate = checks.number("the samples in a period", samples_a_period, 1, _MOST_SAMPLES)
    count = round(rate * checks.integer("the number of periods", periods, 1))
    checks.integer("the number of samples", count, 1, _MOST_SAMPLES)
    offset = checks.number("the offset (Hz)", offset_hz) / hertz
    share = checks.number("the bandwidth over fp", bandwidth, 0, rate) / rate
    noise = math.sqrt(10 ** (-checks.number("the SNR (dB)", snr_db, -100, 200) / 10) / 2)
    times = np.arange(count) / rate
    speed = 1 + 1e-6 * checks.number("the clock's error (ppm)", clock_ppm, -1e5, 1e5)
    phases = (times - checks.number("the start (periods)", start, -1e6, 1e6)) * speed

    rng, switching = np.random.default_rng(checks.integer("seed", seed, low=0)), Switching(design)
    samples = np.zeros(count, dtype=np.complex128)
    for source in sources:
        steering = manifold_of(design).steering(np.array([source.direction.uv]))[0]
        parts = np.array_split(phases, 1 + count * design.elements // _TERMS_AT_ONCE)
        passed = np.concatenate([switching.at(part) @ steering for part in parts])
        samples += 10 ** (source.power_db / 20) * passed * _signal(rng, count, share)
    samples *= np.exp(2j * np.pi * offset * times)
    samples += noise * rng.standard_normal(2 * count).view(np.complex128)
    listed = "; ".join(f"{each.direction} at {each.power_db:g} dB" for each in sources) or "none"
    return in_memory(samples, rate * hertz, (f"Simulated. Sources: {listed}.",))
