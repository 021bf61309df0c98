"""How many rows the readings call for."""

import math
from dataclasses import replace

import numpy as np

from ....numpy_types import Complexes
from .estimate import Estimate, Evidence

#: A plane wave has two parameters, but it is the best of many directions.
SIGNIFICANT_WAVE = 22.0


def significant(evidence: Evidence) -> float:
    """A row of N parameters lowers χ² by about N even where there is nothing to find."""
    return 2.5 * len(evidence.signal) + 10


def has_room(estimate: Estimate) -> bool:
    """Whether the durations could null one more jammer, and still receive the signal."""
    rows, elements = estimate.jamming.shape
    return rows + 3 < elements


def pruned(evidence: Evidence, estimate: Estimate) -> Estimate:
    """Without the rows and waves that only fit the readings' own noise, or the signal."""
    for wave in range(len(estimate.anchors) - 2, -1, -2):
        rows = len(estimate.jamming) - len(estimate.anchors) + np.array([wave, wave + 1])
        without = replace(
            estimate,
            jamming=np.delete(estimate.jamming, rows, 0),
            anchors=np.delete(estimate.anchors, [wave, wave + 1], 0),
        )
        smaller = evidence.fitted(without, 20, estimate.chi2 + SIGNIFICANT_WAVE)
        estimate = smaller if smaller.chi2 < estimate.chi2 + SIGNIFICANT_WAVE else estimate
    while free := len(estimate.jamming) - len(estimate.anchors):
        _, sizes, rows = np.linalg.svd(estimate.jamming[:free], full_matrices=False)
        kept = np.vstack([(sizes[:, None] * rows)[:-1], estimate.jamming[free:]])
        smaller = evidence.fitted(
            replace(estimate, jamming=kept), 20, estimate.chi2 + significant(evidence)
        )
        if smaller.chi2 - estimate.chi2 > significant(evidence):
            break
        estimate = smaller
    return estimate


def grown(evidence: Evidence, estimate: Estimate, waves: Complexes) -> Estimate | None:
    """With one of the plane `waves`, or else with any one more row, if the readings call for it."""
    multiples, errors = evidence.unexplained(estimate, np.abs(evidence.probes @ waves.T) ** 2)
    gains = (np.maximum(multiples, 0.0) / errors) ** 2
    best, options = int(gains.argmax()), []
    if gains[best] > SIGNIFICANT_WAVE / 2:
        larger = evidence.fitted(estimate.with_wave(math.sqrt(multiples[best]) * waves[best]), 25)
        options.append((larger.chi2 + SIGNIFICANT_WAVE, larger))
    if min([estimate.chi2, *(chi2 for chi2, _ in options)]) > significant(evidence):
        larger = evidence.fitted(_with_free_row(evidence, estimate), 25)
        options.append((larger.chi2 + significant(evidence), larger))
    chi2, larger = min(options, key=lambda option: option[0], default=(math.inf, estimate))
    return larger if chi2 < estimate.chi2 else None


def _with_free_row(evidence: Evidence, estimate: Estimate) -> Estimate:
    """A row along what is worst explained."""
    power = evidence.predicted(estimate, evidence.probes)
    scaled = evidence.probes / np.sqrt(power)[:, None]
    spread = scaled.T @ scaled
    whitening = np.linalg.inv(
        np.linalg.cholesky(spread + 1e-12 * np.trace(spread) * np.eye(len(spread)))
    )
    white = scaled @ whitening.T
    values, vectors = np.linalg.eigh((white.T * (evidence.powers / power - 1)) @ white)
    row = whitening.T @ vectors[:, -1]
    size = math.sqrt(max(values[-1], 1e-12) / np.sum((scaled @ row) ** 4))
    return replace(estimate, jamming=np.vstack([size * row, estimate.jamming]))
