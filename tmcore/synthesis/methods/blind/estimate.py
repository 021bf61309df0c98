"""What the readings say about the jammers.

With durations τ the receiver reads |Aτ|² + S·|aτ|² + noise. A is real, with at most two rows for
each jammer; a is the signal's row, which is known but for the elements' errors.
"""

import math
from dataclasses import dataclass, field, replace

import numpy as np

from ....cancel import Halt
from ....numpy_types import Complexes, Floats

#: How far each element's field may be off its nominal value, as a standard deviation.
ELEMENT_ERROR = 0.05
#: This many standard errors reach 95% confidence, on one side.
SURE = 1.65
# Readings are trusted no further than this many snapshots: the model is not that exact.
_MOST_SNAPSHOTS = 1e6
_NEGLIGIBLE_CHI2 = 0.3
# The share of the signal's row that the jammers' rows span follows Student's t, with this scale
# and this weight in χ². Its tail is long, since jammers near the beam span much of it.
_USUAL_OVERLAP, _OVERLAP_WEIGHT = 0.004, 4.0
# How much of a jammer beside its beam a pattern lets in, against the peak, as a rule.
_SIDELOBE = 0.01


@dataclass(frozen=True)
class Estimate:
    #: A, as (rows, elements).
    jamming: Floats
    #: log S, and the error of each element's field towards the signal.
    log_signal: float
    errors: Floats
    #: How badly it explains the readings; about their number, if it is right.
    chi2: float = math.inf
    #: The last rows of A may be plane waves, and then stay near these: (rows, elements).
    anchors: Floats = field(default_factory=lambda: np.zeros((0, 0)))

    @property
    def vector(self) -> Floats:
        return np.concatenate([self.jamming.ravel(), self.errors, [self.log_signal]])

    def stepped(self, step: Floats) -> "Estimate":
        size = self.jamming.size
        return Estimate(
            self.jamming + step[:size].reshape(self.jamming.shape),
            self.log_signal + float(np.clip(step[-1], -3, 3)),
            self.errors + step[size:-1],
            anchors=self.anchors,
        )

    def with_wave(self, wave: Complexes) -> "Estimate":
        """With a plane wave's two rows, which the elements' errors may bend a little."""
        rows = np.array([wave.real, wave.imag])
        anchors = np.vstack([self.anchors.reshape(-1, len(wave)), rows])
        return replace(self, jamming=np.vstack([self.jamming, rows]), anchors=anchors)

    def principal(self) -> tuple[Floats, Floats]:
        """A's singular values, descending, and its orthonormal rows."""
        return np.linalg.svd(self.jamming, full_matrices=False)[1:]


class Evidence:
    """The readings so far, and the estimate that explains them best."""

    def __init__(self, signal: Complexes, noise: float, snapshots: float, halt: Halt) -> None:
        self.signal, self.noise, self._halt = signal, noise, halt
        self.snapshots = min(snapshots, _MOST_SNAPSHOTS)
        # An error common to all elements is part of S. If free, a jammer can pass for the signal.
        self._along = along = signal.real / (np.linalg.norm(signal.real) or 1.0)
        self._by_error = (np.eye(len(signal)) - np.outer(along, along)) * np.abs(signal)
        self.probes, self.powers = np.zeros((0, len(signal))), np.zeros(0)

    def add(self, probes: Floats, powers: Floats) -> None:
        self.probes = np.vstack([self.probes, probes])
        self.powers = np.append(self.powers, np.maximum(powers, 1e-3 * self.noise))

    def signal_row(self, estimate: Estimate) -> Floats:
        """The in-phase part of √S·a."""
        return math.exp(estimate.log_signal / 2) * (
            self.signal.real + self._by_error @ estimate.errors
        )

    def wanted(self, estimate: Estimate, probes: Floats) -> Floats:
        """The signal's power in each reading."""
        quadrature = math.exp(estimate.log_signal) * (probes @ self.signal.imag) ** 2
        return (probes @ self.signal_row(estimate)) ** 2 + quadrature

    def predicted(self, estimate: Estimate, probes: Floats) -> Floats:
        return (
            ((probes @ estimate.jamming.T) ** 2).sum(axis=-1)
            + self.wanted(estimate, probes)
            + self.noise
        )

    def _beliefs(self, estimate: Estimate) -> tuple[Floats, Floats]:
        """The mean and the precision that each parameter has before the readings."""
        size, count = estimate.jamming.size, len(self.signal)
        mean = np.zeros(size + count + 1)
        precision = np.concatenate([np.zeros(size), np.full(count, ELEMENT_ERROR**-2), [0.0]])
        if anchored := estimate.anchors.size:
            squares = np.mean(estimate.anchors.reshape(-1, 2 * count) ** 2, axis=1)
            variances = 2 * ELEMENT_ERROR**2 * squares + 1e-6 * self.noise
            mean[size - anchored : size] = estimate.anchors.ravel()
            precision[size - anchored : size] = np.repeat(1 / variances, 2 * count)
        return mean, precision

    def _overlap(self, estimate: Estimate) -> float:
        """The share of the signal's row that the jammers' rows span.

        The readings confuse a weak row's part along the signal's with the signal's errors. But a
        jammer lies beside the beam, so that part is believed to be small.
        """
        return float(np.sum((estimate.principal()[1] @ self._along) ** 2))

    def _misfit(self, estimate: Estimate) -> tuple[Floats, float]:
        mean, precision = self._beliefs(estimate)
        residuals = np.log(self.powers / self.predicted(estimate, self.probes))
        doubt = precision @ (estimate.vector - mean) ** 2
        doubt += _OVERLAP_WEIGHT * math.log1p(self._overlap(estimate) / _USUAL_OVERLAP)
        return residuals, float(self.snapshots * residuals @ residuals + doubt)

    def _slopes(self, estimate: Estimate) -> Floats:
        """Of each reading's log by each parameter."""
        probes = self.probes
        by_rows = 2 * (probes @ estimate.jamming.T)[:, :, None] * probes[:, None]
        in_phase = 2 * (probes @ self.signal_row(estimate)) * math.exp(estimate.log_signal / 2)
        slopes = np.column_stack(
            [
                by_rows.reshape(len(probes), -1),
                in_phase[:, None] * (probes @ self._by_error),
                self.wanted(estimate, probes),
            ]
        )
        return slopes / self.predicted(estimate, probes)[:, None]

    def _normal_equations(self, estimate: Estimate, residuals: Floats) -> tuple[Floats, Floats]:
        slopes, (mean, precision) = self._slopes(estimate), self._beliefs(estimate)
        matrix = self.snapshots * (slopes.T @ slopes)
        matrix[np.diag_indices_from(matrix)] += precision
        right = self.snapshots * (residuals @ slopes) - precision * (estimate.vector - mean)
        size, (mixes, sizes, rows) = estimate.jamming.size, np.linalg.svd(estimate.jamming, False)
        weight = _OVERLAP_WEIGHT / (_USUAL_OVERLAP + self._overlap(estimate))
        beside = weight * mixes / (sizes**2 + 1e-6 * self.noise) @ mixes.T
        outside = self._along - rows.T @ (rows @ self._along)
        matrix[:size, :size] += np.kron(beside, np.outer(outside, outside))
        right[:size] -= np.outer(beside @ estimate.jamming @ self._along, outside).ravel()
        return matrix, right

    def _solved(self, estimate: Estimate, matrix: Floats, damping: float, right: Floats) -> Floats:
        """Damped, since any rotation of A's rows explains the readings equally well."""
        from scipy.linalg import cho_solve

        ridge = np.ones(len(matrix))
        ridge[: estimate.jamming.size] = 1 / max(
            np.sum(estimate.jamming**2) / max(estimate.jamming.size, 1), 1e-300
        )
        damped = matrix + np.diag(self.snapshots * damping * ridge + 1e-11 * np.diag(matrix))
        # NumPy's factoring, since its threads and SciPy's slow each other down when taking turns.
        return cho_solve((np.linalg.cholesky(damped).T, False), right, check_finite=False)

    def fitted(
        self, estimate: Estimate, steps: int = 12, wanted_chi2: float = math.inf
    ) -> Estimate:
        """The most likely estimate near this one, by Levenberg-Marquardt on the log of the power.

        It gives up once `wanted_chi2` is plainly out of reach.
        """
        (residuals, chi2), damping = self._misfit(estimate), 1e-6
        for _ in range(steps):
            matrix, right = self._normal_equations(estimate, residuals)
            while damping < 1e6 and not self._halt.is_set():
                trial = estimate.stepped(self._solved(estimate, matrix, damping, right))
                trial_residuals, trial_chi2 = self._misfit(trial)
                if trial_chi2 < chi2:
                    break
                damping *= 10
            else:
                break
            gained, damping = chi2 - trial_chi2, max(damping / 10, 1e-9)
            estimate, residuals, chi2 = trial, trial_residuals, trial_chi2
            if gained < _NEGLIGIBLE_CHI2 or chi2 - wanted_chi2 > steps * gained:
                break
        return replace(estimate, chi2=chi2)

    def _covariance(self, estimate: Estimate, probes: Floats) -> Floats:
        """Of each row's field in each probe, which the readings' own noise leaves in doubt."""
        rows, count = estimate.jamming.shape
        matrix, _ = self._normal_equations(estimate, np.zeros(len(self.powers)))
        slopes = np.zeros((len(matrix), rows * len(probes)))
        slopes[: rows * count] = np.kron(np.eye(rows), probes.T)
        return slopes.T @ self._solved(estimate, matrix, 1 / self.snapshots, slopes)

    def doubt(self, estimate: Estimate, probes: Floats) -> Floats:
        """The jamming that the readings' own noise may hide from the estimate, for each probe."""
        return np.diag(self._covariance(estimate, probes)).reshape(-1, len(probes)).sum(axis=0)

    def hidden(self, estimate: Estimate, durations: Floats) -> float:
        """The same for a design: no more than the jammers would bring in through a sidelobe."""
        mixes, sizes, rows = np.linalg.svd(estimate.jamming, full_matrices=False)
        variances = np.diag(mixes.T @ self._covariance(estimate, durations[None]) @ mixes)
        unnulled = (_SIDELOBE + (rows @ self._along) ** 2) * sizes**2 * (durations @ durations)
        return float(np.sum(variances * unnulled / (variances + unnulled + 1e-300)))

    def scatter(self, estimate: Estimate) -> float:
        """The readings' variance about the estimate, over what their snapshots account for."""
        free = max(len(self.powers) - estimate.jamming.size, len(self.powers) / 2)
        return max(estimate.chi2 / free, 1.0)

    def expected_jamming(self, estimate: Estimate, durations: Floats) -> float:
        known = np.sum((estimate.jamming @ durations) ** 2)
        return float(known + self.hidden(estimate, durations))

    def unexplained(self, estimate: Estimate, extras: Floats) -> tuple[Floats, Floats]:
        """For each column of extra powers: the best multiple to add, and its standard error."""
        residuals, _ = self._misfit(estimate)
        slopes, power = self._slopes(estimate), self.predicted(estimate, self.probes)
        matrix, right = self._normal_equations(estimate, residuals)
        extras = extras / power[:, None]
        shared = self.snapshots * slopes.T @ extras
        absorbed = self._solved(estimate, matrix, 1 / self.snapshots, shared)
        curvature = self.snapshots * np.sum(extras**2, axis=0) - np.sum(shared * absorbed, axis=0)
        pull = self.snapshots * residuals @ extras - right @ absorbed
        curvature = np.maximum(
            curvature, 1e-12 * self.snapshots * np.sum(extras**2, axis=0) + 1e-300
        )
        return pull / curvature, 1 / np.sqrt(curvature)
