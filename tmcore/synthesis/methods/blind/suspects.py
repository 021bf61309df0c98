"""Jammers that an estimate may lack: how much each could let in, and how to look for it."""

import math
from dataclasses import replace

import numpy as np

from ....cancel import Halt
from ....numpy_types import Complexes, Floats
from ....solvers.linear import LinearProgramme
from .estimate import ELEMENT_ERROR, SURE, Estimate, Evidence
from .probing import Read, gather, random_doses
from .rank import SIGNIFICANT_WAVE

_PARTS, _ELEMENTS_A_DIRECTION = 3, 13
# What an unseen jammer may let in, against the signal and the noise.
_LEVELS = 10 ** (np.arange(-45, 5, 0.25) / 10)
# A wave with less than this share of its field outside the known rows is beside a known jammer.
_APART = 0.7


class Suspects:
    """The plane `waves`, and the neighbours of the known jammers.

    A neighbour's field has the same element errors, and a slope along one of the `coordinates`.
    All powers are against the signal and the noise.
    """

    def __init__(
        self,
        evidence: Evidence,
        estimate: Estimate,
        durations: Floats,
        waves: Complexes,
        coordinates: Floats,
    ) -> None:
        self._evidence, self._estimate, self._durations = evidence, estimate, durations
        rows = estimate.principal()[1]
        self._fields = np.vstack([waves, *(rows * (along - along.mean()) for along in coordinates)])
        # What lies along the known rows is nulled with them.
        self._new = self._fields - self._fields @ rows.T @ rows
        new, whole = (np.linalg.norm(each, axis=1) for each in (self._new, self._fields))
        self._is_apart = (new > _APART * whole) & (np.arange(len(new)) < len(waves))
        extras = np.abs(evidence.probes @ self._new.T) ** 2
        self._powers, errors = evidence.unexplained(estimate, extras)
        from_errors = ELEMENT_ERROR**2 * np.abs(self._new) ** 2 @ durations**2
        gains = np.abs(self._new @ durations) ** 2 + from_errors
        gains /= float(evidence.wanted(estimate, durations)) + evidence.noise
        #: What each lets in by the readings so far, and the standard error of that.
        self._let_in = gains * self._powers
        self._errors = gains * errors * math.sqrt(evidence.scatter(estimate)) + 1e-100
        self._most = np.maximum(self._let_in, 0.0) + SURE * self._errors

    @property
    def worst(self) -> float:
        """What a jammer could let in, if it chose its direction and its power to stay unseen."""
        return float(self._most.max(initial=0.0))

    @property
    def bound(self) -> float:
        """What an unseen jammer lets in at most, with 95% confidence.

        Before the readings it is as likely that there is none, or one on its own, or one beside a
        known jammer; and it may be at any of the `_LEVELS`.
        """
        let_in = self._let_in[:, None]
        # A likelihood that is narrower than the levels' steps would fall between them.
        errors = np.maximum(self._errors[:, None], 0.05 * let_in)
        scores = (let_in * _LEVELS - _LEVELS**2 / 2) / errors**2
        top = float(scores.max(initial=0.0))
        odds = np.zeros(len(_LEVELS))
        for kind in (self._is_apart, ~self._is_apart):
            if kind.any():
                odds += np.exp(scores[kind] - top).mean(axis=0) / len(_LEVELS)
        shares = (math.exp(-top) + np.cumsum(odds)) / (math.exp(-top) + odds.sum())
        return float(_LEVELS[np.searchsorted(shares, 0.95)])

    def found(self) -> Estimate | None:
        """The estimate with one more jammer, if the readings call for it."""
        scores = np.maximum(self._let_in / self._errors, 0.0) ** 2
        if not scores.max(initial=0.0) > SIGNIFICANT_WAVE:
            return None
        best, estimate = int(scores.argmax()), self._estimate
        size = math.sqrt(self._powers[best])
        if self._is_apart[best]:
            larger = estimate.with_wave(size * self._fields[best])
        else:
            parts = size * np.array([self._new[best].real, self._new[best].imag])
            _, sizes, rows = np.linalg.svd(parts, full_matrices=False)
            larger = replace(estimate, jamming=np.vstack([sizes[0] * rows[0], estimate.jamming]))
        larger = self._evidence.fitted(larger, 25)
        return larger if larger.chi2 < estimate.chi2 - SIGNIFICANT_WAVE / 2 else None

    @property
    def readings(self) -> int:
        """How many a `probe` takes. A large array has many directions to look in, and slow fits."""
        return _PARTS * max(1, len(self._durations) // _ELEMENTS_A_DIRECTION)

    def probe(self, read: Read, rng: np.random.Generator) -> None:
        """Switch on the elements at which a suspect arrives in phase, a third at a time.

        The suspect is then nearly as strong as the signal. The thirds make up the whole array, so
        the errors in the signal's row cancel.
        """
        most, fields = self._most.copy(), list[Floats]()
        units = self._new / (np.linalg.norm(self._new, axis=1)[:, None] + 1e-300)
        while len(fields) < self.readings:
            unit = units[most.argmax()]
            turns = np.exp(2j * np.pi * (rng.random() + np.arange(_PARTS) / _PARTS))
            fields += [(unit * turn).real for turn in turns]
            # Real durations raise a lobe in the mirror direction too.
            most[np.maximum(np.abs(units @ unit), np.abs(units @ unit.conj())) > _APART] = 0.0
        probes = np.array([self._strongest(field) for field in fields])
        if len(self._estimate.jamming):
            # Errors in the known rows let their jammers in. Beside a dose they act linearly.
            doses = random_doses(self._evidence, self._estimate, probes, rng)
            probes = np.array([self._strongest(*pair) for pair in zip(fields, doses, strict=True)])
        gather(self._evidence, read, probes)

    def _strongest(self, field: Floats, dose: Floats | None = None) -> Floats:
        """Durations with the most of a field, a part of the signal, and no known jammer."""
        count, signal, jamming = len(field), self._evidence.signal.real, self._estimate.jamming
        programme = LinearProgramme(np.zeros(count), np.ones(count), Halt())
        plain = self._durations / _PARTS
        programme.add_rows(signal[None], signal @ plain, signal @ plain)
        if len(jamming):
            mixes, sizes, rows = np.linalg.svd(jamming, full_matrices=False)
            wanted = rows @ plain + (0.0 if dose is None else mixes.T @ dose / (sizes + 1e-300))
            programme.add_rows(rows, wanted, wanted)
        found = programme.minimise(-field / (np.abs(field).max() or 1.0))
        if found is None:
            return plain if dose is None else self._strongest(field)
        return found
