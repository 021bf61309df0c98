"""A sampled BPSK receiver behind the switches.

Sources are root-raised-cosine BPSK at the carrier frequency. Each is multiplied, sample by sample,
by the switches' combined waveform towards its direction; the products and white noise are summed;
and each channel is shifted down from f0 + h·fp, matched-filtered, sampled and detected coherently.
The signal is made in blocks that hold whole numbers of symbols and of periods, so that filtering by
FFT has no edge effects. The switches' waveform passes an ideal anti-aliasing filter.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from .. import checks
from ..cancel import Cancel
from ..displayed import Displayed
from ..errors import InputError
from ..model.design import Design
from ..model.progress import OnProgress, Progress
from ..model.scenario import Source
from ..numpy_types import Complexes, Floats, Ints
from .interference import source_directions
from .metrics import peak_direction
from .patterns import field

ROLL_OFF = 0.25
MAX_SOURCES = 16
MAX_CHANNEL_ORDER = 16
MAX_SNR_POINTS = 100
_SYMBOLS_A_BLOCK = 2000
_CONSTELLATION_POINTS = 500
_SPECTRUM_BINS = 640
_HARMONICS_BEYOND_CHANNELS = 3


@dataclass(frozen=True)
class Channel:
    """What one harmonic's detector made of the sources, at each SNR."""

    harmonic: int
    #: The index of the source that is strongest here: the one that this channel is for.
    source: int
    #: That source's Eb/N0 here, and the BER that ½·erfc(√(Eb/N0)) gives with no other source.
    ebn0_db: Floats
    theory: Floats
    #: The measured BER against each source's bits, as (sources, SNRs).
    ber_by_source: Floats
    #: The 95% Clopper-Pearson interval of `ber`.
    ber_low: Floats
    ber_high: Floats
    #: Detector samples at the highest SNR, scaled so that a clean symbol is ±1.
    constellation: Complexes

    @property
    def ber(self) -> Floats:
        """The measured BER of the channel's own source."""
        return self.ber_by_source[self.source]


@dataclass(frozen=True)
class Reception(Displayed):
    """A receiver simulation. The spectrum is the summed output's, at the highest SNR."""

    sources: tuple[Source, ...]
    snr_db: Floats
    bits: int
    channels: tuple[Channel, ...]
    #: Offsets from the carrier in units of fp, and the power there against its peak.
    spectrum_offsets: Floats
    spectrum_db: Floats
    stopped: bool


class _Link:
    """The filters and gates for blocks of `symbols` symbols."""

    def __init__(
        self, design: Design, sources: tuple[Source, ...], orders: Ints, bandwidth: float
    ) -> None:
        from scipy.fft import next_fast_len

        self.symbols = _SYMBOLS_A_BLOCK
        # Rounded up, so that a bandwidth of 1 still keeps the channels apart.
        self.periods = math.ceil(self.symbols * (1 + ROLL_OFF) / bandwidth - 1e-9)
        self.reach = int(np.abs(orders).max()) + math.ceil(bandwidth) + _HARMONICS_BEYOND_CHANNELS
        per_period = next_fast_len(2 * self.reach + math.ceil(bandwidth) + 1)
        self.samples = per_period * self.periods
        edge = int(self.symbols * (1 + ROLL_OFF) / 2)
        self._bins = np.arange(-edge, edge + 1)
        slope = (np.abs(self._bins) / self.symbols - (1 - ROLL_OFF) / 2) / ROLL_OFF
        self._shape = np.cos(np.pi / 2 * np.clip(slope, 0, 1))
        harmonics = np.arange(-self.reach, self.reach + 1)
        gains = field(design, harmonics, *source_directions(sources))
        gains *= [10 ** (source.power_db / 20) for source in sources]
        self.gains = gains[orders + self.reach]
        turns = np.outer(harmonics, np.arange(per_period)) / per_period
        self._gates = np.einsum("hs,ht->st", gains, np.exp(2j * np.pi * turns))

    def transmit(self, symbols: Floats) -> Complexes:
        """The sum of the sources after the switches. A 0 dB symbol arrives with an energy of 1."""
        output = np.zeros(self.samples, dtype=np.complex128)
        for gate, row in zip(self._gates, symbols, strict=True):
            spectrum = np.zeros(self.samples, dtype=np.complex128)
            spectrum[self._bins] = (
                np.fft.fft(row, norm="ortho")[self._bins % self.symbols] * self._shape
            )
            output += (np.fft.ifft(spectrum, norm="ortho").reshape(self.periods, -1) * gate).ravel()
        return output

    def detect(self, spectrum: Complexes, order: int) -> Complexes:
        """One channel's matched filter output at the symbol instants."""
        folded = np.zeros(self.symbols, dtype=np.complex128)
        np.add.at(
            folded,
            self._bins % self.symbols,
            spectrum[self._bins + order * self.periods] * self._shape,
        )
        return np.fft.ifft(folded, norm="ortho")


def beam_sources(design: Design, harmonics: Iterable[int] = (-1, 0, 1)) -> tuple[Source, ...]:
    """A 0 dB source at the peak of each harmonic, each direction once."""
    peaks = (peak_direction(design, order) for order in harmonics)
    directions = dict.fromkeys(peak.rounded(2) for peak in peaks if peak is not None)
    return tuple(Source(angle, phi_deg=phi) for angle, phi in directions) or (Source(),)


def receive(
    design: Design,
    sources: Iterable[Source] | None = None,
    snr_db: Iterable[float] = tuple(range(-18, 2, 2)),
    *,
    bits: int = 100_000,
    bandwidth: float = 1.0,
    harmonics: Iterable[int] = (-1, 0, 1),
    seed: int = 0,
    progress: OnProgress | None = None,
    cancel: Cancel | None = None,
) -> Reception:
    r"""Simulate BPSK signals that arrive through the switches, and detect each harmonic.

    Parameters
    ----------
    design : Design
        The design.
    sources : iterable of Source, optional
        The transmitters. Without them, one on each channel's beam.
    snr_db : iterable of float, default -18 to 0 in steps of 2
        Each Eb/N0 to try, in dB, for a 0 dB source at one isotropic element that is always on.
    bits : int, default 100000
        How many bits each source sends at each SNR.
    bandwidth : float, default 1.0
        The signals' whole occupied bandwidth over fp. Past 1, neighbouring harmonics overlap.
    harmonics : iterable of int, default (-1, 0, 1)
        The orders to detect.
    seed : int, default 0
        The same seed repeats a run.
    progress : callable, optional
        Is called a few times a second with a `Progress`.
    cancel : threading.Event, optional
        Once it is set, the run reports on the bits that it got through.

    Returns
    -------
    Reception
        Its ``channels`` each have the ``harmonic``, the index of the strongest ``source``, and for
        each SNR the ``ber``, its 95% bounds ``ber_low`` and ``ber_high``, and the ``theory``.

    Raises
    ------
    InputError
        If an argument is out of range.

    Notes
    -----
    A channel's Eb/N0 is the SNR times the source's power times its pattern. For a lone source,

    .. math::

        \mathrm{BER} = \frac{1}{2}\,\mathrm{erfc}\sqrt{E_b / N_0}

    References
    ----------
    G. Li, S. Yang, Y. Chen and Z. Nie, "A Novel Electronic Beam Steering Technique in Time
    Modulated Antenna Arrays", Progress In Electromagnetics Research 97, 391–405, 2009.
    doi:10.2528/PIER09072602

    Examples
    --------
    >>> import tmcore as tm
    >>> steered = tm.steer(tm.Design(tm.LinearArray.uniform(8)), 20)
    >>> [channel.source for channel in tm.receive(steered, snr_db=[10], bits=2000).channels]
    [0, 1, 2]
    """
    orders = checks.harmonic_orders(harmonics)
    if not len(orders) or np.abs(orders).max() > MAX_CHANNEL_ORDER:
        raise InputError(f"the receiver needs channels among the orders ±{MAX_CHANNEL_ORDER}")
    sources = beam_sources(design, orders.tolist()) if sources is None else tuple(sources)
    checks.integer("the number of sources", len(sources), 1, MAX_SOURCES)
    levels = checks.numbers("the SNR (dB)", list(snr_db), -100, 200)
    checks.integer("the number of SNR points", len(levels), 1, MAX_SNR_POINTS)
    checks.integer("the number of bits", bits, 1, 10**9)
    link = _Link(
        design, sources, orders, checks.number("the bandwidth over fp", bandwidth, 0.05, 4)
    )
    rng = np.random.default_rng(checks.integer("seed", seed, low=0))

    own = np.abs(link.gains).argmax(axis=1)
    errors = np.zeros((len(orders), len(sources), len(levels)), dtype=np.int64)
    done, clearest = 0, int(levels.argmax())
    while done < bits and not (done and cancel is not None and cancel.is_set()):
        symbols = rng.choice([-1.0, 1.0], (len(sources), link.symbols))
        clean, counted = link.transmit(symbols), min(link.symbols, bits - done)
        for point, level in enumerate(levels):
            noise = rng.standard_normal(2 * link.samples).view(np.complex128)
            spectrum = np.fft.fft(clean + noise * math.sqrt(10 ** (-level / 10) / 2), norm="ortho")
            detected = np.array([link.detect(spectrum, order) for order in orders])
            # Against each source in turn, with that source's own phase known.
            aligned = (detected[:, None] * np.exp(-1j * np.angle(link.gains))[..., None]).real
            errors[..., point] += np.count_nonzero((aligned * symbols <= 0)[..., :counted], axis=2)
            if done == 0 and point == clearest:
                shown = detected[:, :_CONSTELLATION_POINTS]
                offsets_and_db = _spectrum(spectrum, link)
        done += counted
        if progress:
            progress(Progress(done / bits))
    channels = tuple(
        _channel(int(order), int(own[i]), link.gains[i, own[i]], levels, errors[i], done, shown[i])
        for i, order in enumerate(orders)
    )
    return Reception(sources, levels, done, channels, *offsets_and_db, stopped=done < bits)


def _spectrum(spectrum: Complexes, link: _Link) -> tuple[Floats, Floats]:
    group = 2 * (link.reach - 1) * link.periods // _SPECTRUM_BINS
    bins = (np.arange(group * _SPECTRUM_BINS) - group * _SPECTRUM_BINS // 2).reshape(-1, group)
    power = np.mean(np.abs(spectrum[bins]) ** 2, axis=1)
    return bins.mean(axis=1) / link.periods, 10 * np.log10(power / power.max())


def _channel(
    order: int,
    source: int,
    gain: complex,
    snr_db: Floats,
    errors: Ints,
    bits: int,
    shown: Complexes,
) -> Channel:
    from scipy.special import betaincinv, erfc

    ebn0_db = snr_db + 20 * math.log10(max(abs(gain), 1e-15))
    wrong = errors[source]
    return Channel(
        harmonic=order,
        source=source,
        ebn0_db=ebn0_db,
        theory=0.5 * erfc(10 ** (ebn0_db / 20)),
        ber_by_source=errors / bits,
        ber_low=np.where(wrong > 0, betaincinv(np.maximum(wrong, 1), bits - wrong + 1, 0.025), 0.0),
        ber_high=np.where(
            wrong < bits, betaincinv(wrong + 1, np.maximum(bits - wrong, 1), 0.975), 1.0
        ),
        constellation=shown / (gain if abs(gain) > 1e-9 else 1.0),
    )
