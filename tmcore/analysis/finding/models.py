"""What sources add up to: data = columns @ amplitudes, with a few columns for each source.

`Tones` has a row for each sample, and is exact for any times. `Band` has a row for each cell and a
column of data for each frequency, and takes any signal that is narrower than fp.
"""

import math
from abc import ABC, abstractmethod
from copy import copy
from functools import cached_property
from typing import ClassVar, NamedTuple, Self

import numpy as np
from scipy import fft

from ...numpy_types import Bools, Complexes, Floats, Ints
from .folding import Folding, slip
from .sky import Sky
from .spectra import line_power, occupied, unwrapped

_PADDING, _MOST_TONE_BINS = 4, 24
_QUIET_BINS, _PRINCIPAL_COLUMNS = 64, 8


class Guess(NamedTuple):
    """Some sources, and the start of the period."""

    points: Floats
    offsets: Floats
    #: Signals that do not pass the switches, such as a radio's own at 0 Hz. They have no direction.
    is_steady: Bools
    start: float = 0.0

    def adding(self, point: Floats, offset: float, start: float, is_steady: bool) -> "Guess":
        offsets, steady = np.append(self.offsets, offset), np.append(self.is_steady, is_steady)
        return Guess(np.vstack([self.points, point]), offsets, steady, start)


class Fit(NamedTuple):
    """A guess with the amplitudes that suit it best."""

    guess: Guess
    #: An orthonormal basis of its columns, and their amplitudes as (sources, terms, data columns).
    basis: Complexes
    amplitudes: Complexes
    residual: Complexes
    cost: float

    def outside(self, columns: Complexes) -> Complexes:
        """What of some columns a change of the amplitudes cannot match."""
        return columns - self.basis @ (self.basis.conj().T @ columns)


def orthonormal(columns: Complexes) -> Complexes:
    vectors, sizes, _ = np.linalg.svd(columns, full_matrices=False)
    return vectors[:, sizes > 1e-7 * sizes.max(initial=0.0)]


def energy(values: Complexes) -> float:
    return float(np.vdot(values, values).real)


def _over_the_noise(values: Complexes, noise: float) -> float:
    """The energy of a matrix's principal part, beyond the most that noise would give it."""
    wide = values if values.shape[0] < values.shape[1] else values.T
    of_noise = noise * (math.sqrt(wide.shape[0]) + math.sqrt(wide.shape[1]) + 3) ** 2
    return max(float(np.linalg.eigvalsh(wide @ wide.conj().T)[-1]) - of_noise, 0.0)


class Model(ABC):
    #: Whether a source's offset is any number, or a whole one that its bins are moved by.
    is_tuned: ClassVar[bool]
    data: Complexes
    #: Each row's cell and time, and the terms of a source's envelope there.
    cells: Ints
    clock: Floats
    envelopes: Floats
    #: How many numbers of the data each amplitude stands for.
    snapshots = 1

    def __init__(self, sky: Sky, folding: Folding, offset_range: tuple[float, float]) -> None:
        self.sky, self.folding, self.offset_range = sky, folding, offset_range

    @abstractmethod
    def spectra(self, residual: Complexes) -> tuple[Floats, Complexes]:
        """The offsets worth a try, and the cells' sums at each, as (offsets, cells, columns)."""

    @abstractmethod
    def noise(self, fit: Fit) -> tuple[float, float]:
        """The noise's power, and from how many complex numbers that is estimated."""

    @abstractmethod
    def offset(self, fit: Fit, source: int) -> float:
        """The middle of a source's spectrum."""

    @abstractmethod
    def unexplained(self, fit: Fit) -> float:
        """The energy of the strongest signal that is left in the residual."""

    @abstractmethod
    def are_coherent(self, fit: Fit, one: int, other: int) -> bool:
        """Whether two sources carry one signal, as an echo does, or a ghost of a poor fit."""

    @property
    def for_search(self) -> Self:
        return self

    def carriers(self, guess: Guess) -> Complexes:
        """The sources before the switches, as (sources, rows, terms)."""
        return np.exp(2j * np.pi * np.outer(guess.offsets, self.clock))[..., None] * self.envelopes

    def passed(self, guess: Guess) -> Complexes:
        """What the switches make of each source, as (sources, cells)."""
        gains = self.sky.steering(guess.points) @ self.folding.gates(guess.start).T
        gains[guess.is_steady] = 1
        return gains

    def fit(self, guess: Guess) -> Fit:
        if not len(guess.offsets):
            nothing = np.zeros((len(self.data), 0), dtype=np.complex128)
            return Fit(guess, nothing, nothing, self.data, energy(self.data))
        terms = self.carriers(guess) * self.passed(guess)[:, self.cells, None]
        columns = terms.transpose(1, 0, 2).reshape(len(self.data), -1)
        # From the small matrix of their products, since the rows may be many.
        sizes, axes = np.linalg.eigh(columns.conj().T @ columns)
        is_kept = sizes > 1e-10 * sizes[-1]
        to_basis = axes[:, is_kept] / np.sqrt(sizes[is_kept])
        basis = columns @ to_basis
        parts = basis.conj().T @ self.data
        residual = self.data - basis @ parts
        amplitudes = (to_basis @ parts).reshape(len(terms), -1, self.data.shape[1])
        return Fit(guess, basis, amplitudes, residual, energy(residual))

    def signals(self, fit: Fit) -> Complexes:
        """The fitted sources before the switches, as (sources, rows, columns)."""
        return self.carriers(fit.guess) @ fit.amplitudes

    def _shifts(self, frequencies: Floats, slack: float) -> tuple[Ints, Floats]:
        """Each of some frequencies, by its index, with every whole shift that keeps it in range."""
        low, high = self.offset_range
        shifts = np.arange(math.floor(low) - 2, math.ceil(high) + 3.0)
        moved = frequencies[:, None] + shifts
        which, shift = np.nonzero((moved >= low - slack) & (moved <= high + slack))
        return which, shifts[shift]


class Tones(Model):
    """With more than one term, each tone's amplitude is a polynomial in time."""

    is_tuned = True

    def __init__(
        self, sky: Sky, folding: Folding, offset_range: tuple[float, float], values: Complexes
    ) -> None:
        super().__init__(sky, folding, offset_range)
        self.data, self.cells = values[:, None], folding.cells
        self.clock = folding.times - folding.times.min() - folding.span / 2
        self.envelopes = np.ones((len(values), 1))

    def with_terms(self, terms: int) -> Self:
        other = copy(self)
        scaled = 2 * self.clock / self.folding.span
        other.envelopes = np.polynomial.legendre.legvander(scaled, terms - 1).astype(np.float64)
        return other

    def spectra(self, residual: Complexes) -> tuple[Floats, Complexes]:
        folding = self.folding
        size = fft.next_fast_len(_PADDING * folding.periods)
        spectra = fft.fft(folding.sums(residual[:, 0]), size, axis=0)
        frequencies = fft.fftfreq(size)
        bins, shifts = self._shifts(frequencies, 0.5 / size)
        usable = np.unique(bins)
        strongest = usable[np.argsort(-line_power(folding, spectra[usable]))[:_MOST_TONE_BINS]]
        is_tried = np.isin(bins, strongest)
        offsets = frequencies[bins[is_tried]] + shifts[is_tried]
        return offsets, (spectra[bins[is_tried]] * folding.turned_back(offsets))[..., None]

    def noise(self, fit: Fit) -> tuple[float, float]:
        fitted = len(fit.guess.offsets) * (self.sky.dimensions + 1) / 2
        freedom = max(len(self.data) - fit.basis.shape[1] - fitted, 1.0)
        return max(fit.cost, 1e-12 * energy(self.data)) / freedom, freedom

    def offset(self, fit: Fit, source: int) -> float:
        return float(fit.guess.offsets[source])

    def unexplained(self, fit: Fit) -> float:
        left, counts = self.folding.sums(fit.residual[:, 0]), self.folding.counts_by_period
        return _over_the_noise(left.T / np.sqrt(np.maximum(counts.T, 1)), self.noise(fit)[0])

    def are_coherent(self, fit: Fit, one: int, other: int) -> bool:
        return bool(slip(*fit.guess.offsets[[one, other]]) < 0.5 / self.folding.span)


class Band(Model):
    is_tuned = False

    def __init__(
        self, sky: Sky, folding: Folding, offset_range: tuple[float, float], values: Complexes
    ) -> None:
        super().__init__(sky, folding, offset_range)
        spectra = fft.fft(folding.sums(_faded(folding, values)), axis=0, overwrite_x=True)
        power = line_power(folding, spectra)
        frequencies, is_taken = unwrapped(power), occupied(power, folding.lines.shape[1])
        quiet = np.flatnonzero(~is_taken)
        quiet = quiet[:: max(1, len(quiet) // _QUIET_BINS)]
        roots = np.sqrt(folding.counts)

        def snapshots(bins: Ints) -> Complexes:
            turned = spectra[bins] * folding.turned_back(frequencies[bins]) / roots
            return np.ascontiguousarray(turned.T)

        self.data, self._quiet = snapshots(np.flatnonzero(is_taken)), snapshots(quiet)
        self._frequencies, self.snapshots = frequencies[is_taken], int(is_taken.sum())
        self.cells, self.clock = np.arange(len(roots)), folding.phases
        self.envelopes = roots[:, None]

    @cached_property
    def for_search(self) -> Self:
        """With the few mixtures of its columns that hold the sources."""
        if self.snapshots <= _PRINCIPAL_COLUMNS:
            return self
        powers, vectors = np.linalg.eigh(self.data @ self.data.conj().T)
        other = copy(self)
        other.data = (vectors * np.sqrt(np.abs(powers)))[:, -_PRINCIPAL_COLUMNS:]
        return other

    def spectra(self, residual: Complexes) -> tuple[Floats, Complexes]:
        shifts = np.unique(self._shifts(self._frequencies, 1 / self.folding.span)[1])
        return shifts, self.folding.turned_back(shifts)[..., None] * (self.envelopes * residual)

    def _elements(self, guess: Guess) -> Complexes:
        """A basis of all that the switches can pass. The rest holds what filters do to edges."""
        shift = np.exp(2j * np.pi * self.clock * guess.offsets[0])[:, None]
        return orthonormal(self.envelopes * shift * self.folding.gates(guess.start))

    def noise(self, fit: Fit) -> tuple[float, float]:
        basis = self._elements(fit.guess)
        spare = basis.shape[1] - fit.basis.shape[1]
        if spare < 1:
            basis, spare = np.eye(len(basis), dtype=np.complex128), len(basis) - fit.basis.shape[1]
        freedom = max(spare * self.snapshots + basis.shape[1] * self._quiet.shape[1], 1)
        left = energy(basis.conj().T @ fit.residual) + energy(basis.conj().T @ self._quiet)
        return max(left, 1e-12 * energy(self.data)) / freedom, freedom

    def unexplained(self, fit: Fit) -> float:
        left = self._elements(fit.guess).conj().T @ fit.residual
        return _over_the_noise(left, self.noise(fit)[0])

    def are_coherent(self, fit: Fit, one: int, other: int) -> bool:
        first, second = fit.amplitudes[[one, other], 0]
        return bool(abs(np.vdot(first, second)) ** 2 > 0.5 * energy(first) * energy(second))

    def offset(self, fit: Fit, source: int) -> float:
        power = np.abs(fit.amplitudes[source, 0]) ** 2
        if len(power) != self.snapshots:
            return math.nan
        # Above the noise, or every bin that holds another source would pull at it.
        weights = np.maximum(power - 0.1 * power.max(), 0) + 1e-300
        return float(fit.guess.offsets[source] + np.average(self._frequencies, weights=weights))


def _faded(folding: Folding, values: Complexes) -> Complexes:
    """Sudden ends would spread a line into the next harmonic's band."""
    times, ramp = folding.times, min(4.0, folding.span // 12)
    depth = np.minimum(times - times.min(), times.max() - times)
    is_early, faded = depth < ramp, values.copy()
    faded[is_early] *= np.sin(np.pi / 2 * depth[is_early] / ramp) ** 2
    return faded
