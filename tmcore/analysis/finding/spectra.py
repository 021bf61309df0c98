"""Where in frequency the signals are, and how far the switches' clock is off."""

import math

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d, uniform_filter1d
from scipy.special import gammainccinv, gammaincinv

from ...numpy_types import Bools, Complexes, Floats
from .folding import Folding, Switching

#: The largest error of the switches' clock that is looked for.
MOST_CLOCK_ERROR = 200e-6
# A clock that slips by less than this share of a period does no harm, and cannot be measured.
_HARMLESS_SLIP = 0.02
_FIRST_PERIODS, _GROWTH = 2048, 32
_FALSE_ALARMS = 1e-3
# The quietest bins give the noise floor. A signal may well fill all the others.
_QUIET_SHARE = 0.15
_MOST_BINS = 2**23
# A steady line is this far over a line of noise, and changes this little among a period's parts.
_LEAST_STEADY, _MOST_CHANGE, _PARTS = 20.0, 0.25, 32


def line_power(folding: Folding, spectra: Complexes) -> Floats:
    """The power at each frequency and its harmonics together, whatever the direction."""
    return np.sum(np.abs(spectra @ folding.lines) ** 2, axis=1)


def occupied(power: Floats, lines: int) -> Bools:
    """The bins that stand out of the noise, alone or as a run; all of them if none does."""
    floor = np.quantile(power, _QUIET_SHARE) / gammaincinv(lines, _QUIET_SHARE)
    floor = max(floor, 1e-12 * power.max())
    # A floor from few bins is itself uncertain.
    floor *= 1 + 3 / math.sqrt(lines * len(power))
    is_found, width = np.zeros(len(power), dtype=bool), 1
    while width < len(power) / 2:
        rest = np.where(is_found, floor * lines, power)
        most = floor * gammainccinv(width * lines, _FALSE_ALARMS * width / len(power)) / width
        is_found |= uniform_filter1d(rest, width, mode="wrap") > most
        width *= 3
    if not is_found.any():
        return ~is_found
    return maximum_filter1d(is_found, 3, mode="wrap")


def unwrapped(power: Floats) -> Floats:
    """Each bin's frequency, in a band one fp wide whose ends are where it is quietest."""
    smooth = power
    for _ in range(2):
        smooth = uniform_filter1d(smooth, max(1, len(power) // 8), mode="wrap")
    end = int(smooth.argmin())
    frequencies = (end + (np.arange(len(power)) - end) % len(power)) / len(power)
    return frequencies - round(float(frequencies.mean()))


def steady_part(times: Floats, values: Complexes) -> complex:
    """The line at 0 Hz, if it stands out and the switches hardly change it; otherwise 0."""
    power = float(np.vdot(values, values).real) / len(values) - abs(values.mean()) ** 2
    if len(values) * abs(values.mean()) ** 2 <= _LEAST_STEADY * power:
        return 0j
    # The window keeps out the skirts of lines that are near.
    window = np.sin(np.pi * (times - times.min()) / np.ptp(times)) ** 2
    parts, faded = (times % 1 * _PARTS).astype(np.int64), window * values
    weights = np.maximum(np.bincount(parts, window), 1e-300)
    means = (np.bincount(parts, faded.real) + 1j * np.bincount(parts, faded.imag)) / weights
    mean = complex(np.average(means, weights=weights))
    of_noise = 2 * _PARTS * power / len(values)
    change = np.average(np.abs(means - mean) ** 2, weights=weights) - of_noise
    stands_out = len(values) * abs(mean) ** 2 > _LEAST_STEADY * power
    return mean if stands_out and change < _MOST_CHANGE * abs(mean) ** 2 else 0j


def strongest_line(times: Floats, values: Complexes, most_offset: float) -> int:
    """The multiple of fp that is nearest to it. A radio's own steady offset does not count."""
    rate = 4 * most_offset
    is_early = times < _MOST_BINS / rate
    steps = np.rint(times[is_early] * rate).astype(np.int64)
    varying = values[is_early] - values.mean()
    even = np.bincount(steps, varying.real) + 1j * np.bincount(steps, varying.imag)
    power = np.abs(fft.fft(even, fft.next_fast_len(len(even)))) ** 2
    power = uniform_filter1d(power, max(1, round(len(power) / rate / 8)), mode="wrap")
    frequencies = fft.fftfreq(len(power), 1 / rate)
    return round(frequencies[np.where(np.abs(frequencies) <= most_offset, power, 0).argmax()])


def _clock_error_within(folding: Folding, values: Complexes, most: float) -> float:
    """Two lines that are d harmonics apart turn against each other by d·error in each period."""
    orders, periods = folding.switching.orders, folding.periods
    lines = folding.sums(values) @ folding.turned_back(orders).T
    spectra = fft.fft(lines, axis=0)
    is_kept = occupied(np.sum(np.abs(spectra) ** 2, axis=1), len(orders))
    lines = fft.ifft(spectra * is_kept[:, None], axis=0)
    turns = most * periods * len(orders)
    firsts = np.unique(np.linspace(0, periods, math.ceil(8 * turns) + 17).astype(np.int64)[:-1])
    middles = (firsts + np.append(firsts[1:], periods)) / 2
    errors = np.linspace(-most, most, math.ceil(16 * turns) + 17)
    strength = np.zeros(len(errors))
    for apart in range(1, len(orders)):
        beats = np.add.reduceat(lines[:, apart:] * lines[:, :-apart].conj(), firsts)
        back = np.exp(-2j * np.pi * apart * np.outer(errors, middles))
        strength += np.sum(np.abs(back @ beats) ** 2, axis=1)
    best = int(np.clip(strength.argmax(), 1, len(errors) - 2))
    left, top, right = strength[best - 1 : best + 2]
    between = (right - left) / max(2 * (2 * top - left - right), 1e-300)
    return float(errors[best] + np.clip(between, -1, 1) * (errors[1] - errors[0]))


def clock_error(switching: Switching, times: Floats, values: Complexes) -> float | None:
    """By what share the switches run fast; None if the samples are too short to tell."""
    last = float(times.max())
    if last * MOST_CLOCK_ERROR < _HARMLESS_SLIP:
        return None
    # Ever longer beginnings of the samples, each in a narrower range.
    error, most, length = 0.0, MOST_CLOCK_ERROR, _FIRST_PERIODS
    while True:
        is_taken = times < length
        folding = Folding(switching, times[is_taken] * (1 + error), is_synchronised=False)
        error += _clock_error_within(folding, values[is_taken], most)
        if length > last:
            return error
        most, length = 1 / (length * len(switching.orders)), _GROWTH * length
