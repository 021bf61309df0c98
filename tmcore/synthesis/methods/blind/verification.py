"""What fresh readings show of the jamming that a design still lets in.

The nulls may not be where the fit says, because the scene has moved or the switches leak.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ....analysis.goal_report import decibels
from ....numpy_types import Bools, Floats
from .estimate import SURE, Estimate, Evidence
from .probing import Read

# A row is measured on its own if one pair of readings resolves this share of the power.
_RESOLVED = 10 ** (-35 / 10)
# A null is off its place if the readings are this many standard errors from the estimate's.
_SURPRISING = 3.0


class Jamming(NamedTuple):
    """What a design lets in, against the signal and the noise, with bounds at 95% confidence."""

    level: float
    low: float
    high: float
    #: The signal's share of the signal and the noise.
    signal_share: float

    def sinr_db(self, jamming: float) -> float:
        return decibels(self.signal_share / (jamming + 1 - self.signal_share))


@dataclass(frozen=True)
class Residual:
    """The known jammers' field at some durations, along orthonormal `mixes` of their rows."""

    mixes: Floats
    expected: Floats
    measured: Floats
    #: Infinite where a row is too weak to be measured on its own.
    errors: Floats
    #: The readings that it was measured with.
    probes: Floats
    powers: Floats

    @property
    def _is_measured(self) -> Bools:
        return np.isfinite(self.errors)

    @property
    def is_surprising(self) -> bool:
        count = np.count_nonzero(self._is_measured)
        chi2 = np.sum(((self.measured - self.expected) / self.errors) ** 2)
        return bool(chi2 > count + _SURPRISING * (math.sqrt(2 * count) + 1))

    @property
    def power(self) -> float:
        """Less what the readings' own noise adds to it."""
        noise = np.sum(self.errors[self._is_measured] ** 2)
        return max(float(np.sum(self.measured**2) - noise), 0.0)

    @property
    def power_error(self) -> float:
        fields, variances = self.measured[self._is_measured], self.errors[self._is_measured] ** 2
        return math.sqrt(np.sum(2 * variances**2 + 4 * variances * fields**2))

    def corrected(self, estimate: Estimate, durations: Floats) -> Estimate:
        """The nearest estimate that has the measured field at these durations."""
        offset = self.mixes @ (self.measured - self.expected)
        return replace(
            estimate,
            jamming=estimate.jamming + np.outer(offset, durations) / (durations @ durations),
        )


def measure_residual(
    evidence: Evidence, estimate: Estimate, read: Read, durations: Floats
) -> Residual:
    """Step either way along each row. Two such readings differ by what is left of that null.

    Each pair lies as near the design itself as its step allows, so that a leak cannot hide, and the
    strongest jammers are read last.
    """
    signal = evidence.signal.real * durations
    scaled = estimate.jamming * durations
    scaled = scaled - np.outer(scaled @ signal, signal) / (signal @ signal or 1.0)
    mixes, sizes, shapes = np.linalg.svd(scaled, full_matrices=False)
    expected = mixes.T @ (estimate.jamming @ durations)
    level, scatter = float(evidence.predicted(estimate, durations)), evidence.scatter(estimate)
    measured, errors = expected.copy(), np.full(len(sizes), np.inf)
    probes, readings = np.zeros((len(sizes), 2, len(durations))), np.zeros((len(sizes), 2))
    for row in reversed(range(len(sizes))):
        longest = np.abs(shapes[row]).max()
        share = min(0.5, math.sqrt(level) * longest / (sizes[row] + 1e-300))
        step = share * durations * shapes[row] / longest
        pair, powers = read((1 - share) * durations + np.array([step, -step]))
        probes[row], readings[row] = pair, powers
        slope = 2 * (1 - share) * float(mixes[:, row] @ estimate.jamming @ (pair[0] - pair[1]))
        error = math.sqrt(scatter * np.sum(powers**2) / evidence.snapshots)
        unexpected = powers - evidence.predicted(estimate, pair)
        # A row that brings in far less than the estimate says is no jammer's.
        is_real = -unexpected.mean() < np.sum((estimate.jamming @ step) ** 2) / 2
        if is_real and error**2 < _RESOLVED * scatter * level * slope**2:
            measured[row] += (unexpected[0] - unexpected[1]) / slope
            errors[row] = error / abs(slope)
    return Residual(
        mixes, expected, measured, errors, probes.reshape(-1, len(durations)), readings.ravel()
    )


def jamming_at(
    evidence: Evidence,
    estimate: Estimate,
    durations: Floats,
    residual: Residual,
    unseen: float,
    has_tracked: bool,
) -> Jamming:
    """The known jammers' `residual`, and the bound on an `unseen` one, as one estimate."""
    signal = float(evidence.wanted(estimate, durations))
    rest, hidden = signal + evidence.noise, evidence.hidden(estimate, durations)
    # The fit has seen many more readings, so it is the better guide unless it was found wrong.
    fitted = float(np.sum((estimate.jamming @ durations) ** 2))
    known = float(np.sum(residual.measured**2)) if has_tracked else fitted
    spread = SURE * math.hypot(residual.power_error, hidden)
    high = max(residual.power, known + hidden) + math.hypot(spread, unseen * rest)
    unmeasured = float(np.sum(residual.expected[np.isinf(residual.errors)] ** 2))
    low = max(min(residual.power - unmeasured, known) - spread, 0.0)
    return Jamming((known + hidden) / rest, low / rest, high / rest, signal / rest)
